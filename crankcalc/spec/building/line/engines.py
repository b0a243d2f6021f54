"""A line on which each cylinder is named more than once has several engines, told apart here."""

from itertools import combinations

from crankcalc.driveline.model import walk
from crankcalc.spec.building.line.tree import LINE, LineTree


def _distances(tree: LineTree, start: int) -> dict[int, tuple[int, int]]:
    """Return, by disc, the number of couplings and of all links between it and this disc."""
    distances = {start: (0, 0)}
    for index, near, far in walk(len(tree.discs), tree.links, start):
        couplings, links = distances[near]
        distances[far] = couplings + (tree.parts[index].kind == "coupling"), links + 1
    return distances


def _masses_by_engine(tree: LineTree) -> list[list[int]]:
    """Return the indexes of each engine's masses with cylinders, in the order of the file.

    The masses that are nearest along the line are joined first, unless that would give one engine
    a cylinder twice.
    """
    cylinders = {
        disc: set(mass.cylinders) for disc, mass in enumerate(tree.section.masses) if mass.cylinders
    }
    if sum(map(len, cylinders.values())) == len(set().union(*cylinders.values())):
        return [list(cylinders)]
    distances = {disc: _distances(tree, disc) for disc in cylinders}
    engine_of: dict[int, tuple[int, ...]] = {disc: (disc,) for disc in cylinders}
    for one, other in sorted(combinations(cylinders, 2), key=lambda p: distances[p[0]][p[1]]):
        joined = tuple(sorted(engine_of[one] + engine_of[other]))
        numbers = [number for disc in joined for number in cylinders[disc]]
        if len(set(numbers)) == len(numbers):
            engine_of |= dict.fromkeys(joined, joined)
    return [list(discs) for discs in sorted(set(engine_of.values()))]


def _warn_of_a_partial_phase(tree: LineTree, discs: list[int]) -> None:
    """Warn if only some of an engine's masses have a phase, which twists its crankshaft."""
    masses = tree.section.masses
    typed = [disc for disc in discs if masses[disc].phase is not None]
    lacking = [masses[disc].name for disc in discs if disc not in typed]
    if typed and lacking:
        tree.findings.warn(
            (*LINE, "masses", typed[0], "phase"),
            f"turns only this mass's cylinders, and the same engine's stay at 0 on "
            f"{', '.join(lacking)}; give each of its masses the phase",
        )


def engines_at_any_phase(tree: LineTree) -> dict[int, str]:
    """Return, by the index of each of its masses, the name of each engine whose phase is unknown.

    Clutches engage at any angle, so these are the engines with no `phase`, if there are several.
    A typed phase counts from the first engine, or from the second if only the first has one, so
    that engine stays at 0. An engine is named after its first and its last mass.
    """
    masses = tree.section.masses
    engines = _masses_by_engine(tree)
    for discs in engines:
        _warn_of_a_partial_phase(tree, discs)
    if len(engines) < 2:
        return {}
    free = [discs for discs in engines if all(masses[disc].phase is None for disc in discs)]
    typed = [discs for discs in engines if discs not in free]
    if typed and (engines[0] in free or len(typed) == 1):
        free = free[1:]
    return {
        disc: " to ".join(dict.fromkeys((masses[discs[0]].name, masses[discs[-1]].name)))
        for discs in free
        for disc in discs
    }
