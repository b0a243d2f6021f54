"""This module lays out the coverage for the terminal, with the cells that are alike merged."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from crankcalc.evaluation.design import NOT_APPLICABLE
from crankcalc.output.blocks import Block, Paragraph, TableBlock, join_as_ranges
from crankcalc.results.tables import Table, text_column, with_heading

_NAMED = 3  # parts or cases that do not form a range; more are only counted
_ALL = "all"


class _Group(NamedTuple):
    """A group stands for the cells of one criterion that have the same status and reason."""

    id: str
    status: str
    reason: str
    cases: tuple[str, ...]
    parts: tuple[str, ...]
    load_cases: tuple[str, ...]


def _groups(coverage: Table) -> list[_Group]:
    """Merge the load cases of each part, then the parts that are alike, and then the cases."""
    by_part: dict[tuple[str, ...], list[str]] = {}
    names = "operating_case", "id", "status", "reason", "part", "load_case"
    for *key, load_case in zip(*(coverage[name].tolist() for name in names), strict=True):
        by_part.setdefault(tuple(key), []).append(load_case)
    by_case: dict[tuple[str, _Group], list[str]] = {}
    for (case, id, status, reason, part), load_cases in by_part.items():
        group = _Group(id, status, reason, (), (), tuple(load_cases))
        by_case.setdefault((case, group), []).append(part)
    merged: dict[_Group, list[str]] = {}
    for (case, group), parts in by_case.items():
        merged.setdefault(group._replace(parts=tuple(parts)), []).append(case)
    order = {id: place for place, id in enumerate(dict.fromkeys(coverage["id"].tolist()))}
    groups = [group._replace(cases=tuple(cases)) for group, cases in merged.items()]
    return sorted(groups, key=lambda group: order[group.id])


def _listed(names: Iterable[str], plural: str) -> str:
    """Return the names as ranges, or their number if that would be a long list."""
    names = list(names)
    words = re.sub(r"(\w[\w ]* )(\d+)–\1", r"\1\2–", join_as_ranges(names))  # as in "main 1–7"
    return words if words.count(", ") < _NAMED else f"{len(names)} {plural}"


def _status_block(groups: list[_Group], coverage: Table) -> Block:
    """Return a row for each group. The cases have a column only if there are several."""
    case_count = len(set(coverage["operating_case"].tolist()))
    cases = [
        _ALL if len(one.cases) == case_count else _listed(one.cases, "cases") for one in groups
    ]
    columns = {
        "id": text_column([group.id for group in groups]),
        **({"cases": text_column(cases)} if case_count > 1 else {}),
        "parts": text_column([_listed(group.parts, "parts") for group in groups]),
        with_heading("load_cases", "load cases"): text_column(
            [", ".join(group.load_cases) for group in groups]
        ),
        "status": text_column([group.status for group in groups]),
    }
    return TableBlock(Table(coverage.name, coverage.title, columns))


def _reasons_block(groups: list[_Group], title: str) -> Block:
    """Return a row for each reason, with the criteria that have it."""
    by_reason: dict[str, dict[str, None]] = {}
    for group in groups:
        by_reason.setdefault(group.reason, {})[group.id] = None
    columns = {
        "criteria": text_column([_listed(ids, "criteria") for ids in by_reason.values()]),
        "reason": text_column(list(by_reason)),
    }
    return TableBlock(Table("reasons", title, columns))


def coverage_blocks(coverage: Table) -> list[Block]:
    """Return the statuses of the cells that apply, their reasons, and why the others do not."""
    groups = _groups(coverage)
    applying = [group for group in groups if group.status != NOT_APPLICABLE]
    by_title = {
        "Reasons": [group for group in applying if group.reason],
        "Not applicable": [group for group in groups if group.status == NOT_APPLICABLE],
    }
    return [
        _status_block(applying, coverage),
        *(_reasons_block(rows, title) for title, rows in by_title.items() if rows),
        Paragraph(f"These rows merge {coverage.row_count} cells; --format csv lists each one."),
    ]
