"""The crank angles, parts and rods that `rod` skips hardly change its figures."""

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.rod import highest_speed
from crankcalc.mechanics.rod import shank
from crankcalc.numerics.screening import exhaustive
from tests.support.designs import burn, diesel
from tests.support.machines import row

# Samples 4° apart miss 1 − cos 2° = 6e-4 of the whip. Where that takes most of the strength, the
# safety factor changes several times as much.
WHIP_ERROR = 3e-3


def random_diesel(seed, **values):
    """Its shank is stocky or slender, so that either the gas or the whip governs."""
    random = np.random.default_rng(seed)
    return diesel(
        engine__rod__section={"height": f"{random.uniform(17, 34)} mm", "width": "18 mm"},
        engine__rod__material__tensile_strength="850 MPa",
        engine__pressure=burn(random.uniform(4, 14), random.uniform(1, 2)),
        **values,
    )


def calls_of(monkeypatch, module, name):
    """Return a list that gains the arguments of each call of this function."""
    calls, function = [], getattr(module, name)

    def recorded(*arguments):
        calls.append(arguments)
        return function(*arguments)

    monkeypatch.setattr(module, name, recorded)
    return calls


@pytest.mark.parametrize("seed", range(8))
def test_the_shank_s_safety_factors_are_close_to_those_at_every_angle(seed, monkeypatch):
    calls = calls_of(monkeypatch, shank, "screened_safety_factors")
    speed, load = 2000 + 700 * seed, seed % 2

    def solved():
        tables = crankcalc.rod(random_diesel(seed), speed=speed, load=load, cylinder=1).tables
        factors = [row(tables[name])["safety"] for name in ("duty", "fatigue")]
        (loaded,) = calls[-1]
        return factors, len(loaded.thrust)

    screened, screened_angles = solved()
    with exhaustive():
        complete, complete_angles = solved()
    assert complete_angles > 2 * screened_angles
    assert screened == pytest.approx(complete, rel=WHIP_ERROR)


@pytest.mark.parametrize("seed", range(3))
def test_the_highest_speed_is_that_of_searching_every_part_of_every_rod(seed, monkeypatch):
    searches = calls_of(monkeypatch, highest_speed, "find_root")
    trials = calls_of(monkeypatch, highest_speed, "_excess")
    random = np.random.default_rng(seed)
    machine = diesel(
        engine__rod__material__tensile_strength="850 MPa",
        engine__rod__bolts={"thread": "M8", "grade": "12.9"},
        engine__rod__bolts__to_yield=True,
        duty={"overspeed": "4500 rpm"},  # it is too fast for the bolts alone
        engine__cylinders=[
            {"number": number, "piston": {"mass": f"{random.uniform(1.2, 1.8)} kg"}}
            for number in (2, 3)
        ],
    )

    def solved():
        del searches[:], trials[:]
        verdict = row(crankcalc.rod(machine).tables["verdict"])
        return verdict, len(searches), min(len(assembly.parts) for assembly, _ in trials)

    screened, screened_searches, screened_parts = solved()
    with exhaustive():
        complete, complete_searches, complete_parts = solved()
    assert screened_searches < complete_searches == 3
    assert screened_parts < complete_parts == 3
    assert screened["limited_by"] == complete["limited_by"]
    speed = complete["highest_speed_rpm"]
    assert screened["highest_speed_rpm"] == pytest.approx(speed, rel=WHIP_ERROR)


@pytest.mark.parametrize("name", ["strength", "duty", "fatigue"])
def test_a_rod_that_another_stands_for_gives_the_same_when_solved_alone(name):
    machine = random_diesel(0, duty={"misfire": "worst"})
    shared = row(crankcalc.rod(machine).tables[name], cylinder=3)
    alone = row(crankcalc.rod(machine, cylinder=3).tables[name])
    assert shared["safety"] == pytest.approx(alone["safety"], rel=1e-6)
    assert shared.get("angle_deg") == pytest.approx(alone.get("angle_deg"), abs=1e-2)
