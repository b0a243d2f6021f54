"""The torques of all orders together that a measurement implies, under any excitation."""

from functools import cached_property

import numpy as np

from crankcalc.analyses.fit.comparison import Comparison
from crankcalc.arrays import Complexes, Flags, Reals
from crankcalc.driveline.excitation import Excitation
from crankcalc.driveline.synthesis import extremes
from crankcalc.duty import Span

_BANDS = 200  # of speed, in each of which the greatest measured point is kept
_EVEN_SPEEDS = 30
_MOST_GAIN = 10.0  # an order that the duty excites so much more was as good as absent from the run


def _ratio(above: Reals, below: Reals) -> Reals:
    return np.divide(above, below, out=np.zeros(np.broadcast(above, below).shape), where=below > 0)


class ImpliedTorques:
    """The measurement gives each order's size, and the model its shape and its phase. Arrays go by
    spring, speed and order, or the last of these.
    """

    def __init__(self, comparison: Comparison, ranges: list[Span]) -> None:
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
        curves = {}
        for order, rows in self.measured.tracks.items():
            tops = [crest for crest in crests if crest.order == order]
            speeds = np.r_[self.measured.speeds[rows], [top.speed for top in tops]]
            sizes = np.r_[self.measured.amplitudes[rows], [top.height for top in tops]]
            rising = np.lexsort((sizes, speeds))  # of two at one speed, the greater is read
            curves[order] = speeds[rising], sizes[rising]
        return curves

    def _shift(self, frequencies: Reals) -> Reals:
        """The model's frequency over the machine's, so that their peaks are laid on each other."""
        pairs = sorted(
            (one.measured.order * one.measured.speed, 1 + one.difference)
            for one in self.comparison.resonances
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
        found = [self._greatest_points(), np.array(crests)]
        for low, high in self._ranges:
            modes = self.model.frequencies(high)
            criticals = np.outer(modes / self._shift(modes), 1 / self.orders).ravel()
            found.append(criticals[(criticals > low) & (criticals < high)])
            found.append(np.linspace(low, high, _EVEN_SPEEDS))
        return np.unique(np.concatenate(found))

    @cached_property
    def _pairs(self) -> tuple[Reals, Reals]:
        """The model's speed and the order, for each speed and order."""
        speeds, orders = np.meshgrid(self.speeds, self.orders, indexing="ij")
        return (speeds * self._shift(speeds * orders)).ravel(), orders.ravel()

    def _by_speed(self, values: Reals) -> Reals:
        return values.reshape(len(self.speeds), len(self.orders))

    def _phasors(self, excitation: Excitation) -> Complexes:
        phasors = self.model.phasors(excitation, *self._pairs)
        return phasors.reshape(-1, len(self.speeds), len(self.orders))

    @cached_property
    def _as_run(self) -> Reals:
        return np.abs(self._phasors(self.model.excitation))

    @cached_property
    def _calculated(self) -> Reals:
        return np.minimum(self._by_speed(self.model.at(*self._pairs)), 1e100)

    @cached_property
    def _read(self) -> Reals:
        """NaN where the run does not reach."""
        read = np.full(self._calculated.shape, np.nan)
        for order, curve in self._curves.items():
            slot = np.abs(self.orders - order).argmin()
            read[:, slot] = np.interp(self.speeds, *curve, left=np.nan, right=np.nan)
        return read

    @cached_property
    def _stands_out(self) -> Flags:
        return self._read >= self.measured.least_peak

    @cached_property
    def _seen(self) -> Reals:
        return self._by_speed(self.model.shares_seen(*self._pairs))

    def _if_clear(self, ratios: Reals) -> Reals:
        """What clearly exceeds the model in the run is taken to do so beyond it."""
        return np.where(ratios > 1 + self.measured.entry.max_misfit, ratios, 1.0)

    @cached_property
    def _greatest(self) -> tuple[Reals, Reals]:
        """Measured and calculated, by order."""
        is_telling = self._stands_out & (self._seen >= self._near_a_node)
        calculated = np.where(np.isnan(self._read), 0.0, self._calculated)
        return np.where(is_telling, self._read, 0.0).max(axis=0), calculated.max(axis=0)

    @cached_property
    def _usual_ratio(self) -> Reals:
        """That of the strongest resonance, since a damping is wrong for every order alike."""
        read, calculated = self._greatest
        heights = [
            (one.calculated.height, one.measured.height)
            for one in self.comparison.resonances
            if self.comparison.has_the_mode(one)
        ]
        below, above = np.array(max(heights, default=(calculated.max(), read.max())))
        return self._if_clear(_ratio(above, below))

    @cached_property
    def _unmeasured_ratios(self) -> Reals:
        read, calculated = self._greatest
        return np.where(read > 0, self._if_clear(_ratio(read, calculated)), self._usual_ratio)

    @cached_property
    def _is_gauged(self) -> Flags:
        return np.array([self.measured.gauges(part) for part in self.model.system.springs])

    @cached_property
    def _excess(self) -> Reals:
        """Of each torque over the model's, as the engine ran."""
        ratios = _ratio(self._read, self._calculated)
        # Beside a node the ratio is mostly noise, so it counts in full only at a resonance.
        weights = np.minimum(self._seen / self._near_a_node, 1.0)
        weights[(weights < 1) & ~self._stands_out] = 0.0
        for crest in (resonance.measured for resonance in self.comparison.resonances):
            weights[self.speeds == crest.speed, np.abs(self.orders - crest.order).argmin()] = 1.0
        weights = np.where(self._is_gauged[:, None, None], 1.0, weights)
        shares = np.where(np.isnan(self._read), self._unmeasured_ratios - 1, (ratios - 1) * weights)
        return np.asarray(self._as_run * shares)

    def under(self, excitation: Excitation) -> tuple[Reals, Reals, Flags]:
        """The highest and the lowest torque, and whether its strongest order is reliable."""
        phasors = self._phasors(excitation)
        sizes = np.abs(phasors)
        is_new = sizes > _MOST_GAIN * self._as_run
        gains = _ratio(sizes, self._as_run)
        is_scaled = (self._stands_out | np.isnan(self._read)) & ~is_new
        gains = np.where(is_scaled, gains, np.minimum(gains, 1.0))
        sizes = np.where(is_new, self._usual_ratio * sizes, sizes)
        sizes = np.maximum(sizes + gains * self._excess, 0.0)
        highest, lowest = extremes(sizes * np.exp(1j * np.angle(phasors)), self.orders)
        has_the_modes = all(self.comparison.has_the_mode(one) for one in self.comparison.resonances)
        is_seen = self._is_gauged[:, None, None] | (
            (self._seen >= self._near_a_node) & has_the_modes
        )
        is_reliable = is_seen & ~np.isnan(self._read) & ~is_new
        strongest = sizes.argmax(axis=2)[..., None]
        return highest, lowest, np.take_along_axis(is_reliable, strongest, axis=2)[..., 0]

    @cached_property
    def unexplained(self) -> Reals:
        """Spring × speed: the greatest torque that a gauge read at an order the model lacks."""
        found = np.zeros((len(self._is_gauged), len(self.speeds)))
        for track in self.comparison.unexcited:
            sizes = np.interp(self.speeds, track.speeds, track.amplitudes, left=0, right=0)
            if self.measured.column == "stress_Pa":
                sizes = sizes * self.model.system.parts[self.measured.place].section_modulus
            found[self._is_gauged] = np.maximum(found[self._is_gauged], sizes)
        return found
