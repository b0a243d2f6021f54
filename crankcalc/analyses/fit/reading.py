"""This module turns an entry of `measurements` into amplitudes to hold the model against."""

import math

import numpy as np

from crankcalc.analyses.fit.from_pulses import tracks_from_pulses
from crankcalc.analyses.fit.from_tracks import tracks_from_table
from crankcalc.analyses.fit.measured import Measured
from crankcalc.analyses.fit.source import MeasurementSource
from crankcalc.commands.run import Run
from crankcalc.duty.speeds import format_speeds
from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.operation.line.loading import LineLoading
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
    sources = LineLoading(source.run, max(usual.highest_order, up_to), source.entry.load)
    if source.entry.load is not None and not sources.cylinders:
        raise TableError("load", "no mass takes a cylinder; remove it")
    if not len(orders := sources.excitation(None).orders):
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


def _read(source: MeasurementSource) -> Measured:
    """Read a measurement. Raises TableError against the entry's own keys."""
    place = _sensor_place(source)
    try:
        candidates = placed_misfire_candidates(source.run.machine, source.entry.misfire or "none")
    except InputError as error:
        raise TableError("misfire", str(error).removeprefix("misfire: ")) from None
    if len(candidates) > 1:
        raise TableError("misfire", f"name one of {', '.join(candidates)}")
    if source.entry.teeth:
        column = "amplitude_deg"
        tracks = tracks_from_pulses(source, place, _excited_orders(source))
    else:
        column, tracks = tracks_from_table(source)
    if column == "stress_Pa" and math.isnan(source.line.parts[place].section_modulus):
        raise TableError("shaft", "a measured stress needs the shaft's diameter")
    excited = _excited_orders(source, max((track.order for track in tracks), default=0.0))
    tracks, unexcited = _split_by_excitation(source, tracks, excited)
    if not any(track.amplitudes.any() for track in tracks):
        raise TableError("file", "has no amplitude at any order that the model excites")
    speeds = np.concatenate([track.speeds for track in tracks])
    orders = np.concatenate([np.full(len(track.speeds), track.order) for track in tracks])
    amplitudes = np.concatenate([track.amplitudes for track in tracks])
    _check_speeds(source, speeds)
    rows = np.lexsort((speeds, orders))
    misfiring = next(iter(candidates.values()), None)
    arrays = speeds[rows], orders[rows], amplitudes[rows]
    return Measured(
        source.name, source.path, source.entry, place, column, misfiring, *arrays, unexcited
    )


def read_measurement(run: Run, slot: int) -> Measured:
    """Return the entry of `measurements` at the index `slot`, as peak amplitudes in SI.

    Raises InputError, with the key and its line, if the entry or its file cannot be used.
    """
    try:
        return _read(MeasurementSource(run, slot))
    except TableError as error:
        key, message = error.args
        problem = run.machine.document.problem(("measurements", slot, key), message)
        raise InputError(problem) from None
