"""A beam as Timoshenko elements. Each node has a height and the slope of its section.

The shape functions are the exact static ones (Friedman and Kosmatka, Computers & Structures 47,
1993), so statics need no nodes but those at the bodies and the bearings.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankcalc.driveline.shafting.matrices import Matrix, assemble
from crankcalc.driveline.shafting.model import Beam
from crankcalc.numerics.arrays import Integers, Reals

_SAME_PLACE = 1e-7  # of the beam's length
_ELEMENTS_A_SPAN, _ELEMENTS_A_BEAM = 8, 60  # at the least
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(4)


@dataclass(frozen=True, eq=False)
class Mesh:
    beam: Beam
    positions: Reals

    @classmethod
    def coarse(cls, beam: Beam) -> "Mesh":
        places = np.sort(np.r_[beam.body_positions, beam.bearing_positions])
        is_new = np.diff(places, prepend=-np.inf) > _SAME_PLACE * places[-1]
        return cls(beam, places[is_new])

    def divisions(self) -> Integers:
        """Into how many each element must be cut, to follow a mode."""
        total = self.positions[-1]
        supports = np.r_[0.0, self.beam.bearing_positions, total]
        spans = np.diff(supports)[np.searchsorted(supports, self._middles) - 1]
        longest = np.minimum(spans / _ELEMENTS_A_SPAN, total / _ELEMENTS_A_BEAM)
        longest = np.maximum(longest, self.of_segments("diameter") / 20)
        return np.ceil(self.lengths / longest * (1 - 1e-9)).astype(int)

    def refined(self) -> "Mesh":
        counted = np.r_[0, np.cumsum(self.divisions())]
        return Mesh(self.beam, np.interp(np.arange(counted[-1] + 1), counted, self.positions))

    @cached_property
    def lengths(self) -> Reals:
        return np.diff(self.positions)

    @cached_property
    def _middles(self) -> Reals:
        return self.positions[:-1] + self.lengths / 2

    @cached_property
    def segment_numbers(self) -> Integers:
        return np.searchsorted(self.beam.body_positions, self._middles) - 1

    @cached_property
    def body_nodes(self) -> Integers:
        return np.searchsorted(self._middles, self.beam.body_positions)

    @cached_property
    def bearing_nodes(self) -> Integers:
        return np.searchsorted(self._middles, self.beam.bearing_positions)

    def of_segments(self, name: str) -> Reals:
        """A segment's property, for each element."""
        values = np.array([getattr(segment, name) for segment in self.beam.segments])
        return values[self.segment_numbers]

    @cached_property
    def bending_rigidity(self) -> Reals:
        return self.of_segments("youngs_modulus") * self.of_segments("second_moment")

    @cached_property
    def shear_rigidity(self) -> Reals:
        area = self.of_segments("shear_factor") * self.of_segments("area")
        return area * self.of_segments("shear_modulus")

    @cached_property
    def mass_per_length(self) -> Reals:
        return self.of_segments("density") * self.of_segments("area")

    @cached_property
    def _shear_ratio(self) -> Reals:
        return 12 * self.bending_rigidity / (self.shear_rigidity * self.lengths**2)

    @cached_property
    def element_stiffness(self) -> Reals:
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

    def at_nodes(self, nodes: Integers, on_heights: Reals, on_slopes: Reals | float = 0.0) -> Reals:
        """A value for each freedom, from those at some nodes."""
        values = np.zeros((len(self.positions), 2))
        np.add.at(values[:, 0], nodes, on_heights)
        np.add.at(values[:, 1], nodes, on_slopes)
        return values.ravel()

    def supported(self, springs: Reals) -> tuple[Matrix, Integers]:
        """The stiffness on bearings of these stiffnesses, and the freedoms that none holds
        rigidly.
        """
        is_rigid = np.isinf(springs)
        diagonal = self.at_nodes(self.bearing_nodes, np.where(is_rigid, 0.0, springs))
        free = np.delete(np.arange(len(diagonal)), 2 * self.bearing_nodes[is_rigid])
        return assemble(self.element_stiffness, diagonal), free

    def inertias(self) -> tuple[Matrix, Matrix]:
        """The mass matrix, and that of the polar inertias, which gives the gyroscopic moments."""
        x = (_POINTS[:, None] + 1) / 2
        length, phi = self.lengths, self._shear_ratio
        rise = 3 * x**2 - 2 * x**3 + phi * x
        bow = phi / 2 * (x - x**2)
        heights = [
            1 + phi - rise,
            length * (x - 2 * x**2 + x**3 + bow),
            rise,
            length * (x**3 - x**2 - bow),
        ]
        turn = 6 * (x - x**2) / length
        slopes = [-turn, 1 - 4 * x + 3 * x**2 + phi * (1 - x), turn, 3 * x**2 - 2 * x + phi * x]

        def integral(shapes: list[Reals], per_length: Reals) -> Reals:
            weights = _WEIGHTS[:, None] / 2 * per_length * length / (1 + phi) ** 2
            return np.einsum("ipe,jpe->eij", np.array(shapes) * weights, np.array(shapes))

        moving = integral(heights, self.mass_per_length)
        tilting = integral(slopes, self.of_segments("density") * self.of_segments("second_moment"))
        bodies = self.beam.bodies
        masses = np.array([body.mass + body.water for body in bodies])
        diametral = np.array([body.diametral_inertia for body in bodies])
        polar = np.array([body.polar_inertia for body in bodies])
        return (
            assemble(moving + tilting, self.at_nodes(self.body_nodes, masses, diametral)),
            assemble(2 * tilting, self.at_nodes(self.body_nodes, np.zeros(len(bodies)), polar)),
        )
