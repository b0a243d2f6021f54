"""A line's response gives the real torque in each of its parts, and the heat made there."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Flags, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.numerics.synthesis import extremes


def phasors(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, part: int
) -> Complexes:
    """Return the real torque in each division of a part, as division × frequency.

    It is stiffness × twist, from the part's start to its end. For a rigid gear or a damper it is
    all that the link passes. The first and last of several divisions are read at the shaft's ends.
    """
    line = system.line
    nodes = system.line.link_nodes[part]
    scale: Complexes | complex = (1 if line.outward[part] else -1) / system.part_ratios[part]
    if system.parts[part].kind != "damper" and np.isfinite(line.stiffness[nodes[0]]):
        spring = response.varying_stiffness.get(nodes[0], line.stiffness[nodes[0]])
        scale = (
            scale * spring / line.link_stiffness(nodes[0], frequency, response.varying_stiffness)
        )
    along: Complexes = response.torque[nodes[0] : nodes[-1] + 1] * scale
    if len(nodes) > 1:
        # The torque at an end differs from that in its division by the inertia between them.
        twelfth = line.coupling_inertia[nodes[0]] * frequency**2
        whole = line.link_stiffness(nodes[0], frequency, response.varying_stiffness)
        along[0] -= 6 * twelfth * scale * response.angle[line.parent[nodes[0]]]
        along[-1] += 6 * twelfth * scale * response.angle[nodes[-1]]
        along[[0, -1]] *= whole / (whole - twelfth)
    return along


def is_unbounded(system: TorsionalSystem, response: TorsionalResponse, part: int) -> Flags:
    """Return, by frequency, whether the torque is unbounded anywhere along a part."""
    nodes = system.line.link_nodes[part]
    return np.asarray(response.unbounded_torque[nodes[0] : nodes[-1] + 1].any(axis=0))


def amplitudes(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, parts: Sequence[int]
) -> Reals:
    """Return the amplitude of each part's real torque in N·m, as part × frequency.

    Of a divided shaft it is the greatest along it. It is infinite where it is unbounded.
    """
    torques = np.empty((len(parts), len(frequency)))
    for torque, part in zip(torques, parts, strict=True):
        if part in system.plain_springs:
            node, scale = system.plain_springs[part]
            np.abs(response.torque[node], out=torque)
            torque *= scale
            continue
        along = phasors(system, response, frequency, part)
        np.abs(along[0], out=torque)
        if len(along) > 1:
            np.abs(along).max(axis=0, out=torque)
    if response.unbounded_torque.any():
        torques[np.array([is_unbounded(system, response, part) for part in parts])] = np.inf
    return torques


def _governing_divisions(along: Complexes) -> Complexes:
    """Return those of a part's torques (division × speed × order) whose orders are to be summed.

    Screening: of a divided shaft, only the two ends are taken, and at each speed the division whose
    amplitudes add up to the most. That finds the greatest torque if the shaft is short beside its
    waves, or if one order dominates, as at a resonance. It is no bound: between the resonances of a
    shaft as long as a wave, several like orders may add up to a fifth more in another division.
    """
    if len(along) == 1 or is_exhaustive():
        return along
    largest = np.abs(along).sum(axis=2).argmax(axis=0)
    return np.array([along[0], along[-1], along[largest, np.arange(len(largest))]])


# It takes a system, an excitation, speeds and the indexes of parts.
_Reader = Callable[[TorsionalSystem, LineExcitation, Reals, Sequence[int]], Reals]


def _of_each_engine(
    read: _Reader,
    system: TorsionalSystem,
    excitation: LineExcitation,
    speeds: Reals,
    parts: Sequence[int],
) -> list[Reals]:
    """Return a reading for each independent part of an excitation.

    A misfire changes only one engine, so the readings of the others are kept for the next.
    """
    return [
        system.remembered(
            (read, alone.fingerprint, speeds.tobytes(), *parts),
            partial(read, system, alone, speeds, parts),
        )
        for alone in excitation.independent
    ]


def envelope(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, parts: Sequence[int]
) -> Reals:
    """Return the highest and the lowest torque of all orders together, as 2 × part × speed.

    The torques are real, in N·m and without the mean. They are infinite where they are unbounded. A
    divided shaft has the greatest range along it, about the middle of the range at its inner end.

    Free engines can always meet peak on peak, so their extremes add, and that is exact for each of
    the two. The range between the two is a bound, since they may come at different phases.
    """
    if not excitation.free_engines:
        return _envelope(system, excitation, speeds, parts)
    return np.asarray(np.sum(_of_each_engine(_envelope, system, excitation, speeds, parts), axis=0))


def _envelope(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, parts: Sequence[int]
) -> Reals:
    """Return the `envelope` with every source at the phase that it has."""
    orders = excitation.orders

    def read(response: TorsionalResponse, frequency: Reals) -> Reals:
        stations, owners = [], []
        for slot, part in enumerate(parts):
            along = phasors(system, response, frequency, part)
            along = _governing_divisions(along.reshape(len(along), -1, len(orders)))
            owners += [slot] * len(along)
            stations.append(along)
        highest, lowest = extremes(np.concatenate(stations), orders)
        starts = np.searchsorted(owners, np.arange(len(parts)))
        half_range = np.maximum.reduceat((highest - lowest) / 2, starts)
        middle = ((highest + lowest) / 2)[starts]
        if response.unbounded_torque.any():
            unbounded = np.array([is_unbounded(system, response, part) for part in parts])
            half_range[unbounded.reshape(*half_range.shape, -1).any(axis=2)] = np.inf
        return np.array([middle + half_range, middle - half_range])

    return system.over_speeds(excitation, speeds, read)


def heat(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, part: int
) -> Reals:
    """Return the mean power in W that a coupling or a damper loses, by frequency.

    It is ω·Im(k)·|twist|²/2, with k the link's complex stiffness.
    """
    (node,) = system.line.link_nodes[part]
    stiffness = system.line.link_stiffness(node, frequency, response.varying_stiffness)
    power: Reals = (
        frequency * np.imag(stiffness) * np.abs(response.torque[node] / stiffness) ** 2 / 2
    )
    return np.where(system.line.link_damping[node] or system.line.loss_factor[node], power, 0.0)


def root_of_heat(
    system: TorsionalSystem, response: TorsionalResponse, frequency: Reals, part: int
) -> Complexes:
    """Return a phasor whose square is a part's `heat`, and which adds as the torques do."""
    torque = response.torque[system.line.link_nodes[part][0]]
    size = np.abs(torque)
    root = np.sqrt(heat(system, response, frequency, part))
    return np.asarray(torque * (root / np.where(size > 0, size, 1.0)))


def _roots_of_heat(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, parts: Sequence[int]
) -> Complexes:
    """Return each part's `root_of_heat`, as part × speed × order."""

    def read(response: TorsionalResponse, frequency: Reals) -> Reals:
        # A grid is read in real numbers, so each phasor goes as two.
        roots = [root_of_heat(system, response, frequency, part) for part in parts]
        return np.array(roots).view(float)

    roots = system.over_speeds(excitation, speeds, read)
    return roots.view(complex).reshape(len(parts), len(speeds), -1)


def total_heat(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, parts: Sequence[int]
) -> Reals:
    """Return the heat of all orders in W, as part × speed, at the worst phase of free engines.

    Two sources with the roots A and B make Σ |A|² + |B|² + 2·Re(A*·B·e^(i·order·phase)). The last
    term is a sum of harmonics of the phase, and its highest value is taken for each pair. That is
    exact for two sources, and a bound for more.
    """
    if not excitation.free_engines:

        def read(response: TorsionalResponse, frequency: Reals) -> Reals:
            return np.array([heat(system, response, frequency, part) for part in parts])

        by_order = system.over_speeds(excitation, speeds, read)
        return np.asarray(by_order.reshape(len(parts), len(speeds), -1).sum(axis=2))
    roots = _of_each_engine(_roots_of_heat, system, excitation, speeds, parts)
    orders = [alone.orders.round(9) for alone in excitation.independent]
    total: Reals = np.sum([(np.abs(root) ** 2).sum(axis=2) for root in roots], axis=0)
    for one, other in combinations(range(len(roots)), 2):
        shared, in_one, in_other = np.intersect1d(orders[one], orders[other], return_indices=True)
        if len(shared):
            products = roots[one][..., in_one].conj() * roots[other][..., in_other]
            total += extremes(2j * products, shared)[0]
    return total
