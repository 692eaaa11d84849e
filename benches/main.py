"""Prints the benchmark's tables as Markdown. Start it with `benches/run [PART…]`."""

import subprocess
import sys

import calibration
import designs
import hardware
import logs
import posteriors
import shapes
import studies
import tasks
import versus
import waits

PARTS = {
    "peers": versus.main,
    "cliffs": shapes.cliffs,
    "scaling": shapes.scaling,
    "huge": shapes.huge,
    "limit": shapes.limit,
    "tasks": tasks.main,
    "waits": waits.main,
    "logs": logs.main,
    "hardware": hardware.main,
    "calibration": calibration.main,
    "posterior": posteriors.main,
    "posterior-ranks": posteriors.calibration,
    "designs": designs.main,
    "mixed": studies.speed,
    "mixed-coverage": studies.coverage,
}

if __name__ == "__main__":
    wanted = sys.argv[1:] or list(PARTS)
    if not set(wanted) <= set(PARTS):
        raise SystemExit(f"the parts are: {', '.join(PARTS)}")
    if len(wanted) == 1:
        PARTS[wanted[0]]()
    else:
        # A child's peak memory starts at its parent's, so each part gets a fresh, small parent.
        for part in wanted:
            subprocess.check_call([sys.executable, __file__, part])
