"""This module judges a mounting's greatest velocity, load and deflection against their limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.mounts.answers import running_answers
from crankcalc.analyses.mounts.maxima import MountMaxima, QuantityMaxima
from crankcalc.analyses.mounts.reservations import (
    model_reservations,
    mount_reservations,
    mounting_finding,
)
from crankcalc.analyses.mounts.run_verdict import RunVerdict
from crankcalc.analyses.mounts.runs import MountRuns
from crankcalc.analyses.mounts.solution import MountSolution
from crankcalc.duty.speeds import format_speeds
from crankcalc.mechanics.mounts.speeds import within
from crankcalc.operation.coverage import unjudged_crank_unbalance
from crankcalc.spec.building.mounting import Mounting
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import (
    Judgement,
    Outcome,
    compared,
    least_margin,
    merge_findings,
    subject_to,
    unjudged,
    unjudged_unless_it_fails,
)

_RESULT = "mounts.verdict.utilisation"


def judge_without_engine(mounting: Mounting) -> Judgement:
    """Return the judgement of a mounting that has no engine to shake it.

    It fails if the weight alone takes a mount over a limit, and otherwise is not judged.
    """
    body = mounting.body
    settled = body.static_displacement(np.zeros(1))[0]
    loads = np.linalg.norm(body.static_forces @ settled, axis=1)
    deflections = np.linalg.norm(body.shifts @ settled, axis=1)
    utilisations = [
        (value / limit, name)
        for mount, name, load, deflection in zip(
            mounting.section.mounts, mounting.mount_names, loads, deflections, strict=True
        )
        for value, limit in ((load, mount.max_load), (deflection, mount.max_deflection))
        if limit
    ]
    utilisation, name = max(utilisations, default=(0.0, ""))
    judgement = compared(
        "max", utilisation, 1.0, criterion=catalogue.MOUNTS, result=_RESULT, part=name
    )
    judgement = judgement.about(*catalogue.GROUP_OF_COMMAND["mounts"].members)
    return unjudged_unless_it_fails(judgement, "engine", "nothing shakes the mounts")


@dataclass(frozen=True)
class MountVerdict:
    """A mount verdict says whether an engine on its mounts is within the file's limits."""

    solution: MountSolution

    @cached_property
    def maxima(self) -> MountMaxima:
        """Return the greatest velocities, loads and deflections, on which the verdict rests."""
        return MountMaxima(self.solution)

    @cached_property
    def starts(self) -> RunVerdict:
        """Return the verdict on the starts and the stops."""
        return RunVerdict(MountRuns(self.solution))

    @cached_property
    def reservations(self) -> list[Judgement]:
        """Return why the results in the running range cannot be relied on, whatever the limits."""
        return list(mount_reservations(self.maxima))

    @cached_property
    def _rated(self) -> list[QuantityMaxima]:
        """Return the quantities that have a limit, with the greatest utilisation first."""
        quantities = self.maxima.velocity, self.maxima.load, self.maxima.deflection
        rated = [greatest for greatest in quantities if greatest.is_rated]
        return sorted(rated, key=lambda greatest: -greatest.utilisation)

    @property
    def utilisation(self) -> float:
        """Return the greatest share of any limit when running, or NaN if there is no limit.

        It is infinite with an undamped resonance at any speed, even one that is only passed.
        """
        if not self._rated:
            return math.nan
        return math.inf if len(self.solution.unbounded_speeds) else self._rated[0].utilisation

    def _against_the_limits(self) -> Iterator[Judgement]:
        """Fail each quantity that is over its limit. If none is, name the one that is nearest."""
        for greatest in self._rated:
            if greatest.utilisation > 1:
                yield Judgement(Outcome.FAIL, f"The {self.maxima.in_words(greatest)}.")
        if self.utilisation <= 1:
            yield Judgement(Outcome.PASS, f"The {self.maxima.in_words(self._rated[0])}.")

    def _coverage(self) -> Iterator[Judgement]:
        """Say which speeds were judged, and which quantities lack a limit."""
        low, high = self.solution.running_range
        speeds = format_speeds(low, high)
        where = f"from {speeds}" if low < high else f"at {speeds} only"
        yield Judgement(Outcome.PASS, f"Judged {where}.")
        velocity = self.maxima.velocity
        lacking = [] if velocity.is_rated else [velocity.quantity.name]
        for greatest in (self.maxima.load, self.maxima.deflection):
            if np.isnan(greatest.limits).any():
                name = greatest.quantity.name
                lacking.append(f"{name} of some mounts" if greatest.is_rated else name)
        if lacking:
            yield Judgement(Outcome.PASS, f"Not judged, for want of a limit: {', '.join(lacking)}.")

    def _possible_idle(self) -> Iterator[Judgement]:
        """Warn if the velocity is over its limit only outside the range, and no idle is given.

        A range under load was not written with the mounts in mind, and may leave out idle.
        """
        solution = self.solution
        section = solution.mounting.section
        if section.running_range or solution.run.machine.duty.idle or not section.max_velocity:
            return
        anywhere = self.maxima.velocity_at_any_speed
        if not anywhere.utilisation > 1 >= self.maxima.velocity.utilisation:
            return
        speeds = np.concatenate(
            [
                response.speeds[(response.velocities[0] > anywhere.limits).any(axis=1)]
                for response in solution.judged.values()
            ]
        )
        speeds = speeds[~within(speeds, solution.running_range)]  # a posted range is no idle
        if not len(speeds):
            return
        clause = (
            f"outside the speed_range the velocity is over its limit, within "
            f"{format_speeds(speeds.min(), speeds.max())}; give duty.idle if the engine idles there"
        )
        yield mounting_finding(Outcome.PASS, clause)

    @cached_property
    def running(self) -> Judgement:
        """Return all findings on the running engine, merged into one.

        A mounting with no limit is not judged, unless a reservation fails it.
        """
        if not self._rated:
            reason = "There is no limit; max_velocity, max_load or max_deflection gives one."
            reservations = [
                finding
                if finding.outcome is Outcome.FAIL
                else finding.replace(outcome=Outcome.UNJUDGED)
                for finding in self.reservations
            ]
            return merge_findings([Judgement(Outcome.UNJUDGED, reason), *reservations])
        findings = [
            *self.reservations,
            *self._against_the_limits(),
            *self._coverage(),
            *self._possible_idle(),
        ]
        greatest = self._rated[0]
        slot = greatest.governing
        return merge_findings(findings).replace(
            part=self.solution.mounting.names[slot],
            condition=greatest.loadings[slot].condition_at(
                self.solution.run, greatest.speeds[slot]
            ),
            value=self.utilisation,
            limit=1.0,
        )

    @cached_property
    def overall(self) -> Judgement:
        """Return the findings on running, starts and stops as one, for the `verdict` table.

        Of the starts' limits that hold, only the nearest is named.
        """
        rated = self.starts.rated
        findings = [one for one in rated if not one.outcome.passes]
        if rated and not findings:
            findings = [least_margin(rated)]
        if self._rated and self.starts.lacking:
            lacking = " or the ".join(self.starts.lacking) + " in starts and stops"
            findings.append(Judgement(Outcome.PASS, f"There is no limit on the {lacking}."))
        return merge_findings([self.running, *findings])

    def judgements(self) -> Iterator[Judgement]:
        """Yield the rows for `check` on running, starts and stops, with what is not judged."""
        machine = self.solution.run.machine
        if self.running.outcome is not Outcome.UNJUDGED:
            judgement = self.running.replace(criterion=catalogue.MOUNTS, result=_RESULT)
            if not (self.solution.mounting.section.running_range or machine.duty.stated_range):
                hint = "mounting.running_range gives the speeds at which it runs."
                judgement = judgement.replace(reason=f"{judgement.reason} {hint}")
            yield judgement.replace(answers=running_answers(self.maxima))
            yield from unjudged_crank_unbalance(machine, catalogue.MOUNTS)
        if not self.maxima.velocity.is_rated:
            yield unjudged(
                catalogue.MOUNTS, "mounting.max_velocity", "no limit", "vibration on the mounts"
            ).about(catalogue.MOUNT_VELOCITY)
        if (
            unrated := np.isnan(np.fmax(self.maxima.load.limits, self.maxima.deflection.limits))
        ).any():
            keys = "mounting.mounts: max_load or max_deflection"
            names = np.array(self.solution.mounting.mount_names)[unrated].tolist()
            row = unjudged(catalogue.MOUNTS, keys, "no limit", "load on the mounts")
            yield row.about(catalogue.MOUNT_LOAD, catalogue.MOUNT_DEFLECTION, parts=names)
        # What keeps the model from holding fails the running row, and only withholds these.
        withheld = [
            finding.replace(outcome=Outcome.UNPROVEN)
            for finding in model_reservations(self.solution)
        ]
        yield from (subject_to(row, withheld) for row in self.starts.judgements())
