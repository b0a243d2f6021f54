"""A resonance takes its energy from the rotation, and so slows the start that passes it.

This is the Sommerfeld effect. A line that is slowed builds up more vibration, which slows it
further, and it hangs in the resonance once the vibration takes all the torque that it has to spare.
A simulation with a prescribed speed has none of this.

The effect is found from the envelope of one mode. In units of the mode's time constant and of its
steady peak, the complex amplitude a and the detuning δ follow

    da/dt = 1 − (1 + iδ)·a,    dδ/dt = rate·(1 − drag·Re a),

where `drag` is the torque that the steady resonance takes, as a share of the surplus.
"""

import cmath
import math

import numpy as np

from crankcalc.driveline.excitation import LineExcitation
from crankcalc.driveline.system import TorsionalSystem

_LEAST_RATE = 0.02  # a slower passage is as good as steady running
# The peak is highest where the line only just hangs, which one mode tells to about a tenth.
_DRAG_FACTORS = 0.9, 1.0, 1.1
_STEPS = 200  # in a passage that nothing slows
_LONGEST = 5  # times as long as that passage, for which a line that hangs is followed


def resonance_drag(system: TorsionalSystem, excitation: LineExcitation, speed: float) -> float:
    """Return the mean torque in N·m that steady vibration at this speed takes from the rotation.

    It is the power that the orders put into the line, over the speed of the first mass in rad/s.
    """
    orders = excitation.orders
    speeds = np.full(len(orders), speed)
    applied = system.applied_torques(excitation.sources, speeds, np.arange(len(orders)))
    angles = system.respond(speeds, speeds * orders, applied).angle
    work = sum((torques * angles[node].conj()).imag for node, torques in applied.items())
    return float(np.sum(orders * work) / 2)


def _envelope_peak(rate: float, drag: float) -> float:
    """Return the greatest amplitude in one passage, as a share of the steady peak."""
    reach = 6 * max(1.0, math.sqrt(rate), math.sqrt(drag) / 2)
    step = 2 * reach / rate / _STEPS
    detuning, amplitude, peak = -reach, 1 / (1 - 1j * reach), 0.0
    for _ in range(_LONGEST * _STEPS):
        pole = 1 + 1j * detuning
        amplitude = 1 / pole + (amplitude - 1 / pole) * cmath.exp(-pole * step)
        peak = max(peak, abs(amplitude))
        detuning += step * rate * (1 - drag * amplitude.real)
        if detuning > reach:
            break
    return peak


def added_by_lingering(rate: float, drag: float) -> float:
    """Return what the slowing adds to a start's amplitude, as a share of the steady peak.

    `rate` is the order × the acceleration, over the square of the mode's rate of decay. `drag` is
    the `resonance_drag` over the surplus. It adds nothing if the line hangs far below the peak.
    """
    rate = max(rate, _LEAST_RATE)
    slowed = max(_envelope_peak(rate, drag * factor) for factor in _DRAG_FACTORS)
    return max(slowed - _envelope_peak(rate, 0.0), 0.0)
