"""The benchmark scans, and a way to time the whole shoalscan process."""

import json
import os
import subprocess
import tarfile
import tempfile
import time
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
ROOT = HERE.parent
PROGRAM = os.environ.get("SHOALSCAN", str(ROOT / "target/release/shoalscan"))
RELEASED = "4b71fe0"
EQ4 = "u = 1 + a*s^-(n_x - k*n_y); v = 1 + a*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)"

NOISY = {"s": "1.05:2:128:log", "k": "0:1:64", "a": "0.5:256:128:log", "p_rand": "0:0.8:32"}
TYPICAL = {"s": "1.02:1.14:512:log", "k": "0:1:128", "a": "0.5:20:256:log", "p_rand": "0.39"}
ASYMMETRIC = {"s": "1.5:6:128:log", "k": "0:1:32", "a_x": "0.1:1000:96:log", "a_y": "0.1:1000:96:log"}


@dataclass(frozen=True)
class Run:
    result: Any
    seconds: float
    megabytes: float

    @property
    def rate(self) -> float:
        return float(self.result["cells"] / self.seconds)


@cache
def released() -> str:
    """The first release's program. It has its own target folder, as in a shared one Cargo can mix the two up."""
    folder = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / RELEASED
    program = folder / "target/release/shoalscan"
    if not program.exists():
        with tempfile.NamedTemporaryFile() as archive:
            subprocess.check_call(["git", "archive", "--output", archive.name, RELEASED], cwd=ROOT)
            with tarfile.open(archive.name) as files:
                files.extractall(folder, filter="data")
        subprocess.check_call(["cargo", "build", "--release", "--quiet", "--target-dir", "target"], cwd=folder)
    return str(program)


def run(*words: str | Path, repeats: int = 1, simd: str = "", program: str = PROGRAM) -> Run:
    """The run with the median wall time, from the start of the process to its end."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            environment = os.environ | ({"SHOALSCAN_SIMD": simd} if simd else {})
            child = subprocess.Popen([program, *words, "--json"], stdout=out, stderr=errors, env=environment)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            out.seek(0)
            errors.seek(0)
            if child.returncode:
                raise SystemExit(f"shoalscan {words} failed:\n{errors.read().decode()}")
            kilobytes = usage.ru_maxrss / (1024 if os.uname().sysname == "Darwin" else 1)
            runs.append(Run(json.load(out), seconds, kilobytes / 1024))
    return sorted(runs, key=lambda one: one.seconds)[repeats // 2]


@dataclass(frozen=True)
class Workload:
    data: Path
    flags: tuple[str, ...]
    grid: dict[str, str]

    def words(self) -> list[str | Path]:
        axes = [word for name, spec in self.grid.items() for word in ("-p", f"{name}={spec}")]
        return [self.data, *self.flags, *axes]

    def with_axes(self, **axes: str) -> "Workload":
        return replace(self, grid=self.grid | axes)

    def with_points(self, **points: int) -> "Workload":
        parts = {name: self.grid[name].split(":") for name in points}
        return self.with_axes(**{name: ":".join([*p[:2], str(points[name]), *p[3:]]) for name, p in parts.items()})

    def scan(self, backend: str, *flags: str, repeats: int = 1, simd: str = "", program: str = PROGRAM) -> Run:
        return run("scan", *self.words(), "--backend", backend, *flags, repeats=repeats, simd=simd, program=program)


WORKLOADS = {
    "likelihood": Workload(HERE / "choices.csv", ("--model", "eq4", "--objective", "likelihood"), NOISY),
    "rmse": Workload(HERE / "choices.csv", ("--model", "eq4", "--objective", "rmse"), NOISY),
    "groups": Workload(HERE / "groups.csv", ("--model", "s22"), ASYMMETRIC),
}
ANTS = Workload(ROOT / "data/simulated-ants.csv", ("--model", "eq4"), TYPICAL)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *headers: str) -> None:
    print(f"\n## {title}\n")
    row(*headers)
    print("|---" * len(headers) + "|")


def millions(rate: float) -> str:
    return f"{rate / 1e6:,.0f} M" if rate >= 1e8 else f"{rate / 1e6:.3g} M"
