"""The joint forces of one throw follow from the balance of each rigid body (Newton and Euler).

The piston's balance along its bore gives the axial force at its pin. The rod's balance of moments
about its inner end gives the side force, and its balance of forces the load on that end. Link rods
are solved first, since they load their master. Nothing divides by the angle between two cylinders,
so 90° and 180° vees are ordinary cases. Friction, gravity and clearances are left out.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import RodMotion, Trajectory, throw_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.numerics.arrays import Complexes, Reals, cross


class JointForces(NamedTuple):
    """Each joint force is what the inner part puts on the outer one, in N by crank angle.

    All are in the frame of the cylinder, so a rod in compression has a positive x at both ends.
    """

    inner_end: Complexes  # crank pin on rod, or master rod on link rod
    piston_pin: Complexes  # rod on piston
    rod_momentum_rate: Complexes  # the rod's mass × the acceleration of its centre of gravity
    link_moment: Reals | float  # N·m, that link rods put on this rod about its big end

    @property
    def liner(self) -> Complexes:
        """Return the liner's force on the piston, which balances the rod's side force."""
        return -1j * self.piston_pin.imag


class ThrowLoads:
    """The loads of one throw are solved at given crank angles, when this object is made.

    `speed` is in rad/s and `angular_acceleration` in rad/s². `gas` maps a cylinder's number to the
    net gas force on its piston toward the crankshaft, in N at each angle; a cylinder that it lacks
    has none. `motions` saves solving the motion again, if the caller has it for the same angles.

    The lists `motions` and `joints` have one entry for each of the throw's cylinders, in its order.
    """

    def __init__(
        self,
        throw: Throw,
        angles: Reals,
        speed: float,
        angular_acceleration: float = 0.0,
        gas: Mapping[int, Reals] | None = None,
        motions: list[RodMotion] | None = None,
    ) -> None:
        self.throw = throw
        self.angles = angles
        self._rates = speed, angular_acceleration
        self.gas = gas or {}
        self.motions = motions or throw_motion(throw, angles)
        (master, master_motion), *others = zip(throw.cylinders, self.motions, strict=True)
        solved = [self._solve(cylinder, motion) for cylinder, motion in others]
        self._link_force: Complexes | float = 0.0
        link_lever_sum: Complexes | float = 0.0
        for (cylinder, motion), forces in zip(others, solved, strict=True):
            if cylinder.is_link:
                force = forces.inner_end * (motion.to_engine / master_motion.to_engine)
                self._link_force = self._link_force + force
                link_lever_sum = link_lever_sum + cylinder.linkage.link_pin.conjugate() * force
        link_moment = -cross(master_motion.direction, link_lever_sum)
        self.joints = [self._solve(master, master_motion, self._link_force, link_moment), *solved]

    def _solve(
        self,
        cylinder: Cylinder,
        motion: RodMotion,
        link_force: Complexes | float = 0.0,
        link_moment: Reals | float = 0.0,
    ) -> JointForces:
        """Return the joint forces of one rod and its piston.

        For a master rod, `link_force` is the sum of the forces that it puts on its link rods, and
        `link_moment` is the moment that they put on it about its big end.
        """
        rod = cylinder.rod
        direction = motion.direction
        end_acceleration = motion.inner_end.acceleration(*self._rates)
        swing_acceleration = motion.swing_acceleration(*self._rates)
        moment_arm = rod.moment * direction
        # A point of the rod accelerates against the inner end by this factor times its arm.
        turning = np.empty_like(direction)
        turning.real = -((self._rates[0] * motion.swing_rate) ** 2)
        turning.imag = swing_acceleration
        momentum_rate = rod.mass * end_acceleration + turning * moment_arm
        couple = rod.big_end_inertia * swing_acceleration + cross(moment_arm, end_acceleration)

        axial = cylinder.piston_mass * motion.piston.acceleration(*self._rates)
        axial = axial + self.gas.get(cylinder.number, 0.0)
        side = direction.imag * axial + (link_moment - couple) / cylinder.linkage.rod_length
        piston_pin = np.empty_like(direction)
        piston_pin.real = axial
        piston_pin.imag = side / direction.real
        inner_end = momentum_rate + piston_pin + link_force
        return JointForces(inner_end, piston_pin, momentum_rate, link_moment)

    def bodies(self) -> list[tuple[Cylinder, RodMotion, JointForces]]:
        """Return each cylinder of the throw with its motion and its joint forces."""
        return list(zip(self.throw.cylinders, self.motions, self.joints, strict=True))

    @cached_property
    def direction(self) -> Complexes:
        """Return the throw's direction e^{iφ} in the engine frame, at each crank angle."""
        direction: Complexes = np.exp(1j * (self.angles + self.throw.angle))
        return direction

    @cached_property
    def _anti_vibrator(self) -> tuple[Trajectory, Complexes] | None:
        """Return the anti-vibrator's trajectory and inertia force, or None if there is none."""
        weight = self.throw.anti_vibrator
        if weight is None:
            return None
        pin = self.throw.radius * self.direction
        arm = weight.eccentricity * np.exp(2j * self.angles)
        path = Trajectory(pin + arm, 1j * (pin + 2 * arm), -pin - 4 * arm)
        return path, -weight.mass * path.acceleration(*self._rates)

    @cached_property
    def _anti_vibrator_torque(self) -> Reals | float:
        """Return the anti-vibrator's torque on the crankshaft, by virtual work."""
        if self._anti_vibrator is None:
            return 0.0
        path, force = self._anti_vibrator
        return (path.rate.conj() * force).real

    def crank_loads(self) -> list[tuple[float, Complexes]]:
        """Return the forces on the crankshaft, each as (position along it, force by angle).

        There is one for each cylinder, and a last one for any anti-vibrator. They are in N, in the
        engine frame, and leave out the crank's own webs and counterweights.
        """
        loads = []
        for index, (cylinder, motion, forces) in enumerate(self.bodies()):
            # A link rod's load on its master is counted with the link rod.
            force = forces.inner_end - self._link_force if index == 0 else forces.inner_end
            loads.append((cylinder.position, -motion.to_engine * force))
        if self._anti_vibrator:
            # The fixed pinion takes part of the tangential force straight to the frame.
            radial = (self._anti_vibrator[1] * self.direction.conj()).real
            tangential = self._anti_vibrator_torque / self.throw.radius
            loads.append((self.throw.position, (radial + 1j * tangential) * self.direction))
        return loads

    def frame_forces(self) -> list[tuple[float, Complexes]]:
        """Return the inertia forces on the crankcase, each as (position, force by angle).

        They are listed as in `crank_loads`. The gas forces cancel within the engine, and take no
        part.
        """
        loads = []
        for cylinder, motion, forces in self.bodies():
            piston = cylinder.piston_mass * motion.piston.acceleration(*self._rates)
            loads.append(
                (cylinder.position, -motion.to_engine * (forces.rod_momentum_rate + piston))
            )
        if self._anti_vibrator:
            loads.append((self.throw.position, self._anti_vibrator[1]))
        return loads

    def torque(self) -> Reals:
        """Return the gas and inertia torque in N·m, positive where it drives the crankshaft."""
        total = np.zeros_like(self.angles) + self._anti_vibrator_torque
        for cylinder, motion, forces in self.bodies():
            if not cylinder.is_link:
                total -= cross(motion.inner_end.value, forces.inner_end)
        return total

    def gas_torque(self) -> Reals:
        """Return the part of the torque that is due to the gas, in N·m, by virtual work."""
        total = np.zeros_like(self.angles)
        for cylinder, motion, _ in self.bodies():
            total -= self.gas.get(cylinder.number, 0.0) * motion.piston.rate
        return total

    def rocking_couple(self) -> Reals:
        """Return the rocking couple of the rods, pistons and any anti-vibrator, in N·m.

        It is minus the rate of change of their angular momentum about the crankshaft's axis.
        """
        total = np.zeros_like(self.angles)
        for cylinder, motion, forces in self.bodies():
            rod = cylinder.rod
            end = motion.inner_end
            total -= cross(end.value, forces.rod_momentum_rate)
            total -= cross(rod.moment * motion.direction, end.acceleration(*self._rates))
            total -= rod.big_end_inertia * motion.swing_acceleration(*self._rates)
            piston = cylinder.piston_mass * motion.piston.acceleration(*self._rates)
            total += cylinder.linkage.offset * piston
        if self._anti_vibrator:
            total += cross(self._anti_vibrator[0].value, self._anti_vibrator[1])
        return total
