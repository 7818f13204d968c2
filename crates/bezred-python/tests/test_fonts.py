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
from fontTools.pens.recordingPen import RecordingPen, RecordingPointPen

import bezred
from bezred import fonts
from oracles import random_curves, spline_error

BOWL = [(0, 0), (0, 165), (135, 300), (300, 300)]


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
        (cu2quPen.Cu2QuPointPen, fonts.Cu2QuPointPen),
        (cu2quPen.Cu2QuMultiPen, fonts.Cu2QuMultiPen),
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
        assert spline_error(cubic, spline) <= 0.501
        assert [spline[0], spline[-1]] == [tuple(cubic[0]), tuple(cubic[3])]
        assert grid is None or not (np.array(spline) % 1).any()


@pytest.mark.parametrize("grid", [None, 1])
def test_blends_of_masters_are_within_the_tolerance(grid):
    for masters in arches(60).reshape(-1, 3, 4, 2):
        splines = fonts.curves_to_quadratic(masters, [1, 1, 1], grid=grid)
        for blend in [1, 0, 0], [0, 0.5, 0.5], [0.3, 0.3, 0.4]:
            both = (np.tensordot(blend, each, 1) for each in (masters, splines))
            assert spline_error(*both) <= 1.001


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


def test_every_pen_of_fonttools_has_its_like():
    assert {name for name in vars(cu2quPen) if name.startswith("Cu2Qu")} == {
        name for name in fonts.__all__ if name.endswith("Pen")
    }


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except ApproxNotFoundError:
        return None


@pytest.mark.parametrize("all_quadratic", [True, False])
def test_no_error_at_all_is_taken_as_cu2qu_does(all_quadratic):
    arch = [(0, 0), (2, 2), (4, 2), (6, 0)]
    bend = [(0, 0), (0, 2), (1, 3), (3, 3)]
    nearly = [(0, 0), (2, 2 + 1e-12), (4, 2), (6, 0)]
    for name, *arguments in [
        *(("curve_to_quadratic", curve, 0) for curve in (arch, bend, nearly, BOWL)),
        *(("curves_to_quadratic", [arch, other], [0, 0]) for other in (bend, BOWL)),
        ("curves_to_quadratic", [arch, bend], [0, 1]),
    ]:
        ours, theirs = (
            outcome(getattr(module, name), *arguments, all_quadratic)
            for module in (fonts, cu2qu)
        )
        assert ours == theirs


def test_no_error_at_all_undoes_an_elevation_that_rounded():
    for a, b, c in (1000 * random_curves(300, 3, 2)).round():
        cubic = [a, a + (b - a) * (2 / 3), c + (b - c) * (2 / 3), c]
        assert (
            np.abs(np.array(fonts.curve_to_quadratic(cubic, 0)) - [a, b, c]).max()
            < 1e-11
        )
        assert np.array_equal(fonts.curve_to_quadratic(cubic, 0, grid=1), [a, b, c])


def test_no_error_at_all_moves_nothing_to_a_grid():
    arch = [(0, 0), (2, 2), (4, 2), (6, 0)]
    calls = [("moveTo", (0, 0)), ("curveTo", *arch[1:]), ("endPath",)]
    ours = drawn(fonts.Cu2QuPen, calls, 0, grid=1, merge=True)
    assert ours == drawn(cu2quPen.Cu2QuPen, calls, 0)
    for all_quadratic in True, False:
        with pytest.raises(ApproxNotFoundError, match="above 0"):
            fonts.curve_to_quadratic(np.array(arch) / 4, 0, all_quadratic, grid=1)
    with pytest.raises(ApproxNotFoundError):
        drawn(fonts.Cu2QuPen, [("moveTo", (0.1, 0))], 0, grid=1)
    with pytest.raises(bezred.CurveError):
        fonts.curve_to_quadratic(arch[:3], 0)


# Each letter is a point: off the curve, or the end of a move, line, cubic or qcurve.
KINDS = {".": None, "m": "move", "l": "line", "c": "curve", "q": "qcurve"}
CONTOURS = ["m..cl", "c..c..", "..cl..c", ".cl.", "l...c", "c..q....", "....", "m", "l"]


def drawn_by_points(pen_type, letters, *arguments, **options):
    record = RecordingPointPen()
    pen = pen_type(record, *arguments, **options)
    pen.beginPath()
    for index, (x, y) in enumerate(300 * random_curves(len(letters), 2)):
        kind = KINDS[letters[index]]
        pen.addPoint((x, y), kind, kind == "curve", f"p{index}", extra=index)
    pen.endPath()
    pen.addComponent("a", (1, 0, 0, 1, 0.5, 0))
    return record.value


@pytest.mark.parametrize("all_quadratic", [True, False])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("letters", CONTOURS)
def test_the_point_pen_is_fonttools_with_our_splines(letters, reverse, all_quadratic):
    stats = {}, {}
    ours = drawn_by_points(
        fonts.Cu2QuPointPen, letters, 1, reverse, stats[0], all_quadratic
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cu2quPen, "curve_to_quadratic", fonts.curve_to_quadratic)
        theirs = drawn_by_points(
            cu2quPen.Cu2QuPointPen, letters, 1, reverse, stats[1], all_quadratic
        )
    assert (ours, stats[0]) == (theirs, stats[1])


def test_the_point_pen_proves_on_the_grid_against_the_points_as_given():
    given = 300 * random_curves(8, 2)
    calls = drawn_by_points(fonts.Cu2QuPointPen, "m..c..cl", 1, grid=1)
    first, second = (
        fonts.curve_to_quadratic(given[at : at + 4], 1, grid=1) for at in (0, 3)
    )
    points = [arguments[0] for name, arguments, _ in calls if name == "addPoint"]
    assert points == [*first, *second[1:], tuple(given[7].round())]


@pytest.mark.parametrize("grid", [None, 1])
@pytest.mark.parametrize("reverse", [False, True])
def test_the_multi_pen_draws_compatible_masters(reverse, grid):
    firsts = arches(2) + 0.4
    seconds = firsts[:, 3:] + [[0, 0], [50, -90], [-200, -300], [-300, -200]]
    cubics = [[[*map(tuple, one)] for one in both] for both in (firsts, seconds)]
    records = RecordingPen(), RecordingPen()
    pen = fonts.Cu2QuMultiPen(records, 1, reverse, grid=grid)
    with pytest.raises(AssertionError, match="moveTo"):
        pen.curveTo([tuple(cubic[1:]) for cubic in cubics[0]])
    pen.moveTo([(cubic[0],) for cubic in cubics[0]])
    for both in cubics:
        pen.curveTo([tuple(cubic[1:]) for cubic in both])
    pen.endPath()
    splines = [fonts.curves_to_quadratic(both, [1, 1], grid=grid) for both in cubics]
    for record, first, second in zip(records, *splines, strict=True):
        points = [point for _, given in record.value for point in given]
        assert points == [*first, *second[1:]][:: -1 if reverse else 1]
        assert [name for name, _ in record.value[1:3]] == ["qCurveTo"] * 2
