# Leaving sizes to the search for small optima. At the least size that two hops hold, one shared
# neighbour admits a vertex to a subproblem. In a sparse graph that rejects hardly a root, and a
# hub's whole neighbourhood would go into a matrix, so adjacency lists do far better.

from libc.stdint cimport int64_t

from cython_ext.engine.context cimport Search
from cython_ext.engine.rules cimport HANDOVER

cdef enum:
    SPARSE_RATIO = 24  # a sparse graph has less than one in so many of the possible edges


cdef inline bint hands_over(Search* search, int n, int64_t edges) noexcept nogil:
    """Whether a core of this size is left unsearched. The threshold then claims nothing."""
    if not search.rules & HANDOVER or not search.problem.allows_far:
        return False
    if search.state.threshold > search.problem.far_gap:
        return False
    if SPARSE_RATIO * edges >= <int64_t>n * n // 2:
        return False
    search.state.threshold = max(search.state.threshold, search.state.upper_bound)
    return True
