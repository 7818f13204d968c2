"""From what the caller has to the arrays that the native module takes."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import CurveError

Array: TypeAlias = NDArray[np.float64]
Member = TypeVar("Member")

_PLAIN = {float, int, list, tuple, np.float64, np.ndarray}


def floats(values: object, what: str, curve_depth: int = 0) -> Array:
    """Aligned, contiguous float64, with no copy if it is that already.

    A bound holds for the converted numbers, so no conversion may round. A `Bezier` may
    stand for its points inside `curve_depth` lists, where a whole curve belongs.
    """
    level: list[Any] = [values]
    # A batch, its curves and their points.
    for depth in range(3):
        if not _PLAIN.issuperset(map(type, level)):
            for item in level:
                if depth != curve_depth or not hasattr(item, "_core"):
                    _refuse_lookalike(item, what)
        if depth < 2:
            level = [part for item in level if _is_list(item) for part in item]
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "fiuO":
            raise TypeError(f"their type is {given.dtype}")
        array = given.astype(np.float64, order="C", copy=not given.flags.aligned)
    except (TypeError, ValueError, OverflowError) as cause:
        raise CurveError(
            f"the {what} are no array of real numbers ({cause}); give one"
        ) from None
    if not _is_exact(given, array):
        raise CurveError(
            f"float64 cannot hold the {what} exactly; round them with astype(float)"
        )
    return array


def _is_list(item: object) -> bool:
    return isinstance(item, (list, tuple, Sequence)) and not isinstance(
        item, memoryview
    )


def _refuse_lookalike(item: object, what: str) -> None:
    """numpy would make other numbers of these: coefficients, bulges or hidden ones."""
    if callable(item) or hasattr(item, "DXFTYPE"):
        raise CurveError(
            f"a {type(item).__name__} is given for {what}, and its numbers mean "
            "something else; give Bézier control points, or one scipy BPoly or BSpline "
            "to reduce"
        )
    if hasattr(item, "mask") and np.ma.is_masked(item):
        raise CurveError(f"some of the {what} are masked; fill them or leave them out")


def members(values: Iterable[Member], what: str) -> list[Member]:
    """The curves of a collection."""
    if not isinstance(values, np.ndarray):
        _refuse_lookalike(values, what)
    # The rows of a matrix are matrices, and each would be read as one point.
    return list(np.asarray(values) if isinstance(values, np.matrix) else values)


def _is_exact(given: NDArray[Any], array: Array) -> bool:
    kind = given.dtype.kind
    if kind != "O" and given.itemsize <= (8 if kind == "f" else 4):
        return True
    with np.errstate(invalid="ignore"):
        return bool(((array.astype(given.dtype) == given) | np.isnan(array)).all())


def vector(values: object, what: str) -> Array:
    array = floats(values, what)
    if array.ndim != 1:
        raise CurveError(f"the {what} have shape {array.shape}; give a flat list")
    return array


def control_points(values: object) -> tuple[Array, bool]:
    """Points as rows, and whether they were plain numbers."""
    array = floats(values, "control points")
    if array.ndim not in (1, 2):
        raise CurveError(
            f"the control points have shape {array.shape}; give (points, dimension), "
            "or many curves to reduce_many or reduce_batch"
        )
    return (array[:, None], True) if array.ndim == 1 else (array, False)


def batch(values: object) -> Array:
    array = floats(values, "control points", curve_depth=1)
    if array.ndim != 3:
        raise CurveError(
            f"the batch has shape {array.shape}; give (curves, points, dimension)"
        )
    return array
