"""From files of curves to a file, as the command does it."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._options import (
    FileName,
    FileOptions,
    JobOptions,
    file_name,
    keywords,
    thread_count,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Summary:
    """What a job did. As a string it is the command's summary, with its notes.

    Attributes:
        curves: How many there were, good or bad. A joined contour counts as one.
        segments: How many the fits have.
        max_error_bound: The largest proven bound, with joining and printing.
        failures: The place and the cause for each curve that has no result.
        stats: All that the file `stats` gets, such as the ends that `join` left open.
    """

    curves: int
    segments: int
    max_error_bound: float
    failures: list[tuple[str, str]]
    stats: dict[str, Any] = field(repr=False)
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


def reduce_file(
    inputs: FileName | Iterable[FileName],
    output: FileName,
    degree: int | None = None,
    tolerance: float | None = None,
    *,
    threads: int | None = None,
    **options: Unpack[JobOptions],
) -> Summary:
    """Do what `bezred reduce INPUTS -o OUTPUT` does.

    The keywords are its flags, with `form` for `--as` and `from_` for `--from`. A flag
    that may be repeated takes a list. If curves fail, the rest are written, with a
    `RuntimeWarning`. After an exception an existing output is untouched.

    Raises:
        OptionError: The request cannot be honoured.
        FileError: A whole file cannot be read or written.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     drawing = pathlib.Path(folder, "ring.svg")
    ...     _ = drawing.write_text('<svg><circle r="50"/></svg>')
    ...     summary = reduce_file(drawing, drawing.with_suffix(".dxf"), tolerance=0.01)
    >>> summary.curves, summary.max_error_bound <= 0.01
    (1, True)
    """
    named = {"degree": degree, "tolerance": tolerance}
    return _run(JobOptions, inputs, output, threads, dict(options), named)


def convert_file(
    inputs: FileName | Iterable[FileName],
    output: FileName,
    *,
    threads: int | None = None,
    **options: Unpack[FileOptions],
) -> Summary:
    """Do what `bezred convert` does: as `reduce_file`, with no approximation."""
    return _run(FileOptions, inputs, output, threads, dict(options), {})


def _run(
    known: type,
    inputs: FileName | Iterable[FileName],
    output: FileName,
    threads: int | None,
    options: dict[str, object],
    named: Mapping[str, object],
) -> Summary:
    def side_file(keyword: str) -> str | None:
        name = options.pop(keyword, None) if keyword in known.__annotations__ else None
        return None if name is None else file_name(name)

    names = [inputs] if isinstance(inputs, str | bytes | os.PathLike) else inputs
    outcome = _native.run_job(
        [file_name(name) for name in names],
        (file_name(output), side_file("report"), side_file("stats")),
        keywords(known, options, **named),
        known is JobOptions,
        thread_count(threads),
    )
    stats = json.loads(outcome["stats"])
    failures = outcome["failures"]
    complaints = outcome["empty_inputs"]
    if failures:
        complaints.append(
            f"{len(failures)} of {stats['curves']} curves failed, and the summary's "
            f"`failures` names them; {': '.join(failures[0])}"
        )
    for complaint in complaints:
        warnings.warn(complaint, RuntimeWarning, stacklevel=3)
    return Summary(
        curves=stats["curves"],
        segments=stats["segments"],
        max_error_bound=stats["max_error_bound"],
        failures=failures,
        stats=stats,
        _text="\n".join(outcome["lines"]),
    )
