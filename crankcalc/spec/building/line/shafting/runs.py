"""A run is a row of shafts that bend as one beam, or stretch as one rod."""

from collections import Counter
from typing import NamedTuple

from crankcalc.driveline.model import Link, walk


class ShaftRun(NamedTuple):
    """A run has its discs in order and the shafts between them, by their numbers in the line."""

    discs: list[int]
    shafts: list[int]
    fork: int | None  # a disc at which it branches; the order then means nothing

    def toward(self, disc: int | None) -> "ShaftRun":
        """Return the run, reversed if this disc is nearer to its start than to its end."""
        if disc in self.discs and self.discs.index(disc) < (len(self.discs) - 1) / 2:
            return ShaftRun(self.discs[::-1], self.shafts[::-1], self.fork)
        return self


def find_runs(links: list[Link], shafts: list[int], discs: list[int]) -> list[ShaftRun]:
    """Return the runs that the links numbered `shafts` form among themselves.

    `discs` lists all of the line's discs, and each run starts at its end that comes first there.
    """
    chosen = [links[shaft] for shaft in shafts]
    shafts_at = Counter(disc for link in chosen for disc in (link.start, link.end))
    runs: list[ShaftRun] = []
    reached: set[int] = set()
    for start in discs:
        if start in reached or shafts_at[start] != 1:
            continue
        steps = walk(len(discs), chosen, start)
        row = [start, *(far for _, _, far in steps)]
        reached.update(row)
        fork = next((disc for disc in row if shafts_at[disc] > 2), None)
        runs.append(ShaftRun(row, [shafts[index] for index, _, _ in steps], fork))
    return runs
