"""The catalogue calls for each criterion on each part of its kinds, in each of its load cases.

Nothing here asks a solver, so that whatever a solver skips is missed.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from crankcalc.duty.duty import Duty
from crankcalc.duty.load_cases import LoadCaseKind, load_cases
from crankcalc.evaluation.coverage.engine_parts import engine_parts, mounting_parts
from crankcalc.evaluation.coverage.line_parts import line_parts
from crankcalc.evaluation.coverage.part import MachinePart
from crankcalc.spec.machine import Machine
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion, PartKind

_FROM_THE_SHAFT_LINE = LoadCaseKind.PASSAGE, LoadCaseKind.EVENT  # and not from the duty
_ANY_RANGE = 1.0, 1.0  # rad/s; a file with no speeds still has its kinds of load case


class CalledFor(NamedTuple):
    """This holds the cells of one criterion on one part, by kind of load case.

    Each maps to the reason why it does not apply, or else to "".
    """

    criterion: Criterion
    part: MachinePart
    exemptions: dict[LoadCaseKind | None, str]


def _absent_load_cases(duty: Duty) -> dict[LoadCaseKind | None, str]:
    """Return, for each kind of load case that the duty does not have, a sentence that says so."""
    present = {case.kind for case in load_cases(duty, duty.loaded_range or _ANY_RANGE)}
    return {
        kind: f"The duty has no load case '{kind.value}'."
        for kind in LoadCaseKind
        if kind not in present and kind not in _FROM_THE_SHAFT_LINE
    }


def called_for(machine: Machine) -> Iterator[CalledFor]:
    """Yield the cells of every criterion that a command judges, in the catalogue's order."""
    parts = [*mounting_parts(machine), *engine_parts(machine), *line_parts(machine)]
    for_the_line = _absent_load_cases(machine.duty)
    # An engine starts and stops on its mounts whether a clutch is open or not.
    for_the_mounts = _absent_load_cases(replace(machine.duty, starts_connected=True))
    for criterion in catalogue.COMMAND_OF_CRITERION:
        kinds: tuple[LoadCaseKind | None, ...] = criterion.load_cases or (None,)
        absent = for_the_mounts if PartKind.MOUNT in criterion.parts else for_the_line
        by_the_duty = {kind: absent.get(kind, "") for kind in kinds}
        for part in parts:
            if part.kind in criterion.parts:
                exemption = part.absence or part.exemptions.get(criterion.id)
                exemptions = dict.fromkeys(kinds, exemption) if exemption else by_the_duty
                yield CalledFor(criterion, part, exemptions)
