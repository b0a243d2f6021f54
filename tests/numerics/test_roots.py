"""The root finder is held against roots that are known in closed form."""

import math

import numpy as np
import pytest

from crankcalc.numerics.roots import find_root, find_roots


def test_many_roots_are_found_at_once_from_either_side():
    cubes = np.array([2.0, 30.0, 500.0])
    points = np.array([[0.0, 10.0, 1.0], [10.0, 0.0, 9.0]])
    roots = find_roots(lambda x: x**3 - cubes, points, points**3 - cubes, 1e-9)
    assert roots == pytest.approx(np.cbrt(cubes), rel=1e-9)


def test_an_end_may_be_infinite_as_at_an_undamped_resonance():
    def magnification(x):
        return 1 / (1 - x**2) - 1000 if x < 1 else math.inf

    assert find_root(magnification, 0, 1, 1e-3) == pytest.approx(math.sqrt(0.999), rel=1e-8)


@pytest.mark.parametrize("beyond", [0.5, 1e4, math.inf])
def test_a_jump_is_approached_from_below(beyond):
    assert 0.3 - 1e-8 < find_root(lambda x: -1 if x < 0.3 else beyond, 0, 1, 1e-6) < 0.3


@pytest.mark.parametrize(("root", "end"), [(-1, 0), (0, 0), (1, 1), (2, 1)])
def test_a_root_that_is_not_inside_gives_the_nearer_end(root, end):
    assert find_root(lambda x: x - root, 0, 1, 1e-9) == end
