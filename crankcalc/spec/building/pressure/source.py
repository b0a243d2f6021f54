"""A source of cylinder pressure, which gives each cylinder's curve at any speed."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

from crankcalc.errors import InputError
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    ATMOSPHERE,
    Chamber,
    Curve,
    QuasiReal,
    Tabulated,
    blend,
    lahceb_intake,
)
from crankcalc.mechanics.gas_cycles.part_load import DIESEL_FROM, Steady
from crankcalc.mechanics.gas_cycles.working_cycles import BothSides, OneEnd
from crankcalc.numerics.arrays import RPM
from crankcalc.readers.document import Document
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.working_cycles import NEEDED, Laws
from crankcalc.spec.models.pressure import LOAD_KEYS, Pressure, Trace

if TYPE_CHECKING:
    from crankcalc.spec.building.pressure.rating import Rating

TRACE_KEYS = tuple(Trace.model_fields)
_SHARED_KEYS = ("model", "crankcase", "intake", "exhaust", "compression_exponent", "ignition")
KEYS = {
    "rated": (
        *("model", "crankcase", "ignition", *LOAD_KEYS, "curve", "sheet", "column"),
        *("peak", "intake", "intake_closes", "mechanical_efficiency"),
    ),
    "quasi-real": (
        *_SHARED_KEYS,
        "expansion_exponent",
        "pressure_ratio",
        "isobaric_ratio",
        "isothermal_ratio",
    ),
    "wiebe": (*_SHARED_KEYS, "imep", "burn_start", "burn_duration", "burn_shape"),
    "steam": (
        "model",
        "crankcase",
        "acting",
        "crank_end",
        "compression",
        "exponent",
        *NEEDED["steam"],
    ),
    "compressor": (
        "model",
        "crankcase",
        "acting",
        "crank_end",
        "valve_loss",
        "unloaded",
        *NEEDED["compressor"],
    ),
    "file": (
        *(name for name in TRACE_KEYS if name != "load"),
        "crankcase",
        "acting",
        "crank_end",
        "ignition",
    ),
    "traces": (
        *(name for name in TRACE_KEYS if name != "file"),
        "crankcase",
        "traces",
        "ignition",
    ),
}

Stations = list[tuple[float, Tabulated]]


@lru_cache(maxsize=128)
def _between(first: Tabulated, second: Tabulated, share: float) -> Tabulated:
    """Kept, so that all cylinders share one curve and what is worked out from it."""
    return replace(blend(first, second, share), smooth=first.smooth and second.smooth)


def interpolate(stations: Stations, at: float) -> Tabulated:
    """Between the two nearest traces; beyond the ends, the end one."""
    for (low, first), (high, second) in pairwise(stations):
        if low < at < high:
            return _between(first, second, (at - low) / (high - low))
    return min(stations, key=lambda station: abs(station[0] - at))[1]


@dataclass(frozen=True, eq=False)
class PressureSource:
    section: Pressure
    path: Path
    cycle: float
    document: Document
    traces: Stations  # by speed, each at the chosen load; empty for a model
    laws: Laws | None = None
    crank_end: Tabulated | None = None
    rating: "Rating | None" = None  # once the swept volume is known
    is_card: bool = False  # measured on a compressor or a steam engine

    @property
    def is_rated(self) -> bool:
        return self.section.model == "rated"

    @property
    def acting(self) -> str:
        return self.section.acting or ("double" if self.section.crank_end else "head-end")

    @property
    def burns(self) -> bool:
        """Whether it is an engine's cycle above the piston, which can misfire."""
        return self.laws is None and self.acting == "head-end" and not self.is_card

    @property
    def origin(self) -> str:
        """Where its peak comes from, in words."""
        section = self.section
        if section.model is None:
            return "measured"
        if self.laws:
            return "as given"
        if self.rating:
            return self.rating.origin
        shaping = set(KEYS[section.model]) - {"model", "crankcase", "exhaust", "imep", "ignition"}
        which = "keys" if section.given(*shaping) else "defaults"
        return f"from the {section.model} model's {which}"

    def is_throttled(self, chamber: Chamber) -> bool:
        """Whether a spark ignites it, so that its load is lowered by lowering its intake."""
        if self.section.ignition:
            return self.section.ignition == "spark"
        return chamber.compression_ratio < DIESEL_FROM - 1e-9

    @property
    def crankcase(self) -> float:
        return ATMOSPHERE if self.section.crankcase is None else self.section.crankcase

    @property
    def trace_speeds(self) -> list[float]:
        """Those of its full-load line, if it has one."""
        speeds = self.rating.speeds if self.rating else [speed for speed, _ in self.traces]
        return speeds if len(speeds) > 1 else []

    def flange_share(self, speed: float) -> float:
        """How much of the gas's mean torque leaves the engine. Only a rating knows of friction."""
        return self.rating.flange_share(speed) if self.rating else 1.0

    @property
    def needs_speed(self) -> bool:
        model = self.section.model
        return bool(self.trace_speeds) or (model == "quasi-real" and self.section.intake is None)

    def speed_warning(self, speed: float) -> str | None:
        speeds = self.trace_speeds
        if not speeds or speeds[0] * (1 - 1e-9) <= speed <= speeds[-1] * (1 + 1e-9):
            return None
        whose, nearest = ("curve's", "point") if self.rating else ("traces'", "trace")
        return (
            f"{speed / RPM:g} rpm is outside the {whose} {speeds[0] / RPM:g} to "
            f"{speeds[-1] / RPM:g} rpm; the nearest {nearest} is used as it is"
        )

    def curve(self, chamber: Chamber, speed: float) -> Curve:
        if self.acting == "head-end":
            return self._head_end(chamber, speed)
        below = self._by_law(chamber, "crank-end") if self.laws else self.crank_end
        assert below is not None
        above = self._head_end(chamber, speed) if self.acting == "double" else None
        return BothSides(above, below, 1 - chamber.rod_area / chamber.area, self.crankcase)

    def _by_law(self, chamber: Chamber, end: str) -> Curve:
        assert self.laws
        if self.section.suction and self.section.unloaded in (end, "both"):
            return Steady(self.section.suction)
        at_crank_end = end == "crank-end"
        law = self.laws.crank_end if at_crank_end else self.laws.head_end
        return OneEnd(law, chamber.linkage, at_crank_end)

    def _head_end(self, chamber: Chamber, speed: float) -> Curve:
        if self.laws:
            return self._by_law(chamber, "head-end")
        if self.rating:
            cycles = self.rating.cycles(chamber, self.is_throttled(chamber))
            curves = [cycle.curve for cycle in cycles]
            return interpolate(list(zip(self.rating.speeds, curves, strict=True)), speed)
        if self.traces:
            return interpolate(self.traces, speed)
        if self.section.model == "wiebe":
            return self._wiebe(chamber)
        return self._quasi_real(chamber, speed)

    def _quasi_real(self, chamber: Chamber, speed: float) -> QuasiReal:
        section = self.section
        ratio = chamber.compression_ratio
        intake = section.intake or lahceb_intake(speed, ratio)
        if not section.intake and intake < 0.2e5:
            reason = f"the formula for it gives only {intake / 1e5:.2f} bar at {speed / RPM:g} rpm"
            raise self.document.missing((*self.path, "intake"), reason)
        isobaric, isothermal = section.isobaric_ratio or 1.4, section.isothermal_ratio or 1.3
        if isobaric * isothermal > ratio:
            message = (
                f"isobaric_ratio × isothermal_ratio is {isobaric * isothermal:.3g}, "
                f"but the gas can only expand {ratio:.3g} times; lower them"
            )
            raise InputError(self.document.problem(self.path, message))
        return QuasiReal(
            chamber,
            intake,
            section.exhaust or 1.12e5,
            section.compression_exponent or 1.36,
            section.expansion_exponent or 1.28,
            section.pressure_ratio or 1.7,
            isobaric,
            isothermal,
            self.cycle,
        )

    def _wiebe(self, chamber: Chamber) -> Tabulated:
        from crankcalc.mechanics.gas_cycles.combustion import Burn, wiebe_curve

        section = self.section
        intake = self.section.intake or ATMOSPHERE
        burn = Burn(
            section.imep or 0.0,
            intake,
            section.exhaust or 1.05 * intake,
            math.radians(-12) if section.burn_start is None else section.burn_start,
            section.burn_duration or math.radians(65),
            2.0 if section.burn_shape is None else section.burn_shape,
            section.compression_exponent or 1.33,
        )
        return wiebe_curve(chamber, burn, self.cycle)
