"""The torques that a measurement implies, held against the limits of the whole duty."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.comparison import Comparison
from crankcalc.analyses.fit.lacking import LackingOrders
from crankcalc.analyses.fit.model import Model
from crankcalc.analyses.fit.torques import ImpliedTorques
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import BarredRangeKind
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.worst import to_post
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, compared, unjudged

_ROUND_OFF = 1e-9
_DEVIATIONS = 2.5  # that one of a hundred points is likely to reach


class _Loads(NamedTuple):
    """One measure of the load on some parts, as part × speed."""

    names: list[str]
    least: Reals  # that the measurement implies
    most: Reals  # with all that the orders which the model lacks may add
    is_reliable: Flags
    is_raised: Flags  # over the model's


def has_limits(model: Model) -> bool:
    parts = model.system.parts
    has_peak_limits = any(part.max_peak > 0 or part.yield_torque > 0 for part in parts)
    return bool(model.system.rated_parts or model.heated or has_peak_limits)


def _ends(way: LoadCaseResponse) -> SpeedSpan:
    return way.assessment.speeds[0], way.assessment.speeds[-1]


class MeasuredStress:
    """With no `solution` the file has no range, and every measured speed counts as steady.
    Arrays are part × speed.
    """

    def __init__(self, comparison: Comparison, solution: TorsionSolution | None) -> None:
        self.comparison = comparison
        self.measured = comparison.measured
        self.model = comparison.model
        self.solution = solution
        self.ways = solution.responses(catalogue.CONTINUOUS) if solution else []
        self.parts = [self.model.system.parts[index] for index in self.model.system.springs]
        brief = [
            kind
            for kind in catalogue.MEASURED_STRESS.load_cases
            if kind not in catalogue.CONTINUOUS
        ]
        self.passing = sorted(solution.responses(brief), key=_ends) if solution else []
        ranges = {_ends(way) for way in self.ways + self.passing}
        self.torques = ImpliedTorques(comparison, sorted(ranges))
        self.speeds = self.torques.speeds
        self.lacking = LackingOrders(comparison, self.speeds)
        self._peak_limits = np.array(
            [np.fmin(part.max_peak, part.yield_torque) for part in self.parts]
        )[:, None]

    @cached_property
    def _allowed(self) -> Reals:
        """Continuously, and in passing."""
        system = self.model.system
        limits = [system.permissible(part, self.speeds) for part in system.springs]
        return np.reshape(limits, (-1, 2, len(self.speeds))).swapaxes(0, 1)

    def _within(self, low: float, high: float) -> Flags:
        return (self.speeds >= low * (1 - _ROUND_OFF)) & (self.speeds <= high * (1 + _ROUND_OFF))

    def _excitation(self, way: LoadCaseResponse | None) -> LineExcitation:
        if way is None:
            return self.model.excitation
        assert self.solution
        lost = None if way.misfiring is None else self.solution.misfire_candidates[way.misfiring]
        return self.model.sources.at_load(way.sources.load).excitation(lost)

    def _loads(self, way: LoadCaseResponse | None) -> tuple[_Loads, _Loads, _Loads]:
        """Vibratory torques, torques with the mean, and heats. With no `way`, as the engine ran."""
        excitation = self._excitation(way)
        system = way.assessment.system if way else self.model.system
        explained, middle, is_reliable, is_raised = self.torques.under(excitation)
        gauged = self.lacking.gauged
        most = explained + self.lacking.added_to(explained, self.torques.usual_gains(excitation))
        is_raised = is_raised | (most > explained)
        least = np.maximum(explained, gauged)
        is_reliable = is_reliable | (gauged > explained)

        springs = slice(len(self.parts))
        names = system.names_of(system.springs)
        vibratory = _Loads(
            names, least[springs], most[springs], is_reliable[springs], is_raised[springs]
        )

        means = system.mean_torques(excitation, self.speeds)[system.springs]
        offsets = np.abs(means + middle[springs])
        peaks = _Loads(
            [f"{name} with the mean" for name in names],
            np.maximum(offsets + explained[springs], np.abs(means) + gauged[springs]),
            offsets + most[springs],
            is_reliable[springs],
            is_raised[springs],
        )

        heated = slice(len(self.parts), None)
        heats = _Loads(
            [f"heat in {name}" for name in system.names_of(self.model.heated)],
            explained[heated] ** 2 + gauged[heated] ** 2,
            most[heated] ** 2,
            is_reliable[heated],
            is_raised[heated],
        )
        return vibratory, peaks, heats

    def _worst(
        self, names: list[str], shares: Reals, among: Flags, way: LoadCaseResponse | None
    ) -> Iterator[Judgement]:
        known = np.where(among & ~np.isnan(shares), shares, -1.0)
        if known.max(initial=-1.0) < 0:
            return
        slot, at = np.unravel_index(known.argmax(), known.shape)
        condition = (
            way.condition_at(self.speeds[at])
            if way
            else OperatingCondition(self.speeds[at], np.nan)
        )
        found = compared(
            "max", known[slot, at], 1.0, criterion=catalogue.MEASURED_STRESS, condition=condition
        )
        found = found.replace(part=names[slot], result="fit.stresses.utilisation")
        if not found.outcome.passes:
            found = found.replace(reason=f"{self.measured.name} implies too much in {found.where}.")
        yield found

    def _doubts(
        self, names: list[str], shares: Reals, among: Flags, way: LoadCaseResponse | None, why: str
    ) -> Iterator[Judgement]:
        """Over the limit these prove nothing."""
        for found in self._worst(names, shares, among, way):
            if found.outcome.passes:
                yield found
            else:
                yield found.replace(outcome=Outcome.UNPROVEN, reason=f"{found.reason} {why}")

    @cached_property
    def _scatter(self) -> float:
        """Of the strongest order: as far as the highest of its points may lie too high."""
        strongest = max(self.measured.excited, key=lambda track: track.amplitudes.max())
        return _DEVIATIONS * self.measured.noises[strongest.order].share_at_the_top

    def _barred(self, way: LoadCaseResponse) -> tuple[Flags, Flags]:
        """By speed: those that torsion bars, as they are posted and with the allowed error of a
        frequency; and those that it never reaches.
        """
        assert self.solution
        is_barred, is_beyond = np.zeros((2, len(self.speeds)), bool)
        reach = 1 + self.measured.entry.max_frequency_error
        for barred in way.assessment.barred:
            low, high = to_post(barred, self.solution.resonances)
            low = min(low, barred.low / reach)
            is_barred |= self._within(low, max(high, barred.high * reach))
            if barred.kind is BarredRangeKind.STAY_BELOW:
                is_beyond |= self.speeds >= low
        return is_barred, is_beyond

    def _held(
        self, loads: _Loads, limits: Reals, among: Flags, way: LoadCaseResponse | None
    ) -> Iterator[Judgement]:
        names = loads.names
        shares = loads.least / limits
        is_sure = shares > 1 + self._scatter
        yield from self._worst(names, shares, among & loads.is_reliable & is_sure, way)
        why = "That is within its scatter."
        yield from self._doubts(names, shares, among & loads.is_reliable & ~is_sure, way, why)
        why = "The sensor says little of it; measure there."
        yield from self._doubts(names, shares, among & ~loads.is_reliable, way, why)
        yield from self._doubts(names, loads.most / limits, among & (shares <= 1), way, self._lack)

    @cached_property
    def _lack(self) -> str:
        orders = ", ".join(f"{track.order:g}" for track in self.comparison.unexcited)
        return (
            f"That is with order {orders}, which the model lacks, at its worst; add its excitation."
        )

    def _barred_peaks(
        self, peaks: _Loads, among: Flags, way: LoadCaseResponse
    ) -> Iterator[Judgement]:
        """The passage that is run in time answers only for what the model foresees."""
        line = way.assessment
        foreseen = np.where(line.may_stay, 0.0, line.peaks).max(axis=1, keepdims=True)
        shares = peaks.most / self._peak_limits
        why = "That is in a barred range, and more than the model has for its passage."
        yield from self._doubts(peaks.names, shares, among & (peaks.most > foreseen), way, why)

    def _steady(self, way: LoadCaseResponse | None) -> Iterator[Judgement]:
        vibratory, peaks, heats = self._loads(way)
        continuous, in_passing = self._allowed
        inside = np.ones(len(self.speeds), bool)
        is_barred, is_beyond = np.zeros((2, len(self.speeds)), bool)
        if way:
            inside = self._within(*_ends(way))
            is_barred, is_beyond = self._barred(way)
        limits = np.where(is_barred, np.fmax(continuous, in_passing), continuous)
        limits = np.where(is_beyond, in_passing, limits)
        shares = vibratory.least / limits
        needs_a_bar = vibratory.is_reliable & (shares > 1) & (vibratory.least <= in_passing)
        yield from self._held(vibratory, limits, inside & ~needs_a_bar, way)
        why = "It could be passed through, but the model bars no range there."
        yield from self._doubts(vibratory.names, shares, inside & needs_a_bar, way, why)

        yield from self._held(peaks, self._peak_limits, inside & ~is_barred & ~is_beyond, way)
        if way and is_barred.any():
            yield from self._barred_peaks(peaks, inside & is_barred & ~is_beyond, way)

        max_heats = np.array([self.model.system.parts[part].max_heat for part in self.model.heated])
        yield from self._held(heats, max_heats[:, None], inside, way)

    def _in_passing(self, way: LoadCaseResponse | None, outside: Flags) -> Iterator[Judgement]:
        """As torsion bounds a start. A part with no peak limit passes only within its continuous
        one. With no `way`, as the engine ran.
        """
        vibratory, peaks, _ = self._loads(way)
        is_measured = self._within(self.measured.speeds.min(), self.measured.speeds.max())
        outside = outside & (is_measured | vibratory.is_raised)
        names = vibratory.names
        torques = vibratory.most
        continuous, in_passing = self._allowed
        shares = np.fmax(peaks.most / self._peak_limits, torques / in_passing)
        has_no_limit = np.array([not (one.max_peak > 0 or one.steel) for one in self.parts], bool)
        has_no_limit = has_no_limit[:, None]
        is_calm = torques <= continuous
        if (outside & has_no_limit & (torques > continuous)).any():
            reason = "outside the range it is over the continuous limit, and has no other"
            yield unjudged(
                catalogue.MEASURED_STRESS, "shaft_line: max_peak_stress or max_peak_torque", reason
            )
        shares = np.where(has_no_limit & is_calm, np.fmax(shares, torques / continuous), shares)
        # A start that is run in time answers for what the model foresees.
        if self.model.sources.machine.duty.start_time and not self._exceeds_the_model():
            explained = self.torques.under(self._excitation(way)).size[: len(names)]
            foreseen = (1 + self.measured.entry.max_misfit) * explained
            outside = outside & ((self.speeds > _ends(self.ways[0])[1]) | (torques > foreseen))
        why = "That is outside the range, against the limits for passing."
        yield from self._doubts(names, shares, outside, way, why)

    def _exceeds_the_model(self) -> bool:
        most = 1 + self.measured.entry.max_misfit
        resonances = self.comparison.resonances
        return any(not one.measured.height <= most * one.calculated.height for one in resonances)

    def judgements(self) -> Iterator[Judgement]:
        if not all(implied.is_reliable for implied in self.comparison.implied):
            keys = "measurements: at a mass that swings more"
            yield unjudged(
                catalogue.MEASURED_STRESS, keys, "the sensor or the model says little of it"
            )
        if self.solution is None:
            yield from self._steady(None)
            return
        outside = np.ones(len(self.speeds), bool)
        for way in self.ways:
            yield from self._steady(way)
            outside &= ~self._within(*_ends(way))
        for way in self.passing:
            yield from self._in_passing(way, outside & self._within(*_ends(way)))
        outside &= self._within(self.measured.speeds.min(), self.measured.speeds.max())
        if not outside.any():
            return
        if self.solution.starting:  # the run may have gone further than the duty
            yield from self._in_passing(self.solution.starting, outside)
        if self.measured.lost is None:
            yield from self._in_passing(None, outside)
