"""What every result can do."""

import html
import json
from typing import Any, NoReturn, Self, Unpack

import pandas as pd

from . import _native
from ._call import Call
from ._errors import ShoalscanWarning, warn
from ._figure import Figure
from ._frames import from_csv
from ._options import PlotOptions, ReportOptions
from ._request import Request, takes
from ._sources import FilePath, file_path


class Result:
    """The result of an analysis. It prints as its command does."""

    def __init__(self, outcome: _native.Outcome, call: Call) -> None:
        self._outcome = outcome
        self._call = call
        self._json = self.to_dict()

    @classmethod
    def _of(cls, call: Call, analysis: str | None = None) -> Self:
        """Runs the call, and issues its warnings."""
        result = cls(call.run(analysis), call)
        for warning in result.warnings:
            warn(warning)
        return result

    @property
    def warnings(self) -> list[ShoalscanWarning]:
        """The caveats that the call issued, the gravest first. Read them before quoting a number."""
        return [ShoalscanWarning(it["message"], it["kind"]) for it in self._json.get("warnings", [])]

    def table(self) -> pd.DataFrame:
        """The table that its command writes as CSV."""
        return from_csv(self._outcome.csv())

    def to_dict(self) -> dict[str, Any]:
        """Everything that its command prints with `--json`."""
        found: dict[str, Any] = json.loads(self.to_json())
        return found

    def to_json(self) -> str:
        """The same as text."""
        return self._outcome.json()

    def save(self, path: FilePath) -> None:
        """Saves that JSON. `from_=` reads a fit's back."""
        self._outcome.save(file_path(path), self._call.inputs)

    def __str__(self) -> str:
        return (self._outcome.text() or str(self.table())).rstrip()

    def __repr__(self) -> str:
        return "\n".join([str(self), *(f"warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        warnings = (f"<p><strong>Warning:</strong> {html.escape(str(warning))}</p>" for warning in self.warnings)
        # Those classes keep a notebook from typesetting what stands between two dollar signs.
        text = f'<pre style="white-space: pre-wrap">{html.escape(str(self))}</pre>'
        return f'<div class="tex2jax_ignore mathjax_ignore">{text}{"".join(warnings)}</div>'

    def __reduce__(self) -> NoReturn:
        raise TypeError("a result cannot be pickled or copied; keep its to_dict() or table(), or save() it")

    def _figure(self, path: FilePath | None, request: Request) -> Figure:
        request.inherit("hardware", self._call.request)
        if name := self._call.data_name():
            request.put("source", name)
        with request.sent() as sent:
            figure = Figure(self._outcome.figure(*sent), self._call.inputs)
        if path is not None:
            figure.save(path)
        return figure


class BestPoint(Result):
    """A result with one best set of parameters."""

    @property
    def params(self) -> dict[str, float]:
        """The best value of each parameter, fixed ones too."""
        return dict(self._json["best"]["params"])

    @property
    def value(self) -> float:
        """The objective there: the negative log-likelihood, or the RMSE."""
        return float(self._json["best"]["value"])


class Plotted(Result):
    """A result with a figure."""

    @takes(PlotOptions)
    def plot(self, path: FilePath | None = None, **arguments: Unpack[PlotOptions]) -> Figure:
        """Draws it, and with a `path` saves that as .pdf, .svg or .png."""
        return self._figure(path, Request("plot", PlotOptions, arguments))


class Reported(Result):
    """A result that can be written up."""

    def methods(self) -> str:
        """A paragraph for a paper: the model, how the intervals were made, the version, the seed and the citation."""
        return self._outcome.methods()

    @takes(ReportOptions)
    def report(self, path: FilePath, **arguments: Unpack[ReportOptions]) -> None:
        """Writes one HTML file with the estimates, warnings, figures and methods."""
        request = Request("report", ReportOptions, arguments)
        request.inherit("hardware", self._call.request)
        request.put("code", self._call.code())
        request.put("source", self._call.data_name() or "a data frame")
        with request.sent() as sent:
            self._outcome.report(file_path(path), self._call.inputs, *sent)
