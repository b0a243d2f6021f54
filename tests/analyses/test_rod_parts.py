"""The bolts, the pin, the shank's fatigue and the piston rod."""

import numpy as np
import pytest

import crankcalc
from tests.support.designs import RPM, burn, criterion, diesel, failing, not_judged
from tests.support.machines import refusal, row

BOLTS = "engine.rod.bolts"
STRETCHED = {
    "thread": "3/8-24",
    "yield_strength": "1240 MPa",
    "stretch": "0.006 in",
    "length": "1.6 in",
}
STEEL = {"youngs_modulus": "206 GPa", "elastic_limit": "650 MPa"}


def stroker(values=None, **bolts):
    """A 3.75 in stroke on a 6 in rod, with no gas."""
    rod = {
        "length": "6 in",
        "small_end_mass": "190 g",
        "big_end_mass": "476 g",
        "cap_mass": "150 g",
    }
    engine = {
        "bore": "4.03 in",
        "stroke": "3.75 in",
        "piston": {"mass": "620 g"},
        "rod": rod | {"bolts": STRETCHED | bolts},
        "layout": {"type": "inline", "cylinders": 1},
        "speed_range": [2000, 6500],
    }
    return crankcalc.load({"speed": 6500, "engine": engine}, values)


def table(name, machine, **options):
    return crankcalc.rod(machine, **options).tables[name]


def test_the_worked_bolts():
    # At the top of the exhaust stroke: ω²r·((620 + 190)·(1 + r/l) + 476 − 150 g).
    found = row(table("bolts", stroker()))
    figures = [found[name] for name in ("pull_N", "preload_N", "clamp_safety", "amplitude_Pa")]
    assert figures == pytest.approx([30.65e3, 43.77e3, 3.213, 27.05e6], rel=5e-4)
    assert found["fatigue_safety"] == pytest.approx(51.64 / 27.05, rel=5e-4)
    assert found["highest_speed_rpm"] == pytest.approx(6500 * (3.213 / 1.5) ** 0.5, rel=5e-4)
    assert found["opening_speed_rpm"] == pytest.approx(6500 * 3.213**0.5, rel=5e-4)
    assert failing(stroker()) == {}


def test_the_same_bolts_fail_when_tightened_by_torque():
    machine = stroker(stretch=None, torque="25 lbf*ft")
    found = row(table("bolts", machine))
    assert (found["preload_N"], found["clamp_safety"]) == pytest.approx((23.72e3, 1.451), rel=5e-4)
    assert failing(machine) == {"bolts' clamp": "EXCEEDED"}
    assert failing(machine, {f"{BOLTS}.min_safety": 1.44}) == {}


@pytest.mark.parametrize(
    ("keys", "clamped"),
    [
        ({"preload": "40 kN"}, 2 * 36 / 0.8),
        ({"preload": "40 kN", "count": 4, "crush": "10 kN"}, (4 * 36 - 10) / 0.8),
        ({"preload": "40 kN", "scatter": "5 %", "load_factor": 0.3}, 2 * 38 / 0.7),
        ({"torque": "60 N*m", "nut_factor": 0.2}, 2 * 0.75 * 60 / 0.2 / 9.525 / 0.8),
        ({"to_yield": True}, 2 * 0.9 * 56.66 * 1.24 / 0.8),
        ({"preload": "75 kN", "tensile_strength": "1400 MPa"}, 2 * 0.9 * 56.66 * 1.24 / 0.8),
        ({"preload": "10 kN", "crush": "30 kN"}, 0),
    ],
)
def test_each_way_of_tightening(keys, clamped):
    found = row(table("bolts", stroker(stretch=None, **keys)))
    assert found["clamp_safety"] == pytest.approx(clamped / 30.65, rel=5e-4)


@pytest.mark.parametrize(
    ("thread", "area"),
    # The stress areas that ISO 898-1 and ASME B1.1 list, from memory.
    [("M10", 58.0), ("m10 x 1", 64.5), ("M8×1,25", 36.6), ("7/16-20 UNF", 76.6), ("1 1/8-12", 552)],
)
def test_a_thread_s_stress_area(thread, area):
    keys = {"stretch": None, "yield_strength": None, "grade": "10.9", "to_yield": True}
    found = row(table("bolts", stroker(thread=thread, **keys)))
    assert found["preload_N"] == pytest.approx(940 * area, rel=2e-3)


@pytest.mark.parametrize(
    ("keys", "outcome"),
    [
        ({"preload": "79 kN", "tensile_strength": "1400 MPa"}, {}),
        ({"preload": "80 kN", "tensile_strength": "1400 MPa"}, {"bolts' clamp": "EXCEEDED"}),
        ({"preload": "70 kN"}, {}),
        ({"preload": "71 kN"}, {"bolts' clamp": "UNPROVEN"}),
        ({"preload": "44 kN", "fatigue_strength": "27.1 MPa"}, {}),
        ({"preload": "44 kN", "fatigue_strength": "27 MPa"}, {"bolts' fatigue": "EXCEEDED"}),
    ],
)
def test_bolts_that_are_overtightened_or_tire(keys, outcome):
    assert failing(stroker(stretch=None, **keys)) == outcome


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"thread": "10-32"}, "no known thread"),
        ({"thread": "M13"}, "no known thread"),
        ({"thread": "3/8"}, "no known thread"),
        ({"grade": "5"}, "choose from 8.8"),
        ({"yield_strength": None}, "grade: missing"),
        ({"preload": "40 kN"}, "give one of preload"),
        ({"length": None}, "length: missing"),
        ({"tensile_strength": "1000 MPa"}, "cannot be more than the tensile"),
    ],
)
def test_bolts_that_cannot_be_are_refused(keys, words):
    assert words in refusal(stroker(), {f"{BOLTS}.{key}": value for key, value in keys.items()})


def test_a_cap_cannot_weigh_more_than_the_big_end():
    assert "0.476 kg in all" in refusal(stroker(), {"engine.rod.cap_mass": "480 g"})


@pytest.mark.parametrize("seed", range(4))
def test_the_pull_against_a_free_body_of_the_cap(seed):
    """The pin's force is what the whole rod needs, by differences of positions alone."""
    between = np.random.default_rng(seed).uniform
    radius, length, offset = between(0.03, 0.06), between(0.14, 0.22), between(-0.015, 0.015)
    piston, mass, cap, rpm = (
        between(0.3, 1),
        between(0.6, 1),
        between(0.05, 0.25),
        between(3e3, 8e3),
    )
    along, inertia = between(0.22, 0.35) * length, between(0.1, 0.17) * mass * length**2

    def places(angle):
        pin = radius * np.exp(1j * angle)
        top = pin.real + np.sqrt(length**2 - (pin.imag - offset) ** 2) + 1j * offset
        return np.array([pin, top, pin + (top - pin) * along / length, np.angle(top - pin)])

    angles, step = np.linspace(0, 2 * np.pi, 3601), 1e-4
    pin, top, centre, _ = here = places(angles)
    bend = places(angles + step) - 2 * here + places(angles - step)
    at_pin, at_top, at_centre, swing = bend * (rpm * RPM / step) ** 2
    # Moments about the crank pin give the liner's force, which acts across the bore.
    needed = inertia * swing.real + ((centre - pin).conj() * mass * at_centre).imag
    needed += ((top - pin).conj() * piston * at_top).imag
    from_pin = mass * at_centre + piston * at_top - 1j * needed / (top - pin).real
    bolts = ((cap * at_pin - from_pin) * (top - pin).conj() / length).real

    rod = {"length": length, "mass": mass, "cg_from_big_end": along, "inertia": inertia}
    engine = {"stroke": 2 * radius, "piston": {"mass": piston}, "speed_range": [rpm / 2, rpm]}
    engine |= {"rod": rod | {"cap_mass": cap, "bolts": STRETCHED}}
    engine |= {"layout": {"type": "inline", "cylinders": 1, "offset": offset}}
    units = {"length": "m", "mass": "kg", "inertia": "kg*m^2"}
    found = row(table("bolts", {"speed": rpm, "units": units, "engine": engine}))
    assert found["pull_N"] == pytest.approx(bolts.max(), rel=1e-4)


def test_a_master_rod_s_bolts_carry_its_link_rods_too():
    machine = crankcalc.load("fbl-413", {"engine.pressure": None, BOLTS: STRETCHED})
    found = table("bolts", machine, speed=2000)
    on_rod = crankcalc.forces(machine, speed=2000, frame="rod", joint="big_end").tables["cycle"]
    assert found["cylinder"].tolist() == sorted(set(on_rod["cylinder"]))
    assert found["pull_N"] == pytest.approx([-on_rod["x_N"].min()] * 4, rel=1e-3)
    assert "bolts" not in not_judged(machine)


def test_the_weakest_cylinder_and_the_overspeed_govern():
    heavy = [{"number": 3, "piston": {"mass": "1.7 kg"}}]
    machine = diesel(**{BOLTS: STRETCHED}, engine__cylinders=heavy, duty={"overspeed": 3000})
    assert criterion("bolts' clamp", machine)["row"] == "cylinder 3, 3000 rpm, overspeed"


PIN = {"diameter": "22 mm", "inner_diameter": "13 mm", "length": "58 mm", "gap": "24 mm"}


def pinned(**pin):
    """With 40 kN on the pin, from a piston's inertia alone."""
    mass = 40e3 / ((6500 * RPM) ** 2 * 0.047625 * 1.3125)
    values = {"engine.piston": {"mass": f"{mass} kg", "pin": PIN | pin}, BOLTS: None}
    return stroker(values | {"engine.bearings.small_end": {"diameter": "22 mm", "width": "22 mm"}})


def stress_cycle_of_the_pin():
    """Amplitude and mean in MPa. The piston pushes too, by this share of its pull at TDC."""
    angle = np.radians(np.arange(0, 180.1, 0.1))
    acceleration = np.diff(np.cos(angle) + np.sqrt(3.2**2 - np.sin(angle) ** 2), 2)
    back = 265.1 * acceleration.max() / -acceleration.min()
    return np.hypot(265.1 + back, 223.5) / 2, np.hypot(265.1 - back, 223.5) / 2


def test_the_worked_pin():
    found = row(table("pin", pinned(tensile_strength="1200 MPa")))
    figures = [
        found[name] for name in ("force_N", "bending_Pa", "ovalising_Pa", "stress_Pa", "ovality_m")
    ]
    assert figures == pytest.approx([40e3, 265.1e6, 223.5e6, 346.7e6, 24.6e-6], rel=1e-3)
    amplitude, mean = stress_cycle_of_the_pin()
    assert 1 / found["safety"] == pytest.approx(amplitude / 540 + mean / 1200, rel=1e-3)


def test_a_pin_fails_at_its_safety_or_its_ovality():
    amplitude, mean = stress_cycle_of_the_pin()
    at_limit = 1.2 * (amplitude / 0.45 + mean)
    assert failing(pinned(tensile_strength=f"{0.99 * at_limit} MPa")) == {"piston pin": "EXCEEDED"}
    assert "piston pin" in not_judged(pinned(tensile_strength=f"{1.01 * at_limit} MPa"))  # no gas
    assert failing(pinned(max_ovality="24.5 um")) == {"pin's ovality": "EXCEEDED"}
    assert "pin's ovality" in not_judged(pinned(max_ovality="24.7 um"))


def test_a_pin_that_cannot_be_is_refused():
    assert "less than the diameter" in refusal(
        pinned(), {"engine.piston.pin.inner_diameter": "22 mm"}
    )
    assert "less than the pin's length" in refusal(pinned(), {"engine.piston.pin.gap": "58 mm"})


@pytest.mark.parametrize("number", [1, 2, 4])
@pytest.mark.parametrize(("bore", "doubts"), [("83 mm", 1), ("85 mm", 0)])
def test_a_shared_piston_s_pin_must_fit_each_bore(number, bore, doubts):
    machine = diesel(
        engine__piston__pin=PIN | {"length": "84 mm"},
        engine__cylinders=[{"number": number, "bore": bore}],
    )
    assert sum("more than the bore" in found.message for found in machine.warnings) == doubts


def test_the_shank_s_fatigue_follows_goodman_s_line():
    # A shank with no mass of its own is not bent, so only the axial force counts.
    material = STEEL | {"tensile_strength": "900 MPa", "density": 0}
    for machine, mean_counts in (
        (diesel(engine__rod__material=material), False),
        (diesel(engine__rod__material=material, engine__pressure=None), True),
    ):
        found = row(table("fatigue", machine, speed=2000), cylinder=1)
        stress = -table("cycle", machine, speed=2000, cylinder=1, step=0.25)["axial_stress_Pa"]
        amplitude, mean = np.ptp(stress) / 2, (stress.max() + stress.min()) / 2
        assert (mean > 0) == mean_counts
        if mean_counts:  # the foot is pulled and pushed harder than the top
            assert (found["amplitude_Pa"], found["mean_Pa"]) == pytest.approx(
                (amplitude, mean), 1e-3
            )
        else:
            assert found["amplitude_Pa"] == pytest.approx(amplitude, rel=0.03)
        usage = found["amplitude_Pa"] / 270e6 + max(found["mean_Pa"], 0) / 900e6
        assert 1 / found["safety"] == pytest.approx(usage)


def test_the_whip_adds_to_the_shank_s_fatigue_and_the_limit_turns_at_its_key():
    thin = {
        "engine.rod.section": {"height": "9 mm", "width": "60 mm"},
        "engine.pressure": burn(6, 1),
    }
    machine = diesel(**thin, engine__rod__material=STEEL | {"tensile_strength": "900 MPa"})
    found = criterion("rod fatigue", machine)
    unbent = criterion("rod fatigue", machine, {"engine.rod.material.density": 0})
    assert (found["allowed"], found["value"] < 0.95 * unbent["value"]) == (1.3, True)
    for factor, status in ((0.99, "ok"), (1.01, "EXCEEDED")):
        values = {"engine.rod.material.min_safety": factor * found["value"]}
        assert criterion("rod fatigue", machine, values)["status"] == status


def booster(acting="head-end", **piston):
    """Its 100 mm piston works between 30 and 75 bar, too slowly for inertia to count."""
    gas = {"model": "compressor", "acting": acting, "exponent": 1.3, "clearance": "14 %"}
    engine = {
        "bore": "100 mm",
        "stroke": "180 mm",
        "piston": {"mass": "1 kg", "rod_diameter": "30 mm"} | piston,
        "rod": {"length": "450 mm", "mass": 0},
        "pressure": gas | {"suction": "30 bar", "discharge": "75 bar"},
        "layout": {"type": "inline", "cylinders": 1},
        "speed_range": [59, 60],
    }
    return {"speed": 60, "engine": engine, "duty": {"unloaded": "vented"}}


AREA, ROD_AREA = np.pi / 4 * 0.1**2, np.pi / 4 * 0.03**2
PUSH = 75e5 * AREA - 30e5 * (AREA - ROD_AREA) - 101_325 * ROD_AREA  # when double-acting
PULL = 75e5 * (AREA - ROD_AREA) + 101_325 * ROD_AREA - 30e5 * AREA


def test_a_compressor_that_never_reverses_fails_with_no_new_key():
    assert failing(booster()) == {"reversal's angle": "EXCEEDED", "reversal's share": "EXCEEDED"}
    assert failing(booster("double")) == {}
    limits = [
        criterion(f"reversal's {n}", booster("double"))["allowed"] for n in ("angle", "share")
    ]
    assert limits == pytest.approx([15, 0.03])


def test_the_reversal_turns_at_its_keys():
    found = row(table("piston_rod", booster("double"), load=1))
    assert found["reversal_share"] == pytest.approx(PULL / PUSH, rel=1e-3)
    loaded = {"engine.piston.mass": "20 kg"}  # so that it reverses widely with no load too
    for name, step in (("angle", 1), ("share", 0.01)):
        value = criterion(f"reversal's {name}", booster("double"), loaded)["value"]
        for more, outcome in ((-step, {}), (step, {f"reversal's {name}": "EXCEEDED"})):
            assert failing(booster("double", min_reversal={name: value + more}), loaded) == outcome


def test_a_steam_engine_needs_no_reversal():
    steam = {
        "model": "steam",
        "admission": "12 bar",
        "exhaust": "2 bar",
        "cut_off": 0.5,
        "clearance": 0.1,
    }
    assert "reversal's angle" not in failing(booster(), {"engine.pressure": steam, "duty": None})


@pytest.mark.parametrize(
    ("key", "name", "force"),
    [
        ("max_tension", "rod load in tension", PULL),
        ("max_compression", "rod load in compression", PUSH),
        ("max_gas_load", "gas load", PUSH),
    ],
)
def test_the_frame_s_rating(key, name, force):
    assert failing(booster("double", **{key: f"{1.002 * force} N"})) == {}
    assert failing(booster("double", **{key: f"{0.998 * force} N"})) == {name: "EXCEEDED"}


def test_the_piston_rod_yields_buckles_and_tires():
    steel = STEEL | {"tensile_strength": "850 MPa"}
    plain = row(table("piston_rod", booster("double", rod_material=steel)))
    assert plain["safety"] == pytest.approx(650e6 * ROD_AREA / PUSH, rel=1e-3)
    assert plain["fatigue_safety"] == pytest.approx(
        255e6 / ((PUSH + PULL) / 2 / ROD_AREA), rel=1e-3
    )
    root = {"rod_material": steel, "rod_root_diameter": "24 mm"}
    threaded = row(table("piston_rod", booster("double", **root)))
    assert threaded["safety"] == pytest.approx(0.64 * plain["safety"])
    assert threaded["fatigue_safety"] == pytest.approx(0.64 / 3 * plain["fatigue_safety"])
    assert failing(booster("double", **root)) == {"piston rod's fatigue": "EXCEEDED"}
    assert failing(booster("double", **root, rod_notch_factor=2)) == {}
    euler = np.pi**2 * 206e9 * (np.pi * 0.03**4 / 64) / 1.25**2
    long = booster("double", rod_material=steel, rod_length="1.25 m")
    assert row(table("piston_rod", long))["safety"] == pytest.approx(euler / PUSH, rel=1e-3)
    assert failing(long) == {"piston rod": "EXCEEDED"}
    assert failing(long, {"engine.piston.min_safety": 1.3}) == {}


def test_the_piston_rod_names_what_it_lacks():
    assert {"piston rod", "frame rating"} <= set(not_judged(booster("double")))
    steel = STEEL | {"tensile_strength": "850 MPa"}
    names = not_judged(booster("double", rod_material=steel, max_gas_load="1 MN"))
    assert [n for n in names if "piston rod" in n or "frame" in n] == [
        "piston rod's buckling",
        "piston rod's thread",
    ]


def test_the_rod_load_is_the_gas_s_and_the_inertia_s():
    found = row(table("rod_load", booster("double", mass="40 kg")), angle_deg=0)
    inertia = -40 * (60 * RPM) ** 2 * 0.09 * 1.2
    assert (found["gas_N"], found["inertia_N"]) == pytest.approx((PUSH, inertia), rel=1e-3)


def test_the_rods_hold_up_to_the_speed_at_which_the_first_part_gives_way(cli):
    found = row(table("verdict", stroker()))
    assert found["highest_speed_rpm"] == pytest.approx(6500 * (51.64 / 27.05) ** 0.5, rel=1e-3)
    assert (found["limited_by"], found["verdict"]) == ("bolts' fatigue", "pass")
    loose = row(table("verdict", stroker(stretch=None, torque="25 lbf*ft")))
    assert loose["highest_speed_rpm"] == pytest.approx(6500 * (1.451 / 1.5) ** 0.5, rel=1e-3)
    assert (loose["weakest"], loose["acceptable"]) == ("bolts' clamp", False)


@pytest.mark.parametrize("heavier", [1, 4])
def test_that_speed_is_where_the_verdict_turns(heavier):
    heavy = [{"number": heavier, "piston": {"mass": "1.7 kg"}}]
    machine = diesel(**{BOLTS: STRETCHED}, engine__cylinders=heavy)
    speed = table("verdict", machine)["highest_speed_rpm"][0]
    assert failing(machine, {"duty.overspeed": 0.999 * speed}) == {}
    assert failing(machine, {"duty.overspeed": 1.002 * speed}) == {"bolts' fatigue": "EXCEEDED"}


def test_no_speed_is_given_where_the_gas_breaks_it():
    assert np.isnan(table("verdict", diesel(engine__rod__min_safety=9))["highest_speed_rpm"][0])
    assert np.isnan(table("verdict", booster())["highest_speed_rpm"][0])


def test_a_compressor_is_judged_at_rest_under_pressure_too():
    machine = booster("double", mass="60 kg", rod_material=STEEL)
    assert criterion("piston rod", machine)["value"] <= 650e6 * ROD_AREA / PUSH * 1.0001


def test_a_pin_that_is_only_pushed_pulsates():
    pin = PIN | {"tensile_strength": "1200 MPa"}
    found = row(table("pin", booster(pin=pin), speed=60))
    half = found["stress_Pa"] / 2
    assert 1 / found["safety"] == pytest.approx(half / 540e6 + half / 1200e6)


def test_the_least_reversal_may_lie_inside_the_range():
    gas = {"engine.pressure.suction": "35 bar", "engine.pressure.discharge": "69 bar"}
    sizes = {"engine.bore": "90 mm", "engine.stroke": "114 mm", "engine.rod.length": "300 mm"}
    values = gas | sizes | {"speed": 1200, "engine.speed_range": [600, 1200]}
    machine = crankcalc.load(booster("double", mass="25 kg", rod_diameter="50 mm"), values)
    each = [
        row(table("piston_rod", machine, speed=speed))["reversal_share"]
        for speed in range(600, 1201, 50)
    ]
    assert min(each) < 0.95 * min(each[0], each[-1])
    assert criterion("reversal's share", machine)["value"] == pytest.approx(min(each), rel=0.02)


def test_no_reversal_at_a_speed_of_the_default_range_asks_for_the_range():
    fast = crankcalc.load(booster(mass="55 kg"), {"speed": 1200, "engine.speed_range": None})
    assert set(failing(fast).values()) == {"UNPROVEN"}
    assert "speed_range" in criterion("reversal's angle", fast)["reason"]
    assert set(failing(fast, {"speed": 60}).values()) == {"EXCEEDED"}
    assert set(failing(fast, {"engine.speed_range": [240, 1200]}).values()) == {"EXCEEDED"}
    assert failing(fast, {"engine.speed_range": [1100, 1200]}) == {}


@pytest.mark.parametrize(("share", "outcome"), [(0.99, {}), (1.01, {"bolts' clamp": "UNPROVEN"})])
def test_a_torque_that_takes_a_bolt_past_yield_proves_nothing(share, outcome):
    diameter = 0.375 * 0.0254
    at_yield = 1240e6 * np.pi / 4 * (diameter - 0.9743 * 0.0254 / 24) ** 2
    torque = f"{share * at_yield * 0.15 * diameter} N*m"
    keys = {"stretch": None, "length": None, "tensile_strength": "1400 MPa", "torque": torque}
    assert failing(stroker({f"{BOLTS}.{key}": value for key, value in keys.items()})) == outcome


def test_the_highest_speed_lies_just_on_the_safe_side():
    # With no gas, the bolts' stress amplitude goes with the square of the speed.
    exact = 6500 * row(table("bolts", stroker()))["fatigue_safety"] ** 0.5
    speed = row(table("verdict", stroker()))["highest_speed_rpm"]
    assert (1 - 3e-5) * exact < speed <= exact
