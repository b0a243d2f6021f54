"""Each shell's greatest specific bearing load over the duty is held against its maker's rating."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.bearings import COMMAND
from crankcalc.duty.condition import OperatingCondition
from crankcalc.operation.answers import CrankTrainCases
from crankcalc.operation.bearing_groups import (
    ROTATING_KINDS,
    BearingGroup,
    bearing_groups,
    main_bearing_positions,
)
from crankcalc.operation.coverage import lacks_gas, unjudged_crank_unbalance, unjudged_without_gas
from crankcalc.operation.duty_run import DutyRun, conditions_affecting, cylinders_on
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.models.parts import BearingSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from
from crankcalc.verdicts.judgement import (
    Judgement,
    compared,
    least_margin,
    subject_to,
    unjudged,
    unjudged_unless_it_fails,
)

# The specific bearing load that each kind of shell allows, in Pa. Sputter's is the low end of
# Kopeliovich's 100 to 120 MPa. The others are from memory.
_TYPICAL_RATINGS = {
    "white-metal": 15e6,
    "aluminium-tin": 50e6,
    "copper-lead": 70e6,
    "sputter": 100e6,
}
_BEYOND_ANY_SHELL = 120e6  # Pa; above it, a rotating bearing fails even if it has no rating
_CRITERIA = {
    "main": catalogue.MAIN_LOAD,
    "big_end": catalogue.BIG_END_LOAD,
    "link_pin": catalogue.LINK_PIN_LOAD,
    "small_end": catalogue.SMALL_END_LOAD,
}


class ShellLoad(NamedTuple):
    """A shell load is the greatest load on one bearing over the duty, beside its rating."""

    kind: str
    number: int  # of the main bearing, or of the cylinder
    condition: OperatingCondition
    force: float  # N
    specific_load: float  # Pa
    rating: float  # Pa; NaN if the file gives none
    by_condition: dict[OperatingCondition, float]  # the specific load in each, in Pa
    loaded_by: list[int]  # the numbers of the cylinders whose gas reaches it


def _rating(kind: str, bearing: BearingSection) -> float:
    """Return the specific bearing load that is allowed, in Pa, or NaN if the file gives none.

    A bush that only oscillates has no typical rating, and so needs its `max_load`.
    """
    typical = _TYPICAL_RATINGS.get(bearing.shell or "") if kind in ROTATING_KINDS else None
    return bearing.max_load or typical or math.nan


def projected_area(bearing: BearingSection | None) -> float:
    """Return the diameter times the width without any groove, in m², or NaN without those sizes.

    The specific bearing load is the force over this area.
    """
    if not (bearing and bearing.diameter and bearing.width):
        return math.nan
    return bearing.diameter * (bearing.width - (bearing.groove or 0.0))


@dataclass(frozen=True)
class ShellVerdict:
    """A shell verdict judges each kind of bearing by its greatest specific load over the duty."""

    run: DutyRun

    @cached_property
    def _sections(self) -> dict[str, BearingSection]:
        """Return, by kind, the bearings whose load can be found and whose size is given.

        The main bearings also need the throws' positions along the crankshaft.
        """
        bearings = self.run.engine.section.bearings or ()
        sections = {kind: bearing for kind, bearing in bearings if bearing and bearing.diameter}
        if Need.POSITIONS in self.run.engine.missing_keys:
            sections.pop("main", None)
        return sections

    def _greatest_in_group(
        self, group: BearingGroup, conditions: list[OperatingCondition]
    ) -> Iterator[ShellLoad]:
        """Yield the greatest load on each of the group's bearings that has a size.

        Misfires on other throws are left out. That is exact, and no screening shortcut: the
        crankshaft is hinged at each main bearing, so those throws put no load on this group.
        """
        conditions = conditions_affecting(group.throws, conditions)
        peaks = []
        for condition in conditions:
            running = self.run.running_in(condition)
            loads = group.loads(running, running.grid(group.throws, panel_degrees=1.0).angles)
            peaks.append([np.abs(load.force).max() for load in loads])
        for (kind, number), by_condition in zip(group.names, np.transpose(peaks), strict=True):
            if bearing := self._sections.get(kind):
                force, condition = by_condition.max(), conditions[by_condition.argmax()]
                area = projected_area(bearing)
                yield ShellLoad(
                    *(kind, number, condition, force, force / area, _rating(kind, bearing)),
                    dict(zip(conditions, (by_condition / area).tolist(), strict=True)),
                    cylinders_on(group.throws),
                )

    @cached_property
    def loads(self) -> list[ShellLoad]:
        """Return the greatest load on each bearing that has a size, ordered by kind and number."""
        run = self.run
        kinds = list(self._sections)
        if not kinds:
            return []
        mains = main_bearing_positions(run) if "main" in kinds else []
        conditions = run.conditions(catalogue.BEARINGS.load_cases, run.stress_speed_count)
        loads = [
            load
            for group in bearing_groups(run.train, mains)
            if any(kind in kinds for kind, _ in group.names)
            for load in self._greatest_in_group(group, conditions)
        ]
        return sorted(loads, key=lambda load: (kinds.index(load.kind), load.number))

    def _judge_kind(self, kind: str) -> Judgement:
        """Return the judgement of the most loaded bearing of one kind.

        A rotating bearing with no rating is not judged, unless no usual shell would carry its load.
        """
        words = kind.replace("_", " ")
        key = f"engine.bearings.{kind}"
        criterion = _CRITERIA[kind]
        rating_keys = "max_load or shell" if kind in ROTATING_KINDS else "max_load"
        if (bearing := self._sections.get(kind)) is None:
            keys = f"{key}: diameter, width, {rating_keys}"
            return unjudged(criterion, keys, "missing", alias=words)
        rating = _rating(kind, bearing)
        if math.isnan(rating) and kind not in ROTATING_KINDS:
            return unjudged(criterion, f"{key}.max_load", "no limit", alias=words)
        limit = _BEYOND_ANY_SHELL if math.isnan(rating) else rating
        loads = {f"{words} {load.number}": load for load in self.loads if load.kind == kind}

        def judge(part: str, condition: OperatingCondition) -> Judgement:
            value = loads[part].by_condition[condition]
            return compared(
                "max", value, limit, criterion=criterion, part=part, condition=condition
            )

        cases = CrankTrainCases(self.run)
        answers = answers_from(
            placed
            for part, load in loads.items()
            for placed in cases.place(
                part, map(partial(judge, part), load.by_condition), load.loaded_by
            )
        )
        worst = least_margin(judge(part, load.condition) for part, load in loads.items()).replace(
            alias=words, result="bearings.shells.specific_load_Pa", answers=answers
        )
        if math.isnan(rating):
            reason = "No usual shell carries so much; give the maker's rating as max_load."
            worst = worst.replace(reason=reason)
            return unjudged_unless_it_fails(worst, f"{key}: {rating_keys}", "no limit")
        return unjudged_without_gas(
            subject_to(worst, self.run.reservations(COMMAND)), lacks_gas(self.run.machine)
        )

    def judgements(self) -> list[Judgement]:
        """Return one judgement for each kind of bearing that the engine has.

        Where the main bearings pass, a further row says if the crank's own mass was left out.
        """
        kinds = list(_CRITERIA)
        if not any(cylinder.is_link for _, cylinder in self.run.train.placed_cylinders()):
            kinds.remove("link_pin")
        by_kind = {kind: self._judge_kind(kind) for kind in kinds}
        judgements = list(by_kind.values())
        if by_kind["main"].outcome.passes:
            judgements += unjudged_crank_unbalance(self.run.machine, catalogue.MAIN_LOAD)
        return judgements
