"""The shaft line and the mounts are solved up to the same highest order by default."""

from crankcalc import bounds
from crankcalc.numerics.arrays import REVOLUTION
from crankcalc.spec.machine import Machine


def default_highest_order(machine: Machine) -> float:
    """Return the highest engine order that is solved unless `--order` gives another.

    The class rules go to order 15 on a two-stroke, and otherwise to 12. It is raised to twice the
    firing order if that is higher, within the package's bound on orders.
    """
    if machine.engine is None:
        return 12.0
    by_rule = 15.0 if machine.engine.train.cycle == REVOLUTION else 12.0
    return min(max(by_rule, 2 * machine.engine.major_order), bounds.ORDER)
