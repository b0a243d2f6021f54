"""Options that the analyses share, checked once. Each may be a number or text with a unit."""

import math
from typing import TypeAlias

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.quantities import ANGLE, NUMBER, QuantityKind, parse_option
from crankcalc.readers.wording import suggestion

OptionValue: TypeAlias = float | str


def positive(name: str, value: OptionValue, kind: QuantityKind) -> float:
    number = parse_option(name, value, kind)
    if number <= 0:
        raise InputError(f"{name}: must be more than 0, not {value}")
    return number


def whole(name: str, value: OptionValue, least: int, most: int) -> int:
    number = parse_option(name, value, NUMBER)
    if number != round(number) or not least <= number <= most:
        raise InputError(f"{name}: must be a whole number from {least} to {most}, not {value}")
    return round(number)


def load_share(value: OptionValue | None) -> float | None:
    if value is None:
        return None
    share = parse_option("load", value, NUMBER)
    if not 0 <= share <= bounds.LOAD:
        message = f"load: must be from 0 to {100 * bounds.LOAD:g} %, such as 75 % or 0.75"
        raise InputError(f"{message}, not {value}")
    return share


def highest_order(value: OptionValue) -> float:
    order = positive("order", value, NUMBER)
    if not 1 <= order <= bounds.ORDER:
        raise InputError(f"order: must be from 1 to the limit of {bounds.ORDER}, not {value}")
    return order


def choice(name: str, value: str, choices: tuple[str, ...]) -> str:
    word = value.lower().replace("-", "_").replace(" ", "_")
    if word not in choices:
        raise InputError(f"{name}: '{value}' is not known; {suggestion(word, choices)}")
    return word


def assignment(text: str, example: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise InputError(f"'{text}' is not a setting; write it like {example}")
    return name.strip(), value.strip()


def row_degrees(step: OptionValue, cycle: float) -> Reals:
    """The crank angles of a table's rows: from 0, over one cycle."""
    degrees = round(math.degrees(parse_option("step", step, ANGLE)), 12)
    if not bounds.SMALLEST_STEP <= degrees <= 360:
        raise InputError(
            f"step: must be from the limit of {bounds.SMALLEST_STEP}° to 360°, not {step}"
        )
    count = math.ceil(math.degrees(cycle) / degrees - 1e-9)
    return np.round(np.arange(count) * degrees, 9)


def assignments(texts: list[str] | None, example: str) -> dict[str, str]:
    return dict(assignment(text, example) for text in texts or ())
