"""This module builds the bolted joint of a rod's cap from `rod.bolts`."""

import math
import re
from typing import NamedTuple

from crankcalc.mechanics.rod.parts import STEEL_MODULUS, BoltedJoint, stress_area, thread_endurance
from crankcalc.readers.findings import Findings
from crankcalc.readers.units import INCH
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.strengths import STRONGEST_STEEL
from crankcalc.spec.models import rod_parts as models

# The yield and the tensile strength of each grade, in Pa.
_GRADES = {"8.8": (640e6, 800e6), "10.9": (940e6, 1040e6), "12.9": (1100e6, 1220e6)}
# The pitch of a coarse metric thread by its diameter, both in mm.
_COARSE_PITCHES = {
    **{4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 9: 1.25, 10: 1.5, 11: 1.5, 12: 1.75, 14: 2, 16: 2},
    **{18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5},
    **{45: 4.5, 48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6},
}
_NUMBER = r"\d{1,3}(?:\.\d{1,4})?"
_METRIC = re.compile(rf"mj? ?({_NUMBER})(?: ?[x×*-] ?({_NUMBER}))?")
_UNIFIED = re.compile(
    rf"(?:(\d)[ -])?(\d{{1,2}}/[1-9]\d?|{_NUMBER}|\.\d{{1,4}}) ?(?:\"|in)? ?[-x×] ?"
    r"([1-9]\d?)(?: ?(?:un[cfj]*|tpi))?"
)
_PRELOAD_KEYS = ("preload", "stretch", "torque", "to_yield")
_OILED_NUT_FACTOR = 0.15  # torque / (preload × diameter)
_LOW_YIELD_SHARE = 0.8  # yield strength / tensile strength, as in grade 8.8


class BoltThread(NamedTuple):
    """A bolt's thread has a nominal diameter and a pitch, in metres also for an inch thread."""

    diameter: float
    pitch: float
    is_inch: bool


def _parse_thread(text: str) -> BoltThread | None:
    """Return the thread that a text such as M10x1 or 3/8-24 names, or None if it names none."""
    spelling = text.lower().replace(",", ".").strip()
    if metric := _METRIC.fullmatch(spelling):
        diameter = float(metric[1])
        pitch = float(metric[2]) if metric[2] else _COARSE_PITCHES.get(round(diameter), 0)
        return BoltThread(diameter / 1e3, pitch / 1e3, is_inch=False)
    if unified := _UNIFIED.fullmatch(spelling):
        numerator, _, denominator = unified[2].partition("/")
        inches = int(unified[1] or 0) + float(numerator) / float(denominator or 1)
        return BoltThread(inches * INCH, INCH / int(unified[3]), is_inch=True)
    return None


def _checked_thread(text: str, path: Path, findings: Findings) -> BoltThread | None:
    """Return the thread, or report an error and return None if no bolt has it."""
    thread = _parse_thread(text)
    # 10-32 and 12x1 are no inch sizes, and no thread is as coarse as a quarter of its diameter.
    is_real = thread and thread.diameter / 70 < thread.pitch < thread.diameter / 4
    if thread and is_real and not (thread.is_inch and thread.diameter > 4 * INCH):
        return thread
    findings.error(path, "is no known thread; write it like M10x1, M10, 3/8-24 or 1 1/8-12")
    return None


def _strengths(
    bolts: models.BoltsSection, path: Path, findings: Findings
) -> tuple[float, float] | None:
    """Return the yield and the tensile strength in Pa, or None after an error that leaves none.

    The tensile strength is NaN if the file gives only the yield strength.
    """
    grade = (bolts.grade or "").replace(",", ".")
    if bolts.grade and grade not in _GRADES:
        message = f"choose from {', '.join(_GRADES)}, or give yield_strength and tensile_strength"
        findings.error((*path, "grade"), message)
        return None
    graded = _GRADES.get(grade, (math.nan, math.nan))
    tensile_strength = bolts.tensile_strength or graded[1]
    yield_strength = bolts.yield_strength or graded[0]
    if math.isnan(yield_strength) and math.isnan(tensile_strength):
        findings.report_missing((*path, "grade"), "give it, or yield_strength and tensile_strength")
        return None
    if math.isnan(yield_strength):
        yield_strength = _LOW_YIELD_SHARE * tensile_strength
        findings.note("shank", "The bolts' yield_strength is taken as 0.8 of their tensile one.")
    if yield_strength > tensile_strength:
        findings.error((*path, "yield_strength"), "cannot be more than the tensile strength")
    for name in bolts.given("yield_strength", "tensile_strength"):
        if getattr(bolts, name) > STRONGEST_STEEL:
            findings.flag_implausible((*path, name), "no bolt is so strong; check the unit")
    return yield_strength, tensile_strength


def _preload(
    bolts: models.BoltsSection,
    thread: BoltThread,
    yield_load: float,
    path: Path,
    findings: Findings,
) -> float | None:
    """Return one bolt's nominal preload in N, or None after an error.

    It is given, or follows from the tightening torque or the stretch, or is the yield load.
    """
    given = [name for name in _PRELOAD_KEYS if getattr(bolts, name)]
    if len(given) != 1:
        if not findings.has_error_under(*path):
            findings.error(path, "give one of preload, stretch with length, torque and to_yield")
        return None
    if bolts.torque:
        return bolts.torque / ((bolts.nut_factor or _OILED_NUT_FACTOR) * thread.diameter)
    if bolts.stretch is None:
        return bolts.preload or yield_load
    if bolts.length is None:
        findings.report_missing((*path, "length"), "the stretch is over this length")
        return None
    return STEEL_MODULUS * stress_area(*thread) * bolts.stretch / bolts.length


def build_bolts(bolts: models.BoltsSection, path: Path, findings: Findings) -> BoltedJoint | None:
    """Return the cap's bolts, or None if their thread, strength or preload is refused.

    Unless the file gives them, the preload scatters by 10 %, or by 25 % if it is set by torque, and
    the thread's fatigue strength is that of VDI 2230.
    """
    thread = _checked_thread(bolts.thread, (*path, "thread"), findings)
    strengths = _strengths(bolts, path, findings)
    if not (thread and strengths):
        return None
    area = stress_area(*thread)
    yield_load, breaking_load = (area * strength for strength in strengths)
    if (preload := _preload(bolts, thread, yield_load, path, findings)) is None:
        return None
    if (bolts.fatigue_strength or 0.0) > 0.3 * strengths[0]:
        message = "no thread stands such an amplitude; give that of the bolt, not of its steel"
        findings.flag_implausible((*path, "fatigue_strength"), message)
    usual_scatter = 0.25 if bolts.torque else 0.1
    return BoltedJoint(
        bolts.count,
        area,
        preload,
        usual_scatter if bolts.scatter is None else bolts.scatter,
        yield_load,
        breaking_load,
        bolts.load_factor,
        bolts.crush,
        bolts.fatigue_strength or thread_endurance(thread.diameter),
    )
