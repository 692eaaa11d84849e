"""Each analysis against its command."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import shoalscan
from common import ANTS, LOGISTIC, READ_STUDY, STUDY, STUDY_FLAGS, ZEBRAFISH, command, numbers
from pandas.testing import assert_frame_equal


def test_a_fit_in_which_animals_vary(study):
    flags = "--model eq3 -p k=0 -p a=1:1000:log --preference --cluster fish --vary s --effect s=treatment"
    expected = command(f"fit {STUDY_FLAGS} {flags} --individuals fish.csv", STUDY)
    fit = shoalscan.fit(
        study,
        **READ_STUDY,
        model="eq3",
        params={"k": 0, "a": (1, 1000, "log")},
        preference=True,
        cluster="fish",
        vary="s",
        effects={"s": "treatment"},
    )
    assert numbers(fit.to_dict()) == numbers(expected)
    assert {"params": fit.params, "value": fit.value} == expected["best"]
    table, profile = fit.table(), expected["intervals"]["sd_s"]["profile"]
    assert table.loc["sd_s", list(profile)].to_dict() == profile
    assert table.loc["s[startled] / s[calm]", "p_value"] == expected["differences"][0]["p_value"]
    assert table["kind"][["a", "k", "s[startled] / s[calm]"]].tolist() == ["free", "fixed", "ratio"]
    assert fit.tests()["p_value"].tolist() == [test["p_value"] for test in expected["tests"]]
    assert_frame_equal(fit.individuals(), pd.read_csv("fish.csv"), check_exact=True)

    fit.save("fit.json")
    new = {"left": [3], "right": [1], "treatment": ["calm"]}
    pd.DataFrame(new).to_csv("new.csv")
    for whom, flag in [({}, ""), ({"population": True}, "--population"), ({"animal": "F7"}, "--animal F7")]:
        found = command(f"predict --from fit.json --design new.csv --column n_x=left --column n_y=right {flag}")
        assert fit.predict(new, **whom).tolist() == [found["predictions"][0]["p_x"]]
    assert fit.predict({**new, "fish": ["F7"]}, each_animal=True).tolist() == fit.predict(new, animal="F7").tolist()


def test_a_fit_by_groups_with_a_bootstrap(study):
    flags = "--model eq3 --by treatment --bootstrap 50 --interval percentile --seed 3 --samples samples.csv"
    expected = command(f"fit {STUDY_FLAGS} {flags}", STUDY)
    fit = shoalscan.fit(study, **READ_STUDY, model="eq3", by="treatment", bootstrap=50, interval="percentile", seed=3)
    assert numbers(fit.to_dict()) == numbers(expected)
    calm = expected["by"]["groups"][0]["fit"]
    assert fit.groups["calm"].params == calm["best"]["params"]
    assert fit.table().loc[("calm", "s"), "bootstrap_high"] == calm["intervals"]["s"]["bootstrap"]["high"]
    assert fit.table().loc[("all rows", "s"), "estimate"] == fit.params["s"]
    assert_frame_equal(fit.samples(), pd.read_csv("samples.csv"), check_exact=True)


def test_a_posterior(study):
    expected = command(f"posterior {STUDY_FLAGS} --model eq3 --prior 'k=beta(2,2)' --draws draws.csv", STUDY)
    found = shoalscan.posterior(study, **READ_STUDY, model="eq3", priors={"k": "beta(2, 2)"})
    assert numbers(found.to_dict()) == numbers(expected)
    assert (found.log_evidence, found.k) == (expected["log_evidence"], expected["k"])
    assert found.table().to_dict("index") == expected["marginals"]
    assert_frame_equal(found.draws(), pd.read_csv("draws.csv"), check_exact=True)


def test_a_comparison():
    formula = "1/(1 + exp(b*(n_y - n_x)))"
    flags = f"--models eq3,weber --formula '{formula}' -p b=0:5 -p eq3:k=0 --evidence --folds 3"
    expected = command(f"compare {STUDY_FLAGS} {flags}", STUDY)
    options = {"formula": formula, "params": {"b": (0, 5), "eq3:k": 0}, "evidence": True, "folds": 3}
    found = shoalscan.compare(pl.read_csv(STUDY), **READ_STUDY, models=["eq3", "weber"], **options)
    assert numbers(found.to_dict()) == numbers(expected)
    assert found.table()["probability"].to_dict() == {it["model"]: it["probability"] for it in expected["models"]}
    assert (found.verdict, found.params["eq3"]["k"]) == (expected["verdict"], 0)


@pytest.mark.parametrize("grid", [True, "own.npy"])
def test_a_scan(grid):
    flags = "--model eq3 -p k=0 -p a=1:100:50:log -p s=1:20:40 --top 3 --grid grid.npy"
    params = {"k": 0, "a": (1, 100, 50, "log"), "s": "1:20:40"}
    found = shoalscan.scan(ZEBRAFISH, model="eq3", params=params, top=3, grid=grid)
    assert numbers(found.to_dict()) == numbers(command(f"scan {flags}", ZEBRAFISH))
    assert np.array_equal(found.grid, np.load("grid.npy"))
    best = np.unravel_index(np.argmin(found.grid), found.grid.shape)
    assert found.params == {"k": 0, "p_rand": 0} | {
        name: axis[at] for (name, axis), at in zip(found.axes.items(), best)
    }
    assert found.table().iloc[0].to_dict() == {"a": found.params["a"], "s": found.params["s"], "value": found.value}


def test_a_landscape():
    found = shoalscan.landscape(ZEBRAFISH, model="eq3", params={"k": 0}, axes=["s", "a"], level=0.12)
    expected = command("landscape --model eq3 -p k=0 --axes s,a --level 0.12", ZEBRAFISH)
    assert numbers(found.to_dict()) == numbers(expected)
    assert np.array_equal(found.grid, found.table().pivot(index="s", columns="a", values="value"))
    assert (list(found.axes), found.panels["s", "a"].level) == (["s", "a"], 0.12)


def test_predictions():
    found = shoalscan.predict(model="eq3", params={"a": 1, "k": 1, "s": 3}, at=[(1, 0), (1, 3)])
    assert found.to_dict() == command("predict --model eq3 -p a=1 -p k=1 -p s=3 --at 1,0 --at 1,3")
    assert found.table()["p_x"].tolist() == pytest.approx([3 / 4, 1 / 10], rel=1e-12)


def test_simulated_data_and_power_from_a_fit():
    simulated = shoalscan.simulate("ants")
    assert_frame_equal(simulated.table(), pd.read_csv(ANTS), check_exact=True)
    fit = shoalscan.fit(simulated)
    assert fit.params == command("fit --out fit.json", ANTS)["best"]["params"]
    expected = command("power --from fit.json --trials 5,10 --runs 4 --known a --design", ANTS)
    for earlier in [fit, fit.to_dict(), "fit.json"]:
        found = shoalscan.power(pd.read_csv(ANTS), from_=earlier, trials=[5, 10], runs=4, known="a")
        assert numbers(found.to_dict()) == numbers(expected)
    widths = found.table().set_index(["trials", "parameter"])["width"]
    assert widths[10, "k"] == expected["sizes"][1]["intervals"]["k"]["width"]


def test_a_design_that_is_found_can_be_run():
    found = shoalscan.design("sticklebacks", params={"k": 0}, max_count=6, group_size=[2, 4], total=40, runs=0)
    flags = "--design sticklebacks -p k=0 --max-count 6 --group-size 2,4 --total 40 --runs 0 --out plan.csv"
    assert numbers(found.to_dict(), "verdict") == numbers(command(f"design {flags}"), "verdict")
    assumed, flags = {"model": "eq3", "params": {"a": 9, "s": 3, "k": 0}}, "--model eq3 -p a=9 -p s=3 -p k=0"
    assert shoalscan.power(found, **assumed, runs=2).to_dict() == command(f"power --design plan.csv {flags} --runs 2")
    command(f"simulate --design plan.csv {flags} --out drawn.csv")
    assert_frame_equal(shoalscan.simulate(found.table(), **assumed).table(), pd.read_csv("drawn.csv"))
    assert len(found.plot().table()) > len(found.table())


def test_a_design_among_allowed_conditions_that_joins_a_pilot(study):
    allowed = pd.DataFrame({"n_x": [1, 0, 6, 3, 9, 8], "n_y": [0, 1, 3, 6, 8, 9]})
    allowed.to_csv("allowed.csv", index=False)
    assumed = {"model": "eq3", "params": {"a": 9, "s": 3, "k": 0}}
    assumed["also"] = {"a": 5, "s": 2}
    found = shoalscan.design(**assumed, allowed=allowed, done=study, **READ_STUDY, narrow="s", total=60, runs=0)
    flags = "--model eq3 -p a=9 -p s=3 -p k=0 --also a=5,s=2 --allowed allowed.csv --narrow s --total 60 --runs 0"
    expected = command(f"design {STUDY_FLAGS} {flags} --done", STUDY)
    assert numbers(found.to_dict(), "verdict") == numbers(expected, "verdict")


def test_nested_fits(study):
    fits = {"even": shoalscan.fit(study, **READ_STUDY, **LOGISTIC)}
    fits["sided"] = shoalscan.fit(study, **READ_STUDY, **LOGISTIC, preference=True)
    for name, fit in fits.items():
        fit.save(f"{name}.json")
    found = shoalscan.anova(**fits)
    assert found.to_dict() == command("anova even.json sided.json")
    assert found.table().loc["sided", "statistic"] == 2 * (fits["even"].value - fits["sided"].value)


def test_a_table_as_it_is_read():
    found = shoalscan.data(STUDY, **READ_STUDY, where=["treatment=calm", "left>0"])
    assert found.to_dict() == command(f"data {STUDY_FLAGS} --where treatment=calm --where left>0 --out t.csv", STUDY)
    assert_frame_equal(found.table(), pd.read_csv("t.csv"), check_exact=True)


def test_listings():
    assert shoalscan.models().to_dict() == command("models")
    assert shoalscan.models("weber").table().index.tolist() == ["weber"]
    assert shoalscan.devices(threads=1).to_dict() == command("devices --threads 1")


def test_the_hardware_is_the_one_asked_for():
    assert shoalscan.scan(ANTS, **LOGISTIC, backend="reference").to_dict()["backend"]["kind"] == "reference"
    assert "1 thread" in shoalscan.scan(ANTS, **LOGISTIC, threads=1).to_dict()["backend"]["name"]
    with pytest.raises(shoalscan.DeviceError):
        shoalscan.scan(ANTS, backend="gpu", adapter="no such card")
