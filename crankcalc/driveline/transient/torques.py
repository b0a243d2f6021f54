"""The torques on a line's bodies through an event are the input u of its state equations.

A passage is cut into narrow bands of speed. Across one band the orders' phasors and the mean
torques change linearly, and the matrix A is held constant. An event at one speed is a single band.
All torques are in N·m, referred to the speed of the first mass.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from crankcalc.driveline.excitation import LineExcitation, TorqueSource
from crankcalc.driveline.transient.equations import LinearEquations, StateEquations
from crankcalc.driveline.transient.event import TransientEvent
from crankcalc.numerics.arrays import REVOLUTION, Complexes, Reals, denoise

# The greatest width of a band, as a share of its speed. A pendulum's tuning follows the speed.
_BAND_WIDTH = 0.02
_BAND_WIDTH_WITH_PENDULUMS = 0.004
_BANDS_OF_ONE_DAMPING = 13  # the feedback makes up for what the damping differs from theirs
# At rest no cylinder holds any pressure, so the orders build up during the first compression.
_BUILD_UP_ANGLE = REVOLUTION / 6


class EventTorques:
    """An event's torques are its mean torques, its orders, its added torques and its ice.

    Most are `prescribed` functions of time. The rest are `feedback`, which depends on the motion.
    """

    def __init__(
        self, equations: StateEquations, excitation: LineExcitation, event: TransientEvent
    ) -> None:
        self.equations = equations
        self.event = event
        self.orders = excitation.orders
        system = self.system = equations.system
        self.edge_speeds = self._edge_speeds()
        self.band_end_times = np.r_[event.duration]
        if event.is_passage:
            self.band_end_times = np.r_[event.time_at(self.edge_speeds[1:-1]), event.duration]
        self.edge_means = self._edge_means(excitation)
        phasors = self._edge_phasors(excitation.sources)
        # The steady torques on the bodies are those that leave the springs their mean torques.
        steady = denoise(self.edge_means @ equations.twisting, np.abs(self.edge_means).max())

        propeller = system.load.propeller
        # The body whose angle z holds: the propeller, since ice acts by its true angle.
        self.angle_body = 0 if propeller is None else equations.body(propeller)
        self._damping_varies = event.is_passage and bool(system.propeller_damping(self.edge_speeds))
        self._tuning_varies = event.is_passage and bool(system.pendulums)
        is_driven = np.abs(phasors).sum(axis=(0, 1)) + np.abs(steady).sum(axis=0) > 0
        with_added = [equations.body(added.disc) for added in event.torques]
        is_driven[[self.angle_body, *with_added]] = True
        for index in system.pendulums:
            is_driven |= equations.twisting[equations.slot(index)] != 0
        self.driven = np.flatnonzero(is_driven)  # the bodies that have a place in u
        self.edge_phasors = phasors[..., self.driven]
        self.edge_steady = steady[:, self.driven]

    def _edge_speeds(self) -> Reals:
        """Return the speeds at the edges of the bands, from the event's first to its last."""
        first, last = self.event.first_speed, self.event.last_speed
        if not (self.event.is_passage and first and last):
            return np.array([first, last])
        if self.event.is_start_or_stop and not self.system.pendulums:
            # What changes with the speed is small at a crawl, so the bands are all as wide.
            count = math.ceil(abs(last - first) / max(first, last) / _BAND_WIDTH)
            return np.linspace(first, last, 1 + count)
        width = _BAND_WIDTH_WITH_PENDULUMS if self.system.pendulums else _BAND_WIDTH
        return np.geomspace(first, last, 1 + math.ceil(abs(math.log(last / first)) / width))

    def _edge_means(self, excitation: LineExcitation) -> Reals:
        """Return the springs' mean torques, as band edge × spring."""
        equations = self.equations
        by_part = self.system.mean_torques(excitation, self.edge_speeds)
        means = np.zeros((len(self.edge_speeds), len(equations.line.parent)))
        for index, nodes in enumerate(equations.line.link_nodes):
            means[:, nodes] = by_part[index, :, None] * equations.referral_factor(index)
        return means[:, equations.spring_nodes]

    def _edge_phasors(self, sources: Sequence[TorqueSource]) -> Complexes:
        """Return the phasors of the exciting torques, as band edge × order × body."""
        line = self.equations.line
        count = len(self.orders)
        speeds = np.repeat(self.edge_speeds, count)
        index = np.tile(np.arange(count), len(self.edge_speeds))
        phasors = np.zeros((len(speeds), line.membership.shape[1]), complex)
        if count:
            applied = self.system.applied_torques(sources, speeds, index)
            for node, values in applied.items():
                phasors[:, line.bodies[node]] += values
            if line.loss_factor.any() and not (self.event.is_passage or self.system.has_backlash):
                phasors += self._loss_correction(speeds, speeds * self.orders[index], applied)
        by_edge = phasors.reshape(len(self.edge_speeds), count, line.membership.shape[1])
        if self.event.is_from_rest:
            turned = self.event.angle(self.event.time_at(self.edge_speeds))
            by_edge *= np.minimum(turned / _BUILD_UP_ANGLE, 1.0)[:, None, None]
        return by_edge

    def phasors_of(self, sources: Sequence[TorqueSource]) -> Complexes:
        """Return the share of `edge_phasors` that comes from these of the excitation's sources."""
        return self._edge_phasors(sources)[..., self.driven]

    def _loss_correction(
        self, speeds: Reals, frequency: Reals, applied: dict[int, Complexes]
    ) -> Complexes:
        """Return the torque phasors that make the steady state equal the harmonic solution's.

        Viscous damping stands for the loss factors, and is right only at the natural frequencies.
        At one speed its error in the steady state is known beforehand, so it can be put back.
        """
        equations = self.equations
        line = self.equations.line
        angles = self.system.respond(speeds, frequency, applied).angle
        twists = angles[line.inner] - angles
        viscous = equations.equivalent_damping + np.diag(equations.pendulum_damping(speeds[0]))
        springs = np.nan_to_num(self.system.line_at(speeds[0]).stiffness, posinf=0)
        surplus = frequency * (viscous @ twists) - (line.loss_factor * springs)[:, None] * twists
        return 1j * surplus.T @ line.twisting

    @cached_property
    def scale(self) -> float:
        """Return the size of the greatest torque that varies, which tolerances are shares of.

        It is at least a thousandth of the greatest mean torque, and 1 N·m if no torque acts at all.
        """
        event = self.event
        discs = self.system.discs
        sizes = [added.peak * discs[added.disc].ratio for added in event.torques]
        if event.ice:
            sizes.append(event.ice.torque * discs[event.ice.disc].ratio)
        sizes += [np.abs(self.edge_phasors).max(initial=0), 1e-3 * np.abs(self.edge_means).max()]
        return max(sizes) or 1.0

    def band_at(self, time: float) -> int:
        """Return the number of the band that the event is in at this time."""
        ends = self.band_end_times
        return min(int(ends.searchsorted(time, side="right")), len(ends) - 1)

    def by_band(self, times: Reals) -> Iterator[tuple[int, slice]]:
        """Yield each band that some of these rising times lie in, with the slice of those."""
        first, last = self.band_at(times[0]), self.band_at(times[-1])
        cuts = [0, *np.searchsorted(times, self.band_end_times[first:last]), len(times)]
        for band, (start, end) in enumerate(itertools.pairwise(cuts), first):
            if start < end:
                yield band, slice(start, end)

    def held_speed(self, band: int) -> float:
        """Return the speed at which A is made for this band.

        Where A does not depend on the speed it is the first one, so that all bands share one A.
        In a start or a stop, where only the propeller's damping does, many bands share each.
        """
        if self._damping_varies and self.event.is_start_or_stop and not self._tuning_varies:
            first = band - band % _BANDS_OF_ONE_DAMPING
            return float(self.edge_speeds[first : first + _BANDS_OF_ONE_DAMPING + 1].mean())
        if self._damping_varies or self._tuning_varies:
            return float(self.edge_speeds[band : band + 2].mean())
        return self.event.first_speed

    def _interpolate(self, band: int, times: Reals, at_start: Reals, at_end: Reals) -> Reals:
        """Return values at these times, linear in the speed between the band's two edges."""
        if not self.event.is_passage:
            return at_start
        start, end = self.edge_speeds[band : band + 2]
        shares = (self.event.speed(times) - start) / (end - start)
        return at_start + shares[:, None] * (at_end - at_start)

    def mean_torques(self, band: int, times: Reals) -> Reals:
        """Return the springs' mean torques, as time × spring; at one speed, only by spring."""
        return self._interpolate(band, times, *self.edge_means[band : band + 2])

    def without_means(self, times: Reals, torques: Reals) -> Reals:
        """Return the vibratory part of the springs' torques, as time × spring, at rising times."""
        if not self.event.is_passage:
            return torques - self.edge_means[0]
        vibratory = np.empty_like(torques)
        speeds = self.event.speed(times)
        for band, rows in self.by_band(times):
            start, end = self.edge_speeds[band : band + 2]
            shares = (speeds[rows] - start) / (end - start)
            means = self.edge_means[band : band + 2].T @ np.array([1 - shares, shares])
            np.subtract(torques[rows], means.T, out=vibratory[rows])
        return vibratory

    def _input_column(self, disc: int) -> int:
        return int(np.searchsorted(self.driven, self.equations.body(disc)))

    @cached_property
    def _edge_weights(self) -> Reals:
        """Return the factors of the orders' sines and then cosines, as band edge × wave × body."""
        return np.concatenate([self.edge_phasors.real, self.edge_phasors.imag], axis=1)

    def _waves(self, times: Reals) -> Reals:
        """Return the orders' sines and then their cosines, as time × wave."""
        cycles = self.event.angle(times)[:, None] * (self.orders / REVOLUTION)
        cycles -= np.floor(cycles)
        cycles *= REVOLUTION
        # Once the whole cycles are off, single precision is enough, and several times as fast.
        angles = cycles.astype(np.float32)
        return np.concatenate([np.sin(angles), np.cos(angles)], axis=1, dtype=float)

    def _steady_and_orders(self, band: int, times: Reals, waves: Reals) -> Reals:
        """Return the steady torques and the orders, given the `_waves` at these times."""
        inputs: Reals = waves @ self._edge_weights[band] + self.edge_steady[band]
        if not self.event.is_passage:
            return inputs
        at_end = waves @ self._edge_weights[band + 1] + self.edge_steady[band + 1]
        return self._interpolate(band, times, inputs, at_end)

    def prescribed(self, band: int, times: Reals, with_added: bool) -> Reals:
        """Return the torques that do not depend on the motion, as time × driven body.

        They are the steady torques and the orders, and the event's own torques if `with_added`.
        """
        inputs = self._steady_and_orders(band, times, self._waves(times))
        for added in self.event.torques if with_added else ():
            ratio = self.system.discs[added.disc].ratio
            inputs[:, self._input_column(added.disc)] += ratio * added.at(times)
        return inputs

    def prescribed_in_block(self, band: int, times: Reals) -> Reals:
        """Return `prescribed` at rising times, the last of which may lie just beyond this band.

        In a start or a stop the torques turn sharply at some edges. There each time takes its own
        band, since a jump between two blocks would set a stiff shaft ringing.
        """
        if not self.event.is_start_or_stop:
            return self.prescribed(band, times, with_added=times[0] >= 0)
        waves = self._waves(times)
        return np.concatenate(
            [
                self._steady_and_orders(at, times[rows], waves[rows])
                for at, rows in self.by_band(times)
            ]
        )

    def interpolation_errors(self, times: Reals) -> Reals:
        """Return for each step the greatest share of an added torque's peak that a chord misses."""
        shares = [
            added.interpolation_errors(times) / added.peak
            for added in self.event.torques
            if added.peak
        ]
        return np.max([np.zeros(len(times) - 1), *shares], axis=0)

    @property
    def has_feedback(self) -> bool:
        """Return whether any torque depends on the motion."""
        return bool(self.event.ice) or self._damping_varies or self._tuning_varies

    def propeller_angle(self, times: Reals, states: Reals) -> Reals:
        """Return the true angle in rad that a propeller in ice has turned since time 0."""
        assert self.event.ice
        referred = self.event.angle(times) + states[:, self.equations.angle_slot]
        return self.system.discs[self.event.ice.disc].ratio * referred

    def excess_damping(self, times: Reals, held_speed: float) -> Reals:
        """Return by how much the propeller's damping at these times exceeds that at one speed."""
        speeds = np.r_[self.event.speed(times), held_speed]
        (damping,) = self.system.propeller_damping(speeds).values()
        return damping[:-1] - damping[-1]

    def feedback(self, band: int, linear: LinearEquations, times: Reals, motion: Reals) -> Reals:
        """Return the torques that depend on the motion, as time × driven body.

        `motion` holds [z, u] at each time. The torques are the ice's, and what holding A through a
        band leaves out: the change in the propeller's damping and in the pendulums' stiffness.
        """
        equations = self.equations
        system = self.system
        ice = self.event.ice
        inputs = np.zeros((len(times), len(self.driven)))
        speeds = np.r_[self.event.speed(times), self.held_speed(band)]
        if ice:
            torque = ice.at(self.propeller_angle(times, motion))
            inputs[:, self._input_column(ice.disc)] += system.discs[ice.disc].ratio * torque
        if self._damping_varies:
            column = np.searchsorted(self.driven, self.angle_body)
            vibratory_speed = motion @ linear.speeds[self.angle_body]
            inputs[:, column] -= self.excess_damping(times, speeds[-1]) * vibratory_speed
        for index in system.pendulums if self._tuning_varies else ():
            slot = equations.slot(index)
            torque = ((speeds[:-1] / speeds[-1]) ** 2 - 1) * (motion @ linear.torques[slot])
            inputs -= torque[:, None] * equations.twisting[slot, self.driven]
        return inputs
