"""The papers' methods and the distances, against closed forms."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import bezred
from bezred import methods
from oracles import QUINTIC, UNIT, best_in_l2, bezier, largest_gap


def test_distances_of_an_arch_from_its_chord():
    found = bezred.distance([[0, 0], [1, 2], [2, 0]], [[0, 0], [2, 0]], gap=1e-6)
    assert found.l2 == pytest.approx(math.sqrt(8 / 15))
    assert found.control == pytest.approx(2)
    for lower, upper in found.max, found.hausdorff:
        assert lower <= 1 <= upper <= lower * (1 + 1e-6)


def test_distances_refuse():
    with pytest.raises(bezred.CurveError, match="dimensions 2 and 1"):
        bezred.distance(QUINTIC, [0, 1])
    with pytest.raises(bezred.OptionError, match="gap"):
        bezred.distance(QUINTIC, QUINTIC, gap=0)


def test_the_projection_of_a_rational_curve_beats_the_published_methods():
    points = np.array([[1, 0], [1, 1], [0, 1]])
    weights = np.array([[1], [1], [2]])
    arc = bezred.Bezier(points, weights[:, 0])
    best, *others = (
        bezred.reduce(arc, 4, continuity="none", rational=method)
        for method in ("projection", "elevation:20", "product:6")
    )
    wanted = best_in_l2(
        lambda t: bezier(points * weights)(t) / bezier(weights)(t), 4, 0
    )
    assert_allclose(best.segments[0], wanted, atol=1e-9)
    assert all(best.l2_error < other.l2_error < 0.01 for other in others)


def test_perturb_is_weighted_least_squares():
    roots = np.arange(1.0, 7.0)[:, None]
    elevation = [
        [math.comb(3, j) * math.comb(2, i - j) if j <= i else 0 for j in range(4)]
        for i in range(6)
    ]
    elevation = np.array(elevation) / np.sum(elevation, axis=1, keepdims=True)
    wanted = np.linalg.lstsq(roots * elevation, roots * QUINTIC, rcond=None)[0]
    result = methods.perturb(QUINTIC, 3, roots[:, 0] ** 2, continuity="none")
    assert_allclose(result, wanted, atol=1e-12)


def test_equal_parts_meet_the_tolerance():
    path = methods.reduce_piecewise(QUINTIC, 4, 1e-3)
    assert np.ptp(np.diff(path.breakpoints)) < 1e-15
    assert largest_gap(path.to_scipy()(UNIT), bezier(QUINTIC)(UNIT)) <= 1e-3


def test_split_parts_share_a_derivative():
    left, right = (bezier(part) for part in methods.reduce_split(QUINTIC, 3, 0.3))
    assert_allclose(left(1), bezier(QUINTIC)(0.3))
    assert_allclose([left(1, 1), right(0, 1)], [bezier(QUINTIC)(0.3, 1) / 2] * 2)


def test_methods_take_one_polynomial():
    for curve in bezred.Path([[0, 1], [1, 2]]), bezred.Bezier([0, 1], [1, 2]):
        with pytest.raises(bezred.CurveError, match="this method takes"):
            methods.true_degree(curve)
