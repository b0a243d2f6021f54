"""The manual's commands and files run, and it leaves out no key, command, option or column.

A fenced block's first line says how it is tested: `yaml file=NAME` and `append=NAME` write a file,
`yaml over=EXAMPLE` changes an example, `console` runs and compares, and `python` runs.
"""

import re
import shlex
import typing
from pathlib import Path

import pytest
import yaml

import crankcalc
from crankcalc.cli.app import parameters
from crankcalc.commands.registry import FOLDERS, command_named, commands
from tests.support import criteria_page
from tests.support.designs import with_every_part

ROOT = Path(__file__).parent.parent
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def text(*names):
    return "\n".join(PAGES[name].read_text("utf-8") for name in names)


def blocks(page):
    for kind, words, body in re.findall(r"```(\w+)(.*)\n((?:.*\n)*?)```", text(page)):
        yield kind, dict(word.split("=") for word in words.split()), body


def assert_runs(cli, session, status):
    for command, shown in re.findall(
        r"^\$ crankcalc ((?:.*\\\n)*.*)\n((?:(?!\$).*\n)*)", session, re.M
    ):
        ran = cli(*shlex.split(command.replace("\\\n", " ")))
        assert ran.status == status, ran.err
        for part in shown.split("…\n"):
            assert part in (ran.out or ran.err)


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in text(page)])
def test_a_page_runs_as_it_is_written(cli, folder, page):
    for kind, options, body in blocks(page):
        if name := options.get("file") or options.get("append"):
            (folder / name).parent.mkdir(exist_ok=True)
            with (folder / name).open("a", encoding="utf-8") as file:
                file.write(body)
        elif "over" in options:
            ((section, keys),) = yaml.safe_load(body).items()
            values = (
                {section: keys}
                if section in ("limits", "tolerances")
                else {f"{section}.{k}": v for k, v in keys.items()}
            )
            assert (
                crankcalc.check(crankcalc.load(options["over"], values))
                .tables["limits"]["passed"]
                .all()
            )
        elif kind == "console":
            assert_runs(cli, body, int(options.get("status", 0)))
        elif kind == "python":
            exec(body, {})
        elif kind == "sh":
            for line in re.findall(r"^crankcalc ([^#\n]*)", body, re.M):
                assert cli(*line.split()).status in (0, 1)


@pytest.mark.parametrize("command", FOLDERS)
def test_the_example_in_a_command_s_help_runs(cli, command):
    assert (
        cli(*shlex.split(f"{command} {command_named(command).usage}".replace("\\\n", " "))).status
        == 0
    )


def test_every_key_is_documented():
    manual = text(*PAGES)
    # A block's keys lead the rows of one section's tables.
    first_cells = [re.findall(r"^\| ([^|]*)", section, re.M) for section in manual.split("\n#")]
    tables = [set(re.findall(r"`(\w+)`", " ".join(cells))) for cells in first_cells]
    tables.append(set(re.findall(r"`(\w+)`", text("input.md"))))
    schema = crankcalc.schema()
    for name, block in {"the top level": schema, **schema["$defs"]}.items():
        keys = set(block["properties"]) - (
            {"speed"} if name.startswith(("MappedTrace", "RatedPoint")) else set()
        )
        if name.startswith("ShaftLine"):
            keys -= set(re.findall(r"^\| `(\w+)`", text("line-files.md"), re.M))
        assert any(keys <= table for table in tables), name


def test_every_command_option_figure_and_python_name_is_documented():
    manual = text("commands.md")
    names = ["new", "schema", *crankcalc.__all__]
    for command in commands():
        flags = [typing.get_args(p.annotation)[1].default for p in parameters(command)[1:]]
        names += [command.name, *flags, *command.figures.split()]
    assert [name for name in names if not re.search(f"`{name}[` (]", manual)] == []


@pytest.mark.parametrize("command", [c.name for c in commands() if c.addressable or c.gate])
def test_every_table_and_column_is_documented(command):
    section = text(*PAGES).split(f"\n## `{command}`\n")[1].split("\n## ")[0]
    rows = dict(re.findall(r"^\| `(\w+)` \| (.*)", section, re.M))
    example = "inline-6" if command in ("torsion", "check") else command_named(command).example
    machine = crankcalc.load(example) if command != "rod" else with_every_part()
    for name, table in command_named(command).function(machine).tables.items():
        like = re.match(r"As `(\w+)`", rows[name])
        row = rows[name] + (rows[like[1]] if like else "")
        assert [column for column in table if f"`{column}`" not in row] == [], name


def test_every_example_and_page_is_listed():
    assert all(f"`{name}`" in text("engine-file.md") for name in crankcalc.example_names())
    assert all(f"(docs/{page})" in text("README.md") for page in list(PAGES)[1:])


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text(page)):
        target = PAGES[page].parent / file
        assert target.exists()
        if anchor:
            headings = re.sub("[`.]", "", target.read_text("utf-8").lower())
            assert f"# {anchor.replace('-', ' ')}\n" in headings


def test_the_page_of_criteria_is_the_catalogue():
    assert text("criteria.md") == criteria_page.page()
