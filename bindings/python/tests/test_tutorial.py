import shutil
from pathlib import Path

import shoalscan
from common import CHECKOUT
from tutorial import BLOCKS, PAGE


def test_the_code_runs_and_prints_what_the_page_shows(capsys):
    shutil.copytree(CHECKOUT / "data", "data")
    names = {}
    for code, shown in BLOCKS:
        exec(code, names)  # noqa: S102
        printed = capsys.readouterr().out
        assert not shown or printed.split() == shown.split()
    assert len(BLOCKS) > 3 and Path("feeders.pdf").exists()


def test_the_page_names_every_call():
    assert [name for name in shoalscan.__all__ if name.isalpha() and name.islower() and f"`{name}(" not in PAGE] == []
