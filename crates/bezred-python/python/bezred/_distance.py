"""How far apart two curves are."""

import json
from dataclasses import dataclass
from typing import NamedTuple

from . import _native
from ._sources import as_curve


class Bracket(NamedTuple):
    """Proven bounds on a distance, rounding included."""

    lower: float
    upper: float


@dataclass(frozen=True)
class Distances:
    """The distances between two curves.

    Attributes:
        l2: The L2 distance between points of equal parameter.
        control: The l2 distance between the control points of two polynomial Béziers.
        max: The largest distance between points of equal parameter.
        hausdorff: The Hausdorff distance between the shapes.
    """

    l2: float
    control: float | None
    max: Bracket
    hausdorff: Bracket


def distance(a: object, b: object, *, gap: float = 0.01) -> Distances:
    """Measure two curves of one dimension, of any kinds that `as_curve` takes.

    One domain is mapped linearly onto the other. A bracket's upper end is at most
    `1 + gap` times its lower end, unless rounding keeps it wider.

    >>> lower, upper = distance([[0, 0], [1, 2], [2, 0]], [[0, 0], [2, 0]]).hausdorff
    >>> lower <= 1 <= upper <= 1.01
    True
    """
    found = json.loads(_native.distance(as_curve(a)._core, as_curve(b)._core, gap))
    return Distances(
        l2=found["l2"],
        control=found.get("control"),
        max=Bracket(*found["max"]),
        hausdorff=Bracket(*found["hausdorff"]),
    )
