"""From `rod.bolts` to a bolted joint."""

import math
import re
from typing import NamedTuple

from crankcalc.mechanics.rod.parts import STEEL_MODULUS, Bolts, stress_area, thread_endurance
from crankcalc.readers.document import Findings
from crankcalc.readers.units import INCH
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.strengths import STRONGEST_STEEL
from crankcalc.spec.models import rod_parts as models

# Yield and tensile strength.
GRADES = {"8.8": (640e6, 800e6), "10.9": (940e6, 1040e6), "12.9": (1100e6, 1220e6)}
# By the diameter, in mm.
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
_WAYS = ("preload", "stretch", "torque", "to_yield")
_OILED_NUT_FACTOR = 0.15
_LOW_YIELD_SHARE = 0.8  # of the tensile strength, as in grade 8.8


class Thread(NamedTuple):
    diameter: float
    pitch: float
    is_inch: bool


def _read_thread(text: str) -> Thread | None:
    words = text.lower().replace(",", ".").strip()
    if metric := _METRIC.fullmatch(words):
        diameter = float(metric[1])
        pitch = float(metric[2]) if metric[2] else _COARSE_PITCHES.get(round(diameter), 0)
        return Thread(diameter / 1e3, pitch / 1e3, is_inch=False)
    if unified := _UNIFIED.fullmatch(words):
        above, _, below = unified[2].partition("/")
        inches = int(unified[1] or 0) + float(above) / float(below or 1)
        return Thread(inches * INCH, INCH / int(unified[3]), is_inch=True)
    return None


def _thread(text: str, path: Path, findings: Findings) -> Thread | None:
    thread = _read_thread(text)
    # 10-32 and 12x1 are no inch sizes, and no thread is as coarse as a quarter of its diameter.
    is_real = thread and thread.diameter / 70 < thread.pitch < thread.diameter / 4
    if thread and is_real and not (thread.is_inch and thread.diameter > 4 * INCH):
        return thread
    findings.error(path, "is no known thread; write it like M10x1, M10, 3/8-24 or 1 1/8-12")
    return None


def _strengths(bolts: models.Bolts, path: Path, findings: Findings) -> tuple[float, float] | None:
    grade = (bolts.grade or "").replace(",", ".")
    if bolts.grade and grade not in GRADES:
        message = f"choose from {', '.join(GRADES)}, or give yield_strength and tensile_strength"
        findings.error((*path, "grade"), message)
        return None
    graded = GRADES.get(grade, (math.nan, math.nan))
    tensile = bolts.tensile_strength or graded[1]
    yielding = bolts.yield_strength or graded[0]
    if math.isnan(yielding) and math.isnan(tensile):
        findings.require((*path, "grade"), "give it, or yield_strength and tensile_strength")
        return None
    if math.isnan(yielding):
        yielding = _LOW_YIELD_SHARE * tensile
        findings.note("shank", "The bolts' yield_strength is taken as 0.8 of their tensile one.")
    if yielding > tensile:
        findings.error((*path, "yield_strength"), "cannot be more than the tensile strength")
    for name in bolts.given("yield_strength", "tensile_strength"):
        if getattr(bolts, name) > STRONGEST_STEEL:
            findings.doubt((*path, name), "no bolt is so strong; check the unit")
    return yielding, tensile


def _preload(
    bolts: models.Bolts, thread: Thread, yield_load: float, path: Path, findings: Findings
) -> float | None:
    ways = [name for name in _WAYS if getattr(bolts, name)]
    if len(ways) != 1:
        if not findings.faulty(*path):
            findings.error(path, "give one of preload, stretch with length, torque and to_yield")
        return None
    if bolts.torque:
        return bolts.torque / ((bolts.nut_factor or _OILED_NUT_FACTOR) * thread.diameter)
    if bolts.stretch is None:
        return bolts.preload or yield_load
    if bolts.length is None:
        findings.require((*path, "length"), "the stretch is over this length")
        return None
    return STEEL_MODULUS * stress_area(*thread) * bolts.stretch / bolts.length


def build_bolts(bolts: models.Bolts, path: Path, findings: Findings) -> Bolts | None:
    thread = _thread(bolts.thread, (*path, "thread"), findings)
    strengths = _strengths(bolts, path, findings)
    if not (thread and strengths):
        return None
    area = stress_area(*thread)
    yield_load, breaking_load = (area * strength for strength in strengths)
    if (preload := _preload(bolts, thread, yield_load, path, findings)) is None:
        return None
    if (bolts.fatigue_strength or 0.0) > 0.3 * strengths[0]:
        message = "no thread stands such an amplitude; give that of the bolt, not of its steel"
        findings.doubt((*path, "fatigue_strength"), message)
    usual_scatter = 0.25 if bolts.torque else 0.1
    return Bolts(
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
