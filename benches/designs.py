"""The designs that `design` finds, against the paper's and a guessed one. `power` judges each on another seed."""

import tempfile
from pathlib import Path

from workloads import row, run, table

RUNS = "400"
GUESS = "group_size,replicas_x,replicas_y,groups\n8,0,0,5\n8,1,0,5\n8,12,7,5\n8,12,10,5\n"
RIDGE = [(0, 224), (0, 50), (0, 2000), (0.25, 33), (0.5, 5), (0.75, 2.2)]
ZEBRAFISH = "--model eq3 -p a=11.2 -p s=5 -p k=0"
ANTS = "--model eq4 -p a=2.5 -p s=1.07 -p k=0.53 -p p_rand=0.39"


def search(flags: str, out: Path) -> tuple[int, str]:
    found = run("design", *flags.split(), "--runs", "0", "--out", out)
    return found.result["total"], f"{found.seconds:.1f}"


def power(design: str | Path, flags: str, key: str) -> str:
    sizes = run("power", "--design", design, *flags.split(), "--runs", RUNS, "--seed", "77").result["sizes"]
    return f"{sizes[0][key]:.0%}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        found, guess = Path(folder) / "found.csv", Path(folder) / "guess.csv"
        guess.write_text(GUESS)
        total, seconds = search("--design sticklebacks -p k=0 --max-count 12 --total 16", found)
        table(f"Sticklebacks: k = 1 ruled out; searched in {seconds} s", "k", "a", f"found, {total}", "guessed, 20")
        for k, a in RIDGE:
            # Given a number of animals, `power` does not also try the design doubled.
            flags = f"--model eq3 -p s=2.5 -p k={k} -p a={a} --animals 1"
            row(k, a, *(power(design, flags, "rules_out_k_1") for design in (found, guess)))
        table("The power to tell k", "design", "the paper's", "found", "its trials", "search, s")
        for name, flags, each, most in ("zebrafish", ZEBRAFISH, 15, 100), ("ants", ANTS, 500, 500):
            total, seconds = search(f"--design {name} --total {most}", found)
            row(name, power(name, f"--trials {each}", "tells_k"), power(found, flags, "tells_k"), total, seconds)
