"""The general form that every layout expands to: throws, cylinders and turning weights.

Plane vectors are complex numbers x + iy. Angles are positive in the direction of rotation.
A value that the file does not give is NaN.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Linkage(NamedTuple):
    """The geometry that fixes one piston's motion, given the direction of its throw."""

    crank_radius: float
    rod_length: float
    axis: float
    offset: float = 0.0
    pin_angle: float = 0.0  # of a split pin, from the throw
    link_pin: complex = 0j  # from the master's big end, with x along its shank
    master: "Linkage | None" = None

    @property
    def crank_pin_angle(self) -> float:
        """Of the pin that drives it, from the throw; a link rod's is its master's."""
        return (self.master or self).pin_angle


class RodMass(NamedTuple):
    """A rod's mass and its moments about the big end, in all of which the forces are linear."""

    mass: float = 0.0
    moment: complex = 0j  # mass × centre of gravity, with x along the shank
    big_end_inertia: float = 0.0

    @classmethod
    def about_cg(cls, mass: float, cg: complex, inertia: float) -> "RodMass":
        return cls(mass, mass * cg, inertia + mass * abs(cg) ** 2)

    @property
    def cg(self) -> complex:
        return self.moment / self.mass if self.mass else 0j

    @property
    def inertia(self) -> float:
        """About the centre of gravity."""
        return self.big_end_inertia - self.mass * abs(self.cg) ** 2


class NamedNumber(int):
    """The number of a cylinder that its maker calls by a name, such as A1. It prints as that."""

    name: str

    def __new__(cls, number: int, name: str = "") -> "NamedNumber":
        named = super().__new__(cls, number)
        named.name = name
        return named

    def __str__(self) -> str:
        return self.name

    def __format__(self, form: str) -> str:
        return format(self.name, form)


@dataclass(frozen=True)
class Cylinder:
    number: int
    linkage: Linkage
    rod: RodMass
    piston_mass: float
    position: float = 0.0

    @property
    def is_link(self) -> bool:
        return self.linkage.master is not None

    @property
    def inner_joint(self) -> str:
        return "link_pin" if self.is_link else "big_end"

    @property
    def small_end_mass(self) -> float:
        """The share of the rod that a scale under its small end would show."""
        return self.rod.moment.real / self.linkage.rod_length


class Weight(NamedTuple):
    """A turning mass: a crank web, a counterweight or the bob of a balance shaft."""

    unbalance: complex  # mass × position of its centre of gravity at θ = 0
    position: float
    order: int = 1  # turns for one of the crankshaft; negative is backward
    throw: int | None = None  # index of the throw that it belongs to
    centre: complex = 0j  # of a balance shaft, from the crankshaft's
    radius: float = 0.0  # of a counterweight's centre of gravity, where the file gives it


class AntiVibrator(NamedTuple):
    """A mass that circles the crank pin at twice crank speed (Fraeys de Veubeke IV §6)."""

    mass: float
    eccentricity: complex  # from the crank pin at θ = 0


@dataclass(frozen=True)
class Throw:
    angle: float
    position: float
    cylinders: tuple[Cylinder, ...]  # the first is the master of any link rods
    anti_vibrator: AntiVibrator | None = None

    @property
    def radius(self) -> float:
        return self.cylinders[0].linkage.crank_radius


@dataclass(frozen=True)
class CrankTrain:
    throws: tuple[Throw, ...]
    cycle: float  # 2π or 4π
    webs: tuple[Weight, ...] = ()
    counterweights: tuple[Weight, ...] = ()
    balancers: tuple[Weight, ...] = ()
    reduction_ratio: float = 1.0

    def placed_cylinders(self) -> list[tuple[Throw, Cylinder]]:
        """Every cylinder with its throw, by cylinder number."""
        pairs = [(throw, cylinder) for throw in self.throws for cylinder in throw.cylinders]
        return sorted(pairs, key=lambda pair: pair[1].number)

    def web_unbalance(self, index: int) -> complex:
        return sum(web.unbalance for web in self.webs if web.throw == index)

    @property
    def middle(self) -> float:
        """The point midway between the end throws, about which couples are taken."""
        positions = [throw.position for throw in self.throws]
        return (min(positions) + max(positions)) / 2
