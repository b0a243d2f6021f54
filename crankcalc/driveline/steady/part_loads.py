"""A line's response gives the real torque in each of its parts, and the heat made there."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Flags, Reals
from crankcalc.numerics.free_phases import greatest_half_range, greatest_sum_of_squares
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.numerics.synthesis import extremes

_NEAR_BELOW, _NEAR_ABOVE = 0.8, 1.5  # shares of a limit
_ALL_FROM_ONE = 0.99  # if one engine gives this share of the bound, the bound is as good as exact
_SAME = 1e-3  # the share by which two divisions' torques may differ and count as equal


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


def _read_envelope(
    system: TorsionalSystem,
    orders: Reals,
    parts: Sequence[int],
    response: TorsionalResponse,
    frequency: Reals,
) -> Reals:
    """Return the `envelope` of a response to every order at some speeds."""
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


def _loads_from_one_engine(
    system: TorsionalSystem, alone: LineExcitation, speeds: Reals
) -> tuple[Reals, Complexes]:
    """Return the loads from one independent part of an excitation, in every part of the line.

    They are the `envelope`, and the `root_of_heat` as part × speed × order. One solution gives
    both. A misfire changes only one engine, so the loads from the others are kept for the next.
    """
    parts, lossy = range(len(system.parts)), system.of_kind("damper", "coupling")
    count = len(alone.orders)

    def read(response: TorsionalResponse, frequency: Reals) -> Reals:
        # A reading is one real array that goes by speed, so the roots follow as further rows.
        torques = _read_envelope(system, alone.orders, parts, response, frequency)
        roots = np.array([root_of_heat(system, response, frequency, p) for p in lossy], complex)
        by_speed = roots.view(float).reshape(len(lossy), torques.shape[-1], 2 * count)
        return np.vstack([*torques, *by_speed.swapaxes(1, 2)])

    key = alone.fingerprint, speeds.tobytes(), is_exhaustive()
    rows = system.remembered(key, lambda: system.over_speeds(alone, speeds, read))
    torques, roots = np.split(rows, [2 * len(parts)])
    roots = roots.reshape(len(lossy), 2 * count, len(speeds)).swapaxes(1, 2)
    return torques.reshape(2, len(parts), -1), roots[..., ::2] + 1j * roots[..., 1::2]


def envelope(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, parts: Sequence[int]
) -> Reals:
    """Return the highest and the lowest torque of all orders together, as 2 × part × speed.

    The torques are real, in N·m and without the mean. They are infinite where they are unbounded. A
    divided shaft has the greatest range along it, about the middle of the range at its inner end.

    Free engines can always meet peak on peak, so their extremes add. The highest and the lowest
    torque may then come at different phases.
    """
    if not excitation.free_engines:
        read = partial(_read_envelope, system, excitation.orders, parts)
        return system.over_speeds(excitation, speeds, read)
    each = [_loads_from_one_engine(system, alone, speeds)[0] for alone in excitation.independent]
    return np.asarray(np.sum(each, axis=0)[:, list(parts)])


def _range_out_of_reach(
    system: TorsionalSystem, excitation: LineExcitation, speeds: Reals, part: int
) -> Reals:
    """Return by how much the half range at any one phase stays under that of the `envelope`.

    Only the free engines are set against each other. Other sources still add their whole range.
    """
    orders = excitation.orders
    in_engines = np.flatnonzero(2 * orders.round(9) % 1 == 0)
    pairs = np.repeat(speeds, len(in_engines)), np.tile(in_engines, len(speeds))

    def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Complexes:
        return phasors(system, response, frequency, part)

    sources = [excitation.sources_by_engine[name] for name in excitation.free_engines]
    along = np.array([system.at_pairs(of_engine, *pairs, read) for of_engine in sources])
    along = along.reshape(*along.shape[:2], len(speeds), -1)  # engine × division × speed × order
    own_ranges = np.subtract(*extremes(along, orders[in_engines])).sum(axis=0) / 2
    reached = np.zeros(len(speeds))
    # A division is searched only at the speeds where it could exceed those before it.
    for division in np.argsort(-own_ranges, axis=0):
        at = np.flatnonzero(own_ranges[division, np.arange(len(speeds))] > (1 + _SAME) * reached)
        half_range = greatest_half_range(along[:, division[at], at], orders[in_engines])
        reached[at] = np.maximum(reached[at], half_range)
    return np.asarray(np.maximum(own_ranges.max(axis=0) - (1 + _SAME) * reached, 0.0))


def vibratory(
    system: TorsionalSystem,
    excitation: LineExcitation,
    speeds: Reals,
    parts: Sequence[int],
    known_envelope: Reals | None = None,
) -> Reals:
    """Return half the range of these parts' torques in N·m, as part × speed.

    With free engines, half the range of the `envelope` is only an upper bound. Where that is near
    a part's limits, and so could decide, the range at the worst single phase is worked out.
    """
    highest, lowest = (
        envelope(system, excitation, speeds, parts) if known_envelope is None else known_envelope
    )
    half_ranges: Reals = (highest - lowest) / 2
    if len(excitation.free_engines) < 2:
        return half_ranges
    each = [_loads_from_one_engine(system, alone, speeds)[0] for alone in excitation.independent]
    strongest = np.max([(high - low) / 2 for high, low in each], axis=0)
    for half_range, part in zip(half_ranges, parts, strict=True):
        continuous, in_passing = system.permissible(part, speeds)
        at = half_range > _NEAR_BELOW * continuous
        at &= half_range < _NEAR_ABOVE * np.fmax(continuous, in_passing)
        at &= strongest[part] < _ALL_FROM_ONE * half_range
        if at.any():
            half_range[at] -= _range_out_of_reach(system, excitation, speeds[at], part)
    return half_ranges


def total_heat(system: TorsionalSystem, excitation: LineExcitation, speeds: Reals) -> Reals:
    """Return the heat of all orders in W, in each damper and coupling, as part × speed.

    It is at the worst phases of any free engines.
    """
    parts = system.of_kind("damper", "coupling")
    if excitation.free_engines:
        each = excitation.independent
        roots = [_loads_from_one_engine(system, alone, speeds)[1] for alone in each]
        return greatest_sum_of_squares(roots, [alone.orders for alone in each])

    def read(response: TorsionalResponse, frequency: Reals) -> Reals:
        return np.array([heat(system, response, frequency, part) for part in parts])

    by_order = system.over_speeds(excitation, speeds, read)
    return np.asarray(by_order.reshape(len(parts), len(speeds), -1).sum(axis=2))
