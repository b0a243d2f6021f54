"""One command on one file. This is what a worker of a batch runs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from crankcalc.cli import streams
from crankcalc.cli.request import Request
from crankcalc.cli.sources import Source
from crankcalc.errors import InputError, NotApplicableError, Problem
from crankcalc.output import data, terminal
from crankcalc.output.blocks import available_tables, grid
from crankcalc.output.files import Identity, identity
from crankcalc.results.tables import Result, Table, named_table
from crankcalc.spec.machine import Machine, build, with_values


@dataclass(eq=False, repr=False)
class Outcome:
    source: Source
    inputs: list[Identity | None] = field(default_factory=list)
    errors: tuple[Problem, ...] = ()
    skipped: str = ""
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    header: str = ""  # of a CSV table
    body: Iterable[str] = ()
    sheets: list[Table] = field(default_factory=list)
    row: dict[str, Any] | None = None  # of the comparison
    gate: list[Table] = field(default_factory=list)  # the limits, and what was not judged
    plot: bytes | None = None


def _present(request: Request, result: Result, outcome: Outcome) -> None:
    """Tables are computed here, so that nothing is printed of a file that fails."""
    units = request.screen.units
    side_by_side = request.is_batch and request.joined
    summary = request.command.part("summary")
    table = named_table(result, request.table) if request.table or request.format == "csv" else None
    if table and request.format == "csv":
        outcome.header = data.csv_header(table, request.is_batch)
        outcome.body = data.csv_rows(table, result.file if request.is_batch else None)
    elif request.format == "xlsx":
        outcome.sheets = [table] if table else available_tables(result)
    elif request.format == "json":
        outcome.body = data.json_result(result, [table] if table else available_tables(result))
    elif side_by_side and table is None and hasattr(summary, "batch_row"):
        outcome.row = summary.batch_row(result)
    else:
        one_table = getattr(summary, "one_table", lambda table, _: [grid(table)])
        blocks = one_table(table, units) if table else summary.short_answer(result, units)
        title = terminal.caption(result)
        if request.is_batch:
            title += f" ({result.file})"
        outcome.body = [terminal.render(title, blocks, request.screen)]


def _analyse(request: Request, machine: Machine, outcome: Outcome) -> None:
    outcome.warnings = list(machine.warnings)
    if not request.command.tables:
        outcome.body = [request.command.function(machine, units=request.screen.units)]
        return
    result = request.command.function(machine, **request.arguments)
    _present(request, result, outcome)
    if request.plot:
        from crankcalc.output.plots import plot_bytes

        outcome.plot = plot_bytes(result, request.plot.format, request.figure, request.screen.units)
    outcome.gate = [
        result.tables[name] for name in request.command.gate.split() if name in result.tables
    ]
    outcome.warnings = result.warnings
    outcome.notes = result.notes


def run_job(request: Request, source: Source) -> Outcome:
    outcome = Outcome(source)
    try:
        document = source.document()
        outcome.inputs += map(identity, document.data_files())
        if request.values:
            document = with_values(document, request.values)
            outcome.inputs += map(identity, document.data_files())
        _analyse(request, build(document), outcome)
    except InputError as error:
        if isinstance(error, NotApplicableError) and source.in_folder:
            cause = error.problems[-1]
            outcome.skipped = f"it has no {cause.key}" if cause.key else cause.message
        else:
            outcome.errors = tuple(
                problem
                if problem.file or not request.is_batch
                else Problem(str(problem), source.name)
                for problem in error.problems
            )
    except Exception as error:  # one file must not end a batch
        outcome.errors = (Problem(streams.describe_unexpected(error), source.name),)
    if outcome.errors or outcome.skipped:
        outcome.body = ()
        outcome.row = None
    return outcome
