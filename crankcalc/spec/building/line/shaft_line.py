"""The `shaft_line` section is checked and built into a tree of discs and links."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crankcalc.driveline.model import Disc, LinePart, Link
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.line.engines import engines_at_any_phase
from crankcalc.spec.building.line.events import build_events
from crankcalc.spec.building.line.links import add_links
from crankcalc.spec.building.line.loads import check_loads
from crankcalc.spec.building.line.tree import LINE, LineTree, speed_ratios
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import shaft_line as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shafting.builder import BuiltShafting


__all__ = ["LINE", "ShaftLine", "build_shaft_line", "with_supplied_entries"]


@dataclass(frozen=True)
class ShaftLine:
    """A built shaft line holds its discs and links in SI, each at its own speed.

    The discs are the masses, any grounds, and then the dampers' rings. A mass given by its
    `crank_inertia` does not yet include the rods and pistons. The links are the shafts, the
    couplings, the gears and then the dampers.
    """

    section: models.ShaftLineSection
    names: list[str]  # of the discs
    discs: list[Disc]
    links: list[Link]
    parts: list[LinePart]  # each link's name and limits
    disc_by_name: dict[str, int]  # a disc's number, by each spelling that the file uses
    propeller: int | None  # its disc's number
    events: list[TransientEvent]
    shafting: "BuiltShafting | None"  # None if it has no bearing of any kind
    free_engines: dict[int, str]  # by disc: the name of its engine, if that may be at any phase

    def propeller_power(self, speed: float) -> float:
        """Return the power in W that the propeller absorbs at the rated `speed`; 0 without one."""
        propeller = self.section.propeller
        if propeller is None or self.propeller is None:
            return 0.0
        own_speed = speed * self.discs[self.propeller].ratio
        return propeller.power or (propeller.torque or 0.0) * own_speed

    def gear_section(self, gear: int) -> models.GearSection:
        """Return the file's entry for the gear with this index among the parts."""
        return self.section.gears[int(self.parts[gear].path[-1])]

    def wheel_of(self, gear: int) -> str | None:
        """Return the name of the slower mass of the gear with this index; None at a ratio of 1."""
        link, ratio = self.links[gear], self.gear_section(gear).ratio
        return None if ratio == 1 else self.names[link.end if ratio > 1 else link.start]


def _check_masses(section: models.ShaftLineSection, findings: Findings) -> None:
    """Check that each mass has one kind of inertia, and that the speed range rises."""
    for slot, mass in enumerate(section.masses):
        path = (*LINE, "masses", slot)
        given = mass.given("inertia", "crank_inertia")
        if not given:
            findings.report_missing((*path, "inertia"), "give it; 0 for a pinion or a flange")
        elif len(given) == 2:
            findings.error((*path, "crank_inertia"), "inertia is the total already; keep one")
        elif given == ["crank_inertia"] and not mass.cylinders:
            findings.report_missing(
                (*path, "cylinders"), "crank_inertia needs to know whose rods and pistons to add"
            )
    if section.speed_range and section.speed_range[0] >= section.speed_range[1]:
        findings.error((*LINE, "speed_range"), "give the lower speed first, then a higher one")


def with_supplied_entries(line: Any, engine: "Engine | None", findings: Findings) -> Any:
    """Return the section's tree with the masses and shafts that a file or a drawing supplies.

    The result is None after an error, or where there is no line. A section that is no block is
    returned as it is, for validation to refuse.
    """
    if not isinstance(line, dict | None):
        return line
    if line and line.get("file") is not None:
        from crankcalc.spec.building.line.from_file import merge_line_file

        if (line := merge_line_file(line, findings)) is None:
            return None
    if engine and engine.crankshaft:
        from crankcalc.spec.building.line.from_crankshaft import with_throws

        before = len(findings.errors)
        line = with_throws(line, engine, findings)
        return line if len(findings.errors) == before else None
    return None if findings.has_error_under("engine", "crankshaft") else line


def _with_cylinder_numbers(
    section: models.ShaftLineSection, engine: "Engine | None"
) -> models.ShaftLineSection:
    """Return the section with the engine's own numbers in place of its cylinders' names.

    A name that the engine lacks is kept, and refused later.
    """

    def number_of(name: Any) -> Any:
        return (engine and name and find_cylinder(name, engine.cylinders)) or name

    masses = [
        mass.model_copy(update={"cylinders": list(map(number_of, mass.cylinders))})
        if mass.cylinders
        else mass
        for mass in section.masses
    ]
    return section.model_copy(update={"masses": masses, "misfire": number_of(section.misfire)})


def _check_whole_line(tree: LineTree) -> None:
    """Check that the parts' names differ, and that the line can vibrate and can be solved."""
    section, findings = tree.section, tree.findings
    seen = set()
    for part in tree.parts:
        if part.name in seen:
            findings.error(
                (*part.path, "name"), f"'{part.name}' is used twice; give each its own name"
            )
        seen.add(part.name)
    has_inertia = any(disc.inertia for disc in tree.discs)
    has_inertia = has_inertia or any(link.inertia for link in tree.links)
    if not (has_inertia or any(mass.cylinders for mass in section.masses)):
        findings.error((*LINE, "masses"), "nothing has any inertia; give the masses' inertias")
    if not (section.shafts or section.couplings or any(gear.stiffness for gear in section.gears)):
        reason = "rigid gears alone cannot vibrate" if section.gears else "one mass cannot vibrate"
        findings.error((*LINE, "shafts"), f"missing; {reason}")
    if sum(disc.fixed for disc in tree.discs) > 1:
        for link, part in zip(tree.links, tree.parts, strict=True):
            if link.backlash or link.curve is not None:
                findings.error(part.path, "backlash and curves need a line with at most one ground")


def _build_shafting(tree: LineTree, ratios: list[float]) -> "BuiltShafting | None":
    """Return the line's beams and axial model, or None if it has no bearing of any kind."""
    section = tree.section
    if section.conditions and not section.bearings:
        tree.findings.report_missing(
            (*LINE, "bearings"), "the conditions are those of a line on bearings"
        )
    if not (section.bearings or section.thrust_bearing):
        return None
    if section.propeller:
        check_density(section.propeller.density, (*LINE, "propeller"), tree.findings)
    from crankcalc.spec.building.line.shafting.beams import build_shafting

    return build_shafting(tree, ratios)


def build_shaft_line(
    section: models.ShaftLineSection,
    engine: "Engine | None",
    speed: float | None,
    findings: Findings,
) -> ShaftLine | None:
    """Check a validated section and return its shaft line, or None if it cannot be built.

    `speed` is the rated speed in rad/s, if the file has one. All faults go to `findings`, which may
    hold errors even where a line is returned.
    """
    section = _with_cylinder_numbers(section, engine)
    _check_masses(section, findings)
    tree = LineTree(section, findings)
    add_links(tree)
    # A list that was refused is empty, and its masses should not be called loose for that.
    has_refused_links = any(
        findings.has_error_under(*LINE, name) and not getattr(section, name)
        for name in ("shafts", "couplings", "gears")
    )
    is_joined = not tree.has_bad_name and not has_refused_links and tree.check_connections()
    for slot, excitation in enumerate(section.excitations):
        tree.find_disc(excitation.at, (*LINE, "excitations", slot, "at"))
    events = build_events(section, tree.find_disc, speed, findings)
    ratios = speed_ratios(tree) if is_joined else [1.0] * len(tree.names)
    check_loads(section, ratios, engine, speed, findings)
    if not is_joined or findings.has_error_under(*LINE):
        return None

    _check_whole_line(tree)
    discs = [disc._replace(ratio=ratio) for disc, ratio in zip(tree.discs, ratios, strict=True)]
    return ShaftLine(
        section,
        tree.names,
        discs,
        tree.links,
        tree.parts,
        tree.disc_by_name,
        tree.propeller,
        events,
        _build_shafting(tree, ratios),
        engines_at_any_phase(tree),
    )
