"""One entry of `measurements`, as peak amplitudes in SI."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.noise import Noise, rounding_error
from crankcalc.numerics.arrays import Flags, Integers, Reals
from crankcalc.operation.line.loading import PlacedCylinder
from crankcalc.readers.measurements.order_tracks import OrderTrack
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.certainty import MeasurementSection

# Below these, an amplitude is mostly noise, and its errors count by their size, not their share.
_FLOOR_OF_ITS_ORDER = 0.1
_FLOOR_OF_ALL = 0.005


@dataclass(frozen=True)
class Measured:
    """The arrays go by order, and then by rising speed."""

    name: str
    path: Path
    entry: MeasurementSection
    place: int  # of its mass among the discs, or of its shaft among the parts
    column: str  # amplitude_deg, torque_Nm or stress_Pa
    lost: PlacedCylinder | None
    speeds: Reals
    orders: Reals
    amplitudes: Reals
    unexcited: list[OrderTrack]  # the orders that the model lacks, which the arrays leave out

    def gauges(self, part: int) -> bool:
        return not self.is_a_swing and part == self.place

    @property
    def is_a_swing(self) -> bool:
        return self.column == "amplitude_deg"

    def in_table_unit(self, amplitudes: Reals) -> Reals:
        return np.degrees(amplitudes) if self.is_a_swing else amplitudes

    @cached_property
    def least_peak(self) -> float:
        return float(self.entry.min_peak_share * self.amplitudes.max())

    @cached_property
    def tracks(self) -> dict[float, Integers]:
        """The rows of each order."""
        return {
            order: np.flatnonzero(self.orders == order) for order in np.unique(self.orders).tolist()
        }

    @cached_property
    def excited(self) -> list[OrderTrack]:
        return [
            OrderTrack(order, self.speeds[rows], self.amplitudes[rows], "")
            for order, rows in self.tracks.items()
        ]

    @property
    def all_tracks(self) -> list[OrderTrack]:
        return self.excited + self.unexcited

    @cached_property
    def noises(self) -> dict[float, Noise]:
        """By order."""
        sizes = np.concatenate([track.amplitudes for track in self.all_tracks])
        bounds = rounding_error(sizes), sizes.max()
        return {one.order: Noise(one.amplitudes, self.entry, *bounds) for one in self.all_tracks}

    def is_clear(self, track: OrderTrack, speeds: Reals) -> Flags:
        """Of its noise, at a point on either side. Beyond the run, as at its end."""
        return np.asarray(np.interp(speeds, track.speeds, self.noises[track.order].is_clear) > 0)

    @cached_property
    def floors(self) -> Reals:
        floors = np.full(len(self.speeds), _FLOOR_OF_ALL * self.amplitudes.max())
        for rows in self.tracks.values():
            floors[rows] = np.maximum(
                floors[rows], _FLOOR_OF_ITS_ORDER * self.amplitudes[rows].max()
            )
        return floors

    def residuals(self, calculated: Reals) -> Reals:
        """Nearly the logarithm of their ratio, above the floor."""
        return np.arcsinh(calculated / self.floors) - np.arcsinh(self.amplitudes / self.floors)

    def misfit(self, calculated: Reals) -> float:
        """RMS of the differences over RMS of the curves, with each order scaled to its own peak."""
        sizes = np.maximum(self.amplitudes, np.minimum(calculated, 1e30))
        differences = np.abs(np.minimum(calculated, 1e30) - self.amplitudes)
        return float(
            np.linalg.norm(differences / self.floors) / np.linalg.norm(sizes / self.floors)
        )
