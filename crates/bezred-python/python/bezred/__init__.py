"""Any Bézier or NURBS curve to any degree, in few segments, with a proven bound.

>>> import bezred
>>> arc = bezred.Bezier([[100, 0], [100, 100], [0, 100]], weights=[1, 1, 2])
>>> cubics = bezred.reduce(arc, degree=3, tolerance=1e-3)
>>> len(cubics.segments), cubics.error_bound <= 1e-3
(2, True)

`reduce` takes one curve, `reduce_many` and `reduce_batch` take many, and `reduce_file`
takes files. `distance` measures, and `methods` has more from the papers. `fonts` is
for TrueType.
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _native, methods
from ._curves import Bezier, Curve, Nurbs, Path
from ._distance import Bracket, Distances, distance
from ._errors import BatchError, CurveError, Error, FileError, FitError, OptionError
from ._files import Summary, convert_file, reduce_file
from ._reduce import reduce, reduce_batch, reduce_many
from ._result import Result
from ._sources import as_curve

if TYPE_CHECKING:
    from . import fonts as fonts
else:

    def __getattr__(name: str) -> ModuleType:
        # It imports fontTools, which others need not wait for.
        if name != "fonts":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(".fonts", __name__)


__version__ = _native.VERSION

__all__ = [
    "BatchError",
    "Bezier",
    "Bracket",
    "Curve",
    "CurveError",
    "Distances",
    "Error",
    "FileError",
    "FitError",
    "Nurbs",
    "OptionError",
    "Path",
    "Result",
    "Summary",
    "as_curve",
    "convert_file",
    "distance",
    "methods",
    "reduce",
    "reduce_batch",
    "reduce_file",
    "reduce_many",
]
