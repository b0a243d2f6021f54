"""One measurement beside one model: its curves, its resonances and the stresses they imply."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.peaks import (
    OrderPeak,
    could_be_model_peak,
    matching_model_peak,
    measured_peaks,
    scaling_at,
)
from crankcalc.analyses.fit.scaling import Scaling
from crankcalc.analyses.fit.weights import Weights
from crankcalc.driveline.model import LinePart
from crankcalc.duty.speeds import format_speeds
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.measurements.order_tracks import OrderTrack
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared, unjudged

_CANCELLED = 1e-9  # of the greatest calculated amplitude
_FLAT = 0.25  # the spread of an order that does not change with speed


class Resonance(NamedTuple):
    measured: OrderPeak
    calculated: OrderPeak
    mode: float  # NaN, as the calculated speed, where the model has no such peak

    @property
    def difference(self) -> float:
        return self.calculated.speed / self.measured.speed - 1


class Implied(NamedTuple):
    """One part's torque at a measured resonance, of that order alone."""

    peak: OrderPeak
    part: LinePart
    torque: float
    continuous: float
    is_gauged: bool
    is_reliable: bool


@dataclass(frozen=True)
class Comparison:
    model: Model
    as_given: "Comparison | None" = None  # of a fitted model, which answers to the same peaks

    @property
    def measured(self) -> Measured:
        return self.model.measured

    @cached_property
    def calculated(self) -> Reals:
        return self.model.as_measured()

    @cached_property
    def misfit(self) -> float:
        return self.measured.misfit(self.calculated)

    @property
    def is_poor(self) -> bool:
        return not self.misfit <= self.measured.entry.max_misfit

    @cached_property
    def weights(self) -> Weights:
        return self.as_given.weights if self.as_given else Weights(self.model)

    def _peaks(self, tracks: list[OrderTrack]) -> list[OrderPeak]:
        return [
            peak
            for track in tracks
            for peak in measured_peaks(self.measured, track, self.weights.least_peaks(track))
        ]

    @cached_property
    def resonances(self) -> list[Resonance]:
        found = []
        for peak in self._peaks(self.measured.excited):
            answer = matching_model_peak(self.model, peak)
            mode = math.nan
            if answer.speed > 0 and len(modes := self.model.frequencies(answer.speed)):
                mode = 1 + int(np.abs(np.log(modes / (answer.speed * peak.order))).argmin())
            found.append(Resonance(peak, answer, mode))
        return found

    @cached_property
    def telling(self) -> list[Resonance]:
        """Those that confirm a frequency of the model, or refute it."""
        return [
            one
            for one in self.resonances
            if abs(one.difference) <= self.measured.entry.max_frequency_error
            or not (
                self.has_the_mode(one)
                and could_be_model_peak(self.model, one.measured, one.calculated)
            )
        ]

    def crest_speeds(self, order: float, middle: float) -> Reals:
        """Where this order's curve may have a peak too narrow for any even grid."""
        answers = [one.calculated.speed for one in self.resonances if one.measured.order == order]
        return np.concatenate([self.model.frequencies(middle) / order, answers])

    def has_the_mode(self, resonance: Resonance) -> bool:
        """Further off, the model's shape is not that of the measured peak."""
        return abs(resonance.difference) <= self.measured.entry.max_mode_error

    @cached_property
    def height_ratios(self) -> dict[int, float]:
        """Measured over calculated, by mode from the most strongly excited: at its strongest
        resonance, since a damping is wrong for every order alike.
        """
        ratios: dict[int, float] = {}
        known = [one for one in self.resonances if self.has_the_mode(one) and one.mode > 0]
        for one in sorted(known, key=lambda one: -one.calculated.height):
            if int(one.mode) in ratios or scaling_at(self.model, one.calculated).is_cancelling[0]:
                continue
            ratios[int(one.mode)] = one.measured.height / one.calculated.height
        return ratios

    @cached_property
    def implied(self) -> list[Implied]:
        """The model's shape at its own peak, scaled to the measured one."""
        system = self.model.system
        found = []
        for resonance in self.resonances:
            peak, answer = resonance.measured, resonance.calculated
            speed = answer.speed if answer.speed > 0 else peak.speed
            pair = np.array([speed]), np.array([peak.order])
            scaling = Scaling(self.model, *pair)
            read = np.array([peak.height])
            with np.errstate(invalid="ignore"):
                torques = self.model.torques(speed, peak.order) * (1 + scaling.of_the_shape(read))
            torques += scaling.of_single_cylinders(read)[: len(torques), 0]
            is_seen = self.model.shares_seen(*pair)[0] >= self.measured.entry.min_sensor_share
            is_reliable = is_seen and self.has_the_mode(resonance)
            for index, torque in zip(system.springs, torques.tolist(), strict=True):
                continuous = system.permissible(index, np.array([peak.speed]))[0][0]
                is_gauged = self.measured.gauges(index)
                trust = is_gauged, bool(is_reliable or is_gauged)
                found.append(Implied(peak, system.parts[index], torque, continuous, *trust))
        return found

    def frequencies(self) -> Judgement:
        """A model that the measurement does not confirm proves nothing."""
        name = self.measured.name
        allowed = self.measured.entry.max_frequency_error
        if not self.telling:
            reason = f"{name} shows no resonance, so it confirms no frequency."
            keys = "measurements: a run through a resonance"
            if self.unexcited_peaks:
                order = self.unexcited_peaks[0].order
                reason = (
                    f"{name} has a resonance of order {order:g}, which the model lacks, and none "
                    "of its orders; so it confirms no frequency."
                )
                keys = "shaft_line.excitations"
            return unjudged(catalogue.MEASURED_FREQUENCIES, keys, reason).replace(limit=allowed)
        worst = max(self.telling, key=lambda one: np.nan_to_num(abs(one.difference), nan=np.inf))
        peak = worst.measured
        found = compared(
            "max", abs(worst.difference), allowed, criterion=catalogue.MEASURED_FREQUENCIES
        )
        found = found.replace(
            result="fit.agreement.frequency_error", part=f"{name}, order {peak.order:g}"
        )
        if found.outcome.passes:
            return found
        calculated = worst.calculated.speed
        model = format_speeds(calculated, calculated) if worst.mode > 0 else "none near"
        reason = (
            f"In {name}, order {peak.order:g} peaks at {format_speeds(peak.speed, peak.speed)}; "
            f"the model has {model}."
        )
        return found.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def unexcited(self) -> list[OrderTrack]:
        """The measured orders that the model lacks, or in which its cylinders cancel."""
        measured = self.measured
        least = _CANCELLED * self.calculated[np.isfinite(self.calculated)].max(initial=0.0)
        cancelled = [
            OrderTrack(order, measured.speeds[rows], measured.amplitudes[rows], "")
            for order, rows in measured.tracks.items()
            if self.calculated[rows].max() <= least
        ]
        return measured.unexcited + cancelled

    @cached_property
    def unexcited_peaks(self) -> list[OrderPeak]:
        return self._peaks(self.unexcited)

    def _strength(self, track: OrderTrack) -> float:
        """Its share of the measurement's greatest torque, where it is more than noise."""
        is_clear = self.measured.noises[track.order].is_clear
        return float(self.weights.shares(track)[is_clear].max(initial=0.0))

    def missing_orders(self) -> Iterator[Judgement]:
        """A model that lacks a strong order does not describe the machine."""
        if not self.unexcited:
            return
        strongest = max(self.unexcited, key=self._strength)
        share = self._strength(strongest)
        found = compared(
            "max", share, self.measured.entry.max_misfit, criterion=catalogue.MEASURED_ORDERS
        )
        if not found.outcome.passes:
            yield found.replace(
                outcome=Outcome.UNPROVEN,
                result="fit.agreement.curve_error",
                part=f"{self.measured.name}, order {strongest.order:g}",
                reason=(
                    f"{self.measured.name} has a strong order {strongest.order:g}, which the model "
                    "lacks; add its excitation, or leave it out with 'orders'."
                ),
            )

    def orders_of_uneven_teeth(self) -> list[float]:
        """A wheel's errors repeat with each turn of it, and are the same angle at any speed."""
        measured = self.measured
        if not measured.is_a_swing:
            return []
        ratio = self.model.system.discs[measured.place].ratio
        found = []
        for order, rows in measured.tracks.items():
            low, usual, high = np.percentile(measured.amplitudes[rows], [15, 50, 85])
            is_whole = abs(order / ratio - round(order / ratio)) < 1e-6
            is_swept = measured.speeds[rows].max() > 1.2 * measured.speeds[rows].min()
            stands_out = usual > max(
                2 * np.median(self.calculated[rows]), 0.01 * measured.amplitudes.max()
            )
            if is_whole and is_swept and stands_out and high - low < _FLAT * usual:
                found.append(order)
        return found
