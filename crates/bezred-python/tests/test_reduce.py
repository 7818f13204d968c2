"""Fits, what they give, and what they refuse."""

import copy
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BPoly, BSpline, PPoly

import bezred
from oracles import QUINTIC, UNIT, best_in_l2, bezier, hausdorff, largest_gap

FORMS = ["beziers", "lines", "arcs", "spline"]


@pytest.mark.parametrize("tied, continuity", [(0, "none"), (1, "c0"), (2, "c1")])
def test_without_a_tolerance_it_is_the_least_squares_optimum(tied, continuity):
    result = bezred.reduce(QUINTIC, 4, continuity=continuity)
    assert_allclose(
        result.segments[0], best_in_l2(bezier(QUINTIC), 4, tied), atol=1e-10
    )
    gaps = np.linalg.norm(result.to_scipy()(UNIT) - bezier(QUINTIC)(UNIT), axis=1)
    assert gaps.max() <= result.error_bound <= 1.05 * gaps.max()
    assert result.l2_error == pytest.approx(np.sqrt(np.mean(gaps**2)), rel=0.01)


def test_tangent_scales_scale_the_derivatives():
    result = bezred.reduce(QUINTIC, 3, tangent_scale=(0.9, 1.1))
    [scales] = result.tangent_scales
    for end, scale in enumerate(scales):
        assert 0.9 <= scale <= 1.1
        wanted = scale * bezier(QUINTIC)(end, 1)
        assert_allclose(result.to_scipy()(end, 1), wanted, atol=1e-12)


@pytest.mark.parametrize("form", FORMS)
def test_the_geometric_bound_holds(form):
    result = bezred.reduce(QUINTIC, tolerance=0.01, form=form, error="geometric")
    assert (result.error, result.tolerance) == ("geometric", 0.01)
    gap = hausdorff(result(UNIT), bezier(QUINTIC)(UNIT))
    assert gap - 1e-4 <= result.error_bound <= 0.01


@pytest.mark.parametrize("form, kind", [("beziers", BPoly), ("spline", BSpline)])
def test_scipy_gets_the_same_curve(form, kind):
    result = bezred.reduce(QUINTIC, tolerance=1e-3, form=form, error="parametric")
    poly = result.to_scipy()
    assert isinstance(poly, kind)
    assert (result.spline is not None) == (form == "spline")
    assert largest_gap(poly(UNIT), bezier(QUINTIC)(UNIT)) <= result.error_bound
    assert_allclose(result(UNIT, derivative=1), poly(UNIT, 1), atol=1e-9)


def test_coefficients_are_in_each_segments_own_time():
    source = BPoly(np.array([[0, 1, 5, 2, 7, 1, 3, 3.0]]).T, [10, 14])
    result = bezred.reduce(source, 5, 1e-4, continuity="c2")
    poly = PPoly(result.coefficients().T[::-1], result.breakpoints)
    t = 10 + 4 * UNIT
    assert len(result.segments) > 1
    assert largest_gap(poly(t), source(t)) <= result.error_bound + 1e-12


def test_arcs_are_circles_and_no_polynomials():
    result = bezred.reduce(QUINTIC, tolerance=0.01, form="arcs")
    arc = next(segment for segment in result.segments if segment.bulge)
    start, end = (complex(*point) for point in arc.points[[0, -1]])
    centre = (start + end) / 2 + 1j * (end - start) * (1 / arc.bulge - arc.bulge) / 4
    points = arc(np.linspace(*arc.domain, 9)) @ [1, 1j]
    assert_allclose(abs(points - centre), abs(start - centre))
    assert "A" in result.to_svg_path()
    assert bezred.Path(result.segments).to_svg_path() == result.to_svg_path()
    for give in result.to_scipy, result.coefficients, result.to_array, arc.__array__:
        with pytest.raises(bezred.CurveError, match="rational"):
            give()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_results_pickle_bit_for_bit(form, protocol):
    result = bezred.reduce(QUINTIC / 3, tolerance=0.01, form=form)
    for curve in result, result.segments[-1], bezred.Path(result.segments):
        for twin in pickle.loads(pickle.dumps(curve, protocol)), copy.deepcopy(curve):
            t = np.linspace(*curve.domain, 50)
            assert twin == curve and repr(twin) == repr(curve)
            assert_array_equal(twin(t), curve(t))


@pytest.mark.parametrize(
    "points", [QUINTIC, QUINTIC[:, 1], np.c_[QUINTIC, QUINTIC**2], np.ones((5, 2)), [1]]
)
@pytest.mark.parametrize("tolerance", [0.1, 1e-5])
def test_the_picture_is_svg(points, tolerance):
    picture = bezred.reduce(points, 1, tolerance)._repr_svg_()
    assert ElementTree.fromstring(picture).tag.endswith("svg")
    assert "nan" not in picture


@pytest.mark.parametrize(
    "options, message",
    [
        ({"degree": -1}, "`degree`"),
        ({"degree": 2.5}, "`degree`"),
        ({"degree": 10**30}, "`degree`"),
        ({"degree": 129}, "limit of 128"),
        ({"tolerance": float("nan")}, "finite number above 0"),
        ({"tolerance": False}, "`tolerance`"),
        ({"tolerance": 1, "relative_tolerance": 1}, "cannot be used with"),
        ({"form": "circles"}, "beziers, lines, arcs, spline"),
        ({"form": "lines"}, "need a tolerance"),
        ({"form": "arcs", "tolerance": 1, "degree": 2}, "arcs have no degree"),
        ({"form": "lines", "degree": 2}, 'drop `degree`, or give `form="beziers"`$'),
        ({"continuity": "g3"}, "not a continuity"),
        ({"continuity": "c2"}, "too many end conditions"),
        ({"simplify": "no", "tolerance": 1}, "`simplify`"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(bezred.OptionError, match=message):
        bezred.reduce(QUINTIC, **options)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'tol'"):
        bezred.reduce(QUINTIC, tol=1)


def test_a_float32_tolerance_keeps_its_value():
    tolerance = np.float32(0.7)
    assert bezred.reduce(QUINTIC, np.int8(3), tolerance).tolerance == float(tolerance)


def test_a_tolerance_out_of_reach_comes_with_advice():
    with pytest.raises(ValueError, match="ask for") as caught:
        bezred.reduce(QUINTIC, tolerance=1e-20)
    advised = pickle.loads(pickle.dumps(caught.value)).advised_tolerance
    assert bezred.reduce(QUINTIC, tolerance=advised).error_bound <= advised
