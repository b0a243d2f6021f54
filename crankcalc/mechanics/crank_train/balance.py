"""Free forces and couples are held as rotating vectors, which rotating weights can cancel.

At speed ω the frame feels the force ω² Σ F_k e^{ikθ} and the couple ω² Σ C_k e^{ikθ}. Here C = Σ
z·F, with z measured along the crankshaft from the middle of the engine, so that its real part is
the pitch and its imaginary part the yaw. A negative order k turns backward.
"""

import cmath
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.model import CrankTrain, Throw, Weight
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.numerics.periodic import fourier, revolution_angles

# An order counts as balanced when less than this share of its largest term is left. Masses typed
# with six digits leave about this much, and no balancing machine sees it.
BALANCE_TOLERANCE = 1e-5


class Unbalance(NamedTuple):
    """An engine's unbalance is its free force F_k and free couple C_k in every order.

    Each array is indexed by k, so that a negative index is a backward order. The scales give the
    size of the largest single term of that order, in either direction.
    """

    force: Complexes  # kg·m, or N at 1 rad/s
    couple: Complexes  # kg·m², or N·m at 1 rad/s
    force_scale: Complexes
    couple_scale: Complexes  # `force_scale` × the longest lever

    def has_force(self, order: int) -> bool:
        """Return whether a force of this signed order is left, beyond `BALANCE_TOLERANCE`."""
        return bool(abs(self.force[order]) > BALANCE_TOLERANCE * self.force_scale[order])

    def has_couple(self, order: int) -> bool:
        """Return whether a couple of this signed order is left, beyond `BALANCE_TOLERANCE`."""
        return bool(abs(self.couple[order]) > BALANCE_TOLERANCE * self.couple_scale[order])

    def is_free(self, order: int) -> bool:
        """Return whether this signed order is unbalanced, in its force or in its couple."""
        return self.has_force(order) or self.has_couple(order)

    def shares(self, orders: Integers) -> Reals:
        """Return the free forces and couples as shares of the most that one part makes.

        That most is taken over all orders. The shape is (2, orders), with the forces first.
        """
        scales = [[self.force_scale.max() or 1.0], [self.couple_scale.max() or 1.0]]
        return np.abs([self.force[orders], self.couple[orders]]) / scales


def unbalance(train: CrankTrain, highest: int) -> Unbalance:
    """Return the free forces and couples of the whole engine, with all of its weights.

    `highest` is the highest order that the caller will read; it sets how finely the loads are
    sampled.
    """
    angles = revolution_angles(highest)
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
    sizes = np.maximum(sizes, np.roll(sizes[::-1], 1))  # orders k and −k share one scale
    lever = np.abs(levers).max()
    return Unbalance(
        denoise(spectra.sum(axis=0), sizes.max()),
        denoise(levers @ spectra, sizes.max() * lever),
        sizes,
        sizes * lever,
    )


def axis_amplitudes(forward: Complexes, backward: Complexes) -> tuple[Complexes, Complexes]:
    """Return the amplitudes along x and along y of a forward and a backward vector together."""
    size = np.abs(forward) + np.abs(backward)
    x, y = np.abs(forward + backward.conj()), np.abs(forward - backward.conj())
    return denoise(x, 1e3 * size), denoise(y, 1e3 * size)


def throw_free_force(train: CrankTrain, index: int, order: int) -> complex:
    """Return F_k of the throw with this index, with its webs but no counterweights, in kg·m."""
    forces = ThrowLoads(train.throws[index], revolution_angles(), 1.0).frame_forces()
    moving = complex(sum(fourier(force)[order] for _, force in forces))
    return moving + train.web_unbalance(index) if order == 1 else moving


class CarriedMasses(NamedTuple):
    """A throw carries these masses, in kg, as a balancing shop weighs them."""

    big_ends: float
    anti_vibrator: float
    pistons: float
    small_ends: float

    @property
    def rotating(self) -> float:
        """Return the mass that turns with the crank pin."""
        return self.big_ends + self.anti_vibrator

    @property
    def reciprocating(self) -> float:
        """Return the reciprocating mass of all of the throw's cylinders."""
        return self.pistons + self.small_ends

    def bobweight(self, balance_factor: float) -> float:
        """Return the mass that the shop bolts to the throw for this balance factor.

        It is all of the rotating mass and that share of the reciprocating mass. Split pins share
        it.
        """
        return self.rotating + balance_factor * self.reciprocating


def carried_masses(throw: Throw) -> CarriedMasses:
    """Return the masses that a throw carries, each summed over its cylinders."""
    return CarriedMasses(
        sum(cylinder.big_end_mass for cylinder in throw.cylinders),
        throw.anti_vibrator.mass if throw.anti_vibrator else 0.0,
        sum(cylinder.piston_mass for cylinder in throw.cylinders),
        sum(cylinder.small_end_mass for cylinder in throw.cylinders),
    )


def bobweight_unbalances(throw: Throw) -> tuple[complex, complex]:
    """Return the unbalances at θ = 0 of a throw's rotating and reciprocating masses, in kg·m.

    The reciprocating mass is counted as if it sat on its crank pin. A balance factor f then asks
    for a counterweight of −(rotating + f·reciprocating), beyond what balances the bare crank.
    """
    rotating = reciprocating = 0j
    for cylinder in throw.cylinders:
        pin = cmath.rect(throw.radius, throw.angle + cylinder.linkage.crank_pin_angle)
        rotating += cylinder.big_end_mass * pin
        reciprocating += cylinder.reciprocating_mass * pin
    if throw.anti_vibrator:
        rotating += throw.anti_vibrator.mass * cmath.rect(throw.radius, throw.angle)
    return rotating, reciprocating


def cancelling_weights(
    free: Unbalance, order: int, middle: float, planes: tuple[float, float]
) -> list[Weight]:
    """Return the weights that cancel the free force and couple of one signed order.

    A force alone takes one weight, at the position `middle`. A couple takes two, at the positions
    `planes` along the crankshaft. A balanced order takes none.
    """
    force, couple = complex(free.force[order]), complex(free.couple[order])
    if not free.has_couple(order):
        return [Weight(-force / order**2, middle, order)] if free.has_force(order) else []
    return plane_weights(force, couple, order, middle, planes)


def cancelling_centres(forward: complex, backward: complex, roll: complex) -> list[complex]:
    """Return where a forward and a backward balance shaft must stand to cancel a rolling moment.

    `forward` and `backward` are the shafts' forces at θ = 0, and `roll` is the sine phasor of the
    moment in their order. With centres p and q, measured from the crankshaft's axis, the shafts'
    own moment is conj(p)·forward − q·conj(backward). Of all the centres that cancel `roll`, [p, q]
    are the nearest to the crankshaft.
    """
    share = -roll / (abs(forward) ** 2 + abs(backward) ** 2)
    return [share.conjugate() * forward, -share * backward]


def plane_weights(
    force: complex, couple: complex, order: int, middle: float, planes: tuple[float, float]
) -> list[Weight]:
    """Return two weights, one in each plane, that cancel a force and a couple about `middle`.

    This is two-plane balancing. `force` and `couple` are F_k and C_k of this signed order.
    """
    near, far = (plane - middle for plane in planes)
    shares = (couple - force * far, force * near - couple)
    return [
        Weight(share / (far - near) / order**2, plane, order)
        for share, plane in zip(shares, planes, strict=True)
    ]
