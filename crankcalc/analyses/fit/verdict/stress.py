"""The criterion `measured stress` holds the loads that a measurement implies against the limits.

It covers every load case of the duty. A load over its limit fails only if the measurement shows it
reliably and beyond its scatter, in steady running. Any other is unproven, with the reason why.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import repeat

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.verdict.implied_loads import ImpliedLoads, LoadBounds, LoadInference
from crankcalc.analyses.fit.verdict.speeds import speeds_to_judge
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.measurement.noise import relative_scatter
from crankcalc.driveline.measurement.sensor import SensorModel
from crankcalc.driveline.steady.barred import BarredRangeKind
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.operation.line.answers import responses_by_kind
from crankcalc.operation.line.columns import posted_range
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from, measurement_part
from crankcalc.verdicts.judgement import (
    Answer,
    Judgement,
    Outcome,
    compared,
    least_margin,
    unjudged,
)

_ROUND_OFF = 1e-9
_SCATTER_DEVIATIONS = 2.5  # standard deviations, which one of a hundred points is likely to reach
_PASSING_LOAD_CASES = [
    kind for kind in catalogue.MEASURED_STRESS.load_cases if kind not in catalogue.CONTINUOUS
]
_NOTHING_TO_ADD = Judgement(Outcome.PASS, criterion=catalogue.MEASURED_STRESS)

_Finding = tuple[LoadCaseResponse | None, Judgement]  # with the load case in which it was made


def judge_measured_stress(
    machine: Machine, comparisons: list[MeasurementComparison]
) -> list[Judgement]:
    """Return the worst judgement of all the measurements, and the first that cannot be judged.

    Either may be absent, and both are if no part of the line has a limit.
    """
    if not _has_limits(comparisons[0].model):
        return []
    # This run's warnings are dropped, since `torsion` gives them.
    loading = LineLoading(CommandRun(machine))
    torsion = None
    if machine.duty.range_of_part(loading.section.speed_range):
        candidates = placed_misfire_candidates(machine, None)
        torsion = TorsionSolution(loading, misfire_candidates=candidates)
    findings: list[Judgement] = []
    answers: list[Answer] = []
    for slot, comparison in enumerate(comparisons):
        stress, part = _MeasuredStress(comparison, torsion), measurement_part(slot)
        found = list(stress.findings())
        findings += [
            finding.about(parts=[part], is_partial=True)
            if finding.outcome is Outcome.UNJUDGED
            else finding
            for _, finding in found
            if finding is not _NOTHING_TO_ADD
        ]
        answers += answers_from((part, *placed) for placed in stress.by_kind(found))
    judged = [finding for finding in findings if finding.outcome is not Outcome.UNJUDGED]
    not_judged = [finding for finding in findings if finding.outcome is Outcome.UNJUDGED]
    rows = [least_margin(judged).replace(answers=tuple(answers))] if judged else []
    if not_judged:
        parts = dict.fromkeys(part for finding in not_judged for part in finding.scope.parts)
        rows.append(not_judged[0].about(parts=parts, is_partial=True))
    return rows


def _has_limits(model: SensorModel) -> bool:
    """Return whether any part has a limit on its vibratory torque, its peak torque or its heat."""
    system = model.system
    has_peak_limits = any(part.max_peak > 0 or part.yield_torque > 0 for part in system.parts)
    return bool(system.rated_parts or model.heated_parts or has_peak_limits)


def _speed_span(case: LoadCaseResponse) -> SpeedSpan:
    return case.assessment.speeds[0], case.assessment.speeds[-1]


class _MeasuredStress:
    """This holds one measurement against the limits. Arrays are part × speed, or by speed alone.

    `torsion` is the model's own solution, which gives the load cases and their barred ranges. It is
    None if the file has no speed range; every measured speed then counts as steady running. A
    `case` of None stands for the engine as it ran during the measurement. A utilisation is a load
    over its limit, and is NaN where a part has none.
    """

    def __init__(self, comparison: MeasurementComparison, torsion: TorsionSolution | None) -> None:
        self.comparison = comparison
        self.measurement = comparison.measurement
        self.thresholds = comparison.thresholds
        self.model = comparison.model
        self.torsion = torsion
        self.steady_cases = torsion.responses(catalogue.CONTINUOUS) if torsion else []
        passing_cases = torsion.responses(_PASSING_LOAD_CASES) if torsion else []
        self.passing_cases = sorted(passing_cases, key=_speed_span)
        ranges = {_speed_span(case) for case in self.steady_cases + self.passing_cases}
        self.speeds = speeds_to_judge(comparison, ranges)
        self.inference = LoadInference(comparison, self.speeds)

        system = self.model.system
        self.springs = [system.parts[part] for part in system.springs]
        limits = [system.permissible(part, self.speeds) for part in system.springs]
        by_kind: Reals = np.reshape(limits, (-1, 2, len(self.speeds)))
        self.continuous_limits, self.passing_limits = by_kind[:, 0], by_kind[:, 1]
        peak_limits = [np.fmin(part.max_peak, part.yield_torque) for part in self.springs]
        self.peak_limits = np.array(peak_limits)[:, None]
        heat_limits = [system.parts[part].max_heat for part in self.model.heated_parts]
        self.heat_limits = np.array(heat_limits)[:, None]

    def findings(self) -> Iterator[_Finding]:
        """Yield the worst finding of each kind, in each load case."""
        if not all(torque.is_reliable for torque in self.comparison.resonance_torques):
            keys = "measurements: at a mass with a greater amplitude"
            reason = "at a resonance the sensor is near a node, or the model lacks the mode"
            yield None, unjudged(catalogue.MEASURED_STRESS, keys, reason)
        if self.torsion is None:
            yield from zip(repeat(None), self._judge_steady_running(None))
            return
        is_outside = np.ones(len(self.speeds), bool)  # of every range of steady running
        for case in self.steady_cases:
            yield from zip(repeat(case), self._judge_steady_running(case))
            is_outside &= ~self._is_within(*_speed_span(case))
        for case in self.passing_cases:
            among = is_outside & self._is_within(*_speed_span(case))
            # Where the measurement raises no load, `torsion` has judged all that there is.
            yield case, _NOTHING_TO_ADD
            yield from zip(repeat(case), self._judge_passing(case, among))
        # The run may have gone further than the duty.
        is_outside &= self._is_measured()
        if not is_outside.any():
            return
        if start := self.torsion.start_response:
            yield from zip(repeat(start), self._judge_passing(start, is_outside))
        if self.measurement.misfiring is None:
            yield from zip(repeat(None), self._judge_passing(None, is_outside))

    def by_kind(self, findings: list[_Finding]) -> Iterator[tuple[LoadCaseKind, Judgement]]:
        """Yield each finding that is judged, with each kind of load case that it answers."""
        pairs: list[tuple[LoadCaseKind, LoadCaseResponse | None]] = [(LoadCaseKind.LOADED, None)]
        if self.torsion:
            pairs = [*responses_by_kind(self.torsion, catalogue.MEASURED_STRESS.load_cases)]
        for kind, response in pairs:
            for case, finding in findings:
                if case is response and finding.outcome is not Outcome.UNJUDGED:
                    yield kind, finding

    def _is_within(self, low: float, high: float) -> Flags:
        return (self.speeds >= low * (1 - _ROUND_OFF)) & (self.speeds <= high * (1 + _ROUND_OFF))

    def _is_measured(self) -> Flags:
        return self._is_within(self.measurement.speeds.min(), self.measurement.speeds.max())

    def _loads_in(self, case: LoadCaseResponse | None) -> ImpliedLoads:
        if case is None:
            return self.inference.loads_under(self.model.excitation, self.model.system)
        assert self.torsion
        label = case.misfiring
        misfiring = None if label is None else self.torsion.misfire_candidates[label]
        # The comparison's own loading has every measured order, which `torsion`'s may lack.
        excitation = self.comparison.loading.at_load(case.loading.load).excitation(misfiring)
        return self.inference.loads_under(excitation, case.assessment.system)

    # From utilisations to findings

    def _worst(
        self, names: list[str], utilisations: Reals, among: Flags, case: LoadCaseResponse | None
    ) -> Iterator[Judgement]:
        """Yield the judgement of the highest utilisation where `among` is true, if there is any."""
        known = np.where(among & ~np.isnan(utilisations), utilisations, -1.0)
        if known.max(initial=-1.0) < 0:
            return
        row, column = np.unravel_index(known.argmax(), known.shape)
        speed = self.speeds[column]
        judgement = compared(
            "max",
            known[row, column],
            1.0,
            criterion=catalogue.MEASURED_STRESS,
            condition=case.condition_at(speed) if case else OperatingCondition(speed, np.nan),
            part=names[row],
            result="fit.stresses.utilisation",
        )
        if not judgement.outcome.passes:
            reason = f"{self.measurement.name} implies a load over the limit in {judgement.where}."
            judgement = judgement.replace(reason=reason)
        yield judgement

    def _worst_unproven(
        self,
        names: list[str],
        utilisations: Reals,
        among: Flags,
        case: LoadCaseResponse | None,
        why: str,
    ) -> Iterator[Judgement]:
        """Yield the same as `_worst`, but a failure is only unproven, for the reason `why`."""
        for judgement in self._worst(names, utilisations, among, case):
            if judgement.outcome.passes:
                yield judgement
            else:
                reason = f"{judgement.reason} {why}"
                yield judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def _scatter(self) -> float:
        """Return the share by which noise may have raised the strongest order's highest point."""
        strongest = max(self.measurement.excited_tracks, key=lambda track: track.amplitudes.max())
        return _SCATTER_DEVIATIONS * relative_scatter(strongest.amplitudes)

    def _judge_bounds(
        self, loads: LoadBounds, limits: Reals, among: Flags, case: LoadCaseResponse | None
    ) -> Iterator[Judgement]:
        """Hold both bounds against the limits. Only a reliable lower bound can fail."""
        names, utilisations = loads.names, loads.lower / limits
        reliable = among & loads.is_reliable
        is_beyond_scatter = utilisations > 1 + self._scatter
        yield from self._worst(names, utilisations, reliable & is_beyond_scatter, case)
        why = "That is within the scatter of the readings."
        yield from self._worst_unproven(
            names, utilisations, reliable & ~is_beyond_scatter, case, why
        )
        why = "The readings do not show that load reliably; measure at that part and speed."
        yield from self._worst_unproven(names, utilisations, among & ~loads.is_reliable, case, why)
        orders = ", ".join(f"{track.order:g}" for track in self.comparison.unmodelled_tracks)
        why = (
            f"That is with order {orders}, which the model lacks, at its worst; add its excitation."
        )
        yield from self._worst_unproven(
            names, loads.upper / limits, among & (utilisations <= 1), case, why
        )

    # Steady running

    def _barred_speeds(self, case: LoadCaseResponse) -> tuple[Flags, Flags]:
        """Return the speeds that `torsion` bars, and those that the engine must then never reach.

        A barred range counts as it is posted, or widened by `max_frequency_error` if that is more.
        One that the file posts counts just as far as the file says.
        """
        assert self.torsion
        is_barred, is_unreached = np.zeros((2, len(self.speeds)), bool)
        widening = 1 + self.thresholds.max_frequency_error
        rules = case.assessment.rules
        is_barred |= rules.is_posted(self.speeds)
        is_unreached |= is_barred & ~rules.is_passed(self.speeds)
        for barred in case.assessment.barred:
            if rules.is_posted(np.array([barred.peak_speed]))[0]:
                continue
            low, high = posted_range(barred, self.torsion.resonances)
            low, high = min(low, barred.low / widening), max(high, barred.high * widening)
            is_barred |= self._is_within(low, high)
            if barred.kind is BarredRangeKind.STAY_BELOW:
                is_unreached |= self.speeds >= low
        return is_barred, is_unreached

    def _judge_steady_running(self, case: LoadCaseResponse | None) -> Iterator[Judgement]:
        """Judge the vibratory torques, the peak torques and the heats over a load case's speeds.

        In a barred range the vibratory torque may reach the limit for passing.
        """
        vibratory, peaks, heats, _ = self._loads_in(case)
        is_inside = np.ones(len(self.speeds), bool)
        is_barred, is_unreached = np.zeros((2, len(self.speeds)), bool)
        is_posted = np.zeros(len(self.speeds), bool)
        if case:
            is_inside = self._is_within(*_speed_span(case))
            is_posted = case.assessment.rules.is_posted(self.speeds)
            is_barred, is_unreached = self._barred_speeds(case)

        continuous, passing = self.continuous_limits, self.passing_limits
        limits = np.where(is_barred, np.fmax(continuous, passing), continuous)
        has_peak_limit = ~np.isnan(self.peak_limits)
        limits = np.where(is_unreached | (is_posted & has_peak_limit), passing, limits)
        utilisations = vibratory.lower / limits
        could_be_barred = vibratory.is_reliable & (utilisations > 1) & (vibratory.lower <= passing)
        yield from self._judge_bounds(vibratory, limits, is_inside & ~could_be_barred, case)
        why = "It could be passed through, but the model bars no range there."
        yield from self._worst_unproven(
            vibratory.names, utilisations, is_inside & could_be_barred, case, why
        )

        is_reached = is_inside & ~is_unreached
        yield from self._judge_bounds(peaks, self.peak_limits, is_reached & ~is_barred, case)
        if case and is_barred.any():
            yield from self._judge_barred_peaks(peaks, is_reached & is_barred, case)

        yield from self._judge_bounds(heats, self.heat_limits, is_inside & ~is_posted, case)

    def _judge_barred_peaks(
        self, peaks: LoadBounds, among: Flags, case: LoadCaseResponse
    ) -> Iterator[Judgement]:
        """Judge the peak torques in barred ranges, where they exceed the model's highest there.

        Up to that, the simulation of the passage through the range answers for them.
        """
        assessment = case.assessment
        foreseen = np.where(assessment.may_stay, 0.0, assessment.peaks).max(axis=1, keepdims=True)
        why = "That is in a barred range, and more than the model has for its passage."
        yield from self._worst_unproven(
            peaks.names, peaks.upper / self.peak_limits, among & (peaks.upper > foreseen), case, why
        )

    # Speeds that are only passed through

    def _judge_passing(self, case: LoadCaseResponse | None, among: Flags) -> Iterator[Judgement]:
        """Judge speeds outside the running range, as in a start, by the limits for passing.

        As in `torsion`, steady running bounds the passage, so a load over the limit is unproven. A
        spring with no limit for passing or for peaks passes only within its continuous one. A speed
        that was not measured is left to `torsion`, unless the measurement raises the loads there.
        """
        vibratory, peaks, _, modelled = self._loads_in(case)
        among = among & (self._is_measured() | vibratory.exceeds_model)
        torques, continuous = vibratory.upper, self.continuous_limits
        utilisations = np.fmax(peaks.upper / self.peak_limits, torques / self.passing_limits)

        has_other_limit = [bool(part.max_peak > 0 or part.steel) for part in self.springs]
        has_only_continuous = ~np.array(has_other_limit, bool)[:, None]
        if (among & has_only_continuous & (torques > continuous)).any():
            yield unjudged(
                catalogue.MEASURED_STRESS,
                "shaft_line: max_peak_stress or max_peak_torque",
                "outside the range it is over the continuous limit, and has no other",
            )
        utilisations = np.where(
            has_only_continuous & (torques <= continuous),
            np.fmax(utilisations, torques / continuous),
            utilisations,
        )

        # A start that is simulated in time answers for all that the model foresees.
        if self.comparison.loading.machine.duty.start_time and self._model_has_every_height():
            is_above_the_range = self.speeds > _speed_span(self.steady_cases[0])[1]
            is_unforeseen = torques > (1 + self.thresholds.max_misfit) * modelled
            among = among & (is_above_the_range | is_unforeseen)
        why = "That is outside the range, against the limits for passing."
        yield from self._worst_unproven(vibratory.names, utilisations, among, case, why)

    def _model_has_every_height(self) -> bool:
        """Return whether no measured resonance is over the model's by more than `max_misfit`."""
        max_ratio = 1 + self.thresholds.max_misfit
        return all(
            resonance.measured.height <= max_ratio * resonance.calculated.height
            for resonance in self.comparison.resonances
        )
