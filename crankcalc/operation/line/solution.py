"""A file's shaft line solved in each way that its duty runs it."""

from collections.abc import Callable, Collection, Hashable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from crankcalc.commands.run import Run
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import divisions
from crankcalc.driveline.steady.assessment import BarredRange, SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.driveline.steady.verdict import judge
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.duty.condition import NO_LOAD
from crankcalc.duty.load_cases import LoadCase, LoadCaseKind, load_cases, speeds_of
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import MissingDataError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.line.response import LoadCaseResponse
from crankcalc.operation.misfire import misfire_note
from crankcalc.spec.building.duty import firing_cylinders
from crankcalc.spec.building.line.shaft_line import LINE, ShaftLine
from crankcalc.spec.cache import Value
from crankcalc.verdicts.judgement import Outcome

POINTS = 200  # even speeds; fewer in a table change no verdict
_NARROW = 0.1  # of the highest speed, as a generator's range is
_POINTS_IF_NARROW = 50  # for a verdict; still twice as close together as on the default range
_FEW_POINTS = 25  # over the speeds beside the loaded range


@dataclass(frozen=True)
class TorsionSolution:
    """Its `assessment`, and what that is made from, are under load with the worst suspect lost."""

    sources: LineLoading
    points: int = POINTS
    given_speeds: Reals | None = None
    misfire_candidates: dict[str, PlacedCylinder] = field(default_factory=dict)
    _misfires: dict[str, LoadCaseResponse] = field(default_factory=dict)
    _solved_cases: dict[LoadCase, list[LoadCaseResponse]] = field(default_factory=dict)

    @property
    def run(self) -> Run:
        return self.sources.run

    @property
    def spec(self) -> ShaftLine:
        return self.sources.line

    @property
    def covers_the_duty(self) -> bool:
        """Unless a speed or a load was asked for."""
        return self.given_speeds is None and self.sources.load is None

    @property
    def normal_firing(self) -> "TorsionSolution":
        """Return the same line with every cylinder firing."""
        return self._without_misfire if self.misfire_candidates else self

    @cached_property
    def _without_misfire(self) -> "TorsionSolution":
        return TorsionSolution(self.sources, self.points, self.given_speeds)

    def _once(self, key: tuple[Hashable, ...], make: Callable[[], Value]) -> Value:
        """`torsion`, `crankshaft` and `transient` ask for much the same of a line."""
        if self.given_speeds is not None:
            return make()
        line = self.sources.highest_order, self.sources.load, self.system.speed, self.points
        return self.run.machine.cache.of_machine((*line, *key), make)

    def misfire_response(self, label: str, placed: PlacedCylinder) -> LoadCaseResponse:
        """On the speeds of the sound engine, since those of a misfiring one wait on the choice."""
        if label not in self._misfires:
            sound = self.normal_firing
            excitation = self.sources.excitation(placed)

            def assessed() -> SteadyAssessment:
                system = sound.system.driven_by(excitation)
                return SteadyAssessment(system, excitation, sound.judged.speeds, misfiring=True)

            assessment = sound._once(("misfiring", placed), assessed)
            self._misfires[label] = LoadCaseResponse(
                assessment, self.sources, LoadCaseKind.MISFIRE, label
            )
        return self._misfires[label]

    def ranking(
        self, suspects: dict[str, PlacedCylinder]
    ) -> list[tuple[LoadCaseResponse, Outcome]]:
        """Worst first: by the verdict, which counts heat too, and then by the worst shaft."""
        ways = [self.misfire_response(label, placed) for label, placed in suspects.items()]
        judged = [(way, judge(way.assessment).outcome) for way in ways]
        return sorted(
            judged, key=lambda pair: (pair[1], pair[0].assessment.worst()[2]), reverse=True
        )

    @cached_property
    def worst_misfire_label(self) -> str | None:
        if len(self.misfire_candidates) < 2:
            return next(iter(self.misfire_candidates), None)
        worst, _ = self.ranking(self.misfire_candidates)[0]
        self.run.note(misfire_note(worst.misfiring))
        return worst.misfiring

    @property
    def worst_misfire(self) -> PlacedCylinder | None:
        return (
            None
            if self.worst_misfire_label is None
            else self.misfire_candidates[self.worst_misfire_label]
        )

    def need_combustion(self) -> None:
        machine = self.run.machine
        firing = firing_cylinders(machine.engine, self.spec)
        placed = [one for one in self.sources.cylinders if one.number in firing]
        if not placed:
            reason = "a misfire needs firing cylinders on the masses"
            raise machine.document.missing_key_error(("engine", "pressure"), reason)
        self.sources.excitation(placed[0])

    @cached_property
    def speed_range(self) -> SpeedSpan:
        return self.run.speed_range((*LINE, "speed_range"), self.spec.section.speed_range)

    @cached_property
    def excitation(self) -> LineExcitation:
        excitation = self.sources.excitation(self.worst_misfire)
        if not len(excitation.orders):
            reason = (
                "nothing excites the line; give these, cylinders on the masses, "
                "or propeller harmonics"
            )
            raise self.run.machine.document.missing_key_error((*LINE, "excitations"), reason)
        return excitation

    @cached_property
    def system(self) -> TorsionalSystem:
        machine = self.run.machine
        speeds = [] if self.given_speeds is None else [self.given_speeds.max()]
        order = 0.0
        has_curves = any(coupling.curve for coupling in self.spec.section.couplings)
        excitation = (
            self.sources.excitation(self.worst_misfire) if has_curves else LineExcitation([])
        )
        with suppress(MissingDataError):  # the modes need neither excitation nor speeds
            order = self.excitation.orders[-1]
            speeds.append(max(self.speed_range[1], machine.duty.overspeed or 0.0))
        if any(link.stiffness == 0 for link in self.spec.links):
            self.run.note(
                "For the modes, half of a viscous damper's ring counts as part of its housing."
            )
        system = self.sources.system(divisions(self.spec.links, order * max(speeds, default=0.0)))
        if not system.has_varying_stiffness:
            return system
        speed = (self.run.speed_rpm or 0.0) * RPM or machine.speed or self.speed_range[1]
        self.run.note(
            f"A stiffness changes with speed: the modes are those at {speed / RPM:.5g} rpm."
        )
        return system.driven_by(excitation, speed)

    @cached_property
    def resonances(self) -> Resonances:
        return Resonances(self.system, self.excitation, *self.speed_range)

    def _on_a_grid(self, points: int) -> SteadyAssessment:
        system, excitation = self.system, self.excitation

        def assessed() -> SteadyAssessment:
            speeds = self.resonances.grid(points)
            return SteadyAssessment(system, excitation, speeds, bool(self.misfire_candidates))

        return self._once(("loaded", self.worst_misfire, points), assessed)

    @cached_property
    def assessment(self) -> SteadyAssessment:
        if self.given_speeds is None:
            return self._on_a_grid(self.points)
        return SteadyAssessment(
            self.system, self.excitation, self.given_speeds, bool(self.misfire_candidates)
        )

    @property
    def speeds(self) -> Reals:
        return self.assessment.speeds if self.given_speeds is None else self.given_speeds

    @cached_property
    def judged(self) -> SteadyAssessment:
        if self.given_speeds is not None or self.points > POINTS:
            return self.assessment
        low, high = self.speed_range
        points = _POINTS_IF_NARROW if high - low <= _NARROW * high else POINTS
        return self.assessment if points == self.points else self._on_a_grid(points)

    @property
    def shown(self) -> LoadCaseResponse:
        kind = LoadCaseKind.MISFIRE if self.misfire_candidates else LoadCaseKind.LOADED
        return LoadCaseResponse(self.judged, self.sources, kind, self.worst_misfire_label)

    @cached_property
    def no_load_sources(self) -> LineLoading | None:
        """None where a maker's table does not say what is left without combustion."""
        table = self.spec.section.tangential_pressure
        if table and table.compression_only is None:
            return None
        return self.sources.at_load(NO_LOAD) if self.sources.cylinders else self.sources

    def _sweep(self, case: LoadCase, sources: LineLoading) -> list[LoadCaseResponse]:
        """Solve a load case with normal firing, unless nothing in it excites the line."""
        excitation = sources.excitation(None)
        if not len(excitation.orders):
            return []
        sound = self.normal_firing
        low, high = case.speeds

        def assessed() -> SteadyAssessment:
            system = sound.system.with_loading(sources.mean_load).driven_by(excitation)
            return SteadyAssessment(
                system, excitation, sound._grid_over(system, excitation, low, high)
            )

        return [
            LoadCaseResponse(
                sound._once(("over", sources.load, low, high), assessed), sources, case.kind
            )
        ]

    def _grid_over(
        self, system: TorsionalSystem, excitation: LineExcitation, low: float, high: float
    ) -> Reals:
        loaded_low, loaded_high = self.speed_range
        if high != loaded_high or system.has_varying_stiffness:
            points = POINTS if high == loaded_high else _FEW_POINTS
            return Resonances(system, excitation, low, high).grid(points)
        # The load moves no resonance, so the loaded grid serves.
        speeds = self.judged.speeds
        if low >= loaded_low:
            return speeds
        idling = Resonances(system, excitation, low, loaded_low).grid(POINTS // 2)
        return np.r_[idling[idling < speeds[0]], speeds]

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
        """Return the responses in one load case. On twin engines a misfire has one for each."""
        if case.kind is LoadCaseKind.LOADED:
            return [self.normal_firing.shown]
        if case.kind is LoadCaseKind.MISFIRE:
            return [
                self.shown
                if label == self.worst_misfire_label
                else self.misfire_response(label, placed)
                for label, placed in self.misfire_candidates.items()
                if placed.number == case.misfiring
            ]
        low, high = case.speeds
        # A start is bounded by steady running, in which a propeller keeps its load.
        has_propeller = self.spec.propeller is not None or self.run.machine.duty.propeller_law
        keeps_load = case.kind.is_under_load or (case.kind is LoadCaseKind.START and has_propeller)
        sources = self.sources if keeps_load else self.no_load_sources or self.sources
        if case.kind is LoadCaseKind.OVERSPEED and low == high:
            return []
        is_as_loaded = sources is self.sources or np.isnan(sources.load_at(high))
        if is_as_loaded and case.speeds == self.speed_range:
            return []
        return self._sweep(case, sources)

    def responses(self, kinds: Collection[LoadCaseKind]) -> list[LoadCaseResponse]:
        """Return the line's response in each load case of these kinds, the shown one first.

        A load case that adds nothing to the loaded one is left out.
        """
        responses: list[LoadCaseResponse] = []
        for case in self.load_cases:
            if case.kind in kinds:
                if case not in self._solved_cases:
                    self._solved_cases[case] = self._solve(case)
                responses += self._solved_cases[case]
        return sorted(
            responses,
            key=lambda way: way.misfiring is None or way.misfiring != self.worst_misfire_label,
        )

    @property
    def unloaded(self) -> LoadCaseResponse | None:
        """Return the response with no load, from idle to the top of the range."""
        return next(iter(self.responses([LoadCaseKind.NO_LOAD])), None)

    @property
    def start_speeds(self) -> SpeedSpan:
        """Return the speeds from the starter's to the lowest at which the line runs."""
        speeds = speeds_of(self.load_cases, LoadCaseKind.START)
        assert speeds
        return speeds

    @property
    def starting(self) -> LoadCaseResponse | None:
        """Return the steady response below the range, which bounds a start."""
        return next(iter(self.responses([LoadCaseKind.START])), None)

    @cached_property
    def barred_when_unloaded(self) -> list[BarredRange]:
        """The ranges that the load does not bar already."""
        return [
            barred
            for barred in (self.unloaded.assessment.barred if self.unloaded else ())
            if not any(
                loaded.part is barred.part
                and loaded.low <= barred.low * 1.001
                and loaded.high >= barred.high / 1.001
                and loaded.kind.outcome >= barred.kind.outcome
                for loaded in self.judged.barred
            )
        ]
