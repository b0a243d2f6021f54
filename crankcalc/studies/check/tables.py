"""`check`: what the file was understood to say, and whether it keeps its limits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crankcalc.commands.addresses import Results
from crankcalc.commands.options import choice
from crankcalc.commands.run import Run
from crankcalc.evaluation.assumptions import assumptions
from crankcalc.evaluation.design import Design, all_criteria
from crankcalc.evaluation.limits import try_limits
from crankcalc.operation.gas import engine_of
from crankcalc.output.units import SYSTEMS, column_of
from crankcalc.readers.quantities import split_column
from crankcalc.results.tables import Columns, Result, from_records, table, texts
from crankcalc.spec.machine import Source, load
from crankcalc.studies.check import COMMAND
from crankcalc.studies.check.inputs import describe, plan
from crankcalc.verdicts.judgement import Judgement

if TYPE_CHECKING:
    from crankcalc.studies.check.tolerances.worst import Worst


def _rows(judgements: list[Judgement]) -> Columns:
    return {
        "limit": texts([one.criterion for one in judgements]),
        "result": texts([one.result for one in judgements]),
        "row": texts([one.where for one in judgements]),
        "bound": texts([one.bound for one in judgements]),
        "value": np.array([one.value for one in judgements], float),
        "allowed": np.array([one.limit for one in judgements], float),
        "unit": texts([split_column(column_of(one.result))[1].column_unit for one in judgements]),
        "margin": np.array([one.margin for one in judgements], float),
        "passed": np.array([one.outcome.passes for one in judgements], bool),
        "status": texts([one.outcome.status for one in judgements]),
        "reason": texts([one.reason if one.outcome else "" for one in judgements]),
    }


def _in_the_box(judgements: list[Judgement]) -> Columns:
    nominal = [one.nominal if one.settings else one.value for one in judgements]
    settings = [one.settings for one in judgements]
    return {"nominal": np.array(nominal, float), "settings": texts(settings)}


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
        return {**_rows(self.tested), **_in_the_box(self.tested)}

    @table("What each tolerance costs", "key")
    def tolerances(self) -> Columns:
        costs = self.worst.costs() if self.worst else []
        return {
            "key": texts([cost.key for cost in costs]),
            "tolerance": texts([cost.tolerance for cost in costs]),
            "limit": texts([cost.limit for cost in costs]),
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
    design: Design

    @table("Criteria and limits", "limit")
    def limits(self) -> Columns:
        conditions = [str(judgement.condition or "") for judgement in self.tested]
        return {**_rows(self.tested), "condition": texts(conditions), **_in_the_box(self.tested)}

    @table("Not judged", "criterion")
    def unjudged(self) -> Columns:
        left_out = self.design.left_out
        return {
            "criterion": texts([one.criterion for one in left_out]),
            "keys": texts([one.keys for one in left_out]),
            "reason": texts([one.reason for one in left_out]),
            "waived": np.array(list(map(self.design.is_waived, left_out)), bool),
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
    results: Results,
    criteria: list[Judgement] | None,
    strict: bool = False,
    units: str = "si",
    nominal: bool = False,
) -> Result:
    """With `criteria`, the check of the whole design."""
    run = Run(results.machine)
    if run.machine.engine:
        engine_of(run.machine)
    limits = try_limits(results)
    worst = None
    if run.machine.tolerances and nominal:
        run.note("The tolerances are left out.")
    elif run.machine.tolerances:
        from crankcalc.studies.check.tolerances.trial import Trial
        from crankcalc.studies.check.tolerances.worst import Worst

        worst = Worst.of(run.machine, Trial(criteria or [], limits), criteria is not None)
        limits = worst.limits
        criteria = None if criteria is None else worst.criteria
    analysis = Check(run, limits, units, worst)
    if criteria is not None:
        design = Design(run.machine, criteria, limits, strict)
        analysis = DesignCheck(run, design.judged, units, worst, design)
        for caution in design.cautions():
            run.warn(*caution)
    run.note(*(text for _, text in run.machine.notes))
    results.tell(run)
    if worst:
        worst.tell(run)
    tables = [name for name in COMMAND.tables.split() if hasattr(analysis, name)]
    return run.result(COMMAND._replace(tables=" ".join(tables)), analysis)


def check(
    machine: Source,
    *,
    design: bool = False,
    strict: bool = False,
    units: str = "si",
    nominal: bool = False,
) -> Result:
    """Validate a machine and test its limits, and with `design` every built-in criterion too.
    `strict` implies that, and passes only if all is judged or waived. `units` is for the tables
    that are in words. They hold over the file's tolerances, unless `nominal`. Raises InputError
    if a limit cannot be tested.
    """
    results = Results(load(machine))
    criteria = all_criteria(results) if design or strict else None
    return checked(results, criteria, strict, choice("units", units, SYSTEMS), nominal)
