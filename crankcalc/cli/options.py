"""Command-line options, each declared once. Values stay text until an analysis reads them."""

import glob
import inspect
import os
from collections.abc import Callable
from typing import Annotated, Any

import typer

from crankcalc.spec.examples import example_names

FORMATS = ("table", "csv", "json")
PLOT_FORMATS = ("png", "svg", "pdf")
UNIT_SYSTEMS = ("si", "us", "kgf")


def parameter(name: str, kind: Any, info: Any, default: Any = None) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, info]
    )


def _starting_with(words: tuple[str, ...]) -> Callable[[str], list[str]]:
    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


def option(
    flag: str, metavar: str | tuple[str, ...], text: str, kind: Any = str, name: str = ""
) -> inspect.Parameter:
    """A tuple of words in place of the metavar lists the choices, and completes them."""
    words = metavar if isinstance(metavar, tuple) else ()
    shown = ("|".join(words) if len(words) <= 4 else "NAME") if words else str(metavar)
    info = typer.Option(
        flag,
        metavar=shown,
        help=text + f" One of: {', '.join(words)}." * (len(words) > 4),
        show_default=False,
        autocompletion=_starting_with(words) if words else None,
    )
    return parameter(name or flag[2:].replace("-", "_"), kind | None, info)


def switch(flag: str, text: str) -> inspect.Parameter:
    return parameter(flag[2:].replace("-", "_"), bool, typer.Option(flag, help=text), False)


def complete_source(incomplete: str) -> list[str]:
    paths = sorted(glob.glob(glob.escape(incomplete) + "*"))
    return [
        *(path for path in paths if path.endswith((".yaml", ".yml")) or os.path.isdir(path)),
        *(name for name in example_names() if name.startswith(incomplete)),
    ]


SOURCES = parameter(
    "sources",
    list[str] | None,
    typer.Argument(
        metavar="FILE|FOLDER|EXAMPLE|-",
        help="If absent: the text piped in, else engine.yaml, else an example (not for check).",
        show_default=False,
        autocompletion=complete_source,
    ),
)
SPEED = option("--speed", "RPM", "In place of the file's speed.")
STEP = option("--step", "DEGREES", "Crank angle between rows; 1 if absent.")
CYLINDER = option("--cylinder", "N", "Only this cylinder.")
ACCELERATION = option(
    "--angular-acceleration", "VALUE", "Of the crankshaft, such as '500 rad/s^2'."
)
FORMAT = option("--format", FORMATS, "If absent: from --output's extension, else table.")
OUTPUT = option("--output", "PATH", "Write to this file, or to one file each in this folder.")
PLOT = option("--plot", "PATH", "Draw to this .png, .svg or .pdf file, or into this folder.")
PLOT_FORMAT = option("--plot-format", PLOT_FORMATS, "For a folder of plots; png if absent.")
SET = option(
    "--set", "KEY=VALUE", "Change a value for this run; repeatable.", list[str], "settings"
)
UNITS = option("--units", UNIT_SYSTEMS, "For the terminal and plots; si if absent.")
JOBS = option("--jobs", "N", "Processes for a batch; one for each core if absent.")
