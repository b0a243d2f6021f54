"""`check` shows how a file was understood, and whether the machine is within its limits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.commands.options import parse_choice
from crankcalc.commands.run import CommandRun
from crankcalc.evaluation.assumptions import assumptions
from crankcalc.evaluation.cases.rows import CaseStanding
from crankcalc.evaluation.design import DesignVerdict
from crankcalc.evaluation.evaluate import Evaluation, evaluate
from crankcalc.evaluation.limits import cautions_over_the_duty
from crankcalc.numerics import screening
from crankcalc.operation.gas import engine_of
from crankcalc.output.units import SYSTEMS, column_of
from crankcalc.readers.quantities import split_column
from crankcalc.results.tables import Columns, Result, from_records, table, text_column
from crankcalc.spec.cases import check_cases, whole_file
from crankcalc.spec.machine import Machine, MachineSource, load
from crankcalc.studies.check import COMMAND, DESIGN_TITLE
from crankcalc.studies.check.inputs import cylinder_plan, describe_machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement, Outcome

if TYPE_CHECKING:
    from crankcalc.studies.check.tolerances.worst import ToleranceStudy


def _is_limit(judgement: Judgement) -> bool:
    """Return whether this is one of the file's limits, whose `row` names only its table's row."""
    return judgement.criterion == catalogue.FILE_LIMIT


def _condition_column(judgements: list[Judgement]) -> Columns:
    words = [str(row.condition or (row.also if _is_limit(row) else "")) for row in judgements]
    return {"condition": text_column(words)}


def _limit_columns(judgements: list[Judgement]) -> Columns:
    """Return the columns that the table `limits` has with and without --design."""
    return {
        "limit": text_column([row.name for row in judgements]),
        "result": text_column([row.result for row in judgements]),
        "row": text_column([row.part if _is_limit(row) else row.where for row in judgements]),
        "bound": text_column([row.bound for row in judgements]),
        "value": np.array([row.value for row in judgements], float),
        "allowed": np.array([row.limit for row in judgements], float),
        "unit": text_column(
            [split_column(column_of(row.result))[1].column_unit for row in judgements]
        ),
        "margin": np.array([row.margin for row in judgements], float),
        "passed": np.array([row.outcome.passes for row in judgements], bool),
        "status": text_column([row.outcome.status for row in judgements]),
        "reason": text_column([row.reason if row.outcome else "" for row in judgements]),
    }


def _id_column(judgements: list[Judgement]) -> Columns:
    return {"id": text_column([judgement.id for judgement in judgements])}


def _case_column(judgements: list[Judgement]) -> Columns:
    return {"operating_case": text_column([row.operating_case for row in judgements])}


def _tolerance_columns(judgements: list[Judgement]) -> Columns:
    """Return each row's nominal value, and the --set options that give its worst machine."""
    nominal = [row.nominal if row.settings else row.value for row in judgements]
    settings = [row.settings for row in judgements]
    return {"nominal": np.array(nominal, float), "settings": text_column(settings)}


@dataclass(frozen=True)
class CheckTables:
    """These are the tables of `check` on the file's own limits."""

    run: CommandRun
    tested: list[Judgement]  # the rows of the table `limits`
    system: str  # of units, for the tables that are in words
    study: "ToleranceStudy | None"  # None if the tolerances were not searched
    standings: list[CaseStanding]  # of the operating cases

    def judgements(self) -> list[Judgement]:
        """Return the judgement behind each row of the table `limits`."""
        return self.tested

    @table("Limits", "limit")
    def limits(self) -> Columns:
        """Return a row for each bound of the file's limits, at its worst."""
        return {
            **_limit_columns(self.tested),
            **_tolerance_columns(self.tested),
            **_id_column(self.tested),
            **_condition_column(self.tested),
            **_case_column(self.tested),
        }

    @table("Operating cases", "operating_case")
    def cases(self) -> Columns:
        """Return each case's worst status and least margin, and the row that governs it."""
        rows = [case.governing or Judgement(Outcome.UNJUDGED) for case in self.standings]
        return {
            "operating_case": text_column([case.name for case in self.standings]),
            "status": text_column([row.outcome.status for row in rows]),
            "least_margin": np.array([case.least_margin for case in self.standings], float),
            "limit": text_column([row.name for row in rows]),
            "row": text_column([row.where for row in rows]),
            "reason": text_column([row.reason if row.outcome else "" for row in rows]),
            **_id_column(rows),
        }

    @table("What each tolerance costs", "key")
    def tolerances(self) -> Columns:
        """Return the most margin that each tolerance takes from any row, the greatest first."""
        costs = self.study.costs if self.study else []
        return {
            "key": text_column([cost.key for cost in costs]),
            "tolerance": text_column([cost.tolerance for cost in costs]),
            "limit": text_column([cost.limit for cost in costs]),
            "lost_margin": np.array([cost.lost_margin for cost in costs], float),
        }

    @table("The file as understood")
    def inputs(self) -> Columns:
        """Return the machine's main data in words."""
        items = describe_machine(self.run.machine, self.system)
        return from_records({"item": item, "value": words} for item, words in items)

    @table("Plan; angles count with the rotation, so a pin passes the banks in this order")
    def plan(self) -> Columns:
        """Return the cylinders of each bank, or of each row of a radial engine."""
        return cylinder_plan(self.run.machine.engine)


@dataclass(frozen=True)
class DesignCheckTables(CheckTables):
    """These are the tables of `check --design`, which judges the built-in criteria too."""

    design: DesignVerdict

    @table(DESIGN_TITLE, "limit")
    def limits(self) -> Columns:
        """Return the judged criteria and the file's limits, each with its governing condition."""
        return {
            **_limit_columns(self.tested),
            **_condition_column(self.tested),
            **_tolerance_columns(self.tested),
            **_id_column(self.tested),
            **_case_column(self.tested),
        }

    @table("Not judged", "criterion")
    def unjudged(self) -> Columns:
        """Return the criteria that lack data, with the keys that they need."""
        left_out = self.design.left_out
        return {
            "criterion": text_column([row.name for row in left_out]),
            "keys": text_column([row.keys for row in left_out]),
            "reason": text_column([row.reason for row in left_out]),
            "waived": np.array(list(map(self.design.waivers.cover, left_out)), bool),
            **_id_column(left_out),
            **_case_column(left_out),
        }

    @table("Coverage", "operating_case id part load_case")
    def coverage(self) -> Columns:
        """Return the status of each criterion, for each of its parts in each of its load cases."""
        cells = list(self.design.evaluation.coverage)
        return {
            "operating_case": text_column([cell.operating_case for cell in cells]),
            "id": text_column([cell.id for cell in cells]),
            "part": text_column([cell.part for cell in cells]),
            "load_case": text_column([cell.load_case for cell in cells]),
            "status": text_column(list(map(self.design.status_of, cells))),
            "reason": text_column([cell.reason for cell in cells]),
        }

    @table("Assumed", "item")
    def assumed(self) -> Columns:
        """Return in words what the verdict assumes, such as the speeds and the misfires."""
        items = assumptions(self.run.machine, self.system)
        if self.study:
            items["tolerances"] = f"the worst of {self.study.trial_count} machines within them"
        elif self.run.machine.tolerances:
            items["tolerances"] = "left out; this is the nominal machine"
        return {"item": list(items), "value": list(items.values())}


def check_result(
    machine: Machine,
    evaluation: Evaluation,
    *,
    design: bool,
    strict: bool = False,
    units: str = "si",
    nominal: bool = False,
) -> Result:
    """Return the result of `check` for a machine that has been evaluated as its file gives it.

    Unless `nominal`, each row is replaced by its worst within the file's tolerances. The other
    arguments are those of `check`.
    """
    run = CommandRun(machine)
    run.note(*(text for _, text in machine.notes))
    run.add_remarks(evaluation.remarks)
    study = None
    if machine.tolerances and nominal:
        run.note("The tolerances are left out.")
    elif machine.tolerances:
        from crankcalc.studies.check.tolerances.worst import ToleranceStudy

        study = ToleranceStudy.of(whole_file(machine), evaluation, design)
        evaluation = study.worst_evaluation()
        study.add_remarks_to(run)
    analysis = CheckTables(run, evaluation.limits, units, study, evaluation.cases)
    if design:
        verdict = DesignVerdict(machine, evaluation, strict)
        analysis = DesignCheckTables(run, verdict.judged, units, study, evaluation.cases, verdict)
        for caution in (*verdict.cautions(), *cautions_over_the_duty(machine, units)):
            run.warn(*caution)
    tables = [name for name in COMMAND.tables.split() if hasattr(analysis, name)]
    return run.result(COMMAND._replace(tables=" ".join(tables)), analysis)


def check(
    machine: MachineSource,
    *,
    design: bool = False,
    strict: bool = False,
    units: str = "si",
    nominal: bool = False,
    exhaustive: bool = False,
) -> Result:
    """Validate a machine and test the limits in its file.

    Each row is that of the operating case that governs it, in the worst machine that a search finds
    within the file's tolerances. A limit that is exceeded raises no error: the machine passes if
    `tables["limits"]["passed"].all()`.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        design: Whether to judge every built-in criterion too, over the machine's whole duty.
        strict: As `design`, but with one more row, which passes only if every criterion is judged
            or waived.
        units: The system of units for the tables that are in words: "si", "us" or "kgf".
        nominal: Whether to leave the tolerances out, and judge only the file's own values.
        exhaustive: Whether to turn off the shortcuts that skip unlikely angles, speeds, misfires
            and points within the tolerances, and that share work between operating cases. That
            takes much longer.

    Returns:
        A result with these tables: `limits`, with the value, margin and status of each limit and
        criterion; `cases`, with the worst of each operating case; `tolerances`, with the margin
        that each costs; and `inputs` and `plan`, which show how the file was understood. With
        `design` it also has `unjudged`, for the criteria that lack data; `coverage`, with the
        status of each criterion for each part in each kind of load case; and `assumed`.

    Raises:
        InputError: If the file is not valid, or if one of its limits can be tested in no case.
    """
    machine = load(machine)
    check_cases(machine)
    units = parse_choice("units", units, SYSTEMS)
    design = design or strict
    if machine.engine:
        engine_of(machine)  # refuses an engine that has no crank
    with screening.exhaustive(exhaustive or screening.is_exhaustive()):
        evaluation = evaluate(machine, design=design)
        return check_result(
            machine, evaluation, design=design, strict=strict, units=units, nominal=nominal
        )
