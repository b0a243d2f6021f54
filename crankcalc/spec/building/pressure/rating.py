"""This module finds the mean pressures and the cycle at each speed of a rated full-load line."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crankcalc.errors import InputError
from crankcalc.mechanics.gas_cycles.cylinder_gas import Chamber
from crankcalc.mechanics.gas_cycles.rated_cycle import (
    BAR,
    CycleDemand,
    OutOfReachError,
    RatedCycle,
    friction_pressure,
    rated_cycle,
)
from crankcalc.numerics.arrays import RPM
from crankcalc.readers.document import Document
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.pressure import LOAD_KEYS, PressureSection, RatedPointSection

_LEAST_BMEP = 2 * BAR  # at the best speed; a model aeroplane's engine has 3 bar
_HIGHEST_BMEP = 120 * BAR  # past a dragster's
_LIGHT_LOAD = 0.8  # a point under this share of the curve's greatest mean pressure is light
_CLOSING_DEGREES = -90, 110  # the range of `intake_closes`, after BDC
_HIGHEST_IMEP_OVER_INTAKE = 20  # mean pressure / intake; a racing engine reaches 17


class EngineSize(NamedTuple):
    """An engine's size converts its torque to a mean pressure, and its speed to a piston speed."""

    swept: float  # m³, by all cylinders
    stroke: float
    cycle: float  # 2π or 4π


class FullLoadPoint(NamedTuple):
    """A full-load point gives the pressures, in Pa, at one speed of the full-load line."""

    speed: float
    bmep: float  # brake mean effective pressure
    imep: float  # indicated mean effective pressure
    peak: float | None  # None if the file does not give it
    intake: float | None  # likewise
    path: Path  # of the block that gives it


def _bar(pressure: float) -> str:
    return f"{pressure / BAR:.4g} bar"


def _range_of(values: list[float], unit: str) -> str:
    ends = dict.fromkeys(f"{value:.3g}" for value in (min(values), max(values)))
    return f"{' to '.join(ends)} {unit}"


@dataclass(frozen=True, eq=False)
class Rating:
    """A rating is the full-load line of `model: rated`, and fits a cycle to each of its points."""

    section: PressureSection
    points: list[FullLoadPoint]  # by rising speed; a single one holds at all speeds
    cycle: float
    document: Document
    _cycles: dict[tuple[Chamber, bool], list[RatedCycle]] = field(default_factory=dict, init=False)

    @property
    def speeds(self) -> list[float]:
        """Return the points' speeds in rising order; a single point with no speed has 0."""
        return [point.speed for point in self.points]

    @property
    def peak_origin(self) -> str:
        """Return in words whether the file gives the peak pressures, or they are assumed."""
        assumed = [point.peak is None for point in self.points]
        if all(assumed):
            return "assumed on the high side"
        return "assumed where the curve gives none" if any(assumed) else "as rated"

    def flange_share(self, speed: float) -> float:
        """Return BMEP / IMEP at this speed: the share of the gas's mean torque at the flange."""
        bmep = np.interp(speed, self.speeds, [point.bmep for point in self.points])
        imep = np.interp(speed, self.speeds, [point.imep for point in self.points])
        return float(bmep / imep)

    def _cycle(self, point: FullLoadPoint, chamber: Chamber, is_spark: bool) -> RatedCycle:
        """Return the cycle that has this point's mean pressure and peak in this chamber.

        One `peak` beside a curve is meant for its heavy points. A light point that cannot reach it
        takes 98 % of the highest peak that it can.
        """
        closes = self.section.intake_closes or 0.0
        demand = CycleDemand(point.imep, point.peak, point.intake, is_spark, closes)
        try:
            return rated_cycle(chamber.upright(), demand, self.cycle)
        except OutOfReachError as error:
            is_light = point.imep < _LIGHT_LOAD * max(other.imep for other in self.points)
            shared = self.section.peak or 0.0
            if is_light and point.peak == shared and shared > error.nearest:
                return self._cycle(point._replace(peak=0.98 * error.nearest), chamber, is_spark)
            message = self._out_of_reach_message(point, error, chamber.compression_ratio)
            raise InputError(self.document.problem((*point.path, "peak"), message)) from None

    def cycles(self, chamber: Chamber, is_spark: bool) -> list[RatedCycle]:
        """Return the cycle at each point for this chamber, solving them on first use.

        Raises InputError if no burn gives a point's peak together with its mean pressure.
        """
        key = chamber, is_spark
        if key not in self._cycles:
            self._cycles[key] = [self._cycle(point, chamber, is_spark) for point in self.points]
        return self._cycles[key]

    def _out_of_reach_message(
        self, point: FullLoadPoint, error: OutOfReachError, ratio: float
    ) -> str:
        assert point.peak is not None
        peak = _bar(point.peak)
        if len(self.points) > 1:
            peak += f" at {point.speed / RPM:.5g} rpm"
        intake = f"{'the' if point.intake else 'even an'} intake of {_bar(error.intake)}"
        if point.peak < error.compression:
            return (
                f"{peak} is under the {_bar(error.compression)} that {intake} reaches by "
                f"compression alone, at a ratio of {ratio:.4g}; check these, or give intake_closes"
            )
        bound = "more" if point.peak > error.nearest else "less"
        return (
            f"no cycle has a peak of {peak} with a mean pressure of {_bar(point.imep)}: with "
            f"{intake} and a compression ratio of {ratio:.4g}, no burn gives {bound} than "
            f"{_bar(error.nearest)}; check these and their units"
        )

    def assumptions(self, cycles: list[RatedCycle]) -> str | None:
        """Return a note of what these cycles assume, or None if the file leaves nothing open."""
        pairs = list(zip(self.points, cycles, strict=True))
        assumed = []
        if peaks := [cycle.curve.peak()[0] / BAR for point, cycle in pairs if point.peak is None]:
            assumed.append(f"a peak of {_range_of(peaks, 'bar')}, on the high side")
        if intakes := [cycle.intake / BAR for point, cycle in pairs if point.intake is None]:
            assumed.append(f"an intake of {_range_of(intakes, 'bar')}")
        if self.section.mechanical_efficiency is None:
            shares = [100 * point.bmep / point.imep for point in self.points]
            assumed.append(
                f"a mechanical efficiency of {_range_of(shares, '%')}, from its friction"
            )
        return f"Assumed for the cycle: {'; '.join(assumed)}." if assumed else None


def _bmep(point: RatedPointSection | PressureSection, speed: float, size: EngineSize) -> float:
    """Return the brake mean effective pressure: as given, or from the torque or the power."""
    if point.bmep is not None:
        return point.bmep
    torque = point.torque if point.power is None else point.power / speed
    return (torque or 0.0) * size.cycle / size.swept


def _full_load_point(
    point: RatedPointSection | PressureSection,
    speed: float,
    path: Path,
    section: PressureSection,
    size: EngineSize,
) -> FullLoadPoint:
    """Return a point with its IMEP, from the mechanical efficiency or else a friction estimate."""
    bmep = _bmep(point, speed, size)
    if section.mechanical_efficiency:
        imep = bmep / section.mechanical_efficiency
    else:
        imep = bmep + friction_pressure(bmep, size.stroke * speed / math.pi)
    peak = point.peak or section.peak
    return FullLoadPoint(speed, bmep, imep, peak, point.intake or section.intake, path)


def _curve_points(
    section: PressureSection, path: Path, findings: Findings
) -> list[tuple[RatedPointSection, Path]]:
    """Return the points of `curve` by rising speed, each with its path in the file."""
    if isinstance(section.curve, str):
        from crankcalc.spec.building.pressure.dyno import read_rated_points

        return [(point, path) for point in read_rated_points(section, path, findings)]
    points = [(point, (*path, "curve", slot)) for slot, point in enumerate(section.curve or [])]
    for point, point_path in points:
        if len(point.given(*LOAD_KEYS)) != 1:
            findings.error(point_path, "give one of torque, power and bmep")
    points.sort(key=lambda pair: pair[0].speed)
    for (first, _), (second, point_path) in pairwise(points):
        if first.speed == second.speed:
            findings.error((*point_path, "speed"), "is repeated; give each speed once")
    return points


def _check_keys(
    section: PressureSection, path: Path, rated_speed: float | None, findings: Findings
) -> None:
    given = section.given(*LOAD_KEYS, "curve")
    needs_speed = section.power or not (section.curve or section.mechanical_efficiency)
    if not given:
        findings.report_missing((*path, "power"), "give it, or torque, bmep or curve")
    elif len(given) > 1:
        findings.error((*path, given[1]), f"{given[0]} gives the load already; keep one")
    elif rated_speed is None and needs_speed and not findings.has_error_under("speed"):
        findings.error(("speed",), f"missing; the {given[0]} is that at the rated speed")
    if not isinstance(section.curve, str):
        for name in section.given("sheet", "column"):
            findings.error((*path, name), "has no meaning unless curve is a file; remove it")
    earliest, latest = _CLOSING_DEGREES
    if not earliest <= round(math.degrees(section.intake_closes or 0.0), 9) <= latest:
        findings.error((*path, "intake_closes"), f"must be from {earliest}° to {latest}° after BDC")


def _check_loads(
    points: list[FullLoadPoint], size: EngineSize, path: Path, findings: Findings
) -> None:
    """Report a greatest BMEP that no engine's full load has, and an intake too low for the load."""
    best = max(points, key=lambda point: point.bmep)
    torque = best.bmep * size.swept / size.cycle
    load = f"{torque:.4g} N·m"
    if best.speed:
        load = f"{torque * best.speed / 1e3:.4g} kW at {best.speed / RPM:.5g} rpm ({load})"
    summary = f"{load} from {size.swept * 1e3:.4g} litres is a BMEP of {_bar(best.bmep)}"
    if best.bmep > _HIGHEST_BMEP:
        findings.error(path, f"{summary}, which no engine reaches; check the units and the cycle")
    elif best.bmep < _LEAST_BMEP:
        findings.flag_implausible(
            path, f"{summary}, which is no engine's full load; check the units"
        )
    for point in points:
        if point.intake and point.imep > _HIGHEST_IMEP_OVER_INTAKE * point.intake:
            message = (
                f"{_bar(point.intake)} is too little air for a mean pressure of "
                f"{_bar(point.imep)}; for a boost above the atmosphere write barg or psig"
            )
            findings.warn((*point.path, "intake"), message)
            break


def build_rating(
    section: PressureSection,
    path: Path,
    rated_speed: float | None,
    size: EngineSize,
    findings: Findings,
) -> Rating | None:
    """Return the full-load line of a rated block, or None after an error or without a bore.

    `rated_speed` is the file's `speed`, at which a single power, torque or BMEP is taken.
    """
    before = len(findings.errors)
    _check_keys(section, path, rated_speed, findings)
    listed = _curve_points(section, path, findings)
    if len(findings.errors) > before or findings.has_error_under("speed") or math.isnan(size.swept):
        return None
    points = [
        _full_load_point(point, point.speed, point_path, section, size)
        for point, point_path in listed
    ]
    points = points or [_full_load_point(section, rated_speed or 0.0, path, section, size)]
    _check_loads(points, size, path, findings)
    if len(findings.errors) > before:
        return None
    return Rating(section, points, size.cycle, findings.document)
