"""A mounting's worst figures against its limits, and what they come to."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.mounts import COMMAND
from crankcalc.analyses.mounts.solution import Solution
from crankcalc.analyses.mounts.sources import Way, condition_of
from crankcalc.duty.speeds import format_speeds
from crankcalc.mechanics.mounts.response import MountResponse
from crankcalc.mechanics.mounts.speeds import within
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.coverage import own_unbalance
from crankcalc.spec.building.mounting import MOUNTING, Mounting
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    Outcome,
    cautioned,
    compared,
    merge_findings,
    unjudged,
    unjudged_unless_it_fails,
)

_USUAL_DEFLECTION = 0.025  # more than a rubber mount gives, and as much as most springs do
_LEANING = 0.2  # of a stiffness, which is a tenth of a frequency


class Worst(NamedTuple):
    """One entry for each mount or point."""

    what: str
    values: Reals
    speeds: Reals
    ways: list[Way]
    limits: Reals  # NaN where there is none

    @property
    def shares(self) -> Reals:
        return self.values / self.limits

    @property
    def is_rated(self) -> bool:
        return not np.isnan(self.limits).all()

    @property
    def slot(self) -> int:
        """Of the greatest share."""
        return int(np.nanargmax(self.shares.round(9)))

    @property
    def share(self) -> float:
        return float(self.shares[self.slot])


def at_rest(mounting: Mounting) -> list[Judgement]:
    """With no engine to shake it, only a mount that its weight overloads is judged."""
    body = mounting.body
    settled = body.static_displacement(np.zeros(1))[0]
    loads = np.linalg.norm(body.static_forces @ settled, axis=1)
    deflections = np.linalg.norm(body.shifts @ settled, axis=1)
    shares = [
        (value / limit, name)
        for mount, name, load, deflection in zip(
            mounting.section.mounts, mounting.mount_names, loads, deflections, strict=True
        )
        for value, limit in ((load, mount.max_load), (deflection, mount.max_deflection))
        if limit
    ]
    share, name = max(shares, default=(0.0, ""))
    found = compared(
        "max", share, 1.0, criterion=catalogue.MOUNTS, result="mounts.verdict.utilisation"
    )
    return [
        unjudged_unless_it_fails(found.replace(part=name), "engine", "nothing shakes the mounts")
    ]


def _doubt(outcome: Outcome, words: str) -> Judgement:
    return cautioned(outcome, f"{words[0].upper()}{words[1:]}.", MOUNTING, words)


@dataclass(frozen=True)
class Verdict:
    solution: Solution

    def _worst(
        self,
        what: str,
        signal: Callable[[MountResponse], Reals],
        limits: list[float | None],
        at_any_speed: bool = False,
    ) -> Worst:
        judged = self.solution.judged
        speeds = np.concatenate([response.speeds for response in judged.values()])
        ways = [way for way, response in judged.items() for _ in response.speeds]
        values = np.concatenate([signal(response) for response in judged.values()])
        if not at_any_speed:
            is_peak = what != "velocity"
            counted = [self.solution.counted(way, r.speeds, is_peak) for way, r in judged.items()]
            values = np.where(np.concatenate(counted)[:, None], values, 0.0)
        greatest = values.max(axis=0)
        rows = (values >= greatest * (1 - 1e-12)).argmax(axis=0)
        return Worst(what, greatest, speeds[rows], [ways[r] for r in rows], np.array(limits, float))

    def _velocity(self, at_any_speed: bool) -> Worst:
        mounting = self.solution.mounting
        first = self.solution.judged_points.start
        limits = [None] * first + [mounting.section.max_velocity] * len(mounting.names[first:])
        return self._worst("velocity", lambda found: found.velocities[0], limits, at_any_speed)

    def _deflection(self, at_any_speed: bool) -> Worst:
        limits = [mount.max_deflection for mount in self.solution.mounting.section.mounts]
        return self._worst("deflection", lambda found: found.peak_deflections, limits, at_any_speed)

    @cached_property
    def velocity(self) -> Worst:
        return self._velocity(at_any_speed=False)

    @cached_property
    def deflection(self) -> Worst:
        return self._deflection(at_any_speed=False)

    @cached_property
    def passing_deflection(self) -> Worst:
        return self._deflection(at_any_speed=True)

    @cached_property
    def load(self) -> Worst:
        limits = [mount.max_load for mount in self.solution.mounting.section.mounts]
        return self._worst("load", lambda found: found.peak_loads, limits)

    @cached_property
    def _rated(self) -> list[Worst]:
        """Nearest to its limit first."""
        rated = [worst for worst in (self.velocity, self.load, self.deflection) if worst.is_rated]
        return sorted(rated, key=lambda worst: -worst.share)

    @cached_property
    def unbounded_speeds(self) -> Reals:
        responses = self.solution.judged.values()
        return np.concatenate([response.speeds[response.unbounded] for response in responses])

    @property
    def utilisation(self) -> float:
        if not self._rated:
            return math.nan
        return math.inf if len(self.unbounded_speeds) else self._rated[0].share

    def _in_words(self, worst: Worst) -> str:
        share = worst.share
        speed = worst.speeds[worst.slot]
        size = "unbounded" if math.isinf(share) else f"{100 * share:.0f} % of its limit"
        if 1 < share < 1.005:
            size = "just over its limit"
        name = self.solution.mounting.names[worst.slot]
        words = f"{worst.what} at {name} is {size}, at {format_speeds(speed, speed)}"
        has_gas = self.solution.run.engine.has_pressure
        return f"{words} {worst.ways[worst.slot].name}" if has_gas else words

    @cached_property
    def doubts(self) -> list[Judgement]:
        """Why the figures of the running range cannot be relied on, whatever the limits."""
        return [*self._doubts(), *self.solution.run.reservations(COMMAND)]

    def _doubts(self) -> Iterator[Judgement]:
        solution = self.solution
        run, mounting = solution.run, solution.mounting
        if len(self.unbounded_speeds):
            at = self.unbounded_speeds.max()
            words = (
                f"an undamped resonance at {format_speeds(at, at)} "
                f"is unbounded; give the loss_factor"
            )
            yield _doubt(Outcome.FAIL, words)
        if mounting.body.toppling >= 1:
            words = "the mounts are too soft or too close to keep the engine upright"
            yield _doubt(Outcome.FAIL, words)
        elif mounting.body.toppling > _LEANING:
            words = (
                f"the weight takes {100 * mounting.body.toppling:.0f} % of the stiffness against "
                "leaning, which is not counted; spread the mounts or raise them"
            )
            yield _doubt(Outcome.UNPROVEN, words)
        if run.engine.lacks_pressure:
            words = "the roll is of inertia only, since not every cylinder has a pressure"
            yield _doubt(Outcome.UNPROVEN, words)
        if not within(np.array(run.speed), solution.running_range):
            words = f"the running range leaves out the rated {format_speeds(run.speed, run.speed)}"
            yield _doubt(Outcome.UNPROVEN, words)
        unrated = np.where(np.isnan(self.deflection.limits), self.deflection.values, 0.0)
        if _USUAL_DEFLECTION < unrated.max() < math.inf:
            words = (
                f"the deflection at {mounting.names[unrated.argmax()]} is "
                f"{unrated.max() * 1e3:.0f} mm, more than most mounts allow; give max_deflection"
            )
            yield _doubt(Outcome.UNPROVEN, words)

    def _limits(self) -> Iterator[Judgement]:
        for worst in self._rated:
            if worst.share > 1:
                yield Judgement(Outcome.FAIL, f"The {self._in_words(worst)}.")
        if self.utilisation <= 1:
            yield Judgement(Outcome.PASS, f"The {self._in_words(self._rated[0])}.")
        low, high = self.solution.running_range
        where = (
            f"from {format_speeds(low, high)}"
            if low < high
            else f"at {format_speeds(low, high)} only"
        )
        yield Judgement(Outcome.PASS, f"Judged {where}.")
        lacking = [] if self.velocity.is_rated else ["velocity"]
        for worst in (self.load, self.deflection):
            if np.isnan(worst.limits).any():
                lacking.append(f"{worst.what} of some mounts" if worst.is_rated else worst.what)
        if lacking:
            yield Judgement(Outcome.PASS, f"Not judged, for want of a limit: {', '.join(lacking)}.")
        yield from self._unjudged_idle()

    def _unjudged_idle(self) -> Iterator[Judgement]:
        """A range under load was not written with the mounts in mind, and may leave out idle."""
        solution = self.solution
        section = solution.mounting.section
        if section.running_range or solution.run.machine.duty.idle or not section.max_velocity:
            return
        anywhere = self._velocity(at_any_speed=True)
        if not anywhere.share > 1 >= self.velocity.share:
            return
        over = np.concatenate(
            [
                response.speeds[(response.velocities[0] > anywhere.limits).any(axis=1)]
                for response in solution.judged.values()
            ]
        )
        words = (
            f"outside the speed_range the velocity is over its limit, within "
            f"{format_speeds(over.min(), over.max())}; give duty.idle if the engine idles there"
        )
        yield _doubt(Outcome.PASS, words)

    @cached_property
    def whole(self) -> Judgement:
        if not self._rated:
            reason = "There is no limit; max_velocity, max_load or max_deflection gives one."
            doubts = [
                doubt if doubt.outcome is Outcome.FAIL else doubt.replace(outcome=Outcome.UNJUDGED)
                for doubt in self.doubts
            ]
            return merge_findings([Judgement(Outcome.UNJUDGED, reason), *doubts])
        worst = self._rated[0]
        condition = condition_of(
            self.solution.run, worst.ways[worst.slot], worst.speeds[worst.slot]
        )
        return merge_findings([*self.doubts, *self._limits()]).replace(
            part=self.solution.mounting.names[worst.slot],
            condition=condition,
            value=self.utilisation,
            limit=1.0,
        )

    def criteria(self) -> Iterator[Judgement]:
        machine = self.solution.run.machine
        if self.whole.outcome is not Outcome.UNJUDGED:
            found = self.whole.replace(
                criterion=catalogue.MOUNTS, result="mounts.verdict.utilisation"
            )
            if not (self.solution.mounting.section.running_range or machine.duty.stated_range):
                hint = "mounting.running_range gives the speeds at which it runs."
                found = found.replace(reason=f"{found.reason} {hint}")
            yield found
            yield from own_unbalance(machine, catalogue.MOUNTS)
        if not self.velocity.is_rated:
            yield unjudged(
                catalogue.MOUNTS, "mounting.max_velocity", "no limit", "vibration on the mounts"
            )
        if np.isnan(np.fmax(self.load.limits, self.deflection.limits)).any():
            keys = "mounting.mounts: max_load or max_deflection"
            yield unjudged(catalogue.MOUNTS, keys, "no limit", "load on the mounts")

    def _in_tension(self) -> Iterator[Caution]:
        solution = self.solution
        body = self.solution.mounting.body
        roll = solution.judged[solution.shown_way._replace(lost=None)].shaking.steady(
            np.array([solution.run.speed])
        )
        pulls = (body.up @ body.static_forces @ body.static_displacement(np.r_[0.0, roll]).T).max(
            axis=1
        )
        for slot in np.flatnonzero(pulls > 1e-9 * np.abs(pulls).max()).tolist():
            message = f"is pulled up with {pulls[slot]:.4g} N; make sure that it can take tension"
            yield Caution((*MOUNTING, "mounts", slot), message)

    def _on_the_way(self) -> Iterator[Caution]:
        passing = self.passing_deflection
        names = self.solution.mounting.names
        allowed = np.where(np.isnan(passing.limits), _USUAL_DEFLECTION, passing.limits)
        slot = int((passing.values / allowed).round(9).argmax())
        if not self.deflection.values[slot] <= allowed[slot] < passing.values[slot] < math.inf:
            return
        speed = passing.speeds[slot]
        words = (
            f"at {format_speeds(speed, speed)}, the engine would deflect {names[slot]} by "
            f"{passing.values[slot] * 1e3:.3g} mm; pass that speed quickly, or fit stops"
        )
        # A running range of the mounting's own says that the other speeds are only passed.
        if self.solution.mounting.section.running_range:
            self.solution.run.note(f"Held {words}.")
        else:
            yield Caution((*MOUNTING, "mounts", slot), f"held {words}")

    def cautions(self) -> Iterator[Caution]:
        """Of what a table by speed does not show by itself."""
        solution = self.solution
        yield from self.whole.cautions
        yield from self._in_tension()
        for worst in (self.load, self.deflection):
            if (worst.shares > 1).any():
                yield Caution((*MOUNTING, "mounts"), f"the {self._in_words(worst)}")
        yield from self._on_the_way()
        is_covered = within(np.array(solution.running_range), solution.speed_range).all()
        if solution.mounting.section.speed_range and not (is_covered or solution.run.one_speed):
            message = "leaves out some of the running speeds, which the verdict still counts"
            yield Caution((*MOUNTING, "speed_range"), message)
