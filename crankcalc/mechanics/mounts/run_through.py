"""This module follows a mounted body in time while the engine runs up or coasts down.

Each order's response is written as a slowly changing phasor on that order's own crank angle. The
equations are linear, so a change of the crank's starting angle only turns those phasors. The worst
of all starting angles is therefore, at each instant, the peak of their sum over one cycle, and one
integration covers them all.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.mounts.body import MOTIONS, MountedBody
from crankcalc.mechanics.mounts.response import UNDAMPED
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals

_STEPS_IN_A_PERIOD = 16  # of the highest mode
_STEP_COUNTS = 300, 1500  # the least and the most in a run
_ANGLES_IN_A_PERIOD = 8  # of the highest order
_LEAST_ANGLES = 192  # in a cycle
_INSTANTS_AT_ONCE = 32


class RunHistory(NamedTuple):
    """A run's history holds the speed and the loads on the block in equal steps of time.

    Each is that at the middle of its step. The phasors are as in `Shaking`.
    """

    step: float  # s
    speeds: Reals  # rad/s, by step
    orders: Reals
    loads: Complexes  # step × order × coordinate, in N and N·m
    mean: Reals  # the moment about z in N·m, by step
    mean_before: float  # the same, before the run begins


class RunPeaks(NamedTuple):
    """These are each mount's greatest deflection or load in a run, and the speed at which it is."""

    values: Reals  # m or N
    speeds: Reals  # rad/s


def time_step(body: MountedBody, duration: float) -> float:
    """Return the step in seconds for a run of this duration.

    A step is integrated exactly, so a slow run may take steps that are longer than a period.
    """
    periods = duration * body.modes.frequencies[-1] / REVOLUTION
    return duration / int(np.clip(_STEPS_IN_A_PERIOD * periods, *_STEP_COUNTS))


@dataclass(frozen=True, eq=False)
class RunThrough:
    """A run-through is the motion of a mounted body in a start or a stop, at the worst crank phase.

    Each mount's loss factor becomes the viscous damping that is equal to it at the natural
    frequencies. Each order begins in its steady vibration, which at rest is a static deflection.
    """

    body: MountedBody
    history: RunHistory

    @cached_property
    def _rates_to_losses(self) -> Reals:
        """Return the 6 × 6 matrix that turns velocities into the motion on which the losses act.

        It divides each mode's velocity by its natural frequency.
        """
        frequencies, shapes, _ = self.body.modes
        return (shapes / frequencies) @ shapes.T @ self.body.mass_matrix

    @cached_property
    def _complex_modes(self) -> tuple[Complexes, Complexes, Complexes]:
        """Return the 12 poles, their shapes, and the share of a load that drives each.

        A shape is a column of the six coordinates and their six velocities.
        """
        frequencies, shapes, _ = self.body.modes
        losses = shapes.T @ self.body.dynamic_stiffness.imag @ shapes
        damping = losses / np.sqrt(np.outer(frequencies, frequencies))
        natural = np.diag(frequencies)
        # The state is each mode's displacement times its frequency, and then its velocity.
        system = np.block([[np.zeros((6, 6)), natural], [-natural, -damping - UNDAMPED * natural]])
        poles, vectors = np.linalg.eig(system)
        states = np.vstack([(shapes / frequencies) @ vectors[:6], shapes @ vectors[6:]])
        return poles, states, np.linalg.inv(vectors)[:, 6:] @ shapes.T

    @cached_property
    def _phasors(self) -> Complexes:
        """Return each complex mode's phasor after each step, as step × order × mode.

        Order 0 comes first. It is only the vibration about the settled position, which a change of
        the mean moment sets off.
        """
        history = self.history
        poles, _, shares = self._complex_modes
        frequencies = np.outer(history.speeds, np.r_[0.0, history.orders])[..., None]
        decays = np.exp(poles * history.step) * np.exp(-1j * history.step * frequencies)
        steady = history.loads @ shares.T / (1j * frequencies[:, 1:] - poles)
        changes = np.diff(history.mean, prepend=history.mean_before)
        released = np.outer(changes, shares[:, MOTIONS["roll"]] / poles)
        phasors = np.empty_like(decays)
        phasors[:, 0] = decays[:, 0] * released
        phasors[:, 1:] = (1 - decays[:, 1:]) * steady
        phasors[0, 1:] = steady[0]
        for step in range(1, len(phasors)):
            phasors[step] += decays[step] * phasors[step - 1]
        return phasors

    @cached_property
    def _waves(self) -> Reals:
        """Return the cosines and then the sines of the orders over a cycle, as angle × 2·order."""
        orders = self.history.orders
        revolutions = 2 if (orders % 1).any() else 1
        count = max(_LEAST_ANGLES, math.ceil(_ANGLES_IN_A_PERIOD * revolutions * orders[-1]))
        # With an odd count, the periods of one order are not all sampled at the same phases.
        angles = np.outer(np.linspace(0, revolutions * REVOLUTION, count | 1, False), orders)
        return np.hstack([np.cos(angles), np.sin(angles)])

    def _sizes(self, static: Reals, dynamic: Complexes, every_step: bool) -> Reals:
        """Return the size of one mount's deflection or force at the worst phase, by step.

        `static` and `dynamic` give the vector from the coordinates, as axis × coordinate. Unless
        `every_step` is asked for, one that cannot hold the greatest value is left at 0.
        """
        gauge = np.hstack([dynamic.real, dynamic.imag @ self._rates_to_losses])
        by_mode = gauge @ self._complex_modes[1]
        vectors = (self._phasors.reshape(-1, 12) @ by_mode.T).reshape(len(self._phasors), -1, 3)
        centres = self._settled @ static.T + vectors[:, 0].real
        bounds = np.linalg.norm(np.abs(centres) + np.abs(vectors[:, 1:]).sum(axis=1), axis=1)
        sizes = np.zeros(len(bounds))
        ranked = np.argsort(-bounds)
        for first in range(0, len(ranked), _INSTANTS_AT_ONCE):
            steps = ranked[first : first + _INSTANTS_AT_ONCE]
            if bounds[steps[0]] <= sizes.max() and not every_step:
                break
            phasors = vectors[steps, 1:]
            parts = np.concatenate([phasors.imag, phasors.real], axis=1)
            cycle = np.tensordot(parts, self._waves, (1, 1)) + centres[steps, :, None]
            sizes[steps] = np.sqrt(np.einsum("sap,sap->sp", cycle, cycle).max(axis=1))
        return sizes

    @cached_property
    def _settled(self) -> Reals:
        """Return the coordinates under the weight and the mean moment, as step × coordinate."""
        return self.body.static_displacement(self.history.mean)

    def _peaks(self, static: Reals, dynamic: Complexes) -> RunPeaks:
        sizes = np.array(
            [self._sizes(*mount, False) for mount in zip(static, dynamic, strict=True)]
        )
        return RunPeaks(sizes.max(axis=1), self.history.speeds[sizes.argmax(axis=1)])

    def peak_deflections(self) -> RunPeaks:
        """Return each mount's greatest deflection in m, steady and vibratory together."""
        return self._peaks(self.body.shifts, self.body.shifts.astype(complex))

    def peak_loads(self) -> RunPeaks:
        """Return each mount's greatest load in N, steady and vibratory together."""
        return self._peaks(self.body.static_forces, self.body.dynamic_forces)

    def deflections(self) -> Reals:
        """Return each mount's deflection in m at the worst crank phase, as step × mount."""
        shifts = self.body.shifts
        return np.transpose([self._sizes(one, one.astype(complex), True) for one in shifts])
