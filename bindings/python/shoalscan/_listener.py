"""Shows what a running call reports."""

import sys
import time
from collections.abc import Callable
from typing import NamedTuple, Self

from ._errors import ShoalscanWarning, warn

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 20


class Progress(NamedTuple):
    """How far one stage of a call is. A stage may come again, and its total may grow."""

    stage: str
    done: int
    total: int
    unit: str


class Listener:
    """Hears one call. Without a function of the user's, it draws a line on standard error, and clears it at the end."""

    def __init__(self, wanted: bool | Callable[[Progress], object] | None = None) -> None:
        self._wanted = _is_watched() if wanted is None else wanted
        # A call that is soon over is shown only if that was asked for.
        self._next_draw = time.monotonic() + (_QUIET_SECONDS if wanted is None else 0)
        self._drawn_width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._clear()

    def progress(self, stage: str, done: int, total: int, unit: str) -> None:
        if callable(self._wanted):
            self._wanted(Progress(stage, done, total, unit))
        elif self._wanted and time.monotonic() >= self._next_draw:
            self._next_draw = time.monotonic() + _REDRAW_SECONDS
            bar = "#" * (_BAR_WIDTH * done // max(total, 1))
            line = f"{stage} [{bar:<{_BAR_WIDTH}}] {done:,} of {total:,} {unit}"
            print(f"\r{line:<{self._drawn_width}}", end="", file=sys.stderr, flush=True)
            self._drawn_width = len(line)

    def warn(self, message: str) -> None:
        self._clear()
        warn(ShoalscanWarning(message))

    def _clear(self) -> None:
        if self._drawn_width:
            print(f"\r{' ' * self._drawn_width}\r", end="", file=sys.stderr, flush=True)
            self._drawn_width = 0


def _is_watched() -> bool:
    """Whether standard error goes to a notebook or a terminal."""
    stream = sys.stderr
    return stream is not None and (type(stream).__module__.startswith("ipykernel") or stream.isatty())
