"""These functions give the columns for a line's worst speeds, and for the speeds to avoid."""

import math

import numpy as np

from crankcalc.driveline.permissible import range_to_post
from crankcalc.driveline.steady.assessment import SteadyAssessment, TorqueReversal
from crankcalc.driveline.steady.barred import BarredRange
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import RPM
from crankcalc.results.tables import Columns, with_heading


def worst_shaft(assessment: SteadyAssessment) -> Columns:
    """Return one row for the shaft and the speed that `SteadyAssessment.worst` picks.

    The torque and the stress are vibratory. The utilisation is that shaft's greatest at any speed.
    """
    slot, at, _ = assessment.worst()
    return {
        "shaft": assessment.system.parts[assessment.shafts[slot]].name,
        "speed_rpm": assessment.speeds[at] / RPM,
        "torque_Nm": assessment.torques[slot, at],
        "stress_Pa": assessment.torques[slot, at] / assessment.moduli[slot, 0],
        "utilisation": assessment.utilisation[slot].max(),
    }


def each_shaft_at_its_worst(assessment: SteadyAssessment) -> Columns:
    """Return a row for each shaft, at the speed of its greatest vibratory torque.

    The utilisation is the shaft's greatest at any speed, which need not be that one.
    """
    slots = np.arange(len(assessment.shafts))
    at = assessment.torques.argmax(axis=1)
    torques = assessment.torques[slots, at]
    return {
        "shaft": assessment.system.names_of(assessment.shafts),
        "speed_rpm": assessment.speeds[at] / RPM,
        "torque_Nm": torques,
        with_heading("mean_Nm", "mean torque"): assessment.means[assessment.shafts][slots, at],
        "stress_Pa": torques / assessment.moduli[:, 0],
        "utilisation": assessment.utilisation.max(axis=1),
        "unbounded": np.isinf(torques),
    }


def posted_range(barred: BarredRange, resonances: Resonances) -> tuple[float, float]:
    """Return the speeds, in rad/s, that are posted as barred for a range over the continuous limit.

    The class's margin, of `range_to_post`, is laid around the strongest critical speed in the
    range, or around its peak if it holds none. The result is never narrower than the range itself.
    It is just that range if the limit is not the class's, or if the file has no rated speed.
    """
    rated = resonances.system.load.rated_speed
    if barred.part.steel is None or rated is None:
        return barred.low, barred.high
    inside = np.flatnonzero((resonances.speeds >= barred.low) & (resonances.speeds <= barred.high))
    critical = barred.peak_speed
    if len(inside):
        slot = resonances.shafts.index(resonances.system.parts.index(barred.part))
        critical = resonances.speeds[inside[resonances.rough_torques()[slot, inside].argmax()]]
    low, high = range_to_post(critical, rated)
    return min(low, barred.low), max(high, barred.high)


def barred_range_columns(ranges: list[BarredRange], resonances: Resonances | None) -> Columns:
    """Return a row for each barred range, with the speeds to post for it.

    `resonances` is None where the line is solved at given speeds only. The speeds to post are then
    NaN.
    """
    posted = [
        posted_range(barred, resonances) if resonances else (math.nan, math.nan)
        for barred in ranges
    ]
    return {
        "shaft": [barred.part.name for barred in ranges],
        "from_rpm": [barred.low / RPM for barred in ranges],
        "to_rpm": [barred.high / RPM for barred in ranges],
        "torque_Nm": [barred.torque for barred in ranges],
        "stress_Pa": [barred.torque / barred.part.section_modulus for barred in ranges],
        "passable": [barred.passable for barred in ranges],
        "verdict": [barred.kind.value for barred in ranges],
        with_heading("post_from_rpm", "bar from"): [low / RPM for low, _ in posted],
        with_heading("post_to_rpm", "bar to"): [high / RPM for _, high in posted],
    }


def reversal_columns(ranges: list[TorqueReversal]) -> Columns:
    """Return a row for each speed range in which a gear's or a coupling's torque changes sign."""
    return {
        "part": [reversal.part.name for reversal in ranges],
        "kind": [reversal.part.kind for reversal in ranges],
        "from_rpm": [reversal.low / RPM for reversal in ranges],
        "to_rpm": [reversal.high / RPM for reversal in ranges],
        with_heading("reverse_Nm", "reverse torque"): [reversal.torque for reversal in ranges],
    }
