"""This module reads `shaft_line.file`, and merges its masses and shafts with the typed ones."""

from pathlib import PurePath

from crankcalc import bounds
from crankcalc.errors import InputError, Problem, TableError
from crankcalc.readers.cells.files import TableFile, read_table_file
from crankcalc.readers.cells.written_table import WrittenTable
from crankcalc.readers.cells.written_view import parse_written_tables
from crankcalc.readers.document import with_value_at
from crankcalc.readers.findings import Findings
from crankcalc.readers.line_tables.layout import TableChoices
from crankcalc.readers.line_tables.mass_elastic import read_line_table
from crankcalc.readers.line_tables.supplied_line import SuppliedLine
from crankcalc.readers.line_tables.tors import read_tors
from crankcalc.readers.text import check_size
from crankcalc.readers.yaml_tree import LinedList
from crankcalc.spec.building.line.entries import Entry, casefolded, entries, with_links, with_masses
from crankcalc.spec.building.line.gearing import apply_gearing, flag_replaced_gears
from crankcalc.spec.models.line_file import TABLE_KEYS, LineFileSection
from crankcalc.spec.models.validation import validate

_LINE = ("shaft_line",)


def _tables_or_json(file: TableFile) -> list[WrittenTable] | str:
    """Return the tables in a file, or its text if that is JSON."""
    if not file.is_workbook:
        check_size(len(file.data), file.name, bounds.FILE_BYTES)
        if PurePath(file.name).suffix.lower() == ".json" or file.text.lstrip().startswith("{"):
            return file.text
    return parse_written_tables(file)


def _read_supplied_line(keys: LineFileSection, findings: Findings) -> SuppliedLine:
    """Return what the file supplies, as a mass-elastic table or as TORS.

    Raises TableError or InputError.
    """
    path = findings.document.data_file_path(keys.file or "")
    contents = read_table_file(path, keys.sheet, _tables_or_json)
    if isinstance(contents, str):
        for key in TABLE_KEYS:
            if getattr(keys, key):
                raise TableError(key, "has no meaning for a TORS file; remove it")
        supplied = read_tors(contents, str(path))
    else:
        if keys.excitation_torque:
            raise TableError("excitation_torque", "has no meaning for a table; remove it")
        choices = TableChoices(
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
    """Return the section's tree with a TORS file's harmonics added to its `excitations`.

    They are shares of `torque`, in N·m. If that is None they are left out, and `supplied` gets a
    warning.
    """
    typed = line.get("excitations") or []
    if not supplied.harmonics:
        if torque:
            supplied.warnings.append("has no excitation, so excitation_torque is not used")
        return line
    masses = dict.fromkeys(harmonic.at for harmonic in supplied.harmonics)
    if torque is None:
        excited = {casefolded(entry.get("at")) for entry in entries(line, "excitations")}
        for mass in masses:
            # Typed ones may well be the same, copied by hand.
            messages = (
                supplied.warnings if casefolded(mass) in excited else supplied.implausible_inputs
            )
            messages.append(
                f"the excitation of {mass} is left out, since it is in shares of the mean torque; "
                "give that torque as excitation_torque, and do not type the same excitation too"
            )
        return line
    if not isinstance(typed, list):
        return line
    supplied.notes.append(
        f"The file excites {', '.join(masses)}, with shares of {torque:.5g} N·m, all in phase."
    )
    excitations = LinedList(typed)
    excitations.lines = getattr(typed, "lines", {})
    for at, order, share in supplied.harmonics:
        excitations.append({"at": at, "order": order, "torque": share * torque})
    excited_line: Entry = with_value_at(line, ("excitations",), excitations)
    return excited_line


def merge_line_file(line: Entry, findings: Findings) -> Entry | None:
    """Return the tree of `shaft_line` with its file's masses, shafts and gears merged in.

    What is typed adds to the file's entries, or overrules them. Returns None after an error, which
    `findings` then has.
    """
    before = len(findings.errors)
    typed = {key: line[key] for key in LineFileSection.model_fields if key in line}
    units_block = findings.document.tree.get("units")
    units = (
        units_block
        if isinstance(units_block, dict) and not findings.has_error_under("units")
        else {}
    )
    keys = validate(LineFileSection, typed, _LINE, findings, units)
    if keys is None or len(findings.errors) > before:
        return None
    try:
        supplied = _read_supplied_line(keys, findings)
    except (TableError, InputError) as error:
        findings.refuse_table(_LINE, error)
        return None
    line = _with_excitations(line, supplied, keys.excitation_torque)
    flag_replaced_gears(supplied, line)
    for implausible in supplied.implausible_inputs:
        findings.flag_implausible((*_LINE, "file"), implausible)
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
