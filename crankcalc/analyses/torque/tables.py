"""This module arranges the crankshaft's torque, the power and the flywheel into tables."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.torque import COMMAND
from crankcalc.commands.options import OptionValue, parse_positive
from crankcalc.errors import InputError
from crankcalc.mechanics.running import mean_inertia
from crankcalc.mechanics.torque import engine_torques, misfire_variations, torque_variation
from crankcalc.numerics.arrays import denoise
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.gas import flange_work
from crankcalc.readers.quantities import INERTIA, NUMBER
from crankcalc.results.tables import Columns, Result, from_records, table, with_heading
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import MachineSource

_MAX_IRREGULARITY = 0.2  # above this, the formula for a nearly steady speed is only rough


@dataclass(frozen=True)
class TorqueTables:
    """Each `@table` method makes the table of its name.

    At most one of `flywheel` and `irregularity` is given, and the other follows from it. With
    neither, both are NaN in the tables.
    """

    run: EngineRun
    flywheel: float | None  # kg·m², of all that rotates with the crankshaft
    irregularity: float | None

    @cached_property
    def _summary_row(self) -> dict[str, float]:
        """Return the one row of the table `summary`."""
        speed = self.run.speed
        variation, (least_overturning, most_overturning) = torque_variation(self.run.running)
        mean = variation.mean
        flywheel = self.flywheel or variation.inertia_for(speed, self.irregularity or math.nan)
        irregularity = self.irregularity or variation.irregularity(speed, flywheel)
        return {
            with_heading("mean_Nm", "mean torque"): mean,
            with_heading("max_Nm", "highest torque"): variation.highest,
            with_heading("min_Nm", "lowest torque"): variation.lowest,
            "power_W": mean * speed,
            with_heading("output_mean_Nm", "mean after the gear"): mean
            * self.run.train.reduction_ratio,
            with_heading("overturning_max_Nm", "highest overturning moment"): most_overturning,
            with_heading("overturning_min_Nm", "lowest overturning moment"): least_overturning,
            "energy_swing_J": variation.energy_fluctuation,
            with_heading("flywheel_kg_m2", "inertia of all that turns"): flywheel,
            "irregularity": irregularity,
            with_heading("rods_and_pistons_kg_m2", "inertia of rods and pistons"): sum(
                map(mean_inertia, self.run.train.throws)
            ),
            with_heading("flange_power_W", "power at the flange"): self._flange_power(),
        }

    def _flange_power(self) -> float:
        """Return the power after friction, or NaN unless every cylinder is rated.

        Nothing but a rating tells the friction.
        """
        run = self.run
        sources = [data.pressure for data in run.engine.cylinders.values()]
        if not all(source and source.is_rated for source in sources):
            return math.nan
        return flange_work(run.machine, run.condition) * run.speed / run.train.cycle

    def review(self) -> None:
        """Warn if the irregularity is too great for its formula."""
        if self._summary_row["irregularity"] > _MAX_IRREGULARITY:
            message = "the speed fluctuates so widely that the irregularity is only a rough figure"
            self.run.warn(("engine", "flywheel"), message)

    @table("Torque, power and flywheel")
    def summary(self) -> Columns:
        """Return the torque's mean and extremes, the power, and the flywheel or irregularity."""
        return from_records([self._summary_row])

    @table("The rigid crank's torque with one cylinder misfiring", "cylinder")
    def misfire(self) -> Columns:
        """Return the torque's mean and extremes with each cylinder misfiring in turn.

        The irregularity is that with the flywheel of normal firing.
        """
        run = self.run
        if not (firing := firing_cylinders(run.engine, None)):
            reason = "a misfire needs firing cylinders"
            raise run.machine.document.missing_key_error(("engine", "pressure"), reason)
        misfires = (
            (number, run.running_in(run.condition._replace(misfiring=number))) for number in firing
        )
        normal = run.running
        if run.condition.misfiring is not None:
            normal = run.running_in(run.condition._replace(misfiring=None))
        variations = misfire_variations(normal, misfires)
        inertia = self._summary_row["flywheel_kg_m2"]
        return from_records(
            {
                "cylinder": number,
                with_heading("mean_Nm", "mean torque"): variation.mean,
                with_heading("max_Nm", "highest"): variation.highest,
                with_heading("min_Nm", "lowest"): variation.lowest,
                "irregularity": variation.irregularity(run.speed, inertia),
            }
            for number, variation in zip(firing, variations, strict=True)
        )

    @table("Torque by crank angle", "angle_deg")
    def cycle(self) -> Columns:
        """Return the gas, inertia and total torque and the overturning moment by crank angle."""
        torques = engine_torques(self.run.running, self.run.angles)
        signals = {
            "gas_Nm": torques.gas,
            "inertia_Nm": torques.inertia,
            "torque_Nm": torques.total,
            "overturning_Nm": torques.overturning(self.run.train.reduction_ratio),
        }
        scale = np.abs(torques).max()
        cleaned = {name: denoise(signal, scale) for name, signal in signals.items()}
        return {"angle_deg": self.run.degrees} | cleaned


def torque(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    flywheel: OptionValue | None = None,
    irregularity: OptionValue | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Return the crankshaft's torque and power, and the flywheel or the irregularity it leaves.

    The crankshaft is rigid, and the torque is the indicated one, positive where it drives. The
    irregularity is (highest − lowest speed) / mean speed within one cycle, against a steady load.
    Give it or the flywheel, and the other follows. With neither, the file's is taken.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The crankshaft's speed, in rpm. None takes the file's.
        step: The crank angle between rows, in degrees. Peaks and means do not depend on it.
        flywheel: The moment of inertia of all that rotates with the crankshaft, in kg·m².
        irregularity: The irregularity to size the flywheel for, such as 0.01 or "1/100".
        load: The share of the full torque at that speed, such as 0.5 or "50 %". 0 is no load, and
            None is full load.

    Returns:
        A `Result` with these tables, whose columns docs/tables.md lists:
        - summary: the torque's mean and extremes, the power, the flywheel and the irregularity.
        - cycle: the gas, inertia and total torque and the overturning moment, by crank angle.
        - misfire: the torque and the irregularity with each cylinder misfiring in turn.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = EngineRun(machine, speed, step).with_load(load)
    if flywheel is not None and irregularity is not None:
        raise InputError(
            "give the flywheel or the irregularity, not both; each follows from the other"
        )
    if flywheel is None and irregularity is None and (in_file := run.engine.section.flywheel):
        flywheel, irregularity = in_file.inertia, in_file.irregularity
    inertia = None if flywheel is None else parse_positive("flywheel", flywheel, INERTIA)
    share = None if irregularity is None else parse_positive("irregularity", irregularity, NUMBER)
    if (share or 0) > 1:
        raise InputError(
            f"irregularity: must be at most 1, such as 1/100 or 1 %, not {irregularity}"
        )
    return run.result(COMMAND, TorqueTables(run, inertia, share))
