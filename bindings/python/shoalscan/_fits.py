"""The results of `fit`, `posterior`, `compare` and `anova`."""

from functools import cached_property
from typing import Any, Unpack

import pandas as pd

from ._call import Call
from ._errors import UsageError
from ._figure import Figure
from ._frames import from_csv, from_records
from ._options import FitPlotOptions, RowOptions
from ._request import Request, takes
from ._result import BestPoint, Plotted, Reported, Result
from ._sources import FilePath, Table

_ENDS = ("low", "high", "low_end", "high_end")


class Fit(BestPoint, Reported):
    """The best parameters, their intervals, and the reasons to doubt them. With `by=`, of all rows; see `groups`."""

    @property
    def verdict(self) -> str | None:
        """What the data say of k. Only for the paper's rule with k free, and not without a social effect."""
        verdict = self._json["verdict"]
        return str(verdict["summary"]) if verdict else None

    @cached_property
    def groups(self) -> dict[str, "Fit"]:
        """With `by=`, the fit to the rows of each value. The test between them is `to_dict()["by"]["test"]`."""
        return {value: Fit(outcome, self._call) for value, outcome in self._outcome.groups()}

    def table(self) -> pd.DataFrame:
        """A row for each parameter, difference between levels and derived value; with `by=`, for each group.

        `low` and `high` are the profile interval. Its ends are "crossed" where the data set them, "bound" at the
        parameter's natural limit, and "edge" where a search range ended first.
        """
        if not self.groups:
            return from_records(self._rows()).set_index("parameter")
        fits = [*self.groups.items(), ("all rows", self)]
        rows = ({"group": value, **row} for value, fit in fits for row in fit._rows())
        return from_records(rows).set_index(["group", "parameter"])

    def _rows(self) -> list[dict[str, Any]]:
        found = self._json

        def row(name: str, kind: str, estimate: float, profile: dict[str, Any] | None = None) -> dict[str, Any]:
            intervals = found["intervals"].get(name, {})
            profile = profile or intervals.get("profile") or {}
            cells = {"parameter": name, "kind": kind, "estimate": estimate} | {end: profile.get(end) for end in _ENDS}
            if found["bootstrap"]:
                cells |= {f"bootstrap_{end}": (intervals.get("bootstrap") or {}).get(end) for end in ("low", "high")}
            return cells | ({"p_value": profile["p_value"]} if "p_value" in profile else {})

        return [
            *(row(name, "free" if name in found["intervals"] else "fixed", it) for name, it in self.params.items()),
            *(
                row(it["name"], "ratio" if it["is_ratio"] else "difference", it["estimate"], it)
                for it in found.get("differences", [])
            ),
            *(row(name, "derived", value) for name, value in found["derived"].items() if value is not None),
        ]

    def tests(self) -> pd.DataFrame:
        """Whether the data show each effect, slope and difference between animals."""
        return from_records(self._json.get("tests", []))

    def individuals(self) -> pd.DataFrame:
        """Each animal's own values, with their intervals."""
        if not self._json.get("individuals"):
            raise UsageError("the animals have no values of their own; fit with vary= and cluster=")
        return from_records(
            {**animal, "parameter": name, "estimate": estimate, **animal["intervals"][name]}
            for animal in self._json["individuals"]
            for name, estimate in animal["params"].items()
        )

    def samples(self) -> pd.DataFrame:
        """The fit to each resample of the bootstrap."""
        if not self._json["bootstrap"]:
            raise UsageError("there are no resamples; fit with bootstrap=1000")
        return from_csv(self._outcome.csv())

    @takes(FitPlotOptions)
    def plot(self, path: FilePath | None = None, **arguments: Unpack[FitPlotOptions]) -> Figure:
        """Draws the data against the fit, and with a `path` saves that as .pdf, .svg or .png."""
        return self._figure(path, Request("plot", FitPlotOptions, arguments))

    @takes(RowOptions)
    def predict(self, data: Table | None = None, **arguments: Unpack[RowOptions]) -> "pd.Series[float] | pd.DataFrame":
        """The probability of x for each row of `data`, in its order; by default, for the rows that were fitted.

        New rows are read as those of the fit were, unless an argument says otherwise, but none is filtered out. Only a
        log needs its choices. A row that lacks a value gets NaN, and a group the share of it that is expected at x.
        Named options give a frame, with a column `p_LABEL` for each. The rows of a file are indexed by their lines.
        """
        request = Request("predict", RowOptions, arguments)
        request.inherit("read", self._call.request, without=["bins"] if data is None else ["bins", "sheet", "where"])
        request.put("from.json", self.to_json())
        call = Call(request, data=self._call.sources["data"] if data is None else data)
        found = Result._of(call, "predict_rows")._json
        shares = pd.DataFrame(
            {f"p_{label}": expected for label, expected in zip(found["options"], found["expected"])},
            pd.Index(found["lines"], name="source_line"),
            dtype=float,
        )
        if (index := call.sources["data"].index) is not None:
            shares = shares.reindex(range(1, len(index) + 1)).set_axis(index)
        return shares["p_x"] if found["options"] == ["x", "y"] else shares


class Posterior(BestPoint, Plotted, Reported):
    """The posterior of a model's parameters, and its evidence. `params` is the maximum of the likelihood."""

    @property
    def log_evidence(self) -> float:
        """The natural logarithm of the evidence."""
        return float(self._json["log_evidence"])

    @property
    def k(self) -> dict[str, float] | None:
        """The probabilities of "counting", "weber" and "differences". Only for the paper's rule with k free."""
        accounts = self._json["k"]
        return dict(accounts) if accounts else None

    @property
    def verdict(self) -> str | None:
        """What those say, in a sentence."""
        verdict: str | None = self._json["verdict"]
        return verdict

    def table(self) -> pd.DataFrame:
        """The median, credible interval and mean of each free parameter, derived value and difference."""
        rows = ({"parameter": name, **marginal} for name, marginal in self._json["marginals"].items())
        return from_records(rows).set_index("parameter")

    def draws(self) -> pd.DataFrame:
        """Up to 4,000 independent draws."""
        return from_csv(self._outcome.csv())


class Comparison(Plotted):
    """Several models, fitted to the same data and ranked."""

    @property
    def verdict(self) -> str:
        """Which model is best, or which the data cannot separate."""
        return str(self._json["verdict"])

    @property
    def params(self) -> dict[str, dict[str, float]]:
        """Each model's best parameters."""
        return {it["model"]: dict(it["best"]["params"]) for it in self._json["models"]}

    def table(self) -> pd.DataFrame:
        """A row for each model, the best first."""
        rows = ({"value": it["best"]["value"], **it} for it in self._json["models"])
        return from_records(rows).drop(columns=["formula", "weight_formula"], errors="ignore").set_index("model")


class Anova(Result):
    """Fits to the same data, each tested against the one before."""

    def table(self) -> pd.DataFrame:
        """A row for each fit, the simplest first. Where there is no test, `note` says why."""
        untested = dict.fromkeys(["statistic", "degrees_of_freedom", "p_value"])
        rows = ({**fit, **(fit["test"] or untested)} for fit in self._json["fits"])
        return from_records(rows).drop(columns="test", errors="ignore").set_index("name")
