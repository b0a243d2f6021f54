"""This module finds the greatest velocity, load and deflection of a mounting over its duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.mounts.loading import MountLoading
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.duty.speeds import format_speeds
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.numerics.arrays import Reals


class MountQuantity(NamedTuple):
    """A mount quantity is something in the response on which the file may set a limit."""

    name: str  # for messages only
    read: Callable[[MountResponse], Reals]  # it returns speed × mount or point
    has_peak_limit: bool  # whether its limit also applies in a brief load case, as at overspeed


_VELOCITY = MountQuantity("velocity", lambda response: response.velocities[0], has_peak_limit=False)
_LOAD = MountQuantity("load", lambda response: response.peak_loads, has_peak_limit=True)
_DEFLECTION = MountQuantity(
    "deflection", lambda response: response.peak_deflections, has_peak_limit=True
)


def share_in_words(utilisation: float) -> str:
    """Return words such as "89 % of its limit" for a share of a limit, which may be infinite."""
    if 1 < utilisation < 1.005:  # "100 %" would read as a pass
        return "just over its limit"
    return "unbounded" if math.isinf(utilisation) else f"{100 * utilisation:.0f} % of its limit"


class QuantityMaxima(NamedTuple):
    """These are one quantity's greatest value at each mount or point, and where each occurs.

    The entries follow `Mounting.names`. A load or a deflection has none for the named points.
    """

    quantity: MountQuantity
    values: Reals  # in m/s, N or m; infinite at an undamped resonance
    speeds: Reals  # rad/s
    loadings: list[MountLoading]
    limits: Reals  # NaN where there is none

    @property
    def utilisations(self) -> Reals:
        """Return each value as a share of its limit, or NaN where there is no limit."""
        return self.values / self.limits

    @property
    def is_rated(self) -> bool:
        """Return whether any mount or point has a limit on this quantity."""
        return not np.isnan(self.limits).all()

    @property
    def governing(self) -> int:
        """Return the index of the first entry with the greatest utilisation. It must be rated."""
        return int(np.nanargmax(self.utilisations.round(9)))

    @property
    def utilisation(self) -> float:
        """Return the governing entry's share of its limit."""
        return float(self.utilisations[self.governing])


@dataclass(frozen=True)
class MountMaxima:
    """Mount maxima are the greatest values of every quantity, each found when it is first read.

    A quantity counts only in the load cases in which its limit applies, unless the name says "at
    any speed". That also takes in the speeds that the engine only passes, as in a start.
    """

    solution: MountSolution

    def _maxima(
        self, quantity: MountQuantity, limits: list[float | None], at_any_speed: bool = False
    ) -> QuantityMaxima:
        responses = self.solution.judged
        speeds = np.concatenate([response.speeds for response in responses.values()])
        loadings = [loading for loading, response in responses.items() for _ in response.speeds]
        values = np.concatenate([quantity.read(response) for response in responses.values()])
        if not at_any_speed:
            applies = [
                self.solution.limit_applies_at(loading, response.speeds, quantity.has_peak_limit)
                for loading, response in responses.items()
            ]
            values = np.where(np.concatenate(applies)[:, None], values, 0.0)
        greatest = values.max(axis=0)
        rows = (values >= greatest * (1 - 1e-12)).argmax(axis=0)  # the first of equal ones
        return QuantityMaxima(
            quantity,
            greatest,
            speeds[rows],
            [loadings[row] for row in rows],
            np.array(limits, float),
        )

    @property
    def _velocity_limits(self) -> list[float | None]:
        mounting = self.solution.mounting
        first = self.solution.judged_points.start
        return [None] * first + [mounting.section.max_velocity] * len(mounting.names[first:])

    @property
    def _deflection_limits(self) -> list[float | None]:
        return [mount.max_deflection for mount in self.solution.mounting.section.mounts]

    @cached_property
    def velocity(self) -> QuantityMaxima:
        """Return the greatest RMS velocity of each mount and point in continuous running."""
        return self._maxima(_VELOCITY, self._velocity_limits)

    @cached_property
    def velocity_at_any_speed(self) -> QuantityMaxima:
        """Return the greatest RMS velocity of each mount and point, were any speed held."""
        return self._maxima(_VELOCITY, self._velocity_limits, at_any_speed=True)

    @cached_property
    def load(self) -> QuantityMaxima:
        """Return each mount's greatest load, steady and vibratory together.

        Where a mount has no `max_load`, its `max_peak_load` can fail it, but cannot pass it.
        """
        mounts = self.solution.mounting.section.mounts
        maxima = self._maxima(_LOAD, [mount.max_load for mount in mounts])
        brief = np.array([mount.max_peak_load for mount in mounts], float)
        is_beyond = np.isnan(maxima.limits) & (maxima.values > brief)
        return maxima._replace(limits=np.where(is_beyond, brief, maxima.limits))

    @cached_property
    def deflection(self) -> QuantityMaxima:
        """Return each mount's greatest deflection, steady and vibratory together."""
        return self._maxima(_DEFLECTION, self._deflection_limits)

    @cached_property
    def deflection_at_any_speed(self) -> QuantityMaxima:
        """Return each mount's greatest deflection, were any speed held."""
        return self._maxima(_DEFLECTION, self._deflection_limits, at_any_speed=True)

    def in_words(self, maxima: QuantityMaxima) -> str:
        """Return a clause on a rated quantity's governing entry, to follow the word "the".

        An example is "velocity at head is 89 % of its limit, at 850 rpm under load".
        """
        size = share_in_words(maxima.utilisation)
        speed = maxima.speeds[maxima.governing]
        place = self.solution.mounting.names[maxima.governing]
        words = f"{maxima.quantity.name} at {place} is {size}, at {format_speeds(speed, speed)}"
        has_gas = self.solution.run.engine.has_pressure
        return f"{words} {maxima.loadings[maxima.governing].name}" if has_gas else words
