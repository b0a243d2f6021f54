"""This module finds a rod's mass properties and its shank from what was weighed, swung or drawn."""

import math
from typing import TYPE_CHECKING, NamedTuple

from crankcalc.mechanics.crank_train.model import RodMass
from crankcalc.numerics.arrays import GRAVITY
from crankcalc.readers.document import key_name
from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.needs import MissingKey
from crankcalc.spec.building.engine.rod_sections import section_properties
from crankcalc.spec.building.engine.strengths import check_material
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import parts

if TYPE_CHECKING:
    from crankcalc.mechanics.rod.parts import BoltedJoint
    from crankcalc.mechanics.rod.shank import ShankBeam

UNKNOWN_MASS = RodMass(math.nan, complex(math.nan), math.nan)
_CG_KEYS = ("cg_from_big_end", "cg_from_small_end", "big_end_mass", "small_end_mass")


class BuiltRod(NamedTuple):
    """A built rod holds its mass properties and its shank, or for each the key that is missing."""

    path: Path  # of its block in the file
    length: float | None  # m between the eyes; None if the file does not give it
    mass: RodMass | MissingKey
    shank: "ShankBeam | MissingKey"
    keys: parts.RodSection | None = None  # its block in the file
    material: parts.RodMaterialSection | None = None
    bolts: "BoltedJoint | None" = None


def build_rod(
    rod: parts.RodSection | None,
    path: Path,
    default_material: parts.RodMaterialSection | None,
    findings: Findings,
) -> BuiltRod:
    """Return the rod that this block describes, and report what no rod can have.

    `default_material` is that of `engine.rod`, which a rod without its own takes.
    """
    if rod is None or rod.length is None:
        missing = MissingKey((*path, "length"), "give the distance between the rod's eyes")
        return BuiltRod(path, None, missing, missing)
    mass = _mass_properties(rod, rod.length, path, findings)
    shank = _shank(rod, rod.length, path, default_material, findings)
    bolts = None
    if rod.bolts:
        from crankcalc.spec.building.engine.bolts import build_bolts

        bolts = build_bolts(rod.bolts, (*path, "bolts"), findings)
    if rod.cap_mass and isinstance(mass, RodMass):
        big_end = mass.mass - mass.moment.real / rod.length
        if rod.cap_mass >= big_end:
            message = f"is part of the big end, which weighs {big_end:.4g} kg in all"
            findings.error((*path, "cap_mass"), message)
    return BuiltRod(path, rod.length, mass, shank, rod, rod.material or default_material, bolts)


def _total_mass(rod: parts.RodSection, path: Path, findings: Findings) -> float | None:
    """Return the rod's mass in kg, as given or as the sum of its ends, or None if it is unknown."""
    if rod.big_end_mass is None or rod.small_end_mass is None:
        return rod.mass
    ends = rod.big_end_mass + rod.small_end_mass
    if rod.mass is not None and abs(ends - rod.mass) > 0.01 * rod.mass:
        findings.error(
            (*path, "mass"), f"the two ends add up to {ends:g} kg, not {rod.mass:g} kg; weigh again"
        )
    return ends if rod.mass is None else rod.mass


def _mass_properties(
    rod: parts.RodSection, length: float, path: Path, findings: Findings
) -> RodMass | MissingKey:
    """Return the rod's mass, centre of gravity and inertia, or the key that they lack."""
    mass = _total_mass(rod, path, findings)
    given = rod.given(*_CG_KEYS)
    if len(given) > 1 and given != ["big_end_mass", "small_end_mass"]:
        findings.error(
            (*path, given[1]), f"{given[0]} already places the centre of gravity; keep one"
        )
    if rod.inertia is not None and rod.pendulum is not None:
        findings.error((*path, "pendulum"), "give the inertia or the pendulum test, not both")
    if mass is None:
        return MissingKey((*path, "mass"), "give the rod's mass (0 kg leaves it out)")
    if mass == 0:
        if rod.inertia:
            findings.error((*path, "inertia"), "a rod without mass has no inertia; correct one")
        return RodMass()
    if not given:
        return MissingKey((*path, _CG_KEYS[0]), "give it, or cg_from_small_end, or big_end_mass")
    value: float = getattr(rod, given[0])
    cg_distance = {
        "cg_from_big_end": value,
        "cg_from_small_end": length - value,
        "big_end_mass": length * (1 - value / mass),
        "small_end_mass": length * value / mass,
    }[given[0]]
    if not 0 <= cg_distance <= length:
        findings.error(
            (*path, given[0]),
            f"this puts the centre of gravity outside the rod, {cg_distance * 1e3:g} mm "
            f"from the big end of a {length * 1e3:g} mm rod; check the value and its unit",
        )
        return UNKNOWN_MASS
    if abs(rod.cg_offset) > length / 2:
        findings.error(
            (*path, "cg_offset"), "this is outside the rod; check the value and its unit"
        )
    if cg_distance > 0.7 * length:
        findings.warn(
            (*path, given[0]), "the centre of gravity is near the small end; are the ends swapped?"
        )
    inertia = _inertia(rod, mass, cg_distance, length, path, findings)
    return RodMass.about_cg(mass, complex(cg_distance, rod.cg_offset), inertia)


def _inertia(
    rod: parts.RodSection,
    mass: float,
    cg_distance: float,
    length: float,
    path: Path,
    findings: Findings,
) -> float:
    """Return the moment of inertia about the centre of gravity, in kg·m².

    It is the given one, that of a pendulum test, or else that of two point masses at the eyes.
    `cg_distance` counts from the big end.
    """
    two_point = mass * cg_distance * (length - cg_distance)
    if rod.inertia is not None:
        key_path = (*path, "inertia")
        inertia = rod.inertia
    elif rod.pendulum is not None:
        # Lahceb §5.3: the inertia about the pivot, then Huygens' theorem.
        arm, period = rod.pendulum.pivot_to_cg, rod.pendulum.period
        key_path = (*path, "pendulum")
        inertia = mass * arm * (GRAVITY * (period / (2 * math.pi)) ** 2 - arm)
        if inertia <= 0:
            shortest = 2 * math.pi * math.sqrt(arm / GRAVITY)
            findings.error(
                key_path,
                f"no rod swings faster than a point mass, {shortest:.3f} s; time there and back",
            )
    else:
        findings.note(
            "inertia", f"{key_name(path)} has no inertia; that of two point masses is used."
        )
        return two_point
    # A generous bound: all the mass at two points, each a quarter of the length beyond its eye.
    if inertia > (most := mass * (cg_distance + length / 4) * (length - cg_distance + length / 4)):
        findings.error(
            key_path,
            f"a {mass:g} kg rod {length * 1e3:g} mm long cannot have {inertia:.4g} kg·m²; "
            f"{most:.3g} kg·m² is the most. Check the unit (kg·cm²?) and that it is about the "
            "centre of gravity",
        )
    elif 0 < inertia < 0.15 * two_point or inertia > 1.5 * two_point + 0.03 * mass * length**2:
        findings.warn(
            key_path,
            f"{inertia:.4g} kg·m² is unusual for this rod (two point masses have {two_point:.3g}); "
            "check the unit and that it is about the centre of gravity",
        )
    return inertia


def _shank(
    rod: parts.RodSection,
    length: float,
    path: Path,
    default_material: parts.RodMaterialSection | None,
    findings: Findings,
) -> "ShankBeam | MissingKey":
    """Return the shank for the analysis of the rod's strength, or the key that it lacks."""
    section = rod.section and section_properties(rod.section, (*path, "section"), findings)
    if not section:
        return MissingKey(
            (*path, "section"), "the rod's strength needs it, such as {diameter: 30 mm}"
        )
    material = rod.material or default_material
    if material is None:
        return MissingKey(
            (*path, "material"), "the rod's strength needs youngs_modulus and elastic_limit"
        )
    if rod.material:
        check_material(material, (*path, "material"), findings)
    mass = rod.mass or (rod.big_end_mass or 0) + (rod.small_end_mass or 0)
    check_density(material.density, (*path, "material"), findings)
    if material.density is None:
        findings.note("shank", f"{key_name(path)} has no density; its whole mass bends the shank.")
    per_length = mass / length if material.density is None else material.density * section[0]
    if per_length * length > 1.2 * mass > 0:
        findings.flag_implausible(
            (*path, "section"),
            f"the shank alone would weigh {per_length * length:.3g} kg, "
            f"more than the rod's {mass:g} kg",
        )
    from crankcalc.mechanics.rod.shank import ShankBeam

    return ShankBeam(*section, material.youngs_modulus, material.elastic_limit, per_length, length)
