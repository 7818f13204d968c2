"""G² ends, judged by scipy's derivatives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bezred
from oracles import bezier, random_curves


def curvature(points, t):
    velocity, acceleration = bezier(points)(t, 1), bezier(points)(t, 2)
    square = velocity @ velocity
    return (acceleration - velocity * (acceleration @ velocity) / square) / square


@pytest.mark.parametrize("options", [{"degree": 5}, {"tolerance": 0.01}])
def test_ends_and_joints_keep_their_curvature(options):
    source = random_curves(8, 3)
    segments = bezred.reduce(source, continuity="g2", **options).segments
    before = [curvature(source, 0), *(curvature(each, 1) for each in segments)]
    after = [*(curvature(each, 0) for each in segments), curvature(source, 1)]
    assert_allclose(before, after, atol=1e-8)


def test_a_batch_gives_the_same_curves():
    sources = random_curves(6, 8, 2)
    results = bezred.reduce_batch(sources, 5, continuity="g2")
    for source, result in zip(sources, results, strict=True):
        assert_array_equal(
            result, bezred.reduce(source, 5, continuity="g2").segments[0]
        )
    sources[2, 3] = np.nan
    with pytest.raises(bezred.BatchError) as caught:
        bezred.reduce_batch(sources, 5, continuity="g2")
    assert list(caught.value.errors) == [2]
    with pytest.raises(ValueError, match="too many end conditions"):
        bezred.reduce_batch(sources, 4, continuity="g2")


def test_the_papers_methods_refuse_it():
    with pytest.raises(ValueError, match="cannot keep g2"):
        bezred.methods.reduce_split(random_curves(8, 2), 5, 0.5, continuity="g2")
