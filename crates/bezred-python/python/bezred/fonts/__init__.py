"""Cubics to TrueType's quadratics: fontTools' cu2qu, with fewer points and a proof.

The two functions and the three pens have cu2qu's names, signatures and exceptions.
`replace_cu2qu` puts them to work in fontmake and ufo2ft. The two functions need no
fontTools.

>>> from bezred.fonts import curve_to_quadratic
>>> curve_to_quadratic([(0, 0), (0, 65), (35, 100), (100, 100)], 1)
[(0.0, 0.0), (0.0, 100.0), (100.0, 100.0)]
"""

import importlib
from typing import TYPE_CHECKING

from ._convert import ApproxNotFoundError, curve_to_quadratic, curves_to_quadratic
from ._replace import replace_cu2qu

if TYPE_CHECKING:
    from ._multi_pen import Cu2QuMultiPen
    from ._pen import Cu2QuPen
    from ._point_pen import Cu2QuPointPen
else:
    # They import fontTools, which may be missing.
    _PENS = {
        "Cu2QuMultiPen": "._multi_pen",
        "Cu2QuPen": "._pen",
        "Cu2QuPointPen": "._point_pen",
    }

    def __getattr__(name: str) -> object:
        if name not in _PENS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_PENS[name], __name__), name)


__all__ = [
    "ApproxNotFoundError",
    "Cu2QuMultiPen",
    "Cu2QuPen",
    "Cu2QuPointPen",
    "curve_to_quadratic",
    "curves_to_quadratic",
    "replace_cu2qu",
]
