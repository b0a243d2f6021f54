"""Posted speed ranges, and the rules on where a range may be barred."""

import math
import re

import numpy as np
import pytest
import yaml

import crankcalc
from crankcalc.analyses.crankshaft.torques import CrankshaftTorques
from crankcalc.operation.duty_run import DutyRun
from tests.support.designs import criterion, design, failing
from tests.support.machines import chain, engine, refusal, row
from tests.support.measured import measured_line, statuses, stress

RPM = math.pi / 30
TORQUE, LOSS = 100.0, 0.1
SHIP = "marine-two-stroke"


def stiffness(critical):
    """Order 2 meets the mode of two masses of 1 kg·m² at this speed in rpm."""
    return (2 * critical * RPM) ** 2 / 2


def torque_at(rpm, critical=600):
    """The coupling's torque in closed form, which is 500 N·m at the critical speed."""
    return TORQUE / 2 / abs(1 - (rpm / critical) ** 2 + 1j * LOSS)


# Between these speeds in rpm, 545.6 and 649.9, that torque is over 250 N·m.
LOW, HIGH = (600 * math.sqrt(1 + sign * math.sqrt(0.03)) for sign in (-1, 1))


def coupled(*posted, critical=600, speeds=(300, 1050), duty=None, **limits):
    link = {"name": "coupling", "from": "m1", "to": "m2", "stiffness": stiffness(critical)}
    limits = {"max_torque": 250, "max_peak_torque": 600} | limits
    link |= {"loss_factor": LOSS} | {key: value for key, value in limits.items() if value}
    shaking = [{"at": "m1", "order": 2, "torque": TORQUE}]
    machine = chain([1, 1], [], couplings=[link], excitations=shaking, speed_range=list(speeds))
    restrictions = [{"speeds": list(span)} for span in posted]
    return machine | {"duty": {"restrictions": restrictions, **(duty or {})}}


def steel_shaft(*posted, speeds=(300, 1050), duty=None):
    """The same line with a shaft, which is over τ_C = 96 MPa at its peak of 123 MPa."""
    machine = coupled(*posted, speeds=speeds, duty=duty)
    line = machine["shaft_line"]
    (link,) = line.pop("couplings")
    steel = {"diameter": "27.5 mm", "tensile_strength": "600 MPa", "rule": "none"}
    line["shafts"] = [
        {key: link[key] for key in ("from", "to", "stiffness", "loss_factor")} | steel
    ]
    return machine


def verdict(machine, **options):
    return crankcalc.torsion(machine, **options).tables["verdict"].rows()[0]


def offer(machine):
    """The keys that the verdict offers to paste, or None."""
    found = re.search(r"restrictions: \[.*\]", verdict(machine)["reason"])
    return found and yaml.safe_load(found[0])


def pasted(machine):
    return machine | {"duty": machine["duty"] | offer(machine)}


@pytest.mark.parametrize(
    ("posted", "expected"),
    [
        ((LOW - 0.1, HIGH + 0.1), "barred"),
        ((LOW + 0.1, HIGH + 0.1), "fail"),
        ((LOW - 0.1, HIGH - 0.1), "fail"),
        ((400, 450), "fail"),
    ],
)
def test_the_continuous_limit_holds_right_up_to_the_ends(posted, expected):
    assert verdict(coupled(posted))["verdict"] == expected


def test_ranges_that_touch_are_one():
    assert verdict(coupled((540, 600), (600, 660)))["verdict"] == "barred"
    assert verdict(coupled((540, 599), (601, 660)))["verdict"] == "fail"


@pytest.mark.parametrize(("peak", "expected"), [(505, "barred"), (495, "fail"), (0, "incomplete")])
def test_inside_the_range_a_coupling_has_its_peak_limit(peak, expected):
    assert verdict(coupled((500, 700), max_peak_torque=peak))["verdict"] == expected


def test_the_margin_is_that_at_the_ends_or_that_for_passing():
    at_an_end = criterion("torsion", coupled((540, 660)))
    assert at_an_end["value"] == pytest.approx(torque_at(540) / 250, rel=1e-3)
    in_passing = criterion("torsion", coupled((500, 700)))
    assert in_passing["value"] == pytest.approx(500 / 600, rel=1e-3)


def test_the_passage_is_run_and_the_range_is_shown():
    machine = coupled((500, 700))
    tables = design(machine)
    passage = row(tables["limits"], limit="event passage of 500 to 700 rpm")
    assert (passage["status"], passage["value"]) == ("ok", pytest.approx(500 / 600, rel=0.02))
    assert row(tables["assumed"], item="posted")["value"] == "500 to 700 rpm"
    (found,) = crankcalc.torsion(machine).tables["barred"].rows()
    ends = [found[f"{name}_rpm"] for name in ("from", "to", "posted_from", "posted_to")]
    assert ends == pytest.approx([LOW, HIGH, 500, 700], rel=1e-4)


@pytest.mark.parametrize(("peak", "failed"), [(520, {}), (480, {"EXCEEDED"})])
def test_a_peak_that_a_posted_range_hides_is_found_in_its_passage(peak, failed):
    machine = coupled((500, 700), max_torque=0, max_peak_torque=peak)
    assert set(failing(machine).values()) == set(failed)
    (found,) = crankcalc.torsion(machine).tables["barred"].rows()
    assert (found["posted_to_rpm"], found["torque_Nm"]) == pytest.approx((700, 500), rel=1e-3)


@pytest.mark.parametrize(("room", "expected"), [(1.01, "barred"), (0.99, "fail")])
def test_heat_counts_only_outside_the_range(room, expected):
    heat = max(rpm * RPM * LOSS * torque_at(rpm) ** 2 / stiffness(600) for rpm in (500, 700))
    assert verdict(coupled((500, 700), max_heat=f"{room * heat} W"))["verdict"] == expected


def test_one_given_speed_is_run_continuously():
    assert verdict(coupled((500, 700)), speed=600)["verdict"] == "fail"


@pytest.mark.parametrize(
    ("posted", "duty", "expected"),
    [
        ((301, 799), {}, "barred"),
        ((300, 700), {}, "fail"),
        ((300, 700), {"idle": 250}, "barred"),
        ((500, 800), {}, "fail"),
        ((500, 800), {"no_barred_range_from": "81 %"}, "barred"),
        ((500, 700), {"no_barred_range_from": "69 %"}, "fail"),
    ],
)
def test_where_no_range_may_be_posted(posted, duty, expected):
    assert verdict(coupled(posted, duty=duty, max_torque=510))["verdict"] == expected


@pytest.mark.parametrize(
    ("speeds", "words"),
    [
        ((700, 500), "give the lower speed first"),
        ((1100, 1200), "outside the running speeds, 300 to 1050 rpm"),
        ((100, 200), "outside the running speeds"),
        ((500,), "speeds"),
    ],
)
def test_bad_speeds_are_refused(speeds, words):
    assert words in refusal(coupled(speeds))


def test_a_range_for_a_misfire_excuses_nothing_without_one():
    machine = coupled(duty={"restrictions": [{"speeds": [500, 700], "when": "misfire"}]})
    assert "give duty.misfire" in crankcalc.load(machine).warnings[0].message
    assert verdict(machine)["verdict"] == "fail"


# The line to paste


@pytest.mark.parametrize(
    "machine",
    [
        coupled(),
        coupled((560, 640)),
        coupled(max_torque=510, max_heat="100 W"),
        coupled(critical=730),
        steel_shaft((590, 610)),
    ],
)
def test_pasting_the_offered_line_gives_a_pass(machine):
    assert failing(machine)
    assert not failing(pasted(machine))


def test_the_offer_has_a_margin_and_round_ends():
    assert offer(coupled()) == {"restrictions": [{"speeds": ["530 rpm", "670 rpm"]}]}


@pytest.mark.parametrize(
    ("keys", "posted"),
    [
        ({"max_peak_torque": 480}, (500, 700)),
        ({"max_peak_torque": 0}, (500, 700)),
        ({"critical": 760}, (680, 830)),
        ({"speeds": (560, 1050)}, (540, 700)),
    ],
)
def test_nothing_is_offered_where_it_would_not_pass(keys, posted):
    assert (verdict(coupled(**keys))["verdict"], offer(coupled(**keys))) == ("fail", None)
    assert failing(coupled(posted, **keys))


# Barred ranges


def test_a_barred_range_may_not_reach_beyond_the_posted_one():
    (barred,) = crankcalc.torsion(steel_shaft()).tables["barred"].rows()
    low, high = barred["from_rpm"], barred["to_rpm"]
    assert verdict(steel_shaft((low - 1, high + 1)))["verdict"] == "barred"
    assert "beyond the posted range" in verdict(steel_shaft((low - 1, high - 1)))["reason"]


def test_no_barred_range_may_hold_the_lowest_speed():
    low = crankcalc.torsion(steel_shaft()).tables["barred"]["from_rpm"][0]
    assert verdict(steel_shaft(speeds=(low - 1, 1050)))["verdict"] == "barred"
    found = verdict(steel_shaft(speeds=(low + 1, 1050)))
    assert (found["verdict"], "holds the lowest running speed" in found["reason"]) == ("fail", True)
    assert verdict(steel_shaft(speeds=(low + 1, 1050), duty={"idle": 400}))["verdict"] == "barred"


@pytest.mark.parametrize(("lowest", "expected"), [(47, "barred"), (48.8, "fail"), (52, "barred")])
def test_a_dyno_curve_does_not_lower_the_lowest_running_speed(lowest, expected):
    ship = crankcalc.load(SHIP, {"shaft_line.speed_range": [lowest, 126]})
    assert verdict(ship)["verdict"] == expected


def test_a_case_may_run_at_speeds_that_a_posted_range_does_not_reach():
    case = {"name": "constant speed", "set": {"shaft_line.speed_range": [950, 1050]}}
    assert not failing(coupled((500, 700)) | {"cases": [case]})


def test_the_default_range_does_not_say_what_the_lowest_speed_is():
    machine = crankcalc.load(steel_shaft(), {"shaft_line.speed_range": None, "speed": 3000})
    assert verdict(machine)["verdict"] == "incomplete"


def test_a_key_lowers_the_speed_from_which_nothing_is_barred():
    assert verdict(steel_shaft(duty={"no_barred_range_from": "60 %"}))["verdict"] == "fail"


def test_the_table_is_the_union_of_normal_firing_and_every_misfire():
    ship = crankcalc.load(SHIP, {"duty.misfire": "worst"})
    union = crankcalc.torsion(ship).tables["barred"]
    speeds = np.arange(30, 100, 0.25)
    is_over = np.zeros(len(speeds), bool)
    for misfire in ("none", *ship.engine.cylinders):
        shares = crankcalc.torsion(ship, speed=speeds, misfire=misfire).tables["synthesis"]
        is_over |= np.isin(speeds, shares["speed_rpm"][shares["utilisation"] > 1])
    is_barred = (union["from_rpm"] <= speeds[:, None]) & (speeds[:, None] <= union["to_rpm"])
    assert is_over.any()
    assert is_barred.any(axis=1).tolist() == is_over.tolist()


# With a misfire


def misfiring_six(**duty):
    """Only a misfire has an order 0.5, which meets this coupling's mode at 1200 rpm."""
    layout = {"type": "inline", "cylinders": 6}
    pressure = {"model": "wiebe", "imep": "10 bar", "burn_start": -18}
    machine = engine(layout=layout, firing_order="1-5-3-6-2-4", pressure=pressure)
    line = coupled(critical=300, speeds=(800, 3000), max_peak_torque=900)["shaft_line"]
    line["masses"][0]["cylinders"] = [1, 2, 3, 4, 5, 6]
    line["couplings"][0] |= {"max_torque": 280, "loss_factor": 0.2, "max_peak_torque": 2000}
    del line["excitations"]
    units = coupled()["units"]
    machine["engine"]["compression_ratio"] = 10
    return machine | {"units": units, "shaft_line": line, "duty": {"misfire": 2, **duty}}


def test_a_misfire_alone_is_offered_a_range_of_its_own():
    (posted,) = offer(misfiring_six())["restrictions"]
    assert posted["when"] == "misfire"
    cured = pasted(misfiring_six())
    assert not failing(cured)
    assert verdict(cured, misfire="none")["verdict"] == "pass"
    assert "Speeds that remain: 800 to" in verdict(cured)["reason"]


def test_a_range_that_is_stayed_below_is_not_passed():
    machine = misfiring_six(restrictions=[{"speeds": [950, 3000], "when": "misfire"}])
    machine["shaft_line"]["couplings"][0]["max_peak_torque"] = None
    found = verdict(machine)
    assert found["verdict"] == "barred"
    assert "Speeds that remain: 800 to 950 rpm." in found["reason"]
    assert not [name for name in design(machine)["limits"]["limit"] if "passage" in name]


# Other parts


def test_the_crankshaft_is_not_judged_for_fatigue_inside_a_posted_range():
    def greatest(**duty):
        machine = misfiring_six(**duty)
        solution = CrankshaftTorques(DutyRun(crankcalc.load(machine), None), None)
        return next(one for one in solution.vibratory if one.case == "cylinder 2 misfiring")

    assert greatest().speed_rpm == pytest.approx(1200, rel=0.01)
    posted = greatest(restrictions=[{"speeds": [1100, 1400], "when": "misfire"}])
    assert posted.speed_rpm == pytest.approx(1100)


def test_the_mounts_velocity_counts_up_to_a_posted_range_and_their_deflection_inside_it():
    def judged(posted, **mount):
        mounts = [
            {"at": [0, y, z], "stiffness": [250e3] * 3, "loss_factor": 0.05, **mount}
            for y in (-0.2, 0.2)
            for z in (-0.3, 0.3)
        ]
        body = {"mass": 180, "cg": [0, 0, 0], "inertia": [9, 12, 6], "mounts": mounts}
        body |= {"running_range": [500, 3000]} | ({} if mount else {"max_velocity": "1 m/s"})
        units = {"length": "m", "mass": "kg", "inertia": "kg*m^2", "linear_stiffness": "N/m"}
        duty = {"restrictions": [{"speeds": span} for span in posted]}
        machine = engine(speed_range=[500, 3000]) | {"units": units, "mounting": body, "duty": duty}
        return criterion("mounts", machine)

    # The bounce is at √(4·250 kN/m / 180 kg), or 712 rpm.
    assert judged([[600, 900]])["value"] < 0.5 * judged([])["value"]
    assert judged([[600, 700]])["value"] == pytest.approx(judged([])["value"], rel=1e-3)
    deflections = [judged(posted, max_deflection="20 mm")["value"] for posted in ([], [[600, 900]])]
    assert deflections[1] == pytest.approx(deflections[0], rel=1e-3)


@pytest.mark.parametrize(("end", "expected"), [(1.05, ["ok"]), (1.002, ["EXCEEDED"])])
def test_a_measured_stress_has_the_continuous_limit_up_to_a_posted_range(tmp_path, end, expected):
    rpm = np.arange(1000, 2001, 2.0)
    stresses = stress(3, 10, rpm)
    peak, most = rpm[stresses.argmax()], stresses.max()
    machine = measured_line(tmp_path, {3: 10}, {3: stresses}, 0.8 * most, rpm)
    posted = {
        "duty.restrictions": [{"speeds": [0.95 * peak, end * peak]}],
        "shaft_line.shafts.s.max_peak_stress": f"{1.5 * most} MPa",
    }
    assert statuses(crankcalc.load(machine, posted)) == expected
