"""The options that all commands share are declared here, and any option is translated for typer.

Values stay text until an analysis reads them, so that they may carry a unit.
"""

import glob
import inspect
import os
from collections.abc import Callable
from typing import Annotated, Any

import typer

from crankcalc.commands.declaration import Option
from crankcalc.spec.examples import example_names

FORMATS = ("table", "csv", "json", "xlsx")
PLOT_FORMATS = ("png", "svg", "pdf")
UNIT_SYSTEMS = ("si", "us", "kgf")
_MOST_WORDS_IN_METAVAR = 4  # more choices are listed in the option's help


def _keyword_parameter(name: str, kind: Any, info: Any, default: Any = None) -> inspect.Parameter:
    """Return a keyword parameter of this type, annotated with typer's `info` on it."""
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, info]
    )


def _completer(words: tuple[str, ...]) -> Callable[[str], list[str]]:
    """Return a function that completes an option's value in the shell from these words."""

    def complete(incomplete: str) -> list[str]:
        return [word for word in words if word.startswith(incomplete)]

    return complete


def typer_option(option: Option) -> inspect.Parameter:
    """Return the parameter by which typer parses, completes and describes an option."""
    if option.kind is bool:
        return _keyword_parameter(
            option.name, bool, typer.Option(option.flag, help=option.help), False
        )
    flags = [option.flag, "-o"] if option is OUTPUT else [option.flag]
    words = option.metavar if isinstance(option.metavar, tuple) else ()
    text = option.help
    if len(words) > _MOST_WORDS_IN_METAVAR:
        metavar = "NAME"
        text += f" One of: {', '.join(words)}."
    else:
        metavar = "|".join(words) if words else str(option.metavar)
    info = typer.Option(
        *flags,
        metavar=metavar,
        help=text,
        show_default=False,
        autocompletion=_completer(words) if words else None,
    )
    return _keyword_parameter(option.name, option.kind | None, info)


def complete_source(incomplete: str) -> list[str]:
    """Return the YAML files, folders and examples that start with this text, for the shell."""
    paths = sorted(glob.glob(glob.escape(incomplete) + "*"))
    return [
        *(path for path in paths if path.endswith((".yaml", ".yml")) or os.path.isdir(path)),
        *(name for name in example_names() if name.startswith(incomplete)),
    ]


SOURCES = _keyword_parameter(
    "sources",
    list[str] | None,
    typer.Argument(
        metavar="FILE|FOLDER|EXAMPLE|-",
        help="If absent: the text piped in, else engine.yaml, else an example (not for check).",
        show_default=False,
        autocompletion=complete_source,
    ),
)
FORMAT = Option("--format", FORMATS, "If absent: from --output's extension, else table.")
OUTPUT = Option("--output", "PATH", "Write to this file, or to one file each in this folder.")
PLOT = Option("--plot", "PATH", "Draw to this .png, .svg or .pdf file, or into this folder.")
PLOT_FORMAT = Option("--plot-format", PLOT_FORMATS, "For a folder of plots; png if absent.")
SET = Option(
    "--set", "KEY=VALUE", "Change a value for this run; repeatable.", list[str], "settings"
)
CASE = Option("--case", "NAME|all", "Give this operating case, or each of them in turn.")
UNITS = Option("--units", UNIT_SYSTEMS, "For the terminal and plots; si if absent.")
JOBS = Option(
    "--jobs", "N", "Processes for a batch, a sweep or a report; one for each core if absent."
)
