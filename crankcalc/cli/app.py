"""The typer application is built from the commands' declarations.

It loads neither NumPy nor pydantic until a command runs, so that `--help` is quick.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from crankcalc.cli import options, streams
from crankcalc.cli.utilities import new, schema
from crankcalc.commands.declaration import Command, Option
from crankcalc.commands.registry import FOLDERS, command_named, commands
from crankcalc.version import __version__

_HELP = """The loads in piston engines and shaft lines, and whether they survive them.

\b
Example:
  crankcalc new
  crankcalc forces engine.yaml
"""


def _print_version(wanted: bool) -> None:
    if wanted:
        streams.write([f"crankcalc {__version__}\n"])
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Declare the options that stand before a command's name."""


def parameters(command: Command) -> list[inspect.Parameter]:
    """Return a command's parameters for typer: its files, its own options and the shared ones."""
    table = Option("--table", tuple(command.tables.split()), "Only this table.")
    figure = Option("--figure", tuple(command.figures.split()), "Only this part of the plot.")
    accepted = [*command.options, options.SET, options.CASE, options.OUTPUT]
    if command.tables:
        accepted += [table, options.FORMAT, options.PLOT, figure, options.PLOT_FORMAT]
    accepted += [options.UNITS, options.JOBS]
    return [options.SOURCES, *map(options.typer_option, accepted)]


def _callback(command: Command) -> Callable[..., None]:
    """Return the function that typer calls for a command, with the signature that it reads."""

    def callback(**given: Any) -> None:
        from crankcalc.cli.batch import run_command

        raise typer.Exit(run_command(command, given))

    accepted = parameters(command)
    callback.__signature__ = inspect.Signature(accepted)  # type: ignore[attr-defined]
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in accepted}
    return callback


def build(only: str | None = None) -> typer.Typer:
    """Return the application with every command, or with `only` the one of that name.

    Setting up a command takes milliseconds, so a run sets up only its own.
    """
    app = typer.Typer(
        help=_HELP,
        no_args_is_help=True,
        add_completion=only is None,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for command in [command_named(only)] if only else commands():
        text = f"{command.purpose}\n\n\b\nExample:\n  crankcalc {command.name} {command.usage}"
        app.command(command.name, help=text, short_help=command.purpose)(_callback(command))
    if only is None:
        app.callback()(_root)
        app.command()(new)
        app.command()(schema)
    return app


def invoke(arguments: Sequence[str]) -> int:
    """Parse the arguments, run the command that they name, and return the exit status."""
    # An application of one command takes its arguments without the command's name.
    named = list(arguments[:1]) if arguments and arguments[0] in FOLDERS else []
    try:
        command = typer.main.get_command(build(*named))
        command(list(arguments[len(named) :]), prog_name=" ".join(["crankcalc", *named]))
    except SystemExit as ending:
        return int(ending.code or 0)
    return 0
