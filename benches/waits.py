"""What users wait for beside the scan: whole commands against the first release, and formulas against the rule."""

import random
import struct
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

from workloads import EQ4, PROGRAM, ROOT, WORKLOADS, Run, millions, released, row, run, table

ROUNDS = 3
FAULTS = ROOT / "tests/reference/faults"
FISH = ROOT / "data/simulated-study.csv"
FISH_FLAGS = "--column n_x=left --column n_y=right --column choice=went --choices L,R --model eq3"
# Log-likelihood by which two searches for one optimum may differ.
SAME_VALUE = 1e-3


def six_options(path: Path) -> Path:
    """Five hundred simulated choices by Eq. 1 and 2, each with its own counts."""
    draw, names = random.Random(6), "abcdef"
    lines = [",".join(f"n_{name}" for name in names) + ",choice"]
    for _ in range(500):
        seen = [draw.randrange(8) for _ in names]
        weights = [1 / (1 + 5 * 1.5 ** -(n - 0.1 * (sum(seen) - n))) for n in seen]
        lines.append(",".join([*map(str, seen), *draw.choices(names, weights)]))
    path.write_text("\n".join(lines) + "\n")
    return path


def in_turns(*sides: Callable[[], Run]) -> list[Run]:
    """The median run of each side. A shared machine's speed drifts, so they take turns."""
    rounds = [[side() for side in sides] for _ in range(ROUNDS)]
    return [sorted(runs, key=lambda one: one.seconds)[ROUNDS // 2] for runs in zip(*rounds, strict=True)]


def optima(done: Run) -> dict[str, float]:
    fits = done.result.get("models", [done.result])
    return {fit["model"]: fit["best"]["value"] for fit in fits if "best" in fit}


def against_release(label: str, words: Sequence[str | Path]) -> None:
    before, now = in_turns(lambda: run(*words, program=released()), lambda: run(*words))
    for model, value in optima(before).items():
        if optima(now)[model] > value + SAME_VALUE:
            raise SystemExit(f"{label}: {model} reaches {optima(now)[model]}, and reached {value}")
    row(label, f"{before.seconds:.2f}", f"{now.seconds:.2f}", f"{before.seconds / now.seconds:.1f}×")


def commands(folder: Path) -> None:
    report = ("--report", folder / "report.html")
    table("Seconds for whole commands", "command", "first release", "now", "gain")
    against_release("`compare` on the simulated ants", ["compare", ROOT / "data/simulated-ants.csv"])
    against_release("`power --design sticklebacks`", ["power", "--design", "sticklebacks"])
    against_release("`fit --report`, 300 real-valued counts", ["fit", FAULTS / "real-valued-300.csv", *report])
    against_release("`fit`, 500 choices among six options", ["fit", six_options(folder / "six.csv")])
    against_release("`fit`, groups of 100", ["fit", FAULTS / "groups-of-100.csv"])
    types: list[str | Path] = ["fit", FAULTS / "eight-types.csv"]
    against_release("`fit`, eight types of replica", types)
    fit, reported = in_turns(lambda: run(*types), lambda: run(*types, *report))
    row(
        "the same with `--report`", "", f"{reported.seconds:.2f}", f"{reported.seconds / fit.seconds:.1f} times its fit"
    )


def studies() -> None:
    table("Fits of the simulated study, with `--model eq3`", "flags", "seconds", "against the first")
    first = 0.0
    for flags in [
        "",
        "--cluster fish",
        "--cluster fish --by treatment",
        "--cluster fish --preference",
        "--cluster fish --effect s=treatment",
        "--cluster fish --vary s",
        "--cluster fish --vary s --effect s=treatment --preference",
    ]:
        seconds = run("fit", FISH, *FISH_FLAGS.split(), *flags.split(), repeats=ROUNDS).seconds
        first = first or seconds
        row(f"`{flags}`" if flags else "none", f"{seconds:.2f}", f"{seconds / first:.1f}×")


def share_on_host(words: Sequence[str | Path], folder: Path) -> float:
    """The cells that were scored in f64, whose value is then almost never an f32."""
    grid = folder / "grid.npy"
    subprocess.check_output([PROGRAM, "scan", *words, "--grid", grid])
    content = grid.read_bytes()
    values = [value for (value,) in struct.iter_unpack("<d", content[10 + int.from_bytes(content[8:10], "little") :])]
    return sum(struct.unpack("f", struct.pack("f", value))[0] != value for value in values) / len(values)


def formulas(folder: Path) -> None:
    table("Eq. 4 as a formula, in cells a second", "backend", "built in", "formula", "slower", "cells scored in f64")
    rule = WORKLOADS["likelihood"]
    typed = replace(rule, flags=("--formula", EQ4))
    for backend, points in (("cpu", 128), ("gpu", 32)):
        sides = [rule.with_points(s=points), typed.with_points(s=points // 8)]
        rates = [[side.scan(backend).rate for side in sides] for _ in range(ROUNDS)]
        built_in, formula = map(median, zip(*rates, strict=True))
        on_host = share_on_host([*typed.with_points(s=8, k=16, a=16).words(), "--backend", backend], folder)
        row(f"`{backend}`", millions(built_in), millions(formula), f"{built_in / formula:.1f}×", f"{on_host:.1%}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        commands(Path(folder))
        studies()
        formulas(Path(folder))
