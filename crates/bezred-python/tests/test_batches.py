"""Many curves: values, failures, memory, threads, forks and Ctrl-C."""

import multiprocessing
import pickle
import signal
import threading
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import bezred
from oracles import QUINTIC, best_in_l2, bezier, random_curves

CURVES = random_curves(40, 8, 3)


@pytest.mark.parametrize("tied, continuity", [(0, "none"), (1, None), (2, "c1")])
def test_the_kernel_gives_the_least_squares_optimum(tied, continuity):
    wanted = [best_in_l2(bezier(curve), 4, tied) for curve in CURVES]
    results = bezred.reduce_batch(CURVES, 4, continuity=continuity)
    assert_allclose(results, wanted, atol=1e-10)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize(
    "options",
    [
        {"continuity": "g1"},
        {"continuity": "c0", "end": "g1", "norm": "control"},
        {"even_speed": True},
        {"tangent_scale": (0.5, 2)},
    ],
)
def test_keywords_mean_the_same_in_every_call(dimension, options):
    curves = CURVES[..., :dimension]
    alone = [bezred.reduce(curve, 3, **options) for curve in curves]
    assert bezred.reduce_many(curves, 3, **options) == alone
    assert bezred.reduce_many(iter(curves), 3, threads=3, **options) == alone
    wanted = [result.to_array()[0] for result in alone]
    assert_allclose(bezred.reduce_batch(curves, 3, **options), wanted, atol=1e-12)


def test_other_layouts_give_the_same():
    whole = (100 * CURVES).round()
    wanted = bezred.reduce_batch(whole)
    for curves in whole.astype("f4"), whole.astype(int), np.asfortranarray(whole):
        assert_array_equal(bezred.reduce_batch(curves), wanted)
    assert_array_equal(bezred.reduce_batch(whole[::-2]), wanted[::-2])


def test_empty_batches():
    assert bezred.reduce_batch(np.empty((0, 8, 2))).shape == (0, 4, 2)
    assert bezred.reduce_many(np.empty((0, 8, 2))) == bezred.reduce_many([]) == []


@pytest.mark.parametrize("reduce", [bezred.reduce_batch, bezred.reduce_many])
@pytest.mark.parametrize("shape", [(8, 2), (3, 0, 2), (3, 8, 0), (3, 200, 2)])
def test_impossible_shapes_are_refused(reduce, shape):
    with pytest.raises(bezred.Error):
        reduce(np.zeros(shape))


@pytest.mark.parametrize("continuity", ["none", "c0", "g1", "c1"])
@pytest.mark.parametrize("degree", [3, 7, 9])
def test_a_bad_number_anywhere_fails_its_curve_alone(continuity, degree):
    curves = CURVES.copy()
    for point in range(8):
        curves[2 * point, point, point % 3] = [np.nan, np.inf][point % 2]
    with pytest.raises(bezred.BatchError, match="8 of 40") as caught:
        bezred.reduce_batch(curves, degree, continuity=continuity)
    error = pickle.loads(pickle.dumps(caught.value))
    assert list(error.errors) == list(range(0, 16, 2))
    wanted = bezred.reduce_batch(CURVES, degree, continuity=continuity)
    wanted[:16:2] = np.nan
    assert_array_equal(error.results, wanted)


def test_a_failure_far_into_a_batch_has_its_own_index():
    curves = np.zeros((400_000, 8, 2))
    curves[-2, 3] = np.nan
    with pytest.raises(bezred.BatchError) as caught:
        bezred.reduce_batch(curves, threads=1)
    assert list(caught.value.errors) == [399_998]


def test_failures_of_any_kind_keep_the_other_fits():
    curves = ["no curve", QUINTIC, 1e20 * QUINTIC, QUINTIC[:, 0]]
    with pytest.raises(bezred.BatchError) as caught:
        bezred.reduce_many(curves, tolerance=0.01)
    kinds = {index: type(error) for index, error in caught.value.errors.items()}
    assert kinds == {0: bezred.CurveError, 2: bezred.FitError}
    good = [bezred.reduce(curve, tolerance=0.01) for curve in curves[1::2]]
    assert caught.value.results == [None, good[0], None, good[1]]


def test_the_curves_are_not_copied():
    curves = random_curves(50_000, 8, 2)
    curves.flags.writeable = False
    out = np.empty((50_000, 4, 2))
    tracemalloc.start()
    assert bezred.reduce_batch(curves, out=out) is out
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < curves.nbytes / 50


def test_an_unfit_output_is_refused():
    wide = np.empty((40, 8, 6))
    for out in CURVES, CURVES.astype("f4"), wide, wide[..., ::2], [[]]:
        with pytest.raises(bezred.OptionError, match="out cannot"):
            bezred.reduce_batch(CURVES, 7, out=out)


def use_the_threads(_):
    curves = random_curves(30_000, 8, 2)
    points = curves.reshape(-1, 2)[:20_000]
    spline = bezred.Nurbs(points, np.arange(len(points) + 6), 5)
    return (
        bezred.reduce_batch(curves).sum(),
        bezred.reduce_many(curves[:50], tolerance=0.1),
        bezred.reduce(spline).error_bound,
    )


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.skipif(not hasattr(signal, "SIGALRM"), reason="needs Unix")
def test_a_forked_child_has_threads_of_its_own():
    wanted = use_the_threads(None)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(use_the_threads, range(2)).get(120) == [wanted] * 2


def test_ctrl_c_stops_a_long_batch():
    # Many minutes of work. The timer's thread can only fire while the GIL is free.
    curves = random_curves(200_000, 30, 2)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        bezred.reduce_many(curves, tolerance=1e-9, threads=2)
    assert len(bezred.reduce_many(CURVES, threads=2)) == 40
