"""The usual highest order is the same for the shaft line and for the mounts."""

from crankcalc import bounds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.machine import Machine


def usual_order(machine: Machine) -> float:
    """As far as the class rules go, and to the firing order's second harmonic."""
    if machine.engine is None:
        return 12.0
    by_rule = 15.0 if machine.engine.train.cycle == REVOLUTION else 12.0
    return min(max(by_rule, 2 * machine.engine.major_order), bounds.ORDER)
