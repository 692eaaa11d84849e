import warnings

import pandas as pd
import pytest
import shoalscan
from common import STUDY


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def no_warnings_but_ours():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", shoalscan.ShoalscanWarning)
        yield


@pytest.fixture
def study():
    return pd.read_csv(STUDY)
