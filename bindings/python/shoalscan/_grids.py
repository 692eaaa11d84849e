"""The results of `scan` and `landscape`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import UsageError
from ._result import BestPoint, Plotted


def _axes(listed: list[dict[str, Any]]) -> dict[str, NDArray[np.float64]]:
    return {axis["name"]: np.array(axis["values"], dtype=np.float64) for axis in listed}


class Scan(BestPoint):
    """The best cells of a grid, which `table()` lists."""

    _grid: NDArray[np.float64] | None = None

    @property
    def axes(self) -> dict[str, NDArray[np.float64]]:
        """Each free parameter's values, in the order of the grid's dimensions. That need not be the order given."""
        return _axes(self._json["axes"])

    @property
    def grid(self) -> NDArray[np.float64]:
        """Every cell's value: NaN where the model is undefined, and infinite where it rules out what was observed."""
        if self._grid is None:
            raise UsageError('only the best cells were kept in memory; scan with grid=True, or grid="FILE.npy"')
        return self._grid


@dataclass(frozen=True, eq=False)
class Panel:
    """The objective over one parameter or two."""

    axes: dict[str, NDArray[np.float64]]
    """In the order of the grid's dimensions."""
    grid: NDArray[np.float64]
    """Infinite where the model is undefined, or rules out what was observed."""
    level: float | None
    """The value that the figure outlines."""


class Landscape(BestPoint, Plotted):
    """The objective over one or two parameters, or over every pair."""

    @property
    def panels(self) -> dict[tuple[str, ...], Panel]:
        """By the names of their axes, such as `("a", "s")`."""
        panels = (
            Panel(
                _axes(panel["axes"]),
                np.nan_to_num(np.array(panel["values"], dtype=np.float64), nan=np.inf),
                (panel["contour"] or {}).get("level"),
            )
            for panel in self._json["panels"]
        )
        return {tuple(panel.axes): panel for panel in panels}

    @property
    def axes(self) -> dict[str, NDArray[np.float64]]:
        """Those of its only panel."""
        return self._only_panel().axes

    @property
    def grid(self) -> NDArray[np.float64]:
        """The values of its only panel."""
        return self._only_panel().grid

    def _only_panel(self) -> Panel:
        first, *others = self.panels.values()
        if others:
            raise UsageError("this landscape has several panels; take one of its panels, or name the axes=")
        return first
