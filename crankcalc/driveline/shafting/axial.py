"""A shaft line vibrates along its axis as a rod of bar elements on its thrust bearing."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import (
    FactorisedStiffness,
    ShaftingModes,
    assemble_banded,
)
from crankcalc.driveline.shafting.model import AxialRod
from crankcalc.numerics.arrays import Reals

_FEWEST_MODES = 3
MOST_AXIAL_MODES = 24  # the elements give a uniform rod's last within 0.1 %
_ELEMENTS = 120  # in all, shared out by the time that a wave takes through each shaft
_FEWEST_ELEMENTS = 3  # of one shaft
_UNIT_STIFFNESS = np.array([[1.0, -1.0], [-1.0, 1.0]])
# Half-way between lumped and consistent mass, which makes the wave speed right to fourth order.
_UNIT_MASS = np.array([[5.0, 1.0], [1.0, 5.0]]) / 12


class AxialModes(NamedTuple):
    """These are the lowest axial modes of a shaft line, by rising frequency."""

    frequencies: Reals  # rad/s
    shapes: Reals  # mode × mass, with the greatest motion anywhere as 1
    propeller_shares: Reals  # of the static flexibility at the propeller; NaN without one


def axial_modes(rod: AxialRod, beyond: float = 0.0) -> AxialModes:
    """Return a rod's three lowest modes, and more until one lies `beyond` this frequency in rad/s.

    They end at `MOST_AXIAL_MODES` in any case, and sooner where too little has mass.
    """
    travel_times = np.sqrt(rod.shaft_masses / rod.stiffnesses)
    counts = np.ceil(_ELEMENTS * travel_times / (travel_times.sum() or 1.0)).astype(int)
    counts = np.maximum(counts, _FEWEST_ELEMENTS)
    nodes = np.r_[0, np.cumsum(counts)]
    element_stiffnesses = np.repeat(rod.stiffnesses * counts, counts)
    element_masses = np.repeat(rod.shaft_masses / counts, counts)
    thrust, point_masses = np.zeros((2, nodes[-1] + 1))
    thrust[nodes[rod.held_mass]] = rod.thrust_stiffness
    point_masses[nodes] = rod.masses
    stiffness = FactorisedStiffness(
        assemble_banded(element_stiffnesses[:, None, None] * _UNIT_STIFFNESS, thrust)
    )
    inertia = assemble_banded(element_masses[:, None, None] * _UNIT_MASS, point_masses)
    modes = stiffness.modes(inertia, _FEWEST_MODES)
    if np.count_nonzero(modes.frequencies <= beyond) == _FEWEST_MODES:
        frequencies, shapes = stiffness.modes(inertia, MOST_AXIAL_MODES)
        wanted = np.count_nonzero(frequencies <= beyond) + 1
        modes = ShaftingModes(frequencies[:wanted], shapes[:, :wanted])
    count = len(modes.frequencies)
    greatest = modes.shapes[np.abs(modes.shapes).argmax(axis=0), np.arange(count)]
    shares = np.full(count, np.nan)
    if rod.propeller is not None:
        shares = stiffness.flexibility_shares(modes, nodes[rod.propeller])
    return AxialModes(modes.frequencies, (modes.shapes[nodes] / greatest).T, shares)
