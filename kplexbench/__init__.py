"""Maximum k-plex and k-defective clique: solvers, benchmark graphs and experiments.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kplexbench._version import VERSION as __version__  # noqa: N811
from kplexbench.errors import InputError, KplexbenchWarning, PluginError

if TYPE_CHECKING:
    from kplexbench.api.caching import cache
    from kplexbench.api.campaigns import cancel, run, status
    from kplexbench.api.catalog import fetch, list_instances, list_solvers
    from kplexbench.api.checking import check
    from kplexbench.api.comparison import compare
    from kplexbench.api.graphs import convert, info, load_graph
    from kplexbench.api.listing import count_maximal, find_maximal
    from kplexbench.api.plugins import register_bound, register_solver
    from kplexbench.api.regression import regress
    from kplexbench.api.results import Results, load_results, open_results
    from kplexbench.api.solving import bound, solve, verify
    from kplexbench.api.tightness import tightness
    from kplexbench.graphs.graph import Graph
    from kplexbench.results.record import Record
    from kplexbench.solvers.node import Node

__all__ = [
    "Graph",
    "InputError",
    "KplexbenchWarning",
    "Node",
    "PluginError",
    "Record",
    "Results",
    "__version__",
    "bound",
    "cache",
    "cancel",
    "check",
    "compare",
    "convert",
    "count_maximal",
    "fetch",
    "find_maximal",
    "info",
    "list_instances",
    "list_solvers",
    "load_graph",
    "load_results",
    "open_results",
    "register_bound",
    "register_solver",
    "regress",
    "run",
    "solve",
    "status",
    "tightness",
    "verify",
]

# Loaded on first use, so that `kplexbench --help` does not wait for numpy.
_HOMES = {
    "api.caching": ("cache",),
    "api.campaigns": ("cancel", "run", "status"),
    "api.checking": ("check",),
    "api.plugins": ("register_bound", "register_solver"),
    "api.regression": ("regress",),
    "api.tightness": ("tightness",),
    "solvers.node": ("Node",),
    "api.catalog": ("fetch", "list_instances", "list_solvers"),
    "api.comparison": ("compare",),
    "api.graphs": ("convert", "info", "load_graph"),
    "api.listing": ("count_maximal", "find_maximal"),
    "api.results": ("Results", "load_results", "open_results"),
    "api.solving": ("bound", "solve", "verify"),
    "graphs.graph": ("Graph",),
    "results.record": ("Record",),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # or else a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"kplexbench.{module}"), name)
        raise AttributeError(f"module 'kplexbench' has no attribute {name!r}")
