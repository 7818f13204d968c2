"""Audit a DXF result with ezdxf, and print its largest sampled distance from the source."""

import sys

import ezdxf
import numpy as np
from ezdxf.disassemble import recursive_decompose

SAG = 1e-5


def chords(entity):
    if entity.dxftype() == "LWPOLYLINE":
        return np.concatenate([chords(part) for part in entity.virtual_entities()])
    if entity.dxftype() == "LINE":
        points = [entity.dxf.start, entity.dxf.end]
    else:
        points = entity.flattening(SAG)
    points = np.array([point.xyz for point in points])
    return np.stack([points[:-1], points[1:]], axis=1)


def curves(document):
    entities = recursive_decompose(document.modelspace())
    return [entity for entity in entities if entity.dxftype() != "TEXT"]


def farthest(a, b):
    start, step = b[:, 0], b[:, 1] - b[:, 0]
    worst = 0.0
    for point in a[:: 1 + len(a) // 300, 0]:
        along = ((point - start) * step).sum(1) / (step * step).sum(1).clip(1e-300)
        offset = point - start - along.clip(0, 1)[:, None] * step
        worst = max(worst, np.linalg.norm(offset, axis=1).min())
    return worst


source, result = (ezdxf.readfile(name) for name in sys.argv[1:])
audit = result.audit()
complaints = [entry.message for entry in audit.errors + audit.fixes]
assert not complaints, complaints
distance = 0.0
for before, after in zip(curves(source), curves(result), strict=True):
    if after.dxftype() == "SPLINE":
        assert after.dxf.degree <= 3
        assert not after.dxf.flags & 4 and not len(after.weights)
        assert after.dxf.layer in result.layers
    a, b = chords(before), chords(after)
    distance = max(distance, farthest(a, b), farthest(b, a))
print(distance)
