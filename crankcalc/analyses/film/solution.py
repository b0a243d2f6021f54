"""The oil films of a file's bearings are solved in any operating conditions, each only once."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc.duty.condition import OperatingCondition
from crankcalc.mechanics.bearings import BearingLoad
from crankcalc.mechanics.film.oil import Oil
from crankcalc.mechanics.film.solver import SOUND, FilmProblem, Shell, SolvedFilms, solve_films
from crankcalc.mechanics.running import CachedRunningEngine
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.bearing_groups import BearingGroup, BearingName
from crankcalc.operation.duty_run import DutyRun, conditions_affecting

_SAMPLES_PER_REVOLUTION = 720
_COMPARED_HARMONICS = 24  # of the cycle, in each direction of rotation
_AS_THIN = 1.0005  # times the least film; a dip that comes this close counts as equal to it
_DIP_SAMPLES = 40  # from where a dip comes that close, its bottom is sought within so many samples

FilmKey = tuple[BearingName, OperatingCondition]
FilmProblems = dict[FilmKey, FilmProblem]


class BearingFilm(NamedTuple):
    """A bearing film holds the figures of one bearing's oil film in one operating condition.

    The defaults are those of a film that collapses or does not settle. It has no thickness, and no
    bound on its pressure, friction or temperature, so that it passes no limit.
    """

    name: BearingName
    condition: OperatingCondition
    state: str  # "sound", "collapses" or "does not settle"
    thickness: float = 0.0  # m, the least over the cycle
    angle: float = math.nan  # rad, the first crank angle at which it is thinnest
    pressure: float = math.inf  # Pa, the peak over the cycle
    friction: float = math.inf  # W, the mean
    flow: float = 0.0  # m³/s, the mean
    temperature: float = math.inf  # K
    viscosity: float = 0.0  # Pa·s
    ratio: float = 0.0  # the film ratio, thickness over roughness; NaN if no roughness is given

    @property
    def kind(self) -> str:
        """Return the kind of bearing, such as "main" or "big_end"."""
        return self.name[0]

    @property
    def label(self) -> str:
        """Return the bearing's label in a table, such as "big_end 2"."""
        return f"{self.kind} {self.name[1]}"

    @property
    def is_sound(self) -> bool:
        """Return whether the orbit repeats without a collapse, however thin the film may be."""
        return self.state == SOUND


def _load_signature(problem: FilmProblem) -> Hashable:
    """Return a key that is equal for problems whose loads differ only in timing or direction.

    It holds the shell, the speed, the peak load, and the sizes of the first harmonics of the load
    and of the journal's angular velocity. It leaves out their phases.
    """
    peak = np.abs(problem.load).max()
    spectra = np.abs(np.fft.fft([problem.load / (peak or 1.0), problem.turning]))
    harmonics = np.r_[spectra[:, :_COMPARED_HARMONICS], spectra[:, -_COMPARED_HARMONICS:]]
    sizes = harmonics / len(problem.load)
    return problem.shell, problem.speed, f"{peak:.5g}", sizes.round(5).tobytes()


@dataclass(frozen=True)
class FilmSolution:
    """A film solution solves the orbits of some bearings, and keeps each one that it has solved."""

    run: DutyRun
    oil: Oil
    groups: list[BearingGroup]
    shells: dict[BearingName, Shell]  # of the bearings to solve
    _orbits: dict[FilmKey, tuple[Any, ...]] = field(default_factory=dict)  # rows of `SolvedFilms`

    @cached_property
    def angles(self) -> Reals:
        """Return the even crank angles over one cycle at which loads and orbits are sampled."""
        cycle = self.run.train.cycle
        count = round(_SAMPLES_PER_REVOLUTION * cycle / REVOLUTION)
        return np.linspace(0, cycle, count, endpoint=False)

    def _problem(self, name: BearingName, speed: float, load: BearingLoad) -> FilmProblem:
        """Return one bearing's problem, with its pin's angular velocity by central differences."""
        pin_in_shell = load.pin * np.conj(load.shell)
        over_two_steps = np.angle(np.roll(pin_in_shell, -1) / np.roll(pin_in_shell, 1))
        turning = over_two_steps / (2 * self.angles[1])
        return FilmProblem(self.shells[name], speed, load.on_shell_axes, turning)

    def problems(
        self, conditions: Iterable[OperatingCondition], only: BearingName | None = None
    ) -> FilmProblems:
        """Return the problem of every bearing, or of `only` one, in each of these conditions.

        A misfire is left out for the bearings that its throw does not load. That is exact, since
        their loads are those of normal firing.
        """
        problems: FilmProblems = {}
        names = [only] if only else list(self.shells)
        for condition in conditions:
            running = CachedRunningEngine.of(self.run.running_in(condition))
            loads: dict[BearingName, BearingLoad] = {}
            for group in self.groups:
                is_affected = conditions_affecting(group.throws, [condition])
                if is_affected and set(names) & set(group.names):
                    loads.update(zip(group.names, group.loads(running, self.angles), strict=True))
            for name in names:
                if name in loads:
                    problems[name, condition] = self._problem(name, condition.speed, loads[name])
        return problems

    def orbits(self, problems: FilmProblems) -> SolvedFilms:
        """Return the orbits of these problems, in their order. There must be at least one.

        Those that are new are solved together, since many take little longer than a few.
        """
        if new := [key for key in problems if key not in self._orbits]:
            solved = solve_films([problems[key] for key in new], self.oil, self.run.train.cycle)
            self._orbits.update(zip(new, zip(*solved, strict=True), strict=True))
        rows = (self._orbits[key] for key in problems)
        return SolvedFilms(*map(np.array, zip(*rows, strict=True)))

    def films(self, problems: FilmProblems) -> list[BearingFilm]:
        """Return the figures of each of these problems' films, in their order."""
        if not problems:
            return []
        orbits = self.orbits(problems)
        films = []
        for index, (name, condition) in enumerate(problems):
            film = BearingFilm(name, condition, orbits.state[index])
            if film.is_sound:
                thickness = orbits.film[index]
                dip = (thickness <= _AS_THIN * thickness.min()).argmax()
                roughness = getattr(self.run.engine.section.bearings, film.kind).roughness
                film = film._replace(
                    thickness=thickness.min(),
                    angle=self.angles[dip + thickness[dip : dip + _DIP_SAMPLES].argmin()],
                    pressure=orbits.pressure[index].max(),
                    friction=orbits.friction[index],
                    flow=orbits.flow[index],
                    temperature=orbits.temperature[index],
                    viscosity=orbits.viscosity[index],
                    ratio=thickness.min() / (roughness or math.nan),
                )
            films.append(film)
        return films

    def films_sharing_alike(self, each: FilmProblems, others: FilmProblems) -> list[BearingFilm]:
        """Return the films of `each` and then those of the `others`, all solved in one batch.

        Screening: of the `others` that have the same `_load_signature`, only the first is solved,
        and its figures stand for all. Their `angle` is therefore not to be used. A shift in timing
        or direction changes no other figure, and in a crank train it is the usual cause of equal
        harmonics. The signature does not prove that, since it leaves out the phases.
        """
        if is_exhaustive():
            return self.films(each | others)
        signatures = {key: _load_signature(problem) for key, problem in others.items()}
        firsts = {signature: key for key, signature in reversed(signatures.items())}
        problems = each | {key: others[key] for key in firsts.values()}
        films = dict(zip(problems, self.films(problems), strict=True))
        copies = [
            films[firsts[signature]]._replace(name=name, condition=condition)
            for (name, condition), signature in signatures.items()
        ]
        return [*(films[key] for key in each), *copies]
