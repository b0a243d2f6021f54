"""`check --design` on measurements of two masses, whose response is known in closed form."""

from functools import partial

import numpy as np
import pytest

import crankcalc
from crankcalc.output.plots import draw
from tests.support.machines import chain
from tests.support.measured import (
    ENGINE,
    MODULUS,
    RANGE,
    both_sides,
    measured_line,
    response,
    statuses,
    stress,
    write_tracks,
)


@pytest.fixture
def line(tmp_path):
    return partial(measured_line, tmp_path)


@both_sides()
def test_a_flank_is_judged(line, room, expected):
    flank = stress(1.5, 100, stiffness=0.82e5)
    tracks = {1.5: flank, 3: stress(3, 10, stiffness=0.82e5)}
    assert statuses(line({1.5: 100, 3: 10}, tracks, room * flank.max())) == expected


@both_sides()
def test_a_spike_on_coarse_steps_is_judged(line, room, expected):
    rpm = np.arange(1490, 1900, 100.0)
    spike = stress(2, 20, rpm, damping=4)
    assert statuses(line({2: 20}, {2: spike}, room * spike.max(), rpm)) == expected


@both_sides("UNPROVEN")
def test_an_excess_over_the_model_is_carried_beyond_the_run(line, room, expected):
    rpm = RANGE[:40]
    limit = room * stress(2, 40, np.arange(1600, 1800.0)).max()
    assert statuses(line({2: 20}, {2: stress(2, 40, rpm)}, limit, rpm)) == expected


@both_sides()
def test_orders_are_summed_with_their_phases(line, room, expected):
    first, second = response(1, 500)[0], response(2, 30)[0]
    turn = np.exp(1j * np.linspace(0, 2 * np.pi, 720))[:, None]
    limit = room * np.ptp((first * turn + second * turn**2).imag, axis=0).max() / 2
    tracks = {1: abs(first), 2: abs(second)}
    assert statuses(line({1: 200, 2: 20}, tracks, limit)) == expected


@pytest.mark.parametrize(("share", "expected"), [(0.19, []), (0.21, ["UNPROVEN"])])
def test_a_strong_order_that_the_model_lacks_is_unproven(line, share, expected):
    tracks = {2: stress(2, 20), 3: share * stress(2, 20)}
    assert statuses(line({2: 20}, tracks), "measured orders") == expected
    assert statuses(line({2: 20}, tracks, sensor="shaft: s, orders: 2"), "measured orders") == []


def test_an_order_that_the_model_lacks_is_weighed_by_its_torque_and_not_its_swing(line):
    rolling, twisting = response(0.25, 600), response(3, 30)
    assert abs(twisting[1]).max() < 0.2 * abs(rolling[1]).max()
    assert abs(twisting[0]).max() > abs(rolling[0]).max()
    tracks = {0.25: abs(rolling[1]), 3: abs(twisting[1])}
    machine = line({0.25: 600}, tracks, sensor="at: a", unit="deg peak")
    assert statuses(machine, "measured orders") == ["UNPROVEN"]
    reasons = [one.reason for one in crankcalc.fit(machine).judgements]
    assert any("a resonance of order 3, which the model lacks" in reason for reason in reasons)


@both_sides("UNPROVEN")
def test_a_swing_at_an_order_that_the_model_lacks_counts_as_stress(line, room, expected):
    rpm = np.arange(1000, 2001, 2.0)
    known, lacking = response(0.5, 600, rpm), response(3, 30, rpm)
    limit = room * (abs(known[0]) + abs(lacking[0])).max()
    tracks = {0.5: abs(known[1]), 3: abs(lacking[1])}
    machine = line({0.5: 600}, tracks, limit, rpm, "at: a", unit="deg peak")
    assert statuses(machine) == expected


@both_sides("UNPROVEN")
def test_orders_that_the_model_lacks_add_up(line, room, expected):
    known = stress(2, 20)
    each = np.full(len(RANGE), 0.15 * known.max())
    tracks = {2: known, 5: each, 7: each, 9: each}
    assert statuses(line({2: 20}, tracks, room * 1.45 * known.max())) == expected


@pytest.mark.parametrize(("share", "expected"), [("1.4 %", "UNPROVEN"), ("1.6 %", "ok")])
def test_a_key_says_which_orders_are_faint_enough_to_add_as_noise(line, share, expected):
    known = stress(2, 20)
    faint = dict.fromkeys(range(3, 12), np.full(len(RANGE), 0.015 * known.max()))
    # Nine of 1.5 % make 13.5 % in phase, and 4.5 % as the root of their squares.
    sensor = f"shaft: s, min_order_share: {share}"
    machine = line({2: 20}, {2: known} | faint, 1.09 * known.max(), sensor=sensor)
    assert statuses(machine) == [expected]


@both_sides()
@pytest.mark.parametrize("others", ["", "max_stress: 90 MPa, "])
def test_a_measured_peak_is_held_against_the_peak_limit(line, others, room, expected):
    sizes = stress(2, 30, np.arange(1000, 2001, 2.0))
    limits = f"{others}max_peak_stress: {room * sizes.max()} MPa"
    assert statuses(line({2: 20}, {2: sizes}, limits, np.arange(1000, 2001, 2.0))) == expected


@both_sides()
def test_measured_orders_are_held_against_the_limit_on_heat(line, room, expected):
    rpm = np.arange(1000, 2001, 2.0)
    tracks = {1: stress(1, 300, rpm), 2: stress(2, 30, rpm)}
    heat = 0.0
    for order, sizes in tracks.items():
        twist = sizes * 1e6 * MODULUS / 1e5
        heat += 10 * (order * rpm * np.pi / 30 * twist) ** 2 / 2
    torques = {order: sizes * 1e6 * MODULUS for order, sizes in tracks.items()}
    machine = line(
        {1: 200, 2: 20}, torques, f"max_heat: {room * heat.max()} W", rpm, unit="Nm peak"
    )
    machine.write_text(
        machine.read_text().replace("shafts:", "couplings:").replace("diameter: 50 mm,", "")
    )
    assert statuses(machine) == expected


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("step", [2.0, 5.0])
def test_noise_that_grows_with_the_amplitude_is_no_resonance(line, step, seed):
    rpm = np.arange(400, 2001, step)
    random = np.random.default_rng(seed)
    swings = {0.5: abs(response(0.5, 100, rpm)[1]), 2: abs(response(2, 20, rpm)[1])}
    tracks = {order: one * random.normal(1, 0.05, len(rpm)) for order, one in swings.items()}
    machine = line({0.5: 100, 2: 20}, tracks, rpm=rpm, sensor="at: a", unit="deg peak")
    assert crankcalc.fit(machine).tables["resonances"]["order"].tolist() == [2]
    assert statuses(machine, "measured frequencies") == ["ok"]


@both_sides()
def test_a_gauge_fails_on_an_order_that_the_model_lacks(line, room, expected):
    lacking = stress(3, 150, damping=30)
    machine = line({2: 10}, {2: stress(2, 10), 3: lacking}, room * lacking.max())
    assert statuses(machine) == expected


# By IACS UR M68, at 1125 of 2000 rpm: 77.5 MPa continuously, and 132 MPa in passing.
@pytest.mark.parametrize(
    ("calculated", "measured", "expected"),
    [
        (60, 75, "ok"),
        (60, 80, "UNPROVEN"),
        (60, 136, "EXCEEDED"),
        (90, 128, "ok"),
        (90, 136, "EXCEEDED"),
    ],
)
def test_the_limit_for_passing_holds_only_in_a_barred_range(line, calculated, measured, expected):
    rpm = np.arange(1000, 2001, 4.0)
    shape = stress(3, 1, rpm)
    steel = "tensile_strength: 600 MPa, rule: none"
    machine = line({3: calculated / shape.max()}, {3: measured * shape / shape.max()}, steel, rpm)
    assert statuses(machine) == [expected]


@both_sides("UNPROVEN", under=())
def test_an_excess_seen_from_near_a_node_is_unproven(line, room, expected):
    rpm = np.arange(1000, 2001, 2.0)
    stresses, _, swing = map(abs, response(2, 30, rpm, damping=4, far=15))
    machine = line({2: 30}, {2: swing}, room * stresses.max(), rpm, "at: b", 15, unit="deg peak")
    assert [status for status in statuses(machine) if status != "ok"] == expected


@pytest.mark.parametrize(("room", "expected"), [(0.97, "EXCEEDED"), (1.03, "UNPROVEN")])
def test_a_key_says_what_is_near_a_node(line, room, expected):
    rpm = np.arange(1000, 2001, 2.0)
    stresses, _, swing = map(abs, response(2, 30, rpm, far=15))
    sensor = f"at: b, min_sensor_share: {room / 15}"  # the swings are inversely as the inertias
    machine = line({2: 30}, {2: swing}, stresses.max() / 1.01, rpm, sensor, 15, unit="deg peak")
    assert statuses(machine)[0] == expected


@pytest.mark.parametrize(("allowed", "reliable"), [("10.5 %", False), ("11.5 %", True)])
def test_a_key_says_how_far_off_a_mode_is_still_the_same(line, allowed, reliable):
    swing = abs(response(2, 30, stiffness=1e5 / 1.11**2)[1])
    machine = line({2: 30}, {2: swing}, sensor=f"at: a, max_mode_error: {allowed}", unit="deg peak")
    assert crankcalc.fit(machine).tables["stresses"]["reliable"].tolist() == [reliable]


def with_a_bump(ground, top, ripple=0.0):
    """Order 1 has no resonance in the model's range, but is measured with one at 1500 rpm."""
    sizes = ground + ripple * (-1) ** np.arange(len(RANGE))
    sizes[RANGE == 1500] = top
    return sizes


# A ripple of ±r has second differences of 4r. Normal noise has a median one of 0.6745·√6·σ.
NOISE = 4 * 0.1 / (0.6745 * np.sqrt(6))


@pytest.mark.parametrize(("room", "expected"), [(0.97, "UNPROVEN"), (1.03, "ok")])
@pytest.mark.parametrize(
    ("key", "value", "bump"),
    [
        ("min_prominence", 0.1, with_a_bump(0.9, 1)),
        ("min_prominence", 0.5, with_a_bump(0.5, 1)),
        ("min_peak_share", 0.1 / stress(2, 20).max(), with_a_bump(0.01, 0.1)),
        ("min_peak_to_noise", 1.1 / NOISE, with_a_bump(2, 3, ripple=0.1)),
    ],
)
def test_keys_say_what_counts_as_a_peak(line, key, value, bump, room, expected):
    sensor = f"shaft: s, {key}: {room * value}"
    machine = line({1: 20, 2: 20}, {1: bump, 2: stress(2, 20)}, sensor=sensor)
    assert statuses(machine, "measured frequencies") == [expected]


@pytest.mark.parametrize(("room", "expected"), [(0.85, ["UNPROVEN"]), (1.15, [])])
def test_a_key_says_which_orders_are_lost_in_their_noise(line, room, expected):
    lacking = 2 + 0.1 * (-1) ** np.arange(len(RANGE))
    sensor = f"shaft: s, min_order_to_noise: {room * 2 / NOISE}, max_misfit: 5 %"
    machine = line({2: 20}, {2: stress(2, 20), 7: lacking}, sensor=sensor)
    assert statuses(machine, "measured orders") == expected


@pytest.mark.parametrize(("room", "mode"), [(0.9, 2), (1.1, 1)])
def test_a_key_says_which_of_the_model_s_peaks_is_a_ripple(tmp_path, room, mode):
    # Three equal masses have modes at √(k/J) and √(3k/J): here 1000 and 1732 rpm.
    stiffness, damping = (1000 * np.pi / 30) ** 2, 1.0
    rpm = np.arange(900, 1900, 2.0)
    frequency = rpm[:, None, None] * np.pi / 30
    links = np.array([[1, -1, 0], [-1, 2, -1], [0, -1, 1]]) * (stiffness + 1j * frequency * damping)
    swing = np.degrees(abs(np.linalg.inv(links - frequency**2 * np.eye(3))[:, 0, 0]))
    second = rpm > 1500
    # Measured as high as the first mode, so that the second's share of it is the model's own.
    share = swing[second].max() / swing.max()
    write_tracks(tmp_path, rpm[second], {1: swing[second] / share}, "deg peak")
    machine = chain([1, 1, 1], [stiffness] * 2, excitations=[{"at": "m1", "order": 1, "torque": 1}])
    for shaft in machine["shaft_line"]["shafts"]:
        shaft["damping"] = damping
    entry = {"file": str(tmp_path / "run.csv"), "at": "m1", "min_model_peak": room * share}
    resonances = crankcalc.fit(machine | {"measurements": [entry]}).tables["resonances"]
    assert resonances["mode"].tolist() == [mode]


@both_sides("UNPROVEN")
def test_below_the_range_the_limits_are_those_of_a_start(line, room, expected):
    rpm = np.arange(400, 2001, 2.0)
    sizes = stress(6, 90, rpm)
    limits = f"max_stress: 20 MPa, max_peak_stress: {room * sizes.max()} MPa"
    assert statuses(line({6: 60}, {6: sizes}, limits, rpm)) == expected


@pytest.mark.parametrize(
    ("title", "word", "factor"),
    [
        ("SS Example sea trial", "peak;", 1),
        ("Sea trial, SS Example", "peak;", 1),
        ("Efficiency of the arms at Speaker PP", "peak;", 1),
        ("Trial (RMS)", "rms, from its title", np.sqrt(2)),
        ("Peak-to-peak values", "peak-to-peak, from its title", 0.5),
    ],
)
def test_only_a_plain_word_of_the_title_scales_the_amplitudes(line, title, word, factor):
    result = crankcalc.fit(line({2: 20}, {2: stress(2, 20)}, unit="MPa", title=title))
    assert result.tables["comparison"]["measured"] == pytest.approx(1e6 * factor * stress(2, 20))
    assert any(f"taken as {word}" in note for note in result.notes)


def test_a_title_that_says_two_things_is_refused(line):
    with pytest.raises(crankcalc.InputError, match="both rms and peak"):
        crankcalc.fit(line({2: 20}, {2: stress(2, 20)}, unit="MPa", title="RMS with peak hold"))


def test_keys_that_trade_leave_no_stress_reliable(line):
    swing = abs(response(2, 30, stiffness=0.9e5)[1])
    machine = line({2: 30}, {2: swing}, sensor="at: a", unit="deg peak")
    keys = ["shaft_line.shafts.s.stiffness", "shaft_line.shafts.s.damping"]
    assert crankcalc.fit(machine, vary=keys).tables["stresses"]["reliable"].all()
    keys += ["shaft_line.masses.*.inertia", "shaft_line.excitations.1.torque"]
    assert not crankcalc.fit(machine, vary=keys).tables["stresses"]["reliable"].any()


def test_the_figure_draws_the_model_s_peak_between_the_measured_speeds(line):
    rpm = np.arange(1040, 2000, 100.0)
    machine = line({2: 20}, {2: stress(2, 20, rpm, stiffness=0.95e5)}, rpm=rpm)
    result = crankcalc.fit(machine, vary="shaft_line.shafts.s.stiffness")
    _, *curves = draw(result, None, "si").axes[0].lines[:3]
    for curve, stiffness in zip(curves, (1e5, 0.95e5), strict=True):
        speeds, sizes = curve.get_data()
        assert sizes == pytest.approx(stress(2, 20, speeds, stiffness), rel=1e-3)
        top = stress(2, 20, np.arange(1600, 1750, 0.01), stiffness).max()
        assert sizes.max() == pytest.approx(top, rel=1e-3)
        assert (speeds[0], speeds[-1]) == (1040, 1940)


@pytest.mark.parametrize("duty", ["", "duty: {misfire: worst}"])
@pytest.mark.parametrize(("room", "passes"), [(0.9, False), (1.1, True)])
def test_a_noisy_run_at_part_load_gives_the_duty_s_stress(tmp_path, duty, room, passes):
    """The true engine has half of the file's damping; `torsion` on it gives the answer."""
    path = tmp_path / "engine.yaml"
    path.write_text(ENGINE.format(damping=30, limit=1e8, more=duty))
    limits = crankcalc.check(path, design=True).tables["limits"]
    true = 1e8 * limits.where(limit="torsion")["value"][0]
    rpm = np.arange(1000, 1601, 5.0)
    table = crankcalc.torsion(path, speed=list(rpm), load=0.1, misfire="none", mass="a")
    swings = table.tables["amplitudes"]
    random = np.random.default_rng(1)
    tracks = {}
    for order in np.unique(swings["order"]):
        sizes = swings.where(order=order)["amplitude_deg"] * random.normal(1, 0.03, len(rpm))
        tracks[order] = abs(sizes + random.normal(0, 0.002, len(rpm)))
    write_tracks(tmp_path, rpm, tracks, "deg peak")
    more = f"{duty}\nmeasurements: [{{file: run.csv, at: a, load: 10 %}}]"
    path.write_text(ENGINE.format(damping=60, limit=room * true, more=more))
    assert (statuses(path) == ["ok"]) == passes
