"""The Reynolds equation for pure squeeze, which makes the mobility maps.

With θ from the thinnest film, z across the width in radii, and h = 1 − ε·cos θ,

    ∂θ(h³·∂θ p) + ∂z(h³·∂z p) = −12·cos(θ − α),    p ≥ 0

holds for a journal that moves at unit speed in the direction α. The pressure's unit is
μ·(R/c)²·speed, with the speed in clearances a second. Taking p ≥ 0 as a complementarity problem
gives the Reynolds cavitation condition. `python -m crankcalc.mechanics.film.reynolds` writes the
maps again, in a few minutes.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.linalg import solveh_banded

from crankcalc.mechanics.film.mobility import DEPTHS, DIRECTIONS, MAPS, WIDTHS
from crankcalc.numerics.arrays import TURN, Reals

_AROUND, _ACROSS = 200, 16  # nodes; across half of the width


class Squeeze(NamedTuple):
    load: complex  # over diameter × width, with x toward the thinnest film
    peak: float
    flow: float  # out of both ends, over R·c·width


class Film:
    """Finite volumes, which crowd toward the thinnest film and toward the edge."""

    def __init__(self, width_ratio: float, eccentricity: float) -> None:
        survey = np.linspace(0, TURN, 20_001)
        crowding = (1 - eccentricity * np.cos(survey)) ** -0.5
        count = np.cumsum(np.r_[0, (crowding[1:] + crowding[:-1]) / 2 + 0.5 * crowding.mean()])
        points = np.interp(np.linspace(0, count[-1], 2 * _AROUND + 1), count, survey)
        self.angles, self.faces = points[:-1:2], points[1::2]
        self.arcs = np.diff(self.faces, prepend=self.faces[-1] - TURN)
        across = width_ratio * np.sin(np.linspace(0, np.pi / 2, 2 * _ACROSS + 1))
        self.spans = np.diff(across[1::2], prepend=0.0)
        self.width_ratio = width_ratio

        on_faces, on_nodes = (
            (1 - eccentricity * np.cos(at)) ** 3 for at in (self.faces, self.angles)
        )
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
        self.full = np.zeros(self.nodes.size, bool)

    def _numbered(self, values: Reals) -> Reals:
        numbered = np.empty(self.nodes.size)
        numbered[self.nodes] = values
        return numbered

    def _pressure(self, source: Reals) -> Reals:
        """An active-set iteration, which starts from the film of the last solution."""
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

    def squeeze(self, direction: float) -> Squeeze:
        swept = np.sin(self.faces - direction)
        source = 12 * np.outer(swept - np.roll(swept, 1), self.spans)
        pressure = self._pressure(self._numbered(source))
        load = (pressure @ self.spans) @ (self.arcs * np.exp(1j * self.angles))
        flow = self.outward[:, -1] @ pressure[:, -1] / 12
        return Squeeze(
            complex(load) / (2 * self.width_ratio), pressure.max(), float(flow) / self.width_ratio
        )


def mobility_row(width_ratio: float, eccentricity: float) -> Reals:
    """At each of the maps' load directions: the journal's log speed and its direction under a
    unit load, log(peak / mean pressure), and the flow at unit speed.
    """
    film = Film(width_ratio, eccentricity)
    solved = {at: film.squeeze(at) for at in np.linspace(0, np.pi, 25).tolist()}

    def place(at: float) -> float:
        return float(np.sqrt(abs(np.angle(solved[at].load)) / np.pi))

    # Near the wall, the load swings round within a narrow range of the journal's directions.
    for _ in range(12):
        for first, second in pairwise(sorted(solved)):
            growth = abs(np.log(abs(solved[second].load / solved[first].load)))
            if place(second) - place(first) > 0.04 or growth > 0.3:
                solved[(first + second) / 2] = film.squeeze((first + second) / 2)
    directions = sorted(solved)
    load, peak, flow = np.array([solved[at] for at in directions]).T
    values = [-np.log(np.abs(load)), directions, np.log(peak.real / np.abs(load)), flow.real]
    angles = np.r_[0, np.abs(np.angle(load[1:-1])), np.pi]
    return PchipInterpolator(angles, np.transpose(values))(DIRECTIONS)


if __name__ == "__main__":
    rows = [[mobility_row(width, 1 - np.exp(-depth)) for depth in DEPTHS] for width in WIDTHS]
    np.save(MAPS, np.array(rows, np.float32))
