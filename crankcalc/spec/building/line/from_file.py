"""The masses and shafts of `shaft_line.file`, laid under those that are typed."""

from functools import lru_cache
from pathlib import Path

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.files import file_version, is_workbook
from crankcalc.readers.cells.grid import Grid, text_grid, workbook_grids
from crankcalc.readers.document import Findings, put
from crankcalc.readers.line_tables.columns import Choices
from crankcalc.readers.line_tables.mass_elastic import read_line_table
from crankcalc.readers.line_tables.supplied_line import SuppliedLine
from crankcalc.readers.line_tables.tors import read_tors
from crankcalc.readers.text import check_size, decode, read_bytes
from crankcalc.readers.yaml_tree import LinedList
from crankcalc.spec.building.line.entries import Entry, entries, folded, with_links, with_masses
from crankcalc.spec.building.line.gearing import apply_gearing, doubt_lost_gears
from crankcalc.spec.models.line_file import TABLE_KEYS, LineFile
from crankcalc.spec.models.validation import validate

_LINE = ("shaft_line",)


@lru_cache(maxsize=8)
def _contents(path: Path, version: tuple[int, int, int], sheet: str | None) -> list[Grid] | str:
    """A table's cells, or the text of JSON. A sweep asks for them at every point."""
    name = str(path)
    data = read_bytes(path, name, bounds.TRACE_BYTES)
    if is_workbook(data, name, sheet):
        return workbook_grids(data, name, sheet)
    check_size(len(data), name, bounds.FILE_BYTES)
    text = decode(data, name)
    if path.suffix.lower() == ".json" or text.lstrip().startswith("{"):
        return text
    return [text_grid(text, name)]


def _read(keys: LineFile, findings: Findings) -> SuppliedLine:
    path = findings.document.beside(keys.file or "")
    contents = _contents(path, file_version(path), keys.sheet)
    if isinstance(contents, str):
        for key in TABLE_KEYS:
            if getattr(keys, key):
                raise TableError(key, "has no meaning for a TORS file; remove it")
        supplied = read_tors(contents, str(path))
    else:
        if keys.excitation_torque:
            raise TableError("excitation_torque", "has no meaning for a table; remove it")
        choices = Choices(
            keys.columns.model_dump(exclude_none=True) if keys.columns else {},
            keys.column_units.model_dump(exclude_none=True) if keys.column_units else {},
            keys.ignore_columns,
            keys.stiffness_to,
            keys.decimal_mark,
        )
        supplied = read_line_table(contents, choices)
        apply_gearing(supplied, keys, findings.document.tree)
    if len(supplied.masses) > bounds.MASSES:
        raise InputError(Problem(f"has more masses than the limit of {bounds.MASSES}", str(path)))
    return supplied


def _with_excitations(line: Entry, supplied: SuppliedLine, torque: float | None) -> Entry:
    typed = line.get("excitations") or []
    if not supplied.harmonics:
        if torque:
            supplied.warnings.append("has no excitation, so excitation_torque is not used")
        return line
    masses = dict.fromkeys(harmonic.at for harmonic in supplied.harmonics)
    if torque is None:
        excited = {folded(entry.get("at")) for entry in entries(line, "excitations")}
        for mass in masses:
            # Typed ones may well be the same, copied by hand.
            told = supplied.warnings if folded(mass) in excited else supplied.doubts
            told.append(
                f"the excitation of {mass} is left out, since it is in shares of the mean torque; "
                "give that torque as excitation_torque, and do not type the same excitation too"
            )
        return line
    if not isinstance(typed, list):
        return line
    supplied.notes.append(
        f"The file excites {', '.join(masses)}, with shares of {torque:.5g} N·m, all in phase."
    )
    every = LinedList(typed)
    every.lines = getattr(typed, "lines", {})
    for at, order, share in supplied.harmonics:
        every.append({"at": at, "order": order, "torque": share * torque})
    with_all: Entry = put(line, ("excitations",), every)
    return with_all


def with_file(line: Entry, findings: Findings) -> Entry | None:
    """The section's tree with the file's masses, shafts and gears; None after an error."""
    before = len(findings.errors)
    typed = {key: line[key] for key in LineFile.model_fields if key in line}
    block = findings.document.tree.get("units")
    units = block if isinstance(block, dict) and not findings.faulty("units") else {}
    keys = validate(LineFile, typed, _LINE, findings, units)
    if keys is None or len(findings.errors) > before:
        return None
    try:
        supplied = _read(keys, findings)
    except (TableError, InputError) as error:
        findings.refuse_data(_LINE, error)
        return None
    line = _with_excitations(line, supplied, keys.excitation_torque)
    doubt_lost_gears(supplied, line)
    for doubt in supplied.doubts:
        findings.doubt((*_LINE, "file"), doubt)
    for note in supplied.notes:
        findings.note("line", note)
    for warning in supplied.warnings:
        findings.warn((*_LINE, "file"), warning)
    if findings.document.tree.get("engine") is None:
        for mass in supplied.masses:
            if mass.pop("cylinders", None):
                findings.note(
                    "line", "There is no engine, so the table's cylinders give no torque."
                )
    line = with_masses(line, supplied.masses)
    # A maker's stiffness counts flanges and fillets, so a typed length does not replace it.
    line = with_links(line, "shafts", supplied.shafts, kept=("stiffness",))
    return with_links(line, "gears", supplied.gears)
