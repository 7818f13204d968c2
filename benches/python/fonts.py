"""Measures `bezred.fonts` beside fontTools' cu2qu, on Debian's fonts-texgyre.

Install a release build of the package, and run this in the checkout.
"""

import io
import runpy
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from bezred import fonts
from fontTools import cu2qu
from fontTools.pens import cu2quPen
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont

FOLDER = Path("/usr/share/texmf/fonts/opentype/public/tex-gyre")
RUNS = 25
convert = runpy.run_path("crates/bezred-python/examples/otf_to_ttf.py")["convert"]

Cubic = tuple[tuple[float, float], ...]


def glyphs(file: Path) -> dict[str, tuple[list[str], list[Cubic]]]:
    """Each glyph's operators and cubics."""
    found = {}
    for name, glyph in TTFont(file).getGlyphSet().items():
        pen = RecordingPen()
        glyph.draw(pen)
        steps = zip(pen.value, pen.value[1:], strict=False)
        cubics = [
            (before[-1], *points)
            for (_, before), (operator, points) in steps
            if operator == "curveTo"
        ]
        found[name] = [operator for operator, _ in pen.value], cubics
    return found


def microseconds(cubics: list[Cubic], tolerance: float) -> dict[str, float]:
    """For a cubic. The calls take turns, so that a busy machine slows all alike."""
    calls: dict[str, Callable[[Cubic, float], object]] = {
        "cu2qu": cu2qu.curve_to_quadratic,
        "bezred": fonts.curve_to_quadratic,
        "grid=1": partial(fonts.curve_to_quadratic, grid=1),
    }
    least = dict.fromkeys(calls, float("inf"))
    for _, (name, call) in product(range(RUNS), calls.items()):
        start = time.perf_counter()
        for cubic in cubics:
            call(cubic, tolerance)
        least[name] = min(
            least[name], 1e6 * (time.perf_counter() - start) / len(cubics)
        )
    return least


def whole_font(file: Path, pen: Callable[..., Any], tolerance: float) -> str:
    font = convert(file, lambda out: pen(out, tolerance, True))
    saved = io.BytesIO()
    font.save(saved)
    points = sum(len(glyph.coordinates) for glyph in font["glyf"].glyphs.values())
    return f"{points:,} points, {len(saved.getvalue()):,} bytes"


def compare(family: str) -> None:
    file = FOLDER / f"texgyre{family}-regular.otf"
    regular = glyphs(file)
    bold = glyphs(FOLDER / f"texgyre{family}-bold.otf")
    cubics = sorted({cubic for _, own in regular.values() for cubic in own})
    # A glyph that is drawn by the same operators in both weights stands for two masters.
    pairs = {
        pair
        for name in regular.keys() & bold.keys()
        if regular[name][0] == bold[name][0]
        for pair in zip(regular[name][1], bold[name][1], strict=True)
    }
    print(
        f"{file.name}: {file.stat().st_size:,} bytes, {len(pairs):,} pairs of masters"
    )
    ways: list[tuple[str, Any, Any, dict[str, float]]] = [
        ("cu2qu", cu2qu, cu2quPen.Cu2QuPen, {}),
        ("bezred", fonts, fonts.Cu2QuPen, {}),
        ("grid=1", fonts, fonts.Cu2QuPen, {"grid": 1}),
    ]
    for tolerance in 1, 0.5:
        times = microseconds(cubics, tolerance)
        for name, module, pen, options in ways:
            masters = (
                module.curves_to_quadratic(pair, [tolerance] * 2, **options)
                for pair in pairs
            )
            print(
                f"{tolerance:5} {name:8}{whole_font(file, partial(pen, **options), tolerance)},",
                f"{times[name]:.2f} µs a cubic;",
                f"masters {sum(len(first) - 2 for first, _ in masters):,} off-curve",
            )
        merging = partial(fonts.Cu2QuPen, grid=1, merge=True)
        print(f"{tolerance:5} merged  {whole_font(file, merging, tolerance)}")


if __name__ == "__main__":
    for each in "pagella", "heros", "termes":
        compare(each)
