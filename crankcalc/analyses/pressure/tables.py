"""`pressure`: each cylinder's cycle, its peak and its mean pressure."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crankcalc.analyses.pressure import COMMAND
from crankcalc.commands.options import Value
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.crank_train.linkage import dead_centres
from crankcalc.mechanics.gas_cycles.cylinder_gas import Gas, mean_pressure
from crankcalc.mechanics.gas_cycles.working_cycles import working_ends
from crankcalc.numerics.arrays import degrees
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, product, said, table
from crankcalc.spec.building.engine.cylinders import Need
from crankcalc.spec.machine import Source


@dataclass(frozen=True)
class Pressure:
    run: EngineRun
    numbers: list[int]

    @cached_property
    def chosen(self) -> dict[int, Gas]:
        chosen = {number: gas for number, gas in self.run.gas.items() if number in self.numbers}
        if not chosen:
            reason = "add one, such as {power: 110 kW, peak: 75 bar} or {file: trace.csv}"
            raise self.run.machine.document.missing(
                ("engine", "pressure"), reason, NotApplicableError
            )
        return chosen

    @cached_property
    def _ends(self) -> list[dict[str, Any]]:
        rows = []
        for number, gas in self.chosen.items():
            linkage = gas.chamber.linkage
            swept = gas.chamber.area * dead_centres(linkage).stroke
            for end, (curve, share) in working_ends(gas.curve).items():
                peak, at = curve.peak()
                work = mean_pressure(linkage, curve, gas.cycle) * share * swept
                row = {
                    "cylinder": number,
                    "end": end,
                    said("peak_Pa", "peak pressure"): peak,
                    said("peak_deg", "after TDC"): round(
                        math.degrees(math.remainder(at, gas.cycle)), 9
                    ),
                    said("imep_Pa", "mean pressure"): work / abs(share * swept),
                    said("work_J", "work a cycle"): work,
                    "power_W": work * (self.run.given_speed or math.nan) / gas.cycle,
                    said("swept_m3", "swept volume"): abs(share * swept),
                }
                rows.append(row)
        return rows

    @table("Cylinder pressure", "cylinder")
    def cylinders(self) -> Columns:
        rows = []
        for number, gas in self.chosen.items():
            ends = [row for row in self._ends if row["cylinder"] == number]
            work, power, swept = (
                sum(row[n] for row in ends) for n in ("work_J", "power_W", "swept_m3")
            )
            highest = max(ends, key=lambda row: row["peak_Pa"])
            row = {
                "cylinder": number,
                said("firing_deg", "fires at"): degrees(gas.firing, gas.cycle),
            }
            row |= {
                name: value for name, value in highest.items() if name not in ("end", "swept_m3")
            }
            row |= {"imep_Pa": work / swept, "work_J": work, "power_W": power}
            source = self.run.engine.cylinders[number].pressure
            share = math.nan
            if source and source.rating and self.run.given_speed:
                share = source.flange_share(self.run.given_speed)
            rows.append(row | {said("flange_power_W", "at the flange"): share * power})
        return from_records(rows)

    @table("Pressure on each side of the piston", "cylinder end")
    def ends(self) -> Columns:
        return from_records(self._ends)

    @table("Pressure by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        by_cylinder = []
        angles = self.run.angles
        for gas in self.chosen.values():
            position = gas.chamber.position(angles - gas.firing)
            sides = {
                end: gas._replace(curve=curve).pressure(angles, position)
                for end, (curve, _) in working_ends(gas.curve).items()
            }
            row = {
                "pressure_Pa": sides.get("head", np.full(len(angles), gas.crankcase)),
                "volume_m3": gas.chamber.volume(position),
                said("crank_end_pressure_Pa", "at the crank end"): sides.get(
                    "crank", angles * np.nan
                ),
            }
            by_cylinder.append(row)
        values = {name: np.transpose(column) for name, column in from_records(by_cylinder).items()}
        return product([{"angle_deg": self.run.degrees}, {"cylinder": list(self.chosen)}], values)


def _with_a_rod(run: EngineRun, speed: Value | None, step: Value) -> EngineRun:
    """Data sheets seldom give the rod, and a rated cycle's peak and work do not depend on it."""
    sources = run.machine.pressure_sources
    is_rated = bool(sources) and all(source.is_rated for source in sources)
    lack = run.engine.lacks.get(Need.ROD_LENGTH)
    if not (is_rated and lack and lack.path == ("engine", "rod", "length")):
        return run
    length = 4 * run.train.throws[0].radius
    run = EngineRun(run.machine.with_values({"engine.rod.length": f"{length!r} m"}), speed, step)
    run.note("No rod is given; one of twice the stroke shapes the curve. Forces need the true one.")
    return run


def pressure(
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    cylinder: Value | None = None,
    load: Value | None = None,
) -> Result:
    """The pressure cycle of each cylinder, with its peak and net mean pressure."""
    run = _with_a_rod(EngineRun(machine, speed, step), speed, step).with_gas(load)
    return run.result(COMMAND, Pressure(run, run.cylinder_numbers(cylinder)))
