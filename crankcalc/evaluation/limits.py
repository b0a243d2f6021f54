"""Each of a file's own `limits` is held against the worst row that it addresses."""

from collections.abc import Iterator

import numpy as np

from crankcalc.commands.addresses import MachineResults, parse_address
from crankcalc.commands.implausible import reservations_on
from crankcalc.commands.registry import command_named
from crankcalc.commands.row_selection import in_table_units
from crankcalc.duty.speeds import format_speeds
from crankcalc.errors import InputError
from crankcalc.evaluation.limit_rows import can_be_widened, rows_as_addressed, rows_over_the_duty
from crankcalc.numerics.arrays import RPM
from crankcalc.output.cells import format_quantity
from crankcalc.output.units import column_of
from crankcalc.readers.quantities import is_share, split_column
from crankcalc.readers.yaml_tree import Path
from crankcalc.results.tables import Table
from crankcalc.spec.machine import Machine
from crankcalc.spec.models.header import LimitSection
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Bound, Caution, Judgement, Outcome, subject_to

# The terminal prints a share in %, which invites a bare limit of 100 where 1 is meant.
_LARGEST_BARE_SHARE = 5
_USUALLY_SMALL = ("irregularity", "error", "share")  # endings of shares that are a few per cent
_COARSEST_STEP = 2.0  # degrees between rows; a coarser table may miss a peak
_ROUND_OFF = 1e-12  # the share of a limit by which a value may exceed it and pass
_BOUNDS: tuple[Bound, ...] = ("min", "max")


def _row_label(rows: Table, index: int, named: list[str]) -> str:
    """Return the words that tell one row from the others, without the columns already `named`."""
    words = []
    for name in (label for label in rows.labels if label in rows and label not in named):
        value = rows[name][index]
        stem, kind = split_column(name)
        text = f"{value:.4g}" if isinstance(value, float) else str(value)
        words.append(f"{text} {kind.column_unit}" if kind.column_unit else f"{stem} {text}")
    return ", ".join(words)


def _limit_value(text: str, bound: str, column: str, machine: Machine) -> float:
    """Return a limit in its column's unit. Refuse a bare share that must be meant in per cent."""
    try:
        allowed = in_table_units(text, split_column(column)[1], machine.units)
    except ValueError as error:
        raise InputError(f"{bound}: {error}") from None
    if is_share(column) and abs(allowed) > _LARGEST_BARE_SHARE and "%" not in text:
        raise InputError(
            f"{bound}: {text} would be {100 * allowed:g} %; write '{text} %' if that is meant"
        )
    return allowed


def _lax_maximum_warnings(
    limit: LimitSection, rows: Table, column: str, allowed: float
) -> Iterator[str]:
    """Yield a warning for each way in which a maximum may allow more than its writer thinks."""
    values = rows[column].astype(float)
    text = limit.max or ""
    is_bare = is_share(column) and allowed > 0 and not set(text) & set("%/:")
    if is_bare and (column.endswith(_USUALLY_SMALL) or allowed > 10 * values.max()):
        yield f"{text} is read as {100 * allowed:g} %; write the % sign, as the terminal does"
    if limit.min is None and values.min() < -allowed < 0:
        yield f"{column} goes further below 0 than this allows above it; add a min"
    if "step" in limit.options and "angle_deg" in rows:
        angles = np.unique(rows["angle_deg"])
        if rows.name == "cycle" and (np.diff(angles) > _COARSEST_STEP).any():
            yield "so coarse a step misses the peaks; remove it"


def _judge_bound(
    limit: LimitSection, bound: Bound, path: Path, results: MachineResults
) -> Judgement:
    """Return the judgement of a limit's minimum or maximum at its worst row.

    Of rows that are equal but for round-off, the first is named. An empty table of faults passes. A
    pass that rests on an implausible input is unproven.
    """
    address = parse_address(limit.result, limit.where, limit.options)
    read = rows_over_the_duty if limit.over else rows_as_addressed
    rows, column, condition = read(results, results.target(address, bound), bound)
    allowed = _limit_value(getattr(limit, bound), bound, column, results.machine)
    judgement = Judgement(
        Outcome.PASS,
        criterion=catalogue.FILE_LIMIT,
        label=limit.name or str(address),
        result=str(results.canonical(address)),
        part="none",
        bound=bound,
        limit=allowed,
        condition=condition,
    )
    if rows.row_count:
        values = rows[column].astype(float)
        extreme = values.max() if bound == "max" else values.min()
        worst = int(np.isclose(values, extreme, rtol=1e-12, atol=0).argmax())
        named = [column, *(name for name, _ in address.where)]
        has_condition = "speed_rpm" in rows and "condition" in rows
        if has_condition and (limit.over or "speed_rpm" not in rows.labels):
            speed = float(rows["speed_rpm"][worst]) * RPM
            words = f"{format_speeds(speed, speed)}, {rows['condition'][worst]}"
            judgement = judgement.replace(also=words.rstrip(", "))
            named += ["speed_rpm", "condition"]
        label = _row_label(rows, worst, named)
        judgement = judgement.replace(part=label, value=float(values[worst]))
        if judgement.spare < -_ROUND_OFF * abs(allowed):
            judgement = judgement.replace(outcome=Outcome.FAIL)
        for message in (
            _lax_maximum_warnings(limit, rows, column, allowed) if bound == "max" else ()
        ):
            results.warn((*path, bound), message)
    return subject_to(
        judgement,
        reservations_on(results.machine, command_named(address.command), include_defaults=False),
    )


def judge_limit(slot: int, results: MachineResults) -> list[Judgement]:
    """Return a judgement for the minimum and the maximum of the file's limit at this place.

    Raise InputError if it cannot be tested.
    """
    limit = results.machine.limits[slot]
    if not (bounds := [bound for bound in _BOUNDS if limit.given(bound)]):
        raise InputError("give max, min or both")
    return [_judge_bound(limit, bound, ("limits", slot), results) for bound in bounds]


def cautions_over_the_duty(machine: Machine, system: str) -> Iterator[Caution]:
    """Yield a caution for each bound that is kept as it is written, but not over the whole duty.

    A limit that names its own speed or load is meant for those alone. `system` is that of the units
    in the messages. This takes many runs of a command, so it is no part of `evaluate`.
    """
    results = MachineResults(machine)
    for slot, limit in enumerate(machine.limits):
        address = parse_address(limit.result, limit.where, limit.options)
        for bound in (bound for bound in _BOUNDS if limit.given(bound) and not limit.over):
            path = ("limits", slot)
            try:
                if not can_be_widened(results, address, bound):
                    continue
                worst = _judge_bound(
                    limit.model_copy(update={"over": "duty"}), bound, path, results
                )
                fails = worst.outcome is Outcome.FAIL
                if not fails or _judge_bound(limit, bound, path, results).outcome is Outcome.FAIL:
                    continue
            except InputError:  # the file lacks what the rest of the duty needs
                continue
            value = format_quantity(column_of(worst.result), worst.value, system, worst.limit, 3)
            yield Caution(
                path,
                f"its {bound} of {getattr(limit, bound)} is kept, but not over the whole duty, "
                f"where it comes to {value} ({worst.condition or worst.also}); add 'over: duty'",
            )
