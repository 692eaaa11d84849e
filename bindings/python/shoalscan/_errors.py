"""Exceptions and warnings."""

import inspect
import warnings


class ShoalscanError(Exception):
    """A call failed. The message says what to change. A file that cannot be read or written raises `OSError`."""


class UsageError(ShoalscanError, ValueError):
    """An argument is wrong: an unknown name, an impossible range, a malformed formula."""


class DataError(ShoalscanError, ValueError):
    """The data are wrong or ambiguous."""


class DeviceError(ShoalscanError, RuntimeError):
    """There is no GPU, or it did not finish its work."""


class AnalysisError(ShoalscanError, RuntimeError):
    """A valid request ran, but gave no result."""


class RefusedOption(Exception):
    """From the native module: the place in a request that the library refused, and why."""


class ShoalscanWarning(UserWarning):
    """A caveat on a result, with its mend. `kind` is as in the JSON, such as `side_preference`."""

    def __init__(self, message: str, kind: str | None = None) -> None:
        super().__init__(message)
        self.kind = kind


def warn(warning: ShoalscanWarning) -> None:
    """Issues a warning at the line of the user's code that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
