"""This module finds the area and the second moments of a rod's cross-section from its sizes."""

import math

from crankcalc.readers.findings import Findings
from crankcalc.readers.yaml_tree import Path
from crankcalc.spec.models import parts

# The keys that give each shape of cross-section.
_SHAPES = {
    "any": ("area", "second_moment", "fibre_distance"),
    "round": ("diameter",),
    "tube": ("diameter", "inner_diameter"),
    "rectangle": ("height", "width"),
    "i-beam": ("height", "width", "web", "flange"),
    "h-beam": ("height", "width", "web", "flange"),
}


def _i_beam(depth: float, breadth: float, web: float, flange: float) -> tuple[float, float, float]:
    """Return an I-section's area, and its second moments for bending along its web and across."""
    between = depth - 2 * flange
    return (
        2 * flange * breadth + between * web,
        (breadth * depth**3 - (breadth - web) * between**3) / 12,
        (2 * flange * breadth**3 + between * web**3) / 12,
    )


def section_properties(
    section: parts.RodShankSection, path: Path, findings: Findings
) -> tuple[float, float, float, float] | None:
    """Return a section's area, second moment, fibre distance and second moment across, in SI.

    The second moment and the fibre distance are for bending in the plane of motion. The second
    moment across that plane is NaN if it is unknown. None means that the keys are not those of one
    shape. That, and sizes that cannot go together, are reported as errors.
    """
    given = set(section.given(*{key for keys in _SHAPES.values() for key in keys}))
    fitting = [name for name, keys in _SHAPES.items() if set(keys) == given]
    shape = next((name for name in fitting if section.shape in (None, name)), None)
    if shape is None or (section.second_moment_across and shape != "any"):
        if not findings.has_error_under(*path):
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
        area, strong, weak = _i_beam(width, height, web, flange)
        result = area, weak, height / 2, strong
    else:
        height, width, web, flange = sizes if shape == "i-beam" else (*sizes, sizes[1], 0.0)
        possible = 2 * flange <= height and web <= width
        area, strong, weak = _i_beam(height, width, web, flange)
        result = area, strong, height / 2, weak
    if not possible:
        findings.error(path, "no section has these sizes together; check them and their units")
    return result
