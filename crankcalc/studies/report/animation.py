"""This module draws the turning mechanism as shapes that an SVG animates with no script."""

from typing import NamedTuple

import numpy as np

from crankcalc.commands.registry import command_named
from crankcalc.numerics.arrays import Complexes
from crankcalc.output import mechanism
from crankcalc.spec.machine import Machine

_STEP = 5  # degrees between frames
_SIZE = 400  # the length of a view's longer side, in SVG units
_MOST_THROWS = 10  # that are drawn


class AnimatedShape(NamedTuple):
    """An animated shape is one SVG path, such as a rod, at each step of a revolution."""

    kind: str  # its class in the style sheet
    frames: list[str]  # SVG path data; only one for a part that stands still


class ThrowView(NamedTuple):
    """A throw view shows one throw with its cylinders from the end, in SVG units."""

    throw: int
    width: float
    height: float
    shapes: list[AnimatedShape]
    labels: list[tuple[int | str, float, float]]  # each cylinder's number, with its x and y


def _view(
    throw: int, outlines: list[mechanism.CylinderOutline], low: complex, high: complex
) -> ThrowView:
    """Return a throw's view of the box from the lower left corner to the upper right one."""
    size = high - low
    scale = _SIZE / max(size.real, size.imag)

    def to_svg(points: Complexes) -> Complexes:
        # In SVG the origin is at the upper left, and y points down.
        return ((points - complex(low.real, high.imag)) * scale).conj()

    def shape(kind: str, frames: Complexes) -> AnimatedShape:
        revolution = to_svg(frames[: 360 // _STEP])
        paths = [
            "M" + "L".join(f"{p.real:.1f} {p.imag:.1f}" for p in row) for row in revolution.tolist()
        ]
        return AnimatedShape(kind, [*paths, paths[0]] if len(paths) > 1 else paths)

    shapes = [
        *(shape("bore", outline.bore[None]) for outline in outlines),
        *(shape("piston", outline.piston) for outline in outlines),
        *(shape("crank", outline.crank) for outline in outlines if not outline.is_link),
        *(shape("link", outline.rod[:, 1:]) for outline in outlines if outline.is_link),
        *(
            shape("rod", outline.rod[:, :2] if outline.is_link else outline.rod)
            for outline in outlines
        ),
    ]
    places = to_svg(np.array([outline.label for outline in outlines])).round(1).tolist()
    labels = [
        (outline.number, place.real, place.imag)
        for outline, place in zip(outlines, places, strict=True)
    ]
    return ThrowView(throw, round(size.real * scale), round(size.imag * scale), shapes, labels)


def turning_views(machine: Machine) -> list[ThrowView]:
    """Return an end view of each of the first ten throws, all to one scale."""
    tables = command_named("kinematics").function(machine, step=_STEP).tables
    by_throw = mechanism.outlines_by_throw(tables["layout"], tables["points"])
    throws = list(by_throw.items())[:_MOST_THROWS]
    corners = mechanism.bounding_box([outline for _, outlines in throws for outline in outlines])
    return [_view(number, outlines, *corners) for number, outlines in throws]
