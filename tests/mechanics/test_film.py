"""The film against published numbers, exact cases and a direct solution."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import crankcalc
from crankcalc.analyses.film import solution
from crankcalc.mechanics.film import mobility
from crankcalc.mechanics.film.oil import Oil
from crankcalc.mechanics.film.reynolds import mobility_row
from crankcalc.mechanics.film.solver import FilmProblem, Shell, solve_films
from tests.support.reynolds import film_load

ANGLES = np.linspace(0, 2 * np.pi, 720, endpoint=False)
SPEED, VISCOSITY, RADIUS, GAP = 300.0, 0.01, 0.025, 25e-6
OIL = Oil(VISCOSITY, math.nan, math.nan, 373.15, 0.0, 860.0)


def solved(load, ratio=0.5, groove=0.0, oil=OIL, turns=1):
    shell = Shell(2 * RADIUS, 2 * RADIUS * ratio + groove, GAP, groove)
    case = FilmProblem(shell, SPEED, load + 0j * ANGLES, np.ones(720))
    return solve_films([case], oil, 2 * np.pi * turns)


def steady_load(sommerfeld, ratio):
    return (
        (RADIUS / GAP) ** 2 * VISCOSITY * SPEED / (2 * np.pi) / sommerfeld * 4 * RADIUS**2 * ratio
    )


# A finite-difference solution on 288 × 56 nodes, within 1.5 % of Raimondi and Boyd's (1958).
@pytest.mark.parametrize(
    ("ratio", "eccentricity", "sommerfeld", "attitude", "mean_over_peak"),
    [
        (1, 0.6, 0.1215, 52.0, 0.412),
        (1, 0.9, 0.0189, 26.7, 0.247),
        (0.5, 0.8, 0.0918, 33.0, 0.273),
        (0.5, 0.9, 0.0313, 23.6, 0.209),
        (0.25, 0.6, 1.079, 46.9, 0.334),
        (0.25, 0.9, 0.0737, 21.8, 0.180),
    ],
)
def test_a_steady_load(ratio, eccentricity, sommerfeld, attitude, mean_over_peak):
    load = steady_load(sommerfeld, ratio)
    films = solved(load, ratio)
    assert films.film[0] == pytest.approx(GAP * (1 - eccentricity), rel=0.01)
    assert np.angle(films.offset[0], deg=True) == pytest.approx(attitude, abs=0.3)
    assert films.pressure[0] == pytest.approx(
        load / (4 * RADIUS**2 * ratio) / mean_over_peak, rel=0.01
    )


@pytest.mark.parametrize("ratio", [0.15, 0.37, 0.8, 1.5])
def test_each_instant_of_an_orbit_solves_the_reynolds_equation(ratio):
    load = steady_load(0.03 / ratio, ratio) * (0.3 + np.cos(ANGLES) + 0.5j * np.sin(2 * ANGLES))
    films = solved(load, ratio)
    centre = films.offset[0]
    velocity = (np.roll(centre, -1) - np.roll(centre, 1)) / (2 * ANGLES[1]) * SPEED
    for at in (20, 330, films.film[0].argmin()):
        carried, peak = film_load(
            RADIUS, 2 * RADIUS * ratio, GAP, VISCOSITY, centre[at], velocity[at], SPEED
        )
        assert abs(carried / load[at] - 1) < 0.03
        assert films.pressure[0, at] / abs(load[at]) == pytest.approx(peak / abs(carried), rel=0.02)


def test_a_load_that_turns_with_the_journal_gets_the_film_of_a_standing_one():
    assert solved(5e3 * np.exp(1j * ANGLES)).film[0] == pytest.approx(solved(5e3).film[0], rel=3e-3)


@pytest.mark.parametrize("load", [5e4, 5e3, 50])
def test_a_load_that_turns_at_half_speed_gets_no_film(load):
    assert solved(load * np.exp(1j * ANGLES), turns=2).state[0] != "sound"


def test_a_light_load_at_half_speed_never_settles_however_fine_the_steps():
    # Nothing carries such a load, so the journal creeps toward its shell in every cycle.
    assert solved(50 * np.exp(1j * ANGLES), turns=2).state[0] == "does not settle"


def test_the_error_of_the_steps_does_not_keep_an_orbit_from_repeating(monkeypatch):
    """With the usual steps, the end of this orbit hops by 0.8 % of the film in every cycle."""
    calls = []

    def recorded(problems, oil, cycle):
        calls.append((problems[0], cycle, solve_films(problems, oil, cycle)))
        return calls[-1][2]

    monkeypatch.setattr(solution, "solve_films", recorded)
    crankcalc.film("vr6", speed=2793.75, load=1 / 12, bearing="big_end 1").tables["bearings"]
    (shell, speed, load, turning), cycle, films = calls[0]
    assert films.state[0] == "sound"

    # SciPy integrates the same journal on the shell's own axes, from the shell's centre.
    maps = mobility.MobilityMaps(np.array([shell.width / shell.diameter]))
    unit = films.viscosity[0] * speed * shell.width * shell.diameter**3 / (2 * shell.clearance) ** 2
    angles = np.linspace(0, cycle, len(load), endpoint=False)

    def rate(angle, offset):
        force, spin = (np.interp(angle, angles, v, period=cycle) for v in (load / unit, turning))
        return maps.squeeze(maps.map_starts, offset, force) + 0.5j * spin * offset

    orbit = solve_ivp(rate, (0, 3 * cycle), [1e-6 + 0j], t_eval=2 * cycle + angles, rtol=1e-5)
    assert films.film[0] == pytest.approx(shell.clearance * (1 - np.abs(orbit.y[0])), rel=5e-3)


@pytest.mark.parametrize("load", [0, 1e-3, 3])
def test_with_almost_no_load_the_friction_is_petrov_s(load):
    films = solved(load)
    assert films.state[0] == "sound"
    assert films.friction[0] == pytest.approx(
        2 * np.pi * VISCOSITY * SPEED**2 * RADIUS**4 / GAP, rel=1e-3
    )


def test_a_groove_leaves_two_lands_with_half_of_the_load_each():
    assert solved(4e3, 0.5, groove=4e-3).film[0] == pytest.approx(
        solved(2e3, 0.25).film[0], rel=1e-3
    )


def test_the_flow_of_a_short_bearing_and_of_a_fed_groove():
    short = solved(20, 0.06)
    assert short.flow[0] == pytest.approx(
        SPEED * RADIUS * 0.003 * abs(short.offset[0, 0]), rel=0.01
    )
    fed = solved(0, 0.5, groove=4e-3, oil=OIL._replace(supply_pressure=4e5))
    assert fed.flow[0] == pytest.approx(
        2 * 4e5 * 2 * np.pi * RADIUS * GAP**3 / (12 * VISCOSITY * 0.0125)
    )


def test_the_film_finds_the_temperature_of_its_own_heat():
    oil = Oil(math.nan, 108e-6, 14.4e-6, 363.15, 0.0, 860.0)
    # ASTM D341 through these two at 70 °C, worked with common logarithms.
    slope = (math.log10(math.log10(108.7)) - math.log10(math.log10(15.1))) / math.log10(
        373.15 / 313.15
    )
    at_70 = 10 ** (math.log10(108.7) * (343.15 / 313.15) ** -slope) - 0.7
    assert oil.viscosity(np.array([343.15])) == pytest.approx(at_70 * 860e-6)
    warm = solved(8e3, oil=oil)
    fixed = solved(8e3, oil=OIL._replace(fixed=oil.viscosity(warm.temperature)[0]))
    assert warm.film[0] == pytest.approx(fixed.film[0], rel=5e-3)
    assert warm.temperature[0] - 363.15 == pytest.approx(
        fixed.friction[0] / (860 * 2000 * fixed.flow[0]), rel=0.01
    )


def test_the_shipped_maps_are_what_the_solver_makes():
    made = mobility_row(mobility.WIDTHS[5], 1 - np.exp(-mobility.DEPTHS[14]))
    assert np.load(mobility.MAPS)[5, 14] == pytest.approx(made, abs=1e-3)
