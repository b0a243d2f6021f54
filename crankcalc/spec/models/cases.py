"""This module declares the keys of `cases`."""

from typing import Annotated, Any

from crankcalc import bounds
from crankcalc.spec.models.fields import FileOrListField, OneOrList, Section, key, required_key
from crankcalc.spec.models.key_types import Text


class CaseSection(Section):
    """An operating case is the file with some keys changed, or with some links disengaged."""

    name: Text = required_key("What the tables and --case call this case.")
    changes: dict[str, Any] = key(
        "The keys that differ from the file, each written as for --set, with its value.",
        default={},
        alias="set",
        max_length=bounds.LIST_ITEMS,
    )
    open: Annotated[list[Text], OneOrList] = key(
        "The couplings and gears that are disengaged, by name.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )


class CaseListSection(Section):
    """The `cases` key lists the other ways in which the machine is operated."""

    cases: Annotated[str | list[CaseSection], FileOrListField(list[CaseSection])] = key(
        "The operating cases beside the file as it is written: a list, or the name of a table "
        "with one case in each row.",
        default=[],
    )
