from contextlib import closing

import pytest

from tests.support.campaigns import Lab


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with closing(Lab(tmp_path)) as lab:
        yield lab
