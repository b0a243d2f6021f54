"""One cache holds what the commands that run on a machine, and its variants, have in common."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from crankcalc.numerics.screening import is_exhaustive

Value = TypeVar("Value")

_MOST_VALUES_OF_AN_ENGINE = 64
_MOST_VALUES_OF_CYLINDERS = 24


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
    _of_cylinders: dict[Hashable, Any] = field(default_factory=dict)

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

    def of_cylinder(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return a value that rests on one cylinder, which even variants of the engine share.

        Those that were used last are kept. An exhaustive search shares none.
        """
        if is_exhaustive():
            return compute()
        values = self._of_cylinders
        values[key] = value = values.pop(key) if key in values else compute()
        if len(values) > _MOST_VALUES_OF_CYLINDERS:
            del values[next(iter(values))]
        return value

    def for_other_engine(self) -> "Cache":
        """Return the cache for a variant in which the engine differs."""
        return Cache(_of_cylinders=self._of_cylinders)

    def for_variant(self) -> "Cache":
        """Return the cache for a machine that has the same engine, but differs elsewhere."""
        return Cache(self._of_engine, None, self._of_cylinders)

    def for_one_evaluation(self) -> "Cache":
        """Return a cache that also keeps the values of the whole machine, until it is dropped."""
        return Cache(self._of_engine, {}, self._of_cylinders)
