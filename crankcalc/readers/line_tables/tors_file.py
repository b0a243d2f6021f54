"""This module parses a file in OpenTorsion's TORS format, which is JSON, and checks its structure.

A file lists components, each a row of elements, and under `structure` the joints between them.
Values are in SI, with lengths and diameters in mm.
"""

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeGuard

from crankcalc import bounds
from crankcalc.errors import InputError, Problem
from crankcalc.readers.wording import shorten, suggestion

_IN_SHARES = "excitationValuesRpmPercentage"  # of the mean torque, and not in % as its name says


class TorsError(Exception):
    """The file is faulty. The argument says what is wrong, and the remedy."""


def _is_pair_of(value: Any, *types: type) -> TypeGuard[list[Any]]:
    """Return whether a value is a list of two of exactly these types, so true is no number."""
    return (
        isinstance(value, list) and len(value) == 2 and all(type(part) in types for part in value)
    )


@dataclass(frozen=True)
class TorsElement:
    """An element is a disk, a shaft or a gear. As text it is 'component.name'."""

    component: str
    name: str
    data: dict[str, Any]

    def __str__(self) -> str:
        return f"{self.component}.{self.name}"

    def number(self, key: str, default: float | None = None, positive: bool = False) -> float:
        """Return a key's number, which must be finite, and 0 or more unless `positive` is set."""
        value = self.data.get(key, default)
        if value is None:
            raise TorsError(f"{self} has no {key}; add it")
        if type(value) not in (int, float):
            raise TorsError(f"the {key} of {self} must be a number, without quotes or a unit")
        if not (bounds.SMALLEST <= value <= bounds.LARGEST or (value == 0 and not positive)):
            least = "more than 0" if positive else "0 or more"
            raise TorsError(f"the {key} of {self} is {shorten(str(value))}; give {least}, finite")
        return float(value)

    def harmonics(self) -> list[tuple[float, float]] | None:
        """Return the excitation as pairs of an order and a share of the mean torque.

        Returns None if it has another form.
        """
        pairs = self.data.get("excitation") or []
        if isinstance(pairs, dict) and pairs.get("type", _IN_SHARES) == _IN_SHARES:
            pairs = pairs.get("values")
        if not isinstance(pairs, list):
            return None
        for pair in pairs:
            if not _is_pair_of(pair, int, float):
                return None
            if not (0 < pair[0] <= bounds.ORDER and abs(pair[1]) <= bounds.LARGEST):
                return None
        return [(float(order), float(share)) for order, share in pairs]


class TorsFile(NamedTuple):
    """A TORS file holds components, which its joints connect from the first one outward."""

    components: dict[str, list[TorsElement]]  # each one's row of elements, by its name
    joints: dict[str, list[str]]  # the components that start where an element ends, by the element
    first: str  # the component at which the line starts


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dictionary, refusing a key that it repeats."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise TorsError(f"the key '{shorten(key)}' is repeated in one object; keep one")
    return dict(pairs)


def _by_name(items: Any, what: str) -> dict[str, dict[str, Any]]:
    """Return a list's objects by their names, which must differ. `what` is for messages."""
    if not isinstance(items, list) or not items:
        raise TorsError(f"a TORS file needs a list of {what}; add it")
    by_name: dict[str, dict[str, Any]] = {}
    for item in items:
        name = item.get("name") if isinstance(item, dict) else None
        if not isinstance(name, str) or not name.strip() or len(name) > bounds.TEXT_LENGTH:
            raise TorsError(f"each of the {what} needs a name; add it")
        if name in by_name:
            raise TorsError(f"two of the {what} are called '{name}'; give each its own name")
        by_name[name] = item
    return by_name


def _components(document: dict[str, Any]) -> dict[str, list[TorsElement]]:
    """Return each component's row of elements, by the component's name."""
    components = {}
    for name, component in _by_name(document.get("components"), "components").items():
        elements = _by_name(component.get("elements"), f"elements in {name}")
        components[name] = [TorsElement(name, key, data) for key, data in elements.items()]
    if sum(map(len, components.values())) > 3 * bounds.MASSES:
        raise TorsError(f"has more elements than the limit of {3 * bounds.MASSES}")
    return components


def _joints(structure: Any, components: dict[str, list[TorsElement]]) -> dict[str, list[str]]:
    """Return the components that start where an element ends, by the element's full name."""
    elements = {str(element): element for row in components.values() for element in row}
    joints: dict[str, list[str]] = {}
    for pair in structure if isinstance(structure, list) else [None]:
        if not _is_pair_of(pair, str):
            raise TorsError('structure must list pairs such as ["motor.shaft", "pump.hub"]')
        start, end = pair
        if end in components:
            end = str(components[end][0])
        for name in (start, end):
            if name not in elements:
                hint = suggestion(shorten(name), elements)
                raise TorsError(f"structure names '{shorten(name)}', which is no element; {hint}")
        first = components[elements[end].component][0]
        if elements[end] is not first:
            raise TorsError(
                f"structure joins {end}, but a component is entered at its first element, {first}; "
                "reorder or split it"
            )
        joints.setdefault(start, []).append(first.component)
    return joints


def _first_component(components: dict[str, list[TorsElement]], joints: dict[str, list[str]]) -> str:
    """Return the one component that no joint leads into, where the line starts."""
    entered = Counter(name for names in joints.values() for name in names)
    for name, count in entered.items():
        if count > 1:
            raise TorsError(f"structure leads into {name} twice; remove one joint")
    starts = [name for name in components if name not in entered]
    if not starts:
        raise TorsError("structure closes a loop; remove one joint")
    if len(starts) > 1:
        raise TorsError(f"{starts[0]} and {starts[1]} are not joined; add them to structure")
    return starts[0]


def _parse_json(text: str, name: str) -> dict[str, Any]:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        message = f"is not valid JSON ({error.msg}); correct it"
        raise InputError(Problem(message, name, error.lineno)) from None
    except (RecursionError, ValueError):
        raise TorsError("is nested too deeply, or has too long a number; correct it") from None
    if not isinstance(document, dict):
        raise TorsError("a TORS file is one object, with components and structure")
    return document


def parse_tors(text: str, name: str) -> TorsFile:
    """Return the components and the joints in the text of a TORS file.

    An element's own keys are checked only when they are read. Raises InputError, against the file
    `name`, if the text is no JSON, and TorsError for any other fault.
    """
    document = _parse_json(text, name)
    components = _components(document)
    joints = _joints(document.get("structure", []), components)
    return TorsFile(components, joints, _first_component(components, joints))
