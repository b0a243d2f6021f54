"""A run of shafts as a beam, and as a rod along its axis.

Positions run from the far end toward the propeller. Heights and forces count upward, and slopes
and applied moments count where they raise the propeller's end. An absent size or limit is NaN.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.numerics.arrays import Reals

SEA_WATER = 1025.0  # kg/m³


class Segment(NamedTuple):
    """A shaft of one section."""

    name: str
    length: float
    diameter: float
    bore: float
    youngs_modulus: float
    shear_modulus: float
    density: float
    max_stress: float = math.nan

    @property
    def area(self) -> float:
        return math.pi / 4 * (self.diameter**2 - self.bore**2)

    @property
    def mass(self) -> float:
        return self.density * self.area * self.length

    @property
    def second_moment(self) -> float:
        return math.pi / 64 * (self.diameter**4 - self.bore**4)

    @property
    def section_modulus(self) -> float:
        return 2 * self.second_moment / self.diameter

    @property
    def shear_factor(self) -> float:
        """Of a hollow circle: Cowper, J. Appl. Mech. 33 (1966). Poisson's ratio is kept to what
        an isotropic solid can have, since a composite's two moduli do not give one.
        """
        poisson = min(max(self.youngs_modulus / (2 * self.shear_modulus) - 1, 0.0), 0.5)
        hollow = (self.bore / self.diameter) ** 2
        wall = (1 + hollow) ** 2
        return 6 * (1 + poisson) * wall / ((7 + 6 * poisson) * wall + (20 + 12 * poisson) * hollow)


class Body(NamedTuple):
    """A rigid mass. `water` moves with it sideways, but weighs nothing."""

    name: str
    mass: float
    polar_inertia: float = 0.0
    diametral_inertia: float = 0.0
    water: float = 0.0
    volume: float = 0.0  # that displaces water when it is fully immersed


class Bearing(NamedTuple):
    """A point of support. With a `min_load` of 0 the shaft may lift off it."""

    name: str
    position: float
    stiffness: float = math.inf
    slope: float = 0.0
    length: float = math.nan
    diameter: float = math.nan
    min_load: float = math.nan
    max_pressure: float = math.nan
    max_slope: float = math.nan


class Condition(NamedTuple):
    """A height for each bearing, and a force and a moment for each body beside its weight."""

    name: str
    heights: Reals
    forces: Reals
    moments: Reals
    immersed: float = 1.0


@dataclass(frozen=True, eq=False)
class Beam:
    """A body stands at each end of each segment. The bearings are in order of position."""

    segments: list[Segment]
    bodies: list[Body]
    bearings: list[Bearing]
    conditions: list[Condition]
    propeller: int | None = None  # among the bodies
    speed_ratio: float = 1.0  # its speed over the first mass's

    @property
    def name(self) -> str:
        return self.bodies[-1 if self.propeller is None else self.propeller].name

    @cached_property
    def body_positions(self) -> Reals:
        return np.cumsum([0.0, *(segment.length for segment in self.segments)])

    @cached_property
    def bearing_positions(self) -> Reals:
        return np.array([bearing.position for bearing in self.bearings])


@dataclass(frozen=True, eq=False)
class Rod:
    """Masses in a row along the axis, one of them held by the thrust bearing."""

    names: list[str]
    masses: Reals  # with entrained water
    stiffnesses: Reals  # of the shafts between them
    shaft_masses: Reals
    held: int
    thrust_stiffness: float
    propeller: int | None = None
    speed_ratio: float = 1.0
