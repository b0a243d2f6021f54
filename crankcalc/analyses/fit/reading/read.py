"""This module turns an entry of `measurements` into amplitudes to hold the model against."""

import math
from dataclasses import replace

import numpy as np

from crankcalc.analyses.fit.reading.from_pulses import tracks_from_pulses
from crankcalc.analyses.fit.reading.from_tracks import tracks_from_table
from crankcalc.analyses.fit.reading.measurement import Measurement
from crankcalc.analyses.fit.reading.source import MeasurementSource
from crankcalc.commands.progress import watcher
from crankcalc.commands.run import CommandRun
from crankcalc.driveline.measurement.sensor import Sensor, SensorQuantity
from crankcalc.driveline.measurement.thresholds import MeasurementThresholds
from crankcalc.driveline.measurement.tracks import tracks_with_noise
from crankcalc.duty.speeds import format_speeds
from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading, PlacedCylinder
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.readers.measurements.order_tracks import OrderTrack
from crankcalc.readers.wording import suggestion

_SAME_ORDER = 0.005  # the share by which a heading may round an order


def _sensor_place(source: MeasurementSource) -> int:
    """Return the index of the measured mass among the discs, or of the shaft among the parts."""
    key, wanted = ("at", source.entry.at) if source.entry.at else ("shaft", source.entry.shaft)
    names = source.line.names if source.entry.at else [part.name for part in source.line.parts]
    folded = [name.casefold() for name in names]
    if (wanted or "").casefold() not in folded:
        raise TableError(key, f"the line has no '{wanted}'; {suggestion(wanted or '', names)}")
    return folded.index((wanted or "").casefold())


def _excited_orders(source: MeasurementSource, up_to: float = 0.0) -> Reals:
    """Return the orders that the model excites at the measurement's load.

    They are sought up to the model's usual highest order, or to `up_to` if that is higher.
    """
    usual = LineLoading(source.run, load=source.entry.load)
    loading = LineLoading(source.run, max(usual.highest_order, up_to), source.entry.load)
    if source.entry.load is not None and not loading.cylinders:
        raise TableError("load", "no mass takes a cylinder; remove it")
    if not len(orders := loading.excitation(None).orders):
        reason = "nothing excites the line, so there is nothing to compare"
        raise source.run.machine.document.missing_key_error(("shaft_line", "excitations"), reason)
    return orders


def _split_by_excitation(
    source: MeasurementSource, tracks: list[OrderTrack], excited: Reals
) -> tuple[list[OrderTrack], list[OrderTrack]]:
    """Return the tracks of the orders that the model excites, and the others by rising speed.

    The first take the model's exact orders, since a heading rounds an order behind a gear.
    """
    matched, unexcited = [], []
    for track in (track for track in tracks if len(track.speeds)):
        nearest = excited[np.abs(excited - track.order).argmin()]
        if abs(nearest / track.order - 1) <= _SAME_ORDER:
            matched.append(track._replace(order=nearest))
        else:
            rising = np.lexsort((track.amplitudes, track.speeds))
            speeds, amplitudes = track.speeds[rising], track.amplitudes[rising]
            unexcited.append(track._replace(speeds=speeds, amplitudes=amplitudes))
    if unexcited and (source.entry.orders or not source.entry.teeth):
        orders = ", ".join(f"{track.order:g}" for track in unexcited)
        message = f"nothing in the model excites order {orders}, which is left out of the fit"
        source.run.warn(source.path, message)
    return matched, unexcited


def _check_speeds(source: MeasurementSource, speeds: Reals) -> None:
    """Warn if the measured speeds are far from the machine's, and refuse them if very far.

    That usually shows a wrong unit, thousands mark or count of teeth.
    """
    duty = source.run.machine.duty
    if (running := duty.range_of_part(source.line.section.speed_range)) is None:
        return
    if speeds.max() > 1.5 * duty.top_speed(running) or speeds.max() < running[0] / 2:
        cause = "'teeth' and the unit" if source.entry.teeth else "the speeds' unit and marks"
        message = (
            f"runs at {format_speeds(speeds.min(), speeds.max())}, "
            f"but the machine at {format_speeds(*running)}"
        )
        if speeds.max() > 10 * running[1] or speeds.max() < running[0] / 20:
            raise TableError("file", f"{message}; check {cause}")
        source.run.warn(source.path, f"{message}; check {cause}")


def _merge_by_order(tracks: list[OrderTrack]) -> list[OrderTrack]:
    """Return one track for each order, by rising order and with rising speeds."""
    merged = []
    for order in np.unique([track.order for track in tracks]).tolist():
        speeds = np.concatenate([track.speeds for track in tracks if track.order == order])
        amplitudes = np.concatenate([track.amplitudes for track in tracks if track.order == order])
        rising = np.argsort(speeds, kind="stable")
        merged.append(OrderTrack(order, speeds[rising], amplitudes[rising], ""))
    return merged


def _misfiring_cylinder(source: MeasurementSource) -> PlacedCylinder | None:
    """Return the cylinder that misfired during the measurement, or None for normal firing."""
    try:
        candidates = placed_misfire_candidates(source.run.machine, source.entry.misfire or "none")
    except InputError as error:
        raise TableError("misfire", str(error).removeprefix("misfire: ")) from None
    if len(candidates) > 1:
        raise TableError("misfire", f"name one of {', '.join(candidates)}")
    return next(iter(candidates.values()), None)


def _read(source: MeasurementSource) -> Measurement:
    """Read a measurement. Raises TableError against the entry's own keys."""
    place = _sensor_place(source)
    misfiring = _misfiring_cylinder(source)
    if source.entry.teeth:
        quantity = SensorQuantity.ANGLE
        tracks = tracks_from_pulses(source, place, _excited_orders(source))
    else:
        quantity, tracks = tracks_from_table(source)
    if quantity is SensorQuantity.STRESS and math.isnan(source.line.parts[place].section_modulus):
        raise TableError("shaft", "a measured stress needs the shaft's diameter")

    orders = _excited_orders(source, max((track.order for track in tracks), default=0.0))
    excited, unexcited = _split_by_excitation(source, tracks, orders)
    if not any(track.amplitudes.any() for track in excited):
        raise TableError("file", "has no amplitude at any order that the model excites")
    excited = _merge_by_order(excited)
    _check_speeds(source, np.concatenate([track.speeds for track in excited]))

    thresholds = MeasurementThresholds(
        **{key: getattr(source.entry, key) for key in MeasurementThresholds._fields}
    )
    curves = [(track.order, track.speeds, track.amplitudes) for track in excited + unexcited]
    with_noise = tracks_with_noise(curves, thresholds)
    return Measurement(
        name=source.name,
        path=source.path,
        sensor=Sensor(quantity, place),
        load=source.entry.load,
        misfiring=misfiring,
        thresholds=thresholds,
        excited_tracks=with_noise[: len(excited)],
        unexcited_tracks=with_noise[len(excited) :],
    )


def read_measurements(run: CommandRun) -> list[Measurement]:
    """Return every entry of `measurements` as peak amplitudes in SI, each with a name of its own.

    Raises InputError, with the key and its line, if an entry or its file cannot be used.
    """
    measurements: list[Measurement] = []
    count = len(run.machine.measurements)
    for slot in range(count):
        try:
            measurement = _read(MeasurementSource(run, slot))
        except TableError as error:
            key, message = error.args
            problem = run.machine.document.problem(("measurements", slot, key), message)
            raise InputError(problem) from None
        if measurement.name in (other.name for other in measurements):
            measurement = replace(measurement, name=f"{measurement.name} ({slot + 1})")
        measurements.append(measurement)
        watcher.get()("fit: reading", len(measurements) / count)
    return measurements
