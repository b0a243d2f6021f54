"""A throw's dimensions give its torsional stiffness and its inertia about the crankshaft."""

import math
from typing import NamedTuple


class RoundCrossSection(NamedTuple):
    """A round section is that of a crank pin or a main journal, with its lengths in m."""

    diameter: float
    bore: float  # its inner diameter; 0 if it is solid
    fillet: float  # the radius of the fillet to the web
    recess: float  # how deep the fillet cuts into the web

    @property
    def polar_moment(self) -> float:
        """Return the polar second moment of area, in m⁴."""
        return math.pi / 32 * (self.diameter**4 - self.bore**4)

    @property
    def polar_modulus(self) -> float:
        """Return the section modulus in torsion, in m³. That in bending is half of it."""
        return 2 * self.polar_moment / self.diameter


class ThrowDrawing(NamedTuple):
    """A throw's drawing gives the dimensions of its pin, journals and webs, in m."""

    radius: float  # of the crank
    pin: RoundCrossSection
    pin_length: float  # between the webs
    journal: RoundCrossSection
    web_thickness: float  # along the crankshaft
    web_width: float  # across the throw, between the pin and the journal
    oil_hole: float  # its diameter; 0 if there is none

    @property
    def length(self) -> float:
        """Return the throw's length along the crankshaft, over the pin and both webs."""
        return self.pin_length + 2 * self.web_thickness


def handbook_stiffnesses(
    drawing: ThrowDrawing, journal_length: float, shear_modulus: float
) -> tuple[float, float]:
    """Return a throw's torsional stiffness by Carter's and by Ker Wilson's formula, in N·m/rad.

    Both are empirical, and hold between the middles of the throw's two journals. Each adds the
    flexibilities of one journal, the pin and the webs.
    """
    pin, journal, thickness = drawing.pin, drawing.journal, drawing.web_thickness
    web = math.pi / 32 * thickness * drawing.web_width**3
    carter = (
        (journal_length + 0.8 * thickness) / journal.polar_moment
        + 0.75 * drawing.pin_length / pin.polar_moment
        + 1.5 * drawing.radius / web
    )
    ker_wilson = (
        (journal_length + 0.4 * journal.diameter) / journal.polar_moment
        + (drawing.pin_length + 0.4 * pin.diameter) / pin.polar_moment
        + (drawing.radius - 0.2 * (journal.diameter + pin.diameter)) / web
    )
    return shear_modulus / carter, shear_modulus / ker_wilson


def throw_inertia(drawing: ThrowDrawing, journal_length: float, density: float) -> float:
    """Return the moment of inertia of one journal, the pin and two webs, in kg·m².

    Each web is taken as the rectangle that just holds the pin and the journal. Counterweights, rods
    and pistons are left out.
    """
    pin, journal, radius = drawing.pin, drawing.journal, drawing.radius
    pin_area = math.pi / 4 * (pin.diameter**2 - pin.bore**2)
    top = radius + pin.diameter / 2
    bottom = -journal.diameter / 2
    width = drawing.web_width
    web = width * (top**3 - bottom**3) / 3 + (top - bottom) * width**3 / 12
    rounds = (
        journal.polar_moment * journal_length
        + (pin.polar_moment + pin_area * radius**2) * drawing.pin_length
    )
    return density * (rounds + 2 * web * drawing.web_thickness)
