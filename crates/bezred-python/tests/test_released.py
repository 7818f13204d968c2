"""Pickles that a release wrote. Beside each, `.json` has what `shown` gave then."""

import json
import pathlib
import pickle

import numpy as np
import pytest

import bezred

FOLDER = pathlib.Path(__file__).with_name("released")


def shown(value, members):
    """What a caller sees of a value, by the `members` that each class had then."""
    kind = type(value).__name__
    if isinstance(value, np.ndarray):
        return shown(value.tolist(), members)
    if isinstance(value, dict):
        return {str(key): shown(item, members) for key, item in value.items()}
    if type(value) in (list, tuple):
        return [shown(item, members) for item in value]
    if kind not in members:
        return "nan" if isinstance(value, float) and np.isnan(value) else value
    public = bezred.fonts if kind == "ApproxNotFoundError" else bezred
    assert type(value) is getattr(public, kind)
    # A Bézier curve is its own segment.
    names = [name for name in members[kind] if (kind, name) != ("Bezier", "segments")]
    seen = {name: shown(getattr(value, name), members) for name in names}
    if isinstance(value, bezred.Error | bezred.Summary):
        seen["str"] = str(value)
    if isinstance(value, bezred.Curve) and all(
        part.weights is None for part in value.segments
    ):
        seen["extrapolate"] = value.to_scipy().extrapolate
    return {kind: seen}


def assert_same(now, then, place):
    """Whatever is computed on loading may round in another way."""
    if isinstance(then, dict):
        assert now.keys() == then.keys(), place
        for key in then:
            assert_same(now[key], then[key], f"{place}.{key}")
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_same(*pair, place)
    elif isinstance(then, float) and not place.endswith("error_bound"):
        assert now == pytest.approx(then, rel=1e-14, abs=1e-14), place
    else:
        assert now == then, place


@pytest.mark.parametrize("release", ["3c63d06"])
def test_its_pickles_load_whole(release):
    values = pickle.loads((FOLDER / f"{release}.pickle").read_bytes())
    then = json.loads((FOLDER / f"{release}.json").read_text())
    assert_same(shown(values, then["members"]), then["values"], release)
    for value in values.values():
        if isinstance(value, bezred.Curve):
            assert bezred.reduce(value, tolerance=0.1).error_bound <= 0.1
