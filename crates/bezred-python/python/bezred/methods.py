"""Those methods of the papers that are no keyword of `bezred.reduce`.

Each takes one Bézier segment, as a curve on [0, 1]. `continuity`, `start` and `end` are
as for `reduce`. None gives a bound; `bezred.distance` does.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._curves import Bezier, Path, wrap
from ._options import EndOptions, SpanOptions, parse
from ._sources import as_curve

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["perturb", "reduce_piecewise", "reduce_split", "true_degree"]


def true_degree(curve: object) -> int:
    """The lowest degree from which the curve could have been elevated, to rounding.

    >>> true_degree([[0, 0], [2, 4], [4, 4], [6, 0]])
    2
    """
    return _native.true_degree(as_curve(curve)._core)


def perturb(
    curve: object, degree: int, weights: ArrayLike, **options: Unpack[EndOptions]
) -> Bezier:
    """Zheng and Wang's reduction by the least weighted move of the control points.

    It minimises `sum(weights[i] * |move[i]|**2)`. The ends are "c0" by default.

    >>> perturb([0, 3, 0], 0, [1, 4, 1], continuity="none").points.round(9).tolist()
    [2.0]
    """
    source = as_curve(curve)
    parsed = parse(EndOptions, options, degree=degree)
    core = _native.perturb(source._core, parsed, _arrays.vector(weights, "weights"))
    return wrap(Bezier, core, source._style)


def reduce_piecewise(
    curve: object, degree: int, tolerance: float, **options: Unpack[EndOptions]
) -> Path:
    """Equal parts, as many as the a-priori bound asks for, each the best in L2.

    The ends are "c0" by default. `reduce` needs fewer segments, by placing them freely.

    >>> reduce_piecewise([0, 2, 0], 1, tolerance=0.1).breakpoints.tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    source = as_curve(curve)
    parsed = parse(EndOptions, options, degree=degree)
    core = _native.reduce_piecewise(source._core, parsed, tolerance)
    return wrap(Path, core, source._style)


def reduce_split(
    curve: object, degree: int, t: float, **options: Unpack[SpanOptions]
) -> tuple[Bezier, Bezier]:
    """Lu and Wang's two parts, cut at `t`, with equal first derivatives at their joint.

    The curve may be rational. The options govern the outer ends, "g1" by default.

    >>> left, right = reduce_split([[0, 0], [0, 4], [3, 6], [6, 2], [9, 5]], 3, 0.3)
    >>> bool(abs(left(1, derivative=1) - right(0, derivative=1)).max() < 1e-12)
    True
    """
    source = as_curve(curve)
    parsed = parse(SpanOptions, options, degree=degree)
    left, right = _native.reduce_split(source._core, parsed, t)
    return wrap(Bezier, left, source._style), wrap(Bezier, right, source._style)
