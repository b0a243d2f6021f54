"""A bearing's load over one cycle is summed up by its peak, its mean and where it presses."""

from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.bearings import least_loaded_angle, loaded_arc
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.peaks import cycle_peaks
from crankcalc.operation.bearing_groups import BearingGroup, BearingName


class BearingLoadSummary(NamedTuple):
    """A bearing load summary holds one cycle's figures, with forces in N and angles in rad."""

    peak: float
    peak_angle: float  # the first crank angle at which it occurs
    mean: float  # of the load's size
    # The least loaded directions on the pin's and the shell's axes; NaN if all are alike.
    pin_oil_hole: float
    shell_oil_hole: float
    # The arc of the shell within which the load's direction stays.
    loaded_arc_start: float
    loaded_arc_width: float


def summarise_loads(
    running: RunningEngine, group: BearingGroup
) -> dict[BearingName, BearingLoadSummary]:
    """Return the summary of each bearing in a group, at one operating point."""

    def magnitudes(angles: Reals) -> Reals:
        return np.abs([load.force for load in group.loads(running, angles)])

    grid = running.grid(group.throws, panel_degrees=1.0)
    loads = group.loads(running, grid.angles)
    samples = np.abs([load.force for load in loads])
    peaks, peak_angles = cycle_peaks(magnitudes, grid, samples)
    return {
        name: BearingLoadSummary(
            peak,
            peak_angle,
            mean,
            least_loaded_angle(load.on_pin_axes, grid.weights),
            least_loaded_angle(load.on_shell_axes, grid.weights),
            *loaded_arc(load.on_shell_axes),
        )
        for name, load, peak, peak_angle, mean in zip(
            group.names, loads, peaks, peak_angles, grid.mean(samples), strict=True
        )
    }
