"""A measured order that the model does not excite still loads the parts, and is bounded here.

Neither its phase nor the mass on which it acts is known, so the worst of each is taken. Arrays are
load × speed, with the loads of `SensorModel`: torques first, and then the roots of heats.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.measurement.ratios import ratio_or_zero
from crankcalc.driveline.measurement.sensor import SensorModel
from crankcalc.driveline.measurement.tracks import MeasuredTrack, OrderPeak
from crankcalc.driveline.measurement.transfer import transfer_functions
from crankcalc.numerics.arrays import Flags, Reals


class UnmodelledOrder(NamedTuple):
    """These are the loads of one order that the model lacks; 0 where it is lost in its noise."""

    likely: Reals  # with all masses excited in random phases; 0 where the run does not reach
    worst: Reals  # whichever single mass is excited


def _exciting_torques(
    speeds: Reals, measured: Reals, unit_readings: Reals, is_informative: Flags
) -> Reals:
    """Return, by speed, the torque on one mass that would give the measured amplitudes.

    `unit_readings` are those for a unit torque on that mass. Near a node their quotient is far too
    large, so the torque is at most that which is interpolated between the informative speeds.
    Beyond the run, where `measured` is NaN, it is the last of those or their median, if greater.
    """
    if not is_informative.any():
        return np.zeros(len(measured))
    needed = ratio_or_zero(measured, unit_readings)
    interpolated = np.interp(speeds, speeds[is_informative], needed[is_informative])
    beyond_the_run = np.maximum(interpolated, np.median(needed[is_informative]))
    return np.where(np.isnan(measured), beyond_the_run, np.minimum(interpolated, needed))


def unmodelled_order(
    model: SensorModel,
    track: MeasuredTrack,
    peaks: Sequence[OrderPeak],
    speeds: Reals,
    min_sensor_share: float,
) -> UnmodelledOrder:
    """Return the loads that a track and its peaks imply at these rising speeds, as it was run."""
    measured = track.amplitudes_at(speeds, peaks)
    is_measured = ~np.isnan(measured)
    is_clear = track.is_clear_at(speeds)
    transfer = transfer_functions(model, speeds, np.full(len(speeds), track.order))
    likely = transfer.likely_loads_per_reading() * np.where(is_measured & is_clear, measured, 0.0)
    is_off_a_node = transfer.sensor_shares >= min_sensor_share
    if not is_off_a_node[:, is_measured].any():  # then readings near a node are all there is
        is_off_a_node = transfer.readings > 0
    worst = likely
    for mass, loads in enumerate(transfer.loads):
        is_informative = is_off_a_node[mass] & is_clear & is_measured
        torques = _exciting_torques(speeds, measured, transfer.readings[mass], is_informative)
        worst = np.maximum(worst, loads * torques)
    return UnmodelledOrder(likely, np.where(is_clear | ~is_measured, worst, 0.0))


def greatest_gauged_order(model: SensorModel, orders: Sequence[UnmodelledOrder]) -> Reals:
    """Return the greatest single order on the part that has the gauge, and 0 on the others.

    The part carries that much whatever the phases are. With no orders, the speed axis has length 1.
    """
    greatest = np.zeros((model.load_count, 1))
    for order in orders:
        greatest = np.maximum(greatest, order.likely)
    return np.where(model.is_gauged[:, None], greatest, 0.0)


def greatest_addition(
    model: SensorModel,
    orders: Sequence[UnmodelledOrder],
    modelled: Reals,
    gains: Reals,
    min_order_share: float,
) -> Reals:
    """Return the most that these orders add to the loads of the `modelled` ones.

    `gains` says, by speed, how many times as strong they are as in the run. Torques add in the
    worst phase. But an order under `min_order_share` of a part's greatest load is faint, and those
    add as the root of the sum of their squares. The orders' heats add up whatever their phases.
    """
    faint_below = min_order_share * modelled.max(axis=1, keepdims=True)
    strong_sum, strong_squares, faint_squares = np.zeros((3, *modelled.shape))
    for likely, worst in orders:
        is_faint = (likely > 0) & (gains * likely < faint_below)
        strong = np.where(is_faint, 0.0, gains * worst)
        strong_sum += strong
        strong_squares += strong**2
        faint_squares += np.where(is_faint, gains * likely, 0.0) ** 2
    torques = strong_sum + np.sqrt(faint_squares)
    heat_roots = np.sqrt(modelled**2 + strong_squares + faint_squares) - modelled
    spring_count = len(model.system.springs)
    return np.vstack([torques[:spring_count], heat_roots[spring_count:]])
