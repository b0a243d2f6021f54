"""Booker's mobility method gives a journal's velocity from its load and its place in the shell.

The bearing is rigid, aligned and of finite width. Let e be the journal's offset from the shell's
centre, in radial clearances c, and ω̄ the mean of the journal's and the shell's angular velocities.
The film's force then depends only on e and on the squeeze velocity V = ė − iω̄e, and is
proportional to |V|. The mobility is V over the load.

A map gives the mobility by the size of e and the load's angle from e. Its unit of load is
μ·width·diameter·(R/c)², with viscosity μ and journal radius R, which gives V in clearances a
second.
"""

from functools import cache
from pathlib import Path

import numpy as np

from crankcalc.numerics.arrays import Complexes, Integers, Reals

# The maps are width × depth × direction × the four values of `reynolds.mobility_row`.
MAPS = Path(__file__).with_name("maps.npy")
WIDTHS = np.geomspace(0.05, 2.5, 11)  # of a land, over the diameter
DEPTHS = np.linspace(0, 7.6, 39)  # −ln(1 − |e|), which crowds the nodes toward the shell
DIRECTIONS = np.pi * np.linspace(0, 1, 65) ** 2  # rad, of the load from e
THINNEST = float(np.exp(-DEPTHS[-1]))  # the film at which the maps end, in radial clearances
_CELLS = (len(DEPTHS) - 1) * (len(DIRECTIONS) - 1)
_ROWS_PER_LOG = float(-1 / DEPTHS[1])  # rows for each unit of ln(1 − |e|)
_COLUMNS_PER_ROOT = (len(DIRECTIONS) - 1.000001) / np.pi**0.5  # columns for each unit of √angle

# a cell's index, and the shares of the way down and across it
_Place = tuple[Integers, Reals, Reals]


@cache
def _map(width_ratio: float) -> Complexes:
    """Return the map for this width over diameter, by a cubic through the four nearest maps.

    The shape is cell × 4 terms of a bilinear interpolation × 2. Of the last two, the first is the
    complex logarithm of V under a unit load, with its angle from e. The second is ln(peak / mean
    pressure) + i·flow.
    """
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


class MobilityMaps:
    """The mobility maps of several bearings are stacked, so that one call reads them all.

    `width_ratios` holds each bearing's land width over its diameter, and `map_starts` the index of
    the first cell of each one's map. The methods take the starts of the bearings that they are to
    read, with an offset in radial clearances and a load for each, on any common axes.
    """

    def __init__(self, width_ratios: Reals) -> None:
        distinct, owners = np.unique(width_ratios, return_inverse=True)
        cells = np.concatenate([_map(float(ratio)) for ratio in distinct])
        self._motion, self._film = cells[..., 0].T.copy(), cells[..., 1].T.copy()
        self.map_starts = owners * _CELLS

    @staticmethod
    def _place(map_starts: Integers, offset: Complexes, load: Complexes) -> tuple[_Place, Reals]:
        """Return where each journal lies in its map, and its load's angle from its offset."""
        from_offset = load * offset.conj()
        angle = np.arctan2(from_offset.imag, from_offset.real)
        depth = np.log(np.maximum(1 - np.abs(offset), 1.000001 * THINNEST)) * _ROWS_PER_LOG
        across = np.sqrt(np.abs(angle)) * _COLUMNS_PER_ROOT
        row, column = depth.astype(int), across.astype(int)
        return (
            map_starts + row * (len(DIRECTIONS) - 1) + column,
            depth - row,
            across - column,
        ), angle

    @staticmethod
    def _read(cells: Complexes, place: _Place) -> Complexes:
        """Interpolate these cells bilinearly at this place."""
        cell, down, across = place
        corner, deeper, wider, both = cells.take(cell, 1)
        return corner + deeper * down + (wider + both * down) * across

    def _mobility(self, place: _Place, angle: Reals) -> Complexes:
        """Return the complex logarithm of V over the load.

        The maps cover one side of the offset only, and the other side is its mirror image.
        """
        logarithm = self._read(self._motion, place)
        logarithm.imag *= np.sign(angle)
        logarithm.imag -= angle
        return logarithm

    def squeeze(self, map_starts: Integers, offset: Complexes, load: Complexes) -> Complexes:
        """Return the squeeze velocity V under a load that is given in the maps' unit."""
        return np.exp(self._mobility(*self._place(map_starts, offset, load))) * load

    def film(
        self, map_starts: Integers, offset: Complexes, load: Complexes
    ) -> tuple[Complexes, Reals, Reals]:
        """Return the mobility's complex logarithm, the peak over the mean pressure, and the flow.

        The flow is that out of both ends of a land, over R·c·width·|V|. Only the load's direction
        counts here, so it may be in any unit.
        """
        place, angle = self._place(map_starts, offset, load)
        values = self._read(self._film, place)
        return self._mobility(place, angle), np.exp(values.real), values.imag
