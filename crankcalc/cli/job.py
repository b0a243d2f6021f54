"""A job runs one command on one file. It is what each worker process of a batch does."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from crankcalc.cli import streams
from crankcalc.cli.request import Request
from crankcalc.cli.sources import InputFile
from crankcalc.commands.other_cases import uncovered_cases
from crankcalc.errors import InputError, NotApplicableError, Problem
from crankcalc.output import data, terminal
from crankcalc.output.blocks import Paragraph, available_tables, table_block
from crankcalc.output.files import Identity, identity
from crankcalc.results.tables import Result, Table, named_table, text_column
from crankcalc.spec.cases import in_case, whole_file
from crankcalc.spec.machine import Machine, build_machine, document_with_values

CASE_COLUMN = "operating_case"


@dataclass(eq=False, repr=False)
class FileOutput:
    """A file output holds all that one job gives: its formatted result and its messages.

    A job prints and writes nothing itself, so that it can run in a worker, and so that a batch
    keeps its order.
    """

    source: InputFile
    # The engine file's own data files, which no output may overwrite.
    inputs: list[Identity | None] = field(default_factory=list)
    errors: tuple[Problem, ...] = ()
    skipped: str = ""  # the reason, if the file was skipped
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    header: str = ""  # a CSV table's first line, which a batch writes once
    body: Iterable[str] = ()  # the text, in pieces that may be made as they are read
    sheets: list[Table] = field(default_factory=list)  # for a workbook
    comparison_row: dict[str, Any] | None = None  # where a batch shows its files side by side
    # A check's tables: the limits, which set the exit status, and then what was not judged.
    check_tables: list[Table] = field(default_factory=list)
    plot: bytes | None = None


def _with_case_column(table: Table, case: str | None) -> Table:
    """Return the table led by a column that names this case, unless it has one or needs none."""
    if case is None or CASE_COLUMN in table:
        return table
    return table.with_columns({CASE_COLUMN: text_column([case] * table.row_count), **table})


def _format_result(request: Request, result: Result, output: FileOutput, caveat: str) -> None:
    """Put the result into `output` in the format that was asked for.

    The tables are computed here, so that nothing is printed of a file that fails. `caveat` is added
    to a short answer.
    """
    units = request.screen.units
    side_by_side = request.is_batch and request.is_one_stream
    summary = request.command.module("summary")
    table = named_table(result, request.table) if request.table or request.format == "csv" else None
    case_of_rows = output.source.case if request.has_all_cases else None
    if table and request.format == "csv":
        table = _with_case_column(table, case_of_rows)
        output.header = data.csv_header(table, request.is_batch)
        output.body = data.csv_rows(table, result.file if request.is_batch else None)
    elif request.format == "xlsx":
        tables = [table] if table else available_tables(result)
        output.sheets = [_with_case_column(sheet, case_of_rows) for sheet in tables]
    elif request.format == "json":
        tables = [table] if table else available_tables(result)
        output.body = data.json_result(result, tables, output.source.case)
    elif side_by_side and table is None and hasattr(summary, "batch_row"):
        output.comparison_row = summary.batch_row(result)
    else:
        one_table = getattr(summary, "one_table", lambda table, _: [table_block(table)])
        blocks = one_table(table, units) if table else summary.short_answer(result, units)
        if caveat and not table:
            blocks = [*blocks, Paragraph(caveat)]
        title = terminal.caption(result)
        if request.is_batch:
            title += f" ({result.file})"
        output.body = [terminal.render(title, blocks, request.screen)]


def _named_by_case(warning: Problem, machine: Machine) -> Problem:
    """Return a warning with the case that gave rise to it, unless it holds for the whole file."""
    if warning in whole_file(machine).warnings or warning.message.startswith("case '"):
        return warning
    return replace(warning, message=f"case '{machine.case.label}': {warning.message}")


def _analyse(request: Request, machine: Machine, output: FileOutput) -> None:
    """Run the command on the machine, and fill `output` with its result, plot and messages."""
    output.warnings = list(machine.warnings)
    if not request.command.tables:
        output.body = [request.command.function(machine, units=request.screen.units)]
        return
    result = request.command.function(machine, **request.arguments)
    uncovered = uncovered_cases(machine, request.command)
    _format_result(request, result, output, "" if request.has_all_cases else uncovered)
    if request.plot:
        from crankcalc.output.plots import plot_bytes

        output.plot = plot_bytes(result, request.plot.format, request.figure, request.screen.units)
    output.check_tables = [
        result.tables[name] for name in request.command.gate.split() if name in result.tables
    ]
    output.warnings = result.warnings
    if request.has_all_cases:
        output.warnings = [_named_by_case(warning, machine) for warning in output.warnings]
    output.notes = [note for note in result.notes if note != uncovered or not request.has_all_cases]


def run_job(request: Request, source: InputFile) -> FileOutput:
    """Read one file, run the command on it, and return the output.

    An error is returned in the output and not raised, so that a batch goes on. A file that was
    found in a folder is skipped if the command does not apply to it, and so is a case under
    `--case all`.
    """
    output = FileOutput(source)
    is_one_of_many = request.has_all_cases and source.case is not None
    try:
        document = source.document()
        output.inputs += map(identity, document.data_files())
        if request.values:
            document = document_with_values(document, request.values)
            output.inputs += map(identity, document.data_files())
        machine = build_machine(document)
        if source.case is not None:
            machine = in_case(machine, source.case)
            output.inputs += map(identity, machine.document.data_files())
        _analyse(request, machine, output)
    except InputError as error:
        if isinstance(error, NotApplicableError) and (source.in_folder or is_one_of_many):
            cause = error.problems[-1]
            output.skipped = f"it has no {cause.key}" if cause.key else cause.message
        else:
            output.errors = tuple(
                problem
                if problem.file or not request.is_batch
                else Problem(str(problem), source.name)
                for problem in error.problems
            )
    except Exception as error:  # one file must not end a batch
        output.errors = (Problem(streams.describe_unexpected(error), source.name),)
    if output.errors or output.skipped:
        output.body = ()
        output.comparison_row = None
    return output
