"""This module chooses the bearings whose film is solved, and takes their sizes from the file."""

from crankcalc.errors import InputError, NotApplicableError
from crankcalc.mechanics.film.mobility import WIDTHS
from crankcalc.mechanics.film.solver import Shell
from crankcalc.operation.bearing_groups import (
    ROTATING_KINDS,
    BearingGroup,
    BearingName,
    chosen_bearings,
)
from crankcalc.operation.engine_run import EngineRun
from crankcalc.spec.building.engine.lubrication import diametral_clearance

BEARINGS_PATH = ("engine", "bearings")


def _shell_of_kind(run: EngineRun, kind: str) -> Shell | None:
    """Return the sizes of one kind of bearing, or None if the file gives no clearance for it.

    Raises InputError if its width lies outside the mobility maps.
    """
    section = getattr(run.engine.section.bearings, kind, None)
    if section is None or not (clearance := diametral_clearance(section)):
        return None
    shell = Shell(section.diameter, section.width, clearance / 2, section.groove or 0.0)
    if not WIDTHS[0] <= (ratio := shell.land / shell.diameter) <= WIDTHS[-1]:
        message = (
            f"a land is {ratio:.3g} diameters wide; the film is "
            f"solved from {WIDTHS[0]:g} to {WIDTHS[-1]:g}"
        )
        raise InputError(run.machine.document.problem((*BEARINGS_PATH, kind, "width"), message))
    return shell


def shells_to_solve(
    run: EngineRun, groups: list[BearingGroup], wanted: str | None
) -> dict[BearingName, Shell]:
    """Return the sizes of the `wanted` bearing or kind, or of all that rotate if that is None.

    A kind with no clearance is left out with a warning. Raises NotApplicableError if none is left.
    """
    chosen = chosen_bearings(groups, wanted)
    by_kind = {
        kind: _shell_of_kind(run, kind)
        for kind, _ in chosen
        if wanted is not None or kind in ROTATING_KINDS
    }
    for kind in (kind for kind, shell in by_kind.items() if shell is None):
        path = (*BEARINGS_PATH, kind, "clearance")
        if not any(by_kind.values()):
            reason = "the film needs it, on the diameter, with the diameter and the width"
            raise run.machine.document.missing_key_error(path, reason, NotApplicableError)
        run.warn(path, "missing, so these bearings are not judged")
    if wanted is None:
        run.note(
            "Small ends and link pins only rock, and may have "
            "no film that repeats; they are left out."
        )
    return {name: shell for name in chosen if (shell := by_kind.get(name[0]))}
