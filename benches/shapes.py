"""Other shapes of grid and data: no cliffs, and time and memory that scale as they should."""

import csv
import math
import os
import random
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from workloads import HERE, PROGRAM, ROOT, WORKLOADS, Workload, millions, released, row, table


def simulated_counts(path: Path, conditions: int) -> Path:
    """Twenty simulated trials in each of so many conditions, none the mirror image of another."""
    draw = random.Random(conditions)
    side = math.isqrt(conditions - 1) + 1
    with path.open("w") as out:
        out.write("n_x,n_y,chose_x,chose_y\n")
        for at in range(conditions):
            n_x, n_y = 31 * (at // side + 0.5) / side, 31 * (at % side) / side
            p_x = 0.1 + 0.8 / (1 + (1 + 4 * 1.3 ** (n_y / 2 - n_x)) / (1 + 4 * 1.3 ** (n_x / 2 - n_y)))
            chose_x = sum(draw.random() < p_x for _ in range(20))
            out.write(f"{n_x},{n_y},{chose_x},{20 - chose_x}\n")
    return path


def terms(name: str, workload: Workload) -> float:
    """What a cell must evaluate once mirror images are pooled: observed outcomes, or for RMSE its part of the
    conditions, since one pass over them serves every p_rand."""
    if name == "groups":
        return sum(line["groups"] != "0" for line in csv.DictReader(workload.data.read_text().splitlines()))
    lines = [list(map(float, line.split(","))) for line in workload.data.read_text().splitlines()[1:]]
    if name == "rmse":
        noises = int(workload.grid["p_rand"].split(":")[2]) if ":" in workload.grid["p_rand"] else 1
        return len({(min(n_x, n_y), max(n_x, n_y)) for n_x, n_y, _, _ in lines}) / noises
    return len({(n_x, n_y) for n_x, n_y, x, _ in lines if x} | {(n_y, n_x) for n_x, n_y, _, y in lines if y})


def variations(name: str, folder: Path) -> Iterable[tuple[str, Workload, str]]:
    """Each with a label, and the vector level to use."""
    main = WORKLOADS[name].with_points(s=1280) if name == "rmse" else WORKLOADS[name]
    priors = ["a_x", "a_y"] if name == "groups" else ["a"]
    yield "as above", main, ""
    yield "`-p` flags reversed", replace(main, grid=dict(reversed(main.grid.items()))), ""
    yield "AVX2 only", main, "avx2"
    wide = main.with_axes(**{prior: "1e-3:1e6:96:log" for prior in priors}, s=main.grid["s"].replace(":2:", ":100:"))
    if name == "groups":
        yield "default ranges", wide.with_axes(s="1:100:128:log"), ""
        yield "2-D: a_x and a_y", main.with_axes(s="2.5", k="0.5").with_points(a_x=4000, a_y=4000), ""
        yield "2-D: s and k", main.with_axes(a_x="5", a_y="5").with_points(s=3000, k=3000), ""
        return
    yield "default ranges", wide.with_axes(p_rand="0:1:32"), ""
    yield "p_rand = 0", main.with_axes(p_rand="0").with_points(s=1024), ""
    yield "p_rand = 0.39", main.with_axes(p_rand="0.39").with_points(s=1024), ""
    yield "2-D: a and s", main.with_axes(p_rand="0", k="0.5").with_points(s=3000, a=3000), ""
    yield "2-D: s and k", main.with_axes(p_rand="0", a="4").with_points(s=1500, k=1500), ""
    yield "the ants", replace(main, data=ROOT / "data/simulated-ants.csv").with_points(k=128), ""
    yield "15 conditions", replace(main, data=simulated_counts(folder / "few.csv", 15)).with_points(k=640), ""
    many = replace(main, data=simulated_counts(folder / "many.csv", 100_000))
    yield "100,000 conditions", many.with_points(s=256 if name == "rmse" else 16, k=16), ""


def cliffs() -> None:
    headers = ["cells/s", "terms a cell", "time a term, against the first", "times the first release's rate"]
    programs = (PROGRAM, released())
    table("Other shapes on `cpu`", "scan", "variation", *headers)
    with tempfile.TemporaryDirectory() as folder:
        for name in WORKLOADS:
            first = 0.0
            for label, workload, simd in variations(name, Path(folder)):
                if simd and "avx512" not in workload.with_points(s=1).scan("cpu").result["backend"]["name"]:
                    continue
                # A neighbour on a shared core can halve either rate, so they take turns and each shows its best.
                turns = [[workload.scan("cpu", simd=simd, program=it).rate for it in programs] for _ in range(3)]
                (rate, before), count = map(max, zip(*turns)), terms(name, workload)
                first = first or rate * count
                gain = rate / before
                row(name, label, millions(rate), f"{count:,.6g}", f"{first / (rate * count):.1f}×", f"{gain:.1f}×")


def scaling() -> None:
    headers = ["two threads against one", "time for 10× the cells", "memory for them", "time for 10× the conditions"]
    table("Scaling on `cpu`", "scan", *headers)
    with tempfile.TemporaryDirectory() as folder:
        for name, workload in WORKLOADS.items():
            points = 2560 if name == "rmse" else 256
            base = workload.with_points(s=points)
            turns = [[base.scan("cpu", "--threads", threads) for threads in ("1", "2")] for _ in range(7)]
            one, two = (sorted(runs, key=lambda run: run.seconds)[3] for runs in zip(*turns))
            larger = base.with_points(s=10 * points).scan("cpu", "--threads", "2")
            longer = ""
            if name != "groups":
                files = [simulated_counts(Path(folder) / f"{count}.csv", count) for count in (1000, 10_000)]
                short, long = (replace(base.with_points(k=32), data=file).scan("cpu").seconds for file in files)
                longer = f"{long / short:.1f}×"
            memory = f"{two.megabytes:.0f} MB, then {larger.megabytes:.0f} MB"
            row(name, f"{one.seconds / two.seconds:.2f}×", f"{larger.seconds / two.seconds:.1f}×", memory, longer)


def huge() -> None:
    table("Very large scans on `cpu`", "cells", "seconds", "cells/s", "memory", "index of the best cell")
    # The best s is near the end of this range, so that the best cell's index needs more than 32 bits.
    workload = WORKLOADS["rmse"].with_axes(s="1.05:1.32:1")
    for points in (500, 1000, 10_000):
        done = workload.with_points(s=points, k=1000, a=320).scan("cpu")
        cells, index = done.result["cells"], done.result["best"]["index"]
        row(f"{cells:.3g}", f"{done.seconds:.1f}", millions(done.rate), f"{done.megabytes:.0f} MB", f"{index:,}")


def limit() -> None:
    """Each kernel's rate against the one operation that it cannot do without."""
    needs = {
        "likelihood": (terms("likelihood", WORKLOADS["likelihood"]), "multiplications"),
        "rmse": (terms("rmse", WORKLOADS["rmse"]), "divisions"),
        # Seven sets of replicas with 35 steps after the first, each to x and to y; then the terms.
        "groups": (7 * 35 * 2 + terms("groups", WORKLOADS["groups"]), "multiplications"),
    }
    table("The arithmetic limit on `cpu`", "scan", "a cell needs", "the processor does", "limit", "reached")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "limit"
        processor = "x86-64-v3" if os.environ.get("SHOALSCAN_SIMD") == "avx2" else "native"
        subprocess.check_call(["rustc", "-O", f"-Ctarget-cpu={processor}", HERE / "limit/limit.rs", "-o", program])
        for name, (count, operation) in needs.items():
            # A neighbour on a shared core can halve either side, so they take turns and each shows its best.
            peak, rate = 0.0, 0.0
            for _ in range(5):
                peak = max(peak, float(subprocess.check_output([program]).split()[operation == "divisions"]))
                rate = max(rate, WORKLOADS[name].with_points(s=1280 if name == "rmse" else 128).scan("cpu").rate)
            share = f"{rate * count / peak:.0%}"
            row(name, f"{count:g} {operation}", f"{peak / 1e9:.3g} billion a second", millions(peak / count), share)
