"""What shakes the block in each way of running: under load, with none, or misfiring."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import NO_LOAD, OperatingCondition
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import InputError
from crankcalc.mechanics.mounts.shaking import Shaking, gear_reaction, inertia_loads
from crankcalc.mechanics.running import cycle_orders, gas_phasors
from crankcalc.numerics.arrays import Complexes, Reals, denoise
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.gas import engine_of, flange_share, follows_the_speed, gas_in
from crankcalc.operation.misfire import misfire_candidates
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.mounting import Mounting
from crankcalc.spec.machine import Machine

_STATIONS = 25  # where the pressure goes with the speed


class Way(NamedTuple):
    """Of running, at any speed."""

    is_loaded: bool = True
    lost: int | None = None
    behind_gear: float = 1.0  # the share of the turning inertia

    @property
    def name(self) -> str:
        if self.lost is not None:
            return f"with cylinder {self.lost} misfiring"
        return "under load" if self.is_loaded else "with no load"


def firing_suspects(machine: Machine, wanted: OptionValue | None) -> list[int]:
    """The cylinders that are lost in turn."""
    firing = firing_cylinders(machine.engine, None)
    found = misfire_candidates(machine, wanted, firing)
    if found is None and not firing:
        raise machine.document.missing_key_error(
            ("engine", "pressure"), "a misfire needs firing cylinders"
        )
    if found is None:
        known = ", ".join(map(str, firing))
        raise InputError(f"misfire: no cylinder {wanted} fires; give worst, or one of {known}")
    if found:
        engine_of(machine, Need.COMPRESSION)
    return found


def condition_of(run: DutyRun, way: Way, speed: float) -> OperatingCondition:
    load = run.load_at(speed)
    return OperatingCondition(speed, load if way.is_loaded or np.isnan(load) else NO_LOAD, way.lost)


@dataclass(frozen=True)
class Sources:
    run: DutyRun
    mounting: Mounting
    highest: float
    span: SpeedSpan

    @cached_property
    def _orders(self) -> Reals:
        return cycle_orders(self.run.train.cycle, self.highest)

    @cached_property
    def _stations(self) -> Reals:
        run = self.run
        duty = self.run.machine.duty
        changes = duty.propeller_law or duty.tapers or follows_the_speed(run.machine)
        if run.one_speed or not changes:
            return np.array([run.speed])
        traced = np.clip(duty.corner_speeds, *self.span)
        return np.unique(np.r_[np.linspace(*self.span, _STATIONS), traced, run.speed])

    def _gas_torque(self, way: Way) -> Complexes:
        """Station × order."""
        machine = self.run.machine
        by_station = [np.zeros((1, len(self._orders)), complex)] * len(self._stations)
        for slot, speed in enumerate(self._stations.tolist()):
            if gases := gas_in(machine, condition_of(self.run, way, speed)):
                by_station[slot] = np.array(
                    [gas_phasors(gas, self._orders) for gas in gases.values()]
                )
                # Friction acts inside the engine, so the mounts carry only the flange's mean.
                by_station[slot][:, 0] *= [flange_share(machine, number, speed) for number in gases]
        return denoise(np.sum(by_station, axis=1), 10 * np.abs(by_station).max())

    def shaking(self, way: Way) -> Shaking:
        self.run.need(*MASSES, Need.POSITIONS)
        self.run.note(*self.run.machine.notes_on("pressure"))
        train = self.run.train
        reaction = gear_reaction(train.reduction_ratio, way.behind_gear)
        inertia = inertia_loads(train, self.mounting.body.cg, self._orders, reaction)
        torque = self._gas_torque(way)
        mean = -self.mounting.section.torque_reaction * train.reduction_ratio * torque[:, 0].real
        roll = -reaction * torque[:, 1:]
        return Shaking(self._orders[1:], inertia[1:], self._stations, roll, mean).acting()
