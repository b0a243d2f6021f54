"""What a run leaves out, and what a real one adds: noise, rounding and uneven cylinders."""

from functools import partial

import numpy as np
import pytest

import crankcalc
from tests.support.measured import (
    ENGINE,
    RANGE,
    both_sides,
    measured_line,
    response,
    statuses,
    stress,
    write_tracks,
)

FINE = np.arange(1000, 2001, 2.0)
ENGINE_SPEEDS = np.arange(1000, 1601, 5.0)


@pytest.fixture
def line(tmp_path):
    return partial(measured_line, tmp_path)


def with_more(machine, text):
    machine.write_text(machine.read_text().replace("measurements:", f"{text}\nmeasurements:"))
    return machine


def value(machine, criterion="measured stress"):
    return crankcalc.check(machine, design=True).tables["limits"].where(limit=criterion)["value"][0]


def swings(machine, mass, rpm=ENGINE_SPEEDS, **options):
    table = crankcalc.torsion(machine, speed=list(rpm), mass=mass, **options).tables["amplitudes"]
    orders = np.unique(table["order"])
    return {order: table.where(order=order)["amplitude_deg"] for order in orders}


@both_sides("UNPROVEN")
@pytest.mark.parametrize(
    ("order", "duty", "low", "high"),
    [(6, "", 500, 600), (1.5, "duty: {overspeed: 2400 rpm}", 2200, 2300)],
)
def test_a_mode_that_is_less_damped_is_so_in_a_start_and_in_overspeed(
    line, order, duty, low, high, room, expected
):
    rpm = np.arange(low, high, 0.2)
    true = (stress(order, 100, rpm, damping=6) + stress(2, 20, rpm, damping=6)).max()
    tracks = {order: stress(order, 100, FINE, damping=6), 2: stress(2, 20, FINE, damping=6)}
    limits = f"max_stress: 60 MPa, max_peak_stress: {room * true} MPa"
    assert statuses(with_more(line({order: 100, 2: 20}, tracks, limits, FINE), duty)) == expected


@pytest.mark.parametrize(
    ("times", "share", "expected"),
    [(1.5, 0.68, ["UNPROVEN"]), (1.5, 0.65, ["ok"]), (1.21, 0.9, ["UNPROVEN"]), (1.19, 0.9, [])],
)
def test_an_event_needs_as_much_room_as_the_model_falls_short(line, times, share, expected):
    events = """  events:
    - {name: mild, duration: 0.1 s, torques: [{at: a, times: [0 s], values: [100 N*m]}]}
    - {name: hard, duration: 0.1 s, torques: [{at: a, times: [0 s], values: [900 N*m]}]}"""

    def machine(most):
        limit = f"max_stress: 40 MPa, max_peak_stress: {most} MPa"
        return with_more(line({2: 20}, {2: times * stress(2, 20, FINE)}, limit, FINE), events)

    peak = 100 * value(machine(100), "event hard")
    assert statuses(machine(peak / share), "measured height") == expected


@pytest.mark.parametrize(("torque", "expected"), [(0, "ok"), (70, "UNPROVEN")])
def test_pulses_show_an_order_that_the_model_lacks(line, torque, expected):
    machine = line({2: 20}, {}, sensor="at: a, teeth: 60")
    angles = np.arange(1500 * 60) * 2 * np.pi / 60
    rpm = np.linspace(1000, 2000, len(angles))
    swing = sum(
        (response(order, size, rpm)[1] * np.exp(1j * order * angles)).imag
        for order, size in ((2, 20), (3, torque))
    )
    times = np.cumsum(1 / rpm) - swing / (6 * rpm)
    np.savetxt(machine.with_name("run.csv"), times, "%.9f", header="time [s]", comments="")
    assert (stress(3, torque).max() > 40) == (expected != "ok")
    assert statuses(machine) == [expected]
    assert not crankcalc.fit(machine).warnings


def test_an_order_that_the_model_lacks_grows_with_the_load(tmp_path):
    def engine(pressures, load=None):
        def table(share):
            return [{"order": n, "amplitude": f"{share * p} bar"} for n, p in pressures.items()]

        by_order = {"harmonics": table(1), "compression_only": table(0.25)}
        values = {"shaft_line.tangential_pressure": by_order}
        if load is not None:
            values["measurements"] = [{"file": str(tmp_path / "run.csv"), "at": "a", "load": load}]
        return crankcalc.load(tmp_path / "engine.yaml").with_values(values)

    (tmp_path / "engine.yaml").write_text(ENGINE.format(damping=60, limit=1e8, more=""))
    known = dict.fromkeys(np.arange(6, 12.5, 0.5).tolist(), 0.1)
    lacking = {3.5: 3} | known
    true = engine(lacking | {4.5: 3})
    found = []
    for load in (0, 1):
        write_tracks(tmp_path, ENGINE_SPEEDS, swings(true, "a", load=load), "deg peak")
        found.append(value(engine(known, load)))
    assert found[0] == pytest.approx(found[1], rel=0.02)
    assert found[0] >= value(true, "torsion") > 1.03 * value(engine(known), "torsion")


@both_sides("UNPROVEN")
def test_a_mode_s_excess_holds_also_where_the_sensor_is_near_a_node(line, room, expected):
    # The heavy mass swings a thirtieth as much. The run ends on the stronger order's crest.
    rpm = np.arange(1000, 2001, 1.0)
    orders = {2: 20, 1.535: 200}
    true = {n: response(n, size, rpm, damping=6, far=30) for n, size in orders.items()}
    limit = room * (abs(true[2][0]) + abs(true[1.535][0])).max()
    tracks = {order: abs(one[2]) for order, one in true.items()}
    machine = line(orders, tracks, limit, rpm, "at: b", 30, unit="deg peak")
    assert statuses(machine)[:1] == expected


@both_sides(under=("ok",), over="UNPROVEN")
def test_an_excess_within_the_scatter_proves_nothing(line, room, expected):
    sizes = stress(2, 20, FINE) * np.random.default_rng(0).normal(1, 0.04, len(FINE))
    assert statuses(line({2: 20}, {2: sizes}, room * sizes.max(), FINE)) == expected
    assert statuses(line({2: 20}, {2: sizes}, 0.85 * sizes.max(), FINE)) == ["EXCEEDED"]


def test_a_pass_shows_the_share_that_decides_it(line):
    known = stress(2, 20)
    tracks = {2: known, 1: np.full(len(RANGE), 0.15 * known.max())}
    assert value(line({2: 20}, tracks, 2 * known.max())) == pytest.approx(1.15 / 2, rel=0.01)


@pytest.fixture
def sound_engine(tmp_path):
    """Measured on a true engine that `torsion` puts at 90 % of its limit."""

    def machine(change=lambda sizes: sizes, values=None, keys=""):
        path = tmp_path / "engine.yaml"
        path.write_text(ENGINE.format(damping=60, limit=1e8, more=""))
        true = crankcalc.load(path).with_values(values or {})
        limit = 1e8 * value(true, "torsion") / 0.9
        tracks = {order: change(sizes) for order, sizes in swings(true, "c").items()}
        write_tracks(tmp_path, ENGINE_SPEEDS, tracks, "deg peak")
        more = f"measurements: [{{file: run.csv, at: c, {keys}}}]"
        path.write_text(ENGINE.format(damping=60, limit=limit, more=more))
        return path

    return machine


@pytest.mark.parametrize("decimals", [3, 8])
def test_a_floor_of_noise_and_few_decimals_add_no_stress(sound_engine, decimals):
    random = np.random.default_rng(0)

    def noisy(sizes):
        floor = random.normal(0, 2e-4, (2, len(sizes)))
        return np.hypot(sizes + floor[0], floor[1]).round(decimals)

    machine = sound_engine(noisy)
    assert value(machine) == pytest.approx(0.9, abs=0.03)
    assert statuses(machine, "measured frequencies") == ["ok"]


@pytest.mark.parametrize(("key", "passes"), [("", True), ("max_unevenness: 0.0001 %", False)])
def test_uneven_cylinders_fail_no_sound_engine(key, passes, tmp_path):
    true = crankcalc.load("inline-6")
    weak = true.with_values({"engine.cylinders": [{"number": 1, "pressure": {"bmep": "16 bar"}}]})
    rpm = np.arange(800, 2401, 20.0)
    write_tracks(tmp_path, rpm, swings(weak, "nose", rpm, misfire="none"), "deg peak")
    entry = f"[{{file: '{tmp_path / 'run.csv'}', at: nose, {key}}}]"
    judged = crankcalc.fit(true.with_values({"measurements": entry})).judgements
    worst = np.nanmax(crankcalc.torsion(weak).tables["shafts"]["utilisation"])
    found = next(one.value for one in judged if one.id == "measured-stress")
    assert (found == pytest.approx(worst, rel=0.05)) == passes
    assert all(one.outcome.passes for one in judged) == passes


@pytest.mark.parametrize(("share", "expected"), [("10 %", "UNPROVEN"), ("20 %", "ok")])
def test_a_key_says_what_is_too_large_to_be_noise(line, share, expected):
    known = stress(2, 20)
    ragged = 0.15 * known.max() * (np.arange(len(RANGE)) % 2)
    sensor = f"shaft: s, max_noise_share: {share}"
    machine = line({2: 20}, {2: known, 7: ragged}, 1.05 * known.max(), sensor=sensor)
    assert statuses(machine) == [expected]


def test_a_sensor_that_a_pendulum_holds_still_says_nothing_of_its_order(line):
    pendulum = "  dampers: [{at: a, pendulum: {mass: 2 kg, radius: 100 mm, order: 3}}]"
    machine = with_more(line({2: 20}, {}, sensor="at: a"), pendulum)
    swing = swings(machine, "a", RANGE)[2]
    write_tracks(machine.parent, RANGE, {2: swing, 3: np.full(len(RANGE), 1e-3)}, "deg peak")
    assert value(machine) == pytest.approx(value(machine, "torsion"), rel=0.02)
