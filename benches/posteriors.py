"""Posteriors: their speed beside dynesty, the error that they state, and their calibration."""

import csv
import json
import os
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import dynesty
import numpy as np
from animals import Floats, p_x
from likelihoods import RANGES, Likelihood, by_hermite, by_legendre, of_counts, of_groups
from scipy.stats import kstest
from workloads import PROGRAM, ROOT, row, run, table

ANTS, FISH = (ROOT / f"tests/reference/simulated-{name}.csv" for name in ("ants", "sticklebacks"))
DRAWS = int(os.environ.get("SHOALSCAN_SETS", "500"))
SEEDS = 10


def nested(likelihood: Likelihood) -> tuple[float, float, float]:
    """The seconds, the log evidence and its standard error, with dynesty's default settings."""
    low, high = likelihood.ranges.T
    start = time.perf_counter()
    sampler = dynesty.NestedSampler(
        lambda x: float(likelihood.at(*x)), lambda u: low + u * (high - low), len(low), rstate=np.random.default_rng(0)
    )
    sampler.run_nested(print_progress=False)
    return time.perf_counter() - start, sampler.results.logz[-1], sampler.results.logzerr[-1]


def speed() -> None:
    table("Beside dynesty", "simulated data", "dynesty", "its log evidence", "shoalscan", "its log evidence", "ratio")
    for name, path, model, likelihood in [
        ("ants", ANTS, "eq4", of_counts(ANTS)),
        ("sticklebacks", FISH, "eq3", of_groups(FISH)),
    ]:
        before = run("posterior", path, "--model", model, repeats=3)
        seconds, theirs, error = nested(likelihood)
        ours = median([before.seconds, run("posterior", path, "--model", model, repeats=3).seconds])
        found = f"{before.result['log_evidence']:.3f} ± {before.result['log_evidence_error']:.3f}"
        row(name, f"{seconds:.1f} s", f"{theirs:.2f} ± {error:.2f}", f"{ours:.2f} s", found, f"{seconds / ours:.0f}×")


def multiplied(path: Path, columns: int, folder: Path) -> Path:
    """The same data with a hundred times the counts in their last `columns`."""
    header, *rows = csv.reader(path.read_text().splitlines())
    rows = [[*cells[:-columns], *(str(100 * int(count)) for count in cells[-columns:])] for cells in rows]
    (folder / path.name).write_text("".join(",".join(cells) + "\n" for cells in [header, *rows]))
    return folder / path.name


def errors() -> None:
    table(f"The largest errors over {SEEDS} seeds", "simulated data", "by NumPy", "stated", "true", "true over stated")
    near_ants, ridge = (0.8, 0.07, 0.53, 0.39), [(0, 5), (0.65, 0.95), (0, 1)]
    with tempfile.TemporaryDirectory() as folder:
        many_ants, many_fish = multiplied(ANTS, 2, Path(folder)), multiplied(FISH, 1, Path(folder))
        for name, path, model, expected in [
            ("ants", ANTS, "eq4", by_hermite(of_counts(ANTS), near_ants, 11)),
            ("100 times the ants", many_ants, "eq4", by_hermite(of_counts(many_ants), near_ants, 9)),
            ("sticklebacks", FISH, "eq3", by_legendre(of_groups(FISH), [RANGES[0], (0.1, 1.9), (0, 1)], [100, 50, 30])),
            ("100 times the sticklebacks", many_fish, "eq3", by_legendre(of_groups(many_fish), ridge, [100, 50, 100])),
        ]:
            found = [run("posterior", path, "--model", model, "--seed", str(seed)).result for seed in range(SEEDS)]
            true, stated = np.array([(abs(it["log_evidence"] - expected), it["log_evidence_error"]) for it in found]).T
            row(name, f"{expected:.5f}", f"{stated.max():.4f}", f"{true.max():.4f}", f"{(true / stated).max():.2f}")


def simulated(truth: Floats, groups: bool, rng: np.random.Generator) -> str:
    if not groups:
        n_x, n_y = np.array([(1, 0), (2, 0), (2, 1), (4, 2), (5, 4), (8, 4), (9, 8), (16, 8), (20, 16)]).T
        chose_x = rng.binomial(60, p_x(n_x, n_y, *truth))
        return "n_x,n_y,chose_x,chose_y\n" + "".join(f"{x},{y},{n},{60 - n}\n" for x, y, n in zip(n_x, n_y, chose_x))
    at_x, at_y = np.repeat([(0, 0), (1, 0), (3, 2), (7, 5)], 25, axis=0).T
    went_x = np.zeros_like(at_x)
    for before in range(4):
        went_x += rng.random(len(at_x)) < p_x(at_x + went_x, at_y + before - went_x, truth[0], truth[1], truth[2], 0)
    rows = (f"4,{x},{y},{went}\n" for x, y, went in zip(at_x, at_y, went_x))
    return "group_size,replicas_x,replicas_y,went_x\n" + "".join(rows)


def ranks(seed: int, groups: bool) -> Floats:
    """The share of the command's draws that lie below each parameter, which was itself drawn from the prior."""
    rng = np.random.default_rng([seed, groups])
    truth = rng.uniform(*RANGES[: 4 - groups].T)
    with tempfile.TemporaryDirectory() as folder:
        draws, model = Path(folder) / "draws.csv", "eq3" if groups else "eq4"
        words = [PROGRAM, "posterior", "-", "--model", model, "--seed", str(seed), "--threads", "1", "--json"]
        text = simulated(truth, groups, rng)
        done = subprocess.run([*words, "--draws", draws], input=text, text=True, capture_output=True, check=True).stdout
        values = np.loadtxt(draws, delimiter=",", skiprows=1, usecols=range(3, 3 + len(truth)))
    values[:, :2] = np.log(values[:, :2])
    return np.append((values < truth).mean(axis=0), json.loads(done)["log_evidence_error"])


def calibration() -> None:
    headers = ["Kolmogorov's p for a, s, k, p_rand", "their 95% intervals cover", "largest stated error"]
    table(f"Ranks of {DRAWS} draws from the prior", "simulated data", *headers)
    for groups in (False, True):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            *each, stated = np.array(list(pool.map(ranks, range(DRAWS), [groups] * DRAWS))).T
        uniform = ", ".join(f"{kstest(own, 'uniform').pvalue:.2f}" for own in each)
        covered = ", ".join(f"{np.mean(abs(own - 0.5) < 0.475):.1%}" for own in each)
        row("groups" if groups else "choices", uniform, covered, f"{stated.max():.3f}")


def main() -> None:
    speed()
    errors()
