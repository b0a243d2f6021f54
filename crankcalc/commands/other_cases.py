"""A command that gives a verdict on one machine says which operating cases it did not cover."""

from crankcalc.commands.declaration import Command
from crankcalc.spec.building.cases.definition import BASE, PART_MARK
from crankcalc.spec.cases import whole_file
from crankcalc.spec.machine import Machine
from crankcalc.verdicts.catalogue import GROUP_OF_COMMAND

_MOST_NAMES = 4


def uncovered_cases(machine: Machine, command: Command) -> str:
    """Return sentences on the cases that this command's verdict leaves out, if there are any.

    `fit` gets none, since a measurement belongs to one case.
    """
    file, case = whole_file(machine), machine.case
    if not file.cases or command.name not in GROUP_OF_COMMAND or command.name == "fit":
        return ""
    parts = [f"{case.name}{PART_MARK}{number}" for number in range(2, case.part_count + 1)]
    labels = [BASE, *(other.name for other in file.cases)]
    others = [f"'{label}'" for label in (*parts, *labels) if label != case.label]
    if len(others) > _MOST_NAMES:
        others[_MOST_NAMES - 1 :] = [f"{len(others) - _MOST_NAMES + 1} more"]
    listed = " or ".join(filter(None, (", ".join(others[:-1]), others[-1])))
    return (
        f"This covers only the case '{case.label}', and not {listed}. "
        "Give --case all, or run check --design."
    )
