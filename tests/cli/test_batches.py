import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from crankcalc.commands import parallel
from crankcalc.commands.registry import commands
from tests.support.machines import ENGINE_TEXT

LIMIT = "limits: [{result: forces.peaks.max_N, where: {joint: piston_pin}, max: %s}]\n"


@pytest.fixture
def files(folder):
    def write(**texts):
        for name, text in texts.items():
            path = folder / "in" / f"{name.replace('_', '/')}.yaml"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)

    return write


def test_a_bad_file_is_reported_and_the_others_go_on(cli, files):
    files(a=ENGINE_TEXT, b="engine: [", c="jobs: {}", d_e=ENGINE_TEXT)
    ran = cli("torque", "in", "--format", "csv")
    assert ran.status == 2
    assert [row["file"] for row in csv.DictReader(io.StringIO(ran.out))] == [
        "in/a.yaml",
        "in/d/e.yaml",
    ]
    assert "error: in/b.yaml:1" in ran.err
    assert "in/c.yaml: skipped" in ran.err


def test_a_file_with_nothing_for_the_command_is_only_skipped_in_a_folder(cli, files):
    files(a=ENGINE_TEXT)
    cli("new", "marine-steam", "--output", "in/ship.yaml")
    assert cli("forces", "in").status == 0
    assert cli("forces", "in/a.yaml", "in/ship.yaml").status == 2
    assert cli("propulsion", "in").status == 2


@pytest.mark.parametrize("command", [c.name for c in commands() if c.addressable or c.gate])
def test_the_terminal_gives_one_row_a_file(cli, files, command):
    files(a="")
    subjects = {"propulsion": "marine-two-stroke", "mounts": "inline-3", "shafting": "tug"}
    subject = (subjects | {"fit": "run-up"}).get(command, "inline-6")
    cli("new", subject, "--output", "in/c.yaml")
    text = Path("in/c.yaml").read_text("utf-8")
    Path("in/c.yaml").unlink()
    files(a=text, b=text)
    ran = cli(command, "in")
    first, second = ran.out.splitlines()[-2:]
    assert (ran.status, first[0], second) == (0, "a", "b" + first[1:])


def test_workers_keep_the_order_and_the_values(cli, files, monkeypatch):
    monkeypatch.setattr(parallel, "_WORTH_A_WORKER", 0)
    files(**{f"{n:02}": ENGINE_TEXT.replace("3000", f"{1000 + n}") for n in range(12)})
    alone, shared = (cli("torque", "in", "--format", "json", "--jobs", n).out for n in (1, 3))
    assert shared == alone
    assert [r["file"] for r in json.loads(shared)["results"]] == [
        f"in/{n:02}.yaml" for n in range(12)
    ]


def test_folders_of_results_mirror_the_input(cli, files, folder):
    files(a_x=ENGINE_TEXT, b_x=ENGINE_TEXT)
    assert cli("torque", "in", "--output", "out", "--format", "csv", "--plot", "out").status == 0
    written = sorted(path.relative_to(folder / "out").as_posix() for path in folder.glob("out/*/*"))
    assert written == [f"{name}/x-torque.{kind}" for name in "ab" for kind in ("csv", "png")]


@pytest.mark.parametrize(
    ("second", "status", "failures", "errors"),
    [("9 kN", 0, 0, 0), ("7 kN", 1, 1, 0), ("7 kg", 2, 0, 1)],
)
def test_check_and_its_junit_file(cli, files, folder, second, status, failures, errors):
    files(a=ENGINE_TEXT + LIMIT % "8 kN", b=ENGINE_TEXT + LIMIT % second)
    ran = cli("check", "in", "--junit", "j.xml")
    assert ran.status == status
    assert "7402 N  max 8000 N" in ran.out
    root = ElementTree.parse(folder / "j.xml").getroot()
    assert (root.get("failures"), root.get("errors")) == (str(failures), str(errors))


def test_junit_names_are_unique_and_the_file_is_well_formed(cli, folder):
    limits = ", ".join(
        f"{{result: torque.summary.max_Nm, max: 9 kN*m, options: {{speed: {n}}}}}" for n in (1, 2)
    )
    cli(
        "check",
        "inline-4",
        "--set",
        f"limits=[{limits}]",
        "--set",
        "limits.1.name=a\uffff",
        "--set",
        "limits.2.name=a\ufffe",
        "--junit",
        "j.xml",
    )
    names = [case.get("name") for case in ElementTree.parse(folder / "j.xml").iter("testcase")]
    assert len(set(names)) == 3


def test_junit_is_written_when_nothing_could_be_checked(cli, folder):
    cli("check", "inline-4", "--junit", "j.xml")
    assert cli("check", ".", "--junit", "j.xml").status == 2
    assert ElementTree.parse(folder / "j.xml").getroot().get("errors") == "1"
