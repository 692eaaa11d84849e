"""A figure of a result."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from . import _native
from ._frames import from_csv
from ._sources import FilePath, file_path

# A PNG has 300 dots an inch. This shows it somewhat larger than in print.
_DOTS_IN_A_PIXEL = 2.5


class Figure:
    """What `plot` returns. A notebook shows it."""

    def __init__(self, native: _native.Figure, inputs: Sequence[Path]) -> None:
        self._native = native
        self._inputs = inputs

    def save(self, path: FilePath) -> None:
        """Saves it as .pdf, .svg or .png, or its numbers as .csv."""
        self._native.save(file_path(path), self._inputs)

    def svg(self) -> str:
        """As SVG."""
        return self._native.svg()

    def png(self) -> bytes:
        """As PNG, at 300 dots an inch."""
        return self._native.png()

    def table(self) -> pd.DataFrame:
        """The plotted numbers, a row for each point, bar or cell, for drawing them in another way."""
        return from_csv(self._native.csv())

    def __repr__(self) -> str:
        return '<shoalscan.Figure; save("figure.pdf") writes it>'

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        png = self.png()
        dots = int.from_bytes(png[16:20], "big")
        return png, {"width": round(dots / _DOTS_IN_A_PIXEL)}
