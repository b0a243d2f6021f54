"""This module finds the phases between several engines at which one part's load is greatest.

A steady verdict needs no such search, since the engines' extremes simply add. The phases are
sought to name them in the row that governs, and to begin the search in an event.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import amplitudes, part_loads
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Reals
from crankcalc.numerics.synthesis import extremes

_COARSE_STEP = 3  # degrees; the whole degrees beside the best of these are tried next
_WORTH_TURNING = 0.005  # the gain in the load for which the first engine leaves its phase of 0
_ROUND_OFF = 1e-6


class LoadMeasure(Enum):
    """This says which of a part's loads is to be greatest."""

    VIBRATORY = auto()  # half the range of its torque, or a pendulum's swing
    HIGHEST = auto()  # its torque in the positive direction
    LOWEST = auto()  # and in the negative one
    HEAT = auto()


def size_of(load: LoadMeasure, orders: Reals, phasors: Complexes) -> Reals:
    """Return the size of a load from its phasors, whose last axis goes by these orders."""
    if load is LoadMeasure.HEAT:
        return np.asarray((np.abs(phasors) ** 2).sum(axis=-1))
    highest, lowest = extremes(phasors, orders)
    if load is LoadMeasure.VIBRATORY:
        return (highest - lowest) / 2
    return highest if load is LoadMeasure.HIGHEST else -lowest


def phasors_by_engine(
    system: TorsionalSystem, excitation: LineExcitation, part: int, speed: float, load: LoadMeasure
) -> dict[str, Complexes]:
    """Return what each free engine adds to a part's load, by order; "" names all other sources.

    A divided shaft is read in the division whose amplitudes add up to the most.
    """

    def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Complexes:
        if load is LoadMeasure.HEAT:
            return part_loads.root_of_heat(system, response, frequency, part)[None]
        if part in system.pendulums:
            return amplitudes.pendulum_phasors(system, response, frequency, [part])
        return part_loads.phasors(system, response, frequency, part)

    count = len(excitation.orders)
    along = {
        name: system.at_pairs(sources, np.full(count, speed), np.arange(count), read)
        for name, sources in excitation.sources_by_engine.items()
    }
    division = np.abs(list(along.values())).sum(axis=(0, 2)).argmax()
    return {name: phasors[division] for name, phasors in along.items()}


def _best_degree(size_at: Callable[[Reals], Reals], cycle: int) -> float:
    """Return the whole degree in the cycle at which a size is greatest; of equals, the lowest."""

    def best_of(degrees: Reals) -> float:
        sizes = size_at(degrees)
        return float(degrees[np.argmax(sizes >= sizes.max() - _ROUND_OFF * np.abs(sizes).max())])

    coarse = best_of(np.arange(0.0, cycle, _COARSE_STEP))
    return best_of(np.sort((coarse + np.arange(1 - _COARSE_STEP, _COARSE_STEP)) % cycle))


def _turned_in_turn(
    by_engine: dict[str, Complexes],
    turning: list[str],
    excitation: LineExcitation,
    load: LoadMeasure,
) -> tuple[float, dict[str, float]]:
    """Return the greatest load found by turning these engines one by one, and their degrees.

    Each is first set against the sources that are placed already. Where there are several, each is
    then set once more against all the others.
    """
    orders = excitation.orders
    size = partial(size_of, load, orders)
    cycle = round(np.degrees(excitation.engine_cycle))

    def turned(name: str, degrees: Reals | float) -> Complexes:
        return by_engine[name] * np.exp(1j * np.multiply.outer(np.radians(degrees), orders))

    def size_with(others: Complexes, name: str, degrees: Reals) -> Reals:
        return size(others + turned(name, degrees))

    placed = {name: phasors for name, phasors in by_engine.items() if name not in turning}
    angles = {}
    for name in turning * min(len(turning), 2):
        placed.pop(name, None)
        others = np.sum(list(placed.values()), axis=0)
        angles[name] = _best_degree(partial(size_with, others, name), cycle)
        placed[name] = turned(name, angles[name])
    return float(size(np.sum(list(placed.values()), axis=0)[None])[0]), angles


def worst_phases(
    system: TorsionalSystem,
    excitation: LineExcitation,
    part: int,
    speed: float,
    load: LoadMeasure = LoadMeasure.VIBRATORY,
    holds_first: bool = False,
) -> dict[str, float]:
    """Return the phase in rad of each free engine at which a part's load is greatest at a speed.

    The phases are whole degrees. The first engine is left out, and so stays at 0, if it
    `holds_first` or unless its phase against a propeller or a typed torque matters too.
    """
    if not (excitation.free_engines and len(excitation.orders)):
        return {}
    by_engine = phasors_by_engine(system, excitation, part, speed, load)
    size, angles = _turned_in_turn(by_engine, excitation.later_engines, excitation, load)
    if not holds_first and len(angles) < len(excitation.free_engines):
        at_most = sum(size_of(load, excitation.orders, np.array(list(by_engine.values()))))
        if "" in by_engine and (load is LoadMeasure.HEAT or at_most > (1 + _WORTH_TURNING) * size):
            greater, of_all = _turned_in_turn(by_engine, excitation.free_engines, excitation, load)
            if greater > (1 + _WORTH_TURNING) * size:
                angles = of_all
    return {name: float(np.radians(degrees)) for name, degrees in angles.items()}
