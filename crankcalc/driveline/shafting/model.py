"""A run of shafts is a beam in bending, and a rod along its axis.

Positions run from the far end toward the propeller. Heights and forces count upward, and slopes and
applied moments count where they raise the propeller's end. All values are in SI. An absent size or
limit is NaN.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals

SEA_WATER_DENSITY = 1025.0  # kg/m³


class BeamSegment(NamedTuple):
    """A segment is a length of shaft with one circular section, solid or hollow."""

    name: str
    length: float
    diameter: float
    bore: float  # the inner diameter
    youngs_modulus: float
    shear_modulus: float
    density: float
    max_stress: float = math.nan  # the permissible bending stress

    @property
    def area(self) -> float:
        """Return the area of the section, in m²."""
        return math.pi / 4 * (self.diameter**2 - self.bore**2)

    @property
    def mass(self) -> float:
        """Return the mass of the whole length, in kg."""
        return self.density * self.area * self.length

    @property
    def second_moment(self) -> float:
        """Return the second moment of area about a diameter, in m⁴."""
        return math.pi / 64 * (self.diameter**4 - self.bore**4)

    @property
    def section_modulus(self) -> float:
        """Return the section modulus in bending, in m³: the moment over the surface stress."""
        return 2 * self.second_moment / self.diameter

    @property
    def shear_factor(self) -> float:
        """Return Timoshenko's shear factor κ of a hollow circle.

        The formula is Cowper's, J. Appl. Mech. 33 (1966). Poisson's ratio is kept to what an
        isotropic solid can have, since a composite's two moduli do not give one.
        """
        poisson = min(max(self.youngs_modulus / (2 * self.shear_modulus) - 1, 0.0), 0.5)
        hollow = (self.bore / self.diameter) ** 2
        wall = (1 + hollow) ** 2
        return 6 * (1 + poisson) * wall / ((7 + 6 * poisson) * wall + (20 + 12 * poisson) * hollow)


class BeamBody(NamedTuple):
    """A body is a rigid mass at one point of a beam, such as a gear wheel or the propeller."""

    name: str
    mass: float
    polar_inertia: float = 0.0
    diametral_inertia: float = 0.0
    entrained_water: float = 0.0  # the mass that moves with it sideways, but weighs nothing
    volume: float = 0.0  # of the water that it displaces when fully immersed


class BeamBearing(NamedTuple):
    """A bearing supports a beam at one point, rigidly or on a spring.

    With a `min_load` of 0 the shaft may lift off it.
    """

    name: str
    position: float
    stiffness: float = math.inf  # N/m
    slope: float = 0.0  # of its bore
    length: float = math.nan
    diameter: float = math.nan
    min_load: float = math.nan
    max_pressure: float = math.nan  # on load / (length × diameter)
    max_slope: float = math.nan  # of the shaft within the bore


class AlignmentCondition(NamedTuple):
    """A condition, such as cold or hot, sets the bearings' heights and the steady loads.

    It has a height for each bearing, and a force and a moment for each body beside its weight.
    """

    name: str
    heights: Reals
    forces: Reals
    moments: Reals
    immersed: float = 1.0  # the share of the propeller that is under water


@dataclass(frozen=True, eq=False)
class Beam:
    """A beam is a row of segments that bend as one, on two or more bearings.

    A body stands at each end of each segment. The bearings are in order of position.
    """

    segments: list[BeamSegment]
    bodies: list[BeamBody]
    bearings: list[BeamBearing]
    conditions: list[AlignmentCondition]
    propeller: int | None = None  # its number among the bodies, if this beam has it
    speed_ratio: float = 1.0  # its speed over the first mass's

    @property
    def name(self) -> str:
        """Return the name of the beam's propeller, or else that of its last body."""
        return self.bodies[-1 if self.propeller is None else self.propeller].name

    @cached_property
    def body_positions(self) -> Reals:
        """Return each body's distance from the beam's start, so that the last is its length."""
        return np.cumsum([0.0, *(segment.length for segment in self.segments)])

    @cached_property
    def bearing_positions(self) -> Reals:
        """Return each bearing's distance from the beam's start."""
        return np.array([bearing.position for bearing in self.bearings])

    def bearings_beside(self, body: str) -> tuple[int, int] | None:
        """Return the slots of the nearest bearing on each side of the body with this name.

        It is None if the beam has no such body, or if that overhangs or stands on a bearing.
        """
        names = [one.name for one in self.bodies]
        if body not in names:
            return None
        distances = self.bearing_positions - self.body_positions[names.index(body)]
        before = int((distances < 0).sum())
        if not 0 < before < len(distances) or np.isclose(distances, 0, atol=1e-6).any():
            return None
        return before - 1, before


@dataclass(frozen=True, eq=False)
class AxialRod:
    """An axial rod is a row of masses and shafts, one mass held by the thrust bearing."""

    names: list[str]
    masses: Reals  # with entrained water
    stiffnesses: Reals  # of the shafts between them, in N/m
    shaft_masses: Reals
    held_mass: int  # the number of the mass that the thrust bearing holds
    thrust_stiffness: float  # N/m
    propeller: int | None = None  # its number among the masses
    speed_ratio: float = 1.0  # its speed over the first mass's
