"""Steady running at each speed bounds what a start or a stop does to the mounts, however slow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.mechanics.mounts.body import MOTIONS, MountedBody
from crankcalc.mechanics.mounts.response import UNDAMPED, MountResponse
from crankcalc.mechanics.mounts.run_through import RunPeaks
from crankcalc.mechanics.mounts.shaking import Shaking
from crankcalc.mechanics.mounts.speeds import first_grid
from crankcalc.numerics.arrays import Complexes, Reals

# Of the vibration. A run carries the ringing of one resonance on into the next.
_ALLOWANCE = 0.1
_BELOW_THE_MODES = 0.5  # of the lowest critical speed


@dataclass(frozen=True, eq=False)
class MountRunBound:
    """This bound is the greatest steady vibration from rest to a speed, with two additions.

    They are an allowance of a tenth, and all of the free vibration that the sudden changes set off:
    that of the accelerating torque as it comes and goes, and that of the gas as the engine fires.
    """

    body: MountedBody
    shaking: Shaking
    top_speed: float  # rad/s
    accelerating_moment: float  # its greatest size, in N·m
    fires_from: float  # rad/s; just below it the shaking is that of an unfired engine

    @cached_property
    def _response(self) -> MountResponse:
        lowest_critical = self.body.modes.frequencies[0] / self.shaking.orders[-1]
        span = _BELOW_THE_MODES * min(lowest_critical, self.top_speed), self.top_speed
        speeds = first_grid(self.body, self.shaking, span, [])
        return MountResponse(self.body, self.shaking, self.body.places, speeds)

    @cached_property
    def _free_amplitudes(self) -> Reals:
        """Return the most that the sudden changes can add to each mode's amplitude."""
        natural, shapes, losses = self.body.modes
        below, above = self.shaking.loads(self.fires_from * np.array([1 - 1e-6, 1.0]))
        frequencies = self.fires_from * self.shaking.orders[:, None]
        stiffness = natural**2 * (1 + 1j * np.maximum(losses, UNDAMPED)) - frequencies**2
        changes = np.abs((above - below) @ shapes / stiffness)
        of_firing = (changes * np.maximum(frequencies / natural, 1)).sum(axis=0)
        of_the_mean = 2 * self.accelerating_moment * np.abs(shapes[MOTIONS["roll"]]) / natural**2
        return np.asarray(of_firing + of_the_mean)

    def _peaks(self, steady: Reals, static: Reals, dynamic: Reals | Complexes) -> RunPeaks:
        at_rest = np.linalg.norm(static @ self.body.static_displacement(np.zeros(1))[0], axis=1)
        free = np.abs(dynamic @ self.body.modes.shapes) @ self._free_amplitudes
        greatest = steady.max(axis=0)
        values = greatest + _ALLOWANCE * (greatest - at_rest) + np.linalg.norm(free, axis=1)
        return RunPeaks(values, self._response.speeds[steady.argmax(axis=0)])

    def peak_deflections(self) -> RunPeaks:
        """Return the bound on each mount's deflection in m. It is infinite with no damping."""
        return self._peaks(self._response.peak_deflections, self.body.shifts, self.body.shifts)

    def peak_loads(self) -> RunPeaks:
        """Return the bound on each mount's load in N. It is infinite with no damping."""
        body = self.body
        return self._peaks(self._response.peak_loads, body.static_forces, body.dynamic_forces)
