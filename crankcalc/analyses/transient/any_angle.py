"""An added torque at the crank angle that is worst for each part.

On a linear line at one speed, the answer to the added torque and the steady vibration only add.
Some angle puts the crest of one on the crest of the other, so the worst peak is their sum.
"""

import numpy as np

from crankcalc.analyses.transient.trial import Reading, Trial
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.allowed import allowed_amplitude
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals
from crankcalc.numerics.synthesis import common_period, extremes

_SAMPLES = 8192
_SAMPLES_A_WAVE = 64  # of the highest order, in a long period


def is_linear(system: TorsionalSystem, event: TransientEvent) -> bool:
    return not (event.is_passage or any(link.is_piecewise_linear for link in system.links))


def only_adds(system: TorsionalSystem, event: TransientEvent) -> bool:
    """Whether the sums tell all. Ice follows the motion, and a pendulum's swing is no torque."""
    return is_linear(system, event) and not (event.ice or system.pendulums)


def summed(
    system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
) -> dict[int, Reading]:
    """Their trial is that of the added torque alone."""
    alone = Trial(system, excitation.mean_only(), event)
    parts = list(alone.readings)
    at_peaks = event.speed(np.array([added.time for added in alone.readings.values()]))
    speeds, columns = np.unique(at_peaks, return_inverse=True)
    highs, lows = part_loads.envelope(system, excitation, speeds, parts)[
        :, np.arange(len(parts)), columns
    ]
    found = {}
    for index, speed, high, low in zip(parts, at_peaks, highs, lows, strict=True):
        added = alone.readings[index]
        times, _, torques = alone.history(index, added.channel)
        amplitude = added.amplitude + (high - low) / 2
        found[index] = added._replace(
            highest=added.highest + high,
            lowest=added.lowest + low,
            time=alone.first_peak(times, torques, np.maximum(torques + high, -torques - low)),
            amplitude=amplitude,
            by_rule=amplitude / allowed_amplitude(system, event, index, np.array([speed]))[0],
        )
    return found


def speed_ripple(
    system: TorsionalSystem, excitation: LineExcitation, speed: float
) -> tuple[float, float]:
    """How far the orders take the line's centre of inertia above and below a steady speed."""
    shares = system.line.inertia / system.line.inertia.sum()

    def read(response: TorsionalResponse, frequency: Reals) -> Reals:
        rates = 1j * frequency * (shares @ response.angle)
        return np.array(extremes(rates[None], excitation.orders))

    above, below = system.over_speeds(excitation, np.array([speed]), read).ravel()
    return above, below


def steady_phasors(
    system: TorsionalSystem, excitation: LineExcitation, index: int, speed: float
) -> Complexes:
    """By order, in the part's division that is worked hardest."""

    def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Complexes:
        return part_loads.phasors(system, response, frequency, index)

    every = np.arange(len(excitation.orders))
    phasors = system.at_pairs(excitation.sources, np.full(len(every), speed), every, read)
    return phasors[np.abs(phasors).sum(axis=1).argmax()]


def crest_on_crest(worst: Reading, excitation: LineExcitation, index: int) -> float:
    """The starting angle that makes this part's peak."""
    system, event = worst.trial.system, worst.trial.event
    time = np.array([worst.time])
    phasors = steady_phasors(system, excitation, index, event.speed(time)[0])
    orders = excitation.orders
    period = max(2 * REVOLUTION, common_period(orders))
    count = max(_SAMPLES, round(_SAMPLES_A_WAVE * orders.max() * period / REVOLUTION))
    angles = np.linspace(0, period, count, endpoint=False)
    steady = (np.exp(1j * np.outer(angles, orders)) @ phasors).imag
    crest = steady.argmax() if worst.highest >= -worst.lowest else steady.argmin()
    return angles[crest] - event.angle(time)[0]


def worst_part(readings: dict[int, Reading]) -> int:
    return max(readings, key=lambda index: readings[index].severity)


def with_the_orders(sums: dict[int, Reading], excitation: LineExcitation) -> dict[int, Reading]:
    """Run at the angle that is worst for the worst part."""
    index = worst_part(sums)
    angle = crest_on_crest(sums[index], excitation, index)
    alone = sums[index].trial
    return Trial(alone.system, excitation.starting_at(angle), alone.event).readings


def summed_and_run(
    system: TorsionalSystem, excitation: LineExcitation, event: TransientEvent
) -> dict[int, Reading]:
    """For a linear line of which the sums do not tell all."""
    sums = summed(system, excitation, event)
    shown = with_the_orders(sums, excitation)
    return {
        index: added._replace(
            highest=max(added.highest, shown[index].highest),
            lowest=min(added.lowest, shown[index].lowest),
            trial=shown[index].trial,
            channel=shown[index].channel,
        )
        for index, added in sums.items()
    }
