"""One self-contained HTML page with every analysis that applies to a machine."""

import base64
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from crankcalc.commands.addresses import MachineResults
from crankcalc.commands.declaration import Command
from crankcalc.commands.options import choice
from crankcalc.commands.parallel import map_with_progress
from crankcalc.commands.registry import commands, declared
from crankcalc.errors import (
    InputError,
    MissingDataError,
    NotApplicableError,
    Problem,
    problem_without_place,
)
from crankcalc.evaluation.evaluate import evaluate
from crankcalc.operation.gas import engine_of
from crankcalc.output import cells, plots
from crankcalc.output.blocks import Block, Paragraph, TableBlock, table_block
from crankcalc.output.units import SYSTEMS
from crankcalc.results.tables import Result
from crankcalc.spec.machine import MachineSource, load
from crankcalc.studies.report.animation import turning_views
from crankcalc.studies.report.misfire import TITLE, misfire_blocks
from crankcalc.verdicts import catalogue
from crankcalc.version import __version__


class _Section(NamedTuple):
    """All that one command gives the page. It has no blocks if it was left out."""

    command: str
    title: str
    blocks: list[Block]
    pictures: dict[str, str]  # SVG in base 64, by the figure's name
    left_out: str  # why, if that is worth saying
    notes: list[str]
    warnings: list[Problem]


def _shown(result: Result, units: str) -> tuple[list[Block], dict[str, str]]:
    *blocks, answer = declared(result.command).module("summary").short_answer(result, units)
    pictures = {}
    for name in plots.figure_makers(result.command):
        with suppress(MissingDataError):
            picture = plots.plot_bytes(result, "svg", name, units, titled=False)
            pictures[name] = base64.b64encode(picture).decode()
    return [answer, *blocks], pictures  # on a page, the answer comes first


def _section(results: MachineResults, units: str, command: Command | None) -> _Section:
    """With no command, that on a misfire."""
    if command is None:
        return _Section("misfire", TITLE, misfire_blocks(results), {}, "", [], [])
    has_criteria = command.name in catalogue.GROUP_OF_COMMAND
    try:
        if has_criteria and hasattr(command.module("criteria"), "check_applies"):
            command.module("criteria").check_applies(results)
        result = results.of(command.name)
        blocks, pictures = _shown(result, units)
    except InputError as error:
        # The summary marks a criterion that cannot be run, so the page need not be lost.
        if not (isinstance(error, MissingDataError) or has_criteria):
            raise
        cause = error.problems[0]
        is_worth_saying = not isinstance(error, NotApplicableError) or "." in (cause.key or "")
        why = f"{command.section}: {problem_without_place(cause)}" if is_worth_saying else ""
        return _Section(command.name, command.section, [], {}, why, [], [])
    return _Section(
        command.name, command.section, blocks, pictures, "", result.notes, result.warnings
    )


def _columns(block: TableBlock, units: str) -> list[cells.FormattedColumn]:
    shown = cells.format_columns(block.table, units, block.even_decimals)
    return cells.as_list(shown) if block.table.row_count == 1 and len(shown) > 10 else shown


def report(machine: MachineSource, *, units: str = "si") -> str:
    """The page as text. `units` is si, us or kgf."""
    machine = load(machine)
    units = choice("units", units, SYSTEMS)
    if machine.engine:
        engine_of(machine)  # refuses an engine that has no crank
    results = MachineResults(machine)
    check = declared("check")
    answers = check.module("summary")
    design = check.module("tables").checked(machine, evaluate(results), design=True, units=units)
    wanted = [*(command for command in commands() if command.section), None]
    every = map_with_progress(partial(_section, results, units), wanted, "report", is_slow=True)
    sections = [section for section in every if section.blocks]
    done = [section.command for section in sections]
    heard: list[Result | _Section] = [design, *sections]
    *summary, verdict = answers.design_answer(design, units, in_full=True)
    if machine.limits:
        of_the_file = design.tables["limits"].take([not row.command for row in design.judgements])
        summary.append(Paragraph(answers.limits_verdict(of_the_file).text))
    context: dict[str, Any] = {
        "name": machine.name,
        "file": Path(machine.file).name,
        "version": __version__,
        "source": machine.document.text,
        "changed": machine.document.changes(),
        "summary": [verdict, *summary],
        "inputs": table_block(design.tables["inputs"]),
        "warnings": list(dict.fromkeys(str(w) for part in heard for w in part.warnings)),
        "assumptions": [
            *filter(None, (one.assumes for one in commands() if one.name in done)),
            *dict.fromkeys(note for part in heard for note in part.notes),
        ],
        "left_out": [section.left_out for section in every if section.left_out],
        "turning": turning_views(machine) if "kinematics" in done else [],
        "sections": sections,
        "columns": lambda block: _columns(block, units),
    }
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = Path(__file__).with_name("report.html.jinja").read_text("utf-8")
    return environment.from_string(template).render(context)
