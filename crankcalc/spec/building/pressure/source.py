"""A source of pressure gives a cylinder's pressure curve at full load, at any speed."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

from crankcalc.errors import InputError
from crankcalc.mechanics.gas_cycles.cylinder_gas import (
    ATMOSPHERE,
    Chamber,
    PressureCurve,
    QuasiRealCurve,
    TabulatedCurve,
    blend_tabulated,
    lahceb_intake,
    mean_pressure,
)
from crankcalc.mechanics.gas_cycles.part_load import LEAST_DIESEL_RATIO, ConstantPressure
from crankcalc.mechanics.gas_cycles.working_cycles import BothEndsCurve, OneEndCurve
from crankcalc.numerics.arrays import RPM
from crankcalc.readers.document import Document
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.pressure.working_cycles import REQUIRED_KEYS, EndLaws
from crankcalc.spec.models.pressure import LOAD_KEYS, PressureSection, TraceSection

if TYPE_CHECKING:
    from crankcalc.spec.building.pressure.rating import Rating

TRACE_KEYS = tuple(TraceSection.model_fields)
_SHARED_KEYS = ("model", "crankcase", "intake", "exhaust", "compression_exponent", "ignition")
# The keys that have a meaning with each model, with one file, and with a list of traces.
KEYS_BY_SOURCE = {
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
        *REQUIRED_KEYS["steam"],
    ),
    "compressor": (
        "model",
        "crankcase",
        "acting",
        "crank_end",
        "valve_loss",
        "unloaded",
        *REQUIRED_KEYS["compressor"],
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

# Pairs of a speed or a load and the trace there, in rising order.
TraceSeries = list[tuple[float, TabulatedCurve]]


@lru_cache(maxsize=128)
def _blended(first: TabulatedCurve, second: TabulatedCurve, share: float) -> TabulatedCurve:
    """Return the trace that lies this share of the way from the first to the second.

    It is cached, so that all cylinders share one curve and what is worked out from it.
    """
    return replace(blend_tabulated(first, second, share), smooth=first.smooth and second.smooth)


def interpolate(series: TraceSeries, at: float) -> TabulatedCurve:
    """Return the trace at this speed or load, interpolated linearly between its two neighbours.

    Beyond either end of the series, the trace at that end is returned as it is.
    """
    for (low, first), (high, second) in pairwise(series):
        if low < at < high:
            return _blended(first, second, (at - low) / (high - low))
    return min(series, key=lambda point: abs(point[0] - at))[1]


@dataclass(frozen=True, eq=False)
class PressureSource:
    """A pressure source is one checked `pressure` block: measured traces, or a model of the cycle.

    Cylinders may share one, so its methods take the chamber that a model depends on.
    """

    section: PressureSection
    path: Path
    cycle: float  # 2π or 4π
    document: Document
    traces: TraceSeries  # by speed, each at the chosen load; empty for a model
    laws: EndLaws | None = None  # of a steam or compressor model
    crank_end: TabulatedCurve | None = None  # measured under the piston, on the head end's angles
    rating: "Rating | None" = None  # of a rated model, once the swept volume is known
    is_card: bool = False  # measured on a compressor or a steam engine

    @property
    def is_rated(self) -> bool:
        """Return whether the cycle is fitted to a rated power, torque, BMEP or full-load curve."""
        return self.section.model == "rated"

    @property
    def acting(self) -> str:
        """Return which sides of the piston work: "head-end", "crank-end" or "double"."""
        return self.section.acting or ("double" if self.section.crank_end else "head-end")

    @property
    def has_combustion(self) -> bool:
        """Return whether this is a combustion cycle above the piston alone, which can misfire."""
        return self.laws is None and self.acting == "head-end" and not self.is_card

    def is_compressor(self, chamber: Chamber) -> bool:
        """Return whether it has no combustion, and absorbs work or is an unloaded compressor's."""
        if self.has_combustion or self.section.model:
            return self.section.model == "compressor"
        speed = self.traces[0][0] if self.traces else 0.0
        return mean_pressure(chamber.linkage, self.curve(chamber, speed), self.cycle) < 0

    def bypass_curve(self, chamber: Chamber, speed: float) -> PressureCurve:
        """Return a compressor's pressure on bypass, which is the suction's at each working end.

        The lowest pressure of a measured card stands for its suction.
        """

        def at_suction(card: TabulatedCurve | None) -> ConstantPressure:
            return ConstantPressure(card.pressures.min() if card else self.section.suction or 0.0)

        head_card = interpolate(self.traces, speed) if self.traces else None
        head_end = None if self.acting == "crank-end" else at_suction(head_card)
        if self.acting == "head-end":
            assert head_end
            return head_end
        annulus = 1 - chamber.rod_area / chamber.area
        return BothEndsCurve(head_end, at_suction(self.crank_end), annulus, self.crankcase)

    @property
    def peak_origin(self) -> str:
        """Return where the peak pressure comes from, in words such as "measured"."""
        section = self.section
        if section.model is None:
            return "measured"
        if self.laws:
            return "as given"
        if self.rating:
            return self.rating.peak_origin
        shaping = set(KEYS_BY_SOURCE[section.model]) - {
            "model",
            "crankcase",
            "exhaust",
            "imep",
            "ignition",
        }
        basis = "keys" if section.given(*shaping) else "defaults"
        return f"from the {section.model} model's {basis}"

    def is_throttled(self, chamber: Chamber) -> bool:
        """Return whether it has spark ignition, so that its intake pressure falls with the load.

        Without the key `ignition`, the chamber's compression ratio decides.
        """
        if self.section.ignition:
            return self.section.ignition == "spark"
        return chamber.compression_ratio < LEAST_DIESEL_RATIO - 1e-9

    @property
    def crankcase(self) -> float:
        """Return the absolute pressure under the piston, which is 1 atm by default."""
        return ATMOSPHERE if self.section.crankcase is None else self.section.crankcase

    @property
    def full_load_speeds(self) -> list[float]:
        """Return the rising speeds of its traces or full-load curve; none if it has only one."""
        speeds = self.rating.speeds if self.rating else [speed for speed, _ in self.traces]
        return speeds if len(speeds) > 1 else []

    def flange_share(self, speed: float) -> float:
        """Return the share of the gas's mean torque that reaches the flange at this speed.

        Only a rated cycle knows of friction, so it is 1 for every other source.
        """
        return self.rating.flange_share(speed) if self.rating else 1.0

    @property
    def needs_speed(self) -> bool:
        """Return whether the curve depends on the speed."""
        model = self.section.model
        return bool(self.full_load_speeds) or (
            model == "quasi-real" and self.section.intake is None
        )

    def speed_warning(self, speed: float) -> str | None:
        """Return a warning if this speed is outside those of its traces or its curve; else None."""
        speeds = self.full_load_speeds
        if not speeds or speeds[0] * (1 - 1e-9) <= speed <= speeds[-1] * (1 + 1e-9):
            return None
        whose, nearest = ("curve's", "point") if self.rating else ("traces'", "trace")
        return (
            f"{speed / RPM:g} rpm is outside the {whose} {speeds[0] / RPM:g} to "
            f"{speeds[-1] / RPM:g} rpm; the nearest {nearest} is used as it is"
        )

    def curve(self, chamber: Chamber, speed: float) -> PressureCurve:
        """Return the pressure over one cycle in this chamber, at this speed and full load.

        Where the crank end works, the curve holds both sides of the piston. Raises InputError if
        the model cannot give a cycle for this chamber and speed.
        """
        if self.acting == "head-end":
            return self._head_end_curve(chamber, speed)
        crank_end = self._law_curve(chamber, "crank-end") if self.laws else self.crank_end
        assert crank_end is not None
        head_end = self._head_end_curve(chamber, speed) if self.acting == "double" else None
        return BothEndsCurve(
            head_end, crank_end, 1 - chamber.rod_area / chamber.area, self.crankcase
        )

    def _law_curve(self, chamber: Chamber, end: str) -> PressureCurve:
        """Return the steam or compressor cycle at one end; an unloaded end stays at suction."""
        assert self.laws
        if self.section.suction and self.section.unloaded in (end, "both"):
            return ConstantPressure(self.section.suction)
        at_crank_end = end == "crank-end"
        law = self.laws.crank_end if at_crank_end else self.laws.head_end
        return OneEndCurve(law, chamber.linkage, at_crank_end)

    def _head_end_curve(self, chamber: Chamber, speed: float) -> PressureCurve:
        if self.laws:
            return self._law_curve(chamber, "head-end")
        if self.rating:
            cycles = self.rating.cycles(chamber, self.is_throttled(chamber))
            curves = [cycle.curve for cycle in cycles]
            return interpolate(list(zip(self.rating.speeds, curves, strict=True)), speed)
        if self.traces:
            return interpolate(self.traces, speed)
        if self.section.model == "wiebe":
            return self._wiebe(chamber)
        return self._quasi_real(chamber, speed)

    def _quasi_real(self, chamber: Chamber, speed: float) -> QuasiRealCurve:
        """Return Lahceb's quasi-real cycle, with defaults for the keys that are absent."""
        section = self.section
        ratio = chamber.compression_ratio
        intake = section.intake or lahceb_intake(speed, ratio)
        if not section.intake and intake < 0.2e5:
            reason = f"the formula for it gives only {intake / 1e5:.2f} bar at {speed / RPM:g} rpm"
            raise self.document.missing_key_error((*self.path, "intake"), reason)
        isobaric, isothermal = section.isobaric_ratio or 1.4, section.isothermal_ratio or 1.3
        if isobaric * isothermal > ratio:
            message = (
                f"isobaric_ratio × isothermal_ratio is {isobaric * isothermal:.3g}, "
                f"but the gas can only expand {ratio:.3g} times; lower them"
            )
            raise InputError(self.document.problem(self.path, message))
        return QuasiRealCurve(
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

    def _wiebe(self, chamber: Chamber) -> TabulatedCurve:
        """Return the cycle of a Wiebe burn, with defaults for the keys that are absent."""
        from crankcalc.mechanics.gas_cycles.combustion import WiebeBurn, wiebe_curve

        section = self.section
        intake = self.section.intake or ATMOSPHERE
        burn = WiebeBurn(
            section.imep or 0.0,
            intake,
            section.exhaust or 1.05 * intake,
            math.radians(-12) if section.burn_start is None else section.burn_start,
            section.burn_duration or math.radians(65),
            2.0 if section.burn_shape is None else section.burn_shape,
            section.compression_exponent or 1.33,
        )
        return wiebe_curve(chamber, burn, self.cycle)
