"""The picture of a curve in a notebook. It is sampled, and proves nothing."""

import numpy as np

from . import _native
from ._arrays import Array

_WIDTH = 600
_HEIGHT = 300
_MARGIN = 16
_CAPTION = 24
_SAMPLES = 2000
_SAMPLES_A_SEGMENT = 128
_MOST_MARKED_SEGMENTS = 200


def draw(curve: _native.Curve, source: _native.Curve | None, caption: str) -> str:
    """An SVG of the curve and its joints, over its source in grey, with y up."""
    strokes = _sample(curve)
    behind = strokes[:0] if source is None else _sample(source)
    points = np.concatenate([*strokes, *behind])
    sizes = np.ptp(points, axis=0)
    axes = sorted(np.argsort(-sizes, kind="stable")[:2].tolist())
    if curve.dimension > 2:
        caption += f", axes {axes[0]} and {axes[1]}"
    sizes = sizes[axes]
    middle = points[:, axes].min(axis=0) + sizes / 2
    # The length that a pixel stands for. Only a function's graph may be stretched.
    pixel = sizes / [_WIDTH - 2 * _MARGIN, _HEIGHT - 2 * _MARGIN]
    pixel = pixel if curve.dimension == 1 else np.full(2, pixel.max())
    pixel[pixel == 0] = 1

    def place(samples: Array) -> Array:
        offsets = (samples[..., axes] - middle) / pixel
        return np.asarray(offsets * [1, -1] + [_WIDTH / 2, _HEIGHT / 2])

    joints = place(strokes[:, [0, -1]]).reshape(-1, 2)
    height = _HEIGHT + _CAPTION
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" fill="none" stroke-linejoin="round">'
        '<rect width="100%" height="100%" fill="white"/>'
        f'<path d="{_polylines(place(behind))}" stroke="#d0d0d0" stroke-width="7"/>'
        f'<path d="{_polylines(place(strokes))}" stroke="#0b61c4" stroke-width="1.5"/>'
        + "".join(
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="#d9480f"/>'
            for x, y in joints
        )
        + f'<text x="{_WIDTH // 2}" y="{height - 10}" text-anchor="middle" fill="#333" '
        f'font-family="sans-serif" font-size="12">{caption}</text></svg>'
    )


def _sample(curve: _native.Curve) -> Array:
    """A row of points for each segment, so that gaps show, or one row for very many."""
    breakpoints = curve.breakpoints()
    count = len(breakpoints) - 1
    if count > _MOST_MARKED_SEGMENTS:
        places = np.linspace(0, count, _SAMPLES)
        t = np.interp(places, np.arange(count + 1), breakpoints)[None]
    else:
        starts = breakpoints[:-1]
        ends = np.nextafter(breakpoints[1:], starts)
        t = np.linspace(
            starts, ends, min(_SAMPLES // count, _SAMPLES_A_SEGMENT), axis=1
        )
    t = t.clip(*curve.domain)
    values = np.empty((t.size, curve.dimension))
    curve.evaluate(t.ravel(), 0, values)
    values = values.reshape(*t.shape, -1)
    return np.dstack([t, values]) if curve.dimension == 1 else values


def _polylines(rows: Array) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in row) for row in rows)
