"""Runs of shafts: the rows that bend as one beam, or stretch as one rod."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from crankcalc.driveline.model import Link


class ShaftRun(NamedTuple):
    """Discs in order, and the shafts between them, by their numbers in the line."""

    discs: list[int]
    shafts: list[int]
    fork: int | None  # a disc at which it branches; the order then means nothing

    def toward(self, disc: int | None) -> "ShaftRun":
        """Turned so that it ends at this disc, or nearer to it than it starts."""
        if disc in self.discs and self.discs.index(disc) < (len(self.discs) - 1) / 2:
            return ShaftRun(self.discs[::-1], self.shafts[::-1], self.fork)
        return self


def runs_of(links: list[Link], shafts: Iterable[int], discs: Iterable[int]) -> list[ShaftRun]:
    """What these shafts join. Each run starts at the end that comes first in `discs`."""
    touching: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for shaft in shafts:
        touching[links[shaft].start].append((shaft, links[shaft].end))
        touching[links[shaft].end].append((shaft, links[shaft].start))
    runs: list[ShaftRun] = []
    reached: set[int] = set()
    for start in discs:
        if start in reached or len(touching[start]) != 1:
            continue
        reached.add(start)
        row, between = [start], []
        for near in row:
            for shaft, far in touching[near]:
                if far not in reached:
                    reached.add(far)
                    row.append(far)
                    between.append(shaft)
        runs.append(ShaftRun(row, between, next((d for d in row if len(touching[d]) > 2), None)))
    return runs
