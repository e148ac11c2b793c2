"""Running the search for small defective cliques, and graphs that lead it astray."""

import numpy as np

from kplexbench._core import small_defective
from kplexbench._core.job import Job
from kplexbench.graphs.graph import Graph
from tests.support.graphs import (
    side_by_side,
)
from tests.support.solving import find_violation

# The points and lines of a projective plane: degrees of six, and no cycle of fewer vertices.
PLANE = Graph.from_edges(
    62, [(v, 31 + (v + step) % 31) for v in range(31) for step in (0, 1, 3, 8, 12, 18)]
)


def searched(graph, k, from_cycles, at_least=0, memory=None):
    job = Job(graph, k, memory=memory)
    job.seek_at_least(at_least)
    small_defective.solve(job, from_cycles=from_cycles)
    assert find_violation(graph, "defective", k, job.vertices) is None
    assert job.upper_bound == max(job.size, at_least - 1)
    return job


def solved(graph, k, **settings):
    """By the table alone and with the search from cycles, which must agree."""
    alone, job = (searched(graph, k, from_cycles, **settings) for from_cycles in (False, True))
    assert alone.upper_bound == job.upper_bound
    return job


def beside_a_decoy(edges, decoy):
    """The decoy has the higher degeneracy, so the witnesses of all smaller sizes lie in it."""
    return side_by_side([Graph.from_edges(np.max(edges) + 1, edges), decoy])
