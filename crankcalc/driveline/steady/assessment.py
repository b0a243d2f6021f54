"""An assessment holds a line's torques, with all orders summed, against their limits."""

import math
from collections.abc import Callable
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.roots import find_roots
from crankcalc.verdicts.judgement import Outcome

_SAME_PEAK = 0.03  # of the speed
_END_TOLERANCE = 1e-4  # of the excess at the grid's speed just outside a range


class BarredRangeKind(Enum):
    """A barred range's kind says what it means for the engine, in the words of the table."""

    PASSABLE = "pass through quickly"
    STAY_BELOW = "stay below it with this cylinder lost"
    OVER_THE_MAKERS_LIMIT = "over the maker's limit"
    AT_THIS_SPEED = "over the continuous limit"
    NEAR_RATED_SPEED = "too near rated speed"
    TOO_HIGH = "too high to pass through"
    NEVER_ENDS = "still over the limit at the highest speed"

    @property
    def outcome(self) -> Outcome:
        """Return BARRED if the engine can be run around such a range, and else FAIL."""
        return (
            Outcome.BARRED
            if self in (BarredRangeKind.PASSABLE, BarredRangeKind.STAY_BELOW)
            else Outcome.FAIL
        )


class _ExcessRange(NamedTuple):
    """This is a range of speeds in which one part is over some threshold."""

    slot: int  # in the list of parts that was searched
    low: float
    high: float
    inside: slice  # of the grid


class BarredRange(NamedTuple):
    """In a barred range, a part's vibratory torque is over its continuous limit."""

    part: LinePart
    low: float  # rad/s
    high: float
    peak_speed: float
    torque: float  # the vibratory torque at the peak, in N·m
    kind: BarredRangeKind

    @property
    def passable(self) -> bool:
        """Return whether the engine may pass through it quickly."""
        return self.kind is BarredRangeKind.PASSABLE


class TorqueReversal(NamedTuple):
    """A torque reversal is a range in which a gear's or a coupling's torque changes sign."""

    part: LinePart
    low: float  # rad/s
    high: float
    torque: float  # the most by which it reverses, in N·m
    loaded: bool  # whether it carries a mean torque


def _excess_ranges(
    excess: Callable[[Reals], Reals], speeds: Reals, on_grid: Reals
) -> list[_ExcessRange]:
    """Return the ranges in which each part's excess over a threshold is positive.

    `excess` returns part × speed, and `on_grid` is `excess(speeds)`. An end between two of those
    speeds is solved for; a range that reaches an end of the grid stops there.
    """
    if not (on_grid > 0).any():
        return []
    slots, edges = np.nonzero(np.diff(on_grid > 0, prepend=False, append=False))
    crossings = np.arange(len(edges))
    beside = np.clip([edges - 1, edges], 0, len(speeds) - 1)
    # A range is entered and left in turn.
    outside, inside = np.where(crossings % 2 == 0, beside, beside[::-1])
    brackets = np.array([inside, outside])
    ends = find_roots(
        lambda trials: excess(trials)[slots, crossings],
        speeds[brackets],
        on_grid[slots, brackets],
        _END_TOLERANCE * np.abs(on_grid[slots, outside]),
    )
    return [
        _ExcessRange(slots[i], ends[i], ends[i + 1], slice(edges[i], edges[i + 1]))
        for i in crossings[::2]
    ]


class SteadyAssessment:
    """A steady assessment holds one load case's torques and limits over a grid of speeds.

    The speeds rise, in rad/s. Torques are real, in N·m, with all orders summed with their phases.
    Most arrays go by shaft, which here means each entry of `shafts`: the shafts, the couplings and
    the elastic gears. A slot is an index into that list.
    """

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        speeds: Reals,
        misfiring: bool = False,
    ) -> None:
        self.misfiring = misfiring
        self.system = system
        self.excitation = excitation
        self.speeds = speeds
        self.shafts = system.springs

    def vibratory(self, speeds: Reals, parts: list[int]) -> Reals:
        """Return half the range of these parts' torques at any speeds, as part × speed."""
        highest, lowest = part_loads.envelope(self.system, self.excitation, speeds, parts)
        half_range: Reals = (highest - lowest) / 2
        return half_range

    @property
    def service_speed(self) -> float:
        """Return the speed from which no range may be barred; infinite with no rated speed."""
        return NO_BARRED_RANGE_FROM * (self.system.load.rated_speed or math.inf)

    @cached_property
    def _envelope(self) -> Reals:
        return part_loads.envelope(self.system, self.excitation, self.speeds, self.shafts)

    @cached_property
    def torques(self) -> Reals:
        """Return the vibratory torque, which is half the range, as shaft × speed."""
        highest, lowest = self._envelope
        return (highest - lowest) / 2

    @property
    def extremes(self) -> Reals:
        """Return the highest and the lowest torque with the mean, as 2 × shaft × speed."""
        return self._envelope + self.means[self.shafts]

    @cached_property
    def peaks(self) -> Reals:
        """Return the greatest torque in either direction, with the mean, as shaft × speed."""
        return np.abs(self.extremes).max(axis=0)

    @cached_property
    def means(self) -> Reals:
        """Return the mean torque of every part, not only of the shafts, as part × speed."""
        return self.system.mean_torques(self.excitation, self.speeds)

    @cached_property
    def allowed(self) -> Reals:
        """Return the continuous limit and that for passing, as 2 × shaft × speed; NaN if none."""
        return np.array(
            [self.system.permissible(part, self.speeds) for part in self.shafts]
        ).swapaxes(0, 1)

    @cached_property
    def moduli(self) -> Reals:
        """Return the section moduli in m³, as shaft × 1; NaN where there is no diameter."""
        return np.array([[self.system.parts[part].section_modulus] for part in self.shafts])

    @cached_property
    def utilisation(self) -> Reals:
        """Return the share of the continuous limit, as shaft × speed; NaN without a limit."""
        return self.torques / self.allowed[0]

    def worst(self) -> tuple[int, int, float]:
        """Return the worst shaft's slot, the index of its worst speed, and the severity.

        The severity is the greatest of `ratings.severity`. The speed is moved to the peak of the
        torque itself if that lies within 3 %.
        """
        severity = self.system.severity(self.shafts, self.speeds, self.torques)
        slot, at = map(int, np.unravel_index(severity.argmax(), severity.shape))
        # A limit that falls with speed puts the greatest share just past the torque's own peak.
        near = np.flatnonzero(np.abs(self.speeds / self.speeds[at] - 1) < _SAME_PEAK)
        peak = int(near[self.torques[slot, near].argmax()])
        return slot, peak if near[0] < peak < near[-1] else at, float(severity.max())

    def _kind_of_range(self, exceeded: _ExcessRange, slot: int) -> BarredRangeKind:
        """Return what it means that the shaft in this slot is over its limit in this range."""
        is_high = exceeded.high >= self.service_speed
        if self.system.parts[self.shafts[slot]].steel is None:
            return BarredRangeKind.OVER_THE_MAKERS_LIMIT
        if len(self.speeds) == 1:
            return BarredRangeKind.AT_THIS_SPEED
        if is_high and not self.misfiring:
            return BarredRangeKind.NEAR_RATED_SPEED
        if (self.torques[slot, exceeded.inside] > self.allowed[1, slot, exceeded.inside]).any():
            return BarredRangeKind.TOO_HIGH
        if is_high:
            return BarredRangeKind.STAY_BELOW
        return (
            BarredRangeKind.NEVER_ENDS
            if exceeded.inside.stop == len(self.speeds)
            else BarredRangeKind.PASSABLE
        )

    @cached_property
    def may_stay(self) -> Flags:
        """Return, by speed, whether the engine may run there continuously.

        It may not in a range that is only passed through, nor from the start of one that it must
        stay below. A range that fails still counts as running.
        """
        stays = np.ones(len(self.speeds), bool)
        for barred in self.barred:
            if barred.passable:
                stays &= (self.speeds < barred.low) | (self.speeds > barred.high)
            elif barred.kind is BarredRangeKind.STAY_BELOW:
                stays &= self.speeds < barred.low
        return stays

    def nearest_limit(self) -> tuple[float, str, float]:
        """Return the greatest share of a limit on torque or heat, its part's name and its speed.

        For a shaft with a barred range, the limit is that for passing wherever there is one. The
        share is NaN if nothing has a limit.
        """
        is_barred = [any(b.part is self.system.parts[p] for b in self.barred) for p in self.shafts]
        in_passing = self.torques / self.allowed[1]
        is_passed = np.array(is_barred)[:, None] & ~np.isnan(in_passing)
        shares = np.where(is_passed, in_passing, self.utilisation)
        most_heat = np.array([self.system.parts[part].max_heat for part in self.lossy_parts])
        shares = np.vstack(
            [np.where(np.isinf(self.torques), np.inf, shares), self.heat / most_heat[:, None]]
        )
        names = self.system.names_of(self.shafts)
        names += [f"heat in {name}" for name in self.system.names_of(self.lossy_parts)]
        known = np.where(np.isnan(shares), -np.inf, shares)
        slot, at = np.unravel_index(known.argmax(), shares.shape)
        return float(shares[slot, at]), names[slot], float(self.speeds[at])

    @cached_property
    def barred(self) -> list[BarredRange]:
        """Return every range in which a shaft is over its continuous limit, shaft by shaft."""
        slots = np.flatnonzero(np.isfinite(self.allowed[0, :, 0]))
        parts = [self.shafts[slot] for slot in slots]

        def excess(speeds: Reals) -> Reals:
            limits = np.array([self.system.permissible(part, speeds)[0] for part in parts])
            return self.vibratory(speeds, parts) - limits

        rows = []
        for exceeded in _excess_ranges(
            excess, self.speeds, self.torques[slots] - self.allowed[0, slots]
        ):
            slot, part = slots[exceeded.slot], self.system.parts[parts[exceeded.slot]]
            torques = self.torques[slot, exceeded.inside]
            at = self.speeds[exceeded.inside][torques.argmax()]
            kind = self._kind_of_range(exceeded, slot)
            rows.append(BarredRange(part, exceeded.low, exceeded.high, at, torques.max(), kind))
        return rows

    @cached_property
    def reversals(self) -> list[TorqueReversal]:
        """Return every range in which a gear's or a coupling's torque changes sign."""
        parts = self.system.of_kind("gear", "coupling")
        rows = []

        def excess(speeds: Reals) -> Reals:
            highest, lowest = part_loads.envelope(self.system, self.excitation, speeds, parts)
            mean = self.system.mean_torques(self.excitation, speeds)[parts]
            return np.asarray(np.minimum(mean + highest, -(mean + lowest)) - 1e-9)

        if parts:
            on_grid = excess(self.speeds)
            for exceeded in _excess_ranges(excess, self.speeds, on_grid):
                part = self.system.parts[parts[exceeded.slot]]
                deepest = on_grid[exceeded.slot, exceeded.inside].max()
                loaded = bool(self.means[parts[exceeded.slot], exceeded.inside].any())
                rows.append(TorqueReversal(part, exceeded.low, exceeded.high, deepest, loaded))
        return rows

    @cached_property
    def lossy_parts(self) -> list[int]:
        """Return the indexes of the parts whose heat is worked out: dampers and couplings."""
        return self.system.of_kind("damper", "coupling")

    @cached_property
    def heat(self) -> Reals:
        """Return the heat of all orders in W, for each of those parts, as part × speed."""
        if not self.lossy_parts:
            return np.empty((0, len(self.speeds)))
        return part_loads.total_heat(self.system, self.excitation, self.speeds, self.lossy_parts)
