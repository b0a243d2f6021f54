"""Each shank's stresses and safety factor are solved by crank angle at one speed (after Hahn)."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc.analyses.rod.cycles import has_link_rods, is_master, throw_for_rod
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.crank_train.linkage import rod_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.mechanics.rod import shank as physics
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals, wrap
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.operation.duty_run import DutyRun
from crankcalc.spec.building.engine.needs import MissingKey


class ShankState(NamedTuple):
    """A shank's state holds its loads in N and its stresses in Pa, with compression positive.

    Each field is an array by crank angle, or one number in the state at a single angle.
    """

    angle: Any  # rad, of the crank
    thrust: Any
    transverse_force: Any  # the size of the whole rod's inertia force across the shank
    euler_load: Any  # in the plane of motion
    euler_load_across: Any  # NaN if the section does not give it
    critical_load: Any  # with the whip of the shank's own mass
    hahn_critical_load: Any  # with the transverse force spread evenly along the shank instead
    safety_factor: Any
    axial_stress: Any
    bending_stress: Any  # the greatest along the shank
    combined_stress: Any  # the size of the stress in the worst fibre


class WorstShankStates(NamedTuple):
    """These are a shank's states at the crank angles where each of five figures is at its worst."""

    safety_factor: ShankState
    tension: ShankState
    compression: ShankState
    bending: ShankState
    combined: ShankState


def _severities(loaded: physics.LoadedShank) -> Reals:
    """Return the figures of `WorstShankStates` as figure × angle, each greatest where it is worst.

    They are kept finite, so that a peak can be found where the shank buckles.
    """
    axial = loaded.thrust / loaded.shank.area
    utilisation = 1 / np.maximum(physics.screened_safety_factors(loaded), 1e-9)
    return np.minimum(
        [utilisation, -axial, axial, loaded.stress, np.abs(axial) + loaded.stress], 1e15
    )


@dataclass(frozen=True)
class ShanksByAngle:
    """This solves the shanks of some rods at the run's own speed and load."""

    run: DutyRun
    rods: list[tuple[Throw, Cylinder]]
    fixed_angle: float | None  # rad; the only crank angle to solve, or None to find the worst
    axial_force: float | None  # N, in place of the real thrust

    @property
    def is_at_a_given_point(self) -> bool:
        """Return whether the user has given the crank angle or the axial force."""
        return self.fixed_angle is not None or self.axial_force is not None

    @cached_property
    def beams(self) -> dict[int, physics.ShankBeam]:
        """Return the shanks that the file describes, by cylinder number, and warn of the others.

        Raises NotApplicableError if it describes none.
        """
        chosen = {cylinder.number for _, cylinder in self.rods}
        cylinders = self.run.engine.cylinders
        shanks = {n: built.rod.shank for n, built in cylinders.items() if n in chosen}
        beams = {n: shank for n, shank in shanks.items() if isinstance(shank, physics.ShankBeam)}
        for missing in dict.fromkeys(
            shank for shank in shanks.values() if isinstance(shank, MissingKey)
        ):
            if not beams:
                reason = f"{missing.reason}; the tables inertia and sliding_mass do not need it"
                raise self.run.machine.document.missing_key_error(
                    missing.path, reason, NotApplicableError
                )
            self.run.warn(missing.path, "missing, so these rods' strength is not checked")
        self.run.note(*self.run.machine.notes_on("shank"))
        if any(math.isnan(beam.second_moment_across) for beam in beams.values()):
            self.run.note(
                "Buckling across the plane of motion is not checked: "
                "the section gives no second_moment_across."
            )
        return beams

    @property
    def described_rods(self) -> list[tuple[Throw, Cylinder]]:
        """Return the rods whose shank the file describes."""
        return [(throw, cylinder) for throw, cylinder in self.rods if cylinder.number in self.beams]

    def _load(
        self, throw: Throw, cylinder: Cylinder, angles: Reals, running: RunningEngine | None = None
    ) -> tuple[physics.LoadedShank, Reals]:
        """Return the loaded shank, and the whole rod's inertia force across it, at these angles.

        `running` replaces the run's own operating point. With a given axial force, only a master
        rod needs the joint forces, for the moment of its link rods.
        """
        beam = self.beams[cylinder.number]
        motion = rod_motion(cylinder.linkage, np.exp(1j * (angles + throw.angle)))
        inertia = physics.rod_inertia(cylinder, motion, (running or self.run).speed)
        thrust = np.full(len(angles), self.axial_force or 0.0)
        end_moment = np.zeros(len(angles))
        if self.axial_force is None or is_master(throw, cylinder):
            loads = (running or self.run.running).loads(throw_for_rod(throw, cylinder), angles)
            forces = loads.joints[1 if cylinder.is_link else 0]
            end_moment = end_moment + forces.link_moment
            if self.axial_force is None:
                top, foot = physics.end_thrusts(cylinder, beam, motion, forces, inertia)
                thrust = physics.larger_thrust(top, foot)
        if is_master(throw, cylinder):
            self.run.note(
                "A master rod's bending includes the moment of its link rods, "
                "taken at the big end's centre."
            )
        bending = physics.whip_load(beam, inertia, end_moment)
        return physics.LoadedShank(beam, bending, thrust), inertia.force.imag

    def state(self, throw: Throw, cylinder: Cylinder, angles: Reals) -> ShankState:
        """Return one shank's state at these crank angles, with no critical load estimated."""
        loaded, transverse_force = self._load(throw, cylinder, angles)
        beam, thrust = loaded.shank, loaded.thrust
        per_length = transverse_force / beam.length
        even_bending = physics.BendingLoad(per_length, per_length, loaded.bending.end_moment)
        critical_load = physics.critical_load(beam, loaded.bending)
        return ShankState(
            angle=angles,
            thrust=thrust,
            transverse_force=np.abs(transverse_force),
            euler_load=np.full_like(thrust, beam.euler_load),
            euler_load_across=np.full_like(thrust, beam.euler_load_across),
            critical_load=critical_load,
            hahn_critical_load=physics.critical_load(beam, even_bending),
            safety_factor=physics.safety_factor(beam, thrust, critical_load, loaded.stress),
            axial_stress=thrust / beam.area,
            bending_stress=loaded.stress,
            combined_stress=np.abs(thrust) / beam.area + loaded.stress,
        )

    def _find_worst_states(self, throw: Throw, cylinder: Cylinder) -> WorstShankStates:
        """Return one shank's worst states over the cycle, or its state at the fixed angle."""

        def severities(angles: Reals) -> Reals:
            loaded, _ = self._load(throw, cylinder, angles)
            return _severities(loaded)

        if self.fixed_angle is not None:
            angles = np.full(len(WorstShankStates._fields), self.fixed_angle)
        else:
            may_feel_gas = self.axial_force is None or len(throw.cylinders) > 1
            running = (
                self.run.running if may_feel_gas else RunningEngine(self.run.train, self.run.speed)
            )
            grid = running.grid([throw])
            _, angles = cycle_peaks(severities, grid, severities(grid.angles))
        by_angle = zip(*self.state(throw, cylinder, angles), strict=True)
        return WorstShankStates(*map(ShankState._make, by_angle))

    def _signature(self, throw: Throw, cylinder: Cylinder) -> Hashable:
        """Return a key that is equal for plain rods whose states differ only by their timing."""
        gas = self.run.gas.get(cylinder.number)
        if gas is None or self.fixed_angle is not None or has_link_rods(throw):
            return cylinder.number
        untimed_gas = gas._replace(firing=0, chamber=gas.chamber.upright())
        return cylinder.rod, cylinder.piston_mass, self.beams[cylinder.number], untimed_gas

    @cached_property
    def _first_alike(self) -> dict[int, int]:
        """Return, by cylinder number, the number of the first cylinder whose rod is alike.

        Only that one is solved. This is exact, and no screening shortcut: the others go through the
        same states, later by the difference in firing angle.
        """
        signatures = {rod[1].number: self._signature(*rod) for rod in self.described_rods}
        return {
            number: next(first for first, other in signatures.items() if other == signature)
            for number, signature in signatures.items()
        }

    @cached_property
    def worst_states(self) -> dict[int, WorstShankStates]:
        """Return each described shank's worst states, by cylinder number."""
        worst: dict[int, WorstShankStates] = {}
        for throw, cylinder in self.described_rods:
            number, first = cylinder.number, self._first_alike[cylinder.number]
            if first == number:
                worst[number] = self._find_worst_states(throw, cylinder)
                continue
            lag = self.run.gas[number].firing - self.run.gas[first].firing
            worst[number] = WorstShankStates._make(
                state._replace(angle=wrap(state.angle + lag, self.run.train.cycle))
                for state in worst[first]
            )
        return worst

    def _slow_safety_factor(self, throw: Throw, cylinder: Cylinder) -> float:
        if self.is_at_a_given_point or cylinder.number not in self.run.gas:
            return math.nan
        slow = RunningEngine(self.run.train, 0.0, gas=self.run.gas)
        loaded, _ = self._load(throw, cylinder, slow.grid([throw]).angles, slow)
        return float(physics.screened_safety_factors(loaded).min())

    @cached_property
    def slow_safety_factors(self) -> dict[int, float]:
        """Return each shank's least safety factor with no inertia to relieve the gas's thrust.

        It is NaN for a cylinder with no pressure, and with a given angle or axial force.
        """
        solved = {
            cylinder.number: self._slow_safety_factor(throw, cylinder)
            for throw, cylinder in self.described_rods
            if self._first_alike[cylinder.number] == cylinder.number
        }
        return {number: solved[first] for number, first in self._first_alike.items()}
