"""A bearing's load is the force that its pin or journal puts on its shell.

The load therefore points at the side where the two touch. The crankshaft is taken as hinged at each
main bearing, so that each span shares its loads by the lever rule; its stiffness in bending is left
out. docs/conventions.md says where 0° lies on each pin and shell.
"""

import cmath
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.model import CrankTrain, Throw
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals, widest_gap

# A load that passes close to zero sweeps every direction without loading any of them.
LOADED_SHARE_OF_PEAK = 0.1
_AROUND = np.radians(np.arange(360))  # the directions tried for an oil hole


class BearingLoad(NamedTuple):
    """A bearing load holds a force and the axes of the pin and the shell, by crank angle."""

    force: Complexes  # N, in the engine frame
    # the direction of the pin's x axis in the engine frame, as a unit vector
    pin: Complexes | complex
    shell: Complexes | complex  # the same for the shell

    @property
    def on_pin_axes(self) -> Complexes:
        """Return the load as the pin or journal sees it, in N."""
        return self.force * np.conj(self.pin)

    @property
    def on_shell_axes(self) -> Complexes:
        """Return the load as the shell sees it, in N."""
        return self.force * np.conj(self.shell)


def bearings_between_throws(train: CrankTrain, single_span: float) -> list[float]:
    """Return the usual positions of the main bearings along the crankshaft, in m.

    One stands midway between each two throws, and one as far beyond each end throw. A single throw
    stands in the middle of `single_span`.
    """
    stations = sorted({round(throw.position, 9) for throw in train.throws})
    if len(stations) == 1:
        return [stations[0] - single_span / 2, stations[0] + single_span / 2]
    middles: list[float] = ((np.array(stations[1:]) + stations[:-1]) / 2).tolist()
    return [2 * stations[0] - middles[0], *middles, 2 * stations[-1] - middles[-1]]


def lever_shares(bearings: Sequence[float], position: float) -> Reals:
    """Return each main bearing's share of a load at this position, by the lever rule.

    `bearings` are rising positions along the crankshaft. Only the two of one span carry the load.
    An overhung load falls on the end span, whose far bearing then has a negative share.
    """
    right = min(max(int(np.searchsorted(bearings, position)), 1), len(bearings) - 1)
    shares = np.zeros(len(bearings))
    shares[right] = (position - bearings[right - 1]) / (bearings[right] - bearings[right - 1])
    shares[right - 1] = 1 - shares[right]
    return shares


def throws_loading(train: CrankTrain, bearings: Sequence[float], index: int) -> list[Throw]:
    """Return the throws that load the main bearing with this index."""
    return [
        throw
        for throw in train.throws
        if any(
            lever_shares(bearings, position)[index]
            for position in (throw.position, *(c.position for c in throw.cylinders))
        )
    ]


def main_bearing_load(
    running: RunningEngine, bearings: Sequence[float], index: int, angles: Reals
) -> BearingLoad:
    """Return the load on the main bearing with this index, at these crank angles.

    It includes the webs and the counterweights. The journal's x axis points along the first throw,
    and the shell's is the engine's x.
    """
    train = running.train
    turning = np.exp(1j * angles)
    weights = sum(
        lever_shares(bearings, weight.position)[index] * weight.unbalance
        for weight in train.webs + train.counterweights
    )
    force = weights * (running.speed**2 - 1j * running.angular_acceleration) * turning
    for throw in throws_loading(train, bearings, index):
        for position, load in running.loads(throw, angles).crank_loads():
            force = force + lever_shares(bearings, position)[index] * load
    return BearingLoad(force, turning * cmath.rect(1, train.throws[0].angle), 1 + 0j)


def rod_bearing_loads(loads: ThrowLoads) -> Iterator[BearingLoad]:
    """Yield the load at each cylinder's inner end and then at its small end, for one throw.

    Every shell is in the rod, with its x toward the small end. The pins are fixed in the crank, the
    master rod and the piston.
    """
    master = loads.motions[0]
    for cylinder, motion, forces in loads.bodies():
        shank = motion.direction * motion.to_engine
        if cylinder.is_link:
            pin = master.direction * master.to_engine
        else:
            pin = loads.direction * cmath.rect(1, cylinder.linkage.pin_angle)
        yield BearingLoad(forces.inner_end * motion.to_engine, pin, shank)
        yield BearingLoad(-forces.piston_pin * motion.to_engine, motion.to_engine, shank)


def least_loaded_angle(load: Complexes, weights: Reals) -> float:
    """Return the direction with the least mean pressure, which is the place for an oil hole.

    `load` is on the pin's or the shell's axes, and `weights` gives each sample's share of the
    cycle. At each instant the pressure falls off as the cosine from the load's direction. The
    result is in radians, to the nearest degree. Where a whole arc is never pressed, it is that
    arc's middle. It is NaN if all directions are alike to 1 %.
    """
    sectors = np.round(np.degrees(np.angle(load))).astype(int) % 360
    carried = np.bincount(sectors, np.abs(load) * weights, 360)
    pressure = np.convolve(np.r_[carried[1:], carried], np.maximum(np.cos(_AROUND), 0), "valid")
    is_above_least = pressure > pressure.min() + 1e-9 * pressure.max()
    if np.ptp(pressure) <= 0.01 * pressure.max():
        return np.nan
    start, width = widest_gap(_AROUND[is_above_least])
    return start + width / 2


def loaded_arc(load: Complexes) -> tuple[float, float]:
    """Return the start and width of the shortest arc that holds the load's directions, in radians.

    Loads under `LOADED_SHARE_OF_PEAK` of the peak do not count. A load that goes all round gives
    (0, 2π), and no load gives (NaN, 0).
    """
    size = np.abs(load)
    if not size.any():
        return np.nan, 0.0
    sizeable = size >= LOADED_SHARE_OF_PEAK * size.max()
    start, width = widest_gap(np.angle(load[sizeable]))
    steps = np.abs(np.angle(load[1:] * load[:-1].conj()))[sizeable[1:] & sizeable[:-1]]
    # A gap no wider than the load's usual steps is only the space between two samples.
    if len(steps) and width <= min(1.01 * steps.max(), np.radians(20)):
        return 0.0, REVOLUTION
    return start + width, REVOLUTION - width
