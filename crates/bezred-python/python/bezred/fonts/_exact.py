"""`max_err=0`, which the search cannot take: its proofs leave room for rounding."""

import math
from collections.abc import Iterable
from fractions import Fraction

from .._errors import FitError
from .._native import quadratic_spline, snap

_Points = list[tuple[float, float]]

# Raising a quadratic's degree in floats rounds, and cu2qu takes many such cubics.
_ULPS = 8


def exact_splines(
    curves: Iterable[Iterable[Iterable[float]]], all_quadratic: bool, grid: float | None
) -> list[_Points]:
    """The cubics' own quadratics if all have one, or else the cubics, if allowed."""
    cubics = [_checked(curve) for curve in curves]
    quadratics = [_on_grid([c[0], _middle(c), c[3]], grid) for c in cubics]
    if all(map(_is_same, cubics, quadratics)):
        return quadratics
    if all_quadratic:
        raise FitError("no quadratic is exactly that cubic; give a max_err above 0")
    if any(_on_grid(cubic, grid) != cubic for cubic in cubics):
        raise FitError("the cubic is not on the grid; give a max_err above 0")
    return cubics


def _checked(curve: Iterable[Iterable[float]]) -> _Points:
    points = [tuple(point) for point in curve]
    # Any cubic passes at this tolerance, so only what is no cubic is refused.
    quadratic_spline(points, math.inf, False, None)
    return [(float(x), float(y)) for x, y in points]


def _on_grid(points: _Points, grid: float | None) -> _Points:
    return points if grid is None else [snap(p, math.inf, grid) for p in points]


def _middle(cubic: _Points) -> tuple[float, float]:
    x, y = ((3 * (b + c) - (a + d)) / 4 for a, b, c, d in zip(*cubic, strict=True))
    return x, y


def _is_same(cubic: _Points, quadratic: _Points) -> bool:
    """Two cubics differ in no coordinate by more than their control points do."""
    slack = _ULPS * math.ulp(max(abs(x) for point in cubic for x in point))
    return quadratic[::2] == cubic[::3] and all(
        abs((Fraction(end) + 2 * Fraction(middle)) / 3 - Fraction(inner)) <= slack
        for points in (cubic[:2], cubic[:1:-1])
        for end, inner, middle in zip(*points, quadratic[1], strict=True)
    )
