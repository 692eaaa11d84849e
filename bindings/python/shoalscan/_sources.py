"""Turns the user's data into what the library reads: paths, or columns of cells."""

import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _native
from ._cells import cell, is_number
from ._errors import DataError

FilePath: TypeAlias = str | os.PathLike[str]


class PolarsFrame(Protocol):
    def get_columns(self) -> Sequence[object]: ...


class HoldsData(ABC):
    """A result whose table can stand for data or a design."""

    @abstractmethod
    def table(self) -> pd.DataFrame: ...


Table: TypeAlias = pd.DataFrame | PolarsFrame | Mapping[Any, Any] | FilePath | Sequence[FilePath] | HoldsData

# Doubles; or whether the values are numbers, the text of each distinct one, and each row's index among those or -1.
Values: TypeAlias = NDArray[np.float64] | tuple[bool, list[str | None], NDArray[np.int64]]

# What pandas calls a column of objects that are all of one kind, so that equal values have equal text.
_UNMIXED = {"string", "integer", "boolean", "empty"}


@dataclass(frozen=True)
class Source:
    """Data or a design."""

    native: _native.Columns | list[Path]
    index: "pd.Index[Any] | None" = None
    """The labels of the rows, unless they are in files."""

    @property
    def paths(self) -> list[Path]:
        return self.native if isinstance(self.native, list) else []


def file_path(value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"a path is needed, not {type(value).__name__}")
    return Path(os.path.expanduser(value))


def source(table: object, decimal: object = None) -> Source:
    """`decimal` is the mark that the user says text has."""
    listed: Sequence[Any] = table if isinstance(table, list | tuple) else [table]
    if listed and all(isinstance(path, str | os.PathLike) for path in listed):
        paths = [file_path(path) for path in listed]
        # `./ants` is a file where `ants` is a built-in design, and Path would drop the dot.
        return Source([it.absolute() if os.fspath(given).startswith("./") else it for it, given in zip(paths, listed)])
    columns = _columns(table.table() if isinstance(table, HoldsData) else table)
    mark = "," if decimal == "comma" else "."
    native = _native.Columns([(header, _encoded(values, mark)) for header, values in columns])
    rows = pd.RangeIndex(len(columns[0][1]) if columns else 0)
    return Source(native, table.index if isinstance(table, pd.DataFrame) else rows)


def _columns(table: object) -> list[tuple[str, "pd.Series[Any]"]]:
    polars = sys.modules.get("polars")
    if isinstance(table, pd.DataFrame):
        if table.columns.nlevels > 1:
            raise DataError("the frame has several levels of headers; give each column one name")
        # A grouped frame has its conditions in its index.
        named = [at for at, name in enumerate(table.index.names) if name is not None and name not in table.columns]
        levels = [(table.index.names[at], table.index.get_level_values(at).to_series()) for at in named]
        return [(str(header), values) for header, values in [*levels, *table.items()]]
    if polars and isinstance(table, polars.DataFrame):
        table = table.to_dict()
    if not isinstance(table, Mapping):
        mend = "; call its collect()" if polars and isinstance(table, polars.LazyFrame) else ""
        raise TypeError(
            "data must be a pandas or Polars frame, a dict of columns, a path or a list of paths, "
            f"not {type(table).__name__}{mend}"
        )
    indices = [values.index for values in table.values() if isinstance(values, pd.Series)]
    if not all(index.equals(indices[0]) for index in indices):
        raise DataError("the columns are Series with different indices; align them with pandas.DataFrame(columns)")
    return [(str(header), _series(header, values)) for header, values in table.items()]


def _series(header: object, values: Any) -> "pd.Series[Any]":
    polars = sys.modules.get("polars")
    if polars and isinstance(values, polars.Series):
        # NumPy has no zones, and would turn whole numbers with a null among them into floats.
        kind = values.dtype
        is_local = isinstance(kind, polars.Datetime) and kind.time_zone is None
        is_whole = kind in (polars.Int32, polars.Int64) and not values.null_count()
        values = values.to_numpy() if kind.is_float() or is_local or is_whole else values.to_list()
    if isinstance(values, np.ndarray) and values.ndim == 1:
        is_plain = values.dtype.kind in "biuMm" or values.dtype in (np.float32, np.float64)
        values = values if is_plain and values.dtype.isnative and not np.ma.isMaskedArray(values) else list(values)
    elif isinstance(values, str | bytes) or not isinstance(
        values, Sequence | pd.Series | pd.Index | pd.api.extensions.ExtensionArray
    ):
        kind = f"an array of shape {values.shape}" if isinstance(values, np.ndarray) else type(values).__name__
        raise DataError(f"the column `{header}` is {kind}; give a list or an array, with one value for each row")
    return pd.Series(values, dtype=object if isinstance(values, Sequence) else None)


def _encoded(values: "pd.Series[Any]", mark: str) -> Values:
    if values.dtype == np.float64:
        return np.require(values, requirements=["C", "A", "E"])
    if values.dtype == object and pd.api.types.infer_dtype(values) not in _UNMIXED:
        indices, distinct = np.arange(len(values)), values.to_numpy()
    else:
        indices, found = pd.factorize(values)
        distinct = np.asarray(found)
    texts = _texts(distinct)
    are_numbers = distinct.dtype.kind in "iuf" or all(is_number(it) for it, text in zip(distinct, texts) if text)
    if mark != "." and not are_numbers:
        # A number among text is read as text is, where a point would separate thousands.
        texts = [text.replace(".", mark) if text and is_number(it) else text for it, text in zip(distinct, texts)]
    return are_numbers, texts, np.ascontiguousarray(indices, dtype=np.int64)


def _texts(values: NDArray[Any]) -> list[str | None]:
    if values.dtype.kind in "iu":
        return list(map(str, values.tolist()))
    return _moments(values) if values.dtype.kind == "M" else [cell(value) for value in values]


def _moments(moments: NDArray[np.datetime64]) -> list[str | None]:
    """With no more digits than they need, so that days are written as dates."""
    coarser = (moments.astype(f"datetime64[{unit}]") for unit in ("D", "s", "ms", "us"))
    exact = next((rounded for rounded in coarser if (rounded == moments).all()), moments)
    return [text.replace("T", " ") for text in np.datetime_as_string(exact).tolist()]
