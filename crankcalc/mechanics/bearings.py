"""Bearing loads: what each pin or journal puts on its shell."""

import cmath
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.model import CrankTrain, Throw
from crankcalc.mechanics.running import Running
from crankcalc.numerics.arrays import TURN, Complexes, Reals, widest_gap

# A load that passes close to zero sweeps every direction without loading any of them.
LOADED_SHARE_OF_PEAK = 0.1
_AROUND = np.radians(np.arange(360))


class BearingLoad(NamedTuple):
    """The load in the engine frame, and the directions of the pin's and the shell's x axes."""

    force: Complexes
    pin: Complexes | complex
    shell: Complexes | complex

    @property
    def on_pin_axes(self) -> Complexes:
        return self.force * np.conj(self.pin)

    @property
    def on_shell_axes(self) -> Complexes:
        return self.force * np.conj(self.shell)


def bearings_between_throws(train: CrankTrain, single_span: float) -> list[float]:
    """A main bearing midway between each two throws, and one as far beyond each end."""
    stations = sorted({round(throw.position, 9) for throw in train.throws})
    if len(stations) == 1:
        return [stations[0] - single_span / 2, stations[0] + single_span / 2]
    middles: list[float] = ((np.array(stations[1:]) + stations[:-1]) / 2).tolist()
    return [2 * stations[0] - middles[0], *middles, 2 * stations[-1] - middles[-1]]


def lever_shares(bearings: Sequence[float], position: float) -> Reals:
    """Each bearing's share of a load, with the shaft taken as hinged at every inner bearing."""
    right = min(max(int(np.searchsorted(bearings, position)), 1), len(bearings) - 1)
    shares = np.zeros(len(bearings))
    shares[right] = (position - bearings[right - 1]) / (bearings[right] - bearings[right - 1])
    shares[right - 1] = 1 - shares[right]
    return shares


def throws_on(train: CrankTrain, bearings: Sequence[float], index: int) -> list[Throw]:
    """The throws that load one main bearing."""
    return [
        throw
        for throw in train.throws
        if any(
            lever_shares(bearings, position)[index]
            for position in (throw.position, *(c.position for c in throw.cylinders))
        )
    ]


def main_bearing_load(
    running: Running, bearings: Sequence[float], index: int, angles: Reals
) -> BearingLoad:
    """The journal's x axis is the first cylinder's pin; the shell's is the engine's x."""
    train = running.train
    turning = np.exp(1j * angles)
    weights = sum(
        lever_shares(bearings, weight.position)[index] * weight.unbalance
        for weight in train.webs + train.counterweights
    )
    force = weights * (running.speed**2 - 1j * running.angular_acceleration) * turning
    for throw in throws_on(train, bearings, index):
        for position, load in running.loads(throw, angles).crank_loads():
            force = force + lever_shares(bearings, position)[index] * load
    return BearingLoad(force, turning * cmath.rect(1, train.throws[0].angle), 1 + 0j)


def rod_bearing_loads(loads: ThrowLoads) -> Iterator[BearingLoad]:
    """Each cylinder's inner end, then its small end. Every shell is in the rod; the pins are
    fixed in the crank, the master rod and the piston.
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
    """The direction with the least mean pressure, to a degree: the place for an oil hole.

    At each instant the pressure falls off as the cosine from the load's direction. Where a whole
    arc is never pressed, its middle is taken. NaN if all directions are alike.
    """
    sectors = np.round(np.degrees(np.angle(load))).astype(int) % 360
    carried = np.bincount(sectors, np.abs(load) * weights, 360)
    wear = np.maximum(np.cos(_AROUND[:, None] - _AROUND), 0) @ carried
    worn = wear > wear.min() + 1e-9 * wear.max()
    if np.ptp(wear) <= 0.01 * wear.max():
        return np.nan
    start, width = widest_gap(_AROUND[worn])
    return start + width / 2


def loaded_arc(load: Complexes) -> tuple[float, float]:
    """The start and width of the shortest arc that holds the direction of every sizeable load."""
    size = np.abs(load)
    if not size.any():
        return np.nan, 0.0
    sizeable = size >= LOADED_SHARE_OF_PEAK * size.max()
    start, width = widest_gap(np.angle(load[sizeable]))
    steps = np.abs(np.angle(load[1:] * load[:-1].conj()))[sizeable[1:] & sizeable[:-1]]
    # A gap no wider than the load's usual steps is only the space between two samples.
    if len(steps) and width <= min(1.01 * steps.max(), np.radians(20)):
        return 0.0, TURN
    return start + width, TURN - width
