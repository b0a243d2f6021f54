"""A measurement implies the torques and heats of all orders together, in any load case.

The measurement gives each order's amplitude, and the model its deflected shape and its phase. In
another load case than the measured one, the excess over the model grows with the excitation.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.comparison import MeasurementComparison
from crankcalc.analyses.fit.verdict.excess import MeasuredExcess
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.unmodelled import (
    UnmodelledOrder,
    greatest_addition,
    greatest_gauged_order,
    unmodelled_order,
)
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Flags, Reals
from crankcalc.numerics.synthesis import extremes

_MAX_GAIN = 10.0  # an order that a load case excites so much more was all but absent from the run


class LoadBounds(NamedTuple):
    """Load bounds enclose one measure of the load on some parts. Arrays are part × speed."""

    names: list[str]  # as a verdict names each part
    lower: Reals  # what the measurement implies
    upper: Reals  # with all that the unmodelled orders may add
    is_reliable: Flags  # the lower bound rests mainly on a sound reading
    exceeds_model: Flags  # some order is greater than in the model


class ImpliedLoads(NamedTuple):
    """Implied loads are the three measures by which the parts are judged, in one load case."""

    vibratory: LoadBounds  # half the range of each spring's torque, in N·m
    peaks: LoadBounds  # each spring's greatest torque with the mean, in N·m
    heats: LoadBounds  # in each part that has a limit on its heat, in W
    modelled_vibratory: Reals  # as `vibratory`, but of the orders that the model has


class _OrderSum(NamedTuple):
    """An order sum joins the orders that the model has. Arrays are load × speed."""

    amplitudes: Reals  # half of a torque's range, or the root of a heat
    middles: Reals  # of a torque's range, about the mean torque
    is_reliable: Flags  # the strongest order is
    exceeds_model: Flags


class LoadInference:
    """A load inference carries one measurement over to any excitation, at these rising speeds."""

    def __init__(self, comparison: MeasurementComparison, speeds: Reals) -> None:
        self._comparison = comparison
        self._model = comparison.model
        self._speeds = speeds
        self._excess = MeasuredExcess(comparison, speeds)

    def _source_strengths(self, excitation: LineExcitation) -> Reals:
        """Return the root of the sum of the squares of the sources' torques, as speed × order."""
        orders = self._excess.orders
        strengths = np.zeros((len(self._speeds), len(orders)))
        for index, order in enumerate(excitation.orders):
            if np.isclose(orders[column := self._excess.order_index(order)], order):
                torques = [source.at(self._speeds, index) for source in excitation.sources]
                strengths[:, column] = np.linalg.norm(torques, axis=0)
        return strengths

    def _source_gains(self, excitation: LineExcitation) -> Reals:
        """Return how many times as strong the sources are as in the run, as speed × order."""
        in_the_run = self._source_strengths(self._model.excitation)
        return np.minimum(ratio_or_zero(self._source_strengths(excitation), in_the_run), _MAX_GAIN)

    def _sum_modelled_orders(self, excitation: LineExcitation, source_gains: Reals) -> _OrderSum:
        """Add the measured excess to each of the model's orders, and sum them in its phases."""
        excess, comparison = self._excess, self._comparison
        phasors = excess.model_phasors(excitation)
        calculated = np.abs(phasors)
        was_absent = calculated > _MAX_GAIN * excess.model_loads
        # The excess of a small reading may be only its error, so it does not grow with the load.
        may_grow = (excess.is_significant | (excess.trust < 1)) & ~was_absent
        gains = ratio_or_zero(calculated, excess.model_loads)
        gains = np.where(may_grow, gains, np.minimum(gains, 1.0))
        by_order = np.where(was_absent, excess.carried_ratios * calculated, calculated)
        by_order += gains * excess.shape_loads + source_gains * excess.unevenness_loads
        by_order = np.maximum(by_order, 0.0)

        amplitudes = np.linalg.norm(by_order, axis=2)  # for a heat, since the orders' heats add up
        middles = np.zeros(amplitudes.shape)
        if spring_count := len(self._model.system.springs):
            torques = by_order[:spring_count] * np.exp(1j * np.angle(phasors[:spring_count]))
            highest, lowest = extremes(torques, excess.orders)
            amplitudes[:spring_count] = (highest - lowest) / 2
            middles[:spring_count] = (highest + lowest) / 2

        has_all_modes = all(map(comparison.has_mode_of, comparison.resonances))
        is_seen = self._model.is_gauged[:, None, None] | (excess.is_off_a_node & has_all_modes)
        is_order_reliable = is_seen & excess.is_clear & ~was_absent
        strongest = by_order.argmax(axis=2)[..., None]
        is_reliable = np.take_along_axis(is_order_reliable, strongest, axis=2)[..., 0]
        exceeds_model = np.asarray((by_order > calculated).any(axis=2))
        return _OrderSum(amplitudes, middles, is_reliable, exceeds_model)

    @cached_property
    def _unmodelled_orders(self) -> list[UnmodelledOrder]:
        """Return the loads of each order that the model lacks, unless all of it is noise."""
        comparison = self._comparison
        min_share = comparison.thresholds.min_sensor_share
        return [
            unmodelled_order(
                self._model, track, comparison.unmodelled_peaks, self._speeds, min_share
            )
            for track in comparison.unmodelled_tracks
            if track.is_clear.any()
        ]

    def loads_under(self, excitation: LineExcitation, system: TorsionalSystem) -> ImpliedLoads:
        """Return the loads under this excitation, with the mean torques of `system`."""
        model, unmodelled = self._model, self._unmodelled_orders
        source_gains = self._source_gains(excitation)
        modelled, middles, is_reliable, exceeds_model = self._sum_modelled_orders(
            excitation, source_gains
        )

        # An unmodelled order is taken to grow with the load as most others do, but never to fall.
        gains = np.maximum(np.median(source_gains, axis=1), 1.0)
        min_share = self._comparison.thresholds.min_order_share
        upper = modelled + greatest_addition(model, unmodelled, modelled, gains, min_share)
        gauged = greatest_gauged_order(model, unmodelled)
        is_reliable = is_reliable | (gauged > modelled)
        exceeds_model = exceeds_model | (upper > modelled)

        springs = slice(len(model.system.springs))
        vibratory = LoadBounds(
            system.names_of(system.springs),
            np.maximum(modelled, gauged)[springs],
            upper[springs],
            is_reliable[springs],
            exceeds_model[springs],
        )
        means = system.mean_torques(excitation, self._speeds)[system.springs]
        offsets = np.abs(means + middles[springs])
        peaks = vibratory._replace(
            names=[f"{name} with the mean" for name in vibratory.names],
            lower=np.maximum(offsets + modelled[springs], np.abs(means) + gauged[springs]),
            upper=offsets + upper[springs],
        )
        heated = slice(springs.stop, None)
        heats = LoadBounds(
            [f"heat in {name}" for name in system.names_of(model.heated_parts)],
            modelled[heated] ** 2 + gauged[heated] ** 2,
            upper[heated] ** 2,
            is_reliable[heated],
            exceeds_model[heated],
        )
        return ImpliedLoads(vibratory, peaks, heats, modelled[springs])
