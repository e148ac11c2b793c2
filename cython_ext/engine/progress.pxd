# How far a search has come. That decides how much work goes to the heuristics and the bounds,
# which help a search that will end soon little, and are all that a hopeless one can show.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.engine.context cimport Search, WorkQueue

cdef enum:
    LONG_SEARCH = 100000000  # ticks; a shorter one is given the benefit of the doubt


cdef inline void find_hardest_root(Search* search) noexcept nogil:
    """In a dense core that is about the last with the most lower neighbours.

    In a sparse one the first roots are the hard ones, so their number says nothing.
    """
    cdef WorkQueue* queue = &search.queue
    cdef int64_t n = search.core.graph.n
    cdef int rank, most = 0
    for rank in range(queue.root_count if 16 * edge_count(&search.core.graph) >= n * n else 0):
        if search.core.lower_degree[queue.roots[rank]] >= most:
            queue.hardest_rank, most = rank, search.core.lower_degree[queue.roots[rank]]


cdef inline bint is_far_from_done(const Search* search, int64_t searched) noexcept nogil:
    """Each root costs more than the one before, and the last quarter up to the hardest nearly all.

    Symmetry leaves few roots, which tell nothing.
    """
    if searched < LONG_SEARCH:
        return False
    if atomic_load(&search.symmetry.orbits):
        return True
    return 4 * <int64_t>atomic_load(&search.queue.finished) < 3 * <int64_t>search.queue.hardest_rank
