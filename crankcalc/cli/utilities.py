"""The commands `new` and `schema` read no engine file.

typer prints their docstrings as their help.
"""

import json
import os
from pathlib import Path
from typing import Annotated

import typer

from crankcalc.cli import streams
from crankcalc.cli.options import complete_source
from crankcalc.errors import InputError, Problem
from crankcalc.output.files import Drafts
from crankcalc.spec.examples import example_names, example_path

_STARTER = "inline-4"
_ADVICE = """\
# Change the values to those of your machine, then run `crankcalc check` to see how
# they are understood. Every quantity carries its unit: 86 mm, 3.39 in, 1.2 lb.
"""


def _example_list() -> str:
    """Return a line for each example, with the name of its machine."""
    paths = filter(None, map(example_path, example_names()))
    names = {
        path.stem: line.removeprefix("name: ")
        for path in paths
        for line in path.read_text("utf-8").splitlines()
        if line.startswith("name: ")
    }
    return "".join(f"{example:<20}{name}\n" for example, name in names.items())


def new(
    example: Annotated[
        str,
        typer.Argument(
            metavar="EXAMPLE", help="The example to start from.", autocompletion=complete_source
        ),
    ] = _STARTER,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="PATH", help="Where to write it; - prints it.")
    ] = "engine.yaml",
    show_list: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a commented engine.yaml from an example.

    It never overwrites a file.

    \b
    Example:
      crankcalc new bramo-323 --output radial.yaml
    """
    if show_list:
        streams.write([_example_list()])
        return
    if (source := example_path(example)) is None:
        hint = ""
        if example.endswith("ml"):
            hint = f"for a file of that name, give --output {example}. "
        raise InputError(
            f"there is no example '{example}'; {hint}choose from {', '.join(example_names())}"
        )
    text = _ADVICE + "#\n" + source.read_text("utf-8")
    if output == "-":
        streams.write([text])
        return
    target = Path(output, "engine.yaml") if os.path.isdir(output) else Path(output)
    if os.path.lexists(target):
        raise InputError(Problem("exists already; remove it, or give --output", str(target)))
    files = {target: text}
    # The data files that the example names go beside it.
    for data in source.parent.glob(f"{example}*.csv"):
        beside = target.with_name(data.name)
        numbers = data.read_text("utf-8")
        if not os.path.lexists(beside):
            files[beside] = numbers
        elif not (beside.is_file() and beside.read_bytes() == data.read_bytes()):
            raise InputError(
                Problem("exists already, and the example needs that name", str(beside))
            )
    with Drafts() as drafts:
        for path, content in files.items():
            drafts.write(path, [content])
    streams.tell("note", f"wrote {' and '.join(map(str, files))} from the example {example}")


def schema(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="PATH", help="Write to this file.")
    ] = None,
) -> None:
    """Print the engine file's JSON Schema, for editors.

    \b
    Example:
      crankcalc schema --output crankcalc.schema.json
    """
    from crankcalc.spec.models.schema import schema as file_schema

    text = json.dumps(file_schema(), indent=2) + "\n"
    if output:
        with Drafts() as drafts:
            drafts.write(output, [text])
    else:
        streams.write([text])
