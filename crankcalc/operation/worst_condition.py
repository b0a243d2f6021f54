"""This module finds the operating condition of the duty in which any figure is greatest.

The duty is covered by lines: one along the speeds of each load case, and one along the loads at
each sampled speed. A peak between the samples of a line is then sought by Brent's method.
"""

import math
from collections.abc import Callable, Collection, Iterator
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from crankcalc.duty.condition import NO_LOAD, EngineState, OperatingCondition
from crankcalc.duty.load_cases import LoadCaseKind
from crankcalc.duty.speeds import distinct_speeds
from crankcalc.numerics.peaks import is_local_peak
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.operation.duty_run import DutyRun
from crankcalc.spec.building.engine.needs import Need

_FEWEST_SPEEDS = 5  # in one load case
_EXHAUSTIVE_SAMPLES = 17  # that are added to every line
_LEAST_GAIN = 1e-4  # share of the greatest value; a peak that promises less is not refined
_PEAK_TOLERANCE = 1e-4  # share of the interval around a peak
_PROBE = 0.01  # share of a line's last interval, at which the slope at its end is taken

Figure = Callable[[OperatingCondition], float]


class _DutyLine(NamedTuple):
    """A duty line is a run of operating conditions, along which the speed or the load rises."""

    condition_at: Callable[[float], OperatingCondition]
    samples: list[float]  # speeds in rad/s, or shares of the duty's load


def _at_speed(
    run: DutyRun, like: OperatingCondition, share: float, speed: float
) -> OperatingCondition:
    """Return a condition like this one, at this speed and this share of the duty's load there."""
    return like._replace(speed=speed, load=share * run.load_at(speed) if share else NO_LOAD)


def _speed_lines(run: DutyRun, kinds: Collection[LoadCaseKind], count: int) -> Iterator[_DutyLine]:
    """Yield a line for each load case of these kinds, through the speeds that the run samples."""
    for kind in kinds:
        by_case: dict[object, list[OperatingCondition]] = {}
        for condition in run.conditions([kind], count):
            by_case.setdefault((condition.misfiring, condition.state), []).append(condition)
        for conditions in by_case.values():
            first, speeds = conditions[0], [condition.speed for condition in conditions]
            if kind is LoadCaseKind.STANDSTILL:
                yield _DutyLine(partial(_unchanged, first), speeds)
                continue
            # The run takes some cases at their ends only, which is enough for a stress alone.
            if kind is LoadCaseKind.OVERSPEED:
                speeds += np.linspace(min(run.loaded_range[1], *speeds), max(speeds), 3).tolist()
            elif len(speeds) < count:
                speeds += np.linspace(min(speeds), max(speeds), count).tolist()
            share = float(kind.is_under_load)
            yield _DutyLine(partial(_at_speed, run, first, share), sorted(distinct_speeds(speeds)))


def _unchanged(condition: OperatingCondition, _: float) -> OperatingCondition:
    return condition


def _load_lines(run: DutyRun, count: int) -> Iterator[_DutyLine]:
    """Yield a line through the part loads at each loaded speed, if the duty has part loads.

    What may run with no load may run with any. With no compression ratio, the pressure of a
    combustion engine is known only at the two ends.
    """
    unloaded = run.conditions([LoadCaseKind.NO_LOAD], count)
    burns = any(source.has_combustion for source in run.machine.pressure_sources)
    if not unloaded:
        return
    if burns and Need.COMPRESSION in run.engine.missing_keys:
        run.note("With no compression_ratio, limits over the duty leave out the part loads.")
        return
    # A compressor that is only ever bypassed does not run vented, which is where its loads end.
    reaches_zero = any(condition.state is EngineState.WORKING for condition in unloaded)
    shares = [0.0, 0.5, 1.0] if reaches_zero else [1 / 3, 2 / 3, 1.0]
    for condition in run.loaded_conditions(count):
        yield _DutyLine(partial(_at_speed, run, condition, speed=condition.speed), shares)


def _line_without_gas(run: DutyRun, kinds: Collection[LoadCaseKind], count: int) -> _DutyLine:
    """Return the one line that covers the duty where only the speed matters."""
    conditions = run.conditions(kinds, count)
    top = max((c.speed for c in conditions if not c.is_overspeed), default=0.0)

    def condition_at(speed: float) -> OperatingCondition:
        state = EngineState.OVERSPEED if speed > top else EngineState.WORKING
        return OperatingCondition(speed, math.nan, state=state)

    return _DutyLine(condition_at, sorted(distinct_speeds([c.speed for c in conditions])))


class _WorstSearch:
    """A worst search keeps the first condition with the greatest figure, but for round-off."""

    def __init__(self, figure: Figure) -> None:
        self._figure = cache(figure)
        self.worst: OperatingCondition | None = None
        self.greatest = -math.inf

    def value(self, line: _DutyLine, place: float) -> float:
        """Return the figure at this place on a line, and keep its condition if it is the worst."""
        condition = line.condition_at(float(place))
        value = self._figure(condition)
        if self.worst is None or (
            value > self.greatest and not math.isclose(value, self.greatest, rel_tol=1e-9)
        ):
            self.worst, self.greatest = condition, value
        return value

    def search(self, lines: list[_DutyLine]) -> None:
        """Sample all these lines, and then refine their peaks."""
        if is_exhaustive():
            lines = [_with_more_samples(line) for line in lines]
        sampled = [[self.value(line, place) for place in line.samples] for line in lines]
        for line, values in zip(lines, sampled, strict=True):
            if len(values) > 1 and np.isfinite(values).all():
                for index in np.flatnonzero(is_local_peak(np.array(values))):
                    self._refine(line, values, int(index))

    def _refine(self, line: _DutyLine, values: list[float], index: int) -> None:
        """Seek the peak beside a sample that is at least as high as its neighbours.

        Screening: it is left alone if it would stay under the greatest value even if the figure
        rose across a whole interval at twice the steepest slope nearby. At the end of a line it is
        also left alone if the figure still rises there.
        """
        places = np.array(line.samples)
        low, here, high = places[np.clip([index - 1, index, index + 1], 0, len(places) - 1)]
        slopes = np.abs(np.diff(values) / np.diff(places))[max(index - 2, 0) : index + 2]
        reach = values[index] + 2 * slopes.max() * max(here - low, high - here)
        if reach <= self.greatest + _LEAST_GAIN * abs(self.greatest):
            return
        if here in (low, high):
            inside = here + _PROBE * (low + high - 2 * here)
            if self.value(line, inside) <= values[index]:
                return
        from scipy.optimize import minimize_scalar

        minimize_scalar(
            lambda place: -float(np.nan_to_num(self.value(line, place), posinf=1e99, neginf=-1e99)),
            bounds=(low, high),
            method="bounded",
            options={"xatol": _PEAK_TOLERANCE * (high - low)},
        )


def _with_more_samples(line: _DutyLine) -> _DutyLine:
    even = np.linspace(line.samples[0], line.samples[-1], _EXHAUSTIVE_SAMPLES).tolist()
    return line._replace(samples=sorted(distinct_speeds([*line.samples, *even])))


def worst_condition(
    run: DutyRun, kinds: Collection[LoadCaseKind], figure: Figure, feels_gas: bool = True
) -> OperatingCondition:
    """Return the condition, in the load cases of these kinds, in which a figure is greatest.

    Unless the figure `feels_gas`, only the speed varies, and each condition's load is NaN.
    """
    count = max(run.stress_speed_count, _FEWEST_SPEEDS)
    search = _WorstSearch(figure)
    if not (feels_gas and run.engine.has_pressure):
        search.search([_line_without_gas(run, kinds, count)])
    else:
        by_load = list(_load_lines(run, count))
        search.search([*_speed_lines(run, kinds, count), *by_load])
        worst = search.worst
        assert worst
        # A peak at a part load may also lie between the speeds.
        if by_load and worst.speed and NO_LOAD < worst.load < run.load_at(worst.speed):
            share = worst.load / run.load_at(worst.speed)
            speeds = [condition.speed for condition in run.loaded_conditions(count)]
            search.search([_DutyLine(partial(_at_speed, run, worst, share), speeds)])
    assert search.worst
    return search.worst
