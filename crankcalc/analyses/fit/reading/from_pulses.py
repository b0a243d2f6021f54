"""This module turns the times of an encoder's pulses into order tracks of a mass's vibration."""

import math

import numpy as np

from crankcalc.analyses.fit.reading.source import MeasurementSource
from crankcalc.driveline.measurement import pulses
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.readers import quantities as kinds
from crankcalc.readers.measurements.order_tracks import OrderTrack
from crankcalc.readers.measurements.pulse_table import PulseColumn, read_pulses

_PULSES_IN_A_WAVE = 4  # at the least, for an order to be sought
_HIGHEST_OTHER = 12.0  # the highest order that is sought beside the model's
_MOST_MENDED = 0.05  # the share of pulses that may be missing or doubled
_MOST_SPEEDS = 300  # more windows than this are averaged by speed
_MAX_DRIFT = 0.04  # the share by which the speed may change in a window that is kept
_WARNED_DRIFT = 0.015  # if the speed changes by more in most windows, the user is warned


def _pulse_times(source: MeasurementSource, column: PulseColumn) -> Reals:
    """Return each pulse's time in seconds from the first.

    Numbers that mostly rise are times, and any others are the intervals between the pulses.
    """
    if source.entry.clock:
        tick = REVOLUTION / source.entry.clock
    else:
        _, tick = source.unit(column.heading, (kinds.TIME,))
    values = column.values
    if (np.diff(values) == 1).all():
        raise TableError("column", f"'{column.heading}' only counts the pulses; give their times")
    if (np.diff(values) > 0).mean() > 0.9 and np.ptp(values) > 0:
        return (values - values[0]) * tick
    source.run.note(f"{source.name}: its numbers are taken as the times between teeth.")
    return np.r_[0, np.cumsum(values)] * tick


def _analyse_pulses(
    source: MeasurementSource, pitch: float, cycle: float, orders: Reals
) -> pulses.OrderWindows:
    """Read the pulses, mend missing and doubled ones, and return the orders in each window.

    `pitch` is the angle from tooth to tooth and `cycle` that in which all orders repeat, both in
    radians of the line's first mass.
    """
    column = read_pulses(source.file, source.entry.sheet, source.entry.column)
    times = _pulse_times(source, column)

    def line(pulse: int) -> int:
        return int(column.lines[min(pulse, len(column.lines) - 1)])

    try:
        mended = pulses.mend_pulses(times)
        if len(mended.times) < (least := math.ceil((pulses.CYCLES + 3) * cycle / pitch)):
            raise TableError("file", f"has {len(mended.times)} pulses, and needs {least}")
        windows = pulses.order_amplitudes(mended.times, pitch, cycle, orders)
    except pulses.IrregularPulseError as error:
        message = "this pulse is out of step, and cannot be mended; cut the record here"
        raise InputError(Problem(message, str(source.file), line(error.args[0]))) from None
    if len(faults := np.r_[mended.missing, mended.doubled]):
        message = (
            f"{len(mended.missing)} gap(s) and {len(mended.doubled)} doubled pulse(s), "
            f"from line {line(faults.min())} of {source.name}"
        )
        if len(faults) > _MOST_MENDED * len(times):
            raise TableError("file", f"has {message}: too many to mend")
        source.run.warn(source.path, f"mended {message}")
    return windows


def tracks_from_pulses(source: MeasurementSource, place: int, excited: Reals) -> list[OrderTrack]:
    """Return the peak amplitudes in radians of the disc `place`, by order and speed.

    The orders are the entry's `orders`, or else the `excited` ones and the other half or whole ones
    that the teeth can show. Speeds, in rad/s, and orders are those of the line's first mass. Raises
    TableError or InputError.
    """
    assert source.entry.teeth
    ratio = source.line.discs[place].ratio
    engine = source.run.machine.engine
    pitch = REVOLUTION / source.entry.teeth / ratio
    highest = REVOLUTION / pitch / _PULSES_IN_A_WAVE
    orders = np.array(source.entry.orders or excited[excited <= highest])
    if not len(orders) or orders.max() > highest:
        raise TableError("teeth", f"so few teeth show no order above {highest:g}")
    cycle = max(
        engine.train.cycle if engine else REVOLUTION,
        REVOLUTION * math.ceil(1 / excited.min() - 1e-9),
    )
    if not source.entry.orders:
        others = pulses.other_resolvable_orders(excited, cycle, min(highest, _HIGHEST_OTHER))
        orders = np.r_[orders, others]
    speeds, amplitudes, drift = _analyse_pulses(source, pitch, cycle, orders)
    if not (steady := drift < _MAX_DRIFT).any():
        raise TableError("file", "the speed changes too fast for orders; run up more slowly")
    if np.median(drift) > _WARNED_DRIFT or steady.mean() < 0.9:
        message = f"the speed changes by up to {100 * drift.max():.2g} % in {pulses.CYCLES} cycles"
        source.run.warn(source.path, f"{message}, which flattens the peaks; run up more slowly")
    speeds = speeds[steady]
    amplitudes = amplitudes[steady] * ratio
    if len(speeds) > _MOST_SPEEDS:
        speeds, amplitudes = pulses.average_by_speed(speeds, amplitudes, _MOST_SPEEDS)
    return [
        OrderTrack(order, speeds, of_order, "")
        for order, of_order in zip(orders.tolist(), amplitudes.T, strict=True)
    ]
