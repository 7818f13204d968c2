"""What a fit gives."""

from decimal import ROUND_CEILING, Context
from functools import cached_property
from typing import Any, Literal

from . import _native, _picture
from ._curves import Curve, Nurbs, Style, wrap


class Result(Curve):
    """A curve that stands for another, on the same domain, with a proven bound."""

    def __init__(
        self, fit: _native.Fit, style: Style, source: _native.Curve | None
    ) -> None:
        self._fit = fit
        self._style = style
        # For the picture alone.
        self._source = source

    @cached_property
    def _core(self) -> _native.Curve:  # type: ignore[override]
        return self._fit.curve()

    @property
    def error_bound(self) -> float:
        """A proven bound, rounding included, on the distance from the source."""
        return self._fit.error_bound

    @property
    def angle_bound(self) -> float | None:
        """With `max_angle`, a proven bound on the tangent's deviation, in degrees."""
        return self._fit.angle_bound

    @property
    def derivative_bounds(self) -> list[float] | None:
        """A proven bound for each value of `derivative_tolerance`."""
        return self._fit.derivative_bounds

    @property
    def error(self) -> Literal["geometric", "parametric"]:
        """Which distance that is: between the shapes, or at equal parameters."""
        return "geometric" if self._fit.is_geometric else "parametric"

    @property
    def tolerance(self) -> float | None:
        """The tolerance that was met, in the units of the coordinates."""
        return self._fit.tolerance

    @property
    def l2_error(self) -> float | None:
        """Without a tolerance, the L2 distance, with the domain scaled to length 1."""
        return self._fit.l2_error

    @property
    def tangent_scales(self) -> list[tuple[float, float] | None]:
        """Without a tolerance, Lu and Wang's δ₀ and δ₁ for G¹ or G² segments."""
        return self._fit.tangent_scales

    @property
    def spline(self) -> Nurbs | None:
        """The B-spline of `form="spline"`, whose numbers the bound is for."""
        return wrap(Nurbs, self._core, self._style) if self._fit.is_spline else None

    def to_scipy(self) -> Any:
        """A `scipy.interpolate.BPoly`, or a `BSpline` for `form="spline"`.

        Arcs raise `CurveError`, since scipy has no rational curves.
        """
        spline = self.spline
        return super().to_scipy() if spline is None else spline.to_scipy()

    def _describe(self) -> str:
        return f"{super()._describe()}, {self.error} error ≤ {_up(self.error_bound)}"

    def _repr_svg_(self) -> str:
        return _picture.draw(self._core, self._source, self._describe())

    def __getstate__(self) -> dict[str, Any]:
        return {key: vars(self)[key] for key in ("_fit", "_style", "_source")}


def _up(bound: float) -> str:
    """Three digits that are still an upper bound."""
    digits = Context(prec=3, rounding=ROUND_CEILING).create_decimal(repr(bound))
    return f"{float(digits):.3g}"
