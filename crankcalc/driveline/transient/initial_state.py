"""An event starts from the line's steady vibration about its mean twist, at the first speed."""

import numpy as np

from crankcalc.driveline.transient.stepper import Stepper
from crankcalc.numerics.arrays import Reals
from crankcalc.numerics.synthesis import extremes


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
