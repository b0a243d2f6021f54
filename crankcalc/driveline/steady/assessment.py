"""An assessment holds a line's torques, with all orders summed, against their limits."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import LinePart
from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.steady.barred import BarredRange, BarredRangeKind
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.duty.restrictions import SpeedRules
from crankcalc.duty.speeds import SAME_SPEED
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.roots import find_roots

_SAME_PEAK = 0.03  # of the speed
_NO_RULES = SpeedRules()
_END_TOLERANCE = 1e-4  # of the excess at the grid's speed just outside a range


class _ExcessRange(NamedTuple):
    """This is a range of speeds in which one part is over some threshold."""

    slot: int  # in the list of parts that was searched
    low: float
    high: float
    inside: slice  # of the grid


class TorqueReversal(NamedTuple):
    """A torque reversal is a range in which a gear's or a coupling's torque changes sign."""

    part: LinePart
    low: float  # rad/s
    high: float
    torque: float  # the most by which it reverses, in N·m
    loaded: bool  # whether it carries a mean torque
    has_backlash: bool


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
    the elastic gears. A slot is an index into that list. The `rules` give the posted ranges, whose
    ends must be among the speeds. If `propeller_idles`, as at zero pitch, its torque is no load.
    """

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        speeds: Reals,
        misfiring: bool = False,
        rules: SpeedRules = _NO_RULES,
        propeller_idles: bool = False,
    ) -> None:
        self.propeller_idles = propeller_idles
        self.rules = rules
        self.misfiring = misfiring
        self.system = system
        self.excitation = excitation
        self.speeds = speeds
        self.shafts = system.springs

    def vibratory(self, speeds: Reals, parts: list[int]) -> Reals:
        """Return half the range of these parts' torques at any speeds, as part × speed."""
        return part_loads.vibratory(self.system, self.excitation, speeds, parts)

    @property
    def service_speed(self) -> float:
        """Return the speed from which no range may be barred; infinite with no rated speed."""
        rated = self.system.load.rated_speed
        return self.rules.service_share * rated if rated else math.inf

    @cached_property
    def is_posted(self) -> Flags:
        """Return, by speed, whether it lies inside a posted range."""
        return self.rules.is_posted(self.speeds)

    @cached_property
    def _envelope(self) -> Reals:
        return part_loads.envelope(self.system, self.excitation, self.speeds, self.shafts)

    @cached_property
    def torques(self) -> Reals:
        """Return the vibratory torque, which is half the range, as shaft × speed."""
        return part_loads.vibratory(
            self.system, self.excitation, self.speeds, self.shafts, self._envelope
        )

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

    def _kind_by_makers_limits(self, exceeded: _ExcessRange, slot: int) -> BarredRangeKind:
        """Return the kind of a range of a part that no class rule covers, such as a coupling."""
        peak_limit = self.system.parts[self.shafts[slot]].max_peak
        if not self.is_posted[exceeded.inside].all():
            return BarredRangeKind.OVER_THE_MAKERS_LIMIT
        if not self.rules.is_passed(self.speeds[exceeded.inside]).any():
            return BarredRangeKind.STAY_BELOW
        if math.isnan(peak_limit):
            return BarredRangeKind.NO_LIMIT_FOR_PASSING
        is_too_high = self.peaks[slot, exceeded.inside].max() > peak_limit
        return BarredRangeKind.TOO_HIGH if is_too_high else BarredRangeKind.POSTED

    def _kind_by_class_rule(self, exceeded: _ExcessRange, slot: int) -> BarredRangeKind:
        """Return the kind of a range of a shaft with a tensile strength, which may be barred."""
        end_of_rule = NO_BARRED_RANGE_FROM * (self.system.load.rated_speed or math.inf)
        is_high = exceeded.high >= min(self.service_speed, end_of_rule)
        is_posted = self.is_posted[exceeded.inside]
        if len(self.speeds) == 1:
            return BarredRangeKind.AT_THIS_SPEED
        if is_high and not self.misfiring:
            return BarredRangeKind.NEAR_RATED_SPEED
        if (self.torques[slot, exceeded.inside] > self.allowed[1, slot, exceeded.inside]).any():
            return BarredRangeKind.TOO_HIGH
        if is_posted.any() and not is_posted.all():
            return BarredRangeKind.BEYOND_POSTED
        if is_high:
            return BarredRangeKind.STAY_BELOW
        if is_posted.all():
            is_passed = self.rules.is_passed(self.speeds[exceeded.inside]).any()
            return BarredRangeKind.POSTED if is_passed else BarredRangeKind.STAY_BELOW
        if exceeded.inside.stop == len(self.speeds):
            return BarredRangeKind.NEVER_ENDS
        if not self.holds_lowest_speed(exceeded.low, exceeded.high):
            return BarredRangeKind.PASSABLE
        if self.rules.is_lowest_stated:
            return BarredRangeKind.AT_LOWEST_SPEED
        return BarredRangeKind.AT_DEFAULT_LOWEST_SPEED

    def holds_lowest_speed(self, low: float, high: float) -> bool:
        """Return whether the range between two speeds holds the lowest running speed."""
        return low <= self.rules.lowest * (1 + SAME_SPEED) and self.rules.lowest <= high

    @cached_property
    def may_stay(self) -> Flags:
        """Return, by speed, whether the engine may run there continuously.

        It may not in a range that is posted or only passed through, nor from the start of one that
        it must stay below. A barred range that fails still counts as running.
        """
        stays = ~self.is_posted
        for barred in self.barred:
            if barred.passable:
                stays &= (self.speeds < barred.low) | (self.speeds > barred.high)
            elif barred.kind is BarredRangeKind.STAY_BELOW:
                stays &= self.speeds < barred.low
        return stays

    def nearest_limit(self) -> tuple[float, str, float]:
        """Return the greatest share of a limit on torque or heat, its part's name and its speed.

        For a shaft with a barred range, the limit is that for passing wherever there is one.
        Inside a posted range only the limits for passing count, which for a part with no other is
        its peak limit. The share is NaN if nothing has a limit.
        """
        is_barred = [any(b.part is self.system.parts[p] for b in self.barred) for p in self.shafts]
        in_passing = self.torques / self.allowed[1]
        is_passed = np.array(is_barred)[:, None] & ~np.isnan(in_passing)
        shares = np.where(is_passed, in_passing, self.utilisation)
        if self.is_posted.any():
            peak_limits = np.array([[self.system.parts[part].max_peak] for part in self.shafts])
            passing = np.where(np.isnan(in_passing), self.peaks / peak_limits, in_passing)
            passing[:, ~self.rules.is_passed(self.speeds)] = np.nan
            shares = np.where(self.is_posted, passing, shares)
        most_heat = np.array([self.system.parts[part].max_heat for part in self.lossy_parts])
        of_heat = self.lasting_heat / most_heat[:, None]
        shares = np.vstack([np.where(np.isinf(self.torques), np.inf, shares), of_heat])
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
            kind_of = self._kind_by_class_rule if part.steel else self._kind_by_makers_limits
            ends, kind = (exceeded.low, exceeded.high), kind_of(exceeded, slot)
            rows.append(BarredRange(part, *ends, at, torques.max(), kind, self.misfiring))
        return rows

    @cached_property
    def _means_of_load(self) -> Reals:
        """Return the mean torques without that of an idling propeller, as part × speed."""
        load = self.system.load
        if not self.propeller_idles:
            return self.means
        if not any(load.absorbs):
            return np.zeros_like(self.means)
        without_propeller = self.system.with_loading(load._replace(propeller_torque=0.0))
        return without_propeller.mean_torques(self.excitation, self.speeds)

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
                loaded = bool(self._means_of_load[parts[exceeded.slot], exceeded.inside].any())
                has_gap = self.system.links[parts[exceeded.slot]].backlash > 0
                ends = exceeded.low, exceeded.high
                rows.append(TorqueReversal(part, *ends, deepest, loaded, has_gap))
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
        return part_loads.total_heat(self.system, self.excitation, self.speeds)

    @property
    def lasting_heat(self) -> Reals:
        """Return `heat`, with none inside a posted range, since a passage is too brief to warm."""
        return np.where(self.is_posted, 0.0, self.heat)
