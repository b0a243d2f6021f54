"""This module checks the options of `torsion`, and sets up the solution that they ask for."""

from collections.abc import Iterable

import numpy as np

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, parse_load, parse_positive, parse_whole_number
from crankcalc.commands.run import CommandRun
from crankcalc.duty.balance import LineLoad
from crankcalc.duty.load_cases import unloaded_case_at
from crankcalc.errors import InputError
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.line.case_loading import load_in
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.misfire import placed_misfire_candidates
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.misfire import misfire_note
from crankcalc.readers.quantities import SPEED
from crankcalc.readers.wording import suggestion
from crankcalc.spec.machine import MachineSource


def _given_speeds(speed: OptionValue | Iterable[OptionValue] | None) -> Reals | None:
    """Return the distinct speeds of the option in rad/s, rising, or None if it is absent."""
    if speed is None:
        return None
    values = [speed] if isinstance(speed, str) or not isinstance(speed, Iterable) else [*speed]
    parse_whole_number("the number of speeds", len(values), 1, bounds.SPEEDS)
    return np.unique([parse_positive("speed", value, SPEED) for value in values])


def solution_for_options(
    machine: MachineSource,
    *,
    speed: OptionValue | Iterable[OptionValue] | None,
    order: OptionValue | None,
    points: OptionValue,
    misfire: OptionValue | None,
    load: OptionValue | None,
) -> TorsionSolution:
    """Return the line's solution for these arguments of `torsion`. It solves when it is read.

    If the machine reaches every given speed only with no load, and no load is given, the line is
    solved with none. Raises InputError if an option is wrong or does not fit the line.
    """
    speeds = _given_speeds(speed)
    run = CommandRun(machine, speeds[0] / RPM if speeds is not None and len(speeds) == 1 else None)
    share: LineLoad = parse_load(load)
    if share is None and speeds is not None:
        cases = [unloaded_case_at(run.machine.duty, at) for at in speeds]
        if cases[0] and all(cases):
            share = load_in(cases[0])
    loading = LineLoading(run, order, share)
    if load is not None and not loading.cylinders:
        raise InputError(f"load: no mass of {run.machine.file} takes a cylinder")
    count = parse_whole_number("points", points, 2, bounds.SPEEDS)
    candidates = placed_misfire_candidates(run.machine, misfire)
    solution = TorsionSolution(loading, count, speeds, candidates)
    run.note(*run.machine.notes_on("line", "start"))
    if candidates:
        solution.need_combustion()
    if len(candidates) == 1 and misfire is None:
        run.note(misfire_note(solution.worst_misfire_label))
    return solution


def slice_by_name(option: str, wanted: str | None, names: list[str]) -> slice:
    """Return the slice of `names` that holds only the wanted one, or all if that is None.

    Letter case is ignored. Raises InputError, in the name of the option, if there is no such name.
    """
    if wanted is None:
        return slice(None)
    folded = [name.casefold() for name in names]
    if wanted.casefold() not in folded:
        raise InputError(f"{option}: the line has no '{wanted}'; {suggestion(wanted, names)}")
    slot = folded.index(wanted.casefold())
    return slice(slot, slot + 1)
