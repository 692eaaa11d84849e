"""A frame means what the same table does in a file."""

import datetime as dt
from decimal import Decimal
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest
import shoalscan
from common import LOG
from pandas.testing import assert_frame_equal


def table(data, **arguments):
    return shoalscan.data(data, **arguments).table().drop(columns="source_line")


def from_file(text, **arguments):
    Path("file.csv").write_text(text, encoding="utf-8")
    return table("file.csv", **arguments)


@pytest.mark.parametrize(
    "counts",
    [
        [3, None, 1],
        (3.0, float("nan"), 1),
        [np.int8(3), pd.NA, Decimal(1)],
        ["3", "NA", "1"],
        [3, pd.NaT, "1"],
        np.array([3, np.nan, 1], dtype=np.float16),
        np.array([3, np.nan, 1], dtype=">f8"),
        np.array([b"3", b"", b"1"]),
        np.ma.masked_equal([3, 99, 1], 99),
        pd.array([3, None, 1], dtype="UInt8"),
        pd.array([3, None, 1], dtype="Float32"),
        pd.array(["3", None, "1"], dtype="string"),
        pd.Categorical([3, None, 1], categories=[7, 3, 1]),
        pd.arrays.SparseArray([3, np.nan, 1]),
        pl.Series([3, None, 1]),
        pl.Series([3, float("nan"), 1], dtype=pl.Float32),
        pl.Series(["3", None, "1"], dtype=pl.Categorical),
    ],
    ids=lambda counts: f"{type(counts).__name__}-{getattr(counts, 'dtype', '')}",
)
def test_counts_with_a_missing_value(counts):
    with pytest.warns(shoalscan.ShoalscanWarning, match="1 row was skipped .* `n_x` at row 2"):
        found = table({"n_x": counts, "n_y": range(3), "choice": ["x", "x", "y"]})
    assert found.to_dict("list") == {"n_x": [3, 1], "n_y": [0, 2], "choice": ["x", "y"]}


@pytest.mark.parametrize(
    "choices",
    [
        [True, None, False],
        [1.0, np.nan, 0.0],
        pd.array([True, None, False]),
        # The labels count, and not the codes.
        pd.Categorical(["x", None, "y"], categories=["y", "unused", "x"]),
        pl.Series([True, None, False]),
        pl.Series(["x", None, "y"], dtype=pl.Enum(["y", "x"])),
    ],
)
def test_choices(choices):
    assert table({"n_x": [1, 2, 3], "n_y": [0, 0, 0], "choice": choices})["choice"].tolist() == ["x", "y"]


def test_booleans_as_codes_and_in_tests_but_never_as_counts():
    frame = pd.DataFrame({"n_x": [1, 2, 3], "n_y": 0, "choice": [True, False, True], "ok": [True, True, False]})
    assert table(frame, choices=[False, True], where="ok=True")["choice"].tolist() == ["y", "x"]
    with pytest.raises(shoalscan.DataError, match="row 2"):
        table({"n_x": [1, True], "n_y": [0, 0], "choice": ["x", "y"]})


@pytest.mark.parametrize("make", [dict, pl.DataFrame, lambda it: pd.DataFrame({k: pd.array(v) for k, v in it.items()})])
def test_labels_keep_every_character(make):
    columns = {"n_x": [1] * 3, "n_y": [0] * 3, "choice": ["x"] * 3}
    for labels, expected in [
        ([2**60, 2**60 + 1, None], [str(2**60), str(2**60 + 1)]),
        ([3.0, 4.0, None], ["3", "4"]),
        (["007", "7", None], ["007", "7"]),
        (['#é, "b"', "-ctl", None], ['#é, "b"', "-ctl"]),
    ]:
        found = shoalscan.data(make({"id": labels, **columns}), cluster="id")
        assert found.to_dict()["clusters"] == expected == [str(label) for label in found.table()["id"]]


def test_numbers_keep_every_digit_whatever_the_decimal_mark_of_text():
    rest = {"n_y": [0, 0], "choice": ["x", "y"]}
    assert table({"n_x": [0.1 + 0.2, 1e-7], **rest})["n_x"].tolist() == [0.1 + 0.2, 1e-7]
    assert table({"n_x": np.array([0.1, 2], dtype=np.float32), **rest})["n_x"].tolist() == [0.1, 2]
    for counts in [[1.234, 2.5], [1.234, "2,5"]]:
        assert table({"n_x": counts, **rest}, decimal="comma")["n_x"].tolist() == [1.234, 2.5]


@pytest.mark.parametrize(
    "convert",
    [
        lambda times: times,
        lambda times: times.astype("datetime64[ns]") + pd.Timedelta(milliseconds=1),
        lambda times: times.dt.tz_localize("UTC"),
        lambda times: times.astype("category"),
        lambda times: times - times[0] + pd.Timedelta(hours=23, minutes=50),
        lambda times: [time.to_pydatetime() for time in times],
        lambda times: pl.Series(times.to_numpy()),
        lambda times: pl.Series(times.to_numpy()).dt.replace_time_zone("UTC"),
        lambda times: pl.Series((times - times[0]).to_numpy()),
        lambda times: pl.Series(times.to_numpy()).dt.time(),
    ],
)
def test_times(convert):
    log = pd.read_csv(LOG, parse_dates=["time"])
    read = {"columns": {"choice": "feeder"}, "choices": "red,blue", "sequence": "flock", "order": "time"}
    expected = table(LOG, **read, window=60)[["n_x", "n_y"]]
    found = table({**log.to_dict("list"), "time": convert(log["time"])}, **read, window=dt.timedelta(minutes=1))
    assert_frame_equal(found[["n_x", "n_y"]], expected)


def test_times_when_the_clocks_go_back_and_one_is_missing():
    times = pd.to_datetime(["2024-10-27 00:59:30", "2024-10-27 01:00:10", None], utc=True)
    log = pd.DataFrame({"trial": 1, "time": times.tz_convert(ZoneInfo("Europe/Madrid")), "choice": ["x", "y", "y"]})
    assert table(log, sequence="trial", order="time", window=60)["n_x"].tolist() == [0, 1]


def test_days_are_dates():
    frame = pd.DataFrame({"n_x": [1, 2], "n_y": 0, "choice": "x", "day": pd.to_datetime(["2024-03-01", "2024-03-02"])})
    expected = from_file(frame.to_csv(index=False), where="day=2024-03-02")
    assert_frame_equal(table(frame, where="day=2024-03-02"), expected)


def test_a_grouped_frame_has_its_conditions_in_its_index():
    rows = pd.DataFrame({"n_x": [1, 1, 2], "n_y": 0, "chose_x": [1, 2, 3], "chose_y": 1})
    grouped = rows.groupby(["n_x", "n_y"]).sum()
    assert_frame_equal(table(grouped), from_file(grouped.to_csv()))


def test_several_files_are_one_table():
    for name, choice in ["ax", "by"]:
        Path(f"{name} é.csv").write_text(f"n_x,n_y,choice\n1,0,{choice}\n")
    assert table([Path("a é.csv"), "b é.csv"])["file"].tolist() == ["a é.csv", "b é.csv"]


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ("12", "`n_x` is str"),
        ({0: 5, 1: 6}, "`n_x` is dict"),
        ({5, 6}, "`n_x` is set"),
        (np.ones((2, 2)), r"shape \(2, 2\)"),
        ([1], "a value for each row"),
        ([1, np.inf], "row 2"),
        ([[1], [2]], "row 1"),
        (pd.to_timedelta([1, 2], unit="s"), "row 1"),
        (pd.Series([1, 2], index=[1, 0]), "different indices"),
    ],
)
def test_what_could_be_misread_is_refused(counts, message):
    with pytest.raises(shoalscan.DataError, match=message):
        table({"n_x": counts, "n_y": pd.Series([0, 0]), "choice": ["x", "y"]})


def test_what_is_no_table_is_refused():
    with pytest.raises(shoalscan.DataError, match="n_x"):
        table(pd.DataFrame([[1, 2, 0, "x"]], columns=["n_x", "n_x", "n_y", "choice"]))
    with pytest.raises(shoalscan.DataError, match="no rows"):
        table(pd.DataFrame())
    with pytest.raises(TypeError, match="collect"):
        table(pl.LazyFrame({"n_x": [1]}))
    with pytest.raises(TypeError, match="not ndarray"):
        table(np.ones((3, 3)))
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        table("absent.csv")
