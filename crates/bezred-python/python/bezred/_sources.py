"""Other libraries' curves as ours. They are known by name, and never imported."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from . import _arrays, _native
from ._curves import Bezier, Curve, Nurbs, Path, Style, wrap
from ._errors import CurveError

# Which of the knots, the coefficients and the degree are plain numbers.
_TCK = [False, False, True]


def as_curve(source: object) -> Curve:
    """Anything that `reduce` takes as one of our curves, with nothing approximated.

    That is an array of a Bézier curve's control points, a `Curve`, scipy's `BSpline` or
    `BPoly`, ezdxf's `Spline` entity or `ezdxf.math.BSpline`, or a geomdl curve.

    >>> from scipy.interpolate import BSpline
    >>> as_curve(BSpline([0, 0, 1, 3, 3], [5, 7, 6], 1))
    <Nurbs: 2 segments of degree 1 in 1D on [0, 3]>
    """
    if isinstance(source, Curve):
        return source
    for kind in type(source).__mro__:
        read = _READERS.get((kind.__module__.partition(".")[0], kind.__name__))
        if read is not None:
            return read(source)
    if not (hasattr(source, "__len__") or hasattr(source, "__array__")):
        raise CurveError(
            f"{type(source).__name__} is no curve that we know; give control points, "
            "or a spline of bezred, scipy, ezdxf or geomdl"
        )
    if isinstance(source, tuple | list) and [*map(np.isscalar, source[:4])] == _TCK:
        raise CurveError(
            "this looks like FITPACK's (t, c, k); "
            "give scipy.interpolate.BSpline(t, numpy.transpose(c), k)"
        )
    return Bezier(source)  # type: ignore[arg-type]


def _extrapolating_as(source: Any, curve: Curve) -> Curve:
    curve._style = curve._style._replace(extrapolate=source.extrapolate)
    return curve


def _scipy_bspline(spline: Any) -> Curve:
    # FITPACK pads the coefficients to the length of the knots.
    points = spline.c[: len(spline.t) - spline.k - 1]
    return _extrapolating_as(spline, Nurbs(points, spline.t, spline.k))


def _scipy_bpoly(poly: Any) -> Curve:
    segments = poly.c.swapaxes(0, 1)
    breakpoints = poly.x
    if breakpoints[0] > breakpoints[-1]:
        segments = segments[::-1, ::-1]
        breakpoints = breakpoints[::-1]
    return _extrapolating_as(poly, Path(segments, breakpoints))


def _scipy_ppoly(poly: Any) -> Curve:
    # The change of basis rounds, and no bound of ours would include that.
    raise CurveError(
        f"a {type(poly).__name__} is in the power basis; "
        "give scipy.interpolate.BPoly.from_power_basis of it"
    )


def _ezdxf_bspline(spline: Any) -> Curve:
    points = [point.xyz for point in spline.control_points]
    return Nurbs(points, spline.knots(), spline.degree, spline.weights() or None)


def _ezdxf_entity(entity: Any) -> Curve:
    """Our DXF reader settles fit points and missing knots, as it would in the file."""
    tags = [
        *[(0, "SECTION"), (2, "ENTITIES"), (0, "SPLINE")],
        *_spline_tags(entity),
        *[(0, "ENDSEC"), (0, "EOF")],
    ]
    text = "".join(f"{code}\n{value}\n" for code, value in tags)
    return wrap(Nurbs, _native.Curve.from_dxf(text), Style())


def _spline_tags(entity: Any) -> Iterator[tuple[int, float]]:
    yield 70, entity.dxf.flags
    yield 71, entity.dxf.degree
    for code, numbers in (40, entity.knots), (41, entity.weights):
        yield from ((code, float(number)) for number in numbers)
    tangents = [entity.dxf.get(name) for name in ("start_tangent", "end_tangent")]
    lists = [entity.control_points, entity.fit_points]
    lists += [[] if tangent is None else [tangent] for tangent in tangents]
    for code, points in enumerate(lists, start=10):
        for point in points:
            yield from ((code + 10 * axis, float(x)) for axis, x in enumerate(point))


def _geomdl_curve(curve: Any) -> Curve:
    if not curve.rational:
        return Nurbs(curve.ctrlpts, curve.knotvector, curve.degree)
    # geomdl evaluates the weighted points; its `ctrlpts` and `weights` may be stale.
    weighted, _ = _arrays.control_points(curve.ctrlptsw)
    weights = weighted[:, -1]
    if not weights.all():
        raise CurveError("a weight is 0, which puts its point at infinity; change it")
    points = weighted[:, :-1] / weights[:, None]
    return Nurbs(points, curve.knotvector, curve.degree, weights)


_READERS: dict[tuple[str, str], Callable[[Any], Curve]] = {
    ("scipy", "BSpline"): _scipy_bspline,
    ("scipy", "BPoly"): _scipy_bpoly,
    ("scipy", "PPoly"): _scipy_ppoly,
    ("ezdxf", "BSpline"): _ezdxf_bspline,
    ("ezdxf", "Spline"): _ezdxf_entity,
    ("geomdl", "Curve"): _geomdl_curve,
}
