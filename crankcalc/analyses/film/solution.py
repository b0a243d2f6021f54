"""The films of a file's bearings, solved in any conditions."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc.duty.condition import OperatingCondition
from crankcalc.mechanics.film.oil import Oil
from crankcalc.mechanics.film.solver import SOUND, FilmProblem, Shell, SolvedFilms, solve_films
from crankcalc.mechanics.running import CachedRunningEngine
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.operation.bearing_groups import BearingGroup, BearingName
from crankcalc.operation.duty_run import DutyRun, conditions_affecting

_SAMPLES_A_TURN = 720
_COMPARED_WAVES = 24


class Film(NamedTuple):
    """One bearing in one condition. A film that fails has no thickness, and no bound on its
    pressure, friction or heat.
    """

    name: BearingName
    condition: OperatingCondition
    state: str
    thickness: float = 0.0
    angle: float = math.nan  # where it is thinnest
    pressure: float = math.inf
    friction: float = math.inf
    flow: float = 0.0
    temperature: float = math.inf
    viscosity: float = 0.0
    ratio: float = 0.0  # to the roughness

    @property
    def label(self) -> str:
        return f"{self.name[0]} {self.name[1]}"

    @property
    def is_sound(self) -> bool:
        return self.state == SOUND


Cases = dict[tuple[BearingName, OperatingCondition], FilmProblem]


def _likeness(case: FilmProblem) -> tuple[object, ...]:
    """The same for two bearings whose loads differ only in their timing."""
    waves = np.abs(np.fft.fft([case.load / (np.abs(case.load).max() or 1.0), case.turning]))
    first = np.r_[waves[:, :_COMPARED_WAVES], waves[:, -_COMPARED_WAVES:]] / len(case.load)
    return case.shell, case.speed, f"{np.abs(case.load).max():.5g}", first.round(5).tobytes()


@dataclass(frozen=True)
class Solution:
    run: DutyRun
    oil: Oil
    groups: list[BearingGroup]
    shells: dict[BearingName, Shell]
    _orbits: dict[tuple[BearingName, OperatingCondition], tuple[Any, ...]] = field(
        default_factory=dict
    )

    @cached_property
    def angles(self) -> Reals:
        cycle = self.run.train.cycle
        return np.linspace(0, cycle, round(_SAMPLES_A_TURN * cycle / REVOLUTION), endpoint=False)

    def cases(
        self, conditions: Iterable[OperatingCondition], only: BearingName | None = None
    ) -> Cases:
        found: Cases = {}
        wanted = [only] if only else list(self.shells)
        for condition in conditions:
            running = CachedRunningEngine.of(self.run.running_in(condition))
            here = {}
            for group in self.groups:
                if not (
                    set(wanted) & set(group.names)
                    and conditions_affecting(group.throws, [condition])
                ):
                    continue
                for name, load in zip(group.names, group.loads(running, self.angles), strict=True):
                    if name in wanted:
                        pin = load.pin * np.conj(load.shell)
                        turned = np.angle(np.roll(pin, -1) / np.roll(pin, 1))
                        turning = turned / (2 * self.angles[1])
                        here[name] = FilmProblem(
                            self.shells[name], condition.speed, load.on_shell_axes, turning
                        )
            found |= {(name, condition): here[name] for name in wanted if name in here}
        return found

    def orbits(self, cases: Cases) -> SolvedFilms:
        """Each is solved once. Many at a time take little longer than a few."""
        if new := [key for key in cases if key not in self._orbits]:
            films = solve_films([cases[key] for key in new], self.oil, self.run.train.cycle)
            self._orbits.update(zip(new, zip(*films, strict=True), strict=True))
        return SolvedFilms(*map(np.array, zip(*(self._orbits[key] for key in cases), strict=True)))

    def read(self, cases: Cases, films: SolvedFilms) -> list[Film]:
        found = []
        for slot, (name, condition) in enumerate(cases):
            film = Film(name, condition, films.state[slot])
            if film.is_sound:
                gaps = films.film[slot]
                first = (gaps <= 1.0005 * gaps.min()).argmax()
                roughness = getattr(self.run.engine.section.bearings, name[0]).roughness
                film = film._replace(
                    thickness=gaps.min(),
                    angle=self.angles[first + gaps[first : first + 40].argmin()],
                    pressure=films.pressure[slot].max(),
                    friction=films.friction[slot],
                    flow=films.flow[slot],
                    temperature=films.temperature[slot],
                    viscosity=films.viscosity[slot],
                    ratio=gaps.min() / (roughness or math.nan),
                )
            found.append(film)
        return found

    def solved(self, each: Cases, alike_once: Cases) -> list[Film]:
        """Those of `each` first. Of the others, one stands for all that are like it."""
        likenesses = {key: _likeness(case) for key, case in alike_once.items()}
        firsts = {likeness: key for key, likeness in reversed(likenesses.items())}
        cases = each | {key: alike_once[key] for key in firsts.values()}
        if not cases:
            return []
        films = dict(zip(cases, self.read(cases, self.orbits(cases)), strict=True))
        others = [
            films[firsts[likeness]]._replace(name=name, condition=condition)
            for (name, condition), likeness in likenesses.items()
        ]
        return [*(films[key] for key in each), *others]
