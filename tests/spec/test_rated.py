"""`model: rated`: a cycle from a power, a peak pressure or a dyno sheet."""

import math
import subprocess
import sys

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.run import CommandRun
from crankcalc.operation.duty_run import DutyRun
from crankcalc.operation.line.loading import LineLoading
from crankcalc.verdicts.catalogue import FILM
from tests.support.machines import engine, refusal

RPM = math.pi / 30
SWEPT = math.pi / 4 * 0.1**2 * 0.12


def diesel(pressure, **keys):
    return engine(compression_ratio=16, pressure=pressure, **keys)


def cycle(machine, **options):
    """The peak, the mean by the trapezoid rule, and the pressure at each quarter degree."""
    table = crankcalc.pressure(machine, step=0.25, **options).tables["cycle"]
    pressures, volumes = (
        np.r_[table[name], table[name][0]] for name in ("pressure_Pa", "volume_m3")
    )
    work = np.diff(volumes) @ (pressures[1:] + pressures[:-1]) / 2
    return pressures.max() / 1e5, work / np.ptp(volumes) / 1e5, pressures / 1e5


def said(machine, kind="implausible_inputs"):
    return " ".join(each.message for each in getattr(crankcalc.load(machine), kind))


@pytest.mark.parametrize(
    ("ratio", "strokes", "mean", "peak", "intake"),
    [
        (10.5, 4, 12, 75, None),
        (10.5, 4, 12, 50, "1 bar"),
        (10.5, 4, 3, 23, None),
        (9, 4, 24, 105, None),
        (7, 2, 6, 40, None),
        (21, 4, 5, 66, None),
        (14.6, 4, 5.7, 70, "0 barg"),
        (16, 4, 22, 180, "3 bar"),
        (16, 4, 22, 250, None),
        (15, 4, 30, 190, None),
        (14, 2, 20, 170, None),
    ],
)
def test_the_cycle_has_the_mean_and_the_peak_that_were_asked_for(
    ratio, strokes, mean, peak, intake
):
    pressure = {"bmep": f"{mean} bar", "mechanical_efficiency": 1, "peak": f"{peak} bar"}
    machine = engine(compression_ratio=ratio, cycle=strokes, pressure=pressure | {"intake": intake})
    assert cycle(machine)[:2] == pytest.approx((peak, mean), rel=1e-3)


@pytest.mark.parametrize(
    "load", [{"power": "120 kW"}, {"torque": "381.97 N*m"}, {"bmep": "12.7324 bar"}]
)
def test_the_load_is_the_whole_engine_s_at_its_flange(load):
    four = {"layout": {"type": "inline", "cylinders": 4}, "firing_order": "1-3-4-2"}
    machine = diesel(load | {"mechanical_efficiency": "80 %"}, **four)
    (summary,) = crankcalc.torque(machine).tables["summary"].rows()
    assert (summary["power_W"], summary["flange_power_W"]) == pytest.approx(
        (150e3, 120e3), rel=1e-4
    )
    cylinders = crankcalc.pressure(machine).tables["cylinders"]
    assert cylinders["flange_power_W"] == pytest.approx([30e3] * 4, rel=1e-4)


def test_what_is_assumed_is_said():
    machine = diesel({"bmep": "20 bar"})
    # 0.4 bar + 4 % of 20 bar + 0.05 bar for each of 12 m/s
    peak, mean, _ = cycle(machine)
    assert mean == pytest.approx(21.8, rel=1e-4)
    assert 8 * mean < peak < 10 * mean
    (note,) = crankcalc.load(machine).notes_on("pressure")
    assert f"peak of {peak:.0f} bar" in note
    assert "efficiency of 91.7 %" in note
    assumed = crankcalc.check(machine, design=True).tables["assumed"]
    assert "assumed on the high side" in str(assumed.rows())
    given = crankcalc.check(diesel({"bmep": "20 bar", "peak": "170 bar"}), design=True)
    assert "peak 170 bar, as rated" in str(given.tables["assumed"].rows())


@pytest.mark.parametrize("closes", [-40, 40])
def test_compression_starts_where_the_intake_closes(closes):
    pressure = {"bmep": "20 bar", "peak": "170 bar", "intake": "2 barg", "intake_closes": closes}
    pressures = cycle(diesel(pressure))[2]

    def volume(degrees):
        angle = math.radians(degrees)
        return (
            8 + 60 * (1 - math.cos(angle)) + 240 - math.sqrt(240**2 - (60 * math.sin(angle)) ** 2)
        )

    assert pressures[4 * 579] == pytest.approx(3.01325)
    compressed = 3.01325 * (volume(220) / volume(320)) ** 1.35
    assert pressures[4 * 680] == pytest.approx(compressed, rel=1e-4)


@pytest.mark.parametrize(
    ("pressure", "words"),
    [
        # 3 bar × 16^1.35
        (
            {"bmep": "20 bar", "peak": "120 bar", "intake": "3 bar"},
            "120 bar is under the 126.7 bar",
        ),
        ({"bmep": "6 bar", "peak": "30 bar"}, "even an intake of 0.85 bar"),
        ({"bmep": "6 bar", "peak": "300 bar", "intake": "1 bar"}, "no burn gives more than"),
        ({"bmep": "20 bar", "peak": "1700 bar"}, "no burn gives more than"),
        ({"bmep": "30 bar", "peak": "55 bar", "intake": "1.2 bar"}, "no burn gives less than"),
        ({"power": "3000 kW"}, "0.9425 litres is a BMEP of 1273 bar"),
        ({"power": "30 kW", "torque": "95 N*m"}, "keep one"),
        ({"model": "rated", "peak": "170 bar"}, "power: missing"),
        ({"power": "30 kW", "intake_closes": 590}, "after BDC"),
        ({"power": "30 kW", "mechanical_efficiency": 85}, "write '85 %'"),
        ({"model": "wiebe", "bmep": "20 bar"}, "belongs to 'model: rated'"),
        ({"power": "30 kW", "pmax": "170 bar"}, "did you mean peak?"),
        ({"curve": [{"speed": 1000, "bmep": "9 bar"}, {"speed": 2000}]}, "curve.2: give one of"),
        ({"curve": [{"speed": 1000, "bmep": "9 bar"}] * 2}, "is repeated"),
        (
            {"curve": [{"speed": 1000, "bmep": "9 bar", "peek": 1}] * 2},
            "unknown key; choose from speed",
        ),
    ],
)
def test_what_cannot_be_is_refused(pressure, words):
    assert words in refusal(diesel(pressure))


def test_a_peak_just_over_the_compression_pressure_is_met():
    assert cycle(diesel({"bmep": "20 bar", "peak": "127 bar", "intake": "3 bar"}))[
        0
    ] == pytest.approx(127, rel=1e-3)


def test_a_power_needs_its_speed_and_a_likely_size():
    assert "rated speed" in refusal(diesel({"power": "30 kW"}), {"speed": None})
    assert "no engine's full load" in said(diesel({"power": "4.6 kW"}))
    assert not said(diesel({"power": "4.8 kW"}))
    assert "no engine has a mean" in said(diesel({"bmep": "60 bar", "peak": "390 bar"}))


def test_one_cylinder_may_differ():
    changes = [{"number": 2, "pressure": {"peak": "190 bar", "bmep": "22 bar"}}]
    twin = {
        "layout": {"type": "inline", "cylinders": 2},
        "firing_order": "1-2",
        "cylinders": changes,
    }
    machine = diesel({"power": "90 kW", "peak": "170 bar", "mechanical_efficiency": 1}, **twin)
    table = crankcalc.pressure(machine).tables["cylinders"]
    assert table["peak_Pa"] == pytest.approx([170e5, 190e5], rel=1e-4)
    assert table["imep_Pa"] == pytest.approx([45e3 / 25 / SWEPT, 22e5], rel=1e-4)


def with_line(pressure, **keys):
    masses = [
        {"name": "crank", "inertia": "0.1 kg*m^2", "cylinders": [1], "damping": "1 N*m*s/rad"},
        {"name": "load", "inertia": "1 kg*m^2"},
    ]
    shafts = [{"from": "crank", "to": "load", "stiffness": "1 MN*m/rad"}]
    return diesel(pressure) | {"shaft_line": {"masses": masses, "shafts": shafts, **keys}}


def mean_torques(machine, *speeds):
    (source,) = LineLoading(CommandRun(machine)).excitation(None).sources
    return [source.at(np.array([speed * RPM]), -1)[0].real for speed in speeds]


POINT = {"torque": "150 N*m", "peak": "170 bar"}


def test_the_line_carries_the_flange_s_torque_over_a_stated_range():
    machine = with_line(POINT, speed_range=[600, 3150])
    assert mean_torques(machine, 600, 3000) == pytest.approx([150, 150], rel=1e-4)


def test_with_no_range_the_torque_falls_away_below_half_speed():
    machine = with_line(POINT)
    found = mean_torques(machine, 600, 1050, 1500, 3150)
    assert found == pytest.approx([0, 75, 150, 150], abs=0.5)  # idling pumps a little
    conditions = DutyRun(machine, None).conditions(FILM.load_cases, 2, [0.25])
    assert [round(one.speed / RPM) for one in conditions if one.load == 0.25] == [1500, 3000, 3150]


def test_boost_and_peak_fall_under_the_propeller_law():
    machine = with_line(POINT | {"intake": "3 bar"}, engine_load="propeller-law")
    assert mean_torques(machine, 1500, 3000) == pytest.approx([37.5, 150], rel=1e-3)
    peak, _, pressures = cycle(machine, load="25 %")
    # A quarter of the way from 1 atm, and from its compression pressure of 42.8 bar.
    assert pressures[4 * 540] == pytest.approx(1.01325 + (3 - 1.01325) / 4, rel=0.01)
    assert peak == pytest.approx(42.8 + (170 - 42.8) / 4, rel=0.06)


CURVE = [
    {"speed": 3000, "power": "37.699 kW"},
    {"speed": 1000, "torque": "100 N*m", "peak": "110 bar"},
    {"speed": 2000, "torque": "160 N*m"},
]


def test_a_curve_is_the_full_load_line_and_the_range():
    machine = with_line({"curve": CURVE, "peak": "170 bar"})
    assert mean_torques(machine, 1000, 1500, 2000, 3000) == pytest.approx(
        [100, 130, 160, 120], rel=1e-4
    )
    assert [cycle(machine, speed=speed)[0] for speed in (1000, 2000)] == pytest.approx(
        [110, 170], rel=1e-3
    )
    assert crankcalc.load(machine).duty.loaded_range == pytest.approx((1000 * RPM, 3000 * RPM))
    narrower = crankcalc.load(machine, {"engine.speed_range": [1500, 2500]})
    assert narrower.duty.loaded_range == pytest.approx((1500 * RPM, 2500 * RPM))
    assert "outside the curve's" in crankcalc.pressure(machine, speed=3500).warnings[0].message
    by_law = with_line({"curve": CURVE}, engine_load="propeller-law")
    assert mean_torques(by_law, 2000, 3000) == pytest.approx([120 * 4 / 9, 120], rel=1e-3)


def sheet(folder, text, **keys):
    (folder / "dyno.csv").write_text(text, "utf-8")
    return with_line({"curve": str(folder / "dyno.csv"), **keys})


@pytest.mark.parametrize(
    "text",
    [
        "RPM,Torque (lb-ft),HP\n2000,118,45\n3000,88.5,51\n",
        "Power [kW];Speed [1/min]\n37,7;3000\n33,51;2000\n",
        "Run 7, corrected\nEngSpd\tSTPTrq\tSTPPwr\tOil temp\nRPM\tClb-ft\tCHp\tdegF\n"
        "2000\t118\t44.9\t200\n3000\t88.5\t50.6\t205\n",
        "Drehzahl,Drehmoment,Leistung (PS)\n2000,160,45.6\n3000,120,51.3\n",
        "Speed (mph),engine_rpm,torque_Nm,kW,hp\n40,2000,160,33.5,44.9\n60,3000,120,37.7,50.6\n",
        'rpm,Torque （Nm）\n"2,000",160\n"3,000",120\n',
        "rpm,BMEP (bar)\n2000,21.333\n2000,20\n3000,16\n",
    ],
)
def test_a_dyno_sheet_is_read_in_any_usual_unit(folder, text):
    machine = sheet(folder, text)
    assert mean_torques(machine, 2000, 3000) == pytest.approx([160, 120], rel=1e-3)
    assert not said(machine, "warnings")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "rpm,Torque (Nm),kW\n2000,160,33.5\n3000,120,39\n",
            "120 N·m at 3000 rpm is 37.7 kW, not 39 kW",
        ),
        ("rpm,Torque\n2000,160\n3000,120\n", "has no unit"),
        ("2000,160\n3000,120\n", "cannot tell the engine's speed"),
        ("rpm,AFR\n2000,13\n3000,12\n", "cannot tell the torque or power"),
        ("rpm,Before (Nm),After (Nm)\n2000,150,160\n3000,110,120\n", "name one"),
        (
            "rpm;Nm\n1000;990\n1500;1.050\n2000;1.100\n2500;1.080\n3000;1.020\n",
            "no mark between thousands",
        ),
        ("rpm,Nm\n2000,160\n3000,-20\n", "falls to -20"),
    ],
)
def test_a_sheet_that_cannot_be_trusted_is_refused(folder, text, words):
    assert words in refusal(sheet(folder, text))


def test_a_sheet_may_name_its_column_and_give_peaks(folder):
    text = "rpm,Before (Nm),After (Nm),Pmax (bar)\n2000,150,160,175\n3000,110,120,140\n"
    machine = sheet(folder, text, column="After")
    assert mean_torques(machine, 2000) == pytest.approx([160], rel=1e-4)
    assert cycle(machine)[0] == pytest.approx(140, rel=1e-3)
    assert folder / "dyno.csv" in crankcalc.load(machine).document.data_files()
    assert "at the wheels" in said(sheet(folder, "rpm,WHP\n2000,40\n3000,45\n"))


def test_a_long_sheet_is_thinned_and_keeps_its_peak(folder):
    speeds = np.arange(1000, 3001, 5)
    torques = 150 - ((speeds - 1900) / 150) ** 2 + np.where(speeds == 2505, 24, 0)
    machine = sheet(
        folder, "rpm,Nm\n" + "".join(f"{n},{t}\n" for n, t in zip(speeds, torques, strict=True))
    )
    assert len(crankcalc.load(machine).duty.full_load_speeds) <= 20
    assert mean_torques(machine, *speeds) == pytest.approx(torques, abs=0.6)


def test_solving_for_the_peak_loads_no_scipy():
    code = f"import crankcalc, sys; crankcalc.forces({diesel(POINT)!r}).tables['peaks']"
    code += "; print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize(("ratio", "least"), [(15, 6), (8, 4)])
def test_a_wiebe_cycle_with_a_low_peak_is_warned_of(ratio, least):
    warned = set()
    for mean in np.arange(5, 25, 2):
        machine = engine(
            compression_ratio=ratio, pressure={"model": "wiebe", "imep": f"{mean} bar"}
        )
        is_low = cycle(machine)[0] < least * mean
        assert ("times the mean" in said(machine, "warnings")) == is_low
        warned.add(is_low)
    assert warned == {True, False}


def test_the_default_burn_with_a_low_peak_passes_limits_but_not_the_design(cli):
    def status(pressure, *options):
        ratio = "engine.compression_ratio=8"
        return cli(
            "check", "inline-4", "--set", ratio, "--set", f"engine.pressure={pressure}", *options
        ).status

    assert status("{model: wiebe, imep: 11 bar}") == 0
    assert status("{model: wiebe, imep: 11 bar}", "--design") == 1
    assert status("{model: wiebe, imep: 11 bar, burn_start: -12}", "--design") == 0


def test_a_sheet_without_the_rod_gives_the_cycle_but_no_forces():
    machine = diesel(POINT, rod=None)
    result = crankcalc.pressure(machine)
    assert result.tables["cylinders"]["flange_power_W"] == pytest.approx(
        [150 * 3000 * RPM], rel=1e-4
    )
    assert "twice the stroke" in " ".join(result.notes)
    with pytest.raises(crankcalc.InputError, match=r"rod\.length: missing"):
        crankcalc.forces(machine).tables["peaks"]
