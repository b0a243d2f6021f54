"""This module turns `ship.wake_field` into the wake around each radius of the propeller's disc."""

import numpy as np

from crankcalc import bounds
from crankcalc.driveline.propeller import WakeRing
from crankcalc.errors import InputError, TableError
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.readers.cells.numeric_view import only_table, read_numeric_tables
from crankcalc.readers.findings import Findings
from crankcalc.readers.measurements.wake_table import read_wake_survey
from crankcalc.spec.models import ship as models

_FIELD = ("ship", "wake_field")


def _points_in_file(field: models.WakeFieldSection, findings: Findings) -> Reals:
    """Return the points of the survey in `file`, and note how it was read."""
    table = only_table(
        read_numeric_tables(findings.document.data_file_path(field.file or ""), field.sheet)
    )
    survey = read_wake_survey(table, field.radius_column, field.angle_column, field.column)
    findings.note("ship", survey.note)
    if lines := survey.incomplete_lines:
        others = f", as are {len(lines) - 1} more" if len(lines) > 1 else ""
        message = f"line {lines[0]} of {table.name} lacks a number and is left out{others}"
        findings.warn((*_FIELD, "file"), f"{message}; fill it in or remove it")
    return survey.points


def _points(field: models.WakeFieldSection, findings: Findings) -> Reals:
    """Return rows of r/R, angle in radians and wake fraction, from a file or from typed lists."""
    given = field.given("file", "radii", "angles", "wake")
    if given == ["file"]:
        return _points_in_file(field, findings)
    if not (field.radii and field.angles and field.wake) or field.file:
        raise TableError("file", "give a file, or else radii, angles and wake")
    if unused := field.given("radius_column", "angle_column", "column"):
        raise TableError(unused[0], "has no meaning without 'file'; remove it")
    row_lengths = {len(row) for row in field.wake}
    if len(field.wake) != len(field.radii) or row_lengths != {len(field.angles)}:
        raise TableError(
            "wake",
            f"give {len(field.radii)} rows of {len(field.angles)} values, "
            "one for each radius and angle",
        )
    return np.array(
        [
            (radius, angle, wake)
            for radius, row in zip(field.radii, field.wake, strict=True)
            for angle, wake in zip(field.angles, row, strict=True)
        ]
    )


def _build_ring(
    radius: float, angles: Reals, wake: Reals, key: str, findings: Findings
) -> WakeRing:
    """Return the wake around one radius, by rising angle from 0.

    Half a disc is mirrored, and values at one place, such as 0° and 360°, are averaged. Raises
    TableError against `key` if an angle repeats, or the angles are too far apart or too many.
    """
    if len(np.unique(angles)) < len(angles):
        raise TableError(key, f"an angle is repeated at radius {radius:g}; keep one")
    wrapped = angles.round(12) % REVOLUTION
    if (np.sin(wrapped) > -1e-6).all() or (np.sin(wrapped) < 1e-6).all():
        findings.note("ship", "The wake field covers half the disc, and is mirrored about x.")
        angles, wake = np.r_[angles, -angles], np.r_[wake, wake]
    unique, inverse = np.unique(np.degrees(angles).round(6) % 360, return_inverse=True)
    if np.diff(unique, append=unique[0] + 360).max() > 60 or len(unique) > 2 * bounds.LIST_ITEMS:
        raise TableError(
            key,
            f"at radius {radius:g}, give angles at most 60° apart over half the disc or "
            f"all of it, and at most {bounds.LIST_ITEMS}",
        )
    return WakeRing(radius, np.radians(unique), np.bincount(inverse, wake) / np.bincount(inverse))


def build_rings(field: models.WakeFieldSection, findings: Findings) -> list[WakeRing]:
    """Return the wake field's rings by rising radius; none if `findings` has an error in it."""
    if findings.has_error_under(*_FIELD):
        return []
    key = "file" if field.file else "angles"
    try:
        points = _points(field, findings)
        radii = np.unique(points[:, 0])
        if len(radii) > 100:
            raise TableError("file", "has more radii than the limit of 100")
        by_radius = [points[points[:, 0] == radius] for radius in radii]
        return [
            _build_ring(float(ring[0, 0]), ring[:, 1], ring[:, 2], key, findings)
            for ring in by_radius
        ]
    except (TableError, InputError) as error:
        findings.refuse_table(_FIELD, error)
    return []
