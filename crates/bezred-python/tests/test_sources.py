"""Each kind of input is the curve that its own library evaluates."""

import subprocess
import sys
from collections import deque
from fractions import Fraction

import ezdxf
import numpy as np
import pytest
from ezdxf.math import BSpline as DxfBSpline
from geomdl import NURBS
from geomdl import BSpline as GeomdlBSpline
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, special

import bezred
from oracles import QUINTIC, UNIT, largest_gap, random_curves

X = np.linspace(2, 9, 12)
Y = random_curves(12, 2)
WEIGHTS = [1, 2, 0.5, 1, 3, 1]


@pytest.mark.parametrize(
    "points",
    [
        QUINTIC.tolist(),
        QUINTIC.astype(np.float32),
        QUINTIC.astype(np.int64),
        QUINTIC.astype(">f8"),
        np.asfortranarray(QUINTIC),
        np.repeat(QUINTIC, 2, axis=0)[::2],
        np.frombuffer(b"\0" + QUINTIC.tobytes(), offset=1).reshape(6, 2),
        ezdxf.math.Vec2.list(QUINTIC.tolist()),
    ],
)
def test_any_layout_of_real_numbers_will_do(points):
    assert_array_equal(bezred.as_curve(points).points, QUINTIC)


@pytest.mark.parametrize(
    "points",
    [
        None,
        3.0,
        "M0 0L1 1",
        [],
        [[]],
        [[0, 0], [1]],
        [[0, 0], [1, None]],
        [[0, 0], [1, np.inf]],
        [0, 1j],
        [0, 2**60 + 1],
        [0, 10**400],
        [0, Fraction(1, 3)],
        np.ma.masked_equal(QUINTIC, 9),
        np.zeros((2, 4, 2)),
        np.zeros((200, 2)),
        interpolate.CubicSpline(X, Y),
        interpolate.make_interp_spline(X, np.zeros((12, 2, 2))),
        GeomdlBSpline.Curve(),
        NURBS.Curve(),
        NURBS.Surface(),
        ezdxf.entities.Spline(),
        ezdxf.entities.Circle(),
    ],
    ids=lambda points: type(points).__name__,
)
def test_what_is_no_curve_is_refused(points):
    with pytest.raises(bezred.CurveError):
        bezred.reduce(points)


@pytest.mark.parametrize(
    "source",
    [
        interpolate.make_interp_spline(X, Y, k=5),
        interpolate.make_interp_spline(X, Y[:, :1], k=5),
        interpolate.BSpline(*interpolate.splrep(X, Y[:, 0], k=5)),
        interpolate.make_interp_spline(X, np.r_[Y[1:], Y[1:2]], 5, bc_type="periodic"),
        interpolate.BPoly(random_curves(6, 11, 3), X),
        interpolate.BPoly(random_curves(6, 11), X[::-1], extrapolate=False),
    ],
    ids=["plain", "column", "padded", "periodic", "gaps", "falling"],
)
def test_scipy(source):
    t = 2 + 7 * UNIT
    result = bezred.reduce(source, 3, 1e-3, error="parametric")
    back = result.to_scipy()
    assert result.domain == (2, 9)
    assert (back(t).shape, back.extrapolate) == (source(t).shape, source.extrapolate)
    assert largest_gap(back(t), source(t)) <= result.error_bound <= 1e-3


def assert_same_as_ezdxf(curve, tool):
    t = np.linspace(tool.knots()[tool.degree], tool.knots()[tool.count], 50)
    wanted = [point.xyz for point in tool.points(t)]
    assert_allclose(curve(np.linspace(*curve.domain, 50)), wanted, atol=1e-9)


@pytest.mark.parametrize("weights", [None, WEIGHTS])
def test_ezdxf_construction_tool(weights):
    tool = DxfBSpline(QUINTIC.tolist(), 4, [0, 0, 0, 0, 1, 3, 7, 7, 7, 7], weights)
    assert_same_as_ezdxf(bezred.as_curve(tool), tool)


@pytest.mark.parametrize("kind", ["rational", "closed", "fit points", "tangents"])
def test_ezdxf_entity(kind):
    entity = ezdxf.new().modelspace().add_spline()
    points = np.c_[QUINTIC, QUINTIC[:, 0] / 3].tolist()
    if kind == "rational":
        entity.set_open_rational(points, WEIGHTS)
    elif kind == "closed":
        entity.set_closed(points)
    else:
        entity.fit_points = points
    if kind == "tangents":
        entity.dxf.start_tangent = (0, 1, 0)
        entity.dxf.end_tangent = (1, 0, 0)
    assert_same_as_ezdxf(bezred.as_curve(entity), entity.construction_tool())


@pytest.mark.parametrize("kind", [GeomdlBSpline.Curve, NURBS.Curve])
@pytest.mark.parametrize("normalised", [True, False])
def test_geomdl(kind, normalised):
    source = kind(normalize_kv=normalised)
    source.degree = 3
    source.ctrlpts = QUINTIC.tolist()
    source.weights = WEIGHTS
    source.knotvector = [2, 2, 2, 2, 3, 5, 7, 7, 7, 7]
    curve = bezred.as_curve(source)
    t = np.linspace(*source.domain, 50)
    assert curve.domain == ((0, 1) if normalised else (2, 7))
    assert_allclose(curve(t), source.evaluate_list(t.tolist()), atol=1e-12)


def test_none_of_those_libraries_is_imported():
    script = (
        "import sys, bezred; bezred.reduce([0, 1, 0, 2, 0])._repr_svg_();"
        "assert not {'scipy', 'ezdxf', 'geomdl'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_what_is_meant_for_another_call_says_which():
    with pytest.raises(bezred.CurveError, match="BSpline"):
        bezred.reduce(([0, 0, 1, 1], [[0, 1], [2, 3]], 1))
    with pytest.raises(TypeError, match="reduce_file"):
        bezred.reduce([0, 1], join=0.1)


SMOOTHSTEP = [6, -15, 10, 0, 0, 0]
SERIES = ["Polynomial", "Chebyshev", "Legendre", "Laguerre", "Hermite", "HermiteE"]


class ListedSpline(list):
    """As splipy's curves, which are sequences of a B-spline's control points."""

    def __call__(self, t):
        raise NotImplementedError


@pytest.mark.parametrize(
    "source",
    [
        np.poly1d(SMOOTHSTEP),
        special.legendre(5),
        *(getattr(np.polynomial, name)(SMOOTHSTEP, [2, 5], [0, 1]) for name in SERIES),
        ListedSpline(QUINTIC.tolist()),
        ezdxf.new().modelspace().add_lwpolyline(QUINTIC.tolist()),
        np.ma.masked_equal(SMOOTHSTEP, 10),
        np.array(SMOOTHSTEP) * 1j,
        interpolate.CubicSpline(X, Y),
    ],
    ids=lambda source: type(source).__name__,
)
def test_what_only_looks_like_control_points_is_refused_everywhere(source):
    boxed = np.empty(2, object)
    boxed[0] = boxed[1] = source
    calls = [
        bezred.as_curve,
        bezred.reduce,
        bezred.Bezier,
        bezred.Path,
        bezred.reduce_many,
        bezred.reduce_batch,
        bezred.methods.true_degree,
        lambda given: bezred.distance([0, 1], given),
        lambda given: bezred.Nurbs(given, range(8), 1),
        lambda given: bezred.methods.reduce_piecewise(given, 3, 0.1),
    ]
    pairs = [source, source], (source, source), deque([source] * 2), boxed
    for given in source, *pairs, [[source, source]]:
        for call in calls:
            with pytest.raises((bezred.CurveError, bezred.BatchError)):
                call(given)


def test_a_bezier_stands_for_its_points_only_where_a_curve_belongs():
    parts = bezred.Path([[0, 1, 5], [5, 2, 3]]).segments
    for call, given in (bezred.reduce, parts), (bezred.reduce_batch, [parts]):
        with pytest.raises(bezred.CurveError, match="a Bezier is given"):
            call(given)
    curve = bezred.Bezier(QUINTIC)
    assert bezred.Bezier(curve) == curve
    assert_array_equal(bezred.reduce_batch([curve]), bezred.reduce_batch([QUINTIC]))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.matrix, np.ma.array])
def test_subclasses_of_arrays_are_read_as_arrays(kind):
    for call in bezred.as_curve, bezred.Path:
        assert call(kind(QUINTIC)) == call(QUINTIC)


def test_a_power_basis_has_its_bound_by_way_of_bpoly():
    source = np.poly1d(SMOOTHSTEP)
    poly = interpolate.PPoly(source.coeffs[:, None], [0, 1])
    result = bezred.reduce(interpolate.BPoly.from_power_basis(poly), 3, 1e-3)
    assert largest_gap(result(UNIT), source(UNIT)) <= result.error_bound <= 1e-3
