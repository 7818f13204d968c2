"""ufo2ft and fontmake build fonts of our own making, with our splines in them."""

import io
import subprocess
import sys

import numpy as np
import pytest
import ufo2ft
from fontTools import cu2qu, varLib
from fontTools.cu2qu import ufo as cu2qu_ufo
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens import cu2quPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont
from ufoLib2 import Font

from bezred import fonts
from oracles import spline_error

# Each glyph is one cubic, closed by three lines, in a light and a bold master.
GLYPHS = {
    "a": [
        [(0, 0), (0, 238), (100, 473), (217, 473)],
        [(0, 0), (0, 266), (116, 527), (252, 527)],
    ],
    # Only one master's start is off the grid, which must not cost it a point.
    "b": [
        [(0, 0), (0, 165), (135, 300), (300, 300)],
        [(0.4, 0.3), (0.4, 180.5), (140.2, 330.5), (350.5, 330.5)],
    ],
}
WEIGHTS = 400, 700


def master(index):
    font = Font()
    font.info.familyName, font.info.styleName = "Bowls", f"W{WEIGHTS[index]}"
    font.info.unitsPerEm = 1000
    for name, cubics in GLYPHS.items():
        start, *rest = cubics[index]
        pen = font.newGlyph(name).getPen()
        pen.moveTo(rest[-1])
        pen.lineTo((rest[-1][0], rest[-1][1] + 50))
        pen.lineTo((-50, rest[-1][1] + 50))
        pen.lineTo(start)
        pen.curveTo(*rest)
        pen.closePath()
    return font


def designspace():
    space = DesignSpaceDocument()
    space.addAxisDescriptor(name="w", tag="wght", minimum=400, default=400, maximum=700)
    for index, weight in enumerate(WEIGHTS):
        space.addSourceDescriptor(
            font=master(index), filename=f"{weight}.ufo", location={"w": weight}
        )
    return space


def reloaded(font):
    file = io.BytesIO()
    font.save(file)
    return TTFont(file)


def spline(font, name, weight=None):
    """As the font draws it, turned back to the source's direction."""
    pen = RecordingPen()
    font.getGlyphSet(location=weight and {"wght": weight})[name].draw(pen)
    [at] = [at for at, (call, _) in enumerate(pen.value) if call == "qCurveTo"]
    return [pen.value[at - 1][1][-1], *pen.value[at][1]][::-1]


def assert_static(font, index, max_err=1):
    for name, cubics in GLYPHS.items():
        ours = fonts.curve_to_quadratic(cubics[index], max_err, grid=1)
        assert spline(font, name) == ours
        assert spline_error(cubics[index], ours) <= max_err


def assert_variable(font):
    for name, cubics in GLYPHS.items():
        ours = fonts.curves_to_quadratic(cubics, [1, 1], grid=1)
        assert [spline(font, name, weight) for weight in WEIGHTS] == ours
        assert spline_error(np.mean(cubics, 0), spline(font, name, 550)) <= 1


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize("remove_overlaps", [False, True])
def test_a_static_build_has_our_splines(index, remove_overlaps):
    with fonts.replace_cu2qu() as stats:
        font = ufo2ft.compileTTF(master(index), removeOverlaps=remove_overlaps)
    assert_static(reloaded(font), index)
    assert stats.total() == len(GLYPHS)


def test_a_variable_build_has_our_splines():
    with fonts.replace_cu2qu():
        font = ufo2ft.compileVariableTTF(designspace(), optimizeGvar=False)
    assert_variable(reloaded(font))


def test_builds_outside_the_block_have_cu2qus():
    with pytest.raises(KeyError), fonts.replace_cu2qu():
        raise KeyError
    assert cu2quPen.curve_to_quadratic is cu2qu.curve_to_quadratic
    with pytest.raises(AssertionError):
        assert_static(reloaded(ufo2ft.compileTTF(master(0))), 0)
    with pytest.raises(AssertionError):
        font = ufo2ft.compileVariableTTF(designspace(), optimizeGvar=False)
        assert_variable(reloaded(font))


@pytest.mark.parametrize("optimize", [False, True])
def test_varlib_keeps_the_bound_only_with_all_deltas(optimize):
    with fonts.replace_cu2qu():
        masters = ufo2ft.compileInterpolatableTTFsFromDS(designspace())
    font = reloaded(varLib.build(masters, optimize=optimize)[0])
    assert (spline_error(GLYPHS["a"][1], spline(font, "a", 700)) > 1) == optimize


def test_a_block_that_converts_nothing_says_so():
    for build in (
        lambda: ufo2ft.compileOTF(master(0), optimizeCFF=0),
        lambda: ufo2ft.compileTTF(master(0), convertCubics=False, allQuadratic=False),
    ):
        with pytest.warns(RuntimeWarning, match="no cubic"), fonts.replace_cu2qu():
            build()


def test_a_fonttools_without_the_names_is_refused(monkeypatch):
    monkeypatch.delattr(cu2qu_ufo, "curves_to_quadratic")
    with pytest.raises(ValueError, match="to replace"), fonts.replace_cu2qu():
        pass
    assert cu2quPen.curve_to_quadratic is cu2qu.curve_to_quadratic


def fontmake(*arguments):
    space = designspace()
    for source in space.sources:
        source.font.save(source.filename, overwrite=True)
    space.write("bowls.designspace")
    command = [sys.executable, "-m", "bezred.fonts", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_fontmake_builds_static_and_variable_fonts_with_them():
    run = fontmake("-m", "bowls.designspace", "-o", "variable", "--no-optimize-gvar")
    assert run.returncode == 0 and "bezred converted 4 cubics" in run.stderr
    assert_variable(TTFont("variable_ttf/bowls-VF.ttf"))
    assert fontmake("-u", "700.ufo", "-e", "0.002").returncode == 0
    assert_static(TTFont("master_ttf/700.ttf"), 1, max_err=2)
    pen = RecordingPen()
    TTFont("master_otf/700.otf").getGlyphSet()["a"].draw(pen)
    assert ("curveTo", tuple(GLYPHS["a"][1][1:])) in pen.value


def test_fontmake_names_the_way_to_a_tolerance_below_the_grid():
    fine = "-u", "700.ufo", "-o", "ttf", "-e", "0.0001"
    refused = fontmake(*fine)
    assert refused.returncode != 0 and "--no-grid" in refused.stderr
    assert fontmake(*fine, "--no-grid").returncode == 0
    ours = fonts.curve_to_quadratic(GLYPHS["a"][1], 0.1)
    assert np.array_equal(spline(TTFont("master_ttf/700.ttf"), "a"), np.round(ours))
