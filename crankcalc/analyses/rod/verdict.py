"""Every part of every rod over the whole duty, and the speed up to which they hold."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from crankcalc.analyses.rod import COMMAND
from crankcalc.analyses.rod.cycles import Cycle, cycles_by_cylinder, fastest_of_each_load
from crankcalc.analyses.rod.fitted import absent_parts, has_crosshead, parts_of
from crankcalc.analyses.rod.part import Part
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.operation.coverage import with_gas
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome, subject_to

_FASTER = 1.5  # in each step of the search for a speed at which a part gives way
_MOST_STEPS = 12
_CLOSE_ENOUGH = 2e-4
# These do not grow worse and worse with the speed.
_NOT_BY_SPEED = (catalogue.REVERSAL_ANGLE, catalogue.REVERSAL_SHARE)


class Assembly(NamedTuple):
    """The cylinders that are alike, with their parts and their cycles."""

    numbers: list[int]
    parts: list[Part]
    cycles: list[Cycle]

    def judgements(self, cycle: Cycle) -> Iterator[Judgement]:
        for part in self.parts:
            for found in part.judgements(cycle):
                yield found.replace(part=f"cylinder {self.numbers[0]}", condition=cycle.condition)

    def strain_at_the_top(self) -> float:
        every = (self.judgements(cycle) for cycle in fastest_of_each_load(self.cycles))
        return max((usage(found) for each in every for found in each), default=0.0)

    def at_speed(self, speed: float) -> list[Judgement]:
        """Those that speed bears on, under load and with none."""
        cycles = [cycle.at_speed(speed) for cycle in fastest_of_each_load(self.cycles)]
        every = (found for cycle in cycles for found in self.judgements(cycle))
        return [found for found in every if found.criterion not in _NOT_BY_SPEED]

    def excess(self, speed: float) -> float:
        return max(map(usage, self.at_speed(speed)), default=0.0) - 1

    def giving_way_at(self, speed: float) -> "Assembly":
        """With only the parts that do."""
        cycles = [cycle.at_speed(speed) for cycle in fastest_of_each_load(self.cycles)]

        def gives_way(part: Part) -> bool:
            every = (found for cycle in cycles for found in part.judgements(cycle))
            return any(usage(one) > 1 for one in every if one.criterion not in _NOT_BY_SPEED)

        return self._replace(parts=list(filter(gives_way, self.parts)))


def usage(judgement: Judgement) -> float:
    """1 at its limit."""
    if judgement.bound == "max":
        return judgement.value / judgement.limit
    return judgement.limit / judgement.value if judgement.value else math.inf


def _last_speed(excess: Callable[[float], float], low: float, high: float) -> float:
    """Where the excess passes 0, from below. It is nearly straight in the speed's square, so a few
    secants do, in less time than SciPy takes to load.
    """
    under, over = excess(low), excess(high)
    for _ in range(_MOST_STEPS):
        share = under / (under - over) if math.isfinite(over) else 0.5
        share = min(max(share, 0.01), 0.99)
        speed = math.sqrt(low**2 + share * (high**2 - low**2))
        if (found := excess(speed)) > 0:
            if found > over / 2:
                under /= 2
            high, over = speed, found
            continue
        if found > -_CLOSE_ENOUGH:
            return speed
        if found < under / 2:
            over /= 2
        low, under = speed, found
    return low


@dataclass(frozen=True)
class Verdict:
    run: DutyRun
    numbers: list[int]

    @cached_property
    def parts(self) -> dict[int, list[Part]]:
        return {number: parts_of(self.run, number) for number in self.numbers}

    @cached_property
    def assemblies(self) -> list[Assembly]:
        described = [number for number, parts in self.parts.items() if parts]
        found: dict[int, Assembly] = {}
        for number, cycles in cycles_by_cylinder(self.run, described) if described else ():
            assembly = found.setdefault(id(cycles), Assembly([], self.parts[number], cycles))
            assembly.numbers.append(number)
        return list(found.values())

    def _counts(self, judgement: Judgement, assembly: Assembly) -> Judgement:
        """Gas only relieves the bolts of a four-stroke with trunk pistons, so they need none."""
        data = self.run.engine.cylinders[assembly.numbers[0]]
        is_linked = len(assembly.cycles[0].loads.throw.cylinders) > 1
        lacks_gas = self.run.engine.lacks_pressure if is_linked else data.pressure is None
        needs_none = (
            judgement.criterion in catalogue.BOLTS.members
            and self.run.train.cycle > REVOLUTION
            and not (is_linked or has_crosshead(self.run, data))
        )
        judgement = subject_to(self._on_a_guessed_range(judgement), self._doubts)
        return with_gas(judgement, lacks_gas and not needs_none)

    def _on_a_guessed_range(self, judgement: Judgement) -> Judgement:
        """A compressor may never run as slowly as the default range begins."""
        if judgement.criterion not in _NOT_BY_SPEED or judgement.outcome is not Outcome.FAIL:
            return judgement
        is_slower = judgement.condition and judgement.condition.speed < self.run.speed
        if self.run.machine.duty.stated_range or not is_slower:
            return judgement
        reason = "That speed is of the default range; give engine.speed_range."
        return judgement.replace(outcome=Outcome.UNPROVEN, reason=reason)

    @cached_property
    def _doubts(self) -> list[Judgement]:
        return self.run.reservations(COMMAND)

    @cached_property
    def _in_each_cycle(self) -> list[Judgement]:
        return [
            self._counts(found, assembly)
            for assembly in self.assemblies
            for cycle in assembly.cycles
            for found in assembly.judgements(cycle)
        ]

    @cached_property
    def worst(self) -> list[Judgement]:
        """Of each criterion."""
        by_id: dict[str, list[Judgement]] = {}
        for found in self._in_each_cycle:
            by_id.setdefault(found.id, []).append(found)
        return [
            max(alike, key=lambda found: (found.outcome, round(usage(found), 9)))
            for alike in by_id.values()
        ]

    @cached_property
    def weakest(self) -> Judgement:
        """The one that does not pass, or else the one nearest its limit."""
        return max(
            self.worst, key=lambda found: (max(found.outcome, Outcome.UNJUDGED), usage(found))
        )

    @cached_property
    def not_judged(self) -> list[Judgement]:
        found: list[Judgement] = []
        for _, cylinder in self.run.train.placed_cylinders():
            if cylinder.number in self.numbers:
                found += absent_parts(self.run.engine.cylinders[cylinder.number], cylinder.is_link)
                found += [gap for part in self.parts[cylinder.number] for gap in part.not_judged()]
        return list({(gap.id, gap.label): gap for gap in reversed(found)}.values())[::-1]

    def _holds_up_to(self, assembly: Assembly, known: float) -> float:
        """No more than a speed that is known already. NaN if it does not hold at its slowest."""
        if math.isfinite(known) and assembly.excess(known) <= 0:
            return known
        speeds = [cycle.condition.speed for cycle in assembly.cycles if cycle.condition.speed]
        low, high = min(speeds), min(max(speeds), known)
        # A part that holds at two speeds holds between them, so only the others are followed.
        if (weak := assembly.giving_way_at(high)).parts:
            low = low / _FASTER**3 if low == high else low
            return _last_speed(weak.excess, low, high) if assembly.excess(low) <= 0 else math.nan
        for _ in range(_MOST_STEPS):
            low = high
            high = min(_FASTER * high, known)
            if (weak := assembly.giving_way_at(high)).parts:
                return _last_speed(weak.excess, low, high)
        return known

    @cached_property
    def highest_speed(self) -> tuple[float, str]:
        """Up to which every part keeps its safety, and the criterion that ends it. NaN where one
        fails for another cause than speed.
        """
        if self.run.engine.has_pressure and (self.run.one_speed or self.run.given_load is not None):
            self.run.note("The highest speed is for this one load. With no load it may be lower.")
        speed = math.inf
        last = None
        # The most strained first, so that each of the others needs only one trial.
        for assembly in sorted(self.assemblies, key=Assembly.strain_at_the_top, reverse=True):
            found = self._holds_up_to(assembly, speed)
            if math.isnan(found):
                return math.nan, ""
            if found < speed:
                speed, last = found, assembly
        failures = [found for found in self._in_each_cycle if found.outcome is Outcome.FAIL]
        if any(found.condition and found.condition.speed <= speed for found in failures):
            return math.nan, ""
        return speed, max(last.at_speed(speed), key=usage).name if last else ""
