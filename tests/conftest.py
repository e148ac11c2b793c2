import signal
import socket
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

from kplexbench.solvers import registry
from tests.support.campaigns import Lab

LOOPBACK = ("127.0.0.1", "::1", "localhost")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, which the tested commands would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def private_environment(tmp_path_factory):
    """No test reads or writes the user's cache, graphs or mirror."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KPLEXBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("KPLEXBENCH_GRAPHS", raising=False)
        patch.delenv("KPLEXBENCH_MIRROR", raising=False)
        yield


@pytest.fixture(autouse=True, scope="session")
def loopback_only():
    """No test reaches another machine, from this process or from one that it starts.

    Child processes get as their proxy a loopback port that is bound but refuses connections.
    """
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        if host not in (None, socket.gethostname(), *LOOPBACK):
            pytest.fail(f"a test tried to reach {host}")
        return look_up(host, *arguments, **options)

    with socket.socket() as closed, pytest.MonkeyPatch.context() as patch:
        closed.bind(("127.0.0.1", 0))
        proxy = f"http://127.0.0.1:{closed.getsockname()[1]}"
        for scheme in ("http", "https", "all", "no"):
            for name in (f"{scheme}_proxy", f"{scheme}_proxy".upper()):
                patch.setenv(name, ",".join(LOOPBACK) if scheme == "no" else proxy)
        patch.setattr(socket, "getaddrinfo", guarded)
        yield


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """A folder to work in. The plug-ins that a test declares are gone afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_declared", {})
    with closing(Lab(tmp_path)) as lab:
        yield lab
