"""This module solves a shaft line's undamped natural frequencies and mode shapes.

The unknowns are the twists of the elastic links. The rigid-body mode and the massless nodes then
drop out by themselves, and the eigenvalues are 1/ω², so the low modes are the most exact.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import ReferredLine
from crankcalc.numerics.arrays import Integers, Reals

# Beyond this many radians of wave along one division, a mode belongs to the mesh, not the shaft.
_TRUSTED_WAVE_STEP = 0.5


class TorsionalModes(NamedTuple):
    """Torsional modes hold a line's natural frequencies, and the shape that goes with each.

    The shapes, and the links' torques and twists, are referred and go by mode × node. Each mode is
    scaled so that its largest real amplitude is +1.
    """

    frequency: Reals  # rad/s
    shape: Reals
    torque: Reals
    inertia: Reals  # modal, in kg·m²
    twist: Reals

    def take(self, rows: Integers) -> "TorsionalModes":
        """Return the modes with these indexes."""
        return TorsionalModes(*(values[rows] for values in self))


def no_modes(line: ReferredLine) -> TorsionalModes:
    """Return an empty set of modes, with the right shapes for this line."""
    nothing = np.empty((0, len(line.parent)))
    return TorsionalModes(np.empty(0), nothing, nothing, np.empty(0), nothing)


def _eigenvectors(mass: Reals, constraints: Reals) -> tuple[Reals, Reals]:
    """Return the eigenvalues from the largest, and their vectors, under some constraints.

    Only the motions for which each row of `constraints` stays zero are allowed.
    """
    if len(constraints):
        free = np.linalg.svd(constraints)[2][len(constraints) :].T
        values, vectors = np.linalg.eigh(free.T @ mass @ free)
        vectors = free @ vectors
    else:
        values, vectors = np.linalg.eigh(mass)
    return values[::-1], vectors[:, ::-1]


def natural_modes(line: ReferredLine, with_untrusted: bool = False) -> TorsionalModes:
    """Return a line's undamped modes from the lowest, without the rigid-body mode.

    The modes that are too high for its shafts' divisions are left out, unless `with_untrusted`.
    """
    elastic = line.elastic
    count = len(line.parent)
    inertia = line.inertia.copy()
    # A viscous damper's ring has no spring; by custom half of it counts as part of its housing.
    inertia[line.stiffness == 0] /= 2
    # Node × elastic link: the angle of each node for a unit twist of each link.
    paths = np.zeros((count, len(elastic)))
    paths[elastic, np.arange(len(elastic))] = 1
    for node in range(1, count):
        paths[node] += paths[line.parent[node]]
    paths -= paths[line.fixed[0]] if line.fixed else inertia @ paths / inertia.sum()
    mass = paths.T @ (inertia[:, None] * paths) - np.diag(line.coupling_inertia[elastic])
    flexibility = 1 / np.sqrt(line.stiffness[elastic])
    constraints = paths[line.fixed[1:]] * flexibility
    values, vectors = _eigenvectors(mass * flexibility * flexibility[:, None], constraints)

    travel = np.sqrt(12 * line.coupling_inertia[elastic]) * flexibility
    shortest_period = 0.0 if with_untrusted else travel.max(initial=0) / _TRUSTED_WAVE_STEP
    kept = values > max(1e-14 * values.max(initial=0), shortest_period**2)
    rigid_body_modes = 0 if line.fixed else 1
    kept[_free_body_count(line) - rigid_body_modes :] = False
    twist = (vectors[:, kept] * flexibility[:, None]).T
    shape = twist @ paths.T
    shape[:, line.fixed] = 0
    real = shape * line.ratio
    first_largest = np.argmax(
        np.abs(real) >= (1 - 1e-9) * np.abs(real).max(axis=1, keepdims=True), axis=1
    )
    scale = 1 / real[np.arange(len(real)), first_largest]
    twists, torques = np.zeros((2, *shape.shape))
    twists[:, elastic] = -twist * scale[:, None]
    torques[:, elastic] = twists[:, elastic] * line.stiffness[elastic]
    frequency, modal_inertia = 1 / np.sqrt(values[kept]), scale**2 * values[kept]
    return TorsionalModes(frequency, shape * scale[:, None], torques, modal_inertia, twists)


def _free_body_count(line: ReferredLine) -> int:
    """Return how many rigid groups of nodes have inertia and are free to turn."""
    group = list(range(len(line.parent)))
    elastic = set(line.elastic.tolist())
    for node in range(1, len(group)):
        if node not in elastic:
            group[node] = group[line.parent[node]]
    return len({group[node] for node in np.flatnonzero(line.inertia)} - set(line.fixed))


def damping_factors(
    line: ReferredLine, modes: TorsionalModes, rows: Integers, ground: Reals
) -> Reals:
    """Return, for the modes with the indexes `rows`, vectors whose squares are their damping.

    The sum of each row's squares is the modal damping φᵀCφ. `ground` is the damping to the ground,
    for each row and node.
    """
    frequency = modes.frequency[rows, None]
    elastic = line.elastic
    ring = np.flatnonzero(line.stiffness == 0)
    ground = np.array(np.broadcast_to(ground, (len(rows), len(line.parent))))
    # What the housing feels of a ring that it drags through the oil.
    drag = line.link_damping[ring]
    ring_impedance = frequency * line.inertia[ring]
    ground[:, ring] += drag * ring_impedance**2 / (drag**2 + ring_impedance**2)
    twist, torque = modes.twist[rows][:, elastic], modes.torque[rows][:, elastic]
    stiffness = np.divide(torque, twist, np.zeros_like(twist), where=twist != 0)
    across = line.link_damping[elastic] + line.loss_factor[elastic] * stiffness / frequency
    return np.hstack([np.sqrt(ground) * modes.shape[rows], np.sqrt(across) * twist])


def is_damped_throughout(line: ReferredLine, ground: Reals) -> bool:
    """Return whether every mass or every spring is damped, so that every mode must be.

    That spares the search for undamped modes. `ground` is the damping to the ground, by node.
    """
    across = (line.link_damping + line.loss_factor)[line.elastic]
    return bool(ground[line.inertia > 0].all() or across.all())


def undamped_modes(line: ReferredLine, modes: TorsionalModes, ground: Reals) -> TorsionalModes:
    """Return the modes that no damping reaches, each scaled to a modal inertia of 1.

    Any mixture of modes of one frequency is a mode too, so such mixtures are searched as well.
    """
    rows = np.arange(len(modes.frequency))
    unit = 1 / np.sqrt(modes.inertia)[:, None]
    factors = damping_factors(line, modes, rows, ground) * unit
    mixtures, frequencies = [], []
    starts = np.flatnonzero(np.diff(modes.frequency) > 1e-9 * modes.frequency[1:]) + 1
    for cluster in np.split(rows, starts):
        if len(cluster):
            values, vectors = np.linalg.eigh(factors[cluster] @ factors[cluster].T)
            for mixture in vectors.T[values < 1e-13 * modes.frequency[cluster[0]]]:
                frequencies.append(modes.frequency[cluster[0]])
                mixtures.append((cluster, mixture * unit[cluster, 0]))

    def mixed(values: Reals) -> Reals:
        each = [weights @ values[cluster] for cluster, weights in mixtures]
        return np.reshape(each, (len(mixtures), len(line.parent)))

    shape, torque, twist = map(mixed, (modes.shape, modes.torque, modes.twist))
    return TorsionalModes(np.array(frequencies), shape, torque, np.ones(len(mixtures)), twist)
