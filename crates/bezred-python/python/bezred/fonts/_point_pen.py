"""A pen for fontTools' point protocol."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fontTools.pens.pointPen import BasePointToSegmentPen, ReverseContourPointPen
from fontTools.pens.recordingPen import RecordingPen

from ._convert import Point, snapped
from ._pen import Cu2QuPen


class _Node(NamedTuple):
    """A point as the base class hands it over, and then its segment's type."""

    point: Point
    smooth: bool
    name: str | None
    extras: dict[str, Any]
    kind: str | None = None


class Cu2QuPointPen(BasePointToSegmentPen):  # type: ignore[misc]
    """Draws on another point pen, with quadratic splines in place of cubics.

    The arguments are those of `Cu2QuPen`, without `merge`: every on-curve point stays,
    with its name and smoothness.

    >>> from fontTools.pens.recordingPen import RecordingPointPen
    >>> drawn = RecordingPointPen()
    >>> pen = Cu2QuPointPen(drawn, max_err=1, grid=1)
    >>> pen.beginPath()
    >>> pen.addPoint((0, 0), "move")
    >>> pen.addPoint((0, 65))
    >>> pen.addPoint((35, 100))
    >>> pen.addPoint((100, 100), "curve")
    >>> pen.endPath()
    >>> [arguments[:2] for _, arguments, _ in drawn.value[2:4]]
    [((0.0, 100.0), None), ((100.0, 100.0), 'qcurve')]
    """

    __module__ = "bezred.fonts"

    def __init__(
        self,
        other_point_pen: Any,
        max_err: float,
        reverse_direction: bool = False,
        stats: dict[str, int] | None = None,
        all_quadratic: bool = True,
        *,
        grid: float | None = None,
    ) -> None:
        super().__init__()
        self.pen = other_point_pen
        if reverse_direction:
            self.pen = ReverseContourPointPen(other_point_pen)
        self.max_err = max_err
        self.stats = stats
        self.all_quadratic = all_quadratic
        self.grid = grid

    def addComponent(
        self, baseGlyphName: str, transformation: Any, **kwargs: Any
    ) -> None:
        self.pen.addComponent(baseGlyphName, transformation, **kwargs)

    def _flushContour(self, segments: list[tuple[str, list[Any]]]) -> None:
        contour: list[_Node] = []
        start = segments[-1][1][-1][0]
        for kind, points in segments:
            *controls, end = (_Node(*point) for point in points)
            if kind == "curve":
                contour += self._converted(start, controls, end)
            else:
                contour += [*controls, end._replace(kind=kind)]
            start = end.point
        if segments[0][0] != "move":
            # A closed contour arrives with its first on-curve point last. Where it has
            # none, None is there.
            first = contour.pop()
            contour = contour if first.point is None else [first, *contour]
        places = [snapped(node.point, self.max_err, self.grid) for node in contour]
        self.pen.beginPath()
        for place, node in zip(places, contour, strict=True):
            self.pen.addPoint(place, node.kind, node.smooth, node.name, **node.extras)
        self.pen.endPath()

    def _converted(
        self, start: Point, controls: list[_Node], end: _Node
    ) -> Iterator[_Node]:
        drawn = RecordingPen()
        pen = Cu2QuPen(
            drawn, self.max_err, False, self.stats, self.all_quadratic, grid=self.grid
        )
        pen.current_pt = start
        pen.curveTo(*(node.point for node in controls), end.point)
        # More than two off-curve points make several cubics, which meet smoothly.
        for count, (call, points) in enumerate(drawn.value, start=1):
            yield from (_Node(point, False, None, {}) for point in points[:-1])
            is_last = count == len(drawn.value)
            joint = end if is_last else _Node(points[-1], True, None, {})
            yield joint._replace(kind="curve" if call == "curveTo" else "qcurve")
