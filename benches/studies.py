"""Fits with animals that differ: how often their conclusions are right, and how fast they are beside lme4."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from animals import SingleChoices, Trials, csv, p_x
from calibration import fit_all, percent, warned
from workloads import HERE, row, run, table

STUDIES = int(os.environ.get("SHOALSCAN_SETS", "300"))
# The design and the truth of tests/reference/simulated-individuals.csv.
PAIRS = tuple((n_y + lead, n_y) for n_y in (0, 1, 2, 4, 8, 16) for lead in (1, 2, 4, 8))
FISH = SingleChoices(PAIRS, animals=60, repeats=3, a=11.2, s=5, k=0, p_rand=0, both_orders=False)
SPREAD = 0.7


def covered(fits: list[Any], name: str, truth: float) -> str:
    intervals = (fit["intervals"][name]["profile"] for fit in fits)
    return percent(interval["low"] <= truth <= interval["high"] for interval in intervals)


def shown(fits: list[Any], term: str) -> str:
    return percent(any(test["shown"] and test["term"] == term for test in fit["tests"]) for fit in fits)


def coverage() -> None:
    rng = np.random.default_rng(0)
    unlike, alike = ([FISH.draw(rng, spread=spread).text() for _ in range(STUDIES)] for spread in (SPREAD, 0))
    model = ("--model", "eq3", "--cluster", "animal")
    headers = ("k = 0 ruled out", "a covered", "s covered", "sd covered", "`poor_fit`")
    table(f"Fish that differ in ln ln s: percent of {STUDIES} simulated studies", "fitted with", *headers)
    for scale in ("loglog", "log", None):
        fits = fit_all(unlike, *model, *(("--vary", f"s:{scale}") if scale else ()))
        row(
            f"`--vary s:{scale}`" if scale else "pooled",
            percent(fit["verdict"]["counting"] == "ruled_out" for fit in fits),
            covered(fits, "a", FISH.a),
            covered(fits, "s", FISH.s),
            covered(fits, "sd_s", SPREAD) if scale == "loglog" else "",
            warned(fits, "poor_fit"),
        )
    table(f"False alarms: percent of {STUDIES} simulated studies", "truth: finding", "percent")
    known = (*model, "-p", "k=0", "--vary", "s:loglog")
    row("the fish are alike: s differs between individuals", shown(fit_all(alike, *known), "vary"))
    halves = fit_all(unlike, *known, "--effect", "s=half")
    row("they differ: s differs between arbitrary halves", shown(halves, "effect"))


def many_animals(animals: int) -> Trials:
    """Each makes 100 choices at random counts up to 8."""
    rng = np.random.default_rng(1)
    animal = np.repeat(np.arange(animals), 100)
    n_x, n_y = rng.integers(0, 9, (2, len(animal))).astype(float)
    ln_s = np.log(5) + 0.5 * rng.normal(size=animals)
    return Trials(n_x, n_y, rng.random(len(animal)) < p_x(n_x, n_y, np.log(11.2), ln_s[animal], 0.2, 0.1), animal)


def beside_lme4(jays: Path) -> None:
    def lme4() -> tuple[float, list[float]]:
        start = time.perf_counter()
        printed = subprocess.check_output(["Rscript", HERE / "jays.R", jays], text=True)
        return time.perf_counter() - start, list(map(float, printed.split()))

    runs = [lme4() for _ in range(5)]
    whole, calls = statistics.median(one[0] for one in runs), statistics.median(one[1][0] for one in runs)
    columns = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger --where study=Food"
    ours = run("fit", jays, *f"{columns} --model logistic --cluster subject --vary s --backend cpu".split(), repeats=5)
    best, intervals = ours.result["best"]["params"], ours.result["intervals"]
    found = [x for it in ("s", "sd_s") for x in (best[it], *(intervals[it]["profile"][end] for end in ("low", "high")))]
    table("The logistic fit of the food jays, with profile intervals", "", "seconds", "ratio", "s", "sd_s")
    for name, seconds, values in (
        ("shoalscan, the whole command", ours.seconds, found),
        ("`glmer` and `confint` alone", calls, runs[0][1][1:]),
        ("the whole R script", whole, runs[0][1][1:]),
    ):
        estimates = ("{:.4f} ({:.4f} to {:.4f})".format(*values[first : first + 3]) for first in (0, 3))
        row(name, f"{seconds:.3f}", f"{seconds / ours.seconds:.1f}", *estimates)


def speed() -> None:
    table("`eq4 --vary s` with intervals, on 100 simulated choices of each animal", "animals", "seconds", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        path, first = Path(folder) / "simulated.csv", 0.0
        for animals in (100, 1000):
            data = many_animals(animals)
            path.write_text(csv("n_x,n_y,choice,animal", data.n_x, data.n_y, data.chose_x, data.animal))
            seconds = run("fit", path, "--cluster", "animal", "--vary", "s", "--backend", "cpu", repeats=3).seconds
            first = first or seconds
            row(f"{animals:,}", f"{seconds:.2f}", f"{seconds / first:.1f}")
    if (real := os.environ.get("SHOALSCAN_REAL_DATA")) and shutil.which("Rscript"):
        beside_lme4(Path(real) / "jays.csv")
    else:
        print("\nThe comparison with lme4 needs SHOALSCAN_REAL_DATA, and R with lme4.")
