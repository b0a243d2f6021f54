"""A row of elements has banded matrices, which give its static solution and its lowest modes."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.linalg.lapack import dtbtrs
from scipy.sparse.linalg import LinearOperator, eigsh

from crankcalc.errors import InputError
from crankcalc.numerics.arrays import Reals

SparseMatrix: TypeAlias = Any  # a symmetric matrix in one of SciPy's sparse formats

_BANDS = 3  # above the diagonal
_EIGENVALUE_TOLERANCE = 1e-11
_MASSLESS = 1e-10  # a mode with less than this share of the first's 1/ω² has no mass


class ShaftingModes(NamedTuple):
    """These are the lowest modes of a beam or a rod, with rising frequencies in rad/s.

    Each shape is a column, scaled so that shapeᵀ·K·shape = 1.
    """

    frequencies: Reals
    shapes: Reals


def assemble_banded(blocks: Reals, diagonal: Reals) -> SparseMatrix:
    """Return the sum of the elements' matrices and a `diagonal`, which has every freedom's value.

    `blocks` has the shape element × freedom × freedom. Neighbours share a node, so each element's
    block overlaps the next one's by half.
    """
    count, size = blocks.shape[:2]
    freedoms = size // 2 * np.arange(count)[:, None] + np.arange(size)
    each = np.arange(len(diagonal))
    rows = np.r_[np.repeat(freedoms, size, axis=1).ravel(), each]
    columns = np.r_[np.tile(freedoms, size).ravel(), each]
    return sparse.csr_array((np.r_[blocks.ravel(), diagonal], (rows, columns)))


class FactorisedStiffness:
    """A banded stiffness matrix is factorised once, as K = UᵀU, for all solutions with it."""

    def __init__(self, matrix: SparseMatrix) -> None:
        """Factorise by Cholesky's method. Raises InputError if that breaks down."""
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
        """Return the static displacements K⁻¹·forces; `forces` may have a column for each case."""
        return cho_solve_banded((self._factor, False), forces)

    def _solve_upper(self, vectors: Reals) -> Reals:
        """Return U⁻¹·vectors."""
        return dtbtrs(self._factor, vectors)[0]

    def modes(self, inertia: SparseMatrix, count: int) -> ShaftingModes:
        """Return the `count` lowest modes of K·u = ω²·M·u, or fewer where too little has mass.

        They are found by Lanczos's method, as the greatest eigenvalues 1/ω² of U⁻ᵀ·M·U⁻¹. In that
        form M may be singular, or indefinite as gyroscopic moments make it. Given M and K
        themselves, `eigsh` finds the same modes, but takes about three times as long.
        """

        def flexibility(vector: Reals) -> Reals:
            return dtbtrs(self._factor, inertia @ self._solve_upper(vector), trans="T")[0]

        start = np.random.default_rng(0).standard_normal(self.size)
        iterate = flexibility(start)
        if not iterate.any():
            return ShaftingModes(np.zeros(0), np.zeros((self.size, 0)))
        # A step of power iteration gives the size of the greatest eigenvalue.
        scale = np.linalg.norm(flexibility(iterate)) / np.linalg.norm(iterate)
        # The shift lets the eigenvalues of massless freedoms, which are 0, converge too.
        shifted = LinearOperator(
            (self.size, self.size), lambda vector: flexibility(vector) / scale + vector, dtype=float
        )
        count = min(count, self.size - 1)
        values, vectors = eigsh(shifted, count, which="LA", v0=start, tol=_EIGENVALUE_TOLERANCE)
        kept = np.flatnonzero(values - 1 > _MASSLESS)[::-1]
        shapes = self._solve_upper(vectors)[:, kept]
        return ShaftingModes(((values[kept] - 1) * scale) ** -0.5, shapes)

    def flexibility_shares(self, modes: ShaftingModes, freedom: int) -> Reals:
        """Return each mode's share of the static flexibility at one freedom. All modes sum to 1."""
        force = np.zeros(self.size)
        force[freedom] = 1.0
        return modes.shapes[freedom] ** 2 / self.solve(force)[freedom]
