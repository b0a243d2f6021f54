"""A rigid body on linear springs has six modes, and settles under its weight and its torque.

Its six coordinates are the shifts of the centre of gravity along x, y and z, in metres, and the
small rotations about those axes, in radians. The z axis lies along the crankshaft.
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


class ResilientMount(NamedTuple):
    """A resilient mount is three linear springs at right angles, which act at one point."""

    at: Reals  # x, y and z, in m
    stiffness: Reals  # static, along its own axes, in N/m
    tilt: float = 0.0  # of those axes about z, in rad
    loss_factor: float = 0.0
    dynamic_factor: float = 1.0  # its stiffness in vibration over the static one

    @property
    def spring(self) -> Reals:
        """Return the static stiffness matrix on the engine's axes, as 3 × 3 in N/m."""
        cos = math.cos(self.tilt)
        sin = math.sin(self.tilt)
        axes = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])
        return (axes * self.stiffness) @ axes.T


class RigidBodyModes(NamedTuple):
    """Rigid-body modes are the six undamped modes of a body on its mounts."""

    frequencies: Reals  # rad/s, rising
    shapes: Reals  # a column each, of unit modal mass
    losses: Reals  # each one's loss factor


@dataclass(frozen=True, eq=False)
class MountedBody:
    """A mounted body is an engine, with all that is bolted to it, standing on its mounts."""

    mass: float  # kg
    cg: Reals  # the centre of gravity, in m
    inertia: Reals  # the tensor about the centre of gravity, in kg·m²
    mounts: tuple[ResilientMount, ...]
    up: Reals  # the unit vector against gravity

    def point_motions(self, points: Reals) -> Reals:
        """Return how these points move with the six coordinates, as point × axis × coordinate."""
        turning = np.cross(np.eye(3), (points - self.cg)[:, None]).transpose(0, 2, 1)
        return np.concatenate([np.broadcast_to(np.eye(3), turning.shape), turning], axis=2)

    @cached_property
    def places(self) -> Reals:
        """Return the mounts' positions, as mount × axis."""
        return np.array([mount.at for mount in self.mounts])

    @cached_property
    def shifts(self) -> Reals:
        """Return how the mounts deflect with the coordinates, as mount × axis × coordinate."""
        return self.point_motions(self.places)

    @cached_property
    def static_forces(self) -> Reals:
        """Return each mount's static force on the foundation, as mount × axis × coordinate."""
        return np.array([mount.spring for mount in self.mounts]) @ self.shifts

    @cached_property
    def dynamic_forces(self) -> Complexes:
        """Return `static_forces` for a vibration, with each mount's stiffening and its loss."""
        factors = np.array([m.dynamic_factor * (1 + 1j * m.loss_factor) for m in self.mounts])
        return factors[:, None, None] * self.static_forces

    @cached_property
    def static_stiffness(self) -> Reals:
        """Return the 6 × 6 stiffness matrix for steady loads."""
        return np.einsum("mai,maj->ij", self.shifts, self.static_forces)

    @cached_property
    def dynamic_stiffness(self) -> Complexes:
        """Return the complex 6 × 6 stiffness matrix K·(1 + iη) for a vibration."""
        return np.einsum("mai,maj->ij", self.shifts, self.dynamic_forces)

    @cached_property
    def mass_matrix(self) -> Reals:
        """Return the 6 × 6 mass matrix about the centre of gravity."""
        matrix = self.mass * np.eye(6)
        matrix[3:, 3:] = self.inertia
        return matrix

    @cached_property
    def modes(self) -> RigidBodyModes:
        """Return the undamped modes on the dynamic stiffness, with each one's loss factor."""
        scaled = np.linalg.inv(np.linalg.cholesky(self.mass_matrix))
        stiffness = scaled @ self.dynamic_stiffness @ scaled.T
        squares, vectors = np.linalg.eigh(stiffness.real)
        # Any mix of modes of one frequency is a mode. Separate them by damping, so that an
        # undamped one shows, and else along the coordinates.
        starts = np.flatnonzero(np.diff(squares) > _SAME_FREQUENCY * squares[1:]) + 1
        for alike in np.split(np.arange(6), starts):
            basis = vectors[:, alike]
            separator = stiffness.imag / squares[alike[0]] + np.diag(1e-8 * np.arange(6))
            vectors[:, alike] = basis @ np.linalg.eigh(basis.T @ separator @ basis)[1]
        losses = np.diag(vectors.T @ stiffness.imag @ vectors) / squares
        return RigidBodyModes(np.sqrt(squares), scaled.T @ vectors, denoise(losses, 1.0))

    @property
    def energy_shares(self) -> Reals:
        """Return each coordinate's share of each mode's kinetic energy, as coordinate × mode."""
        return denoise(self.modes.shapes * (self.mass_matrix @ self.modes.shapes), 1.0)

    def static_displacement(self, roll: Reals) -> Reals:
        """Return the coordinates under the weight and each steady moment about z, in N·m.

        The result is moment × coordinate.
        """
        loads = np.zeros((len(roll), 6))
        loads[:, :3] = -self.mass * GRAVITY * self.up
        loads[:, MOTIONS["roll"]] = roll
        return np.linalg.solve(self.static_stiffness, loads.T).T

    @cached_property
    def toppling(self) -> float:
        """Return the greatest share of a stiffness that the weight takes away as the body leans.

        At 1 it falls over.
        """
        supports = -self.static_forces @ self.static_displacement(np.zeros(1))[0]
        moments = supports.T @ (self.places - self.cg)
        softening = np.zeros((6, 6))
        softening[3:, 3:] = (moments + moments.T) / 2 - np.trace(moments) * np.eye(3)
        return float(
            np.linalg.eigvals(np.linalg.solve(self.static_stiffness, softening)).real.max()
        )


def _free_axes(stiffness: Reals, scale: float, names: tuple[str, ...]) -> list[str]:
    """Return the names of the axes that are nearest to the directions with no stiffness."""
    values, vectors = np.linalg.eigh(stiffness)
    free = vectors[:, values <= _FREE * scale]
    nearest = np.argsort(-(free**2).sum(axis=1), kind="stable")[: free.shape[1]]
    return [names[axis] for axis in sorted(nearest)]


def free_motions(body: MountedBody) -> list[str]:
    """Return the names of the motions that no mount resists.

    A rotation may be about any line, so the shifts are left free to follow it.
    """
    whole = body.static_stiffness
    shift, coupling, rotation = whole[:3, :3], whole[:3, 3:], whole[3:, 3:]
    rotation_alone = rotation - coupling.T @ np.linalg.pinv(shift, _FREE) @ coupling
    return [
        *_free_axes(shift, np.trace(shift), ("x", "y", "z")),
        *_free_axes(rotation_alone, np.trace(rotation), ("yaw", "pitch", "roll")),
    ]
