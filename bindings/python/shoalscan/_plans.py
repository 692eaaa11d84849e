"""The results of the calls that plan an experiment."""

from typing import Any, Unpack

import pandas as pd

from ._errors import AnalysisError
from ._figure import Figure
from ._frames import from_records
from ._options import PredictionsPlotOptions
from ._request import Request, takes
from ._result import Plotted, Result
from ._sources import FilePath, HoldsData


class Predictions(Result):
    """What a model expects. `table()` has a row for each condition, or for groups one for each final split."""

    @takes(PredictionsPlotOptions)
    def plot(self, path: FilePath | None = None, **arguments: Unpack[PredictionsPlotOptions]) -> Figure:
        """Draws P_x over the two counts, and with a `path` saves that as .pdf, .svg or .png."""
        return self._figure(path, Request("plot", PredictionsPlotOptions, arguments))


class Simulation(Result, HoldsData):
    """Simulated data, which `table()` gives as a frame. Any analysis takes it as it is."""


class Power(Result):
    """How well an experiment would pin the parameters down, at each size."""

    @property
    def verdict(self) -> str | None:
        """Whether the design can tell k. Only for the paper's rule with k free."""
        verdict: str | None = self._json.get("verdict")
        return verdict

    def table(self) -> pd.DataFrame:
        """A row for each size and parameter: its median interval, and how often that is bounded and covers the truth."""
        sizes = self._json["sizes"]
        return from_records(
            {**_size(size), "parameter": name, **interval, **size}
            for size in sizes
            for name, interval in size["intervals"].items()
        )

    def tests(self) -> pd.DataFrame:
        """A row for each size and each effect, slope or difference between animals: how often it is shown."""
        return from_records({**_size(size), **term} for size in self._json["sizes"] for term in size["terms"])


class Design(Plotted, HoldsData):
    """The experiment that a search found. `power` and `simulate` take it as their design."""

    @property
    def verdict(self) -> str:
        """What it achieves and what was gained; or why no allowed design can answer the question."""
        return str(self._json["verdict"])

    def table(self) -> pd.DataFrame:
        """A row for each condition, with its number of trials."""
        if not self._json["total"]:
            raise AnalysisError(f"there is no design. {self.verdict}")
        return super().table()


def _size(size: dict[str, Any]) -> dict[str, Any]:
    return {key: size[key] for key in ("trials", "animals", "total_trials")}
