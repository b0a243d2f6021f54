"""The steady torque that runs through a line, from what drives it to what takes it."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import Line, static_torques
from crankcalc.numerics.arrays import Complexes, Reals


class Load(NamedTuple):
    """What takes the mean torque and what supplies it. The lists go by mass."""

    rated_speed: float | None
    absorbs: list[float]  # power at the rated speed
    drives: list[bool]
    propeller: int | None
    propeller_torque: float  # its mean torque over the first mass's speed squared
    propeller_damping: float  # Dorey's factor


def carried_torques(
    line: Line, load: Load, cylinders: list[int], given: dict[int, Complexes], speeds: Reals
) -> Reals:
    """Node × speed, referred and outward. `cylinders` holds each one's disc, and `given` their
    torques by node, at each speed and then at the rated one.

    The propeller and `absorbs` set the total, which the drivers share; with neither, the ground
    or else the last mass takes what the cylinders give.
    """
    count = len(load.drives)
    driving, taken = np.zeros((2, len(line.parent), len(speeds)))
    for node, torque in given.items():
        driving[node] = torque.real[:-1]
    if load.propeller_torque and load.propeller is not None:
        node = line.disc_nodes[load.propeller]
        taken[node] += line.ratio[node] * load.propeller_torque * speeds**2
    for power, node in zip(load.absorbs, line.disc_nodes, strict=False):
        taken[node] += power / (load.rated_speed or 1.0)
    at_rated_speed = sum(torque.real[-1] for torque in given.values())
    if at_rated_speed > 0 and not (load.propeller_torque or any(load.drives)):
        taken *= np.maximum(driving.sum(axis=0), 0.0) / at_rated_speed  # the full-load line
    if any(load.drives) and (driving.sum(axis=0) < 0).all():
        taken, driving = taken - driving, np.zeros_like(driving)  # a compressor and its motor
        cylinders = []
    if not taken.any():
        taken[line.fixed[0] if line.fixed else line.disc_nodes[count - 1]] = driving.sum(axis=0)
    else:
        if any(load.drives) or not (driving.sum(axis=0) > 0).all():
            on_each = np.bincount(np.array(cylinders, int), minlength=count)
            shares = on_each / max(len(cylinders), 1) + load.drives
            driving[line.disc_nodes[:count]] = shares[:, None]
            if not any(shares):
                driving[0] += 1
        driving *= taken.sum(axis=0) / driving.sum(axis=0)
    carried = static_torques(line, driving - taken)
    carried[np.abs(carried) < 1e-12 * np.abs(taken).sum(axis=0)] = 0
    return carried
