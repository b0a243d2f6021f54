"""A judgement is the record of one criterion's outcome, from which every verdict is made.

Limits, criteria, warnings, JUnit and the report all read these records. No logic reads their words.
"""

import dataclasses
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal, NamedTuple

from crankcalc.duty.condition import OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.verdicts.criterion import Criterion, CriterionGroup, PartKind

Bound = Literal["min", "max"]


class Outcome(IntEnum):
    """An outcome says how a criterion ended. A greater value is a worse outcome."""

    PASS = 0
    BARRED = 1  # it passes, provided that the machine does not stay in a barred speed range
    UNJUDGED = 2  # the file lacks the data
    UNPROVEN = 3  # the model or the calculation ends short, or an input is implausible
    FAIL = 4

    @classmethod
    def named(cls, word: str) -> "Outcome":
        """Return the outcome that a table holds as its `word` or its `status`."""
        return next(outcome for outcome in cls if word in (outcome.word, outcome.status))

    @property
    def passes(self) -> bool:
        """Return whether the machine is acceptable, with or without a barred range."""
        return self <= Outcome.BARRED

    @property
    def word(self) -> str:
        """Return the word for this outcome in the `verdict` table of a single command."""
        return ("pass", "barred", "unrated", "incomplete", "fail")[self]

    @property
    def status(self) -> str:
        """Return the word for this outcome in the `status` column of `check`."""
        return ("ok", "ok", "not judged", "UNPROVEN", "EXCEEDED")[self]

    @property
    def tone(self) -> str:
        """Return the style in which a short answer shows this outcome: good, bad or plain."""
        return ("good", "", "", "bad", "bad")[self]


class Caution(NamedTuple):
    """A caution is a warning, with the path of the key in the file that it is about."""

    path: tuple[str | int, ...]
    message: str


class Answer(NamedTuple):
    """An answer is a criterion's outcome for one part, in one kind of load case that was solved."""

    id: str  # the criterion's
    part: str
    load_case: LoadCaseKind | None  # None for a criterion that has no load cases
    outcome: Outcome | None  # None where the solution shows that the criterion does not apply
    reason: str = ""
    keys: str = ""  # if it is not judged: the keys that would let it be


class Scope(NamedTuple):
    """A scope says what a row that is not judged is about. An empty field narrows nothing."""

    criteria: tuple[Criterion, ...] = ()  # in place of the row's own
    parts: tuple[str | PartKind, ...] = ()  # by name or by kind
    load_cases: tuple[LoadCaseKind, ...] = ()
    is_partial: bool = False  # it names something that is left out even where there is an answer


@dataclass(frozen=True)
class Judgement:
    """A judgement holds a value against its limit, and says where and why.

    `value` and `limit` are in the unit of the column that `result` names. A judgement with no
    `criterion` is only a finding, which is merged into another before it reaches a verdict.
    """

    outcome: Outcome
    reason: str = ""
    criterion: Criterion | CriterionGroup | None = None
    label: str = ""  # the row's name where that is not the criterion's, such as "event ice"
    part: str = ""  # the part that governs
    condition: OperatingCondition | None = None  # the operating condition that governs
    also: str = ""  # a second condition where the value joins two, or one in a table's own words
    result: str = ""  # where a table shows the value, as command.table.column
    bound: Bound = "max"
    value: float = math.nan
    limit: float = math.nan
    zero: float = 0.0  # the value from which the margin counts, such as the oil's temperature
    keys: str = ""  # if it is not judged: the keys that would let it be
    alias: str = ""  # if it is not judged: a short name by which `duty.waive` also knows it
    command: str = ""  # the command that judged it; `evaluate` fills this in
    operating_case: str = ""  # the name of the case that governs; `evaluate` fills this in
    cautions: tuple[Caution, ...] = ()
    settings: str = ""  # the --set options that give this machine within the tolerances
    nominal: float = math.nan  # with `settings`: the value without them
    # The row shows only the worst of these, which are all that its solver evaluated.
    answers: tuple[Answer, ...] = field(default=(), repr=False, compare=False)
    scope: Scope = field(default=Scope(), repr=False)  # if it is not judged

    @property
    def id(self) -> str:
        """Return the id of the criterion, or of the group that is not judged."""
        return self.criterion.id if self.criterion else ""

    @property
    def name(self) -> str:
        """Return the name that people see for this row."""
        return self.label or (self.criterion.name if self.criterion else "")

    @property
    def criteria(self) -> tuple[Criterion, ...]:
        """Return the criteria that this row is about."""
        return self.scope.criteria or (self.criterion.members if self.criterion else ())

    @property
    def spare(self) -> float:
        """Return the distance from the value to its limit, which is negative beyond the limit."""
        return self.limit - self.value if self.bound == "max" else self.value - self.limit

    @property
    def shortfall(self) -> float:
        """Return by how much the value exceeds its limit, as a share of it; −∞ with no value.

        It is negative within the limit. Unlike `margin`, it orders rows of any outcome, and those
        whose limit is 0.
        """
        shortfall = -self.spare / (abs(self.limit - self.zero) or 1.0)
        return -math.inf if math.isnan(shortfall) else shortfall

    @property
    def margin(self) -> float:
        """Return `spare` as a share of the limit, or NaN if it does not pass for another reason."""
        room = abs(self.limit - self.zero)
        if not room or (self.spare >= 0 and not self.outcome.passes):
            return math.nan
        return self.spare / room

    @property
    def where(self) -> str:
        """Return the governing part and operating condition in words."""
        words = ", ".join(str(words) for words in (self.part, self.condition) if words)
        return f"{words}; {self.also}" if self.also else words

    def replace(self, **fields: Any) -> "Judgement":
        """Return a copy in which these fields are changed."""
        return dataclasses.replace(self, **fields)

    def about(
        self,
        *criteria: Criterion,
        parts: Iterable[str | PartKind] = (),
        load_cases: Collection[LoadCaseKind] = (),
        is_partial: bool = False,
    ) -> "Judgement":
        """Return a copy of a row that is not judged, with this `Scope`."""
        return self.replace(scope=Scope(criteria, tuple(parts), tuple(load_cases), is_partial))


def compared(bound: Bound, value: float, limit: float, **fields: Any) -> Judgement:
    """Return the judgement of a value against its limit. A value of NaN is unproven."""
    judgement = Judgement(Outcome.PASS, bound=bound, value=value, limit=limit, **fields)
    if math.isnan(judgement.spare):
        return judgement.replace(outcome=Outcome.UNPROVEN)
    return judgement if judgement.spare >= 0 else judgement.replace(outcome=Outcome.FAIL)


def unjudged(
    criterion: Criterion | CriterionGroup, keys: str, reason: str, label: str = "", alias: str = ""
) -> Judgement:
    """Return the row for a criterion that cannot be judged until the file gives these keys."""
    return Judgement(Outcome.UNJUDGED, reason, criterion, label, keys=keys, alias=alias)


def cautioned(
    outcome: Outcome, reason: str, path: tuple[str | int, ...], message: str
) -> Judgement:
    """Return a finding that also raises a warning about the key at `path`."""
    return Judgement(outcome, reason, cautions=(Caution(path, message),))


def least_margin(judgements: Iterable[Judgement]) -> Judgement:
    """Return the judgement with the worst outcome and, among those, the least margin.

    Of judgements that are equal but for round-off, the first is returned.
    """

    def severity(judgement: Judgement) -> tuple[Outcome, float]:
        margin = judgement.margin
        return judgement.outcome, -math.inf if math.isnan(margin) else -round(margin, 9)

    return max(judgements, key=severity)


def merge_findings(judgements: Iterable[Judgement]) -> Judgement:
    """Return the worst of several findings on one thing, with the reasons and cautions of all.

    The reason of the worst outcome comes first.
    """
    ranked = sorted(judgements, key=lambda judgement: -judgement.outcome)
    reasons = dict.fromkeys(judgement.reason for judgement in ranked if judgement.reason)
    cautions = tuple(caution for judgement in ranked for caution in judgement.cautions)
    return ranked[0].replace(reason=" ".join(reasons), cautions=cautions)


def _with_answers_withheld(judgement: Judgement, finding: Judgement) -> Judgement:
    """Return the judgement, with the finding's outcome in each answer that passes and is better."""
    if not (judgement.answers and finding.outcome):
        return judgement
    fields = finding.outcome, finding.reason, finding.keys
    answers = (
        Answer(*answer[:3], *fields)
        if answer.outcome is not None and answer.outcome.passes and answer.outcome < finding.outcome
        else answer
        for answer in judgement.answers
    )
    return judgement.replace(answers=tuple(answers))


def subject_to(judgement: Judgement, reservations: Iterable[Judgement]) -> Judgement:
    """Return the judgement, but withhold its pass if a reservation does not pass.

    A reservation is a finding such as an implausible input. The value and the limit stay, and a
    judgement that does not pass keeps its outcome.
    """
    if not (reservations := list(reservations)):
        return judgement
    judgement = _with_answers_withheld(judgement, merge_findings(reservations))
    if not judgement.outcome.passes:
        return judgement
    worst = merge_findings([judgement, *reservations])
    return judgement.replace(outcome=worst.outcome, reason=worst.reason, cautions=worst.cautions)


def unjudged_unless_it_fails(judgement: Judgement, keys: str, reason: str) -> Judgement:
    """Turn a pass into "not judged", where part of the load was left out. A failure stands."""
    if judgement.answers:
        judgement = _with_answers_withheld(
            judgement, Judgement(Outcome.UNJUDGED, reason, keys=keys)
        )
    if not judgement.outcome.passes:
        return judgement
    return judgement.replace(outcome=Outcome.UNJUDGED, keys=keys, reason=reason)
