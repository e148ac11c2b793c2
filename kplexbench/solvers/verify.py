"""Checks a solution against the input graph, sharing no code with any solver."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from kplexbench.graphs.graph import Graph
from kplexbench.problems import Problem
from kplexbench.wording import counted


def find_violation(graph: Graph, problem: Problem, k: int, indices: Sequence[int]) -> str | None:
    """Why the vertices are no solution, naming one at fault; None if they are one."""
    for index, count in Counter(indices).items():
        if not 0 <= index < graph.vertex_count:
            return f"vertex index {index} is outside the graph"
        if count > 1:
            return f"vertex {graph.labels[index]} is listed {count} times"
    if not indices:
        return None
    member = np.zeros(graph.vertex_count, dtype=bool)
    member[list(indices)] = True
    others = len(indices) - 1
    missed = {v: others - int(member[graph.neighbours_of(v)].sum()) for v in indices}
    worst = max(missed, key=missed.__getitem__)
    label = graph.labels[worst]
    if problem == "kplex" and missed[worst] + 1 > k:
        return f"vertex {label} misses {missed[worst] + 1} members, itself included; k is {k}"
    if problem == "defective" and (pairs := sum(missed.values()) // 2) > k:
        return f"it misses {counted(pairs, 'edge')}, {missed[worst]} at vertex {label}; k is {k}"
    return None
