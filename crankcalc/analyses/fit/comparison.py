"""A comparison lays one measurement beside one model: their curves and their resonances."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.fit.reading.measurement import Measurement
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.measurement.matching import matching_model_peak, unevenness_explains_shift
from crankcalc.driveline.measurement.misfit import log_residuals, relative_misfit
from crankcalc.driveline.measurement.pulses import could_be_tooth_error
from crankcalc.driveline.measurement.scaling import load_scaling_at
from crankcalc.driveline.measurement.sensor import SensorModel
from crankcalc.driveline.measurement.tracks import MeasuredTrack, OrderPeak, measured_peaks
from crankcalc.driveline.measurement.weights import TorqueWeights, torque_weights
from crankcalc.driveline.model import LinePart, divisions
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.orders import default_highest_order

_MESH_MARGIN = 1.5  # times the highest measured frequency, up to which the shafts' mesh is good
_CANCELLED = 1e-9  # of the greatest calculated amplitude; an order below it is only round-off


class MatchedResonance(NamedTuple):
    """A matched resonance is a measured peak with the model's peak that belongs to it."""

    measured: OrderPeak
    calculated: OrderPeak  # its speed and height are NaN if the model has no such peak
    mode: float  # the number of the nearest mode, from 1; NaN likewise

    @property
    def frequency_error(self) -> float:
        """Return the share by which the model's peak lies above the measured one in speed."""
        return self.calculated.speed / self.measured.speed - 1

    @property
    def height_ratio(self) -> float:
        """Return the measured height over the calculated one."""
        return self.measured.height / self.calculated.height


class ResonanceTorque(NamedTuple):
    """A resonance torque is what one measured peak implies for one spring, in that order alone."""

    peak: OrderPeak
    part: LinePart
    torque: float  # the amplitude, in N·m
    continuous_limit: float  # N·m; NaN if the part has none
    is_gauged: bool  # the sensor is on this part
    is_reliable: bool  # it is gauged, or the sensor is off a node and the model has the mode


class MeasurementComparison:
    """A comparison holds a measurement, and the model of `run`'s machine under the same conditions.

    For a machine with varied keys, `original` is the comparison of the file's own machine. Its mesh
    is kept, so that no curve jumps as a key changes. So are its weights, so that both models are
    matched to the same measured peaks.
    """

    def __init__(
        self,
        run: CommandRun,
        measurement: Measurement,
        original: "MeasurementComparison | None" = None,
    ) -> None:
        self.measurement = measurement
        self.thresholds = measurement.thresholds
        self._original = original
        highest_measured = min(math.ceil(measurement.orders.max()), bounds.ORDER)
        highest_order = max(default_highest_order(run.machine), highest_measured)
        self.loading = loading = LineLoading(run, highest_order, measurement.load)
        if original:
            pieces = original.model.system.pieces
        else:
            highest_frequency = (measurement.orders * measurement.speeds).max()
            pieces = divisions(loading.line.links, _MESH_MARGIN * highest_frequency)
        excitation = loading.excitation(measurement.misfiring)
        system = loading.system(pieces).driven_by(excitation, measurement.speeds.max())
        self.model: SensorModel = SensorModel(
            system, excitation, measurement.sensor, len(loading.section.masses)
        )

    # The curves

    @cached_property
    def calculated(self) -> Reals:
        """Return the model's reading at each of the measurement's points."""
        return self.model.readings(self.measurement.speeds, self.measurement.orders)

    def _calculated_on(self, track: MeasuredTrack) -> Reals:
        return self.calculated[self.measurement.orders == track.order]

    def residuals(self) -> Reals:
        """Return the error at each point, nearly as the logarithm of calculated over measured."""
        measurement = self.measurement
        return log_residuals(measurement.amplitudes, self.calculated, measurement.error_floors)

    @cached_property
    def misfit(self) -> float:
        """Return the RMS difference of the curves as a share, with each order at its own scale."""
        measurement = self.measurement
        return relative_misfit(measurement.amplitudes, self.calculated, measurement.error_floors)

    @property
    def is_poor(self) -> bool:
        """Return whether the misfit is over its limit, or is NaN."""
        return not self.misfit <= self.thresholds.max_misfit

    def orders_of_uneven_teeth(self) -> list[float]:
        """Return the orders that are well above the model's, and look like errors of the wheel."""
        measurement = self.measurement
        if not measurement.sensor.reads_angle:
            return []
        wheel_ratio = self.model.system.discs[measurement.sensor.place].ratio
        negligible = 0.01 * measurement.amplitudes.max()
        orders = []
        for track in measurement.excited_tracks:
            min_amplitude = max(2 * np.median(self._calculated_on(track)), negligible)
            waves = track.order / wheel_ratio
            if could_be_tooth_error(track.speeds, track.amplitudes, waves, min_amplitude):
                orders.append(track.order)
        return orders

    # The measured peaks

    @cached_property
    def weights(self) -> TorqueWeights:
        """Return the torque that each measured amplitude stands for, by the file's own model."""
        if self._original:
            return self._original.weights
        measurement = self.measurement
        tracks = measurement.excited_tracks + measurement.unexcited_tracks
        return torque_weights(self.model, tracks, np.median(measurement.speeds))

    def min_peak_heights(self, track: MeasuredTrack) -> Reals:
        """Return, by point, the height below which a peak is no resonance.

        It is `min_peak_share` of the greatest amplitude. Where the curve is clear of its noise, an
        amplitude that stands for that share of the greatest torque is enough.
        """
        by_amplitude = self.measurement.min_peak_height
        of_greatest_torque = self.weights.amplitudes_of_greatest_torque(track)
        by_torque = self.thresholds.min_peak_share * of_greatest_torque
        return np.where(track.is_clear, np.minimum(by_torque, by_amplitude), by_amplitude)

    def _peaks_of(self, tracks: list[MeasuredTrack]) -> list[OrderPeak]:
        return [
            peak
            for track in tracks
            for peak in measured_peaks(track, self.min_peak_heights(track), self.thresholds)
        ]

    @cached_property
    def unmodelled_tracks(self) -> list[MeasuredTrack]:
        """Return the tracks of the orders that the model lacks, or in which it cancels wholly."""
        round_off = _CANCELLED * self.calculated[np.isfinite(self.calculated)].max(initial=0.0)
        cancelled = [
            track
            for track in self.measurement.excited_tracks
            if self._calculated_on(track).max() <= round_off
        ]
        return self.measurement.unexcited_tracks + cancelled

    @cached_property
    def unmodelled_peaks(self) -> list[OrderPeak]:
        """Return the measured peaks in the `unmodelled_tracks`."""
        return self._peaks_of(self.unmodelled_tracks)

    # The resonances, measured and calculated

    @cached_property
    def resonances(self) -> list[MatchedResonance]:
        """Return each measured peak of an order that the model excites, with the model's peak."""
        resonances = []
        for measured in self._peaks_of(self.measurement.excited_tracks):
            calculated = matching_model_peak(self.model, measured, self.thresholds)
            speed, mode = calculated.speed, math.nan
            if speed > 0 and len(frequencies := self.model.natural_frequencies(speed)):
                mode = 1 + int(np.abs(np.log(frequencies / (speed * measured.order))).argmin())
            resonances.append(MatchedResonance(measured, calculated, mode))
        return resonances

    def has_mode_of(self, resonance: MatchedResonance) -> bool:
        """Return whether the model's peak is near enough for its shape to be the measured one's."""
        return abs(resonance.frequency_error) <= self.thresholds.max_mode_error

    @cached_property
    def decisive_resonances(self) -> list[MatchedResonance]:
        """Return the resonances that confirm a frequency of the model, or refute it.

        One that is off by too much does neither, if uneven cylinders could have moved it so far.
        """

        def is_decisive(resonance: MatchedResonance) -> bool:
            if abs(resonance.frequency_error) <= self.thresholds.max_frequency_error:
                return True
            return not self.has_mode_of(resonance) or not unevenness_explains_shift(
                self.model, resonance.measured, resonance.calculated, self.thresholds
            )

        return list(filter(is_decisive, self.resonances))

    def frequency_ratios(self, frequencies: Reals) -> Reals:
        """Return the model's frequency over the real machine's, at these angular frequencies.

        Solved at a speed that is so much higher, the model has its peaks on the measured ones. The
        ratio is interpolated between the matched resonances, and is 1 if there are none.
        """
        known = sorted(
            (resonance.measured.order * resonance.measured.speed, 1 + resonance.frequency_error)
            for resonance in self.decisive_resonances
            if self.has_mode_of(resonance)
        )
        measured_frequencies, ratios = np.array(known or [(1.0, 1.0)]).T
        return np.asarray(np.interp(frequencies, measured_frequencies, ratios))

    @cached_property
    def height_ratios(self) -> dict[int, float]:
        """Return the measured height over the calculated one by mode, the strongest mode first.

        A wrong damping affects every order alike, so each mode's ratio is taken at its highest
        calculated peak. An order in which the cylinders cancel says nothing of it.
        """
        matched = [
            resonance
            for resonance in self.resonances
            if self.has_mode_of(resonance) and resonance.mode > 0
        ]
        ratios: dict[int, float] = {}
        for resonance in sorted(matched, key=lambda resonance: -resonance.calculated.height):
            if (mode := int(resonance.mode)) in ratios:
                continue
            order, speed, _ = resonance.calculated
            if not load_scaling_at(self.model, speed, order, self.thresholds).is_cancelling[0]:
                ratios[mode] = resonance.height_ratio
        return ratios

    @cached_property
    def resonance_torques(self) -> list[ResonanceTorque]:
        """Return the torque in each spring at each measured resonance."""
        return [torque for resonance in self.resonances for torque in self._torques_at(resonance)]

    def _torques_at(self, resonance: MatchedResonance) -> list[ResonanceTorque]:
        """Scale the model's shape at its own peak to the measured height.

        If the model has no such peak, its shape at the measured speed is taken.
        """
        model, system, peak = self.model, self.model.system, resonance.measured
        speed = resonance.calculated.speed if resonance.calculated.speed > 0 else peak.speed
        scaling = load_scaling_at(model, speed, peak.order, self.thresholds)
        height = np.array([peak.height])
        with np.errstate(invalid="ignore"):  # an undamped resonance gives infinity × 0
            torques = model.spring_torques(speed, peak.order) * (1 + scaling.shape_growth(height))
        torques += scaling.unevenness_loads(height)[: len(torques), 0]
        sensor_share = model.sensor_shares(np.array([speed]), np.array([peak.order]))[0]
        is_off_a_node = sensor_share >= self.thresholds.min_sensor_share
        is_shape_reliable = bool(is_off_a_node and self.has_mode_of(resonance))
        return [
            ResonanceTorque(
                peak,
                system.parts[part],
                torque,
                continuous_limit=system.permissible(part, np.array([peak.speed]))[0][0],
                is_gauged=model.sensor.gauges(part),
                is_reliable=is_shape_reliable or model.sensor.gauges(part),
            )
            for part, torque in zip(system.springs, torques.tolist(), strict=True)
        ]
