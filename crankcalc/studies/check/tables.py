"""`check`: what the file was understood to say, and whether it keeps its limits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.commands.options import choice
from crankcalc.commands.run import Run
from crankcalc.evaluation.assumptions import assumptions
from crankcalc.evaluation.design import DesignVerdict
from crankcalc.evaluation.evaluate import Evaluation, evaluate
from crankcalc.numerics import screening
from crankcalc.operation.gas import engine_of
from crankcalc.output.units import SYSTEMS, column_of
from crankcalc.readers.quantities import split_column
from crankcalc.results.tables import Columns, Result, from_records, table, text_column
from crankcalc.spec.machine import Machine, MachineSource, load
from crankcalc.studies.check import COMMAND
from crankcalc.studies.check.inputs import describe, plan
from crankcalc.verdicts.judgement import Judgement

if TYPE_CHECKING:
    from crankcalc.studies.check.tolerances.worst import Worst


def _rows(judgements: list[Judgement]) -> Columns:
    return {
        "limit": text_column([one.name for one in judgements]),
        "result": text_column([one.result for one in judgements]),
        "row": text_column([one.where for one in judgements]),
        "bound": text_column([one.bound for one in judgements]),
        "value": np.array([one.value for one in judgements], float),
        "allowed": np.array([one.limit for one in judgements], float),
        "unit": text_column(
            [split_column(column_of(one.result))[1].column_unit for one in judgements]
        ),
        "margin": np.array([one.margin for one in judgements], float),
        "passed": np.array([one.outcome.passes for one in judgements], bool),
        "status": text_column([one.outcome.status for one in judgements]),
        "reason": text_column([one.reason if one.outcome else "" for one in judgements]),
    }


def _ids(judgements: list[Judgement]) -> Columns:
    return {"id": text_column([judgement.id for judgement in judgements])}


def _in_the_box(judgements: list[Judgement]) -> Columns:
    nominal = [one.nominal if one.settings else one.value for one in judgements]
    settings = [one.settings for one in judgements]
    return {"nominal": np.array(nominal, float), "settings": text_column(settings)}


@dataclass(frozen=True)
class Check:
    run: Run
    tested: list[Judgement]
    system: str  # of units, for what is in words
    worst: "Worst | None"

    def judgements(self) -> list[Judgement]:
        return self.tested

    @table("Limits", "limit")
    def limits(self) -> Columns:
        return {**_rows(self.tested), **_in_the_box(self.tested), **_ids(self.tested)}

    @table("What each tolerance costs", "key")
    def tolerances(self) -> Columns:
        costs = self.worst.costs() if self.worst else []
        return {
            "key": text_column([cost.key for cost in costs]),
            "tolerance": text_column([cost.tolerance for cost in costs]),
            "limit": text_column([cost.limit for cost in costs]),
            "lost_margin": np.array([cost.lost_margin for cost in costs], float),
        }

    @table("The file as understood")
    def inputs(self) -> Columns:
        items = describe(self.run.machine, self.system)
        return from_records({"item": item, "value": words} for item, words in items)

    @table("Plan; angles count with the rotation, so a pin passes the banks in this order")
    def plan(self) -> Columns:
        return plan(self.run.machine.engine)


@dataclass(frozen=True)
class DesignCheck(Check):
    design: DesignVerdict

    @table("Criteria and limits", "limit")
    def limits(self) -> Columns:
        conditions = [str(judgement.condition or "") for judgement in self.tested]
        return {
            **_rows(self.tested),
            "condition": text_column(conditions),
            **_in_the_box(self.tested),
            **_ids(self.tested),
        }

    @table("Not judged", "criterion")
    def unjudged(self) -> Columns:
        left_out = self.design.left_out
        return {
            "criterion": text_column([one.name for one in left_out]),
            "keys": text_column([one.keys for one in left_out]),
            "reason": text_column([one.reason for one in left_out]),
            "waived": np.array(list(map(self.design.waivers.cover, left_out)), bool),
            **_ids(left_out),
        }

    @table("Assumed", "item")
    def assumed(self) -> Columns:
        items = assumptions(self.run.machine, self.system)
        if self.worst:
            count = len(self.worst.search.tried)
            items["tolerances"] = f"the worst of {count} machines within them"
        elif self.run.machine.tolerances:
            items["tolerances"] = "left out; this is the nominal machine"
        return {"item": list(items), "value": list(items.values())}


def checked(
    machine: Machine,
    evaluation: Evaluation,
    *,
    design: bool,
    strict: bool = False,
    units: str = "si",
    nominal: bool = False,
) -> Result:
    """Return the result of `check` for a machine that has been evaluated as its file gives it.

    Unless `nominal`, each row is replaced by its worst within the file's tolerances.
    """
    run = Run(machine)
    run.note(*(text for _, text in machine.notes))
    run.add_remarks(evaluation.remarks)
    worst = None
    if machine.tolerances and nominal:
        run.note("The tolerances are left out.")
    elif machine.tolerances:
        from crankcalc.studies.check.tolerances.worst import Worst

        worst = Worst.of(machine, evaluation, design)
        evaluation = Evaluation(worst.criteria, worst.limits)
        worst.tell(run)
    analysis = Check(run, evaluation.limits, units, worst)
    if design:
        verdict = DesignVerdict(machine, evaluation, strict)
        analysis = DesignCheck(run, verdict.judged, units, worst, verdict)
        for caution in verdict.cautions():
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

    `design` judges every built-in criterion too. `strict` implies `design`, and passes only if
    everything is judged or waived. The rows hold over the file's tolerances, unless `nominal`.
    `exhaustive` turns off the shortcuts that skip unlikely candidates, and takes much longer.
    `units` is si, us or kgf, for the tables that are in words.

    Raises InputError if a limit cannot be tested.
    """
    machine = load(machine)
    units = choice("units", units, SYSTEMS)
    design = design or strict
    if machine.engine:
        engine_of(machine)  # refuses an engine that has no crank
    with screening.exhaustive(exhaustive or screening.is_exhaustive()):
        evaluation = evaluate(machine, design=design)
        return checked(
            machine, evaluation, design=design, strict=strict, units=units, nominal=nominal
        )
