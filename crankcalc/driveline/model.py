"""A shaft line is modelled as a tree of nodes, referred to the speed of the first mass.

A part that turns n times as fast has its inertia, stiffness and damping multiplied by n², its
torques by n and its angles by 1/n. A gear is then a link like any other. The first mass is the
root, and outward means away from it. A value that is not referred is called real.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from crankcalc.driveline.permissible import ClassedShaft, ShaftSteel
from crankcalc.driveline.spring import PiecewiseLinearSpring
from crankcalc.numerics.arrays import Integers, Reals

# Radians of torsional wave along one division of a shaft, at the highest frequency of interest.
_WAVE_STEP = 0.2
_CONVERGED_MODES = 8


class Disc(NamedTuple):
    """A disc is one lumped mass of a shaft line, with its real values."""

    inertia: float  # kg·m²
    damping: float  # to the ground, in N·m·s/rad
    ratio: float  # its speed over that of the first mass
    fixed: bool = False  # whether it is the ground


class Link(NamedTuple):
    """A link joins two discs: a shaft, a coupling, a gear or a damper's spring and oil.

    Its values are real, on the side of its `start`. A rigid gear has infinite stiffness, and a
    viscous damper has none.
    """

    start: int  # the index of a disc
    end: int
    stiffness: float  # N·m/rad
    damping: float = 0.0  # across it, in N·m·s/rad
    loss_factor: float = 0.0
    inertia: float = 0.0  # spread along it, in kg·m²
    backlash: float = 0.0  # the whole play, in rad
    curve: PiecewiseLinearSpring | None = None  # of a progressive coupling
    tuning: float = 0.0  # a pendulum's order; its stiffness is then over its own speed squared

    @property
    def travel_time(self) -> float:
        """Return the time in seconds that a torsional wave takes from end to end."""
        return math.sqrt(self.inertia / self.stiffness) if self.inertia else 0.0

    @property
    def is_piecewise_linear(self) -> bool:
        """Return whether it has backlash or a curve, so that it is only piecewise linear."""
        return bool(self.backlash) or self.curve is not None

    def divisions_for(self, frequency: float) -> int:
        """Return how many divisions it needs to resolve a wave of this frequency, in rad/s."""
        return max(1, math.ceil(frequency * self.travel_time / _WAVE_STEP))


class LinePart(NamedTuple):
    """A line part holds the name and the ratings of one link. An absent size or limit is NaN."""

    name: str
    kind: str  # shaft, coupling, gear or damper
    path: tuple[str | int, ...]  # in the file
    section_modulus: float = math.nan  # torque over shear stress, in m³
    steel: ShaftSteel | None = None
    max_torque: float = math.nan  # the maker's limit on the vibratory amplitude, in N·m
    max_heat: float = math.nan  # W
    max_peak: float = math.nan  # the limit on mean and vibratory torque together, in N·m
    yield_torque: float = math.nan  # N·m
    classed: ClassedShaft | None = None  # if it lies between the propeller and what drives that
    max_mean: float = math.nan  # a coupling's nominal torque, in N·m


@dataclass(frozen=True, eq=False)
class ReferredLine:
    """A referred line holds a shaft line's nodes, with each parent before its children.

    A node is a disc, or a point between two divisions of a shaft. The arrays go by node. Those of a
    link describe the node's link to its parent, and mean nothing for node 0.
    """

    parent: list[int]
    ratio: Reals  # the node's speed over that of the first mass
    inertia: Reals
    damping: Reals  # to the ground
    stiffness: Reals
    link_damping: Reals
    loss_factor: Reals
    # Half-way between lumped and consistent inertia, a division's wave speed is right to fourth
    # order. That couples its two ends by a twelfth of its inertia.
    coupling_inertia: Reals
    disc_nodes: list[int]  # the node of each disc
    link_nodes: list[list[int]]  # the divisions of each link, from the root outward
    outward: list[bool]  # whether each link's start is its end nearer the root
    fixed: list[int]  # the nodes that are the ground

    @cached_property
    def children(self) -> list[list[int]]:
        """Return, for each node, the nodes that hang on it."""
        children: list[list[int]] = [[] for _ in self.parent]
        for node, parent in enumerate(self.parent[1:], 1):
            children[parent].append(node)
        return children

    @cached_property
    def inner(self) -> Integers:
        """Return each node's parent as an array, in which node 0 stands for its own."""
        return np.array([0, *self.parent[1:]])

    @cached_property
    def elastic(self) -> Integers:
        """Return the nodes whose link twists like a spring: neither rigid nor only a damper."""
        return np.flatnonzero(np.isfinite(self.stiffness) & (self.stiffness > 0))

    @cached_property
    def bodies(self) -> Integers:
        """Return, for each node, the number of its body; −1 for the ground.

        A body is a group of nodes that rigid gears join, and so has one referred angle.
        """
        numbers = np.zeros(len(self.parent), int)
        fixed = set(self.fixed)
        count = 1
        for node, parent in enumerate(self.parent[1:], 1):
            if node in fixed:
                numbers[node] = -1
            elif np.isinf(self.stiffness[node]):
                numbers[node] = numbers[parent]
            else:
                numbers[node] = count
                count += 1
        return numbers

    @cached_property
    def membership(self) -> Reals:
        """Return a matrix of node × body, with 1 where the node belongs to the body."""
        return (self.bodies[:, None] == np.arange(self.bodies.max() + 1)).astype(float)

    @cached_property
    def twisting(self) -> Reals:
        """Return the matrix of node × body that takes the bodies' angles to the links' twists.

        A twist is the angle of the inner end less that of the outer.
        """
        return self.membership[self.inner] - self.membership

    @cached_property
    def body_inertia(self) -> Reals:
        """Return the mass matrix, as body × body."""
        lumped = np.diag(self.inertia @ self.membership)
        return lumped - self.twisting.T @ (self.coupling_inertia[:, None] * self.twisting)

    def with_stiffness(self, by_node: Mapping[int, Any]) -> "ReferredLine":
        """Return this line with other referred stiffnesses in the links of some nodes."""
        stiffness = self.stiffness.copy()
        for node, value in by_node.items():
            stiffness[node] = value
        return replace(self, stiffness=stiffness)

    @cached_property
    def constant_links(self) -> dict[int, complex | None]:
        """Return, by node, each `link_stiffness` that no frequency changes; None if rigid."""
        is_rigid = np.isinf(self.stiffness)
        constant = np.flatnonzero(is_rigid | (self.link_damping + self.coupling_inertia == 0))
        return {
            node: None if is_rigid[node] else self.link_stiffness(node, np.empty(0), {})
            for node in constant.tolist()
        }

    def link_stiffness(self, node: int, frequency: Reals, varying: Mapping[int, Reals]) -> Any:
        """Return the complex torque over twist of a node's link, at these frequencies in rad/s.

        `varying` holds, by node, the stiffnesses that differ from one frequency to the next. The
        result is one number if nothing in it depends on the frequency.
        """
        # A trace of loss keeps an undamped branch's pivot from being exactly zero.
        loss = complex(1, self.loss_factor[node] + 1e-24)
        stiffness = varying.get(node, float(self.stiffness[node])) * loss
        if self.link_damping[node]:
            stiffness = stiffness + 1j * self.link_damping[node] * frequency
        if self.coupling_inertia[node]:
            stiffness = stiffness + self.coupling_inertia[node] * frequency**2
        return stiffness


def walk(count: int, links: Sequence[Link], start: int = 0) -> list[tuple[int, int, int]]:
    """Return (link, nearer disc, farther disc) for each link, going outward from a disc.

    `count` is the number of discs. The walk is breadth first, and the links must hold no loop.
    """
    touching: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for index, link in enumerate(links):
        touching[link.start].append((index, link.end))
        touching[link.end].append((index, link.start))
    steps = []
    reached = {start}
    queue = [start]
    for near in queue:
        for index, far in touching[near]:
            if far not in reached:
                reached.add(far)
                queue.append(far)
                steps.append((index, near, far))
    return steps


def divisions(links: Sequence[Link], highest_frequency: float) -> list[int]:
    """Return into how many divisions to cut each link; one with no inertia stays whole.

    They resolve this frequency in rad/s, and about the first eight modes of the shafts themselves.
    """
    total = sum(link.travel_time for link in links)
    frequency = max(highest_frequency, _CONVERGED_MODES * math.pi / total) if total else 0.0
    # With two at least, each end of a shaft has a torque of its own.
    return [max(link.divisions_for(frequency), 2) if link.inertia else 1 for link in links]


def assemble(discs: Sequence[Disc], links: Sequence[Link], pieces: Sequence[int]) -> ReferredLine:
    """Return the referred line of these discs and links, with each link cut into its `pieces`."""
    parent = [-1]
    size = sum(pieces) + 1
    inertia, damping, link_damping, loss_factor, coupling = np.zeros((5, size))
    ratio = np.ones(size)
    stiffness = np.full(size, math.inf)
    disc_nodes = [0] * len(discs)
    link_nodes = [[0] for _ in links]
    outward = [True] * len(links)
    for index, near, far in walk(len(discs), links):
        link, count = links[index], pieces[index]
        square = discs[link.start].ratio ** 2
        nodes = list(range(len(parent), len(parent) + count))
        share = square * link.inertia / count
        link_nodes[index] = nodes
        outward[index] = link.start == near
        disc_nodes[far] = nodes[-1]
        parent += [disc_nodes[near], *nodes[:-1]]
        inertia[nodes] += share / 2
        inertia[parent[-count:]] += share / 2
        ratio[nodes] = discs[far].ratio
        loss_factor[nodes] = link.loss_factor
        coupling[nodes] = share / 12
        stiffness[nodes] = square * count * link.stiffness
        link_damping[nodes] = square * count * link.damping
    for disc, node in zip(discs, disc_nodes, strict=True):
        inertia[node] += disc.ratio**2 * disc.inertia
        damping[node] += disc.ratio**2 * disc.damping
    arrays = ratio, inertia, damping, stiffness, link_damping, loss_factor, coupling
    fixed = [node for disc, node in zip(discs, disc_nodes, strict=True) if disc.fixed]
    return ReferredLine(parent, *arrays, disc_nodes, link_nodes, outward, fixed)


def _balancing_torques(line: ReferredLine, applied: Reals) -> Reals:
    """Return the torque that each node's link must pass outward to balance all beyond it."""
    carried = -applied
    for node in range(len(line.parent) - 1, 0, -1):
        carried[line.parent[node]] += carried[node]
    return carried


def static_torques(line: ReferredLine, applied: Reals) -> Reals:
    """Return the torque that each node's link passes outward, under steady applied torques.

    Both are referred, as node × case, and the applied torques must add up to 0. Several grounds
    share the torque so that no twist is left between them.
    """
    carried = _balancing_torques(line, applied)
    if len(line.fixed) < 2:
        return carried
    pairs = np.zeros((len(line.parent), len(line.fixed) - 1))
    pairs[line.fixed[0]], pairs[line.fixed[1:], np.arange(pairs.shape[1])] = -1, 1
    loops = _balancing_torques(line, pairs)
    twists = loops[line.elastic].T / line.stiffness[line.elastic]
    ground_torques = np.linalg.solve(twists @ loops[line.elastic], twists @ carried[line.elastic])
    return carried - loops @ ground_torques


def referred_inertia(discs: list[Disc], which: Iterable[int], links: Iterable[Link]) -> float:
    """Return the inertia in kg·m² of some discs and links, referred to the first mass."""
    of_links = sum(link.inertia * discs[link.start].ratio ** 2 for link in links)
    return sum(discs[index].inertia * discs[index].ratio ** 2 for index in which) + of_links
