"""This module converts an analyser's order tracks to peak amplitudes in SI."""

import numpy as np

from crankcalc import bounds
from crankcalc.analyses.fit.reading.source import MeasurementSource
from crankcalc.driveline.measurement.sensor import SensorQuantity
from crankcalc.errors import TableError
from crankcalc.numerics.arrays import RPM
from crankcalc.readers import quantities as kinds
from crankcalc.readers.measurements.analyser_headings import (
    TO_PEAK,
    amplitude_in_heading,
    amplitudes_in_title,
    unit_in_heading,
)
from crankcalc.readers.measurements.order_tracks import OrderTrack, TrackTable, read_tracks

_QUANTITIES = {
    kinds.ANGLE: SensorQuantity.ANGLE,
    kinds.SPEED: SensorQuantity.ANGLE,
    kinds.TORQUE: SensorQuantity.TORQUE,
    kinds.STRESS: SensorQuantity.STRESS,
}


def _factor_to_peak(source: MeasurementSource, heading: str, title: str) -> float:
    """Return the factor that takes a column's numbers to peak amplitudes.

    The heading or the entry's `amplitude` says whether they are peak, RMS or peak-to-peak. Failing
    those the title does, or they are taken as peak, with a note.
    """
    headed = amplitude_in_heading(heading)
    given = source.entry.amplitude
    if headed and given and headed != given:
        raise TableError("amplitude", f"the heading '{heading}' says {headed}; correct one")
    if measure := headed or given:
        return TO_PEAK[measure]
    titled = amplitudes_in_title(title)
    if len(titled) > 1:
        message = f"the title of {source.name} says both {titled[0]} and {titled[1]}"
        raise TableError("amplitude", f"missing; {message}")
    measure = titled[0] if titled else "peak"
    taken = f"{measure}, from its title" if titled else measure
    source.run.note(f"{source.name}: the amplitudes are taken as {taken}; 'amplitude' says which.")
    return TO_PEAK[measure]


def _track_in_si(
    source: MeasurementSource, table: TrackTable, track: OrderTrack
) -> tuple[SensorQuantity, OrderTrack]:
    """Return the quantity that a track measures, and the track as peak amplitudes in SI.

    Points that lack a number or stand at speed 0 are left out. An amplitude of speed becomes one of
    angle, on division by its angular frequency.
    """
    choices = (kinds.ANGLE, kinds.SPEED) if source.entry.at else (kinds.TORQUE, kinds.STRESS)
    kind, size = source.unit(track.heading, choices, table.title)
    known = np.isfinite(track.speeds + track.amplitudes)
    if (track.amplitudes[known] < 0).any() or (track.speeds[known] < 0).any():
        raise TableError("file", f"order {track.order:g} has a speed or an amplitude below 0")
    known &= track.speeds > 0
    speed_unit = unit_in_heading(table.speed_heading, (kinds.SPEED, kinds.FREQUENCY))
    speeds = track.speeds[known] * (speed_unit[1] if speed_unit else RPM)
    amplitudes = (
        track.amplitudes[known] * size * _factor_to_peak(source, track.heading, table.title)
    )
    if kind is kinds.SPEED:
        amplitudes = amplitudes / (track.order * speeds)
    return _QUANTITIES[kind], track._replace(speeds=speeds, amplitudes=amplitudes)


def tracks_from_table(source: MeasurementSource) -> tuple[SensorQuantity, list[OrderTrack]]:
    """Return the quantity that the file's tracks measure, and the tracks as peak amplitudes in SI.

    Order 0 is left out, and so is any that the entry's `orders` does not list, which may leave no
    track at all. Raises TableError or InputError.
    """
    table = read_tracks(source.file, source.entry.sheet)
    if table.unread:
        source.run.note(f"{source.name}: not read as an order: {', '.join(table.unread[:8])}.")
    if lines := table.incomplete_lines:
        message = f"{len(lines)} line(s) of {source.name} lack a number, from line {lines[0]}"
        source.run.warn((*source.path, "file"), f"{message}; those points are left out")
    orders = [track.order for track in table.tracks]
    if repeated := [order for order in orders if orders.count(order) > 1]:
        raise TableError("file", f"order {repeated[0]:g} stands twice; give each sensor a file")
    if max(orders) > bounds.ORDER:
        raise TableError("file", f"order {max(orders):g} is over the limit of {bounds.ORDER}")
    if absent := set(source.entry.orders or ()) - set(orders):
        raise TableError("orders", f"{source.name} has no order {min(absent):g}")
    wanted = [track for track in table.tracks if track.order in (source.entry.orders or orders)]
    converted = [_track_in_si(source, table, track) for track in wanted if track.order > 0]
    quantities = {quantity for quantity, _ in converted}
    if len(quantities) > 1:
        raise TableError("file", "has both torques and stresses; give each a file")
    return next(iter(quantities), SensorQuantity.ANGLE), [track for _, track in converted]
