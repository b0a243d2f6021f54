"""Step control judges whether a simulation's steps are short enough to catch every peak.

The steps are exact whatever their length, so their error is only what lies unseen between two
samples: how far a spring's torque strays from the chord, the straight line from one to the next.
"""

import math
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.system import TorsionalSystem
from crankcalc.driveline.transient.equations import LinearEquations
from crankcalc.driveline.transient.event import (
    STEPS_PER_PERIOD,
    TabulatedTorque,
    TransientEvent,
    fastest_frequency,
)
from crankcalc.driveline.transient.exact_step import PROBE
from crankcalc.driveline.transient.record import SLICES
from crankcalc.driveline.transient.stepper import StepBlock
from crankcalc.driveline.transient.torques import EventTorques
from crankcalc.numerics.arrays import REVOLUTION, Reals

TOLERANCE = 5e-4  # as a share of a spring's amplitude, or of an added torque's peak
LEAST_AMPLITUDE = 1e-4  # that a spring counts as having, as a share of the torques' scale
_STEPS_PER_SLICE = 4  # the fewest in each slice of the record


def fewest_steps(system: TorsionalSystem, orders: Reals, event: TransientEvent) -> int:
    """Return the number of steps that an event's torques and its record need at the least."""
    frequency = fastest_frequency(system.discs, orders, event)
    for_torques = math.ceil(event.duration * frequency / REVOLUTION * STEPS_PER_PERIOD)
    return max(_STEPS_PER_SLICE * SLICES, for_torques)


def longest_step(event: TransientEvent, count: int) -> float:
    """Return the longest step, in s, that cuts an event into at least `count` steps.

    With a sampled record among the torques, it is that record's interval times a power of two.
    Steps that meet a noisy record's points follow it exactly; others would have to be far shorter.
    """
    length = event.duration / count
    intervals = [
        added.sampling_interval for added in event.torques if isinstance(added, TabulatedTorque)
    ]
    if interval := min(filter(None, intervals), default=0.0):
        return interval * 2.0 ** math.floor(math.log2(length / interval))
    return length


class MonitoredSignals(NamedTuple):
    """These are the signals that the steps must resolve, as time × signal.

    The springs' torques come first. The twists of the piecewise-linear springs follow, since they
    go on changing in a gap, where the torque does not.
    """

    total: Reals
    vibratory: Reals  # with the mean torques taken off


class ErrorEstimator:
    """An error estimator gives each step's error over the tolerance, so that 1 is just enough.

    A signal's tolerance is a share of its amplitude, which is half of its range so far.
    """

    def __init__(self, torques: EventTorques) -> None:
        self.torques = torques
        equations = self.equations = torques.equations
        stiffness = equations.line.stiffness[equations.spring_nodes]
        torque_per_unit = np.r_[np.ones(len(stiffness)), stiffness[equations.piecewise_slots]]
        self._least_amplitudes = LEAST_AMPLITUDE * torques.scale / torque_per_unit
        self._highest = np.full(len(torque_per_unit), -np.inf)
        self._lowest = np.full(len(torque_per_unit), np.inf)

    def _total_signals(self, linear: LinearEquations, states: Reals) -> Reals:
        torques = states @ linear.torques[:, : self.equations.size].T
        if not self.equations.piecewise_linear_springs:
            return torques
        return np.hstack([torques, self.equations.piecewise_twists(states)])

    def signals(self, block: StepBlock) -> MonitoredSignals:
        """Return the monitored signals at each time of a block."""
        total = self._total_signals(block.linear, block.states)
        vibratory = total.copy()
        means = self.torques.mean_torques(block.band, block.times)
        vibratory[:, : self.equations.spring_count] -= means
        return MonitoredSignals(total, vibratory)

    def response_errors(self, block: StepBlock, signals: MonitoredSignals) -> Reals:
        """Return for each step how far the worst signal strays from its chord, over the tolerance.

        Two estimates are made, and the greater counts: the exact state at a probe within the step,
        and an eighth of the samples' second difference, which is a parabola's sag.
        """
        step = block.step
        size = self.equations.size
        highest = np.maximum(self._highest, signals.vibratory.max(axis=0))
        lowest = np.minimum(self._lowest, signals.vibratory.min(axis=0))
        weights = 1 / (TOLERANCE * np.maximum((highest - lowest) / 2, self._least_amplitudes))
        probed = block.states[:-1] @ step.to_probe[:size]
        probed += step.with_slopes(block.inputs) @ step.to_probe[size:]
        rises = np.diff(signals.total, axis=0)
        at_probes = self._total_signals(block.linear, probed)
        errors = np.abs(at_probes - signals.total[:-1] - PROBE * rises)
        errors[:-1] = np.maximum(errors[:-1], np.abs(np.diff(rises, axis=0)) / 8)
        return (errors * weights).max(axis=1)

    def input_errors(self, block: StepBlock) -> Reals:
        """Return by step how far an added torque strays from its chord, over the tolerance."""
        return self.torques.interpolation_errors(block.times) / TOLERANCE

    def widen_ranges(self, vibratory: Reals) -> None:
        """Widen each signal's range so far by these accepted samples, given as time × signal."""
        self._highest = np.maximum(self._highest, vibratory.max(axis=0))
        self._lowest = np.minimum(self._lowest, vibratory.min(axis=0))
