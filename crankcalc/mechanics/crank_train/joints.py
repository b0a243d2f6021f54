"""Joint forces of one throw, from the balance of each rigid body.

The piston's balance along its bore gives the axial force at its pin. The rod's balance of
moments about its inner end gives the side force, and its balance of forces the load on that
end. Link rods are solved first, since they load their master. Nothing divides by the angle
between two cylinders, so 90° and 180° vees are ordinary cases.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.linkage import Motion, Path, throw_motion
from crankcalc.mechanics.crank_train.model import Cylinder, Throw
from crankcalc.numerics.arrays import Complexes, Reals, cross


class JointForces(NamedTuple):
    """What each inner part puts on the outer one, in the frame of the cylinder."""

    inner_end: Complexes  # crank pin on rod, or master rod on link rod
    piston_pin: Complexes
    rod_momentum_rate: Complexes  # the rod's mass × the acceleration of its centre of gravity
    link_moment: Reals | float  # that link rods put on this rod, about its big end

    @property
    def liner(self) -> Complexes:
        return -1j * self.piston_pin.imag


class ThrowLoads:
    """A throw solved at some crank angles. `gas` maps cylinder numbers to the push on the crown."""

    def __init__(
        self,
        throw: Throw,
        angles: Reals,
        speed: float,
        angular_acceleration: float = 0.0,
        gas: Mapping[int, Reals] | None = None,
        motions: list[Motion] | None = None,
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

    def _swing_acceleration(self, motion: Motion) -> Reals:
        speed, angular_acceleration = self._rates
        return speed**2 * motion.swing_curvature + angular_acceleration * motion.swing_rate

    def _solve(
        self,
        cylinder: Cylinder,
        motion: Motion,
        link_force: Complexes | float = 0.0,
        link_moment: Reals | float = 0.0,
    ) -> JointForces:
        rod = cylinder.rod
        direction = motion.direction
        end_acceleration = motion.inner_end.acceleration(*self._rates)
        swing_acceleration = self._swing_acceleration(motion)
        moment_arm = rod.moment * direction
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

    def bodies(self) -> list[tuple[Cylinder, Motion, JointForces]]:
        return list(zip(self.throw.cylinders, self.motions, self.joints, strict=True))

    @cached_property
    def direction(self) -> Complexes:
        """e^{iφ} of the throw."""
        direction: Complexes = np.exp(1j * (self.angles + self.throw.angle))
        return direction

    @cached_property
    def _bob(self) -> tuple[Path, Complexes] | None:
        """The anti-vibrator's path and its inertia force."""
        bob = self.throw.anti_vibrator
        if bob is None:
            return None
        pin = self.throw.radius * self.direction
        arm = bob.eccentricity * np.exp(2j * self.angles)
        path = Path(pin + arm, 1j * (pin + 2 * arm), -pin - 4 * arm)
        return path, -bob.mass * path.acceleration(*self._rates)

    @cached_property
    def _bob_torque(self) -> Reals | float:
        return (self._bob[0].rate.conj() * self._bob[1]).real if self._bob else 0.0

    def crank_loads(self) -> list[tuple[float, Complexes]]:
        """Forces on the crankshaft in the engine frame, each with its place along the shaft."""
        loads = []
        for index, (cylinder, motion, forces) in enumerate(self.bodies()):
            # A link rod's load on its master is counted with the link rod.
            force = forces.inner_end - self._link_force if index == 0 else forces.inner_end
            loads.append((cylinder.position, -motion.to_engine * force))
        if self._bob:
            # The fixed pinion takes part of the tangential force straight to the frame.
            radial = (self._bob[1] * self.direction.conj()).real
            tangential = self._bob_torque / self.throw.radius
            loads.append((self.throw.position, (radial + 1j * tangential) * self.direction))
        return loads

    def frame_forces(self) -> list[tuple[float, Complexes]]:
        """Inertia forces on the engine's frame, each with its place along the shaft."""
        loads = []
        for cylinder, motion, forces in self.bodies():
            piston = cylinder.piston_mass * motion.piston.acceleration(*self._rates)
            loads.append(
                (cylinder.position, -motion.to_engine * (forces.rod_momentum_rate + piston))
            )
        if self._bob:
            loads.append((self.throw.position, self._bob[1]))
        return loads

    def torque(self) -> Reals:
        """On the crankshaft, positive in the direction of rotation."""
        total = np.zeros_like(self.angles) + self._bob_torque
        for cylinder, motion, forces in self.bodies():
            if not cylinder.is_link:
                total -= cross(motion.inner_end.value, forces.inner_end)
        return total

    def gas_torque(self) -> Reals:
        """The part of the torque that is due to the gas, by virtual work."""
        total = np.zeros_like(self.angles)
        for cylinder, motion, _ in self.bodies():
            total -= self.gas.get(cylinder.number, 0.0) * motion.piston.rate
        return total

    def rocking_couple(self) -> Reals:
        """Minus the rate of change of the moving parts' angular momentum about the crankshaft."""
        total = np.zeros_like(self.angles)
        for cylinder, motion, forces in self.bodies():
            rod = cylinder.rod
            end = motion.inner_end
            total -= cross(end.value, forces.rod_momentum_rate)
            total -= cross(rod.moment * motion.direction, end.acceleration(*self._rates))
            total -= rod.big_end_inertia * self._swing_acceleration(motion)
            piston = cylinder.piston_mass * motion.piston.acceleration(*self._rates)
            total += cylinder.linkage.offset * piston
        if self._bob:
            total += cross(self._bob[0].value, self._bob[1])
        return total
