"""Which cylinders a run loses, one at a time."""

from crankcalc.commands.options import OptionValue
from crankcalc.spec.building.duty import WORST
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.machine import Machine

NONE = "none"


def misfire_candidates(
    machine: Machine, wanted: OptionValue | None, known: list[int]
) -> list[int] | None:
    """Of the known ones: what `--misfire` says, or else the duty's. None if it fits none."""
    if wanted is None:
        return [number for number in known if number in machine.duty.misfire_candidates]
    word = str(wanted).removesuffix(".0")
    if word.lower() == NONE:
        return []
    if word.lower() == WORST:
        return known or None
    number = find_cylinder(word, known)
    return None if number is None else [number]


def cases_for_a_limit(labels: list[str], wanted: str | None) -> list[str]:
    """A misfire that the file asks for adds to running on all cylinders."""
    return [NONE, *labels] if labels and wanted is None else labels


def misfire_note(label: object) -> str:
    return f"Cylinder {label} misfires: it compresses but does not burn."
