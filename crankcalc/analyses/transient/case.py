"""One event on a file's line, with one cylinder lost or none: checked, and then run."""

from functools import cached_property

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.transient import any_angle
from crankcalc.analyses.transient.angle_search import AngleSearch
from crankcalc.analyses.transient.trial import Reading, Trial
from crankcalc.driveline.steady.assessment import SteadyAssessment
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.equations import transient_divisions
from crankcalc.driveline.transient.event import TransientEvent, fastest_frequency
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.simulation import TooManyImpactsError
from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import REVOLUTION, RPM, Reals
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.readers.yaml_tree import Path


class Case:
    """All that can be refused is refused here, before any event is run."""

    def __init__(
        self,
        sources: LineLoading,
        event: TransientEvent,
        path: Path,
        label: str | None = None,
        lost: PlacedCylinder | None = None,
    ) -> None:
        self.run = sources.run
        self.sources = sources
        self.event = event
        self.path = path
        self.label = label
        self.lost = lost
        self.excitation = sources.excitation(lost)
        self.system = sources.system(self._pieces()).driven_by(self.excitation, event.first_speed)
        has_orders = len(self.excitation.orders) > 0
        if has_orders and np.isinf(self.steady(np.array([event.first_speed])).torques).any():
            message = (
                f"{event.first_speed / RPM:g} rpm is an undamped resonance, where nothing settles"
            )
            raise self._refusal("speed", message)

    def _pieces(self) -> list[int]:
        event = self.event
        discs = self.sources.discs
        links = self.sources.line.links
        orders = self.excitation.orders
        turns = len(orders) or event.ice or any(link.tuning for link in links)
        if turns and not (event.first_speed and event.last_speed):
            reason = "give one above 0, from where the engine fires and the propeller turns"
            raise self.run.machine.document.missing_key_error((*self.path, "speed"), reason)
        frequency = fastest_frequency(discs, orders, event)
        inertias = [np.inf if disc.fixed else disc.inertia for disc in discs]
        pieces = transient_divisions(inertias, links, frequency)
        self.sources.check_dense_size(pieces, self.path)
        masses = sum(pieces) + 1
        longest = bounds.EVENT_WAVES / masses * REVOLUTION / (frequency or 1e-300)
        if event.duration > longest:
            raise self._refusal(
                "duration",
                f"is over the limit of {float(f'{longest:.3g}'):g} s for {masses} masses under "
                f"torques of up to {frequency / REVOLUTION:.4g} Hz; shorten it, or lower --order",
            )
        return pieces

    def _refusal(self, key: str, message: str) -> InputError:
        is_listed = "events" in self.path  # one that the duty adds has no keys of its own
        path = (*self.path, key) if is_listed else self.path
        return InputError(self.run.machine.document.problem(path, message))

    @property
    def condition(self) -> OperatingCondition:
        event = self.event
        load = self.sources.load_at(max(event.first_speed, event.last_speed))
        return OperatingCondition(event.first_speed, load, self.label, last_speed=event.last_speed)

    def steady(self, speeds: Reals) -> SteadyAssessment:
        return SteadyAssessment(self.system, self.excitation, speeds)

    def steady_between(self, low: float, high: float) -> SteadyAssessment:
        return self.steady(Resonances(self.system, self.excitation, low, high).grid(40))

    @cached_property
    def steady_throughout(self) -> SteadyAssessment:
        event = self.event
        if not event.is_passage:
            return self.steady(np.array([event.first_speed]))
        return self.steady_between(*sorted((event.first_speed, event.last_speed)))

    @cached_property
    def steady_envelope(self) -> Reals:
        """Spring × window: the highest that steady running reaches within the window's speeds."""
        event = self.event
        trial = self.worst.trial
        torques = self.steady(event.speed(trial.window_times)).torques
        fine = self.steady_throughout
        times = (
            (fine.speeds - event.first_speed)
            / (event.last_speed - event.first_speed)
            * event.ramp_time
        )
        slices = times / event.duration * SLICES
        inside = np.searchsorted(trial.windows[1:-1], slices)
        np.maximum.at(torques.T, inside, fine.torques.T)
        return torques

    def allowed(self, index: int, speeds: Reals) -> Reals:
        return allowed_amplitude(self.system, self.event, index, speeds)

    def share_with(self, index: int, higher: Reals, lower: Reals, speeds: Reals) -> Reals:
        """Of a part's nearest limit, did the steady torque at these speeds reach so much higher
        and so much lower.
        """
        reading = self.readings[index]
        by_rule = (reading.amplitude + (higher + lower) / 2) / self.allowed(index, speeds)
        peak = np.maximum(reading.highest + higher, lower - reading.lowest)
        return np.fmax(by_rule, peak / np.fmin(reading.part.max_peak, reading.part.yield_torque))

    @property
    def turns_on_the_angle(self) -> bool:
        """Steady running meets every crank angle by itself."""
        event = self.event
        return len(self.excitation.orders) > 0 and (event.adds_torque or event.is_passage)

    @property
    def _comes_at_any_angle(self) -> bool:
        return self.event.start_angle is None and self.turns_on_the_angle

    @property
    def _is_summed(self) -> bool:
        return self._comes_at_any_angle and any_angle.only_adds(self.system, self.event)

    def _run(self) -> dict[int, Reading]:
        system, excitation, event = self.system, self.excitation, self.event
        if not self._comes_at_any_angle:
            return Trial(system, excitation.starting_at(event.start_angle or 0.0), event).readings
        if any_angle.is_linear(system, event):
            self.run.note(
                "An added torque comes at the worst crank angle; an event's angle fixes it."
            )
            run = any_angle.summed if self._is_summed else any_angle.summed_and_run
            return run(system, excitation, event)
        search = AngleSearch(system, excitation, event)
        readings = search.readings()
        if len(search.tried) > 1:
            self.run.note(f"'{event.name}' begins at the worst crank angle that a search found.")
        return readings

    @cached_property
    def readings(self) -> dict[int, Reading]:
        try:
            return self._run()
        except TooManyImpactsError:
            message = (
                "has more impacts, or faster ones, than can be followed; "
                "shorten it, or check the mesh's damping and stiffness"
            )
            raise self._refusal("duration", message) from None
        except np.linalg.LinAlgError:
            message = "a mass is loose in a gap and has no inertia; give it some"
            raise self._refusal("name", message) from None

    @property
    def worst_part(self) -> int:
        return any_angle.worst_part(self.readings)

    @property
    def worst(self) -> Reading:
        return self.readings[self.worst_part]

    @cached_property
    def in_time(self) -> dict[int, Reading]:
        """Those whose trials have the whole motion. Where the sums tell all, no verdict pays."""
        if self._is_summed:
            return any_angle.with_the_orders(self.readings, self.excitation)
        return self.readings

    @cached_property
    def speeds_reached(self) -> SpeedSpan:
        record = self.worst.trial.simulation.record
        above = below = 0.0
        if self._is_summed:
            above, below = any_angle.speed_ripple(
                self.system, self.excitation, self.event.first_speed
            )
        return record.slowest + below, record.fastest + above
