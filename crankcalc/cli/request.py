"""A command's options are checked once, before any file is read, and kept as a request."""

import os
import shutil
import sys
from pathlib import Path
from typing import Any, NamedTuple

from crankcalc.cli import options, streams
from crankcalc.commands.declaration import Command
from crankcalc.commands.options import parse_assignments, parse_choice, parse_whole_number
from crankcalc.errors import InputError
from crankcalc.output.terminal import Screen
from crankcalc.spec.building.cases.definition import ALL

_EXTENSIONS = {"table": "txt"}  # where a format's extension is not its name
# The extensions that `--output` refuses, each with its advice.
_NOT_TEXT = {
    **dict.fromkeys(options.PLOT_FORMATS, "for a picture, give --plot"),
    **dict.fromkeys(("xls", "ods"), "for a spreadsheet, end it in .xlsx or .csv"),
    "html": "for a page, run crankcalc report",
}


def _means_all(case: str | None) -> bool:
    return (case or "").strip().casefold() == ALL


class Destination(NamedTuple):
    """A destination is one file, or a folder that gets a file for each input, in one format."""

    path: Path
    is_folder: bool
    format: str

    def file_for(self, name: str, command: str) -> Path:
        """Return the path for the input of this short name; in a folder, NAME-COMMAND.EXT."""
        extension = _EXTENSIONS.get(self.format, self.format)
        return self.path / f"{name}-{command}.{extension}" if self.is_folder else self.path


class Request(NamedTuple):
    """A request holds one command line's checked options, which are alike for all its files."""

    command: Command
    arguments: dict[str, Any]  # the keywords for the command's function
    values: dict[str, str]  # the keys of the engine file that are set for this run
    format: str
    table: str | None  # None for the command's usual output
    figure: str | None  # None for all of them
    output: Destination | None  # None for standard output
    plot: Destination | None
    junit: Path | None
    screen: Screen
    jobs: int  # the most processes to use
    is_batch: bool  # whether a folder or several files were named, or all cases
    case: str | None = None  # the value of --case

    @property
    def has_all_cases(self) -> bool:
        """Return whether each file is given once for each of its operating cases."""
        return _means_all(self.case)

    @property
    def is_one_stream(self) -> bool:
        """Return whether all the files' results go into one file or into standard output."""
        return not (self.output and self.output.is_folder)


def _is_folder(path: str, is_batch: bool) -> bool:
    """Return whether an output path means a folder.

    It does if it is one or ends in a slash. In a batch, so does a new path with no extension.
    """
    is_new = not os.path.exists(path) and not Path(path).suffix
    return os.path.isdir(path) or path.endswith(("/", os.sep)) or (is_batch and is_new)


def _extension(path: str | None) -> str:
    return Path(path or "").suffix[1:].lower()


def _plot_destination(path: str, wanted: str | None, is_batch: bool) -> Destination:
    """Return where `--plot` writes. `wanted` is `--plot-format`, which counts for a folder."""
    is_folder = _is_folder(path, True)
    if is_batch and not is_folder:
        raise InputError(
            f"--plot: several files or cases need a folder, such as plots/, not {path}"
        )
    if not is_folder and _extension(path) not in options.PLOT_FORMATS:
        raise InputError(f"--plot: {path} must end in .png, .svg or .pdf, or be a folder")
    kind = parse_choice("--plot-format", wanted or "png", options.PLOT_FORMATS)
    return Destination(Path(path), is_folder, kind if is_folder else _extension(path))


def _screen(units: str | None, to_file: bool) -> Screen:
    """Return how text is laid out: for the terminal, or plain and 80 columns wide for a file."""
    system = parse_choice("--units", units or "si", options.UNIT_SYSTEMS)
    if to_file:
        return Screen(units=system)
    width = max(shutil.get_terminal_size().columns, 40)
    return Screen(width, streams.wants_colour(sys.stdout), sys.stdout.encoding or "utf-8", system)


def _usable_cores() -> int:
    """Return the number of cores on which this process may run."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _page_path(command: Command, output: str | None, is_batch: bool) -> str | None:
    """Return where a report goes, or None for standard output.

    A page is not printed to a terminal unless `--output -` asks for that.
    """
    path = None if output == "-" else output
    if output is None and (is_batch or sys.stdout.isatty()):
        path = f"{command.name}s/" if is_batch else f"{command.name}.html"
    if is_batch and not (path and _is_folder(path, True)):
        raise InputError("--output: several reports need a folder, such as reports/")
    return path


def _table_format(path: str | None, wanted: str | None, is_batch: bool) -> str:
    """Return the format that `--format` names, or else the one that the path's extension implies.

    Raise InputError if the extension promises something other than the file would hold.
    """
    extension = _extension(path)
    if extension in _NOT_TEXT and not _is_folder(path or "", is_batch):
        raise InputError(f"--output: {path} would hold text; {_NOT_TEXT[extension]}")
    implied = extension if extension in options.FORMATS else "table"
    kind = parse_choice("--format", implied if wanted is None else wanted, options.FORMATS)
    if "xlsx" in (kind, implied) and kind != implied and extension:
        raise InputError(f"--output: {path} and --format {kind} do not go together")
    if kind == "xlsx" and path is None and sys.stdout.isatty():
        raise InputError("--format xlsx needs a file, such as -o results.xlsx")
    return kind


def _one_of(flag: str, wanted: str | None, known: str) -> str | None:
    """Return an option's value, checked against the words in `known`, or None if it is absent."""
    return None if wanted is None else parse_choice(flag, wanted, tuple(known.split()))


def build_request(command: Command, given: dict[str, Any], is_batch: bool) -> Request:
    """Check the options that typer has parsed into `given`, and return them as a request.

    Raise InputError for an unknown value, or for options that do not go together.
    """
    given = {name: value for name, value in given.items() if value not in (None, (), [])}
    is_batch = is_batch or _means_all(given.get("case"))
    chosen = [option for option in command.options if option.name in given]
    arguments = {option.name: given[option.name] for option in chosen if option.goes == "argument"}
    values = parse_assignments(given.get("settings"), "--set engine.rod.length=310mm")
    values |= {option.name: given[option.name] for option in chosen if option.goes == "setting"}
    if command.tables and (read := getattr(command.module("tables"), "from_command_line", None)):
        arguments = read(arguments, values)
    if command.takes_units and "units" in given:
        arguments["units"] = given["units"]

    output = given.get("output")
    if command.tables:
        path = None if output == "-" else output
        kind = _table_format(path, given.get("format"), is_batch)
    else:
        path = _page_path(command, output, is_batch)
        kind = "html"

    table = _one_of("--table", given.get("table"), command.tables)
    figure = _one_of("--figure", given.get("figure"), command.figures)
    if "plot" not in given and (figure or "plot_format" in given):
        raise InputError("--figure and --plot-format need --plot PATH")
    return Request(
        command=command,
        arguments=arguments,
        values=values,
        format=kind,
        table=table,
        figure=figure,
        output=Destination(Path(path), _is_folder(path, is_batch), kind) if path else None,
        plot=_plot_destination(given["plot"], given.get("plot_format"), is_batch)
        if "plot" in given
        else None,
        junit=Path(given["junit"]) if "junit" in given else None,
        screen=_screen(given.get("units"), bool(path)),
        jobs=parse_whole_number("--jobs", given["jobs"], 1, 1024)
        if "jobs" in given
        else _usable_cores(),
        is_batch=is_batch,
        case=given.get("case"),
    )
