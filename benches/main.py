"""Prints the benchmark's tables as Markdown. Start it with `benches/run [PART…]`."""

import sys

import shapes
import tasks
import versus

PARTS = {
    "peers": versus.main,
    "cliffs": shapes.cliffs,
    "scaling": shapes.scaling,
    "huge": shapes.huge,
    "limit": shapes.limit,
    "tasks": tasks.main,
}

if __name__ == "__main__":
    wanted = sys.argv[1:] or list(PARTS)
    if not set(wanted) <= set(PARTS):
        raise SystemExit(f"the parts are: {', '.join(PARTS)}")
    for part in wanted:
        PARTS[part]()
