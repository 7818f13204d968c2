"""Keywords become the command's flags, so that one parser gives both their meaning."""

import functools
import operator
import os
from collections.abc import Iterable, Iterator, Mapping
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


# Python reserves `as` and `from`.
_RENAMED = {"form": "as", "from_": "from"}
_SWITCHES = {"edges", "even_speed", "exact_degree", "hatches", "simplify"}
_REPEATED = {"colour", "layer", "skip_colour", "skip_layer"}
_FILES = {"report", "stats"}


def flags(known: type, options: Mapping[str, object], **named: object) -> list[str]:
    """The flags for `options`, whose keys `known` lists, and for `named`."""
    for keyword in options:
        if keyword not in known.__annotations__:
            is_for_files = keyword in FileOptions.__annotations__
            remedy = "; it is for reduce_file" if is_for_files else ""
            raise TypeError(f"unexpected keyword argument {keyword!r}{remedy}")
    given = {**named, **options}.items()
    return [
        flag for key, value in given if value is not None for flag in _flags(key, value)
    ]


def _flags(keyword: str, value: object) -> Iterator[str]:
    flag = "--" + _RENAMED.get(keyword, keyword).replace("_", "-")
    if keyword in _SWITCHES and isinstance(value, bool | np.bool_):
        yield from [flag] if value else []
    elif keyword in _FILES:
        yield f"{flag}={file_name(value)}"
    elif isinstance(value, str) or not isinstance(value, Iterable):
        yield f"{flag}={_text(value)}"
    elif keyword in _REPEATED:
        repeats = [f"{flag}={_text(each)}" for each in value]
        # No flag would take every curve.
        if not repeats and not keyword.startswith("skip"):
            raise OptionError(f"{keyword} is empty; name one, or give None for all")
        yield from repeats
    elif isinstance(value, np.ndarray) and value.ndim == 0:
        yield f"{flag}={_text(value.item())}"
    else:
        yield f"{flag}={':'.join(map(_text, value))}"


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
    return _parse(tuple(flags(known, options, **named)))


@functools.lru_cache(maxsize=256)
def _parse(given: tuple[str, ...]) -> _native.Options:
    return _native.Options(given)


def whole(value: int, name: str, least: int, most: int) -> int:
    value = operator.index(value)
    if not least <= value <= most:
        raise OptionError(f"{name} is {value}; give from {least} to {most}")
    return value


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else whole(threads, "threads", 1, 1024)
