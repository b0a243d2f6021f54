"""This module expands a radial engine of any number of rows, with one throw for each row."""

import math

from crankcalc.numerics.arrays import REVOLUTION, wrap
from crankcalc.spec.building.engine.layouts.errors import LAYOUT, FiringClashError, LayoutError
from crankcalc.spec.building.engine.layouts.names import find_cylinder
from crankcalc.spec.building.engine.layouts.plans import (
    CylinderPlace,
    LayoutContext,
    ThrowPlan,
    link_pins,
)


def radial_rows(context: LayoutContext) -> list[list[CylinderPlace]]:
    """Return each row's cylinders in the direction of rotation, with no link pins yet."""
    layout = context.layout
    numbers = context.names.numbers
    groups = context.names.groups
    count = layout.rows or len(groups or [0])
    per_row, left_over = divmod(len(numbers), count)
    if left_over or any(len(group) != per_row for group in groups or ()):
        raise LayoutError(
            (*LAYOUT, "rows"), f"{len(numbers)} cylinders do not make {count} equal rows"
        )
    row_angle = layout.row_angle
    if row_angle is None:
        is_opposite = (
            count == 2 and not groups and (per_row % 2 or context.reading.numbering == "by-bank")
        )
        row_angle = math.pi if is_opposite else REVOLUTION / len(numbers)
    axes = [
        row * row_angle + slot * REVOLUTION / per_row
        for row in range(count)
        for slot in range(per_row)
    ]
    if groups:
        numbers = [number for group in groups for number in group]
    elif context.reading.numbering == "alternating":
        around = sorted(range(len(axes)), key=lambda slot: round(float(wrap(axes[slot])), 6))
        numbers = [numbers[around.index(slot)] for slot in range(len(axes))]
    places = [
        CylinderPlace(n, axis, context.throw_position(slot // per_row))
        for slot, (n, axis) in enumerate(zip(numbers, axes, strict=True))
    ]
    return [places[row * per_row : (row + 1) * per_row] for row in range(count)]


def _throw_angles(context: LayoutContext, rows: list[list[CylinderPlace]]) -> list[float]:
    """Return each row's throw angle: as given, opposed for two rows, or from the firing order."""
    if angles := context.given_throw_angles(len(rows)):
        return angles
    if len(rows) <= 2 and not context.intervals:
        return [0.0, math.pi][: len(rows)]
    firing = context.wanted_firing_angles(rows[0][0].number)
    return [(row[0].axis - firing[row[0].number]) % REVOLUTION for row in rows]


def _with_masters_first(
    context: LayoutContext, rows: list[list[CylinderPlace]]
) -> list[list[CylinderPlace]]:
    """Return the rows, each rotated so that it starts with its cylinder in `layout.masters`."""
    if (masters := context.layout.masters) is None:
        return rows
    path = (*LAYOUT, "masters")
    if context.layout.link_pin is None:
        context.findings.warn(path, "not used, because the layout has no link_pin")
    wanted = {find_cylinder(name, context.names.numbers) for name in masters}
    reordered = []
    for index, row in enumerate(rows, 1):
        slots = [slot for slot, place in enumerate(row) if place.number in wanted]
        if len(slots) != 1 or len(masters) != len(rows):
            names = ", ".join(str(place.number) for place in row)
            raise FiringClashError(path, f"name one cylinder of each row; row {index} has {names}")
        reordered.append(row[slots[0] :] + row[: slots[0]])
    return reordered


def radial(context: LayoutContext) -> list[ThrowPlan]:
    """Return a radial's throws. Without `link_pin`, all rods of a row meet at the crank pin."""
    rows = radial_rows(context)
    angles = _throw_angles(context, rows)
    pins = [None, *link_pins(context.layout.link_pin, len(rows[0]) - 1, (*LAYOUT, "link_pin"))]
    return [
        ThrowPlan(
            angle, row[0].position, [p._replace(link=pin) for p, pin in zip(row, pins, strict=True)]
        )
        for angle, row in zip(angles, _with_masters_first(context, rows), strict=True)
    ]
