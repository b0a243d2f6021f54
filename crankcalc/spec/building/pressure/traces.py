"""A measured pressure file to one cycle in SI, with a note of how it was understood."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError, TableError
from crankcalc.mechanics.gas_cycles import gas_exchange
from crankcalc.mechanics.gas_cycles.cylinder_gas import ATMOSPHERE, Tabulated
from crankcalc.numerics.arrays import RPM, TURN, Integers, Reals
from crankcalc.readers.cells.files import NoTableError, read_sheets
from crankcalc.readers.cells.sheet import Sheet
from crankcalc.readers.cells.text_table import to_cell
from crankcalc.readers.document import Findings
from crankcalc.readers.traces import cards, channels, cycles, steps
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.cards import NEAR_DEAD_CENTRE, ByStroke
from crankcalc.spec.building.pressure.trace_checks import refuse_impossible, warn_of_unusual
from crankcalc.spec.models.pressure import Trace


class _Samples(NamedTuple):
    angles: Reals  # in degrees, rising, on the file's own scale
    pressures: Reals  # absolute
    lines: Integers


class _Reading(NamedTuple):
    curve: Tabulated
    note: str
    completed: bool
    found_tdc: float | None = None  # in degrees, where only a card's shape tells it


def _unit(sheet: Sheet, columns: list[int], trace: Trace) -> channels.PressureUnit:
    found = [unit for column in columns if (unit := channels.header_unit(sheet, column))]
    if len({unit.factor for unit in found}) > 1:
        raise TableError("column", "the columns have different units; name one")
    stated = found[0] if found else None
    if trace.unit is None:
        if stated is None:
            raise TableError(
                "unit", f"{sheet.name} does not say its pressure unit; add it, such as 'unit: bar'"
            )
        unit = stated
    else:
        try:
            unit = channels.parse_unit(trace.unit)
        except ValueError as error:
            raise TableError("unit", str(error)) from None
        if stated and not math.isclose(stated.factor, unit.factor):
            raise TableError(
                "unit", f"the header of {sheet.name} says {stated.text}; correct one of them"
            )
    if trace.unit and unit.gauge and trace.gauge is False:
        raise TableError("gauge", f"the unit {trace.unit} says gauge; correct one of them")
    gauge = unit.gauge or bool(stated and stated.gauge)
    return unit._replace(gauge=gauge if trace.gauge is None else trace.gauge)


def _absolute(columns: Reals, unit: channels.PressureUnit) -> Reals:
    """The mean of these columns, in SI."""
    return columns.mean(axis=1) * unit.factor + (ATMOSPHERE if unit.gauge else 0.0)


def _angles(sheet: Sheet, trace: Trace) -> tuple[int | None, Reals]:
    """The angle's column, if there is one, and each row's angle in degrees."""
    if trace.step is not None:
        return None, steps.stepped_angles(sheet, math.degrees(trace.step))
    column = channels.angle_column(sheet, trace.angle_column)
    values = sheet.values[:, column]
    return column, np.degrees(values) if channels.in_radians(sheet, column) else values


def _tdc(angles: Reals, pressures: Reals, trace: Trace) -> float:
    return cycles.find_tdc(angles, pressures) if trace.tdc is None else math.degrees(trace.tdc)


def _card_tdc(angles: Reals, pressures: Reals) -> tuple[float, bool] | None:
    """The TDC of a card with a flat top, and whether only its shape tells that."""
    if (top := cards.flat_top(angles, pressures)) is None:
        return None
    ends = [top.start, top.start + top.width] if top.dead_centre is None else [top.dead_centre]
    if any(abs(math.remainder(end, 360)) <= NEAR_DEAD_CENTRE for end in ends):
        return 0.0, False
    if top.dead_centre is None:
        return (0.0, True) if top.reaches(0.0, NEAR_DEAD_CENTRE) else None
    nearest = np.abs((angles - top.dead_centre + 180) % 360 - 180).argmin()
    return float(angles[nearest]), True


def _check_first_row(sheet: Sheet, columns: list[int]) -> None:
    """With a bad cell it is dropped, or passes for a heading; and it may be the dead centre's."""
    above = sheet.preamble[-1][: max(columns) + 1] if sheet.preamble else []
    has_number_above = any(isinstance(to_cell(cell), float) for cell in above)
    if has_number_above or np.isnan(sheet.values[0, columns]).any():
        raise TableError("file", f"the first row of {sheet.name} lacks a number; correct it")


def _read_by_stroke(sheet: Sheet, stroke: int, trace: Trace, cycle: float) -> _Reading:
    if cycle != TURN:
        raise TableError(
            "file",
            f"{sheet.name} gives pressure against {sheet.title(stroke)}, which is read for one "
            "turn only; set 'cycle: two-stroke' for a compressor or a steam engine, and give a "
            "four-stroke's trace against crank angle",
        )
    if trace.given("tdc"):
        raise TableError("tdc", "a card by volume or stroke has no angles; remove it")
    if trace.given("load"):
        raise TableError("load", "cards by volume or stroke are not interpolated by load")
    columns = channels.pressure_columns(sheet, stroke, np.zeros(len(sheet.values)), trace.column)
    values, _ = sheet.take([stroke, *columns])
    _check_first_row(sheet, [stroke, *columns])
    unit = _unit(sheet, columns, trace)
    absolute = _absolute(values[:, 1:], unit)
    what = sheet.title(columns[0])
    refuse_impossible(absolute, f"{what} of {sheet.name}", unit.text, may_be_card=True)
    angles, pressures = cards.by_stroke(values[:, 0], absolute, sheet.name)
    note = (
        f"{sheet.name}: a card of {what} in {_unit_words(unit)} against {sheet.title(stroke)}, "
        f"whose range is taken as the whole stroke; {len(values)} points, in the order of time."
    )
    return _Reading(ByStroke(np.radians(angles), pressures, cycle), note, completed=False)


def _unit_words(unit: channels.PressureUnit) -> str:
    return f"{unit.text} ({'gauge, 1 atm added' if unit.gauge else 'absolute'})"


def _completed(samples: _Samples, trace: Trace, period: float) -> _Samples | None:
    """With the gas exchange filled in, if the trace lacks it and the keys give it."""
    angles, pressures, lines = samples
    if not trace.given("intake", "exhaust") or not 20 <= np.ptp(angles) <= period:
        return None
    gap = cycles.missing_stretch(angles, pressures, period)
    if gap is None:
        return None
    if trace.intake is None or (trace.exhaust is None and period == 720):
        key = "intake" if trace.intake is None else "exhaust"
        raise TableError(key, "missing; it is needed to complete the trace")
    if trace.step is not None and trace.tdc is None:
        raise TableError("tdc", "missing; give the angle from the first row to firing TDC")
    before, end = gap
    after = before + 1
    start = (angles[before] - _tdc(angles, pressures, trace)) % period
    shift = angles[before] - start
    new_angles, new_pressures = gas_exchange.fill(
        (start, pressures[before]),
        (end - shift, pressures[after % len(angles)]),
        trace.intake,
        trace.exhaust or trace.intake,
        period,
    )
    return _Samples(
        np.insert(angles, after, new_angles + shift),
        np.insert(pressures, after, new_pressures),
        np.insert(lines, after, np.full(len(new_angles), lines[before])),
    )


def _read_sheet(sheet: Sheet, trace: Trace, cycle: float) -> _Reading:
    period = round(math.degrees(cycle))
    angle, row_angles = _angles(sheet, trace)
    columns = channels.pressure_columns(sheet, angle, row_angles, trace.column)
    values, lines = sheet.take(columns if angle is None else [angle, *columns])
    if len(values) < 12:
        raise TableError("file", f"{sheet.name} has only {len(values)} rows, too few for a cycle")
    step = math.degrees(trace.step or 0)
    if step:
        steps.check_no_row_is_lost(sheet.name, lines, step, period)
    unit = _unit(sheet, columns, trace)
    absolute = _absolute(values[:, -len(columns) :], unit)
    samples = _Samples(
        *cycles.unroll(row_angles[np.isin(sheet.lines, lines)], absolute, lines, period)
    )
    what = sheet.title(columns[0]) if len(columns) == 1 else f"{len(columns)} columns"
    may_be_card = cycle == TURN and cards.flat_top(samples.angles, samples.pressures) is not None
    refuse_impossible(samples.pressures, f"{what} of {sheet.name}", unit.text, may_be_card)
    completed = _completed(samples, trace, period)
    if step and not completed:
        steps.check_whole_cycles(sheet.name, absolute, step, period)
    angles, pressures, count = cycles.average_cycles(*(completed or samples), period)
    of_card = _card_tdc(angles, pressures) if cycle == TURN and trace.tdc is None else None
    tdc, is_from_shape = of_card or (_tdc(angles, pressures, trace), False)
    after_tdc, first = np.unique(np.round(angles - tdc, 9) % period, return_index=True)

    source = f"0° in steps of {step:g}°" if angle is None else sheet.title(angle)
    points = f"{len(samples.angles if completed else angles)} points"
    if count * len(columns) > 1:
        points += f", the mean of {count * len(columns)} cycles"
    if completed:
        points += ", completed from 'intake' and 'exhaust'"
    note = (
        f"{sheet.name}: angle from {source}, pressure from {what} in {_unit_words(unit)}; "
        f"{points}; TDC at {tdc:g}°"
    )
    if of_card:
        note += ", at an end of the card's top line"
    elif trace.tdc is None:
        note += ", taken as the multiple of 360° nearest the peak"
    if sheet.surplus:
        note += f"; no column stands under '{sheet.surplus}'"
    curve = Tabulated(np.radians(after_tdc), pressures[first], cycle)
    return _Reading(curve, note + ".", completed is not None, tdc if is_from_shape else None)


def _read_speeds(sheet: Sheet, trace: Trace, cycle: float, by_speed: bool) -> dict[float, _Reading]:
    """A reading for each heading that is a speed, or else one at speed 0."""
    has_angles = trace.step is not None or trace.angle_column
    if not has_angles and (stroke := channels.stroke_column(sheet)) is not None:
        return {0.0: _read_by_stroke(sheet, stroke, trace, cycle)}
    speeds = {}
    if by_speed and trace.column is None:
        speeds = channels.speed_columns(sheet, _angles(sheet, trace)[0])
    if not speeds:
        return {0.0: _read_sheet(sheet, trace, cycle)}
    readings = {}
    for column, rpm in sorted(speeds.items(), key=lambda item: item[1]):
        reading = _read_sheet(sheet, trace.model_copy(update={"column": str(column + 1)}), cycle)
        note = f"{reading.note} Its heading is taken as {rpm:g} rpm."
        readings[rpm * RPM] = reading._replace(note=note)
    return readings


def _same(first: dict[float, _Reading], second: dict[float, _Reading]) -> bool:
    return first.keys() == second.keys() and all(
        np.array_equal(first[speed].curve.pressures, second[speed].curve.pressures)
        for speed in first
    )


def _choose(
    sheets: list[Sheet], trace: Trace, cycle: float, by_speed: bool
) -> dict[float, _Reading]:
    """The one table of traces in these sheets. Copies of it on several sheets count as one."""
    found = {}
    failures = []
    for sheet in sorted(sheets, key=lambda sheet: -len(sheet.values)):
        try:
            found[sheet.name] = _read_speeds(sheet, trace, cycle, by_speed)
        except (TableError, InputError) as failure:
            failures.append(failure)
    if not found:
        raise failures[0]
    first, *others = found.values()
    if not all(_same(first, other) for other in others):
        raise TableError("sheet", f"there are traces in {', '.join(found)}; name one")
    return first


def _sheets(trace: Trace, findings: Findings) -> list[Sheet]:
    file = findings.document.beside(trace.file or "")
    if trace.step is not None:
        if trace.angle_column:
            raise TableError("step", "give 'step' or 'angle_column', not both")
        if not bounds.SMALLEST_STEP / 10 <= math.degrees(trace.step) <= 45:
            raise TableError("step", f"must be from {bounds.SMALLEST_STEP / 10:g}° to 45°")
        return read_sheets(file, trace.sheet, least=1)
    try:
        return read_sheets(file, trace.sheet)
    except NoTableError:
        with suppress(NoTableError):
            read_sheets(file, trace.sheet, least=1)
            message = f"missing; {file} has no column of angles, so give the angle between its rows"
            raise TableError("step", message) from None
        raise


def read_traces(
    trace: Trace, path: Path, cycle: float, findings: Findings, by_speed: bool = False
) -> list[tuple[float, Tabulated]]:
    """Pairs of speed and curve; none if the file is refused.

    There is one at speed 0, unless `by_speed` is set and the file's headings are speeds.
    """
    try:
        readings = _choose(_sheets(trace, findings), trace, cycle, by_speed)
    except (TableError, InputError) as error:
        findings.refuse_data(path, error)
        return []
    for reading in readings.values():
        findings.note("pressure", reading.note)
        warn_of_unusual(reading.curve, path, findings)
        if reading.found_tdc is not None:
            findings.doubt(
                (*path, "tdc"),
                f"missing; only the card's shape puts it at {reading.found_tdc:g}°, and the work "
                "depends much on it, so give it",
            )
        if not reading.completed:
            for key in trace.given("intake", "exhaust"):
                findings.warn((*path, key), "not used; the trace covers the whole cycle")
    return [(speed, reading.curve) for speed, reading in readings.items()]
