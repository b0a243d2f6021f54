"""Responses kept from one reading of a speed grid for the next."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from crankcalc.arrays import Integers, Reals
from crankcalc.driveline.response import Response

_KEPT_VALUES = 500_000
_WORTH_KEEPING = 20  # speeds


class Block(NamedTuple):
    """Every order at some speeds, with the orders running fastest."""

    speeds: Reals
    frequency: Reals
    response: Response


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
