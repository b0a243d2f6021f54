"""Harmonic torques on a shaft line, as functions of its speed."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Complexes, Integers, Reals

ANY_SPEED = np.zeros(1)


class Source(NamedTuple):
    """Real torque phasors |F|·sin(order·θ + arg F), with order 0 as the mean. At speed ω they
    are `table`, interpolated between `stations`, plus ω² × `quadratic`.
    """

    disc: int
    origin: str  # cylinder, typed or propeller
    orders: Reals
    table: Complexes
    quadratic: Complexes
    stations: Reals = ANY_SPEED
    cylinder: int = 0

    def at(self, speeds: Reals, index: Integers | int) -> Complexes:
        if len(self.stations) == 1:
            values: Complexes = self.table[0].take(index)
        else:
            place = np.interp(speeds, self.stations, np.arange(len(self.stations)))
            low = np.minimum(place.astype(int), len(self.stations) - 2)
            below, above = self.table[low, index], self.table[low + 1, index]
            values = below * (low + 1 - place) + above * (place - low)
        if np.count_nonzero(self.quadratic):
            return values + self.quadratic[index] * speeds**2
        return values if values.shape == speeds.shape else np.broadcast_to(values, speeds.shape)


class Excitation:
    """Sources on one common list of orders. The mean stands after them, at index −1."""

    def __init__(self, sources: Iterable[Source]) -> None:
        sources = list(sources)
        active = [s.orders[s.table.any(axis=0) | (s.quadratic != 0)] for s in sources]
        exact = np.concatenate([np.empty(0), *active])
        rounded, first = np.unique(exact.round(9), return_index=True)
        self.orders = exact[first][rounded > 0]
        slots = {order: slot for slot, order in enumerate([*rounded[rounded > 0].tolist(), 0.0])}
        with_the_mean = np.append(self.orders, 0.0)
        self.sources = []
        for source in sources:
            # An order at which nothing acts falls into a last row, which is dropped.
            places = [slots.get(order, -1) for order in source.orders.round(9).tolist()]
            spread = np.zeros((len(slots) + 1, len(source.stations) + 1), complex)
            np.add.at(spread, places, np.vstack([source.table, source.quadratic]).T)
            values = spread[:-1].T.copy()
            self.sources.append(
                source._replace(orders=with_the_mean, table=values[:-1], quadratic=values[-1])
            )

    def _scaled(self, factors: Callable[[Source], Complexes]) -> "Excitation":
        sources = []
        for source in self.sources:
            by_order = factors(source)
            sources.append(
                source._replace(
                    table=source.table * by_order, quadratic=source.quadratic * by_order
                )
            )
        return Excitation(sources)

    def delayed(self, delays: Mapping[int, float]) -> "Excitation":
        """With these cylinders firing later by these crank angles."""
        return self._scaled(lambda s: np.exp(-1j * s.orders * delays.get(s.cylinder, 0.0)))

    def starting_at(self, angle: float) -> "Excitation":
        """With its angles counted from this crank angle."""
        return self._scaled(lambda source: np.exp(1j * source.orders * angle))

    def mean_only(self) -> "Excitation":
        return self._scaled(lambda source: source.orders == 0)
