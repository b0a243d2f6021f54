"""The tables of `film` show each plain bearing's oil film, at the rated speed and over the duty."""

import math
from dataclasses import dataclass

import numpy as np

from crankcalc.analyses.film import COMMAND
from crankcalc.analyses.film.search import FilmSearch
from crankcalc.analyses.film.shells import BEARINGS_PATH, shells_to_solve
from crankcalc.analyses.film.solution import BearingFilm, FilmSolution
from crankcalc.analyses.film.verdict import film_cautions, judge_films, required_film_ratio
from crankcalc.commands.options import OptionValue
from crankcalc.errors import NotApplicableError
from crankcalc.mechanics.film.solver import SOUND
from crankcalc.numerics.arrays import RPM, Reals
from crankcalc.operation.bearing_groups import bearing_groups, main_bearing_positions
from crankcalc.operation.duty_run import DutyRun
from crankcalc.results.tables import Columns, Result, from_records, long_table, table, with_heading
from crankcalc.spec.machine import MachineSource
from crankcalc.verdicts.judgement import Judgement


def _film_columns(film: BearingFilm) -> Columns:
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


def _speed_rpm(film: BearingFilm) -> float:
    return round(film.condition.speed / RPM, 9)


@dataclass(frozen=True)
class FilmTables:
    """This class arranges the tables of `film`, with one method for each."""

    run: DutyRun
    search: FilmSearch

    def review(self) -> None:
        """Warn of each film that fails, is too thin or is too hot anywhere in the duty."""
        for caution in film_cautions(self.run, self.search.over_the_duty):
            self.run.warn(*caution)

    def judgements(self) -> list[Judgement]:
        """Return the judgements of the film ratio and the temperature over the duty."""
        return list(judge_films(self.search.solution, self.search.over_the_duty))

    @table("Oil film", "bearing")
    def bearings(self) -> Columns:
        """Return each bearing's figures at the rated or given speed."""
        return from_records(
            {"bearing": film.label, **_film_columns(film)} for film in self.search.rated
        )

    @table("Oil film by crank angle", "angle_deg bearing")
    def cycle(self) -> Columns:
        """Return each film's least thickness, its peak pressure and its orbit, by crank angle."""
        run, solution = self.run, self.search.solution
        orbits = solution.orbits(self.search.rated_problems)

        def resampled(samples: Reals, if_failed: float) -> Reals:
            """Return bearing × sample as the table's angle × bearing."""
            rows = [
                np.interp(run.angles, solution.angles, row, period=run.train.cycle)
                for row in samples
            ]
            return np.where(orbits.state == SOUND, np.transpose(rows), if_failed)

        values = {
            "film_m": resampled(orbits.film, 0.0),
            "pressure_Pa": resampled(orbits.pressure, np.inf),
            "x_m": resampled(orbits.offset.real, np.nan),
            "y_m": resampled(orbits.offset.imag, np.nan),
        }
        labels = [film.label for film in self.search.rated]
        return long_table([{"angle_deg": run.degrees}, {"bearing": labels}], values)

    @table("Oil film by speed", "speed_rpm bearing")
    def speeds(self) -> Columns:
        """Return each bearing's figures by speed, with normal firing and the duty's load."""
        return from_records(
            {"speed_rpm": _speed_rpm(film), "bearing": film.label, **_film_columns(film)}
            for film in sorted(self.search.under_load, key=_speed_rpm)
        )

    @table("Oil film in each condition that was tried", "speed_rpm condition bearing")
    def duty(self) -> Columns:
        """Return the figures of every film that the search tried.

        The crank angle is left out, since one bearing may stand for others with another timing.
        """
        required = with_heading("min_film_ratio", "required")
        return from_records(
            {
                "speed_rpm": _speed_rpm(film),
                "condition": film.condition.load_in_words,
                "bearing": film.label,
                **{name: value for name, value in _film_columns(film).items() if name != "at_deg"},
                required: required_film_ratio(self.run, film.kind),
            }
            for film in sorted(self.search.over_the_duty, key=_speed_rpm)
        )


def film(
    machine: MachineSource,
    *,
    speed: OptionValue | None = None,
    step: OptionValue = 1.0,
    bearing: str | None = None,
    load: OptionValue | None = None,
) -> Result:
    """Return the oil film's thickness, pressure, friction and temperature in each plain bearing.

    Each journal's orbit is solved by Booker's mobility method, for a rigid, aligned bearing. The
    least film ratio and the highest temperature of the whole duty are judged.

    Each quantity is a number in the unit named here, or text with a unit of its own.

    Args:
        machine: A `Machine`, the path of an engine file, an example's name, or a mapping of keys.
        speed: The only speed to solve, in rpm. None takes the file's speed and the whole duty.
        step: The crank angle between the rows of `cycle`, in degrees.
        bearing: The only bearing to solve, such as "main 2", or the only kind, such as "big_end".
            None takes the main bearings and the big ends. A small end or a link pin is solved only
            when it is named.
        load: The only load to solve, as a share of the full torque at that speed, such as 0.5 or
            "50 %". 0 is no load, and None takes the duty's loads.

    Returns:
        A `Result` with these tables, whose columns docs/film.md lists:
        - bearings: each bearing's figures at the rated or given speed.
        - cycle: the film, its peak pressure and the journal's orbit there, by crank angle.
        - speeds: each bearing's figures by speed, under load.
        - duty: the figures in every operating condition that was tried.

    Raises:
        InputError: The file or an argument is wrong, or lacks what is needed. A table is computed
            when it is first read, and may raise this then.
    """
    run = DutyRun(machine, speed, step, load)
    if not run.engine.section.bearings:
        reason = "the film needs their sizes and clearances"
        raise run.machine.document.missing_key_error(BEARINGS_PATH, reason, NotApplicableError)
    groups = bearing_groups(run.train, main_bearing_positions(run))
    shells = shells_to_solve(run, groups, bearing)
    if run.engine.oil is None:
        reason = "give it, such as {grade: SAE 15W-40, temperature: 100 °C}"
        raise run.machine.document.missing_key_error(("engine", "oil"), reason)
    run.note(*run.machine.notes_on("oil"))
    solution = FilmSolution(run, run.engine.oil, groups, shells)
    return run.result(COMMAND, FilmTables(run, FilmSearch(run, solution)))
