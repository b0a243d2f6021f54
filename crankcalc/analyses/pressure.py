"""`pressure`: each cylinder's cycle, its peak and its mean pressure."""

import math
from functools import cached_property

import numpy as np

from crankcalc.analyses.engine_analysis import EngineAnalysis
from crankcalc.analyses.options import Value
from crankcalc.analyses.tables import Columns, Result, from_rows, product, table
from crankcalc.arrays import degrees
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.gas import Gas, mean_pressure
from crankcalc.mechanics.linkage import dead_centres
from crankcalc.spec.machine import Source


class Pressure(EngineAnalysis):
    command = "pressure"
    numbers: list[int]

    @cached_property
    def chosen(self) -> dict[int, Gas]:
        chosen = {number: gas for number, gas in self.gas.items() if number in self.numbers}
        if not chosen:
            reason = "add one, such as {model: quasi-real} or {file: trace.csv}"
            raise self.machine.document.missing(("engine", "pressure"), reason, NotApplicableError)
        return chosen

    @table("Cylinder pressure")
    def cylinders(self) -> Columns:
        rows = []
        for number, gas in self.chosen.items():
            peak, at = gas.curve.peak()
            imep = mean_pressure(gas.chamber.linkage, gas.curve, gas.cycle)
            work = imep * gas.chamber.area * dead_centres(gas.chamber.linkage).stroke
            power = work * (self.given_speed or math.nan) / gas.cycle
            after_tdc = round(math.degrees(math.remainder(at, gas.cycle)), 9)
            rows.append(
                (number, degrees(gas.firing, gas.cycle), peak, after_tdc, imep, work, power)
            )
        names = ("cylinder", "firing_deg", "peak_Pa", "peak_deg", "imep_Pa", "work_J", "power_W")
        return from_rows(names, rows)

    @table("Pressure by crank angle")
    def cycle(self) -> Columns:
        pressures, volumes = [], []
        for gas in self.chosen.values():
            position = gas.chamber.position(self.angles - gas.firing)
            pressures.append(gas.pressure(self.angles, position))
            volumes.append(gas.chamber.volume(position))
        return product(
            [{"angle_deg": self.degrees}, {"cylinder": list(self.chosen)}],
            {"pressure_Pa": np.transpose(pressures), "volume_m3": np.transpose(volumes)},
        )


def pressure(
    machine: Source, *, speed: Value | None = None, step: Value = 1.0, cylinder: Value | None = None
) -> Result:
    """The pressure cycle of each cylinder, with its peak and net mean pressure."""
    analysis = Pressure(machine, speed, step)
    analysis.numbers = analysis.cylinder_numbers(cylinder)
    return analysis.result()
