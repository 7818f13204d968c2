"""From what the caller has to the arrays that the native module takes."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import CurveError

Array: TypeAlias = NDArray[np.float64]


def floats(values: object, what: str) -> Array:
    """Aligned, contiguous float64, with no copy if it is that already.

    A bound holds for the converted numbers, so no conversion may round.
    """
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "fiuO":
            raise TypeError(f"their type is {given.dtype}")
        array = given.astype(np.float64, order="C", copy=not given.flags.aligned)
    except (TypeError, ValueError, OverflowError) as cause:
        raise CurveError(
            f"the {what} are no array of real numbers ({cause}); give one"
        ) from None
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise CurveError(f"some of the {what} are masked; fill them or leave them out")
    if not _is_exact(given, array):
        raise CurveError(
            f"float64 cannot hold the {what} exactly; round them with astype(float)"
        )
    return array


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
    array = floats(values, "control points")
    if array.ndim != 3:
        raise CurveError(
            f"the batch has shape {array.shape}; give (curves, points, dimension)"
        )
    return array
