"""The mechanism to scale, from the tables of `kinematics`, for the plot and the report.

Points are complex numbers on the page: the engine's x is up and its y to the right, so the crank
turns clockwise.
"""

from typing import Any, NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Complexes
from crankcalc.results.tables import Table


class Unit(NamedTuple):
    """One cylinder with its rod and piston. What moves has one row for each crank angle."""

    number: int | str
    crank: Complexes  # from the centre to the crank pin
    rod: Complexes  # for a link rod: from the crank pin, through the link pin
    piston: Complexes
    bore: Complexes
    label: complex
    is_link: bool


def on_page(x: Complexes, y: Complexes) -> Complexes:
    return y + 1j * x


def _unit(row: dict[str, Any], points: Table) -> Unit:
    path = points.where(cylinder=row["cylinder"])
    inner = on_page(path["inner_end_x_m"], path["inner_end_y_m"])
    outer = on_page(path["piston_pin_x_m"], path["piston_pin_y_m"])
    turned = np.radians(path["angle_deg"] + row["crank_pin_deg"])
    pin = 1j * row["crank_radius_m"] * np.exp(-1j * turned)
    axis = 1j * np.exp(-1j * np.radians(row["axis_deg"]))
    half = (row["crank_radius_m"] if np.isnan(row["bore_m"]) else row["bore_m"]) / 2
    travel = outer / axis
    low, high = travel.real.min() - 0.6 * half, travel.real.max() + 0.8 * half
    walls = np.array([low, high, high, low]) + 1j * (
        travel.imag[0] + half * np.array([1, 1, -1, -1])
    )
    corners = half * np.array([-0.5 + 0.95j, 0.6 + 0.95j, 0.6 - 0.95j, -0.5 - 0.95j])
    return Unit(
        row["cylinder"],
        np.transpose([0 * pin, pin]),
        np.transpose([pin, inner, outer]),
        outer[:, None] + axis * corners,
        axis * walls,
        complex(axis * (1.12 * high + 1j * travel.imag[0])),
        not np.isnan(row["link_radius_m"]),
    )


def throws(layout: Table, points: Table) -> dict[int, list[Unit]]:
    """By throw number."""
    return {
        number: [_unit(row, points) for row in layout.where(throw=number).rows()]
        for number in sorted(set(layout["throw"].tolist()))
    }


def extent(units: list[Unit]) -> tuple[complex, complex]:
    """The lower left and upper right corners of a box that holds these, with a margin."""
    radius = abs(units[0].crank[0, 1])
    points = np.r_[
        radius * np.array([1 + 1j, -1 - 1j]),
        *(np.r_[unit.bore, unit.label, unit.rod.ravel()] for unit in units),
    ]
    margin = 0.07 * max(np.ptp(points.real), np.ptp(points.imag)) * (1 + 1j)
    low = complex(points.real.min(), points.imag.min())
    return low - margin, complex(points.real.max(), points.imag.max()) + margin
