"""A stride is a long, exact step, within which corners and peaks are found by a few products.

The torques are cubic within a stride. With their four coefficients added to the state, as
x = [z, u, u′, u″, u‴], the system has no input, and anything at a later instant is one row times x.
Those rows are tabulated, so looking at hundreds of instants costs about as much as one step.

Time is counted in ticks, of which a whole stride has 2¹⁶. The derivatives of u are by strides.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import expm

from crankcalc.numerics.arrays import Integers, Reals

BITS = 16
TICKS = 2**BITS  # in a whole stride
_SCAN_BITS = 8
SCANS = 2**_SCAN_BITS  # the instants in a stride at which corners are sought, and ticks between two
COEFFICIENTS = 4  # of each torque
FINEST_BIT = 6  # samples are at least 2⁶ ticks apart
_COARSEST_BIT = 14  # and a whole stride has at least four
_FIRST_PROBE_BIT = 9  # the curvature is probed after 2⁹ ticks, after twice as many, and so on
_TABULATED_BITS = 4  # a table of samples holds 2⁴ instants
_LARGEST_SHARED = 100  # states; the matrices of a larger line take too much memory to keep
_SHARED_STRIDES = 48


class Stride:
    """A stride holds the matrices of a line whose springs each stay on one piece."""

    def __init__(self, rates: Reals, excesses: Reals, signals: Reals) -> None:
        """Make the matrices from `rates`, which is [A, B] times the stride's length in s.

        Each row of `excesses` and of `signals` acts on z. An excess is positive once a spring has
        left its piece, and the signals are what `samples` gives.
        """
        size, columns = rates.shape
        inputs = columns - size
        width = size + COEFFICIENTS * inputs
        self._rates = np.eye(width, k=inputs)
        self._rates[:size] = np.pad(rates, ((0, 0), (0, width - columns)))
        # These take x on by 1, 2, 4 and more ticks, up to the whole stride.
        self._ladder = [expm(self._rates * 2.0 ** (bit - BITS)) for bit in range(BITS + 1)]
        excesses, self._signals = (
            np.pad(rows, ((0, 0), (0, width - size))) for rows in (excesses, signals)
        )
        self._bounds = len(excesses)
        self._coarse, self._fine = (
            self._at_even_instants(excesses @ self._ladder[bit], bit, _SCAN_BITS)
            for bit in (_SCAN_BITS, 0)
        )
        self._sample_tables: dict[int, Reals] = {}

    def _at_even_instants(self, rows: Reals, bit: int, doublings: int) -> Reals:
        """Return the rows that give the values of `rows` at 2^doublings instants, 2^bit apart."""
        for transition in self._ladder[bit : bit + doublings]:
            rows = np.vstack([rows, rows @ transition])
        return rows

    def _after(self, motion: Reals, ticks: int) -> Reals:
        while ticks:
            bit = ticks.bit_length() - 1
            motion = self._ladder[bit].dot(motion)
            ticks -= 1 << bit
        return motion

    def advance(self, motion: Reals, ticks: int) -> tuple[int, Reals, bool]:
        """Advance x by so many ticks, or only to the first tick past a corner.

        Returns the ticks that were taken, a new array with x after them, and whether a corner was
        passed.
        """
        bounds = self._bounds
        scans, rest = divmod(ticks, SCANS)
        if scans:
            is_outside = self._coarse[: scans * bounds].dot(motion) > 0
            first = int(is_outside.argmax())
            if is_outside[first]:
                scans, rest = first // bounds, SCANS
            motion = self._after(motion, scans * SCANS)
        if not rest:
            return ticks, motion, False
        is_outside = self._fine[: rest * bounds].dot(motion) > 0
        first = int(is_outside.argmax())
        if is_past_corner := bool(is_outside[first]):
            rest = first // bounds + 1
        return scans * SCANS + rest, self._after(motion, rest), is_past_corner

    def advance_whole(self, motion: Reals, inputs: Reals) -> tuple[list[Reals], Reals]:
        """Advance x by one whole stride for each row of `inputs`, until one holds a corner.

        A row is [u, u′, u″, u‴]. Returns x at the start of each stride that was taken, and x after
        them. It is quicker than `advance`, since one product scans all the strides.
        """
        size, transition = len(motion) - inputs.shape[1], self._ladder[BITS]
        starts = []
        for row in inputs:
            motion[size:] = row
            starts.append(motion)
            motion = transition.dot(motion)
        is_outside = np.array(starts) @ self._coarse.T > 0
        first = int(is_outside.argmax())
        if not is_outside.flat[first]:
            return starts, motion
        taken = first // len(self._coarse)
        return starts[:taken], starts[taken]

    def signals(self, motions: Reals) -> Reals:
        """Return the signals for these rows of x, as row × signal."""
        return motions @ self._signals.T

    @cached_property
    def _curvature_probes(self) -> Reals:
        curvatures = self._signals @ self._rates @ self._rates
        return np.array([curvatures @ step for step in self._ladder[_FIRST_PROBE_BIT:]])

    def spacing_bits(self, motions: Reals, lengths: Integers, tolerances: Reals) -> Integers:
        """Return the power of two of the ticks between samples, for stretches from these rows of x.

        A chord of length h misses a signal by h²/8 times its second derivative, and must keep
        within the signal's tolerance. The derivative is probed at instants that double, so that
        ringing of any frequency is met near a peak. `lengths` are in ticks.
        """
        # These are the errors of a chord over the whole stride, as probe × signal × stretch.
        errors = (self._curvature_probes / (8 * tolerances[:, None])) @ motions.T
        worst = np.abs(errors, out=errors).max(axis=1)
        worst[1:] *= 2 ** np.arange(_FIRST_PROBE_BIT, BITS)[:, None] < lengths
        halvings = np.ceil(np.log2(np.maximum(worst.max(axis=0), 1)) / 2).astype(int)
        return np.clip(BITS - halvings, FINEST_BIT, _COARSEST_BIT)

    def samples(self, motions: Reals, bit: int, doublings: int) -> Reals:
        """Return the signals at 2^doublings instants, 2^bit ticks apart, from each row of x on.

        The shape is row × instant × signal.
        """
        if bit not in self._sample_tables:
            self._sample_tables[bit] = self._at_even_instants(self._signals, bit, _TABULATED_BITS)
        count, width = motions.shape
        starts = motions[:, None]
        for transition in self._ladder[bit + _TABULATED_BITS : bit + doublings]:
            later = starts.reshape(-1, width) @ transition.T
            starts = np.hstack([starts, later.reshape(starts.shape)])
        table = self._sample_tables[bit][: len(self._signals) << doublings]
        return (starts.reshape(-1, width) @ table.T).reshape(count, -1, len(self._signals))


@lru_cache(maxsize=_SHARED_STRIDES)
def _shared_stride(*matrices: tuple[int, bytes]) -> Stride:
    return Stride(*(np.frombuffer(values).reshape(rows, -1) for rows, values in matrices))


def stride_for(rates: Reals, excesses: Reals, signals: Reals) -> Stride:
    """Return the stride of these matrices, which all the crank angles of an event share."""
    if len(rates) > _LARGEST_SHARED:
        return Stride(rates, excesses, signals)
    return _shared_stride(*((len(rows), rows.tobytes()) for rows in (rates, excesses, signals)))
