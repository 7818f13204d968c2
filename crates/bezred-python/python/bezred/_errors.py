"""The exceptions. `src/errors.rs` says which error of the crates becomes which."""

from typing import Any


class Error(ValueError):
    """Any error of bezred. Its message gives the cause, and then a remedy."""


class CurveError(Error):
    """The numbers make no curve, or the curve cannot give what was asked of it."""


class OptionError(Error):
    """An option is out of range, or the options cannot be honoured together."""


class FileError(Error, OSError):
    """A whole file cannot be read or written. An existing output is untouched."""


class FitError(Error):
    """A valid curve cannot be fitted as asked.

    If the tolerance is out of reach, `advised_tolerance` is one that has been tried and
    met. It is relative if the given one was.
    """

    def __init__(self, message: str, advised_tolerance: float | None = None) -> None:
        super().__init__(message)
        self.advised_tolerance = advised_tolerance


class BatchError(Error):
    """Some curves of a batch failed, and all the others were done.

    `results` is what the call would have returned, with `None` or NaN for each failed
    curve. `errors` has their exceptions by index.
    """

    def __init__(self, results: Any, errors: dict[int, Error]) -> None:
        first = min(errors)
        super().__init__(
            f"{len(errors)} of {len(results)} curves failed, and the others are in "
            f"this error's `results`; curve {first}: {errors[first]}"
        )
        self.results = results
        self.errors = errors

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.results, self.errors), self.__dict__


# Tracebacks and pickles name them as the caller does.
for _kind in Error, *Error.__subclasses__():
    _kind.__module__ = "bezred"
