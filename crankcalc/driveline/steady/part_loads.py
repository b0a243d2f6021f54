"""What a line's response comes to in its parts: their own torques, and their heat."""

from collections.abc import Sequence

import numpy as np

from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.response import Response
from crankcalc.driveline.system import System
from crankcalc.numerics.arrays import Complexes, Reals
from crankcalc.numerics.synthesis import extremes


def phasors(system: System, response: Response, frequency: Reals, part: int) -> Complexes:
    """Stiffness × twist in each division of a part, real and from its start to its end.
    For a rigid gear or a damper it is all that the link passes. The first and last of
    several divisions are read at the shaft's ends.
    """
    line = system.line
    nodes = system.line.link_nodes[part]
    scale: Complexes | complex = (1 if line.outward[part] else -1) / system.part_ratios[part]
    if system.parts[part].kind != "damper" and np.isfinite(line.stiffness[nodes[0]]):
        spring = response.varying.get(nodes[0], line.stiffness[nodes[0]])
        scale = scale * spring / line.link_stiffness(nodes[0], frequency, response.varying)
    along: Complexes = response.torque[nodes[0] : nodes[-1] + 1] * scale
    if len(nodes) > 1:
        twelfth = line.coupling_inertia[nodes[0]] * frequency**2
        whole = line.link_stiffness(nodes[0], frequency, response.varying)
        along[0] -= 6 * twelfth * scale * response.angle[line.parent[nodes[0]]]
        along[-1] += 6 * twelfth * scale * response.angle[nodes[-1]]
        along[[0, -1]] *= whole / (whole - twelfth)
    return along


def is_unbounded(system: System, response: Response, part: int) -> Reals:
    nodes = system.line.link_nodes[part]
    return np.asarray(response.unbounded_torque[nodes[0] : nodes[-1] + 1].any(axis=0))


def amplitudes(system: System, response: Response, frequency: Reals, parts: Sequence[int]) -> Reals:
    """Part × frequency; the greatest along a divided shaft."""
    sizes = np.empty((len(parts), len(frequency)))
    for size, part in zip(sizes, parts, strict=True):
        if part in system.plain_springs:
            node, scale = system.plain_springs[part]
            np.abs(response.torque[node], out=size)
            size *= scale
            continue
        along = phasors(system, response, frequency, part)
        np.abs(along[0], out=size)
        if len(along) > 1:
            np.abs(along).max(axis=0, out=size)
    if response.unbounded_torque.any():
        sizes[np.array([is_unbounded(system, response, part) for part in parts])] = np.inf
    return sizes


def envelope(system: System, excitation: Excitation, speeds: Reals, parts: Sequence[int]) -> Reals:
    """The highest and the lowest vibratory torque of all orders together: 2 × part × speed."""
    orders = excitation.orders

    def read(response: Response, frequency: Reals) -> Reals:
        stations, owners = [], []
        for slot, part in enumerate(parts):
            along = phasors(system, response, frequency, part)
            along = along.reshape(len(along), -1, len(orders))
            if len(along) > 1:
                # The ends of a divided shaft, and where its orders add up to the most.
                busiest = np.abs(along).sum(axis=2).argmax(axis=0)
                along = np.array([along[0], along[-1], along[busiest, np.arange(len(busiest))]])
            owners += [slot] * len(along)
            stations.append(along)
        highest, lowest = extremes(np.concatenate(stations), orders)
        starts = np.searchsorted(owners, np.arange(len(parts)))
        half = np.maximum.reduceat((highest - lowest) / 2, starts)
        middle = ((highest + lowest) / 2)[starts]
        if response.unbounded_torque.any():
            hit = np.array([is_unbounded(system, response, part) for part in parts])
            half[hit.reshape(*half.shape, -1).any(axis=2)] = np.inf
        return np.array([middle + half, middle - half])

    return system.over_speeds(excitation, speeds, read)


def heat(system: System, response: Response, frequency: Reals, part: int) -> Reals:
    """Mean power lost in a coupling or a damper: ω·Im(k)·|twist|²/2."""
    (node,) = system.line.link_nodes[part]
    stiffness = system.line.link_stiffness(node, frequency, response.varying)
    power: Reals = (
        frequency * np.imag(stiffness) * np.abs(response.torque[node] / stiffness) ** 2 / 2
    )
    return np.where(system.line.link_damping[node] or system.line.loss_factor[node], power, 0.0)
