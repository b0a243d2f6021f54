"""With no load an engine still fires, a propeller takes some torque, and a compressor holds gas."""

import numpy as np
import pytest

import crankcalc
from crankcalc.commands.run import CommandRun
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.operation.line.loading import LineLoading
from crankcalc.operation.line.solution import TorsionSolution
from tests.support.designs import RPM, criterion, diesel, driving
from tests.support.machines import refusal, row

RATED = 2200 * RPM
ATMOSPHERE = 101_325


def imep(machine, **options):
    return row(crankcalc.pressure(machine, **options).tables["cylinders"], cylinder=1)["imep_Pa"]


def test_an_idle_fires_enough_to_cover_its_friction():
    # The manual's estimate: 0.4 bar, 4 % of the BMEP, and 0.05 bar for each m/s of piston speed.
    machine = diesel(engine__pressure={"bmep": "12 bar"})
    for rpm in (700, 2200):
        friction = 0.4 + 0.04 * 12 + 0.05 * (2 * 0.12 * rpm / 60)
        assert imep(machine, speed=rpm, load=0) == pytest.approx(friction * 1e5, rel=1e-3)
    summary = crankcalc.torque(machine, load=0).tables["summary"]
    assert summary["flange_power_W"][0] == 0


@pytest.mark.parametrize(("load", "bar"), [(0, 2), (0.1, 2), (0.2, 2.8)])
def test_no_load_is_lighter_than_the_typed_idle(load, bar):
    assert imep(diesel(duty={"idle_imep": "2 bar"}), load=load) == pytest.approx(bar * 1e5)


def test_a_resonance_at_idle_is_judged_with_the_torque_of_firing():
    # The two masses meet order 2 at 349 rpm, where the closed form gives k/|k* − ω²μ| of a share.
    machine = diesel(**driving(max_torque="9 kN*m"), duty={"idle": 300})
    found = row(crankcalc.torsion(machine).tables["duty"], condition="no load")
    torque = crankcalc.torque(machine, speed=found["speed_rpm"], load=0).tables["cycle"][
        "torque_Nm"
    ]
    harmonics = np.fft.rfft(torque[:720])[:25]
    frequency = np.arange(25) / 2 * found["speed_rpm"] * RPM
    carried = 4e3 * 2 / (4e3 * (1 + 0.2j) * 3.2 - frequency**2 * 1.2 * 2)
    carried[0] = 0
    expected = np.ptp(np.fft.irfft(harmonics * carried, 720)) / 2
    assert found["torque_Nm"] == pytest.approx(expected, rel=5e-3)
    unfired = row(crankcalc.torsion(machine).tables["duty"], condition="overrun")
    assert unfired["torque_Nm"] < 0.95 * expected


def boat(power=90, law="constant", absorbs=None, **propeller):
    line = driving(t_kw="700 N*m", nominal_torque="900 N*m")["shaft_line"]
    line["masses"][1] = {"name": "generator", "inertia": "2 kg*m^2", "absorbs": absorbs}
    line["propeller"] = {"at": "generator", "power": f"{power} kW"} | propeller
    return diesel(
        shaft_line=line | {"engine_load": law},
        engine__pressure={"power": "100 kW"},
        engine__rod__section=None,
    )


def means_with_no_load(machine, speed):
    line = TorsionSolution(LineLoading(CommandRun(machine)))
    return [
        np.interp(speed, response.assessment.speeds, response.assessment.means[0])
        for response in line.responses([LoadCaseKind.NO_LOAD])
    ]


@pytest.mark.parametrize(
    ("law", "propeller", "kilowatts"),
    [
        ("constant", {}, [13.5, 90]),
        ("constant", {"pitch": "fixed"}, [90]),
        ("constant", {"pitch": "controllable"}, [13.5]),
        ("constant", {"zero_pitch_power": "20 kW"}, [20]),
        ("propeller-law", {}, []),
        ("propeller-law", {"pitch": "controllable"}, [13.5]),
    ],
)
def test_with_no_load_a_propeller_takes_the_torque_of_its_pitch(law, propeller, kilowatts):
    machine = boat(law=law, absorbs="5 kW", **propeller)
    expected = [1e3 * power / RATED for power in kilowatts]
    assert means_with_no_load(machine, RATED) == pytest.approx(expected, rel=1e-4)


def test_damping_and_blade_orders_follow_the_torque_at_zero_pitch():
    def with_no_load(machine):
        line = TorsionSolution(LineLoading(CommandRun(machine)))
        return line.responses([LoadCaseKind.NO_LOAD])[0].assessment.torques

    keys = {"blades": 3, "harmonics": ["40 %"], "damping": "dorey"}
    controllable = boat(90, pitch="controllable", **keys)
    small_and_fixed = boat(13.5, pitch="fixed", **keys)
    assert with_no_load(controllable).max() == pytest.approx(with_no_load(small_and_fixed).max())
    assert with_no_load(controllable).max() != pytest.approx(
        with_no_load(boat(90, pitch="fixed", **keys)).max(), rel=0.05
    )


@pytest.mark.parametrize("seed", range(6))
def test_with_no_load_the_engine_gives_what_the_line_absorbs(seed):
    random = np.random.default_rng(seed)
    power, law = random.uniform(40, 100), ("constant", "propeller-law")[seed % 2]
    machine = boat(power, law, "5 kW", zero_pitch_power=f"{random.uniform(0.05, 0.4) * power} kW")
    if seed % 3 == 0:
        machine = machine.with_values(
            {"shaft_line.propeller": None, "shaft_line.engine_load": None}
        )
    if seed > 2:
        points = [{"speed": 1200, "torque": "330 N*m"}, {"speed": 2200, "torque": "430 N*m"}]
        machine = machine.with_values({"engine.pressure": {"curve": points}})
    line = TorsionSolution(LineLoading(CommandRun(machine.with_values({"duty.idle": 700}))))
    (response,) = line.responses([LoadCaseKind.NO_LOAD])
    speeds = response.assessment.speeds
    given = [response.loading.cylinder_torque(speed) for speed in speeds]
    assert given == pytest.approx(response.assessment.means[0], abs=1e-3 * 430)


@pytest.mark.parametrize(("share", "status"), [(1.01, "ok"), (0.99, "EXCEEDED")])
@pytest.mark.parametrize("absorbs", [0, 20])
def test_a_propeller_s_line_must_carry_the_engine_s_power(absorbs, share, status):
    # The generator is on the engine's own mass, so the coupling carries only the rest.
    at_top = (100 - absorbs) * 1e3 / RATED * (2300 / 2200) ** 2
    values = {"shaft_line.couplings.coupling.nominal_torque": f"{share * at_top} N*m"}
    if absorbs:
        values["shaft_line.masses.engine.absorbs"] = f"{absorbs} kW"
    found = criterion("nominal torque", boat(60, "propeller-law"), values)
    assert (found["value"], found["status"]) == (pytest.approx(at_top, rel=1e-4), status)


def test_an_event_s_peak_holds_the_engine_s_power_too():
    event = {"name": "knock", "duration": "0.5 s", "torques": [{"at": "generator", "torque": -50}]}
    values = {
        "units": {"torque": "N*m"},
        "shaft_line.events": [event],
        "shaft_line.couplings.coupling.max_peak_torque": "2 kN*m",
    }
    light, full = (
        criterion("event knock", boat(power, "propeller-law"), values)["value"]
        for power in (60, 100)
    )
    assert light == pytest.approx(full, rel=1e-3)


def booster(suction, **values):
    piston = {"mass": "40 kg", "rod_diameter": "50 mm", "crosshead_mass": "20 kg"}
    pressure = {"model": "compressor", "acting": "double", "exponent": 1.3, "clearance": "25 %"}
    engine = {
        "bore": "140 mm",
        "stroke": "120 mm",
        "piston": piston,
        "rod": {"length": "300 mm", "big_end_mass": "12 kg", "small_end_mass": "0 kg"},
        "layout": {"type": "inline", "cylinders": 1},
        "speed_range": [500, 600],
        "pressure": pressure | {"suction": f"{suction} Pa", "discharge": f"{2.5 * suction} Pa"},
    }
    return crankcalc.load({"speed": "600 rpm", "engine": engine}, values)


# The suction whose push on the piston rod's section equals the inertia force at TDC and 500 rpm.
BALANCING_SUCTION = ATMOSPHERE + 40 * 0.06 * (500 * RPM) ** 2 * 1.2 / (np.pi / 4 * 0.05**2)


@pytest.mark.parametrize(("share", "reverses"), [(0.97, True), (1.01, False)])
@pytest.mark.parametrize("values", [{}, {"duty.unloaded": "bypass"}])
def test_on_bypass_the_rod_load_reverses_only_if_inertia_outweighs_the_suction(
    share, reverses, values
):
    found = criterion("reversal's angle", booster(share * BALANCING_SUCTION, **values))
    assert found["condition"] == "500 rpm, no load, on bypass"
    assert (found["value"] > 0) == reverses


def test_a_vented_compressor_is_not_judged_on_bypass():
    machine = booster(1.01 * BALANCING_SUCTION, **{"duty.unloaded": "vented"})
    assert criterion("reversal's angle", machine)["status"] == "ok"


def test_a_cylinder_with_both_ends_unloaded_must_reverse_too():
    values = {"duty.unloaded": "vented", "engine.pressure.unloaded": "both"}
    found = criterion("reversal's angle", booster(1.01 * BALANCING_SUCTION, **values))
    assert (found["value"], found["status"]) == (0, "EXCEEDED")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"duty.unloaded": "bypass"}, "no cylinder is a compressor's"),
        ({"duty.firing_speed": 1300}, "above the lowest running speed"),
        ({"duty.start": "2 s", "duty.start_surplus": "30 %"}, "duty.start already sets"),
        ({"shaft_line.propeller.zero_pitch_power": "95 kW"}, "over the 90 kW at full pitch"),
        (
            {
                "shaft_line.propeller.zero_pitch_power": "9 kW",
                "shaft_line.propeller.pitch": "fixed",
            },
            "a fixed propeller has no zero pitch",
        ),
    ],
)
def test_keys_that_contradict_the_machine_are_refused(values, words):
    assert words in refusal(boat(), values)
