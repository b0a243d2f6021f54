"""A search finds the worst starting angle of an event for which superposition does not hold.

That is a passage, or any event on a line with backlash or a coupling's curve. Each angle costs a
whole simulation, so the search samples a few even angles and then climbs in a few fixed steps.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.transient import hammer, superposition
from crankcalc.analyses.transient.trial import EventReadings, EventTrial, PartReading, worst_part
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION, Reals, widest_gap
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.numerics.synthesis import common_period
from crankcalc.operation.line.model_limits import judge_pendulum_amplitude

# The numbers of even angles in one period of the lowest order, and in two revolutions. They are
# primes, so that they meet nearly every order at as many different phases.
_ANGLES_PER_PERIOD, _ANGLES_PER_CYCLE = 13, 37
# The squares modulo that prime pick 19 of its angles. They leave no gap over 49° in the phase of
# any order, where every second or third angle would meet some orders at almost one phase.
_WELL_SPREAD = sorted({number**2 % _ANGLES_PER_CYCLE for number in range(_ANGLES_PER_CYCLE)})
_CYCLE = 2 * REVOLUTION
_MOST_PARTS = 3  # whose own worst angles are sought
_NEARLY_AS_BAD = 0.7  # of the worst part's utilisation, or of a pendulum's limit
CLIMBING_STEPS = 1 / 8, 1 / 16, 1 / 32  # of a period of the part's strongest order
# A passage is slow if ω² over dω/dt exceeds this, where ω is the strongest order's frequency. The
# starting angle changes a peak by a share of about 5 over that ratio.
_SLOW_PASSAGE = 500
_FAR_AT_ANY_ANGLE = 0.25  # of a limit; one run of a start or a stop below it needs no other
_CLEAR_AFTER_A_CLIMB = 0.97  # of a limit; a linear run that then stays below it needs no more
# With impacts, another angle is taken to add up to this many times what the first ones differ by.
_ROOM_WITH_IMPACTS = 1.5


class _FirstAngles(NamedTuple):
    """A start or a stop is first tried at a few even phases of its strongest order."""

    count_of_phases: int
    room_for_spread: float  # what another angle may add, over what these differ by
    room_for_other_orders: float  # and besides that, as a share of the highest
    far_with_impacts: float  # the share of a limit up to which so few runs settle hammer


_FIRST_ANGLES = _FirstAngles(4, 1.0, 0.05, 0.5), _FirstAngles(8, 0.3, 0.03, 0.75)


def parts_to_follow(readings: dict[int, PartReading]) -> list[int]:
    """Return the indexes of the parts whose own worst angles are sought, the worst part first.

    Screening: beside the worst part, these are at most two whose utilisation is over 70 % of its.
    Every other part is still read at each angle tried. Its peak may be a little low, but it is
    further from its limit than those that are followed. An exhaustive search follows every part.
    """
    ranked = sorted(readings, key=lambda index: readings[index].severity, reverse=True)
    if is_exhaustive():
        return ranked
    least = _NEARLY_AS_BAD * readings[ranked[0]].severity[0]
    others = [index for index in ranked[1:] if readings[index].greatest_utilisation > least]
    return [ranked[0], *others][:_MOST_PARTS]


def _even_angles(orders: Reals) -> Reals:
    """Return starting angles in rad that spread evenly over the phases of these orders."""
    period = common_period(orders)
    if round(period * orders.min() / REVOLUTION) == 1:
        return np.linspace(0, period, _ANGLES_PER_PERIOD, endpoint=False)
    # Even steps through a long period could meet the engine at one phase only. So the angles are
    # even within the engine's cycle, and each lies in a random cycle, for the geared orders.
    cycles = np.random.default_rng(0).integers(math.ceil(period / _CYCLE), size=_ANGLES_PER_CYCLE)
    return _CYCLE * (cycles + np.arange(_ANGLES_PER_CYCLE) / _ANGLES_PER_CYCLE)


def spread_angles() -> Reals:
    """Return 19 angles in rad from 0, which spread over the phases of each of an engine's orders.

    An exhaustive search gets all 37 even angles in two revolutions.
    """
    steps = range(_ANGLES_PER_CYCLE) if is_exhaustive() else _WELL_SPREAD
    return _CYCLE / _ANGLES_PER_CYCLE * np.array(steps)


class AngleSearch:
    """An angle search simulates one event from many crank angles, and keeps each part's worst.

    Attributes:
        tried: The trial of each starting angle in rad that has been simulated.
        stopped_at_chaos: Whether the search ended early, since chaotic hammer is far from a limit.
        stopped_early: Whether a few angles settled the outcome of a start or a stop.
    """

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        event: TransientEvent,
        has_other_limits: bool,
    ) -> None:
        """Prepare the search. `has_other_limits` says that not only the parts' own limits hold."""
        self._has_other_limits = has_other_limits
        self.system = system
        self.excitation = excitation
        self.event = event
        self.tried: dict[float, EventTrial] = {}
        self.stopped_at_chaos = False
        self.stopped_early = False

    def worst_readings(self) -> EventReadings:
        """Run the search, and return each part's reading at its own worst of the angles tried."""
        if self.event.adds_torque:
            self._try_peak_on_peak_angles()
        elif self._is_one_angle_enough():
            return self._worst_so_far
        self.stopped_early = self._is_outcome_of_run_clear()
        if self.stopped_early:
            return self._worst_so_far
        self.stopped_at_chaos = self._is_chaos_far_from_limits()
        if self.stopped_at_chaos:
            return self._worst_so_far
        for angle in _even_angles(self.excitation.orders):
            self._try(angle)
        for index in [*parts_to_follow(self._worst_so_far.springs), *self._pendulums_to_follow()]:
            self._refine(index)
        return self._worst_so_far

    def _try(self, angle: float) -> EventTrial:
        """Return the trial from this starting angle, which is simulated only once."""
        if angle not in self.tried:
            trial = EventTrial(self.system, self.excitation.starting_at(angle), self.event)
            self.tried[angle] = trial
        return self.tried[angle]

    def _severity(self, index: int, angle: float) -> tuple[float, float]:
        """Return the key that ranks a starting angle for a spring or a pendulum."""
        trial = self._try(angle)
        if index in self.system.pendulums:
            return trial.pendulum_readings[index].amplitude, 0.0
        return trial.readings[index].severity

    def _worst_angle(self, index: int) -> float:
        return max(self.tried, key=lambda angle: self._severity(index, angle))

    def _worst_trial(self, index: int) -> EventTrial:
        return self.tried[self._worst_angle(index)]

    @property
    def _worst_so_far(self) -> EventReadings:
        springs, pendulums = self.system.springs, self.system.pendulums
        return EventReadings(
            {index: self._worst_trial(index).readings[index] for index in springs},
            {index: self._worst_trial(index).pendulum_readings[index] for index in pendulums},
        )

    def _pendulums_to_follow(self) -> list[int]:
        """Return the indexes of the pendulums whose own worst angles are sought.

        Screening: these are the ones that have reached 70 % of the amplitude up to which the model
        holds. The others are still read at each angle tried, and no table shows their amplitudes.
        An exhaustive search follows them all.
        """

        def is_near_its_limit(index: int) -> bool:
            raised = self._worst_trial(index).pendulum_readings[index].amplitude / _NEARLY_AS_BAD
            return bool(list(judge_pendulum_amplitude(self.system.parts[index], raised, "")))

        pendulums = self.system.pendulums
        return [index for index in pendulums if is_exhaustive() or is_near_its_limit(index)]

    def _speed_and_order_at_peak(self, index: int) -> tuple[float, float]:
        """Return the speed at a part's worst peak so far, and its strongest order at that speed."""
        trial = self._worst_trial(index)
        readings = trial.pendulum_readings if index in self.system.pendulums else trial.readings
        (speed,) = self.event.speed(np.array([readings[index].peak_time]))
        phasors = superposition.steady_phasors(self.system, self.excitation, index, speed)
        return speed, self.excitation.orders[np.abs(phasors).argmax()]

    def _try_peak_on_peak_angles(self) -> None:
        """Try the angles that would be worst if the added torque and the orders simply added.

        Screening: they are tried for `parts_to_follow`, for every pendulum, and for the first
        three parts with backlash or a curve, whose sums say least about them. The even angles cover
        the others.
        """
        estimates = superposition.superposed_readings(self.system, self.excitation, self.event)
        nonlinear = [index for index in estimates if self.system.links[index].is_piecewise_linear]
        for index in [*parts_to_follow(estimates), *nonlinear[:_MOST_PARTS]]:
            self._try(superposition.peak_on_peak_angle(estimates[index], self.excitation, index))
        without_orders = next(iter(estimates.values())).trial
        for index in self.system.pendulums:
            self._try(
                superposition.pendulum_peak_on_peak_angle(without_orders, self.excitation, index)
            )

    def _is_one_angle_enough(self) -> bool:
        """Simulate a passage from the angle 0, and return whether it is too slow to need another.

        Screening: in a slow passage each part that is followed vibrates so many times near its peak
        that it meets every phase anyway, and another angle would add about 1 % at most. An
        exhaustive search tries the other angles however slow the passage is.

        The passage must be slow at every pendulum's peak too, and none may be near its limit,
        unless a part has failed, which no other angle could undo.
        """
        rate = abs(self.event.last_speed - self.event.first_speed) / self.event.ramp_time
        parts = [*parts_to_follow(self._try(0.0).readings), *self.system.pendulums]
        peaks = map(self._speed_and_order_at_peak, parts)
        is_slow = all(order * speed**2 > _SLOW_PASSAGE * rate for speed, order in peaks)
        has_failed = any(one.greatest_utilisation > 1 for one in self._try(0.0).readings.values())
        return is_slow and not is_exhaustive() and (has_failed or not self._pendulums_to_follow())

    def _try_even_phases(self, order: float, count: int) -> None:
        """Try this many even phases of an order, at angles that spread over the engine's cycle."""
        for share in np.arange(count) / count:
            whole_periods = round(share * order * _CYCLE / REVOLUTION)
            self._try(float((whole_periods + share) * REVOLUTION / order))

    def _is_outcome_of_run_clear(self) -> bool:
        """Simulate a start or a stop from a few angles, and return whether they settle its outcome.

        Screening: up to eight do if a part exceeds its limit, or if every part has room for what
        another angle could add. Failing that, a line with no impacts climbs from the worst of them,
        and gets the whole search only within 3 % of a limit. Chaotic hammer gets 19 more and no
        climb, since each angle is only a further draw of its peaks. This is for runs whose time is
        assumed, or whose teeth hammer. A line with a curve, a pendulum or the file's own limits
        gets the whole search, as in an exhaustive one.
        """
        system, event = self.system, self.event
        has_other_bounds = self._has_other_limits or system.progressive or system.pendulums
        if not event.is_start_or_stop or has_other_bounds or is_exhaustive():
            return False
        first = self._try(0.0)
        if not (event.is_assumed or hammer.has_impacts(first)):
            return False
        if 0 < max(map(hammer.share_of_limit, first.readings.values())) < _FAR_AT_ANY_ANGLE:
            return True
        _, order = self._speed_and_order_at_peak(worst_part(first.readings))
        for count, for_spread, for_other_orders, far_with_impacts in _FIRST_ANGLES:
            self._try_even_phases(order, count)
            if any(one.greatest_utilisation > 1 for one in self._worst_so_far.springs.values()):
                return True
            readings = [trial.readings.values() for trial in self.tried.values()]
            shares = np.array([list(map(hammer.share_of_limit, one)) for one in readings])
            highest, spread = shares.max(axis=0), np.ptp(shares, axis=0)
            has_impacts = any(map(hammer.has_impacts, self.tried.values()))
            room = (_ROOM_WITH_IMPACTS if has_impacts else for_spread) * spread
            has_room = (highest * (1 + for_other_orders) + room <= 1).all()
            if has_room and not (has_impacts and highest.max() > far_with_impacts):
                return True
        if not has_impacts:
            for index in parts_to_follow(self._worst_so_far.springs):
                self._refine(index)
            share = max(map(hammer.share_of_limit, self._worst_so_far.springs.values()))
            return not _CLEAR_AFTER_A_CLIMB < share <= 1
        if not hammer.is_chaotic(self._worst_trial(worst_part(self._worst_so_far.springs))):
            return False
        for angle in spread_angles():
            self._try(angle)
        return True

    def _is_chaos_far_from_limits(self) -> bool:
        """Simulate even angles while each hammers, and return whether no more of them are needed.

        Screening: where hammer is chaotic, a further angle is only a further draw of its peaks. So
        if the teeth hammer from every angle, and no part passes 60 % of its limit, only 19
        of the 37 angles in a cycle is tried, and none is climbed from. A line with a curve, a
        pendulum or the file's own limits has other bounds to keep. It gets all the angles, as in an
        exhaustive search.
        """
        system = self.system
        has_other_bounds = self._has_other_limits or system.progressive or system.pendulums
        if not system.has_backlash or has_other_bounds or is_exhaustive():
            return False
        angles = _even_angles(self.excitation.orders)
        for angle in angles[_WELL_SPREAD] if len(angles) == _ANGLES_PER_CYCLE else angles:
            if not hammer.has_impacts(self._try(angle)):
                return False
        readings = self._worst_so_far.springs
        share = max(map(hammer.share_of_limit, readings.values()))
        worst = readings[worst_part(readings)]
        return 0 < share < hammer.FAR_FROM_LIMIT and hammer.is_chaotic(worst.trial)

    def _refine(self, index: int) -> None:
        """Close in on one part's worst angle, in shares of a period of its strongest order.

        Screening: only the worst angle so far is climbed from. The angles tried meet the strongest
        order at many phases, so the worst of them is near the top of its peak, and another peak can
        be little higher. Lasting gear hammer is chaotic, and gives no such assurance. An exhaustive
        search also climbs from every other peak among the even angles.
        """
        _, order = self._speed_and_order_at_peak(index)
        _, untried_phases = widest_gap(order * np.array(list(self.tried)))
        if untried_phases > REVOLUTION / 3:  # the even angles fall in step with this order
            worst = self._worst_angle(index)
            for quarter in (1, 2, 3):
                self._try(worst + quarter / 4 * REVOLUTION / order)
        self._climb(index, self._worst_angle(index), order)
        if is_exhaustive():
            for angle in self._peaks_among_even_angles(index):
                self._climb(index, angle, order)

    def _peaks_among_even_angles(self, index: int) -> list[float]:
        """Return the even angles that are at least as bad for a part as both their neighbours."""
        angles = _even_angles(self.excitation.orders)
        severities = [self._severity(index, angle) for angle in angles]
        return [
            angle
            for at, angle in enumerate(angles)
            if severities[at] >= max(severities[at - 1], severities[(at + 1) % len(angles)])
        ]

    def _climb(self, index: int, angle: float, order: float) -> None:
        """Step from `angle` to whichever side is worse for a part, with ever shorter steps."""
        for share in CLIMBING_STEPS:
            step = share * REVOLUTION / order
            for neighbour in (angle + step, angle - step):
                if self._severity(index, neighbour) > self._severity(index, angle):
                    angle = neighbour
                    break
