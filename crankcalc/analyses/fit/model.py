"""What a machine's shaft line gives where a measurement was taken."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.fit.measured import Measured
from crankcalc.commands.run import Run
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.model import divisions
from crankcalc.driveline.modes import natural_modes
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads
from crankcalc.numerics.arrays import Complexes, Integers, Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.orders import usual_order

_SPARE_DIVISIONS = 1.5
_ROUND_OFF = 1e-9

_Reader = Callable[[TorsionalResponse, Reals], Reals]


def _nearest(known: Reals, orders: Reals) -> Integers:
    return np.searchsorted((known[1:] + known[:-1]) / 2, orders)


class UnitResponse(NamedTuple):
    """By pair of a speed and an order."""

    reading: Reals
    share_seen: Reals
    loads: Reals  # row × pair


class Model:
    """Its `rows` are the parts that are judged: each spring for its torque, and then each part
    with a limit on its heat. The load of these is the root of the heat, which scales as a torque.
    """

    def __init__(self, run: Run, measured: Measured, pieces: list[int] | None = None) -> None:
        """A fit keeps the `pieces` of the file's line, so that no curve jumps with the mesh."""
        highest = min(math.ceil(measured.orders.max()), bounds.ORDER)
        sources = LineLoading(run, max(usual_order(run.machine), highest), measured.entry.load)
        top = _SPARE_DIVISIONS * (measured.orders * measured.speeds).max()
        self.measured = measured
        self.sources = sources
        self.pieces = pieces or divisions(sources.line.links, top)
        self.excitation = sources.excitation(measured.lost)
        self.system = sources.system(self.pieces).driven_by(self.excitation, measured.speeds.max())
        self.masses = len(sources.section.masses)
        self.heated = [index for index, part in enumerate(self.system.parts) if part.max_heat > 0]
        self.rows = self.system.springs + self.heated
        self.is_gauged = np.array([measured.gauges(part) for part in self.rows], bool)

    def _swings(self, response: TorsionalResponse, discs: list[int]) -> Reals:
        line = self.system.line
        nodes = [line.disc_nodes[disc] for disc in discs]
        return np.abs(response.angle[nodes]) * line.ratio[nodes, None]

    def _sizes(
        self, response: TorsionalResponse, frequency: Reals, discs: list[int], parts: list[int]
    ) -> Reals:
        """The swings of these discs and then the torques of these parts, by pair."""
        if not parts:
            return self._swings(response, discs)
        torques = part_loads.amplitudes(self.system, response, frequency, parts)
        return np.vstack([self._swings(response, discs), torques])

    def _excited(self, speeds: Reals, orders: Reals, read: _Reader) -> Reals:
        index = _nearest(self.excitation.orders, orders)
        return self.system.at_pairs(
            self.excitation.sources,
            speeds,
            index,
            lambda response, frequency, _: read(response, frequency),
        )

    def _reading(self, response: TorsionalResponse, frequency: Reals) -> Reals:
        place = self.measured.place
        if self.measured.is_a_swing:
            return self._swings(response, [place])[0]
        torques = self._sizes(response, frequency, [], [place])[0]
        if self.measured.column == "stress_Pa":
            return torques / self.system.parts[place].section_modulus
        return torques

    def at(self, speeds: Reals, orders: Reals) -> Reals:
        """In the measurement's own quantity."""
        return self._excited(speeds, orders, self._reading)

    def as_measured(self) -> Reals:
        return self.at(self.measured.speeds, self.measured.orders)

    def torques(self, speed: float, order: float) -> Reals:
        """In each spring."""
        read = partial(self._sizes, discs=[], parts=self.system.springs)
        return self._excited(np.array([speed]), np.array([order]), read)[:, 0]

    def _loads(self, response: TorsionalResponse, frequency: Reals) -> Complexes:
        system = self.system
        pairs = np.arange(len(frequency))
        loads = []
        for part in system.springs:
            along = part_loads.phasors(system, response, frequency, part)
            loads.append(along[np.abs(along).argmax(axis=0), pairs])
        for part in self.heated:
            loads.append(np.sqrt(part_loads.heat(system, response, frequency, part)))
        return np.array(loads, complex).reshape(len(self.rows), len(frequency))

    def phasors(self, excitation: LineExcitation, speeds: Reals, orders: Reals) -> Complexes:
        """Row × pair; a torque where it is greatest along its spring."""
        if not len(excitation.orders):
            return np.zeros((len(self.rows), len(speeds)), complex)

        def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Reals:
            return self._loads(response, frequency)

        index = _nearest(excitation.orders, orders)
        found = self.system.at_pairs(excitation.sources, speeds, index, read)
        return np.where(np.isclose(excitation.orders[index], orders), found, 0j)

    def apart(self, speeds: Reals, orders: Reals) -> tuple[Reals, Reals]:
        """The reading, and the loads by row, if no source cancelled or helped another: the root of
        the squares of what each gives alone.
        """

        def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Reals:
            loads = np.abs(self._loads(response, frequency))
            return np.vstack([self._reading(response, frequency), loads])

        index = _nearest(self.excitation.orders, orders)
        squares = np.zeros((1 + len(self.rows), len(speeds)))
        for source in self.excitation.sources:
            squares += np.minimum(self.system.at_pairs([source], speeds, index, read), 1e100) ** 2
        return np.sqrt(squares[0]), np.sqrt(squares[1:])

    def _share_seen(self, response: TorsionalResponse, frequency: Reals) -> Reals:
        place = [self.measured.place]
        if self.measured.is_a_swing:
            discs = [*place, *range(self.masses)]
            ratios = np.array([self.system.discs[disc].ratio for disc in discs])
            sizes = self._swings(response, discs) / ratios[:, None]
        else:
            parts = [*place, *self.system.springs]
            sizes = self._sizes(response, frequency, [], parts)
            sizes = sizes * self.system.part_ratios[parts, None]
        greatest = sizes.max(axis=0)
        is_known = (greatest > 0) & (greatest < math.inf)
        return np.divide(sizes[0], greatest, out=np.zeros(len(frequency)), where=is_known)

    def shares_seen(self, speeds: Reals, orders: Reals) -> Reals:
        """What the sensor's place has of the line's greatest swing, or torque."""
        return self._excited(speeds, orders, self._share_seen)

    def under_a_unit_torque(self, disc: int, speeds: Reals, orders: Reals) -> UnitResponse:
        """Referred, on this disc alone and of any order."""
        frequency = speeds * orders
        torques = {self.system.line.disc_nodes[disc]: np.ones(len(speeds), complex)}
        response = self.system.respond(speeds, frequency, torques)
        readings = self._reading(response, frequency)
        if self.measured.is_a_swing:  # a pendulum holds its mass still at its own order
            rigid = 1 / (self.system.line.inertia.sum() * frequency**2)
            readings = np.where(readings > _ROUND_OFF * rigid, readings, 0.0)
        return UnitResponse(
            readings,
            self._share_seen(response, frequency),
            np.abs(self._loads(response, frequency)),
        )

    def frequencies(self, speed: float) -> Reals:
        if self.system.has_varying_stiffness:
            return natural_modes(self.system.line_at(speed)).frequency
        return self.system.modes.frequency
