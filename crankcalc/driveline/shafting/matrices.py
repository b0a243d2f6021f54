"""Banded matrices of a row of elements: assembled, solved, and their lowest modes."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs
from scipy.sparse.linalg import LinearOperator, eigsh

from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Reals

Matrix: TypeAlias = Any  # sparse and symmetric

_BANDS = 3  # above the diagonal
_TOLERANCE = 1e-11
_MASSLESS = 1e-10  # of the first mode's 1/ω²


class Modes(NamedTuple):
    """Rising angular frequencies. Each shape is a column, scaled to shapeᵀ·K·shape = 1."""

    frequencies: Reals
    shapes: Reals


def assemble(blocks: Reals, diagonal: Reals) -> Matrix:
    """Each element's block overlaps the next one's by half."""
    count, size = blocks.shape[:2]
    freedoms = size // 2 * np.arange(count)[:, None] + np.arange(size)
    each = np.arange(len(diagonal))
    rows = np.r_[np.repeat(freedoms, size, axis=1).ravel(), each]
    columns = np.r_[np.tile(freedoms, size).ravel(), each]
    return sparse.csr_array((np.r_[blocks.ravel(), diagonal], (rows, columns)))


class Stiffness:
    """K = UᵀU, factorised once."""

    def __init__(self, matrix: Matrix) -> None:
        self.size = matrix.shape[0]
        bands = np.zeros((_BANDS + 1, self.size))
        for band in range(min(_BANDS + 1, self.size)):
            bands[_BANDS - band, band:] = matrix.diagonal(band)
        try:
            self._factor = np.asfortranarray(cholesky_banded(bands))
        except ValueError:
            raise InputError(
                "the line's stiffnesses are too far apart to solve; "
                "check the units of its lengths, diameters and bearings"
            ) from None

    def solve(self, forces: Reals) -> Reals:
        return cho_solve_banded((self._factor, False), forces)

    def _unscaled(self, vectors: Reals) -> Reals:
        return dtbtrs(self._factor, vectors)[0]

    def modes(self, inertia: Matrix, count: int) -> Modes:
        """The lowest of K·u = ω²·M·u, as the greatest eigenvalues 1/ω² of U⁻ᵀ·M·U⁻¹. In that
        form M may be singular, or indefinite as gyroscopic moments make it. There are fewer than
        `count` where too little has mass.
        """

        def flexibility(vector: Reals) -> Reals:
            return dtbtrs(self._factor, inertia @ self._unscaled(vector), trans="T")[0]

        start = np.random.default_rng(0).standard_normal(self.size)
        once = flexibility(start)
        if not once.any():
            return Modes(np.zeros(0), np.zeros((self.size, 0)))
        scale = np.linalg.norm(flexibility(once)) / np.linalg.norm(once)
        # The shift lets the eigenvalues of massless freedoms, which are 0, converge too.
        shifted = LinearOperator(
            (self.size, self.size), lambda vector: flexibility(vector) / scale + vector, dtype=float
        )
        count = min(count, self.size - 1)
        values, vectors = eigsh(shifted, count, which="LA", v0=start, tol=_TOLERANCE)
        kept = np.flatnonzero(values - 1 > _MASSLESS)[::-1]
        shapes = self._unscaled(vectors)[:, kept]
        return Modes(((values[kept] - 1) * scale) ** -0.5, shapes)

    def shares(self, modes: Modes, freedom: int) -> Reals:
        """Each mode's part in the static flexibility at one freedom. All modes sum to 1."""
        force = np.zeros(self.size)
        force[freedom] = 1.0
        return modes.shapes[freedom] ** 2 / self.solve(force)[freedom]
