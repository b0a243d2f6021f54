"""The torques on a line's bodies through an event."""

import math

import numpy as np

from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.transient.equations import Equations, Linear
from crankcalc.driveline.transient.event import Event
from crankcalc.numerics.arrays import TURN, Complexes, Reals, denoise

# A passage is cut into bands of speed. Across one, the orders change evenly and A is held.
_BAND = 0.02
_BAND_WITH_PENDULUMS = 0.004


class Drive:
    def __init__(self, equations: Equations, excitation: Excitation, event: Event) -> None:
        self.equations = equations
        self.event = event
        self.orders = excitation.orders
        system = self.system = equations.system
        self.edges = self._band_edges()
        self.ends = np.r_[event.duration]
        if event.is_passage:
            shares = (self.edges[1:-1] - event.first) / (event.last - event.first)
            self.ends = np.r_[event.ramp * shares, event.duration]
        self.means = self._mean_torques(excitation)
        phasors = self._phasors(excitation)
        steady = denoise(self.means @ equations.twisting, np.abs(self.means).max())

        propeller = system.load.propeller
        self.turning = 0 if propeller is None else equations.body(propeller)
        self.damping_changes = event.is_passage and bool(system.propeller_damping(self.edges))
        self.tuning_changes = event.is_passage and bool(system.pendulums)
        is_driven = np.abs(phasors).sum(axis=(0, 1)) + np.abs(steady).sum(axis=0) > 0
        is_driven[[self.turning, *(equations.body(added.disc) for added in event.torques)]] = True
        for index in system.pendulums:
            is_driven |= equations.twisting[equations.slot(index)] != 0
        self.driven = np.flatnonzero(is_driven)
        self.phasors, self.steady = phasors[..., self.driven], steady[:, self.driven]

    def _band_edges(self) -> Reals:
        first, last = self.event.first, self.event.last
        if not (self.event.is_passage and first and last):
            return np.array([first, last])
        width = _BAND_WITH_PENDULUMS if self.system.pendulums else _BAND
        return np.geomspace(first, last, 1 + math.ceil(abs(math.log(last / first)) / width))

    def _mean_torques(self, excitation: Excitation) -> Reals:
        """Band edge × spring, referred."""
        equations = self.equations
        by_part = self.system.mean_torques(excitation, self.edges)
        means = np.zeros((len(self.edges), len(equations.line.parent)))
        for index, nodes in enumerate(equations.line.link_nodes):
            means[:, nodes] = by_part[index, :, None] * equations.referring(index)
        return means[:, equations.nodes]

    def _phasors(self, excitation: Excitation) -> Complexes:
        """Band edge × order × body."""
        line = self.equations.line
        count = len(self.orders)
        speeds = np.repeat(self.edges, count)
        index = np.tile(np.arange(count), len(self.edges))
        phasors = np.zeros((len(speeds), line.membership.shape[1]), complex)
        if count:
            applied = self.system.applied(excitation.sources, speeds, index)
            for node, values in applied.items():
                phasors[:, line.bodies[node]] += values
            has_gaps = any(link.backlash for link in self.system.links)
            if line.loss_factor.any() and not (self.event.is_passage or has_gaps):
                phasors += self._rest_of_the_loss(speeds, speeds * self.orders[index], applied)
        return phasors.reshape(len(self.edges), count, line.membership.shape[1])

    def _rest_of_the_loss(
        self, speeds: Reals, frequency: Reals, applied: dict[int, Complexes]
    ) -> Complexes:
        """At one speed, what the viscous stand-in gets wrong in the settled motion is known, and
        is put back.
        """
        equations = self.equations
        line = self.equations.line
        angles = self.system.respond(speeds, frequency, applied).angle
        twists = angles[line.inner] - angles
        viscous = equations.for_loss + np.diag(equations.pendulum_loss(speeds[0]))
        springs = np.nan_to_num(self.system.line_at(speeds[0]).stiffness, posinf=0)
        surplus = frequency * (viscous @ twists) - (line.loss_factor * springs)[:, None] * twists
        return 1j * surplus.T @ line.twisting

    @property
    def size(self) -> float:
        """Of the greatest torque that changes, referred."""
        event = self.event
        discs = self.system.discs
        sizes = [added.size * discs[added.disc].ratio for added in event.torques]
        if event.ice:
            sizes.append(event.ice.torque * discs[event.ice.disc].ratio)
        sizes += [np.abs(self.phasors).max(initial=0), 1e-3 * np.abs(self.means).max()]
        return max(sizes) or 1.0

    def band_at(self, time: float) -> int:
        return min(int(np.searchsorted(self.ends, time, side="right")), len(self.ends) - 1)

    def held_speed(self, band: int) -> float:
        """The speed at which A is made for this band."""
        changes = self.damping_changes or self.tuning_changes
        return float(self.edges[band : band + 2].mean()) if changes else self.event.first

    def _between(self, band: int, times: Reals, low: Reals, high: Reals) -> Reals:
        if not self.event.is_passage:
            return low
        start, end = self.edges[band : band + 2]
        return low + ((self.event.speed(times) - start) / (end - start))[:, None] * (high - low)

    def mean_torques(self, band: int, times: Reals) -> Reals:
        return self._between(band, times, *self.means[band : band + 2])

    def _column(self, disc: int) -> int:
        return int(np.searchsorted(self.driven, self.equations.body(disc)))

    def inputs(self, band: int, times: Reals, with_added: bool) -> Reals:
        """Time × driven body: all that is known beforehand."""
        turns = self.event.angle(times)[:, None] * (self.orders / TURN)
        # Once the whole turns are off, single precision is enough, and several times as fast.
        angles = (TURN * (turns - np.floor(turns))).astype(np.float32)
        waves = np.hstack([np.sin(angles), np.cos(angles)]).astype(float)

        def at_edge(edge: int) -> Reals:
            return (
                waves @ np.vstack([self.phasors[edge].real, self.phasors[edge].imag])
                + self.steady[edge]
            )

        inputs = at_edge(band)
        if self.event.is_passage:
            inputs = self._between(band, times, inputs, at_edge(band + 1))
        for added in self.event.torques if with_added else ():
            inputs[:, self._column(added.disc)] += self.system.discs[added.disc].ratio * added.at(
                times
            )
        return inputs

    def missed(self, times: Reals) -> Reals:
        """For each step, the greatest share of an added torque that a straight line misses."""
        shares = [added.missed(times) / added.size for added in self.event.torques if added.size]
        return np.max([np.zeros(len(times) - 1), *shares], axis=0)

    @property
    def feeds_back(self) -> bool:
        return bool(self.event.ice) or self.damping_changes or self.tuning_changes

    def ice_angle(self, times: Reals, states: Reals) -> Reals:
        assert self.event.ice
        turned = self.event.angle(times) + states[:, self.equations.size - 2]
        return self.system.discs[self.event.ice.disc].ratio * turned

    def feedback(self, band: int, linear: Linear, times: Reals, motion: Reals) -> Reals:
        """The inputs that depend on the `motion`, [z, u]: ice, and what holding A leaves out."""
        equations = self.equations
        system = self.system
        ice = self.event.ice
        inputs = np.zeros((len(times), len(self.driven)))
        speeds = np.r_[self.event.speed(times), self.held_speed(band)]
        if ice:
            torque = ice.at(self.ice_angle(times, motion))
            inputs[:, self._column(ice.disc)] += system.discs[ice.disc].ratio * torque
        if self.damping_changes:
            (damping,) = system.propeller_damping(speeds).values()
            column = np.searchsorted(self.driven, self.turning)
            inputs[:, column] -= (damping[:-1] - damping[-1]) * (
                motion @ linear.speeds[self.turning]
            )
        for index in system.pendulums if self.tuning_changes else ():
            slot = equations.slot(index)
            torque = ((speeds[:-1] / speeds[-1]) ** 2 - 1) * (motion @ linear.torques[slot])
            inputs -= torque[:, None] * equations.twisting[slot, self.driven]
        return inputs
