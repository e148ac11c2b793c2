"""Nodes of a host's real search: seeded, spread over graphs and depths, with their optima."""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from typing import Any, TypeVar

from kplexbench._core.probe import Probe
from kplexbench.errors import PluginError, warn
from kplexbench.graphs.graph import Graph
from kplexbench.problems import PROBLEMS, Limits, Question
from kplexbench.progress import progress_bar
from kplexbench.solvers.execute import execute
from kplexbench.solvers.laboratory.nodes import best_solution
from kplexbench.solvers.node import Node
from kplexbench.solvers.spec import Solver
from kplexbench.wording import counted

T = TypeVar("T")

# Counted in nodes, so that a seed gives the same sample on every machine.
_NODES_SEARCHED = 200_000
_LARGEST_NODE = 400  # vertices
_SPARE = 2  # candidates for each place in the sample, since some are too hard to solve


def sample_nodes(
    solver: Solver, graphs: Iterable[Graph], cases: int, ks: Sequence[int], samples: int, seed: int
) -> list[Node]:
    """`cases` is the number of graphs times that of the values of k."""
    per_depth = min(samples, max(8, _SPARE * samples // cases))
    searches = [
        list(islice(_search(solver, graph, k, per_depth, seed), _SPARE * samples))
        for graph in graphs
        for k in ks
    ]
    nodes: list[Node] = []
    too_hard = 0
    with progress_bar(range(samples), desc="Solving nodes", unit="node", delay=1) as bar:
        for node in _in_turns(searches):
            if (best := best_solution(node)) is None:
                too_hard += 1
                continue
            node.optimum = len(best)
            nodes.append(node)
            bar.update()
            if len(nodes) == samples:
                break
    if too_hard:
        warn(f"the sample leaves out {counted(too_hard, 'node')} whose optimum is too hard to find")
    return nodes


def _search(solver: Solver, graph: Graph, k: int, per_depth: int, seed: int) -> Iterator[Node]:
    by_depth: defaultdict[int, dict[int, Node]] = defaultdict(dict)

    def keep(slot: int, *arrays: Any) -> None:
        node = Node.of_arrays(solver.problem, *arrays)
        node.instance = graph.name
        by_depth[node.size][slot] = node

    def prepare(probe: Probe) -> None:
        probe.stop_after(_NODES_SEARCHED)
        probe.sample(keep, per_depth, _LARGEST_NODE, seed % 2**64)

    probed = replace(solver, search=partial(solver.search, prepare=prepare))
    record = execute(graph, probed, Question(PROBLEMS[solver.problem], k), Limits(), seed)
    if record.status == "crash":
        raise PluginError(record.message)
    if record.status == "memout":
        warn(f"{graph.name}, k = {k}: {record.message}")
    draws = random.Random(seed)
    depths = [draws.sample([*own.values()], len(own)) for _, own in sorted(by_depth.items())]
    return _in_turns(draws.sample(depths, len(depths)))


def _in_turns(lists: Iterable[Sequence[T]]) -> Iterator[T]:
    return (item for turn in zip_longest(*lists) for item in turn if item is not None)
