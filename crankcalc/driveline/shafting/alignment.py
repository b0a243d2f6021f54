"""Alignment is a beam's statics: its bearings' loads, and its deflection, moment and shear."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import FactorisedStiffness
from crankcalc.driveline.shafting.mesh import BeamMesh
from crankcalc.driveline.shafting.model import SEA_WATER_DENSITY, AlignmentCondition, Beam
from crankcalc.numerics.arrays import GRAVITY, Integers, Reals, denoise


class BendingCurve(NamedTuple):
    """A bending curve holds a beam's values at stations along it, in SI.

    A position at which a value may jump stands twice, and so does no other. The greatest moment
    between two such positions is among the stations. A sagging moment is positive.
    """

    positions: Reals
    segments: Integers  # the number of the segment that each station lies in
    deflections: Reals
    slopes: Reals
    moments: Reals
    shears: Reals
    stresses: Reals  # the nominal bending stress, without its sign


class BeamEquilibrium(NamedTuple):
    """A beam's equilibrium in one condition has a value for each bearing, and a curve."""

    condition: AlignmentCondition
    loads: Reals  # N, positive where the bearing pushes the shaft up
    pressures: Reals  # |load| / (length × diameter), in Pa; NaN for a bearing without a length
    slopes: Reals  # of the shaft's section, less the bore's, in rad
    gaps: Reals  # how far the shaft has lifted off, in m
    curve: BendingCurve


def lift_off_gaps(loads: Reals, influence: Reals, may_lift: Integers) -> Reals:
    """Return the gap at each bearing with which none of those that `may_lift` pulls down.

    `loads` are those with all bearings touching. The gaps are all 0 if the beam would tip over; its
    negative loads then show that.

    This linear complementarity problem is solved by Murty's least-index pivoting. SciPy has no
    solver for one, and as non-negative least squares it would need an `influence` matrix of full
    rank, which a beam that can rise and tilt does not have.
    """
    is_lifted = np.zeros(len(loads), bool)
    round_off = 1e-9 * np.abs(loads).max()
    tried = set()
    while is_lifted.tobytes() not in tried and np.count_nonzero(~is_lifted) >= 2:
        tried.add(is_lifted.tobytes())
        gaps = np.zeros(len(loads))
        gaps[is_lifted] = np.linalg.solve(influence[is_lifted][:, is_lifted], -loads[is_lifted])
        penetrates = may_lift[gaps[may_lift] < 0]
        pulls = may_lift[(loads + influence @ gaps)[may_lift] < -round_off]
        if not (len(penetrates) or len(pulls)):
            return gaps
        # A bearing comes back before another leaves, so that two are left wherever they can be.
        is_lifted[penetrates[0] if len(penetrates) else pulls[0]] ^= True
    return np.zeros(len(loads))


class Alignment:
    """An alignment solves one beam's statics exactly, in any of its conditions."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self._mesh = BeamMesh.coarse(beam)
        self._springs = np.array([bearing.stiffness for bearing in beam.bearings])
        self._matrix, self._free = self._mesh.supported_stiffness(self._springs)
        self._stiffness = FactorisedStiffness(self._matrix[self._free][:, self._free])
        self._weight_per_length = GRAVITY * self._mesh.mass_per_length

    def _solve(self, forces: Reals, heights: Reals) -> tuple[Reals, Reals]:
        """Return the displacements and the bearings' loads, with a column for each case.

        `forces` has a row for each freedom, and `heights` one for each bearing.
        """
        held = 2 * self._mesh.bearing_nodes
        is_rigid = np.isinf(self._springs)
        springs = np.where(is_rigid, 0.0, self._springs)[:, None]
        motion = np.zeros_like(forces)
        motion[held[is_rigid]] = heights[is_rigid]
        net_forces = forces - self._matrix @ motion
        net_forces[held] += springs * heights
        motion[self._free] = self._stiffness.solve(net_forces[self._free])
        # The loads come from the shaft's bending, as a very stiff spring would magnify round-off.
        return motion, self._bearing_rows @ motion - forces[held]

    @cached_property
    def _bearing_rows(self) -> Reals:
        """Return the rows for the bearings' heights in the unsupported beam's stiffness matrix."""
        unsupported, _ = self._mesh.supported_stiffness(np.zeros(len(self._springs)))
        return unsupported[2 * self._mesh.bearing_nodes]

    @cached_property
    def influence(self) -> Reals:
        """Return the influence numbers: the change in each bearing's load for a rise of each.

        The matrix is symmetric and in N/m, and holds while all bearings touch.
        """
        count = len(self._springs)
        if count == 2:
            return np.zeros((2, 2))  # the beam only tilts
        return self._solve(np.zeros((self._matrix.shape[0], count)), np.eye(count))[1]

    @cached_property
    def _element_weights(self) -> Reals:
        """Return the loads that each element's own weight puts on its four freedoms."""
        lengths = self._mesh.lengths
        shares = np.array([lengths / 2, lengths**2 / 12, lengths / 2, -(lengths**2) / 12])
        return -(shares * self._weight_per_length).T

    def _forces(self, condition: AlignmentCondition) -> Reals:
        """Return the load on each freedom, from weights, buoyancy and the condition's loads."""
        buoyancy_less_weight = [
            GRAVITY * (SEA_WATER_DENSITY * body.volume * condition.immersed - body.mass)
            for body in self.beam.bodies
        ]
        mesh = self._mesh
        forces = mesh.nodal_vector(
            mesh.body_nodes, condition.forces + buoyancy_less_weight, condition.moments
        )
        forces[:-2] += self._element_weights[:, :2].ravel()
        forces[2:] += self._element_weights[:, 2:].ravel()
        return forces

    def equilibrium(self, condition: AlignmentCondition) -> BeamEquilibrium:
        """Return the beam's equilibrium in a condition, lifted off any bearing that allows it."""
        bearings = self.beam.bearings
        forces = self._forces(condition)[:, None]
        motion, loads = self._solve(forces, condition.heights[:, None])
        may_lift = np.flatnonzero([bearing.min_load == 0 for bearing in bearings])
        gaps = np.zeros(len(bearings))
        if (loads[may_lift] < 0).any():
            gaps = lift_off_gaps(loads[:, 0], self.influence, may_lift)
            motion, loads = self._solve(forces, (condition.heights + gaps)[:, None])
        loads = np.where(gaps > 0, 0.0, denoise(loads[:, 0], 1e3 * np.abs(loads).max()))
        areas = np.array([bearing.length * bearing.diameter for bearing in bearings])
        bore_slopes = np.array([bearing.slope for bearing in bearings])
        slopes = motion[2 * self._mesh.bearing_nodes + 1, 0] - bore_slopes
        curve = self._bending_curve(motion[:, 0])
        return BeamEquilibrium(condition, loads, np.abs(loads) / areas, slopes, gaps, curve)

    def _stations(self, start_shears: Reals) -> tuple[Integers, Reals]:
        """Return each station's element and its distance into that, in order along the beam.

        The stations are evenly spaced, with one more wherever the shear passes 0, since the moment
        peaks there.
        """
        mesh, weights = self._mesh, self._weight_per_length
        counts = mesh.divisions() + 1
        elements = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(elements)) - (np.cumsum(counts) - counts)[elements]
        step_lengths = mesh.lengths / (counts - 1)
        distances = steps * step_lengths[elements]
        zero_shear = np.divide(start_shears, weights, out=np.zeros_like(weights), where=weights > 0)
        is_between = np.abs(zero_shear / step_lengths - np.round(zero_shear / step_lengths)) > 1e-6
        inside = np.flatnonzero((zero_shear > 0) & (zero_shear < mesh.lengths) & is_between)
        elements, distances = np.r_[elements, inside], np.r_[distances, zero_shear[inside]]
        order = np.lexsort((distances, elements))
        return elements[order], distances[order]

    def _bending_curve(self, motion: Reals) -> BendingCurve:
        """Integrate M′ = V, V′ = −q, ψ′ = M/EI and w′ = ψ − V/κGA along each element."""
        mesh = self._mesh
        ends = np.c_[motion[:-2].reshape(-1, 2), motion[2:].reshape(-1, 2)]
        end_forces = np.einsum("eij,ej->ei", mesh.element_stiffness, ends) - self._element_weights
        elements, x = self._stations(end_forces[:, 0])
        height, slope = ends[elements, 0], ends[elements, 1]
        shear, moment = end_forces[elements, 0], -end_forces[elements, 1]
        q, rigidity = self._weight_per_length[elements], mesh.bending_rigidity[elements]
        shears = shear - q * x
        moments = moment + shear * x - q * x**2 / 2
        slopes = slope + (moment * x + shear * x**2 / 2 - q * x**3 / 6) / rigidity
        by_bending = (moment * x**2 / 2 + shear * x**3 / 6 - q * x**4 / 24) / rigidity
        by_shear = (moments - moment) / mesh.shear_rigidity[elements]
        deflections = height + slope * x + by_bending - by_shear
        moments = denoise(moments, 1e3 * np.abs(moments).max())
        return BendingCurve(
            np.round(mesh.positions[elements] + x, 12),
            mesh.segment_numbers[elements],
            denoise(deflections, 1e3 * np.abs(deflections).max()),
            slopes,
            moments,
            denoise(shears, 1e3 * np.abs(shears).max()),
            np.abs(moments) / mesh.segment_values("section_modulus")[elements],
        )
