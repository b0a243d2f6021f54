"""What a mass-elastic table or a TORS file gives a shaft line."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class RatioColumn(NamedTuple):
    title: str
    of_masses: list[float]
    of_links: list[float]  # NaN where a shaft's own row has none
    are_speeds: bool


class Harmonic(NamedTuple):
    at: str
    order: float
    share: float  # of the mean torque at the first mass's speed


@dataclass
class SuppliedLine:
    """Entries have the keys of the engine file, with numbers in SI."""

    masses: list[dict[str, Any]] = field(default_factory=list)
    shafts: list[dict[str, Any]] = field(default_factory=list)
    gears: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    harmonics: list[Harmonic] = field(default_factory=list)
    ratios: RatioColumn | None = None
    ignored_ratios: str = ""  # the title of such a column
    signs_of_gears: list[str] = field(default_factory=list)  # where the table speaks of them


def distinct(names: list[str]) -> list[str]:
    """Names that repeat are numbered from 1, so that the bare name means none of them."""
    counts = Counter(name.casefold() for name in names)
    taken = set(counts)
    last = Counter[str]()
    found = []
    for name in names:
        numbered = name
        folded = name.casefold()
        while counts[folded] > 1 and numbered.casefold() in taken:
            last[folded] += 1
            numbered = f"{name} {last[folded]}"
        taken.add(numbered.casefold())
        found.append(numbered)
    return found
