"""This module arranges each cylinder's gas cycle into the tables of `pressure`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crankcalc.analyses.pressure import COMMAND
from crankcalc.commands.options import OptionValue
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.gas_cycles.cylinder_gas import CylinderGas
from crankcalc.mechanics.gas_cycles.working_cycles import indicated_ends, working_ends
from crankcalc.numerics.arrays import degrees
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, long_table, table, with_heading
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.machine import MachineSource


@dataclass(frozen=True)
class PressureTables:
    """Each `@table` method makes the table of its name, for the cylinders with these `numbers`."""

    run: EngineRun
    numbers: list[int]

    @cached_property
    def chosen(self) -> dict[int, CylinderGas]:
        """Return the gas in each chosen cylinder, or raise NotApplicableError if none has any."""
        chosen = {number: gas for number, gas in self.run.gas.items() if number in self.numbers}
        if not chosen:
            reason = "add one, such as {power: 110 kW, peak: 75 bar} or {file: trace.csv}"
            raise self.run.machine.document.missing_key_error(
                ("engine", "pressure"), reason, NotApplicableError
            )
        return chosen

    @cached_property
    def _end_rows(self) -> list[dict[str, Any]]:
        """Return a row for each working end of each chosen cylinder."""
        rows = []
        for number, gas in self.chosen.items():
            for end, indicated in indicated_ends(gas).items():
                row = {
                    "cylinder": number,
                    "end": end,
                    with_heading("peak_Pa", "peak pressure"): indicated.peak,
                    with_heading("peak_deg", "after TDC"): round(
                        math.degrees(indicated.peak_angle), 9
                    ),
                    with_heading("imep_Pa", "mean pressure"): indicated.mean_pressure,
                    with_heading("work_J", "work a cycle"): indicated.work,
                    "power_W": indicated.work * (self.run.given_speed or math.nan) / gas.cycle,
                    with_heading("swept_m3", "swept volume"): indicated.swept_volume,
                }
                rows.append(row)
        return rows

    @table("Cylinder pressure", "cylinder")
    def cylinders(self) -> Columns:
        """Return each cylinder's peak pressure, IMEP, work and power, with both ends together.

        The power at the flange is NaN unless the cylinder is rated, since nothing else tells its
        friction.
        """
        rows = []
        for number, gas in self.chosen.items():
            ends = [row for row in self._end_rows if row["cylinder"] == number]
            work, power, swept = (
                sum(row[n] for row in ends) for n in ("work_J", "power_W", "swept_m3")
            )
            highest = max(ends, key=lambda row: row["peak_Pa"])
            row = {
                "cylinder": number,
                with_heading("firing_deg", "fires at"): degrees(gas.firing, gas.cycle),
            }
            row |= {
                name: value for name, value in highest.items() if name not in ("end", "swept_m3")
            }
            row |= {"imep_Pa": work / swept, "work_J": work, "power_W": power}
            source = self.run.engine.cylinders[number].pressure
            share = math.nan
            if source and source.rating and self.run.given_speed:
                share = source.flange_share(self.run.given_speed)
            rows.append(row | {with_heading("flange_power_W", "at the flange"): share * power})
        return from_records(rows)

    @table("Pressure on each side of the piston", "cylinder end")
    def ends(self) -> Columns:
        """Return the peak pressure, IMEP, work and power of each end of a piston that works."""
        return from_records(self._end_rows)

    @table("Pressure by crank angle", "angle_deg cylinder")
    def cycle(self) -> Columns:
        """Return the pressure and volume above each piston, and the pressure in any crank end."""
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
                with_heading("crank_end_pressure_Pa", "at the crank end"): sides.get(
                    "crank", angles * np.nan
                ),
            }
            by_cylinder.append(row)
        values = {name: np.transpose(column) for name, column in from_records(by_cylinder).items()}
        return long_table(
            [{"angle_deg": self.run.degrees}, {"cylinder": list(self.chosen)}], values
        )


def _with_assumed_rod(run: EngineRun, speed: OptionValue | None, step: OptionValue) -> EngineRun:
    """Return the run with a rod of twice the stroke, if the engine is rated and gives no length.

    Data sheets seldom give the rod, and a rated cycle's peak and work do not depend on it.
    """
    sources = run.machine.pressure_sources
    is_rated = bool(sources) and all(source.is_rated for source in sources)
    lack = run.engine.missing_keys.get(Need.ROD_LENGTH)
    if not (is_rated and lack and lack.path == ("engine", "rod", "length")):
        return run
    length = 4 * run.train.throws[0].radius
    run = EngineRun(run.machine.with_values({"engine.rod.length": f"{length!r} m"}), speed, step)
    run.note("No rod is given; one of twice the stroke shapes the curve. Forces need the true one.")
    return run


def pressure(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    cylinder: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Return each cylinder's pressure over one cycle, with its peak, its work and its IMEP.

    Pressures are absolute. Work and power are indicated ones, and are negative in a compressor.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The crankshaft's speed, in rpm. None takes the file's.
        step: The crank angle between rows, in degrees. Peaks and means do not depend on it.
        cylinder: The number or name of the only cylinder to give. None gives all.
        load: The share of the full torque at that speed, such as 0.5 or "50 %". 0 is no load, and
            None is full load.

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - cylinders: the peak pressure and its angle, the net IMEP, the work and the power.
        - cycle: the pressure and volume, by crank angle.
        - ends: as `cylinders`, for the head end and the crank end of a piston apart.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = _with_assumed_rod(EngineRun(machine, speed, step), speed, step).with_load(load)
    return run.result(COMMAND, PressureTables(run, run.cylinder_numbers(cylinder)))
