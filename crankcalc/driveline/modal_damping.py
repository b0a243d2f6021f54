"""Modal damping is given mode by mode, and so ties every link to every other.

The line is then no longer a tree. It is solved in its modes, or else as one dense matrix.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.model import ReferredLine
from crankcalc.driveline.modes import TorsionalModes
from crankcalc.driveline.response import NodalInputs
from crankcalc.numerics.arrays import Complexes, Reals

_VALUES_AT_ONCE = 2_000_000
_UNCOUPLED = 1e-8  # of two modes' own damping; less than this between them is round-off


def _participation(modes: TorsionalModes) -> Reals:
    """Return how far each mode moves for a unit twist of each link, as mode × node."""
    return modes.torque / (modes.frequency**2 * modes.inertia)[:, None]


def modal_damping_matrix(modes: TorsionalModes, share: float) -> Reals:
    """Return the damping that gives every mode this share of critical, as node × node.

    The matrix takes the links' rates of twist to their torques, both referred.
    """
    participation = _participation(modes)
    by_mode = 2 * share * modes.frequency * modes.inertia
    return participation.T @ (by_mode[:, None] * participation)


def equivalent_viscous_damping(modes: TorsionalModes, loss_factors: Reals) -> Reals:
    """Return the viscous damping that stands for the links' loss factors, as node × node.

    It takes as much energy from each mode, at that mode's frequency, as the loss factors do.
    """
    participation = _participation(modes) / np.sqrt(modes.frequency)[:, None]
    return participation.T @ ((modes.torque * loss_factors) @ modes.twist.T) @ participation


class ModalBasis(NamedTuple):
    """A modal basis holds shapes that uncouple a line's inertia, stiffness and modal damping.

    They span every motion, with that of the rigid body and those of nodes without mass, so a
    solution in them is exact. The matrices go by node × mode, and the other arrays by mode.
    """

    angle: Reals
    twist: Reals
    inertia: Reals
    stiffness: Reals
    damping: Reals


def modal_basis(line: ReferredLine, across: Reals, lowest_frequency: float) -> ModalBasis | None:
    """Return the line's modal basis, or None if the damping `across` its links couples the modes.

    It does so on a line with a pendulum or a viscous damper. `lowest_frequency` is about that of
    the first mode, in rad/s. It shifts the eigenproblem, since either matrix may be singular.
    """
    springs = np.where(np.isfinite(line.stiffness), line.stiffness, 0.0)
    stiffness = line.twisting.T @ (springs[:, None] * line.twisting)
    try:
        inverse = np.linalg.inv(
            np.linalg.cholesky(stiffness + lowest_frequency**2 * line.body_inertia)
        )
    except np.linalg.LinAlgError:
        return None
    inertia, vectors = np.linalg.eigh(inverse @ line.body_inertia @ inverse.T)
    shapes = inverse.T @ vectors
    twist = line.twisting @ shapes
    damping = twist.T @ across @ twist
    own = np.abs(damping.diagonal())
    round_off = _UNCOUPLED * (np.sqrt(np.outer(own, own)) + own.max())
    if (np.abs(damping - np.diag(own)) > round_off).any():
        return None
    return ModalBasis(line.membership @ shapes, twist, inertia, springs @ twist**2, own)


def _product(matrix: Reals, values: Complexes) -> Complexes:
    """Return a real matrix times a complex one, in half the work of two complex ones."""
    return (matrix @ np.ascontiguousarray(values).view(float)).view(complex)


def _solve_in_modes(
    line: ReferredLine, basis: ModalBasis, frequency: Reals, inputs: NodalInputs
) -> tuple[Complexes, Complexes] | None:
    """Return the nodes' angles and the links' twists, or None if a dense solve would be quicker.

    Damping at a mass or in a link, and a stiffness that varies, couple the modes. Woodbury's
    identity then adds one equation for each such place.
    """
    is_lossy = np.isfinite(line.stiffness) & ((line.loss_factor > 0) | (line.link_damping > 0))
    at_links = sorted({*np.flatnonzero(is_lossy).tolist(), *inputs.varying_stiffness})
    at_masses = sorted({*np.flatnonzero(line.damping).tolist(), *inputs.damping})
    places = np.vstack([basis.angle[at_masses], basis.twist[at_links]])
    count, size = places.shape
    if 2 * count > size or count**2 * size > _VALUES_AT_ONCE:
        return None
    flexibility = 1 / (
        basis.stiffness[:, None]
        - np.outer(basis.inertia, frequency**2)
        + 1j * np.outer(basis.damping, frequency)
    )
    torques = np.empty((len(inputs.torques), len(frequency)), complex)
    for row, values in zip(torques, inputs.torques.values(), strict=True):
        row[:] = values
    motion = flexibility * _product(basis.angle[list(inputs.torques)].T, torques)
    if count:
        added = np.empty((count, len(frequency)), complex)
        for row, node in zip(added, at_masses, strict=False):
            row[:] = 1j * frequency * (line.damping[node] + inputs.damping.get(node, 0.0))
        for row, node in zip(added[len(at_masses) :], at_links, strict=True):
            in_the_modes = line.stiffness[node] + line.coupling_inertia[node] * frequency**2
            row[:] = line.link_stiffness(node, frequency, inputs.varying_stiffness) - in_the_modes
        pairs = (places[:, None] * places).reshape(-1, size)
        blocks = 1 + len(frequency) * count**2 // _VALUES_AT_ONCE
        for block in np.array_split(np.arange(len(frequency)), blocks):
            between = _product(pairs, flexibility[:, block]).T.reshape(-1, count, count)
            matrix = np.eye(count) + added[:, block].T[..., None] * between
            free = added[:, block] * _product(places, motion[:, block])
            reactions = np.linalg.solve(matrix, free.T[..., None])[..., 0].T
            motion[:, block] -= flexibility[:, block] * _product(places.T, reactions)
    return _product(basis.angle, motion), _product(basis.twist, motion)


def _impedance(line: ReferredLine, node: int, frequency: Reals, inputs: NodalInputs) -> Complexes:
    """Return the torque that a node's inertia and its damping to the ground take, per angle."""
    damping = line.damping[node] + inputs.damping.get(node, 0.0)
    return np.asarray(-line.inertia[node] * frequency**2 + 1j * damping * frequency)


def _solve_dense(
    line: ReferredLine, across: Reals, frequency: Reals, inputs: NodalInputs, links: Complexes
) -> tuple[Complexes, Complexes]:
    """Return the nodes' angles and the links' twists. `links` are the complex stiffnesses."""
    twisting = line.twisting
    membership = line.membership
    impedance = np.array([_impedance(line, node, frequency, inputs) for node in range(len(links))])
    applied = np.zeros(links.shape, complex)
    for node, values in inputs.torques.items():
        applied[node] = values

    size = membership.shape[1]
    shared, to_ground = twisting.T @ across @ twisting, impedance.T @ membership
    angles = np.empty((size, len(frequency)), complex)
    blocks = 1 + len(frequency) * size**2 // _VALUES_AT_ONCE
    for block in np.array_split(np.arange(len(frequency)), blocks):
        matrix = 1j * frequency[block, None, None] * shared
        matrix[:, np.arange(size), np.arange(size)] += to_ground[block]
        for node, row in enumerate(twisting):
            ends = np.flatnonzero(row)
            pattern = np.outer(row[ends], row[ends])
            matrix[:, ends[:, None], ends] += links[node, block, None, None] * pattern
        torques = applied[:, block].T @ membership
        angles[:, block] = np.linalg.solve(matrix, torques[..., None])[..., 0].T
    return _product(membership, angles), _product(twisting, angles)


def solve_with_modal_damping(
    line: ReferredLine,
    across: Reals,
    basis: ModalBasis | None,
    frequency: Reals,
    inputs: NodalInputs,
) -> tuple[Complexes, Complexes]:
    """Return the angles and the link torques, as `response.eliminate` does for a tree.

    `across` is the damping that is added across the links, as node × node, and `basis` is the
    line's `modal_basis`. The torque of an elastic link leaves out what that damping passes.
    """
    links = np.zeros((len(line.parent), len(frequency)), complex)
    for node in np.flatnonzero(np.isfinite(line.stiffness)).tolist():
        links[node] = line.link_stiffness(node, frequency, inputs.varying_stiffness)
    in_modes = _solve_in_modes(line, basis, frequency, inputs) if basis else None
    angle, twist = in_modes or _solve_dense(line, across, frequency, inputs, links)
    torque = links * twist
    # A rigid gear passes whatever its far side needs.
    for node in np.flatnonzero(np.isinf(line.stiffness))[:0:-1].tolist():
        beyond = line.children[node]
        damped = 1j * frequency * _product(across[beyond], twist)
        own = _impedance(line, node, frequency, inputs) * angle[node]
        torque[node] = own - inputs.torques.get(node, 0.0) + (torque[beyond] + damped).sum(axis=0)
    return angle, torque
