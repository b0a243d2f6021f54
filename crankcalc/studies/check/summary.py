"""This module lays out the answer of `check` for the terminal and the report.

A batch keeps only its files' tables, so most functions here take a table and not a result.
"""

import math

import numpy as np

from crankcalc.output.blocks import Block, Paragraph, Row, Snippet, TableBlock, table_block
from crankcalc.output.cells import format_quantity
from crankcalc.output.units import column_of, table_of
from crankcalc.results.tables import Result, Table, with_heading
from crankcalc.studies.check import DESIGN_TITLE
from crankcalc.studies.check.cases_summary import cases_blocks, names_cases
from crankcalc.studies.check.coverage_summary import coverage_blocks
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Outcome

_NEVER_JUDGED = "Never judged: pistons and rings, valve gear, block and head, gear teeth, wear."


def _file_prefix(row: Row) -> str:
    """Return the prefix that names a row's file in a batch, or else nothing."""
    return f"{row['file']}: " if "file" in row else ""


def _is_design(limits: Table) -> bool:
    """Return whether the table comes from --design, which gives it another title."""
    return limits.title == DESIGN_TITLE


def place_in_words(row: Row) -> str:
    """Return where a row of `limits` is worst: its part, and the operating condition."""
    if row["condition"] in row["row"]:  # as in the row of a criterion
        return str(row["row"])
    return ", ".join(filter(None, (row["row"], row["condition"])))


def _worst_outcome(limits: Table) -> Outcome:
    """Return the worst outcome among the rows. A table with no rows passes."""
    return max(map(Outcome.named, limits["status"]), default=Outcome.PASS)


def _name_with_place(name: str, row: Row, with_case: bool) -> str:
    """Return a row's name, and after it the case, the part and the condition that govern."""
    case = row["operating_case"]
    if not with_case or row.get("file", "").endswith(f"({case})"):
        case = ""
    place = ": ".join(filter(None, (case, place_in_words(row))))
    return f"{name} ({place})" if place else name


def _limits_block(
    limits: Table, system: str, with_ids: bool = False, cases: Table | None = None
) -> TableBlock:
    """Return the limits as people read them, with each row's values in its own unit.

    `with_ids` puts each row's id before its name. A column of ids would not fit into 80 characters.
    Nor would one of cases, so a row names its case in brackets, if there are several `cases`.
    """
    with_case = names_cases(limits) if cases is None else cases.row_count > 1
    digits = 3 if _is_design(limits) else 4
    names = []
    nominals = []
    values = []
    bounds = []
    for row in limits.rows():
        prefix = _file_prefix(row) + (f"{row['id']}: " if with_ids else "")
        name = prefix + row["limit"].replace("[", " [")  # the space lets a long name wrap
        names.append(_name_with_place(name, row, with_case))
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
        with_heading("limit", "id: limit" if with_ids else "limit"): names,
        **(
            {"nominal": nominals, "worst": values} if any(limits["settings"]) else {"value": values}
        ),
        "allowed": bounds,
        "margin": limits["margin"],
        "status": limits["status"],
    }
    return TableBlock(Table(limits.name, limits.title, columns))


def _reasons(limits: Table, with_case: bool) -> list[Paragraph]:
    """Return a paragraph for each row that gives a reason for its outcome."""
    paragraphs = []
    for row in (row for row in limits.rows() if row["reason"]):
        case = f" ({row['operating_case']})" if with_case and row["operating_case"] else ""
        paragraphs.append(Paragraph(f"{_file_prefix(row)}{row['limit']}{case}: {row['reason']}"))
    return paragraphs


def _worst_machines(limits: Table) -> list[Block]:
    """Return the options that give the worst machine of each row that does not pass.

    If all pass, they are those of the row with the least margin. Rows that the tolerances do not
    worsen have no such options.
    """
    worsened = limits.take(limits["settings"] != "")
    shown = worsened.take(~worsened["passed"])
    if worsened.row_count and not shown.row_count:
        shown = worsened.take([np.nan_to_num(worsened["margin"], nan=np.inf).argmin()])
    names_by_settings: dict[str, list[str]] = {}
    for row in shown.rows():
        names_by_settings.setdefault(row["settings"], []).append(_file_prefix(row) + row["limit"])
    return [
        Snippet(
            f"The worst machine for {', '.join(names)}",
            f"--nominal {settings}".replace(" --set ", " \\\n  --set "),
        )
        for settings, names in names_by_settings.items()
    ]


def _tolerance_blocks(result: Result) -> list[Block]:
    """Return the tolerances' costs and the worst machines, if the tolerances were searched."""
    costs = result.tables["tolerances"]
    return (
        [table_block(costs), *_worst_machines(result.tables["limits"])] if costs.row_count else []
    )


def limits_verdict(limits: Table) -> Paragraph:
    """Return the sentence that says whether the machine is within the file's own limits."""
    if not limits.row_count:
        return Paragraph("The file has no 'limits', so none was tested.")
    failing = int((~limits["passed"]).sum())
    if not failing:
        return Paragraph(f"Limits met: {limits.row_count} of {limits.row_count}.", "good")
    what = "exceeded" if _worst_outcome(limits) is Outcome.FAIL else "not proven"
    return Paragraph(f"Limits {what}: {failing} of {limits.row_count}.", "bad")


def _design_verdict(limits: Table, unjudged_count: int) -> Paragraph:
    """Return the sentence that says whether the design passes, and how much was not judged."""
    if limits["id"].tolist() == [catalogue.ANYTHING_JUDGED.id]:
        return Paragraph("Nothing could be judged, so the design does not pass.", "bad")
    worst = _worst_outcome(limits)
    counts = f"{limits['passed'].sum()} of {limits.row_count}"
    ending = f"; {unjudged_count} more could not be judged." if unjudged_count else "."
    if worst.passes:
        return Paragraph(f"The design passes what was judged: {counts}{ending}", "good")
    words = "fails" if worst is Outcome.FAIL else "is not proven"
    return Paragraph(f"The design {words}: it passes {counts}{ending}", "bad")


def _unjudged_blocks(unjudged: Table, first_case: str, in_full: bool) -> list[Block]:
    """Return what is not judged: as a table with its ids and keys if `in_full`, else by name."""
    waived = unjudged["criterion"][unjudged["waived"]].tolist()
    lacking = unjudged.take(~unjudged["waived"])
    # What the first case lacks is the file's own gap, and needs no name.
    names = [
        name if case in ("", first_case) else f"{name} ({case})"
        for name, case in zip(lacking["criterion"], lacking["operating_case"], strict=True)
    ]
    blocks: list[Block] = []
    lines = []
    if lacking.row_count and in_full:
        columns = {
            "criterion": names,
            "id": lacking["id"],
            with_heading("keys", "it needs"): lacking["keys"],
        }
        blocks.append(table_block(lacking.with_columns(columns)))
    elif lacking.row_count:
        hint = "`--table unjudged` gives their ids, and the keys that they need."
        lines.append(f"Not judged: {'; '.join(names)}. {hint}")
    if waived:
        lines.append(f"Waived: {'; '.join(waived)}.")
    return [*blocks, Paragraph("\n".join([*lines, _NEVER_JUDGED]))]


def design_answer(result: Result, system: str, in_full: bool = False) -> list[Block]:
    """Return the answer of `check --design`, which ends in the verdict.

    What is not judged is listed with its ids and keys if `in_full`, or if the lack of those keys is
    why the design does not pass.
    """
    limits, unjudged, cases = (result.tables[name] for name in ("limits", "unjudged", "cases"))
    assumed = [
        f"{row['item'].capitalize()}: {row['value']}." for row in result.tables["assumed"].rows()
    ]
    about_missing_keys = (catalogue.ANYTHING_JUDGED, catalogue.NOTHING_LEFT_OUT)
    wants_keys = any(
        row.criterion in about_missing_keys and not row.outcome.passes for row in result.judgements
    )
    return [
        Paragraph("\n".join(assumed)),
        _limits_block(limits, system, cases=cases),
        *cases_blocks(cases, in_full),
        *_tolerance_blocks(result),
        *_unjudged_blocks(unjudged, cases["operating_case"][0], in_full or wants_keys),
        *_reasons(limits.take(limits["id"] != catalogue.ANYTHING_JUDGED.id), cases.row_count > 1),
        _design_verdict(limits, int((~unjudged["waived"]).sum())),
    ]


def short_answer(result: Result, system: str) -> list[Block]:
    """Return the design's answer or, without --design, the file as understood and its limits."""
    if "unjudged" in result.tables:
        return design_answer(result, system)
    limits, plan, cases = (result.tables[name] for name in ("limits", "plan", "cases"))
    blocks: list[Block] = [table_block(result.tables["inputs"])]
    if plan.row_count:
        blocks.append(table_block(plan))
    if limits.row_count:
        blocks += [_limits_block(limits, system, cases=cases), *cases_blocks(cases, False)]
        blocks += _tolerance_blocks(result)
    return [*blocks, *_reasons(limits, cases.row_count > 1), limits_verdict(limits)]


def one_table(table: Table, system: str) -> list[Block]:
    """Return the table that --table names. Criteria show their ids, which `duty.waive` takes."""
    if table.name == "limits":
        return [_limits_block(table, system, with_ids=True)]
    if table.name == "cases":
        return [table_block(table, ["operating_case", "status", "least_margin", "limit"])]
    if table.name == "unjudged":
        # The keys come last, so that on a narrow screen they move to a second part with room.
        case = ["operating_case"] if names_cases(table) else []
        block = table_block(table, ["criterion", "id", *case, "waived", "reason", "keys"])
        return [block._replace(key_count=2)]
    return coverage_blocks(table) if table.name == "coverage" else [table_block(table)]


def batch_gate(limits: Table, unjudged_count: int, unusable_count: int, system: str) -> list[Block]:
    """Return the limits of all the files of a batch, and one verdict on them.

    `limits` has a column `file`. The counts are of the criteria that were not judged, and of the
    files that could not be used.
    """
    blocks: list[Block] = [_limits_block(limits, system), *_reasons(limits, names_cases(limits))]
    blocks += _worst_machines(limits.take(~limits["passed"]))
    if not _is_design(limits):
        return [*blocks, limits_verdict(limits)]
    answer = _design_verdict(limits, unjudged_count)
    if unusable_count:
        answer = Paragraph(f"{answer.text} But {unusable_count} file(s) could not be used.", "bad")
    return [*blocks, answer]


def batch_row(result: Result) -> Row:
    """Return a file's count of limits, least margin and worst status, and what is not judged."""
    limits = result.tables["limits"]
    row = {
        "limits": limits.row_count,
        "least_margin": np.fmin.reduce(limits["margin"], initial=math.nan),
        "status": _worst_outcome(limits).status,
    }
    if "unjudged" in result.tables:
        unjudged = result.tables["unjudged"]
        row["not_judged"] = ", ".join(unjudged["criterion"][~unjudged["waived"]])
    return row
