"""Cubics to TrueType's quadratics: fontTools' cu2qu, with fewer points and a proof.

The two functions and the pen have cu2qu's names, signatures and exceptions. Only the
pen needs fontTools.

>>> from bezred.fonts import curve_to_quadratic
>>> curve_to_quadratic([(0, 0), (0, 65), (35, 100), (100, 100)], 1)
[(0.0, 0.0), (0.0, 100.0), (100.0, 100.0)]
"""

from typing import TYPE_CHECKING

from ._convert import ApproxNotFoundError, curve_to_quadratic, curves_to_quadratic

if TYPE_CHECKING:
    from ._pen import Cu2QuPen
else:

    def __getattr__(name: str) -> object:
        if name != "Cu2QuPen":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._pen import Cu2QuPen

        return Cu2QuPen


__all__ = [
    "ApproxNotFoundError",
    "Cu2QuPen",
    "curve_to_quadratic",
    "curves_to_quadratic",
]
