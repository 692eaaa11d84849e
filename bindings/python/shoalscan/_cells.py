"""Python's values as the cells of a file would hold them."""

import datetime as dt
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd


def is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def is_number(value: object) -> bool:
    # NumPy counts its durations as integers.
    return isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64)


def cell(value: object) -> str | None:
    """None for a missing value."""
    if isinstance(value, str):
        return str.__str__(value)
    if value is None or value is np.ma.masked or pd.isna(value) is True:
        return None
    if is_number(value):
        return _number(value)
    if isinstance(value, np.timedelta64 | dt.timedelta):
        return _duration(pd.Timedelta(value))
    if isinstance(value, np.datetime64):
        return str(pd.Timestamp(value))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def _number(value: object) -> str:
    """One missing value turns a column of whole numbers into floats, and animal 3 must not then become 3.0."""
    if isinstance(value, Integral):
        return str(int(value))
    # NumPy prints a single-precision 0.1 as that, where float() would add digits.
    text = str(value) if isinstance(value, np.floating | Decimal) else repr(float(value))  # type: ignore[arg-type]
    return "0" if text == "-0.0" else text.removesuffix(".0")


def _duration(span: pd.Timedelta) -> str:
    seconds, micros = divmod(abs(span) // pd.Timedelta(microseconds=1), 1_000_000)
    sign, fraction = "-" if span < pd.Timedelta(0) else "", f".{micros:06}" if micros else ""
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"
