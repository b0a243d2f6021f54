"""The misfire candidates are the cylinders that a command lets misfire, one at a time."""

from crankcalc.commands.options import OptionValue
from crankcalc.spec.building.duty import WORST
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.machine import Machine

_NO_MISFIRE = "none"  # the value of `--misfire` for normal firing


def misfire_candidates(
    machine: Machine, wanted: OptionValue | None, known: list[int]
) -> list[int] | None:
    """Return those of the `known` cylinders that `--misfire` names, or else the duty's.

    `wanted` is a cylinder's number or name, "worst" for all of them, "none" for none, or None if
    the option is absent. The result is None if the option asks for a misfire that no known cylinder
    fits.
    """
    if wanted is None:
        return [number for number in known if number in machine.duty.misfire_candidates]
    word = str(wanted).removesuffix(".0")
    if word.lower() == _NO_MISFIRE:
        return []
    if word.lower() == WORST:
        return known or None
    number = find_cylinder(word, known)
    return None if number is None else [number]


def misfire_options_for_limit(labels: list[str], wanted: str | None) -> list[str]:
    """Return the values of `--misfire` with each of which a limit must hold.

    `labels` are the candidates, and `wanted` is the limit's own option. Where that is None the
    candidates are the duty's, and the limit must hold with normal firing too.
    """
    return [_NO_MISFIRE, *labels] if labels and wanted is None else labels


def misfire_note(label: object) -> str:
    """Return the note which tells the user that the results are with this cylinder misfiring."""
    return f"Cylinder {label} misfires: it compresses but does not burn."
