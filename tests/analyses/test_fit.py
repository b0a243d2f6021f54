"""`fit` against a simulation in time, whose true factors are known."""

import re

import numpy as np
import pytest

import crankcalc
from crankcalc import bounds
from crankcalc.analyses.fit.fitting.factors import fit_factors
from crankcalc.analyses.fit.fitting.varied_keys import VariedKey
from tests.support import run_up
from tests.support.worked import GENERATOR_SET

STIFFNESS = "shaft_line.shafts.journal*.stiffness"
DAMPING = "shaft_line.masses.throw*.damping"
TRUE = 0.93, 1.5
ORDERS = np.array(list(run_up.BAR_BY_ORDER))


@pytest.fixture(scope="module")
def run():
    return run_up.simulated(*TRUE)


@pytest.fixture(scope="module")
def swing(run):
    return run_up.tracks(run, np.degrees(run.pulley), noise=0)


@pytest.fixture
def measured(tmp_path):
    def machine(text, values=None, **keys):
        (tmp_path / "bed.csv").write_text(text, "utf-8")
        entry = {"file": str(tmp_path / "bed.csv"), **({} if "shaft" in keys else {"at": "pulley"})}
        return crankcalc.load("run-up", {"measurements": [entry | keys], **(values or {})})

    return machine


def true_values():
    return {STIFFNESS: f"{1.3 * TRUE[0]} MN*m/rad", DAMPING: f"{3 * TRUE[1]} N*m*s/rad"}


def as_column(values, heading="time [s]"):
    return "\n".join([heading, *(f"{value:.9f}" for value in values)])


@pytest.mark.parametrize(("stiffer", "damped"), [(1.25, 2.0), (0.75, 0.5)])
def test_a_stiffness_and_a_damping_are_recovered_from_far_away(stiffer, damped):
    start = {STIFFNESS: f"{1.3 * TRUE[0] * stiffer} MN*m/rad", DAMPING: f"{4.5 * damped} N*m*s/rad"}
    tables = crankcalc.fit(crankcalc.load("run-up", start), vary=[STIFFNESS, DAMPING]).tables
    stiffness, damping = tables["parameters"].rows()
    assert stiffness["factor"] * stiffer == pytest.approx(1, abs=0.01)
    assert damping["factor"] * damped == pytest.approx(1, abs=0.1)
    assert tables["parameters"]["determined"].all()
    assert not tables["agreement"]["agrees"][0]
    assert not tables["agreement"]["poor"][0]


def test_the_intervals_hold_the_truth_and_are_no_wider_than_the_scatter_asks(run, measured):
    found = []
    for seed in range(8):
        text = run_up.as_csv(*run_up.tracks(run, np.degrees(run.pulley), 0.06, seed, count=40))
        machine = measured(text, {STIFFNESS: true_values()[STIFFNESS]})
        found += crankcalc.fit(machine, vary=DAMPING).tables["parameters"].rows()
    assert sum(row["low"] < TRUE[1] < row["high"] for row in found) >= 7
    scatter = np.std([row["factor"] for row in found])
    assert np.mean([row["high"] - row["low"] for row in found]) < 10 * scatter


def test_keys_that_trade_or_do_nothing_are_not_determined():
    keys = [STIFFNESS, DAMPING, "engine.stroke", "engine.bore", "engine.layout.pitch"]
    rows = crankcalc.fit("run-up", vary=keys).tables["parameters"]
    assert rows["determined"].tolist() == [True, True, False, False, False]
    assert rows["remark"][2] == "it trades against engine.bore"
    assert rows["remark"][4] == "the data hardly depend on it"


@pytest.mark.parametrize(
    ("factor", "interval"), [(95, (1 / 95, 95)), (105, (0, np.inf)), (1e174, (0, np.inf))]
)
def test_an_interval_beyond_a_factor_of_100_is_unbounded(factor, interval):
    # 100 exact points count as 0.5 % uncertain; Student's t is 1.9842 for 99 degrees of freedom.
    slope = 1.9842 * 0.005 / (np.sqrt(100) * np.log(factor))
    (found,) = fit_factors(
        [VariedKey("key", [], 1 / 3, 3)],
        lambda point: np.full(100, slope * point[0]),
        [np.arange(100)],
    )
    assert (found.low, found.high) == pytest.approx(interval, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("kind", "pattern"),
    [
        ("table", r" 0 +unbounded"),
        ("csv", r",0\.0,inf,"),
        ("json", r'"low": 0\.0, "high": null, .*"unbounded": true'),
    ],
)
def test_each_format_shows_an_unbounded_interval(cli, kind, pattern):
    words = f"fit run-up --vary engine.layout.pitch --table parameters --format {kind}"
    assert re.search(pattern, cli(*words.split()).out)


def test_a_key_at_its_bound_is_not_determined():
    rows = crankcalc.fit("run-up", vary=[STIFFNESS, f"{DAMPING}=0.5:1.3"]).tables["parameters"]
    assert rows["remark"].tolist() == ["", "it stands at its bound"]


def test_the_wrong_key_gives_a_poor_fit_and_nothing_to_paste(cli):
    softer = f"{STIFFNESS}=1.7 MN*m/rad"
    ran = cli("fit", "run-up", "--set", softer, "--vary", "engine.bore")
    assert "The fit is poor" in ran.out
    assert "do not agree" in ran.out
    assert "--set" not in ran.out


@pytest.mark.parametrize(
    ("error", "status"), [(0.04, "ok"), (0.06, "UNPROVEN"), (-0.06, "UNPROVEN")]
)
def test_the_design_needs_the_measured_frequencies(error, status):
    # All stiffnesses together move a frequency by their root.
    square = (1 + error) ** 2
    values = true_values() | {
        STIFFNESS: f"{1.3 * TRUE[0] * square} MN*m/rad",
        "shaft_line.shafts.nose.stiffness": f"{0.8 * square} MN*m/rad",
    }
    limits = crankcalc.check(crankcalc.load("run-up", values), design=True).tables["limits"]
    (row,) = limits.where(limit="measured frequencies").rows()
    assert row["value"] == pytest.approx(abs(error), abs=0.003)
    assert row["status"] == status


def test_a_run_with_no_resonance_confirms_nothing(swing, measured):
    rpm, degrees = swing
    machine = measured(run_up.as_csv(rpm, degrees), orders=3)
    assert not crankcalc.fit(machine).tables["agreement"]["agrees"][0]
    unjudged = crankcalc.check(machine, design=True).tables["unjudged"]
    assert "measured frequencies" in unjudged["criterion"]


def test_the_implied_stress_is_the_simulation_s_though_the_file_s_damping_is_not(run, measured):
    torque = run_up.tracks(run, run.torque, noise=0, count=400)[1][:, 2].max()
    (row,) = crankcalc.fit("run-up").tables["stresses"].where(order=6, shaft="journal 7").rows()
    # The file's stiffness is 7 % high, and so is the torque for one swing.
    assert row["torque_Nm"] * TRUE[0] == pytest.approx(torque, rel=0.03)
    assert row["stress_Pa"] == pytest.approx(row["torque_Nm"] * 16 / np.pi / 0.084**3)
    # The other orders add to it: between nothing and all of their amplitudes.
    orders = run_up.tracks(run, run.torque, noise=0, count=400)[1]
    most = orders.sum(axis=1).max() / torque
    for limit, status in ((0.95, "EXCEEDED"), (1.05 * most, "ok")):
        values = {"shaft_line.shafts.journal 7.max_stress": f"{limit * row['stress_Pa']} Pa"}
        limits = crankcalc.check(crankcalc.load("run-up", values), design=True).tables["limits"]
        assert limits.where(limit="measured stress")["status"].tolist() == [status]


def test_a_mass_near_a_node_says_little(swing, measured):
    text = run_up.as_csv(*swing)
    heavy = {"shaft_line.masses.flywheel.inertia": "4 kg*m^2"}
    assert crankcalc.fit(measured(text, heavy)).tables["stresses"]["reliable"].all()
    assert (
        not crankcalc.fit(measured(text, heavy, at="flywheel")).tables["stresses"]["reliable"].any()
    )


@pytest.mark.parametrize(
    ("unit", "size"), [("kNm pk", 1e3), ("MPa pk", 1e6 * np.pi * 0.084**3 / 16)]
)
def test_a_gauge_agrees_with_the_true_model(run, measured, unit, size):
    rpm, torques = run_up.tracks(run, run.torque, noise=0)
    machine = measured(run_up.as_csv(rpm, torques / size, unit), true_values(), shaft="journal 7")
    assert crankcalc.fit(machine).tables["agreement"]["curve_error"][0] < 0.02


def _long(rpm, degrees):
    rows = (
        f"{n};{o:g};{a:.5f};0"
        for n, row in zip(rpm, degrees, strict=True)
        for o, a in zip(ORDERS, row, strict=True)
    )
    return "\n".join(["Speed [rpm];Order;Amplitude [deg];Phase [deg]", *rows]).replace(".", ",")


def _across(rpm, degrees):
    rows = [
        ["Speed [rpm]", *rpm],
        *([f"Order {o:g} [deg]", *row] for o, row in zip(ORDERS, degrees.T, strict=True)),
    ]
    return "\n".join("\t".join(map(str, row)) for row in rows)


WAYS = {
    "mdeg rms": lambda rpm, deg: run_up.as_csv(rpm, deg * 1e3 / np.sqrt(2), "mdeg RMS"),
    "mrad p-p": lambda rpm, deg: run_up.as_csv(rpm, np.radians(deg) * 2e3, "mrad pk-pk"),
    "rpm": lambda rpm, deg: run_up.as_csv(rpm, np.radians(deg) * ORDERS * rpm[:, None], "rpm"),
    "run down": lambda rpm, deg: run_up.as_csv(rpm[::-1], deg[::-1], "°"),
    "grouped digits": lambda rpm, deg: re.sub(
        r"\n(\d)", r"\n\1 ", run_up.as_csv(rpm, deg, "deg").replace(",", ";")
    ),
    "a row each": _long,
    "speeds across": _across,
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_writing_tracks_gives_peak_degrees(swing, measured, way):
    result = crankcalc.fit(measured(WAYS[way](*swing)))
    assert result.tables["comparison"]["measured"] == pytest.approx(swing[1].T.ravel(), rel=5e-3)
    assert any("taken as peak" in note for note in result.notes) == (way[0] != "m")


@pytest.mark.parametrize(
    ("unit", "keys", "words"),
    [
        ("", {}, "unit: missing"),
        ("deg", {"unit": "mrad"}, "says otherwise"),
        ("deg rms", {"amplitude": "peak"}, "says rms"),
        ("deg", {"at": "puley"}, "did you mean pulley"),
        ("deg", {"shaft": "journal 7"}, "no unit such as N"),
        ("MPa", {"shaft": "nose"}, "needs the shaft's diameter"),
        ("deg", {"orders": 5}, "has no order 5"),
        ("deg", {"misfire": "worst"}, "name one of"),
        ("deg", {"shaft": "nose", "at": "pulley"}, "give either"),
    ],
)
def test_a_measurement_that_could_be_misread_is_refused(swing, measured, unit, keys, words):
    with pytest.raises(crankcalc.InputError, match=words):
        crankcalc.fit(measured(run_up.as_csv(*swing, unit), **keys))


def test_sizes_are_limited(run, swing, measured, monkeypatch):
    monkeypatch.setattr(bounds, "MEASURED_AMPLITUDES", 499)
    monkeypatch.setattr(bounds, "PULSES", 5000)
    with pytest.raises(crankcalc.InputError, match="limit of 499"):
        crankcalc.fit(measured(run_up.as_csv(*swing)))
    with pytest.raises(crankcalc.InputError, match="limit of 5000"):
        crankcalc.fit(measured(as_column(run_up.pulses(run)), teeth=60))


@pytest.mark.parametrize("as_intervals", [False, True])
def test_pulses_with_noise_give_the_true_factors(run, measured, as_intervals):
    times = run_up.pulses(run, jitter=3e-7)
    text = as_column(np.diff(times) * 1e6, "period [us]") if as_intervals else as_column(times)
    result = crankcalc.fit(measured(text, teeth=60), vary=[STIFFNESS, DAMPING])
    stiffness, damping = result.tables["parameters"]["factor"]
    assert stiffness == pytest.approx(TRUE[0], rel=0.005)
    assert damping == pytest.approx(TRUE[1], rel=0.04)
    assert result.warnings == []


def test_numbered_pulses_are_not_read_as_grouped_digits(measured):
    lines = [
        f"{tooth},{tooth * 1.05 + 0.01 * np.sin(tooth * np.pi * 0.3):.3f}"
        for tooth in range(1, 700)
    ]
    found = crankcalc.fit(measured("\n".join(["Tooth,Time [ms]", *lines]), teeth=40))
    assert found.tables["comparison"]["speed_rpm"] == pytest.approx(60e3 / 40 / 1.05, rel=1e-4)
    with pytest.raises(crankcalc.InputError, match="only counts"):
        crankcalc.fit(measured(as_column(range(700), "Tooth,Time [ms]"), teeth=40))


def test_a_run_up_does_not_leak_into_the_orders(measured):
    angles = np.arange(60_000) * 2 * np.pi / 60
    times = (np.sqrt(105**2 + 2 * 6 * angles) - 105) / 6  # at an even 6 rad/s²
    found = crankcalc.fit(measured(as_column(times), teeth=60)).tables["comparison"]
    assert found["measured"].max() < 1e-5


def test_lost_and_doubled_pulses_are_mended_and_others_refused(run, measured):
    times = run_up.pulses(run, jitter=0)
    clean = crankcalc.fit(measured(as_column(times), teeth=60)).tables["comparison"]["measured"]
    false = [
        times[k] + share * (times[k + 1] - times[k])
        for k, share in ((900, 0.05), (9000, 0.5), (20000, 0.9))
    ]
    faulty = np.sort(np.r_[np.delete(times, [3000, 30000, 30001]), false])
    result = crankcalc.fit(measured(as_column(faulty), teeth=60))
    assert result.tables["comparison"]["measured"] == pytest.approx(clean, abs=5e-4)
    assert "2 gap(s) and 3 doubled pulse(s), from line 903" in result.warnings[0].message
    with pytest.raises(crankcalc.InputError, match=r"bed.csv:5002: this pulse is out of step"):
        crankcalc.fit(measured(as_column(np.delete(times, range(5000, 5020))), teeth=60))


def test_uneven_teeth_are_warned_of(run, measured):
    errors = 4e-3 * np.sin(3 * np.arange(60) * 2 * np.pi / 60 + 1)
    text = as_column(run_up.pulses(run, tooth_errors=4 * errors))
    (warning,) = crankcalc.fit(measured(text, teeth=60)).warnings
    assert warning.message.startswith("order 3 hardly changes with speed")


def test_a_misfire_and_a_load_are_those_of_the_measurement(tmp_path):
    table = crankcalc.torsion(GENERATOR_SET, speed=[1400, 1500], misfire=2, load=0.5, mass="hub")
    rows = table.tables["amplitudes"].where(order=0.5).rows()
    lines = [f"{row['speed_rpm']},{row['amplitude_deg']}" for row in rows]
    (tmp_path / "hub.csv").write_text("\n".join(["rpm,0.5X [deg]", *lines]))
    entry = {"file": str(tmp_path / "hub.csv"), "at": "hub"}
    for keys, agrees in (
        ({"misfire": 2, "load": "50 %"}, True),
        ({"misfire": 2}, False),
        ({}, False),
    ):
        machine = crankcalc.load(GENERATOR_SET, {"measurements": [entry | keys]})
        assert (crankcalc.fit(machine).tables["agreement"]["curve_error"][0] < 1e-9) == agrees


def test_new_writes_the_example_s_measurement_too(cli, folder):
    assert cli("new", "run-up").status == 0
    assert "run-up.csv" in cli("fit").out
    (folder / "run-up.csv").write_text("mine")
    assert cli("new", "run-up", "-o", "second.yaml").status == 2
    assert (folder / "run-up.csv").read_text() == "mine"


def test_a_missing_file_is_warned_of_and_leaves_the_design_unproven():
    machine = crankcalc.load("run-up", {"measurements.1.file": "lost.csv"})
    assert "no such file" in machine.warnings[0].message
    limits = crankcalc.check(machine, design=True).tables["limits"]
    assert limits.where(limit="measurements")["status"].tolist() == ["UNPROVEN"]
