from contextlib import contextmanager

import pytest

from kplexbench import advice


@pytest.fixture(autouse=True)
def advice_names_flags():
    """These tests call the readers directly, and check their messages as a shell user sees them."""
    with advice.for_the_command_line():
        yield


@pytest.fixture
def python_advice():
    @contextmanager
    def spelt_for_python():
        token = advice._in_a_shell.set(False)
        try:
            yield
        finally:
            advice._in_a_shell.reset(token)

    return spelt_for_python
