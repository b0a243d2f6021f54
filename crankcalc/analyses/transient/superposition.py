"""Superposition gives each part's peak for an added torque that may come at any crank angle.

On a linear line at one speed, the response to the added torque and the steady vibration simply add.
Some starting angle puts the peak of one on the peak of the other, so the worst peak is their sum,
and no angle has to be searched for.
"""

from functools import partial

import numpy as np

from crankcalc.analyses.transient.trial import EventReadings, EventTrial, PartReading, worst_part
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.numerics.synthesis import common_period, extremes

_FEWEST_SAMPLES = 8192  # of the steady torque, over the common period of its orders
_SAMPLES_PER_PERIOD = 64  # of the highest order, where that makes more


def is_linear(system: TorsionalSystem, event: TransientEvent) -> bool:
    """Return whether the event is at one speed, on a line with no backlash and no curve."""
    return not (event.is_passage or any(link.is_piecewise_linear for link in system.links))


def is_sufficient(system: TorsionalSystem, event: TransientEvent) -> bool:
    """Return whether superposition gives all that a verdict needs.

    It does not with ice, whose torque follows the propeller's true angle, nor with a pendulum,
    whose angle is judged and is not among the summed torques.
    """
    return is_linear(system, event) and not (event.ice or system.pendulums)


def superposed_readings(
    system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
) -> dict[int, PartReading]:
    """Return each part's reading as the sum of the added torque's response and steady vibration.

    The readings' trial has the added torque and the mean torques, but no orders. Where the event is
    not linear the sums are only estimates, with the steady vibration at the speed of each peak.
    """
    without_orders = EventTrial(system, excitation.mean_only(), event)
    parts = list(without_orders.readings)
    peak_times = np.array([added.peak_time for added in without_orders.readings.values()])
    peak_speeds = event.speed(peak_times)
    speeds, columns = np.unique(peak_speeds, return_inverse=True)
    steady_extremes = part_loads.envelope(system, excitation, speeds, parts)
    highs, lows = steady_extremes[:, np.arange(len(parts)), columns]
    readings = {}
    for index, speed, high, low in zip(parts, peak_speeds, highs, lows, strict=True):
        added = without_orders.readings[index]
        times, _, torques = without_orders.history(index, added.channel)
        magnitudes = np.maximum(torques + high, -torques - low)
        amplitude = added.amplitude + (high - low) / 2
        (allowed,) = allowed_amplitude(system, event, index, np.array([speed]))
        readings[index] = added._replace(
            highest=added.highest + high,
            lowest=added.lowest + low,
            peak_time=without_orders.first_peak_time(times, torques, magnitudes),
            amplitude=amplitude,
            amplitude_utilisation=amplitude / allowed,
        )
    return readings


def speed_ripple(
    system: TorsionalSystem, excitation: LineExcitation, speed: float
) -> tuple[float, float]:
    """Return how far the orders take the line's mean speed above and below a steady speed.

    The mean is weighted by inertia. Both values are in rad/s, and the second is negative.
    """
    weights = system.line.inertia / system.line.inertia.sum()

    def read(orders: Reals, response: TorsionalResponse, frequency: Reals) -> Reals:
        velocities = 1j * frequency * (weights @ response.angle)
        return np.array(extremes(velocities[None], orders))

    by_engine = [
        system.over_speeds(one, np.array([speed]), partial(read, one.orders))
        for one in excitation.independent
    ]
    above, below = np.sum(by_engine, axis=0).ravel()
    return above, below


def steady_phasors(
    system: TorsionalSystem, excitation: LineExcitation, index: int, speed: float
) -> Complexes:
    """Return the phasor of each order's steady torque in part `index`, at a speed in rad/s.

    Of a divided shaft they are those of the division whose amplitudes add up to the most.
    """

    def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Complexes:
        return part_loads.phasors(system, response, frequency, index)

    count = len(excitation.orders)
    phasors = system.at_pairs(excitation.sources, np.full(count, speed), np.arange(count), read)
    return phasors[np.abs(phasors).sum(axis=1).argmax()]


def _sampled_sum(phasors: Complexes, orders: Reals) -> tuple[Reals, Reals]:
    """Return even crank angles in rad over the orders' common period, and their sum at each."""
    period = max(2 * REVOLUTION, common_period(orders))
    count = max(_FEWEST_SAMPLES, round(_SAMPLES_PER_PERIOD * orders.max() * period / REVOLUTION))
    angles = np.linspace(0, period, count, endpoint=False)
    return angles, (np.exp(1j * np.outer(angles, orders)) @ phasors).imag


def peak_on_peak_angle(superposed: PartReading, excitation: LineExcitation, index: int) -> float:
    """Return the starting angle in rad that puts a part's steady peak on the added torque's peak.

    `superposed` is the reading of part `index` from `superposed_readings`.
    """
    system, event = superposed.trial.system, superposed.trial.event
    time = np.array([superposed.peak_time])
    phasors = steady_phasors(system, excitation, index, event.speed(time)[0])
    angles, steady = _sampled_sum(phasors, excitation.orders)
    at_peak = steady.argmax() if superposed.highest >= -superposed.lowest else steady.argmin()
    return angles[at_peak] - event.angle(time)[0]


def pendulum_peak_on_peak_angle(
    without_orders: EventTrial, excitation: LineExcitation, index: int
) -> float:
    """Return the starting angle in rad that puts a pendulum's steady peak on the added torque's.

    `without_orders` is the trial of the readings from `superposed_readings`. The peaks are those on
    the side of the pendulum's rest where their sum is the greater.
    """
    system, event = without_orders.system, without_orders.event
    (node,) = system.line.link_nodes[index]

    def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Complexes:
        stiffness = system.line.link_stiffness(node, frequency, response.varying_stiffness)
        return np.asarray(response.torque[node] / stiffness)

    times, twists = without_orders.pendulum_history(index)
    count = len(excitation.orders)
    candidates = []
    for side in (1, -1):
        at = (side * twists).argmax()
        time = times[at : at + 1]
        speeds = np.repeat(event.speed(time), count)
        phasors = system.at_pairs(excitation.sources, speeds, np.arange(count), read)
        angles, steady = _sampled_sum(phasors, excitation.orders)
        sums = side * (twists[at] + steady)
        candidates.append((sums.max(), angles[sums.argmax()] - event.angle(time)[0]))
    return float(max(candidates)[1])


def simulate_peak_on_peak(
    superposed: dict[int, PartReading], excitation: LineExcitation, index: int
) -> dict[int, PartReading]:
    """Simulate the event with its orders, from the angle that is worst for part `index`.

    The readings of all parts are returned.
    """
    angle = peak_on_peak_angle(superposed[index], excitation, index)
    trial = superposed[index].trial
    return EventTrial(trial.system, excitation.starting_at(angle), trial.event).readings


def superposed_and_simulated_readings(
    system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
) -> EventReadings:
    """Return the readings of a linear event with ice or a pendulum, where sums are not sufficient.

    The event is also simulated with its orders. A part's highest and lowest torques are the wider
    of the sums and the simulation, and its trial is the simulation at the worst part's angle. Each
    pendulum is simulated from its own worst angle.

    Screening: of the springs' angles only the worst part's is simulated. Every other has its own
    sum, which is exact with a pendulum. With ice it lacks only the shift that the steady vibration
    gives to the impacts, which is small while the propeller vibrates through far less than the
    contact angle. An exhaustive search simulates the worst angle of every part.
    """
    superposed = superposed_readings(system, excitation, event)
    worst = worst_part(superposed)
    others = [index for index in superposed if index != worst] if is_exhaustive() else []
    simulated = [simulate_peak_on_peak(superposed, excitation, index) for index in (worst, *others)]
    springs = {
        index: reading._replace(
            highest=max(readings[index].highest for readings in (superposed, *simulated)),
            lowest=min(readings[index].lowest for readings in (superposed, *simulated)),
            trial=simulated[0][index].trial,
            channel=simulated[0][index].channel,
        )
        for index, reading in superposed.items()
    }
    pendulums = {}
    for index in system.pendulums:
        angle = pendulum_peak_on_peak_angle(superposed[worst].trial, excitation, index)
        trials = EventTrial(system, excitation.starting_at(angle), event), springs[worst].trial
        pendulums[index] = max(trial.pendulum_readings[index] for trial in trials)
    return EventReadings(springs, pendulums)
