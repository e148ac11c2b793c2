# The engine can search a dense core for k-plexes of any size, by giving each root all its lower
# vertices. Its bounds and its symmetry then do far better than the search on lists.

from libc.stdint cimport int64_t

from cython_ext.base.state cimport State
from cython_ext.graph.cores cimport Peeling, core_start

# The least density of such a core. The more neighbours each member needs, the thinner it may be.
cdef enum:
    LEAST_PERCENT = 2
    PERCENT_TIMES_QUOTA = 22


cdef inline bint suits_engine(const State* state, const Peeling* peeling, int size) noexcept nogil:
    if not state.takes_dense_cores:
        return False
    cdef int64_t edges = 0, quota = max(size - state.k, 1)
    cdef double percent = max(<int64_t>LEAST_PERCENT, PERCENT_TIMES_QUOTA // quota)
    cdef int i, first = core_start(peeling, state.graph.n, quota), n = state.graph.n - first
    for i in range(first, state.graph.n):
        edges += peeling.degree[peeling.order[i]]
    return 200 * edges >= percent * n * (n - 1)
