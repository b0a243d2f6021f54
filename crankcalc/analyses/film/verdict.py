"""The bearings' oil films must stay thick enough and cool enough over the whole duty."""

import math
from collections.abc import Callable, Iterator

from crankcalc.analyses.film import COMMAND
from crankcalc.analyses.film.shells import BEARINGS_PATH
from crankcalc.analyses.film.solution import BearingFilm, FilmSolution
from crankcalc.duty.speeds import format_speeds
from crankcalc.operation.answers import CrankTrainCases
from crankcalc.operation.bearing_groups import ROTATING_KINDS
from crankcalc.operation.coverage import lacks_gas, unjudged_crank_unbalance, unjudged_without_gas
from crankcalc.operation.duty_run import DutyRun, cylinders_on
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.answers import answers_from
from crankcalc.verdicts.criterion import Criterion, PartKind
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    compared,
    least_margin,
    subject_to,
    unjudged,
)

_MIN_FILM_RATIO = 3.0  # below it the surfaces begin to touch, and the smooth model ends
_MAX_TEMPERATURE = 273.15 + 160  # K; above it the oil and the shell's overlay age quickly


def required_film_ratio(run: DutyRun, kind: str) -> float:
    """Return the least film thickness over roughness that this kind of bearing must keep."""
    return getattr(run.engine.section.bearings, kind).min_film_ratio or _MIN_FILM_RATIO


def _max_temperature(run: DutyRun) -> float:
    assert run.engine.section.oil
    return run.engine.section.oil.max_temperature or _MAX_TEMPERATURE


def _faults(run: DutyRun, film: BearingFilm) -> Iterator[str]:
    """Yield what is wrong with one film, each in words that follow "the film"."""
    if not film.is_sound:
        yield film.state
        return
    if film.ratio < (required := required_film_ratio(run, film.kind)):
        yield f"is under {required:g} times the roughness, so the smooth model has ended"
    if film.temperature > (hottest := _max_temperature(run)):
        yield f"is over {hottest - 273.15:g} °C"


def film_cautions(run: DutyRun, films: list[BearingFilm]) -> Iterator[Caution]:
    """Yield a warning for each fault of each kind of bearing, with the speeds where it occurs."""
    for kind in dict.fromkeys(film.kind for film in films):
        speeds_by_fault: dict[str, list[float]] = {}
        for film in (film for film in films if film.kind == kind):
            for fault in _faults(run, film):
                speeds_by_fault.setdefault(fault, []).append(film.condition.speed)
        for fault, speeds in sorted(speeds_by_fault.items()):
            message = f"at {format_speeds(min(speeds), max(speeds))} the film {fault}"
            yield Caution((*BEARINGS_PATH, kind), message)


def _judge_worst(
    criterion: Criterion,
    column: str,
    solution: FilmSolution,
    films: list[BearingFilm],
    test: Callable[[BearingFilm], Judgement],
) -> Judgement:
    """Return the judgement of the film with the least margin, whose value is in this column."""
    judgements = [
        test(film).replace(
            criterion=criterion,
            result=f"film.duty.{column}",
            part=film.label.replace("_", " "),
            condition=film.condition,
            reason="" if film.is_sound else f"The film {film.state}.",
        )
        for film in films
    ]
    cases = CrankTrainCases(solution.run)
    loaded_by = {
        name: cylinders_on(group.throws) for group in solution.groups for name in group.names
    }
    answers = answers_from(
        placed
        for film, judgement in zip(films, judgements, strict=True)
        for placed in cases.place(judgement.part, [judgement], loaded_by[film.name])
    )
    return least_margin(judgements).replace(answers=answers)


def _unjudged_kinds(films: list[BearingFilm]) -> Iterator[Judgement]:
    """Yield a row for each kind of rotating bearing that has no film, or no roughness."""
    for kind in ROTATING_KINDS:
        label, key = f"film of each {kind.replace('_', ' ')}", f"engine.bearings.{kind}"
        parts = [PartKind.MAIN_BEARING if kind == "main" else PartKind.BIG_END]
        ratios = [film.ratio for film in films if film.kind == kind]
        if not ratios:
            yield unjudged(catalogue.FILM, f"{key}.clearance", "missing", label).about(parts=parts)
        elif any(map(math.isnan, ratios)):
            reason = "the least film is held against it"
            yield unjudged(catalogue.FILM_RATIO, f"{key}.roughness", reason, label).about(
                parts=parts
            )


def judge_films(solution: FilmSolution, films: list[BearingFilm]) -> Iterator[Judgement]:
    """Yield the worst film ratio and the highest temperature, and rows for what is not judged.

    The temperature's margin counts from the oil's supply temperature.
    """
    run = solution.run
    assert run.engine.oil
    hottest = _max_temperature(run)
    supply = run.engine.oil.supply_temperature

    def test_ratio(film: BearingFilm) -> Judgement:
        return compared("min", film.ratio, required_film_ratio(run, film.kind))

    def test_temperature(film: BearingFilm) -> Judgement:
        return compared("max", film.temperature, hottest, zero=supply if supply < hottest else 0.0)

    judged = []
    if with_ratio := [film for film in films if not math.isnan(film.ratio)]:
        judged.append(
            _judge_worst(catalogue.FILM_RATIO, "film_ratio", solution, with_ratio, test_ratio)
        )
    if math.isnan(supply):
        yield unjudged(catalogue.FILM_TEMPERATURE, "engine.oil.temperature", "missing")
    else:
        judged.append(
            _judge_worst(
                catalogue.FILM_TEMPERATURE, "temperature_K", solution, films, test_temperature
            )
        )
    for judgement in judged:
        yield unjudged_without_gas(
            subject_to(judgement, run.reservations(COMMAND)), lacks_gas(run.machine)
        )
    yield from unjudged_crank_unbalance(run.machine, catalogue.FILM)
    yield from _unjudged_kinds(films)
