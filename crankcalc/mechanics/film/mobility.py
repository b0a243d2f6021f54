"""Booker's mobility method for a rigid, aligned bearing of finite width.

With e the journal's offset in radial clearances c, and ω̄ the mean of the journal's and the shell's
angular velocities, the film's force depends only on e and on V = ė − iω̄e, and goes with |V|.
A map gives V under the load μ·width·diameter·(R/c)², by e's size and the load's angle from e.
"""

from functools import cache
from pathlib import Path

import numpy as np

from crankcalc.numerics.arrays import Complexes, Integers, Reals

MAPS = Path(__file__).with_name("maps.npy")
WIDTHS = np.geomspace(0.05, 2.5, 11)  # over the diameter
DEPTHS = np.linspace(0, 7.6, 39)  # −ln(1 − |e|)
DIRECTIONS = np.pi * np.linspace(0, 1, 65) ** 2  # of the load, from e
THINNEST = float(np.exp(-DEPTHS[-1]))  # of the radial clearance, where the maps end
_CELLS = (len(DEPTHS) - 1) * (len(DIRECTIONS) - 1)
_CELLS_A_DEPTH = float(-1 / DEPTHS[1])
_CELLS_A_ROOT = (len(DIRECTIONS) - 1.000001) / np.pi**0.5  # of the angle

_Place = tuple[Integers, Reals, Reals]  # a cell, and how far down and across it


@cache
def _map(width_ratio: float) -> Complexes:
    """Cell × bilinear term × (log V, log pressure ratio + i·flow), by a cubic through four maps."""
    logs, at = np.log(WIDTHS), np.log(width_ratio)
    first = int(np.clip(np.searchsorted(logs, at) - 2, 0, len(WIDTHS) - 4))
    near = slice(first, first + 4)
    weights = np.linalg.solve(np.vander(logs[near] - at).T, [0, 0, 0, 1])
    nodes = np.tensordot(weights, np.load(MAPS)[near], 1).view(complex)
    corner = nodes[:-1, :-1]
    deeper = nodes[1:, :-1]
    wider = nodes[:-1, 1:]
    both = nodes[1:, 1:]
    terms = [corner, deeper - corner, wider - corner, both - deeper - wider + corner]
    return np.stack(terms, axis=2).reshape(_CELLS, 4, 2)


class Maps:
    """The maps of several bearings, read all at once. `which` says whose each value is."""

    def __init__(self, width_ratios: Reals) -> None:
        distinct, owners = np.unique(width_ratios, return_inverse=True)
        cells = np.concatenate([_map(float(ratio)) for ratio in distinct])
        self._motion, self._film = cells[..., 0].T.copy(), cells[..., 1].T.copy()
        self.which = owners * _CELLS

    @staticmethod
    def _place(which: Integers, offset: Complexes, load: Complexes) -> tuple[_Place, Reals]:
        """With the load's angle from the offset."""
        turned = load * offset.conj()
        angle = np.arctan2(turned.imag, turned.real)
        depth = np.log(np.maximum(1 - np.abs(offset), 1.000001 * THINNEST)) * _CELLS_A_DEPTH
        across = np.sqrt(np.abs(angle)) * _CELLS_A_ROOT
        row, column = depth.astype(int), across.astype(int)
        return (which + row * (len(DIRECTIONS) - 1) + column, depth - row, across - column), angle

    @staticmethod
    def _read(cells: Complexes, place: _Place) -> Complexes:
        cell, down, across = place
        corner, deeper, wider, both = cells.take(cell, 1)
        return corner + deeper * down + (wider + both * down) * across

    def _mobility(self, place: _Place, angle: Reals) -> Complexes:
        logarithm = self._read(self._motion, place)
        logarithm.imag *= np.sign(angle)
        logarithm.imag -= angle
        return logarithm

    def squeeze(self, which: Integers, offset: Complexes, load: Complexes) -> Complexes:
        """V, with the load in the maps' unit."""
        return np.exp(self._mobility(*self._place(which, offset, load))) * load

    def film(
        self, which: Integers, offset: Complexes, load: Complexes
    ) -> tuple[Complexes, Reals, Reals]:
        """The logarithm of V over the load, the peak over the mean pressure, and the flow out of
        both ends over R·c·width·|V|.
        """
        place, angle = self._place(which, offset, load)
        found = self._read(self._film, place)
        return self._mobility(place, angle), np.exp(found.real), found.imag
