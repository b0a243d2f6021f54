"""The torques of all orders together that a measurement implies, under any excitation."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from crankcalc.analyses.fit.comparison import Comparison
from crankcalc.analyses.fit.peaks import track_with_peaks
from crankcalc.analyses.fit.scaling import Scaling
from crankcalc.analyses.fit.transfer import ratio
from crankcalc.driveline.excitation import LineExcitation
from crankcalc.duty.speeds import SpeedSpan
from crankcalc.numerics.arrays import Complexes, Flags, Reals
from crankcalc.numerics.synthesis import extremes

_BANDS = 200  # of speed, in each of which the greatest measured point is kept
_EVEN_SPEEDS = 30
_MOST_GAIN = 10.0  # an order that the duty excites so much more was as good as absent from the run


class Loading(NamedTuple):
    """The model's row × speed."""

    size: Reals  # half of a torque's range, or the root of a heat
    middle: Reals  # of a torque's range
    is_reliable: Flags  # its strongest order is
    is_raised: Flags  # over the model's


class ImpliedTorques:
    """The measurement gives each order's size, and the model its shape and its phase. Arrays go by
    the model's row, speed and order, or the last of these.
    """

    def __init__(self, comparison: Comparison, ranges: list[SpeedSpan]) -> None:
        self.comparison = comparison
        self.measured = comparison.measured
        self.model = comparison.model
        self.orders = self.model.excitation.orders
        self._ranges = ranges
        self._near_a_node = self.measured.entry.min_sensor_share

    @cached_property
    def _curves(self) -> dict[float, tuple[Reals, Reals]]:
        """Each order's speeds and amplitudes, with the crests between its points."""
        crests = [resonance.measured for resonance in self.comparison.resonances]
        return {track.order: track_with_peaks(track, crests) for track in self.measured.excited}

    def _shift(self, frequencies: Reals) -> Reals:
        """The model's frequency over the machine's, so that their peaks are laid on each other."""
        pairs = sorted(
            (one.measured.order * one.measured.speed, 1 + one.difference)
            for one in self.comparison.telling
            if self.comparison.has_the_mode(one)
        )
        known, shifts = np.array(pairs or [(1.0, 1.0)]).T
        return np.asarray(np.interp(frequencies, known, shifts))

    def _greatest_points(self) -> Reals:
        curves = [*self._curves.values()]
        curves += [(track.speeds, track.amplitudes) for track in self.measured.unexcited]
        speeds = np.unique(np.concatenate([known for known, _ in curves]))
        total = np.sum([np.interp(speeds, *curve, left=0, right=0) for curve in curves], axis=0)
        bands = np.digitize(speeds, np.linspace(speeds[0], speeds[-1], _BANDS))
        falling = np.argsort(-total)
        _, firsts = np.unique(bands[falling], return_index=True)
        return np.r_[speeds[falling[firsts]], [known[sizes.argmax()] for known, sizes in curves]]

    @cached_property
    def speeds(self) -> Reals:
        """The measured ones that matter, and the duty's, which the run may not have reached."""
        crests = [resonance.measured.speed for resonance in self.comparison.resonances]
        crests += [peak.speed for peak in self.comparison.unexcited_peaks]
        found = [self._greatest_points(), np.array(crests)]
        lacking = np.array([track.order for track in self.measured.unexcited])
        for low, high in self._ranges:
            modes = self.model.frequencies(high)
            criticals = np.outer(modes / self._shift(modes), 1 / self.orders).ravel()
            criticals = np.r_[criticals, np.outer(modes, 1 / lacking).ravel()]
            found.append(criticals[(criticals > low) & (criticals < high)])
            found.append(np.linspace(low, high, _EVEN_SPEEDS))
        return np.unique(np.concatenate(found))

    @cached_property
    def _pairs(self) -> tuple[Reals, Reals]:
        """The model's speed and the order, for each speed and order."""
        speeds, orders = np.meshgrid(self.speeds, self.orders, indexing="ij")
        return (speeds * self._shift(speeds * orders)).ravel(), orders.ravel()

    def _slot(self, order: float) -> int:
        return int(np.abs(self.orders - order).argmin())

    def _by_speed(self, values: Reals) -> Reals:
        return values.reshape(len(self.speeds), len(self.orders))

    def _phasors(self, excitation: LineExcitation) -> Complexes:
        phasors = self.model.phasors(excitation, *self._pairs)
        return phasors.reshape(-1, len(self.speeds), len(self.orders))

    @cached_property
    def _as_run(self) -> Reals:
        return np.abs(self._phasors(self.model.excitation))

    @cached_property
    def _scaling(self) -> Scaling:
        return Scaling(self.model, *self._pairs)

    @cached_property
    def _read(self) -> Reals:
        """NaN where the run does not reach."""
        read = np.full((len(self.speeds), len(self.orders)), np.nan)
        for order, curve in self._curves.items():
            read[:, self._slot(order)] = np.interp(self.speeds, *curve, left=np.nan, right=np.nan)
        return read

    @cached_property
    def _is_clear(self) -> Flags:
        """What is read of an order that cancels wholly counts among those that the model lacks."""
        is_clear = np.zeros(self._read.shape, bool)
        lacking = [track.order for track in self.comparison.unexcited]
        for track in self.measured.excited:
            if track.order not in lacking:
                is_clear[:, self._slot(track.order)] = self.measured.is_clear(track, self.speeds)
        return is_clear & ~np.isnan(self._read)

    @cached_property
    def _stands_out(self) -> Flags:
        least = np.full(self._read.shape, self.measured.least_peak)
        for track in self.measured.excited:
            by_point = self.comparison.weights.least_peaks(track)
            least[:, self._slot(track.order)] = np.interp(self.speeds, track.speeds, by_point)
        return self._is_clear & (self._read >= least)

    @cached_property
    def _seen(self) -> Reals:
        return self._by_speed(self.model.shares_seen(*self._pairs))

    @cached_property
    def _trust(self) -> Reals:
        """Row × speed × order, from 0 to 1. Beside a node a reading says little but at a crest."""
        trust = np.minimum(self._seen / self._near_a_node, 1.0)
        trust[(trust < 1) & ~self._stands_out] = 0.0
        for crest in (resonance.measured for resonance in self.comparison.resonances):
            trust[self.speeds == crest.speed, self._slot(crest.order)] = 1.0
        return np.where(self.model.is_gauged[:, None, None], 1.0, trust) * self._is_clear

    def _if_clear(self, ratios: Reals | float) -> Reals:
        """What clearly exceeds the model in the run is taken to do so beyond it."""
        return np.where(ratios > 1 + self.measured.entry.max_misfit, ratios, 1.0)

    @cached_property
    def _greatest(self) -> tuple[Reals, Reals]:
        """Measured and calculated, by order; 0 for one that tells nothing of the whole shape."""
        is_telling = self._stands_out & (self._seen >= self._near_a_node)
        is_telling &= ~self._by_speed(self._scaling.is_cancelling)
        calculated = np.where(np.isnan(self._read), 0.0, self._by_speed(self._scaling.calculated))
        return np.where(is_telling, self._read, 0.0).max(axis=0), calculated.max(axis=0)

    @cached_property
    def _usual_ratio(self) -> Reals:
        read, calculated = self._greatest
        overall = float(ratio(read.max(), calculated.max()))
        return self._if_clear(next(iter(self.comparison.height_ratios.values()), overall))

    @cached_property
    def _carried_ratios(self) -> Reals:
        """For what the run does not tell: its order's ratio; near a mode, at least the mode's."""
        read, calculated = self._greatest
        by_order = np.where(read > 0, self._if_clear(ratio(read, calculated)), self._usual_ratio)
        ratios = np.tile(by_order, (len(self.speeds), 1))
        frequencies = self._by_speed(np.multiply(*self._pairs))
        modes = self.model.frequencies(np.median(self.measured.speeds))
        for mode, natural in enumerate(modes, 1):
            is_near = np.abs(frequencies / natural - 1) <= self.measured.entry.max_mode_error
            own = self.comparison.height_ratios.get(mode)
            of_the_mode = self._usual_ratio if own is None else self._if_clear(own)
            ratios[is_near] = np.maximum(ratios[is_near], of_the_mode)
        return ratios

    @cached_property
    def _excess(self) -> tuple[Reals, Reals]:
        """Of each load over the model's, as the engine ran: that of the whole shape, and that of
        single cylinders.
        """
        read = np.nan_to_num(self._read).ravel()
        shares = self._by_speed(self._scaling.of_the_shape(read))
        added = self._scaling.of_single_cylinders(read).reshape(self._as_run.shape)
        # An order that is lost in its noise is no greater than what was read.
        at_most = np.where(self._seen >= self._near_a_node, np.maximum(shares, 0.0), np.inf)
        carried = self._carried_ratios - 1
        carried = np.where(np.isnan(self._read), carried, np.minimum(carried, at_most))
        shares = self._trust * shares + (1 - self._trust) * carried
        return self._as_run * shares, self._trust * added

    def _strengths(self, excitation: LineExcitation) -> Reals:
        """The root of the squares of its sources' torques."""
        strengths = np.zeros(self._read.shape)
        for index, order in enumerate(excitation.orders):
            if np.isclose(self.orders[slot := self._slot(order)], order):
                torques = [source.at(self.speeds, index) for source in excitation.sources]
                strengths[:, slot] = np.linalg.norm(torques, axis=0)
        return strengths

    def _gains(self, excitation: LineExcitation) -> Reals:
        """Of each order's sources, over the run's."""
        gains = ratio(self._strengths(excitation), self._strengths(self.model.excitation))
        return np.minimum(gains, _MOST_GAIN)

    def usual_gains(self, excitation: LineExcitation) -> Reals:
        """By speed, for an order that the model lacks; it need not fall with the load."""
        return np.maximum(np.median(self._gains(excitation), axis=1), 1.0)

    def under(self, excitation: LineExcitation) -> Loading:
        phasors = self._phasors(excitation)
        modelled = np.abs(phasors)
        is_new = modelled > _MOST_GAIN * self._as_run
        gains = ratio(modelled, self._as_run)
        is_scaled = (self._stands_out | (self._trust < 1)) & ~is_new
        gains = np.where(is_scaled, gains, np.minimum(gains, 1.0))
        of_the_shape, of_single_cylinders = self._excess
        sizes = np.where(is_new, self._carried_ratios * modelled, modelled)
        sizes += gains * of_the_shape + self._gains(excitation) * of_single_cylinders
        sizes = np.maximum(sizes, 0.0)

        springs = len(self.model.system.springs)
        size = np.linalg.norm(sizes, axis=2)  # the orders' heats add up
        middle = np.zeros(size.shape)
        if springs:
            torques = sizes[:springs] * np.exp(1j * np.angle(phasors[:springs]))
            highest, lowest = extremes(torques, self.orders)
            size[:springs] = (highest - lowest) / 2
            middle[:springs] = (highest + lowest) / 2

        has_the_modes = all(self.comparison.has_the_mode(one) for one in self.comparison.resonances)
        is_seen = self.model.is_gauged[:, None, None] | (
            (self._seen >= self._near_a_node) & has_the_modes
        )
        is_reliable = is_seen & self._is_clear & ~is_new
        strongest = sizes.argmax(axis=2)[..., None]
        is_reliable = np.take_along_axis(is_reliable, strongest, axis=2)[..., 0]
        return Loading(size, middle, is_reliable, np.asarray((sizes > modelled).any(axis=2)))
