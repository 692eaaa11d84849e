"""The library's tables as data frames."""

import io
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

# With no leading zero and no more digits than a double holds, as those are marks of a label.
_NUMBER = re.compile(r"-?((0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?|inf)|NaN")
# The library writes an apostrophe before text that a spreadsheet would run.
_GUARD = re.compile(r"^'(?=[\t\r]|\s*[-=+@])")


def from_csv(csv: bytes) -> pd.DataFrame:
    """Numbers keep every digit, and labels such as `007` stay text."""
    frame = pd.read_csv(io.BytesIO(csv), dtype=str, keep_default_na=False, na_values=["", "NA"])
    return pd.DataFrame({_GUARD.sub("", header): _typed(frame[header]) for header in frame.columns})


def _typed(cells: "pd.Series[str]") -> "pd.Series[Any]":
    distinct = list(cells.dropna().unique())
    texts = [_GUARD.sub("", text) for text in distinct]
    if not all(map(_NUMBER.fullmatch, texts)) or _has_twins(texts):
        return cells.map(dict(zip(distinct, texts)))
    numbers = cells.map(dict(zip(distinct, map(float, texts)))).astype(np.float64)
    are_whole = all(text.lstrip("-").isdigit() for text in texts) and not numbers.hasnans
    return numbers.astype(np.int64) if are_whole else numbers


def _has_twins(texts: list[str]) -> bool:
    """Whether two labels, such as trials 1.1 and 1.10, would be one number."""
    numbers = [float(text) for text in texts if text != "-0.0"]
    return len(set(numbers)) < len(numbers)


def from_records(records: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """From objects of the JSON. What is nested within them is left out, and null is a missing value."""
    frame = pd.DataFrame([{key: it for key, it in row.items() if not isinstance(it, dict | list)} for row in records])
    return frame.astype({key: np.float64 for key in frame.columns if frame[key].isna().all()})
