"""Fraeys de Veubeke's coefficients (1949) give one throw's inertia loads as Fourier series.

All are in kg. R is the crank radius, ω the speed and α the angular acceleration. The angle θ and
the frame count from the axis of the throw's first cylinder, and a negative k turns backward.

    force on the frame       Rω² Σ S_k e^{ikθ}
    force on the crank pin   Rω² Σ T_k e^{ikθ}
    its radial part          Rω² Σ R_k cos kθ − Rα Σ (W_k/k) sin kθ
    inertia torque           R²ω² Σ U_k sin kθ − 2R²α (U_0 + Σ (U_k/k) cos kθ)
    rocking couple           R²ω² Σ V_k sin kθ − R²α (V_0 + Σ (V_k/k) cos kθ)

Each coefficient is held as a complex number. For R, U, V and W its real part is the term written
above, and its imaginary part is the term in quadrature, which is zero on a symmetric throw. They
come from an FFT of the exact loads. Chapter numbers are those of his paper.
"""

import cmath
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import can_revolve
from crankcalc.mechanics.crank_train.model import Cylinder, RodMass, Throw
from crankcalc.numerics.arrays import Complexes, Reals, denoise
from crankcalc.numerics.periodic import fourier, revolution_angles, sine_phasors


def labels(highest: int) -> list[tuple[str, int]]:
    """Return the symbol and order of each value that `coefficients` returns, in its order."""
    rising = range(1, highest + 1)
    both_ways = [sign * k for k in rising for sign in (1, -1)]
    from_zero = [0, *rising]
    orders = {
        "S": both_ways,
        "T": [0, *both_ways],
        "R": from_zero,
        "U": from_zero,
        "V": from_zero,
        "W": list(rising),
    }
    return [(symbol, k) for symbol in orders for k in orders[symbol]]


def coefficients(throw: Throw, highest: int) -> Complexes:
    """Return a throw's coefficients up to the order `highest`, in kg, as `labels` lists them."""
    first = throw.cylinders[0].linkage
    radius = first.crank_radius
    to_local = cmath.rect(1, -first.axis)
    local_angles = revolution_angles(highest)
    angles = local_angles + first.axis - first.pin_angle - throw.angle
    steady = ThrowLoads(throw, angles, 1.0)
    accelerating = ThrowLoads(throw, angles, 0.0, 1.0, motions=steady.motions)

    def total(loads: list[tuple[float, Complexes]]) -> Complexes:
        """Return the sum of these forces in the first cylinder's frame, over the crank radius."""
        summed: Complexes = np.sum([force for _, force in loads], axis=0) * to_local / radius
        return summed

    pin = total(steady.crank_loads())
    outward = np.exp(-1j * local_angles)
    signals = [
        (pin * outward).real,
        steady.torque() / radius**2,
        steady.rocking_couple() / radius**2,
        -(total(accelerating.crank_loads()) * outward).real,
    ]
    # A sine phasor is (sine term) + i·(cosine term), as U, V and W want it; R wants the reverse.
    radial, torque, rocking, radial_accelerating = sine_phasors(np.array(signals), highest)
    radial[1:] = 1j * radial[1:].conj()
    torque[0] = -accelerating.torque().mean() / (2 * radius**2)
    rocking[0] = -accelerating.rocking_couple().mean() / radius**2
    series = {
        "S": fourier(total(steady.frame_forces())),
        "T": fourier(pin),
        "R": radial,
        "U": torque,
        "V": rocking,
        "W": radial_accelerating * np.arange(highest + 1),
    }
    values = np.array([series[symbol][k] for symbol, k in labels(highest)])
    return denoise(values, np.abs(values).max())


def steady_amplitudes(
    values: Complexes, highest: int, radius: float, speed: float
) -> tuple[Reals, Reals]:
    """Return the force in N and the moment in N·m that each coefficient makes at a steady speed.

    `values` is what `coefficients` gave for this highest order. S, T and R are forces, and U and V
    are moments; the other of the two is NaN. W, U_0 and V_0 act only while the speed changes, so
    both are NaN for them.
    """
    symbols, orders = map(np.array, zip(*labels(highest), strict=True))
    forces = np.abs(values) * radius * speed**2
    is_force = np.isin(symbols, ("S", "T", "R"))
    is_moment = np.isin(symbols, ("U", "V")) & (orders > 0)
    return np.where(is_force, forces, np.nan), np.where(is_moment, forces * radius, np.nan)


class PointMasses(NamedTuple):
    """A throw's rods and pistons reduce to point masses and inertia corrections (chapter I §8).

    The letters are Fraeys de Veubeke's. A master rod's excess is what it has beyond a link rod, and
    is 0 on a throw without link rods.
    """

    transfer: float  # m: kg, moved from the master's small end to its big end
    reciprocating: float  # a: kg in each cylinder, a mean where the cylinders differ
    master_reciprocating: float  # A: kg, the master's excess of reciprocating mass
    rotating: float  # D: kg, that turns with the crank pin
    rod_inertia: float  # c: kg·m², each rod's inertia beyond that of its two point masses
    master_inertia: float  # I: kg·m², the master's excess of inertia
    master_side_moment: float  # kg·m, across its shank, where it or its pins are not symmetric
    rod_length: float  # l: m, the mean of the link rods, or of all rods if none is one


def _inertia_correction(cylinder: Cylinder) -> float:
    """Return the rod's moment of inertia less that of two point masses at its ends."""
    return cylinder.rod.big_end_inertia - cylinder.small_end_mass * cylinder.linkage.rod_length**2


def point_masses(throw: Throw) -> PointMasses:
    """Return the point masses that stand for a throw's rods and pistons."""
    master = throw.cylinders[0]
    links = [c for c in throw.cylinders if c.is_link]
    typical = links or throw.cylinders
    reciprocating = fmean(c.reciprocating_mass for c in typical)
    correction = fmean(map(_inertia_correction, typical))
    length = fmean(c.linkage.rod_length for c in typical)
    rotating = sum(c.big_end_mass for c in throw.cylinders)
    if not links:
        return PointMasses(0.0, reciprocating, 0.0, rotating, correction, 0.0, 0.0, length)
    pins = [(c.big_end_mass, c.linkage.link_pin) for c in links]
    pin_moment = sum(mass * pin for mass, pin in pins)
    master_length = master.linkage.rod_length
    transfer = -pin_moment.real / master_length
    pin_inertia = transfer * master_length**2 + sum(mass * abs(pin) ** 2 for mass, pin in pins)
    return PointMasses(
        transfer,
        reciprocating,
        master.reciprocating_mass - reciprocating - transfer,
        rotating + transfer,
        correction,
        _inertia_correction(master) - correction + pin_inertia,
        master.rod.moment.imag + pin_moment.imag,
        length,
    )


def _without_master_excess(throw: Throw, masses: PointMasses) -> Throw:
    """Return the throw with its master and link rods as point masses, and no master's excess."""
    master, *others = throw.cylinders
    plain = sum(c.big_end_mass for c in others if not c.is_link)
    reduced = [
        replace(
            c,
            piston_mass=c.reciprocating_mass,
            rod=RodMass(0.0, 1j * c.rod.moment.imag, _inertia_correction(c)),
        )
        if c.is_link
        else c
        for c in others
    ]
    rod = RodMass(masses.rotating - plain, 0j, masses.rod_inertia)
    return replace(
        throw, cylinders=(replace(master, piston_mass=masses.reciprocating, rod=rod), *reduced)
    )


def _without_pin_skew(cylinder: Cylinder) -> Cylinder:
    """Return the cylinder with the angular eccentricity ε taken out of its link pin.

    The pin then lies at r·cos ε, along the angle that its cylinder makes with the master's.
    """
    linkage = cylinder.linkage
    if linkage.master is None:
        return cylinder
    axis = cmath.rect(1, linkage.axis - linkage.master.axis)
    return replace(
        cylinder, linkage=linkage._replace(link_pin=(linkage.link_pin / axis).real * axis)
    )


def _on_crank_pin(cylinder: Cylinder, pin_angle: float) -> Cylinder:
    """Return the cylinder with its link rod moved onto the crank pin, as a plain rod."""
    if not cylinder.is_link:
        return cylinder
    linkage = cylinder.linkage._replace(link_pin=0j, master=None, pin_angle=pin_angle)
    return replace(cylinder, linkage=linkage)


def coefficients_by_cause(throw: Throw, highest: int) -> dict[str, Complexes] | None:
    """Return a throw's coefficients split by their cause, as in chapter I §10.

    Each part is the exact solver's result for a reduced engine, or the difference of two, so the
    parts add up to the whole. Their keys are the names of the released columns:

        natural          the ideal engine, with every rod on the crank pin
        link_linear      what the link pins' radii add
        link_angular     what the link pins' angles add
        master_sliding   the master's excess of reciprocating mass
        master_inertia   the master's excess of inertia

    Return None if a reduced engine could not make a whole revolution.
    """
    names = ("natural", "link_linear", "link_angular", "master_sliding", "master_inertia")
    if not any(c.is_link for c in throw.cylinders):
        whole = coefficients(throw, highest)
        return dict.fromkeys(names, np.zeros_like(whole)) | {"natural": whole}
    masses = point_masses(throw)
    actual = _without_master_excess(throw, masses)
    master, *others = actual.cylinders
    pin_angle = master.linkage.pin_angle
    ideal = (
        replace(master, linkage=master.linkage._replace(rod_length=masses.rod_length)),
        *(_on_crank_pin(cylinder, pin_angle) for cylinder in others),
    )
    unskewed = tuple(map(_without_pin_skew, actual.cylinders))
    if not all(can_revolve(c.linkage) for c in ideal + unskewed):
        return None
    excess_rod = RodMass(0.0, 1j * masses.master_side_moment, masses.master_inertia)
    natural, linear, angular, reciprocating, inertia = (
        coefficients(replace(throw, cylinders=cylinders), highest)
        for cylinders in (
            ideal,
            unskewed,
            actual.cylinders,
            (replace(master, piston_mass=masses.master_reciprocating, rod=RodMass()),),
            (replace(master, piston_mass=0.0, rod=excess_rod),),
        )
    )
    parts = np.array([natural, linear - natural, angular - linear, reciprocating, inertia])
    return dict(zip(names, denoise(parts, np.abs(parts).max()), strict=True))
