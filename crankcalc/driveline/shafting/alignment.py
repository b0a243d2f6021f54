"""A beam at rest on its bearings: their loads, and its deflection, moment and shear."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import Stiffness
from crankcalc.driveline.shafting.mesh import Mesh
from crankcalc.driveline.shafting.model import SEA_WATER, Beam, Condition
from crankcalc.numerics.arrays import GRAVITY, Integers, Reals, denoise


class Curve(NamedTuple):
    """Values along the beam. A place where one jumps stands twice, and so does no other. The
    greatest moment between two such places is among them. A sagging moment is positive.
    """

    positions: Reals
    segments: Integers
    deflections: Reals
    slopes: Reals
    moments: Reals
    shears: Reals
    stresses: Reals


class Settled(NamedTuple):
    """The beam in one condition, with a value for each bearing."""

    condition: Condition
    loads: Reals
    pressures: Reals
    slopes: Reals  # of the shaft's section, less the bore's
    gaps: Reals  # where the shaft has lifted off
    curve: Curve


def lift_off(loads: Reals, influence: Reals, may_lift: Integers) -> Reals:
    """The gaps with which none of these bearings pulls the shaft down, by Murty's least-index
    pivoting. There are none if the beam would tip over; its negative loads then show that.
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
    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self._mesh = Mesh.coarse(beam)
        self._springs = np.array([bearing.stiffness for bearing in beam.bearings])
        self._matrix, self._free = self._mesh.supported(self._springs)
        self._stiffness = Stiffness(self._matrix[self._free][:, self._free])
        self._weight_per_length = GRAVITY * self._mesh.mass_per_length

    def _solve(self, forces: Reals, heights: Reals) -> tuple[Reals, Reals]:
        """The freedoms and the bearings' loads, with a column for each case."""
        held = 2 * self._mesh.bearing_nodes
        is_rigid = np.isinf(self._springs)
        springs = np.where(is_rigid, 0.0, self._springs)[:, None]
        motion = np.zeros_like(forces)
        motion[held[is_rigid]] = heights[is_rigid]
        pushes = forces - self._matrix @ motion
        pushes[held] += springs * heights
        motion[self._free] = self._stiffness.solve(pushes[self._free])
        # From the shaft's side, which a very stiff bearing leaves free of round-off.
        return motion, self._shaft_matrix @ motion - forces[held]

    @cached_property
    def _shaft_matrix(self) -> Reals:
        unsupported, _ = self._mesh.supported(np.zeros(len(self._springs)))
        return unsupported[2 * self._mesh.bearing_nodes]

    @cached_property
    def influence(self) -> Reals:
        """The change in each bearing's load for a unit rise of each. It is symmetric."""
        count = len(self._springs)
        if count == 2:
            return np.zeros((2, 2))  # the beam only tilts
        return self._solve(np.zeros((self._matrix.shape[0], count)), np.eye(count))[1]

    @cached_property
    def _element_weights(self) -> Reals:
        """What each element's own weight puts on its four freedoms."""
        lengths = self._mesh.lengths
        shares = np.array([lengths / 2, lengths**2 / 12, lengths / 2, -(lengths**2) / 12])
        return -(shares * self._weight_per_length).T

    def _forces(self, condition: Condition) -> Reals:
        lifts = [
            GRAVITY * (SEA_WATER * body.volume * condition.immersed - body.mass)
            for body in self.beam.bodies
        ]
        mesh = self._mesh
        forces = mesh.at_nodes(mesh.body_nodes, condition.forces + lifts, condition.moments)
        forces[:-2] += self._element_weights[:, :2].ravel()
        forces[2:] += self._element_weights[:, 2:].ravel()
        return forces

    def settle(self, condition: Condition) -> Settled:
        bearings = self.beam.bearings
        forces = self._forces(condition)[:, None]
        motion, loads = self._solve(forces, condition.heights[:, None])
        may_lift = np.flatnonzero([bearing.min_load == 0 for bearing in bearings])
        gaps = np.zeros(len(bearings))
        if (loads[may_lift] < 0).any():
            gaps = lift_off(loads[:, 0], self.influence, may_lift)
            motion, loads = self._solve(forces, (condition.heights + gaps)[:, None])
        loads = np.where(gaps > 0, 0.0, denoise(loads[:, 0], 1e3 * np.abs(loads).max()))
        areas = np.array([bearing.length * bearing.diameter for bearing in bearings])
        bores = np.array([bearing.slope for bearing in bearings])
        slopes = motion[2 * self._mesh.bearing_nodes + 1, 0] - bores
        curve = self._curve(motion[:, 0])
        return Settled(condition, loads, np.abs(loads) / areas, slopes, gaps, curve)

    def _stations(self, start_shears: Reals) -> tuple[Integers, Reals]:
        """Elements and distances into them: even steps, and where the shear passes 0."""
        mesh, weights = self._mesh, self._weight_per_length
        counts = mesh.divisions() + 1
        elements = np.repeat(np.arange(len(counts)), counts)
        steps = np.arange(len(elements)) - (np.cumsum(counts) - counts)[elements]
        step_lengths = mesh.lengths / (counts - 1)
        distances = steps * step_lengths[elements]
        peaks = np.divide(start_shears, weights, out=np.zeros_like(weights), where=weights > 0)
        is_between = np.abs(peaks / step_lengths - np.round(peaks / step_lengths)) > 1e-6
        inside = np.flatnonzero((peaks > 0) & (peaks < mesh.lengths) & is_between)
        elements, distances = np.r_[elements, inside], np.r_[distances, peaks[inside]]
        order = np.lexsort((distances, elements))
        return elements[order], distances[order]

    def _curve(self, motion: Reals) -> Curve:
        """Integrates M′ = V, V′ = −q, ψ′ = M/EI and w′ = ψ − V/κGA along each element."""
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
        bent = (moment * x**2 / 2 + shear * x**3 / 6 - q * x**4 / 24) / rigidity
        sheared = (moments - moment) / mesh.shear_rigidity[elements]
        deflections = height + slope * x + bent - sheared
        moments = denoise(moments, 1e3 * np.abs(moments).max())
        return Curve(
            np.round(mesh.positions[elements] + x, 12),
            mesh.segment_numbers[elements],
            denoise(deflections, 1e3 * np.abs(deflections).max()),
            slopes,
            moments,
            denoise(shears, 1e3 * np.abs(shears).max()),
            np.abs(moments) / mesh.of_segments("section_modulus")[elements],
        )
