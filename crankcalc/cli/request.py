"""A command's options, checked once before any file is read."""

import os
import shutil
import sys
from pathlib import Path
from typing import Any, NamedTuple

from crankcalc.cli import options, streams
from crankcalc.commands.declaration import Command
from crankcalc.commands.options import assignments, choice, whole
from crankcalc.errors import InputError
from crankcalc.output.terminal import Screen

_EXTENSIONS = {"table": "txt"}
_NOT_TEXT = {
    **dict.fromkeys(options.PLOT_FORMATS, "for a picture, give --plot"),
    **dict.fromkeys(("xls", "ods"), "for a spreadsheet, end it in .xlsx or .csv"),
    "html": "for a page, run crankcalc report",
}


class Destination(NamedTuple):
    path: Path
    is_folder: bool
    format: str

    def file_for(self, name: str, command: str) -> Path:
        extension = _EXTENSIONS.get(self.format, self.format)
        return self.path / f"{name}-{command}.{extension}" if self.is_folder else self.path


class Request(NamedTuple):
    command: Command
    arguments: dict[str, Any]  # of the analysis
    values: dict[str, str]  # for the engine file
    format: str
    table: str | None
    figure: str | None
    output: Destination | None
    plot: Destination | None
    junit: Path | None
    screen: Screen
    jobs: int
    is_batch: bool

    @property
    def joined(self) -> bool:
        """Whether the files' results go into one stream."""
        return not (self.output and self.output.is_folder)


def _is_folder(path: str, is_batch: bool) -> bool:
    is_new = not os.path.exists(path) and not Path(path).suffix
    return os.path.isdir(path) or path.endswith(("/", os.sep)) or (is_batch and is_new)


def _extension(path: str | None) -> str:
    return Path(path or "").suffix[1:].lower()


def _plot(path: str, wanted: str | None, is_batch: bool) -> Destination:
    is_folder = _is_folder(path, True)
    if is_batch and not is_folder:
        raise InputError(f"--plot: several files need a folder, such as plots/, not {path}")
    if not is_folder and _extension(path) not in options.PLOT_FORMATS:
        raise InputError(f"--plot: {path} must end in .png, .svg or .pdf, or be a folder")
    kind = choice("--plot-format", wanted or "png", options.PLOT_FORMATS)
    return Destination(Path(path), is_folder, kind if is_folder else _extension(path))


def _screen(units: str | None, to_file: bool) -> Screen:
    system = choice("--units", units or "si", options.UNIT_SYSTEMS)
    if to_file:
        return Screen(units=system)
    width = max(shutil.get_terminal_size().columns, 40)
    return Screen(width, streams.wants_colour(sys.stdout), sys.stdout.encoding or "utf-8", system)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _page_path(command: Command, output: str | None, is_batch: bool) -> str | None:
    """A page is not printed to a terminal unless `--output -` asks for that."""
    path = None if output == "-" else output
    if output is None and (is_batch or sys.stdout.isatty()):
        path = f"{command.name}s/" if is_batch else f"{command.name}.html"
    if is_batch and not (path and _is_folder(path, True)):
        raise InputError("--output: several reports need a folder, such as reports/")
    return path


def _table_format(path: str | None, wanted: str | None, is_batch: bool) -> str:
    extension = _extension(path)
    if extension in _NOT_TEXT and not _is_folder(path or "", is_batch):
        raise InputError(f"--output: {path} would hold text; {_NOT_TEXT[extension]}")
    implied = extension if extension in options.FORMATS else "table"
    kind = choice("--format", implied if wanted is None else wanted, options.FORMATS)
    if "xlsx" in (kind, implied) and kind != implied and extension:
        raise InputError(f"--output: {path} and --format {kind} do not go together")
    if kind == "xlsx" and path is None and sys.stdout.isatty():
        raise InputError("--format xlsx needs a file, such as -o results.xlsx")
    return kind


def _one_of(flag: str, wanted: str | None, known: str) -> str | None:
    return None if wanted is None else choice(flag, wanted, tuple(known.split()))


def build_request(command: Command, given: dict[str, Any], is_batch: bool) -> Request:
    given = {name: value for name, value in given.items() if value not in (None, (), [])}
    chosen = [option for option in command.options if option.name in given]
    arguments = {option.name: given[option.name] for option in chosen if option.goes == "argument"}
    values = assignments(given.get("settings"), "--set engine.rod.length=310mm")
    values |= {option.name: given[option.name] for option in chosen if option.goes == "setting"}
    if command.tables and (read := getattr(command.part("tables"), "from_command_line", None)):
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
        plot=_plot(given["plot"], given.get("plot_format"), is_batch) if "plot" in given else None,
        junit=Path(given["junit"]) if "junit" in given else None,
        screen=_screen(given.get("units"), bool(path)),
        jobs=whole("--jobs", given["jobs"], 1, 1024) if "jobs" in given else _cores(),
        is_batch=is_batch,
    )
