"""Geared mass-elastic tables, against the same line typed with its real values."""

import math

import pytest

import crankcalc
from tests.support.machines import refusal

HEAD = "Name,Speed ratio,Inertia [kgm2],Stiffness [kNm/rad],Diameter [mm],Abs. damping [Nms/rad]\n"
# Behind a reduction of 3, the referred values are a ninth of the real ones.
REAL = HEAD + "Motor,1,6,90,,\nPinion,1,1,rigid,,\nWheel,{0},9,540,100,\nPropeller,{0},27,,,450"
REFERRED = HEAD + "Motor,1,6,90,,\nPinion,1,1,rigid,,\nWheel,{0},1,60,100,\nPropeller,{0},3,,,50"
GEAR = {"from": "Pinion", "to": "Wheel", "ratio": 3}
SHARED = {
    "speed_range": [400, 1500],
    "excitations": [{"at": "Motor", "order": 1, "torque": "500 Nm"}],
}


@pytest.fixture
def table(folder):
    def machine(text, **keys):
        (folder / "t.csv").write_text(text, "utf-8")
        return {"speed": "1400 rpm", "shaft_line": {"file": "t.csv", **SHARED, **keys}}

    return machine


def typed(gear=GEAR):
    inertias = {"Motor": 6, "Pinion": 1, "Wheel": 9, "Propeller": 27}
    masses = [{"name": name, "inertia": f"{j} kgm2"} for name, j in inertias.items()]
    masses[-1]["damping"] = "450 Nms/rad"
    shafts = [
        {"from": "Motor", "to": "Pinion", "stiffness": "90 kNm/rad"},
        {"from": "Wheel", "to": "Propeller", "stiffness": "540 kNm/rad", "diameter": "100 mm"},
    ]
    line = {"masses": masses, "shafts": shafts, "gears": [gear], **SHARED}
    return {"speed": "1400 rpm", "shaft_line": line}


def stress(machine):
    shafts = crankcalc.torsion(machine).tables["shafts"]
    return shafts.where(shaft="Wheel-Propeller")["stress_Pa"][0]


def without_ratios(text):
    return "\n".join(",".join(row.split(",")[:1] + row.split(",")[2:]) for row in text.split("\n"))


def in_rpm(text):
    text = text.format(500).replace("Speed ratio", "Speed [rpm]")
    return text.replace("Motor,1,", "Motor,1500,").replace("Pinion,1,", "Pinion,1500,")


@pytest.mark.parametrize(("text", "values"), [(REAL, "real"), (REFERRED, "referred")])
@pytest.mark.parametrize(
    ("written", "keys"),
    [
        (lambda text: text.format(3), {}),
        (lambda text: text.format("3:1"), {}),
        (lambda text: text.format(1 / 3), {}),
        (lambda text: text.format(3), {"ratio_is": "reduction"}),
        (lambda text: text.format(1 / 3), {"ratio_is": "speed"}),
        (lambda text: text.format(3), {"gears": [GEAR]}),
        (lambda text: text.format(3), {"gears": [GEAR], "ignore_columns": 2}),
        (lambda text: text.format(3).replace("Speed ratio", "Rapport"), {"columns": {"ratio": 2}}),
        (without_ratios, {"gears": [GEAR]}),
        (without_ratios, {"gears": [{"from": "Wheel", "to": "Pinion", "ratio": "1/3"}]}),
        (in_rpm, {}),
    ],
)
def test_a_geared_table_gives_the_real_stress(table, text, values, written, keys):
    machine = table(written(text), values=values, **keys)
    assert stress(machine) == pytest.approx(stress(typed()), rel=1e-6)
    assert crankcalc.load(machine).warnings == ()


def test_the_frequency_of_a_referred_table_is_that_of_its_plain_chain(table):
    text = HEAD + "Motor,1,6,rigid\nWheel,5,0,60\nPropeller,5,3"
    modes = crankcalc.torsion(table(text, values="referred")).tables["modes"]
    assert modes["frequency_Hz"] == pytest.approx([math.sqrt(60e3 * (1 / 6 + 1 / 3)) / math.tau])


@pytest.mark.parametrize(("text", "values"), [(REAL, "real"), (REFERRED, "referred")])
def test_a_stiffness_between_two_speeds_is_the_mesh_s(table, text, values):
    machine = table(text.format(3).replace("rigid", "200"), values=values)
    assert stress(machine) == pytest.approx(stress(typed(GEAR | {"stiffness": "200 kNm/rad"})))


def test_the_propeller_s_stated_speed_settles_the_way_up(table):
    for stated, ratio in (("470 rpm", 1 / 3), ("4200 rpm", 3)):
        machine = table(REAL.format(3), values="real") | {"ship": {"propeller": {"speed": stated}}}
        assert crankcalc.load(machine).shaft_line.discs[-1].ratio == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (REFERRED.format(3), {"ignore_columns": 2}, "take it out of ignore_columns"),
        (REFERRED.format(3), {"ignore_columns": 2, "values": "real"}, "out of ignore_columns"),
        (REFERRED.format(3), {"ignore_columns": 2, "gears": [GEAR]}, "out of ignore_columns"),
        (REFERRED.format(3).replace("Speed ratio", "Rapport"), {"ignore_columns": 2}, "may show"),
        (without_ratios(REFERRED), {"gears": [GEAR]}, "a gear is typed"),
        ("All referred to the motor\n" + without_ratios(REFERRED), {}, "may show gears"),
        (
            REAL.format(3),
            {"values": "real", "shafts": [{"from": "Pinion", "to": "Wheel", "stiffness": "9 Nm"}]},
            "takes the place of the gear",
        ),
    ],
)
def test_a_table_whose_gears_may_be_lost_or_counted_twice_is_doubted(table, text, keys, words):
    (doubt,) = crankcalc.load(table(text, **keys)).implausible_inputs
    assert words in doubt.message


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (REAL.format(3), {}, "shaft_line.values: missing"),
        (REAL.format(3).replace("Propeller", "Pump"), {"values": "real"}, "ratio_is: missing"),
        (REAL.format(""), {"values": "referred"}, "need the gears"),
        (REAL.format(3).replace("Propeller,3", "Propeller,"), {"values": "real"}, "is empty"),
        (REAL.format(3).replace("Propeller,3", "Propeller,1"), {"values": "real"}, "returns to"),
        (REAL.format(3).replace("rigid,", "200,80"), {"values": "real"}, "either side"),
    ],
)
def test_what_a_geared_table_leaves_open_is_refused(table, text, keys, words):
    assert words in refusal(table(text, **keys))
