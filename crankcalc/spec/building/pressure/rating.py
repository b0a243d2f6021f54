"""From `model: rated` to the mean pressures and the cycle at each speed of the full-load line."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crankcalc.errors import InputError
from crankcalc.mechanics.gas_cycles.cylinder_gas import Chamber
from crankcalc.mechanics.gas_cycles.rated_cycle import (
    BAR,
    Demand,
    OutOfReachError,
    RatedCycle,
    friction_pressure,
    rated_cycle,
)
from crankcalc.numerics.arrays import RPM
from crankcalc.readers.document import Document, Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models.pressure import LOAD_KEYS, Pressure, RatedPoint

_LEAST_BMEP = 2 * BAR  # at the best speed; a model aeroplane's engine has 3 bar
_HIGHEST_BMEP = 120 * BAR  # past a dragster's
_LIGHT = 0.8  # of the curve's greatest mean pressure
_CLOSING_DEGREES = -90, 110
_MOST_WORK_FOR_THE_AIR = 20  # mean pressure / intake; a racing engine reaches 17


class EngineSize(NamedTuple):
    swept: float  # by all cylinders
    stroke: float
    cycle: float


class Station(NamedTuple):
    """One point of the full-load line. What the file does not give is None."""

    speed: float
    bmep: float
    imep: float
    peak: float | None
    intake: float | None
    path: Path  # of the block that gives it


def _bar(pressure: float) -> str:
    return f"{pressure / BAR:.4g} bar"


def _range_of(values: list[float], unit: str) -> str:
    ends = dict.fromkeys(f"{value:.3g}" for value in (min(values), max(values)))
    return f"{' to '.join(ends)} {unit}"


@dataclass(frozen=True, eq=False)
class Rating:
    section: Pressure
    stations: list[Station]  # by rising speed; a single one holds at all speeds
    cycle: float
    document: Document
    _cycles: dict[tuple[Chamber, bool], list[RatedCycle]] = field(default_factory=dict, init=False)

    @property
    def speeds(self) -> list[float]:
        return [station.speed for station in self.stations]

    @property
    def origin(self) -> str:
        assumed = [station.peak is None for station in self.stations]
        if all(assumed):
            return "assumed on the high side"
        return "assumed where the curve gives none" if any(assumed) else "as rated"

    def flange_share(self, speed: float) -> float:
        """Of the gas's mean torque."""
        bmep = np.interp(speed, self.speeds, [station.bmep for station in self.stations])
        imep = np.interp(speed, self.speeds, [station.imep for station in self.stations])
        return float(bmep / imep)

    def _cycle(self, station: Station, chamber: Chamber, is_spark: bool) -> RatedCycle:
        """The peak beside a curve is that of its heavy points; a light one may not reach it."""
        closes = self.section.intake_closes or 0.0
        demand = Demand(station.imep, station.peak, station.intake, is_spark, closes)
        try:
            return rated_cycle(chamber.upright(), demand, self.cycle)
        except OutOfReachError as error:
            is_light = station.imep < _LIGHT * max(other.imep for other in self.stations)
            shared = self.section.peak or 0.0
            if is_light and station.peak == shared and shared > error.nearest:
                return self._cycle(station._replace(peak=0.98 * error.nearest), chamber, is_spark)
            message = self._why_not(station, error, chamber.compression_ratio)
            raise InputError(self.document.problem((*station.path, "peak"), message)) from None

    def cycles(self, chamber: Chamber, is_spark: bool) -> list[RatedCycle]:
        key = chamber, is_spark
        if key not in self._cycles:
            self._cycles[key] = [self._cycle(at, chamber, is_spark) for at in self.stations]
        return self._cycles[key]

    def _why_not(self, station: Station, error: OutOfReachError, ratio: float) -> str:
        assert station.peak is not None
        peak = _bar(station.peak)
        if len(self.stations) > 1:
            peak += f" at {station.speed / RPM:.5g} rpm"
        intake = f"{'the' if station.intake else 'even an'} intake of {_bar(error.intake)}"
        if station.peak < error.compression:
            return (
                f"{peak} is under the {_bar(error.compression)} that {intake} reaches by "
                f"compression alone, at a ratio of {ratio:.4g}; check these, or give intake_closes"
            )
        bound = "more" if station.peak > error.nearest else "less"
        return (
            f"no cycle has a peak of {peak} with a mean pressure of {_bar(station.imep)}: with "
            f"{intake} and a compression ratio of {ratio:.4g}, no burn gives {bound} than "
            f"{_bar(error.nearest)}; check these and their units"
        )

    def assumptions(self, cycles: list[RatedCycle]) -> str | None:
        """What the file left open, as a note."""
        pairs = list(zip(self.stations, cycles, strict=True))
        found = []
        if peaks := [cycle.curve.peak()[0] / BAR for at, cycle in pairs if at.peak is None]:
            found.append(f"a peak of {_range_of(peaks, 'bar')}, on the high side")
        if intakes := [cycle.intake / BAR for at, cycle in pairs if at.intake is None]:
            found.append(f"an intake of {_range_of(intakes, 'bar')}")
        if self.section.mechanical_efficiency is None:
            shares = [100 * station.bmep / station.imep for station in self.stations]
            found.append(f"a mechanical efficiency of {_range_of(shares, '%')}, from its friction")
        return f"Assumed for the cycle: {'; '.join(found)}." if found else None


def _bmep(point: RatedPoint | Pressure, speed: float, size: EngineSize) -> float:
    if point.bmep is not None:
        return point.bmep
    torque = point.torque if point.power is None else point.power / speed
    return (torque or 0.0) * size.cycle / size.swept


def _station(
    point: RatedPoint | Pressure, speed: float, path: Path, section: Pressure, size: EngineSize
) -> Station:
    bmep = _bmep(point, speed, size)
    if section.mechanical_efficiency:
        imep = bmep / section.mechanical_efficiency
    else:
        imep = bmep + friction_pressure(bmep, size.stroke * speed / math.pi)
    peak = point.peak or section.peak
    return Station(speed, bmep, imep, peak, point.intake or section.intake, path)


def _listed(section: Pressure, path: Path, findings: Findings) -> list[tuple[RatedPoint, Path]]:
    """The curve's points by rising speed, each with its place in the file."""
    if isinstance(section.curve, str):
        from crankcalc.spec.building.pressure.dyno import points_in_file

        return [(point, path) for point in points_in_file(section, path, findings)]
    points = [(point, (*path, "curve", slot)) for slot, point in enumerate(section.curve or [])]
    for point, here in points:
        if len(point.given(*LOAD_KEYS)) != 1:
            findings.error(here, "give one of torque, power and bmep")
    points.sort(key=lambda pair: pair[0].speed)
    for (first, _), (second, here) in pairwise(points):
        if first.speed == second.speed:
            findings.error((*here, "speed"), "is repeated; give each speed once")
    return points


def _check_keys(section: Pressure, path: Path, rated: float | None, findings: Findings) -> None:
    given = section.given(*LOAD_KEYS, "curve")
    needs_speed = section.power or not (section.curve or section.mechanical_efficiency)
    if not given:
        findings.require((*path, "power"), "give it, or torque, bmep or curve")
    elif len(given) > 1:
        findings.error((*path, given[1]), f"{given[0]} gives the load already; keep one")
    elif rated is None and needs_speed and not findings.faulty("speed"):
        findings.error(("speed",), f"missing; the {given[0]} is that at the rated speed")
    if not isinstance(section.curve, str):
        for name in section.given("sheet", "column"):
            findings.error((*path, name), "has no meaning unless curve is a file; remove it")
    earliest, latest = _CLOSING_DEGREES
    if not earliest <= round(math.degrees(section.intake_closes or 0.0), 9) <= latest:
        findings.error((*path, "intake_closes"), f"must be from {earliest}° to {latest}° after BDC")


def _check_loads(stations: list[Station], size: EngineSize, path: Path, findings: Findings) -> None:
    best = max(stations, key=lambda station: station.bmep)
    torque = best.bmep * size.swept / size.cycle
    load = f"{torque:.4g} N·m"
    if best.speed:
        load = f"{torque * best.speed / 1e3:.4g} kW at {best.speed / RPM:.5g} rpm ({load})"
    words = f"{load} from {size.swept * 1e3:.4g} litres is a BMEP of {_bar(best.bmep)}"
    if best.bmep > _HIGHEST_BMEP:
        findings.error(path, f"{words}, which no engine reaches; check the units and the cycle")
    elif best.bmep < _LEAST_BMEP:
        findings.doubt(path, f"{words}, which is no engine's full load; check the units")
    for station in stations:
        if station.intake and station.imep > _MOST_WORK_FOR_THE_AIR * station.intake:
            message = (
                f"{_bar(station.intake)} is too little air for a mean pressure of "
                f"{_bar(station.imep)}; for a boost above the atmosphere write barg or psig"
            )
            findings.warn((*station.path, "intake"), message)
            break


def build_rating(
    section: Pressure, path: Path, rated: float | None, size: EngineSize, findings: Findings
) -> Rating | None:
    before = len(findings.errors)
    _check_keys(section, path, rated, findings)
    points = _listed(section, path, findings)
    if len(findings.errors) > before or findings.faulty("speed") or math.isnan(size.swept):
        return None
    stations = [_station(point, point.speed, here, section, size) for point, here in points]
    stations = stations or [_station(section, rated or 0.0, path, section, size)]
    _check_loads(stations, size, path, findings)
    if len(findings.errors) > before:
        return None
    return Rating(section, stations, size.cycle, findings.document)
