"""Reducing one curve, many curves, or an array of them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Array
from ._curves import Curve, Style
from ._errors import BatchError, Error, OptionError
from ._options import FitOptions, SpanOptions, parse, thread_count
from ._result import Result
from ._sources import as_curve

if TYPE_CHECKING:
    from typing_extensions import Unpack


def reduce(
    curve: object,
    degree: int | None = None,
    tolerance: float | None = None,
    **options: Unpack[FitOptions],
) -> Result:
    """Approximate a curve by polynomial segments, lines, arcs or one B-spline.

    The keywords are the flags of `bezred reduce`, with `form` for `--as`.

    Args:
        curve: Control points, or anything else that `as_curve` takes.
        degree: The highest degree in the result; 3 by default.
        tolerance: The largest error. Without one each span becomes one segment, the
            best possible.
        relative_tolerance: The largest error, as a share of the curve's size.
        max_angle: The largest angle between the tangents of result and source, in
            degrees. It needs a tolerance.
        derivative_tolerance: The largest error of the velocity, or a pair with that
            of the acceleration. It needs a tolerance, and implies "parametric" and,
            by default, "c1".
        form: "beziers" (default), "lines", "arcs" or "spline". All but the first need
            a tolerance.
        error: "geometric", the distance between the shapes, is the default for "c0",
            "g1" and "g2" in two or more dimensions. "parametric" compares points of
            equal parameter, as a trajectory needs.
        continuity: What ends and joints keep: "none", "c0", "g1", "c1", "g2", "c2" and
            so on. By default "g1", or the strongest that degree and dimension allow.
        start: The same for the start alone.
        end: The same for the end alone.
        exact_degree: Elevate every segment to `degree`.
        norm: Without a tolerance, minimise the "l2" (default) or "control" distance.
        tangent_scale: A lower bound, or a pair of bounds, on the factor by which a "g1"
            end may scale the derivative.
        even_speed: Bound that factor so that the speed is nearly even.
        rational: Without a tolerance, "projection" (default), "elevation:R" or
            "product:N".
        corner_angle: A turn of more degrees at a knot stays a corner; 1 by default.
        simplify: Merge segments, also in a curve that is within the degree.
        max_segments: A curve that needs more fails.
        precision: Round coordinates to this many decimals, within the tolerance.

    Raises:
        CurveError: The input is no curve.
        OptionError: The options cannot be honoured.
        FitError: The tolerance or the end conditions are out of reach.

    >>> quintic = [[0, 0], [0, 4], [3, 6], [6, -2], [9, 1], [9, 5]]
    >>> reduce(quintic, degree=3).to_array().shape
    (1, 4, 2)
    >>> reduce(quintic, tolerance=0.01, form="arcs").error_bound <= 0.01
    True
    """
    parsed = parse(FitOptions, options, degree=degree, tolerance=tolerance)
    source = as_curve(curve)
    return Result(_native.fit(source._core, parsed), source._style, source._core)


def reduce_many(
    curves: Iterable[object],
    degree: int | None = None,
    tolerance: float | None = None,
    *,
    threads: int | None = None,
    **options: Unpack[FitOptions],
) -> list[Result]:
    """`reduce` for each curve, on every core or on so many `threads`.

    The curves may be of any kinds, or one `(curves, points, dimension)` array, which is
    not copied if it is contiguous float64. Ctrl-C stops the work between two curves.

    Raises:
        BatchError: Some curves failed. It holds the results of all the others.

    >>> try:
    ...     reduce_many([[0, 3, 1, 4, 2], [0, float("nan")]], tolerance=0.1)
    ... except BatchError as error:
    ...     print(error.results[0].error_bound <= 0.1, error.results[1], *error.errors)
    True None 1
    """
    parsed = parse(FitOptions, options, degree=degree, tolerance=tolerance)
    threads = thread_count(threads)
    if isinstance(curves, np.ndarray) and (curves.ndim != 1 or curves.dtype != object):
        fits, failures = _native.fit_many(_arrays.batch(curves), parsed, threads)
        style = Style()
        results = [None if fit is None else Result(fit, style, None) for fit in fits]
        errors = dict(failures)
    else:
        results, errors = _reduce_each(
            _arrays.members(curves, "curves"), parsed, threads
        )
    if errors:
        raise BatchError(results, errors)
    return cast("list[Result]", results)


def _reduce_each(
    curves: list[object], options: _native.Options, threads: int | None
) -> tuple[list[Result | None], dict[int, Error]]:
    sources: dict[int, Curve] = {}
    errors: dict[int, Error] = {}
    for index, curve in enumerate(curves):
        try:
            sources[index] = as_curve(curve)
        except Error as error:
            errors[index] = error
    cores = [source._core for source in sources.values()]
    fits, failures = _native.fit_many(cores, options, threads)
    indices = list(sources)
    errors.update((indices[place], error) for place, error in failures)
    results: list[Result | None] = [None] * len(curves)
    for (index, source), fit in zip(sources.items(), fits, strict=True):
        if fit is not None:
            results[index] = Result(fit, source._style, source._core)
    return results, dict(sorted(errors.items()))


def reduce_batch(
    curves: ArrayLike,
    degree: int = 3,
    *,
    out: Array | None = None,
    threads: int | None = None,
    **options: Unpack[SpanOptions],
) -> Array:
    """The best curve of `degree` for each of an array of Bézier curves.

    It takes `(curves, points, dimension)`, with no copy if that is contiguous float64,
    and gives `(curves, degree + 1, dimension)`. It measures nothing: for tolerances and
    bounds use `reduce_many`.

    Args:
        curves: The control points.
        degree: The degree of the results.
        out: A contiguous float64 array to fill, in place of a new one.
        threads: How many to use; one per core by default.
        options: `continuity`, `start`, `end`, `norm`, `tangent_scale` and `even_speed`,
            as for `reduce`. Here the default continuity is "c0".

    Raises:
        BatchError: Some curves are not finite. It holds all results, NaN for those.

    >>> reduce_batch([[[0, 0], [1, 2], [2, 0]], [[5, 5], [6, 9], [7, 5]]], 1).tolist()
    [[[0.0, 0.0], [2.0, 0.0]], [[5.0, 5.0], [7.0, 5.0]]]
    """
    if options.keys() & {"tolerance", "relative_tolerance"}:
        raise TypeError("reduce_batch takes no tolerance; use reduce_many")
    parsed = parse(SpanOptions, options, degree=degree)
    sources = _arrays.batch(curves)
    shape = (len(sources), parsed.degree + 1, sources.shape[2])
    if out is None:
        out = np.empty(shape)
    elif not _can_take(out, shape) or np.may_share_memory(out, sources):
        raise OptionError(
            f"out cannot take the results; give a writable, contiguous float64 array "
            f"of shape {shape}, apart from the curves"
        )
    failures = _native.reduce_batch(sources, out, parsed, thread_count(threads))
    if failures:
        raise BatchError(out, dict(failures))
    return out


def _can_take(out: object, shape: tuple[int, ...]) -> bool:
    return (
        isinstance(out, np.ndarray)
        and (out.shape, out.dtype) == (shape, np.float64)
        and out.flags.carray
    )
