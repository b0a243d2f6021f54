"""The modes of a shaft line along its axis, on its thrust bearing."""

from typing import NamedTuple

import numpy as np

from crankcalc.driveline.shafting.matrices import Stiffness, assemble
from crankcalc.driveline.shafting.model import Rod
from crankcalc.numerics.arrays import Reals

_MODES = 3
_ELEMENTS = 120  # in all, shared out by the time that a wave takes through each shaft
_FEWEST_ELEMENTS = 3  # of one shaft
_SPRING = np.array([[1.0, -1.0], [-1.0, 1.0]])
# Half-way between lumped and consistent, which makes the wave speed right to fourth order.
_SPREAD = np.array([[5.0, 1.0], [1.0, 5.0]]) / 12


class AxialModes(NamedTuple):
    frequencies: Reals
    shapes: Reals  # by mode and mass, with the greatest motion anywhere as 1
    propeller_shares: Reals  # of the flexibility there


def axial_modes(rod: Rod) -> AxialModes:
    times = np.sqrt(rod.shaft_masses / rod.stiffnesses)
    counts = np.ceil(_ELEMENTS * times / (times.sum() or 1.0)).astype(int)
    counts = np.maximum(counts, _FEWEST_ELEMENTS)
    nodes = np.r_[0, np.cumsum(counts)]
    springs = np.repeat(rod.stiffnesses * counts, counts)
    spread = np.repeat(rod.shaft_masses / counts, counts)
    thrust, lumps = np.zeros((2, nodes[-1] + 1))
    thrust[nodes[rod.held]] = rod.thrust_stiffness
    lumps[nodes] = rod.masses
    stiffness = Stiffness(assemble(springs[:, None, None] * _SPRING, thrust))
    modes = stiffness.modes(assemble(spread[:, None, None] * _SPREAD, lumps), _MODES)
    count = len(modes.frequencies)
    greatest = modes.shapes[np.abs(modes.shapes).argmax(axis=0), np.arange(count)]
    shares = np.full(count, np.nan)
    if rod.propeller is not None:
        shares = stiffness.shares(modes, nodes[rod.propeller])
    return AxialModes(modes.frequencies, (modes.shapes[nodes] / greatest).T, shares)
