"""The oil films that `film` does not solve are no thinner and no hotter than those that it does."""

import numpy as np
import pytest

import crankcalc
from crankcalc.analyses.film import solution
from crankcalc.numerics.screening import exhaustive
from tests.support.designs import FILMS, burn, diesel

REPEATS_TO = 2e-3  # the share of the film to which an orbit is run until it repeats


def random_diesel(seed, **values):
    random = np.random.default_rng(seed)
    changes = {
        "engine.bearings.big_end.clearance": f"{random.uniform(40, 80)} um",
        "engine.piston.mass": f"{random.uniform(1, 3)} kg",
        "engine.pressure": burn(random.uniform(5, 14), random.uniform(1, 2)),
    }
    return diesel(**FILMS | changes, **values)


@pytest.mark.parametrize(("seed", "bearing"), [(0, "big_end 1"), (1, "main 3")])
def test_the_worst_film_lies_beside_one_of_the_worst_few_on_the_grid(seed, bearing):
    def solved():
        return crankcalc.film(random_diesel(seed), bearing=bearing).tables["duty"]

    screened = solved()
    with exhaustive():
        complete = solved()
    assert complete.row_count > 3 * screened.row_count
    assert screened["min_film_m"].min() == pytest.approx(complete["min_film_m"].min(), REPEATS_TO)
    assert screened["temperature_K"].max() == pytest.approx(
        complete["temperature_K"].max(), abs=0.1
    )


@pytest.mark.parametrize("seed", range(2))
def test_a_bearing_that_another_stands_for_has_the_same_film(seed, monkeypatch):
    batches, solve_films = [], solution.solve_films

    def counted(problems, oil, cycle):
        batches.append(len(problems))
        return solve_films(problems, oil, cycle)

    monkeypatch.setattr(solution, "solve_films", counted)

    def solved():
        batches.clear()
        machine = random_diesel(seed, duty={"misfire": "worst"})
        return crankcalc.film(machine, speed=2000).tables["duty"], sum(batches)

    screened, screened_orbits = solved()
    with exhaustive():
        complete, complete_orbits = solved()
    assert screened_orbits < complete_orbits == complete.row_count
    assert list(screened["bearing"]) == list(complete["bearing"])
    assert screened["min_film_m"] == pytest.approx(complete["min_film_m"], rel=REPEATS_TO)
    assert screened["temperature_K"] == pytest.approx(complete["temperature_K"], abs=0.1)
