import math

import numpy as np
import pytest

from crankcalc.output.blocks import join_as_ranges, table_block
from crankcalc.output.cells import format_columns, format_number
from crankcalc.output.terminal import Screen, render
from crankcalc.results.tables import Table


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (31.67542, "31.68"),
        (-0.00355, "-0.003550"),
        (9.99996, "10.00"),
        (123456.7, "123457"),
        (1.86e-7, "1.860e-07"),
        (-0.0, "0"),
        (math.nan, "–"),
        (math.inf, "unbounded"),
    ],
)
def test_numbers(value, text):
    assert format_number(value) == text


def shown(columns, width=80):
    return render(None, [table_block(Table("t", "Title", columns))], Screen(width))


def test_handy_units_and_round_off():
    lines = shown(
        {"max_N": [43180.2, 1e-9], "peak_Pa": [6618721.0, 1e5], "stress_Pa": [4.879e7, 0.1e6]}
    )
    assert [line.split() for line in lines.splitlines()[2:] if "─" not in line] == [
        ["kN", "bar", "MPa"],
        ["43.18", "66.19", "48.79"],
        ["0", "1.00", "0.10"],
    ]


@pytest.mark.parametrize("rows", [3, 300])
def test_a_wide_table_is_split_and_loses_nothing(rows):
    values = 1000 + np.arange(15 * rows).reshape(15, rows)
    text = shown({"order": np.arange(rows), **{f"value_{i}": v for i, v in enumerate(values)}}, 40)
    assert max(map(len, text.splitlines())) <= 40
    assert set(map(str, values.ravel())) <= set(text.split())
    assert text.count("order") > 1


def test_rows_that_are_alike_stand_once(cli):
    shown = cli("bearings", "inline-4").out
    assert shown.count("big end 1–4") == 1
    assert "all round" in shown
    assert join_as_ranges([1, 2, 3, 5, "A1", "A2", "A3", "B4"]) == "1–3, 5, A1–A3, B4"


def test_balance_leads_with_one_remedy_and_leaves_out_noise(cli):
    assert "lanchester" not in cli("balance", "bramo-323").out
    assert "force" not in cli("balance", "v6-60").out.replace("Free forces", "")


@pytest.mark.parametrize(
    ("table", "column", "expected"),
    [
        ("reactions", "pressure_Pa", ["MPa", "0.8"]),
        ("points", "max(shafting.reactions.pressure_Pa[bearing=aft])", ["MPa", "0.8"]),
        ("points", "shaft_line.bearings.aft.max_pressure_Pa", ["MPa", "0.8"]),
        ("cycle", "pressure_Pa", ["bar", "8"]),
        ("points", "pressure.cycle.pressure_Pa", ["bar", "8"]),
    ],
)
def test_a_bearing_s_pressure_is_in_megapascals_and_a_gas_s_in_bar(table, column, expected):
    (found,) = format_columns(Table(table, "", {column: [8e5]}), "si")
    assert [found.unit, *found.cells] == expected


def test_a_limit_on_a_line_bearing_s_pressure_is_shown_in_megapascals(cli):
    limit = "limits=[{result: shafting.reactions.pressure_Pa, max: 12 bar}]"
    shown = cli("check", "tug", "--nominal", "--set", limit, "--table", "limits").out
    assert "max 1.200 MPa" in shown
