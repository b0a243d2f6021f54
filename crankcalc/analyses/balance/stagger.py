"""A pair of balance shafts can cancel the roll of order 2 too, if it stands in the right place.

The roll is the overturning moment on the frame, about the crankshaft's axis.
"""

from dataclasses import replace
from typing import NamedTuple

from crankcalc.analyses.balance.remedies import Remedy
from crankcalc.mechanics.crank_train.balance import BALANCE_TOLERANCE, cancelling_centres
from crankcalc.mechanics.crank_train.model import Weight
from crankcalc.mechanics.running import balancer_roll_phasor, cycle_orders, torque_phasors
from crankcalc.numerics.arrays import RPM, denoise
from crankcalc.operation.engine_run import EngineRun

_ORDER = 2


class Stagger(NamedTuple):
    """A stagger places the two shafts of order 2. The fields are the columns of its table."""

    speed_rpm: float
    roll_Nm: float  # its amplitude without the shafts
    stagger_m: float  # how much further along x the forward shaft stands than the backward one
    left_Nm: float  # the roll that remains if the shafts are offset along x alone
    # The centres, from the crankshaft's, that cancel all of the roll.
    forward_x_m: float
    forward_y_m: float
    backward_x_m: float
    backward_y_m: float


def staggers(run: EngineRun, remedies: list[Remedy]) -> list[Stagger]:
    """Return the one stagger for the file's shafts of order 2 together with the remedy's.

    The list is empty if the shafts have no net force, since they then make no roll. The roll
    includes the gas, so the stagger suits the run's speed and load only.
    """
    train = next((r.fitted for r in remedies if r.label == f"lanchester:{_ORDER}"), run.train)
    weights = [weight for weight in train.balancers if abs(weight.order) == _ORDER]
    shafts = [
        Weight(sum((w.unbalance for w in weights if w.order == order), 0j), 0.0, order)
        for order in (_ORDER, -_ORDER)
    ]
    if sum(abs(s.unbalance) for s in shafts) <= BALANCE_TOLERANCE * sum(
        abs(w.unbalance) for w in weights
    ):
        return []
    without_shafts = replace(run.running, train=replace(train, balancers=()))
    torques = torque_phasors(without_shafts, cycle_orders(train.cycle, _ORDER))
    roll = complex(torques.overturning(train.reduction_ratio)[-1])
    forward, backward = (shaft.unbalance * (_ORDER * run.speed) ** 2 for shaft in shafts)
    centres = cancelling_centres(forward, backward, roll)
    forward_centre, backward_centre = denoise(centres, 1e3 * max(map(abs, centres))).tolist()
    along_x = sum(
        balancer_roll_phasor(shaft._replace(centre=complex(centre.real)))
        for shaft, centre in zip(shafts, centres, strict=True)
    )
    stagger = Stagger(
        speed_rpm=run.speed / RPM,
        roll_Nm=abs(roll),
        stagger_m=forward_centre.real - backward_centre.real,
        left_Nm=float(denoise(abs(roll + along_x * run.speed**2), 1e3 * abs(roll))),
        forward_x_m=forward_centre.real,
        forward_y_m=forward_centre.imag,
        backward_x_m=backward_centre.real,
        backward_y_m=backward_centre.imag,
    )
    return [stagger]
