"""Maximum k-plex and k-defective clique: solvers, benchmark graphs and experiments.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kplexbench._version import VERSION as __version__  # noqa: N811
from kplexbench.errors import InputError

if TYPE_CHECKING:
    from kplexbench.api import load_results, solve

__all__ = ["InputError", "__version__", "load_results", "solve"]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `kplexbench --help` does not wait for numpy.
    if name in ("load_results", "solve"):
        return getattr(import_module("kplexbench.api"), name)
    raise AttributeError(f"module 'kplexbench' has no attribute {name!r}")
