"""Free forces and couples as turning vectors, and the weights that cancel them.

At speed ω the frame feels the force ω² Σ F_k e^{ikθ} and the couple ω² Σ C_k e^{ikθ}, where
C = Σ z·F about the middle of the engine. A negative k turns backward.
"""

import cmath
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.model import CrankTrain, Throw, Weight
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.numerics.periodic import fourier, turn_angles

# Masses typed with six digits leave about this much, and no balancing machine sees it.
BALANCED = 1e-5


class Unbalance(NamedTuple):
    """F_k and C_k, indexed by k, and the size of the terms that were summed for each."""

    force: Complexes
    couple: Complexes
    force_scale: Complexes
    couple_scale: Complexes

    def has_force(self, order: int) -> bool:
        return bool(abs(self.force[order]) > BALANCED * self.force_scale[order])

    def has_couple(self, order: int) -> bool:
        return bool(abs(self.couple[order]) > BALANCED * self.couple_scale[order])

    def is_free(self, order: int) -> bool:
        return self.has_force(order) or self.has_couple(order)

    def shares(self, orders: Integers) -> Reals:
        """Force and couple × order, against the most that one part makes in any order."""
        scales = [[self.force_scale.max() or 1.0], [self.couple_scale.max() or 1.0]]
        return np.abs([self.force[orders], self.couple[orders]]) / scales


def unbalance(train: CrankTrain, highest: int) -> Unbalance:
    angles = turn_angles(highest)
    terms = [
        (position, fourier(force))
        for throw in train.throws
        for position, force in ThrowLoads(throw, angles, 1.0).frame_forces()
    ]
    for weight in train.webs + train.counterweights + train.balancers:
        spectrum = np.zeros(len(angles), complex)
        spectrum[weight.order] = weight.order**2 * weight.unbalance
        terms.append((weight.position, spectrum))
    levers = np.array([position for position, _ in terms]) - train.middle
    spectra = np.array([spectrum for _, spectrum in terms])
    sizes = np.abs(spectra).max(axis=0)
    sizes = np.maximum(sizes, np.roll(sizes[::-1], 1))
    lever = np.abs(levers).max()
    return Unbalance(
        denoise(spectra.sum(axis=0), sizes.max()),
        denoise(levers @ spectra, sizes.max() * lever),
        sizes,
        sizes * lever,
    )


def axis_amplitudes(forward: Complexes, backward: Complexes) -> tuple[Complexes, Complexes]:
    """The amplitudes along x and along y of two vectors that turn opposite ways."""
    size = np.abs(forward) + np.abs(backward)
    x, y = np.abs(forward + backward.conj()), np.abs(forward - backward.conj())
    return denoise(x, 1e3 * size), denoise(y, 1e3 * size)


def throw_vector(train: CrankTrain, index: int, order: int) -> complex:
    """F_k of one throw with its web, and without counterweights."""
    forces = ThrowLoads(train.throws[index], turn_angles(), 1.0).frame_forces()
    moving = complex(sum(fourier(force)[order] for _, force in forces))
    return moving + train.web_unbalance(index) if order == 1 else moving


class CarriedMasses(NamedTuple):
    """What a throw carries, as a balancing shop weighs it."""

    big_ends: float
    anti_vibrator: float
    pistons: float
    small_ends: float

    @property
    def rotating(self) -> float:
        return self.big_ends + self.anti_vibrator

    @property
    def sliding(self) -> float:
        return self.pistons + self.small_ends

    def bobweight(self, balance_factor: float) -> float:
        """What the shop bolts to the throw, on its one pin or shared by its split pins."""
        return self.rotating + balance_factor * self.sliding


def carried_masses(throw: Throw) -> CarriedMasses:
    return CarriedMasses(
        sum(cylinder.rod.mass - cylinder.small_end_mass for cylinder in throw.cylinders),
        throw.anti_vibrator.mass if throw.anti_vibrator else 0.0,
        sum(cylinder.piston_mass for cylinder in throw.cylinders),
        sum(cylinder.small_end_mass for cylinder in throw.cylinders),
    )


def bob_weights(throw: Throw) -> tuple[complex, complex]:
    """The unbalance at θ = 0 of a throw's rotating mass, and of its sliding mass were it on the
    pin. A balance factor f asks for a counterweight of −(rotating + f·sliding).
    """
    rotating = sliding = 0j
    for cylinder in throw.cylinders:
        pin = cmath.rect(throw.radius, throw.angle + cylinder.linkage.crank_pin_angle)
        rotating += (cylinder.rod.mass - cylinder.small_end_mass) * pin
        sliding += (cylinder.piston_mass + cylinder.small_end_mass) * pin
    if throw.anti_vibrator:
        rotating += throw.anti_vibrator.mass * cmath.rect(throw.radius, throw.angle)
    return rotating, sliding


def cancelling_weights(
    free: Unbalance, order: int, middle: float, planes: tuple[float, float]
) -> list[Weight]:
    """Weights that cancel one turning vector: one in the middle, or two in these planes."""
    force, couple = complex(free.force[order]), complex(free.couple[order])
    if not free.has_couple(order):
        return [Weight(-force / order**2, middle, order)] if free.has_force(order) else []
    return plane_weights(force, couple, order, middle, planes)


def cancelling_centres(forward: complex, backward: complex, roll: complex) -> list[complex]:
    """Where a forward and a backward shaft must stand to cancel a roll phasor of their order.

    `forward` and `backward` are their forces at θ = 0. At centres p and q their moment is
    p̄·forward − q·conj(backward). Of all the places, these are the nearest to the crankshaft.
    """
    share = -roll / (abs(forward) ** 2 + abs(backward) ** 2)
    return [share.conjugate() * forward, -share * backward]


def plane_weights(
    force: complex, couple: complex, order: int, middle: float, planes: tuple[float, float]
) -> list[Weight]:
    """Two weights, one in each plane, that cancel a force and a couple about `middle`."""
    near, far = (plane - middle for plane in planes)
    shares = (couple - force * far, force * near - couple)
    return [
        Weight(share / (far - near) / order**2, plane, order)
        for share, plane in zip(shares, planes, strict=True)
    ]
