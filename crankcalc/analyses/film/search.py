"""This module searches the duty for the thinnest and the hottest oil film.

Unlike a stress, a film need not be at its worst at an end of the speeds or the loads. Every bearing
is therefore solved on a grid of both, and then at finer steps around the worst points of that grid.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from crankcalc.analyses.film.solution import BearingFilm, FilmProblems, FilmSolution
from crankcalc.analyses.film.verdict import required_film_ratio
from crankcalc.duty.condition import OperatingCondition
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.duty_run import EVEN_SPEEDS, DutyRun
from crankcalc.verdicts import catalogue

_LOAD_STEP = 1 / 3  # of the full load, between the grid's loads
_PART_LOADS = _LOAD_STEP, 2 * _LOAD_STEP
_MAX_CANDIDATES = 3  # points of the grid around which one measure of severity is searched
_NEARLY_AS_SEVERE = 0.9  # the least share of the greatest severity that a candidate has
_SAME_SEVERITY = 2e-3  # the orbits repeat only to this share
_RIGID_UP_TO = 150e6  # Pa; above it a real shell deforms, and spreads the pressure


def _candidates(
    films: list[BearingFilm], severity: Callable[[BearingFilm], float]
) -> list[BearingFilm]:
    """Return the points of the grid around which a more severe film is sought, the worst first.

    A film that is not sound already fails, and one whose severity is NaN is not judged.

    Screening: only the three worst are returned, and only if they are within 10 % of the very
    worst. Films of the same severity count once, since they are mostly those of bearings that are
    alike. A film changes smoothly with the speed and the load, so the worst of all is expected
    beside one of these. The worst of another bearing, which does not govern, may be missed.
    """
    known = [film for film in films if film.is_sound and severity(film) > 0]
    ranked = sorted(known, key=severity, reverse=True)
    if is_exhaustive():
        return ranked
    candidates: list[BearingFilm] = []
    for film in ranked:
        is_mild = severity(film) < _NEARLY_AS_SEVERE * severity(ranked[0])
        if is_mild or len(candidates) == _MAX_CANDIDATES:
            break
        if not any(
            math.isclose(severity(film), severity(other), rel_tol=_SAME_SEVERITY)
            for other in candidates
        ):
            candidates.append(film)
    return candidates


@dataclass(frozen=True)
class FilmSearch:
    """A film search holds the films at the rated speed, by speed, and over the whole duty."""

    run: DutyRun
    solution: FilmSolution

    @cached_property
    def rated_problems(self) -> FilmProblems:
        """Return each bearing's problem at the rated or given speed and load."""
        _ = self.run.running  # for its notes, and its error if a key is missing
        return self.solution.problems([self.run.shown_condition])

    @cached_property
    def rated(self) -> list[BearingFilm]:
        """Return each bearing's film at the rated or given speed and load."""
        return self.solution.films(self.rated_problems)

    @cached_property
    def _loaded_conditions(self) -> list[OperatingCondition]:
        return self.run.loaded_conditions(EVEN_SPEEDS)

    @cached_property
    def _on_the_grid(self) -> list[BearingFilm]:
        """Return the films at even speeds in each load case, and at the part loads.

        Under load every bearing is solved, since the table by speed shows each one's crank angle.
        """
        rated = self.run.shown_condition
        loaded = [condition for condition in self._loaded_conditions if condition != rated]
        grid = self.run.conditions(catalogue.FILM.load_cases, EVEN_SPEEDS, _PART_LOADS)
        others = [condition for condition in grid if condition not in (rated, *loaded)]
        problems = self.solution.problems
        return self.solution.films_sharing_alike(
            self.rated_problems | problems(loaded), problems(others)
        )

    @property
    def under_load(self) -> list[BearingFilm]:
        """Return the films at each speed of the grid, with normal firing and the duty's load."""
        return [film for film in self._on_the_grid if film.condition in self._loaded_conditions]

    def _problems_around(self, films: list[BearingFilm]) -> FilmProblems:
        """Return the problems of each film's bearing, between it and its grid neighbours."""
        on_the_grid = {(film.name, film.condition) for film in self._on_the_grid}
        problems: FilmProblems = {}
        for film in films:
            around = self.run.conditions_around(
                film.condition, catalogue.FILM.load_cases, EVEN_SPEEDS, _LOAD_STEP
            )
            known = on_the_grid | problems.keys()
            new = [condition for condition in around if (film.name, condition) not in known]
            problems |= self.solution.problems(new, only=film.name)
        return problems

    @cached_property
    def over_the_duty(self) -> list[BearingFilm]:
        """Return the films of the grid, and those around its thinnest and its hottest."""

        def thinness(film: BearingFilm) -> float:
            return required_film_ratio(self.run, film.kind) / film.ratio

        def temperature_rise(film: BearingFilm) -> float:
            return film.temperature - self.solution.oil.supply_temperature

        grid = self._on_the_grid
        candidates = _candidates(grid, thinness) + _candidates(grid, temperature_rise)
        films = grid + self.solution.films(self._problems_around(candidates))
        if any(_RIGID_UP_TO < film.pressure < math.inf for film in films):
            self.run.note(
                f"Over {_RIGID_UP_TO / 1e6:g} MPa a real shell gives way, and the film's peak "
                "pressure is lower than shown. `bearings` judges a shell by its specific load."
            )
        return films
