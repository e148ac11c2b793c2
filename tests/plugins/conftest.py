import sys
from contextlib import closing

import pytest

from kplexbench.solvers import registry
from tests.support.campaigns import Lab


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """A folder to work in. What a test declares is gone afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_declared", {})
    monkeypatch.setattr(sys, "path", [*sys.path])
    with closing(Lab(tmp_path)) as lab:
        yield lab
