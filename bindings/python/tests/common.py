"""The example data, and the command whose numbers the package must give."""

import json
import os
import shlex
import subprocess
from pathlib import Path

CHECKOUT = Path(os.environ["SHOALSCAN_CHECKOUT"])
COMMAND = os.environ["SHOALSCAN_COMMAND"]
ANTS, LOG, STICKLEBACKS, STUDY, TYPES, ZEBRAFISH = (
    CHECKOUT / f"data/simulated-{name}.csv"
    for name in ["ants", "feeder-log", "sticklebacks", "study", "replica-types", "zebrafish"]
)
READ_STUDY = {"columns": {"n_x": "left", "n_y": "right", "choice": "went"}, "choices": ["L", "R"]}
STUDY_FLAGS = "--column n_x=left --column n_y=right --column choice=went --choices L,R"
# The odds of x are then s to the power n_x - n_y.
LOGISTIC = {"model": "eq3", "params": {"a": 1, "k": 1}}


def command(flags, *paths):
    words = [COMMAND, *shlex.split(flags), *paths, "--json"]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)


def numbers(found, *sentences):
    """Without the time taken, and the sentences that spell options in each front end's way."""
    if isinstance(found, dict):
        return {
            key: numbers(value)
            for key, value in found.items()
            if key not in ["seconds", "message", "notes", *sentences]
        }
    return [numbers(value) for value in found] if isinstance(found, list) else found
