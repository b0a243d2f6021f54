"""What a machine's shaft line gives where a measurement was taken."""

import math

import numpy as np

from crankcalc.analyses.fit.measured import Measured
from crankcalc.arrays import Complexes, Integers, Reals
from crankcalc.driveline import in_parts
from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.model import divisions
from crankcalc.driveline.modes import natural_modes
from crankcalc.driveline.response import Response
from crankcalc.operation.line.cylinders import usual_order
from crankcalc.operation.line.sources import Sources
from crankcalc.results.run import Run
from crankcalc.spec import bounds

_SPARE_DIVISIONS = 1.5


def _nearest(known: Reals, orders: Reals) -> Integers:
    return np.searchsorted((known[1:] + known[:-1]) / 2, orders)


class Model:
    def __init__(self, run: Run, measured: Measured, pieces: list[int] | None = None) -> None:
        """A fit keeps the `pieces` of the file's line, so that no curve jumps with the mesh."""
        highest = min(math.ceil(measured.orders.max()), bounds.ORDER)
        sources = Sources(run, max(usual_order(run.machine), highest), measured.entry.load)
        top = _SPARE_DIVISIONS * (measured.orders * measured.speeds).max()
        self.measured = measured
        self.sources = sources
        self.pieces = pieces or divisions(sources.line.links, top)
        self.excitation = sources.excitation(measured.lost)
        self.system = sources.system(self.pieces).driven_by(self.excitation, measured.speeds.max())
        self.masses = len(sources.section.masses)

    def _swings(self, response: Response, discs: list[int]) -> Reals:
        line = self.system.line
        nodes = [line.disc_nodes[disc] for disc in discs]
        return np.abs(response.angle[nodes]) * line.ratio[nodes, None]

    def _solved(self, speeds: Reals, orders: Reals, discs: list[int], parts: list[int]) -> Reals:
        """The swings of these discs and then the torques of these parts, by pair."""
        index = _nearest(self.excitation.orders, orders)

        def read(response: Response, frequency: Reals, _: slice) -> Reals:
            if not parts:
                return self._swings(response, discs)
            torques = in_parts.amplitudes(self.system, response, frequency, parts)
            return np.vstack([self._swings(response, discs), torques])

        return self.system.at_pairs(self.excitation.sources, speeds, index, read)

    def at(self, speeds: Reals, orders: Reals) -> Reals:
        """In the measurement's own quantity."""
        place = self.measured.place
        if self.measured.is_a_swing:
            return self._solved(speeds, orders, [place], [])[0]
        torques = self._solved(speeds, orders, [], [place])[0]
        if self.measured.column == "stress_Pa":
            return torques / self.system.parts[place].section_modulus
        return torques

    def as_measured(self) -> Reals:
        return self.at(self.measured.speeds, self.measured.orders)

    def torques(self, speed: float, order: float) -> Reals:
        """In each spring."""
        return self._solved(np.array([speed]), np.array([order]), [], self.system.springs)[:, 0]

    def phasors(self, excitation: Excitation, speeds: Reals, orders: Reals) -> Complexes:
        """Spring × pair, where each is greatest along its spring."""
        system = self.system
        if not len(excitation.orders):
            return np.zeros((len(system.springs), len(speeds)), complex)

        def read(response: Response, frequency: Reals, _: slice) -> Reals:
            along = (in_parts.phasors(system, response, frequency, part) for part in system.springs)
            pairs = np.arange(len(frequency))
            return np.array([one[np.abs(one).argmax(axis=0), pairs] for one in along])

        index = _nearest(excitation.orders, orders)
        found = system.at_pairs(excitation.sources, speeds, index, read)
        return np.where(np.isclose(excitation.orders[index], orders), found, 0j)

    def shares_seen(self, speeds: Reals, orders: Reals) -> Reals:
        """What the sensor's place has of the line's greatest swing, or torque."""
        place = [self.measured.place]
        if self.measured.is_a_swing:
            discs = [*place, *range(self.masses)]
            ratios = np.array([self.system.discs[disc].ratio for disc in discs])
            sizes = self._solved(speeds, orders, discs, []) / ratios[:, None]
        else:
            parts = [*place, *self.system.springs]
            sizes = self._solved(speeds, orders, [], parts) * self.system.part_ratios[parts, None]
        greatest = sizes.max(axis=0)
        is_known = (greatest > 0) & (greatest < math.inf)
        return np.divide(sizes[0], greatest, out=np.zeros(len(speeds)), where=is_known)

    def frequencies(self, speed: float) -> Reals:
        if self.system.varies:
            return natural_modes(self.system.line_at(speed)).frequency
        return self.system.modes.frequency
