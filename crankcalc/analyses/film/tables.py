"""`film`: each plain bearing's oil film, at the rated speed and over the duty."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.analyses.film import COMMAND, verdict
from crankcalc.analyses.film.solution import Cases, Film, Solution
from crankcalc.analyses.film.verdict import BEARINGS, RIGID_UP_TO, TURNING, least_ratio
from crankcalc.commands.options import OptionValue
from crankcalc.duty.condition import OperatingCondition
from crankcalc.errors import InputError, NotApplicableError
from crankcalc.mechanics.film.mobility import WIDTHS
from crankcalc.mechanics.film.solver import SOUND, Shell
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.bearing_groups import (
    BearingName,
    bearing_groups,
    chosen_bearings,
    main_bearing_positions,
)
from crankcalc.operation.duty_run import EVEN_SPEEDS, DutyRun
from crankcalc.operation.engine_run import EngineRun
from crankcalc.results.tables import Columns, Result, from_records, long_table, table, with_heading
from crankcalc.spec.building.engine.lubrication import diametral_clearance
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.judgement import Judgement

_PART_LOADS = 1 / 3, 2 / 3
_RIVALS = 3  # of the worst, whose surroundings are searched too
_NEARLY_AS_BAD = 0.9


def _shell(run: EngineRun, kind: str) -> Shell | None:
    sizes = getattr(run.engine.section.bearings, kind, None)
    if sizes is None or not (clearance := diametral_clearance(sizes)):
        return None
    shell = Shell(sizes.diameter, sizes.width, clearance / 2, sizes.groove or 0.0)
    if not WIDTHS[0] <= (ratio := shell.land / shell.diameter) <= WIDTHS[-1]:
        message = (
            f"a land is {ratio:.3g} diameters wide; the film is "
            f"solved from {WIDTHS[0]:g} to {WIDTHS[-1]:g}"
        )
        raise InputError(run.machine.document.problem((*BEARINGS, kind, "width"), message))
    return shell


def _shells(
    run: EngineRun, chosen: dict[BearingName, str], by_name: bool
) -> dict[BearingName, Shell]:
    """Of those that turn, or of those that are asked for by name."""
    kinds = {kind: _shell(run, kind) for kind, _ in chosen if by_name or kind in TURNING}
    for kind in (kind for kind, shell in kinds.items() if shell is None):
        if not any(kinds.values()):
            reason = "the film needs it, on the diameter, with the diameter and the width"
            raise run.machine.document.missing_key_error(
                (*BEARINGS, kind, "clearance"), reason, NotApplicableError
            )
        run.warn((*BEARINGS, kind, "clearance"), "missing, so these bearings are not judged")
    if not by_name:
        run.note(
            "Small ends and link pins only rock, and may have "
            "no film that repeats; they are left out."
        )
    return {name: shell for name in chosen if (shell := kinds.get(name[0]))}


def _figures(film: Film) -> Columns:
    return {
        with_heading("min_film_m", "least film"): film.thickness,
        "at_deg": round(math.degrees(film.angle), 6),
        with_heading("max_pressure_Pa", "peak pressure"): film.pressure,
        "friction_W": film.friction,
        "flow_m3_s": film.flow,
        "temperature_K": film.temperature,
        with_heading("film_ratio", "film over roughness"): film.ratio,
        "viscosity_Pa_s": film.viscosity,
        "state": film.state,
        "unbounded": not film.is_sound,
    }


def _rpm(film: Film) -> float:
    return round(film.condition.speed / RPM, 9)


@dataclass(frozen=True)
class OilFilms:
    run: DutyRun
    solution: Solution

    @cached_property
    def _rated_cases(self) -> Cases:
        _ = self.run.running  # for its notes, and the keys that it lacks
        return self.solution.cases([self.run.shown])

    @cached_property
    def _rated(self) -> list[Film]:
        return self.solution.read(self._rated_cases, self.solution.orbits(self._rated_cases))

    @cached_property
    def _loaded_line(self) -> list[OperatingCondition]:
        return self.run.under_load(EVEN_SPEEDS)

    @cached_property
    def _on_the_grid(self) -> list[Film]:
        others = [one for one in self._loaded_line if one != self.run.shown]
        every = self.run.conditions(catalogue.FILM.load_cases, EVEN_SPEEDS, _PART_LOADS)
        rest = [one for one in every if one not in (self.run.shown, *others)]
        cases = self.solution.cases
        return self.solution.solved(self._rated_cases | cases(others), cases(rest))

    def _near_the_worst(self, badness: Callable[[Film], float]) -> Cases:
        """A film is not worst at an end of the speeds or loads, as a stress is."""
        known = [film for film in self._on_the_grid if film.is_sound and badness(film) > 0]
        ranked = sorted(known, key=badness, reverse=True)
        rivals: list[Film] = []
        for film in ranked:
            if len(rivals) == _RIVALS or badness(film) < _NEARLY_AS_BAD * badness(ranked[0]):
                break
            if not any(math.isclose(badness(film), badness(r), rel_tol=2e-3) for r in rivals):
                rivals.append(film)
        cases: Cases = {}
        for film in rivals:
            around = self.run.around(
                film.condition, catalogue.FILM.load_cases, EVEN_SPEEDS, _PART_LOADS[0]
            )
            cases |= self.solution.cases(around, only=film.name)
        return cases

    @cached_property
    def _over_the_duty(self) -> list[Film]:
        supply = self.solution.oil.supply_temperature

        def thinness(film: Film) -> float:
            return least_ratio(self.run, film.name[0]) / film.ratio

        closer = self._near_the_worst(thinness)
        closer |= self._near_the_worst(lambda film: film.temperature - supply)
        known = {(film.name, film.condition) for film in self._on_the_grid}
        new = {key: case for key, case in closer.items() if key not in known}
        films = [*self._on_the_grid, *self.solution.solved(new, {})]
        if any(RIGID_UP_TO < film.pressure < math.inf for film in films):
            self.run.note(
                f"Over {RIGID_UP_TO / 1e6:g} MPa a real shell gives way, and the film's peak "
                "pressure is lower than shown. `bearings` judges a shell by its specific load."
            )
        return films

    def review(self) -> None:
        for caution in verdict.cautions(self.run, self._over_the_duty):
            self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        return list(verdict.judgements(self.run, self._over_the_duty))

    @table("Oil film", "bearing")
    def bearings(self) -> Columns:
        return from_records({"bearing": film.label, **_figures(film)} for film in self._rated)

    @table("Oil film by crank angle", "angle_deg bearing")
    def cycle(self) -> Columns:
        films = self.solution.orbits(self._rated_cases)
        run = self.run
        angles = self.solution.angles

        def sampled(values: Reals, failed: float) -> Reals:
            each = [np.interp(run.angles, angles, row, period=run.train.cycle) for row in values]
            return np.where(films.state == SOUND, np.transpose(each), failed)

        values = {
            "film_m": sampled(films.film, 0.0),
            "pressure_Pa": sampled(films.pressure, np.inf),
            "x_m": sampled(films.offset.real, np.nan),
            "y_m": sampled(films.offset.imag, np.nan),
        }
        labels = [film.label for film in self._rated]
        return long_table([{"angle_deg": run.degrees}, {"bearing": labels}], values)

    @table("Oil film by speed", "speed_rpm bearing")
    def speeds(self) -> Columns:
        loaded = [film for film in self._on_the_grid if film.condition in self._loaded_line]
        return from_records(
            {"speed_rpm": _rpm(film), "bearing": film.label, **_figures(film)}
            for film in sorted(loaded, key=_rpm)
        )

    @table("Oil film in each condition that was tried", "speed_rpm condition bearing")
    def duty(self) -> Columns:
        return from_records(
            {
                "speed_rpm": _rpm(film),
                "condition": film.condition.load_in_words,
                "bearing": film.label,
                **{name: value for name, value in _figures(film).items() if name != "at_deg"},
                with_heading("min_film_ratio", "required"): least_ratio(self.run, film.name[0]),
            }
            for film in sorted(self._over_the_duty, key=_rpm)
        )


def film(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    bearing: str | None = None,
    load: OptionValue | None = None,
) -> Result:
    """The film of the main bearings and big ends. `bearing` is one, or a kind such as "main";
    a small end or a link pin is solved only when it is named.
    """
    run = DutyRun(machine, speed, step, load)
    if not run.engine.section.bearings:
        reason = "the film needs their sizes and clearances"
        raise run.machine.document.missing_key_error(BEARINGS, reason, NotApplicableError)
    groups = bearing_groups(run.train, main_bearing_positions(run))
    shells = _shells(run, chosen_bearings(groups, bearing), bearing is not None)
    if run.engine.oil is None:
        reason = "give it, such as {grade: SAE 15W-40, temperature: 100 °C}"
        raise run.machine.document.missing_key_error(("engine", "oil"), reason)
    run.note(*run.machine.notes_on("oil"))
    return run.result(COMMAND, OilFilms(run, Solution(run, run.engine.oil, groups, shells)))
