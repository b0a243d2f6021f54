"""Crank angles for a table that has none, from the step between its rows. In degrees."""

import numpy as np

from crankcalc.errors import TableError
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.traces import channels
from crankcalc.readers.traces.cycles import are_cycles


def stepped_angles(sheet: Sheet, step: float) -> Reals:
    for column in set(channels.named_angles(sheet)) & set(channels.running_columns(sheet)):
        message = f"{sheet.name} has its own angles, in {sheet.title(column)}; remove the key"
        raise TableError("step", message)
    return step * np.arange(len(sheet.values), dtype=float)


def check_no_row_is_lost(name: str, lines: Integers, step: float, cycle: float) -> None:
    """A lost row would shift every angle after it. Between cycles there may be anything."""
    spacing = np.diff(lines)
    for row in np.flatnonzero(spacing > spacing.min()):
        if (row + 1) % max(round(cycle / step), 1):
            raise TableError(
                "file",
                f"{name} lacks a number after line {lines[row]}, which shifts the angles that "
                "follow; fill that row in, or remove it if no sample is missing",
            )


def check_whole_cycles(name: str, pressures: Reals, step: float, cycle: float) -> None:
    """With no angles to compare, only the count of rows and the cycles' likeness test the step."""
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
