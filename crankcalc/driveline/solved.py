"""Responses kept from one reading of a speed grid for the next."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.response import Response
from crankcalc.numerics.arrays import Integers, Reals

_KEPT_VALUES = 500_000
_WORTH_KEEPING = 20  # speeds
_WORTH_JOINING = 30_000  # values; copying more costs more than reading in pieces


class Block(NamedTuple):
    """Every order at some speeds, with the orders running fastest."""

    speeds: Reals
    frequency: Reals
    response: Response


def _joined(responses: Sequence[Response]) -> Response:
    *arrays, varying = zip(*responses, strict=True)
    angle, torque, unbounded_angle, unbounded_torque = (np.hstack(each) for each in arrays)
    by_node = {node: np.concatenate([each[node] for each in varying]) for node in varying[0]}
    return Response(angle, torque, unbounded_angle, unbounded_torque, by_node)


class Solved:
    """The search for peaks solves most of the grid that every table then reads."""

    def __init__(self) -> None:
        self._room = _KEPT_VALUES
        self._blocks: list[Block] = []

    def keep(self, block: Block) -> None:
        size = block.response.torque.size
        rises = (np.diff(block.speeds) > 0).all()
        if rises and len(block.speeds) >= _WORTH_KEEPING and size <= self._room:
            self._blocks.append(block)
            self._room -= size

    def join(self, kept: Sequence[Block], new: Block) -> Block:
        """One block takes the place of these, so that the next reading is in one piece."""
        speeds, frequencies, responses = zip(*kept, new, strict=True)
        whole = Block(np.concatenate(speeds), np.concatenate(frequencies), _joined(responses))
        self._room -= new.response.torque.size
        self._blocks = [whole, *(b for b in self._blocks if all(b is not k for k in kept))]
        return whole

    def has_room_to_join(self, values: int) -> bool:
        return values <= min(_WORTH_JOINING, self._room)

    def within(self, speeds: Reals) -> Iterator[tuple[Integers, Block]]:
        """The blocks that hold only wanted speeds, each with their places; no place comes twice."""
        rising = np.argsort(speeds)
        is_open = np.ones(len(speeds), bool)
        for block in self._blocks if len(speeds) else ():
            places = rising[
                np.minimum(np.searchsorted(speeds[rising], block.speeds), len(speeds) - 1)
            ]
            if (speeds[places] == block.speeds).all() and is_open[places].all():
                is_open[places] = False
                yield places, block
