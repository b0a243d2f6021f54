"""A fired start, a stop and an assumed passage balance their torques, and turn at their limits."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import crankcalc
from crankcalc.analyses.transient.plan import plan_events
from crankcalc.commands.run import CommandRun
from crankcalc.duty.condition import EngineState, OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind, load_cases
from crankcalc.operation.gas import gas_in
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from crankcalc.operation.line.steady_bound import steady_bounds
from crankcalc.operation.start_stop import Rotor, rotor_of_engine, speed_runs
from tests.support.designs import RPM, criterion, design, diesel, driving, not_judged
from tests.support.machines import row

POWER, RATED = 110e3, 2200 * RPM
RATED_TORQUE = POWER / RATED
ENGINE = {
    "engine.rod.section": None,
    "engine.pressure": {"model": "rated", "power": f"{POWER} W", "ignition": "compression"},
    "engine.pressure.peak": "150 bar",
}


def generator(values=None, limit=9000.0, inertias=(1.2, 2.0), **coupling):
    """With the usual inertias, order 2 meets the coupling's mode at 349 rpm."""
    line = driving(**{"max_peak_torque": f"{limit} N*m", **coupling})["shaft_line"]
    for mass, inertia in zip(line["masses"], inertias, strict=True):
        mass["inertia"] = f"{inertia} kg*m^2"
    line["masses"][1]["absorbs"] = f"{POWER} W"
    return diesel(**ENGINE, shaft_line=line).with_values(values or {})


def boat(values=None, **propeller):
    keys = {"at": "generator", "power": f"{POWER} W", "damping": "dorey"} | propeller
    marine = {
        "shaft_line.masses.generator.absorbs": None,
        "shaft_line.propeller": keys,
        "shaft_line.engine_load": "propeller-law",
    }
    return generator(marine | (values or {}))


def steady_of(machine):
    return TorsionSolution(LineLoading(CommandRun(machine)))


def events(machine, name):
    return crankcalc.transient(machine, event=name).tables["verdict"]


def peak(machine, name):
    return crankcalc.transient(machine, event=name).tables["peaks"]["peak_Nm"].max()


# The speed against time


def runs(kind, rotor, **keys):
    duty = diesel(duty=keys).duty
    (case,) = (case for case in load_cases(duty, duty.loaded_range) if case.kind is kind)
    return speed_runs(duty, rotor, case)


def test_a_coast_against_a_propeller_takes_the_time_of_the_closed_form():
    inertia, torque, propeller, idle = 5.0, 400.0, 0.01, 1200 * RPM
    rotor = Rotor(inertia, torque, propeller=propeller)

    def time_with(drag):
        return inertia / np.sqrt(drag * propeller) * np.arctan(idle * np.sqrt(propeller / drag))

    found = [run.duration for run in runs(LoadCaseKind.STOP, rotor)]
    assert found == pytest.approx([time_with(12), time_with(40)], rel=0.015)
    (given,) = runs(LoadCaseKind.STOP, rotor, stop=f"{time_with(20)} s")
    assert given.share * torque == pytest.approx(20, rel=0.03)


def test_the_full_load_line_caps_the_surplus():
    rotor = Rotor(2.0, 400.0, lambda speeds: np.full(len(speeds), 160.0))
    gentle, brisk = runs(LoadCaseKind.START, rotor)
    assert gentle.duration == pytest.approx(2 * 1200 * RPM / 80)
    assert brisk.duration == pytest.approx(2 * 1200 * RPM / 160)
    assert (gentle.loads.max(), brisk.loads.max()) == pytest.approx((0.5, 1))


def test_a_starter_is_no_slower_for_a_long_start_and_the_whole_keeps_its_time():
    rotor = Rotor(2.0, 400.0, lambda speeds: np.full(len(speeds), 400.0), is_cranked=True)
    (run,) = runs(LoadCaseKind.START, rotor, start="30 s")
    cranked, fired = run.acceleration_at(np.array([200, 240]) * RPM)
    assert cranked == pytest.approx(80 / 2)
    assert 220 * RPM / cranked + 980 * RPM / fired == pytest.approx(30, rel=1e-3)
    assert run.condition_at(200 * RPM).state is EngineState.UNFIRED
    assert run.condition_at(240 * RPM).load == pytest.approx(2 * fired / 400)


def test_an_engine_alone_has_the_inertia_of_its_flywheel_or_none():
    rotor = rotor_of_engine(diesel(**ENGINE, engine__flywheel={"inertia": "1.5 kg*m^2"}))
    assert rotor[:2] == pytest.approx((1.5, RATED_TORQUE), rel=1e-3)
    unknown = rotor_of_engine(diesel(**ENGINE))
    assert not any(run.is_timed for run in runs(LoadCaseKind.STOP, unknown))
    assert [run.duration for run in runs(LoadCaseKind.STOP, unknown, stop="9 s")] == [
        pytest.approx(9)
    ]


# The balance of torques


def random_machine(random):
    """Return a geared line, the inertia before its coupling and behind it, and its propeller's."""
    engine, hub, wheel, load = random.uniform([1, 0.1, 1, 8], [3, 0.4, 3, 30])
    ratio = random.uniform(1.5, 4)
    line = {
        "speed_range": [600, 2300],
        "masses": [
            {"name": "engine", "inertia": f"{engine} kg*m^2", "cylinders": [1, 2, 3, 4]},
            {"name": "hub", "inertia": f"{hub} kg*m^2"},
            {"name": "wheel", "inertia": f"{wheel} kg*m^2"},
            {"name": "load", "inertia": f"{load} kg*m^2"},
        ],
        "couplings": [
            {"from": "engine", "to": "hub", "stiffness": "9 kN*m/rad", "loss_factor": 0.2}
        ],
        "gears": [{"from": "hub", "to": "wheel", "ratio": ratio}],
        "shafts": [{"from": "wheel", "to": "load", "stiffness": "900 kN*m/rad"}],
    }
    pitch = random.choice(["none", "fixed", "controllable"])
    if pitch == "none":
        line["masses"][3]["absorbs"] = f"{POWER} W"
    else:
        line["propeller"] = {"at": "load", "power": f"{POWER} W", "pitch": str(pitch)}
        line["engine_load"] = "propeller-law"
    duty = {"start": f"{random.uniform(2, 9)} s", "stop": f"{random.uniform(5, 40)} s"}
    machine = diesel(**ENGINE, shaft_line=line, duty=duty if random.random() < 0.5 else None)
    return machine, engine, hub + (wheel + load) / ratio**2, pitch


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["start", "stop", "passage"])
def test_the_torque_given_is_that_absorbed_and_that_which_accelerates(seed, name):
    machine, before, behind, pitch = random_machine(np.random.default_rng(seed))
    if name == "passage":
        machine = machine.with_values({"duty": None})
    steady = steady_of(machine)
    plan = plan_events(steady, None if name == "passage" else name, None, None)
    plan = [planned for planned in plan if planned.criterion.id == name]
    assert plan
    for planned in plan:
        event, loading = planned.event, steady.loading.at_load(planned.load)
        low, high = sorted((event.first_speed, event.last_speed))
        speeds = low + (high - low) * np.array([0.55, 0.7, 0.9])  # an engine fires at these
        times = event.time_at(speeds)
        rates = (event.speed(times + 1e-6) - event.speed(times - 1e-6)) / 2e-6
        absorbed = RATED_TORQUE * (speeds / RATED) ** 2
        if name != "passage":
            absorbed *= {"none": 0, "fixed": 1, "controllable": 0.15}[pitch]
        elif pitch == "none":
            absorbed = np.full(3, RATED_TORQUE)
        system = loading.system([1, 1, 1])
        coupling = system.of_kind("coupling")[0]
        passed = system.mean_torques(loading.excitation(None), speeds)[coupling]
        near = {"abs": 2e-3 * RATED_TORQUE}
        assert passed == pytest.approx(absorbed + behind * rates, **near)
        needed = absorbed + (before + behind) * rates
        given = loading.cylinder_torques(speeds)
        if name != "stop":
            assert given == pytest.approx(needed, **near)
        else:  # its gas only pumps, and its whole drag is the same at all speeds
            assert given == pytest.approx(0, abs=0.01 * RATED_TORQUE)
            drag = planned.stretch.run.share * RATED_TORQUE
            assert needed == pytest.approx(-drag, **near)


def test_the_accelerating_torque_ends_when_the_speed_is_held():
    machine = generator({"duty.start": "1.5 s"}, loss_factor=0.6)
    history = crankcalc.transient(machine, event="start").tables["history"]
    times, torques = history["time_s"], history["torque_Nm"]
    assert torques[(times > 1.1) & (times < 1.4)].mean() == pytest.approx(
        2 * 1200 * RPM / 1.5, rel=0.05
    )
    assert abs(torques[times > 2].mean()) < 2


# Against the free motion


def cycle_torque(machine, condition):
    """Return the gas torque of all cylinders over two turns, from the slider-crank's own lever."""
    angles = np.linspace(0, 4 * np.pi, 2881)
    total = np.zeros(len(angles))
    for number, firing in zip((1, 3, 4, 2), np.pi * np.arange(4), strict=True):
        gas, own = gas_in(machine, condition)[number], angles - firing
        lever = 0.06 * np.sin(own) * (1 + 0.3 * np.cos(own) / np.sqrt(1 - (0.3 * np.sin(own)) ** 2))
        total += (
            (gas.pressure(angles, gas.chamber.position(own)) - gas.crankcase)
            * np.pi
            / 4
            * 0.1**2
            * lever
        )
    return angles, total - total[:-1].mean()


def free_peak(machine, inertias, stiffness, damping, first, last, mean, fired=None, angle=0.0):
    """Integrate two masses under the gas torque at the true crank angle, at a free speed."""
    unfired = cycle_torque(machine, OperatingCondition(RATED, 0.0, state=EngineState.UNFIRED))
    fired = cycle_torque(machine, fired) if fired else unfired

    def rates(_, state):
        crank, load, crank_speed, load_speed = state
        speed = inertias @ state[2:] / inertias.sum()
        gas = np.interp(crank % (4 * np.pi), *(fired if speed > 220 * RPM else unfired))
        passed = stiffness * (crank - load) + damping * (crank_speed - load_speed)
        return [crank_speed, load_speed, *(np.array([gas + mean - passed, passed]) / inertias)]

    def has_ended(_, state):
        return inertias @ state[2:] / inertias.sum() - last

    has_ended.terminal = True
    twist = mean * inertias[1] / inertias.sum() / stiffness
    start = [angle + twist, angle, first, first]
    found = solve_ivp(rates, (0, 60), start, events=has_ended, max_step=1e-3, rtol=1e-6)
    assert found.status == 1
    return np.abs(stiffness * (found.y[0] - found.y[1])).max()


def without_reciprocating_masses(values):
    """Return a set whose gas is all that excites it, with a resonance at 740 rpm."""
    light = {
        "engine.piston.mass": "1 g",
        "engine.rod.mass": "1 g",
        "engine.rod.inertia": "0.05 kg*cm^2",
        "shaft_line.couplings.coupling.loss_factor": None,
    }
    keys = {"stiffness": "48 kN*m/rad", "damping": "20 N*m*s/rad"}
    return generator(light | values, inertias=(4.0, 4.0), **keys), np.array([4.0, 4.0]), 48e3, 20.0


def test_a_fired_start_reaches_the_peak_of_the_free_motion():
    machine, *line = without_reciprocating_masses({"duty.start": "3.5 s"})
    mean = 8 * 1200 * RPM / 3.5
    fired = OperatingCondition(740 * RPM, mean / RATED_TORQUE)
    expected = free_peak(machine, *line, 300 * RPM, 1000 * RPM, mean, fired)
    # The vibration takes some of the surplus, so the free line is a little slower there.
    assert peak(machine, "start") == pytest.approx(expected, rel=0.04)
    assert expected > 1.3 * free_peak(machine, *line, 300 * RPM, 1000 * RPM, mean)


def test_a_stop_reaches_the_peak_of_the_free_motion():
    machine, *line = without_reciprocating_masses({"duty.stop": "8 s"})
    expected = free_peak(machine, *line, 1200 * RPM, 500 * RPM, -8 * 1200 * RPM / 8)
    # The vibration adds to the drag, so the free line is a little faster there.
    assert 0.99 < peak(machine, "stop") / expected < 1.08


@pytest.mark.parametrize(("share", "status"), [(0.96, "UNPROVEN"), (1.03, "ok")])
def test_a_start_that_its_resonance_slows_is_held_to_the_peak_of_the_free_motion(share, status):
    key = "shaft_line.couplings.coupling"
    values = {"duty.start_surplus": "12 %", f"{key}.damping": "10 N*m*s/rad"}
    # These are light enough to neglect, and heavy enough to be plausible.
    values |= {
        "engine.piston.mass": "250 g",
        "engine.rod.mass": "300 g",
        "engine.rod.inertia": None,
    }
    machine, inertias, stiffness, _ = without_reciprocating_masses(values)
    fired = OperatingCondition(740 * RPM, 0.12)
    speeds = 500 * RPM, 900 * RPM
    free = free_peak(machine, inertias, stiffness, 10.0, *speeds, 0.12 * RATED_TORQUE, fired)
    assert peak(machine, "start") < 0.95 * free
    found = criterion(
        "start", machine.with_values({f"{key}.max_peak_torque": f"{share * free} N*m"})
    )
    assert found["status"] == status
    assert ("slows the start" in found["reason"]) == (status == "UNPROVEN")


# The verdict


def test_a_stop_that_peaks_just_above_the_steady_bound_is_followed_in_time():
    machine = generator({"duty.stop": "20 s"}, stiffness="24 kN*m/rad", loss_factor=0.18)
    steady = steady_bounds(steady_of(machine))[1].judgement.value * 9000
    followed = peak(machine, "stop")
    assert followed > 1.01 * steady
    limit = {"shaft_line.couplings.coupling.max_peak_torque": f"{(steady + followed) / 2} N*m"}
    assert criterion("stop", machine.with_values(limit))["status"] == "EXCEEDED"


def test_a_full_surplus_is_printed_in_plain_figures():
    (run,) = runs(LoadCaseKind.START, Rotor(2.0, 400.0), start_surplus="150 %")
    assert "a surplus of 150 % of" in run.description


@pytest.mark.parametrize(("name", "time"), [("start", "2 s"), ("stop", "9 s")])
def test_a_given_time_turns_the_verdict_at_the_limit(name, time):
    values = {f"duty.{name}": time}
    reached = peak(generator(values), name)
    clear = 0.7 if name == "start" else 0.97  # a start needs room for its lingering
    for share, status in ((clear, "ok"), (1.03, "EXCEEDED")):
        found = criterion(name, generator(values, reached / share))
        assert (found["status"], found["value"]) == (status, pytest.approx(share, rel=0.02))


@pytest.mark.parametrize(
    ("name", "key", "ends"),
    [
        ("start", "duty.start_surplus", ("20 %", "60 %")),
        ("stop", "duty.stop_drag", ("3 %", "10 %")),
    ],
)
def test_an_assumed_range_passes_or_fails_only_at_both_ends(name, key, ends):
    keys = {"loss_factor": 0.02, "stiffness": "16 kN*m/rad"}
    low, high = sorted(peak(generator({key: end}, 3000, **keys), name) for end in ends)
    assert high > 1.12 * low
    between = criterion(name, generator(None, (low + high) / 2, **keys))
    assert (between["status"], f"give duty.{name}." in between["reason"]) == ("UNPROVEN", True)
    # A failing run gets only four crank angles, so `high` may be a few per cent low.
    room = 2.0 if name == "start" else 1.1  # a start also lingers in the resonance
    assert criterion(name, generator(None, room * high, **keys))["status"] == "ok"
    assert criterion(name, generator(None, 0.96 * low, **keys))["status"] == "EXCEEDED"


def test_the_steady_bound_answers_where_it_can_and_torsion_says_where_it_cannot():
    found = criterion("stop", generator())
    speeds = np.linspace(330, 370, 41)
    steady = steady_of(generator()).loading.at_load(EngineState.UNFIRED)
    held = TorsionSolution(steady, given_speeds=speeds * RPM).assessment.torques.max()
    bound = held + 0.1 * RATED_TORQUE * 2 / 3.2
    assert found["value"] == pytest.approx(bound / 9000, rel=0.06)
    assert found["condition"].endswith(" rpm, unfired")
    assert " to " not in found["condition"]
    for limit, is_open in ((9000, False), (0.9 * bound, True)):
        machine = generator(None, limit, max_torque="300 N*m")
        verdict = row(crankcalc.torsion(machine).tables["verdict"])
        assert verdict["verdict"] == "pass"
        assert ("leaves out the start and the stop" in verdict["reason"]) == is_open


def test_a_start_that_the_engine_cannot_make_says_so():
    least = 3.2 * 1200 * RPM / RATED_TORQUE
    assert criterion("start", generator({"duty.start": f"{1.03 * least} s"}))["status"] == "ok"
    found = criterion("start", generator({"duty.start": f"{0.9 * least} s"}))
    assert found["status"] == "UNPROVEN"
    assert f"even at full load it needs {least:.3g} s" in found["reason"]


@pytest.mark.parametrize(("share", "status"), [(0.99, "ok"), (1.01, "EXCEEDED")])
def test_the_long_coast_of_a_heavy_flywheel_gets_a_verdict(share, status):
    values = {"duty.stop": "3000 s", "duty.start_surplus": "1 %"}
    steady = 9000 * criterion("stop", generator(values))["value"]
    assert criterion("stop", generator(values, steady / share))["status"] == status


def test_no_start_or_stop_dwells_in_a_resonance_at_a_crawl():
    keys = {"stiffness": "100 N*m/rad", "loss_factor": 0.04}  # order 2 meets its mode at 55 rpm
    steady = 9000 * criterion("stop", generator(**keys))["value"]
    machine = generator({"duty.start": "30 s", "duty.stop": "60 s"}, 0.3 * steady, **keys)
    rows = design(machine)["limits"]
    assert [row(rows, limit=name)["status"] for name in ("start", "stop")] == ["ok", "ok"]


def test_a_start_with_a_misfire_meets_the_lower_orders():
    keys = {"loss_factor": 0.05}
    normal = criterion("start", generator(None, 9e4, **keys))
    misfiring = criterion("start", generator({"duty.misfire": 2}, 9e4, **keys))
    assert misfiring["value"] >= normal["value"]
    result = crankcalc.transient(generator(**keys), event="start", misfire=2).tables["verdict"]
    assert all(words.endswith("cylinder 2 lost") for words in result["condition"])


def test_a_controllable_propeller_starts_at_zero_pitch_and_an_unknown_one_both_ways():
    def load_at_idle(machine):
        (planned, *_) = plan_events(steady_of(machine), "start", None, None)
        return planned.stretch.run.loads[-1]

    taken = (1200 / 2200) ** 2
    assert load_at_idle(boat()) == pytest.approx(0.2 + taken, rel=1e-3)
    assert load_at_idle(boat(pitch="controllable")) == pytest.approx(0.2 + 0.15 * taken, rel=1e-3)
    unknown = boat({"shaft_line.engine_load": "constant", "duty.start": "3 s"})
    assert events(unknown, "start")["event"].tolist() == ["start", "start at zero pitch"]


def test_a_table_for_full_load_alone_proves_a_pass_but_no_failure():
    table = {"mean": "3 bar", "harmonics": [{"order": 2, "amplitude": "5 bar"}]}
    values = {"shaft_line.tangential_pressure": table}
    steady = 9000 * criterion("stop", generator(values))["value"]
    assert criterion("stop", generator(values, 1.01 * steady))["status"] == "ok"
    found = criterion("stop", generator(values, 0.5 * steady))
    assert (found["status"], "compression_only" in found["reason"]) == ("UNPROVEN", True)


def test_waiving_the_start_waives_a_stop_that_is_not_judged():
    machine = generator(max_peak_torque=None, max_torque="100 N*m")
    assert {"start in coupling", "stop in coupling"} <= set(not_judged(machine))
    unjudged = design(machine, {"duty.waive": ["start"]})["unjudged"]
    assert unjudged.where(id="stop")["waived"].all()


def test_an_assumed_passage_has_the_load_that_it_needs_and_a_typed_one_keeps_its_own():
    machine = boat({"shaft_line.couplings.coupling.stiffness": "64 kN*m/rad"})  # at 1395 rpm
    passage, *_ = crankcalc.transient(machine).tables["verdict"].rows()
    load = float(passage["condition"].removesuffix(" % load")) / 100
    assert load == pytest.approx((1395 / 2200) ** 2, rel=0.06)
    typed = [{"name": "up", "duration": "2 s", "speed": [1200, 1600]}]
    for keys, words in (({}, "full load"), ({"load": 0}, "no load")):
        listed = machine.with_values({"shaft_line.events": [typed[0] | keys]})
        assert row(events(listed, "up"))["condition"] == words


@pytest.mark.parametrize(("is_clutch", "status"), [(False, "EXCEEDED"), (True, "ok")])
def test_a_clutch_spares_a_gearbox_the_hammer_of_a_start(is_clutch, status):
    # Connected, order 2 meets the coupling's mode at about 350 rpm, and the teeth then hammer.
    line = driving(max_peak_torque="9 kN*m")["shaft_line"]
    line["masses"][1:] = [
        {"name": "generator", "inertia": "0.05 kg*m^2"},
        {"name": "pump", "inertia": "8 kg*m^2", "absorbs": "95 kW"},
    ]
    mesh = {"stiffness": "2 MN*m/rad", "loss_factor": 0.1, "backlash": "0.2 deg"}
    gear = {"from": "generator", "to": "pump", "ratio": 2, "max_peak_torque": "700 N*m"}
    line["gears"] = [gear | mesh | {"clutch": is_clutch}]
    machine = diesel(shaft_line=line, duty={"start": "1 s"}, engine__rod__section=None)
    machine = crankcalc.load(machine, case="declutched") if is_clutch else machine
    (start,) = crankcalc.transient(machine, event="start").judgements
    assert start.outcome.status == status
