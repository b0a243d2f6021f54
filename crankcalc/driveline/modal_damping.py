"""Modal damping is given mode by mode, and so ties every link to every other.

The line is then no longer a tree, and is solved as one dense matrix.
"""

import numpy as np

from crankcalc.driveline.model import ReferredLine
from crankcalc.driveline.modes import TorsionalModes
from crankcalc.driveline.response import NodalInputs
from crankcalc.numerics.arrays import Complexes, Reals

_VALUES_AT_ONCE = 2_000_000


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


def solve_dense(
    line: ReferredLine, across: Reals, frequency: Reals, inputs: NodalInputs
) -> tuple[Complexes, Complexes]:
    """Return the angles and the link torques as `response.eliminate` does, by a dense solve.

    `across` is the damping that is added across the links, as node × node. The torque of an elastic
    link leaves out what that damping passes.
    """
    count = len(line.parent)
    twisting = line.twisting
    membership = line.membership
    impedance = -line.inertia[:, None] * frequency**2 + 1j * line.damping[:, None] * frequency
    applied, links = np.zeros((2, count, len(frequency)), complex)
    for node, extra in inputs.damping.items():
        impedance[node] += 1j * extra * frequency
    for node, values in inputs.torques.items():
        applied[node] = values
    for node in np.flatnonzero(np.isfinite(line.stiffness)).tolist():
        links[node] = line.link_stiffness(node, frequency, inputs.varying_stiffness)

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

    angle, twist = membership @ angles, twisting @ angles
    torque = links * twist
    passed = torque + 1j * frequency * (across @ twist)
    # A rigid gear passes whatever its far side needs.
    for node in np.flatnonzero(np.isinf(line.stiffness))[:0:-1].tolist():
        beyond = passed[line.children[node]].sum(axis=0)
        torque[node] = passed[node] = impedance[node] * angle[node] - applied[node] + beyond
    return angle, torque
