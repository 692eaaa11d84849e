"""A fit's prediction for each row, against formulas worked by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shoalscan
from common import LOG, LOGISTIC, READ_STUDY, STICKLEBACKS, TYPES


def logistic(s, lead):
    return pytest.approx(np.asarray(1 / (1 + s ** -np.asarray(lead, dtype=float))), rel=1e-12, nan_ok=True)


def test_rows_keep_their_order_and_need_no_outcome(study):
    fit = shoalscan.fit(study, **READ_STUDY, **LOGISTIC, cluster="fish", where="left<5", effects={"s": "treatment"})
    new = pd.DataFrame({"right": [0, 4, 1, 0, 2], "left": [9, 1, None, 9, 2]})
    new["treatment"] = ["startled", "calm", "calm", "calm", "startled"]
    s = new["treatment"].map(lambda level: fit.params[f"s[{level}]"])
    with pytest.warns(shoalscan.ShoalscanWarning, match="1 row was skipped"):
        assert fit.predict(new).to_numpy() == logistic(s, new["left"] - new["right"])
    assert fit.predict(new[::-1]).equals(fit.predict(new)[::-1])
    assert fit.predict({"n_x": [2], "n_y": [0], "treatment": ["calm"]}, columns={}).to_numpy() == logistic(s[1], [2])
    with pytest.raises(shoalscan.UsageError, match=r"s\[fed\]"):
        fit.predict(new.assign(treatment="fed"))
    with pytest.raises(shoalscan.UsageError, match="treatment"):
        fit.predict(new.drop(columns="treatment"))


def test_the_fitted_rows_give_the_likelihood(study):
    study["day"] = 2000 + study.index % 7
    fit = shoalscan.fit(study, **READ_STUDY, model="eq3", preference=True, slopes={"s": "day"})
    p_x = fit.predict()
    assert -np.log(np.where(study["went"] == "L", p_x, 1 - p_x)).sum() == pytest.approx(fit.value, rel=1e-12)


def test_the_rows_of_a_file_are_known_by_their_lines():
    Path("rows.csv").write_text("n_x,n_y,choice\n1,0,x\n\n1,0,y\n9,0,x\n0,2,y\n")
    fit = shoalscan.fit("rows.csv", **LOGISTIC, where="n_x<9")
    assert fit.predict().index.tolist() == [2, 4, 6]
    assert fit.predict("rows.csv").to_numpy() == logistic(fit.params["s"], [1, 1, 9, -2])


def test_mirrored_and_binned_fits_predict_each_row_as_it_is(study):
    new = {"left": [3, 1, 2.5], "right": [1, 3, 0]}
    fit = shoalscan.fit(study, **READ_STUDY, **LOGISTIC, symmetrize=True, bins=3)
    assert fit.predict(new).to_numpy() == logistic(fit.params["s"], [2, -2, 2.5])
    # There x is the side with more animals.
    fit = shoalscan.fit(study, **READ_STUDY, formula="p", params={"p": (0, 1)}, symmetrize=True)
    assert fit.predict(new).to_numpy() == pytest.approx([p := fit.params["p"], 1 - p, p], rel=1e-12)


def test_a_row_of_no_trials_has_a_prediction():
    fit = shoalscan.fit({"n_x": [1, 2], "n_y": [0, 0], "chose_x": [30, 0], "chose_y": [10, 0]}, **LOGISTIC)
    assert fit.predict().to_numpy() == logistic(fit.params["s"], [1, 2])


def test_each_row_of_a_shuffled_log_sees_the_earlier_choices():
    read = {"columns": {"choice": "feeder"}, "choices": "red,blue", "sequence": "flock", "order": "time", "last": 2}
    fit = shoalscan.fit(LOG, **read, **LOGISTIC)
    new = {"flock": [1, 2, 1, 1], "time": [3, 1, 1, 2], "feeder": ["blue", "blue", "red", "red"]}
    assert fit.predict(new).to_numpy() == logistic(fit.params["s"], [2, 0, 0, 1])


def test_a_group_gets_its_expected_share():
    fit = shoalscan.fit(STICKLEBACKS, **LOGISTIC)
    s = fit.params["s"]
    first = s / (1 + s)
    second = first * s**2 / (1 + s**2) + (1 - first) / 2
    found = fit.predict({"group_size": [2, 1], "replicas_x": [1, 0], "replicas_y": [0, 1]})
    assert found.to_numpy() == pytest.approx([(first + second) / 2, 1 - first], rel=1e-12)


def test_typed_replicas():
    fit = shoalscan.fit(pd.read_csv(TYPES).query("type_x == 'large' and type_y != type_y"), **LOGISTIC)
    new = {"group_size": [1, 1], "replicas_x": [1, 1], "replicas_y": [0, 0], "type_x": [None, "large"]}
    assert fit.predict(new).to_numpy() == logistic(np.array([fit.params["s"], fit.params["s_large"]]), [1, 1])


def test_named_options():
    data = pd.DataFrame({"n_a": [2, 0, 0], "n_b": [0, 1, 0], "n_c": [1, 0, 3], "choice": list("abb")}, index=[5, 3, 9])
    fit = shoalscan.fit(data, weight="(c + n)", params={"c": (0.1, 10)})
    weights = data[["n_a", "n_b", "n_c"]].set_axis(["p_a", "p_b", "p_c"], axis=1) + fit.params["c"]
    expected = weights.div(weights.sum(axis=1), axis=0)
    pd.testing.assert_frame_equal(fit.predict(data.drop(columns="choice")), expected, rtol=1e-12)
