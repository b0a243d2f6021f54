"""A remedy's weights are described here as the engine file takes them: mass, radius and angle."""

import cmath
from typing import NamedTuple

from crankcalc.mechanics.crank_train.model import AntiVibrator, CrankTrain, Throw, Weight
from crankcalc.numerics.arrays import degrees
from crankcalc.spec.building.engine.weights import anti_vibrator_direction, pin_direction


class RemedyMass(NamedTuple):
    """A remedy mass is one weight to fit, with its angle as the engine file measures it."""

    place: str  # in words, such as "throw 2"
    order: int  # its revolutions for one of the crankshaft; negative is backward
    position: float  # m, along the crankshaft
    mass: float  # kg
    radius: float  # m
    angle: float  # degrees


def _degrees_from(vector: complex, reference: complex) -> float:
    """Return the angle from `reference` to `vector`, in degrees from 0 to 360."""
    return round(float(degrees(cmath.phase(vector / reference))), 6) % 360


def weight_mass(train: CrankTrain, weight: Weight, radius: float, on_crank: bool) -> RemedyMass:
    """Return a weight as the mass that gives its unbalance at this radius.

    On the crankshaft, its angle is from its throw's crank pin, or from the first throw's if it is
    on none. On a balance shaft, it is from the x axis at crank angle 0.
    """
    reference = pin_direction(train.throws[weight.throw or 0]) if on_crank else 1
    place = "crankshaft" if weight.throw is None else f"throw {weight.throw + 1}"
    mass = abs(weight.unbalance) / radius
    angle = _degrees_from(weight.unbalance, reference)
    return RemedyMass(
        place if on_crank else "balance shaft", weight.order, weight.position, mass, radius, angle
    )


def anti_vibrator_mass(index: int, throw: Throw, bob: AntiVibrator) -> RemedyMass:
    """Return the anti-vibrator of the throw at this index, with its eccentricity as the radius."""
    angle = _degrees_from(bob.eccentricity, anti_vibrator_direction(throw))
    return RemedyMass(
        f"crank pin {index + 1}", 2, throw.position, bob.mass, abs(bob.eccentricity), angle
    )
