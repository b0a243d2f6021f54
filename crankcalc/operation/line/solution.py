"""A torsion solution holds a shaft line's steady response in each load case of its duty."""

from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from crankcalc.commands.run import CommandRun
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import divisions
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.barred import BarredRange, BarredRangeKind, union_of_ranges
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.driveline.steady.verdict import judge
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.duty.condition import EngineState
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases, speeds_of
from crankcalc.duty.restrictions import speed_rules
from crankcalc.duty.speeds import SpeedSpan, union_of
from crankcalc.errors import MissingDataError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.line.case_loading import loading_in
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.line.speed_grids import POINTS, grid_of_other_case, points_for_verdict
from crankcalc.operation.misfire import misfire_note
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.cache import Value
from crankcalc.verdicts.catalogue import CONTINUOUS
from crankcalc.verdicts.judgement import Outcome


@dataclass(frozen=True)
class TorsionSolution:
    """A torsion solution solves one shaft line in its load cases, each when it is first needed.

    `responses` gives the load cases that a criterion asks for. The tables show only one of them:
    that under load, with the worst of the `misfire_candidates` misfiring if there are any.
    `excitation`, `system`, `resonances`, `assessment` and `judged_assessment` all belong to that
    shown case.

    The line is solved at `given_speeds`, or else over its speed range at `points` even speeds and
    at every resonance. Speeds are those of the first mass, in rad/s. `misfire_candidates` is by
    label, as `placed_misfire_candidates` gives it.
    """

    loading: LineLoading
    points: int = POINTS
    given_speeds: Reals | None = None
    misfire_candidates: dict[str, PlacedCylinder] = field(default_factory=dict)
    _misfire_responses: dict[str, LoadCaseResponse] = field(default_factory=dict)
    _solved_cases: dict[LoadCase, list[LoadCaseResponse]] = field(default_factory=dict)

    @property
    def run(self) -> CommandRun:
        """Return the run that collects this solution's notes and warnings."""
        return self.loading.run

    @property
    def shaft_line(self) -> ShaftLine:
        """Return the shaft line as the file describes it."""
        return self.loading.line

    @property
    def covers_the_duty(self) -> bool:
        """Return whether the whole duty is solved, as it is unless a speed or a load is given."""
        return self.given_speeds is None and self.loading.load is None

    @property
    def normal_firing(self) -> "TorsionSolution":
        """Return the same line with every cylinder firing."""
        return self._without_misfire if self.misfire_candidates else self

    @cached_property
    def _without_misfire(self) -> "TorsionSolution":
        # Caching `normal_firing` itself would make a solution refer to itself, and so stay alive.
        return TorsionSolution(self.loading, self.points, self.given_speeds)

    def _shared(self, key: tuple[Hashable, ...], compute: Callable[[], Value]) -> Value:
        """Return a value from the machine's cache, or compute it.

        `torsion`, `crankshaft` and `transient` each have a solution, and ask much the same of them.
        """
        if self.given_speeds is not None:
            return compute()
        common = self.loading.highest_order, self.loading.load, self.system.speed, self.points
        return self.run.machine.cache.of_machine((*common, *key), compute)

    def _assess(
        self, system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, misfiring: bool
    ) -> SteadyAssessment:
        """Return an assessment under the duty's posted ranges, whose ends join its speeds.

        Speeds that are given are run continuously, so nothing is posted at those.
        """
        loaded = self.speed_range if self.given_speeds is None else None
        rules = speed_rules(self.run.machine.duty, loaded, misfiring)
        if ends := rules.ends_within(speeds[0], speeds[-1]):
            speeds = np.union1d(speeds, ends)
        idles = self.run.machine.is_at_zero_pitch and not misfiring
        return SteadyAssessment(system, excitation, speeds, misfiring, rules, idles)

    def misfire_response(self, label: str, placed: PlacedCylinder) -> LoadCaseResponse:
        """Return the response under load with this cylinder misfiring, which need be no candidate.

        Screening: it is solved on the speed grid of normal firing, and only the worst candidate
        gets a grid of its own, as the shown case. Each cylinder has every order, so the grid of
        normal firing has the critical speeds of the orders that cancel there too. It lacks only
        their damped peaks, which lie close to those speeds.
        """
        if label not in self._misfire_responses:
            normal = self.normal_firing
            excitation = self.loading.excitation(placed)

            def assessed() -> SteadyAssessment:
                system = normal.system.driven_by(excitation)
                if is_exhaustive() and self.given_speeds is None:
                    resonances = Resonances(system, excitation, *self.speed_range)
                    speeds = resonances.grid(max(self.points, POINTS))
                else:
                    speeds = normal.judged_assessment.speeds
                return self._assess(system, excitation, speeds, misfiring=True)

            assessment = normal._shared(("misfiring", placed), assessed)
            self._misfire_responses[label] = LoadCaseResponse(
                assessment, self.loading, LoadCaseKind.MISFIRE, label
            )
        return self._misfire_responses[label]

    def rank_misfires(
        self, candidates: dict[str, PlacedCylinder]
    ) -> list[tuple[LoadCaseResponse, Outcome]]:
        """Return the response and the outcome with each of these cylinders misfiring, worst first.

        They are ranked by the outcome, which counts heat and gear hammer too, and then by the worst
        shaft.
        """
        responses = [self.misfire_response(label, placed) for label, placed in candidates.items()]
        outcomes = [(response, judge(response.assessment).outcome) for response in responses]
        return sorted(
            outcomes, key=lambda pair: (pair[1], pair[0].assessment.worst()[2]), reverse=True
        )

    @cached_property
    def worst_misfire_label(self) -> str | None:
        """Return the label of the worst misfire candidate, or None if there are no candidates.

        Where there is a choice, a note names the cylinder.
        """
        if len(self.misfire_candidates) < 2:
            return next(iter(self.misfire_candidates), None)
        worst, _ = self.rank_misfires(self.misfire_candidates)[0]
        self.run.note(misfire_note(worst.misfiring))
        return worst.misfiring

    @property
    def worst_misfire(self) -> PlacedCylinder | None:
        """Return the cylinder that misfires in the shown case, or None with normal firing."""
        return (
            None
            if self.worst_misfire_label is None
            else self.misfire_candidates[self.worst_misfire_label]
        )

    def need_combustion(self) -> None:
        """Raise MissingDataError unless the file has all that a misfire on this line needs."""
        machine = self.run.machine
        firing = firing_cylinders(machine.engine, self.shaft_line)
        placed = [cylinder for cylinder in self.loading.cylinders if cylinder.number in firing]
        if not placed:
            reason = "a misfire needs firing cylinders on the masses"
            raise machine.document.missing_key_error(("engine", "pressure"), reason)
        self.loading.excitation(placed[0])

    @cached_property
    def speed_range(self) -> SpeedSpan:
        """Return the line's speed range under load, or raise MissingDataError if it has none."""
        return self.run.speed_range((*LINE, "speed_range"), self.shaft_line.section.speed_range)

    @cached_property
    def excitation(self) -> LineExcitation:
        """Return the shown case's harmonic torques, or raise MissingDataError if there are none."""
        excitation = self.loading.excitation(self.worst_misfire)
        if not len(excitation.orders):
            reason = (
                "nothing excites the line; give these, cylinders on the masses, "
                "or propeller harmonics"
            )
            raise self.run.machine.document.missing_key_error((*LINE, "excitations"), reason)
        return excitation

    @cached_property
    def system(self) -> TorsionalSystem:
        """Return the torsional system, with its shafts divided finely enough for every load case.

        That is for the highest order at the highest speed. Where a stiffness changes with speed,
        the modes are those at the given speed, or else the rated speed, or else the top of the
        range.
        """
        machine = self.run.machine
        speeds = [] if self.given_speeds is None else [self.given_speeds.max()]
        order = 0.0
        has_curves = any(coupling.curve for coupling in self.shaft_line.section.couplings)
        excitation = (
            self.loading.excitation(self.worst_misfire) if has_curves else LineExcitation([])
        )
        with suppress(MissingDataError):  # the modes need neither excitation nor speeds
            order = self.excitation.orders[-1]
            speeds.append(max(self.speed_range[1], machine.duty.overspeed or 0.0))
        if any(link.stiffness == 0 for link in self.shaft_line.links):
            self.run.note(
                "For the modes, half of a viscous damper's ring counts as part of its housing."
            )
        system = self.loading.system(
            divisions(self.shaft_line.links, order * max(speeds, default=0.0))
        )
        if not system.has_varying_stiffness:
            return system
        speed = (self.run.speed_rpm or 0.0) * RPM or machine.speed or self.speed_range[1]
        self.run.note(
            f"A stiffness changes with speed: the modes are those at {speed / RPM:.5g} rpm."
        )
        return system.driven_by(excitation, speed)

    @cached_property
    def resonances(self) -> Resonances:
        """Return the shown case's resonances within the speed range under load."""
        return Resonances(self.system, self.excitation, *self.speed_range)

    def _assess_under_load(self, points: int) -> SteadyAssessment:
        """Return the shown case on a grid of its own, which has this many even speeds."""
        system, excitation = self.system, self.excitation

        def assessed() -> SteadyAssessment:
            speeds = self.resonances.grid(points)
            return self._assess(system, excitation, speeds, bool(self.misfire_candidates))

        return self._shared(("loaded", self.worst_misfire, points), assessed)

    @cached_property
    def assessment(self) -> SteadyAssessment:
        """Return the shown case at the speeds asked for, as the tables by speed give it."""
        if self.given_speeds is None:
            return self._assess_under_load(self.points)
        return self._assess(
            self.system, self.excitation, self.given_speeds, bool(self.misfire_candidates)
        )

    @property
    def speeds(self) -> Reals:
        """Return the rising speeds of `assessment`."""
        return self.assessment.speeds if self.given_speeds is None else self.given_speeds

    @cached_property
    def judged_assessment(self) -> SteadyAssessment:
        """Return the shown case at the speeds on which it is judged.

        These are the given speeds, or else a grid that `points` can make finer but not coarser.
        """
        if self.given_speeds is not None or self.points > POINTS:
            return self.assessment
        points = points_for_verdict(self.speed_range)
        return self.assessment if points == self.points else self._assess_under_load(points)

    @property
    def shown_response(self) -> LoadCaseResponse:
        """Return the shown case as a load case's response, at the speeds on which it is judged."""
        kind = LoadCaseKind.MISFIRE if self.misfire_candidates else LoadCaseKind.LOADED
        return LoadCaseResponse(
            self.judged_assessment, self.loading, kind, self.worst_misfire_label
        )

    def _grid_of_the_first_start(self, case: LoadCase) -> Reals | None:
        """Return the first start's speeds for any other start or stop, or else None.

        Screening: the load moves no critical speed, so no peaks are sought again, unless a
        stiffness varies.
        """
        if case.kind not in (LoadCaseKind.START, LoadCaseKind.STOP):
            return None
        first = next(one for one in self.load_cases if one.kind is LoadCaseKind.START)
        if case == first or self.system.has_varying_stiffness or is_exhaustive():
            return None
        return next((response.assessment.speeds for response in self._responses_in(first)), None)

    def _solve_with_normal_firing(
        self, case: LoadCase, loading: LineLoading
    ) -> list[LoadCaseResponse]:
        """Solve a load case with normal firing."""
        excitation = loading.excitation(None)
        normal = self.normal_firing

        def assessed() -> SteadyAssessment:
            system = normal.system.with_loading(loading.mean_load).driven_by(excitation)
            speeds = self._grid_of_the_first_start(case)
            if speeds is None:
                loaded = normal.judged_assessment
                speeds = grid_of_other_case(system, excitation, case.speeds, loaded)
            return self._assess(system, excitation, speeds, misfiring=False)

        return [
            LoadCaseResponse(normal._shared((case, loading.load), assessed), loading, case.kind)
        ]

    @cached_property
    def load_cases(self) -> list[LoadCase]:
        """Return the duty's load cases over the line's speeds, as far as the options leave any."""
        given = self.given_speeds
        return load_cases(
            self.run.machine.duty,
            self.speed_range if given is None else (given.min(), given.max()),
            misfires=dict.fromkeys(placed.number for placed in self.misfire_candidates.values()),
            under_load_only=not self.covers_the_duty,
        )

    def _solve(self, case: LoadCase) -> list[LoadCaseResponse]:
        """Return the responses in one load case. On twin engines a misfire has one for each engine.

        There is none for a case that `adds_nothing`.
        """
        if case.kind is LoadCaseKind.LOADED:
            return [self.normal_firing.shown_response]
        if case.kind is LoadCaseKind.MISFIRE:
            return [
                self.shown_response
                if label == self.worst_misfire_label
                else self.misfire_response(label, placed)
                for label, placed in self.misfire_candidates.items()
                if placed.number == case.misfiring
            ]
        if self.adds_nothing(case):
            return []
        return self._solve_with_normal_firing(case, loading_in(case, self.loading))

    def adds_nothing(self, case: LoadCase) -> bool:
        """Return whether a further load case only repeats the loaded one, or excites nothing."""
        low, high = case.speeds
        loading = loading_in(case, self.loading)
        has_no_gas = np.isnan(loading.load_at(high)) and case.state is not EngineState.IDLING
        is_as_loaded = loading is self.loading or has_no_gas
        is_at_the_top = low == high == self.speed_range[1]
        if is_as_loaded and (case.speeds == self.speed_range or is_at_the_top):
            return True
        return not len(loading.excitation(None).orders)

    def _responses_in(self, case: LoadCase) -> list[LoadCaseResponse]:
        if case not in self._solved_cases:
            self._solved_cases[case] = self._solve(case)
        return self._solved_cases[case]

    def responses(self, kinds: Collection[LoadCaseKind]) -> list[LoadCaseResponse]:
        """Return the line's response in each load case of these kinds, the shown one first.

        A load case that adds nothing to the loaded one is left out.
        """
        responses: list[LoadCaseResponse] = []
        for case in self.load_cases:
            if case.kind in kinds:
                responses += self._responses_in(case)
        return sorted(
            responses,
            key=lambda response: (
                response.misfiring is None or response.misfiring != self.worst_misfire_label
            ),
        )

    @property
    def start_speeds(self) -> SpeedSpan:
        """Return the speeds from the starter's to the lowest at which the line runs.

        Only a solution that `covers_the_duty` has them.
        """
        speeds = speeds_of(self.load_cases, LoadCaseKind.START)
        assert speeds
        return speeds

    @property
    def start_response(self) -> LoadCaseResponse | None:
        """Return the steady response below the range, which bounds a start.

        It is None if a speed or a load is given, or if nothing excites the line during a start.
        """
        return next(iter(self.responses([LoadCaseKind.START])), None)

    def further_responses(self, kinds: Collection[LoadCaseKind]) -> list[LoadCaseResponse]:
        """Return the responses of these kinds, but for normal firing and misfires under load."""
        return self.responses(set(kinds) - {LoadCaseKind.LOADED, LoadCaseKind.MISFIRE})

    @cached_property
    def barred_ranges(self) -> list[BarredRange]:
        """Return the union of the barred ranges: normal firing, every misfire, and no load."""
        ranges = (
            barred._replace(needs_no_load=not response.kind.is_under_load)
            for response in self.responses(CONTINUOUS)
            for barred in response.assessment.barred
        )
        return union_of_ranges(ranges, self.system.parts)

    @property
    def further_barred_ranges(self) -> list[BarredRange]:
        """Return the ranges of the continuous load cases that are not under load."""
        responses = self.further_responses(CONTINUOUS)
        return [barred for response in responses for barred in response.assessment.barred]

    @property
    def posted_ranges_to_pass(self) -> list[SpeedSpan]:
        """Return the posted ranges that are passed through, and not merely stayed below."""
        unreached = [
            one.low for one in self.barred_ranges if one.kind is BarredRangeKind.STAY_BELOW
        ]
        with_misfire = self.judged_assessment.rules.posted
        always = self.normal_firing.judged_assessment.rules.posted
        top = min(unreached, default=np.inf)
        return union_of([*always, *(span for span in with_misfire if span[1] < top)])
