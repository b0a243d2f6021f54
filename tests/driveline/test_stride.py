"""Whole strides that are taken together follow the exact motion, and stop short of a corner."""

import numpy as np
import pytest

from crankcalc.driveline.transient.stride import Stride


@pytest.mark.parametrize(("corner", "taken"), [(0.01, 0), (0.5, 3), (1.1, 4), (1.3, 5), (9.0, 6)])
def test_whole_strides_end_before_the_one_that_holds_a_corner(corner, taken):
    # A free body under a constant force of 0.1 is at 0.05 n² after n strides. The state is the
    # position, the speed and a constant 1.
    rates = np.array([[0.0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 0, 0]])
    stride = Stride(rates, np.array([[1.0, 0, -corner]]), np.eye(3)[:1])
    inputs = np.tile([0.1, 0, 0, 0], (6, 1))
    starts, end = stride.advance_whole(np.array([0.0, 0, 1, 0, 0, 0, 0]), inputs)
    positions = [motion[0] for motion in (*starts, end)]
    assert positions == pytest.approx(0.05 * np.arange(taken + 1) ** 2)
