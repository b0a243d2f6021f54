"""Whether the bearings' films stay thick and cool, over the whole duty."""

import math
from collections.abc import Callable, Iterator

from crankcalc.analyses.film import COMMAND
from crankcalc.analyses.film.solution import Film
from crankcalc.duty.speeds import format_speeds
from crankcalc.operation.coverage import lacks_gas, own_unbalance, with_gas
from crankcalc.operation.duty_run import DutyRun
from crankcalc.verdicts import catalogue
from crankcalc.verdicts.criterion import Criterion
from crankcalc.verdicts.judgement import (
    Caution,
    Judgement,
    compared,
    least_margin,
    subject_to,
    unjudged,
)

LEAST_RATIO = 3.0  # where a smooth film ends
HOTTEST = 273.15 + 160  # where oil and overlay age quickly
RIGID_UP_TO = 150e6  # above it a real shell gives way, and spreads the pressure
TURNING = ("main", "big_end")
BEARINGS = ("engine", "bearings")


def least_ratio(run: DutyRun, kind: str) -> float:
    return getattr(run.engine.section.bearings, kind).min_film_ratio or LEAST_RATIO


def _hottest(run: DutyRun) -> float:
    assert run.engine.section.oil
    return run.engine.section.oil.max_temperature or HOTTEST


def cautions(run: DutyRun, films: list[Film]) -> Iterator[Caution]:
    hottest = _hottest(run)
    for kind in dict.fromkeys(film.name[0] for film in films):
        least = least_ratio(run, kind)
        faults: dict[str, list[float]] = {}
        for film in (film for film in films if film.name[0] == kind):
            found = []
            if not film.is_sound:
                found.append(film.state)
            if film.is_sound and film.ratio < least:
                found.append(
                    f"is under {least:g} times the roughness, so the smooth model has ended"
                )
            if film.is_sound and film.temperature > hottest:
                found.append(f"is over {hottest - 273.15:g} °C")
            for words in found:
                faults.setdefault(words, []).append(film.condition.speed)
        for words, speeds in sorted(faults.items()):
            yield Caution(
                (*BEARINGS, kind), f"at {format_speeds(min(speeds), max(speeds))} the film {words}"
            )


def _worst(
    criterion: Criterion, column: str, films: list[Film], test: Callable[[Film], Judgement]
) -> Judgement:
    return least_margin(
        test(film).replace(
            criterion=criterion,
            result=f"film.duty.{column}",
            part=film.label.replace("_", " "),
            condition=film.condition,
            reason="" if film.is_sound else f"The film {film.state}.",
        )
        for film in films
    )


def judgements(run: DutyRun, films: list[Film]) -> Iterator[Judgement]:
    assert run.engine.oil
    hottest = _hottest(run)
    supply = run.engine.oil.supply_temperature

    def thick_enough(film: Film) -> Judgement:
        return compared("min", film.ratio, least_ratio(run, film.name[0]))

    def cool_enough(film: Film) -> Judgement:
        return compared("max", film.temperature, hottest, zero=supply if supply < hottest else 0.0)

    found = []
    if known := [film for film in films if not math.isnan(film.ratio)]:
        found.append(_worst(catalogue.FILM_RATIO, "film_ratio", known, thick_enough))
    if math.isnan(supply):
        yield unjudged(catalogue.FILM_TEMPERATURE, "engine.oil.temperature", "missing")
    else:
        found.append(_worst(catalogue.FILM_TEMPERATURE, "temperature_K", films, cool_enough))
    for judgement in found:
        yield with_gas(subject_to(judgement, run.reservations(COMMAND)), lacks_gas(run.machine))
    yield from own_unbalance(run.machine, catalogue.FILM)
    for kind in TURNING:
        name, key = f"film of each {kind.replace('_', ' ')}", f"engine.bearings.{kind}"
        ratios = [film.ratio for film in films if film.name[0] == kind]
        if not ratios:
            yield unjudged(catalogue.FILM, f"{key}.clearance", "missing", name)
        elif any(map(math.isnan, ratios)):
            yield unjudged(
                catalogue.FILM_RATIO, f"{key}.roughness", "the least film is held against it", name
            )
