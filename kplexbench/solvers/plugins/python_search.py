"""A Python function as a solver's search. It runs in a child process, which the cutoff ends."""

import inspect
import operator
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from kplexbench._core import probe
from kplexbench._core.job import Job
from kplexbench.errors import PluginError
from kplexbench.graphs.graph import Graph
from kplexbench.results.record import Record
from kplexbench.solvers.forking import ChildDiedError, Send, messages_of
from kplexbench.solvers.plugins.bound_code import as_stats
from kplexbench.solvers.plugins.faults import blaming
from kplexbench.solvers.spec import Stats, WrongAnswerError
from kplexbench.values import Value

RUN_ARGUMENTS = ("seed", "cutoff", "min_size", "counters")
# A function that watches the clock needs a little time to return.
_SHARE_OF_THE_CUTOFF = 0.95


@dataclass(frozen=True)
class PythonSearch:
    name: str
    function: Callable[..., Any]
    counters: tuple[str, ...]

    def __call__(self, graph: Graph, record: Record, job: Job, /, **settings: Value) -> Stats:
        stats: Stats = dict.fromkeys(self.counters, 0)
        messages = messages_of(
            lambda send: self._work(graph, record, settings, send), lambda: probe.is_stopped(job)
        )
        try:
            with closing(messages):
                for message in messages:
                    if isinstance(message, Exception):
                        raise message
                    indices, stats = message
                    _offer(job, graph, indices)
        except ChildDiedError as error:
            raise PluginError(f"the plug-in {self.name} failed: {error}") from None
        probe.add_nodes(job, int(stats.pop("nodes", 0)))
        return stats

    def _work(self, graph: Graph, record: Record, settings: dict[str, Value], send: Send) -> None:
        counted = Counter(dict.fromkeys(self.counters, 0))
        cutoff = record.cutoff and record.cutoff * _SHARE_OF_THE_CUTOFF
        offered = zip(RUN_ARGUMENTS, (record.seed, cutoff, record.min_size, counted), strict=True)
        wanted = inspect.signature(self.function).parameters
        arguments: dict[str, object] = {
            name: value for name, value in offered if name in wanted and value is not None
        }
        if "cutoff" in wanted and wanted["cutoff"].default is inspect.Parameter.empty:
            arguments.setdefault("cutoff", None)
        try:
            with blaming(self.name):
                answer = self.function(graph, record.k, **arguments, **settings)
                is_anytime = inspect.isgeneratorfunction(self.function)
                for vertices in answer if is_anytime else [answer]:
                    send((_indices(vertices), as_stats(counted)))
                send(([], as_stats(counted)))
        except PluginError as error:
            send(PluginError(str(error)))
        except MemoryError:
            send(MemoryError(f"the plug-in {self.name} ran out of memory"))


def _indices(vertices: Any) -> list[int]:
    try:
        return [operator.index(vertex) for vertex in vertices]
    except TypeError:
        shown = f"{vertices!r:.60}"
        raise TypeError(f"a solver must give a list of vertex indices, not {shown}") from None


def _offer(job: Job, graph: Graph, indices: list[int]) -> None:
    """The verifier does the rest. These faults would not even fit the job's array."""
    if stray := [index for index in indices if not 0 <= index < graph.vertex_count]:
        last = graph.vertex_count - 1
        raise WrongAnswerError(f"it gives the index {stray[0]}, but they run from 0 to {last}")
    if len(indices) > graph.vertex_count:
        raise WrongAnswerError(f"it gives {len(indices)} vertices of {graph.vertex_count}")
    job.offer(indices)
