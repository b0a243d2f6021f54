"""Critical speeds, the exact peaks near them, and a speed grid that misses none."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from crankcalc.driveline.excitation import Excitation, Source
from crankcalc.driveline.modes import damping_factors
from crankcalc.driveline.response import Response
from crankcalc.driveline.steady import part_loads
from crankcalc.driveline.steady.critical_speeds import crossings
from crankcalc.driveline.system import System
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.numerics.peaks import highest_in, refine_peaks

_FLANKED = 100
_REFINED = 300
_LEAST_DAMPING = 0.005  # of critical; bare steel shafting has about this much


class Resonances:
    """Each meeting of a mode and an order within the speed range."""

    def __init__(
        self, system: System, excitation: Excitation, low: float, high: float, above: float = 0.0
    ) -> None:
        """Only of the orders `above` this one."""
        self.system = system
        self.excitation = excitation
        self.range = (low, high)
        found = crossings(system, excitation.orders, low, high, above)
        self.mode, self.index, self.speeds, self._modes, self._rows, self._room = found
        self.frequency = self._modes.frequency[self._rows]
        self._inertia = self._modes.inertia[self._rows]
        self.shafts = system.springs

    @cached_property
    def _modal_damping(self) -> Reals:
        system = self.system
        count = len(self.mode)
        blocks = np.array_split(np.arange(count), 1 + count // 200)
        factors = (
            damping_factors(
                system.line, self._modes, self._rows[b], system.ground_damping(self.speeds[b])
            )
            for b in blocks
        )
        damping = np.concatenate([(block**2).sum(axis=1) for block in factors])
        if system.modal_damping:
            twist = self._modes.twist[self._rows]
            damping += (twist @ system.modal_matrix * twist).sum(axis=1)
        return damping

    @cached_property
    def damping_ratio(self) -> Reals:
        ratio = self._modal_damping / (2 * self.frequency * self._inertia)
        return np.where(ratio < 1e-13, 0.0, ratio)

    def terms(self, sources: list[Source]) -> tuple[Reals, Complexes]:
        """The real amplitude at each source's mass and its torque there: source × resonance."""
        line = self.system.line
        shape = self._modes.shape
        nodes = [line.disc_nodes[source.disc] for source in sources]
        amplitudes = shape[self._rows[None], np.array(nodes)[:, None]] * line.ratio[nodes, None]
        return amplitudes, np.array([source.at(self.speeds, self.index) for source in sources])

    def _modal_torque(self, sources: list[Source]) -> Reals:
        amplitudes, torques = self.terms(sources)
        return denoise(
            np.abs((amplitudes * torques).sum(axis=0)), 1e3 * np.abs(torques).max(axis=0)
        )

    def vector_sums(self) -> Reals:
        """|Σ amplitude × unit phasor| over the cylinders; where they are silent, over all."""
        sums = np.zeros(len(self.speeds))
        cylinders = [source for source in self.excitation.sources if source.origin == "cylinder"]
        for sources in filter(None, (self.excitation.sources, cylinders)):
            largest = np.abs(self.terms(sources)[1]).max(axis=0)
            sums = np.where(
                largest > 0, self._modal_torque(sources) / np.where(largest > 0, largest, 1), sums
            )
        return sums

    def estimate(self, sources: list[Source], parts: Integers) -> Reals:
        """Aertssen's energy balance: the work done on the undamped shape is all damped."""
        system = self.system
        per_amplitude = [
            np.abs(self._modes.torque[row, system.line.link_nodes[part]]).max()
            / system.part_ratios[part]
            for row, part in zip(self._rows, parts, strict=True)
        ]
        driven = self._modal_torque(sources) * per_amplitude
        damped = self.damping_ratio > 0
        undamped = np.where(driven > 0, np.inf, 0.0)
        return np.where(
            damped, driven / np.where(damped, self.frequency * self._modal_damping, 1.0), undamped
        )

    def rough_torques(self) -> Reals:
        """The energy balance in every shaft, with a little damping at least: shaft × resonance."""
        system = self.system
        line = self.system.line
        ratio = np.maximum(self.damping_ratio, _LEAST_DAMPING)
        resisting = 2 * ratio * self.frequency**2 * self._inertia
        amplitude = self._modal_torque(self.excitation.sources) / resisting
        twisting = np.abs(self._modes.torque[self._rows])
        by_shaft = [
            twisting[:, line.link_nodes[p]].max(axis=1) / system.part_ratios[p] for p in self.shafts
        ]
        return np.array(by_shaft) * amplitude

    def torques(self) -> Reals:
        """Each resonance's own order at its speed: shaft × resonance."""

        def read(response: Response, frequency: Reals, _: slice) -> Reals:
            return part_loads.amplitudes(self.system, response, frequency, self.shafts)

        return self.system.at_pairs(self.excitation.sources, self.speeds, self.index, read)

    @cached_property
    def worst(self) -> tuple[Integers, Reals, Reals]:
        """The part that each resonance strains most, its torque, and any shaft's top stress."""
        moduli = np.array([[self.system.parts[part].section_modulus] for part in self.shafts])

        def read(response: Response, frequency: Reals, block: slice) -> Reals:
            torques = part_loads.amplitudes(self.system, response, frequency, self.shafts)
            worst = self.system.severity(self.shafts, self.speeds[block], torques).argmax(axis=0)
            highest = np.fmax.reduce(torques / moduli, axis=0)
            return np.array([worst, torques[worst, np.arange(len(worst))], highest])

        worst, torques, stresses = self.system.at_pairs(
            self.excitation.sources, self.speeds, self.index, read
        )
        return np.array(self.shafts)[worst.astype(int)], torques, stresses

    def own_phasors(self, sources: list[Source], rows: Integers, speeds: Reals) -> Complexes:
        """The torque in each resonance's worst part, where its mode twists it most."""
        system = self.system
        parts = self.worst[0][rows]

        def read(response: Response, frequency: Reals, block: slice) -> Complexes:
            found = np.zeros(len(frequency), complex)
            for part in np.unique(parts[block]):
                columns = np.flatnonzero(parts[block] == part)
                torques = self._modes.torque[self._rows[rows][block][columns]]
                hardest = np.abs(torques[:, system.line.link_nodes[part]]).argmax(axis=1)
                phasors = part_loads.phasors(system, response, frequency, part)[hardest, columns]
                is_unbounded = part_loads.is_unbounded(system, response, part)[columns]
                found[columns] = np.where(is_unbounded, np.inf, phasors)
            return found

        return system.at_pairs(sources, speeds, self.index[rows], read)

    def peaks(self) -> tuple[Reals, Reals]:
        """Damping moves the true peak off the undamped speed. It is sought near by, short of the
        next mode, for the resonances that matter most.
        """
        reach = np.minimum(3 * self.damping_ratio + 1e-12, 0.5)
        below, above = np.minimum(reach, self._room / self.frequency)
        low, high = np.clip(self.speeds * np.array([1 - below, 1 + above]), *self.range)
        rows = np.argsort(-self.worst[1])[:_REFINED]

        def height(trials: Reals, which: Integers) -> Reals:
            return np.abs(self.own_phasors(self.excitation.sources, rows[which], trials)) ** 2

        found, squares = highest_in(height, low[rows], high[rows])
        speeds, torques = np.full((2, len(self.speeds)), np.nan)
        speeds[rows] = found
        torques[rows] = np.sqrt(squares)
        at_critical = self.worst[1] >= torques
        speeds[at_critical] = self.speeds[at_critical]
        return speeds, np.maximum(self.worst[1], torques)

    def grid(self, points: int) -> Reals:
        """Even speeds, every critical speed, the flanks of narrow peaks, and each true peak."""
        low, high = self.range
        even = np.linspace(low, high, points)
        widths = self.speeds * np.maximum(self.damping_ratio, 1e-4)
        strongest = np.arange(len(widths))
        if len(widths) > _FLANKED:
            strongest = np.argsort(-self.worst[1])[:_FLANKED]
        narrow = strongest[widths[strongest] < even[1] - even[0]]
        flanks = self.speeds[narrow, None] + widths[narrow, None] * np.array([-3, -1, 1, 3])
        speeds = _distinct(np.r_[even, flanks[(flanks > low) & (flanks < high)]], self.speeds)
        speeds = _distinct(self._true_peaks(speeds, self._energy, 0.0), speeds)
        # A light part may peak where the whole line's energy shows nothing.
        if self.system.rated:
            speeds = _distinct(self._true_peaks(speeds, self._share_of_limits, 1e-3), speeds)
        return speeds

    def _energy(self, response: Response, frequency: Reals, speeds: Reals) -> Reals:
        line = self.system.line
        elastic = self.system.line.elastic
        weights = np.zeros(len(line.parent))
        weights[elastic] = 1 / line.stiffness[elastic]
        parts = weights @ np.square(response.torque.view(float))
        stored = parts[::2] + parts[1::2]
        return np.where(response.unbounded_torque.any(axis=0), np.inf, stored)

    def _share_of_limits(self, response: Response, frequency: Reals, speeds: Reals) -> Reals:
        system = self.system
        torques = part_loads.amplitudes(system, response, frequency, system.rated)
        return system.severity(system.rated, speeds, torques).max(axis=0) ** 2

    def _true_peaks(
        self, speeds: Reals, measure: Callable[[Response, Reals, Reals], Reals], gain: float
    ) -> Reals:
        """Where a squared measure of each order peaks above the grid by more than `gain`. Heavy
        damping can lock two masses together, and so make a narrow peak that is at no undamped
        frequency.
        """

        def at(speeds: Reals, index: Integers) -> Reals:
            def read(response: Response, frequency: Reals, block: slice) -> Reals:
                return measure(response, frequency, speeds[block])

            return self.system.at_pairs(self.excitation.sources, speeds, index, read)

        count = len(self.excitation.orders)

        def on_grid(response: Response, frequency: Reals) -> Reals:
            orders = self.excitation.orders
            return measure(response, frequency, (frequency.reshape(-1, count) / orders).ravel())

        values = self.system.over_speeds(self.excitation, speeds, on_grid).reshape(
            len(speeds), count
        )
        inner = values[1:-1]
        before, index = np.nonzero(
            (inner > values[:-2]) & (inner > values[2:]) & np.isfinite(inner)
        )
        greatest = np.argsort(-inner[before, index])[:_REFINED]
        before, index = before[greatest], index[greatest]

        around = before + np.arange(3)[:, None]
        crests = inner[before, index]
        wanted = crests + np.maximum(1e-6 * crests, 2 * gain * np.sqrt(crests))
        found, heights = refine_peaks(
            lambda trials, which: at(trials, index[which]),
            speeds[around],
            values[around, index],
            wanted,
        )
        return found[heights > wanted]


def _distinct(others: Reals, kept: Reals) -> Reals:
    """Both sets in order, without what only round-off tells apart."""
    every = np.concatenate([kept, others])
    _, first = np.unique(np.log(every).round(11), return_index=True)
    return np.asarray(every[first])
