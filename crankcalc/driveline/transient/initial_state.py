"""An event starts from the line's steady vibration about its mean twist, at the first speed."""

import numpy as np

from crankcalc.driveline.transient.event import fastest_frequency
from crankcalc.driveline.transient.stepper import Stepper
from crankcalc.numerics.arrays import REVOLUTION, Reals
from crankcalc.numerics.screening import is_exhaustive
from crankcalc.numerics.synthesis import extremes

_SETTLING_REVOLUTIONS = 40  # run before time 0, where the steady state passes a corner
_CRAWL = 0.25  # a passage starts from a crawl if its first speed is under this share of its last
_TIME_CONSTANTS = 5  # in which a free vibration dies away


def settling_time(stepper: Stepper) -> float:
    """Return how long, in s, a line whose steady state passes a corner is run before time 0.

    Screening: 40 revolutions at a starter's speed take far longer than the start itself. So a line
    with backlash that is run up from a crawl settles only until free vibration has died away, in
    every mode up to twice the frequency of the event's fastest torque. An exhaustive search runs
    all the revolutions.
    """
    equations, torques = stepper.equations, stepper.torques
    event = torques.event
    whole = _SETTLING_REVOLUTIONS * REVOLUTION / event.first_speed
    is_from_a_crawl = event.first_speed < _CRAWL * event.last_speed
    if not (torques.system.has_backlash and is_from_a_crawl) or is_exhaustive():
        return whole
    springs = equations.piecewise_linear_springs.values()
    in_contact = tuple(len(spring.corners) for spring in springs)
    vibrating = slice(equations.angle_slot)
    rates = stepper.linear(event.first_speed, in_contact).rates[vibrating, vibrating]
    roots = np.linalg.eigvals(rates)
    highest = 2 * fastest_frequency(torques.system.discs, torques.orders, event)
    decays = -roots.real[(roots.imag > 1e-6 * highest) & (roots.imag < highest)]
    if not len(decays) or decays.min() * whole < _TIME_CONSTANTS:
        return whole
    return float(_TIME_CONSTANTS / decays.min())


def linear_steady_state(stepper: Stepper, time: float) -> tuple[Reals, bool]:
    """Return the steady state z at this time, and whether it is the line's true steady state.

    Each piecewise-linear spring is taken to stay on the piece that its mean torque puts it on. The
    state is true unless the vibration would take one past a corner.
    """
    equations = stepper.equations
    torques = stepper.torques
    speed = torques.event.first_speed
    means = torques.edge_means[0]
    state = np.zeros(equations.size)
    state[: equations.spring_count] = means / equations.line.stiffness[equations.spring_nodes]
    state[-1] = 1
    springs = equations.piecewise_linear_springs.values()
    for spring, slot in zip(springs, equations.piecewise_slots, strict=True):
        state[slot] = spring.twist_under(means[slot])
    state *= equations.scale
    if not len(torques.orders):
        return state, True

    pieces = equations.pieces_of(state)
    vibrating = equations.angle_slot  # the number of twists and speeds, which come before it
    rates = stepper.linear(speed, pieces).rates[:vibrating]
    responses = np.array(
        [
            np.linalg.solve(
                1j * order * speed * np.eye(vibrating) - rates[:, :vibrating],
                rates[:, equations.size :] @ phasors,
            )
            for order, phasors in zip(torques.orders, torques.edge_phasors[0], strict=True)
        ]
    )
    keeps_pieces = True
    if springs:
        highest, lowest = extremes(equations.piecewise_twists(responses).T, torques.orders)
        low, high = equations.twist_bounds(pieces) - equations.piecewise_twists(state)
        keeps_pieces = bool(((low <= lowest) & (highest <= high)).all())
    state[:vibrating] += (np.exp(1j * torques.orders * speed * time) @ responses).imag
    return state, keeps_pieces
