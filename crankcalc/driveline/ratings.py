"""A part's ratings give the vibratory torque that it may carry, and rank it among the others."""

from collections.abc import Sequence

import numpy as np

from crankcalc.driveline.model import LinePart
from crankcalc.numerics.arrays import Reals


def permissible_torques(
    part: LinePart, speeds: Reals, rated_speed: float | None
) -> tuple[Reals, Reals]:
    """Return the vibratory torque allowed at each speed: continuously, and in passing.

    Both are amplitudes in N·m, and NaN where the part has no such limit. A shaft with a tensile
    strength follows the class rule if the rated speed is known; any other part has its maker's
    limit, and none for passing.
    """
    if part.steel is None or rated_speed is None:
        return np.full(len(speeds), part.max_torque), np.full(len(speeds), np.nan)
    share = speeds / rated_speed
    modulus = part.section_modulus
    return part.steel.continuous(share) * modulus, part.steel.transient(share) * modulus


def severity(
    parts: Sequence[LinePart],
    ratios: Reals,
    speeds: Reals,
    torques: Reals,
    rated_speed: float | None,
) -> Reals:
    """Return a measure by which to rank some parts' vibratory torques, as part × speed.

    It is the share of the continuous limit if any part has one, else the stress if any has a
    diameter, and else the torque referred by the parts' speed `ratios`. A part that lacks what the
    others are ranked by gets −1.
    """
    if any(part.steel for part in parts):
        scales = np.array([permissible_torques(part, speeds, rated_speed)[0] for part in parts])
    else:
        scales = np.array([[part.max_torque] for part in parts])
    if np.isnan(scales).all():
        scales = np.array([[part.section_modulus] for part in parts])
    if np.isnan(scales).all():
        scales = 1 / ratios[:, None]
    return np.where(np.isnan(scales), -1.0, torques / scales)
