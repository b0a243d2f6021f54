"""An event is judged by the worst of its cases: normal firing, and each cylinder misfiring."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient import hammer
from crankcalc.analyses.transient.case import EventCase
from crankcalc.analyses.transient.lingering import may_linger_to_a_limit, with_lingering
from crankcalc.analyses.transient.plan import PlannedEvent
from crankcalc.analyses.transient.starts_and_stops import with_findings_on_the_run
from crankcalc.analyses.transient.verdict import judge
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.misfire import misfire_note
from crankcalc.operation.orders import default_highest_order
from crankcalc.verdicts.judgement import Judgement, Outcome

_SIMULATED_MISFIRES = 2  # the likeliest of the candidates


class JudgedEventCase(NamedTuple):
    """This is one case of an event, with the verdict on it."""

    case: EventCase
    judgement: Judgement


class MisfireChoice:
    """A misfire choice holds the cases of one event, and finds the one that governs."""

    def __init__(
        self,
        loading: LineLoading,
        planned: PlannedEvent,
        candidates: dict[str, PlacedCylinder],
        with_normal_firing: bool,
    ) -> None:
        """Make and check a case for normal firing, and one for each misfire candidate, by label.

        Normal firing may govern only `with_normal_firing`, or where there is no candidate.
        """
        event, path = planned.event, planned.path
        self.planned = planned
        self._candidates = candidates
        self._normal_firing = EventCase(loading, event, path)
        self._misfires = [
            EventCase(loading, event, path, label, placed) for label, placed in candidates.items()
        ]
        self._with_normal_firing = with_normal_firing or not candidates

    def _estimate_severity(self, misfire: EventCase) -> tuple[float, float]:
        """Return the key that ranks a misfire without simulating it.

        What the misfire adds to the steady extremes is added to the readings with normal firing.
        The key is the greatest share of a limit that this gives, and then the most that is added to
        any part's range of torque.
        """
        normal = self._normal_firing.steady_throughout
        added_to_highest, added_to_lowest = (
            misfire.steady_at(normal.speeds).extremes - normal.extremes
        )
        shares = [
            self._normal_firing.estimate_utilisation(index, up, -down, normal.speeds)
            for index, up, down in zip(
                normal.shafts, added_to_highest, added_to_lowest, strict=True
            )
        ]
        return float(np.nan_to_num(shares).max()), float((added_to_highest - added_to_lowest).max())

    def _misfires_to_simulate(self) -> list[EventCase]:
        """Return the misfires that are simulated and judged.

        Screening: only the two with the greatest `_estimate_severity` are. On a linear line at one
        speed a misfire changes only the steady vibration, so the estimate ranks the torques truly.
        In a passage, with backlash or with a curve it is a guide and no bound, which is why a
        second misfire is simulated. An exhaustive search simulates them all.

        So does an event with an angle of its own, since its peak then rests on the phase of the
        misfire, which no steady amplitude shows.
        """
        has_angle = self.planned.event.start_angle is not None
        phase_matters = has_angle and self._normal_firing.depends_on_start_angle
        if len(self._misfires) <= _SIMULATED_MISFIRES or phase_matters or is_exhaustive():
            return self._misfires
        ranked = sorted(self._misfires, key=self._estimate_severity, reverse=True)
        return ranked[:_SIMULATED_MISFIRES]

    def _judged(self, case: EventCase) -> JudgedEventCase:
        judgement = judge(case)
        if self.planned.stretch:
            judgement = with_findings_on_the_run(self.planned.stretch, judgement)
            judgement = with_lingering(self.planned.stretch, case, judgement)
        return JudgedEventCase(case, judgement)

    def _judged_in_turn(self, cases: list[EventCase]) -> list[JudgedEventCase]:
        """Return the verdicts on those of these cases that may govern.

        Screening: where superposition gives every case's peaks, the worst by those is simulated.
        Another is simulated only if it may reach a limit, while the first has not failed. All are
        if that simulation exceeds the sums, or if orders are left out, which each case judges.
        """
        loading = self._normal_firing.loading
        lacks_orders = loading.highest_order < default_highest_order(loading.run.machine)
        sums = {case: found for case in cases if (found := case.angle_sums)}
        if len(sums) < len(cases) or lacks_orders:
            return list(map(self._judged, cases))
        first, *others = sorted(cases, key=lambda case: sums[case].severity, reverse=True)
        judged = self._judged(first)
        if judged.judgement.outcome is Outcome.FAIL:
            return [judged]
        if sums[first].were_refuted:
            return [judged, *map(self._judged, others)]
        stretch = self.planned.stretch if judged.judgement.outcome.passes else None
        in_doubt = [
            case
            for case in others
            if not sums[case].is_clear
            or (stretch and may_linger_to_a_limit(stretch, case, sums[case]))
        ]
        return [judged, *map(self._judged, in_doubt)]

    def _previewed(self) -> JudgedEventCase | None:
        """Return the worst case of a long stretch's preview, if that is far from every limit.

        Screening: it then stands for the stretch. An exhaustive search has no previews, and nor has
        a file with limits of its own on events.
        """
        planned, normal = self.planned, self._normal_firing
        preview = planned.stretch.preview if planned.stretch else None
        if preview is None or normal.has_file_limits:
            return None
        hurried = planned._replace(event=preview.event, stretch=preview)
        choice = MisfireChoice(normal.loading, hurried, self._candidates, self._with_normal_firing)
        worst = choice.worst
        if max(map(hammer.share_of_limit, worst.case.readings.values())) > hammer.FAR_IN_ONE_RUN:
            return None
        normal.run.note(
            f"'{planned.event.name}' is far from every limit, so it is passed in only "
            f"{preview.event.duration:.2g} s."
        )
        return worst

    @cached_property
    def worst(self) -> JudgedEventCase:
        """Return the case with the worst outcome and, among those, the most severe reading."""
        if previewed := self._previewed():
            return previewed
        cases = self._misfires_to_simulate()
        stretch = self.planned.stretch
        if self._with_normal_firing and not (stretch and stretch.bound.is_open_only_in_misfire):
            cases = [*cases, self._normal_firing]
        worst = max(
            self._judged_in_turn(cases),
            key=lambda judged: (judged.judgement.outcome, judged.case.worst_reading.severity),
        )
        had_a_choice = self._with_normal_firing or len(self._misfires) > 1
        if worst.case.misfire_label and had_a_choice:
            worst.case.run.note(misfire_note(worst.case.misfire_label))
        return worst
