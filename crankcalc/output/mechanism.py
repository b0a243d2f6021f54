"""This module outlines the mechanism to scale, for the plot and the report's animation.

It reads the tables of `kinematics`. Points are complex numbers on the page, in metres: the engine's
x is up and its y to the right, so the crank turns clockwise.
"""

from typing import Any, NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Complexes
from crankcalc.results.tables import Table


class CylinderOutline(NamedTuple):
    """A cylinder outline holds the points that draw one cylinder with its crank, rod and piston.

    A part that moves has a row of points for each crank angle.
    """

    number: int | str
    crank: Complexes  # from the centre to the crank pin
    rod: Complexes  # the crank pin, the rod's inner end (a link rod's link pin) and the piston pin
    piston: Complexes  # its four corners
    bore: Complexes  # its four corners, open towards the crank
    label: complex  # where the cylinder's number stands
    is_link: bool


def _on_page(x: Complexes, y: Complexes) -> Complexes:
    """Return the place on the page of a point in the engine's x and y."""
    return y + 1j * x


def _outline(row: dict[str, Any], points: Table) -> CylinderOutline:
    """Return the outline for one row of the table `layout`.

    The piston and the bore are only sketched. With no bore given, it is taken as the crank radius.
    """
    path = points.where(cylinder=row["cylinder"])
    inner = _on_page(path["inner_end_x_m"], path["inner_end_y_m"])
    outer = _on_page(path["piston_pin_x_m"], path["piston_pin_y_m"])
    pin_angle = np.radians(path["angle_deg"] + row["crank_pin_deg"])
    pin = 1j * row["crank_radius_m"] * np.exp(-1j * pin_angle)
    axis = 1j * np.exp(-1j * np.radians(row["axis_deg"]))
    half_bore = (row["crank_radius_m"] if np.isnan(row["bore_m"]) else row["bore_m"]) / 2
    travel = outer / axis
    low, high = travel.real.min() - 0.6 * half_bore, travel.real.max() + 0.8 * half_bore
    walls = np.array([low, high, high, low]) + 1j * (
        travel.imag[0] + half_bore * np.array([1, 1, -1, -1])
    )
    corners = half_bore * np.array([-0.5 + 0.95j, 0.6 + 0.95j, 0.6 - 0.95j, -0.5 - 0.95j])
    return CylinderOutline(
        row["cylinder"],
        np.transpose([0 * pin, pin]),
        np.transpose([pin, inner, outer]),
        outer[:, None] + axis * corners,
        axis * walls,
        complex(axis * (1.12 * high + 1j * travel.imag[0])),
        not np.isnan(row["link_radius_m"]),
    )


def outlines_by_throw(layout: Table, points: Table) -> dict[int, list[CylinderOutline]]:
    """Return the cylinders' outlines by throw number, from the tables `layout` and `points`."""
    return {
        number: [_outline(row, points) for row in layout.where(throw=number).rows()]
        for number in sorted(set(layout["throw"].tolist()))
    }


def bounding_box(outlines: list[CylinderOutline]) -> tuple[complex, complex]:
    """Return the lower left and upper right corners of a box round the outlines, with a margin."""
    radius = abs(outlines[0].crank[0, 1])
    points = np.r_[
        radius * np.array([1 + 1j, -1 - 1j]),
        *(np.r_[outline.bore, outline.label, outline.rod.ravel()] for outline in outlines),
    ]
    margin = 0.07 * max(np.ptp(points.real), np.ptp(points.imag)) * (1 + 1j)
    low = complex(points.real.min(), points.imag.min())
    return low - margin, complex(points.real.max(), points.imag.max()) + margin
