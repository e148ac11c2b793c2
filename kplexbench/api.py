"""The Python interface."""

import numbers
import os
import time
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kplexbench.catalog.published import check_record
from kplexbench.catalog.resolve import load_graph
from kplexbench.errors import InputError
from kplexbench.graphs.adapters import as_graph
from kplexbench.graphs.graph import Graph
from kplexbench.graphs.io.options import ReadOptions
from kplexbench.problems import check_k, find_problem
from kplexbench.quantities import parse_memory, parse_min_size
from kplexbench.results.record import Record
from kplexbench.solvers.answer import answer
from kplexbench.solvers.registry import choose_solver

if TYPE_CHECKING:
    from pandas import DataFrame


def solve(
    graph: Any,
    k: int,
    *,
    problem: str | None = None,
    solver: str | None = None,
    cutoff: float | None = None,
    threads: int | None = None,
    seed: int = 1,
    min_size: int | str = 0,
    memory: int | str | None = None,
    parameters: Mapping[str, object] | None = None,
    format: str | None = None,
) -> Record:
    """Find a maximum k-plex or k-defective clique, and return the record of the run.

    Args:
        graph: A path, a catalog name, an edge array, a SciPy sparse matrix or a NetworkX graph.
        k: How many members each vertex of a k-plex may miss, itself included; or how many edges a
            k-defective clique may miss.
        problem: "kplex" or "defective". The solver implies it; with neither, it is "kplex".
        solver: A name from `kplexbench solvers`. The defaults are bitplex and bitdefect.
        cutoff: Seconds until the best solution so far is returned. Local search defaults to 10.
        threads: For the solvers that can use several. The default is all cores.
        seed: For the solvers that draw random numbers.
        min_size: Seek only solutions of this size or more; "paper" is 2k − 1, or k + 2.
        memory: A limit on the solver's own memory, in bytes or as text such as "8G".
        parameters: The solver's own, by name.
        format: Of a file, where detection cannot tell.

    Returns:
        A record with `size`, `vertices` (in the graph's own labels), `status`, `upper_bound` and
        the other fields that `kplexbench solve --json` prints.

    Raises:
        InputError: An argument or the file is bad.
        KeyboardInterrupt: After Ctrl-C. Once the search has begun, its `record` is the best so far.
    """
    chosen = choose_solver(solver, None if problem is None else find_problem(problem))
    chosen = chosen.configured(parameters or {})
    k = _whole_number("k", k)
    check_k(chosen.problem, k)
    if cutoff is not None and not isinstance(cutoff, numbers.Real):
        raise InputError(f"the cutoff is {cutoff!r}; it must be a number of seconds")
    started = time.perf_counter()
    loaded = _load(graph, format)
    record = answer(
        loaded,
        chosen,
        k,
        cutoff=None if cutoff is None else float(cutoff),
        threads=None if threads is None else _whole_number("threads", threads),
        seed=_whole_number("the seed", seed),
        min_size=parse_min_size(min_size),
        memory=None if memory is None else parse_memory(memory),
        load_seconds=time.perf_counter() - started,
    )
    flag = check_record(record)
    if record.status == "wrong" or (flag and flag.kind == "contradiction"):
        warnings.warn(f"{record.instance}: {record.message}", RuntimeWarning, stacklevel=2)
    return record


def load_results(directory: str | os.PathLike[str]) -> "DataFrame":
    """The runs of a results directory, one row each, with the fields of their records."""
    from kplexbench.analysis.frame import load_frame

    return load_frame(Path(directory))


def _load(graph: Any, format: str | None) -> Graph:
    if not isinstance(graph, str | os.PathLike):
        return as_graph(graph)
    loaded = load_graph(graph, ReadOptions(format=format))
    for warning in loaded.origin.warnings():
        warnings.warn(f"{loaded.name}: {warning}", stacklevel=3)
    return loaded


def _whole_number(name: str, given: object) -> int:
    if isinstance(given, bool) or not isinstance(given, numbers.Integral):
        raise InputError(f"{name} is {given!r}; it must be a whole number")
    return int(given)
