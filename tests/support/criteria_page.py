"""The tables of docs/criteria.md. `python -m tests.support.criteria_page` writes them again."""

from pathlib import Path

from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import CriterionGroup

PAGE = Path(__file__).parents[2] / "docs" / "criteria.md"
FIRST_GENERATED_HEADING = "## The criteria of each command\n"


def _code(words):
    return ", ".join(f"`{word}`" for word in words)


def _criteria(criteria):
    yield "| id | name | parts | load cases | it needs | its limit |"
    yield "| --- | --- | --- | --- | --- | --- |"
    for one in criteria:
        parts = ", ".join(part.value for part in one.parts)
        cases = ", ".join(kind.value for kind in one.load_cases)
        needs = _code(one.needs)
        yield f"| `{one.id}` | {one.name} | {parts} | {cases} | {needs} | {one.limit_source} |"


def _lines():
    yield FIRST_GENERATED_HEADING.strip()
    for command, group in catalogue.GROUP_OF_COMMAND.items():
        yield from ("", f"### Judged by `{command}`", "", *_criteria(group.members))
    yield from ("", "### Judged on the whole", "", *_criteria(catalogue.OF_THE_WHOLE))
    yield from ("", "## Groups", "", "| id | its criteria |", "| --- | --- |")
    every = [*catalogue.GROUP_OF_COMMAND.values(), *vars(catalogue).values()]
    groups = {}
    for one in every:
        if isinstance(one, CriterionGroup):
            groups.setdefault(one.id, one)
    for group in groups.values():
        yield f"| `{group.id}` | {_code(member.id for member in group.members)} |"


def page():
    introduction = PAGE.read_text("utf-8").split(FIRST_GENERATED_HEADING)[0]
    return introduction + "\n".join(_lines()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
