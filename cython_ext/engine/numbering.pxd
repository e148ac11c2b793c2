# The core's numbering. Any order is correct; a good one leaves each vertex few lower neighbours.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.pages cimport many_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.context cimport Core
from cython_ext.graph.cores cimport Peeling
from cython_ext.graph.dense cimport induce_dense
from cython_ext.graph.lists cimport count_lower
from cython_ext.graph.ordering cimport CACHED_VERTICES, induce_large, most_of

cdef enum:
    # In an even order, the numbers of lower neighbours stay within so many times their mean, and
    # the mean of their squares within that share of its square.
    MOST_UNEVEN = 6
    EVEN_PERCENT = 130
    FAIRLY_EVEN_PERCENT = 200  # as a random graph's order is
    LEAST_UNPEELED = 2048  # vertices
    # A thin graph with small solutions takes about one pass over its triangles, in any order.
    THIN_ROWS = 32
    LOW_DEMAND = 4
    DENSE_RATIO = 16  # a dense core has one in so many of the possible edges, or more


cdef inline int number_core(
    State* state, const Csr* graph, const Peeling* peeling, int size, Core* core
) except -1 nogil:
    """Set its graph, `lower_degree` and `original`, for at least the last so many of the peeling.

    A dense core gets its matrix too. Incomplete if `stopped`.
    """
    cdef bint is_most = min(size, peeling.loose) >= most_of(graph.n)
    if not (is_most and _keeps_own_order(state, graph, EVEN_PERCENT, core)):
        _reverse_peeling(state, graph, peeling, size, core)
    return 0


cdef inline bint number_unpeeled(
    State* state, const Csr* graph, int64_t degree, int near_gap, Core* core
) except -1 nogil:
    """As `number_core`, for a large graph that peeling to this degree would hardly change."""
    cdef int64_t n = graph.n, edges = edge_count(graph)
    if n < LEAST_UNPEELED or (degree - 1) * n >= edges:  # the core may be empty
        return False
    cdef bint is_one_pass = max(degree, near_gap) <= LOW_DEMAND and edges <= THIN_ROWS * n
    if 2 * degree * n <= edges and (n > CACHED_VERTICES or is_one_pass):
        return _keeps_own_order(state, graph, FAIRLY_EVEN_PERCENT, core)
    return _keeps_own_order(state, graph, EVEN_PERCENT, core)


cdef inline bint _keeps_own_order(
    State* state, const Csr* graph, int percent, Core* core
) except -1 nogil:
    cdef Block* mark = state.arena.top
    cdef int v
    core.lower_degree = many_ints(&state.arena, graph.n)
    if not _is_even(graph, percent, core.lower_degree):
        release(&state.arena, mark)
        return False
    core.graph, core.original = graph[0], many_ints(&state.arena, graph.n)
    for v in range(graph.n):
        core.original[v] = v
    return True


cdef inline bint _is_even(const Csr* graph, int percent, int* lower_degree) noexcept nogil:
    """Whether its own order gives all vertices about as many lower neighbours, as a mesh's does.

    No order can do much better, and this one needs no copy and keeps neighbours close.
    """
    cdef double mean = <double>edge_count(graph) / graph.n, squares = 0
    cdef int v
    for v in range(graph.n):
        lower_degree[v] = count_lower(graph, v)
        if lower_degree[v] > MOST_UNEVEN * (mean + 1):
            return False
        squares += <double>lower_degree[v] * lower_degree[v]
    return 100 * squares <= percent * mean * mean * graph.n


cdef inline int _reverse_peeling(
    State* state, const Csr* graph, const Peeling* peeling, int size, Core* core
) except -1 nogil:
    cdef int v
    cdef int64_t edges = 0
    core.original, core.lower_degree = many_ints(&state.arena, size), many_ints(&state.arena, size)
    for v in range(size):
        core.original[v] = peeling.order[graph.n - 1 - v]
        core.lower_degree[v] = peeling.degree[core.original[v]]
        edges += core.lower_degree[v]
    if DENSE_RATIO * edges >= <int64_t>size * (size // 2 + 32):
        core.matrix = induce_dense(state, graph, core.original, size, &core.graph)
    else:
        induce_large(state, graph, core.original, size, &core.graph)
    for v in range(graph.n - peeling.loose, 0 if stopped(state) else size):
        core.lower_degree[v] = count_lower(&core.graph, v)
    return 0


cdef inline bint rows_are_in_order(State* state, const Core* core) noexcept nogil:
    cdef const int* row
    cdef int i, v
    for v in range(0 if stopped(state) else core.graph.n):
        row = core.graph.neighbours + core.graph.offsets[v]
        for i in range(degree_of(&core.graph, v)):
            if i > 0 and row[i - 1] >= row[i] or (row[i] < v) != (i < core.lower_degree[v]):
                return False
    return True
