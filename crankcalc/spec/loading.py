"""These public functions read a machine in any of its operating cases, and list those."""

from collections.abc import Mapping
from typing import Any

from crankcalc.spec import cases, machine
from crankcalc.spec.machine import Machine, MachineSource


def load(
    source: MachineSource, values: Mapping[str, Any] | None = None, *, case: str | None = None
) -> Machine:
    """Read and check a machine, so that it can be given to the commands' functions.

    Args:
        source: The path of a YAML file, an example's name, a mapping with the keys of such a file,
            or a `Machine`. A file is preferred to an example of the same name, and
            `example_names` lists the examples.
        values: Keys to change, as for `Machine.with_values`, such as {"speed": "2400 rpm"}. They
            change the file, and so every operating case.
        case: The name of one operating case, as for `--case`; `case_names` lists them. `check`,
            `report` and `sweep` then cover only that one.

    Returns:
        The machine. Its `warnings` point out values that are unusual or implausible.

    Raises:
        InputError: The file cannot be read or is not valid, or it has no such case. Its `problems`
            list the errors, each with its line and key where it has them.
    """
    loaded = machine.load(source, values)
    return loaded if case is None else cases.in_case(loaded, str(case))


def case_names(source: MachineSource) -> list[str]:
    """Return the names of a machine's operating cases, for the `case` of `load`.

    `base` comes first, then the file's own cases, and then those that a clutch or a controllable
    pitch implies.
    """
    return cases.case_names(machine.load(source))
