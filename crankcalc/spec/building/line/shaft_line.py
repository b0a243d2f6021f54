"""From the `shaft_line` section to a checked tree of discs and links."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from crankcalc.driveline.model import Disc, Link, Part
from crankcalc.driveline.transient.event import Event
from crankcalc.readers.document import Findings
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.line.events import build_events
from crankcalc.spec.building.line.loads import check_loads
from crankcalc.spec.building.line.tree import LINE, Tree, speed_ratios
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import shaft_line as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shafting.parts import Shafting


__all__ = ["LINE", "ShaftLine", "build_shaft_line", "completed"]


@dataclass(frozen=True)
class ShaftLine:
    """The discs are the masses, any grounds, then the dampers' rings. `crank_inertia` is not yet
    added to.
    """

    section: models.ShaftLine
    names: list[str]
    discs: list[Disc]
    links: list[Link]
    parts: list[Part]
    index: dict[str, int]  # by each spelling that the file uses
    propeller: int | None
    events: list[Event]
    shafting: "Shafting | None"  # None if it has no bearing of any kind


def _check_masses(section: models.ShaftLine, findings: Findings) -> None:
    for slot, mass in enumerate(section.masses):
        path = (*LINE, "masses", slot)
        given = mass.given("inertia", "crank_inertia")
        if not given:
            findings.require((*path, "inertia"), "give it; 0 for a pinion or a flange")
        elif len(given) == 2:
            findings.error((*path, "crank_inertia"), "inertia is the total already; keep one")
        elif given == ["crank_inertia"] and not mass.cylinders:
            findings.require(
                (*path, "cylinders"), "crank_inertia needs to know whose rods and pistons to add"
            )
    if section.speed_range and section.speed_range[0] >= section.speed_range[1]:
        findings.error((*LINE, "speed_range"), "give the lower speed first, then a higher one")


def completed(line: Any, engine: "Engine | None", findings: Findings) -> Any:
    """The section's tree with the masses and shafts that come from elsewhere; None after an
    error.
    """
    if not isinstance(line, dict | None):
        return line
    if line and line.get("file") is not None:
        from crankcalc.spec.building.line.from_file import with_file

        if (line := with_file(line, findings)) is None:
            return None
    if engine and engine.crankshaft:
        from crankcalc.spec.building.line.from_crankshaft import with_throws

        before = len(findings.errors)
        line = with_throws(line, engine, findings)
        return line if len(findings.errors) == before else None
    return None if findings.faulty("engine", "crankshaft") else line


def _numbered(section: models.ShaftLine, engine: "Engine | None") -> models.ShaftLine:
    """With the engine's own numbers for its cylinders. A name that it lacks is refused later."""

    def number_of(name: Any) -> Any:
        return (engine and name and find_cylinder(name, engine.cylinders)) or name

    masses = [
        mass.model_copy(update={"cylinders": list(map(number_of, mass.cylinders))})
        if mass.cylinders
        else mass
        for mass in section.masses
    ]
    return section.model_copy(update={"masses": masses, "misfire": number_of(section.misfire)})


def _shafting(tree: Tree, ratios: list[float]) -> "Shafting | None":
    section = tree.section
    if section.conditions and not section.bearings:
        tree.findings.require((*LINE, "bearings"), "the conditions are those of a line on bearings")
    if not (section.bearings or section.thrust_bearing):
        return None
    if section.propeller:
        check_density(section.propeller.density, (*LINE, "propeller"), tree.findings)
    from crankcalc.spec.building.line.shafting.beams import build_shafting

    return build_shafting(tree, ratios)


def build_shaft_line(
    section: models.ShaftLine, engine: "Engine | None", speed: float | None, findings: Findings
) -> ShaftLine | None:
    section = _numbered(section, engine)
    _check_masses(section, findings)
    tree = Tree(section, findings)
    for slot, shaft in enumerate(section.shafts):
        tree.add_shaft(shaft, (*LINE, "shafts", slot))
    for slot, coupling in enumerate(section.couplings):
        tree.add_coupling(coupling, (*LINE, "couplings", slot))
    for slot, gear in enumerate(section.gears):
        tree.add_gear(gear, (*LINE, "gears", slot))
    for slot, damper in enumerate(section.dampers):
        tree.add_damper(damper, (*LINE, "dampers", slot))
    dropped = any(
        findings.faulty(*LINE, name) and not getattr(section, name)
        for name in ("shafts", "couplings", "gears")
    )
    is_joined = not tree.unknown and not dropped and tree.check_tree()
    for slot, excitation in enumerate(section.excitations):
        tree.find(excitation.at, (*LINE, "excitations", slot, "at"))
    events = build_events(section, tree.find, speed, findings)
    ratios = speed_ratios(tree) if is_joined else [1.0] * len(tree.names)
    check_loads(section, ratios, engine, speed, findings)
    if not is_joined or findings.faulty(*LINE):
        return None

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
    discs = [disc._replace(ratio=ratio) for disc, ratio in zip(tree.discs, ratios, strict=True)]
    return ShaftLine(
        section,
        tree.names,
        discs,
        tree.links,
        tree.parts,
        tree.index,
        tree.propeller,
        events,
        _shafting(tree, ratios),
    )
