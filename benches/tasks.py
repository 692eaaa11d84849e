"""Whole commands that users wait for: fits, bootstraps, a landscape and a long file."""

import os
import random
import tempfile
from pathlib import Path

from workloads import ROOT, row, run, table


def ten_million_trials(path: Path) -> Path:
    draw = random.Random(1)
    rows = "".join(f"{draw.randrange(12)},{draw.randrange(12)},{draw.choice('xy')}\n" for _ in range(10_000))
    with path.open("w") as out:
        out.write("n_x,n_y,choice\n")
        out.writelines(rows for _ in range(1000))
    return path


def main() -> None:
    table("Whole commands on `cpu`", "task", "seconds", "memory")
    ants, fish = ROOT / "data/simulated-ants.csv", ROOT / "data/simulated-sticklebacks.csv"
    with tempfile.TemporaryDirectory() as folder:
        tasks: dict[str, tuple[str, Path, str]] = {
            "fit the simulated ants, with profile intervals": ("fit", ants, ""),
            "the same, with 1,000 resamples": ("fit", ants, "--bootstrap 1000"),
            "fit the simulated sticklebacks (`eq3`), with 1,000 resamples": (
                "fit",
                fish,
                "--model eq3 --bootstrap 1000",
            ),
            "a 512 × 512 landscape of the ants over 32 × 32 hidden points": (
                "landscape",
                ants,
                "--axes a,s -p a=0.5:20:512:log -p s=1.02:1.14:512 -p k=0:1:32 -p p_rand=0:1:32",
            ),
            "read ten million simulated trial rows": (
                "scan",
                ten_million_trials(Path(folder) / "trials.csv"),
                "-p a=1 -p s=2 -p k=1 -p p_rand=0",
            ),
        }
        if real := os.environ.get("SHOALSCAN_REAL_DATA"):
            columns = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger"
            tasks["fit the social pinyon jays"] = ("fit", Path(real) / "jays.csv", f"{columns} --where study=Social")
        for label, (command, data, flags) in tasks.items():
            done = run(command, data, *flags.split(), "--backend", "cpu", repeats=3)
            row(label, f"{done.seconds:.2f}", f"{done.megabytes:.0f} MB")
