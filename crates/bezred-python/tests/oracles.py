"""Expected values that do not come from bezred."""

import numpy as np
from scipy.interpolate import BPoly
from scipy.spatial import KDTree

QUINTIC = np.array([[0, 0], [0, 4], [3, 6], [6, -2], [9, 1], [9, 5]], dtype=float)
UNIT = np.linspace(0, 1, 2001)


def bezier(points):
    return BPoly(np.asarray(points, dtype=float)[:, None], [0, 1])


def random_curves(*shape):
    return np.random.default_rng(1).uniform(-1, 1, shape)


def best_in_l2(source, degree, tied):
    """Least squares by Gauss quadrature, with `tied` derivatives kept at each end."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    t = (nodes + 1) / 2
    basis = bezier(np.eye(degree + 1))
    weighted = basis(t).T * weights
    ends = [(end, order) for end in (0, 1) for order in range(tied)]
    ties = np.array([basis(*end) for end in ends]).reshape(-1, degree + 1)
    system = np.block(
        [[weighted @ basis(t), ties.T], [ties, np.zeros((len(ends), len(ends)))]]
    )
    wanted = np.vstack([weighted @ source(t), *(source(*end) for end in ends)])
    return np.linalg.solve(system, wanted)[: degree + 1]


def largest_gap(a, b):
    return np.linalg.norm((a - b).reshape(len(a), -1), axis=1).max()


def hausdorff(a, b):
    """Between two dense polylines, by the chords at each point's nearest vertex."""

    def directed(points, line):
        nearest = KDTree(line).query(points)[1].clip(1, len(line) - 2)
        gaps = []
        for start in line[nearest - 1], line[nearest + 1]:
            chord = line[nearest] - start
            along = ((points - start) * chord).sum(1) / (chord * chord).sum(1)
            foot = start + along.clip(0, 1)[:, None] * chord
            gaps.append(np.linalg.norm(points - foot, axis=1))
        return np.minimum(*gaps).max()

    return max(directed(a, b), directed(b, a))


def spline_error(cubic, spline):
    """The distance of a TrueType spline, whose joints are implied, from a cubic."""
    t = np.linspace(0, 1, 801)
    spline = np.array(spline)
    joints = [spline[0], *(spline[1:-2] + spline[2:-1]) / 2, spline[-1]]
    parts = zip(joints, spline[1:-1], joints[1:], strict=False)
    drawn = np.vstack([*(bezier(part)(t[:-1]) for part in parts), spline[-1]])
    return hausdorff(bezier(cubic)(t), drawn)
