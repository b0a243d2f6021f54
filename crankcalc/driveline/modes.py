"""Undamped natural frequencies and mode shapes.

The unknowns are the twists of the elastic links. The rigid-body mode and the massless nodes then
drop out by themselves, and the eigenvalues are 1/ω², so the low modes are the most exact.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import Line
from crankcalc.numerics.arrays import Integers, Reals

# Beyond this many radians of wave along one division, a mode belongs to the mesh, not the shaft.
_TRUSTED_WAVE_STEP = 0.5


class Modes(NamedTuple):
    """Shapes, link torques and twists are referred, mode × node; the largest real amplitude
    is +1.
    """

    frequency: Reals  # rad/s
    shape: Reals
    torque: Reals
    inertia: Reals  # modal
    twist: Reals

    def take(self, rows: Integers) -> "Modes":
        return Modes(*(values[rows] for values in self))


def no_modes(line: Line) -> Modes:
    nothing = np.empty((0, len(line.parent)))
    return Modes(np.empty(0), nothing, nothing, np.empty(0), nothing)


def _eigenvectors(mass: Reals, held: Reals) -> tuple[Reals, Reals]:
    """Of the motions for which each row of `held` stays zero; the largest value first."""
    if len(held):
        free = np.linalg.svd(held)[2][len(held) :].T
        values, vectors = np.linalg.eigh(free.T @ mass @ free)
        vectors = free @ vectors
    else:
        values, vectors = np.linalg.eigh(mass)
    return values[::-1], vectors[:, ::-1]


def natural_modes(line: Line, with_untrusted: bool = False) -> Modes:
    elastic = line.elastic
    count = len(line.parent)
    inertia = line.inertia.copy()
    # A viscous damper's ring has no spring; by custom half of it counts as part of its housing.
    inertia[line.stiffness == 0] /= 2
    paths = np.zeros((count, len(elastic)))
    paths[elastic, np.arange(len(elastic))] = 1
    for node in range(1, count):
        paths[node] += paths[line.parent[node]]
    paths -= paths[line.fixed[0]] if line.fixed else inertia @ paths / inertia.sum()
    mass = paths.T @ (inertia[:, None] * paths) - np.diag(line.coupling_inertia[elastic])
    flexibility = 1 / np.sqrt(line.stiffness[elastic])
    held = paths[line.fixed[1:]] * flexibility
    values, vectors = _eigenvectors(mass * flexibility * flexibility[:, None], held)

    travel = np.sqrt(12 * line.coupling_inertia[elastic]) * flexibility
    shortest_period = 0.0 if with_untrusted else travel.max(initial=0) / _TRUSTED_WAVE_STEP
    kept = values > max(1e-14 * values.max(initial=0), shortest_period**2)
    rigid_body_modes = 0 if line.fixed else 1
    kept[_bodies(line) - rigid_body_modes :] = False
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
    return Modes(frequency, shape * scale[:, None], torques, modal_inertia, twists)


def _bodies(line: Line) -> int:
    """How many rigid groups of nodes have inertia."""
    group = list(range(len(line.parent)))
    elastic = set(line.elastic.tolist())
    for node in range(1, len(group)):
        if node not in elastic:
            group[node] = group[line.parent[node]]
    return len({group[node] for node in np.flatnonzero(line.inertia)} - set(line.fixed))


def damping_factors(line: Line, modes: Modes, rows: Reals, ground: Reals) -> Reals:
    """For each of these modes, a vector whose square is its modal damping φᵀCφ.

    `ground` is the damping to the ground, for each row and node.
    """
    frequency = modes.frequency[rows, None]
    elastic = line.elastic
    ring = np.flatnonzero(line.stiffness == 0)
    ground = np.array(np.broadcast_to(ground, (len(rows), len(line.parent))))
    # What the housing feels of a ring that it drags through the oil.
    drag = line.link_damping[ring]
    swing = frequency * line.inertia[ring]
    ground[:, ring] += drag * swing**2 / (drag**2 + swing**2)
    twist, torque = modes.twist[rows][:, elastic], modes.torque[rows][:, elastic]
    stiffness = np.divide(torque, twist, np.zeros_like(twist), where=twist != 0)
    across = line.link_damping[elastic] + line.loss_factor[elastic] * stiffness / frequency
    return np.hstack([np.sqrt(ground) * modes.shape[rows], np.sqrt(across) * twist])


def is_damped_throughout(line: Line, ground: Reals) -> bool:
    """Whether every mode must be damped, which spares the search for those that are not."""
    across = (line.link_damping + line.loss_factor)[line.elastic]
    return bool(ground[line.inertia > 0].all() or across.all())


def undamped_modes(line: Line, modes: Modes, ground: Reals) -> Modes:
    """The modes that no damping reaches. Equal frequencies are searched for such a mixture."""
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
    return Modes(np.array(frequencies), shape, torque, np.ones(len(mixtures)), twist)
