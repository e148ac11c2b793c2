import pytest

from kplexbench.advice import for_the_command_line


@pytest.fixture(autouse=True)
def advice_names_flags():
    """These tests call the readers directly, and check their messages as a shell user sees them."""
    with for_the_command_line():
        yield
