"""The mechanism turning, as shapes that an SVG animates by itself, with no script."""

from typing import NamedTuple

import numpy as np

from crankcalc.commands.registry import declared
from crankcalc.numerics.arrays import Complexes
from crankcalc.output import mechanism
from crankcalc.spec.machine import Machine

_STEP = 5  # degrees between frames
_SIZE = 400  # of a view's longer side
_MOST_THROWS = 10


class Shape(NamedTuple):
    kind: str  # its class in the style sheet
    frames: list[str]  # path data


class View(NamedTuple):
    throw: int
    width: float
    height: float
    shapes: list[Shape]
    labels: list[tuple[int | str, float, float]]


def _view(throw: int, units: list[mechanism.CylinderOutline], low: complex, high: complex) -> View:
    size = high - low
    scale = _SIZE / max(size.real, size.imag)

    def placed(points: Complexes) -> Complexes:
        return ((points - complex(low.real, high.imag)) * scale).conj()

    def shape(kind: str, frames: Complexes) -> Shape:
        turn = placed(frames[: 360 // _STEP])
        paths = ["M" + "L".join(f"{p.real:.1f} {p.imag:.1f}" for p in row) for row in turn.tolist()]
        return Shape(kind, [*paths, paths[0]] if len(paths) > 1 else paths)

    shapes = [
        *(shape("bore", unit.bore[None]) for unit in units),
        *(shape("piston", unit.piston) for unit in units),
        *(shape("crank", unit.crank) for unit in units if not unit.is_link),
        *(shape("link", unit.rod[:, 1:]) for unit in units if unit.is_link),
        *(shape("rod", unit.rod[:, :2] if unit.is_link else unit.rod) for unit in units),
    ]
    places = placed(np.array([unit.label for unit in units])).round(1).tolist()
    labels = [(u.number, p.real, p.imag) for u, p in zip(units, places, strict=True)]
    return View(throw, round(size.real * scale), round(size.imag * scale), shapes, labels)


def turning_views(machine: Machine) -> list[View]:
    """An end view of each throw, all to one scale."""
    tables = declared("kinematics").function(machine, step=_STEP).tables
    throws = list(mechanism.outlines_by_throw(tables["layout"], tables["points"]).items())[
        :_MOST_THROWS
    ]
    corners = mechanism.bounding_box([unit for _, units in throws for unit in units])
    return [_view(number, units, *corners) for number, units in throws]
