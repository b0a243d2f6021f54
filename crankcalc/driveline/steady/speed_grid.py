"""A grid of speeds gets the peaks of a line's damped response added, so that none lies between.

The critical speeds alone would not do. Damping moves a peak off its undamped speed, and heavy
damping can lock two masses together, and so make a narrow peak that is at no undamped frequency.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.peaks import refine_peaks, with_neighbours
from crankcalc.numerics.screening import is_exhaustive

_MAX_REFINED = 300  # peaks of one measure
_MIN_GAIN = 1e-6  # of a squared measure; a peak that is less above the grid adds no speed
_MIN_UTILISATION_GAIN = 1e-3  # of a part's limit, likewise

# It takes a response with its frequencies and speeds, and returns a squared size for each.
_SquaredMeasure = Callable[[TorsionalResponse, Reals, Reals], Reals]


def merged(kept: Reals, others: Reals) -> Reals:
    """Return both sets of speeds in order, without the others that differ only by round-off."""
    every = np.concatenate([kept, others])
    _, first = np.unique(np.log(every).round(11), return_index=True)
    return np.asarray(every[first])


def with_peaks(system: TorsionalSystem, excitation: LineExcitation, speeds: Reals) -> Reals:
    """Return these rising speeds, with those added at which the response peaks between them.

    Screening: the peaks are those of single orders, in the whole line's strain energy and in the
    utilisation of the part nearest its limit. Each shaft's sum of all orders is not searched, as
    that costs a solve of every order for each trial. A sharp peak of that sum is one order's
    resonance, so it lies close to a speed that is added, and a broad one is flat between speeds.
    On random lines with 200 even speeds, a shaft's greatest torque is short by up to 1 %.

    Each free engine is searched by itself, and so shows the modes that another would cancel.
    """
    steps = excitation.steps
    speeds = np.union1d(speeds, steps[(speeds[0] < steps) & (steps < speeds[-1])])
    energy = partial(_strain_energy, system)
    utilisation = partial(_squared_utilisation, system)
    for alone in excitation.independent:
        speeds = merged(speeds, _order_peaks(system, alone, speeds, energy, 0.0))
        # A light part may peak where the whole line's energy shows nothing.
        if system.rated_parts:
            peaks = _order_peaks(system, alone, speeds, utilisation, _MIN_UTILISATION_GAIN)
            speeds = merged(speeds, peaks)
    if is_exhaustive() and system.springs:
        speeds = merged(speeds, _synthesis_peaks(system, excitation, speeds))
    return speeds


def _strain_energy(
    system: TorsionalSystem, response: TorsionalResponse, _frequency: Reals, _speeds: Reals
) -> Reals:
    """Return Σ |torque|²/stiffness over the links, which is twice the energy that they store."""
    line = system.line
    flexibility = np.zeros(len(line.parent))
    flexibility[line.elastic] = 1 / line.stiffness[line.elastic]
    real_and_imaginary = flexibility @ np.square(response.torque.view(float))
    energy = real_and_imaginary[::2] + real_and_imaginary[1::2]
    return np.where(response.unbounded_torque.any(axis=0), np.inf, energy)


def _squared_utilisation(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, speeds: Reals
) -> Reals:
    """Return the square of the greatest share of its limit that any part carries."""
    torques = part_loads.amplitudes(system, response, frequency, system.rated_parts)
    return system.severity(system.rated_parts, speeds, torques).max(axis=0) ** 2


def _sampled_peaks(values: Reals) -> tuple[Integers, Integers]:
    """Return the row and the column of each finite value that is above both rows beside it."""
    inner = values[1:-1]
    before, column = np.nonzero((inner > values[:-2]) & (inner > values[2:]) & np.isfinite(inner))
    return before + 1, column


def _order_peaks(
    system: TorsionalSystem,
    excitation: LineExcitation,
    speeds: Reals,
    measure: _SquaredMeasure,
    min_gain: float,
) -> Reals:
    """Return the speeds at which one order's measure peaks above its values on the grid.

    A peak counts if the root of the measure gains more than `min_gain` there.

    Screening: only the 300 peaks that are highest on the grid are refined. The grid holds every
    critical speed already, so a peak is not far above its best sample.
    """
    orders = excitation.orders

    def read_grid(response: TorsionalResponse, frequency: Reals) -> Reals:
        return measure(response, frequency, (frequency.reshape(-1, len(orders)) / orders).ravel())

    values = system.over_speeds(excitation, speeds, read_grid).reshape(len(speeds), len(orders))
    top, index = _sampled_peaks(values)
    is_smooth = ~np.isin(speeds[top], excitation.steps)  # at a step, the grid has the peak already
    top, index = top[is_smooth], index[is_smooth]
    highest = np.argsort(-values[top, index])[: None if is_exhaustive() else _MAX_REFINED]
    top, index = top[highest], index[highest]

    def height(trials: Reals, which: Integers) -> Reals:
        def read(response: TorsionalResponse, frequency: Reals, block: slice) -> Reals:
            return measure(response, frequency, trials[block])

        return system.at_pairs(excitation.sources, trials, index[which], read)

    around, on_grid = with_neighbours(top), values[top, index]
    min_useful = on_grid + np.maximum(_MIN_GAIN * on_grid, 2 * min_gain * np.sqrt(on_grid))
    peak_speeds, heights = refine_peaks(height, speeds[around], values[around, index], min_useful)
    return peak_speeds[heights > min_useful]


def _synthesis_peaks(system: TorsionalSystem, excitation: LineExcitation, speeds: Reals) -> Reals:
    """Return the speeds at which any shaft's vibratory torque, of all orders together, peaks."""

    def squared_ranges(at: Reals) -> Reals:
        highest, lowest = part_loads.envelope(system, excitation, at, system.springs)
        return (highest - lowest).T ** 2

    values = squared_ranges(speeds)
    top, shaft = _sampled_peaks(values)

    def height(trials: Reals, which: Integers) -> Reals:
        return squared_ranges(trials)[np.arange(len(trials)), shaft[which]]

    around = with_neighbours(top)
    return refine_peaks(height, speeds[around], values[around, shaft])[0]
