"""The vibratory torque that a part may carry in an event depends on the kind of event."""

import numpy as np

from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import Reals


def allowed_amplitude(
    system: TorsionalSystem, event: TransientEvent, index: int, speeds: Reals
) -> Reals:
    """Return the torque amplitude in N·m that part `index` may carry at each speed of an event.

    An event at one speed that adds no torque is steady running, and any part gets its continuous
    limit. Any other event gets the class rules' limit for passing, τ_T (IACS UR M68), or NaN for a
    part that they do not cover. From 80 % of the rated speed no range may be barred, so there a
    passage that adds no torque gets only the continuous limit, τ_C.
    """
    if not (event.is_passage or event.adds_torque):
        return system.permissible(index, speeds)[0]
    part = system.parts[index]
    rated = system.load.rated_speed
    if part.steel is None or rated is None:
        return np.full(len(speeds), np.nan)
    shares = speeds / rated
    is_exceptional = event.adds_torque | (shares < NO_BARRED_RANGE_FROM)
    stress = np.where(is_exceptional, part.steel.passing(shares), part.steel.continuous(shares))
    return part.section_modulus * stress
