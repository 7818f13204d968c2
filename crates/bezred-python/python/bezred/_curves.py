"""The kinds of curve, and what any curve can give."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _arrays, _native, _picture
from ._arrays import Array
from ._errors import CurveError
from ._options import whole

Kind = TypeVar("Kind", bound="Curve")


class Style(NamedTuple):
    """What a source says beside its shape, and hands on to its results."""

    # Its points are plain numbers, so arrays have no axis for the dimension.
    is_scalar: bool = False
    # As in scipy.
    extrapolate: bool | str = True


def wrap(kind: type[Kind], core: _native.Curve, style: Style) -> Kind:
    curve = kind.__new__(kind)
    curve._core = core
    curve._style = style
    return curve


class Curve:
    """A valid, immutable curve: a `Bezier`, a `Nurbs`, a `Path` or a `Result`.

    Every array is a copy. If the control points were plain numbers, arrays have no axis
    for the dimension.
    """

    _core: _native.Curve
    _style: Style

    def __init__(self) -> None:
        raise TypeError("make a Bezier, a Nurbs or a Path, or call as_curve")

    @property
    def dimension(self) -> int:
        """Coordinates per point."""
        return self._core.dimension

    @property
    def degree(self) -> int:
        """The highest degree of a segment."""
        return self._core.degree

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return self._core.domain

    @property
    def breakpoints(self) -> Array:
        """The parameters of the ends and joints."""
        return self._core.breakpoints()

    @cached_property
    def segments(self) -> tuple[Bezier, ...]:
        """The Bézier segments, each on its part of the domain."""
        return tuple(wrap(Bezier, core, self._style) for core in self._core.segments())

    def __call__(self, t: ArrayLike, derivative: int = 0) -> Array:
        """The points, or their derivatives, at parameters within the domain.

        >>> Bezier([[0, 0], [1, 2], [2, 0]])([0.5, 1]).tolist()
        [[1.0, 1.0], [2.0, 0.0]]
        """
        parameters = _arrays.floats(t, "parameters")
        order = whole(derivative, "derivative", 0, sys.maxsize)
        values = np.empty((parameters.size, self.dimension))
        self._core.evaluate(parameters.reshape(-1), order, values)
        return self._shaped(values.reshape(*parameters.shape, self.dimension))

    def to_array(self) -> Array:
        """The control points, as `(segments, degree + 1, dimension)`.

        Segments of a lower degree are elevated. Arcs and other rational segments raise
        `CurveError`.

        >>> Path([[0, 2], [2, 5, 3]]).to_array().tolist()
        [[0.0, 1.0, 2.0], [2.0, 5.0, 3.0]]
        """
        return self._shaped(self._core.bernstein())

    def coefficients(self) -> Array:
        """The polynomials, as `(segments, degree + 1, dimension)`.

        Segment `i` is the sum of `c[i, k] * (t - breakpoints[i]) ** k`. This form loses
        up to half a digit per degree, which no error bound includes. Arcs and other
        rational segments raise `CurveError`.

        >>> Path([[1, 1, 5]], breakpoints=[10, 12]).coefficients().tolist()
        [[1.0, 0.0, 1.0]]
        """
        return self._shaped(self._core.monomial())

    def to_scipy(self) -> Any:
        """A `scipy.interpolate.BPoly`, or a `BSpline` for a spline.

        It extrapolates as its scipy source did, if it had one. Arcs and other rational
        curves raise `CurveError`.

        >>> Bezier([[0, 0], [1, 2], [2, 0]]).to_scipy()(0.5).tolist()
        [1.0, 1.0]
        """
        from scipy.interpolate import BPoly

        points = self.to_array().swapaxes(0, 1)
        return BPoly(points, self.breakpoints, self._style.extrapolate)

    def to_svg_path(self) -> str:
        """The `d` attribute of an SVG path, with the coordinates as they are.

        A curve above degree 3, or one that is not flat in xy, raises `CurveError`.

        >>> Bezier([[0, 0], [1, 2.5], [2, 0]]).to_svg_path()
        'M0 0Q1 2.5 2 0'
        """
        return self._core.svg_path()

    def _shaped(self, array: Array) -> Array:
        return array[..., 0] if self._style.is_scalar else array

    def _describe(self) -> str:
        count = len(self.breakpoints) - 1
        start, end = self.domain
        kind = "with arcs" if self._core.has_arcs else f"of degree {self.degree}"
        return (
            f"{count} segment{'s' * (count != 1)} {kind} "
            f"in {self.dimension}D on [{start:g}, {end:g}]"
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._describe()}>"

    def _repr_svg_(self) -> str:
        return _picture.draw(self._core, None, self._describe())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._core == other._core

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "segments"}


class _Polygon(Curve):
    @property
    def points(self) -> Array:
        """The control points, as `(points, dimension)`. They are not weighted."""
        return self._shaped(self._core.points())

    @property
    def weights(self) -> Array | None:
        """The weights of a rational curve."""
        return self._core.weights()

    def _has_equal_weights(self) -> bool:
        weights = self.weights
        return weights is None or bool((weights == weights[0]).all())


def _weights(weights: ArrayLike | None) -> Array | None:
    return None if weights is None else _arrays.vector(weights, "weights")


class Bezier(_Polygon):
    """A Bézier curve on [0, 1], or one of a curve's `segments` on its own `domain`.

    `numpy.asarray` gives the control points of a polynomial one.

    >>> Bezier([[1, 0], [1, 1], [0, 1]], weights=[1, 1, 2])(0.5).tolist()
    [0.6, 0.8]
    """

    def __init__(self, points: ArrayLike, weights: ArrayLike | None = None) -> None:
        rows, is_scalar = _arrays.control_points(points)
        self._core = _native.Curve.bezier(rows, _weights(weights))
        self._style = Style(is_scalar)

    @property
    def bulge(self) -> float | None:
        """For a segment made as a circular arc, the tangent of a quarter of its sweep.

        The arc runs from `points[0]` to `points[-1]`, counterclockwise if this is
        positive. Its `points` and `weights` are the same arc as a rational curve.
        """
        return self._core.bulge

    @property
    def normal(self) -> tuple[float, float, float] | None:
        """For such an arc, the direction from which its turn is seen."""
        return self._core.normal

    def __array__(
        self, dtype: DTypeLike | None = None, copy: bool | None = None
    ) -> NDArray[Any]:
        if copy is False:
            raise CurveError("a curve's points are always copied; allow a copy")
        if not self._has_equal_weights():
            raise CurveError("the curve is rational; take its points and its weights")
        return np.asarray(self.points, dtype)

    def __repr__(self) -> str:
        if self.bulge is not None:
            start, *_, end = self.points.tolist()
            return f"<Bezier: an arc from {start} to {end} with bulge {self.bulge}>"
        weights = "" if self.weights is None else f", weights={self.weights.tolist()}"
        call = f"Bezier({self.points.tolist()}{weights})"
        return call if self.domain == (0, 1) else f"<{call} on {list(self.domain)}>"


class Nurbs(_Polygon):
    """A B-spline, rational or not, clamped or not, with `points + degree + 1` knots.

    Its domain runs from `knots[degree]` to `knots[len(points)]`.

    >>> Nurbs([[0, 0], [1, 2], [3, 2], [4, 0]], [0, 0, 0, 1, 2, 2, 2], degree=2)
    <Nurbs: 2 segments of degree 2 in 2D on [0, 2]>
    """

    def __init__(
        self,
        points: ArrayLike,
        knots: ArrayLike,
        degree: int,
        weights: ArrayLike | None = None,
    ) -> None:
        rows, is_scalar = _arrays.control_points(points)
        self._core = _native.Curve.nurbs(
            whole(degree, "degree", 0, sys.maxsize),
            _arrays.vector(knots, "knots"),
            rows,
            _weights(weights),
        )
        self._style = Style(is_scalar)

    @property
    def knots(self) -> Array:
        """The knots, each repeated by its multiplicity."""
        return self._core.knots()

    def to_scipy(self) -> Any:
        """A `scipy.interpolate.BSpline`. A rational spline raises `CurveError`."""
        from scipy.interpolate import BSpline

        if not self._has_equal_weights():
            raise CurveError("scipy has no rational splines; reduce the curve first")
        return BSpline(self.knots, self.points, self.degree, self._style.extrapolate)


class Path(Curve):
    """Bézier segments one after another. They may differ in degree, and need not touch.

    Without `breakpoints` the segments keep their domains if those follow each other.
    Otherwise segment `i` runs from `i` to `i + 1`.

    >>> Path([[[0, 0], [2, 0]], [[2, 0], [4, 0], [4, 4]]])(1.5).tolist()
    [3.5, 1.0]
    """

    def __init__(
        self,
        segments: Iterable[Bezier | ArrayLike],
        breakpoints: ArrayLike | None = None,
    ) -> None:
        parts = [
            part if isinstance(part, Bezier) else Bezier(part)
            for part in _arrays.members(segments, "segments")
        ]
        if breakpoints is None:
            domains = [part.domain for part in parts]
            if domains and all(a[1] == b[0] for a, b in pairwise(domains)):
                breakpoints = [domains[0][0], *(end for _, end in domains)]
            else:
                breakpoints = np.arange(len(parts) + 1)
        self._core = _native.Curve.path(
            [part._core for part in parts], _arrays.vector(breakpoints, "breakpoints")
        )
        self._style = Style(all(part._style.is_scalar for part in parts))
