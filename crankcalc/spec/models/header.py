"""The keys at the top of a file, its units and its limits."""

from typing import Annotated, Any

from pydantic import create_model

from crankcalc import bounds
from crankcalc.readers.quantities import FILE_KINDS, Kind, split_gauge, unit_factor
from crankcalc.spec.models.fields import Count, Scalar, Section, Speed, Text, key

FORMAT = 1


class _UnitOf(Scalar):
    expected = "a unit"

    def __init__(self, kind: Kind) -> None:
        self.unit_kind = kind

    def read(self, text: str, defaults: dict[str, str]) -> str:
        unit_factor(split_gauge(text)[0], self.unit_kind)
        return text


def units_model() -> type[Section]:
    fields: dict[str, Any] = {
        name: (
            Annotated[str, _UnitOf(kind)] | None,
            key(f"Unit of a bare number, such as {kind.example}."),
        )
        for name, kind in FILE_KINDS.items()
    }
    return create_model("Units", __base__=Section, **fields)


class Limit(Section):
    result: Text = key("The result to test, as command.table.column.", ...)
    where: dict[str, Text] = key("Keep only the rows with these values.", {})
    options: dict[str, Text] = key("Options of the command, such as order or speed.", {})
    max: Text | None = key("The highest value allowed, with its unit.")
    min: Text | None = key("The lowest value allowed, with its unit.")
    name: Text | None = key("What to call this limit in reports.")


class Limits(Section):
    limits: list[Limit] = key("Bounds that `check` tests.", [], max_length=bounds.LIST_ITEMS)


class Header(Section):
    format: Count = key("Version of the file format.", FORMAT)
    name: Text | None = key("The machine's name.")
    speed: Speed | None = key("Rated speed; of the first mass on a shaft line.")
