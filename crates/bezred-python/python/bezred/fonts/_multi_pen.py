"""A pen that draws all masters of a glyph at once."""

from collections.abc import Sequence
from typing import Any

from fontTools.pens import cu2quPen

from ._convert import Point, curves_to_quadratic
from ._pen import Cu2QuPen


class Cu2QuMultiPen(cu2quPen.Cu2QuMultiPen):  # type: ignore[misc]
    """Draws on a pen for each master, with splines that have equally many points.

    Each method takes a list, with a segment pen's arguments for each master. The
    constructor's are as for `Cu2QuPen`, and the bound holds between the masters too.

    >>> from fontTools.pens.recordingPen import RecordingPen
    >>> light, bold = RecordingPen(), RecordingPen()
    >>> pen = Cu2QuMultiPen([light, bold], max_err=1, grid=1)
    >>> pen.moveTo([((0, 0),), ((0, 0),)])
    >>> pen.curveTo([((0, 65), (35, 100), (100, 100)), ((0, 60), (40, 90), (120, 90))])
    >>> bold.value[1]
    ('qCurveTo', ((0.0, 90.0), (120.0, 90.0)))
    """

    __module__ = "bezred.fonts"

    def __init__(
        self,
        other_pens: Sequence[Any],
        max_err: float,
        reverse_direction: bool = False,
        *,
        grid: float | None = None,
    ) -> None:
        if grid is not None:
            # They get no cubics, and only move points to the grid.
            other_pens = [Cu2QuPen(pen, max_err, grid=grid) for pen in other_pens]
        super().__init__(other_pens, max_err, reverse_direction)
        self.grid = grid

    def curveTo(self, pointsList: Sequence[Sequence[Point]]) -> None:
        if self.current_pts is None:
            # As in the other methods.
            raise AssertionError("a curve has no start; call moveTo first")
        masters = zip(self.current_pts, pointsList, strict=True)
        cubics = [(*start, *points) for start, points in masters]
        max_errors = [self.max_err] * len(cubics)
        splines = curves_to_quadratic(cubics, max_errors, grid=self.grid)
        # The next cubic starts at this end as it was given, not on the grid.
        pairs = zip(splines, cubics, strict=True)
        self.qCurveTo([(*spline[1:-1], cubic[-1]) for spline, cubic in pairs])
