"""cu2qu's two functions, and their exception."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from .._errors import FitError, OptionError
from .._native import compatible_splines, quadratic_spline, snap
from ._exact import exact_splines

try:
    from fontTools.cu2qu.errors import ApproxNotFoundError as _Cu2QuError
except ImportError:
    _Cu2QuError = ValueError

Point: TypeAlias = tuple[float, float]
Cubic: TypeAlias = Iterable[Iterable[float]]


class ApproxNotFoundError(FitError, _Cu2QuError):  # type: ignore[misc]
    """No spline was found for `curve`. With fontTools installed, it is cu2qu's too."""

    __module__ = "bezred.fonts"

    def __init__(self, curve: object, cause: object = "") -> None:
        # cu2qu's own constructor would make another message.
        Exception.__init__(self, f"no approximation found for {curve}: {cause}")
        self.advised_tolerance = None
        self.curve = curve
        self._cause = str(cause)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.curve, self._cause)


def curve_to_quadratic(
    curve: Cubic, max_err: float, all_quadratic: bool = True, grid: float | None = None
) -> list[Point]:
    """A quadratic spline that is proven to be within `max_err` of a cubic.

    Args:
        curve: The cubic's four points.
        max_err: The largest distance between the shapes. With 0 only a cubic that is
            a quadratic becomes one.
        all_quadratic: If false, the result is one quadratic or else the cubic.
        grid: Every point is a multiple of this, 1 for whole units, and the bound is
            for those points.

    Returns:
        The start, the off-curve points and the end. Each joint between two quadratics
        is implied: it lies halfway between their off-curve points.

    Raises:
        ApproxNotFoundError: None was found with up to 100 off-curve points.

    >>> bowl = [(0, 0), (0, 165), (135, 300), (300, 300)]
    >>> spline = curve_to_quadratic(bowl, 1, grid=1)
    >>> len(spline), all(x % 1 == y % 1 == 0 for x, y in spline)
    (4, True)
    """
    try:
        if max_err == 0:
            return exact_splines([curve], all_quadratic, grid)[0]
        return quadratic_spline(curve, max_err, bool(all_quadratic), grid)
    except FitError as cause:
        raise ApproxNotFoundError(curve, cause) from None


def curves_to_quadratic(
    curves: Iterable[Cubic],
    max_errors: Sequence[float],
    all_quadratic: bool = True,
    grid: float | None = None,
) -> list[list[Point]]:
    """`curve_to_quadratic` for a variable font's masters, with equally many points.

    The bound also holds between the masters: a blend of the splines is within that
    blend of `max_errors` of that blend of the cubics, if no weight is negative. If one
    of `max_errors` is 0, all are taken as 0.

    Raises:
        ValueError: There is not one of `max_errors` for each curve.
        ApproxNotFoundError: None were found with up to 100 off-curve points.

    >>> light = [(0, 0), (0, 165), (135, 300), (300, 300)]
    >>> bold = [(0, 0), (0, 100), (90, 220), (250, 220)]
    >>> [len(spline) for spline in curves_to_quadratic([light, bold], [2, 2])]
    [4, 4]
    """
    curves = list(curves)
    if len(max_errors) != len(curves):
        raise OptionError("max_errors must match the number of curves; give one each")
    masters = list(zip(curves, max_errors, strict=True))
    try:
        if 0 in max_errors and all(max_err >= 0 for max_err in max_errors):
            return exact_splines(curves, all_quadratic, grid)
        return compatible_splines(masters, bool(all_quadratic), grid)
    except FitError as cause:
        raise ApproxNotFoundError(curves, cause) from None


def snapped(point: Point, max_err: float, grid: float | None) -> Point:
    """The nearest node of the grid, for a point that belongs to no cubic."""
    if grid is None:
        return point
    try:
        return snap(point, max_err or sys.float_info.min, grid)
    except FitError as cause:
        raise ApproxNotFoundError([point], cause) from None
