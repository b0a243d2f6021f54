"""One file at a time: where the input comes from and what goes out."""

import csv
import io
import json

import pytest

import crankcalc
from crankcalc.commands.registry import command_named, commands
from tests.support.machines import ENGINE_TEXT

EXAMPLES = {c.name: c.example for c in commands() if c.addressable}
UNDAMPED = """\
speed: 1000
units: {inertia: kg*m^2, stiffness: N*m/rad, torque: N*m}
shaft_line:
  masses: [{name: a, inertia: 1}, {name: b, inertia: 1}]
  shafts: [{from: a, to: b, stiffness: 2000}]
  excitations: [{at: a, order: 1, torque: 5}]
"""


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)["results"]


@pytest.mark.parametrize("command", EXAMPLES)
def test_a_bare_command_runs_on_its_example_and_gives_every_table(cli, command):
    ran = cli(command, "--format", "json", "--step", 45)
    assert ran.status == 0
    assert f"using the example {EXAMPLES[command]}" in ran.err
    (result,) = strict_json(ran.out)
    tables = command_named(command).function(EXAMPLES[command]).tables
    lacking = {"misfire", "fatigue", "bolts", "pin", "piston_rod", "rod_load"}  # on these examples
    assert set(tables) - set(result["tables"]) <= lacking


@pytest.mark.parametrize("command", EXAMPLES)
@pytest.mark.parametrize("example", ["twin-row-radial", "marine-two-stroke"])
def test_the_short_answer_fits_80_columns(cli, command, example):
    ran = cli(command, example)
    assert ran.status == 0 or "missing" in ran.err
    assert max(map(len, (ran.out or ran.err[:80]).splitlines())) <= 80
    assert "…" not in ran.out


def test_piped_text_comes_before_engine_yaml_and_that_before_the_example(cli):
    assert cli("new", "inline-3").status == 0
    assert cli("forces").out.startswith("Inline three")
    assert cli("forces", stdin=ENGINE_TEXT).out.startswith("Single")
    assert cli("forces", "-", stdin=ENGINE_TEXT).out.startswith("Single")


def test_a_file_comes_before_the_example_of_its_name(cli, folder):
    (folder / "inline-4").write_text(ENGINE_TEXT)
    assert cli("forces", "inline-4").out.startswith("Single")


def test_check_never_falls_back_on_an_example(cli):
    ran = cli("check")
    assert (ran.status, ran.out) == (2, "")


def test_new_never_overwrites(cli, folder):
    (folder / "engine.yaml").write_text("mine")
    assert cli("new").status == 2
    assert (folder / "engine.yaml").read_text() == "mine"


def test_csv_has_the_python_values_to_the_last_digit(cli):
    ran = cli(
        "forces", "fbl-413", "--table", "cycle", "--format", "csv", "--step", 7, "--units", "us"
    )
    rows = list(csv.DictReader(io.StringIO(ran.out)))
    cycle = crankcalc.forces("fbl-413", step=7).tables["cycle"]
    assert list(rows[0]) == ["angle_deg", "cylinder", "joint", "x_N", "y_N", "magnitude_N"]
    assert [float(row["y_N"]) for row in rows] == list(cycle["y_N"])
    assert (rows[0]["angle_deg"], rows[-1]["angle_deg"]) == ("0.0", "714.0")


def test_speed_and_set_change_this_run(cli):
    def pin_force(*options):
        ran = cli(
            "forces", "--joint", "piston_pin", "--format", "json", *options, stdin=ENGINE_TEXT
        )
        return strict_json(ran.out)[0]["tables"]["peaks"][0]["max_N"]

    assert pin_force("--speed", 6000, "--set", "engine.piston.mass=2kg") == pytest.approx(
        8 * pin_force()
    )


@pytest.mark.parametrize(("units", "words"), [("si", "7402"), ("us", "1664"), ("kgf", "754.8")])
def test_units_on_the_terminal(cli, units, words):
    assert (
        words in cli("forces", "--joint", "piston_pin", "--units", units, stdin=ENGINE_TEXT).out
    )  # 1 kg · Rω² · 1.25


def test_the_format_follows_the_output_s_extension(cli, folder):
    ran = cli("torque", "inline-3", "--output", "t.json")
    assert (ran.status, ran.out) == (0, "")
    assert strict_json((folder / "t.json").read_text())[0]["name"] == "Inline three"


def test_unbounded_is_no_number_in_any_format(cli):
    def criticals(kind):
        return cli("torsion", "--table", "criticals", "--format", kind, stdin=UNDAMPED).out

    (found,) = strict_json(criticals("json"))[0]["tables"]["criticals"]
    assert (found["torque_Nm"], found["unbounded"]) == (None, True)
    assert next(csv.DictReader(io.StringIO(criticals("csv"))))["torque_Nm"] == "inf"
    assert "unbounded" in criticals("table")
    assert "Verdict: fail" in cli("torsion", "--plot", "p.png", stdin=UNDAMPED).out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("forces bramo-32", "did you mean bramo-323?"),
        ("forces --table peak", "did you mean peaks?"),
        ("forces --step 0", "step"),
        ("forces --step 1e-9", "limit"),
        ("forces --speed -5", "more than 0"),
        ("forces --speed nan", "not a number"),
        ("forces --cylinder 12", "no cylinder 12"),
        ("forces --set engine.bore", "not a setting"),
        ("forces --set engine.bor=1mm", "did you mean bore?"),
        ("forces --plot p.gif", ".png, .svg or .pdf"),
        ("forces --output p.png", "give --plot"),
        ("forces --output p.xls", ".xlsx or .csv"),
        ("forces -o p.xlsx --format csv", "do not go together"),
        ("forces --frobnicate", "No such option"),
        ("forces marine-steam", "engine: missing"),
        ("harmonics --order 5000", "limit"),
        ("sweep --show torque.summary.max_Nm", "needs a key to vary"),
        ("sweep --vary speed=1:2:2 --speed 3 --show torque.summary.max_Nm", "keep one"),
        ("torsion marine-steam --misfire 1", "no mass"),
        ("new bramo", "bramo-323"),
    ],
)
def test_bad_usage(cli, arguments, words):
    ran = cli(*arguments.split())
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


def test_schema(cli):
    assert json.loads(cli("schema").out) == crankcalc.schema()


def test_the_public_names_all_load():
    assert all(getattr(crankcalc, name) for name in crankcalc.__all__)
