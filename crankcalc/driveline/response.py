"""The steady forced response is solved by elimination along the tree, in time linear in the nodes.

Whatever lies on one side of a link acts on it with the torque F − Z·θ, where Z is that side's
dynamic stiffness, called its impedance here. A pass inward gives F and Z beyond every node, and the
angles follow outward. That loses digits where a branch is near its own undamped resonance and Z is
huge. At those frequencies a second pass gives F and Z of the inner side too, and no value is
recovered by back-substitution.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from crankcalc.driveline.model import ReferredLine
from crankcalc.driveline.modes import TorsionalModes
from crankcalc.numerics.arrays import Complexes, Flags, Integers, Reals

_AT_RESONANCE = 1e-9  # the share by which a frequency may miss a mode's
_NOT_MOVING = 1e-8  # of a mode's largest value; less is round-off
_TRUSTED_GAIN = 300  # of a link's outer end over its inner one; its square is the loss of accuracy
_IMMOVABLE = 1e80  # the impedance of the ground

# Z and F of one side of a link. Each is an array over the frequencies, or the float 0.
Side = tuple[Any, Any]


class NodalInputs(NamedTuple):
    """Nodal inputs are what differs from one frequency to the next, referred and by node."""

    torques: Mapping[int, Complexes]
    damping: Mapping[int, Reals]  # to the ground, beside the line's own
    varying_stiffness: Mapping[int, Reals]  # of the links that change with speed

    def take(self, columns: Integers) -> "NodalInputs":
        """Return the inputs at the frequencies with these indexes."""
        return NodalInputs(
            *({node: values[columns] for node, values in by_node.items()} for by_node in self)
        )


class TorsionalResponse(NamedTuple):
    """A torsional response holds referred phasors, as node × frequency.

    Where an undamped resonance makes a value unbounded, a flag says so and the phasor is only
    large.
    """

    angle: Complexes
    torque: Complexes  # what each node's link passes outward
    unbounded_angle: Flags
    unbounded_torque: Flags
    varying_stiffness: Mapping[int, Reals]  # as in the inputs


def _sum(a: Any, b: Any) -> Any:
    """Return a + b, where a float stands for 0 and so saves a pass over the array."""
    if isinstance(a, float):
        return b
    return a if isinstance(b, float) else a + b


def _joined(a: Side, b: Side) -> Side:
    """Return the side that two sides make when they act on one node."""
    return _sum(a[0], b[0]), _sum(a[1], b[1])


def _through_link(side: Side, stiffness: Complexes | complex | None) -> Side:
    """Return a side as it is felt through a link; a stiffness of None is a rigid one."""
    if stiffness is None:
        return side
    passed = stiffness / (stiffness + side[0])
    return passed * side[0], 0.0 if isinstance(side[1], float) else passed * side[1]


def _write_impedances(
    line: ReferredLine, frequency: Reals, inputs: NodalInputs, out: Complexes
) -> None:
    """Write each node's own impedance, −Jω² + icω, into `out`, as node × frequency."""
    coefficients = np.column_stack([-line.inertia, line.damping])
    powers = np.zeros((2, len(frequency), 2))
    powers[0, :, 0] = frequency * frequency
    powers[1, :, 1] = frequency
    # One real product writes the real and the imaginary parts, side by side.
    np.matmul(coefficients, powers.reshape(2, -1), out=out.view(float))
    for node, damping in inputs.damping.items():
        out[node].imag += frequency * damping
    for node in line.fixed:
        out[node].real = _IMMOVABLE


def _link_stiffness(line: ReferredLine, node: int, frequency: Reals, inputs: NodalInputs) -> Any:
    """Return the complex stiffness of a node's link; None if it is rigid."""
    if node in line.constant_links and node not in inputs.varying_stiffness:
        return line.constant_links[node]
    return line.link_stiffness(node, frequency, inputs.varying_stiffness)


def eliminate(
    line: ReferredLine, frequency: Reals, inputs: NodalInputs
) -> tuple[Complexes, Complexes]:
    """Return the nodes' angles and the torques that their links pass outward.

    Both are referred phasors, as node × frequency. The frequencies are in rad/s.
    """
    count = len(line.parent)
    # Until the outward pass reaches them, these hold each link's gain and the Z that it passes.
    angle, torque = np.empty((2, count, len(frequency)), complex)
    _write_impedances(line, frequency, inputs, torque)
    forces = dict(inputs.torques)
    driven: dict[int, tuple[Complexes, Any]] = {}  # the F passed, and the link's flexibility
    for node in range(count - 1, 0, -1):
        gain, impedance, parent = angle[node], torque[node], line.parent[node]
        if (stiffness := _link_stiffness(line, node, frequency, inputs)) is None:
            gain[:] = 1
        else:
            np.divide(stiffness, np.add(stiffness, impedance, out=gain), out=gain)
            impedance *= gain
        torque[parent] += impedance
        if node in forces:
            force = gain * forces.pop(node)
            driven[node] = force, 0.0 if stiffness is None else 1 / stiffness
            forces[parent] = forces[parent] + force if parent in forces else force
    angle[0] = forces.get(0, 0.0) / torque[0]
    torque[0] = 0

    gains = angle[1:].view(float)
    ill_conditioned = np.empty(0, int)
    if max(gains.max(initial=0), -gains.min(initial=0)) > _TRUSTED_GAIN:
        ill_conditioned = np.unique(np.nonzero(np.abs(gains) > _TRUSTED_GAIN)[1] // 2)
    for node, parent in enumerate(line.parent[1:], 1):
        inner, outer, passed = angle[parent], angle[node], torque[node]
        outer *= inner
        passed *= inner
        if node in driven:
            force, flexibility = driven[node]
            passed -= force
            force *= flexibility
            outer += force
    if len(ill_conditioned):
        angle[:, ill_conditioned], torque[:, ill_conditioned] = _from_both_sides(
            line, frequency[ill_conditioned], inputs.take(ill_conditioned)
        )
    if line.fixed:
        angle[line.fixed] = 0
    return angle, torque


def _from_both_sides(
    line: ReferredLine, frequency: Reals, inputs: NodalInputs
) -> tuple[Complexes, Complexes]:
    """Return what `eliminate` does, by the slower method that loses no digits."""
    count = len(line.parent)
    impedances = np.empty((count, len(frequency)), complex)
    _write_impedances(line, frequency, inputs, impedances)
    alone: list[Side] = [(impedances[node], inputs.torques.get(node, 0.0)) for node in range(count)]
    links = [_link_stiffness(line, node, frequency, inputs) for node in range(count)]

    beyond, felt = list(alone), list(alone)
    for node in range(count - 1, 0, -1):
        felt[node] = _through_link(beyond[node], links[node])
        beyond[line.parent[node]] = _joined(beyond[line.parent[node]], felt[node])

    angle, torque = np.empty((2, count, len(frequency)), complex)
    rest: dict[int, Side] = {0: (0.0, 0.0)}
    for node, children in enumerate(line.children):
        inner_z, inner_f = rest.pop(node)
        outer_z, outer_f = beyond[node]
        receptance = 1 / (inner_z + outer_z)
        np.multiply(_sum(inner_f, outer_f), receptance, out=angle[node])
        np.multiply(outer_z * inner_f - inner_z * outer_f, receptance, out=torque[node])
        # Each child sees all of its siblings; summing from both ends avoids a subtraction.
        earlier = [_joined(alone[node], (inner_z, inner_f))] if children else []
        for child in children[:-1]:
            earlier.append(_joined(earlier[-1], felt[child]))
        later: Side | None = None
        for child, side in zip(reversed(children), reversed(earlier), strict=True):
            rest[child] = _through_link(
                side if later is None else _joined(side, later), links[child]
            )
            later = felt[child] if later is None else _joined(later, felt[child])
    return angle, torque


def solve_response(
    line: ReferredLine, undamped: TorsionalModes, frequency: Reals, inputs: NodalInputs
) -> TorsionalResponse:
    """Return the response, and mark what an undamped mode drives without bound.

    `undamped` holds the modes that no damping reaches. A value is unbounded where the frequency is
    that of such a mode, the torques excite the mode, and the mode moves or twists that place.
    """
    if not len(undamped.frequency):
        angle, torque = eliminate(line, frequency, inputs)
        unbounded_angle, unbounded_torque = np.zeros((2, *angle.shape), bool)
        return TorsionalResponse(
            angle, torque, unbounded_angle, unbounded_torque, inputs.varying_stiffness
        )
    is_resonant = np.abs(frequency / undamped.frequency[:, None] - 1) < _AT_RESONANCE
    shifted = np.where(is_resonant.any(axis=0), frequency * (1 + 10 * _AT_RESONANCE), frequency)
    angle, torque = eliminate(line, shifted, inputs)
    unbounded_angle, unbounded_torque = np.zeros((2, *angle.shape), bool)
    for mode, column in zip(*np.nonzero(is_resonant), strict=True):
        shape = undamped.shape[mode]
        twisting = np.abs(undamped.torque[mode])
        applied = np.array([values[column] for values in inputs.torques.values()])
        modal_torque = abs(shape[list(inputs.torques)] @ applied)
        if modal_torque > _NOT_MOVING * np.abs(shape).max() * np.abs(applied).sum():
            unbounded_angle[:, column] |= np.abs(shape) > _NOT_MOVING * np.abs(shape).max()
            is_huge = np.abs(torque[:, column]) > 1e4 * np.abs(applied).sum()
            gears = np.isinf(line.stiffness) & is_huge
            unbounded_torque[:, column] |= gears | (twisting > _NOT_MOVING * twisting.max())
    return TorsionalResponse(
        angle, torque, unbounded_angle, unbounded_torque, inputs.varying_stiffness
    )
