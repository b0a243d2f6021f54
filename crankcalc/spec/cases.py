"""A file's operating cases are listed here, and each is built into machines when it is asked for.

A case has one machine for each part of its line that runs. Each is an ordinary `Machine` with no
cases of its own. None is kept, so memory does not grow with the number of cases.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from crankcalc.errors import AS_SET, InputError, Problem, problem_without_place
from crankcalc.readers.document import key_name, key_parts, with_value_at
from crankcalc.readers.wording import shorten
from crankcalc.readers.yaml_tree import normal_key
from crankcalc.spec.building.cases.definition import PART_MARK, CaseDefinition, OperatingCase
from crankcalc.spec.machine import Machine, build_machine, document_with_values

_MOST_NAMES_SHOWN = 40


def whole_file(machine: Machine) -> Machine:
    """Return the machine of the whole file, in which the keys of tolerances and sweeps are found.

    If `machine` came from `in_case`, the result and its variants list that case alone. Any other
    machine is returned as it is.
    """
    return machine.chosen_from or machine


def case_names(machine: Machine) -> list[str]:
    """Return the names of the cases that a verdict on this machine must cover.

    `base` comes first, then the file's own cases, and then the implied ones. A machine that stands
    for one case has only that name.
    """
    file = whole_file(machine)
    return [file.only_case] if file.only_case else [file.case.name, *(c.name for c in file.cases)]


def _known_name(machine: Machine, name: str) -> str | None:
    """Return the file's spelling of a case's name, which may be given in any letter case."""
    known = machine.case.name, *(case.name for case in machine.cases)
    return next((other for other in known if other.casefold() == name.strip().casefold()), None)


def _unknown_case_error(machine: Machine, name: str) -> InputError:
    known = [machine.case.name, *(case.name for case in machine.cases)]
    shown = ", ".join(known[:_MOST_NAMES_SHOWN]) + (", …" if known[_MOST_NAMES_SHOWN:] else "")
    message = f"there is no case '{shorten(name)}'; the file has {shown}"
    return InputError(Problem(message, machine.file))


def _as_errors_of(case: CaseDefinition, error: InputError, file: str) -> InputError:
    """Return the faults of a case's machine as faults of the case, at its line or row."""
    reasons = (
        problem_without_place(problem) if problem.file in (None, file) else str(problem)
        for problem in error.problems
    )
    return InputError(*(case.problem(reason.removesuffix(AS_SET)) for reason in reasons))


def _check_cylinder_numbers(file: Machine, case: CaseDefinition) -> None:
    """Raise InputError if a key such as engine.cylinders.2.bore would not reach that cylinder.

    The number counts the list's entries, as for --set, but a load step means the cylinder's own.
    """
    listed = (file.document.tree.get("engine") or {}).get("cylinders")
    entries = listed if isinstance(listed, list) else []
    numbers = {str(slot): entry.get("number") for slot, entry in enumerate(entries, 1)}
    for key in case.changes if "engine.cylinders" not in case.changes else ():
        *section, number = key_parts(key)[:3]
        if [*map(normal_key, section)] != ["engine", "cylinders"] or not number.isdecimal():
            continue
        is_named = number in numbers and not str(numbers[number]).isdecimal()
        if numbers.get(number) != number and not is_named:
            found = f"is cylinder {numbers[number]}" if number in numbers else "is missing"
            raise InputError(
                f"{key}: entry {number} of engine.cylinders {found}; list the cylinders there in "
                "the order of their numbers, as in [{number: 1}, {number: 2}]"
            )


def _with_changes(file: Machine, case: CaseDefinition) -> Machine:
    """Return the machine with a case's keys changed, and all of its links still closed."""
    _check_cylinder_numbers(file, case)
    changed = document_with_values(file.document, case.changes, file)
    tree = with_value_at(changed.tree, ("cases",), None)
    return build_machine(replace(changed, tree=tree), original=file)


def _overridden(file: Machine, changed: Machine, case: CaseDefinition) -> Iterator[Problem]:
    """Yield a warning for each key that was set for this run, and that the case sets again."""
    own = changed.document.changed[len(file.document.changed) :]
    for path in dict.fromkeys(() if case.is_implied else file.document.changed):
        if any(path[: len(other)] == other for other in own):
            yield case.problem(f"sets {key_name(path)} itself, so that key is not varied in it")


def _machines_of(file: Machine, case: CaseDefinition) -> Iterator[Machine]:
    """Yield the machines of one of a file's cases. Raise InputError if it is not valid."""
    try:
        whole = _with_changes(file, case)
    except InputError as error:
        raise _as_errors_of(case, error, file.file) from None
    whole = replace(
        whole,
        warnings=(*whole.warnings, *_overridden(file, whole, case)),
        cases=(),
        only_case=None,
        case=OperatingCase(case.name, case.changes),
    )
    if whole.shaft_line is None and not case.open:
        yield whole
        return
    from crankcalc.spec.case_parts import running_machines

    yield from running_machines(file, whole, case)


def _variant(file: Machine, case: OperatingCase, values: Mapping[str, Any]) -> Machine:
    """Return the same part of the same case, of a file in which these keys are changed."""
    return _built(file.with_values(values), case.name)[case.part - 1]


def _chosen_variant(file: Machine, label: str, values: Mapping[str, Any]) -> Machine:
    return in_case(file.with_values(values), label)


def _built(file: Machine, name: str, with_measurements: bool = False) -> list[Machine]:
    """Return the machines of the case that the file spells so.

    A measurement holds for the machine as it was run, which is `base` unless a case gives its own.
    """
    case = next((case for case in file.cases if case.name == name), None)
    if case is None:
        has_others = file.cases or file.only_case
        machines = [replace(file, cases=(), only_case=None)] if has_others else [file]
        if not has_others:
            return machines
    else:
        machines = list(_machines_of(file, case))
        if not (with_measurements or "measurements" in case.changes):
            machines = [replace(machine, measurements=[]) for machine in machines]
    return [replace(m, variant=partial(_variant, file, m.case)) for m in machines]


def machines_in_case(machine: Machine, name: str) -> list[Machine]:
    """Return a machine for each part of the line that runs in a case, with the loaded one first.

    After those come any parts that the case's starts and stops need, if they differ from those of
    the case `declutched`. Raise InputError if the name is unknown, or if the case is not valid.
    """
    file = whole_file(machine)
    if (known := _known_name(file, name)) is None:
        raise _unknown_case_error(file, name)
    return _built(file, known)


def _description(machine: Machine) -> Iterator[str]:
    """Yield the notes that say what a case's machine is."""
    case = machine.case
    if not case.is_base:
        yield f"Case '{case.name}': {case.in_words()}."
    if machine.undivided and (line := machine.shaft_line):
        masses = line.section.masses
        yield f"This is the part of the line that holds {masses[0].name} and {masses[-1].name}."
    if machine.undivided and machine.speed and machine.speed != machine.undivided.speed:
        yield "Its speeds are those of its first mass, which is geared to the file's first."


def in_case(machine: Machine, label: str) -> Machine:
    """Return the machine that `--case` selects, by a case's name or a label such as 'idle #2'.

    A command that takes one machine works on it. `case_names`, `machines_in_case` and `whole_file`
    lead from it to the whole of that case. Raise InputError as `machines_in_case` does.
    """
    file = whole_file(machine)
    name, number = _known_name(file, label), "1"
    if name is None:
        stem, _, number = label.rpartition(PART_MARK)
        name = _known_name(file, stem) if number.isdecimal() and len(number) < 9 else None
    if name is None:
        raise _unknown_case_error(file, label)
    if not file.cases and number == "1":
        return file
    machines = _built(file, name, with_measurements=True)
    if not 1 <= int(number) <= len(machines):
        message = f"case '{name}' has no part {number}, but {len(machines)} in all"
        raise InputError(Problem(message, file.file))
    chosen = machines[int(number) - 1]
    return replace(
        chosen,
        notes=(*(("case", note) for note in _description(chosen)), *chosen.notes),
        chosen_from=replace(file, only_case=name),
        variant=partial(_chosen_variant, file, label),
    )


def check_cases(machine: Machine) -> list[Problem]:
    """Build every case that a verdict must cover, and return the warnings that they add.

    Raise InputError with the faults of all cases that are not valid.
    """
    file = whole_file(machine)
    errors: list[Problem] = []
    warnings: dict[Problem, None] = {}
    for case in (case for case in file.cases if file.only_case in (None, case.name)):
        try:
            for part in _machines_of(file, case):
                warnings |= dict.fromkeys(w for w in part.warnings if w not in file.warnings)
        except InputError as error:
            errors += error.problems
    if errors:
        raise InputError(*errors)
    return list(warnings)
