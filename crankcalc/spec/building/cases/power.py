"""These are the powers that a line's cylinders give and that its masses absorb, at rated speed."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from crankcalc.errors import InputError
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import mean_pressure
from crankcalc.spec.building.duty import firing_cylinders

if TYPE_CHECKING:
    from crankcalc.spec.building.engine.engine import Engine
    from crankcalc.spec.building.line.shaft_line import ShaftLine


def engine_power(engine: "Engine | None", line: "ShaftLine", speed: float | None) -> float | None:
    """Return one engine's full power at the flange in W, at this speed in rad/s.

    It is negative for a compressor, and None if the file does not give enough to find it.
    """
    table = line.section.tangential_pressure
    if not (engine and speed and (table or engine.has_pressure)):
        return None
    torque = 0.0
    for data in engine.cylinders.values():
        chamber, cycle = data.chamber, engine.train.cycle
        if table:
            torque += (table.mean or math.nan) * chamber.area * chamber.linkage.crank_radius
        elif source := data.pressure:
            try:
                pressure = mean_pressure(chamber.linkage, source.curve(chamber, speed), cycle)
            except (InputError, ValueError):  # a size is missing, which the commands will report
                return None
            swept = chamber.area * dead_centres(chamber.linkage).stroke
            torque += source.flange_share(speed) * pressure * swept / cycle
    return torque * speed if math.isfinite(torque) else None


def cylinders_drive(engine: "Engine | None", line: "ShaftLine", speed: float | None) -> bool:
    """Return whether the line's cylinders are an engine's, and not a compressor's.

    Where their pressure does not show it, they are a compressor's if a motor drives the line.
    """
    masses = line.section.masses
    if engine is None or not any(mass.cylinders for mass in masses):
        return False
    if firing_cylinders(engine, line):
        return True
    if "compressor" in engine.cycle_name:
        return False
    power = engine_power(engine, line, speed)
    return not any(mass.drives for mass in masses) if power is None else power > 0


def steady_power(line: "ShaftLine", masses: Iterable[int]) -> float:
    """Return the power in W that `absorbs` takes from these masses."""
    return sum(line.section.masses[mass].absorbs or 0.0 for mass in masses)


def propeller_power(line: "ShaftLine", masses: Iterable[int], speed: float | None) -> float:
    """Return the propeller's power in W at the rated `speed`, if it is among these masses."""
    has_propeller = line.propeller is not None and line.propeller in masses
    return line.propeller_power(speed or 0.0) if has_propeller else 0.0
