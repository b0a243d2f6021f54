"""What `check` shows to a person."""

import math

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, Row, Snippet, TableBlock, table_block
from crankcalc.output.cells import format_quantity
from crankcalc.output.units import column_of, table_of
from crankcalc.results.tables import Result, Table, with_heading
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome

NEVER_JUDGED = "Never judged: pistons and rings, valve gear, block and head, gear teeth, wear."


def _owner(row: Row) -> str:
    return f"{row['file']}: " if "file" in row else ""


def _is_design(limits: Table) -> bool:
    return "condition" in limits


def _worst(limits: Table) -> Outcome:
    return max(map(Outcome.named, limits["status"]), default=Outcome.PASS)


def limits_grid(limits: Table, system: str) -> TableBlock:
    digits = 3 if _is_design(limits) else 4
    names = []
    nominals = []
    values = []
    bounds = []
    for row in limits.rows():
        name = _owner(row) + row["limit"].replace("[", " [")
        names.append(f"{name} ({row['row']})" if row["row"] else name)
        column = column_of(row["result"])
        table = table_of(row["result"])
        nominal, value, allowed = (
            format_quantity(column, row[key], system, row["allowed"], digits, table)
            for key in ("nominal", "value", "allowed")
        )
        nominals.append(nominal)
        values.append(value)
        bounds.append(f"{row['bound']} {allowed}" if math.isfinite(row["allowed"]) else "")
    columns = {
        "limit": names,
        **(
            {"nominal": nominals, "worst": values} if any(limits["settings"]) else {"value": values}
        ),
        "allowed": bounds,
        "margin": limits["margin"],
        "status": limits["status"],
    }
    return TableBlock(Table(limits.name, limits.title, columns))


def _reasons(limits: Table) -> list[Paragraph]:
    rows = [row for row in limits.rows() if row["reason"]]
    return [Paragraph(f"{_owner(row)}{row['limit']}: {row['reason']}") for row in rows]


def _worst_machines(limits: Table) -> list[Block]:
    """How to run again the rows that do not pass, or else the one with the least margin."""
    moved = limits.take(limits["settings"] != "")
    shown = moved.take(~moved["passed"])
    if moved.row_count and not shown.row_count:
        shown = moved.take([np.nan_to_num(moved["margin"], nan=np.inf).argmin()])
    names: dict[str, list[str]] = {}
    for row in shown.rows():
        names.setdefault(row["settings"], []).append(_owner(row) + row["limit"])
    return [
        Snippet(
            f"The worst machine for {', '.join(limits_named)}",
            f"--nominal {settings}".replace(" --set ", " \\\n  --set "),
        )
        for settings, limits_named in names.items()
    ]


def _tolerances(result: Result) -> list[Block]:
    costs = result.tables["tolerances"]
    return (
        [table_block(costs), *_worst_machines(result.tables["limits"])] if costs.row_count else []
    )


def limits_verdict(limits: Table) -> Paragraph:
    if not limits.row_count:
        return Paragraph("The file has no 'limits', so none was tested.")
    failing = int((~limits["passed"]).sum())
    if not failing:
        return Paragraph(f"Limits kept: {limits.row_count} of {limits.row_count}.", "good")
    what = "exceeded" if _worst(limits) is Outcome.FAIL else "not proven"
    return Paragraph(f"Limits {what}: {failing} of {limits.row_count}.", "bad")


def _design_verdict(limits: Table, unjudged: int) -> Paragraph:
    if limits["id"].tolist() == [catalogue.ANYTHING_JUDGED.id]:
        return Paragraph("Nothing could be judged, so the design does not pass.", "bad")
    worst = _worst(limits)
    counts = f"{limits['passed'].sum()} of {limits.row_count}"
    ending = f"; {unjudged} more could not be judged." if unjudged else "."
    if worst.passes:
        return Paragraph(f"The design passes what was judged: {counts}{ending}", "good")
    words = "fails" if worst is Outcome.FAIL else "is not proven"
    return Paragraph(f"The design {words}: it passes {counts}{ending}", "bad")


def _left_out(unjudged: Table, in_full: bool) -> list[Block]:
    waived = unjudged["criterion"][unjudged["waived"]].tolist()
    lacking = unjudged.take(~unjudged["waived"])
    blocks: list[Block] = []
    lines = []
    if lacking.row_count and in_full:
        columns = {
            "criterion": lacking["criterion"],
            with_heading("keys", "it needs"): lacking["keys"],
        }
        blocks.append(table_block(lacking.with_columns(columns)))
    elif lacking.row_count:
        names = "; ".join(lacking["criterion"])
        lines.append(f"Not judged: {names}. `--table unjudged` gives the keys that they need.")
    if waived:
        lines.append(f"Waived: {'; '.join(waived)}.")
    return [*blocks, Paragraph("\n".join([*lines, NEVER_JUDGED]))]


def design_answer(result: Result, system: str, in_full: bool = False) -> list[Block]:
    """What is not judged stands with its keys if `in_full`, or if that is why it does not pass."""
    limits, unjudged = result.tables["limits"], result.tables["unjudged"]
    assumed = [
        f"{row['item'].capitalize()}: {row['value']}." for row in result.tables["assumed"].rows()
    ]
    wants_keys = any(
        one.criterion in (catalogue.ANYTHING_JUDGED, catalogue.NOTHING_LEFT_OUT) and one.outcome
        for one in result.judgements
    )
    return [
        Paragraph("\n".join(assumed)),
        limits_grid(limits, system),
        *_tolerances(result),
        *_left_out(unjudged, in_full or wants_keys),
        *_reasons(limits.take(limits["id"] != catalogue.ANYTHING_JUDGED.id)),
        _design_verdict(limits, int((~unjudged["waived"]).sum())),
    ]


def short_answer(result: Result, system: str) -> list[Block]:
    if "unjudged" in result.tables:
        return design_answer(result, system)
    limits, plan = result.tables["limits"], result.tables["plan"]
    blocks: list[Block] = [table_block(result.tables["inputs"])]
    if plan.row_count:
        blocks.append(table_block(plan))
    if limits.row_count:
        blocks += [limits_grid(limits, system), *_tolerances(result)]
    return [*blocks, *_reasons(limits), limits_verdict(limits)]


def one_table(table: Table, system: str) -> list[Block]:
    return [limits_grid(table, system) if table.name == "limits" else table_block(table)]


def batch_gate(limits: Table, unjudged: int, unusable: int, system: str) -> list[Block]:
    blocks: list[Block] = [limits_grid(limits, system), *_reasons(limits)]
    blocks += _worst_machines(limits.take(~limits["passed"]))
    if not _is_design(limits):
        return [*blocks, limits_verdict(limits)]
    answer = _design_verdict(limits, unjudged)
    if unusable:
        answer = Paragraph(f"{answer.text} But {unusable} file(s) could not be used.", "bad")
    return [*blocks, answer]


def batch_row(result: Result) -> Row:
    limits = result.tables["limits"]
    row = {
        "limits": limits.row_count,
        "least_margin": np.fmin.reduce(limits["margin"], initial=math.nan),
        "status": _worst(limits).status,
    }
    if "unjudged" in result.tables:
        unjudged = result.tables["unjudged"]
        row["not_judged"] = ", ".join(unjudged["criterion"][~unjudged["waived"]])
    return row
