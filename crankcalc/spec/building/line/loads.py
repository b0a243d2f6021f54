"""These checks cover what drives and loads a line: cylinders, a maker's harmonics, a propeller."""

from collections import Counter
from typing import TYPE_CHECKING

from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.readers.findings import Findings
from crankcalc.spec.building.line.tree import LINE
from crankcalc.spec.models import shaft_line as models

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine


def _check_cylinders(
    section: models.ShaftLineSection, ratios: list[float], engine: "Engine", findings: Findings
) -> None:
    """Check that each cylinder acts on equally many masses, all at the first mass's speed."""
    uses: Counter[int] = Counter()
    for slot, mass in enumerate(section.masses):
        path = (*LINE, "masses", slot, "cylinders")
        uses.update(mass.cylinders)
        if unknown := set(mass.cylinders) - set(engine.cylinders):
            findings.error(path, f"the engine has no cylinder {min(unknown, key=str)}")
        if len(set(mass.cylinders)) < len(mass.cylinders):
            findings.error(path, "a cylinder is repeated; name each once")
        if mass.cylinders and abs(ratios[slot] - 1) > 1e-9:
            findings.error(
                path,
                "this mass is geared to the first, which must turn with the crankshaft; "
                "list the engine first",
            )
    unplaced = sorted(set(engine.cylinders) - set(uses))
    if len(set(uses.values())) > 1 or (unplaced and max(uses.values(), default=0) > 1):
        findings.error(
            (*LINE, "masses"),
            f"cylinder {uses.most_common(1)[0][0]} is on more masses than the others; name each "
            "once, or once for each of twin engines",
        )
    elif unplaced:
        which = f"cylinder {', '.join(map(str, unplaced))}" if uses else "the engine's torque"
        findings.warn(
            (*LINE, "masses"), f"no mass takes {which}; add 'cylinders: [...]' where it acts"
        )
    if section.misfire and section.misfire not in uses:
        findings.error((*LINE, "misfire"), f"no mass takes cylinder {section.misfire}")


def _check_tangential_pressure(
    table: models.TangentialPressureSection, engine: "Engine", findings: Findings
) -> None:
    """Check that a maker's table gives each order once and in one form, and suits the cycle."""
    for name in table.given("harmonics", "compression_only"):
        seen = set()
        for slot, row in enumerate(getattr(table, name)):
            path = (*LINE, "tangential_pressure", name, slot)
            polar, cartesian = row.given("amplitude", "phase"), row.given("sine", "cosine")
            if bool(polar) == bool(cartesian) or polar == ["phase"]:
                findings.error(path, "give amplitude and phase, or sine and cosine")
            if row.order * round(engine.train.cycle / REVOLUTION) % 1:
                findings.error(
                    (*path, "order"), f"a {engine.cycle_name} engine has no order {row.order:g}"
                )
            if row.order in seen:
                findings.error((*path, "order"), f"order {row.order:g} is repeated; keep one")
            seen.add(row.order)
    compression_orders = {row.order for row in table.compression_only or table.harmonics}
    if absent := sorted({row.order for row in table.harmonics} - compression_orders):
        findings.warn(
            (*LINE, "tangential_pressure", "compression_only"),
            f"has no order {', '.join(f'{order:g}' for order in absent)}, which count as 0",
        )


def _check_propeller(propeller: models.PropellerSection, findings: Findings) -> None:
    """Check that the propeller's keys agree, and that each has the others that it needs."""
    path = (*LINE, "propeller")
    if len(propeller.given("power", "torque")) == 2:
        findings.error((*path, "torque"), "the power says the same; keep one")
    if not propeller.given("power", "torque") and (propeller.damping or propeller.harmonics):
        findings.report_missing(
            (*path, "power"), "damping and harmonics follow from the mean torque"
        )
    if not isinstance(propeller.damping, str) and 0 < propeller.damping < 1:
        findings.error(
            (*path, "damping"),
            "this is Dorey's factor, such as 28.6, not a share of critical damping; "
            "a constant damping goes on the propeller's mass",
        )
    if propeller.zero_pitch_power and propeller.pitch == "fixed":
        findings.error((*path, "zero_pitch_power"), "a fixed propeller has no zero pitch; keep one")
    elif propeller.given("pitch", "zero_pitch_power") and not propeller.given("power", "torque"):
        findings.report_missing((*path, "power"), "the pitch acts through the mean torque")
    if propeller.harmonics and propeller.blades is None:
        findings.report_missing((*path, "blades"), "the harmonics are multiples of the blade count")
    if len(propeller.harmonics) > 1 and any(
        h.amplitude == models.WAKE for h in propeller.harmonics
    ):
        findings.error((*path, "harmonics"), "'wake' gives all of them; write it alone")


def check_loads(
    section: models.ShaftLineSection,
    ratios: list[float],
    engine: "Engine | None",
    speed: float | None,
    findings: Findings,
) -> None:
    """Report the faults in what drives and loads a line, and a rated speed that is missing.

    `ratios` are the discs' speeds over the first mass's. `speed` is the file's rated speed.
    `engine` is None if the file has none, or if it was refused.
    """
    has_cylinders = any(mass.cylinders for mass in section.masses)
    needing_cylinders = section.given("tangential_pressure", "misfire")
    if section.engine_load != "constant":
        needing_cylinders.append("engine_load")
    if needing_cylinders and not has_cylinders and not findings.has_error_under(*LINE, "masses"):
        findings.error(
            (*LINE, needing_cylinders[0]), "no mass has 'cylinders', so this would do nothing"
        )
    if engine:
        _check_cylinders(section, ratios, engine, findings)
        if section.tangential_pressure:
            _check_tangential_pressure(section.tangential_pressure, engine, findings)
    elif has_cylinders and findings.document.tree.get("engine") is None:
        findings.error(("engine",), "missing; masses with 'cylinders' take their torque from it")
    if section.propeller:
        _check_propeller(section.propeller, findings)
    needs_rated_speed = (
        (section.propeller and section.propeller.given("power", "torque"))
        or section.engine_load != "constant"
        or any(mass.absorbs for mass in section.masses)
        or any(shaft.tensile_strength for shaft in section.shafts)
    )
    if needs_rated_speed and speed is None and not findings.has_error_under("speed"):
        findings.error(
            ("speed",), "missing; powers and permissible stresses count from the rated speed"
        )
