"""`bezred.fonts`, beside fontTools' cu2qu."""

import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest
from fontTools import cu2qu
from fontTools.cu2qu import ufo
from fontTools.cu2qu.errors import ApproxNotFoundError
from fontTools.pens import cu2quPen
from fontTools.pens.basePen import decomposeSuperBezierSegment
from fontTools.pens.pointPen import SegmentToPointPen
from fontTools.pens.recordingPen import RecordingPen

import bezred
from bezred import fonts
from oracles import bezier, hausdorff, random_curves

BOWL = [(0, 0), (0, 165), (135, 300), (300, 300)]
T = np.linspace(0, 1, 801)


def error(cubic, spline):
    spline = np.array(spline)
    joints = [spline[0], *(spline[1:-2] + spline[2:-1]) / 2, spline[-1]]
    parts = zip(joints, spline[1:-1], joints[1:], strict=False)
    drawn = np.vstack([*(bezier(part)(T[:-1]) for part in parts), spline[-1]])
    return hausdorff(bezier(cubic)(T), drawn)


def arches(count):
    """Cubics in whole units that go from left to right, as no oracle then errs."""
    return (
        np.array([[0, 0], [100, 90], [200, 90], [300, 0]])
        + 45 * random_curves(count, 4, 2) * [1, 3]
    ).round()


def drawn(pen_type, calls, *arguments, **options):
    record = RecordingPen()
    pen = pen_type(record, *arguments, **options)
    for name, *points in calls:
        getattr(pen, name)(*points)
    return record.value


@pytest.mark.parametrize(
    "pair",
    [
        (cu2qu.curve_to_quadratic, fonts.curve_to_quadratic),
        (cu2qu.curves_to_quadratic, fonts.curves_to_quadratic),
        (cu2quPen.Cu2QuPen, fonts.Cu2QuPen),
    ],
)
def test_signatures_start_as_cu2qus(pair):
    theirs, ours = (
        [(p.name, p.default) for p in inspect.signature(call).parameters.values()]
        for call in pair
    )
    assert ours[: len(theirs)] == theirs


@pytest.mark.parametrize("grid", [None, 1])
def test_splines_are_within_the_tolerance(grid):
    for cubic in arches(60):
        spline = fonts.curve_to_quadratic(cubic, 0.5, grid=grid)
        assert error(cubic, spline) <= 0.501
        assert [spline[0], spline[-1]] == [tuple(cubic[0]), tuple(cubic[3])]
        assert grid is None or not (np.array(spline) % 1).any()


@pytest.mark.parametrize("grid", [None, 1])
def test_blends_of_masters_are_within_the_tolerance(grid):
    for masters in arches(60).reshape(-1, 3, 4, 2):
        splines = fonts.curves_to_quadratic(masters, [1, 1, 1], grid=grid)
        for blend in [1, 0, 0], [0, 0.5, 0.5], [0.3, 0.3, 0.4]:
            both = (np.tensordot(blend, each, 1) for each in (masters, splines))
            assert error(*both) <= 1.001


@pytest.mark.parametrize("size", [3, 30, 1000])
def test_never_more_points_than_cu2qu(size):
    for pair in (size * random_curves(500, 2, 4, 2)).round().tolist():
        ours, theirs = (
            [
                len(module.curve_to_quadratic(pair[0], 1)),
                len(module.curves_to_quadratic(pair, [1, 0.5])[0]),
            ]
            for module in (fonts, cu2qu)
        )
        assert ours[0] <= theirs[0] and ours[1] <= theirs[1]


def test_results_have_cu2qus_types():
    quadratic = [(0, 0), (2, 2), (4, 2), (6, 0)]
    for given in quadratic, np.array(quadratic), [list(point) for point in quadratic]:
        assert repr(fonts.curve_to_quadratic(given, 1, grid=1)) == repr(
            cu2qu.curve_to_quadratic(quadratic, 1)
        )
    assert fonts.curve_to_quadratic(BOWL, 1, False) == BOWL
    assert len(fonts.curve_to_quadratic(quadratic, 1, False)) == 3
    assert fonts.curves_to_quadratic([quadratic, BOWL], [1, 1], False) == [
        quadratic,
        BOWL,
    ]
    assert fonts.curves_to_quadratic([], []) == []
    assert len(fonts.curve_to_quadratic(BOWL, float("inf"))) == 3


def test_exceptions_are_cu2qus_and_ours():
    broken = [*BOWL[:3], (float("nan"), 0)]
    for curve, max_err in (BOWL, 1e-9), (BOWL, 0), (broken, 1):
        with pytest.raises(ApproxNotFoundError) as caught:
            fonts.curve_to_quadratic(curve, max_err)
        assert isinstance(caught.value, bezred.FitError) and caught.value.curve is curve
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
        with pytest.raises(ApproxNotFoundError):
            fonts.curves_to_quadratic([BOWL, curve], [1, max_err])
    with pytest.raises(ValueError, match="max_errors must match"):
        fonts.curves_to_quadratic([BOWL], [1, 1])
    with pytest.raises(bezred.OptionError, match="grid"):
        fonts.curve_to_quadratic(BOWL, 1, grid=0)
    for curve in BOWL[:3], BOWL * 2, [(*point, 0) for point in BOWL]:
        with pytest.raises(bezred.CurveError):
            fonts.curve_to_quadratic(curve, 1)


def test_the_functions_need_no_fonttools():
    program = f"""
import sys
sys.modules["fontTools"] = None
import bezred
fonts = bezred.fonts
try:
    fonts.curve_to_quadratic({BOWL}, 1e-9)
except fonts.ApproxNotFoundError:
    print(len(fonts.curve_to_quadratic({BOWL}, 1)))
"""
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b"4"


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
def test_the_pen_passes_on_what_is_no_cubic(merge, reverse):
    calls = [
        ("moveTo", (0, 0)),
        ("lineTo", (5, 0)),
        ("curveTo", (9, 0), (9, 5)),
        ("curveTo", (0, 9)),
        ("closePath",),
        ("qCurveTo", (0, 0), (4, 0), (4, 4), None),
        ("closePath",),
        ("addComponent", "a", (1, 0, 0, 1, 0, 0)),
    ]
    ours = drawn(fonts.Cu2QuPen, calls, 1, reverse, grid=1, merge=merge)
    assert ours == drawn(cu2quPen.Cu2QuPen, calls, 1, reverse)


def test_fonttools_own_converter_of_ufos_can_use_it(monkeypatch):
    class Glyph(RecordingPen):
        name = "a"

        def __len__(self):
            return 1

        def drawPoints(self, pen):
            self.replay(SegmentToPointPen(pen))

        def clearContours(self):
            self.value = []

        def getPen(self):
            return self

    masters = arches(2).tolist()
    glyphs = [Glyph(), Glyph()]
    for glyph, cubic in zip(glyphs, masters, strict=True):
        glyph.moveTo(tuple(cubic[0]))
        glyph.curveTo(*map(tuple, cubic[1:]))
        glyph.endPath()
    monkeypatch.setattr(ufo, "curves_to_quadratic", fonts.curves_to_quadratic)
    ufo.glyphs_to_quadratic(glyphs, 0.1)
    expected = fonts.curves_to_quadratic(masters, [0.1, 0.1])
    assert [glyph.value[1][1] for glyph in glyphs] == [
        tuple(spline[1:]) for spline in expected
    ]


def test_the_pen_splits_super_beziers_and_counts():
    points = [(0, 100), (100, 200), (300, 200), (400, 0)]
    stats = {}
    calls = drawn(
        fonts.Cu2QuPen,
        [("moveTo", (0, 0)), ("curveTo", *points), ("endPath",)],
        1,
        stats=stats,
    )
    parts = decomposeSuperBezierSegment(points)
    assert [call[1][-1] for call in calls[1:-1]] == [part[-1] for part in parts]
    assert sorted(str(len(call[1]) - 1) for call in calls[1:-1]) == sorted(
        key for key, count in stats.items() for _ in range(count)
    )


def test_the_pen_snaps_every_point_or_says_why_not():
    calls = [("moveTo", (0.4, 0.5)), ("lineTo", (9.6, 0)), ("endPath",)]
    assert [call[1] for call in drawn(fonts.Cu2QuPen, calls, 1, grid=1)] == [
        ((0, 1),),
        ((10, 0),),
        (),
    ]
    with pytest.raises(ApproxNotFoundError, match="from the grid"):
        drawn(fonts.Cu2QuPen, calls, 0.5, grid=1)


def test_the_pen_merges_across_a_smooth_joint_but_no_extremum():
    def joints(first, second):
        calls = [
            ("moveTo", (0, 0)),
            ("curveTo", *first),
            ("curveTo", *second),
            ("endPath",),
        ]
        return [
            call[1][-1] for call in drawn(fonts.Cu2QuPen, calls, 0.1, merge=True)[1:-1]
        ]

    # The halves of y = x² / 36, and those of y = x - x² / 36.
    assert joints([(6, 0), (12, 3), (18, 9)], [(24, 15), (30, 24), (36, 36)]) == [
        (36, 36)
    ]
    assert joints([(6, 6), (12, 9), (18, 9)], [(24, 9), (30, 6), (36, 0)]) == [
        (18, 9),
        (36, 0),
    ]
