"""The tables of the shafts at their worst, and of the speeds to keep away from."""

import math

import numpy as np

from crankcalc.driveline.permissible import range_to_post
from crankcalc.driveline.steady.assessment import BarredRange, SteadyAssessment, TorqueReversal
from crankcalc.driveline.steady.resonances import Resonances
from crankcalc.numerics.arrays import RPM
from crankcalc.results.tables import Columns, with_heading


def worst_shaft(line: SteadyAssessment) -> Columns:
    slot, at, _ = line.worst()
    return {
        "shaft": line.system.parts[line.shafts[slot]].name,
        "speed_rpm": line.speeds[at] / RPM,
        "torque_Nm": line.torques[slot, at],
        "stress_Pa": line.torques[slot, at] / line.moduli[slot, 0],
        "utilisation": line.utilisation[slot].max(),
    }


def each_shaft(line: SteadyAssessment) -> Columns:
    slots = np.arange(len(line.shafts))
    at = line.torques.argmax(axis=1)
    torques = line.torques[slots, at]
    return {
        "shaft": line.system.names_of(line.shafts),
        "speed_rpm": line.speeds[at] / RPM,
        "torque_Nm": torques,
        with_heading("mean_Nm", "mean torque"): line.means[line.shafts][slots, at],
        "stress_Pa": torques / line.moduli[:, 0],
        "utilisation": line.utilisation.max(axis=1),
        "unbounded": np.isinf(torques),
    }


def to_post(barred: BarredRange, found: Resonances) -> tuple[float, float]:
    """Around the strongest critical speed in it, and no narrower than it is."""
    rated = found.system.load.rated_speed
    if barred.part.steel is None or rated is None:
        return barred.low, barred.high
    inside = np.flatnonzero((found.speeds >= barred.low) & (found.speeds <= barred.high))
    critical = barred.peak_speed
    if len(inside):
        slot = found.shafts.index(found.system.parts.index(barred.part))
        critical = found.speeds[inside[found.rough_torques()[slot, inside].argmax()]]
    low, high = range_to_post(critical, rated)
    return min(low, barred.low), max(high, barred.high)


def barred_ranges(ranges: list[BarredRange], found: Resonances | None) -> Columns:
    """At given speeds no resonances are `found`, and there is nothing to post."""
    posted = [to_post(barred, found) if found else (math.nan, math.nan) for barred in ranges]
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


def reversing_ranges(ranges: list[TorqueReversal]) -> Columns:
    return {
        "part": [found.part.name for found in ranges],
        "kind": [found.part.kind for found in ranges],
        "from_rpm": [found.low / RPM for found in ranges],
        "to_rpm": [found.high / RPM for found in ranges],
        with_heading("reverse_Nm", "reverse torque"): [found.torque for found in ranges],
    }
