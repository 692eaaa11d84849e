"""Long calls, and the command that the wheel installs."""

import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import pytest
import shoalscan
from common import ANTS, COMMAND, LOGISTIC, READ_STUDY

SCRIPT = Path(sysconfig.get_path("scripts"), "shoalscan")
ENDLESS = {"a": "1:100:3000", "s": "1:2:3000", "k": "0:1:3000", "p_rand": "0:1:100"}
ENDLESS_FLAGS = [word for name, values in ENDLESS.items() for word in ["-p", f"{name}={values}"]]
ODDS_OF_THREE = {"n_x": [1], "n_y": [0], "chose_x": [300], "chose_y": [100]}

posix = pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")


@pytest.fixture(autouse=True)
def obeys_ctrl_c():
    """A shell starts a job in the background with it ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@posix
def test_ctrl_c_stops_a_long_fit_and_the_next_one_works(study):
    sent = []

    def interrupt():
        # This thread runs only if the fit has released the GIL.
        sent.append(time.monotonic())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(1, interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        shoalscan.fit(study, **READ_STUDY, cluster="fish", vary="s", bootstrap=100_000)
    assert time.monotonic() - sent[0] < 2
    worked = time.process_time()
    time.sleep(0.3)
    assert time.process_time() - worked < 0.1
    assert shoalscan.fit(ODDS_OF_THREE, **LOGISTIC).params["s"] == pytest.approx(3, rel=1e-6)


def test_an_interrupted_scan_resumes_from_its_checkpoint():
    def until_past(cells):
        heard = []

        def stop(progress):
            heard.append(progress)
            if progress.done > cells:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt, match="saved in scan.checkpoint"):
            shoalscan.scan(ANTS, params=ENDLESS, checkpoint="scan.checkpoint", progress=stop)
        return heard

    last = until_past(50_000_000)[-1]
    assert (last.stage, last.total, last.unit) == ("scanning", 3000**3 * 100, "cells")
    assert until_past(0)[-1].total <= last.total - last.done


def test_progress_is_drawn_when_asked_for_and_then_cleared(capsys):
    shoalscan.fit(ANTS, bootstrap=200)
    assert capsys.readouterr() == ("", "")
    shoalscan.fit(ANTS, bootstrap=200, progress=True)
    *drawn, blank, last = capsys.readouterr().err.split("\r")
    assert " of " in drawn[-1] and (blank.strip(), last) == ("", "")


@pytest.mark.parametrize(
    ("words", "status"),
    [(["--version"], 0), (["simulate", "--design", "ants"], 0), (["fit", "é .csv"], 1), (["fit", "--nope"], 2)],
)
def test_the_script_is_the_command(words, status):
    script, binary = (subprocess.run([it, *words], capture_output=True, check=False) for it in [SCRIPT, COMMAND])
    assert (script.returncode, script.stdout, script.stderr) == (status, binary.stdout, binary.stderr)


@posix
def test_the_script_names_itself_in_reports_and_jobs():
    subprocess.run([SCRIPT, "fit", ANTS, "--report", "fit.html"], capture_output=True, check=True)
    assert ">shoalscan fit " in Path("fit.html").read_text(encoding="utf-8")
    words = [SCRIPT, "submit", "--shards", "2", "--dir", "jobs", "--dry-run", "--", "scan", ANTS]
    assert f"{SCRIPT} scan" in subprocess.run(words, capture_output=True, check=True, text=True).stdout


@posix
def test_ctrl_c_ends_the_script():
    os.mkfifo("rows.csv")
    # Opening the pipe waits until the command reads it.
    with subprocess.Popen([SCRIPT, "fit", "rows.csv"], stderr=subprocess.PIPE) as script, open("rows.csv", "w"):
        script.send_signal(signal.SIGINT)
        assert (script.wait(10), script.stderr.read()) == (-signal.SIGINT, b"")


@posix
def test_ctrl_c_saves_the_scripts_checkpoint():
    words = [SCRIPT, "scan", ANTS, *ENDLESS_FLAGS, "--checkpoint", "saved"]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as script:
        while not Path("saved").exists() and script.poll() is None:
            time.sleep(0.05)
        script.send_signal(signal.SIGINT)
        assert script.wait(10) == -signal.SIGINT
        assert "the same command resumes" in script.stderr.read()


def test_the_script_does_not_wait_for_pandas():
    code = "import sys, shoalscan._command; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
