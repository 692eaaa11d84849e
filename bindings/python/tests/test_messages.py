"""Errors, warnings and help."""

import inspect
import re

import pandas as pd
import pytest
import shoalscan
from common import ANTS, CHECKOUT, LOGISTIC, READ_STUDY

CALLS = [it for name in shoalscan.__all__ if inspect.isfunction(it := getattr(shoalscan, name))]


def test_every_option_that_a_message_can_name_is_an_argument():
    source = (CHECKOUT / "src/spelling.rs").read_text(encoding="utf-8")
    flags = set(re.findall(r'[A-Z] = "([a-z-]+)"', source))
    assert len(flags) > 50
    # Those of `submit` and `paper`, which only the command has; and one that is spelt as a method.
    flags -= {"dir", "dry-run", "out", "sbatch", "sbatch-merge", "shard", "shards", "plot"}
    spelt = {"from": "from_"} | {flag: f"{flag}s" for flag in ["param", "column", "effect", "slope", "prior"]}
    arguments = {
        name for it in [*CALLS, shoalscan.Fit.plot, shoalscan.Fit.predict] for name in inspect.signature(it).parameters
    }
    assert {spelt.get(flag, flag.replace("-", "_")) for flag in flags} - arguments == set()


def suggested(error, pattern):
    return eval(f"dict({re.search(pattern, str(error.value)).group(1)})")


def test_a_guess_at_the_columns_can_be_pasted(study):
    with pytest.raises(shoalscan.DataError) as error:
        shoalscan.data(study, where=["left<9", "right<9"], missing=["007", -1])
    guess = suggested(error, r"check what it shows:\n(.*)")
    assert (guess["where"], guess["missing"]) == (["left<9", "right<9"], ["007", -1])
    assert shoalscan.data(study, **guess).to_dict()["layout"] == "trials"


def test_a_value_and_a_range_for_one_parameter_can_be_pasted():
    design, formula = {"n_x": [1], "n_y": [0]}, "1/(1 + exp(b*(n_y - n_x)))"
    with pytest.raises(shoalscan.UsageError) as error:
        shoalscan.power(design, formula=formula, params={"b": 1})
    found = shoalscan.power(design, formula=formula, runs=2, **suggested(error, r"(params=\{.*\})"))
    assert set(found.table()["parameter"]) == {"b"}


def test_a_warning_has_its_kind_its_mend_and_the_callers_line(study):
    with pytest.warns(shoalscan.ShoalscanWarning, match="add preference=True") as caught:
        fit = shoalscan.fit(study, **READ_STUDY, model="eq3")
    assert [(it.message.kind, it.filename) for it in caught] == [("side_preference", __file__)]
    assert [str(it) for it in fit.warnings] == [str(caught[0].message)]
    assert "--" not in repr(fit)


def test_flags_names_work_as_they_are(study):
    found = shoalscan.scan(
        study,
        column=["n_x=left", "n_y=right", "choice=went"],
        choices="L,R",
        model="eq3",
        param=["a=1", "k=1", "s=1:5:4"],
        effect={"s": "treatment"},
        cluster=None,
    )
    assert list(found.axes) == ["s[calm]", "s[startled]"]


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        ({"clustr": "a"}, TypeError, "did you mean cluster="),
        ({"zzz": 1}, TypeError, "its arguments are adapter, "),
        ({"report": "a.html"}, TypeError, r"use the result's report\(\)"),
        ({"param": {}, "params": {}}, TypeError, "params= twice"),
        ({"preference": "no"}, shoalscan.UsageError, "preference= takes True or False, not 'no'"),
        ({"bootstrap": True}, shoalscan.UsageError, "bootstrap= takes a whole number"),
        ({"seed": -1}, shoalscan.UsageError, "seed= takes a whole number"),
        ({"confidence": 95}, shoalscan.UsageError, "confidence= must lie from"),
        ({"confidence": float("nan")}, shoalscan.UsageError, "confidence= takes a finite number"),
        ({"threads": 0}, shoalscan.UsageError, "threads= must be from 1"),
        ({"choices": {"x", "y"}}, shoalscan.UsageError, "choices= takes text, or a list"),
        ({"resample": "parametric"}, shoalscan.UsageError, "without bootstrap="),
        ({"bootstrap": 9, "interval": "bcb"}, shoalscan.UsageError, "interval='bcb': .* `bca` or `percentile`"),
        ({"backend": "cuda"}, shoalscan.UsageError, "backend='cuda': .*`gpu`"),
        ({"decimal": ","}, shoalscan.UsageError, "decimal=',': .*`comma`"),
        ({"params": {"a": (5, 1)}}, shoalscan.UsageError, "params=.*runs backwards"),
        ({"params": {"a": [1, 2, 3]}}, shoalscan.UsageError, "ranges as tuples"),
        ({"params": {"z": 1}}, shoalscan.UsageError, "`z`"),
        ({"where": "n_x"}, shoalscan.UsageError, "`n_x` is no test"),
        ({"vary": "s"}, shoalscan.UsageError, 'cluster="HEADER"'),
        ({"model": "eq3", "formula": "p"}, shoalscan.UsageError, "model= and formula="),
    ],
)
def test_a_wrong_argument_is_named(arguments, kind, message):
    with pytest.raises(kind, match=message):
        shoalscan.fit(ANTS, **arguments)


def test_what_a_result_lacks_says_how_to_get_it():
    fit = shoalscan.fit(pd.read_csv(ANTS), **LOGISTIC)
    for lacking, mend in [
        (fit.samples, "bootstrap="),
        (fit.individuals, "vary="),
        (lambda: shoalscan.scan(ANTS, **LOGISTIC).grid, "grid=True"),
        (lambda: shoalscan.predict(model="eq3"), 'from_="FIT.json"'),
    ]:
        with pytest.raises(shoalscan.UsageError, match=mend):
            lacking()


def test_help_lists_the_arguments():
    assert "vary: Parameters that differ" in shoalscan.fit.__doc__
    assert {"data", "by", "columns", "threads"} < set(inspect.signature(shoalscan.fit).parameters)
