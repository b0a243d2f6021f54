"""A throw's fatigue stresses and strength follow IACS UR M53, as a design check.

This is not a class approval; docs/crankshaft.md says where the rule's text was taken from. Each
throw is a statically determinate beam on its two main bearings. An alternating stress is half of
its range over a cycle, and the mean stress is left out. Stresses are in Pa and lengths in m.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from crankcalc.mechanics.crank_train.model import Throw
from crankcalc.mechanics.crankshaft.drawing import ThrowDrawing
from crankcalc.mechanics.running import RunningEngine
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.peaks import cycle_peaks

REQUIRED_SAFETY_FACTOR = 1.15  # the least fatigue strength over equivalent alternating stress
# The rule's factor K on the fatigue strength, by how the crankshaft is made.
FORGING_FACTORS = {"continuous-grain": 1.05, "free-form": 1.0, "cast-rolled": 0.93}
LEAST_OVERLAP = -0.5  # over the pin's diameter; a longer stroke counts as this

# The rule's formulas hold within these ranges. Each is a dimension over the pin's diameter.
VALID_RANGES = {
    "overlap": (-math.inf, 0.5),
    "web thickness": (0.2, 0.8),
    "web width": (1.1, 2.2),
    "pin fillet": (0.03, 0.13),
    "journal fillet": (0.03, 0.13),
    "pin bore": (0.0, 0.8),
    "journal bore": (0.0, 0.8),
    "oil hole": (0.0, 0.2),
}
_WEB = ("overlap", "web thickness", "web width")
_BORES = ("pin bore", "journal bore")
# The ratios that each stress concentration factor rests on.
DEPENDS_ON = {
    "alpha_b": (*_WEB, "pin fillet", *_BORES),
    "alpha_t": (*_WEB, "pin fillet"),
    "beta_b": (*_WEB, "journal fillet", *_BORES),
    "beta_q": (*_WEB, "journal fillet", "pin bore"),
    "beta_t": (*_WEB, "journal fillet"),
    "gamma_b": ("oil hole",),
    "gamma_t": ("oil hole",),
}


def dimension_ratios(drawing: ThrowDrawing) -> dict[str, float]:
    """Return each dimension that the rule uses over the pin's diameter, keyed as `VALID_RANGES`.

    The overlap of the pin and the journal is negative where they do not overlap.
    """
    pin, journal = drawing.pin, drawing.journal
    sizes = {
        "overlap": (pin.diameter + journal.diameter) / 2 - drawing.radius,
        "web thickness": drawing.web_thickness,
        "web width": drawing.web_width,
        "pin fillet": pin.fillet,
        "journal fillet": journal.fillet,
        "pin bore": pin.bore,
        "journal bore": journal.bore,
        "oil hole": drawing.oil_hole,
    }
    return {name: size / pin.diameter for name, size in sizes.items()}


def concentration_factors(drawing: ThrowDrawing) -> dict[str, float]:
    """Return the rule's stress concentration factors, by name.

    Alpha is at the pin's fillet, beta at the journal's fillet and gamma at the oil hole. The suffix
    b is for bending, q for the radial force and t for torsion. The formulas are fits, which hold
    only within `VALID_RANGES`; the caller must check that.
    """
    ratio = dimension_ratios(drawing)
    pin = drawing.pin
    journal = drawing.journal
    # The letters are the rule's: h marks the pin, and g the journal.
    s, w, b = (ratio[name] for name in _WEB)
    r_h, r_g, d_h, d_g = (ratio[name] for name in ("pin fillet", "journal fillet", *_BORES))
    u = 1 - max(s, LEAST_OVERLAP)
    recess = max(1.0, 1 + (pin.recess + journal.recess) / pin.diameter * (1.8 + 3.2 * s))
    # These two are the fits in overlap and web thickness, for bending at the pin and the journal.
    f = (
        polyval(w, (-4.1883, 29.2004, -77.5925, 91.9454, -40.0416))
        + u * polyval(w, (9.5440, -58.3480, 159.3415, -192.5846, 85.2916))
        + u**2 * polyval(w, (-3.8399, 25.0444, -70.5571, 87.0328, -39.1832))
    )
    g = (
        polyval(w, (-1.7625, 2.9821, -1.5276))
        + u * polyval(w, (5.1169, -5.8089, 3.1391))
        + u**2 * polyval(w, (-2.1567, 2.3297, -1.2952))
    )

    def in_torsion(r: float) -> float:
        """Return the factor in torsion of a fillet with this radius over its shaft's diameter."""
        return (
            0.8
            * r ** (-0.322 + 0.1015 * u)
            * polyval(b, (7.8955, -10.654, 5.3482, -0.857))
            * w**-0.145
        )

    alpha_b = 2.6914 * f * 2.1790 * w**0.7171 * polyval(b, (0.6840, -0.0077, 0.1473))
    alpha_b *= 0.2081 * r_h**-0.5231 * polyval(d_g, (0.9993, 0.27, -1.0211, 0.5306))
    alpha_b *= polyval(d_h, (0.9978, 0.3145, -1.5241, 2.4147)) * recess
    beta_b = 2.7146 * g * 2.2422 * w**0.7548 * polyval(b, (0.5616, 0.1197, 0.1176))
    beta_b *= 0.1908 * r_g**-0.5568 * polyval(d_g, (1.0012, -0.6441, 1.2265))
    beta_b *= polyval(d_h, (1.0022, -0.1903, 0.0073)) * recess
    beta_q = 3.0128 * polyval(u, (0.4368, 2.1630, -1.5212)) * w / (0.0637 + 0.9369 * w) * (b - 0.5)
    beta_q *= 0.5331 * r_g**-0.2038 * polyval(d_h, (0.9937, -1.1949, 1.7373)) * recess
    factors = {
        "alpha_b": alpha_b,
        "alpha_t": in_torsion(r_h),
        "beta_b": beta_b,
        "beta_q": beta_q,
        "beta_t": in_torsion(journal.fillet / journal.diameter),
        "gamma_b": polyval(ratio["oil hole"], (3, -5.88, 34.6)),
        "gamma_t": polyval(ratio["oil hole"], (4, -6, 30)),
    }
    return {name: float(value) for name, value in factors.items()}


def fatigue_strength(tensile: float, diameter: float, radius: float, forging: float) -> float:
    """Return the rule's fatigue strength in reversed bending, in Pa.

    With the tensile strength σ in MPa, and the diameter D and the notch's radius R in mm, it is

        K·(0.42σ + 39.3)·(0.264 + 1.073·D^−0.2 + (785 − σ)/4900 + 196/(σ·√R))   MPa.

    The arguments are in SI, and `forging` is K. R is that of the fillet or the oil hole, and counts
    as at least 2 mm.
    """
    sigma = tensile / 1e6
    notch = math.sqrt(max(radius * 1e3, 2))
    shape = 0.264 + 1.073 * (diameter * 1e3) ** -0.2 + (785 - sigma) / 4900 + 196 / (sigma * notch)
    return forging * (0.42 * sigma + 39.3) * shape * 1e6


class NominalBending(NamedTuple):
    """A throw's nominal bending is its alternating stresses before any concentration, in Pa."""

    webs: list[tuple[float, float]]  # front and rear, each (from the moment, from the radial force)
    oil_hole: float  # in the pin's surface, the worst under any rod


def nominal_bending(
    running: RunningEngine,
    throw: Throw,
    bearings: tuple[float, float],
    drawing: ThrowDrawing,
    hole_angles: Reals,
) -> NominalBending:
    """Return a throw's nominal alternating stresses from its rods' loads over one cycle.

    `bearings` are the positions of the main bearings before and behind it. Each web carries the
    radial reaction of its own bearing, and that reaction's moment at the middle of the web. The oil
    hole is taken at the worst of `hole_angles`, which count on the pin from its outward direction.
    """
    (front, rear) = bearings
    thickness = drawing.web_thickness
    rods = np.array([cylinder.position for cylinder in throw.cylinders if not cylinder.is_link])

    def signals(angles: Reals) -> Reals:
        """Return the two radial reactions and the moment at each hole, then their negatives."""
        solved = running.loads(throw, angles)
        to_pin = solved.direction.conj() * np.exp(-1j * throw.cylinders[0].linkage.pin_angle)
        places, forces = map(np.array, zip(*solved.crank_loads(), strict=True))
        forces = forces * to_pin
        at_front = (rear - places) / (rear - front) @ forces
        reactions = [at_front.real, (forces.sum(axis=0) - at_front).real]
        moments = np.outer(rods - front, at_front) - np.maximum(rods[:, None] - places, 0) @ forces
        fibres = (np.exp(-1j * hole_angles)[:, None, None] * moments).real.reshape(-1, len(angles))
        loads = np.vstack([reactions, fibres])
        return np.vstack([loads, -loads])

    grid = running.grid([throw])
    highest, negated_lowest = cycle_peaks(signals, grid, signals(grid.angles))[0].reshape(2, -1)
    alternating = (highest + negated_lowest) / 2
    reach = (drawing.pin_length + thickness) / 2
    area = drawing.web_width * thickness
    levers = throw.position - reach - front, rear - throw.position - reach
    webs = [
        (q * lever / (area * thickness / 6), q / area)
        for q, lever in zip(alternating[:2], levers, strict=True)
    ]
    return NominalBending(webs, alternating[2:].max() / (drawing.pin.polar_modulus / 2))


class AlternatingStress(NamedTuple):
    """An alternating stress at one place includes its concentration factor, and is in Pa."""

    bending: float
    torsion: float  # a shear stress
    equivalent: float  # of the two together, to compare with the fatigue strength


def alternating_stresses(
    drawing: ThrowDrawing,
    factors: Mapping[str, float],
    nominal: NominalBending,
    torque: float,
    two_stroke: bool,
    crosshead: bool,
) -> dict[str, AlternatingStress]:
    """Return the alternating stresses at the pin's fillet, the journal's fillet and the oil hole.

    `factors` are the concentration factors, and `torque` is the alternating torque in N·m. Each
    fillet is taken in the worse web, and its bending counts only 0.8 times on a two-stroke. Its
    equivalent stress is that of von Mises, after 10 MPa is added to the bending, or 30 MPa with a
    crosshead, for misalignment and axial vibration. The oil hole's equivalent stress is the rule's
    own combination, with nothing added.
    """
    relief = 0.8 if two_stroke else 1.0
    added = 30e6 if crosshead else 10e6
    in_pin, in_journal = (torque / part.polar_modulus for part in (drawing.pin, drawing.journal))

    def at_fillet(bending: float, torsion: float) -> AlternatingStress:
        return AlternatingStress(
            relief * bending, torsion, math.hypot(relief * bending + added, math.sqrt(3) * torsion)
        )

    pin = max(factors["alpha_b"] * moment for moment, _ in nominal.webs)
    journal = max(
        factors["beta_b"] * moment + factors["beta_q"] * force for moment, force in nominal.webs
    )
    bending, torsion = factors["gamma_b"] * nominal.oil_hole, factors["gamma_t"] * in_pin
    return {
        "pin_fillet": at_fillet(pin, factors["alpha_t"] * in_pin),
        "journal_fillet": at_fillet(journal, factors["beta_t"] * in_journal),
        "oil_hole": AlternatingStress(
            bending, torsion, (bending + 2 * math.hypot(bending, 1.5 * torsion)) / 3
        ),
    }
