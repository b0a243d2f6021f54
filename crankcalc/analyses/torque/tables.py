"""`torque`: the crankshaft's torque by angle, the power, and the flywheel."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.torque import COMMAND
from crankcalc.commands.options import Value, positive
from crankcalc.duty.duty import Condition
from crankcalc.errors import InputError
from crankcalc.mechanics.running import energy_swing, engine_torques, mean_inertia
from crankcalc.numerics.arrays import Reals, denoise
from crankcalc.numerics.peaks import peaks
from crankcalc.operation.engine_run import EngineRun
from crankcalc.operation.gas import flange_work
from crankcalc.readers.quantities import INERTIA, NUMBER
from crankcalc.results.tables import Columns, Result, from_records, said, table
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.machine import Source

_WIDEST_SWING = 0.2


@dataclass(frozen=True)
class Torque:
    run: EngineRun
    flywheel: float | None
    irregularity: float | None

    def _extremes(self, angles: Reals) -> Reals:
        torques = engine_torques(self.run.running, angles)
        overturning = torques.overturning(self.run.train.reduction_ratio)
        return np.array([torques.total, -torques.total, overturning, -overturning])

    @cached_property
    def _figures(self) -> dict[str, float]:
        grid = self.run.running.grid(self.run.train.throws, panel_degrees=0.25)
        values = self._extremes(grid.angles)
        (highest, lowest, most_overturning, least_overturning), _ = peaks(
            self._extremes, grid, values
        )
        mean = float(denoise(grid.mean(values[0]), 1e3 * np.abs(values[0]).max()))
        swing = energy_swing(grid, values[0])
        # δ = ΔE / (J·ω²), against a load that is steady.
        product = swing / self.run.speed**2
        flywheel = self.flywheel or product / (self.irregularity or math.nan)
        irregularity = self.irregularity or product / flywheel
        return {
            said("mean_Nm", "mean torque"): mean,
            said("max_Nm", "highest torque"): highest,
            said("min_Nm", "lowest torque"): -lowest,
            "power_W": mean * self.run.speed,
            said("output_mean_Nm", "mean after the gear"): mean * self.run.train.reduction_ratio,
            said("overturning_max_Nm", "highest overturning moment"): most_overturning,
            said("overturning_min_Nm", "lowest overturning moment"): -least_overturning,
            "energy_swing_J": swing,
            said("flywheel_kg_m2", "inertia of all that turns"): flywheel,
            "irregularity": irregularity,
            said("rods_and_pistons_kg_m2", "inertia of rods and pistons"): sum(
                map(mean_inertia, self.run.train.throws)
            ),
            said("flange_power_W", "power at the flange"): self._flange_power(),
        }

    def _flange_power(self) -> float:
        """NaN unless every cylinder is rated, since nothing else tells the friction."""
        run = self.run
        sources = [data.pressure for data in run.engine.cylinders.values()]
        if not all(source and source.is_rated for source in sources):
            return math.nan
        return (
            flange_work(run.machine, Condition(run.speed, run.load)) * run.speed / run.train.cycle
        )

    def review(self) -> None:
        if self._figures["irregularity"] > _WIDEST_SWING:
            message = "the speed swings so widely that the irregularity is only a rough figure"
            self.run.warn(("engine", "flywheel"), message)

    @table("Torque, power and flywheel")
    def summary(self) -> Columns:
        return from_records([self._figures])

    @table("The rigid crank's torque with one cylinder lost", "cylinder")
    def misfire(self) -> Columns:
        run = self.run
        if not (firing := firing_cylinders(run.engine, None)):
            reason = "a misfire needs firing cylinders"
            raise run.machine.document.missing(("engine", "pressure"), reason)
        grid = run.running.grid(run.train.throws, panel_degrees=1.0)
        sound = engine_torques(run.running, grid.angles).total
        rows = []
        for number in firing:
            (throw,) = (t for t, c in run.train.placed_cylinders() if c.number == number)
            lame = run.running_in(Condition(run.speed, run.load, number))
            torque = sound + lame.loads(throw, grid.angles).torque()
            torque -= run.running.loads(throw, grid.angles).torque()
            inertia = self._figures["flywheel_kg_m2"]
            row = {
                "cylinder": number,
                said("mean_Nm", "mean torque"): grid.mean(torque),
                said("max_Nm", "highest"): torque.max(),
                said("min_Nm", "lowest"): torque.min(),
                "irregularity": energy_swing(grid, torque) / run.speed**2 / inertia,
            }
            rows.append(row)
        return from_records(rows)

    @table("Torque by crank angle", "angle_deg")
    def cycle(self) -> Columns:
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
    machine: Source,
    *,
    speed: Value | None = None,
    step: Value = 1.0,
    flywheel: Value | None = None,
    irregularity: Value | None = None,
    load: Value | None = None,
) -> Result:
    """Gas, inertia and total torque, indicated power, and the flywheel or its irregularity."""
    run = EngineRun(machine, speed, step).with_gas(load)
    if flywheel is not None and irregularity is not None:
        raise InputError(
            "give the flywheel or the irregularity, not both; each follows from the other"
        )
    if flywheel is None and irregularity is None and (in_file := run.engine.section.flywheel):
        flywheel, irregularity = in_file.inertia, in_file.irregularity
    inertia = None if flywheel is None else positive("flywheel", flywheel, INERTIA)
    share = None if irregularity is None else positive("irregularity", irregularity, NUMBER)
    if (share or 0) > 1:
        raise InputError(
            f"irregularity: must be at most 1, such as 1/100 or 1 %, not {irregularity}"
        )
    return run.result(COMMAND, Torque(run, inertia, share))
