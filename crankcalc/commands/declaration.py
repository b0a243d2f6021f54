"""Each command declares itself with a `Command`, which is all that the package knows of it.

This module and the declarations import nothing heavy, so that `--help` is quick.
"""

from collections.abc import Callable
from functools import lru_cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

# Every verdict covers the duty, so none ignores the keys that shape it.
_DUTY_KEYS = "engine.speed_range shaft_line.speed_range shaft_line.engine_load shaft_line.misfire"


@lru_cache(maxsize=4096)  # each machine within the tolerances asks about the same paths
def _is_under(path: tuple[str | int, ...], keys: str) -> bool:
    """Return whether the path is one of these keys, or lies inside one. A * is any step."""
    prefixes = (key.split(".") for key in keys.split())
    return any(
        len(path) >= len(prefix)
        and all(name in ("*", step) for name, step in zip(prefix, path, strict=False))
        for prefix in prefixes
    )


class Option(NamedTuple):
    """An option is one flag that a command takes on the command line.

    Its value stays text, and `goes` says where it goes. An "argument" is passed to the command's
    function, a "setting" replaces the file's key of that name, and one that goes "nowhere" is
    accepted and dropped.
    """

    flag: str
    metavar: str | tuple[str, ...]  # what stands for the value in the help, or else its choices
    help: str
    kind: Any = str  # bool for a switch, and list[str] for an option that may be repeated
    keyword: str = ""  # the function's keyword, where that is not the flag's own word
    goes: Literal["argument", "setting", "nowhere"] = "argument"

    @property
    def name(self) -> str:
        """Return the keyword, or the file's key, to which the option's value is given."""
        return self.keyword or self.flag[2:].replace("-", "_")


class DutyCoverage(NamedTuple):
    """A command's coverage says how a limit on each of its tables is held over the whole duty.

    Each field has spaces between its names. A table that none names either covers the duty
    already, or has no speed.
    """

    one_speed: str = ""  # tables of one operating condition, which are made again in every other
    partial: str = ""  # tables that cover a part of the duty, and cannot be made for the rest
    whole: str = ""  # the tables that an error suggests in place of those
    moves: str = ""  # as table>other or table.column>other, where the other covers the duty
    incidental: str = ""  # as table.column>other: read where another figure is worst, so refused
    at_rest: str = ""  # those of `one_speed` that count at standstill under pressure too


class Command(NamedTuple):
    """A command's declaration names it, and says what it gives and what it reads.

    It is `COMMAND` in the `__init__.py` of the command's folder, which `registry` lists. A field
    that holds several names or keys has spaces between them.

    The package finds all else in that folder by name, through `module`. These are the hooks:

    - `tables.py` has the public function, which is named as the command with _ for -. It returns
      `run.result(COMMAND, analysis)`.
      - Optional: `misfires(machine, table, wanted)` returns the values of the `misfire` option
        with each of which a limit or a sweep must read this table; `wanted` is the value that the
        limit gives, or None. `commands.addresses` calls it.
      - Optional: `check_complete(result, address)` raises InputError if rows that a limit or a
        sweep addresses are missing. `commands.addresses` calls it.
      - Optional: `from_command_line(arguments, settings)` returns the function's arguments, where
        they differ from the options as typed. `cli.request` calls it.
    - The `analysis` object has a `@table` method for each of `tables`.
      - Optional: `judgements()` returns its rows of the verdict, whose cautions become warnings.
        `rows_that_may_warn()` stands for it there, if only some of the rows can have any.
      - Optional: `review()` adds any other warning to the run. `commands.run` calls both when the
        warnings are first read, so that they do not depend on which tables are read.
    - `summary.py` has `short_answer(result, units)`, the blocks for the terminal and the report.
      - Optional: `batch_row(result)` returns the file's row where a batch shows files side by
        side. Without it, each file gets its short answer.
      - Optional: `one_table(table, units)` returns the blocks for `--table`, where the plain table
        will not do. `cli.job` calls both.
    - `figures.py` has a `@figure` function for each of `figures`.
    - `limits.py`, with `has_limit_rules`, has `target(result, address, bound)`. It returns what a
      limit must be tested on, so that no worse row escapes it.
    - `criteria.py`, if the catalogue has a group for the command, has `judgements(results)`. It
      returns the command's rows for `evaluate`.
      - Optional: `check_applies(results)` raises MissingDataError, or its subclass
        NotApplicableError, if the report should leave out the command's section without running
        it. `studies.report` calls it.

    A command with no `tables`, such as `report`, has only `page.py`, whose function returns the
    page.
    """

    name: str  # as it is typed
    folder: str  # the dotted name of its package
    purpose: str  # its line in the help
    usage: str  # the arguments of the example in its help
    example: str | None  # the example that stands in when no file is given
    tables: str = ""  # the first is the one that CSV gives by default
    figures: str = ""
    options: tuple[Option, ...] = ()  # beside those that all commands take
    section: str = ""  # its title in the report, if it has a section there
    assumes: str = ""  # its model's assumptions, in sentences for the report
    batch_title: str = "The files side by side"
    addressable: bool = True  # whether limits and sweeps may read its tables
    has_limit_rules: bool = False  # whether its folder has `limits.py`
    coverage: DutyCoverage = DutyCoverage()  # for a limit with `over: duty`
    ignores: str = ""  # the file's keys on which none of its results rests
    still_reads: str = ""  # the exceptions within those keys
    answers: str = ""  # the tables of which a file must allow at least one; the first if empty
    is_nominal_only: bool = False  # whether its criteria are judged without the tolerances
    is_of_line_at_rest: bool = False  # it solves the whole line, whatever is open, with no load
    takes_units: bool = False  # whether its function takes `units`, for a table that is in words
    gate: str = ""  # the tables for JUnit; the first one's column `passed` sets the exit status

    def reads(self, path: tuple[str | int, ...]) -> bool:
        """Return whether the command's results may rest on the key at this path.

        A verdict is unproven if it rests on an implausible input, and is not run again for a
        case or a tolerance that changes what it ignores. A test changes every ignored key, and
        sees no result move.
        """
        exceptions = f"{self.still_reads} {_DUTY_KEYS}"
        return not _is_under(path, self.ignores) or _is_under(path, exceptions)

    def module(self, module: str) -> Any:
        """Import a module of the command's folder, such as "summary", and return it."""
        return import_module(f"{self.folder}.{module}")

    @property
    def function(self) -> Callable[..., Any]:
        """Return the command's public function, which is imported when it is first asked for."""
        return getattr(
            self.module("tables" if self.tables else "page"), self.name.replace("-", "_")
        )


SPEED = Option("--speed", "RPM", "Use this speed in place of the file's.")
FILE_SPEED = SPEED._replace(goes="setting")  # so that it reaches every command that a study runs
LOAD = Option("--load", "SHARE", "Use this share of the full torque, such as 50%; 0 is no load.")
STEP = Option("--step", "DEGREES", "Set the crank angle between rows; 1 if absent.")
NO_STEP = STEP._replace(help="No table of this command goes by crank angle.", goes="nowhere")
CYLINDER = Option("--cylinder", "N", "Give only this cylinder.")
ORDER = Option("--order", "N", "Go up to this order; 6 if absent.")
ACCELERATION = Option(
    "--angular-acceleration", "VALUE", "Accelerate the crankshaft by this, such as '500 rad/s^2'."
)
ENGINE_ORDER = Option(
    "--order", "N", "Go up to this engine order; if absent 12 or 15, or twice the firing order."
)
MISFIRE = Option(
    "--misfire", "N|worst", "This cylinder compresses but does not fire; N@MASS on twin engines."
)

# For `Command.ignores`: the keys of the rods' strength, and those of the oil films.
ROD_STRENGTH_KEYS = (
    "engine.rod.section engine.rod.material engine.rod.bolts engine.link_rod.section "
    "engine.link_rod.material engine.piston.pin"
)
FILM_KEYS = "engine.oil engine.bearings"
# For `Command.ignores`: the keys on which a shaft line's vibration does not rest.
NON_TORSIONAL_KEYS = f"{ROD_STRENGTH_KEYS} {FILM_KEYS} mounting"
# For `Command.still_reads`: a diameter may be given with the crankshaft or with its bearing.
JOURNAL_DIAMETERS = "engine.crankshaft.pin.diameter engine.crankshaft.journal.diameter"
THROW_SIZE_KEYS = (
    "engine.bearings.main.diameter engine.bearings.big_end.diameter engine.bearings.main.positions"
)
