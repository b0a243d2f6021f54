"""`sweep`: any results over any keys, and the best point that keeps the limits."""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc import bounds
from crankcalc.commands.addresses import Address, MachineResults, parse_address
from crankcalc.commands.options import OptionValue, assignments
from crankcalc.commands.parallel import map_with_progress
from crankcalc.commands.run import Run
from crankcalc.errors import AS_SET, InputError, MissingDataError, Problem, problem_without_numbers
from crankcalc.evaluation.design import DesignVerdict
from crankcalc.evaluation.evaluate import evaluate
from crankcalc.numerics.arrays import Reals
from crankcalc.results.tables import Columns, Result, Table, from_records, table
from crankcalc.spec.machine import MachineSource
from crankcalc.studies.sweep import COMMAND
from crankcalc.studies.sweep.axes import Axis, parse_axis
from crankcalc.studies.sweep.optimum import Point, Search, Values, judged_anywhere, judged_subjects
from crankcalc.verdicts.judgement import Judgement

_REDUCTIONS: dict[str, Callable[[Reals], float]] = {
    "max": np.max,
    "min": np.min,
    "mean": np.mean,
    "abs": lambda v: np.abs(v).max(),
}
_LOWEST_IS_WORST = re.compile("safety|^reversal_|film_m$|film_ratio")
_MOST_NOTES = 10
_REDUCED = re.compile(rf"({'|'.join(_REDUCTIONS)})\((.*)\)")


class Shown(NamedTuple):
    label: str
    address: Address
    reduction: str | None


class _Trial(NamedTuple):
    """One point, with all that came up on the way to it."""

    point: Point
    refusal: InputError | None  # of the machine
    unread: dict[int, InputError]
    warnings: list[Problem]
    notes: list[str]


@dataclass(frozen=True)
class Sweep:
    run: Run
    axes: list[Axis]
    shown: list[Shown]
    where: dict[str, str]
    goal: tuple[int, float] | None  # which result, and the sign that makes lower better
    design: bool

    def _read(self, shown: Shown, results: MachineResults, used: set[str], heard: Run) -> float:
        # A shared filter applies to the tables that have its column.
        whole = results.table(shown.address)
        shared = [
            (name, text)
            for name, text in self.where.items()
            if name.lower() in map(str.lower, whole)
        ]
        used.update(name for name, _ in shared)
        rows, column = results.rows(shown.address._replace(where=(*shared, *shown.address.where)))
        lowest_is_worst = rows[column].dtype.kind == "b" or _LOWEST_IS_WORST.search(column)
        reduction = shown.reduction or (
            "min" if lowest_is_worst and column != "unbounded" else "max"
        )
        if rows.row_count > 1 and not shown.reduction:
            heard.note(
                f"{shown.label} has several rows; "
                f"the {'lowest' if reduction == 'min' else 'highest'} is shown."
            )
        return float(_REDUCTIONS[reduction](rows[column].astype(float)))

    def _try(self, values: Values) -> _Trial:
        found = [math.nan] * len(self.shown)
        used = set[str]()
        try:
            machine = self.run.machine.with_values(
                {axis.key: axis.text(v) for axis, v in zip(self.axes, values, strict=True)}
            )
        except InputError as error:
            problem = error.problems[0].message.removesuffix(AS_SET)
            return _Trial(Point(tuple(found), problem, ""), error, {}, [], [])
        results = MachineResults(machine)
        heard = Run(machine)
        problem = ""
        unread = {}
        for slot, shown in enumerate(self.shown):
            try:
                found[slot] = self._read(shown, results, used, heard)
            except InputError as error:
                unread[slot] = error
                problem = problem or error.problems[0].message
        tested: list[Judgement] = []
        left_out: list[Judgement] = []
        try:
            evaluation = evaluate(results, design=self.design)
            tested = evaluation.limits
            if self.design:
                verdict = DesignVerdict(machine, evaluation)
                tested, left_out = verdict.judged, verdict.not_waived
        except InputError as error:
            problem = problem or error.problems[0].message
        if not problem and (unused := set(self.where) - used):
            raise InputError(f"where: none of the tables shown has a column '{min(unused)}'")
        for remarks in results.remarks().values():
            heard.add_remarks(remarks)
        exceeded = dict.fromkeys(row.name for row in tested if not row.outcome.passes)
        point = Point(
            tuple(found),
            problem,
            ", ".join(exceeded),
            margins=tuple(row.margin for row in tested),
            judged=judged_subjects(tested, left_out),
            unjudged=tuple(left_out),
        )
        return _Trial(point, None, unread, heard.warnings, heard.notes)

    @cached_property
    def _grid(self) -> dict[Values, Point]:
        every = list(itertools.product(*(axis.values for axis in self.axes)))
        trials = map_with_progress(self._try, every, "sweep")
        refusals = [trial.refusal for trial in trials if trial.refusal]
        if len(refusals) == len(trials):
            raise InputError(
                Problem("no point of the sweep is a valid machine", self.run.machine.file),
                *refusals[0].problems,
            )
        for slot in range(len(self.shown)):
            errors = [trial.unread[slot] for trial in trials if slot in trial.unread]
            if errors and all(math.isnan(trial.point.results[slot]) for trial in trials):
                raise errors[0]
        return {values: self._heard(trial) for values, trial in zip(every, trials, strict=True)}

    def _columns(self, points: Mapping[Values, Point]) -> Table:
        keys = [axis.column for axis in self.axes]
        required = judged_anywhere(self._grid.values())
        rows = []
        for values, point in points.items():
            fault = point.problem or (point.exceeded and f"exceeds {point.exceeded}")
            if escaped := point.escapes(required):
                fault = fault or f"not judged here, as it is elsewhere: {', '.join(escaped)}"
            labels = [shown.label for shown in self.shown]
            row: dict[str, Any] = dict(zip(keys + labels, values + point.results, strict=True))
            rows.append(
                row | {"valid": not point.problem, "within_limits": not fault, "problem": fault}
            )
        return Table("", "", from_records(rows), keys)

    @table("Sweep")
    def points(self) -> Columns:
        return self._columns(self._grid)

    @table("The best point within the limits")
    def best(self) -> Columns:
        if self.goal is None:
            raise MissingDataError("there is no best point without --minimize or --maximize")
        search = Search(
            self.axes, self._grid, lambda values: self._heard(self._try(values)), self.goal
        )
        if search.cost(search.best()) == math.inf:
            aim = "keeps the file's limits"
            if self.design:
                aim = "passes the design criteria"
                if self.run.machine.limits:
                    aim += " and keeps the file's limits"
            message = f"no point of the sweep {aim}; widen the ranges"
            raise InputError(Problem(message, self.run.machine.file))
        search.follow_limits()
        search.close_in()
        pasted = zip(self.axes, search.rounded(), strict=True)
        best = search.tried[search.best()]
        found = self._columns({search.best(): best})
        return found.with_columns(
            {
                **found,
                "settings": [
                    " and ".join(f"{axis.key} = {axis.text(v, 12)}" for axis, v in pasted)
                ],
                "not_judged": ["; ".join(row.name for row in best.unjudged)],
            }
        )

    def _heard(self, trial: _Trial) -> Point:
        """Each point words a warning with its own figures, so each kind is given once."""
        known = {problem_without_numbers(warning) for warning in self.run.warnings}
        self.run.add_warnings(
            new for new in trial.warnings if problem_without_numbers(new) not in known
        )
        self.run.note(*trial.notes[: max(0, _MOST_NOTES - len(self.run.notes))])
        return trial.point


def _shown(text: str, options: Mapping[str, str]) -> Shown:
    match = _REDUCED.fullmatch(text.strip())
    inner = match[2] if match else text
    prefix = f"{inner.split('.')[0].strip()}."
    of_its_command = {
        name.removeprefix(prefix): value
        for name, value in options.items()
        if name.startswith(prefix)
    }
    return Shown(
        text.strip(), parse_address(inner, {}, of_its_command), match[1] if match else None
    )


def sweep(
    machine: MachineSource,
    *,
    vary: Mapping[str, str | Iterable[OptionValue]],
    show: str | Sequence[str] = (),
    where: Mapping[str, OptionValue] | None = None,
    options: Mapping[str, OptionValue] | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    design: bool = False,
) -> Result:
    """Results (command.table.column[filters]) at every combination of the keys' values.

    `vary` maps a key to "first:last:count" or to its values. `where` filters rows, and `options`
    such as {"harmonics.order": 12} go to the commands. With `design`, the built-in criteria
    count as limits.
    """
    run = Run(machine)
    if minimize and maximize:
        raise InputError("give minimize or maximize, not both")
    goal = (minimize or maximize or "").strip()
    wanted = [*map(str.strip, [show] if isinstance(show, str) else show), goal]
    labels = list(dict.fromkeys(filter(None, wanted)))
    if not labels or not 1 <= len(vary) <= 8:
        raise InputError("a sweep needs a result to show and one to eight keys to vary")
    given = {name: str(value) for name, value in (options or {}).items()}
    shown = [_shown(label, given) for label in labels]
    for name in given:
        if name.split(".")[0] not in [one.address.command for one in shown]:
            raise InputError(
                f"option '{name}' is for none of the commands shown; write it like harmonics.order"
            )
    axes = [parse_axis(key, values, run.machine) for key, values in vary.items()]
    if (count := math.prod(len(axis.values) for axis in axes)) > bounds.SWEEP_POINTS:
        raise InputError(f"the sweep has {count} points, over the limit of {bounds.SWEEP_POINTS}")
    filters = {name: str(value) for name, value in (where or {}).items()}
    aim = (labels.index(goal), 1.0 if minimize else -1.0) if goal else None
    if goal and not (design or run.machine.limits):
        run.note("The file has no limits, so every point counts; --design adds the built-in ones.")
    if run.machine.tolerances:
        run.note("Each point is a nominal machine; `check` tries the tolerances.")
    return run.result(COMMAND, Sweep(run, axes, shown, filters, aim, design))


def from_command_line(given: dict[str, Any], settings: Mapping[str, str]) -> dict[str, Any]:
    example = "--vary engine.rod.length=200mm:260mm:7"
    vary = assignments(given.get("vary"), example)
    if len(vary) < len(given.get("vary", ())):
        raise InputError("--vary: a key is repeated; give all of its values at once")
    if not vary:
        raise InputError(f"a sweep needs a key to vary, such as {example}")
    if both := [key for key in vary if key in settings]:
        raise InputError(f"--vary: {both[0]} is also set for this run; keep one")
    return given | {
        "vary": vary,
        "where": assignments(given.get("where"), "--where joint=big_end"),
        "options": assignments(given.get("options"), "--option torsion.order=6"),
    }
