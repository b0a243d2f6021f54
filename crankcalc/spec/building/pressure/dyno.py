"""This module turns a dyno sheet into the points of an engine's full-load curve."""

import numpy as np

from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.numeric_view import read_numeric_tables
from crankcalc.readers.findings import Findings
from crankcalc.readers.measurements.dyno_table import DynoSheet, read_dyno
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.pressure import PressureSection, RatedPointSection

_MOST_POINTS = 20  # every verdict is worked out at each
# A misfit under this share of a curve's highest value needs no more points.
_CLOSE_ENOUGH = 0.002


def _read_dyno_sheet(section: PressureSection, findings: Findings) -> DynoSheet:
    """Return the one dyno sheet in the file that `pressure.curve` names."""
    assert isinstance(section.curve, str)
    tables = read_numeric_tables(findings.document.data_file_path(section.curve), section.sheet)
    sheets, errors = [], []
    for table in tables:
        try:
            sheets.append(read_dyno(table, section.column))
        except TableError as error:
            errors.append(error)
    if not sheets:
        raise errors[0]
    if len(sheets) > 1:
        raise TableError("sheet", "several sheets hold a curve; name one")
    return sheets[0]


def _strongest_at_each_speed(columns: dict[str, Reals]) -> dict[str, Reals]:
    """Return the columns by rising speed, with only the highest load where a speed repeats."""
    load = next(columns[name] for name in ("torque", "power", "bmep") if name in columns)
    order = np.lexsort((-load, columns["speed"]))
    _, firsts = np.unique(columns["speed"][order], return_index=True)
    return {name: column[order[firsts]] for name, column in columns.items()}


def _fewest_rows(speeds: Reals, curves: list[Reals]) -> tuple[list[int], float]:
    """Return a few rows whose straight lines follow all the curves, and the misfit left.

    The ends and each curve's highest point are kept. The worst fitted row is then added in turn,
    until the misfit is small enough or the rows are too many.
    """
    kept = {0, len(speeds) - 1, *(int(curve.argmax()) for curve in curves)}
    while True:
        rows = sorted(kept)
        misfits = [
            np.abs(np.interp(speeds, speeds[rows], values[rows]) - values) / values.max()
            for values in curves
        ]
        misfit = np.max(misfits, axis=0)
        if len(rows) >= _MOST_POINTS or misfit.max() < _CLOSE_ENOUGH:
            return rows, float(misfit.max())
        kept.add(int(misfit.argmax()))


def _rows_to_use(columns: dict[str, Reals], findings: Findings) -> list[int]:
    """Return all rows of a short sheet. Thin a long one out, with a note of how well it fits."""
    speeds = columns["speed"]
    if len(speeds) <= _MOST_POINTS:
        return list(range(len(speeds)))
    curves = [
        column / speeds if name == "power" else column
        for name, column in columns.items()
        if name != "speed"
    ]
    rows, misfit = _fewest_rows(speeds, curves)
    note = f"{len(rows)} of the curve's {len(speeds)} speeds are kept, which follow it"
    findings.note("pressure", f"{note} within {100 * misfit:.1f} %.")
    return rows


def read_rated_points(
    section: PressureSection, path: Path, findings: Findings
) -> list[RatedPointSection]:
    """Return the rated points in the dyno sheet that `pressure.curve` names, by rising speed.

    If the file is refused there are none, and `findings` has the error under `path`.
    """
    try:
        sheet = _read_dyno_sheet(section, findings)
    except TableError as error:
        key = "curve" if error.args[0] == "file" else error.args[0]
        findings.error((*path, key), error.args[1])
        return []
    except InputError as error:
        findings.errors += error.problems
        return []
    path = (*path, "curve")
    findings.note("pressure", sheet.note)
    if sheet.incomplete_lines:
        lines = ", ".join(map(str, sheet.incomplete_lines[:5]))
        findings.warn(path, f"rows that lack a number are left out, as at line {lines}")
    if sheet.is_at_the_wheels:
        findings.flag_implausible(
            path, "this is at the wheels, and the flange gives more; add the losses"
        )
    columns = _strongest_at_each_speed(sheet.columns)
    if len(columns["speed"]) < 2:
        findings.error(path, "has only one speed; give its torque or power as a key instead")
        return []
    if len(columns["speed"]) < len(sheet.columns["speed"]):
        findings.note("pressure", "Where the curve repeats a speed, the strongest row is taken.")
    return [
        RatedPointSection.model_construct(
            None, **{name: float(values[row]) for name, values in columns.items()}
        )
        for row in _rows_to_use(columns, findings)
    ]
