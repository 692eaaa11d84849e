"""shoalscan beside its peers: the same minima, and the ratio of the rates within one run."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from workloads import ANTS, HERE, WORKLOADS, millions, row, run, table

ROUNDS = 3
SCANS = {"typical": ANTS} | WORKLOADS


def slice_minima(name: str) -> list[float]:
    """Our least value for each s."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "minima.csv"
        run("landscape", *SCANS[name].words(), "--axes", "s", "--backend", "cpu", "--out", out)
        return [float(line.split(",")[1]) for line in out.read_text().splitlines()[1:]]


def check_minima(name: str, peers: dict[str, Any], bests: list[float]) -> None:
    """Every slice that a peer scanned must have our minimum, and its slice through our best cell too."""
    ours = slice_minima(name)
    conditions = len(SCANS[name].data.read_text().splitlines()) - 1
    for peer, found in peers.items():
        if "minima" in found:
            pairs = [*zip(found["minima"], ours), *((found["at_best"], best) for best in bests)]
            for theirs, expected in pairs:
                value = math.sqrt(theirs / conditions) if name == "rmse" else theirs
                if not math.isclose(value, expected, rel_tol=1e-4):
                    raise SystemExit(f"{name}: {peer} found {value}, and shoalscan {expected}")


def main() -> None:
    names = ["scipy", "numpy", "numba", "jax"]
    table("Cells per second, and times the fastest peer", "scan", "SciPy", "NumPy", "Numba", "JAX", "`cpu`", "`gpu`")
    for name, workload in SCANS.items():
        # A shared machine's speed drifts, so the two sides take turns.
        rounds = []
        for _ in range(ROUNDS):
            ours = [workload.scan("cpu", repeats=3), workload.scan("gpu")]
            best_s = str(ours[0].result["best"]["params"]["s"])
            peers = json.loads(subprocess.check_output([sys.executable, HERE / "peers.py", name, best_s]))
            rounds.append([*(peers[peer]["cells_per_second"] for peer in names), *(one.rate for one in ours)])
        *rates, cpu, gpu = map(median, zip(*rounds))
        row(name, *map(millions, rates), *(f"{millions(rate)}, **{rate / max(rates):.3g}×**" for rate in (cpu, gpu)))
        check_minima(name, peers, [one.result["best"]["value"] for one in ours])
    print(f"\nAll found the same minima. `cpu`: {ours[0].result['backend']['name']}.")
    print(f"`gpu`: {ours[1].result['backend']['name']}.")
