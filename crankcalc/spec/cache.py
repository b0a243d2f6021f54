"""One cache holds what the commands that run on a machine, and its variants, have in common."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from crankcalc.numerics.screening import is_exhaustive

Value = TypeVar("Value")

_MOST_VALUES_OF_AN_ENGINE = 64


def _get(values: dict[Hashable, Any], key: Hashable, compute: Callable[[], Value]) -> Value:
    key = key, is_exhaustive()  # a screened value must not answer an exhaustive search
    try:
        return values[key]
    except KeyError:
        pass
    return values.setdefault(key, compute())


@dataclass(frozen=True)
class Cache:
    """A cache keeps each value for as long as what the value rests on stays the same.

    A key holds, as hashable values, all else that the value rests on. The function that computes
    a value must raise no note or warning, since it may have run for another command.
    """

    _of_engine: dict[Hashable, Any] = field(default_factory=dict)
    _of_machine: dict[Hashable, Any] | None = None

    def of_engine(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return a value that rests on the engine, which variants with the same engine share."""
        if len(self._of_engine) > _MOST_VALUES_OF_AN_ENGINE:
            self._of_engine.clear()
        return _get(self._of_engine, key, compute)

    def of_machine(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return a value that rests on the whole machine, such as its shaft line's response.

        These values are large, so only a cache from `for_one_evaluation` keeps them.
        """
        if self._of_machine is None:
            return compute()
        return _get(self._of_machine, key, compute)

    def for_variant(self) -> "Cache":
        """Return the cache for a machine that has the same engine, but differs elsewhere."""
        return Cache(self._of_engine)

    def for_one_evaluation(self) -> "Cache":
        """Return a cache that also keeps the values of the whole machine, until it is dropped."""
        return Cache(self._of_engine, {})
