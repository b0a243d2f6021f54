"""`--case` gives one operating case, or all of them as a batch."""

import csv
import io
import json

import openpyxl
import pytest
import yaml

from tests.support.installations import pump_set

CASES = [{"name": "fire off", "open": "fire"}, {"name": "a/b", "set": {"speed": "1450 rpm"}}]
NAMES = ["base", "fire off", "a/b"]


@pytest.fixture(autouse=True)
def _file(folder):
    (folder / "set.yaml").write_text(yaml.safe_dump(pump_set(cases=CASES)))


def words(text):
    return " ".join(text.split())


def test_a_verdict_says_which_cases_it_left_out(cli):
    ran = cli("torsion", "set.yaml")
    for text in (ran.out, ran.err):
        assert "only the case 'base', and not 'fire off' or 'a/b'" in words(text)
    ran = cli("torsion", "set.yaml", "--case", "Fire Off")
    assert ran.out.startswith("set, case fire off")
    assert "only the case 'fire off', and not 'base' or 'a/b'" in words(ran.out)
    assert "only the case" not in cli("forces", "set.yaml").err


def test_an_unknown_case_lists_the_known_ones(cli):
    ran = cli("forces", "set.yaml", "--case", "fire")
    assert ran.status == 2
    assert "there is no case 'fire'; the file has base, fire off, a/b" in ran.err


def test_all_cases_in_every_format(cli, folder):
    modes = ("torsion", "set.yaml", "--case", "all", "--table", "modes", "--jobs", 1)
    rows = csv.DictReader(io.StringIO(cli(*modes, "--format", "csv").out))
    # Four masses have three modes, and three have two.
    expected = ["base"] * 3 + ["fire off"] * 2 + ["a/b"] * 3
    assert [row["operating_case"] for row in rows] == expected
    results = json.loads(cli(*modes, "--format", "json").out)["results"]
    assert [result["operating_case"] for result in results] == NAMES
    cli(*modes, "-o", "modes.xlsx")
    assert [
        cell.value for cell in openpyxl.load_workbook("modes.xlsx")["modes"]["B"][1:]
    ] == expected
    cli(*modes, "-o", "out/")
    written = {path.name for path in (folder / "out").iterdir()}
    assert written == {f"set-{case}-torsion.txt" for case in ("base", "fire-off", "a-b")}


def test_all_cases_side_by_side(cli):
    ran = cli("torsion", "set.yaml", "--case", "all", "--jobs", 1)
    assert [line.split("  ")[0] for line in ran.out.splitlines()[-3:]] == NAMES
    assert "only the case" not in ran.out + ran.err


def test_a_faulty_case_does_not_end_the_batch(cli):
    ran = cli("torque", "set.yaml", "--case", "all", "--jobs", 1, "--set", "cases.1.open=fir")
    assert ran.status == 2
    assert "1 of 3 cases could not be used" in ran.err
    assert "a/b" in ran.out


def test_check_lists_the_cases(cli):
    shown = words(cli("check", "set.yaml", "--table", "inputs").out)
    assert "case fire off fire open case a/b speed: 1450 rpm" in shown
