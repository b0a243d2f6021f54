"""These records hold what a mass-elastic table or a TORS file gives a shaft line."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class RatioColumn(NamedTuple):
    """A ratio column gives each mass's and each link's speed ratio, which may be either way up."""

    title: str  # with the file's name, for messages
    mass_ratios: list[float]
    link_ratios: list[float]  # NaN where a shaft's own row has none
    are_speeds: bool  # whether they are speeds, and so cannot be reductions


class SuppliedHarmonic(NamedTuple):
    """A supplied harmonic is one order of a torque that a TORS file puts on a mass."""

    at: str  # the name of the mass
    order: float
    share: float  # of the mean torque at the first mass's speed


@dataclass
class SuppliedLine:
    """A supplied line holds a file's masses, shafts and gears, and what to tell the user.

    Its entries have the keys of the engine file, with numbers in SI.
    """

    masses: list[dict[str, Any]] = field(default_factory=list)
    shafts: list[dict[str, Any]] = field(default_factory=list)
    gears: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # These warnings also keep a verdict from passing.
    implausible_inputs: list[str] = field(default_factory=list)
    harmonics: list[SuppliedHarmonic] = field(default_factory=list)
    ratios: RatioColumn | None = None
    ignored_ratios: str = ""  # the title of a column of ratios under `ignore_columns`
    signs_of_gears: list[str] = field(default_factory=list)  # where the table speaks of them


def distinct_names(names: list[str]) -> list[str]:
    """Return the names, with those that repeat in any letter case numbered from 1.

    The first is numbered too, so that the bare name means none of them.
    """
    counts = Counter(name.casefold() for name in names)
    taken = set(counts)
    last = Counter[str]()
    numbered_names = []
    for name in names:
        numbered = name
        folded = name.casefold()
        while counts[folded] > 1 and numbered.casefold() in taken:
            last[folded] += 1
            numbered = f"{name} {last[folded]}"
        taken.add(numbered.casefold())
        numbered_names.append(numbered)
    return numbered_names
