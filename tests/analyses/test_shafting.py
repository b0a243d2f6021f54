"""The numbers of `shafting`, against closed forms and transfer matrices, and what it refuses."""

import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import brentq

import crankcalc
from tests.support.beams import SHEAR, STEEL, YOUNG, G, RandomLine, geared_line, plain_shaft, roots
from tests.support.machines import refusal, row, to_digits

LENGTH, DIAMETER = 3.0, 0.15
AREA, SECOND = math.pi / 4 * DIAMETER**2, math.pi / 64 * DIAMETER**4
WEIGHT, RIGIDITY = STEEL * AREA * G, YOUNG * SECOND
POISSON = YOUNG / SHEAR / 2 - 1
SHEARING = 6 * (1 + POISSON) / (7 + 6 * POISSON) * SHEAR * AREA


def tables(source, values=None):
    prefixed = {f"shaft_line.{key}": value for key, value in (values or {}).items()}
    return crankcalc.shafting(crankcalc.load(source, prefixed)).tables


def test_a_shaft_on_two_bearings_sags_under_its_weight():
    found = tables(plain_shaft(LENGTH, DIAMETER, [{"at": 0, "length": 0.2}, LENGTH]))
    reactions, line = found["reactions"], found["line"]
    moment = WEIGHT * LENGTH**2 / 8
    assert reactions["load_N"] == approx([WEIGHT * LENGTH / 2] * 2)
    assert reactions["pressure_Pa"][0] == approx(WEIGHT * LENGTH / 2 / (0.2 * DIAMETER))
    assert reactions["slope_rad"] == approx(np.array([-1, 1]) * WEIGHT * LENGTH**3 / 24 / RIGIDITY)
    sag = 5 * WEIGHT * LENGTH**4 / 384 / RIGIDITY + moment / SHEARING
    assert line["deflection_m"].min() == approx(-sag)
    assert line["moment_Nm"].max() == approx(moment)
    assert line["stress_Pa"].max() == approx(32 * moment / math.pi / DIAMETER**3)
    assert not found["influence"]["load_N_m"].any()


def test_the_greatest_moment_is_found_between_the_even_steps():
    line = tables(plain_shaft(LENGTH, DIAMETER, [0, 2.63]))["line"]
    first = WEIGHT * LENGTH * (1 - LENGTH / 2 / 2.63)
    assert line["moment_Nm"].max() == approx(first**2 / (2 * WEIGHT), rel=1e-10)


def test_the_influence_of_a_middle_bearing_is_the_stiffness_of_the_span():
    influence = tables(plain_shaft(LENGTH, DIAMETER, [0, LENGTH / 2, LENGTH]))["influence"]
    stiffness = 1 / (LENGTH**3 / 48 / RIGIDITY + LENGTH / 4 / SHEARING)
    assert influence.where(raised="b2")["load_N_m"] == approx(stiffness * np.array([-0.5, 1, -0.5]))


def test_a_shaft_lifts_off_a_low_bearing_only_if_it_may():
    def reactions(**middle):
        bearings = [0, {"at": LENGTH / 2, "offset": -1e-3, **middle}, LENGTH]
        return tables(plain_shaft(LENGTH, DIAMETER, bearings))["reactions"]

    sag = 5 * WEIGHT * LENGTH**4 / 384 / RIGIDITY + WEIGHT * LENGTH**2 / 8 / SHEARING
    lifted = reactions(min_load=0)
    assert lifted["load_N"] == approx(WEIGHT * LENGTH * np.array([0.5, 0, 0.5]))
    assert lifted["gap_m"] == approx([0, 1e-3 - sag, 0])
    assert reactions()["load_N"][1] < 0
    assert not reactions(min_load=0, offset=-0.99 * sag)["gap_m"].any()


@pytest.mark.parametrize("seed", range(8))
def test_lifting_off_is_the_line_without_those_bearings(seed):
    random = np.random.default_rng(seed)
    bearings = [
        {"at": at, "offset": random.uniform(-1e-3, 1e-3), "min_load": 0, "stiffness": 1e9}
        for at in np.linspace(0, 8, 9)
    ]
    found = tables(plain_shaft(8, DIAMETER, bearings))["reactions"]
    touching = found["gap_m"] == 0
    assert 2 <= touching.sum() < 9
    assert (found["load_N"] >= 0).all()
    assert (found["gap_m"] >= 0).all()
    kept = [b | {"min_load": None} for b, on in zip(bearings, touching, strict=True) if on]
    without = tables(plain_shaft(8, DIAMETER, kept))["reactions"]
    assert found["load_N"][touching] == approx(without["load_N"])


@pytest.mark.parametrize(("direction", "spin"), [("forward", 1), ("backward", -1)])
def test_a_pinned_shaft_whirls_as_timoshenko_s_equation_says(direction, spin):
    found = tables(plain_shaft(LENGTH, DIAMETER, [0, LENGTH]))["whirling"]
    for mode in (1, 2, 3):
        wave, tilting = mode * math.pi / LENGTH, STEEL * SECOND * (1 - 2 * spin)
        moving = np.poly1d([-STEEL * AREA, SHEARING * wave**2])
        turning = np.poly1d([-tilting, RIGIDITY * wave**2 + SHEARING])
        squares = (moving * turning - (SHEARING * wave) ** 2).roots
        expected = math.sqrt(squares[squares > 0].min()) / math.tau
        assert row(found, mode=mode, direction=direction)["frequency_Hz"] == approx(expected, 1e-4)


def test_a_point_mass_on_a_weightless_overhang_has_one_mode():
    overhang, span, mass = 1.0, 2.0, 300.0
    source = plain_shaft(LENGTH, DIAMETER, [0, span], {"mass": mass, "inertia": 1e-15})
    source["shaft_line"]["thrust_bearing"] = {"at": "start", "stiffness": 1e9}
    found = tables(source, {"shafts.shaft.density": 0})
    bending = overhang**2 * LENGTH / 3 / RIGIDITY + overhang * LENGTH / span / SHEARING
    assert found["whirling"]["frequency_Hz"] == approx([(mass * bending) ** -0.5 / math.tau] * 2)
    along = 1e-9 + LENGTH / YOUNG / AREA
    assert found["axial"]["frequency_Hz"] == approx([(mass * along) ** -0.5 / math.tau])


def test_a_held_rod_with_a_mass_on_its_end():
    thrust = {"at": "start", "stiffness": 1e19}
    end = {"mass": 2 * STEEL * AREA * LENGTH}
    found = tables(plain_shaft(LENGTH, DIAMETER, [], end, thrust_bearing=thrust))["axial"]
    waves = [
        brentq(lambda x: x * math.tan(x) - 0.5, n * math.pi, n * math.pi + 1.5) for n in range(3)
    ]
    expected = np.array(waves) * math.sqrt(YOUNG / STEEL) / LENGTH / math.tau
    assert found["frequency_Hz"] == approx(expected, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_line_stands_as_transfer_matrices_say(seed):
    line = RandomLine(seed)
    found = tables(line.file())
    curve = found["line"].where(condition="loaded")
    jumps = np.abs(curve["position_m"][:, None] - np.r_[line.places, line.at]).min(axis=1) < 1e-9
    curve = curve.take(~jumps)
    loads, states = line.at_rest(curve["position_m"])
    assert found["reactions"].where(condition="loaded")["load_N"] == approx(loads, rel=1e-7)
    names = ("deflection_m", "slope_rad", "moment_Nm", "shear_N")
    for name, expected in zip(names, states.T, strict=True):
        assert curve[name] == approx(expected, abs=1e-7 * np.abs(expected).max())
    on = np.searchsorted(line.places, curve["position_m"]) - 1
    stresses = np.abs(states[:, 2]) * (line.diameters / 2 / line.seconds)[on]
    assert curve["stress_Pa"] == approx(stresses, abs=1e-7 * stresses.max())
    line.heights[0] += 1e-3
    raised = (line.at_rest([])[0] - loads) / 1e-3
    assert found["influence"].where(raised="b0")["load_N_m"] == approx(raised, rel=1e-6, abs=1)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_line_vibrates_as_transfer_matrices_say(seed):
    """The tolerance is the mesh's. All roots up to the third are found, so no mode is skipped."""
    line = RandomLine(seed)
    found = tables(line.file())
    for order, direction, sign in ((1, "forward", 1), (3, "forward", 1), (3, "backward", -1)):
        rows = found["whirling"].where(order=order, direction=direction)
        ours = rows["frequency_Hz"] * math.tau
        exact = roots(lambda w, spin=sign / order: line.whirls(w, spin * w), 1.002 * ours[-1])
        assert ours == approx(exact, rel=1e-3)
        assert rows["speed_rpm"] == approx(60 * rows["frequency_Hz"] / order)
    for direction, sign in (("forward", 1), ("backward", -1)):
        rows = found["campbell"].where(direction=direction, speed_rpm=1.6 * 105)
        ours, spin = rows["frequency_Hz"] * math.tau, sign * 1.6 * 105 * math.pi / 30
        exact = roots(lambda w, spin=spin: line.whirls(w, spin), 1.002 * ours[-1])
        assert ours == approx(exact, rel=1e-3)
    ours = found["axial"]["frequency_Hz"] * math.tau
    assert ours == approx(roots(line.stretches, 1.002 * ours[-1]), rel=1e-4)


def test_a_geared_line_has_the_values_of_a_separate_calculation():
    """Worked with other code before this command was written; ROSS 2.3 confirms its first mode."""
    found = tables(geared_line())
    worked = {
        "cold": ("2.238 13.329 4.567 15.365", "-0.230", "-0.241"),
        "hot": ("-0.666 17.320 3.147 15.698", "-0.198", "-0.219"),
        "running": ("0.297 15.564 6.020 13.618", "0.078", "0.053"),
    }
    for condition, (loads, slope, tip) in worked.items():
        reactions = found["reactions"].where(condition=condition)
        assert list(reactions["load_N"] / 1e3) == list(map(to_digits, loads.split()))
        assert reactions["slope_rad"][-1] * 1e3 == to_digits(slope)
        assert found["line"].where(condition=condition)["deflection_m"][-1] * 1e3 == to_digits(tip)
    raised = found["influence"].where(raised="plummer")["load_N_m"] / 1e6
    assert raised == approx([16.588, -23.687, 9.728, -2.629], abs=6e-4)
    at_rest = found["campbell"].where(speed_rpm=0, direction="forward")["frequency_Hz"]
    assert at_rest[:2] == approx([21.399, 63.53], rel=1e-4)
    first = found["whirling"].where(mode=1)
    assert first.where(order=4)["speed_rpm"] == approx([1523.6, 1374.6], rel=1e-4)
    assert row(first, order=1, direction="forward")["speed_rpm"] == to_digits("7306")
    assert found["axial"]["frequency_Hz"][:2] == approx([66.82, 205.6], rel=1e-4)
    assert found["axial"]["speed_rpm"][0] == approx(66.82 * 60 / 4 * 4.5, rel=1e-4)


def test_a_bore_s_slope_is_taken_from_the_shaft_s():
    values = {"bearings.plummer.offset": "0.2 mm", "bearings.tube.slope": "-0.2 mm/m"}
    slopes = tables(geared_line(), values)["reactions"].where(bearing="tube")["slope_rad"]
    assert slopes[:2] * 1e3 == approx([-0.345 + 0.2, -0.313 + 0.2], abs=6e-4)


@pytest.mark.parametrize("apart", [0, 1e-9, 1e-6, 1e-5])
def test_a_bearing_at_or_very_near_a_step_is_solved_alike(apart):
    at_the_step = tables(geared_line(), {"bearings.plummer.at": 0})
    beside = {"bearings.plummer.shaft": "gear shaft", "bearings.plummer.at": 0.65 - apart}
    found = tables(geared_line(), beside)
    for name, column in (("reactions", "load_N"), ("whirling", "frequency_Hz")):
        assert found[name][column] == approx(at_the_step[name][column], rel=2e-3)


def test_an_equivalent_shaft_in_bending_leaves_the_torsion_of_a_drawing_s_throws_alone():
    throw = {"from": "throw 1", "to": "throw 2", "length": "90 mm", "bending_diameter": "40 mm"}
    plain = crankcalc.load(
        "diesel-4", {"shaft_line.shafts": [{"from": "throw 1", "to": "throw 2"}]}
    )
    bent = crankcalc.load("diesel-4", {"shaft_line.shafts": [throw]})
    modes = [crankcalc.torsion(m).tables["modes"]["frequency_Hz"] for m in (plain, bent)]
    assert modes[1] == approx(modes[0], rel=1e-12)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("bearings.tube.at", "6.1 m", "6.1 m is off 'tail', which is 6 m long"),
        ("bearings.tube.at", "2.2 m", "'plummer' is there already"),
        ("bearings.tube.shaft", "tial", "there is no shaft 'tial'; did you mean tail?"),
        ("bearings.tube.name", "Plummer", "is used twice"),
        ("bearings.tube.stiffness", "2 N/m", "check the unit"),
        ("bearings.tube.max_slope", "0.3", "0.3 has no unit; write it like '0.3 mrad' ("),
        ("shafts.tail", {"name": "tail", "from": "flange", "to": "propeller", "stiffness": "2 Nm"},
         "needs a length and a diameter to carry a bearing"),
        ("conditions.hot.offsets", {"plumer": "1 mm"}, "did you mean plummer?"),
        ("conditions.hot.name", "cold", "name what differs from that"),
        ("conditions.hot.loads", [{"at": "pinion", "force": "1 kN"}], "'pinion' is on no shaft"),
        ("thrust_bearing.at", "pinion", "no row of shafts joins 'pinion' to the propeller"),
        ("shafts.tail.bending_diameter", "0.2 m", "stiffness: missing"),
        ("bearings", [{"name": "b", "shaft": "tail", "at": 0}] * 201, "the limit of 200"),
        ("shafts.tail.length", "6000 m", "over the limit of 200 m"),
        ("conditions", [{"name": "hot"}] * 21, "the limit of 20"),
        ("bearings", None, "the conditions are those of a line on bearings"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_with_its_cause(key, value, words):
    assert words in refusal(geared_line(), {f"shaft_line.{key}": value})


def test_a_line_that_would_fall_is_refused():
    assert "only bearing, so the shaft would fall" in refusal(plain_shaft(LENGTH, DIAMETER, [1.0]))


def test_a_beam_that_goes_on_into_a_crankshaft_is_not_solved_as_if_it_ended():
    values = {f"shafts.1.{key}": None for key in ("length", "bending_diameter")}
    values["bearings.1"] = {"name": "main 1", "shaft": "crank 1-crank 2", "at": "0.1 m"}
    found = tables("marine-two-stroke", values)
    with pytest.raises(crankcalc.MissingDataError, match="goes on through 'front-crank 1'"):
        found["reactions"]
    assert found["axial"].row_count
