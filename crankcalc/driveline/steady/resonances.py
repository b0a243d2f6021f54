"""This module finds a line's resonances, their torques, and a speed grid that misses none."""

from functools import cached_property

import numpy as np

from crankcalc.driveline.excitation import LineExcitation, TorqueSource
from crankcalc.driveline.modes import damping_factors
from crankcalc.driveline.response import TorsionalResponse
from crankcalc.driveline.steady import part_loads, speed_grid
from crankcalc.driveline.steady.critical_speeds import crossings
from crankcalc.driveline.steady.curve_corners import curve_corner_speeds
from crankcalc.driveline.system import TorsionalSystem
from crankcalc.numerics.arrays import Complexes, Integers, Reals, denoise
from crankcalc.numerics.peaks import highest_in
from crankcalc.numerics.screening import is_exhaustive

_MAX_FLANKED = 100
_MAX_SEARCHED = 300
_FLANKS = np.array([-3, -1, 1, 3])  # in half-widths of a resonance
_MIN_WIDTH = 1e-4  # of the critical speed; it stands for an undamped resonance's half-width
LEAST_DAMPING = 0.005  # of critical; bare steel shafting has about this much


class Resonances:
    """The resonances are the meetings of a mode and an order, between two speeds in rad/s.

    Only the orders higher than `above` count. The arrays go by resonance: `mode` counts from 0,
    `index` is that of the order in the excitation, `speeds` holds the undamped critical speed, and
    `frequency` the mode's in rad/s. Torques are real amplitudes in N·m, of the resonant order
    alone. `torques`, `rough_torques`, `worst` and `grid` cover every phase of any free engines.
    """

    def __init__(
        self,
        system: TorsionalSystem,
        excitation: LineExcitation,
        low: float,
        high: float,
        above: float = 0.0,
    ) -> None:
        self.system = system
        self.excitation = excitation
        self.range = (low, high)
        met = crossings(system, excitation.orders, low, high, above)
        self.mode, self.index, self.speeds, self._modes, self._rows, self._half_gaps = met
        self.frequency = self._modes.frequency[self._rows]
        self._inertia = self._modes.inertia[self._rows]
        self.shafts = system.springs

    @cached_property
    def _modal_damping(self) -> Reals:
        """Return the damping φᵀCφ of each resonance's mode, at its speed and frequency."""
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
        """Return each resonance's share of critical damping; exactly 0 if it is undamped."""
        ratio = self._modal_damping / (2 * self.frequency * self._inertia)
        return np.where(ratio < 1e-13, 0.0, ratio)

    def excitation_terms(self, sources: list[TorqueSource]) -> tuple[Reals, Complexes]:
        """Return the mode's real amplitude at each source's mass, and the source's torque phasor.

        Both are source × resonance. Their products add up to the torque that excites the mode.
        """
        line = self.system.line
        shape = self._modes.shape
        nodes = [line.disc_nodes[source.disc] for source in sources]
        amplitudes = shape[self._rows[None], np.array(nodes)[:, None]] * line.ratio[nodes, None]
        return amplitudes, np.array([source.at(self.speeds, self.index) for source in sources])

    def _modal_torque(self, sources: list[TorqueSource]) -> Reals:
        """Return the amplitude with which these sources together excite each resonance's mode."""
        amplitudes, torques = self.excitation_terms(sources)
        return denoise(
            np.abs((amplitudes * torques).sum(axis=0)), 1e3 * np.abs(torques).max(axis=0)
        )

    def vector_sums(self) -> Reals:
        """Return each resonance's vector sum, |Σ amplitude × torque| over the largest torque.

        The sum is over the cylinders, or over all sources in an order that the cylinders lack.
        """
        sums = np.zeros(len(self.speeds))
        cylinders = [source for source in self.excitation.sources if source.origin == "cylinder"]
        for sources in filter(None, (self.excitation.sources, cylinders)):
            largest = np.abs(self.excitation_terms(sources)[1]).max(axis=0)
            sums = np.where(
                largest > 0, self._modal_torque(sources) / np.where(largest > 0, largest, 1), sums
            )
        return sums

    def estimate(self, sources: list[TorqueSource], parts: Integers) -> Reals:
        """Return Aertssen's estimate of the torque that these sources put in one part each.

        It is an energy balance: all the work done on the undamped shape is damped. `parts` names a
        part for each resonance. An undamped mode that is excited gives infinity.
        """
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
        """Return the energy balance's torque in every shaft, as shaft × resonance.

        Each mode counts as having at least 0.5 % of critical damping, so all are finite.
        """
        system = self.system
        line = self.system.line
        ratio = np.maximum(self.damping_ratio, LEAST_DAMPING)
        resisting = 2 * ratio * self.frequency**2 * self._inertia
        by_engine = self.excitation.sources_by_engine.values()
        amplitude = sum(map(self._modal_torque, by_engine)) / resisting
        twisting = np.abs(self._modes.torque[self._rows])
        by_shaft = [
            twisting[:, line.link_nodes[p]].max(axis=1) / system.part_ratios[p] for p in self.shafts
        ]
        return np.array(by_shaft) * amplitude

    def torques(self) -> Reals:
        """Return the exact torque in every shaft at each critical speed, as shaft × resonance."""

        def read(response: TorsionalResponse, frequency: Reals, _: slice) -> Reals:
            return part_loads.amplitudes(self.system, response, frequency, self.shafts)

        by_engine = [
            self.system.at_pairs(sources, self.speeds, self.index, read)
            for sources in self.excitation.sources_by_engine.values()
        ]
        return np.asarray(np.sum(by_engine, axis=0))

    @cached_property
    def worst(self) -> tuple[Integers, Reals, Reals]:
        """Return each resonance's worst part, the torque there, and the highest stress anywhere.

        All are at the critical speed. The worst part is the first by `TorsionalSystem.severity`.
        """
        moduli = np.array([[self.system.parts[part].section_modulus] for part in self.shafts])

        def worst_of(torques: Reals, speeds: Reals) -> Reals:
            worst = self.system.severity(self.shafts, speeds, torques).argmax(axis=0)
            highest = np.fmax.reduce(torques / moduli, axis=0)
            return np.array([worst, torques[worst, np.arange(len(worst))], highest])

        def read(response: TorsionalResponse, frequency: Reals, block: slice) -> Reals:
            torques = part_loads.amplitudes(self.system, response, frequency, self.shafts)
            return worst_of(torques, self.speeds[block])

        worst, torques, stresses = (
            worst_of(self.torques(), self.speeds)
            if self.excitation.free_engines
            else self.system.at_pairs(self.excitation.sources, self.speeds, self.index, read)
        )
        return np.array(self.shafts)[worst.astype(int)], torques, stresses

    def worst_part_phasors(
        self, sources: list[TorqueSource], rows: Integers, speeds: Reals
    ) -> Complexes:
        """Return the torque phasor in the worst part of the resonances `rows`, at one speed each.

        A divided shaft is read where the mode twists it most. An unbounded torque is infinite.
        """
        system = self.system
        parts = self.worst[0][rows]

        def read(response: TorsionalResponse, frequency: Reals, block: slice) -> Complexes:
            own = np.zeros(len(frequency), complex)
            for part in np.unique(parts[block]):
                columns = np.flatnonzero(parts[block] == part)
                torques = self._modes.torque[self._rows[rows][block][columns]]
                most_twisted = np.abs(torques[:, system.line.link_nodes[part]]).argmax(axis=1)
                phasors = part_loads.phasors(system, response, frequency, part)[
                    most_twisted, columns
                ]
                is_unbounded = part_loads.is_unbounded(system, response, part)[columns]
                own[columns] = np.where(is_unbounded, np.inf, phasors)
            return own

        return system.at_pairs(sources, speeds, self.index[rows], read)

    def peaks(self) -> tuple[Reals, Reals]:
        """Return the speed and the torque of each resonance's true peak, in its worst part.

        Damping moves the peak off the undamped speed. It is sought within three damping ratios of
        that, and no further than half-way to the next mode.

        Screening: only the 300 resonances with the greatest torque are searched, and the others get
        NaN. These peaks are only shown; the verdict rests on `grid`.
        """
        reach = np.minimum(3 * self.damping_ratio + 1e-12, 0.5)
        below, above = np.minimum(reach, self._half_gaps / self.frequency)
        low, high = np.clip(self.speeds * np.array([1 - below, 1 + above]), *self.range)
        rows = np.argsort(-self.worst[1])[: None if is_exhaustive() else _MAX_SEARCHED]

        def squared(trials: Reals, which: Integers) -> Reals:
            return (
                np.abs(self.worst_part_phasors(self.excitation.sources, rows[which], trials)) ** 2
            )

        peak_speeds, squares = highest_in(squared, low[rows], high[rows])
        speeds, torques = np.full((2, len(self.speeds)), np.nan)
        speeds[rows] = peak_speeds
        torques[rows] = np.sqrt(squares)
        at_critical = self.worst[1] >= torques
        speeds[at_critical] = self.speeds[at_critical]
        return speeds, np.maximum(self.worst[1], torques)

    def grid(self, points: int) -> Reals:
        """Return rising speeds that show every peak, starting from this many even ones.

        To the even speeds it adds every critical speed, the flanks of the resonances that are
        narrower than a step, and the peaks that `speed_grid.with_peaks` finds between all those.
        A corner of a coupling's curve can cut a resonance off on its flank, so the speeds on both
        sides of each corner are added too.

        Screening: only the 100 resonances with the greatest torque get flanks. The others still
        have their critical speed, and their peak is still sought from there.
        """
        low, high = self.range
        even = np.linspace(low, high, points)
        widths = self.speeds * np.maximum(self.damping_ratio, _MIN_WIDTH)
        strongest = np.arange(len(widths))
        if len(widths) > _MAX_FLANKED and not is_exhaustive():
            strongest = np.argsort(-self.worst[1])[:_MAX_FLANKED]
        narrow = strongest[widths[strongest] < even[1] - even[0]]
        flanks = self.speeds[narrow, None] + widths[narrow, None] * _FLANKS
        inside = flanks[(flanks > low) & (flanks < high)]
        speeds = speed_grid.merged(self.speeds, np.r_[even, inside])
        speeds = speed_grid.with_peaks(self.system, self.excitation, speeds)
        if not self.system.progressive:
            return speeds
        return np.union1d(speeds, np.clip(curve_corner_speeds(self.system, low, high), low, high))
