"""An event case is one event with one cylinder misfiring or none, at its worst crank angle."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.transient import hammer, superposition
from crankcalc.analyses.transient.angle_search import AngleSearch
from crankcalc.analyses.transient.any_angle import AngleSums, PartSums, has_sums
from crankcalc.analyses.transient.phase_search import PhaseSearch, phases_of_sum
from crankcalc.analyses.transient.trial import (
    EventReadings,
    EventTrial,
    PartReading,
    PendulumReading,
    worst_part,
)
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.equations import transient_divisions
from crankcalc.driveline.transient.event import TransientEvent, fastest_frequency
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.simulation import TooManyImpactsError
from crankcalc.duty.balance import BalancedLoad
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals
from crankcalc.numerics.blas_threads import single_blas_thread
from crankcalc.numerics.screening import exhaustive
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.readers.yaml_tree import Path
from crankcalc.verdicts.judgement import Judgement

_STEADY_POINTS = 40  # even speeds in a steady assessment, beside those at the resonances
# Between these shares of its limit, a shaft's verdict could turn on the number of its divisions.
_DIVISIONS_MATTER = 0.8, 1.3


class EventCase:
    """An event case checks its input when it is made, and is simulated when it is first read.

    So a faulty event is known before the time is spent on any other. Speeds are in rad/s, and a
    part's `index` is its place among the system's parts.

    Attributes:
        path: The key that its errors and warnings point to.
        misfire_label: What the tables call the misfiring cylinder; None for normal firing.
        misfiring: That cylinder; None for normal firing.
    """

    def __init__(
        self,
        loading: LineLoading,
        event: TransientEvent,
        path: Path,
        misfire_label: str | None = None,
        misfiring: PlacedCylinder | None = None,
    ) -> None:
        """Build the line for this event. Raises InputError if the event cannot be simulated."""
        self.run = loading.run
        self.loading = loading
        self.event = event
        self.path = path
        self.misfire_label = misfire_label
        self.misfiring = misfiring
        self.excitation = loading.excitation(misfiring)
        self._check_that_it_turns()
        self._divide(self._checked_divisions())
        self._check_that_it_settles()
        self._was_searched = False

    def _divide(self, divisions: list[int]) -> None:
        """Build the line with each link in so many divisions."""
        self._divisions = divisions
        system = self.loading.system(divisions).with_loading(self.loading.mean_load_for_strength)
        self.system = system.driven_by(self.excitation, self.event.first_speed)
        self._sums: AngleSums | None = None

    @property
    def has_orders(self) -> bool:
        """Return whether any harmonic torque excites the line."""
        return len(self.excitation.orders) > 0

    def _check_that_it_turns(self) -> None:
        """Refuse a speed of 0 where orders, ice or a pendulum need the line to turn."""
        event = self.event
        has_pendulum = any(link.tuning for link in self.loading.line.links)
        must_turn = self.has_orders or event.ice or has_pendulum
        if must_turn and not (event.first_speed and event.last_speed):
            reason = "give one above 0, from where the engine fires and the propeller turns"
            raise self.run.machine.document.missing_key_error((*self.path, "speed"), reason)

    @property
    def _fastest_frequency(self) -> float:
        return fastest_frequency(self.loading.discs, self.excitation.orders, self.event)

    @property
    def has_file_limits(self) -> bool:
        """Return whether the file's `limits` address an event, and so may be near any peak."""
        commands = (limit.result.strip().lower().split(".")[0] for limit in self.run.machine.limits)
        return "transient" in commands

    def _needed_divisions(self) -> list[int]:
        inertias = [np.inf if disc.fixed else disc.inertia for disc in self.loading.discs]
        return transient_divisions(
            inertias, self.loading.line.links, self._fastest_frequency, self.event.is_start_or_stop
        )

    def _checked_divisions(self) -> list[int]:
        """Return the number of divisions of each link, but refuse an event that costs too much."""
        frequency, divisions = self._fastest_frequency, self._needed_divisions()
        self.loading.check_dense_size(divisions, self.path)
        masses = sum(divisions) + 1
        longest = bounds.EVENT_WAVES / masses * REVOLUTION / (frequency or 1e-300)
        if self.event.duration > longest:
            raise self._input_error(
                "duration",
                f"is over the limit of {float(f'{longest:.3g}'):g} s for {masses} masses under "
                f"torques of up to {frequency / REVOLUTION:.4g} Hz; shorten it, or lower --order",
            )
        return divisions

    def _check_that_it_settles(self) -> None:
        """Refuse a first speed at which there is no steady motion to start from."""
        speed = self.event.first_speed
        must_settle = self.has_orders and not self.event.is_from_rest
        if must_settle and np.isinf(self.steady_at(np.array([speed])).torques).any():
            message = f"{speed / RPM:g} rpm is an undamped resonance, where nothing settles"
            raise self._input_error("speed", message)

    def _input_error(self, key: str, message: str) -> InputError:
        is_listed = "events" in self.path  # an event that the duty adds has no keys of its own
        path = (*self.path, key) if is_listed else self.path
        return InputError(self.run.machine.document.problem(path, message))

    @property
    def condition(self) -> OperatingCondition:
        """Return the event's speeds and misfire, with the load at its highest speed.

        A balanced load is that at the speed of the worst part's peak.
        """
        event = self.event
        if isinstance(self.loading.load, BalancedLoad):
            (speed,) = event.speed(np.array([self.worst_reading.peak_time]))
            return self.loading.condition_at(speed)._replace(
                speed=event.first_speed, misfiring=self.misfire_label, last_speed=event.last_speed
            )
        load = self.loading.load_at(max(event.first_speed, event.last_speed))
        return OperatingCondition(
            event.first_speed, load, self.misfire_label, last_speed=event.last_speed
        )

    def steady_at(self, speeds: Reals) -> SteadyAssessment:
        """Return the steady vibration at these speeds, under this case's excitation."""
        return SteadyAssessment(self.system, self.excitation, speeds)

    def steady_between(self, low: float, high: float) -> SteadyAssessment:
        """Return the steady vibration on a grid of speeds that holds the resonances in a range."""
        resonances = Resonances(self.system, self.excitation, low, high)
        return self.steady_at(resonances.grid(_STEADY_POINTS))

    @cached_property
    def steady_throughout(self) -> SteadyAssessment:
        """Return the steady vibration at the event's one speed, or over those of its passage."""
        event = self.event
        if not event.is_passage:
            return self.steady_at(np.array([event.first_speed]))
        return self.steady_between(*sorted((event.first_speed, event.last_speed)))

    @cached_property
    def steady_envelope(self) -> Reals:
        """Return the greatest steady amplitude within each window of a passage, in N·m.

        The shape is spring × window. A resonance counts even if it lies off the window's middle.
        """
        event = self.event
        trial = self.worst_reading.trial
        amplitudes = self.steady_at(event.speed(trial.window_times)).torques
        on_grid = self.steady_throughout
        times = event.time_at(on_grid.speeds)
        windows = np.searchsorted(trial.window_edges[1:-1], times / event.duration * SLICES)
        np.maximum.at(amplitudes.T, windows, on_grid.torques.T)
        return amplitudes

    def allowed_amplitude(self, index: int, speeds: Reals) -> Reals:
        """Return a part's limit on its amplitude in this event, in N·m by speed; NaN if none."""
        return allowed_amplitude(self.system, self.event, index, speeds)

    def estimate_utilisation(
        self, index: int, higher: Reals, lower: Reals, speeds: Reals, sums: PartSums | None = None
    ) -> Reals:
        """Estimate a part's share of its nearest limit under another steady vibration, by speed.

        At each speed the steady torque reaches `higher` N·m further up than in this case, and
        `lower` N·m further down. These are added to the part's reading, or to its `sums` if those
        are given. It is NaN with no limit.
        """
        reading = sums or self.readings[index]
        amplitude = reading.amplitude + (higher + lower) / 2
        peak = np.maximum(reading.highest + higher, lower - reading.lowest)
        peak_limit = np.fmin(reading.part.max_peak, reading.part.yield_torque)
        return np.fmax(amplitude / self.allowed_amplitude(index, speeds), peak / peak_limit)

    @property
    def depends_on_start_angle(self) -> bool:
        """Return whether the crank angle at time 0 can change the peaks.

        It cannot in steady running, which meets every crank angle by itself.
        """
        return self.has_orders and (self.event.adds_torque or self.event.is_passage)

    @property
    def _needs_worst_angle(self) -> bool:
        return self.event.start_angle is None and self.depends_on_start_angle

    @property
    def _is_only_superposed(self) -> bool:
        """Return whether the readings are sums, whose trial lacks the orders."""
        return self._needs_worst_angle and superposition.is_sufficient(self.system, self.event)

    @property
    def angle_sums(self) -> AngleSums | None:
        """Return the torques at all angles by superposition, or None where they are searched for.

        The file's own limits may be near any peak, so they get the search.
        """
        arguments = self.system, self.excitation, self.event
        is_wanted = self._needs_worst_angle and not self.has_file_limits and has_sums(*arguments)
        if is_wanted and self._sums is None:
            with suppress(np.linalg.LinAlgError), single_blas_thread():
                self._sums = AngleSums(*arguments)
        return self._sums

    def _solve(self) -> EventReadings:
        """Return the readings from `angle_sums`, with a search where those do not settle them."""
        if (sums := self.angle_sums) is None:
            return self._search()
        readings, is_settled = sums.readings()
        if is_settled:
            self.run.note(
                f"'{self.event.name}' begins at the worst crank angle that a search found."
            )
            return EventReadings(readings, {})
        for index, reading in self._search().springs.items():
            readings[index] = max(reading, readings[index], key=lambda one: one.severity)
        return EventReadings(readings, {})

    def _search(self) -> EventReadings:
        """Return the readings, at the worst phases of any free engines. A sum covers those."""
        if not (self.excitation.free_engines and self.has_orders) or self._is_only_superposed:
            return self._solve_under(self.excitation)
        steady = self.steady_at(self.steady_throughout.speeds)
        search_angles = self._solve_under if self._needs_worst_angle else None
        return PhaseSearch(steady, self.event, search_angles, self.has_file_limits).worst_readings()

    @cached_property
    def worst_phases(self) -> dict[str, float]:
        """Return the phase in rad of each free engine, at which the worst part has its reading."""
        if self._is_only_superposed:
            return phases_of_sum(self.worst_reading, self.excitation, self.worst_part)
        return self.worst_reading.trial.excitation.phases

    def _solve_under(
        self, excitation: LineExcitation, known: EventTrial | None = None
    ) -> EventReadings:
        """Return the readings from one trial, from superposition, or from a search of angles.

        `known` is the trial under this excitation as it stands, if that has been simulated.
        """
        system, event = self.system, self.event
        if not self._needs_worst_angle:
            at_angle = excitation.starting_at(event.start_angle or 0.0)
            trial = EventTrial(system, at_angle, event)
            return EventReadings(trial.readings, trial.pendulum_readings)
        if superposition.is_linear(system, event):
            self.run.note(
                "An added torque comes at the worst crank angle, unless its event gives an angle."
            )
            if self._is_only_superposed:
                return EventReadings(
                    superposition.superposed_readings(system, excitation, event), {}
                )
            return superposition.superposed_and_simulated_readings(system, excitation, event)
        search = AngleSearch(system, excitation, event, self.has_file_limits)
        search.tried |= {0.0: known} if known else {}
        readings = search.worst_readings()
        self._was_searched = len(search.tried) > 1
        if self._was_searched:
            self.run.note(f"'{event.name}' begins at the worst crank angle that a search found.")
        if search.stopped_early:
            self.run.note(
                "A few crank angles settle the outcome of a start or a stop. More could find peaks "
                "a few per cent higher, or up to a quarter where teeth hammer."
            )
        if search.stopped_at_chaos:
            self.run.note(
                f"In '{event.name}' the hammer is chaotic and far from every limit, so fewer "
                "angles were tried; more could find peaks up to a quarter higher."
            )
        return readings

    def _solve_with_enough_divisions(self) -> EventReadings:
        """Return the readings, with all divisions if a shaft that has fewer is near its limit."""
        readings = self._solve()
        with exhaustive():
            pairs = zip(self._divisions, self._needed_divisions(), strict=True)
        coarse = [readings.springs[at] for at, (used, full) in enumerate(pairs) if used < full]
        low, high = _DIVISIONS_MATTER
        if any(self.has_file_limits or low < hammer.share_of_limit(one) < high for one in coarse):
            with exhaustive():
                self._divide(self._checked_divisions())
            return self._solve()
        for reading in coarse:
            if hammer.has_impacts(reading.trial):
                self.run.note(
                    f"Under impacts the peak in {reading.part.name} may be up to a fifth too high, "
                    "since only a shaft near its limit is divided in full."
                )
        return readings

    @contextmanager
    def _refusing_what_cannot_be_followed(self) -> Iterator[None]:
        """Turn a simulation that cannot follow the line's impacts into an InputError."""
        try:
            yield
        except TooManyImpactsError:
            message = (
                "has more impacts, or faster ones, than can be followed; "
                "shorten it, or check the mesh's damping and stiffness"
            )
            raise self._input_error("duration", message) from None
        except np.linalg.LinAlgError:
            message = "a mass is loose in a gap and has no inertia; give it some"
            raise self._input_error("name", message) from None

    @cached_property
    def _all_readings(self) -> EventReadings:
        """Return the readings of the springs and of the pendulums.

        Raises InputError if the simulation cannot follow the line's impacts.
        """
        with self._refusing_what_cannot_be_followed():
            return self._solve_with_enough_divisions()

    @property
    def scatter_findings(self) -> list[Judgement]:
        """Return a finding for each part that chaotic hammer may take over its limit."""
        readings = self.readings
        with self._refusing_what_cannot_be_followed():
            return list(hammer.scatter_findings(readings, self._was_searched))

    @property
    def readings(self) -> dict[int, PartReading]:
        """Return each spring's reading at the event's angle, or else at its own worst, by index."""
        return self._all_readings.springs

    @property
    def pendulum_readings(self) -> dict[int, PendulumReading]:
        """Return each pendulum's reading at the event's angle, or else at its own worst."""
        return self._all_readings.pendulums

    @property
    def worst_part(self) -> int:
        """Return the index of the part nearest to a limit, or else of that with most torque."""
        return worst_part(self.readings)

    @property
    def worst_reading(self) -> PartReading:
        """Return the reading of the worst part."""
        return self.readings[self.worst_part]

    @cached_property
    def simulated_readings(self) -> dict[int, PartReading]:
        """Return readings whose trials hold the whole motion, for the tables that go by time.

        After superposition that takes one more simulation, at the angle that is worst for the worst
        part. No verdict needs it.
        """
        if not self._is_only_superposed:
            return self.readings
        excitation = self.excitation.leading(self.worst_phases)
        return superposition.simulate_peak_on_peak(self.readings, excitation, self.worst_part)

    @cached_property
    def speeds_reached(self) -> SpeedSpan:
        """Return the line's lowest and highest mean speed, with the ripple that the orders add."""
        record = self.worst_reading.trial.simulation.record
        above = below = 0.0
        if self._is_only_superposed:
            above, below = superposition.speed_ripple(
                self.system, self.excitation, self.event.first_speed
            )
        return record.slowest + below, record.fastest + above
