"""A linear line's response in a passage is solved once for each order, and holds for any angle.

Starting an engine θ further on only multiplies the complex response to its order k by exp(ikθ). So
one solution for each engine and order gives the torques at every starting angle and every phase.

The state equations are uncoupled into their complex modes. Within a step the speed is held, and the
phasors change linearly. A mode's step is then exact however many cycles it spans, so a few hundred
steps do where a simulation needs a hundred thousand.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.excitation import TorqueSource
from crankcalc.driveline.transient.torques import EventTorques
from crankcalc.numerics.arrays import Complexes, Reals

_STEPS = 500  # in the whole event, beside the fewest that each band of speed gets
_FEWEST_IN_A_BAND = 3
_LEAST_DECAY = 1e-3  # of a mode over the event, so that no forced response is infinite


class OrderResponses(NamedTuple):
    """These are some springs' referred torques in N·m, at the `times` in s of one passage.

    With each group of sources θ ahead, a torque is `to_means` + Σ Im(`to_orders` × exp(ikθ)).
    """

    times: Reals
    to_means: Reals  # time × spring; the response to the mean torques, with any ringing
    to_orders: Complexes  # time × spring × group × order


class _ComplexModes(NamedTuple):
    """The modal coordinates q obey q′ = roots × q + inputs · u, and give z = shapes · q."""

    roots: Complexes
    shapes: Complexes
    inverse: Complexes
    inputs: Complexes
    torques: Complexes  # spring × mode
    by_damping: Complexes  # what each root gains with 1 N·m·s/rad more at the propeller


def _complex_modes(torques: EventTorques, speed: float) -> _ComplexModes:
    equations = torques.equations
    linear = equations.linear(speed, (), torques.driven, torques.angle_body)
    vibrating = slice(equations.angle_slot)
    roots, shapes = np.linalg.eig(linear.rates[vibrating, vibrating])
    inverse = np.linalg.inv(shapes)
    inputs = inverse @ linear.rates[vibrating, equations.size :]
    at_propeller = inputs[:, np.searchsorted(torques.driven, torques.angle_body)]
    by_damping = -at_propeller * (linear.speeds[torques.angle_body, vibrating] @ shapes)
    spring_torques = linear.torques[:, vibrating] @ shapes
    return _ComplexModes(roots, shapes, inverse, inputs, spring_torques, by_damping)


def _roots_in_band(
    torques: EventTorques, modes: _ComplexModes, band: int, time: float
) -> Complexes:
    """Return the roots at this time, corrected to the first order for the propeller's damping."""
    roots = modes.roots
    if torques.has_feedback:
        excess = torques.excess_damping(np.array([time]), torques.held_speed(band))
        roots = roots + excess * modes.by_damping
    return np.asarray(
        np.minimum(roots.real, -_LEAST_DECAY / torques.event.duration) + 1j * roots.imag
    )


def order_responses(
    torques: EventTorques, groups: Sequence[Sequence[TorqueSource]], slots: list[int]
) -> OrderResponses:
    """Return the response of the springs in these `slots` to each group of sources.

    The groups together hold all the sources. The event is a passage that adds no torque, on a line
    with no gap, curve or pendulum. Raises LinAlgError if the line's modes do not span its states.
    """
    event = torques.event
    # The mean torques come last, as an order 0. The shape is band edge × load × driven body.
    by_group = [*map(torques.phasors_of, groups)] if len(groups) > 1 else [torques.edge_phasors]
    loads = np.concatenate([*by_group, 1j * torques.edge_steady[:, None]], axis=1)
    orders = np.r_[np.tile(torques.orders, len(groups)), 0.0]
    held = torques.held_speed(0)
    modes = _complex_modes(torques, held)
    roots = _roots_in_band(torques, modes, 0, 0.0)
    state = loads[0] @ modes.inputs.T / (1j * event.first_speed * orders[:, None] - roots)
    all_times, responses = [np.zeros(1)], [state[None] @ modes.torques[slots].T]
    for band, end in enumerate(torques.band_end_times):
        if torques.held_speed(band) != held:
            held, shapes = torques.held_speed(band), modes.shapes
            modes = _complex_modes(torques, held)
            state = state @ (modes.inverse @ shapes).T
        start = all_times[-1][-1]
        count = _FEWEST_IN_A_BAND + math.floor(_STEPS * (end - start) / event.duration)
        times, length = np.linspace(start, end, count + 1, retstep=True)
        roots = _roots_in_band(torques, modes, band, (start + end) / 2)
        phases = 1j * np.outer(event.angle(times), orders)[..., None]
        turns = np.exp(phases)
        low, high = torques.edge_speeds[band : band + 2]
        shares = ((event.speed(times) - low) / (high - low)).astype(complex)[:, None, None]
        at_low, at_high = loads[band : band + 2] @ modes.inputs.T
        forces = shares * (at_high - at_low)
        forces += at_low
        compliances = np.reciprocal((phases[1:] - phases[:-1]) / length - roots)
        lags = (shares[1:] - shares[:-1]) / length * (at_high - at_low)
        lags *= compliances
        decay = np.exp(roots * length)
        # Each step ends with the forced response, and what is left of the free one.
        states = turns[1:] * (forces[1:] - lags)
        states -= decay * turns[:-1] * (forces[:-1] - lags)
        states *= compliances
        for row in states:
            row += decay * state
            state = row
        all_times.append(times[1:])
        in_springs = states.reshape(-1, len(roots)) @ modes.torques[slots].T
        responses.append(in_springs.reshape(count, len(orders), -1))
    joined = np.concatenate(responses).transpose(0, 2, 1)
    to_orders = joined[..., :-1].reshape(*joined.shape[:2], len(groups), -1)
    return OrderResponses(np.concatenate(all_times), joined[..., -1].imag, to_orders)
