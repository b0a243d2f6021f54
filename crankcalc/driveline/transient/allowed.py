"""What a part may take in an event."""

import numpy as np

from crankcalc.driveline.permissible import NO_BARRED_RANGE_FROM
from crankcalc.driveline.system import System
from crankcalc.driveline.transient.event import Event
from crankcalc.numerics.arrays import Reals


def allowed_amplitude(system: System, event: Event, index: int, speeds: Reals) -> Reals:
    """What the class rules allow in passing; NaN for a part that they do not cover. Near the
    rated speed they allow nothing extra to a plain passage, and steady running gets any part's
    continuous limit.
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
