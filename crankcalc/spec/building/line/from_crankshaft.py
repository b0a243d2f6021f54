"""The throws of a crankshaft's drawing, and its flywheel, as masses and shafts of a shaft line."""

from crankcalc.mechanics.running import mean_inertia
from crankcalc.readers.document import Findings
from crankcalc.spec.building.engine.crankshaft import BuiltThrow
from crankcalc.spec.building.engine.engine import MASSES, Engine
from crankcalc.spec.building.engine.rods import Lack
from crankcalc.spec.building.line.entries import (
    LINKS,
    Entry,
    ends_of,
    entries,
    folded,
    gives_stiffness,
    with_links,
    with_masses,
)
from crankcalc.spec.models.crankshaft import Crankshaft

_USUAL_LOSS_FACTOR = 0.02
_FLYWHEEL = "flywheel"


def _mentioned(line: Entry) -> set[str]:
    blocks = entries(line, "masses", "dampers", "excitations", *LINKS)
    return {
        folded(entry[key])
        for entry in blocks
        for key in ("name", "from", "to", "at")
        if key in entry
    }


def _takes_throws(line: Entry, names: list[str]) -> bool:
    """Unless it has its own masses for the cylinders, or speaks of no throw."""
    if any(
        mass.get("cylinders") and folded(mass.get("name")) not in names
        for mass in entries(line, "masses")
    ):
        return False
    # A maker's table has a flywheel of its own, which asks for no throws.
    wanted = set(names) if line.get("file") else {*names, _FLYWHEEL}
    return bool(_mentioned(line) & wanted) or not (line.get("masses") or line.get("file"))


def _typed(line: Entry, name: str) -> Entry | None:
    """The mass of this name, if the file gives its inertia."""
    for mass in entries(line, "masses"):
        inertias = mass.get("inertia"), mass.get("crank_inertia")
        if folded(mass.get("name")) == name and inertias != (None, None):
            return mass
    return None


def _end_mass(engine: Engine, throws: list[BuiltThrow], findings: Findings) -> list[Entry]:
    flywheel = engine.section.flywheel
    if not (flywheel and flywheel.inertia) or engine.lacks.keys() & set(MASSES):
        return []
    others = sum(throw.inertia for throw in throws) + sum(map(mean_inertia, engine.train.throws))
    if flywheel.inertia <= others:
        message = (
            f"is all that turns, but the throws, rods and pistons alone have {others:.4g} kg·m²"
        )
        findings.error(("engine", "flywheel", "inertia"), message)
        return []
    findings.note(
        "line", "The flywheel is engine.flywheel.inertia less the throws, rods and pistons."
    )
    return [{"name": _FLYWHEEL, "inertia": float(flywheel.inertia - others)}]


def _note_estimates(crank: Crankshaft, findings: Findings) -> None:
    guessed = []
    if not crank.throw_stiffness:
        guessed.append(
            "their stiffness, as the mean of Carter's and Ker Wilson's (throw_stiffness)"
        )
    if not crank.throw_inertia:
        guessed.append("the inertia of their webs and counterweights (throw_inertia)")
    if not crank.given("loss_factor", "damping"):
        guessed.append(f"their loss factor, as {_USUAL_LOSS_FACTOR} (loss_factor, damping)")
    if guessed:
        findings.note(
            "line",
            f"The throws come from the drawing. Estimated, until measured: {'; '.join(guessed)}.",
        )


def with_throws(line: Entry | None, engine: Engine, findings: Findings) -> Entry | None:
    """None where there is no shaft line, and no flywheel to make one with."""
    built = engine.crankshaft
    typed = line or {}
    names = [f"throw {number}" for number in range(1, len(engine.train.throws) + 1)]
    if built is None or not _takes_throws(typed, names):
        return line
    links = [link for link in entries(typed, *LINKS) if ends_of(link) & set(names)]
    lacks_values = any(
        not (gives_stiffness(link) or link.keys() & {"ratio", "curve"}) for link in links
    )
    if all(_typed(typed, name) for name in names) and len(links) >= len(names) and not lacks_values:
        return line
    if isinstance(throws := built.throws, Lack):
        if line is not None:
            findings.error(throws.path, f"{throws.reason}; list the throws' masses and shafts")
        return line
    crank = built.section
    pin = built.drawing.pin
    masses: list[Entry] = []
    for name, throw, moving in zip(names, throws, engine.train.throws, strict=True):
        cylinders = [str(cylinder.number) for cylinder in moving.cylinders]
        mass = {"name": name, "cylinders": cylinders, "crank_inertia": throw.inertia}
        masses.append(mass | {"damping": crank.damping or 0.0})
    at_last_throw = [ends_of(link) for link in links if names[-1] in ends_of(link)]
    behind = set().union(*at_last_throw) - set(names)
    has_end = _FLYWHEEL in behind or (bool(behind) and len(names) > 1)
    if (_FLYWHEEL in _mentioned(typed) or not has_end) and not _typed(typed, _FLYWHEEL):
        masses += _end_mass(engine, throws, findings)
        if line is None and len(masses) == len(names):
            return None
    loss = crank.loss_factor or 0.0
    if not crank.given("loss_factor", "damping"):
        loss = _USUAL_LOSS_FACTOR

    def shaft(start: str, end: str, *halves: BuiltThrow) -> Entry:
        stiffness = 1 / sum(0.5 / throw.stiffness for throw in halves)
        return {
            "from": start,
            "to": end,
            "stiffness": stiffness,
            "loss_factor": loss,
            "diameter": pin.diameter,
            "inner_diameter": pin.bore,
        }

    shafts = [shaft(names[i], names[i + 1], *throws[i : i + 2]) for i in range(len(names) - 1)]
    # What stands beside an end throw is joined by the half of it, unless the file says more.
    for link in entries(typed, "shafts"):
        for name, throw in {names[0]: throws[0], names[-1]: throws[-1]}.items():
            if ends_of(link) & set(names) == {name} and not gives_stiffness(link):
                shafts.append(shaft(str(link.get("from")), str(link.get("to")), throw))
    if not has_end and (len(masses) > len(names) or _typed(typed, _FLYWHEEL)):
        shafts.append(shaft(names[-1], _FLYWHEEL, throws[-1]))
    _note_estimates(crank, findings)
    return with_links(with_masses(typed, masses), "shafts", shafts)
