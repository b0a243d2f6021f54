"""A beam whirls in circles on bearings that are equally stiff in every direction.

A circular whirl at ω of a shaft that turns at Ω obeys (K − ω²·M + ω·Ω·P)·u = 0, where P holds the
polar inertias and a backward whirl has a negative ω. At a critical speed of order n, Ω = ±ω/n, so
each is an ordinary eigenproblem with the inertia M ∓ P/n and needs no search.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import FactorisedStiffness, ShaftingModes
from crankcalc.driveline.shafting.mesh import BeamMesh
from crankcalc.driveline.shafting.model import Beam
from crankcalc.numerics.arrays import Flags, Reals

FORWARD, BACKWARD = "forward", "backward"
FEWEST_MODES, MOST_MODES = 3, 48


class ShaftingCritical(NamedTuple):
    """A critical speed is one at which an order meets a whirling or an axial mode."""

    mode: int  # counted from 1
    order: float  # per revolution of the shaft itself
    direction: str  # FORWARD or BACKWARD; empty for an axial mode
    frequency: float  # rad/s
    speed: float  # of the line's first mass, in rad/s
    propeller_share: float  # of the static flexibility at the propeller; NaN without one


class Whirling:
    """A whirling model gives a beam's lateral modes, critical speeds and Campbell diagram."""

    def __init__(self, beam: Beam, lifted: Flags | None = None) -> None:
        """Assemble the matrices. `lifted` flags the bearings that do not touch the shaft."""
        self.beam = beam
        self.mesh = BeamMesh.coarse(beam).refined()
        springs = np.array([bearing.stiffness for bearing in beam.bearings])
        if lifted is not None:
            springs[lifted] = 0.0
        stiffness, self._free = self.mesh.supported_stiffness(springs)
        self._matrix, self._mass, self._polar = (
            matrix[self._free][:, self._free]
            for matrix in (stiffness, *self.mesh.inertia_matrices())
        )
        self._stiffness = FactorisedStiffness(self._matrix)
        self._known_modes: dict[tuple[float, int], ShaftingModes] = {}

    def modes(self, spin: float = 0.0, count: int = FEWEST_MODES) -> ShaftingModes:
        """Return the lowest modes, with the shaft turning at `spin` times each one's frequency.

        `spin` is Ω/ω: 0 at rest, and negative for a backward whirl.
        """
        if (spin, count) not in self._known_modes:
            inertia = self._mass - spin * self._polar
            self._known_modes[spin, count] = self._stiffness.modes(inertia, count)
        return self._known_modes[spin, count]

    def deflections(self, modes: ShaftingModes) -> Reals:
        """Return the modes' deflections, as mode × node."""
        motion = np.zeros((2 * len(self.mesh.positions), len(modes.frequencies)))
        motion[self._free] = modes.shapes
        return motion[::2].T

    def _propeller_shares(self, modes: ShaftingModes) -> Reals:
        """Return each mode's share of the static flexibility at the propeller, or NaN."""
        if self.beam.propeller is None:
            return np.full(len(modes.frequencies), np.nan)
        height = 2 * self.mesh.body_nodes[self.beam.propeller]
        # On a rigid bearing it can only tilt, and that is the next free freedom.
        return self._stiffness.flexibility_shares(modes, int(np.searchsorted(self._free, height)))

    def criticals(
        self, order: float, direction: str, beyond: float = 0.0
    ) -> list[ShaftingCritical]:
        """Return the critical speeds of one order in one direction, lowest first.

        They are the first three, and more until one lies `beyond` this speed of the first mass, in
        rad/s. The list ends at `MOST_MODES` in any case.
        """
        spin = 1 / order if direction == FORWARD else -1 / order
        frequency_per_speed = order * self.beam.speed_ratio
        count = FEWEST_MODES
        modes = self.modes(spin, count)
        while (modes.frequencies <= beyond * frequency_per_speed).sum() == count < MOST_MODES:
            count *= 2
            modes = self.modes(spin, count)
        wanted = max(
            FEWEST_MODES, np.count_nonzero(modes.frequencies <= beyond * frequency_per_speed) + 1
        )
        rows = zip(modes.frequencies[:wanted], self._propeller_shares(modes), strict=False)
        return [
            ShaftingCritical(
                mode, order, direction, frequency, frequency / frequency_per_speed, share
            )
            for mode, (frequency, share) in enumerate(rows, 1)
        ]

    def campbell(self, speeds: Reals, count: int) -> dict[str, Reals]:
        """Return by direction the `count` lowest frequencies in rad/s, as speed × mode.

        The `speeds` are those of the first mass. The modes at rest and at strong spins make a small
        Ritz basis. In one that makes K the identity, the 1/ω are the eigenvalues of the symmetric
        [[−Ω·P, √M], [√M, 0]].
        """
        spins = (0.0, 0.25, -0.25, 1.0, -1.0)
        shapes = np.hstack([self.modes(spin, count + 3).shapes for spin in spins])
        if not shapes.size:
            return dict.fromkeys((FORWARD, BACKWARD), np.zeros((len(speeds), 0)))
        # The shapes are nearly dependent, which a generalised eigensolver would refuse.
        energies, stiffness_vectors = np.linalg.eigh(shapes.T @ (self._matrix @ shapes))
        independent = energies > 1e-7
        basis = shapes @ (stiffness_vectors[:, independent] / np.sqrt(energies[independent]))
        masses, mass_vectors = np.linalg.eigh(basis.T @ (self._mass @ basis))
        basis = basis @ mass_vectors
        polar = basis.T @ (self._polar @ basis)
        root = np.diag(np.sqrt(np.maximum(masses, 0.0)))
        systems = [
            np.block([[-speed * polar, root], [root, np.zeros_like(root)]])
            for speed in speeds * self.beam.speed_ratio
        ]
        reciprocals = np.linalg.eigvalsh(systems)
        count = len(self.modes(0.0, count + 3).frequencies[:count])
        return {FORWARD: 1 / reciprocals[:, ::-1][:, :count], BACKWARD: -1 / reciprocals[:, :count]}
