"""Engines with no typed phase are judged at every phase. The reference is a scan of typed ones."""

import re
from copy import deepcopy

import numpy as np
import pytest

import crankcalc
from crankcalc.numerics.free_phases import greatest_half_range, greatest_sum_of_squares
from tests.support.twins import at_phases, plant

# With normal firing a four repeats itself every 180°.
PHASES = range(0, 180, 6)
KICK = [{"at": "load", "torque": "-600 N*m"}]


def column(machine, table, name, **options):
    return crankcalc.torsion(machine, **options).tables[table][name]


def scanned(machine, table, name, phases=PHASES, **options):
    """The greatest of each row over typed phases of the second engine."""
    return np.max(
        [column(at_phases(machine, stbd=p), table, name, **options) for p in phases], axis=0
    )


def verdict(machine, **options):
    return column(machine, "verdict", "verdict", **options)[0]


def rows_of_check(machine):
    return {row.criterion.id: row for row in crankcalc.torsion(machine).judgements if row.condition}


def named_phases(words):
    return {name: int(angle) for name, angle in re.findall(r"(\w+) at phase (\d+)°", str(words))}


def test_the_worst_of_shifted_signals_is_that_of_a_scan():
    random = np.random.default_rng(3)
    orders = np.array([0.5, 1, 1.5, 3])
    phasors = random.normal(size=(2, 6, 4)) + 1j * random.normal(size=(2, 6, 4))
    angles = np.linspace(0, 4 * np.pi, 720, endpoint=False)
    waves = np.exp(1j * np.outer(angles, orders))
    sums = phasors[0][:, None] + phasors[1][:, None] * waves  # sum × shift × order
    half_ranges = np.ptp((sums @ waves.T).imag, axis=2).max(axis=1) / 2
    found = greatest_half_range(phasors, orders)
    assert (found >= half_ranges).all()
    assert found == pytest.approx(half_ranges, rel=3e-3)
    squares = (np.abs(sums) ** 2).sum(axis=2).max(axis=1)
    assert greatest_sum_of_squares(list(phasors), [orders] * 2) == pytest.approx(squares, rel=1e-3)


@pytest.mark.parametrize(("speed", "misfire"), [(585, None), (900, "2@stbd")])
def test_torque_and_heat_are_the_greatest_of_any_typed_phase(speed, misfire):
    machine = plant(unlike=0.6)
    phases = range(0, 720, 10) if misfire else range(0, 180, 4)
    results = [
        crankcalc.torsion(at_phases(machine, stbd=p), speed=speed, misfire=misfire) for p in phases
    ]
    free = crankcalc.torsion(machine, speed=speed, misfire=misfire)
    for table, name, most in (
        ("heat", "power_W", 1.02),
        ("peaks", "peak_Nm", 1.02),
        ("shafts", "torque_Nm", 1.15),  # only a bound, as no part has a limit
    ):
        shares = free.tables[table][name] / np.max([r.tables[table][name] for r in results], axis=0)
        assert (shares > 0.999).all()
        assert (shares < most).all()


@pytest.mark.parametrize(("factor", "outcome"), [(1.02, "pass"), (0.99, "fail")])
def test_a_vibratory_limit_is_held_against_the_worst_single_phase(factor, outcome):
    # Here the highest and the lowest torque come at different phases, and span 9 % more.
    greatest = scanned(plant(unlike=0.6), "shafts", "torque_Nm", range(0, 180, 3), speed=900)[2]
    machine = plant(unlike=0.6)
    machine["shaft_line"]["couplings"][1]["max_torque"] = f"{factor * greatest} N*m"
    assert verdict(machine, speed=900) == outcome


@pytest.mark.parametrize(("factor", "outcome"), [(1.02, "pass"), (0.98, "fail")])
def test_a_heat_limit_is_held_against_the_worst_phase(factor, outcome):
    greatest = scanned(plant(), "heat", "power_W", speed=585).max()
    machine = plant(coupling={"max_torque": "9 kN*m", "max_heat": f"{factor * greatest} W"})
    assert verdict(machine, speed=585) == outcome
    assert verdict(at_phases(machine, stbd=0), speed=585) == "pass"


def test_the_mode_that_cancels_in_phase_is_found_and_its_phase_repeats_the_result():
    machine = plant(coupling={"max_torque": "3 kN*m", "max_peak_torque": "5 kN*m"})
    rows = rows_of_check(machine)
    assert rows["torsion"].condition.speed == pytest.approx(np.sqrt(6000 / 0.4) / 2, rel=0.02)
    assert not rows["torsion"].outcome.passes
    assert rows_of_check(at_phases(machine, stbd=0))["torsion"].outcome.passes
    for name in ("torsion", "peak-torque"):
        phases = named_phases(rows[name].condition)
        again = rows_of_check(at_phases(machine, **phases))[name]
        assert again.value == pytest.approx(rows[name].value, rel=0.02)
        assert not again.condition.phases
    bounded = plant(coupling={"max_peak_torque": "50 kN*m"})  # so that no start is simulated
    start = rows_of_check(bounded)["start"]
    again = rows_of_check(at_phases(bounded, **named_phases(start.condition)))["start"]
    assert again.value == pytest.approx(start.value, rel=0.02)
    assert named_phases(column(machine, "verdict", "reason")[0])["stbd"] == pytest.approx(90, abs=5)


def test_a_barred_range_holds_those_of_every_typed_phase():
    machine = plant(coupling={"max_torque": "3 kN*m"})
    (low, _), (high, _) = (column(machine, "barred", end)[:2] for end in ("from_rpm", "to_rpm"))
    typed = [crankcalc.torsion(at_phases(machine, stbd=p)).tables["barred"] for p in (85, 90, 95)]
    assert low == pytest.approx(min(table["from_rpm"][0] for table in typed), rel=3e-3)
    assert high == pytest.approx(max(table["to_rpm"][0] for table in typed), rel=3e-3)


def test_the_torque_reverses_as_far_as_at_the_worst_typed_phase():
    deepest = scanned(plant(), "reversals", "reverse_Nm", speed=650)
    assert column(plant(), "reversals", "reverse_Nm", speed=650) == pytest.approx(deepest, rel=0.01)


def test_three_engines_are_each_at_any_phase():
    machine = plant(3, {"max_torque": "6 kN*m"}, unlike=0.2)
    found = column(machine, "shafts", "torque_Nm", speed=620)
    steps = range(0, 180, 30)
    typed = [
        column(at_phases(machine, stbd=one, centre=other), "shafts", "torque_Nm", speed=620)
        for one in steps
        for other in steps
    ]
    assert (found >= np.max(typed, axis=0)).all()
    (row,) = crankcalc.torsion(machine, speed=620).tables["verdict"].rows()
    phases = named_phases(row["reason"])
    assert set(phases) == {"stbd", "centre"}
    again = column(at_phases(machine, **phases), "verdict", "torque_Nm", speed=620)[0]
    assert again == pytest.approx(row["torque_Nm"], rel=0.02)


@pytest.mark.parametrize(
    ("count", "typed", "free"),
    [
        (2, {}, {"port", "stbd"}),
        (2, {"stbd": 0}, set()),
        (2, {"port": 30}, set()),
        (3, {"stbd": 30}, {"centre"}),
        (3, {"port": 0, "stbd": 30}, {"centre"}),
        (3, {"stbd": 0, "centre": 30}, set()),
        (1, {}, set()),
    ],
)
def test_a_typed_phase_is_kept_and_counts_from_another_engine(count, typed, free):
    assert set(at_phases(plant(count), **typed).shaft_line.free_engines.values()) == free


def test_the_tables_by_speed_keep_the_engines_in_phase_and_say_so():
    free, typed = (crankcalc.torsion(m, speed=585) for m in (plant(), at_phases(plant(), stbd=0)))
    for table, name in (
        ("synthesis", "torque_Nm"),
        ("response", "torque_Nm"),
        ("motion", "amplitude_deg"),
        ("criticals", "torque_Nm"),
    ):
        assert free.tables[table][name] == pytest.approx(typed.tables[table][name], abs=1e-6)
    assert any("keep phase 0" in note for note in free.notes)
    assert not any("keep phase 0" in note for note in typed.notes)


def in_halves():
    """Each engine has two masses, and the file lists them mixed."""
    machine = plant()
    line = machine["shaft_line"]
    for mass in line["masses"][:2]:
        mass["cylinders"] = [3, 4]
    for name in ("stbd", "port"):
        front = {"name": f"{name} front", "inertia": "0.05 kg*m^2", "cylinders": [1, 2]}
        line["masses"].append(front)
        line["shafts"].append({"from": front["name"], "to": name, "stiffness": "2e6 N*m/rad"})
    return machine


def test_an_engine_is_known_by_its_place_in_the_line():
    engines = crankcalc.load(in_halves()).shaft_line.free_engines
    assert engines == dict.fromkeys((0, 5), "port to port front") | dict.fromkeys(
        (1, 4), "stbd to stbd front"
    )


def test_a_phase_on_only_some_of_an_engine_s_masses_gets_a_warning():
    def warnings(machine):
        return [str(w) for w in machine.warnings if "give each of its masses" in str(w)]

    (warning,) = warnings(at_phases(in_halves(), stbd=60))
    assert "stbd front" in warning
    assert not warnings(at_phases(in_halves(), **{"stbd*": 60}))


def test_a_limit_on_a_verdict_table_covers_every_phase():
    limit = {"result": "torsion.shafts.torque_Nm[shaft=port]", "max": "3 kN*m"}
    machine = plant() | {"limits": [limit]}
    assert not crankcalc.check(machine).tables["limits"]["passed"][0]
    assert crankcalc.check(at_phases(machine, stbd=0)).tables["limits"]["passed"][0]


EVENTS = {
    "passage": ({}, {"duration": "1.5 s", "speed": [560, 680]}),
    "steady": ({}, {"duration": "0.3 s", "speed": 700}),
    "kick": ({}, {"duration": "0.5 s", "speed": 700, "torques": KICK}),
    "kick at an angle": ({}, {"duration": "0.5 s", "speed": 700, "torques": KICK, "angle": 30}),
    "hammer": ({"backlash": "1 deg"}, {"duration": "0.25 s", "speed": 700, "angle": 0}),
}


@pytest.mark.parametrize("name", EVENTS)
def test_an_event_reaches_the_peak_of_the_worst_typed_phase(name):
    coupling, event = EVENTS[name]

    def run(limit, **phases):
        limited = coupling | {"max_peak_torque": f"{limit} N*m"}
        machine = plant(2, limited, 0.3, events=[{"name": "e", **deepcopy(event)}])
        return crankcalc.transient(at_phases(machine, **phases), event="e").tables

    def peak(tables):
        return tables["peaks"]["peak_Nm"][1:].max()

    greatest = max(peak(run(9e3, stbd=p)) for p in (0, 45, 75, 90, 105, 135))
    assert peak(run(9e3, stbd=0)) < 0.8 * greatest
    failing = run(0.98 * greatest)
    assert failing["verdict"]["verdict"][0] == "fail"
    assert run(1.04 * greatest)["verdict"]["utilisation"][0] < 1
    again = run(9e3, **named_phases(failing["verdict"]["reason"][0]))
    assert peak(again) == pytest.approx(peak(failing), rel=0.02)
    assert np.abs(failing["history"]["torque_Nm"]).max() == pytest.approx(peak(failing), rel=0.02)


def test_the_crankshaft_gets_the_torque_of_the_worst_phase():
    machine = plant()
    machine["engine"]["crankshaft"] = {
        "pin": {"diameter": "66 mm", "length": "38 mm", "fillet": "4 mm"},
        "journal": {"diameter": "80 mm", "fillet": "4 mm"},
        "web": {"thickness": "23 mm", "width": "110 mm"},
        "material": {"tensile_strength": "900 MPa"},
    }
    free = crankcalc.crankshaft(machine)
    phases = named_phases(free.judgements[0].also)
    again, in_phase = (
        crankcalc.crankshaft(at_phases(machine, **typed)).tables["torques"]["torque_Nm"][0]
        for typed in (phases, {"stbd": 0})
    )
    assert free.tables["torques"]["torque_Nm"][0] == pytest.approx(again, rel=0.02)
    assert in_phase < 0.8 * again


def test_a_pendulum_swings_as_far_as_at_the_worst_typed_phase():
    pendulum = {"mass": "5 kg", "radius": "120 mm", "order": 4.2}
    machine = plant(dampers=[{"at": "port", "pendulum": pendulum}])
    widest = scanned(machine, "pendulums", "swing_deg", speed=600)
    assert column(machine, "pendulums", "swing_deg", speed=600) == pytest.approx(widest, rel=0.01)


def test_a_propeller_s_orders_count_beside_the_engines():
    propeller = {"at": "load", "blades": 4, "power": "85 kW", "harmonics": ["30 %"]}
    machine = plant(unlike=0.3, propeller=propeller)
    (row,) = crankcalc.torsion(machine, speed=1400).tables["verdict"].rows()
    found = column(machine, "peaks", "peak_Nm", speed=1400)
    steps = range(0, 180, 20)
    typed = [
        column(at_phases(machine, port=one, stbd=other), "peaks", "peak_Nm", speed=1400)
        for one in steps
        for other in steps
    ]
    assert (found >= 0.999 * np.max(typed, axis=0)).all()
    assert found == pytest.approx(np.max(typed, axis=0), rel=0.03)
    again = at_phases(machine, **named_phases(row["reason"]))
    assert column(again, "verdict", "torque_Nm", speed=1400)[0] > 0.9 * row["torque_Nm"]
