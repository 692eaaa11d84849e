"""Simulated logs of visits to two feeders, and how long they take to read. Run alone, it prints the example in data/."""

import datetime
import random
import sys
import tempfile
from collections.abc import Iterator
from multiprocessing import Process
from pathlib import Path

from workloads import row, run, table

HEADER = "flock,time,bird,feeder\n"
FLAGS = "--sequence flock --order time --window 60 --individual bird --column choice=feeder --choices red,blue"


def visits(flocks: int, each: int, seed: int = 1) -> Iterator[str]:
    """A bird's odds of red are 1.8 ** (red - blue), counting the other birds' visits of the last minute."""
    draw = random.Random(seed)
    for flock in range(1, flocks + 1):
        start, now = datetime.datetime(2024, 3, 1, 8) + datetime.timedelta(days=flock % 300), 0
        recent: list[tuple[int, int, int]] = []
        for _ in range(each):
            now += 1 + int(draw.expovariate(1 / 25))
            bird = draw.randrange(1, 7)
            recent = [visit for visit in recent if now - visit[0] <= 60]
            lead = sum(side for _, other, side in recent if other != bird)
            side = 1 if draw.random() < 1 / (1 + 1.8**-lead) else -1
            recent.append((now, bird, side))
            time = start + datetime.timedelta(seconds=now)
            yield f"F{flock},{time},F{flock}-{bird},{'red' if side > 0 else 'blue'}\n"


def write(path: Path, flocks: int, each: int) -> None:
    rows = list(visits(flocks, each))
    random.Random(2).shuffle(rows)
    with path.open("w") as out:
        out.write(HEADER)
        out.writelines(rows)


def main() -> None:
    table("Simulated logs with dates, in random order", "choices", "trials", "seconds", "memory")
    with tempfile.TemporaryDirectory() as folder:
        for sizes in [(1000, 1000), (10_000, 1000)], [(1, 1_000_000), (1, 10_000_000)]:
            paths = [Path(folder) / name for name in ("short.csv", "long.csv")]
            for path, size in zip(paths, sizes, strict=True):
                # A child's peak memory starts at its parent's, so the rows are held by another process.
                writer = Process(target=write, args=(path, *size))
                writer.start()
                writer.join()
            rounds = [[run("data", path, *FLAGS.split()) for path in paths] for _ in range(3)]
            for (flocks, each), runs in zip(sizes, zip(*rounds, strict=True), strict=True):
                done = sorted(runs, key=lambda one: one.seconds)[1]
                row(f"{flocks * each:,}", f"{flocks:,}", f"{done.seconds:.2f}", f"{done.megabytes:.0f} MB")


if __name__ == "__main__":
    sys.stdout.write(HEADER)
    sys.stdout.writelines(visits(flocks=6, each=120))
