"""What a command declares of itself. This loads nothing heavy, so that `--help` is quick."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Literal, NamedTuple

# Every verdict covers the duty, so none ignores the keys that shape it.
_SET_THE_DUTY = (
    "engine.speed_range shaft_line.speed_range shaft_line.engine_load shaft_line.misfire"
)


def _is_under(path: tuple[str | int, ...], keys: str) -> bool:
    """Return whether the path is one of these keys, or lies inside one."""
    prefixes = (tuple(key.split(".")) for key in keys.split())
    return any(path[: len(prefix)] == prefix for prefix in prefixes)


class Option(NamedTuple):
    """Words in place of the metavar are its choices. Its value stays text, and goes to the
    command's function as an `argument`, to the engine file as a `setting`, or `nowhere`.
    """

    flag: str
    metavar: str | tuple[str, ...]
    help: str
    kind: Any = str
    keyword: str = ""  # where that is not the flag's own word
    goes: Literal["argument", "setting", "nowhere"] = "argument"

    @property
    def name(self) -> str:
        return self.keyword or self.flag[2:].replace("-", "_")


class Command(NamedTuple):
    """Its folder holds `tables` with its function, `summary` with `short_answer` and `batch_row`,
    and `figures` with a function for each. A command that gives a page holds only `page`.
    """

    name: str
    folder: str
    purpose: str
    usage: str  # the arguments of the example in its help
    example: str | None  # stands in when no file is given
    tables: str = ""
    figures: str = ""
    options: tuple[Option, ...] = ()
    section: str = ""  # its title in the report, if it has a place there
    assumes: str = ""  # for the report
    batch_title: str = "The files side by side"
    addressable: bool = True  # by limits and sweeps
    has_limit_rules: bool = False  # in a module `limits`, whose `target` says what to test
    ignores: str = ""  # the keys on which none of its results rests, with spaces between them
    still_reads: str = ""  # the exceptions within those keys
    answers: str = ""  # the tables of which a file must allow one; the first if empty
    is_of_the_nominal: bool = False  # its criteria do not hold over the tolerances
    takes_units: bool = False  # its function does, since a table of its is in words
    gate: str = ""  # the tables for JUnit; the first one's column `passed` sets the exit status

    def reads(self, path: tuple[str | int, ...]) -> bool:
        """Return whether the command's results may rest on the key at this path.

        A verdict is unproven if it rests on an implausible input, and is not run again for a
        tolerance on what it ignores. A test changes every ignored key, and sees no result move.
        """
        exceptions = f"{self.still_reads} {_SET_THE_DUTY}"
        return not _is_under(path, self.ignores) or _is_under(path, exceptions)

    def module(self, module: str) -> Any:
        return import_module(f"{self.folder}.{module}")

    @property
    def function(self) -> Callable[..., Any]:
        return getattr(
            self.module("tables" if self.tables else "page"), self.name.replace("-", "_")
        )


SPEED = Option("--speed", "RPM", "In place of the file's speed.")
FILE_SPEED = SPEED._replace(goes="setting")  # for all the commands that a study runs
LOAD = Option("--load", "SHARE", "Of the full torque at that speed, such as 50%; 0 is no load.")
STEP = Option("--step", "DEGREES", "Crank angle between rows; 1 if absent.")
NO_STEP = STEP._replace(help="No table of this command goes by crank angle.", goes="nowhere")
CYLINDER = Option("--cylinder", "N", "Only this cylinder.")
ORDER = Option("--order", "N", "Up to this order; 6 if absent.")
ACCELERATION = Option(
    "--angular-acceleration", "VALUE", "Of the crankshaft, such as '500 rad/s^2'."
)
ENGINE_ORDER = Option(
    "--order", "N", "The engine's orders up to this; if absent 12 or 15, or twice the firing order."
)
MISFIRE = Option(
    "--misfire", "N|worst", "This cylinder compresses but does not fire; N@MASS on twin engines."
)

# For `ignores`: the keys that only one command reads.
OF_THE_ROD = (
    "engine.rod.section engine.rod.material engine.rod.bolts engine.link_rod.section "
    "engine.link_rod.material engine.piston.pin"
)
OF_THE_FILM = "engine.oil engine.bearings"
NOT_ON_THE_LINE = f"{OF_THE_ROD} {OF_THE_FILM} mounting"
# For `still_reads`: a file may give a diameter with the crankshaft or with its bearing.
JOURNAL_DIAMETERS = "engine.crankshaft.pin.diameter engine.crankshaft.journal.diameter"
SIZES_OF_THE_THROWS = (
    "engine.bearings.main.diameter engine.bearings.big_end.diameter engine.bearings.main.positions"
)
