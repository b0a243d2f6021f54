"""A torsional system is a shaft line that is ready to solve.

It joins what the modules beside it work out: the mesh, the modes, the damping, the mean torques,
the forced response and the parts' limits.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from copy import copy
from functools import cached_property, partial

import numpy as np

from crankcalc.driveline import ratings
from crankcalc.driveline.batches import BlockReader, GridReader, SpeedGridCache, read_in_blocks
from crankcalc.driveline.excitation import LineExcitation, TorqueSource, nodal_torques
from crankcalc.driveline.mean_torque import MeanLoading, link_mean_torques
from crankcalc.driveline.modal_damping import (
    ModalBasis,
    modal_basis,
    modal_damping_matrix,
    solve_with_modal_damping,
)
from crankcalc.driveline.model import Disc, LinePart, Link, ReferredLine, assemble
from crankcalc.driveline.modes import (
    TorsionalModes,
    is_damped_throughout,
    natural_modes,
    no_modes,
    undamped_modes,
)
from crankcalc.driveline.propeller import dorey_damping
from crankcalc.driveline.response import NodalInputs, TorsionalResponse, solve_response
from crankcalc.numerics.arrays import Complexes, Integers, Reals
from crankcalc.numerics.screening import is_exhaustive

_KEPT_EXCITATIONS = 2  # one with a misfiring cylinder, and one with normal firing
_KEPT_READINGS = 24  # enough for a few engines, each in normal firing and with its latest misfire
_HUGE_MAGNIFICATION = 1e6  # a link's torque over all that is applied


class TorsionalSystem:
    """A torsional system holds a shaft line's masses and links, and solves their vibration.

    `links`, `parts` and `pieces` go by one index: they give each part's mechanics, its ratings and
    the number of its divisions. `modal_damping` is a share of critical damping in every mode.

    Every speed is that of the first mass, in rad/s. A referred value is as `model` describes it,
    and a real one is in the part's own terms.
    """

    def __init__(
        self,
        discs: list[Disc],
        links: list[Link],
        parts: list[LinePart],
        pieces: list[int],
        load: MeanLoading,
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
        self.speed = 0.0  # at which `line` and `modes` hold, if a stiffness varies
        self._drive = LineExcitation([])  # whose mean torque loads the progressive couplings
        self._caches: dict[LineExcitation, SpeedGridCache] = {}  # the latest used comes last
        self._readings: dict[Hashable, Reals] = {}  # likewise

    # Its parts

    def of_kind(self, *kinds: str) -> list[int]:
        """Return the indexes of the parts of these kinds: shaft, coupling, gear or damper."""
        return [index for index, part in enumerate(self.parts) if part.kind in kinds]

    @property
    def has_backlash(self) -> bool:
        """Return whether any gear or coupling has backlash."""
        return any(link.backlash for link in self.links)

    def names_of(self, parts: Iterable[int]) -> list[str]:
        """Return the names of the parts with these indexes."""
        return [self.parts[part].name for part in parts]

    @cached_property
    def springs(self) -> list[int]:
        """Return the indexes of the shafts, the couplings and the elastic gears."""
        parts = self.of_kind("shaft", "coupling", "gear")
        return [index for index in parts if np.isfinite(self.links[index].stiffness)]

    @cached_property
    def plain_springs(self) -> dict[int, tuple[int, float]]:
        """Return a node and a factor for each spring with no inertia and no viscous damping.

        At any frequency, the amplitude of its real torque is that factor times the amplitude of
        the referred torque that its node's link passes.
        """
        plain = {}
        for part in self.springs:
            link, (node, *others) = self.links[part], self.line.link_nodes[part]
            if not (others or link.damping or link.inertia):
                plain[part] = node, 1 / abs(self.part_ratios[part] * complex(1, link.loss_factor))
        return plain

    @cached_property
    def node_owners(self) -> dict[int, str]:
        """Return, by node, the name of the part that leads to it from the root."""
        pairs = zip(self.parts, self.line.link_nodes, strict=True)
        return {node: part.name for part, nodes in pairs for node in nodes}

    @cached_property
    def rated_parts(self) -> list[int]:
        """Return the indexes of the parts that have a limit on their vibratory torque."""
        return [i for i, part in enumerate(self.parts) if part.steel or part.max_torque > 0]

    def permissible(self, part: int, speeds: Reals) -> tuple[Reals, Reals]:
        """Return a part's limits on vibratory torque: continuous, and in passing; NaN if none."""
        return ratings.permissible_torques(self.parts[part], speeds, self.load.rated_speed)

    def severity(self, parts: Sequence[int], speeds: Reals, torques: Reals) -> Reals:
        """Return the measure that ranks these parts' torques, as `ratings.severity` defines it."""
        chosen = [self.parts[part] for part in parts]
        ratios = self.part_ratios[list(parts)]
        return ratings.severity(chosen, ratios, speeds, torques, self.load.rated_speed)

    # Its mean torques, and the stiffnesses that change with speed

    def with_loading(self, load: MeanLoading) -> "TorsionalSystem":
        """Return this system with other mean torques; the mesh and any known modes are shared."""
        other = copy(self)
        other.load = load
        other._caches, other._readings = {}, {}
        return other

    def mean_torques(self, excitation: LineExcitation, speeds: Reals) -> Reals:
        """Return the real mean torque from each part's start to its end, as part × speed in N·m."""
        referred = link_mean_torques(self.line, self.load, excitation, speeds)
        # Adding 0 turns a negative zero into a plain one.
        return referred * (1 / self.part_ratios)[:, None] + 0.0

    @property
    def has_varying_stiffness(self) -> bool:
        """Return whether a stiffness depends on the speed, as a pendulum's or a curve's does."""
        return bool(self.pendulums or self.progressive)

    def driven_by(
        self, excitation: LineExcitation, speed: float | None = None
    ) -> "TorsionalSystem":
        """Return this system with its progressive couplings under an excitation's mean torque.

        Its `line` and `modes` are those at this speed, or else at the present one. A system in
        which no stiffness varies is returned as it is.
        """
        if not self.has_varying_stiffness:
            return self
        driven = TorsionalSystem(
            self.discs, self.links, self.parts, self.pieces, self.load, self.modal_damping
        )
        driven._drive = excitation
        driven.speed = speed or self.speed
        driven.line = driven.line_at(driven.speed)
        return driven

    def varying_stiffness(self, speeds: Reals) -> dict[int, Reals]:
        """Return, by node, the referred stiffness of each pendulum and progressive coupling."""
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

    def line_at(self, speed: float) -> ReferredLine:
        """Return the line with the stiffnesses that it has at this speed."""
        varying = self.varying_stiffness(np.array([speed]))
        return self.line.with_stiffness({node: values[0] for node, values in varying.items()})

    # Its modes and its damping

    @cached_property
    def modes(self) -> TorsionalModes:
        """Return the undamped modes that the mesh resolves, from the lowest."""
        return natural_modes(self.line)

    @cached_property
    def shafting_modes(self) -> TorsionalModes:
        """Return every mode with the pendulums locked; modal damping is shared out over these."""
        locked = {self.line.link_nodes[index][0]: np.inf for index in self.pendulums}
        return natural_modes(self.line.with_stiffness(locked), with_untrusted=True)

    @cached_property
    def modal_matrix(self) -> Reals:
        """Return the referred damping across the links that `modal_damping` gives: node × node."""
        return modal_damping_matrix(self.shafting_modes, self.modal_damping)

    @cached_property
    def _modal_basis(self) -> ModalBasis | None:
        frequencies = self.shafting_modes.frequency
        if not len(frequencies):
            return None
        return modal_basis(self.line, self.modal_matrix, frequencies[0])

    def propeller_damping(self, speeds: Reals) -> dict[int, Reals]:
        """Return the propeller's referred damping at each speed, by its node; empty if none."""
        disc, factor = self.load.propeller, self.load.propeller_damping
        if disc is None or not factor:
            return {}
        ratio = self.discs[disc].ratio
        torque = self.load.propeller_torque * speeds**2
        return {
            self.line.disc_nodes[disc]: ratio**2 * dorey_damping(torque, ratio * speeds, factor)
        }

    def ground_damping(self, speeds: Reals) -> Reals:
        """Return the referred damping to the ground, with the propeller's, as speed × node."""
        damping = np.tile(self.line.damping, (len(speeds), 1))
        for node, extra in self.propeller_damping(speeds).items():
            damping[:, node] += extra
        return damping

    @cached_property
    def _undamped_modes(self) -> TorsionalModes:
        """Return the modes that no damping reaches; none if the modes change with speed."""
        ground = self.ground_damping(np.array([self.load.rated_speed or 1.0]))[0]
        if self.has_varying_stiffness or is_damped_throughout(self.line, ground):
            return no_modes(self.line)
        return undamped_modes(self.line, self.modes, ground)

    # Its forced response

    def applied_torques(
        self, sources: Sequence[TorqueSource], speeds: Reals, index: Integers | int
    ) -> dict[int, Complexes]:
        """Return the sources' referred torques on this line, as `nodal_torques` does."""
        return nodal_torques(self.line, sources, speeds, index)

    def respond(
        self, speeds: Reals, frequency: Reals, torques: dict[int, Complexes]
    ) -> TorsionalResponse:
        """Return the steady response to referred torques, at pairs of a speed and a frequency."""
        inputs = NodalInputs(
            torques, self.propeller_damping(speeds), self.varying_stiffness(speeds)
        )
        if self.modal_damping:
            angle, torque = solve_with_modal_damping(
                self.line, self.modal_matrix, self._modal_basis, frequency, inputs
            )
            never = np.zeros(angle.shape, bool)
            return TorsionalResponse(angle, torque, never, never, inputs.varying_stiffness)
        response = solve_response(self.line, self._undamped_modes, frequency, inputs)
        if self.has_varying_stiffness:
            self._mark_unbounded(response, speeds, frequency, inputs)
        return response

    def _mark_unbounded(
        self, response: TorsionalResponse, speeds: Reals, frequency: Reals, inputs: NodalInputs
    ) -> None:
        """Mark the undamped resonances in the response of a line whose modes change with speed.

        Screening: each speed has modes of its own, so they are solved only where some torque is a
        million times all that is applied. A frequency counts as resonant within a billionth of an
        undamped mode's, where that mode is magnified about 500 million times.
        """
        applied = sum(np.abs(values) for values in inputs.torques.values())
        is_huge = np.abs(response.torque).max(axis=0) > _HUGE_MAGNIFICATION * applied
        is_candidate = is_huge | is_exhaustive()
        for speed in set(speeds[is_candidate].tolist()):
            columns = np.flatnonzero(is_candidate & (speeds == speed))
            line = self.line_at(speed)
            ground = self.ground_damping(np.array([speed]))[0]
            undamped = undamped_modes(line, natural_modes(line), ground)
            exact = solve_response(line, undamped, frequency[columns], inputs.take(columns))
            response.unbounded_angle[:, columns] = exact.unbounded_angle
            response.unbounded_torque[:, columns] = exact.unbounded_torque

    def _solve_pairs(
        self, sources: Sequence[TorqueSource], speeds: Reals, index: Integers
    ) -> tuple[Reals, TorsionalResponse]:
        frequency = speeds * sources[0].orders[index]
        return frequency, self.respond(
            speeds, frequency, self.applied_torques(sources, speeds, index)
        )

    def at_pairs(
        self, sources: Sequence[TorqueSource], speeds: Reals, index: Integers, read: BlockReader
    ) -> Reals:
        """Return what `read` takes from the response at pairs of a speed and an order's index.

        The sources are some of one excitation's. The pairs go along the last axis of the result.
        """
        solve = partial(self._solve_pairs, sources)
        return read_in_blocks(solve, len(self.line.parent), speeds, index, read)

    def remembered(self, key: Hashable, compute: Callable[[], Reals]) -> Reals:
        """Return a recent reading of this system by its key, or else compute it and keep it."""
        reading = self._readings.pop(key) if key in self._readings else compute()
        self._readings[key] = reading
        if len(self._readings) > _KEPT_READINGS:
            del self._readings[next(iter(self._readings))]
        return reading

    def over_speeds(self, excitation: LineExcitation, speeds: Reals, read: GridReader) -> Reals:
        """Return what `read` takes from the response to every order at each speed.

        `read` gets whole speeds, with the orders running fastest. Along its last axis it returns
        the same number of values for each speed.
        """
        unused = SpeedGridCache(len(self.line.parent), len(excitation.orders))
        cache = self._caches[excitation] = self._caches.pop(excitation, unused)
        if len(self._caches) > _KEPT_EXCITATIONS:
            del self._caches[next(iter(self._caches))]
        return cache.read(partial(self._solve_pairs, excitation.sources), speeds, read)
