"""This module holds what the models are made of: a base class, key declarations and fields.

Every single value arrives from the YAML reader as text. A field, which is a marker in a key's
`Annotated` type, reads that text, converts it to SI and says in the JSON Schema what the key
accepts. It raises ValueError with a message for the user.
"""

import re
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from crankcalc.readers import quantities as kinds
from crankcalc.readers.quantities import QuantityKind, parse_quantity
from crankcalc.readers.wording import shorten, suggestion

_PLUS = re.compile(r"(?<=.)(?<![\d.][eE^])\+")  # a + that is neither a sign nor part of 1e+3


class Section(BaseModel):
    """A section is one block of keys in the file. It is frozen, and refuses unknown keys."""

    # Building is deferred so that a command pays only for the models that its file uses.
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def given(self, *keys: str) -> list[str]:
        """Return those of the named keys whose value is not None, in the same order.

        A key with a default other than None therefore always counts as given.
        """
        return [key for key in keys if getattr(self, key) is not None]


def key(description: str, default: Any = None, **options: Any) -> Any:
    """Declare an optional key. The `options` are those of pydantic's `Field`.

    Editors show the description to the user. The default is not validated, so give it in SI.
    """
    return Field(default, description=description, **options)


def required_key(description: str, **options: Any) -> Any:
    """Declare a key that its block must have. The `options` are those of pydantic's `Field`.

    The error for a missing key quotes the description, so that must make sense by itself.
    """
    return Field(description=description, **options)


class TextField:
    """A text field holds one value, and keeps it as text. Subclasses read it as something else."""

    json_schema: ClassVar[dict[str, Any]] = {"type": ["string", "number"]}
    expected = "text"  # what an error message asks the user to give

    def read(self, text: str, units: dict[str, str]) -> Any:
        """Return the value that the text stands for, or raise ValueError.

        `units` is the file's `units` block, which gives the unit of a bare number by its kind.
        """
        return text

    def _validate(self, value: Any, info: core_schema.ValidationInfo) -> Any:
        if value == "":
            raise ValueError(f"has no value; give {self.expected}, or remove the key")
        if not isinstance(value, str):
            raise ValueError(f"must be {self.expected}, not a list or a block")
        return self.read(value, info.context or {})

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, _: GetJsonSchemaHandler) -> Any:
        return dict(self.json_schema)


def _terms_of_sum(value: Any) -> list[tuple[str, Any]]:
    """Return the terms of a sum, each with its name in error messages; none if it is no sum.

    A sum is written as `455 g + 118 g` or as `{piston: 455 g, pin: 118 g}`.
    """
    if isinstance(value, dict):
        return [(shorten(name), term) for name, term in value.items()]
    terms = _PLUS.split(value) if isinstance(value, str) else []
    if len(terms) < 2:
        return []
    return [(f"term {number}", term.strip()) for number, term in enumerate(terms, 1)]


class FileOrListField(TextField):
    """This field holds a file's name or, in its place, a list of the given type."""

    expected = "a file's name or a list"

    def __init__(self, list_type: Any) -> None:
        self.list_type = list_type

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        def validate_either(value: Any, as_list: Any, info: core_schema.ValidationInfo) -> Any:
            return self._validate(value, info) if isinstance(value, str) else as_list(value)

        return core_schema.with_info_wrap_validator_function(
            validate_either, handler.generate_schema(self.list_type)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [{"type": "string"}, handler(schema)]}


class QuantityField(TextField):
    """A quantity field holds a number with a unit of one kind, and reads it into SI.

    The bounds are in SI: the value must be over `above`, at least `least` and at most `most`. Any
    of the `words` may stand in place of a number. A mass may be written as a sum.
    """

    def __init__(
        self,
        kind: QuantityKind,
        above: float | None = None,
        least: float | None = None,
        most: float | None = None,
        words: tuple[str, ...] = (),
    ) -> None:
        self.kind = kind
        self.above = above
        self.least = least
        self.most = most
        self.words = words
        self.expected = f"one value, such as '10 {kind.example}'" if kind.example else "one number"

    def _validate(self, value: Any, info: core_schema.ValidationInfo) -> Any:
        # A file's own values are text. A float comes from a table or a drawing, and is in SI.
        if isinstance(value, float):
            return self._check_bounds(value, f"{value:g}")
        if self.kind is kinds.MASS and (terms := _terms_of_sum(value)):
            total = sum(self._read_term(name, term, info) for name, term in terms)
            return self._check_bounds(total, f"{total:g} kg")
        return super()._validate(value, info)

    def _read_term(self, name: str, term: Any, info: core_schema.ValidationInfo) -> float:
        try:
            return float(QuantityField(self.kind, least=0)._validate(term, info))
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None

    def __get_pydantic_json_schema__(self, schema: CoreSchema, _: GetJsonSchemaHandler) -> Any:
        if self.kind is kinds.MASS:
            return {"type": [*self.json_schema["type"], "object"]}
        return dict(self.json_schema)

    def read(self, text: str, units: dict[str, str]) -> float | str:
        """Return the quantity in SI, checked against the bounds, or else one of the words."""
        if self.words and text[0].isalpha():
            return ChoiceField(*self.words).read(text, units)
        return self._check_bounds(parse_quantity(text, self.kind, units), text)

    def _check_bounds(self, value: float, text: str) -> float:
        if self.above is not None and value <= self.above:
            raise ValueError(f"must be more than {self.above:g}, not {text}")
        if self.least is not None and value < self.least:
            bound = f"must be at least {self.least:g}" if self.least else "cannot be negative"
            raise ValueError(f"{bound}, but is {text}")
        if self.most is not None and value > self.most:
            # Suggest a percentage only if the key would accept it.
            fits_as_percent = (self.least or 0) <= value / 100 <= self.most <= 3 and "%" not in text
            percent = f"; for a percentage write '{text} %'" if fits_as_percent else ""
            raise ValueError(f"must be at most {self.most:g}, not {text}{percent}")
        return value


class QuantityOrBlockField(QuantityField):
    """This field holds one quantity, or a block of keys from which the quantity follows."""

    def __init__(self, block: type[Section], kind: QuantityKind, above: float) -> None:
        super().__init__(kind, above)
        self.block = block

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        def validate_either(value: Any, as_block: Any, info: core_schema.ValidationInfo) -> Any:
            return as_block(value) if isinstance(value, dict) else self._validate(value, info)

        return core_schema.with_info_wrap_validator_function(
            validate_either, handler.generate_schema(self.block)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [dict(self.json_schema), handler(schema)]}


class WholeNumberField(QuantityField):
    """This field holds a whole number from `least` to `most`."""

    json_schema: ClassVar[dict[str, Any]] = {"type": ["integer", "string"]}

    def __init__(self, least: int = 1, most: int = 10**6) -> None:
        super().__init__(kinds.NUMBER, least=least)
        self.limit = most  # checked in `read`, whose message calls it a limit

    def read(self, text: str, units: dict[str, str]) -> int:
        """Return the whole number, or raise ValueError for a fraction or one out of bounds."""
        value = float(super().read(text, units))
        if value != round(value):
            raise ValueError(f"must be a whole number, not {text}")
        if value > self.limit:
            raise ValueError(f"{text} is over the limit of {self.limit}")
        return round(value)


class CylinderField(WholeNumberField):
    """This field names a cylinder by its number, such as 3, or by its name, such as A1."""

    def read(self, text: str, units: dict[str, str]) -> Any:
        """Return a cylinder's name as it is written, or its number as an int."""
        if re.fullmatch(r"[^\W\d_]{1,12} ?\d{0,3}|\d{1,3} ?[^\W\d_]{1,12}", text):
            return text
        return super().read(text, units)


def _letters_and_digits(word: str) -> str:
    return "".join(filter(str.isalnum, word.casefold()))


class ChoiceField(TextField):
    """A choice field holds one of a few words, with any letter case and punctuation.

    `also` maps other spellings to the words. Write those in lower-case letters and digits only.
    """

    def __init__(self, *words: str, also: dict[str, str] | None = None) -> None:
        self.words = words
        self.also = also or {}
        self.expected = "one of " + ", ".join(words)

    def read(self, text: str, units: dict[str, str]) -> str:
        """Return the word in its standard spelling, or raise ValueError with a suggestion."""
        spellings = {_letters_and_digits(word): word for word in self.words} | self.also
        if _letters_and_digits(text) not in spellings:
            raise ValueError(
                f"'{shorten(text)}' is not known; {suggestion(text.lower(), self.words)}"
            )
        return spellings[_letters_and_digits(text)]

    def __get_pydantic_json_schema__(self, schema: CoreSchema, _: GetJsonSchemaHandler) -> Any:
        return {"anyOf": [{"enum": list(self.words)}, dict(self.json_schema)]}


class FlagField(TextField):
    """A flag field holds true or false, which may also be written yes, no, on or off."""

    json_schema: ClassVar[dict[str, Any]] = {"type": ["boolean", "string"]}
    expected = "true or false"
    _choice = ChoiceField(
        "true", "false", also={"yes": "true", "on": "true", "no": "false", "off": "false"}
    )

    def read(self, text: str, units: dict[str, str]) -> bool:
        """Return True for true, yes or on, and False for their opposites."""
        return self._choice.read(text, units) == "true"


class _OneOrList:
    """This marker lets a single value stand for a list of one."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda value: value if isinstance(value, list) else [value], handler(source)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        as_list = handler(schema)
        return {"anyOf": [as_list["items"], as_list]}


OneOrList = _OneOrList()


class ShorthandFor:
    """This marker lets a bare value stand for a block that holds only the key `name`.

    `json_types` are the JSON types of the bare value: "array" for a list, or those of a single
    value. The marker writes its own JSON Schema, because pydantic 2.10 and 2.11.0 lose a model that
    is named in a validator's `json_schema_input_type`.
    """

    def __init__(self, name: str, *json_types: str) -> None:
        self.name = name
        self.json_types = json_types

    def _as_block(self, value: Any) -> Any:
        short_form = list if "array" in self.json_types else str
        return {self.name: value} if isinstance(value, short_form) else value

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self._as_block, handler(source))

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [handler(schema), *({"type": name} for name in self.json_types)]}
