"""The mean torque runs through a shaft line, from what drives it to what absorbs it."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import LineExcitation, nodal_torques
from crankcalc.driveline.model import ReferredLine, static_torques
from crankcalc.duty.balance import Acceleration, acceleration_at
from crankcalc.numerics.arrays import Complexes, Reals


class MeanLoading(NamedTuple):
    """A mean loading says which masses absorb the mean torque, and which supply it."""

    rated_speed: float | None  # rad/s
    absorbs: list[float]  # by mass: the power that it takes at the rated speed, in W
    drives: list[bool]  # by mass: whether it drives the line, as a motor does
    propeller: int | None  # the index of its mass
    propeller_torque: float  # its mean torque over the first mass's speed squared, in N·m·s²
    propeller_damping: float  # Dorey's factor
    propeller_excess: float = 0.0  # as its torque, but it counts for neither damping nor blades
    acceleration: Acceleration = 0.0  # rad/s², of the first mass
    follows_the_engine: bool = True  # if not, the cylinders' own mean torque is not looked at


def link_mean_torques(
    line: ReferredLine, load: MeanLoading, excitation: LineExcitation, speeds: Reals
) -> Reals:
    """Return the referred mean torque from each link's start to its end, as link × speed."""
    cylinders = [source for source in excitation.sources if source.origin == "cylinder"]
    discs = [source.disc for source in cylinders]
    given = {}
    at = np.append(speeds, load.rated_speed or speeds[:1])
    if load.follows_the_engine:
        given = nodal_torques(line, cylinders, at, -1)
    if load.acceleration:
        accelerating = np.outer(line.inertia, acceleration_at(load.acceleration, at))
        shares = _shares_of_the_drivers(line, load, [] if any(load.drives) else discs)
        supplied = np.outer(shares, accelerating.sum(axis=0))
        # Only the rest of the cylinders' torque reaches the load.
        given = {node: torque - supplied[node] for node, torque in given.items()}
    outward = _outward_torques(line, load, discs, given, speeds)
    if load.acceleration:
        outward += static_torques(line, (supplied - accelerating)[:, :-1])
    signs = np.where(line.outward, 1, -1)
    return outward[[nodes[0] for nodes in line.link_nodes]] * signs[:, None]


def _shares_of_the_drivers(
    line: ReferredLine, load: MeanLoading, cylinder_discs: list[int]
) -> Reals:
    """Return the share of the driving torque that each node supplies.

    Each driving mass takes one part, and the cylinders take one between them. With neither, the
    first node drives.
    """
    count = len(load.drives)
    on_each = np.bincount(np.array(cylinder_discs, int), minlength=count)
    shares = np.zeros(len(line.parent))
    shares[line.disc_nodes[:count]] = on_each / max(len(cylinder_discs), 1) + load.drives
    if not shares.any():
        shares[0] = 1.0
    return shares / shares.sum()


def _outward_torques(
    line: ReferredLine,
    load: MeanLoading,
    cylinder_discs: list[int],
    given: dict[int, Complexes],
    speeds: Reals,
) -> Reals:
    """Return the referred mean torque that each node's link passes outward, as node × speed.

    `given` holds the cylinders' mean torques by node, at each speed and then at the rated one.
    The propeller and `absorbs` set the total, which the drivers share. With neither, the ground or
    else the last mass takes what the cylinders give.
    """
    count = len(load.drives)
    driving, absorbed = np.zeros((2, len(line.parent), len(speeds)))
    for node, torque in given.items():
        driving[node] = torque.real[:-1]
    if load.propeller_torque and load.propeller is not None:
        node = line.disc_nodes[load.propeller]
        absorbed[node] += (
            line.ratio[node] * (load.propeller_torque + load.propeller_excess) * speeds**2
        )
    for power, node in zip(load.absorbs, line.disc_nodes, strict=False):
        absorbed[node] += power / (load.rated_speed or 1.0)
    at_rated_speed = sum(torque.real[-1] for torque in given.values())
    if at_rated_speed > 0 and not (load.propeller_torque or any(load.drives)):
        # What is absorbed follows the engine's torque curve.
        absorbed *= np.maximum(driving.sum(axis=0), 0.0) / at_rated_speed
    if any(load.drives) and (driving.sum(axis=0) < 0).all():
        # The cylinders are a compressor's, so they absorb what its motor gives.
        absorbed, driving = absorbed - driving, np.zeros_like(driving)
        cylinder_discs = []
    if not absorbed.any():
        absorbed[line.fixed[0] if line.fixed else line.disc_nodes[count - 1]] = driving.sum(axis=0)
    else:
        if any(load.drives) or not (driving.sum(axis=0) > 0).all():
            driving[:] = _shares_of_the_drivers(line, load, cylinder_discs)[:, None]
        driving *= absorbed.sum(axis=0) / driving.sum(axis=0)
    outward = static_torques(line, driving - absorbed)
    outward[np.abs(outward) < 1e-12 * np.abs(absorbed).sum(axis=0)] = 0
    return outward
