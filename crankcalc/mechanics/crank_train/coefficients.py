"""Fraeys de Veubeke's coefficients of one throw, in kg, and their causes.

θ and the frame count from the axis of the throw's first cylinder.

    force on the frame       Rω² Σ S_k e^{ikθ}
    force on the crank pin   Rω² Σ T_k e^{ikθ}
    its radial part          Rω² Σ R_k cos kθ − Rα Σ (W_k/k) sin kθ
    inertia torque           R²ω² Σ U_k sin kθ − 2R²α (U_0 + Σ (U_k/k) cos kθ)
    rocking couple           R²ω² Σ V_k sin kθ − R²α (V_0 + Σ (V_k/k) cos kθ)

Each is held as a complex number: the term written above, plus i times the other term.
"""

import cmath
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import ThrowLoads
from crankcalc.mechanics.crank_train.linkage import closes
from crankcalc.mechanics.crank_train.model import Cylinder, RodMass, Throw
from crankcalc.numerics.arrays import Complexes, denoise
from crankcalc.numerics.periodic import fourier, sine_phasors, turn_angles


def labels(highest: int) -> list[tuple[str, int]]:
    """The symbol and order of each value that `coefficients` returns."""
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
    first = throw.cylinders[0].linkage
    radius = first.crank_radius
    to_local = cmath.rect(1, -first.axis)
    local_angles = turn_angles(highest)
    angles = local_angles + first.axis - first.pin_angle - throw.angle
    steady = ThrowLoads(throw, angles, 1.0)
    starting = ThrowLoads(throw, angles, 0.0, 1.0, motions=steady.motions)

    def total(loads: list[tuple[float, Complexes]]) -> Complexes:
        summed: Complexes = np.sum([force for _, force in loads], axis=0) * to_local / radius
        return summed

    pin = total(steady.crank_loads())
    outward = np.exp(-1j * local_angles)
    signals = [
        (pin * outward).real,
        steady.torque() / radius**2,
        steady.rocking_couple() / radius**2,
        -(total(starting.crank_loads()) * outward).real,
    ]
    # A sine phasor is (sine term) + i·(cosine term), as U, V and W want it; R wants the reverse.
    radial, torque, rocking, radial_starting = sine_phasors(np.array(signals), highest)
    radial[1:] = 1j * radial[1:].conj()
    torque[0] = -starting.torque().mean() / (2 * radius**2)
    rocking[0] = -starting.rocking_couple().mean() / radius**2
    series = {
        "S": fourier(total(steady.frame_forces())),
        "T": fourier(pin),
        "R": radial,
        "U": torque,
        "V": rocking,
        "W": radial_starting * np.arange(highest + 1),
    }
    values = np.array([series[symbol][k] for symbol, k in labels(highest)])
    return denoise(values, np.abs(values).max())


class PointMasses(NamedTuple):
    """The reduction of chapter I §8. Without link rods there are no master excesses."""

    transfer: float  # m
    sliding: float  # a, a mean where the cylinders differ
    master_sliding: float  # A
    rotating: float  # D
    rod_inertia: float  # c
    master_inertia: float  # I
    master_side_moment: float  # what is left when the link pins are not symmetric
    rod_length: float  # l


def _inertia_correction(cylinder: Cylinder) -> float:
    """The rod's inertia less that of two point masses at its ends."""
    return cylinder.rod.big_end_inertia - cylinder.small_end_mass * cylinder.linkage.rod_length**2


def point_masses(throw: Throw) -> PointMasses:
    master = throw.cylinders[0]
    links = [c for c in throw.cylinders if c.is_link]
    typical = links or throw.cylinders
    sliding = fmean(c.piston_mass + c.small_end_mass for c in typical)
    correction = fmean(map(_inertia_correction, typical))
    length = fmean(c.linkage.rod_length for c in typical)
    rotating = sum(c.rod.mass - c.small_end_mass for c in throw.cylinders)
    if not links:
        return PointMasses(0.0, sliding, 0.0, rotating, correction, 0.0, 0.0, length)
    pins = [(c.rod.mass - c.small_end_mass, c.linkage.link_pin) for c in links]
    pin_moment = sum(mass * pin for mass, pin in pins)
    master_length = master.linkage.rod_length
    transfer = -pin_moment.real / master_length
    pin_inertia = transfer * master_length**2 + sum(mass * abs(pin) ** 2 for mass, pin in pins)
    return PointMasses(
        transfer,
        sliding,
        master.piston_mass + master.small_end_mass - sliding - transfer,
        rotating + transfer,
        correction,
        _inertia_correction(master) - correction + pin_inertia,
        master.rod.moment.imag + pin_moment.imag,
        length,
    )


def _without_master_excess(throw: Throw, masses: PointMasses) -> Throw:
    """Point masses in place of the master and link rods, all cylinders as alike as they can be."""
    master, *others = throw.cylinders
    plain = sum(c.rod.mass - c.small_end_mass for c in others if not c.is_link)
    reduced = [
        replace(
            c,
            piston_mass=c.piston_mass + c.small_end_mass,
            rod=RodMass(0.0, 1j * c.rod.moment.imag, _inertia_correction(c)),
        )
        if c.is_link
        else c
        for c in others
    ]
    rod = RodMass(masses.rotating - plain, 0j, masses.rod_inertia)
    return replace(
        throw, cylinders=(replace(master, piston_mass=masses.sliding, rod=rod), *reduced)
    )


def _pins_on_axes(cylinder: Cylinder) -> Cylinder:
    """The link pin without its angular eccentricity: r·cos ε along the cylinder's own angle."""
    linkage = cylinder.linkage
    if linkage.master is None:
        return cylinder
    axis = cmath.rect(1, linkage.axis - linkage.master.axis)
    return replace(
        cylinder, linkage=linkage._replace(link_pin=(linkage.link_pin / axis).real * axis)
    )


def _on_crank_pin(cylinder: Cylinder, pin_angle: float) -> Cylinder:
    """A link rod as a plain one."""
    if not cylinder.is_link:
        return cylinder
    linkage = cylinder.linkage._replace(link_pin=0j, master=None, pin_angle=pin_angle)
    return replace(cylinder, linkage=linkage)


def causes(throw: Throw, highest: int) -> dict[str, Complexes] | None:
    """The coefficients split as in chapter I §10; None if the ideal engine could not turn.

    Each part is the exact solver's result for a reduced engine, or the difference of two.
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
    unskewed = tuple(map(_pins_on_axes, actual.cylinders))
    if not all(closes(c.linkage) for c in ideal + unskewed):
        return None
    excess_rod = RodMass(0.0, 1j * masses.master_side_moment, masses.master_inertia)
    natural, linear, angular, sliding, inertia = (
        coefficients(replace(throw, cylinders=cylinders), highest)
        for cylinders in (
            ideal,
            unskewed,
            actual.cylinders,
            (replace(master, piston_mass=masses.master_sliding, rod=RodMass()),),
            (replace(master, piston_mass=0.0, rod=excess_rod),),
        )
    )
    parts = np.array([natural, linear - natural, angular - linear, sliding, inertia])
    return dict(zip(names, denoise(parts, np.abs(parts).max()), strict=True))
