"""A shaft line ready to solve: its mesh, its modes, its damping and its mean torques."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from crankcalc.driveline.excitation import Excitation, Source
from crankcalc.driveline.mean_torque import Load, carried_torques
from crankcalc.driveline.modal_damping import share_of_critical, solve_whole
from crankcalc.driveline.model import Disc, Line, Link, Part, assemble
from crankcalc.driveline.modes import (
    Modes,
    is_damped_throughout,
    natural_modes,
    no_modes,
    undamped_modes,
)
from crankcalc.driveline.propeller import dorey_damping
from crankcalc.driveline.response import Loads, Response, solve
from crankcalc.driveline.solved import Block, Solved
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise

# Frequencies solved at once: enough to hide Python's overhead, few enough to keep the memory low.
_BLOCK = 16_384
_BLOCK_VALUES = 1_250_000
_KEPT_EXCITATIONS = 2  # with a cylinder lost, and with none


class System:
    def __init__(
        self,
        discs: list[Disc],
        links: list[Link],
        parts: list[Part],
        pieces: list[int],
        load: Load,
        modal_damping: float = 0.0,
    ) -> None:
        self.discs = discs
        self.links = links
        self.parts = parts
        self.load = load
        self.pieces = pieces
        self.modal_damping = modal_damping
        self.line = assemble(discs, links, pieces)
        self.part_ratios = np.array([discs[link.start].ratio for link in links])
        self.pendulums = [index for index, link in enumerate(links) if link.tuning]
        self.progressive = [index for index, link in enumerate(links) if link.curve is not None]
        self._drive = Excitation([])
        self.speed = 0.0  # that `line` and `modes` are for, if a stiffness varies
        self._solved: dict[Excitation, Solved] = {}  # the latest last

    @property
    def varies(self) -> bool:
        """Whether a stiffness depends on the speed."""
        return bool(self.pendulums or self.progressive)

    def driven_by(self, excitation: Excitation, speed: float | None = None) -> "System":
        """Its couplings take the slope that this excitation's mean torque gives them, and `line`
        and `modes` are those at this speed.
        """
        if not self.varies:
            return self
        driven = System(
            self.discs, self.links, self.parts, self.pieces, self.load, self.modal_damping
        )
        driven._drive = excitation
        driven.speed = speed or self.speed
        driven.line = driven.line_at(driven.speed)
        return driven

    def under(self, load: Load) -> "System":
        """With other mean torques. Its mesh, and its modes if they are known, are shared."""
        other = copy(self)
        other.load = load
        other._solved = {}
        return other

    def varying_stiffness(self, speeds: Reals) -> dict[int, Reals]:
        """Referred, by node."""
        by_part = {
            i: self.links[i].stiffness * (self.part_ratios[i] * speeds) ** 2 for i in self.pendulums
        }
        if self.progressive:
            means = self.mean_torques(self._drive, speeds)
            for index, link in enumerate(self.links):
                if link.curve is not None:
                    by_part[index] = link.curve.slope_under(means[index])
        return {
            self.line.link_nodes[i][0]: self.part_ratios[i] ** 2 * k for i, k in by_part.items()
        }

    def line_at(self, speed: float) -> Line:
        varying = self.varying_stiffness(np.array([speed]))
        return self.line.with_stiffness({node: values[0] for node, values in varying.items()})

    @cached_property
    def springs(self) -> list[int]:
        """The shafts, the couplings and the elastic gears."""
        parts = self.of_kind("shaft", "coupling", "gear")
        return [index for index in parts if np.isfinite(self.links[index].stiffness)]

    @cached_property
    def shafting_modes(self) -> Modes:
        """Every mode, with the pendulums held: those that damping is shared out over."""
        held = {self.line.link_nodes[index][0]: np.inf for index in self.pendulums}
        return natural_modes(self.line.with_stiffness(held), with_untrusted=True)

    @cached_property
    def modal_matrix(self) -> Reals:
        return share_of_critical(self.shafting_modes, self.modal_damping)

    @cached_property
    def plain_springs(self) -> dict[int, tuple[int, float]]:
        """The undivided ones whose torque is one share of what their link passes, at any
        frequency: each one's node and that share.
        """
        found = {}
        for part in self.springs:
            link, (node, *others) = self.links[part], self.line.link_nodes[part]
            if not (others or link.damping or link.inertia):
                found[part] = node, 1 / abs(self.part_ratios[part] * complex(1, link.loss_factor))
        return found

    def of_kind(self, *kinds: str) -> list[int]:
        return [index for index, part in enumerate(self.parts) if part.kind in kinds]

    def names_of(self, parts: Iterable[int]) -> list[str]:
        return [self.parts[part].name for part in parts]

    @cached_property
    def node_owners(self) -> dict[int, str]:
        """The name of the part that leads to each node."""
        pairs = zip(self.parts, self.line.link_nodes, strict=True)
        return {node: part.name for part, nodes in pairs for node in nodes}

    @cached_property
    def rated(self) -> list[int]:
        """The shafts and couplings that have a limit on their torque."""
        return [i for i, part in enumerate(self.parts) if part.steel or part.max_torque > 0]

    @cached_property
    def modes(self) -> Modes:
        return natural_modes(self.line)

    def propeller_damping(self, speeds: Reals) -> dict[int, Reals]:
        """Referred, by node."""
        disc, factor = self.load.propeller, self.load.propeller_damping
        if disc is None or not factor:
            return {}
        ratio = self.discs[disc].ratio
        torque = self.load.propeller_torque * speeds**2
        return {
            self.line.disc_nodes[disc]: ratio**2 * dorey_damping(torque, ratio * speeds, factor)
        }

    def ground_damping(self, speeds: Reals) -> Reals:
        """Speed × node."""
        damping = np.tile(self.line.damping, (len(speeds), 1))
        for node, extra in self.propeller_damping(speeds).items():
            damping[:, node] += extra
        return damping

    @cached_property
    def _undamped(self) -> Modes:
        ground = self.ground_damping(np.array([self.load.rated_speed or 1.0]))[0]
        if self.varies or is_damped_throughout(self.line, ground):
            return no_modes(self.line)
        return undamped_modes(self.line, self.modes, ground)

    def respond(self, speeds: Reals, frequency: Reals, torques: dict[int, Complexes]) -> Response:
        """To these referred torques, at pairs of a speed and a frequency."""
        loads = Loads(torques, self.propeller_damping(speeds), self.varying_stiffness(speeds))
        if self.modal_damping:
            angle, torque = solve_whole(self.line, self.modal_matrix, frequency, loads)
            never = np.zeros(angle.shape, bool)
            return Response(angle, torque, never, never, loads.varying)
        response = solve(self.line, self._undamped, frequency, loads)
        if self.varies:
            # Each speed has its own modes, so they are sought only where the torque is huge.
            applied = sum(np.abs(values) for values in torques.values())
            for one in np.argwhere(np.abs(response.torque).max(axis=0) > 1e6 * applied):
                there = self.line_at(speeds[one[0]])
                ground = self.ground_damping(speeds[one])[0]
                undamped = undamped_modes(there, natural_modes(there), ground)
                exact = solve(there, undamped, frequency[one], loads.take(one))
                response.unbounded_angle[:, one] = exact.unbounded_angle
                response.unbounded_torque[:, one] = exact.unbounded_torque
        return response

    def applied(
        self, sources: Sequence[Source], speeds: Reals, index: Integers | int
    ) -> dict[int, Complexes]:
        """Referred torques by node, at each pair of a speed and the index of an order."""
        terms: dict[int, list[Complexes]] = {}
        for source in sources:
            node = self.line.disc_nodes[source.disc]
            torques = source.at(speeds, index)
            ratio = self.line.ratio[node]
            terms.setdefault(node, []).append(torques if ratio == 1 else ratio * torques)
        # An order that cancels on one mass must not drive an undamped mode by its round-off.
        return {
            node: on_node[0]
            if len(on_node) == 1
            else denoise(sum(on_node), 100 * np.abs(on_node).max(axis=0))
            for node, on_node in terms.items()
        }

    def _solve_pairs(
        self, sources: Sequence[Source], speeds: Reals, index: Integers
    ) -> tuple[Reals, Response]:
        frequency = speeds * sources[0].orders[index]
        return frequency, self.respond(speeds, frequency, self.applied(sources, speeds, index))

    def at_pairs(
        self,
        sources: Sequence[Source],
        speeds: Reals,
        index: Integers,
        read: Callable[[Response, Reals, slice], Reals],
        multiple: int = 1,
    ) -> Reals:
        """Solve in blocks of a `multiple`, and join what `read` takes along the last axis."""
        size = max(1, min(_BLOCK, _BLOCK_VALUES // len(self.line.parent)) // multiple) * multiple
        found = []
        for start in range(0, max(len(speeds), 1), size):
            block = slice(start, start + size)
            frequency, response = self._solve_pairs(sources, speeds[block], index[block])
            found.append(read(response, frequency, block))
        return np.concatenate(found, axis=-1)

    def _solved_under(self, excitation: Excitation) -> Solved:
        solved = self._solved.pop(excitation, Solved())
        self._solved[excitation] = solved
        if len(self._solved) > _KEPT_EXCITATIONS:
            del self._solved[next(iter(self._solved))]
        return solved

    def over_speeds(
        self, excitation: Excitation, speeds: Reals, read: Callable[[Response, Reals], Reals]
    ) -> Reals:
        """As `at_pairs`, for every order at each speed, with the orders running fastest."""
        solved = self._solved_under(excitation)
        count = len(excitation.orders)
        is_new = np.ones(len(speeds), bool)
        known = list(solved.within(speeds))
        for places, _ in known:
            is_new[places] = False
        new = np.flatnonzero(is_new)
        pairs = np.repeat(speeds[new], count), np.tile(np.arange(count), len(new))
        size = len(speeds) * count * len(self.line.parent)
        if known and len(new) and solved.has_room_to_join(size):
            frequency, response = self._solve_pairs(excitation.sources, *pairs)
            each, blocks = zip(*known, strict=True)
            whole = solved.join(blocks, Block(speeds[new], frequency, response))
            known, new = [(np.concatenate([*each, new]), whole)], new[:0]
        found = [(places, read(block.response, block.frequency)) for places, block in known]

        def read_and_keep(response: Response, frequency: Reals, block: slice) -> Reals:
            solved.keep(Block(pairs[0][block][::count], frequency, response))
            return read(response, frequency)

        if not found:
            return self.at_pairs(excitation.sources, *pairs, read_and_keep, count)
        if len(new):
            found.append((new, self.at_pairs(excitation.sources, *pairs, read_and_keep, count)))
        places, values = found[0]
        leading = values.shape[:-1]
        joined = np.empty((*leading, len(speeds), values.shape[-1] // len(places)))
        for places, values in found:
            joined[..., places, :] = values.reshape(*leading, len(places), -1)
        return joined.reshape(*leading, -1)

    def mean_torques(self, excitation: Excitation, speeds: Reals) -> Reals:
        """Part × speed, real and from each part's start to its end."""
        line = self.line
        cylinders = [source for source in excitation.sources if source.origin == "cylinder"]
        given = self.applied(cylinders, np.append(speeds, self.load.rated_speed or speeds[:1]), -1)
        carried = carried_torques(line, self.load, [one.disc for one in cylinders], given, speeds)
        by_part = carried[[nodes[0] for nodes in line.link_nodes]]
        return by_part * (np.where(line.outward, 1, -1) / self.part_ratios)[:, None] + 0.0

    def permissible(self, part: int, speeds: Reals) -> tuple[Reals, Reals]:
        """The vibratory torque allowed continuously, and while passing through; NaN if unknown."""
        ratings = self.parts[part]
        if ratings.steel is None or self.load.rated_speed is None:
            return np.full(len(speeds), ratings.max_torque), np.full(len(speeds), np.nan)
        share = speeds / self.load.rated_speed
        modulus = ratings.section_modulus
        return ratings.steel.continuous(share) * modulus, ratings.steel.transient(share) * modulus

    def severity(self, parts: Sequence[int], speeds: Reals, torques: Reals) -> Reals:
        """What ranks parts: the share of their limits where any has one, else stress where any
        has a diameter, else referred torque. Parts that cannot be ranked so get −1.
        """
        if any(self.parts[part].steel for part in parts):
            scales = np.array([self.permissible(part, speeds)[0] for part in parts])
        else:
            scales = np.array([[self.parts[part].max_torque] for part in parts])
        if np.isnan(scales).all():
            scales = np.array([[self.parts[part].section_modulus] for part in parts])
        if np.isnan(scales).all():
            scales = 1 / self.part_ratios[list(parts), None]
        return np.where(np.isnan(scales), -1.0, torques / scales)
