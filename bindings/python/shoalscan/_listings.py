"""The results of `data`, `models` and `devices`."""

import pandas as pd

from ._frames import from_records
from ._result import Result
from ._sources import HoldsData


class Reading(Result, HoldsData):
    """How data were understood. `table()` has the rows that would be fitted, under the standard headers."""


class Catalogue(Result):
    """Built-in models."""

    def table(self) -> pd.DataFrame:
        """A row for each model, with its formula."""
        return from_records(self._json["models"]).set_index("model")


class Devices(Result):
    """The processors that can run scans."""

    def table(self) -> pd.DataFrame:
        """A row for each."""
        return from_records(self._json["devices"])
