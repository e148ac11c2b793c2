# The engine can search a dense core for solutions of any size, by giving each root all its lower
# vertices. Its bounds and its symmetry then do far better than these searches.

from libc.stdint cimport int64_t

from cython_ext.base.state cimport State
from cython_ext.graph.cores cimport Peeling, core_start


cdef inline bint may_hand_back(
    const State* state, const Peeling* peeling, int64_t degree, int least_percent
) noexcept nogil:
    """Whether the core of this degree is so dense, and the engine waits to take it."""
    if not state.takes_dense_cores:
        return False
    cdef int i, first = core_start(peeling, state.graph.n, degree), n = state.graph.n - first
    cdef double edges = 0
    for i in range(first, state.graph.n):
        edges += peeling.degree[peeling.order[i]]
    return 200 * edges >= <double>least_percent * n * (n - 1)
