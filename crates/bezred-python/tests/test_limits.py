"""Promises besides the distance."""

import pickle

import numpy as np
import pytest

import bezred

QUINTIC = [[0, 0], [0, 4], [3, 6], [6, -2], [9, 1], [9, 5]]
TIMES = np.linspace(0, 1, 2001)


def derivatives(result: bezred.Result, order: int) -> list[np.ndarray]:
    """Those of the quintic and of its result, by scipy."""
    interpolate = pytest.importorskip("scipy.interpolate")
    source = interpolate.BPoly(np.array(QUINTIC, float)[:, None], [0, 1])
    return [curve(TIMES, order) for curve in (source, result.to_scipy())]


def test_the_angle_is_within_its_bound() -> None:
    result = bezred.reduce(QUINTIC, tolerance=1, max_angle=0.5, error="parametric")
    source, own = (each @ [1, 1j] for each in derivatives(result, 1))
    assert result.angle_bound is not None
    assert np.abs(np.angle(own / source, deg=True)).max() <= result.angle_bound <= 0.5
    assert pickle.loads(pickle.dumps(result)).angle_bound == result.angle_bound
    assert bezred.reduce(QUINTIC, tolerance=1).angle_bound is None


def test_an_angle_is_refused_with_its_cause() -> None:
    with pytest.raises(bezred.OptionError, match="needs a tolerance"):
        bezred.reduce(QUINTIC, max_angle=1)
    with pytest.raises(bezred.FitError, match="degrees or more"):
        bezred.reduce(QUINTIC, 1, tolerance=1, max_angle=0.1, max_segments=20)


@pytest.mark.parametrize("limits", [0.1, (0.1,), (0.1, 2.0), "0.1,2"])
def test_derivatives_are_within_bounds(limits: float | tuple[float, ...] | str) -> None:
    result = bezred.reduce(QUINTIC, tolerance=1, derivative_tolerance=limits)
    bounds = result.derivative_bounds
    assert bounds is not None
    assert len(bounds) == (1 if limits in (0.1, (0.1,)) else 2)
    for order, bound in enumerate(bounds, 1):
        source, own = derivatives(result, order)
        assert np.linalg.norm(own - source, axis=1).max() <= bound
        assert bound <= [0.1, 2.0][order - 1]
    assert result.error == "parametric"
    assert pickle.loads(pickle.dumps(result)).derivative_bounds == bounds
    assert bezred.reduce(QUINTIC, tolerance=1).derivative_bounds is None
