"""Every engine layout expands to one general form, of throws, cylinders and rotating weights.

Plane vectors are complex numbers x + iy. Angles are in radians, and positive in the direction of
rotation. A value that the file does not give is NaN.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Linkage(NamedTuple):
    """A linkage is the slider-crank geometry that fixes a piston's motion from its throw's angle.

    A plain rod or a master rod runs on the crank pin. A link rod, also called an articulated rod,
    runs on a pin in its `master`.
    """

    crank_radius: float  # m
    rod_length: float  # m, between the centres of its two ends
    axis: float  # rad, the direction of the bore from the engine's x
    offset: float = 0.0  # m, of the bore's axis from the crankshaft, along the cylinder's y
    pin_angle: float = 0.0  # rad, of a split crank pin from its throw
    link_pin: complex = 0j  # m, from the master's big end, with x along the master's shank
    master: "Linkage | None" = None  # None unless this is a link rod

    @property
    def crank_pin_angle(self) -> float:
        """Return the angle from the throw to the crank pin that drives this rod or its master."""
        return (self.master or self).pin_angle


class RodMass(NamedTuple):
    """A rod's mass and its first and second moments about the big end describe its inertia.

    The joint forces are linear in all three, so a rod can be split into parts whose forces add up.
    For a link rod, the big end is its end on the link pin.
    """

    mass: float = 0.0  # kg
    moment: complex = 0j  # kg·m, mass × centre of gravity, with x along the shank
    big_end_inertia: float = 0.0  # kg·m²

    @classmethod
    def about_cg(cls, mass: float, cg: complex, inertia: float) -> "RodMass":
        """Return the rod that has this moment of inertia about its centre of gravity `cg`."""
        return cls(mass, mass * cg, inertia + mass * abs(cg) ** 2)

    @property
    def cg(self) -> complex:
        """Return the centre of gravity from the big end, in m; 0 for a rod with no mass."""
        return self.moment / self.mass if self.mass else 0j

    @property
    def inertia(self) -> float:
        """Return the moment of inertia about the centre of gravity, in kg·m²."""
        return self.big_end_inertia - self.mass * abs(self.cg) ** 2


class NamedNumber(int):
    """A named number counts a cylinder, but prints as its maker's name for it, such as A1."""

    name: str

    def __new__(cls, number: int, name: str = "") -> "NamedNumber":
        """Return an integer that carries this name."""
        named = super().__new__(cls, number)
        named.name = name
        return named

    def __str__(self) -> str:
        return self.name

    def __format__(self, form: str) -> str:
        return format(self.name, form)


@dataclass(frozen=True)
class Cylinder:
    """A cylinder holds the geometry and the masses of one piston and its rod."""

    number: int
    linkage: Linkage
    rod: RodMass
    piston_mass: float  # kg, of all that moves along the bore with the piston
    position: float = 0.0  # m, along the crankshaft

    @property
    def is_link(self) -> bool:
        """Return whether its rod runs on a master rod's link pin, not on the crank pin."""
        return self.linkage.master is not None

    @property
    def inner_joint(self) -> str:
        """Return the name that tables give to the joint at the rod's inner end."""
        return "link_pin" if self.is_link else "big_end"

    @property
    def small_end_mass(self) -> float:
        """Return the part of the rod's mass that a scale under its small end would show, in kg."""
        return self.rod.moment.real / self.linkage.rod_length

    @property
    def big_end_mass(self) -> float:
        """Return the rest of the rod's mass, which counts as moving with its inner end, in kg."""
        return self.rod.mass - self.small_end_mass

    @property
    def reciprocating_mass(self) -> float:
        """Return the mass of the piston and of the rod's small end together, in kg."""
        return self.piston_mass + self.small_end_mass


class Weight(NamedTuple):
    """A weight is a rotating mass: a crank web, a counterweight or a balance shaft's weight."""

    unbalance: complex  # kg·m, mass × position of its centre of gravity at θ = 0
    position: float  # m, along the crankshaft
    order: int = 1  # its revolutions in one of the crankshaft; negative is backward
    throw: int | None = None  # index of the throw that it belongs to
    centre: complex = 0j  # m, of a balance shaft's axis from the crankshaft's
    radius: float = 0.0  # m, of a counterweight's centre of gravity, where the file gives it


class AntiVibrator(NamedTuple):
    """An anti-vibrator is a mass that circles the crank pin at twice the crank's speed.

    It cancels the forward second-order force of a radial engine (Fraeys de Veubeke, chapter IV §6).
    """

    mass: float  # kg
    eccentricity: complex  # m, from the crank pin at θ = 0, in the engine frame


@dataclass(frozen=True)
class Throw:
    """A throw is one crank, with the cylinders whose rods it drives."""

    angle: float  # rad; at crank angle θ the throw points at θ + angle from the engine's x
    position: float  # m, along the crankshaft
    cylinders: tuple[Cylinder, ...]  # the first is the master of any link rods
    anti_vibrator: AntiVibrator | None = None

    @property
    def radius(self) -> float:
        """Return the crank radius, in m."""
        return self.cylinders[0].linkage.crank_radius


@dataclass(frozen=True)
class CrankTrain:
    """A crank train is all that moves in an engine: its throws and its rotating weights."""

    throws: tuple[Throw, ...]
    cycle: float  # rad, of one working cycle: 4π on a four-stroke, and otherwise 2π
    webs: tuple[Weight, ...] = ()  # the unbalance of the bare cranks
    counterweights: tuple[Weight, ...] = ()
    balancers: tuple[Weight, ...] = ()  # the weights on balance shafts
    reduction_ratio: float = 1.0  # the crankshaft's speed over the output shaft's

    def placed_cylinders(self) -> list[tuple[Throw, Cylinder]]:
        """Return every cylinder with its throw, in the order of the cylinders' numbers."""
        pairs = [(throw, cylinder) for throw in self.throws for cylinder in throw.cylinders]
        return sorted(pairs, key=lambda pair: pair[1].number)

    def web_unbalance(self, index: int) -> complex:
        """Return the unbalance at θ = 0 of the bare crank with this index, in kg·m."""
        return sum(web.unbalance for web in self.webs if web.throw == index)

    @property
    def middle(self) -> float:
        """Return the position midway between the end throws, about which couples are taken."""
        positions = [throw.position for throw in self.throws]
        return (min(positions) + max(positions)) / 2
