"""A pen for fontTools' segment protocol."""

from typing import Any

from fontTools.pens.basePen import decomposeSuperBezierSegment
from fontTools.pens.filterPen import FilterPen
from fontTools.pens.reverseContourPen import ReverseContourPen

from .._errors import CurveError, FitError, OptionError
from .._native import merged_splines
from ._convert import ApproxNotFoundError, Point, curve_to_quadratic, snapped


class Cu2QuPen(FilterPen):  # type: ignore[misc]
    """Draws on another pen, with quadratic splines in place of cubics.

    Args:
        other_pen: The pen to draw on, such as a `TTGlyphPen`.
        max_err: The largest distance between the outlines, in font units.
        reverse_direction: Reverse each contour, as going from CFF to TrueType needs.
        stats: Counts the splines, by their number of off-curve points as a string.
        all_quadratic: If false, a cubic that takes more than one quadratic stays.
        grid: Every point of a contour is a multiple of this, 1 for whole units, and
            the bound is for those points.
        merge: Cubics share a spline where that stores fewer points, if their joint is
            smooth and no extremum. The masters of a variable font would then differ.

    >>> from fontTools.pens.recordingPen import RecordingPen
    >>> drawn = RecordingPen()
    >>> pen = Cu2QuPen(drawn, max_err=1, grid=1)
    >>> pen.moveTo((0, 0))
    >>> pen.curveTo((0, 65), (35, 100), (100, 100))
    >>> pen.closePath()
    >>> drawn.value[1]
    ('qCurveTo', ((0.0, 100.0), (100.0, 100.0)))
    """

    __module__ = "bezred.fonts"

    def __init__(
        self,
        other_pen: Any,
        max_err: float,
        reverse_direction: bool = False,
        stats: dict[str, int] | None = None,
        all_quadratic: bool = True,
        *,
        grid: float | None = None,
        merge: bool = False,
    ) -> None:
        if merge and not all_quadratic:
            raise OptionError("merge makes splines; give all_quadratic=True with it")
        self._pen = ReverseContourPen(other_pen) if reverse_direction else other_pen
        super().__init__(self._pen)
        self.max_err = max_err
        self.stats = stats
        self.all_quadratic = all_quadratic
        self.grid = grid
        self.merge = merge
        # As it was given, so that the bound is against the outline before rounding.
        self.current_pt: Point | None = None
        self._waiting: list[tuple[Point, ...]] = []

    def moveTo(self, pt: Point) -> None:
        self._flush()
        self._pen.moveTo(self._snap(pt))
        self.current_pt = pt

    def lineTo(self, pt: Point) -> None:
        self._flush()
        self._pen.lineTo(self._snap(pt))
        self.current_pt = pt

    def qCurveTo(self, *points: Point | None) -> None:
        self._flush()
        # A contour without on-curve points ends in None.
        self._pen.qCurveTo(*(None if pt is None else self._snap(pt) for pt in points))
        self.current_pt = points[-1]

    def curveTo(self, *points: Point) -> None:
        if len(points) < 3:
            self.qCurveTo(*points)
            return
        parts = [points] if len(points) == 3 else decomposeSuperBezierSegment(points)
        for part in parts:
            if self.current_pt is None:
                raise CurveError("a curve has no start; call moveTo first")
            cubic = (self.current_pt, *part)
            if self.merge and self.max_err != 0:
                self._waiting.append(cubic)
            else:
                options = self.max_err, self.all_quadratic, self.grid
                self._draw(curve_to_quadratic(cubic, *options))
            self.current_pt = part[-1]

    def closePath(self) -> None:
        self._flush()
        super().closePath()

    def endPath(self) -> None:
        self._flush()
        super().endPath()

    def _snap(self, point: Point) -> Point:
        return snapped(point, self.max_err, self.grid)

    def _flush(self) -> None:
        if not self._waiting:
            return
        cubics = self._waiting
        self._waiting = []
        try:
            splines = merged_splines(cubics, self.max_err, self.grid)
        except FitError as cause:
            raise ApproxNotFoundError(cubics, cause) from None
        for spline in splines:
            self._draw(spline)

    def _draw(self, points: list[Point]) -> None:
        if self.stats is not None:
            off_curve = str(len(points) - 2)
            self.stats[off_curve] = self.stats.get(off_curve, 0) + 1
        if self.all_quadratic or len(points) == 3:
            self._pen.qCurveTo(*points[1:])
        else:
            self._pen.curveTo(*points[1:])
