"""This module gives crank angles to a trace that has none, from the step between its rows.

Angles are in degrees, and `cycle` is 360 or 720.
"""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.traces import channels
from crankcalc.readers.traces.cycles import are_cycles


def stepped_angles(table: NumericTable, step: float) -> Reals:
    """Return each row's angle, from 0. Raises TableError if the table has angles of its own."""
    for column in set(channels.named_angles(table)) & set(channels.monotonic_columns(table)):
        message = f"{table.name} has its own angles, in {table.title(column)}; remove the key"
        raise TableError("step", message)
    return step * np.arange(len(table.values), dtype=float)


def check_no_row_is_missing(name: str, lines: Integers, step: float, cycle: float) -> None:
    """Raise TableError if a row is missing, which would shift every angle after it.

    `lines` are the samples' lines in the file. Between two cycles there may be any other lines.
    """
    spacing = np.diff(lines)
    for row in np.flatnonzero(spacing > spacing.min()):
        if (row + 1) % max(round(cycle / step), 1):
            raise TableError(
                "file",
                f"{name} lacks a number after line {lines[row]}, which shifts the angles that "
                "follow; fill that row in, or remove it if no sample is missing",
            )


def check_whole_cycles(name: str, pressures: Reals, step: float, cycle: float) -> None:
    """Raise TableError unless the rows make whole cycles that are alike.

    With no angles to compare, nothing else tests the step. A last row may repeat the first.
    """
    rows = len(pressures)
    count = max(round(rows * step / cycle), 1)
    extra = rows - count * cycle / step
    repeats_start = abs(pressures[-1] - pressures[0]) <= 0.1 * np.ptp(pressures)
    if not (abs(extra) < 0.25 or (abs(extra - 1) < 0.25 and repeats_start)):
        raise TableError(
            "step",
            f"the {rows} rows of {name} cover {rows * step:g}°, which is no whole number of "
            f"{cycle:g}° cycles; check the step, and that the file holds nothing but samples",
        )
    angles = step * np.arange(rows)
    grid = np.arange(0, cycle, step)
    by_cycle = np.column_stack(
        [np.interp(grid + n * cycle, angles, pressures) for n in range(count)]
    )
    # With the mean peak in the middle, no cycle's peak falls at the other end.
    by_cycle = np.roll(by_cycle, len(grid) // 2 - by_cycle.mean(axis=1).argmax(), axis=0)
    if not are_cycles(grid, by_cycle):
        message = (
            f"at this step {name} holds {count} cycles, but they are not alike; check the step"
        )
        raise TableError("step", message)
