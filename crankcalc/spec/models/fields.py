"""Field types for the file's models. Every scalar arrives as text and leaves in SI."""

import re
from typing import Annotated, Any, ClassVar, get_args

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from crankcalc.readers import quantities as kinds
from crankcalc.readers.document import shorten, suggestion
from crankcalc.readers.quantities import Kind, parse_quantity

_PLUS = re.compile(r"(?<=.)(?<![\d.][eE^])\+")  # neither a sign nor part of 1e+3


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]


def key(description: str, default: Any = None, **options: Any) -> Any:
    """An optional key; pass `...` as the default of a required one."""
    return Field(default, description=description, **options)


class Scalar:
    """Marks a field as one piece of text, and says how to read it."""

    json_schema: ClassVar[dict[str, Any]] = {"type": ["string", "number"]}
    expected = "text"

    def read(self, text: str, defaults: dict[str, str]) -> Any:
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


def _terms(value: Any) -> list[tuple[str, Any]]:
    """Those of `455 g + 118 g` or of `{piston: 455 g, pin: 118 g}`, each with what to call it."""
    if isinstance(value, dict):
        return [(shorten(name), term) for name, term in value.items()]
    terms = _PLUS.split(value) if isinstance(value, str) else []
    if len(terms) < 2:
        return []
    return [(f"term {number}", term.strip()) for number, term in enumerate(terms, 1)]


class TextOr(Scalar):
    """A file's name, or in its place a list."""

    expected = "a file's name or a list"

    def __init__(self, listed: Any) -> None:
        self.listed = listed

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        def either(value: Any, as_list: Any, info: core_schema.ValidationInfo) -> Any:
            return self._validate(value, info) if isinstance(value, str) else as_list(value)

        return core_schema.with_info_wrap_validator_function(
            either, handler.generate_schema(self.listed)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [{"type": "string"}, handler(schema)]}


class Measure(Scalar):
    """A quantity of one kind, between bounds in SI, or one of some words. A mass may be a sum."""

    def __init__(
        self,
        kind: Kind,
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
            return self._bounded(value, f"{value:g}")
        if self.kind is kinds.MASS and (terms := _terms(value)):
            total = sum(self._term(name, term, info) for name, term in terms)
            return self._bounded(total, f"{total:g} kg")
        return super()._validate(value, info)

    def _term(self, name: str, term: Any, info: core_schema.ValidationInfo) -> float:
        try:
            return float(Measure(self.kind, least=0)._validate(term, info))
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None

    def __get_pydantic_json_schema__(self, schema: CoreSchema, _: GetJsonSchemaHandler) -> Any:
        if self.kind is kinds.MASS:
            return {"type": [*self.json_schema["type"], "object"]}
        return dict(self.json_schema)

    def read(self, text: str, defaults: dict[str, str]) -> float | str:
        if self.words and text[0].isalpha():
            return Choice(*self.words).read(text, defaults)
        return self._bounded(parse_quantity(text, self.kind, defaults), text)

    def _bounded(self, value: float, text: str) -> float:
        if self.above is not None and value <= self.above:
            raise ValueError(f"must be more than {self.above:g}, not {text}")
        if self.least is not None and value < self.least:
            bound = f"must be at least {self.least:g}" if self.least else "cannot be negative"
            raise ValueError(f"{bound}, but is {text}")
        if self.most is not None and value > self.most:
            # Only advice that the key would take.
            fits_as_percent = (self.least or 0) <= value / 100 <= self.most <= 3 and "%" not in text
            percent = f"; for a percentage write '{text} %'" if fits_as_percent else ""
            raise ValueError(f"must be at most {self.most:g}, not {text}{percent}")
        return value


class MeasureOrBlock(Measure):
    """One value, or a block that it follows from."""

    def __init__(self, block: type[Section], kind: Kind, above: float) -> None:
        super().__init__(kind, above)
        self.block = block

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        def either(value: Any, as_block: Any, info: core_schema.ValidationInfo) -> Any:
            return as_block(value) if isinstance(value, dict) else self._validate(value, info)

        return core_schema.with_info_wrap_validator_function(
            either, handler.generate_schema(self.block)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [dict(self.json_schema), handler(schema)]}


class Whole(Measure):
    json_schema: ClassVar[dict[str, Any]] = {"type": ["integer", "string"]}

    def __init__(self, least: int = 1, most: int = 10**6) -> None:
        super().__init__(kinds.NUMBER, least=least)
        self.limit = most

    def read(self, text: str, defaults: dict[str, str]) -> int:
        value = float(super().read(text, defaults))
        if value != round(value):
            raise ValueError(f"must be a whole number, not {text}")
        if value > self.limit:
            raise ValueError(f"{text} is over the limit of {self.limit}")
        return round(value)


class NumberOrName(Whole):
    """A cylinder, as 3 or as A1."""

    def read(self, text: str, defaults: dict[str, str]) -> Any:
        if re.fullmatch(r"[^\W\d_]{1,12} ?\d{0,3}|\d{1,3} ?[^\W\d_]{1,12}", text):
            return text
        return super().read(text, defaults)


def _squeezed(word: str) -> str:
    return "".join(filter(str.isalnum, word.casefold()))


class Choice(Scalar):
    """One of some words, in any letter case; `also` maps other spellings to them."""

    def __init__(self, *words: str, also: dict[str, str] | None = None) -> None:
        self.words = words
        self.also = also or {}
        self.expected = "one of " + ", ".join(words)

    def read(self, text: str, defaults: dict[str, str]) -> str:
        spellings = {_squeezed(word): word for word in self.words} | self.also
        if _squeezed(text) not in spellings:
            raise ValueError(
                f"'{shorten(text)}' is not known; {suggestion(text.lower(), self.words)}"
            )
        return spellings[_squeezed(text)]

    def __get_pydantic_json_schema__(self, schema: CoreSchema, _: GetJsonSchemaHandler) -> Any:
        return {"anyOf": [{"enum": list(self.words)}, dict(self.json_schema)]}


class YesNo(Scalar):
    json_schema: ClassVar[dict[str, Any]] = {"type": ["boolean", "string"]}
    expected = "true or false"
    _choice = Choice(
        "true", "false", also={"yes": "true", "on": "true", "no": "false", "off": "false"}
    )

    def read(self, text: str, defaults: dict[str, str]) -> bool:
        return self._choice.read(text, defaults) == "true"


class _OneOrList:
    """Lets one value stand for a list of one."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda value: value if isinstance(value, list) else [value], handler(source)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        many = handler(schema)
        return {"anyOf": [many["items"], many]}


OneOrList = _OneOrList()


class _Shorthand:
    """Writes its own JSON Schema: pydantic 2.10 and 2.11.0 lose a model that is named in a
    validator's `json_schema_input_type`.
    """

    _JSON_TYPES: ClassVar[dict[type, str]] = {str: "string", float: "number"}

    def __init__(self, name: str, accepted: Any) -> None:
        self.name = name
        self.scalars = [self._JSON_TYPES[t] for t in get_args(accepted) if t in self._JSON_TYPES]

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.no_info_before_validator_function(
            lambda value: {self.name: value} if isinstance(value, str) else value, handler(source)
        )

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> Any:
        return {"anyOf": [handler(schema), *({"type": name} for name in self.scalars)]}


def shorthand(name: str, json_type: Any) -> _Shorthand:
    """Lets a single value stand for a block that holds only this key."""
    return _Shorthand(name, json_type)


Text = Annotated[str, Scalar()]
Flag = Annotated[bool, YesNo()]
Count = Annotated[int, Whole()]
CylinderName = Annotated[int | str, NumberOrName()]
Number = Annotated[float, Measure(kinds.NUMBER)]
Factor = Annotated[float, Measure(kinds.NUMBER, above=0)]
Share = Annotated[float, Measure(kinds.NUMBER, least=0, most=2)]
Angle = Annotated[float, Measure(kinds.ANGLE)]
SpeedRange = list[Annotated[float, Measure(kinds.SPEED, least=0)]]
Speed = Annotated[float, Measure(kinds.SPEED, above=0)]
Position = Annotated[float, Measure(kinds.LENGTH)]
Distance = Annotated[float, Measure(kinds.LENGTH, least=0)]
Size = Annotated[float, Measure(kinds.LENGTH, above=0)]
Mass = Annotated[float, Measure(kinds.MASS, least=0)]
Inertia = Annotated[float, Measure(kinds.INERTIA, least=0)]
Density = Annotated[float, Measure(kinds.DENSITY, least=0)]
Strength = Annotated[float, Measure(kinds.STRESS, above=0)]
Power = Annotated[float, Measure(kinds.POWER, above=0)]
PositiveTorque = Annotated[float, Measure(kinds.TORQUE, above=0)]
