"""Keywords are the settings of the job's request, which gives them their meaning."""

import functools
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict

import numpy as np

from . import _native
from ._errors import OptionError

FileName: TypeAlias = str | os.PathLike[str]


class EndOptions(TypedDict, total=False):
    continuity: str | None
    start: str | None
    end: str | None


class SpanOptions(EndOptions, total=False):
    norm: Literal["l2", "control"] | None
    tangent_scale: float | tuple[float, float] | str | None
    even_speed: bool


class FitOptions(SpanOptions, total=False):
    form: Literal["beziers", "lines", "arcs", "spline"] | None
    relative_tolerance: float | None
    max_angle: float | None
    derivative_tolerance: float | tuple[float, ...] | str | None
    error: Literal["geometric", "parametric"] | None
    exact_degree: bool
    rational: str | None
    corner_angle: float | None
    simplify: bool
    max_segments: int | None
    precision: int | None


class FileOptions(TypedDict, total=False):
    from_: str | None
    to: str | None
    project: Literal["xy", "xz", "yz"] | None
    unit: Literal["mm", "cm", "m", "in"] | None
    assume_unit: Literal["mm", "cm", "m", "in", "pt", "px"] | None
    hatches: bool
    edges: bool
    stats: FileName | None
    layer: str | Iterable[str] | None
    skip_layer: str | Iterable[str] | None
    colour: str | int | Iterable[str | int] | None
    skip_colour: str | int | Iterable[str | int] | None
    join: float | None
    dxf_version: Literal["r12", "r2000"] | None
    feed: float | None
    tool_on: str | None
    tool_off: str | None


class JobOptions(FitOptions, FileOptions, total=False):
    report: FileName | None


Keywords: TypeAlias = tuple[tuple[str, str], ...]

_LISTS = {"colour", "layer", "skip_colour", "skip_layer"}


def keywords(known: type, options: Mapping[str, object], **named: object) -> Keywords:
    """Each of `options`, whose keys `known` lists, and of `named`, with its text."""
    for keyword in options:
        if keyword not in known.__annotations__:
            is_for_files = keyword in FileOptions.__annotations__
            remedy = "; it is for reduce_file" if is_for_files else ""
            raise TypeError(f"unexpected keyword argument {keyword!r}{remedy}")
    given = {**named, **options}.items()
    return tuple((key, text) for key, value in given for text in _texts(key, value))


def _texts(keyword: str, value: object) -> list[str]:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [] if value is None else [_text(value)]
    texts = [_text(each) for each in value]
    # An empty list would take every curve.
    if not texts and keyword in {"colour", "layer"}:
        raise OptionError(f"{keyword} is empty; name one, or give None for all")
    return texts if keyword in _LISTS else [":".join(texts)]


def _text(value: object) -> str:
    # A float32 prints with too few digits to mean the same number.
    if isinstance(value, np.floating):
        value = float(value)
    return str(value)


def file_name(path: object) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"expected a file's name, not {type(path).__name__}")
    name = os.fsdecode(path)
    # The command's `-` would bypass sys.stdin and sys.stdout.
    return os.path.join(os.curdir, name) if name == "-" else name


def parse(
    known: type, options: Mapping[str, object], **named: object
) -> _native.Options:
    return _cached_options(keywords(known, options, **named))


_cached_options = functools.lru_cache(maxsize=256)(_native.Options)


def whole(value: int, name: str, least: int, most: int) -> int:
    value = operator.index(value)
    if not least <= value <= most:
        raise OptionError(f"{name} is {value}; give from {least} to {most}")
    return value


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else whole(threads, "threads", 1, 1024)
