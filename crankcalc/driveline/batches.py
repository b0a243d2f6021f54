"""A forced response is solved in blocks of frequencies, and kept where it will be read again.

A long line's whole response would not fit in memory. So a caller passes a reader, which takes what
it needs from each block, and only the readings are joined.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.response import TorsionalResponse
from crankcalc.numerics.arrays import Integers, Reals

# It takes pairs of a speed and an order's index, and returns their frequencies and the response.
PairSolver = Callable[[Reals, Integers], tuple[Reals, TorsionalResponse]]
# It takes a block's response, its frequencies, and its place among all pairs.
BlockReader = Callable[[TorsionalResponse, Reals, slice], Reals]
# It takes the response and the frequencies of every order at some speeds, orders running fastest.
GridReader = Callable[[TorsionalResponse, Reals], Reals]

# A block is long enough to hide Python's overhead, and short enough to keep the memory low.
_MAX_BLOCK_PAIRS = 16_384
_MAX_BLOCK_VALUES = 1_250_000  # pairs × nodes
_MAX_KEPT_VALUES = 500_000
_MIN_KEPT_SPEEDS = 20
_MAX_JOINED_VALUES = 30_000  # copying more costs more than reading it in pieces


def read_in_blocks(
    solve: PairSolver,
    node_count: int,
    speeds: Reals,
    index: Integers,
    read: BlockReader,
    multiple: int = 1,
) -> Reals:
    """Solve pairs of a speed and an order's index in blocks, and join their readings.

    The readings are joined along their last axis. A block's length is a multiple of `multiple`.
    """
    size = max(1, min(_MAX_BLOCK_PAIRS, _MAX_BLOCK_VALUES // node_count) // multiple) * multiple
    readings = []
    for start in range(0, max(len(speeds), 1), size):
        block = slice(start, start + size)
        frequency, response = solve(speeds[block], index[block])
        readings.append(read(response, frequency, block))
        del response  # or two blocks would be in memory while the next is solved
    return np.concatenate(readings, axis=-1)


class _SolvedSpeeds(NamedTuple):
    """This holds the response to every order at some speeds, with the orders running fastest."""

    speeds: Reals
    frequency: Reals
    response: TorsionalResponse


def _joined(blocks: Sequence[_SolvedSpeeds]) -> _SolvedSpeeds:
    """Return one block with the speeds of all these, in turn."""
    speeds, frequencies, responses = zip(*blocks, strict=True)
    *arrays, varying = zip(*responses, strict=True)
    angle, torque, unbounded_angle, unbounded_torque = (np.hstack(each) for each in arrays)
    by_node = {node: np.concatenate([each[node] for each in varying]) for node in varying[0]}
    response = TorsionalResponse(angle, torque, unbounded_angle, unbounded_torque, by_node)
    return _SolvedSpeeds(np.concatenate(speeds), np.concatenate(frequencies), response)


def _in_grid_order(pieces: Sequence[tuple[Integers, Reals]], speed_count: int) -> Reals:
    """Return one reading for a whole grid, from pieces that each name their places in it."""
    places, reading = pieces[0]
    leading = reading.shape[:-1]
    whole = np.empty((*leading, speed_count, reading.shape[-1] // len(places)))
    for places, reading in pieces:
        whole[..., places, :] = reading.reshape(*leading, len(places), -1)
    return whole.reshape(*leading, -1)


class SpeedGridCache:
    """This cache keeps a line's response to one excitation, from one reading to the next.

    It pays because the search for peaks solves most of the speeds that every table then reads.
    """

    def __init__(self, node_count: int, order_count: int) -> None:
        self._node_count = node_count
        self._order_count = order_count
        self._free_values = _MAX_KEPT_VALUES
        self._blocks: list[_SolvedSpeeds] = []

    def read(self, solve: PairSolver, speeds: Reals, read: GridReader) -> Reals:
        """Return the reading of every order at these speeds, solving only those not yet kept."""
        known = list(self._blocks_within(speeds))
        if not known:
            return self._solve_and_read(solve, speeds, read)
        is_new = np.ones(len(speeds), bool)
        for places, _ in known:
            is_new[places] = False
        new = np.flatnonzero(is_new)
        size = len(speeds) * self._order_count * self._node_count
        if len(new) and size <= min(_MAX_JOINED_VALUES, self._free_values):
            known_places, blocks = zip(*known, strict=True)
            whole = self._extend(blocks, solve, speeds[new])
            known, new = [(np.concatenate([*known_places, new]), whole)], new[:0]
        pieces = [(places, read(block.response, block.frequency)) for places, block in known]
        if len(new):
            pieces.append((new, self._solve_and_read(solve, speeds[new], read)))
        return _in_grid_order(pieces, len(speeds))

    def _pairs(self, speeds: Reals) -> tuple[Reals, Integers]:
        """Return the speed and the order's index of every order at each speed."""
        count = self._order_count
        return np.repeat(speeds, count), np.tile(np.arange(count), len(speeds))

    def _solve_and_read(self, solve: PairSolver, speeds: Reals, read: GridReader) -> Reals:
        pair_speeds, index = self._pairs(speeds)
        count = self._order_count

        def keep_and_read(response: TorsionalResponse, frequency: Reals, block: slice) -> Reals:
            self._keep(_SolvedSpeeds(pair_speeds[block][::count], frequency, response))
            return read(response, frequency)

        return read_in_blocks(solve, self._node_count, pair_speeds, index, keep_and_read, count)

    def _keep(self, block: _SolvedSpeeds) -> None:
        """Keep a block if it is part of a rising grid, and if there is room."""
        size = block.response.torque.size
        rises = (np.diff(block.speeds) > 0).all()
        if rises and len(block.speeds) >= _MIN_KEPT_SPEEDS and size <= self._free_values:
            self._blocks.append(block)
            self._free_values -= size

    def _extend(
        self, blocks: Sequence[_SolvedSpeeds], solve: PairSolver, speeds: Reals
    ) -> _SolvedSpeeds:
        """Replace some kept blocks by one with these speeds too, which is quicker to read again."""
        new = _SolvedSpeeds(speeds, *solve(*self._pairs(speeds)))
        whole = _joined([*blocks, new])
        others = [kept for kept in self._blocks if all(kept is not block for block in blocks)]
        self._blocks = [whole, *others]
        self._free_values -= new.response.torque.size
        return whole

    def _blocks_within(self, speeds: Reals) -> Iterator[tuple[Integers, _SolvedSpeeds]]:
        """Yield each kept block that holds only wanted speeds, after their places among those.

        No place comes twice.
        """
        rising = np.argsort(speeds)
        is_open = np.ones(len(speeds), bool)
        for block in self._blocks if len(speeds) else ():
            nearest = np.minimum(np.searchsorted(speeds[rising], block.speeds), len(speeds) - 1)
            places = rising[nearest]
            if (speeds[places] == block.speeds).all() and is_open[places].all():
                is_open[places] = False
                yield places, block
