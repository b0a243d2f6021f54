"""An event with each cylinder that may be lost, and with none: which is the worst."""

from functools import cached_property

import numpy as np

from crankcalc.analyses.transient.case import Case
from crankcalc.analyses.transient.verdict import judge
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.misfire import misfire_note
from crankcalc.readers.yaml_tree import Path
from crankcalc.verdicts.judgement import Judgement

_RUN_IN_TIME = 2  # of the suspects


class Choice:
    def __init__(
        self,
        sources: LineLoading,
        event: TransientEvent,
        path: Path,
        suspects: dict[str, PlacedCylinder],
        with_all_firing: bool,
    ) -> None:
        self.event = event
        self._firing = Case(sources, event, path)
        self._misfires = [Case(sources, event, path, *pair) for pair in suspects.items()]
        self._with_all_firing = with_all_firing or not suspects

    def _foreseen(self, misfire: Case) -> tuple[float, float]:
        """From the run on all cylinders, and what the misfire adds to the steady vibration."""
        firing = self._firing.steady_throughout
        at_the_top, at_the_bottom = misfire.steady(firing.speeds).extremes - firing.extremes
        shares = [
            self._firing.share_with(index, top, -bottom, firing.speeds)
            for index, top, bottom in zip(firing.shafts, at_the_top, at_the_bottom, strict=True)
        ]
        return float(np.nan_to_num(shares).max()), float((at_the_top - at_the_bottom).max())

    @cached_property
    def worst(self) -> tuple[Case, Judgement]:
        cases = self._misfires
        # At a fixed angle the phase tells the cylinders apart, and no amplitude shows that.
        has_a_phase = self.event.start_angle is not None and self._firing.turns_on_the_angle
        if len(cases) > _RUN_IN_TIME and not has_a_phase:
            cases = sorted(cases, key=self._foreseen, reverse=True)[:_RUN_IN_TIME]
        if self._with_all_firing:
            cases = [*cases, self._firing]
        judged = [(case, judge(case)) for case in cases]
        case, judgement = max(judged, key=lambda pair: (pair[1].outcome, pair[0].worst.severity))
        if case.label and (self._with_all_firing or len(self._misfires) > 1):
            case.run.note(misfire_note(case.label))
        return case, judgement
