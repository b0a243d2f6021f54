"""These checks catch strengths that no metal has, which mostly come from a wrong unit."""

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import parts

STRONGEST_STEEL = 2500e6  # Pa, tensile strength


def check_strengths(
    tensile: float | None, fatigue: float | None, path: Path, findings: Findings
) -> None:
    """Flag a tensile or a fatigue strength, in Pa, as implausible if no metal has it."""
    if (tensile or 0.0) > STRONGEST_STEEL:
        findings.flag_implausible(
            (*path, "tensile_strength"), "no metal is so strong; check the unit"
        )
    if fatigue and fatigue > 0.7 * (tensile or STRONGEST_STEEL / 2):
        message = "no metal stands such an amplitude for its strength; give half of the range"
        findings.flag_implausible((*path, "fatigue_strength"), message)


def check_material(material: parts.RodMaterialSection, path: Path, findings: Findings) -> None:
    """Check that a material's modulus, elastic limit and strengths can belong to one metal."""
    if material.elastic_limit > material.youngs_modulus / 10:
        findings.flag_implausible(
            path, "no metal has such a limit for its modulus; check the units"
        )
    if (material.tensile_strength or material.elastic_limit) < material.elastic_limit:
        findings.error((*path, "tensile_strength"), "cannot be less than the elastic limit")
    check_strengths(material.tensile_strength, material.fatigue_strength, path, findings)
