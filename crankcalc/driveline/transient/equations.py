"""A line's equations of motion as z′ = A·z + B·u, about the even rotation of an event.

z holds the twists of the springs, the speeds of the bodies that have inertia, one body's angle,
and a constant 1. Twists and speeds are scaled so that their squares are energies, which keeps A
well balanced however stiff a shaft is. u holds the torques on the bodies that get any.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.driveline.modal_damping import in_place_of_loss
from crankcalc.driveline.model import Link, divisions, walk
from crankcalc.driveline.spring import Spring
from crankcalc.driveline.system import System
from crankcalc.numerics.arrays import Integers, Reals

Pieces = tuple[int, ...]  # which straight piece each bent spring is on

_LIGHT_DIVISION = 0.002  # of the inertia at a shaft's end
_SOFTER = 0.1


class Linear(NamedTuple):
    """The equations while no spring changes its piece. Each row acts on [z, u]."""

    rates: Reals
    torques: Reals  # of the springs
    speeds: Reals  # of the bodies


def pieces_in_time(inertias: list[float], links: list[Link], frequency: float) -> list[int]:
    """As `divisions`, but a shaft between far heavier masses needs only a few."""

    def at_end(disc: int, shaft: Link) -> float:
        """The inertia that is tied stiffly to this end."""
        stiff = [
            other
            for other in links
            if other is not shaft and other.stiffness > _SOFTER * shaft.stiffness
        ]
        return inertias[disc] + sum(inertias[far] for _, _, far in walk(len(inertias), stiff, disc))

    pieces = divisions(links, frequency)
    for index, link in enumerate(links):
        if link.inertia and (lighter := min(at_end(link.start, link), at_end(link.end, link))):
            by_inertia = math.ceil(link.inertia / (_LIGHT_DIVISION * lighter))
            pieces[index] = min(pieces[index], max(by_inertia, link.divisions_for(frequency)))
    return pieces


class Equations:
    def __init__(self, system: System, instant: float) -> None:
        """A body without inertia follows its springs with the lag of an `instant`."""
        line = self.line = system.line
        self.system = system
        self.instant = instant
        self.nodes = line.elastic
        self.slots = {node: slot for slot, node in enumerate(self.nodes.tolist())}
        self.twisting = line.twisting[self.nodes]
        inertia = np.diag(line.body_inertia)
        self.heavy, self.light = np.flatnonzero(inertia > 0), np.flatnonzero(inertia <= 0)
        self.scale = np.sqrt(np.r_[line.stiffness[self.nodes], inertia[self.heavy], 1, 1])
        self.size = len(self.scale)
        self.bent: dict[int, Spring] = {}  # by part
        for index, link in enumerate(system.links):
            if link.is_bent:
                spring = (link.curve or Spring.straight(link.stiffness)).with_gap(link.backlash)
                self.bent[index] = spring.referred(self.referring(index))
        self.bent_slots = [self.slot(index) for index in self.bent]

    def slot(self, part: int) -> int:
        return self.slots[self.line.link_nodes[part][0]]

    def body(self, disc: int) -> int:
        return int(self.line.bodies[self.line.disc_nodes[disc]])

    def referring(self, part: int) -> float:
        """What a part's own torque is multiplied by, to be referred and counted outward."""
        return float(self.system.part_ratios[part]) * (1 if self.line.outward[part] else -1)

    @cached_property
    def disc_angles(self) -> Reals:
        """Disc × spring: each one's own angle from the springs' part of z. It counts from the
        ground, or else from the rotation of the line's centre of inertia.
        """
        line = self.line
        paths = np.zeros((len(line.parent), len(self.nodes)))
        paths[self.nodes, np.arange(len(self.nodes))] = -1 / self.scale[: len(self.nodes)]
        for node, parent in enumerate(line.parent[1:], 1):
            paths[node] += paths[parent]
        # A viscous damper's ring is tied by no spring, so the twists say nothing of its angle.
        inertia = np.where(line.stiffness == 0, 0.0, line.inertia)
        paths -= paths[line.fixed[0]] if line.fixed else inertia @ paths / inertia.sum()
        return (paths * line.ratio[:, None])[line.disc_nodes]

    def bent_twists(self, states: Reals) -> Reals:
        return states[..., self.bent_slots] / self.scale[self.bent_slots]

    def pieces_of(self, state: Reals) -> Pieces:
        pairs = zip(self.bent.values(), self.bent_twists(state), strict=True)
        return tuple(int(np.searchsorted(spring.corners, twist)) for spring, twist in pairs)

    def ends_of(self, pieces: Pieces) -> Reals:
        """The least and the greatest twist of each bent spring on its piece."""
        pairs = zip(self.bent.values(), pieces, strict=True)
        ends = [np.r_[-np.inf, spring.corners, np.inf][at : at + 2] for spring, at in pairs]
        return np.reshape(ends, (-1, 2)).T

    @cached_property
    def for_loss(self) -> Reals:
        """Node × node: the viscous damping that stands for the loss factors."""
        if not self.line.loss_factor.any():
            return np.zeros((len(self.line.parent),) * 2)
        return in_place_of_loss(self.system.shafting_modes, self.line.loss_factor)

    def pendulum_loss(self, speed: float) -> Reals:
        """By node; at the frequency that each is tuned to."""
        system = self.system
        damping = np.zeros(len(self.line.parent))
        for index in system.pendulums:
            link, ratio = system.links[index], system.part_ratios[index]
            real = link.loss_factor * link.stiffness * ratio * speed / link.tuning
            damping[self.line.link_nodes[index][0]] = ratio**2 * real
        return damping

    def _damping(self, speed: float, gaps: list[int]) -> Reals:
        system, line = self.system, self.line
        across = self.for_loss + np.diag(line.link_damping + self.pendulum_loss(speed))
        if system.modal_damping:
            across += system.modal_matrix
        touching = self.nodes[self.twisting[:, self.light].any(axis=1)]
        across[touching, touching] += self.instant * line.stiffness[touching]
        across[gaps] = across[:, gaps] = 0
        to_ground = system.ground_damping(np.array([speed]))[0] @ line.membership
        return line.twisting.T @ across @ line.twisting + np.diag(to_ground)

    def linear(self, speed: float, pieces: Pieces, driven: Integers, turning: int) -> Linear:
        """With torques on the `driven` bodies, and the angle of the body `turning`."""
        count = len(self.nodes)
        heavy = self.heavy
        light = self.light
        unit = np.diag(1 / np.r_[self.scale, np.ones(len(driven))])
        slopes = self.system.line_at(speed).stiffness[self.nodes]
        offsets = np.zeros(count)
        for spring, slot, at in zip(self.bent.values(), self.bent_slots, pieces, strict=True):
            slopes[slot], offsets[slot] = spring.slopes[at], spring.offsets[at]
        torques = slopes[:, None] * unit[:count] + offsets[:, None] * unit[self.size - 1]
        damping = self._damping(speed, self.nodes[slopes == 0].tolist())

        net = -self.twisting.T @ torques
        net[driven] += unit[self.size :]
        speeds = np.zeros_like(net)
        speeds[heavy] = unit[count : count + len(heavy)]
        if len(light):
            speeds[light] = np.linalg.solve(
                damping[np.ix_(light, light)], (net - damping @ speeds)[light]
            )
        inertia = self.line.body_inertia[np.ix_(heavy, heavy)]
        gaining = np.linalg.solve(inertia, (net - damping @ speeds)[heavy])
        rates = np.vstack([self.twisting @ speeds, gaining, speeds[turning], 0 * unit[0]])
        # A divided shaft is read at its ends, not at the middles of its first and last divisions.
        for nodes in self.line.link_nodes:
            if len(nodes) > 1:
                along = torques[self.slots[nodes[0]] : self.slots[nodes[-1]] + 1]
                along[[0, -1]] = 1.5 * along[[0, -1]] - 0.5 * along[[1, -2]]
        return Linear(self.scale[:, None] * rates, torques, speeds)
