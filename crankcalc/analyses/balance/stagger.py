"""Where a pair of balance shafts must stand to cancel the roll of order 2 as well."""

from dataclasses import replace
from typing import NamedTuple

from crankcalc.analyses.balance.remedies import Remedy
from crankcalc.mechanics.crank_train.balance import BALANCED, cancelling_centres
from crankcalc.mechanics.crank_train.model import Weight
from crankcalc.mechanics.running import cycle_orders, shaft_roll, torque_phasors
from crankcalc.numerics.arrays import RPM, denoise
from crankcalc.operation.engine_run import EngineRun

_ORDER = 2


class Stagger(NamedTuple):
    speed_rpm: float
    roll_Nm: float
    stagger_m: float
    left_Nm: float
    forward_x_m: float
    forward_y_m: float
    backward_x_m: float
    backward_y_m: float


def staggers(run: EngineRun, remedies: list[Remedy]) -> list[Stagger]:
    """For the file's shafts with those of the remedy. Shafts with no net force make no roll."""
    train = next((r.fitted for r in remedies if r.label == f"lanchester:{_ORDER}"), run.train)
    weights = [weight for weight in train.balancers if abs(weight.order) == _ORDER]
    shafts = [
        Weight(sum((w.unbalance for w in weights if w.order == order), 0j), 0.0, order)
        for order in (_ORDER, -_ORDER)
    ]
    if sum(abs(s.unbalance) for s in shafts) <= BALANCED * sum(abs(w.unbalance) for w in weights):
        return []
    bare = replace(run.running, train=replace(train, balancers=()))
    torques = torque_phasors(bare, cycle_orders(train.cycle, _ORDER))
    roll = complex(torques.overturning(train.reduction_ratio)[-1])
    forward, backward = (shaft.unbalance * (_ORDER * run.speed) ** 2 for shaft in shafts)
    centres = cancelling_centres(forward, backward, roll)
    first, second = denoise(centres, 1e3 * max(map(abs, centres))).tolist()
    along_x = sum(
        shaft_roll(shaft._replace(centre=complex(centre.real)))
        for shaft, centre in zip(shafts, centres, strict=True)
    )
    found = Stagger(
        speed_rpm=run.speed / RPM,
        roll_Nm=abs(roll),
        stagger_m=first.real - second.real,
        left_Nm=float(denoise(abs(roll + along_x * run.speed**2), 1e3 * abs(roll))),
        forward_x_m=first.real,
        forward_y_m=first.imag,
        backward_x_m=second.real,
        backward_y_m=second.imag,
    )
    return [found]
