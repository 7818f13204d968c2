"""The peers in Python: peers.py MODULE DEGREE TOLERANCE.

`programs.rs` describes what it reads and prints.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Curve(NamedTuple):
    degree: int
    knots: list[float]
    points: list[list[float]]
    weights: list[float]


# The peer's own call, which alone is timed, and what makes our JSON of its answer.
Prepared = tuple[Callable[[], Any], Callable[[Any], object]]


def parse(line: str) -> Curve:
    numbers = [float(word) for word in line.split()]
    dimension, degree, count = map(int, numbers[:3])
    end = 3 + count + degree + 1
    rows = [
        numbers[i : i + dimension + 1] for i in range(end, len(numbers), dimension + 1)
    ]
    return Curve(
        degree, numbers[3:end], [row[:-1] for row in rows], [row[-1] for row in rows]
    )


def fitpack(curve: Curve, tolerance: float) -> Prepared:
    """It takes no tolerance, so its smoothing is lowered beforehand until samples pass."""
    import numpy as np
    from scipy.interpolate import BSpline, splev, splprep

    t = np.linspace(curve.knots[curve.degree], curve.knots[-curve.degree - 1], 600)
    weighted = np.c_[curve.points, np.ones(len(curve.points))] * np.c_[curve.weights]
    values = BSpline(curve.knots, weighted, curve.degree)(t).T
    samples = values[:-1] / values[-1]
    smoothing = len(t) * tolerance**2

    def call() -> Any:
        return splprep(samples, u=t, s=smoothing, full_output=True)[0][0]

    for _ in range(30):
        if (
            np.linalg.norm(splev(t, call()) - samples, axis=0).max()
            <= 0.995 * tolerance
        ):
            break
        smoothing *= 0.7
    return call, lambda spline: {
        "degree": 3,
        "knots": spline[0].tolist(),
        "points": np.transpose(spline[1]).tolist(),
    }


def dxf2gcode(curve: Curve, tolerance: float) -> Prepared:
    """Its thresholds are in millimetres, so it gets the curve as a part of 100 mm."""
    from dxf2gcode.core.point import Point
    from dxf2gcode.dxfimport.spline_convert import Spline2Arcs

    scale = 100 / math.hypot(*(max(axis) - min(axis) for axis in zip(*curve.points)))
    points = [Point(scale * x, scale * y) for x, y in curve.points]

    def call() -> Any:
        # 3 is its default for checking the control points.
        return Spline2Arcs(
            curve.degree, curve.knots, curve.weights, points, scale * tolerance, 3
        ).Curve

    def segment(index: int, piece: Any) -> object:
        return {
            "range": [index, index + 1],
            "points": [[end.x / scale, end.y / scale] for end in (piece.Ps, piece.Pe)],
            "bulge": math.tan(getattr(piece, "ext", 0) / 4),
        }

    return call, lambda pieces: {
        "segments": [segment(*each) for each in enumerate(pieces)]
    }


def cu2qu(curve: Curve, tolerance: float) -> Prepared:
    from fontTools.cu2qu import curve_to_quadratic

    def spline(points: list[tuple[float, float]]) -> object:
        knots = [min(max(i, 2), len(points)) for i in range(len(points) + 3)]
        return {"degree": 2, "knots": knots, "points": points}

    cubic = curve.points
    return lambda: curve_to_quadratic(cubic, tolerance), spline


def run(calls: list[Callable[[], Any]]) -> tuple[float, list[Any]]:
    answers = []
    start = time.perf_counter()
    for call in calls:
        try:
            answers.append(call())
        except Exception:  # noqa: BLE001 (a peer may fail in any way)
            answers.append(None)
    return time.perf_counter() - start, answers


def main(module: str, tolerance: float) -> None:
    prepare = {"scipy": fitpack, "dxf2gcode": dxf2gcode, "fontTools": cu2qu}[module]
    prepared = [prepare(parse(line), tolerance) for line in sys.stdin]
    calls = [call for call, _ in prepared]
    seconds, answers = run(calls)
    if seconds < 1:
        seconds = min(seconds, *(run(calls)[0] for _ in range(4)))
    print(seconds)
    for (_, convert), answer in zip(prepared, answers):
        print("" if answer is None else json.dumps(convert(answer)))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[3]))
