"""Each shell's greatest specific load over the duty, against what its maker allows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.bearings import COMMAND
from crankcalc.duty.condition import OperatingCondition
from crankcalc.numerics.arrays import RPM
from crankcalc.operation.bearing_groups import (
    BearingGroup,
    BearingName,
    bearing_groups,
    main_bearing_positions,
)
from crankcalc.operation.coverage import lacks_gas, own_unbalance, with_gas
from crankcalc.operation.duty_run import DutyRun, conditions_affecting
from crankcalc.results.tables import Columns, from_records, with_heading
from crankcalc.spec.building.engine.needs import Need
from crankcalc.spec.models.parts import BearingSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import (
    Judgement,
    compared,
    least_margin,
    subject_to,
    unjudged,
    unjudged_unless_it_fails,
)

# Sputter's is the low end of Kopeliovich's 100 to 120 MPa. The others are from memory.
SHELLS = {"white-metal": 15e6, "aluminium-tin": 50e6, "copper-lead": 70e6, "sputter": 100e6}
BEYOND_ANY_SHELL = 120e6
_TURNING = ("main", "big_end")
_CRITERIA = {
    "main": catalogue.MAIN_LOAD,
    "big_end": catalogue.BIG_END_LOAD,
    "link_pin": catalogue.LINK_PIN_LOAD,
    "small_end": catalogue.SMALL_END_LOAD,
}


class Load(NamedTuple):
    force: float
    condition: OperatingCondition


def rating(kind: str, bearing: BearingSection) -> float:
    """NaN if the file gives none. A bush that only rocks has no typical one."""
    typical = SHELLS.get(bearing.shell or "") if kind in _TURNING else None
    return bearing.max_load or typical or math.nan


def carrying_area(bearing: BearingSection | None) -> float:
    """What a specific load is taken on. NaN if the file gives no sizes."""
    if not (bearing and bearing.diameter and bearing.width):
        return math.nan
    return bearing.diameter * (bearing.width - (bearing.groove or 0.0))


@dataclass(frozen=True)
class Shells:
    run: DutyRun

    @cached_property
    def _sized(self) -> dict[str, BearingSection]:
        """By kind. The mains need the throws' places too."""
        section = self.run.engine.section.bearings
        found = {kind: bearing for kind, bearing in section or () if bearing and bearing.diameter}
        if Need.POSITIONS in self.run.engine.missing_keys:
            found.pop("main", None)
        return found

    def _greatest(
        self, group: BearingGroup, conditions: list[OperatingCondition]
    ) -> Iterator[Load]:
        felt = conditions_affecting(group.throws, conditions)
        forces = []
        for condition in felt:
            running = self.run.running_in(condition)
            loads = group.loads(running, running.grid(group.throws, panel_degrees=1.0).angles)
            forces.append([np.abs(load.force).max() for load in loads])
        for by_condition in np.transpose(forces):
            yield Load(by_condition.max(), felt[by_condition.argmax()])

    @cached_property
    def _loads(self) -> dict[BearingName, Load]:
        run = self.run
        if not self._sized:
            return {}
        mains = main_bearing_positions(run) if "main" in self._sized else []
        conditions = run.conditions(catalogue.BEARINGS.load_cases, run.stress_speeds)
        found: dict[BearingName, Load] = {}
        for group in bearing_groups(run.train, mains):
            if any(kind in self._sized for kind, _ in group.names):
                found.update(zip(group.names, self._greatest(group, conditions), strict=True))
        kinds = list(self._sized)
        sized = [name for name in found if name[0] in kinds]
        return {
            name: found[name] for name in sorted(sized, key=lambda n: (kinds.index(n[0]), n[1]))
        }

    def table(self) -> Columns:
        if not self._loads:
            reason = "the specific load needs a diameter and a width"
            raise self.run.machine.document.missing_key_error(("engine", "bearings"), reason)
        rows = []
        for (kind, number), (force, condition) in self._loads.items():
            bearing = self._sized[kind]
            specific = force / carrying_area(bearing)
            limit = rating(kind, bearing)
            row = {
                "bearing": f"{kind} {number}",
                "speed_rpm": round(condition.speed / RPM, 9),
                "condition": condition.load_in_words,
                with_heading("max_N", "greatest"): force,
                "specific_load_Pa": specific,
                "limit_Pa": limit,
                "utilisation": specific / limit,
            }
            rows.append(row)
        return from_records(rows)

    def _of_kind(self, kind: str) -> Judgement:
        words = kind.replace("_", " ")
        key = f"engine.bearings.{kind}"
        criterion = _CRITERIA[kind]
        ratings = "max_load or shell" if kind in _TURNING else "max_load"
        if (bearing := self._sized.get(kind)) is None:
            return unjudged(criterion, f"{key}: diameter, width, {ratings}", "missing", alias=words)
        limit = rating(kind, bearing)
        if math.isnan(limit) and kind not in _TURNING:
            return unjudged(criterion, f"{key}.max_load", "no limit", alias=words)
        worst = least_margin(
            compared(
                "max",
                force / carrying_area(bearing),
                BEYOND_ANY_SHELL if math.isnan(limit) else limit,
                criterion=criterion,
                alias=words,
                result="bearings.shells.specific_load_Pa",
                part=f"{words} {number}",
                condition=condition,
            )
            for (load_kind, number), (force, condition) in self._loads.items()
            if load_kind == kind
        )
        if math.isnan(limit):
            worst = worst.replace(
                reason="No usual shell carries so much; max_load gives a maker's."
            )
            return unjudged_unless_it_fails(worst, f"{key}: {ratings}", "no limit")
        return with_gas(
            subject_to(worst, self.run.reservations(COMMAND)), lacks_gas(self.run.machine)
        )

    def judgements(self) -> list[Judgement]:
        kinds = list(_CRITERIA)
        if not any(cylinder.is_link for _, cylinder in self.run.train.placed_cylinders()):
            kinds.remove("link_pin")
        found = [self._of_kind(kind) for kind in kinds]
        if found[0].outcome.passes:
            found += own_unbalance(self.run.machine, catalogue.MAIN_LOAD)
        return found
