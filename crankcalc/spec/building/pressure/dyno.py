"""From a dyno sheet to the points of a full-load line."""

import numpy as np

from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.cells.files import read_sheets
from crankcalc.readers.document import Findings
from crankcalc.readers.measurements.dyno_table import DynoSheet, read_dyno
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.pressure import Pressure, RatedPoint

_MOST_POINTS = 20  # every verdict is worked out at each
_CLOSE_ENOUGH = 0.002


def _sheet(section: Pressure, findings: Findings) -> DynoSheet:
    assert isinstance(section.curve, str)
    sheets = read_sheets(findings.document.beside(section.curve), section.sheet)
    found, errors = [], []
    for sheet in sheets:
        try:
            found.append(read_dyno(sheet, section.column))
        except TableError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    if len(found) > 1:
        raise TableError("sheet", "several sheets hold a curve; name one")
    return found[0]


def _strongest_at_each_speed(columns: dict[str, Reals]) -> dict[str, Reals]:
    """By rising speed."""
    load = next(columns[name] for name in ("torque", "power", "bmep") if name in columns)
    order = np.lexsort((-load, columns["speed"]))
    _, firsts = np.unique(columns["speed"][order], return_index=True)
    return {name: column[order[firsts]] for name, column in columns.items()}


def _fewest_rows(speeds: Reals, lines: list[Reals]) -> tuple[list[int], float]:
    """The ends, each line's highest, and then the worst fitted in turn; and the misfit left."""
    kept = {0, len(speeds) - 1, *(int(line.argmax()) for line in lines)}
    while True:
        rows = sorted(kept)
        misfits = [
            np.abs(np.interp(speeds, speeds[rows], ys[rows]) - ys) / ys.max() for ys in lines
        ]
        misfit = np.max(misfits, axis=0)
        if len(rows) >= _MOST_POINTS or misfit.max() < _CLOSE_ENOUGH:
            return rows, float(misfit.max())
        kept.add(int(misfit.argmax()))


def _rows_to_use(columns: dict[str, Reals], findings: Findings) -> list[int]:
    speeds = columns["speed"]
    if len(speeds) <= _MOST_POINTS:
        return list(range(len(speeds)))
    lines = [
        column / speeds if name == "power" else column
        for name, column in columns.items()
        if name != "speed"
    ]
    rows, misfit = _fewest_rows(speeds, lines)
    note = f"{len(rows)} of the curve's {len(speeds)} speeds are kept, which follow it"
    findings.note("pressure", f"{note} within {100 * misfit:.1f} %.")
    return rows


def points_in_file(section: Pressure, path: Path, findings: Findings) -> list[RatedPoint]:
    """Empty after an error."""
    try:
        sheet = _sheet(section, findings)
    except TableError as error:
        key = "curve" if error.args[0] == "file" else error.args[0]
        findings.error((*path, key), error.args[1])
        return []
    except InputError as error:
        findings.errors += error.problems
        return []
    path = (*path, "curve")
    findings.note("pressure", sheet.note)
    if sheet.incomplete:
        lines = ", ".join(map(str, sheet.incomplete[:5]))
        findings.warn(path, f"rows that lack a number are left out, as at line {lines}")
    if sheet.is_at_the_wheels:
        findings.doubt(path, "this is at the wheels, and the flange gives more; add the losses")
    columns = _strongest_at_each_speed(sheet.columns)
    if len(columns["speed"]) < 2:
        findings.error(path, "has only one speed; give its torque or power as a key instead")
        return []
    if len(columns["speed"]) < len(sheet.columns["speed"]):
        findings.note("pressure", "Where the curve repeats a speed, the strongest row is taken.")
    return [
        RatedPoint.model_construct(None, **{name: float(ys[row]) for name, ys in columns.items()})
        for row in _rows_to_use(columns, findings)
    ]
