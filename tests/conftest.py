import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def private_environment(tmp_path_factory):
    """No test reads or writes the user's cache, graphs or mirror."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KPLEXBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("KPLEXBENCH_GRAPHS", raising=False)
        patch.delenv("KPLEXBENCH_MIRROR", raising=False)
        yield
