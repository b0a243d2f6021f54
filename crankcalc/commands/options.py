"""These functions read and check the options that several commands share.

A value may be a number in the option's usual unit, or text with a unit of its own. Each function
raises InputError, which names the option, if the value cannot be used.
"""

import math
from typing import TypeAlias

import numpy as np

from crankcalc import bounds
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Reals
from crankcalc.readers.quantities import ANGLE, NUMBER, QuantityKind, parse_option
from crankcalc.readers.wording import suggestion

OptionValue: TypeAlias = float | str


def parse_positive(name: str, value: OptionValue, kind: QuantityKind) -> float:
    """Return the option `name` as a quantity of this kind in SI, which must be more than 0."""
    number = parse_option(name, value, kind)
    if number <= 0:
        raise InputError(f"{name}: must be more than 0, not {value}")
    return number


def parse_whole_number(name: str, value: OptionValue, least: int, most: int) -> int:
    """Return the option `name` as a whole number from `least` to `most`."""
    number = parse_option(name, value, NUMBER)
    if number != round(number) or not least <= number <= most:
        raise InputError(f"{name}: must be a whole number from {least} to {most}, not {value}")
    return round(number)


def parse_load(value: OptionValue | None) -> float | None:
    """Return `--load` as a share of the full mean torque, or None if it is not given."""
    if value is None:
        return None
    share = parse_option("load", value, NUMBER)
    if not 0 <= share <= bounds.LOAD:
        message = f"load: must be from 0 to {100 * bounds.LOAD:g} %, such as 75 % or 0.75"
        raise InputError(f"{message}, not {value}")
    return share


def parse_highest_order(value: OptionValue) -> float:
    """Return `--order`, which is the highest order to include and need not be whole."""
    order = parse_positive("order", value, NUMBER)
    if not 1 <= order <= bounds.ORDER:
        raise InputError(f"order: must be from 1 to the limit of {bounds.ORDER}, not {value}")
    return order


def parse_choice(name: str, value: str, choices: tuple[str, ...]) -> str:
    """Return the one of `choices` that the value names.

    Letter case does not matter, and a hyphen or a space stands for an underscore.
    """
    word = value.lower().replace("-", "_").replace(" ", "_")
    if word not in choices:
        raise InputError(f"{name}: '{value}' is not known; {suggestion(word, choices)}")
    return word


def parse_assignment(text: str, example: str) -> tuple[str, str]:
    """Return the two sides of NAME=VALUE. The error for any other text shows `example`."""
    name, equals, value = text.partition("=")
    if not (equals and name.strip() and value.strip()):
        raise InputError(f"'{text}' is not a setting; write it like {example}")
    return name.strip(), value.strip()


def parse_assignments(texts: list[str] | None, example: str) -> dict[str, str]:
    """Return the values of a repeated NAME=VALUE option by name; of two, the last counts."""
    return dict(parse_assignment(text, example) for text in texts or ())


def row_degrees(step: OptionValue, cycle: float) -> Reals:
    """Return the crank angles of a table's rows, in degrees from 0 and `step` apart.

    They cover one `cycle`, which is in radians, and stop short of its end.
    """
    degrees = round(math.degrees(parse_option("step", step, ANGLE)), 12)
    if not bounds.SMALLEST_STEP <= degrees <= 360:
        raise InputError(
            f"step: must be from the limit of {bounds.SMALLEST_STEP}° to 360°, not {step}"
        )
    count = math.ceil(math.degrees(cycle) / degrees - 1e-9)
    return np.round(np.arange(count) * degrees, 9)
