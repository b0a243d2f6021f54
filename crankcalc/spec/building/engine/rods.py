"""A rod's mass properties and shank, from whatever was weighed, swung or drawn."""

import math
from typing import TYPE_CHECKING, NamedTuple

from crankcalc.mechanics.crank_train.model import RodMass
from crankcalc.numerics.arrays import GRAVITY
from crankcalc.readers.document import Findings, key_name
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.building.engine.strengths import check_material
from crankcalc.spec.building.materials import check_density
from crankcalc.spec.models import parts

if TYPE_CHECKING:
    from crankcalc.mechanics.rod.parts import Bolts
    from crankcalc.mechanics.rod.shank import Shank

UNKNOWN_MASS = RodMass(math.nan, complex(math.nan), math.nan)
_CG_KEYS = ("cg_from_big_end", "cg_from_small_end", "big_end_mass", "small_end_mass")
_SHAPES = {
    "any": ("area", "second_moment", "fibre_distance"),
    "round": ("diameter",),
    "tube": ("diameter", "inner_diameter"),
    "rectangle": ("height", "width"),
    "i-beam": ("height", "width", "web", "flange"),
    "h-beam": ("height", "width", "web", "flange"),
}


class Lack(NamedTuple):
    """A key that is absent, which is an error only for the analyses that need it."""

    path: Path
    reason: str


class BuiltRod(NamedTuple):
    path: Path
    length: float | None
    mass: RodMass | Lack
    shank: "Shank | Lack"
    keys: parts.Rod | None = None
    material: parts.Material | None = None
    bolts: "Bolts | None" = None


def build_rod(
    rod: parts.Rod | None, path: Path, spare_material: parts.Material | None, findings: Findings
) -> BuiltRod:
    if rod is None or rod.length is None:
        lack = Lack((*path, "length"), "give the distance between the rod's eyes")
        return BuiltRod(path, None, lack, lack)
    mass = _mass_properties(rod, rod.length, path, findings)
    shank = _shank(rod, rod.length, path, spare_material, findings)
    bolts = None
    if rod.bolts:
        from crankcalc.spec.building.engine.bolts import build_bolts

        bolts = build_bolts(rod.bolts, (*path, "bolts"), findings)
    if rod.cap_mass and isinstance(mass, RodMass):
        big_end = mass.mass - mass.moment.real / rod.length
        if rod.cap_mass >= big_end:
            message = f"is part of the big end, which weighs {big_end:.4g} kg in all"
            findings.error((*path, "cap_mass"), message)
    return BuiltRod(path, rod.length, mass, shank, rod, rod.material or spare_material, bolts)


def _whole_mass(rod: parts.Rod, path: Path, findings: Findings) -> float | None:
    if rod.big_end_mass is None or rod.small_end_mass is None:
        return rod.mass
    ends = rod.big_end_mass + rod.small_end_mass
    if rod.mass is not None and abs(ends - rod.mass) > 0.01 * rod.mass:
        findings.error(
            (*path, "mass"), f"the two ends add up to {ends:g} kg, not {rod.mass:g} kg; weigh again"
        )
    return ends if rod.mass is None else rod.mass


def _mass_properties(
    rod: parts.Rod, length: float, path: Path, findings: Findings
) -> RodMass | Lack:
    mass = _whole_mass(rod, path, findings)
    given = rod.given(*_CG_KEYS)
    if len(given) > 1 and given != ["big_end_mass", "small_end_mass"]:
        findings.error(
            (*path, given[1]), f"{given[0]} already places the centre of gravity; keep one"
        )
    if rod.inertia is not None and rod.pendulum is not None:
        findings.error((*path, "pendulum"), "give the inertia or the pendulum test, not both")
    if mass is None:
        return Lack((*path, "mass"), "give the rod's mass (0 kg leaves it out)")
    if mass == 0:
        if rod.inertia:
            findings.error((*path, "inertia"), "a rod without mass has no inertia; correct one")
        return RodMass()
    if not given:
        return Lack((*path, _CG_KEYS[0]), "give it, or cg_from_small_end, or big_end_mass")
    value: float = getattr(rod, given[0])
    along = {
        "cg_from_big_end": value,
        "cg_from_small_end": length - value,
        "big_end_mass": length * (1 - value / mass),
        "small_end_mass": length * value / mass,
    }[given[0]]
    if not 0 <= along <= length:
        findings.error(
            (*path, given[0]),
            f"this puts the centre of gravity outside the rod, {along * 1e3:g} mm from the big end "
            f"of a {length * 1e3:g} mm rod; check the value and its unit",
        )
        return UNKNOWN_MASS
    if abs(rod.cg_offset) > length / 2:
        findings.error(
            (*path, "cg_offset"), "this is outside the rod; check the value and its unit"
        )
    if along > 0.7 * length:
        findings.warn(
            (*path, given[0]), "the centre of gravity is near the small end; are the ends swapped?"
        )
    inertia = _inertia(rod, mass, along, length, path, findings)
    return RodMass.about_cg(mass, complex(along, rod.cg_offset), inertia)


def _inertia(
    rod: parts.Rod, mass: float, along: float, length: float, path: Path, findings: Findings
) -> float:
    two_point = mass * along * (length - along)
    if rod.inertia is not None:
        where = (*path, "inertia")
        inertia = rod.inertia
    elif rod.pendulum is not None:
        # Lahceb §5.3: the inertia about the pivot, then Huygens' theorem.
        arm, period = rod.pendulum.pivot_to_cg, rod.pendulum.period
        where = (*path, "pendulum")
        inertia = mass * arm * (GRAVITY * (period / (2 * math.pi)) ** 2 - arm)
        if inertia <= 0:
            shortest = 2 * math.pi * math.sqrt(arm / GRAVITY)
            findings.error(
                where,
                f"no rod swings faster than a point mass, {shortest:.3f} s; time there and back",
            )
    else:
        findings.note(
            "inertia", f"{key_name(path)} has no inertia; that of two point masses is used."
        )
        return two_point
    # Generous: all of the mass at the ends, and these overhanging the eyes by a quarter length.
    if inertia > (most := mass * (along + length / 4) * (length - along + length / 4)):
        findings.error(
            where,
            f"a {mass:g} kg rod {length * 1e3:g} mm long cannot have {inertia:.4g} kg·m²; "
            f"{most:.3g} kg·m² is the most. Check the unit (kg·cm²?) and that it is about the "
            "centre of gravity",
        )
    elif 0 < inertia < 0.15 * two_point or inertia > 1.5 * two_point + 0.03 * mass * length**2:
        findings.warn(
            where,
            f"{inertia:.4g} kg·m² is unusual for this rod (two point masses have {two_point:.3g}); "
            "check the unit and that it is about the centre of gravity",
        )
    return inertia


def _beam(depth: float, breadth: float, web: float, flange: float) -> tuple[float, float, float]:
    """An I's area, and its second moments for bending along its web and across it."""
    between = depth - 2 * flange
    return (
        2 * flange * breadth + between * web,
        (breadth * depth**3 - (breadth - web) * between**3) / 12,
        (2 * flange * breadth**3 + between * web**3) / 12,
    )


def _section(
    section: parts.RodSection, path: Path, findings: Findings
) -> tuple[float, float, float, float] | None:
    """Area, second moment, fibre distance and the second moment across."""
    given = set(section.given(*{key for keys in _SHAPES.values() for key in keys}))
    fitting = [name for name, keys in _SHAPES.items() if set(keys) == given]
    shape = next((name for name in fitting if section.shape in (None, name)), None)
    if shape is None or (section.second_moment_across and shape != "any"):
        if not findings.faulty(*path):
            options = "; ".join(f"{name}: {', '.join(keys)}" for name, keys in _SHAPES.items())
            findings.error(path, f"give the keys of one shape ({options})")
        return None
    sizes: list[float] = [getattr(section, key) for key in _SHAPES[shape]]
    if shape == "any":
        area, second_moment, fibre = sizes
        possible = second_moment <= 1.01 * area * fibre**2
        result = area, second_moment, fibre, section.second_moment_across or math.nan
    elif shape in ("round", "tube"):
        outer, inner = (*sizes, 0.0)[:2]
        possible = inner < outer
        second_moment = math.pi * (outer**4 - inner**4) / 64
        result = math.pi * (outer**2 - inner**2) / 4, second_moment, outer / 2, second_moment
    elif shape == "h-beam":
        height, width, web, flange = sizes
        possible = 2 * flange <= width and web <= height
        area, strong, weak = _beam(width, height, web, flange)
        result = area, weak, height / 2, strong
    else:
        height, width, web, flange = sizes if shape == "i-beam" else (*sizes, sizes[1], 0.0)
        possible = 2 * flange <= height and web <= width
        area, strong, weak = _beam(height, width, web, flange)
        result = area, strong, height / 2, weak
    if not possible:
        findings.error(path, "no section has these sizes together; check them and their units")
    return result


def _shank(
    rod: parts.Rod, length: float, path: Path, spare: parts.Material | None, findings: Findings
) -> "Shank | Lack":
    section = rod.section and _section(rod.section, (*path, "section"), findings)
    if not section:
        return Lack((*path, "section"), "the rod's strength needs it, such as {diameter: 30 mm}")
    material = rod.material or spare
    if material is None:
        return Lack(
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
        findings.doubt(
            (*path, "section"),
            f"the shank alone would weigh {per_length * length:.3g} kg, "
            f"more than the rod's {mass:g} kg",
        )
    from crankcalc.mechanics.rod.shank import Shank

    return Shank(*section, material.youngs_modulus, material.elastic_limit, per_length, length)
