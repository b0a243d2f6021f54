"""The report is one self-contained HTML page with every analysis that applies to a machine."""

import base64
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.declaration import Command
from crankcalc.commands.options import parse_choice
from crankcalc.commands.parallel import map_with_progress
from crankcalc.commands.registry import command_named, commands
from crankcalc.errors import (
    InputError,
    MissingDataError,
    NotApplicableError,
    Problem,
    problem_without_place,
)
from crankcalc.evaluation.evaluate import evaluate, shown_results
from crankcalc.operation.gas import engine_of
from crankcalc.output import cells, plots
from crankcalc.output.blocks import Block, Paragraph, TableBlock, table_block
from crankcalc.output.units import SYSTEMS
from crankcalc.results.tables import Result
from crankcalc.spec.cases import check_cases
from crankcalc.spec.machine import Machine, MachineSource, load
from crankcalc.studies.report.animation import turning_views
from crankcalc.studies.report.misfire import TITLE, misfire_blocks
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome
from crankcalc.version import __version__

_OF_BASE = (
    "The verdict covers every case. The sections below, and their own verdicts, show only the case "
    "'base'; `report --case NAME` shows another."
)
_MOST_COLUMNS_IN_ONE_ROW = 10  # a table of one row with more columns is shown as a list


class _ReportSection(NamedTuple):
    """A section holds all that one command gives the page. It has no blocks if it is left out."""

    command: str
    title: str
    blocks: list[Block]
    pictures: dict[str, str]  # SVG in base 64, by the figure's name
    left_out: str  # the reason why it is left out, if that is worth saying
    notes: list[str]
    warnings: list[Problem]


def _blocks_and_pictures(result: Result, units: str) -> tuple[list[Block], dict[str, str]]:
    """Return a command's short answer, and each of its figures that the file has the data for."""
    *blocks, answer = command_named(result.command).module("summary").short_answer(result, units)
    pictures = {}
    for name in plots.figure_makers(result.command):
        with suppress(MissingDataError):
            picture = plots.plot_bytes(result, "svg", name, units, titled=False)
            pictures[name] = base64.b64encode(picture).decode()
    return [answer, *blocks], pictures  # on a page, the answer comes first


def _section(results: MachineResults, units: str, command: Command | None) -> _ReportSection:
    """Run a command and return its section. None stands for the section on a misfire.

    A command that lacks data is left out. The page says why, unless the machine has no such part.
    """
    if command is None:
        return _ReportSection("misfire", TITLE, misfire_blocks(results), {}, "", [], [])
    has_criteria = command.name in catalogue.GROUP_OF_COMMAND
    try:
        if has_criteria and hasattr(command.module("criteria"), "check_applies"):
            command.module("criteria").check_applies(results)
        result = results.of(command.name)
        blocks, pictures = _blocks_and_pictures(result, units)
    except InputError as error:
        # The verdict already marks a criterion that cannot be run, so the page can go on.
        if not (isinstance(error, MissingDataError) or has_criteria):
            raise
        cause = error.problems[0]
        is_worth_saying = not isinstance(error, NotApplicableError) or "." in (cause.key or "")
        why = f"{command.section}: {problem_without_place(cause)}" if is_worth_saying else ""
        return _ReportSection(command.name, command.section, [], {}, why, [], [])
    return _ReportSection(
        command.name, command.section, blocks, pictures, "", result.notes, result.warnings
    )


def _columns(block: TableBlock, units: str) -> list[cells.FormattedColumn]:
    """Return a table's columns as text, for the template."""
    shown = cells.format_columns(block.table, units, block.even_decimals)
    is_one_wide_row = block.table.row_count == 1 and len(shown) > _MOST_COLUMNS_IN_ONE_ROW
    return cells.as_list(shown) if is_one_wide_row else shown


def _verdict_blocks(machine: Machine, design: Result, units: str) -> list[Block]:
    """Return the answer of `check --design` with its verdict first, and that on the limits last."""
    summary = command_named("check").module("summary")
    *blocks, verdict = summary.design_answer(design, units, in_full=True)
    if machine.limits:
        file_limits = design.tables["limits"].take([not row.command for row in design.judgements])
        blocks.append(Paragraph(summary.limits_verdict(file_limits).text))
    if design.tables["cases"].row_count > 1:
        blocks.append(Paragraph(_OF_BASE))
    return [verdict, *blocks]


def _render(context: dict[str, Any]) -> str:
    """Fill the page's template, with every value escaped as HTML."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = Path(__file__).with_name("report.html.jinja").read_text("utf-8")
    return environment.from_string(template).render(context)


def report(machine: MachineSource, *, units: str = "si") -> str:
    """Return one HTML page with the verdict on the design and every analysis that applies.

    The verdict is that of `check --design`, over the file's operating cases and tolerances. The
    analyses are of the nominal machine in the case `base`, or in the one that `load` has chosen. An
    analysis that lacks data is left out.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        units: The system of units in which the page shows its values: "si", "us" or "kgf".

    Returns:
        The page's text, to be saved as UTF-8. It holds its own figures, and needs no other file.

    Raises:
        InputError: If the file is not valid, or if one of its limits cannot be tested.
    """
    machine = load(machine)
    units = parse_choice("units", units, SYSTEMS)
    if machine.engine:
        engine_of(machine)  # refuses an engine that has no crank
    check_cases(machine)
    results = shown_results(machine)
    check_result = command_named("check").module("tables").check_result
    design = check_result(machine, evaluate(machine, results=results), design=True, units=units)
    wanted = [*(command for command in commands() if command.section), None]
    attempted = map_with_progress(partial(_section, results, units), wanted, "report", is_slow=True)
    sections = [section for section in attempted if section.blocks]
    included = [section.command for section in sections]
    with_remarks: list[Result | _ReportSection] = [design, *sections]
    context: dict[str, Any] = {
        "name": machine.name,
        "file": Path(machine.file).name,
        "version": __version__,
        "source": machine.document.text,
        "changed": machine.document.changes(),
        "summary": _verdict_blocks(machine, design, units),
        "inputs": table_block(design.tables["inputs"]),
        "warnings": list(
            dict.fromkeys(str(warning) for part in with_remarks for warning in part.warnings)
        ),
        "assumptions": [
            *filter(None, (command.assumes for command in commands() if command.name in included)),
            *dict.fromkeys(note for part in with_remarks for note in part.notes),
        ],
        "left_out": [section.left_out for section in attempted if section.left_out],
        "turning": turning_views(machine) if "kinematics" in included else [],
        "sections": sections,
        "columns": lambda block: _columns(block, units),
        "bad_statuses": [outcome.status for outcome in Outcome if outcome.tone == "bad"],
    }
    return _render(context)
