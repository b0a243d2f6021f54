"""Names stay text, and inputs stay as they are."""

import csv
import io

import pytest

from tests.support.machines import ENGINE_TEXT
from tests.support.traces import table

NAME = r"=[/b] $\frac$ <script>"
LINE = f"""\
name: '{NAME}'
speed: 1000
units: {{inertia: kg*m^2, stiffness: N*m/rad, torque: N*m}}
shaft_line:
  masses: [{{name: '{NAME}', inertia: 1}}, {{name: "b\\e[2J", inertia: 1}}]
  shafts: [{{from: '{NAME}', to: "b\\e[2J", stiffness: 2000, loss_factor: 0.1}}]
  excitations: [{{at: '{NAME}', order: 1, torque: 5}}]
"""


def test_on_the_terminal(cli):
    shown = cli("torsion", "--table", "masses", stdin=LINE).out
    assert shown.count(NAME) == 2
    assert "\x1b" not in shown


def test_in_csv(cli):
    rows = csv.DictReader(
        io.StringIO(cli("torsion", "--table", "masses", "--format", "csv", stdin=LINE).out)
    )
    assert next(rows)["mass"] == f"'{NAME}"


def test_in_a_plot(cli, folder):
    assert cli("torsion", "--plot", "p.svg", stdin=LINE).status == 0
    assert "<script>" not in (folder / "p.svg").read_text("utf-8")


def test_in_the_report(cli):
    page = cli("report", stdin=LINE).out
    assert "<script" not in page
    assert r"<h1>=[/b] $\frac$ &lt;script&gt;</h1>" in page


@pytest.mark.parametrize("target", ["e.yaml", "./link.txt", "t.csv"])
def test_no_input_is_overwritten(cli, folder, target):
    texts = {"e.yaml": ENGINE_TEXT + "  pressure: {file: t.csv}\n", "t.csv": table()}
    for name, text in texts.items():
        (folder / name).write_text(text)
    (folder / "link.txt").symlink_to("e.yaml")
    ran = cli("forces", "e.yaml", "--output", target)
    assert ran.status == 2
    assert "is an input" in ran.err
    assert {name: (folder / name).read_text() for name in texts} == texts
    assert len(list(folder.iterdir())) == 3


def test_a_failed_run_keeps_the_old_output(cli, folder):
    (folder / "out.json").write_text("old")
    assert cli("forces", "--output", "out.json", stdin="engine: [").status == 2
    assert (folder / "out.json").read_text() == "old"
