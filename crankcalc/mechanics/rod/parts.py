"""The usual textbook formulas give the strength of a rod's bolts, piston pin and piston rod.

docs/rod.md lists the formulas. Forces are in N, stresses in Pa and lengths in m.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.mechanics.crank_train.joints import JointForces
from crankcalc.mechanics.crank_train.linkage import RodMotion
from crankcalc.mechanics.rod.shank import RodInertia
from crankcalc.numerics.arrays import Reals

STEEL_MODULUS = 206e9  # Pa, Young's modulus


def _safety_factor(capacity: float, load: float) -> float:
    """Return the capacity over the load, or infinity if there is no positive load."""
    return capacity / load if load > 0 else math.inf


class GoodmanLine(NamedTuple):
    """Goodman's line judges a stress amplitude together with its mean stress.

    Tension is positive, and a compressive mean stress earns no credit.
    """

    fatigue_strength: float  # the amplitude that is endured about a mean of 0
    tensile_strength: float

    def utilisation(self, amplitude: Reals | float, mean: Reals | float) -> Reals:
        """Return amplitude / fatigue strength + tensile mean / tensile strength."""
        return amplitude / self.fatigue_strength + np.maximum(mean, 0.0) / self.tensile_strength

    def safety_factor(self, amplitude: float, mean: float) -> float:
        """Return the safety factor against fatigue, which is 1 over the utilisation."""
        return _safety_factor(1.0, float(self.utilisation(amplitude, mean)))


def pull_on_cap(
    motion: RodMotion, forces: JointForces, inertia: RodInertia, cap_mass: float
) -> Reals:
    """Return the force along the rod that pulls the big-end cap off, by crank angle.

    It is the crank pin's force on the cap, less what accelerates the cap's own mass with the pin.
    It is negative while the pin presses on the rod instead, which leaves the bolts alone.
    """
    from_the_pin = (forces.inner_end * motion.direction.conj()).real
    return cap_mass * inertia.big_end.real - from_the_pin


def stress_area(diameter: float, pitch: float, is_inch: bool) -> float:
    """Return a thread's tensile stress area, in m².

    It is π/4·(d − 0.9382·p)² for a metric thread, and has 0.9743·p for an inch thread.
    """
    return math.pi / 4 * (diameter - (0.9743 if is_inch else 0.9382) * pitch) ** 2


def thread_endurance(diameter: float) -> float:
    """Return the stress amplitude that a bolt's thread endures, in Pa.

    It is 0.85·(150/d + 45) MPa with d in mm, for threads that are rolled before hardening (VDI
    2230).
    """
    return 0.85 * (150 / (diameter * 1e3) + 45) * 1e6


class BoltedJoint(NamedTuple):
    """A bolted joint holds the cap on a rod's big end, with preloaded bolts that are all alike.

    The area and the loads are those of one bolt, except for `crush`. A pull is that on the whole
    cap.
    """

    number: int
    area: float  # m², the thread's stress area
    preload: float  # N, nominal
    scatter: float  # of the preload either way, as a share of it
    yield_load: float
    breaking_load: float  # NaN if unknown
    load_factor: float  # Φ, the share of the pull that adds to the bolts' load
    crush: float  # N, what the bearing shells take of the whole preload
    fatigue_strength: float  # Pa, an amplitude

    @property
    def opening_pull(self) -> float:
        """Return the pull at which the joint opens, with the least preload.

        That preload is the lesser of the nominal one and the yield load, less the scatter.
        """
        least = min(self.preload, self.yield_load) * (1 - self.scatter)
        return max(self.number * least - self.crush, 0.0) / (1 - self.load_factor)

    def clamp_safety_factor(self, pull: float) -> float:
        """Return the safety factor against opening; 0 if the crush leaves no clamping force."""
        return _safety_factor(self.opening_pull, pull) if self.opening_pull else 0.0

    def amplitude(self, pull_range: float) -> float:
        """Return the bolts' stress amplitude for this range of the pull, with the joint closed."""
        return self.load_factor * pull_range / (2 * self.number * self.area)

    def fatigue_safety_factor(self, pull_range: float) -> float:
        """Return the bolts' safety factor against fatigue, for this range of the pull."""
        return _safety_factor(self.fatigue_strength, self.amplitude(pull_range))


class PinStress(NamedTuple):
    """A piston pin bends along its length, and its section is pressed into an oval."""

    bending: float  # Pa
    ovalising: float  # Pa
    ovality: float  # m, the change of its diameter

    @property
    def combined(self) -> float:
        """Return the root of the sum of the squares of the two stresses."""
        return math.hypot(self.bending, self.ovalising)


class PistonPinTube(NamedTuple):
    """A piston pin is a steel tube that rests in the piston's two bosses, with lengths in m."""

    diameter: float
    bore: float  # its inner diameter; 0 if it is solid
    length: float
    gap: float  # between the piston's bosses
    eye_width: float  # of the rod's small end

    def stress(self, force: float) -> PinStress:
        """Return the pin's stresses and ovality under the rod's force F.

        With l its length, g the gap, b the eye's width, r the mean radius and t the wall:

            bending moment     F·(l + 2g − 1.5b)/12
            ovalising stress   3·F·r/(4·l·t²)
            ovality            F·r³/(E·l·t³)
        """
        radius = (self.diameter + self.bore) / 4
        wall = (self.diameter - self.bore) / 2
        modulus = math.pi * (self.diameter**4 - self.bore**4) / (32 * self.diameter)
        moment = force * (self.length + 2 * self.gap - 1.5 * self.eye_width) / 12
        return PinStress(
            moment / modulus,
            3 * force * radius / (4 * self.length * wall**2),
            force * radius**3 / (STEEL_MODULUS * self.length * wall**3),
        )


def pinned_euler_load(diameter: float, length: float, youngs_modulus: float) -> float:
    """Return Euler's buckling load of a solid round bar with both ends pinned."""
    return math.pi**3 * youngs_modulus * diameter**4 / (64 * length**2)
