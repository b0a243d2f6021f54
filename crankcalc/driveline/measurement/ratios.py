"""A reading or a response can be exactly 0, so ratios of them need a guard."""

import numpy as np

from crankcalc.numerics.arrays import Reals


def ratio_or_zero(numerator: Reals, denominator: Reals) -> Reals:
    """Return the quotient, or 0 where the denominator is not positive."""
    zeros = np.zeros(np.broadcast(numerator, denominator).shape)
    return np.divide(numerator, denominator, out=zeros, where=denominator > 0)
