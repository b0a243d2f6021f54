"""This module declares the keys at the top of a file, its `units` and its `limits`."""

from typing import Annotated, Any

from pydantic import create_model

from crankcalc import bounds
from crankcalc.readers.quantities import FILE_KINDS, QuantityKind, split_gauge, unit_factor
from crankcalc.spec.models.fields import ChoiceField, Section, TextField, key, required_key
from crankcalc.spec.models.key_types import Count, Speed, Text

FORMAT = 1  # the newest version of the file format that can be read


class _UnitField(TextField):
    """This field holds a unit of one kind of quantity, such as mm for a length."""

    expected = "a unit"

    def __init__(self, kind: QuantityKind) -> None:
        self.unit_kind = kind

    def read(self, text: str, units: dict[str, str]) -> str:
        """Return the unit as it is written, or raise ValueError if it is not of this kind."""
        unit_factor(split_gauge(text)[0], self.unit_kind)
        return text


def units_model() -> type[Section]:
    """Build the model of the `units` block, which has a key for each kind of quantity."""
    fields: dict[str, Any] = {
        name: (
            Annotated[str, _UnitField(kind)] | None,
            key(f"The unit of a bare number of this kind, such as {kind.example}."),
        )
        for name, kind in FILE_KINDS.items()
    }
    description = "These are the units of numbers that are written without one."
    return create_model("UnitsSection", __base__=Section, __doc__=description, **fields)


class LimitSection(Section):
    """A limit is your own bound on a column of a result. `check` tests every row against it."""

    result: Text = required_key("The result to test, as command.table.column.")
    where: dict[str, Text] = key("Keeps only the rows that have these values.", default={})
    options: dict[str, Text] = key(
        "The options of the command, such as order or speed.", default={}
    )
    max: Text | None = key("The highest value allowed, with its unit.")
    min: Text | None = key("The lowest value allowed, with its unit.")
    over: Annotated[str, ChoiceField("duty")] | None = key(
        "With duty, the limit holds at every speed, load and misfire, and at the overspeed."
    )
    name: Text | None = key("What reports call this limit.")


class LimitListSection(Section):
    """The `limits` key lists your own bounds on the results."""

    limits: list[LimitSection] = key(
        "Your own bounds on the results, which `check` tests.",
        default=[],
        max_length=bounds.LIST_ITEMS,
    )


class HeaderSection(Section):
    """The keys at the top of a file give its format, and the machine's name and rated speed."""

    format: Count = key("The version of the file format.", default=FORMAT)
    name: Text | None = key("The machine's name.")
    speed: Speed | None = key("The rated speed. On a shaft line it is the speed of the first mass.")
