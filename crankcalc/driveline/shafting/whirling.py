"""A beam's whirling on bearings that are equally stiff in every direction.

A circular whirl at ω of a shaft that turns at Ω obeys (K − ω²·M + ω·Ω·P)·u = 0, where P holds the
polar inertias and a backward whirl has a negative ω. At a critical speed of order n, Ω = ±ω/n, so
each is an ordinary eigenproblem with the inertia M ∓ P/n and needs no search.
"""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import Modes, Stiffness
from crankcalc.driveline.shafting.mesh import Mesh
from crankcalc.driveline.shafting.model import Beam
from crankcalc.numerics.arrays import Flags, Reals

FORWARD, BACKWARD = "forward", "backward"
FEWEST_MODES, MOST_MODES = 3, 48


class Critical(NamedTuple):
    """`order` counts for one turn of the shaft itself, and `speed` is the first mass's."""

    mode: int
    order: float
    direction: str
    frequency: float
    speed: float
    propeller_share: float  # of the flexibility there


class Whirling:
    def __init__(self, beam: Beam, lifted: Flags | None = None) -> None:
        """`lifted` are the bearings that do not touch the shaft."""
        self.beam = beam
        self.mesh = Mesh.coarse(beam).refined()
        springs = np.array([bearing.stiffness for bearing in beam.bearings])
        if lifted is not None:
            springs[lifted] = 0.0
        stiffness, self._free = self.mesh.supported(springs)
        self._matrix, self._mass, self._polar = (
            matrix[self._free][:, self._free] for matrix in (stiffness, *self.mesh.inertias())
        )
        self._stiffness = Stiffness(self._matrix)
        self._solved: dict[tuple[float, int], Modes] = {}

    def modes(self, spin: float = 0.0, count: int = FEWEST_MODES) -> Modes:
        """With the shaft turning at `spin` times the whirl's own frequency."""
        if (spin, count) not in self._solved:
            inertia = self._mass - spin * self._polar
            self._solved[spin, count] = self._stiffness.modes(inertia, count)
        return self._solved[spin, count]

    def heights(self, modes: Modes) -> Reals:
        """Each mode's deflection at each node."""
        motion = np.zeros((2 * len(self.mesh.positions), len(modes.frequencies)))
        motion[self._free] = modes.shapes
        return motion[::2].T

    def _propeller_shares(self, modes: Modes) -> Reals:
        if self.beam.propeller is None:
            return np.full(len(modes.frequencies), np.nan)
        height = 2 * self.mesh.body_nodes[self.beam.propeller]
        # On a rigid bearing it can only tilt, and that is the next free freedom.
        return self._stiffness.shares(modes, int(np.searchsorted(self._free, height)))

    def criticals(self, order: float, direction: str, beyond: float = 0.0) -> list[Critical]:
        """The first few, and more until one lies `beyond` this speed of the first mass."""
        spin = 1 / order if direction == FORWARD else -1 / order
        per_speed = order * self.beam.speed_ratio
        count = FEWEST_MODES
        modes = self.modes(spin, count)
        while (modes.frequencies <= beyond * per_speed).sum() == count < MOST_MODES:
            count *= 2
            modes = self.modes(spin, count)
        wanted = max(FEWEST_MODES, np.count_nonzero(modes.frequencies <= beyond * per_speed) + 1)
        rows = zip(modes.frequencies[:wanted], self._propeller_shares(modes), strict=False)
        return [
            Critical(mode, order, direction, frequency, frequency / per_speed, share)
            for mode, (frequency, share) in enumerate(rows, 1)
        ]

    def campbell(self, speeds: Reals, count: int) -> dict[str, Reals]:
        """The lowest frequencies each way, by speed of the first mass and mode.

        The modes at rest and at strong spins make a small Ritz basis. In one that makes K the
        identity, the 1/ω are the eigenvalues of the symmetric [[−Ω·P, √M], [√M, 0]].
        """
        spins = (0.0, 0.25, -0.25, 1.0, -1.0)
        shapes = np.hstack([self.modes(spin, count + 3).shapes for spin in spins])
        if not shapes.size:
            return dict.fromkeys((FORWARD, BACKWARD), np.zeros((len(speeds), 0)))
        energies, mixes = np.linalg.eigh(shapes.T @ (self._matrix @ shapes))
        independent = energies > 1e-7
        basis = shapes @ (mixes[:, independent] / np.sqrt(energies[independent]))
        masses, turned = np.linalg.eigh(basis.T @ (self._mass @ basis))
        basis = basis @ turned
        polar = basis.T @ (self._polar @ basis)
        root = np.diag(np.sqrt(np.maximum(masses, 0.0)))
        systems = [
            np.block([[-speed * polar, root], [root, np.zeros_like(root)]])
            for speed in speeds * self.beam.speed_ratio
        ]
        periods = np.linalg.eigvalsh(systems)
        count = len(self.modes(0.0, count + 3).frequencies[:count])
        return {FORWARD: 1 / periods[:, ::-1][:, :count], BACKWARD: -1 / periods[:, :count]}
