"""Damping that is given mode by mode. It ties every link to every other, so the line is no
longer a tree and is solved as a whole.
"""

import numpy as np

from crankcalc.driveline.model import Line
from crankcalc.driveline.modes import Modes
from crankcalc.driveline.response import Loads
from crankcalc.numerics.arrays import Complexes, Reals

_VALUES_AT_ONCE = 2_000_000


def _participation(modes: Modes) -> Reals:
    """Mode × node: how far each mode moves for a unit twist of each link."""
    return modes.torque / (modes.frequency**2 * modes.inertia)[:, None]


def share_of_critical(modes: Modes, share: float) -> Reals:
    """Node × node: the links' torques for their rates of twist."""
    moved = _participation(modes)
    return moved.T @ ((2 * share * modes.frequency * modes.inertia)[:, None] * moved)


def in_place_of_loss(modes: Modes, loss_factors: Reals) -> Reals:
    """The viscous damping that takes as much from each mode, at its frequency, as these do."""
    moved = _participation(modes) / np.sqrt(modes.frequency)[:, None]
    return moved.T @ ((modes.torque * loss_factors) @ modes.twist.T) @ moved


def solve_whole(
    line: Line, across: Reals, frequency: Reals, loads: Loads
) -> tuple[Complexes, Complexes]:
    """As `response.eliminate`, with the damping `across` the links added."""
    count = len(line.parent)
    twisting = line.twisting
    members = line.membership
    impedance = -line.inertia[:, None] * frequency**2 + 1j * line.damping[:, None] * frequency
    applied, links = np.zeros((2, count, len(frequency)), complex)
    for node, extra in loads.damping.items():
        impedance[node] += 1j * extra * frequency
    for node, values in loads.torques.items():
        applied[node] = values
    for node in np.flatnonzero(np.isfinite(line.stiffness)).tolist():
        links[node] = line.link_stiffness(node, frequency, loads.varying)

    size = members.shape[1]
    shared, to_ground = twisting.T @ across @ twisting, impedance.T @ members
    angles = np.empty((size, len(frequency)), complex)
    blocks = 1 + len(frequency) * size**2 // _VALUES_AT_ONCE
    for block in np.array_split(np.arange(len(frequency)), blocks):
        matrix = 1j * frequency[block, None, None] * shared
        matrix[:, np.arange(size), np.arange(size)] += to_ground[block]
        for node, row in enumerate(twisting):
            ends = np.flatnonzero(row)
            pattern = np.outer(row[ends], row[ends])
            matrix[:, ends[:, None], ends] += links[node, block, None, None] * pattern
        torques = applied[:, block].T @ members
        angles[:, block] = np.linalg.solve(matrix, torques[..., None])[..., 0].T

    angle, twist = members @ angles, twisting @ angles
    torque = links * twist
    passed = torque + 1j * frequency * (across @ twist)
    # A rigid gear passes whatever its far side needs.
    for node in np.flatnonzero(np.isinf(line.stiffness))[:0:-1].tolist():
        beyond = passed[line.children[node]].sum(axis=0)
        torque[node] = passed[node] = impedance[node] * angle[node] - applied[node] + beyond
    return angle, torque
