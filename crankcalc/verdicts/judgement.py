"""What a verdict is made of. Limits, criteria, warnings, JUnit and the report all read these."""

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal, NamedTuple

from crankcalc.duty.duty import Condition

Bound = Literal["min", "max"]


class Outcome(IntEnum):
    """From best to worst."""

    PASS = 0
    BARRED = 1  # it passes, if some speeds are kept away from
    UNJUDGED = 2  # the file lacks the data
    UNPROVEN = 3  # the model or the calculation ends short
    FAIL = 4

    @classmethod
    def named(cls, word: str) -> "Outcome":
        """The one that a table holds as its `word` or its `status`."""
        return next(outcome for outcome in cls if word in (outcome.word, outcome.status))

    @property
    def passes(self) -> bool:
        return self <= Outcome.BARRED

    @property
    def word(self) -> str:
        """As a command's `verdict` has it."""
        return ("pass", "barred", "unrated", "incomplete", "fail")[self]

    @property
    def status(self) -> str:
        """As `check` has it."""
        return ("ok", "ok", "not judged", "UNPROVEN", "EXCEEDED")[self]

    @property
    def tone(self) -> str:
        """In which the words of a short answer are shown."""
        return ("good", "", "", "bad", "bad")[self]


class Caution(NamedTuple):
    """A warning, and the key of the file that it is about."""

    path: tuple[str | int, ...]
    message: str


@dataclass(frozen=True)
class Judgement:
    """`value` and `limit` are in the unit of the column that `result` names."""

    outcome: Outcome
    reason: str = ""
    criterion: str = ""
    part: str = ""
    condition: Condition | None = None  # that governs
    also: str = ""  # a second condition, where the figure joins two
    result: str = ""  # as command.table.column
    bound: Bound = "max"
    value: float = math.nan
    limit: float = math.nan
    zero: float = 0.0  # where the margin counts from
    keys: str = ""  # that would let it be judged
    topic: str = ""  # the criterion's short name, where its own varies; for `duty.waive`
    group: str = ""  # the name for all of its command's criteria
    cautions: tuple[Caution, ...] = ()
    settings: str = ""  # that give the machine within the tolerances which this is of
    nominal: float = math.nan  # with settings: the value without them

    @property
    def spare(self) -> float:
        return self.limit - self.value if self.bound == "max" else self.value - self.limit

    @property
    def margin(self) -> float:
        """What is left, as a share of the limit. NaN where it fails for another reason."""
        room = abs(self.limit - self.zero)
        if not room or (self.spare >= 0 and not self.outcome.passes):
            return math.nan
        return self.spare / room

    @property
    def where(self) -> str:
        words = ", ".join(str(words) for words in (self.part, self.condition) if words)
        return f"{words}; {self.also}" if self.also else words

    def replace(self, **fields: Any) -> "Judgement":
        return dataclasses.replace(self, **fields)


def compared(bound: Bound, value: float, limit: float, **fields: Any) -> Judgement:
    """A value that is not known passes no limit."""
    judgement = Judgement(Outcome.PASS, bound=bound, value=value, limit=limit, **fields)
    if math.isnan(judgement.spare):
        return judgement.replace(outcome=Outcome.UNPROVEN)
    return judgement if judgement.spare >= 0 else judgement.replace(outcome=Outcome.FAIL)


def unjudged(criterion: str, keys: str, reason: str, topic: str = "") -> Judgement:
    return Judgement(Outcome.UNJUDGED, reason, criterion, keys=keys, topic=topic)


def cautioned(
    outcome: Outcome, reason: str, path: tuple[str | int, ...], message: str
) -> Judgement:
    return Judgement(outcome, reason, cautions=(Caution(path, message),))


def tightest(judgements: Iterable[Judgement]) -> Judgement:
    """The worst outcome and, among those, the least margin. Of equals, the first."""

    def badness(judgement: Judgement) -> tuple[Outcome, float]:
        margin = judgement.margin
        return judgement.outcome, -math.inf if math.isnan(margin) else -round(margin, 9)

    return max(judgements, key=badness)


def merge_findings(judgements: Iterable[Judgement]) -> Judgement:
    """The worst of several findings on one thing, with every reason, the gravest first."""
    ranked = sorted(judgements, key=lambda judgement: -judgement.outcome)
    reasons = dict.fromkeys(judgement.reason for judgement in ranked if judgement.reason)
    cautions = tuple(caution for judgement in ranked for caution in judgement.cautions)
    return ranked[0].replace(reason=" ".join(reasons), cautions=cautions)


def doubted(judgement: Judgement, doubts: Iterable[Judgement]) -> Judgement:
    """Its figures stand, but it passes only if nothing is in doubt."""
    doubts = list(doubts)
    if not (doubts and judgement.outcome.passes):
        return judgement
    worst = merge_findings([judgement, *doubts])
    return judgement.replace(outcome=worst.outcome, reason=worst.reason, cautions=worst.cautions)


def unless_it_fails(judgement: Judgement, keys: str, reason: str) -> Judgement:
    """With part of the load left out, a failure stands and a pass says nothing."""
    if not judgement.outcome.passes:
        return judgement
    return judgement.replace(outcome=Outcome.UNJUDGED, keys=keys, reason=reason)
