"""The mobility maps are made by solving the Reynolds equation for pure squeeze.

With θ from the thinnest film, z across the width in radii, eccentricity ratio ε and film thickness
h = 1 − ε·cos θ,

    ∂θ(h³·∂θ p) + ∂z(h³·∂z p) = −12·cos(θ − α),    p ≥ 0

holds for a journal that moves at unit speed in the direction α. The pressure's unit is
μ·(R/c)²·speed, with the speed in clearances a second. Taking p ≥ 0 as a complementarity problem
gives the Reynolds cavitation condition.

No command loads this module. To write the maps again, which takes a few minutes, run

    python -m crankcalc.mechanics.film.reynolds
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.linalg import solveh_banded

from crankcalc.mechanics.film.mobility import DEPTHS, DIRECTIONS, MAPS, WIDTHS
from crankcalc.numerics.arrays import REVOLUTION, Reals

_AROUND, _ACROSS = 200, 16  # nodes around the bearing, and across half of its width


class SqueezeSolution(NamedTuple):
    """A squeeze solution is what a film gives when its journal moves at unit speed."""

    load: complex  # over diameter × width, with x toward the thinnest film
    peak: float  # the greatest pressure
    flow: float  # out of both ends, over R·c·width


class SqueezeFilm:
    """A squeeze film is a finite-volume mesh for one width over diameter and one eccentricity.

    The volumes crowd toward the thinnest film and toward the edge. The film is symmetric about its
    middle, so only half of the width is meshed.
    """

    def __init__(self, width_ratio: float, eccentricity: float) -> None:
        survey = np.linspace(0, REVOLUTION, 20_001)
        crowding = (1 - eccentricity * np.cos(survey)) ** -0.5
        count = np.cumsum(np.r_[0, (crowding[1:] + crowding[:-1]) / 2 + 0.5 * crowding.mean()])
        points = np.interp(np.linspace(0, count[-1], 2 * _AROUND + 1), count, survey)
        self.angles, self.faces = points[:-1:2], points[1::2]
        self.arcs = np.diff(self.faces, prepend=self.faces[-1] - REVOLUTION)
        across = width_ratio * np.sin(np.linspace(0, np.pi / 2, 2 * _ACROSS + 1))
        self.spans = np.diff(across[1::2], prepend=0.0)
        self.width_ratio = width_ratio

        on_faces, on_nodes = (
            (1 - eccentricity * np.cos(at)) ** 3 for at in (self.faces, self.angles)
        )
        # These are the conductances to the next node around the bearing, and toward the edge.
        onward = np.outer(on_faces / np.diff(points[::2]), self.spans)
        self.outward = np.outer(on_nodes * self.arcs, 1 / np.diff(across[::2]))
        diagonal = onward + np.roll(onward, 1, axis=0) + self.outward
        diagonal[:, 1:] += self.outward[:, :-1]
        # Numbered to and fro around the circle, neighbours stay close and the matrix is banded.
        ring = np.arange(_AROUND)
        place = np.where(2 * ring < _AROUND, 2 * ring, 2 * (_AROUND - ring) - 1)
        self.nodes = place[:, None] * _ACROSS + np.arange(_ACROSS)
        self.diagonal = self._numbered(diagonal)
        ends = (
            np.r_[self.nodes.ravel(), self.nodes[:, :-1].ravel()],
            np.r_[np.roll(self.nodes, -1, axis=0).ravel(), self.nodes[:, 1:].ravel()],
        )
        self.low = np.minimum(*ends)
        self.high = np.maximum(*ends)
        self.conductance = np.r_[onward.ravel(), self.outward[:, :-1].ravel()]
        self.full = np.zeros(self.nodes.size, bool)  # False where the film has cavitated

    def _numbered(self, values: Reals) -> Reals:
        """Return values that are given as around × across in the order of the matrix's rows."""
        numbered = np.empty(self.nodes.size)
        numbered[self.nodes] = values
        return numbered

    def _pressure(self, source: Reals) -> Reals:
        """Return the pressure as around × across, which is 0 where the film cavitates.

        An active-set iteration finds the cavitated nodes. It starts from those of the last
        solution.
        """
        low = self.low
        high = self.high
        size = len(source)
        full = self.full | (source > 0)
        for _ in range(_AROUND):
            bands = np.zeros((2 * _ACROSS + 1, size))
            bands[0] = self.diagonal
            bands[high - low, low] = -self.conductance * (full[low] & full[high])
            pressure = solveh_banded(bands, source * full, lower=True, check_finite=False)
            inflow = np.bincount(low, self.conductance * pressure[high], size)
            inflow += np.bincount(high, self.conductance * pressure[low], size)
            self.full = np.where(full, pressure > 0, source + inflow > 0)
            if (self.full == full).all():
                break
            full = self.full
        return pressure[self.nodes]

    def squeeze(self, direction: float) -> SqueezeSolution:
        """Solve the film for a journal that moves in this direction from the thinnest film."""
        swept = np.sin(self.faces - direction)
        source = 12 * np.outer(swept - np.roll(swept, 1), self.spans)
        pressure = self._pressure(self._numbered(source))
        load = (pressure @ self.spans) @ (self.arcs * np.exp(1j * self.angles))
        flow = self.outward[:, -1] @ pressure[:, -1] / 12
        return SqueezeSolution(
            complex(load) / (2 * self.width_ratio), pressure.max(), float(flow) / self.width_ratio
        )


def mobility_row(width_ratio: float, eccentricity: float) -> Reals:
    """Return one row of the maps, for one width over diameter and one eccentricity ratio.

    It has four values at each load direction in `DIRECTIONS`: the logarithm of the journal's speed
    under a unit load, the direction of its motion, ln(peak / mean pressure), and the flow at unit
    speed. The film is solved for directions of motion, and those results are interpolated to the
    directions of the load.
    """
    film = SqueezeFilm(width_ratio, eccentricity)
    solved = {
        direction: film.squeeze(direction) for direction in np.linspace(0, np.pi, 25).tolist()
    }

    def place(direction: float) -> float:
        """Return how far across the map, from 0 to 1, the load of this motion lies."""
        return float(np.sqrt(abs(np.angle(solved[direction].load)) / np.pi))

    # Near the shell the load turns quickly with the direction of motion, so wide gaps are halved.
    for _ in range(12):
        for first, second in pairwise(sorted(solved)):
            growth = abs(np.log(abs(solved[second].load / solved[first].load)))
            if place(second) - place(first) > 0.04 or growth > 0.3:
                solved[(first + second) / 2] = film.squeeze((first + second) / 2)
    directions = sorted(solved)
    load, peak, flow = np.array([solved[direction] for direction in directions]).T
    values = [-np.log(np.abs(load)), directions, np.log(peak.real / np.abs(load)), flow.real]
    angles = np.r_[0, np.abs(np.angle(load[1:-1])), np.pi]
    return PchipInterpolator(angles, np.transpose(values))(DIRECTIONS)


if __name__ == "__main__":
    rows = [[mobility_row(width, 1 - np.exp(-depth)) for depth in DEPTHS] for width in WIDTHS]
    np.save(MAPS, np.array(rows, np.float32))
