"""How often `fit` concludes the right thing from simulated data. `SHOALSCAN_SETS` replaces the 500 sets of each kind."""

import itertools
import json
import os
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from animals import SINGLE_CHOICES, WHOLE_GROUPS, SingleChoices, Trials, WholeGroups
from dense_search import DenseSearch
from workloads import PROGRAM, row, table

SETS = int(os.environ.get("SHOALSCAN_SETS", "500"))
CAUSES = ("side_preference", "animals_differ", "confounded")
MISSED_BY = 0.01


def fit_all(texts: Iterable[str], *flags: str) -> list[Any]:
    def fit(seed: int, text: str) -> Any:
        words = [PROGRAM, "fit", "-", "--json", "--backend", "cpu", "--seed", str(seed), *flags]
        environment = os.environ | {"RAYON_NUM_THREADS": "1"}
        done = subprocess.run(words, input=text, env=environment, capture_output=True, text=True, check=True)
        return json.loads(done.stdout)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(fit, itertools.count(), texts))


def percent(holds: Iterable[bool]) -> str:
    return f"{100 * np.mean(list(holds)):.1f}"


def warned(fits: list[Any], kind: str) -> str:
    def of_all_rows(fit: Any) -> list[str]:
        return [one["kind"] for one in fit["warnings"] if "by" not in fit or "all rows:" in one["message"]]

    return percent(kind in of_all_rows(fit) for fit in fits)


def social(fits: list[Any]) -> str:
    return percent(fit["social_effect"]["shown"] for fit in fits)


def differ(fits: list[Any]) -> str:
    return percent(bool(fit["by"]["test"]["differ"]) for fit in fits)


def single_choices(design: SingleChoices, rng: np.random.Generator) -> dict[str, str]:
    search = DenseSearch(design.conditions())

    def study(*flags: str, **truth: float) -> tuple[list[Trials], list[Any]]:
        sets = [design.draw(rng, **truth) for _ in range(SETS)]
        return sets, fit_all(map(Trials.text, sets), *flags)

    def missed(sets: list[Trials], fits: list[Any]) -> str:
        return percent(
            fit["best"]["value"] > search.least(one) + MISSED_BY for one, fit in zip(sets, fits, strict=True)
        )

    by_half = ("--by", "half", "--cluster", "animal")
    flips, clean = study(following=0), study("--cluster", "animal")
    biased = study("--cluster", "animal", odds_x=2)[1]
    unlike, treated = study(*by_half, spread=1.2)[1], study(*by_half, lapses=0.6)[1]
    return {
        "coin flips: a social effect": social(flips[1]),
        "coin flips: s = 1 excluded": percent(fit["intervals"]["s"]["profile"]["low"] > 1 for fit in flips[1]),
        "coin flips: optimum missed": missed(*flips),
        "the rule: a social effect": social(clean[1]),
        "the rule: optimum missed": missed(*clean),
        **{f"the rule: `{kind}`": warned(clean[1], kind) for kind in CAUSES},
        "the odds of x doubled: `side_preference`": warned(biased, "side_preference"),
        "unlike animals: `animals_differ`": warned(unlike, "animals_differ"),
        "unlike animals: arbitrary halves differ": differ(unlike),
        "one half follows less: the halves differ": differ(treated),
    }


def whole_groups(design: WholeGroups, rng: np.random.Generator) -> dict[str, str]:
    def study(shared_preference: float) -> list[Any]:
        return fit_all([design.draw(rng, shared_preference) for _ in range(SETS)], "--model", "eq3", "-p", "k=1")

    clean, shared = study(0), study(3)
    claimed = [fit for fit in shared if fit["social_effect"]["shown"]]
    return {
        "the rule: a social effect": social(clean),
        **{f"the rule: `{kind}`": warned(clean, kind) for kind in ("side_preference", "confounded")},
        "a shared preference: a social effect": social(shared),
        "a shared preference: `confounded`": warned(shared, "confounded"),
        "the same, of the sets with a social effect": warned(claimed, "confounded"),
    }


def report(title: str, designs: dict[str, Any], study: Callable[[Any, np.random.Generator], dict[str, str]]) -> None:
    columns = [study(design, np.random.default_rng(seed)) for seed, design in enumerate(designs.values())]
    table(f"{title}: percent of {SETS} simulated data sets", "truth: finding", *designs)
    for finding in columns[0]:
        row(finding, *(column[finding] for column in columns))


def main() -> None:
    report("Single choices", SINGLE_CHOICES, single_choices)
    report("Whole groups", WHOLE_GROUPS, whole_groups)
