"""A criterion declares what it judges, in which load cases, and from which keys."""

from dataclasses import dataclass
from enum import Enum

from crankcalc.duty.load_cases import LoadCaseKind


class PartKind(Enum):
    """A kind of part is something in the machine to which a criterion applies."""

    MAIN_BEARING = "main bearing"
    BIG_END = "big end"
    LINK_PIN = "link pin"
    SMALL_END = "small end"
    ROD = "connecting rod"
    BOLTS = "big-end bolts"
    PISTON_PIN = "piston pin"
    PISTON_ROD = "piston rod"
    CROSSHEAD = "crosshead"
    THROW = "crank throw"
    SHAFT = "shaft"
    COUPLING = "coupling"
    GEAR = "gear"
    DAMPER = "damper"
    LINE_BEARING = "line bearing"
    PROPELLER = "propeller"
    LINE = "shaft line"
    MOUNT = "mount"
    MOUNTED_POINT = "point"  # of the mounted engine: one that the file names, or else a mount
    MEASUREMENT = "measurement"
    MACHINE = "whole machine"


@dataclass(frozen=True)
class Criterion:
    """A criterion is one test that a design must pass.

    `id` never changes, and logic reads nothing else. `name` is for people; it is released too, as
    the label of a row. `needs` are the keys without which the criterion cannot be judged, beside
    those that describe the machine itself. `limit_source` says where the limit comes from.
    A waiver of `waived_with` waives this criterion too, so that a file which waived a whole topic
    stays valid when that topic gains a criterion.
    """

    id: str
    name: str
    parts: tuple[PartKind, ...]
    load_cases: tuple[LoadCaseKind, ...]
    needs: tuple[str, ...]
    limit_source: str
    waived_with: "Criterion | None" = None

    @property
    def members(self) -> "tuple[Criterion, ...]":
        """Return this criterion alone, so that it can stand wherever a group can."""
        return (self,)


@dataclass(frozen=True)
class CriterionGroup:
    """A group names criteria that share one row when the file has the data for none of them.

    `needs` are the keys that such a row asks for.
    """

    id: str
    name: str
    members: tuple[Criterion, ...]
    needs: tuple[str, ...] = ()

    @property
    def load_cases(self) -> tuple[LoadCaseKind, ...]:
        """Return the kinds of load case in which any of the members counts."""
        return tuple(dict.fromkeys(kind for member in self.members for kind in member.load_cases))
