# Giving signatures to the lower rows of an orientation or of the core.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport edge_count
from cython_ext.base.state cimport State
from cython_ext.engine.context cimport Core, Search
from cython_ext.engine.core cimport least_degree, least_shared
from cython_ext.engine.rules cimport PATIENCE
from cython_ext.engine.thinning cimport Oriented, lower_degree, lower_row
from cython_ext.graph.orientation cimport Orientation
from cython_ext.graph.signatures cimport are_worth_signing, new_signatures, sign
from cython_ext.graph.sweep cimport sweep

cdef enum:
    LEAST_SIGNED_EDGES = 500000  # the rows of a smaller core stay in the cache
    LEAST_SIGNED_VERTICES = 2048  # with fewer, it is so dense that signatures tell nothing
    LEAST_READINGS = 12  # of each row by the sieve


cdef inline int sign_arcs(State* state, Orientation* arcs, int wanted, bint always) except -1 nogil:
    """If that pays where rows must share so many vertices. Incomplete if `stopped`."""
    cdef int n = state.graph.n, length = arcs.offsets[n] // n
    if always or are_worth_signing(length, wanted):
        new_signatures(&state.arena, n, length, &arcs.signatures)
        sweep(state, _sign_arcs_block, arcs, n)
    return 0


cdef inline int sign_core(Search* search) except -1 nogil:
    """If that pays in the root filter. Incomplete if `stopped`."""
    cdef Core* core = &search.core
    cdef int length = edge_count(&core.graph) // core.graph.n
    if not search.rules & PATIENCE or (
        are_worth_signing(length, least_shared(search.state, &search.problem))
        and _is_read_often(core, least_degree(search))
    ):
        new_signatures(&search.state.arena, core.graph.n, length, &core.signatures)
        sweep(search.state, _sign_core_block, core, core.graph.n)
    return 0


cdef inline bint _is_read_often(const Core* core, int degree) noexcept nogil:
    """The sieve reads a row for each lower neighbour that a root has beyond this degree."""
    cdef int64_t rows = 0
    cdef int v
    if edge_count(&core.graph) < LEAST_SIGNED_EDGES or core.graph.n < LEAST_SIGNED_VERTICES:
        return False
    for v in range(core.graph.n):
        rows += max(core.lower_degree[v] - degree, 0)
    return rows >= LEAST_READINGS * <int64_t>core.graph.n


cdef inline void _sign_arcs_block(void* arcs, int start, int end) noexcept nogil:
    _sign_block(<Orientation*>arcs, start, end)


cdef inline void _sign_core_block(void* core, int start, int end) noexcept nogil:
    _sign_block(<Core*>core, start, end)


cdef inline void _sign_block(const Oriented* graph, int start, int end) noexcept nogil:
    cdef int v
    for v in range(start, end):
        sign(graph.signatures, v, lower_row(graph, v), lower_degree(graph, v))
