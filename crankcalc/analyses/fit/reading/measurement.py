"""A measurement holds what one sensor read during one run, as peak amplitudes in SI."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.driveline.measurement.misfit import error_floors
from crankcalc.driveline.measurement.sensor import Sensor
from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.driveline.measurement.tracks import MeasuredTrack
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import PlacedCylinder
from crankcalc.readers.yaml_tree import Path


@dataclass(frozen=True)
class Measurement:
    """A measurement is one entry of `measurements`, with the order tracks from its file.

    Its "points" are those of the `excited_tracks`, one track after the other. Only they are
    compared with the model's curves, and only they count in a fit.
    """

    name: str
    path: Path  # of the entry in the engine file
    sensor: Sensor
    load: float | None  # the engine's share of its full torque; None for the file's own load
    misfiring: PlacedCylinder | None  # None for normal firing
    thresholds: MeasurementThresholds
    excited_tracks: list[MeasuredTrack]  # of the orders that the model excites, by rising order
    unexcited_tracks: list[MeasuredTrack]  # of all other orders

    @cached_property
    def speeds(self) -> Reals:
        """Return the speed of each point, in rad/s."""
        return np.concatenate([track.speeds for track in self.excited_tracks])

    @cached_property
    def orders(self) -> Reals:
        """Return the order of each point."""
        tracks = self.excited_tracks
        return np.concatenate([np.full(len(track.speeds), track.order) for track in tracks])

    @cached_property
    def amplitudes(self) -> Reals:
        """Return the amplitude of each point, in the sensor's quantity."""
        return np.concatenate([track.amplitudes for track in self.excited_tracks])

    @cached_property
    def error_floors(self) -> Reals:
        """Return, by point, the amplitude below which an error does not count as a ratio."""
        return error_floors(self.excited_tracks)

    @cached_property
    def min_peak_height(self) -> float:
        """Return the height that a resonance needs if it is ranked by its amplitude alone."""
        return float(self.thresholds.min_peak_share * self.amplitudes.max())
