"""A crankshaft's drawing supplies its throws and its flywheel to the shaft line.

Each throw is a mass, named 'throw 1' and so on. The shaft between two throws has half of the
flexibility of each.
"""

from crankcalc.mechanics.running import mean_inertia
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.crankshaft import BuiltThrow
from crankcalc.spec.building.engine.engine import MASSES, Engine
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.building.line.entries import (
    LINK_KEYS,
    Entry,
    casefolded,
    ends_of,
    entries,
    gives_stiffness,
    with_links,
    with_masses,
)
from crankcalc.spec.models.crankshaft import CrankshaftSection

_USUAL_LOSS_FACTOR = 0.02
_FLYWHEEL = "flywheel"


def _mentioned_names(line: Entry) -> set[str]:
    """Return every name that the typed masses, links, dampers and excitations use."""
    blocks = entries(line, "masses", "dampers", "excitations", *LINK_KEYS)
    return {
        casefolded(entry[key])
        for entry in blocks
        for key in ("name", "from", "to", "at")
        if key in entry
    }


def _takes_throws(line: Entry, names: list[str]) -> bool:
    """Return whether the section wants the throws of these `names` supplied.

    It does not if it has other masses for the cylinders. Otherwise it does if it mentions a throw
    or the flywheel, or has neither masses nor a file.
    """
    if any(
        mass.get("cylinders") and casefolded(mass.get("name")) not in names
        for mass in entries(line, "masses")
    ):
        return False
    # A maker's table has a flywheel of its own, which asks for no throws.
    wanted = set(names) if line.get("file") else {*names, _FLYWHEEL}
    return bool(_mentioned_names(line) & wanted) or not (line.get("masses") or line.get("file"))


def _has_typed_inertia(line: Entry, name: str) -> bool:
    """Return whether the file gives the inertia of the mass of this name."""
    return any(
        casefolded(mass.get("name")) == name
        and (mass.get("inertia"), mass.get("crank_inertia")) != (None, None)
        for mass in entries(line, "masses")
    )


def _is_typed_in_full(line: Entry, names: list[str], links: list[Entry]) -> bool:
    """Return whether the file gives every throw's inertia, and all the `links` at the throws."""
    return (
        all(_has_typed_inertia(line, name) for name in names)
        and len(links) >= len(names)
        and all(gives_stiffness(link) or link.keys() & {"ratio", "curve"} for link in links)
    )


def _flywheel_entries(engine: Engine, throws: list[BuiltThrow], findings: Findings) -> list[Entry]:
    """Return the flywheel as a list of one mass, or an empty list if its inertia is not known.

    The engine's `flywheel.inertia` is that of all that turns, so the throws' and the mean share of
    the rods and pistons are taken off.
    """
    flywheel = engine.section.flywheel
    if not (flywheel and flywheel.inertia) or engine.missing_keys.keys() & set(MASSES):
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


def _note_estimates(crank: CrankshaftSection, findings: Findings) -> None:
    """Note which of the throws' values are estimates, and the keys that would replace them."""
    estimated = []
    if not crank.throw_stiffness:
        estimated.append(
            "their stiffness, as the mean of Carter's and Ker Wilson's (throw_stiffness)"
        )
    if not crank.throw_inertia:
        estimated.append("the inertia of their webs and counterweights (throw_inertia)")
    if not crank.given("loss_factor", "damping"):
        estimated.append(f"their loss factor, as {_USUAL_LOSS_FACTOR} (loss_factor, damping)")
    if estimated:
        findings.note(
            "line",
            f"The throws come from the drawing. Estimated, until measured: {'; '.join(estimated)}.",
        )


def with_throws(line: Entry | None, engine: Engine, findings: Findings) -> Entry | None:
    """Return the section with the masses and shafts that the crankshaft's drawing supplies.

    It is unchanged if it wants none, or types them all. The result is None where the file has no
    shaft line, and the drawing and a flywheel do not make one.
    """
    built = engine.crankshaft
    typed = line or {}
    names = [f"throw {number}" for number in range(1, len(engine.train.throws) + 1)]
    if built is None or not _takes_throws(typed, names):
        return line
    links = [link for link in entries(typed, *LINK_KEYS) if ends_of(link) & set(names)]
    if _is_typed_in_full(typed, names, links):
        return line
    if isinstance(throws := built.throws, MissingKey):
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
    beyond_last_throw = set().union(*at_last_throw) - set(names)
    has_output_link = _FLYWHEEL in beyond_last_throw or (bool(beyond_last_throw) and len(names) > 1)
    needs_flywheel = _FLYWHEEL in _mentioned_names(typed) or not has_output_link
    if needs_flywheel and not _has_typed_inertia(typed, _FLYWHEEL):
        masses += _flywheel_entries(engine, throws, findings)
        if line is None and len(masses) == len(names):
            return None
    loss = crank.loss_factor or 0.0
    if not crank.given("loss_factor", "damping"):
        loss = _USUAL_LOSS_FACTOR

    def shaft(start: str, end: str, *halves: BuiltThrow) -> Entry:
        """Return a shaft that is half of each of these throws in series, with the pin's section."""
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
    # A typed shaft at an end throw is half of that throw, unless it has its own stiffness.
    for link in entries(typed, "shafts"):
        for name, throw in {names[0]: throws[0], names[-1]: throws[-1]}.items():
            if ends_of(link) & set(names) == {name} and not gives_stiffness(link):
                shafts.append(shaft(str(link.get("from")), str(link.get("to")), throw))
    if not has_output_link and (len(masses) > len(names) or _has_typed_inertia(typed, _FLYWHEEL)):
        shafts.append(shaft(names[-1], _FLYWHEEL, throws[-1]))
    _note_estimates(crank, findings)
    return with_links(with_masses(typed, masses), "shafts", shafts)
