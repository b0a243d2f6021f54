"""The synthesised torques over the speed range, held against their limits."""

import math
from collections.abc import Callable
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.model import Part
from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.driveline.response import Response
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import System
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.verdicts.judgement import Outcome

_SAME_PEAK = 0.03
_CLOSE = 1e-4  # of the excess at the grid's speed outside a stretch
_MOST_SECANTS = 14
_STEEPEST = 1e5


class Barring(Enum):
    """What a range over the continuous limit means, in the words of the table."""

    PASSABLE = "pass through quickly"
    STAY_BELOW = "stay below it with this cylinder lost"
    OVER_THE_MAKERS_LIMIT = "over the maker's limit"
    AT_THIS_SPEED = "over the continuous limit"
    NEAR_RATED_SPEED = "too near rated speed"
    TOO_HIGH = "too high to pass through"
    NEVER_ENDS = "still over the limit at the highest speed"

    @property
    def outcome(self) -> Outcome:
        return Outcome.BARRED if self in (Barring.PASSABLE, Barring.STAY_BELOW) else Outcome.FAIL


class Stretch(NamedTuple):
    slot: int  # in the list of parts that was searched
    low: float
    high: float
    inside: slice  # of the grid


class Barred(NamedTuple):
    part: Part
    low: float
    high: float
    peak_speed: float
    torque: float
    kind: Barring

    @property
    def passable(self) -> bool:
        return self.kind is Barring.PASSABLE


class Reversal(NamedTuple):
    part: Part
    low: float
    high: float
    torque: float
    loaded: bool  # by a mean torque


def _zeros(excess: Callable[[Reals], Reals], outside: Reals, inside: Reals) -> Reals:
    """The speeds at which each excess passes 0, by secants after Anderson and Björck. Each side
    is [speeds, excesses], where it is not positive and where it is.
    """
    (far, at_far), (near, at_near) = inside, outside
    close_enough = _CLOSE * np.abs(at_near)
    for _ in range(_MOST_SECANTS):
        is_open = (np.abs(at_near) > close_enough) & (far != near)
        if not is_open.any():
            break
        # Beside an undamped resonance a secant would hardly move.
        is_tame = np.abs(at_far) < _STEEPEST * np.abs(at_near)
        with np.errstate(invalid="ignore", divide="ignore"):
            share = np.where(is_tame & np.isfinite(at_near), at_near / (at_near - at_far), 0.5)
        trial = near + np.where(is_open, share, 0.0) * (far - near)
        found = excess(trial)
        has_crossed = (found > 0) != (at_near > 0)
        with np.errstate(invalid="ignore", divide="ignore"):
            lessened = at_far * np.clip(np.nan_to_num(1 - found / at_near), 0.25, 1)
        far, at_far = np.where(has_crossed, [near, at_near], [far, lessened])
        near, at_near = trial, found
    return near


def _stretches(excess: Callable[[Reals], Reals], speeds: Reals, on_grid: Reals) -> list[Stretch]:
    """Where each part's excess is positive."""
    if not (on_grid > 0).any():
        return []
    slots, edges = np.nonzero(np.diff(on_grid > 0, prepend=False, append=False))
    crossings = np.arange(len(edges))
    beside = np.clip([edges - 1, edges], 0, len(speeds) - 1)
    # A stretch is entered and left in turn.
    outside, inside = np.where(crossings % 2 == 0, beside, beside[::-1])
    ends = _zeros(
        lambda trials: excess(trials)[slots, crossings],
        np.array([speeds[outside], on_grid[slots, outside]]),
        np.array([speeds[inside], on_grid[slots, inside]]),
    )
    return [
        Stretch(slots[i], ends[i], ends[i + 1], slice(edges[i], edges[i + 1]))
        for i in crossings[::2]
    ]


class Assessment:
    def __init__(
        self, system: System, excitation: Excitation, speeds: Reals, misfiring: bool = False
    ) -> None:
        self.misfiring = misfiring
        self.system = system
        self.excitation = excitation
        self.speeds = speeds
        self.shafts = system.springs

    def vibratory(self, speeds: Reals, parts: list[int]) -> Reals:
        highest, lowest = part_loads.envelope(self.system, self.excitation, speeds, parts)
        half_range: Reals = (highest - lowest) / 2
        return half_range

    @property
    def service_speed(self) -> float:
        """From here up, no range may be barred."""
        return NO_BARRED_RANGE_FROM * (self.system.load.rated_speed or math.inf)

    @cached_property
    def _envelope(self) -> Reals:
        return part_loads.envelope(self.system, self.excitation, self.speeds, self.shafts)

    @cached_property
    def torques(self) -> Reals:
        """Shaft × speed."""
        highest, lowest = self._envelope
        return (highest - lowest) / 2

    @property
    def extremes(self) -> Reals:
        """With the mean: highest and lowest × shaft × speed."""
        return self._envelope + self.means[self.shafts]

    @cached_property
    def peaks(self) -> Reals:
        """With the mean, in either direction: shaft × speed."""
        return np.abs(self.extremes).max(axis=0)

    @cached_property
    def means(self) -> Reals:
        """Part × speed."""
        return self.system.mean_torques(self.excitation, self.speeds)

    @cached_property
    def allowed(self) -> Reals:
        """Continuous and transient × shaft × speed."""
        return np.array(
            [self.system.permissible(part, self.speeds) for part in self.shafts]
        ).swapaxes(0, 1)

    @cached_property
    def moduli(self) -> Reals:
        return np.array([[self.system.parts[part].section_modulus] for part in self.shafts])

    @cached_property
    def utilisation(self) -> Reals:
        """Shaft × speed; NaN without a limit."""
        return self.torques / self.allowed[0]

    def worst(self) -> tuple[int, int, float]:
        """The worst shaft's slot, the index of its speed, and how severe it is."""
        severity = self.system.severity(self.shafts, self.speeds, self.torques)
        slot, at = map(int, np.unravel_index(severity.argmax(), severity.shape))
        # A limit that falls with speed puts the greatest share just past the torque's own crest.
        near = np.flatnonzero(np.abs(self.speeds / self.speeds[at] - 1) < _SAME_PEAK)
        crest = int(near[self.torques[slot, near].argmax()])
        return slot, crest if near[0] < crest < near[-1] else at, float(severity.max())

    def _barring(self, stretch: Stretch, slot: int) -> Barring:
        is_high = stretch.high >= self.service_speed
        if self.system.parts[self.shafts[slot]].steel is None:
            return Barring.OVER_THE_MAKERS_LIMIT
        if len(self.speeds) == 1:
            return Barring.AT_THIS_SPEED
        if is_high and not self.misfiring:
            return Barring.NEAR_RATED_SPEED
        if (self.torques[slot, stretch.inside] > self.allowed[1, slot, stretch.inside]).any():
            return Barring.TOO_HIGH
        if is_high:
            return Barring.STAY_BELOW
        return Barring.NEVER_ENDS if stretch.inside.stop == len(self.speeds) else Barring.PASSABLE

    @cached_property
    def may_stay(self) -> Flags:
        """By speed: outside the ranges that are only passed, or never reached."""
        stays = np.ones(len(self.speeds), bool)
        for barred in self.barred:
            if barred.passable:
                stays &= (self.speeds < barred.low) | (self.speeds > barred.high)
            elif barred.kind is Barring.STAY_BELOW:
                stays &= self.speeds < barred.low
        return stays

    def nearest_limit(self) -> tuple[float, str, float]:
        """The greatest share of a limit, with its part and its speed. For a shaft with a barred
        range it is the limit for passing.
        """
        is_barred = [any(b.part is self.system.parts[p] for b in self.barred) for p in self.shafts]
        in_passing = self.torques / self.allowed[1]
        is_passed = np.array(is_barred)[:, None] & ~np.isnan(in_passing)
        shares = np.where(is_passed, in_passing, self.utilisation)
        most_heat = np.array([self.system.parts[part].max_heat for part in self.lossy])
        shares = np.vstack(
            [np.where(np.isinf(self.torques), np.inf, shares), self.heat / most_heat[:, None]]
        )
        names = self.system.names_of(self.shafts)
        names += [f"heat in {name}" for name in self.system.names_of(self.lossy)]
        known = np.where(np.isnan(shares), -np.inf, shares)
        slot, at = np.unravel_index(known.argmax(), shares.shape)
        return float(shares[slot, at]), names[slot], float(self.speeds[at])

    @cached_property
    def barred(self) -> list[Barred]:
        slots = np.flatnonzero(np.isfinite(self.allowed[0, :, 0]))
        parts = [self.shafts[slot] for slot in slots]

        def excess(speeds: Reals) -> Reals:
            limits = np.array([self.system.permissible(part, speeds)[0] for part in parts])
            over: Reals = self.vibratory(speeds, parts) - limits
            return over

        rows = []
        for stretch in _stretches(
            excess, self.speeds, self.torques[slots] - self.allowed[0, slots]
        ):
            slot, part = slots[stretch.slot], self.system.parts[parts[stretch.slot]]
            torques = self.torques[slot, stretch.inside]
            at = self.speeds[stretch.inside][torques.argmax()]
            kind = self._barring(stretch, slot)
            rows.append(Barred(part, stretch.low, stretch.high, at, torques.max(), kind))
        return rows

    @cached_property
    def reversals(self) -> list[Reversal]:
        parts = self.system.of_kind("gear", "coupling")
        rows = []

        def excess(speeds: Reals) -> Reals:
            highest, lowest = part_loads.envelope(self.system, self.excitation, speeds, parts)
            mean = self.system.mean_torques(self.excitation, speeds)[parts]
            return np.asarray(np.minimum(mean + highest, -(mean + lowest)) - 1e-9)

        if parts:
            on_grid = excess(self.speeds)
            for stretch in _stretches(excess, self.speeds, on_grid):
                part = self.system.parts[parts[stretch.slot]]
                deepest = on_grid[stretch.slot, stretch.inside].max()
                loaded = bool(self.means[parts[stretch.slot], stretch.inside].any())
                rows.append(Reversal(part, stretch.low, stretch.high, deepest, loaded))
        return rows

    @cached_property
    def lossy(self) -> list[int]:
        return self.system.of_kind("damper", "coupling")

    @cached_property
    def heat(self) -> Reals:
        """Damper or coupling × speed."""
        if not self.lossy:
            return np.empty((0, len(self.speeds)))

        def read(response: Response, frequency: Reals) -> Reals:
            return np.array(
                [part_loads.heat(self.system, response, frequency, part) for part in self.lossy]
            )

        by_order = self.system.over_speeds(self.excitation, self.speeds, read)
        return np.asarray(by_order.reshape(len(self.lossy), len(self.speeds), -1).sum(axis=2))
