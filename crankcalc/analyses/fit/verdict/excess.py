"""A measurement shows how far each order's loads exceed the model's, as the engine ran.

Where a reading can be trusted, it sets that order's amplitude. Elsewhere the model's amplitude is
kept: beyond the run, in an order that was not measured or is lost in noise, and near a node. It is
then raised by any clear excess that the same order or the same mode has shown where it was seen.
"""

from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.scaling import LoadScaling, load_scaling
from crankcalc.numerics.arrays import Complexes, Flags, Reals


class MeasuredExcess:
    """A measured excess compares the readings with the model, at some speeds and all its `orders`.

    Arrays are speed × order, or load × speed × order with the loads of `SensorModel`. The model is
    solved at slightly shifted speeds, so that its peaks lie on the measured ones.
    """

    def __init__(self, comparison: MeasurementComparison, speeds: Reals) -> None:
        self._comparison = comparison
        self._measurement = comparison.measurement
        self._thresholds = comparison.thresholds
        self._model = comparison.model
        self.speeds = speeds
        self.orders = comparison.model.excitation.orders
        self._shape = len(speeds), len(self.orders)
        speed_grid, order_grid = np.meshgrid(speeds, self.orders, indexing="ij")
        model_speeds = speed_grid * comparison.frequency_ratios(speed_grid * order_grid)
        self._model_frequencies = model_speeds * order_grid
        self._model_pairs = model_speeds.ravel(), order_grid.ravel()

    def order_index(self, order: float) -> int:
        """Return the index of the nearest of `orders`."""
        return int(np.abs(self.orders - order).argmin())

    # What the model gives

    def model_phasors(self, excitation: LineExcitation) -> Complexes:
        """Return the model's own loads under an excitation, as load × speed × order."""
        return self._model.load_phasors(excitation, *self._model_pairs).reshape(-1, *self._shape)

    @cached_property
    def model_loads(self) -> Reals:
        """Return the amplitudes of the model's own loads, as the engine ran."""
        return np.abs(self.model_phasors(self._model.excitation))

    @cached_property
    def _scaling(self) -> LoadScaling:
        return load_scaling(self._model, *self._model_pairs, self._thresholds)

    @cached_property
    def _sensor_shares(self) -> Reals:
        return self._model.sensor_shares(*self._model_pairs).reshape(self._shape)

    @property
    def is_off_a_node(self) -> Flags:
        """Return, by speed and order, whether the sensor sees enough of the line's vibration."""
        return self._sensor_shares >= self._thresholds.min_sensor_share

    # What was measured, and how far it is trusted

    @cached_property
    def _readings(self) -> Reals:
        """Return the measured amplitudes; NaN beyond the run, or if an order was not measured."""
        peaks = [resonance.measured for resonance in self._comparison.resonances]
        readings = np.full(self._shape, np.nan)
        for track in self._measurement.excited_tracks:
            readings[:, self.order_index(track.order)] = track.amplitudes_at(self.speeds, peaks)
        return readings

    @cached_property
    def is_clear(self) -> Flags:
        """Return, by speed and order, whether there is a reading that is clear of its noise.

        An order that cancels wholly in the model has none here, since it counts as unmodelled.
        """
        is_clear = np.zeros(self._shape, bool)
        unmodelled = [track.order for track in self._comparison.unmodelled_tracks]
        for track in self._measurement.excited_tracks:
            if track.order not in unmodelled:
                is_clear[:, self.order_index(track.order)] = track.is_clear_at(self.speeds)
        return is_clear & ~np.isnan(self._readings)

    @cached_property
    def is_significant(self) -> Flags:
        """Return, by speed and order, whether a clear reading is high enough for a resonance."""
        min_heights = np.full(self._shape, self._measurement.min_peak_height)
        for track in self._measurement.excited_tracks:
            by_point = self._comparison.min_peak_heights(track)
            column = self.order_index(track.order)
            min_heights[:, column] = np.interp(self.speeds, track.speeds, by_point)
        return self.is_clear & (self._readings >= min_heights)

    @cached_property
    def trust(self) -> Reals:
        """Return the weight of the reading in each load, from 0 to 1, as load × speed × order.

        Only a clear reading has any. It has the full weight off a node, at a measured resonance,
        and for the part that has the gauge. Toward a node the weight falls with the sensor's share,
        and is 0 unless the reading is significant.
        """
        trust = np.minimum(self._sensor_shares / self._thresholds.min_sensor_share, 1.0)
        trust[(trust < 1) & ~self.is_significant] = 0.0
        for peak in (resonance.measured for resonance in self._comparison.resonances):
            trust[self.speeds == peak.speed, self.order_index(peak.order)] = 1.0
        return np.where(self._model.is_gauged[:, None, None], 1.0, trust) * self.is_clear

    # What is assumed where no reading is trusted

    def _ratios_to_carry(self, ratios: Reals | float) -> Reals:
        """Return the ratios of measured to calculated that pass `max_misfit`, and 1 for others."""
        return np.where(ratios > 1 + self._thresholds.max_misfit, ratios, 1.0)

    def _greatest_readings(self) -> tuple[Reals, Reals]:
        """Return each order's greatest reading over the run, as measured and as calculated.

        The measured one is 0 for an order that says nothing of the whole deflected shape.
        """
        is_cancelling = self._scaling.is_cancelling.reshape(self._shape)
        is_informative = self.is_significant & self.is_off_a_node & ~is_cancelling
        measured = np.where(is_informative, self._readings, 0.0)
        calculated = self._scaling.calculated.reshape(self._shape)
        return measured.max(axis=0), np.where(np.isnan(self._readings), 0.0, calculated).max(axis=0)

    @cached_property
    def carried_ratios(self) -> Reals:
        """Return, by speed and order, the factor of 1 or more on the model where no reading counts.

        It is the order's own ratio of measured to calculated, and near a mode at least the mode's.
        An order or a mode that was not seen takes the ratio of the most strongly excited mode, or
        failing that the ratio of the greatest readings.
        """
        measured, calculated = self._greatest_readings()
        by_mode = self._comparison.height_ratios
        overall = float(ratio_or_zero(measured.max(), calculated.max()))
        default = next(iter(by_mode.values()), overall)
        by_order = np.where(measured > 0, ratio_or_zero(measured, calculated), default)
        ratios = np.tile(self._ratios_to_carry(by_order), (len(self.speeds), 1))
        frequencies = self._model.natural_frequencies(np.median(self._measurement.speeds))
        for mode, frequency in enumerate(frequencies, 1):
            distances = np.abs(self._model_frequencies / frequency - 1)
            is_near = distances <= self._thresholds.max_mode_error
            of_this_mode = self._ratios_to_carry(by_mode.get(mode, default))
            ratios[is_near] = np.maximum(ratios[is_near], of_this_mode)
        return ratios

    # The excess of each load over the model's, which is negative where less was measured

    @cached_property
    def shape_loads(self) -> Reals:
        """Return the excess that scales the whole deflected shape, as load × speed × order."""
        readings = np.nan_to_num(self._readings).ravel()
        measured_growth = self._scaling.shape_growth(readings).reshape(self._shape)
        # Even an order that is lost in its noise is no greater than what was read off a node.
        max_growth = np.where(self.is_off_a_node, np.maximum(measured_growth, 0.0), np.inf)
        carried = self.carried_ratios - 1
        carried = np.where(np.isnan(self._readings), carried, np.minimum(carried, max_growth))
        return self.model_loads * (self.trust * measured_growth + (1 - self.trust) * carried)

    @cached_property
    def unevenness_loads(self) -> Reals:
        """Return the excess that is put down to uneven cylinders, as load × speed × order."""
        loads = self._scaling.unevenness_loads(np.nan_to_num(self._readings).ravel())
        return self.trust * loads.reshape(self.model_loads.shape)
