"""The option --vary names the keys to fit, and may bound the factor on each."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from crankcalc import bounds
from crankcalc.commands.options import parse_positive
from crankcalc.errors import InputError
from crankcalc.readers.quantities import NUMBER
from crankcalc.spec.machine import Machine
from crankcalc.spec.numbers_at import NumberAt, as_file_text, numbers_at, path_of

_MAX_FACTOR = 3.0  # on the file's value, either way, unless the option gives bounds
_MAX_DAMPING_FACTOR = 10.0  # likewise for a damping, which is less well known


class VariedKey(NamedTuple):
    """A varied key gets one factor, which scales every number that the key matches."""

    key: str  # as it was given, perhaps with a `*`
    numbers: list[NumberAt]  # with the file's values, none of which is 0
    min_factor: float
    max_factor: float

    def settings(self, factor: float, digits: int = 15) -> dict[str, str]:
        """Return the values, as for --set, that scale the file's numbers by this factor."""
        return {
            number.key: as_file_text((number.value or 0.0) * factor, number.field.kind, digits)
            for number in self.numbers
        }


def _parse_key(machine: Machine, text: str) -> VariedKey:
    """Read "KEY" or "KEY=LOW:HIGH", and narrow the bounds to what each number may be in a file."""
    key, _, ends = (part.strip() for part in text.partition("="))
    numbers = numbers_at(machine, key)
    if absent := [number.key for number in numbers if number.value is None]:
        raise InputError(f"vary: the file gives no number for {absent[0]}; give one to start from")
    if not (numbers := [number for number in numbers if number.value]):
        raise InputError(f"vary: {key} is 0, which no factor changes; give a value to start from")
    high = _MAX_DAMPING_FACTOR if key.endswith(("damping", "loss_factor")) else _MAX_FACTOR
    low = 1 / high
    if ends:
        if ends.count(":") != 1:
            raise InputError(f"vary: give the factors that bound {key} like {key}=0.5:2")
        low, high = sorted(parse_positive(f"vary: {key}", end, NUMBER) for end in ends.split(":"))
    for _, field, value in numbers:
        if value and value > 0:
            low = max(low, 1.001 * (field.least or field.above or 0.0) / value)
            high = min(high, 0.999 * (field.most or math.inf) / value)
    if low >= high:
        raise InputError(f"vary: the bounds leave {key} no room")
    return VariedKey(key, numbers, low, high)


def parse_varied_keys(machine: Machine, texts: Sequence[str]) -> list[VariedKey]:
    """Return the keys that the values of --vary name.

    Raises InputError if there are too many, if one cannot be varied, or if two match one number.
    """
    if len(texts) > bounds.FITTED_KEYS:
        raise InputError(f"vary: {len(texts)} keys are over the limit of {bounds.FITTED_KEYS}")
    keys = [_parse_key(machine, text) for text in texts]
    seen = set()
    for number in (number for key in keys for number in key.numbers):
        # A mass or a shaft that a table or a drawing supplies has no path of its own in the file.
        is_supplied = machine.document.with_entry(number.key) is not machine.document
        identity = number.key if is_supplied else path_of(machine, number.key)
        if identity in seen:
            raise InputError(f"vary: {number.key} is named twice")
        seen.add(identity)
    return keys
