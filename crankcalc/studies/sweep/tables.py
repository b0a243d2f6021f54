"""`sweep` tabulates any results over any keys, and the best point within the limits."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from crankcalc import bounds
from crankcalc.commands.options import OptionValue, parse_assignments
from crankcalc.commands.run import CommandRun
from crankcalc.errors import InputError, MissingDataError
from crankcalc.results.tables import Columns, Result, Table, from_records, table
from crankcalc.spec.machine import MachineSource
from crankcalc.studies.sweep import COMMAND
from crankcalc.studies.sweep.axes import parse_axis
from crankcalc.studies.sweep.optimum import SweepGoal
from crankcalc.studies.sweep.outputs import parse_outputs
from crankcalc.studies.sweep.points import KeyValues, SweepPoint, judged_anywhere
from crankcalc.studies.sweep.solver import SweepSolver


@dataclass(frozen=True)
class SweepTables:
    """These are the tables of `sweep`. The machines are solved when a table is first read."""

    solver: SweepSolver
    goal: SweepGoal | None

    def _table_of(self, points: Mapping[KeyValues, SweepPoint]) -> Table:
        """Return a row for each point, with its keys, its results and its standing."""
        keys = [axis.column for axis in self.solver.axes]
        names = [*keys, *(output.label for output in self.solver.outputs)]
        required = judged_anywhere(self.solver.grid.values())
        rows = []
        for values, point in points.items():
            objection = point.objection(required)
            cells = [axis.cell(value) for axis, value in zip(self.solver.axes, values, strict=True)]
            rows.append(
                {
                    **dict(zip(names, (*cells, *point.results), strict=True)),
                    "valid": not point.problem,
                    "within_limits": not objection,
                    "problem": objection,
                }
            )
        return Table("", "", from_records(rows), keys)

    @table("Sweep")
    def points(self) -> Columns:
        """Return a row for every combination of the keys' values."""
        return self._table_of(self.solver.grid)

    @table("The best point within the limits")
    def best(self) -> Columns:
        """Return one row for the refined optimum, with its settings and what is not judged."""
        if self.goal is None:
            raise MissingDataError("there is no best point without --minimize or --maximize")
        optimum = self.solver.optimum(self.goal)
        rounded = zip(self.solver.axes, optimum.rounded_values, strict=True)
        settings = [f"{axis.key} = {axis.text(value, 12)}" for axis, value in rounded]
        best = self._table_of({optimum.values: optimum.point})
        return best.with_columns(
            {
                **best,
                "settings": [" and ".join(settings)],
                "not_judged": ["; ".join(row.name for row in optimum.point.unjudged)],
            }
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
    """Return any results at every combination of some keys' values, and perhaps the best point.

    Each point is a nominal machine, with no tolerances. One that is not valid is marked, and the
    sweep goes on.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        vary: One to eight keys, written as for --set, each with its values: a range such as
            "200:260mm:7", a list such as "1,2,3kg", or a sequence. A number that is not text is in
            the tables' units, which are SI but for degrees, rpm and hertz. A key that holds a
            choice, a name, or true or false takes a list of those, and its column holds text.
        show: One result or several, each as "command.table.column[column=value]". Of several rows
            the highest is taken, or the lowest where that is the worst, as for a safety factor.
            Put the result inside max(), min(), mean() or abs() to choose.
        where: Filters, as {column: value}, for every result whose table has that column.
        options: Options for the commands that give the results, such as {"harmonics.order": 12}.
        minimize: A result, written as for `show`, whose least value within the limits is sought.
        maximize: A result whose greatest value is sought, in place of `minimize`.
        design: Whether the built-in criteria of `check` count as limits, beside the file's own.

    Returns:
        A result with the table `points`, which has a row for each combination. With `minimize` or
        `maximize`, the table `best` has the optimum that is nearest to the best of those points.
        A key that is given as a list, of numbers or of words, stays on one of its values.

    Raises:
        InputError: If an argument is not valid. Reading a table raises it if no point is a valid
            machine, and reading `best` if none is within the limits.
    """
    run = CommandRun(machine)
    if minimize and maximize:
        raise InputError("give minimize or maximize, not both")
    goal_label = (minimize or maximize or "").strip()
    wanted = [*map(str.strip, [show] if isinstance(show, str) else show), goal_label]
    labels = list(dict.fromkeys(filter(None, wanted)))
    if not labels or not 1 <= len(vary) <= 8:
        raise InputError("a sweep needs a result to show and one to eight keys to vary")
    outputs = parse_outputs(labels, {name: str(value) for name, value in (options or {}).items()})
    axes = [parse_axis(key, values, run.machine) for key, values in vary.items()]
    if (count := math.prod(len(axis.values) for axis in axes)) > bounds.SWEEP_POINTS:
        raise InputError(f"the sweep has {count} points, over the limit of {bounds.SWEEP_POINTS}")
    filters = {name: str(value) for name, value in (where or {}).items()}
    goal = SweepGoal(labels.index(goal_label), 1.0 if minimize else -1.0) if goal_label else None
    if goal and not (design or run.machine.limits):
        run.note("The file has no limits, so every point counts; --design adds the built-in ones.")
    if run.machine.tolerances:
        run.note("Each point is a nominal machine; `check` tries the tolerances.")
    solver = SweepSolver(run, axes, outputs, filters, design)
    return run.result(COMMAND, SweepTables(solver, goal))


def from_command_line(given: dict[str, Any], settings: Mapping[str, str]) -> dict[str, Any]:
    """Return the arguments of `sweep`, with the options' KEY=VALUE texts made into mappings.

    `settings` are the keys that the command line sets for the whole run, which cannot also vary.
    """
    example = "--vary engine.rod.length=200mm:260mm:7"
    vary = parse_assignments(given.get("vary"), example)
    if len(vary) < len(given.get("vary", ())):
        raise InputError("--vary: a key is repeated; give all of its values at once")
    if not vary:
        raise InputError(f"a sweep needs a key to vary, such as {example}")
    if both := [key for key in vary if key in settings]:
        raise InputError(f"--vary: {both[0]} is also set for this run; keep one")
    return given | {
        "vary": vary,
        "where": parse_assignments(given.get("where"), "--where joint=big_end"),
        "options": parse_assignments(given.get("options"), "--option torsion.order=6"),
    }
