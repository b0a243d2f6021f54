"""A beam is cut into Timoshenko elements, which bend and shear.

Node n has two freedoms: its height, numbered 2·n, and the slope of its section, 2·n + 1. The shape
functions are the exact static ones (Friedman and Kosmatka, Computers & Structures 47, 1993), so
statics need no nodes but those at the bodies and the bearings.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.driveline.shafting.matrices import SparseMatrix, assemble_banded
from crankcalc.driveline.shafting.model import Beam
from crankcalc.numerics.arrays import Integers, Reals

_SAME_PLACE = 1e-7  # points within this share of the beam's length are one node
_ELEMENTS_PER_SPAN, _ELEMENTS_PER_BEAM = 8, 60  # at the least
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True, eq=False)
class BeamMesh:
    """A mesh has nodes at these positions along a beam, and an element between neighbours."""

    beam: Beam
    positions: Reals

    @classmethod
    def coarse(cls, beam: Beam) -> "BeamMesh":
        """Return the mesh with nodes only at the bodies and the bearings, which statics need."""
        places = np.sort(np.r_[beam.body_positions, beam.bearing_positions])
        is_new = np.diff(places, prepend=-np.inf) > _SAME_PLACE * places[-1]
        return cls(beam, places[is_new])

    def divisions(self) -> Integers:
        """Return the number of parts that each element must be cut into, to follow a mode.

        No part need be shorter than a twentieth of the shaft's diameter.
        """
        total = self.positions[-1]
        supports = np.r_[0.0, self.beam.bearing_positions, total]
        spans = np.diff(supports)[np.searchsorted(supports, self._middles) - 1]
        longest = np.minimum(spans / _ELEMENTS_PER_SPAN, total / _ELEMENTS_PER_BEAM)
        longest = np.maximum(longest, self.segment_values("diameter") / 20)
        return np.ceil(self.lengths / longest * (1 - 1e-9)).astype(int)

    def refined(self) -> "BeamMesh":
        """Return the mesh in which each element is cut evenly into its `divisions`."""
        counted = np.r_[0, np.cumsum(self.divisions())]
        return BeamMesh(self.beam, np.interp(np.arange(counted[-1] + 1), counted, self.positions))

    @cached_property
    def lengths(self) -> Reals:
        """Return each element's length, in m."""
        return np.diff(self.positions)

    @cached_property
    def _middles(self) -> Reals:
        return self.positions[:-1] + self.lengths / 2

    @cached_property
    def segment_numbers(self) -> Integers:
        """Return the number of the segment that each element lies in."""
        return np.searchsorted(self.beam.body_positions, self._middles) - 1

    @cached_property
    def body_nodes(self) -> Integers:
        """Return the node at which each body stands."""
        return np.searchsorted(self._middles, self.beam.body_positions)

    @cached_property
    def bearing_nodes(self) -> Integers:
        """Return the node that each bearing supports."""
        return np.searchsorted(self._middles, self.beam.bearing_positions)

    def segment_values(self, name: str) -> Reals:
        """Return for each element its segment's attribute of this name."""
        values = np.array([getattr(segment, name) for segment in self.beam.segments])
        return values[self.segment_numbers]

    @cached_property
    def bending_rigidity(self) -> Reals:
        """Return each element's E·I, in N·m²."""
        return self.segment_values("youngs_modulus") * self.segment_values("second_moment")

    @cached_property
    def shear_rigidity(self) -> Reals:
        """Return each element's κ·G·A, in N."""
        area = self.segment_values("shear_factor") * self.segment_values("area")
        return area * self.segment_values("shear_modulus")

    @cached_property
    def mass_per_length(self) -> Reals:
        """Return each element's ρ·A, in kg/m."""
        return self.segment_values("density") * self.segment_values("area")

    @cached_property
    def _shear_ratio(self) -> Reals:
        """Return each element's φ = 12·E·I/(κ·G·A·L²), its shear over its bending flexibility."""
        return 12 * self.bending_rigidity / (self.shear_rigidity * self.lengths**2)

    @cached_property
    def element_stiffness(self) -> Reals:
        """Return the element × 4 × 4 stiffnesses, for height and slope at each end in turn."""
        length, phi = self.lengths, self._shear_ratio
        direct = np.full_like(length, 12.0)
        mixed = 6 * length
        near, far = (4 + phi) * length**2, (2 - phi) * length**2
        blocks = np.array(
            [
                [direct, mixed, -direct, mixed],
                [mixed, near, -mixed, far],
                [-direct, -mixed, direct, -mixed],
                [mixed, far, -mixed, near],
            ]
        )
        return np.moveaxis(blocks * self.bending_rigidity / ((1 + phi) * length**3), 2, 0)

    def nodal_vector(
        self, nodes: Integers, on_heights: Reals, on_slopes: Reals | float = 0.0
    ) -> Reals:
        """Return a value for every freedom, with these values added up at these nodes."""
        values = np.zeros((len(self.positions), 2))
        np.add.at(values[:, 0], nodes, on_heights)
        np.add.at(values[:, 1], nodes, on_slopes)
        return values.ravel()

    def supported_stiffness(self, springs: Reals) -> tuple[SparseMatrix, Integers]:
        """Return the stiffness matrix on bearings of these stiffnesses, and its free freedoms.

        A bearing of infinite stiffness adds nothing to the matrix. Its height is left out of the
        free freedoms instead.
        """
        is_rigid = np.isinf(springs)
        diagonal = self.nodal_vector(self.bearing_nodes, np.where(is_rigid, 0.0, springs))
        free = np.delete(np.arange(len(diagonal)), 2 * self.bearing_nodes[is_rigid])
        return assemble_banded(self.element_stiffness, diagonal), free

    def inertia_matrices(self) -> tuple[SparseMatrix, SparseMatrix]:
        """Return the mass matrix, and that of the polar inertias, which gives gyroscopic moments.

        The shafts' parts are consistent matrices with rotary inertia, by Gauss quadrature of the
        shape functions.
        """
        x = (_GAUSS_POINTS[:, None] + 1) / 2
        length, phi = self.lengths, self._shear_ratio
        rise = 3 * x**2 - 2 * x**3 + phi * x
        bow = phi / 2 * (x - x**2)
        heights = [
            1 + phi - rise,
            length * (x - 2 * x**2 + x**3 + bow),
            rise,
            length * (x**3 - x**2 - bow),
        ]
        tilt = 6 * (x - x**2) / length
        slopes = [-tilt, 1 - 4 * x + 3 * x**2 + phi * (1 - x), tilt, 3 * x**2 - 2 * x + phi * x]

        def integral(shapes: list[Reals], per_length: Reals) -> Reals:
            weights = _GAUSS_WEIGHTS[:, None] / 2 * per_length * length / (1 + phi) ** 2
            return np.einsum("ipe,jpe->eij", np.array(shapes) * weights, np.array(shapes))

        translational = integral(heights, self.mass_per_length)
        rotary = integral(
            slopes, self.segment_values("density") * self.segment_values("second_moment")
        )
        bodies = self.beam.bodies
        masses = np.array([body.mass + body.entrained_water for body in bodies])
        diametral = np.array([body.diametral_inertia for body in bodies])
        polar = np.array([body.polar_inertia for body in bodies])
        return (
            assemble_banded(
                translational + rotary, self.nodal_vector(self.body_nodes, masses, diametral)
            ),
            assemble_banded(
                2 * rotary, self.nodal_vector(self.body_nodes, np.zeros(len(bodies)), polar)
            ),
        )
