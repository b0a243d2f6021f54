"""A machine's part knows which criteria do not apply to it, and which limits it lacks."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from crankcalc.verdicts.criterion import Criterion, PartKind


class MissingLimit(NamedTuple):
    """A missing limit names what the file must add before a criterion can judge a part."""

    keys: str
    reason: str = "no limit"


class MachinePart(NamedTuple):
    """A machine part is one thing that the criteria of its kind are called for on.

    Both mappings go by the criterion's id. They follow from the file, and from no solution.
    """

    kind: PartKind
    name: str
    exemptions: Mapping[str, str] = MappingProxyType({})  # why a criterion does not apply to it
    lacking: Mapping[str, MissingLimit] = MappingProxyType({})
    absence: str = ""  # if it only stands for a kind of part that the machine lacks: why


def absent(kind: PartKind, reason: str) -> MachinePart:
    """Return the stand-in for a kind of part that the machine does not have."""
    return MachinePart(kind, kind.value, absence=reason)


def undescribed(kind: PartKind) -> MachinePart:
    """Return the stand-in for the parts of a kind that the machine has, but its file omits."""
    return MachinePart(kind, kind.value)


def for_each(criteria: Iterable[Criterion], words: str) -> dict[str, str]:
    """Return the same words under the id of each of these criteria."""
    return {criterion.id: words for criterion in criteria}
