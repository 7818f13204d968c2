"""Writes a CFF font's cubics as JSON Lines, and prints what fontTools makes of them.

Usage: font_cubics.py FONT.otf OUT.jsonl
"""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from fontTools.cu2qu import curve_to_quadratic
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont

Point = tuple[float, float]


def cubics(font: str) -> Iterator[list[Point]]:
    for glyph in TTFont(font).getGlyphSet().values():
        pen = RecordingPen()
        glyph.draw(pen)
        current: Point = (0.0, 0.0)
        for operator, points in pen.value:
            if operator == "curveTo":
                yield [current, *points]
            if points:
                current = points[-1]


def main(font: str, output: str) -> None:
    curves = list(cubics(font))
    Path(output).write_text("".join(json.dumps({"points": c}) + "\n" for c in curves))
    for tolerance in (1.0, 0.1):
        began = time.perf_counter()
        count = sum(len(curve_to_quadratic(curve, tolerance)) - 2 for curve in curves)
        milliseconds = 1e3 * (time.perf_counter() - began)
        print(f"fontTools at {tolerance}: {count} quadratics, {milliseconds:.0f} ms")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
