"""What a verdict says, and the edges at which it starts to say it."""

import pytest

import crankcalc
from crankcalc.duty.condition import OperatingCondition
from crankcalc.operation.gas import flange_work
from tests.support.designs import (
    MODULUS,
    MOUNTING,
    RPM,
    criterion,
    design,
    diesel,
    shaken,
    with_every_part,
)
from tests.support.machines import row


def mounted(values=None, **options):
    return crankcalc.mounts(diesel(**MOUNTING | (values or {})), **options)


def reason(result):
    return row(result.tables["verdict"])["reason"]


def test_the_mounts_name_their_share_and_the_speeds_that_were_judged():
    most = mounted().tables["running"]["velocity_m_s"].max()
    tight = {"mounting.max_velocity": f"{most / 1.25} m/s"}
    assert "is 125 % of its limit" in reason(mounted(tight))
    assert "Judged from 1200 to 2300 rpm." in reason(mounted(tight))
    assert "Judged at 1500 rpm only." in reason(mounted(speed=1500))
    found = criterion("mounts", diesel(**MOUNTING | tight))
    assert (found["allowed"], found["margin"]) == pytest.approx((1, -0.25))


def test_an_unbounded_resonance_is_given_no_deflection():
    result = mounted({f"mounting.mounts.{number}.loss_factor": 0 for number in range(1, 5)})
    assert "unbounded" in reason(result)
    assert not [found for found in result.warnings if "would deflect" in found.message]


def test_a_velocity_at_its_limit_still_hears_of_the_idle():
    most = mounted().tables["running"]["velocity_m_s"].max()
    assert "if the engine idles" in reason(mounted({"mounting.max_velocity": f"{most:.17g} m/s"}))


def test_the_keys_that_are_lacking_stand_together_by_block():
    unjudged = design(diesel(engine__rod__section=None, engine__rod__material=None))["unjudged"]
    assert row(unjudged, criterion="rod shank")["keys"] == "engine.rod: section, material"
    film = row(unjudged, criterion="film")["keys"]
    assert film.startswith("engine.bearings.main: diameter, width, clearance, roughness; ")


def pushed(torque, duration="0.5 s"):
    """A steady torque slows the line's 200 kg·m² from 800 rpm, or speeds it up."""
    push = {"at": "m1", "times": ["0 s", "1 ms"], "values": ["0 N*m", f"{torque} N*m"]}
    machine = shaken(100, max_peak_stress="900 MPa", loss_factor=0.1)
    machine["shaft_line"]["events"] = [
        {"name": "push", "duration": duration, "speed": 800, "torques": [push]}
    ]
    result = crankcalc.transient(machine)
    return reason(result), " ".join(result.notes)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("share", "strays"), [(0.8, False), (1.2, True)])
def test_a_speed_that_strays_is_remarked(sign, share, strays):
    torque = sign * share * 0.1 * 83.78 * 200 / 0.5
    assert ("takes the line through" in pushed(torque)[1]) == strays


def test_a_table_with_no_change_has_nothing_to_be_answered():
    assert "has responded" not in pushed(0, "10 ms")[0]
    assert "has responded" in pushed(100, "10 ms")[0]


def test_the_mounts_warn_of_a_table_s_range_that_leaves_out_running_speeds():
    def is_warned(speeds):
        warnings = mounted({"mounting.speed_range": speeds}).warnings
        return any("leaves out some" in found.message for found in warnings)

    assert is_warned([1500, 2400])
    assert not is_warned([1100, 2400])


def test_the_flange_s_work_is_that_of_the_rated_power():
    machine = diesel(engine__pressure={"power": "90 kW"})
    work = flange_work(machine, OperatingCondition(2200 * RPM))
    assert work == pytest.approx(90e3 * 120 / 2200, rel=2e-3)


def test_the_rod_s_utilisation_of_an_upper_limit_is_the_value_over_it():
    machine = with_every_part().with_values({"engine.piston.pin.max_ovality": "5 um"})
    tables = crankcalc.rod(machine).tables
    found = row(tables["parts"], criterion="pin's ovality")
    assert found["utilisation"] == pytest.approx(tables["pin"]["ovality_m"].max() / 5e-6)


def test_rods_that_fail_at_a_given_speed_hold_up_to_a_lower_one():
    bolts = {"thread": "M12x1.25", "grade": "10.9", "preload": "20 kN"}
    keys = {"engine__rod__bolts": bolts, "engine__rod__section": None, "engine__pressure": None}
    tables = crankcalc.rod(diesel(**keys), speed=4000).tables
    safety = tables["bolts"]["clamp_safety"].min()  # inertia goes with the speed's square
    assert safety < 1.5
    highest = row(tables["verdict"])["highest_speed_rpm"]
    assert highest == pytest.approx(4000 * (safety / 1.5) ** 0.5, rel=1e-3)


def test_an_event_names_its_share_of_the_limit():
    machine = shaken(4000, stiffness=2e12, max_stress=f"{2000 / MODULUS / 1.3} Pa")
    machine["shaft_line"]["events"] = [{"name": "steady", "duration": "0.1 s", "speed": 800}]
    assert "reaches 130 % of its limit" in reason(crankcalc.transient(machine, event="steady"))


def test_an_event_that_passes_says_so():
    assert pushed(100)[0].startswith("Every part with a limit stays within it.")


@pytest.mark.parametrize(("step", "is_warned"), [(2, False), (2.5, True)])
def test_a_limit_on_a_cycle_is_warned_of_a_coarse_step(step, is_warned):
    limit = {"result": "forces.cycle.x_N", "options": {"step": step}, "max": "500 kN"}
    said = [found.message for found in crankcalc.check(diesel(limits=[limit])).warnings]
    assert any("so coarse a step" in words for words in said) == is_warned


def test_a_peak_over_its_limit_is_named_with_its_size():
    machine = shaken(2 * 12.34, stiffness=2e12, max_peak_stress=f"{10 / MODULUS} Pa")
    assert "shaft carries 12.3 N·m" in reason(crankcalc.torsion(machine))


def test_with_nothing_to_judge_one_criterion_is_wanted():
    found = row(design(diesel(engine__rod__section=None))["limits"])
    assert (found["value"], found["allowed"], found["status"]) == (0, 1, "UNPROVEN")


def test_an_event_s_margin_is_that_to_its_whole_limit():
    machine = shaken(4000, stiffness=2e12, max_stress=f"{2000 / MODULUS / 0.8} Pa")
    machine["shaft_line"]["events"] = [{"name": "steady", "duration": "0.1 s", "speed": 800}]
    found = criterion("event steady", machine)
    assert (found["allowed"], found["margin"]) == pytest.approx((1, 0.2), rel=5e-3)


def test_a_bare_share_over_5_is_taken_for_a_slip():
    def limited(most):
        return diesel(limits=[{"result": "rod.verdict.utilisation", "max": most}])

    assert crankcalc.check(limited("5")).tables["limits"]["passed"].all()
    with pytest.raises(crankcalc.InputError, match="if that is meant"):
        crankcalc.check(limited("5.1"))
