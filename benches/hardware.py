"""On the stand-in GPU: what `auto` costs where the GPU is slower, and how much of a GPU's scan is the host's work."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from workloads import PROGRAM, ROOT, row, run, table

ANTS = ROOT / "data/simulated-ants.csv"
RULE = "u = 1 + a*s^-(n_x - k*n_y); v = 1 + a*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)"
AXES = "-p a=0.5:20:512:log -p s=1.02:1.14:512 -p p_rand=0.1:0.8:32"
# The reduction takes so many cells in a workgroup.
BLOCK = 1024
# The cells in a fast GPU's tiles, unless a scan's threads hold too few for that.
LARGEST_TILE, LARGEST_TILES = 1 << 25, {"groups": 7_680_000, "Eq. 4 as a formula": 3_840_000}


def auto_against_cpu() -> None:
    table("A scan of the simulated ants beside a GPU that is slower than the CPU", "backend", "seconds", "ratio")
    probe = run("scan", ANTS, *AXES.split(), "-p", "k=0:1:16", "--backend", "cpu").seconds
    words: tuple[str | Path, ...] = ("scan", ANTS, *AXES.split(), "-p", f"k=0:1:{round(160 / probe)}")
    rounds = [[run(*words, "--backend", backend).seconds for backend in ("cpu", "auto")] for _ in range(3)]
    cpu, auto = (sorted(seconds)[1] for seconds in zip(*rounds, strict=True))
    row("`cpu`", f"{cpu:.1f}", "1")
    row("`auto`", f"{auto:.1f}", f"{auto / cpu:.2f}")


def state(process: int, trace: Path) -> tuple[float, float, int, int]:
    """The seconds of our threads and of the driver's, the tiles and their cells so far."""
    seconds, names = [0.0, 0.0], set()
    for thread in sorted(Path(f"/proc/{process}/task").iterdir(), key=lambda path: int(path.name)):
        # The driver's threads inherit the name of the one that started them.
        name = (thread / "comm").read_text()
        is_ours = name.startswith(("shoalscan-", "gpu-feeder")) and name not in names
        names.add(name)
        seconds[0 if is_ours else 1] += int((thread / "schedstat").read_text().split()[0]) / 1e9
    dispatches = [int(line.split()[1]) for line in trace.read_text().splitlines() if line.startswith("dispatch")]
    return seconds[0], seconds[1], len(dispatches) // 2, BLOCK * sum(dispatches[1::2])


def host_share(folder: Path) -> None:
    table("The host's work in a GPU's scan", "scan", "share", "ms a tile", "the host's limit, million cells a second")
    endless, trace = f"{AXES} -p k=0:1:4096".split(), folder / "trace"
    fish = ROOT / "data/simulated-sticklebacks.csv"
    (folder / "grid.npy").symlink_to(os.devnull)
    scans: dict[str, tuple[str | Path, ...]] = {
        "likelihood": ("scan", ANTS),
        "RMSE": ("scan", ANTS, "--objective", "rmse"),
        "groups": ("scan", fish),
        "a 512 × 512 landscape": ("landscape", ANTS, "--axes", "a,s"),
        "every value, with `--grid`": ("scan", ANTS, "--grid", folder / "grid.npy"),
        "Eq. 4 as a formula": ("scan", ANTS, "--formula", RULE),
    }
    for name, words in scans.items():
        trace.write_text("")
        command = [PROGRAM, *words, *endless, "--backend", "gpu"]
        with subprocess.Popen(command, env=os.environ | {"TRACE": str(trace)}, stderr=subprocess.DEVNULL) as child:
            time.sleep(4)
            first = state(child.pid, trace)
            time.sleep(6)
            host, device, tiles, cells = (
                after - before for before, after in zip(first, state(child.pid, trace), strict=True)
            )
            child.kill()
        # Where the host handles single cells its work grows with them, and otherwise only with the tiles.
        limit = (cells if "--grid" in words else tiles * LARGEST_TILES.get(name, LARGEST_TILE)) / host
        row(
            name,
            f"{host / (host + device):.1%}",
            f"{1000 * host / tiles:.1f}",
            f"{float(format(limit / 1e6, '.2g')):,g}",
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.check_call([ROOT / "tests/gpu/build", folder])
        driver = f"{folder}/one.json"
        os.environ.update(LD_LIBRARY_PATH=folder, VK_ICD_FILENAMES=driver, VK_DRIVER_FILES=driver)
        auto_against_cpu()
        host_share(Path(folder))
