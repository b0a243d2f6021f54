"""A line's motion about an event's prescribed rotation obeys the state equations z′ = A·z + B·u.

The state z holds the twists of the springs, the speeds of the bodies that have inertia, one body's
angle, and a constant 1. Twists and speeds are scaled so that their squares are energies, which
keeps A well balanced however stiff a shaft is. The input u holds the torques on the bodies that get
any. All are referred to the speed of the first mass.

A body is a group of nodes that turn rigidly together. A spring is the elastic link of one node to
its parent, and its slot is its place in z. A spring with backlash or a progressive curve is
piecewise linear, so A and B hold only until it passes a corner onto another straight piece.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.modal_damping import equivalent_viscous_damping
from crankcalc.driveline.model import Link, divisions, walk
from crankcalc.driveline.spring import PiecewiseLinearSpring
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Integers, Reals
from crankcalc.numerics.screening import is_exhaustive

Pieces = tuple[int, ...]  # the straight piece that each piecewise-linear spring is on

_LIGHT_DIVISION = 0.002  # a division is light with this share of the inertia at its shaft's end
_LIGHT_WITH_BACKLASH = 0.02  # the same share, where a line with backlash is screened
_FEWEST_SCREENED = 8  # divisions that a screening leaves a shaft
_STIFF_NEIGHBOUR = 0.1  # a link ties masses together if it has this share of a shaft's stiffness


class LinearEquations(NamedTuple):
    """These matrices hold while no spring changes its piece. Each row acts on [z, u]."""

    rates: Reals  # [A, B], which gives z′
    torques: Reals  # gives the springs' torques
    speeds: Reals  # gives the bodies' speeds, less the prescribed one


def transient_divisions(
    inertias: list[float], links: list[Link], frequency: float, is_smooth: bool = False
) -> list[int]:
    """Return the number of divisions to cut each link into, for torques up to `frequency` rad/s.

    They are those of `divisions`, but a shaft between far heavier masses needs only a few.
    `inertias` are the discs', and infinite for the ground.

    Screening: impacts set every mode of a shaft ringing, and the highest cost the most to follow
    though they carry the least. So on a line with backlash a division may have 2 % of the inertia
    that its shaft ends in, short of any gap, if that leaves at least eight and at most half. Fewer
    divisions mostly overstate the shaft's own peak. A run that `is_smooth`, as a start is, sets
    none of them ringing unless it opens a gap, so it needs only the divisions for its torques. An
    exhaustive search keeps them all.
    """

    def light_divisions(shaft: Link, share: float, ties: list[Link]) -> float:
        """Return how many divisions have this share of the inertia at the shaft's lighter end.

        That is the inertia of the end's disc, and of all that these links tie stiffly to it.
        """
        stiff = [
            other
            for other in ties
            if other is not shaft and other.stiffness > _STIFF_NEIGHBOUR * shaft.stiffness
        ]
        lighter = min(
            inertias[disc] + sum(inertias[far] for _, _, far in walk(len(inertias), stiff, disc))
            for disc in (shaft.start, shaft.end)
        )
        return math.ceil(shaft.inertia / (share * lighter)) if lighter else math.inf

    counts = divisions(links, frequency)
    gapless = [link for link in links if not link.backlash]
    for index, link in enumerate(links):
        if not link.inertia:
            continue
        for_torques = link.divisions_for(frequency)
        count = min(counts[index], max(light_divisions(link, _LIGHT_DIVISION, links), for_torques))
        if len(gapless) < len(links) and not is_exhaustive():
            light = light_divisions(link, _LIGHT_WITH_BACKLASH, gapless)
            screened = max(light, for_torques, _FEWEST_SCREENED)
            count = screened if 2 * screened <= count else count
        elif is_smooth and not is_exhaustive():
            count = min(count, max(for_torques, _FEWEST_SCREENED))
        counts[index] = int(count)
    return counts


class StateEquations:
    """The state equations lay out a line's state z, and give A and B for any speed and pieces."""

    def __init__(self, system: TorsionalSystem, lag: float) -> None:
        """Lay out the state. A body without inertia follows its springs `lag` seconds late."""
        line = self.line = system.line
        self.system = system
        self.lag = lag
        self.spring_nodes = line.elastic
        self.slots = {node: slot for slot, node in enumerate(self.spring_nodes.tolist())}
        self.twisting = line.twisting[self.spring_nodes]  # spring × body
        inertia = np.diag(line.body_inertia)
        self._massive, self._massless = np.flatnonzero(inertia > 0), np.flatnonzero(inertia <= 0)
        # What each twist and speed is multiplied by, to give z.
        self.scale = np.sqrt(np.r_[line.stiffness[self.spring_nodes], inertia[self._massive], 1, 1])
        self.size = len(self.scale)
        self.angle_slot = self.size - 2
        # These go by part, and are referred.
        self.piecewise_linear_springs: dict[int, PiecewiseLinearSpring] = {}
        for index, link in enumerate(system.links):
            if link.is_piecewise_linear:
                curve = link.curve or PiecewiseLinearSpring.linear(link.stiffness)
                spring = curve.with_gap(link.backlash)
                self.piecewise_linear_springs[index] = spring.referred(self.referral_factor(index))
        self.piecewise_slots = [self.slot(index) for index in self.piecewise_linear_springs]

    @property
    def spring_count(self) -> int:
        """Return the number of springs, whose twists come first in z."""
        return len(self.spring_nodes)

    def slot(self, part: int) -> int:
        """Return the slot of a part's spring; for a divided shaft, that nearest the first mass."""
        return self.slots[self.line.link_nodes[part][0]]

    def body(self, disc: int) -> int:
        """Return the number of the body that a disc belongs to."""
        return int(self.line.bodies[self.line.disc_nodes[disc]])

    def referral_factor(self, part: int) -> float:
        """Return the factor that refers a part's own torque to the first mass's speed.

        It is negative if the part starts at its outer end, since referred torques count outward.
        """
        return float(self.system.part_ratios[part]) * (1 if self.line.outward[part] else -1)

    @cached_property
    def disc_angles(self) -> Reals:
        """Return the disc × spring matrix that gives each disc's own angle from the twists in z.

        The angles count from the ground, or else from the rotation of the line's centre of inertia.
        """
        line = self.line
        count = self.spring_count
        paths = np.zeros((len(line.parent), count))
        paths[self.spring_nodes, np.arange(count)] = -1 / self.scale[:count]
        for node, parent in enumerate(line.parent[1:], 1):
            paths[node] += paths[parent]
        # A viscous damper's ring is tied by no spring, so the twists say nothing of its angle.
        inertia = np.where(line.stiffness == 0, 0.0, line.inertia)
        paths -= paths[line.fixed[0]] if line.fixed else inertia @ paths / inertia.sum()
        return (paths * line.ratio[:, None])[line.disc_nodes]

    def mean_speed_row(self, linear: LinearEquations) -> Reals:
        """Return the row that gives from z the line's mean speed, less the prescribed one."""
        inertia = self.line.inertia @ self.line.membership
        return inertia @ linear.speeds[:, : self.size] / inertia.sum()

    def piecewise_twists(self, states: Reals) -> Reals:
        """Return the piecewise-linear springs' referred twists in rad, along the last axis."""
        return states[..., self.piecewise_slots] / self.scale[self.piecewise_slots]

    def pieces_of(self, state: Reals) -> Pieces:
        """Return the piece that each piecewise-linear spring is on in this state."""
        springs = self.piecewise_linear_springs.values()
        pairs = zip(springs, self.piecewise_twists(state), strict=True)
        return tuple(int(np.searchsorted(spring.corners, twist)) for spring, twist in pairs)

    def twist_bounds(self, pieces: Pieces) -> Reals:
        """Return two rows: the least and the greatest twist of each of these pieces."""
        pairs = zip(self.piecewise_linear_springs.values(), pieces, strict=True)
        ends = [np.r_[-np.inf, spring.corners, np.inf][at : at + 2] for spring, at in pairs]
        return np.reshape(ends, (-1, 2)).T

    @cached_property
    def equivalent_damping(self) -> Reals:
        """Return the node × node viscous damping that stands for the links' loss factors.

        A loss factor has no form in time, so each mode gets the same loss at its own frequency.
        """
        if not self.line.loss_factor.any():
            return np.zeros((len(self.line.parent),) * 2)
        return equivalent_viscous_damping(self.system.shafting_modes, self.line.loss_factor)

    def pendulum_damping(self, speed: float) -> Reals:
        """Return by node the viscous damping that stands for the pendulums' loss factors.

        It gives each pendulum the same loss at the frequency that it is tuned to at this speed.
        """
        system = self.system
        damping = np.zeros(len(self.line.parent))
        for index in system.pendulums:
            link, ratio = system.links[index], system.part_ratios[index]
            real = link.loss_factor * link.stiffness * ratio * speed / link.tuning
            damping[self.line.link_nodes[index][0]] = ratio**2 * real
        return damping

    def _damping_matrix(self, speed: float, open_gaps: list[int]) -> Reals:
        """Return the body × body damping. The links of the nodes in `open_gaps` have none."""
        system, line = self.system, self.line
        across = self.equivalent_damping + np.diag(line.link_damping + self.pendulum_damping(speed))
        if system.modal_damping:
            across += system.modal_matrix
        # A trace of damping gives a massless body an equation for its speed.
        at_massless = self.spring_nodes[self.twisting[:, self._massless].any(axis=1)]
        across[at_massless, at_massless] += self.lag * line.stiffness[at_massless]
        across[open_gaps] = across[:, open_gaps] = 0
        to_ground = system.ground_damping(np.array([speed]))[0] @ line.membership
        return line.twisting.T @ across @ line.twisting + np.diag(to_ground)

    def linear(
        self, speed: float, pieces: Pieces, driven: Integers, angle_body: int
    ) -> LinearEquations:
        """Return the equations at this speed, with the piecewise-linear springs on these pieces.

        u holds the torques on the `driven` bodies, and z the angle of `angle_body`. Raises
        LinAlgError if a massless body is loose in a gap.
        """
        count = self.spring_count
        massive, massless = self._massive, self._massless
        # Each row picks one unscaled value out of [z, u].
        unscaled = np.diag(1 / np.r_[self.scale, np.ones(len(driven))])
        slopes = self.system.line_at(speed).stiffness[self.spring_nodes]
        offsets = np.zeros(count)
        springs = self.piecewise_linear_springs.values()
        for spring, slot, piece in zip(springs, self.piecewise_slots, pieces, strict=True):
            slopes[slot], offsets[slot] = spring.slopes[piece], spring.offsets[piece]
        torques = slopes[:, None] * unscaled[:count] + offsets[:, None] * unscaled[self.size - 1]
        damping = self._damping_matrix(speed, self.spring_nodes[slopes == 0].tolist())

        on_bodies = -self.twisting.T @ torques
        on_bodies[driven] += unscaled[self.size :]
        speeds = np.zeros_like(on_bodies)
        speeds[massive] = unscaled[count : count + len(massive)]
        if len(massless):
            speeds[massless] = np.linalg.solve(
                damping[np.ix_(massless, massless)], (on_bodies - damping @ speeds)[massless]
            )
        inertia = self.line.body_inertia[np.ix_(massive, massive)]
        accelerations = np.linalg.solve(inertia, (on_bodies - damping @ speeds)[massive])
        rates = np.vstack(
            [self.twisting @ speeds, accelerations, speeds[angle_body], 0 * unscaled[0]]
        )
        # A divided shaft is read at its ends, not at the middles of its first and last divisions.
        for nodes in self.line.link_nodes:
            if len(nodes) > 1:
                along = torques[self.slots[nodes[0]] : self.slots[nodes[-1]] + 1]
                along[[0, -1]] = 1.5 * along[[0, -1]] - 0.5 * along[[1, -2]]
        return LinearEquations(self.scale[:, None] * rates, torques, speeds)
