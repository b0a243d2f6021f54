"""This module works out what shakes the engine's block: under load, with none, or misfiring."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.load_cases import LoadCase
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import InputError
from crankcalc.mechanics.mounts.shaking import Shaking, gear_reaction, inertia_loads
from crankcalc.mechanics.running import cycle_orders, gas_phasors
from crankcalc.numerics.arrays import Complexes, Reals, denoise
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.gas import engine_of, flange_share, gas_depends_on_speed, gas_in
from crankcalc.operation.misfire import misfire_candidates
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.building.engine.engine import MASSES
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.building.mounting import Mounting
from crankcalc.spec.machine import Machine

_STATIONS = 25  # even speeds at which the gas torque is worked out, if it changes with speed


class MountLoading(NamedTuple):
    """A mount loading fixes what shakes the block, at any speed.

    It is not a load case, since it has no speeds. Several load cases may share one: an overrun and
    an overspeed are both unfired. One load case has two if the inertia behind a gear is not known.
    """

    is_under_load: bool = True
    misfiring: int | None = None  # the cylinder's number
    share_behind_gear: float = 1.0  # of the rotating inertia, referred to the crankshaft
    state: EngineState = EngineState.WORKING

    @classmethod
    def of(cls, case: LoadCase, share_behind_gear: float) -> "MountLoading":
        """Return the loading in a load case. A propeller's torque with no load is left out."""
        state = case.state
        if state is not EngineState.BYPASS:
            state = EngineState.WORKING if state.is_firing else EngineState.UNFIRED
        return cls(case.kind.is_under_load, case.misfiring, share_behind_gear, state)

    @property
    def name(self) -> str:
        """Return the words for this loading in a `condition` column or a reason."""
        if self.misfiring is not None:
            words = f"cylinder {self.misfiring} misfiring"
            return f"with {words}" if self.is_under_load else f"with no load and {words}"
        if self.state is EngineState.BYPASS:
            return "on bypass"
        if self.state is EngineState.UNFIRED:
            return "with no load, unfired"
        return "under load" if self.is_under_load else "with no load"

    def acts_in(self, case: LoadCase) -> bool:
        """Return whether a load case has this loading."""
        return self == MountLoading.of(case, self.share_behind_gear)

    def condition_at(self, run: DutyRun, speed: float) -> OperatingCondition:
        """Return the operating condition under this loading, at a speed in rad/s.

        Its load is NaN if the engine has no cylinder pressure.
        """
        load = run.load_at(speed)
        if not (self.is_under_load or np.isnan(load)):
            load = NO_LOAD
        return OperatingCondition(speed, load, self.misfiring, self.state)


def engine_misfire_candidates(machine: Machine, wanted: OptionValue | None) -> list[int]:
    """Return the numbers of the cylinders that are made to misfire, one at a time.

    `wanted` is the value of `--misfire`; None takes the duty's. Raises InputError if it names no
    firing cylinder, or if the file does not say how a cylinder compresses without firing.
    """
    firing = firing_cylinders(machine.engine, None)
    candidates = misfire_candidates(machine, wanted, firing)
    if candidates is None and not firing:
        raise machine.document.missing_key_error(
            ("engine", "pressure"), "a misfire needs firing cylinders"
        )
    if candidates is None:
        known = ", ".join(map(str, firing))
        raise InputError(f"misfire: no cylinder {wanted} fires; give worst, or one of {known}")
    if candidates:
        engine_of(machine, Need.COMPRESSION)
    return candidates


@dataclass(frozen=True)
class BlockExcitation:
    """A block excitation gives the engine's shaking under any loading, up to one order."""

    run: DutyRun
    mounting: Mounting
    highest_order: float
    speed_range: SpeedSpan  # over which the shaking must hold, in rad/s
    _by_reaction: dict[float, Complexes] = field(default_factory=dict)  # the inertia loads

    @cached_property
    def _orders(self) -> Reals:
        """Return the orders of the engine's cycle, starting with order 0 for the mean."""
        return cycle_orders(self.run.train.cycle, self.highest_order)

    @cached_property
    def _stations(self) -> Reals:
        """Return the speeds between which the gas torque is interpolated."""
        run = self.run
        duty = run.machine.duty
        if run.has_one_speed:
            return np.array([run.speed])
        if not (duty.load_varies or gas_depends_on_speed(run.machine)):
            return np.unique(self.speed_range)  # an idle's friction is linear in the speed
        corners = np.clip(duty.corner_speeds, *self.speed_range)
        return np.unique(np.r_[np.linspace(*self.speed_range, _STATIONS), corners, run.speed])

    def _gas_torque(self, conditions: list[OperatingCondition]) -> Complexes:
        """Return the phasors of all cylinders' gas torque in N·m, as condition × order."""
        machine = self.run.machine
        by_station = [np.zeros((1, len(self._orders)), complex)] * len(conditions)
        for slot, condition in enumerate(conditions):
            if gases := gas_in(machine, condition):
                by_station[slot] = np.array(
                    [gas_phasors(gas, self._orders) for gas in gases.values()]
                )
                # Friction acts inside the engine, so the mounts carry only the flange's mean.
                by_station[slot][:, 0] *= [
                    flange_share(machine, number, condition) for number in gases
                ]
        return denoise(np.sum(by_station, axis=1), 10 * np.abs(by_station).max())

    def _inertia_loads(self, reaction: float) -> Complexes:
        if reaction not in self._by_reaction:
            cg = self.mounting.body.cg
            self._by_reaction[reaction] = inertia_loads(self.run.train, cg, self._orders, reaction)
        return self._by_reaction[reaction]

    def shaking(self, loading: MountLoading) -> Shaking:
        """Return the forces and moments on the block, without the orders that are balanced.

        Raises MissingDataError if the file lacks the moving masses or the cylinders' positions.
        """
        conditions = [loading.condition_at(self.run, speed) for speed in self._stations.tolist()]
        return self.shaking_in(conditions, loading.share_behind_gear)

    def shaking_in(self, conditions: list[OperatingCondition], share_behind_gear: float) -> Shaking:
        """Return the shaking with the gas of these conditions, whose speeds must rise."""
        self.run.need(*MASSES, Need.POSITIONS)
        self.run.note(*self.run.machine.notes_on("pressure"))
        ratio = self.run.train.reduction_ratio
        reaction = gear_reaction(ratio, share_behind_gear)
        torque = self._gas_torque(conditions)
        return Shaking(
            self._orders[1:],
            self._inertia_loads(reaction)[1:],
            np.array([condition.speed for condition in conditions]),
            -reaction * torque[:, 1:],
            -self.mounting.section.torque_reaction * ratio * torque[:, 0].real,
        ).acting()
