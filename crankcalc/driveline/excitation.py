"""Harmonic torques excite a shaft line, and may change with its speed."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import ReferredLine
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Integers, Reals, denoise

_NARROWEST_RAMP = 1e-3  # of the speed; a torque that changes within less takes a step
ANY_SPEED = np.zeros(1)  # the stations of a source whose table is the same at every speed


class TorqueSource(NamedTuple):
    """A torque source puts harmonic torques on one mass.

    Each order's torque is |F|·sin(order·θ + arg F), with θ the first mass's angle and F in N·m on
    the mass's own shaft. Order 0 is the mean. At the speed ω, F is `table`, interpolated between
    the `stations` and level beyond them, plus ω² × `quadratic`.
    """

    disc: int
    origin: str  # cylinder, typed or propeller
    orders: Reals
    table: Complexes  # station × order
    quadratic: Complexes  # by order, at 1 rad/s
    stations: Reals = ANY_SPEED  # rising speeds, in rad/s
    cylinder: int = 0  # its number; 0 if the source is no cylinder
    free_engine: str = ""  # the name of its engine, if that may be at any phase to the others
    lead: float = 0.0  # rad; how far `LineExcitation.leading` has turned that engine

    def at(self, speeds: Reals, index: Integers | int) -> Complexes:
        """Return the torque phasor at each pair of a speed in rad/s and an order's index."""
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


class LineExcitation:
    """An excitation is a set of torque sources on one common list of orders.

    `orders` rises, and leaves out the mean and any order at which nothing acts. Each of the
    `sources` has those orders and then the mean, which therefore has the index −1.

    A free engine is one of several whose clutches engage at any angle. Its sources hold one phase,
    at which a single response or a simulation takes them. The extremes and the heat of steady
    running cover every phase, from the responses to the `independent` parts.
    """

    def __init__(self, sources: Iterable[TorqueSource]) -> None:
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

    @property
    def steps(self) -> Reals:
        """Return the speeds on both sides of each step in a torque, as where an engine fires."""
        stations = max((source.stations for source in self.sources), key=len, default=ANY_SPEED)
        before = np.flatnonzero(np.diff(stations) < _NARROWEST_RAMP * stations[1:])
        return stations[np.r_[before, before + 1]]

    def _scaled(self, factors: Callable[[TorqueSource], Complexes]) -> "LineExcitation":
        """Return this excitation with each source's phasors multiplied by its factor by order."""
        sources = []
        for source in self.sources:
            by_order = factors(source)
            sources.append(
                source._replace(
                    table=source.table * by_order, quadratic=source.quadratic * by_order
                )
            )
        return LineExcitation(sources)

    def delayed(self, delays: Mapping[int, float]) -> "LineExcitation":
        """Return this excitation with some cylinders, by number, firing later by these radians."""
        return self._scaled(lambda s: np.exp(-1j * s.orders * delays.get(s.cylinder, 0.0)))

    def starting_at(self, angle: float) -> "LineExcitation":
        """Return this excitation with its phases counted from this crank angle, in radians."""
        return self._scaled(lambda source: np.exp(1j * source.orders * angle))

    def mean_only(self) -> "LineExcitation":
        """Return this excitation with nothing left but its mean torques."""
        return self._scaled(lambda source: source.orders == 0)

    # Several engines

    def with_free_engines(self, names: Mapping[int, str]) -> "LineExcitation":
        """Return this excitation with the cylinders on these discs in free engines of these names.

        No other engine is free, so with no names every phase is taken as it stands.
        """
        if not (names or self.free_engines):
            return self
        other = LineExcitation([])
        other.orders = self.orders
        other.sources = [
            source._replace(free_engine=names.get(source.disc, "") if source.cylinder else "")
            for source in self.sources
        ]
        return other

    @cached_property
    def _with_no_free_engine(self) -> "LineExcitation":
        return self.with_free_engines({})

    @property
    def at_one_phase(self) -> "LineExcitation":
        """Return this excitation with each free engine held at the phase that its sources have."""
        return self._with_no_free_engine if self.free_engines else self

    @cached_property
    def sources_by_engine(self) -> dict[str, list[TorqueSource]]:
        """Return each free engine's sources by its name, and any other sources under ""."""
        by_engine: dict[str, list[TorqueSource]] = {}
        for source in self.sources:
            by_engine.setdefault(source.free_engine, []).append(source)
        return by_engine

    @property
    def free_engines(self) -> list[str]:
        """Return the names of the free engines."""
        return [name for name in self.sources_by_engine if name]

    @property
    def later_engines(self) -> list[str]:
        """Return the free engines but for the line's first, from which phases are counted."""
        first = next((source.free_engine for source in self.sources if source.cylinder), "")
        return [name for name in self.free_engines if name != first]

    @property
    def engine_cycle(self) -> float:
        """Return the angle in radians after which the cylinders' torques repeat."""
        half_orders = np.flatnonzero(self.orders % 1)
        has_half_orders = any(s.table[:, half_orders].any() for s in self.sources if s.cylinder)
        return REVOLUTION * (2 if has_half_orders else 1)

    @cached_property
    def _by_engine(self) -> list["LineExcitation"]:
        parts = (LineExcitation(group).at_one_phase for group in self.sources_by_engine.values())
        return [part for part in parts if len(part.orders)]

    @property
    def independent(self) -> list["LineExcitation"]:
        """Return the parts of this excitation that may be at any phase to each other.

        These are each free engine, and all other sources together. Each has only its own orders.
        """
        return (self.free_engines and self._by_engine) or [self]

    @cached_property
    def fingerprint(self) -> bytes:
        """Return a digest that is equal for excitations that put equal torques on the line."""
        digest = blake2b(self.orders.tobytes(), digest_size=16)
        for source in self.sources:
            for values in (np.array(source.disc), source.stations, source.table, source.quadratic):
                digest.update(values.tobytes())
        return digest.digest()

    def leading(self, phases: Mapping[str, float]) -> "LineExcitation":
        """Return this excitation with some free engines, by name, turned ahead by these radians."""
        if not phases:
            return self
        turned = self._scaled(lambda s: np.exp(1j * s.orders * phases.get(s.free_engine, 0.0)))
        turned.sources = [
            source._replace(lead=source.lead + phases.get(source.free_engine, 0.0))
            for source in turned.sources
        ]
        return turned

    @property
    def phases(self) -> dict[str, float]:
        """Return how far each free engine has been turned, in radians within its cycle.

        The first engine is left out while it is at 0.
        """
        leads = {name: self.sources_by_engine[name][0].lead for name in self.free_engines}
        return {
            name: lead % self.engine_cycle
            for name, lead in leads.items()
            if lead or name in self.later_engines
        }


def nodal_torques(
    line: ReferredLine, sources: Sequence[TorqueSource], speeds: Reals, index: Integers | int
) -> dict[int, Complexes]:
    """Return the sources' referred torques by node, at pairs of a speed and an order's index."""
    terms: dict[int, list[Complexes]] = {}
    for source in sources:
        node = line.disc_nodes[source.disc]
        torques = source.at(speeds, index)
        ratio = line.ratio[node]
        terms.setdefault(node, []).append(torques if ratio == 1 else ratio * torques)
    # An order that cancels on one mass must not drive an undamped mode by its round-off.
    return {
        node: on_node[0]
        if len(on_node) == 1
        else denoise(sum(on_node), 100 * np.abs(on_node).max(axis=0))
        for node, on_node in terms.items()
    }
