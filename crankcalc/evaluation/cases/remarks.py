"""A remark that only some operating cases make names them, and is given once for them all."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from crankcalc.commands.run import Remarks
from crankcalc.errors import AS_SET, Problem, problem_without_numbers

_MOST_NAMES = 3


def listed_cases(names: Sequence[str]) -> str:
    """Return words such as "the case 'idle'", or "the cases 'step 1', 'step 2' and 38 more"."""
    words = [f"'{name}'" for name in names]
    if len(words) == 1:
        return f"the case {words[0]}"
    if len(words) > _MOST_NAMES:
        words[_MOST_NAMES - 1 :] = [f"{len(words) - _MOST_NAMES + 1} more"]
    return f"the cases {', '.join(words[:-1])} and {words[-1]}"


@dataclass
class _Kind:
    """This holds the first of the remarks that differ only in their figures, and their cases."""

    first: Problem
    cases: dict[str, None] = field(default_factory=dict)
    varies: bool = False

    @property
    def where(self) -> str:
        first, *others = self.cases
        if self.varies and others:
            count = f"{len(others)} more" if len(others) > 1 else f"'{others[0]}'"
            return f"the case '{first}' (and with other figures in {count})"
        return listed_cases(list(self.cases))


def _add(kinds: dict[Hashable, _Kind], remark: Problem, case: str) -> None:
    kind = kinds.setdefault(problem_without_numbers(remark), _Kind(remark))
    kind.varies |= remark.message != kind.first.message and case not in kind.cases
    kind.cases[case] = None


@dataclass
class RemarksOfCases:
    """This takes the remarks case by case. Those of the first case are kept as they are."""

    _first: Remarks | None = None
    _warnings: dict[Hashable, _Kind] = field(default_factory=dict)
    _notes: dict[Hashable, _Kind] = field(default_factory=dict)

    def add(self, case: str, remarks: Remarks) -> None:
        """Add the remarks of one more case. A note is dropped if the first case has one like it."""
        if self._first is None:
            self._first = remarks
            return
        given = {(w.key, w.message.removesuffix(AS_SET)) for w in self._first.warnings}
        for warning in remarks.warnings:
            # A case's keys are set as for one run, but they stand in the file.
            message = warning.message.removesuffix(AS_SET)
            if (warning.key, message) not in given:
                _add(self._warnings, replace(warning, message=message), case)
        noted = {problem_without_numbers(Problem(note)) for note in self._first.notes}
        for note in map(Problem, remarks.notes):
            if problem_without_numbers(note) not in noted:
                _add(self._notes, note, case)

    def finished(self) -> Remarks:
        """Return the remarks of the first case, and then the others with their cases' names."""
        first = self._first or Remarks()
        warnings = []
        for kind in self._warnings.values():
            message = kind.first.message
            if not message.startswith(f"case '{next(iter(kind.cases))}'"):
                message = f"in {kind.where}, {message}"
            elif others := list(kind.cases)[1:]:
                message += f"; likewise in {listed_cases(others)}"
            warnings.append(replace(kind.first, message=message))
        notes = [f"In {kind.where}: {kind.first.message}" for kind in self._notes.values()]
        return Remarks([*first.warnings, *warnings], [*first.notes, *notes])
