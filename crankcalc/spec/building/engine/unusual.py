"""These checks report values that are possible, but more likely a typing error or a wrong unit."""

import math

from crankcalc.readers.findings import Findings
from crankcalc.spec.building.engine.engine import Engine
from crankcalc.spec.models.volumes import ClearanceVolumesSection


def piston_speed_warning(engine: Engine, speed: float) -> str | None:
    """Return a warning if the mean piston speed at `speed`, in rad/s, is unusual; else None."""
    piston_speed = 2 * engine.train.throws[0].radius * speed / math.pi
    if 0.05 < piston_speed <= 35:
        return None
    return f"a mean piston speed of {piston_speed:.3g} m/s is unusual; check it"


def _check_sizes(engine: Engine, findings: Findings) -> None:
    """Check the stroke, its ratio to the bore, the piston's mass and the cylinders' pitch."""
    section = engine.section
    stroke = 2 * engine.train.throws[0].radius
    if not 0.003 < stroke < 5:
        findings.flag_implausible(("engine", "stroke"), f"{stroke:g} m is unusual; check the unit")
    if not (bore := section.bore):
        return
    if not 0.15 < stroke / bore < 6:
        message = f"the stroke is {stroke / bore:.3g} times the bore; check the units"
        findings.flag_implausible(("engine", "bore"), message)
    if section.piston and section.piston.mass:
        solid_steel_mass = 7850 * math.pi / 4 * bore**2 * max(bore, stroke)
        if not 0.005 < section.piston.mass / solid_steel_mass < 5:
            findings.flag_implausible(
                ("engine", "piston", "mass"), "unusual for this bore; check the unit"
            )
    layout = section.layout
    if layout and layout.type in ("inline", "vee", "w", "boxer") and (layout.pitch or bore) < bore:
        findings.warn(
            ("engine", "layout", "pitch"), "less than the bore, so neighbours overlap; check it"
        )


def _check_link_rods(engine: Engine, findings: Findings) -> None:
    """Warn of a `link_rod` that is not used, and of compression ratios that differ widely."""
    if not any(cylinder.is_link for _, cylinder in engine.train.placed_cylinders()):
        findings.warn(("engine", "link_rod"), "not used, because the layout has no link_pin")
    ratios = [data.chamber.compression_ratio for data in engine.cylinders.values()]
    if max(ratios) > 1.3 * min(ratios):
        message = (
            f"compression ratios run from {min(ratios):.3g} to {max(ratios):.3g}; "
            "check the link rods and pins"
        )
        findings.warn(("engine", "link_rod"), message)


def warn_of_unusual(engine: Engine, speed: float | None, findings: Findings) -> None:
    """Report the engine's unusual sizes, piston speed, compression ratio and link rods."""
    _check_sizes(engine, findings)
    if speed and (message := piston_speed_warning(engine, speed)):
        findings.warn(("speed",), message)
    ratio = engine.section.compression_ratio
    if isinstance(ratio, ClearanceVolumesSection):
        ratio = min(data.chamber.compression_ratio for data in engine.cylinders.values())
    if (ratio or 0) > 35:
        # A compressor may have so little clearance, but no engine has.
        report = (
            findings.flag_implausible
            if engine.has_pressure and engine.is_combustion_engine
            else findings.warn
        )
        report(("engine", "compression_ratio"), "unusually high; check it")
    if engine.section.link_rod:
        _check_link_rods(engine, findings)
