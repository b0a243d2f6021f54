"""This module builds the oil that `film` needs, and checks it and the bearings' sizes."""

import math
import re

from crankcalc.mechanics.film.oil import GRADES, USUAL_DENSITY, Oil
from crankcalc.readers.findings import Findings
from crankcalc.readers.wording import suggestion
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import parts

_OIL = ("engine", "oil")
# A value outside its usual range gets a warning, and one outside its possible range an error.
_USUAL_CLEARANCE = 0.0003, 0.003  # diametral clearance / diameter
_POSSIBLE_CLEARANCE = 0.00002, 0.02
_STRONGEST_SHELL = 400e6  # Pa of specific bearing load
_USUAL_VISCOSITY = 0.0015, 0.2  # Pa·s
_POSSIBLE_VISCOSITY = 0.0002, 1.5


def diametral_clearance(bearing: parts.BearingSection) -> float | None:
    """Return the clearance on the diameter in m, from either key, or None if neither is given."""
    return bearing.clearance or (bearing.radial_clearance and 2 * bearing.radial_clearance)


def check_bearing(bearing: parts.BearingSection, path: Path, findings: Findings) -> None:
    """Report a bearing's sizes that are missing, contradict each other, or suggest a wrong unit."""
    given = bearing.given("clearance", "radial_clearance")
    if len(given) == 2:
        findings.error((*path, given[1]), "clearance says the same; keep one")
    if len(bearing.given("diameter", "width")) == 1 or (given and not bearing.diameter):
        absent = "width" if bearing.diameter else "diameter"
        findings.report_missing(
            (*path, absent), "the specific bearing load and the film need diameter and width"
        )
    if bearing.width and (bearing.groove or 0.0) >= bearing.width:
        findings.error((*path, "groove"), "must be less than the width")
    if (bearing.max_load or 0.0) > _STRONGEST_SHELL:
        findings.flag_implausible(
            (*path, "max_load"), "no shell or bush carries so much; check the unit"
        )
    if bearing.shell and not bearing.max_load and path[-1] in ("small_end", "link_pin"):
        findings.warn((*path, "shell"), "is not used for a bush that only rocks; give max_load")
    if not (bearing.diameter and (clearance := diametral_clearance(bearing))):
        return
    share = clearance / bearing.diameter
    if not _USUAL_CLEARANCE[0] <= share <= _USUAL_CLEARANCE[1]:
        may_be_radial = share < _USUAL_CLEARANCE[0] and given[0] == "clearance"
        hint = "; a radial clearance must be doubled" if may_be_radial else ""
        message = (
            f"{100 * share:.3g} % of the diameter, where 0.03 to 0.3 % is usual; "
            f"check the unit{hint}"
        )
        is_possible = _POSSIBLE_CLEARANCE[0] <= share <= _POSSIBLE_CLEARANCE[1]
        report = findings.warn if is_possible else findings.error
        report((*path, given[0]), message)
    if (bearing.roughness or 0.0) >= clearance / 2:
        findings.error((*path, "roughness"), "is more than the radial clearance; check the unit")


def _grade_viscosities(text: str, findings: Findings) -> tuple[float, float]:
    """Return a grade's typical kinematic viscosities at 40 °C and 100 °C, in m²/s.

    An unknown grade is reported as an error, and gives NaN.
    """

    def normalised(grade: str) -> str:
        return re.sub(r"SAE|ISO|[\W_]", "", grade.upper())

    for name, (at_40, at_100) in GRADES.items():
        if normalised(name) == normalised(text):
            findings.note(
                "oil",
                f"{name} is taken as {at_40} cSt at 40 °C and "
                f"{at_100} cSt at 100 °C, which is typical.",
            )
            return at_40 * 1e-6, at_100 * 1e-6
    hint = suggestion(text.upper(), GRADES)
    findings.error((*_OIL, "grade"), f"is not known; {hint} Or give viscosity_40 and viscosity_100")
    return math.nan, math.nan


def _check_oil_values(section: parts.OilSection, findings: Findings) -> None:
    if (fixed := section.viscosity) and not _USUAL_VISCOSITY[0] <= fixed <= _USUAL_VISCOSITY[1]:
        is_possible = _POSSIBLE_VISCOSITY[0] <= fixed <= _POSSIBLE_VISCOSITY[1]
        message = (
            f"{fixed * 1e3:.4g} mPa·s, where a warm engine's oil "
            "has 2 to 50; give the viscosity at the "
            "film's temperature, and mind that 1 cSt is about 0.00086 Pa·s"
        )
        report = findings.warn if is_possible else findings.error
        report((*_OIL, "viscosity"), message)
    if section.viscosity_40 and section.viscosity_100:
        viscosity_ratio = section.viscosity_40 / section.viscosity_100
        if not (1.5 < viscosity_ratio < 40 and 1e-6 < section.viscosity_100 < 2e-4):
            message = (
                "no oil has these two; an engine's has about 100 cSt at 40 °C and 14 cSt at 100 °C"
            )
            findings.error((*_OIL, "viscosity_100"), message)
    if (temperature := section.temperature) is not None:
        celsius = f"{temperature - 273.15:.4g} °C"
        if not 233 <= temperature <= 473:
            findings.error(
                (*_OIL, "temperature"), f"no oil is supplied at {celsius}; check the unit"
            )
        elif temperature < 313:
            findings.warn(
                (*_OIL, "temperature"), f"{celsius} is cold; the film is thinnest with hot oil"
            )
    if (section.max_temperature or 0.0) > 273.15 + 250:
        findings.flag_implausible(
            (*_OIL, "max_temperature"), "no oil stands so much; check the unit"
        )
    if section.supply_pressure > 30e5:
        findings.error(
            (*_OIL, "supply_pressure"), "no engine's pump gives over 30 bar; check the unit"
        )


def build_oil(section: parts.OilSection, findings: Findings) -> Oil | None:
    """Return the oil, or None if its keys do not give the viscosity in exactly one form.

    The forms are a fixed viscosity, a grade, and the viscosities at 40 °C and 100 °C. What the
    chosen form leaves unknown is NaN.
    """
    given = section.given("viscosity", "grade", "viscosity_40", "viscosity_100")
    if given not in (["viscosity"], ["grade"], ["viscosity_40", "viscosity_100"]):
        if not findings.has_error_under(*_OIL):
            findings.error(_OIL, "give one of viscosity, grade, or viscosity_40 with viscosity_100")
        return None
    if section.viscosity is None and section.temperature is None:
        findings.report_missing((*_OIL, "temperature"), "the viscosity in the film follows from it")
    _check_oil_values(section, findings)
    pair = section.viscosity_40 or math.nan, section.viscosity_100 or math.nan
    return Oil(
        section.viscosity or math.nan,
        *(_grade_viscosities(section.grade, findings) if section.grade else pair),
        section.temperature or math.nan,
        section.supply_pressure,
        section.density or USUAL_DENSITY,
    )
