"""Steady running at each speed below the running range bounds the torques of a start or a stop.

A linear line that passes a speed is taken to build up no more torque than it would if it stayed
there. Where that bound is within the limits it proves a pass. Elsewhere it proves nothing, and
`transient` follows the start or the stop in time.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import SpeedSpan, union_of
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.case_loading import key_for_balanced_loads, runs_in
from crankcalc.operation.line.loading import PlacedCylinder
from crankcalc.operation.line.phases import at_phases_of_peak
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.start_stop import SpeedRun
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from_shares
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import Answer, Judgement, Outcome, compared, least_margin

_MIN_CORNER_FACTOR = 2.0  # times the linear torque, which passing any corner of a curve may bring
# A run in time, whose damping is all viscous, can peak a few per cent above the bound.
_CLEAR_OF_THE_LIMIT = 0.95
_CRITERIA = {LoadCaseKind.START: catalogue.START, LoadCaseKind.STOP: catalogue.STOP}


def _parts(assessment: SteadyAssessment) -> list[LinePart]:
    return [assessment.system.parts[index] for index in assessment.shafts]


def _has_peak_limit(assessment: SteadyAssessment) -> Flags:
    return np.array([part.max_peak > 0 or part.steel is not None for part in _parts(assessment)])


def _shares_of_limits(assessment: SteadyAssessment) -> Reals:
    """Return each part's share of its nearest limit, as shaft × speed; −∞ where it has none.

    The peak torque is held against the peak limit and yield, and the vibratory torque against the
    limit in passing. A part with no peak limit counts only if it is within its continuous one.
    """
    limits = np.array([np.fmin(part.max_peak, part.yield_torque) for part in _parts(assessment)])
    shares = np.fmax(assessment.peaks / limits[:, None], assessment.torques / assessment.allowed[1])
    by_continuous_limit = (assessment.utilisation <= 1).all(axis=1) & ~_has_peak_limit(assessment)
    shares = np.where(by_continuous_limit[:, None], np.fmax(shares, assessment.utilisation), shares)
    return np.where(np.isnan(shares), -np.inf, shares)


def _beyond_the_linear_model(assessment: SteadyAssessment, shares: Reals) -> Flags:
    """Return by speed whether a gap opens, or a curve's corner may take a part over its limit."""
    greatest = shares.max(axis=0)
    is_beyond = np.zeros(len(greatest), bool)
    for index, torques in zip(assessment.shafts, assessment.torques, strict=True):
        link, means = assessment.system.links[index], assessment.means[index]
        if link.backlash:
            # An impact grows with the gap and the stiffness, whatever the linear amplitude.
            is_beyond |= (torques > np.abs(means)) & (greatest > 0)
        if link.curve is not None and (stiffening := link.curve.stiffening(means, torques)):
            is_beyond |= max(stiffening, _MIN_CORNER_FACTOR) * greatest > 1
    return is_beyond


def _spans(speeds: Reals, is_inside: Flags) -> Iterator[SpeedSpan]:
    """Yield each run of these speeds that is inside, out to the next speed on both sides."""
    edges = np.flatnonzero(np.diff(is_inside, prepend=False, append=False))
    for first, after in edges.reshape(-1, 2):
        yield float(speeds[max(first - 1, 0)]), float(speeds[min(after, len(speeds) - 1)])


@dataclass(frozen=True)
class SteadyBound:
    """A steady bound covers all the starts of a shaft line, or all its stops."""

    solution: TorsionSolution
    kind: LoadCaseKind

    @property
    def criterion(self) -> Criterion:
        """Return the criterion of a start, or that of a stop."""
        return _CRITERIA[self.kind]

    @cached_property
    def runs(self) -> list[SpeedRun]:
        """Return the runs of every load case of this kind."""
        cases = [case for case in self.solution.load_cases if case.kind is self.kind]
        return [run for case in cases for run in runs_in(case, self.solution.loading)]

    @cached_property
    def misfire_candidates(self) -> dict[str, PlacedCylinder]:
        """Return by label the cylinders that may misfire, of which a stop has none.

        Screening: they are the worst under load, and the same cylinder of any other engine. The
        resonances below the range are those in which an engine turns as one mass, so that one
        cylinder is as bad as another. An exhaustive search takes every candidate.
        """
        candidates = self.solution.misfire_candidates
        if self.kind is LoadCaseKind.STOP or not candidates:
            return {}
        worst = self.solution.worst_misfire
        assert worst
        return {
            label: placed
            for label, placed in candidates.items()
            if placed.number == worst.number or is_exhaustive()
        }

    def _with_misfire(self, normal: LoadCaseResponse, label: str) -> LoadCaseResponse:
        """Return a start's response with this cylinder misfiring, at the same speeds."""
        loading, placed = normal.loading, self.misfire_candidates[label]

        def assessed() -> SteadyAssessment:
            excitation = loading.excitation(placed)
            system = normal.assessment.system.driven_by(excitation)
            return SteadyAssessment(system, excitation, normal.assessment.speeds)

        key = SteadyBound, normal.assessment, placed
        return LoadCaseResponse(
            loading.machine.cache.of_machine(key, assessed), loading, self.kind, label
        )

    @cached_property
    def responses(self) -> list[LoadCaseResponse]:
        """Return the steady responses, with normal firing first; none if nothing excites them."""
        normal = self.solution.responses([self.kind])
        labels = self.misfire_candidates if normal else {}
        return [*normal, *(self._with_misfire(one, label) for one in normal for label in labels)]

    @cached_property
    def _shares(self) -> list[Reals]:
        return [_shares_of_limits(response.assessment) for response in self.responses]

    @cached_property
    def judgement(self) -> Judgement | None:
        """Return the greatest steady share of a limit; None if no part has a limit to judge by."""
        rows = []
        for response, shares in zip(self.responses, self._shares, strict=True):
            assessment = response.assessment
            slot, at = np.unravel_index(shares.argmax(), shares.shape)
            if shares[slot, at] >= 0:
                condition = response.condition_at(assessment.speeds[at])
                row = compared(
                    "max",
                    shares[slot, at],
                    1.0,
                    criterion=self.criterion,
                    result="transient.verdict.utilisation",
                    part=_parts(assessment)[slot].name,
                    condition=at_phases_of_peak(condition, assessment, assessment.shafts[slot]),
                )
                rows.append(row)
        return least_margin(rows).replace(answers=self._answers()) if rows else None

    def _answers(self) -> tuple[Answer, ...]:
        """Return each rated part's own outcome. A bound that is over a limit proves nothing."""
        parts, unrated = self.solution.shaft_line.parts, self.unrated_parts
        shares = (
            (parts[index].name, response.kind, share)
            for response, by_speed in zip(self.responses, self._shares, strict=True)
            for index, share in zip(response.assessment.shafts, by_speed.max(axis=1), strict=True)
            if index not in unrated
        )
        return answers_from_shares(self.criterion, shares, if_over=Outcome.UNPROVEN)

    @cached_property
    def _unproven_spans(self) -> list[tuple[str | None, SpeedSpan]]:
        """Return each range that a response leaves unproven, after the label of its misfire."""
        spans: list[tuple[str | None, SpeedSpan]] = []
        most = 1.0 if self.lacking_key else _CLEAR_OF_THE_LIMIT
        for response, shares in zip(self.responses, self._shares, strict=True):
            assessment = response.assessment
            is_unproven = (shares > most).any(axis=0) | _beyond_the_linear_model(assessment, shares)
            spans += [(response.misfiring, span) for span in _spans(assessment.speeds, is_unproven)]
        return spans

    @cached_property
    def unproven_speeds(self) -> list[SpeedSpan]:
        """Return the rising ranges of speed in which steady running proves no pass."""
        return union_of([span for _, span in self._unproven_spans])

    @property
    def is_open_only_in_misfire(self) -> bool:
        """Return whether this bound proves normal firing, but not a misfire."""
        return bool(self._unproven_spans) and all(label for label, _ in self._unproven_spans)

    @property
    def unrated_parts(self) -> list[int]:
        """Return the indexes of the parts with no peak limit, nor a continuous one that holds."""
        unrated: set[int] = set()
        for assessment in (response.assessment for response in self.responses):
            is_rated = _has_peak_limit(assessment) | (assessment.utilisation <= 1).all(axis=1)
            unrated.update(np.array(assessment.shafts)[~is_rated].tolist())
        return sorted(unrated)

    @property
    def has_given_time(self) -> bool:
        """Return whether these are starts whose time the duty gives, which are always simulated."""
        return self.kind is LoadCaseKind.START and bool(self.solution.run.machine.duty.start_time)

    @property
    def lacking_key(self) -> str:
        """Return the key without which these runs cannot be simulated, or "" if they can."""
        if not all(run.is_timed for run in self.runs):
            return self.runs[0].key
        return key_for_balanced_loads(self.solution.loading)

    @property
    def is_simulated(self) -> bool:
        """Return whether `transient` judges these runs, in place of this bound."""
        if self.has_given_time:
            return bool(self.runs)
        return bool(self.unproven_speeds) and not self.lacking_key


def steady_bounds(solution: TorsionSolution) -> list[SteadyBound]:
    """Return the bound of the line's starts, and that of its stops."""
    return [SteadyBound(solution, kind) for kind in _CRITERIA]
