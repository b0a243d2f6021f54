"""This module makes one cycle in SI from a measured pressure file, and notes how it was read.

`cycle` is in radians, as in the rest of the package. The readers in `readers/traces/` work in
degrees, in which the same length is called `period` here.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, TableError
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE, TabulatedCurve
from crankcalc.mechanics.gas_cycles.gas_exchange import fill_gas_exchange
from crankcalc.numerics.arrays import REVOLUTION, RPM, Integers, Reals
from crankcalc.readers.cells.decimal_marks import parse_cell
from crankcalc.readers.cells.numeric_table import NumericTable
from crankcalc.readers.cells.numeric_view import NoTableError, read_numeric_tables
from crankcalc.readers.findings import Findings
from crankcalc.readers.traces import cards, channels, cycles, steps
from crankcalc.readers.traces.pressure_units import PressureUnit, header_unit, parse_unit
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import NEAR_DEAD_CENTRE, CardByStroke
from crankcalc.spec.building.pressure.trace_checks import (
    refuse_impossible_pressures,
    warn_of_unusual_trace,
)
from crankcalc.spec.models.pressure import TraceSection


class _TraceSamples(NamedTuple):
    """These are a trace's samples before its cycles are averaged."""

    angles: Reals  # in degrees, rising, on the file's own scale
    pressures: Reals  # absolute, in Pa
    lines: Integers  # in the file


class _TraceReading(NamedTuple):
    """A reading is the curve that a table gave, with what the user must be told about it."""

    curve: TabulatedCurve
    note: str
    is_completed: bool  # whether its gas exchange comes from `intake` and `exhaust`
    tdc_from_shape: float | None = None  # in degrees, where only a card's shape tells it


def _pressure_unit(table: NumericTable, columns: list[int], trace: TraceSection) -> PressureUnit:
    """Return the unit of these columns, from their headings or the keys, which must agree."""
    headed = [unit for column in columns if (unit := header_unit(table, column))]
    if len({unit.factor for unit in headed}) > 1:
        raise TableError("column", "the columns have different units; name one")
    stated = headed[0] if headed else None
    if trace.unit is None:
        if stated is None:
            raise TableError(
                "unit", f"{table.name} does not say its pressure unit; add it, such as 'unit: bar'"
            )
        unit = stated
    else:
        try:
            unit = parse_unit(trace.unit)
        except ValueError as error:
            raise TableError("unit", str(error)) from None
        if stated and not math.isclose(stated.factor, unit.factor):
            raise TableError(
                "unit", f"the header of {table.name} says {stated.text}; correct one of them"
            )
    if trace.unit and unit.gauge and trace.gauge is False:
        raise TableError("gauge", f"the unit {trace.unit} says gauge; correct one of them")
    gauge = unit.gauge or bool(stated and stated.gauge)
    return unit._replace(gauge=gauge if trace.gauge is None else trace.gauge)


def _mean_absolute_pressure(columns: Reals, unit: PressureUnit) -> Reals:
    """Return the mean of these columns in each row, as an absolute pressure in Pa."""
    return columns.mean(axis=1) * unit.factor + (ATMOSPHERE if unit.gauge else 0.0)


def _row_angles(table: NumericTable, trace: TraceSection) -> tuple[int | None, Reals]:
    """Return the angle's column, or None if `step` gives it, and each row's angle in degrees."""
    if trace.step is not None:
        return None, steps.stepped_angles(table, math.degrees(trace.step))
    column = channels.angle_column(table, trace.angle_column)
    values = table.values[:, column]
    return column, np.degrees(values) if channels.in_radians(table, column) else values


def _firing_tdc(angles: Reals, pressures: Reals, trace: TraceSection) -> float:
    """Return firing TDC in degrees on the file's scale, from `tdc` or else from the peak."""
    return cycles.find_tdc(angles, pressures) if trace.tdc is None else math.degrees(trace.tdc)


def _card_tdc(angles: Reals, pressures: Reals) -> tuple[float, bool] | None:
    """Return the TDC of a card with a flat top, and whether only its shape tells that.

    It is 0° if the top ends near there. Returns None if there is no flat top, or it shows no TDC.
    """
    if (top := cards.find_flat_top(angles, pressures)) is None:
        return None
    ends = [top.start, top.start + top.width] if top.dead_centre is None else [top.dead_centre]
    if any(abs(math.remainder(end, 360)) <= NEAR_DEAD_CENTRE for end in ends):
        return 0.0, False
    if top.dead_centre is None:
        return (0.0, True) if top.reaches(0.0, NEAR_DEAD_CENTRE) else None
    nearest = np.abs((angles - top.dead_centre + 180) % 360 - 180).argmin()
    return float(angles[nearest]), True


def _check_first_row(table: NumericTable, columns: list[int]) -> None:
    """Raise TableError if a card's first row has a bad cell.

    Such a row is dropped, or passes for a heading, and it may be the one at the dead centre.
    """
    above = table.preamble[-1][: max(columns) + 1] if table.preamble else []
    has_number_above = any(isinstance(parse_cell(cell), float) for cell in above)
    if has_number_above or np.isnan(table.values[0, columns]).any():
        raise TableError("file", f"the first row of {table.name} lacks a number; correct it")


def _read_by_stroke(
    table: NumericTable, stroke: int, trace: TraceSection, cycle: float
) -> _TraceReading:
    """Read an indicator card whose column `stroke` holds volumes or piston positions."""
    if cycle != REVOLUTION:
        raise TableError(
            "file",
            f"{table.name} gives pressure against {table.title(stroke)}, which is read for one "
            "revolution only; set 'cycle: two-stroke' for a compressor or a steam engine, and give "
            "a four-stroke's trace against crank angle",
        )
    if trace.given("tdc"):
        raise TableError("tdc", "a card by volume or stroke has no angles; remove it")
    if trace.given("load"):
        raise TableError("load", "cards by volume or stroke are not interpolated by load")
    columns = channels.pressure_columns(table, stroke, np.zeros(len(table.values)), trace.column)
    values, _ = table.complete_rows([stroke, *columns])
    _check_first_row(table, [stroke, *columns])
    unit = _pressure_unit(table, columns, trace)
    absolute = _mean_absolute_pressure(values[:, 1:], unit)
    pressure_title = table.title(columns[0])
    refuse_impossible_pressures(
        absolute, f"{pressure_title} of {table.name}", unit.text, may_be_card=True
    )
    angles, pressures = cards.card_from_loop(values[:, 0], absolute, table.name)
    note = (
        f"{table.name}: a card of {pressure_title} in {_unit_words(unit)} against "
        f"{table.title(stroke)}, whose range is taken as the whole stroke; "
        f"{len(values)} points, in the order of time."
    )
    return _TraceReading(
        CardByStroke(np.radians(angles), pressures, cycle), note, is_completed=False
    )


def _unit_words(unit: PressureUnit) -> str:
    return f"{unit.text} ({'gauge, 1 atm added' if unit.gauge else 'absolute'})"


def _with_gas_exchange(
    samples: _TraceSamples, trace: TraceSection, period: float
) -> _TraceSamples | None:
    """Return the samples with their gap filled in from the keys `intake` and `exhaust`.

    Returns None if neither key is given, or if the trace has no gap that they could fill.
    """
    angles, pressures, lines = samples
    if not trace.given("intake", "exhaust") or not 20 <= np.ptp(angles) <= period:
        return None
    gap = cycles.find_gap(angles, pressures, period)
    if gap is None:
        return None
    if trace.intake is None or (trace.exhaust is None and period == 720):
        key = "intake" if trace.intake is None else "exhaust"
        raise TableError(key, "missing; it is needed to complete the trace")
    if trace.step is not None and trace.tdc is None:
        raise TableError("tdc", "missing; give the angle from the first row to firing TDC")
    before, end = gap
    after = before + 1
    start = (angles[before] - _firing_tdc(angles, pressures, trace)) % period
    shift = angles[before] - start
    new_angles, new_pressures = fill_gas_exchange(
        (start, pressures[before]),
        (end - shift, pressures[after % len(angles)]),
        trace.intake,
        trace.exhaust or trace.intake,
        period,
    )
    return _TraceSamples(
        np.insert(angles, after, new_angles + shift),
        np.insert(pressures, after, new_pressures),
        np.insert(lines, after, np.full(len(new_angles), lines[before])),
    )


def _read_by_angle(table: NumericTable, trace: TraceSection, cycle: float) -> _TraceReading:
    """Read pressures against crank angle, average their cycles, and put firing TDC at 0."""
    period = round(math.degrees(cycle))
    angle, row_angles = _row_angles(table, trace)
    columns = channels.pressure_columns(table, angle, row_angles, trace.column)
    values, lines = table.complete_rows(columns if angle is None else [angle, *columns])
    if len(values) < 12:
        raise TableError("file", f"{table.name} has only {len(values)} rows, too few for a cycle")
    step = math.degrees(trace.step or 0)
    if step:
        steps.check_no_row_is_missing(table.name, lines, step, period)
    unit = _pressure_unit(table, columns, trace)
    absolute = _mean_absolute_pressure(values[:, -len(columns) :], unit)
    samples = _TraceSamples(
        *cycles.unwrap_angles(row_angles[np.isin(table.lines, lines)], absolute, lines, period)
    )
    pressure_title = table.title(columns[0]) if len(columns) == 1 else f"{len(columns)} columns"
    may_be_card = (
        cycle == REVOLUTION and cards.find_flat_top(samples.angles, samples.pressures) is not None
    )
    refuse_impossible_pressures(
        samples.pressures, f"{pressure_title} of {table.name}", unit.text, may_be_card
    )
    completed = _with_gas_exchange(samples, trace, period)
    if step and not completed:
        steps.check_whole_cycles(table.name, absolute, step, period)
    angles, pressures, count = cycles.average_cycles(*(completed or samples), period)
    card_tdc = _card_tdc(angles, pressures) if cycle == REVOLUTION and trace.tdc is None else None
    tdc, is_from_shape = card_tdc or (_firing_tdc(angles, pressures, trace), False)
    after_tdc, first = np.unique(np.round(angles - tdc, 9) % period, return_index=True)

    source = f"0° in steps of {step:g}°" if angle is None else table.title(angle)
    points = f"{len(samples.angles if completed else angles)} points"
    if count * len(columns) > 1:
        points += f", the mean of {count * len(columns)} cycles"
    if completed:
        points += ", completed from 'intake' and 'exhaust'"
    note = (
        f"{table.name}: angle from {source}, pressure from {pressure_title} in "
        f"{_unit_words(unit)}; {points}; TDC at {tdc:g}°"
    )
    if card_tdc:
        note += ", at an end of the card's top line"
    elif trace.tdc is None:
        note += ", taken as the multiple of 360° nearest the peak"
    if table.spare_headings:
        note += f"; no column stands under '{table.spare_headings}'"
    curve = TabulatedCurve(np.radians(after_tdc), pressures[first], cycle)
    return _TraceReading(curve, note + ".", completed is not None, tdc if is_from_shape else None)


def _read_table(
    table: NumericTable, trace: TraceSection, cycle: float, by_speed: bool
) -> dict[float, _TraceReading]:
    """Return a reading for each heading that is a speed, in rad/s, or else one at speed 0."""
    has_angles = trace.step is not None or trace.angle_column
    if not has_angles and (stroke := channels.stroke_column(table)) is not None:
        return {0.0: _read_by_stroke(table, stroke, trace, cycle)}
    speeds = {}
    if by_speed and trace.column is None:
        speeds = channels.speed_columns(table, _row_angles(table, trace)[0])
    if not speeds:
        return {0.0: _read_by_angle(table, trace, cycle)}
    readings = {}
    for column, rpm in sorted(speeds.items(), key=lambda item: item[1]):
        reading = _read_by_angle(table, trace.model_copy(update={"column": str(column + 1)}), cycle)
        note = f"{reading.note} Its heading is taken as {rpm:g} rpm."
        readings[rpm * RPM] = reading._replace(note=note)
    return readings


def _have_same_curves(
    first: dict[float, _TraceReading], second: dict[float, _TraceReading]
) -> bool:
    return first.keys() == second.keys() and all(
        np.array_equal(first[speed].curve.pressures, second[speed].curve.pressures)
        for speed in first
    )


def _read_only_table(
    tables: list[NumericTable], trace: TraceSection, cycle: float, by_speed: bool
) -> dict[float, _TraceReading]:
    """Return the readings of the one table that holds traces. Copies of it count as one.

    If none does, this raises the error of the longest table.
    """
    by_name = {}
    failures = []
    for table in sorted(tables, key=lambda table: -len(table.values)):
        try:
            by_name[table.name] = _read_table(table, trace, cycle, by_speed)
        except (TableError, InputError) as failure:
            failures.append(failure)
    if not by_name:
        raise failures[0]
    first, *others = by_name.values()
    if not all(_have_same_curves(first, other) for other in others):
        raise TableError("sheet", f"there are traces in {', '.join(by_name)}; name one")
    return first


def _open_tables(trace: TraceSection, findings: Findings) -> list[NumericTable]:
    """Return the numeric tables in the trace's file. With `step`, one column is enough."""
    file = findings.document.data_file_path(trace.file or "")
    if trace.step is not None:
        if trace.angle_column:
            raise TableError("step", "give 'step' or 'angle_column', not both")
        if not bounds.SMALLEST_STEP / 10 <= math.degrees(trace.step) <= 45:
            raise TableError("step", f"must be from {bounds.SMALLEST_STEP / 10:g}° to 45°")
        return read_numeric_tables(file, trace.sheet, least_columns=1)
    try:
        return read_numeric_tables(file, trace.sheet)
    except NoTableError:
        with suppress(NoTableError):
            read_numeric_tables(file, trace.sheet, least_columns=1)
            message = f"missing; {file} has no column of angles, so give the angle between its rows"
            raise TableError("step", message) from None
        raise


def read_traces(
    trace: TraceSection, path: Path, cycle: float, findings: Findings, by_speed: bool = False
) -> list[tuple[float, TabulatedCurve]]:
    """Return the curves in a trace's file, each with its speed in rad/s.

    There is one, at speed 0, unless `by_speed` is set and the file's headings are speeds. If the
    file is refused there are none, and `findings` has the error under `path`.
    """
    try:
        readings = _read_only_table(_open_tables(trace, findings), trace, cycle, by_speed)
    except (TableError, InputError) as error:
        findings.refuse_table(path, error)
        return []
    for reading in readings.values():
        findings.note("pressure", reading.note)
        warn_of_unusual_trace(reading.curve, path, findings)
        if reading.tdc_from_shape is not None:
            findings.flag_implausible(
                (*path, "tdc"),
                f"missing; only the card's shape puts it at {reading.tdc_from_shape:g}°, and the "
                "work depends much on it, so give it",
            )
        if not reading.is_completed:
            for key in trace.given("intake", "exhaust"):
                findings.warn((*path, key), "not used; the trace covers the whole cycle")
    return [(speed, reading.curve) for speed, reading in readings.items()]
