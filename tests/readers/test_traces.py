"""Pressure files with the quirks of real ones, all holding one known curve."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crankcalc
from crankcalc.errors import TableError
from crankcalc.readers.cells.files import TableFile
from crankcalc.readers.cells.numeric_view import parse_numeric_tables
from crankcalc.spec.building.pressure.traces import _read_by_angle
from crankcalc.spec.models.pressure import TraceSection
from tests.support.machines import engine, refusal
from tests.support.traces import ANGLES, HEAD, assert_the_curve, bar, table, with_trace


@pytest.fixture
def traced(folder):
    return with_trace


def beside(signal):
    """The pressure and another signal, with no header."""
    return "\n".join(f"{a},{bar(a)},{signal(a)}" for a in ANGLES)


def needle_lift(angle):
    return 30 * np.exp(-(((angle + 5) / 4) ** 2))


def columns(*scales):
    return "\n".join("\t".join(map(str, [a, *(bar(a) * s for s in scales)])) for a in ANGLES)


FILES = {
    "plain": (table(), {}),
    "no header": (table("", "{a} {p}"), {"unit": "bar"}),
    "German": (
        table(
            "Kurbelwinkel\tp_ein\tp_Zyl_1\tZZP\n[°KW]\t[bar]\t[bar]\t[V]", "{a}\t0.9\t{p}\t5"
        ).replace(".", ","),
        {"encoding": "cp1252"},
    ),
    "Russian": (table("Угол;Давление, бар", "{a};{p}"), {"encoding": "cp1251"}),
    "UTF-16": (table().replace("\n", "\r\n"), {"encoding": "utf-16"}),
    "quotes": (table('"angle","p (bar)"', '"{a}","{p}"').replace(".", ","), {}),
    "mixed separators": (table("angle; p [bar]", "{a}; \t{p}"), {}),
    "title and empty rows": (table(f"Run 7, 2000 rpm\n# checked\n\n{HEAD}", "{a},{p}\n,"), {}),
    "columns swapped": (table("row,p [bar],CA", "{i},{p},{a}"), {}),
    "MPa": (table("angle,p [MPa]", curve=lambda a: bar(a) / 10), {}),
    "gauge in the header": (table("angle,p [barg]", curve=lambda a: bar(a) - 1.01325), {}),
    "gauge by key": (table(curve=lambda a: bar(a) - 1.01325), {"gauge": True}),
    "falling": (table(angles=ANGLES[::-1]), {}),
    "repeated end": (table(angles=np.arange(-180.0, 541)), {}),
    "uneven": (table(angles=[a for a in ANGLES if abs(a) < 90 or a % 10 == 0]), {}),
    "TDC at 360": (table(angles=ANGLES + 360, curve=lambda a: bar(a - 360)), {}),
    "TDC by key": (table(curve=lambda a: bar(a - 180)), {"tdc": 180}),
    "cycles in a row": (
        table(angles=np.arange(-360.0, 1080), curve=lambda a: bar(a) * (0.9 if a < 360 else 1.1)),
        {},
    ),
    "scale restarts": (table(angles=np.tile(ANGLES, 3)), {}),
    "cycles as columns": (columns(*np.linspace(0.9, 1.1, 11)), {"unit": "bar"}),
    "mean by key": (columns(0.9, 1.1), {"unit": "bar", "column": "mean"}),
    **{
        f"a heading too many, parted by {mark!r}": (
            table("[KW];[sec];[bar];note", "{a};{i}e-2;{p}").replace(";", mark),
            {},
        )
        for mark in "\t;, |"
    },
    "a name and a unit too many": (
        table("CA\tt\tp\tremark\ndeg\ts\tbar\t-", "{a}\t{i}\t{p}"),
        {},
    ),
    "units in cells of their own": (table("Crank angle\t[deg]\tp\t[bar]", "{a}\t{p}"), {}),
    "bare units in cells of their own": (table("Angle,deg,Pressure,bar"), {}),
    "commas in the names": (table("Angle, deg,Pressure, bar"), {}),
    **{
        f"named {name}": (table(f"angle,{name}"), {"unit": "bar"})
        for name in ("Pc", "PC", "pc", "pC", "Pc_1", "p_v")
    },
    "column by a numeric name": ("a\t800\t1500\n" + columns(2, 1), {"unit": "bar", "column": 1500}),
    "column by its speed": (
        "a\t800 rpm\t1500 rpm\n" + columns(1, 2),
        {"unit": "bar", "column": 800},
    ),
    "a position before a name": ("a\t1\t2\n" + columns(1, 2), {"unit": "bar", "column": 2}),
    "mean of numbered cycles": (
        "a\t501\t502\n" + columns(0.9, 1.1),
        {"unit": "bar", "column": "mean"},
    ),
    "a bad first cell in another column": (
        table("CA,t,p\ndeg,s,bar", "{a},{i},{p}").replace("-360.0,0,", "-360.0,NaN,"),
        {},
    ),
    "column by number": (columns(0.5, 1), {"unit": "bar", "column": 3}),
}


@pytest.mark.parametrize("name", FILES)
def test_an_ordinary_file(traced, name):
    text, keys = FILES[name]
    assert_the_curve(traced(text, **keys))


def test_a_workbook_with_the_trace_on_its_second_sheet(folder):
    book = openpyxl.Workbook()
    book.active.append(["bore", 100])
    sheet = book.create_sheet("Data")
    for cells in [("Crank angle", "PCYL1"), ("deg", "bar"), *((a, bar(a)) for a in ANGLES)]:
        sheet.append(cells)
    book.save(folder / "t.xlsx")
    assert_the_curve(engine(pressure={"file": "t.xlsx"}))
    assert "did you mean Data?" in refusal(engine(pressure={"file": "t.xlsx", "sheet": "Dat"}))


def test_a_two_stroke(traced):
    assert_the_curve(traced(table(angles=ANGLES[180:540]), cycle=2))


def test_what_was_understood_is_said(traced):
    result = crankcalc.pressure(traced(FILES["TDC at 360"][0]))
    result.tables["cylinders"]
    assert "TDC at 360°, taken as the multiple of 360° nearest the peak" in result.notes[0]


REFUSED = {
    "no unit": (table("angle,pressure"), {}, "does not say its pressure unit"),
    "a prefix apart": (table("angle,p [k Pa]"), {}, "does not say its pressure unit"),
    "two units": (table(), {"unit": "psi"}, "says bar"),
    "volts": (table("time [s],U [V]", "{i}e-5,{p}"), {"unit": "bar"}, "volts against time"),
    "gap": (table(angles=np.delete(ANGLES, range(340, 380))), {}, "missing, from -21° to 20°"),
    "one turn": (table(angles=ANGLES[180:540]), {}, "as a two-stroke's does"),
    "two peaks": (table(curve=lambda a: bar(a, 360)), {}, "peaks in every revolution"),
    "peak far from TDC": (table(curve=lambda a: bar(a - 180)), {}, "give the angle of firing TDC"),
    "two candidates": (columns(0.5, 1), {"unit": "bar"}, "several candidates"),
    "mean of two signals": (beside(needle_lift), {"unit": "bar", "column": "mean"}, "not cycles"),
    "mean with a fuel line": (
        beside(lambda a: 40 + 3 * bar(a)),
        {"unit": "bar", "column": "mean"},
        "not cycles",
    ),
    "mean of speeds": (
        "a\t800\t1500\n" + columns(0.9, 1.1),
        {"unit": "bar", "column": "mean"},
        "different speeds",
    ),
    "loads are no speeds": ("a\t50\t100\n" + columns(1, 1.1), {"unit": "bar"}, "several"),
    "a time": (beside(lambda a: a / 8 + 46), {"unit": "bar", "column": 3}, "only rises or falls"),
    "a manifold": (
        beside(lambda a: 2.5 + bar(a) / 200),
        {"unit": "bar", "column": 3},
        "no compression",
    ),
    "a temperature": (table("angle,T [K]"), {"unit": "bar"}, "is in K"),
    "a charge": (table("angle,Q [pC]"), {"unit": "bar"}, "raw signal"),
    "a charge in the unit row": (table("angle,Q\ndeg,pC"), {"unit": "bar"}, "raw signal"),
    "below a vacuum": (table(curve=lambda a: bar(a) - 8), {}, "falls to -7 bar"),
    "bar as MPa": (table("angle,p [MPa]"), {}, "from 10 to 600 bar"),
    "bar as kPa": (table("angle,p [kPa]"), {}, "from 0.01 to 0.6 bar"),
    "slipped headings": (
        "name\tangle\tp_cyl1 [bar]\tp_cyl2 [bar]\n" + columns(1, 2),
        {},
        "more headings than columns",
    ),
    "stray text": (table().replace("\n5.0,", "\n5.0,x"), {}, "t.csv:367: 'x"),
    "commas for both": (table().replace(".", ","), {}, "save it with semicolons"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_cannot_be_trusted(traced, name):
    text, keys, words = REFUSED[name]
    assert words in refusal(traced(text, **keys))


def test_the_mean_is_advised_only_for_what_may_be_cycles(traced):
    assert "'mean'" in refusal(traced(columns(0.9, 1.1), unit="bar"))
    assert "'mean'" not in refusal(traced(beside(needle_lift), unit="bar"))


def test_a_misfire_is_one_of_the_cycles(traced):
    def misfire(angle):
        return bar(-abs(angle))

    machine = traced(beside(misfire), unit="bar", column="mean")
    cycle = crankcalc.pressure(machine, step=1).tables["cycle"]
    expected = [(bar(a) + misfire(a)) / 2 * 1e5 for a in range(90)]
    assert cycle["pressure_Pa"][:90] == pytest.approx(expected)


def test_an_unusual_peak_is_warned_of(traced):
    (warning,) = crankcalc.load(traced(table(curve=lambda a: 7.5 * bar(a) - 4))).warnings
    assert "no engine has a peak of 446 bar" in warning.message


def motored(angle):
    """Symmetric about TDC, with 4 bar more on the exhaust stroke than on the intake."""
    return 4 + bar(angle + 10) if angle > 180 else bar(angle + 10)


def test_a_motored_trace_may_have_a_negative_mean(traced):
    result = crankcalc.pressure(traced(table(curve=motored)))
    assert result.tables["cylinders"]["imep_Pa"] == pytest.approx([-4e5], rel=1e-3)
    assert not result.warnings


def test_a_fired_trace_that_runs_backward_is_warned_of(traced):
    (warning,) = crankcalc.load(traced(table(curve=lambda a: bar(-a)))).warnings
    assert "the angle rises with time" in warning.message


@pytest.mark.parametrize("head", ["800,3000,1500", "p 800 rpm,p 3000 rpm,p 1500 rpm"])
@pytest.mark.parametrize(("speed", "scale"), [(800, 1), (1500, 2), (2250, 1.25), (3000, 0.5)])
def test_headings_that_are_speeds_give_traces(traced, head, speed, scale):
    text = f"angle,{head}\n" + columns(1, 0.5, 2).replace("\t", ",")
    assert_the_curve(traced(text, unit="bar"), speed, scale)


@pytest.mark.parametrize(
    ("key", "marks", "shared"), [("speed", (2000, 4000), {}), ("load", (0.5, 1), {"load": "75 %"})]
)
def test_traces_are_interpolated(folder, key, marks, shared):
    (folder / "a.csv").write_text(table())
    (folder / "b.csv").write_text(table(curve=lambda a: 2 * bar(a)))
    traces = [{"file": f, key: mark} for f, mark in zip(("a.csv", "b.csv"), marks, strict=True)]
    assert_the_curve(engine(pressure={"traces": traces, **shared}), scale=1.5)


@pytest.mark.parametrize("cycle", [2, 4])
def test_a_wiebe_burn_has_the_mean_pressure_asked_for(cycle):
    machine = engine(cycle=cycle, pressure={"model": "wiebe", "imep": "11 bar"})
    loop = crankcalc.pressure(machine, step=0.1).tables["cycle"]
    work = np.trapezoid(*(np.r_[loop[n], loop[n][0]] for n in ("pressure_Pa", "volume_m3")))
    assert work / np.ptp(loop["volume_m3"]) == pytest.approx(11e5, rel=1e-5)


CELLS = st.sampled_from(
    ["", "1", "0,5", "-7.5", "720", "1e19", "nan", "x", '"', "bar", "deg", "\n"]
)
SCRAPS = st.lists(st.tuples(CELLS, st.sampled_from(",;\t \n")).map("".join)).map("".join)


@given(SCRAPS, SCRAPS, st.integers(0, 400), st.booleans())
def test_any_table_gives_a_curve_or_our_own_error(before, inside, at, around_a_trace):
    body = table("", angles=ANGLES[::20]) * around_a_trace
    data = (before + body[:at] + inside + body[at:]).encode()
    try:
        numbers = parse_numeric_tables(TableFile("t", data))[0]
        curve = _read_by_angle(numbers, TraceSection(unit="bar"), 4 * np.pi).curve
        outcome = np.isfinite(curve.pressures).all() and (np.diff(curve.angles) > 0).all()
    except (crankcalc.InputError, TableError) as error:
        outcome = bool(str(error))
    assert outcome
