"""A rigid body on linear springs: its matrices, its modes, and how it settles under a load.

Its six coordinates are the shift of the centre of gravity and the small turns about x, y and z.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import GRAVITY, Complexes, Reals, denoise

MOTIONS = {"x": 0, "y": 1, "z": 2, "roll": 5, "pitch": 4, "yaw": 3}  # each one's coordinate
_FREE = 1e-10  # of the greatest stiffness
_SAME_FREQUENCY = 1e-9


class Mount(NamedTuple):
    at: Reals
    stiffness: Reals  # static, along its own axes
    tilt: float = 0.0  # of those axes, about z
    loss_factor: float = 0.0
    dynamic_factor: float = 1.0

    @property
    def spring(self) -> Reals:
        """The static stiffness matrix on the engine's axes."""
        cos = math.cos(self.tilt)
        sin = math.sin(self.tilt)
        axes = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        return (axes * self.stiffness) @ axes.T


class Modes(NamedTuple):
    frequencies: Reals  # rad/s, rising
    shapes: Reals  # a column each, of unit modal mass
    losses: Reals  # each one's loss factor


@dataclass(frozen=True, eq=False)
class Body:
    mass: float
    cg: Reals
    inertia: Reals  # the tensor about the centre of gravity
    mounts: tuple[Mount, ...]
    up: Reals  # a unit vector

    def carried(self, points: Reals) -> Reals:
        """How these points move with the six coordinates: point × axis × coordinate."""
        turning = np.cross(np.eye(3), (points - self.cg)[:, None]).transpose(0, 2, 1)
        return np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=2)

    @cached_property
    def places(self) -> Reals:
        return np.array([mount.at for mount in self.mounts])

    @cached_property
    def shifts(self) -> Reals:
        return self.carried(self.places)

    @cached_property
    def static_forces(self) -> Reals:
        """What each mount puts on the foundation: mount × axis × coordinate."""
        return np.array([mount.spring for mount in self.mounts]) @ self.shifts

    @cached_property
    def dynamic_forces(self) -> Complexes:
        factors = np.array([m.dynamic_factor * (1 + 1j * m.loss_factor) for m in self.mounts])
        return factors[:, None, None] * self.static_forces

    @cached_property
    def static_stiffness(self) -> Reals:
        return np.einsum("mai,maj->ij", self.shifts, self.static_forces)

    @cached_property
    def dynamic_stiffness(self) -> Complexes:
        return np.einsum("mai,maj->ij", self.shifts, self.dynamic_forces)

    @cached_property
    def mass_matrix(self) -> Reals:
        matrix = self.mass * np.eye(6)
        matrix[3:, 3:] = self.inertia
        return matrix

    @cached_property
    def modes(self) -> Modes:
        scaled = np.linalg.inv(np.linalg.cholesky(self.mass_matrix))
        stiffness = scaled @ self.dynamic_stiffness @ scaled.T
        squares, vectors = np.linalg.eigh(stiffness.real)
        # Any mix of modes of one frequency is a mode. Part them by their damping, so that an
        # undamped one shows, and else along the coordinates.
        starts = np.flatnonzero(np.diff(squares) > _SAME_FREQUENCY * squares[1:]) + 1
        for alike in np.split(np.arange(6), starts):
            basis = vectors[:, alike]
            parting = stiffness.imag / squares[alike[0]] + np.diag(1e-8 * np.arange(6))
            vectors[:, alike] = basis @ np.linalg.eigh(basis.T @ parting @ basis)[1]
        losses = np.diag(vectors.T @ stiffness.imag @ vectors) / squares
        return Modes(np.sqrt(squares), scaled.T @ vectors, denoise(losses, 1.0))

    @property
    def energy_shares(self) -> Reals:
        """Of each mode's kinetic energy: coordinate × mode."""
        return denoise(self.modes.shapes * (self.mass_matrix @ self.modes.shapes), 1.0)

    def settled(self, roll: Reals) -> Reals:
        """The coordinates under the weight and each of these steady moments about z."""
        loads = np.zeros((len(roll), 6))
        loads[:, :3] = -self.mass * GRAVITY * self.up
        loads[:, MOTIONS["roll"]] = roll
        return np.linalg.solve(self.static_stiffness, loads.T).T

    @cached_property
    def toppling(self) -> float:
        """The greatest share of a stiffness that the weight takes away as the body leans.
        At 1 it falls over.
        """
        supports = -self.static_forces @ self.settled(np.zeros(1))[0]
        moments = supports.T @ (self.places - self.cg)
        softening = np.zeros((6, 6))
        softening[3:, 3:] = (moments + moments.T) / 2 - np.trace(moments) * np.eye(3)
        return float(
            np.linalg.eigvals(np.linalg.solve(self.static_stiffness, softening)).real.max()
        )


def _slack(stiffness: Reals, scale: float, names: tuple[str, ...]) -> list[str]:
    """The axes nearest to the directions that have no stiffness."""
    values, vectors = np.linalg.eigh(stiffness)
    free = vectors[:, values <= _FREE * scale]
    nearest = np.argsort(-(free**2).sum(axis=1), kind="stable")[: free.shape[1]]
    return [names[axis] for axis in sorted(nearest)]


def free_motions(body: Body) -> list[str]:
    """Those that no mount resists. A turn may be about any line, so the shifts follow it."""
    whole = body.static_stiffness
    shift, coupling, turn = whole[:3, :3], whole[:3, 3:], whole[3:, 3:]
    turn_alone = turn - coupling.T @ np.linalg.pinv(shift, _FREE) @ coupling
    return [
        *_slack(shift, np.trace(shift), ("x", "y", "z")),
        *_slack(turn_alone, np.trace(turn), ("yaw", "pitch", "roll")),
    ]
