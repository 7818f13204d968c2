"""Our splines in the tools that call cu2qu.

A ufo2ft filter would not do. It cannot tell a TTF's build from an OTF's, nor see the
build's tolerance, and it runs either before overlaps are removed or after cu2qu.
"""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from .._errors import OptionError
from ._convert import ApproxNotFoundError, Point, curves_to_quadratic

_OFF_GRID = (
    "if whole units are too coarse for the tolerance, give on_grid=False or --no-grid"
)


@contextmanager
def replace_cu2qu(*, on_grid: bool = True) -> Iterator[Counter[str]]:
    """Inside this block fontTools' cu2qu pens and UFO converter give our splines.

    So do ufo2ft and fontmake, in static and variable builds, on any thread of this
    process. A block that converts no cubic ends with a `RuntimeWarning`.

    Args:
        on_grid: Off-curve points are on whole units, and the bound is for the outline
            once the compiler has rounded the other points too.

    Yields:
        A count of the splines, by their number of off-curve points as a string.
    """
    from fontTools.cu2qu import ufo
    from fontTools.pens import cu2quPen

    stats: Counter[str] = Counter()

    def for_masters(
        curves: Sequence[Sequence[Point]],
        max_errors: Sequence[float],
        all_quadratic: bool = True,
    ) -> list[list[Point]]:
        grid = 1 if on_grid else None
        try:
            splines = curves_to_quadratic(curves, max_errors, all_quadratic, grid)
        except ApproxNotFoundError as error:
            if not on_grid:
                raise
            cause = f"{error._cause}; {_OFF_GRID}"
            raise ApproxNotFoundError(error.curve, cause) from None
        stats.update(str(len(spline) - 2) for spline in splines)
        # The callers round no lines, so a moved end would open its contour.
        pairs = zip(curves, splines, strict=True)
        return [[curve[0], *spline[1:-1], curve[-1]] for curve, spline in pairs]

    def for_one(
        curve: Sequence[Point], max_err: float, all_quadratic: bool = True
    ) -> list[Point]:
        return for_masters([curve], [max_err], all_quadratic)[0]

    with ExitStack() as undo:
        # These are looked up at each call, however a tool has imported its pen.
        for module, name, ours in (
            (cu2quPen, "curve_to_quadratic", for_one),
            (cu2quPen, "curves_to_quadratic", for_masters),
            (ufo, "curves_to_quadratic", for_masters),
        ):
            if not hasattr(module, name):
                raise OptionError(
                    f"{module.__name__} has no {name} to replace; "
                    "install another version of fontTools, such as 4.69"
                )
            undo.callback(setattr, module, name, getattr(module, name))
            setattr(module, name, ours)
        yield stats
    if not stats:
        warnings.warn(
            "bezred converted no cubic; build a TrueType font from cubic sources, "
            "in this process and with cu2qu's conversion on",
            RuntimeWarning,
            stacklevel=3,
        )
