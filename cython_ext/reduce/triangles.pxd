# The bulk of core-truss co-pruning. While a round deletes many edges, counting all triangles again
# is much cheaper than updating the counts after each deletion.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, new_ints, new_longs, release
from cython_ext.base.state cimport State, stopped
from cython_ext.reduce.cores cimport Peeling


# A graph numbered in degeneracy order, with each edge stored once, at its earlier end.
cdef struct Oriented:
    int n
    int* original  # by vertex: its number in the input graph
    int* degree
    int64_t* offsets
    int* later  # by edge: its later end, in no particular order
    int* triangles  # by edge


cdef inline int orient_core(
    State* state, const Peeling* peeling, int min_degree, Oriented* out
) except -1 nogil:
    """The input graph's largest subgraph of that minimum degree, without triangle counts."""
    cdef int u, v, first = 0
    cdef int64_t arc, edge = 0
    while first < state.graph.n and peeling.degree[peeling.order[first]] < min_degree:
        first += 1
    out.n, out.original = state.graph.n - first, peeling.order + first
    out.degree = new_ints(&state.arena, out.n)
    out.offsets = new_longs(&state.arena, out.n + 1)
    for u in range(out.n):
        if stopped(state):
            break
        out.offsets[u + 1] = out.offsets[u] + peeling.degree[out.original[u]]
    if out.offsets[out.n] >= 0x7FFFFFFF:
        with gil:
            raise MemoryError("over two billion edges remain after the core reduction")
    out.later = new_ints(&state.arena, out.offsets[out.n] + 1)
    out.triangles = new_ints(&state.arena, out.offsets[out.n])
    for u in range(out.n):
        if stopped(state):
            return 0
        v = out.original[u]
        for arc in range(state.graph.offsets[v], state.graph.offsets[v + 1]):
            out.later[edge] = peeling.position[state.graph.neighbours[arc]] - first
            edge += out.later[edge] > u
        out.degree[u] += edge - out.offsets[u]
        for arc in range(out.offsets[u], edge):
            out.degree[out.later[arc]] += 1
    return 0


cdef inline int prune_in_rounds(
    State* state, Oriented* graph, int min_degree, int min_triangles
) except -1 nogil:
    """Delete most of the edges that must go, and leave exact triangle counts."""
    cdef int64_t edge, doomed
    while not stopped(state):
        _count_triangles(state, graph)
        doomed = 0
        for edge in range(graph.offsets[graph.n]):
            doomed += graph.triangles[edge] < min_triangles
        if 10 * doomed <= graph.offsets[graph.n]:
            break
        while _sweep(state, graph, min_degree, min_triangles) > graph.offsets[graph.n] >> 4:
            pass
    return 0


cdef inline int _count_triangles(State* state, Oriented* graph) except -1 nogil:
    cdef Block* mark = state.arena.top
    # For the later neighbours w of the current vertex u: one more than the triangles on uw.
    cdef int* tally = new_ints(&state.arena, graph.n)
    cdef int* closed = new_ints(&state.arena, graph.n + 1)
    cdef const int64_t* offsets = graph.offsets
    cdef const int* later = graph.later
    cdef int* triangles = graph.triangles
    cdef int64_t uv, vw
    cdef int u, v, i, found
    memset(triangles, 0, offsets[graph.n] * sizeof(int))
    for u in range(graph.n):
        if stopped(state):
            break
        for uv in range(offsets[u], offsets[u + 1]):
            tally[later[uv]] = 1
        for uv in range(offsets[u], offsets[u + 1]):
            v, found = later[uv], 0
            for vw in range(offsets[v], offsets[v + 1]):
                closed[found] = <int>vw
                found += tally[later[vw]] != 0
            tally[v] += found
            for i in range(found):
                triangles[closed[i]] += 1
                tally[later[closed[i]]] += 1
        for uv in range(offsets[u], offsets[u + 1]):
            triangles[uv] += tally[later[uv]] - 1
            tally[later[uv]] = 0
    release(&state.arena, mark)
    return 0


cdef inline int64_t _sweep(
    State* state, Oriented* graph, int min_degree, int min_triangles
) noexcept nogil:
    """Delete each edge with too few triangles or an end of too low a degree; return how many."""
    cdef int64_t edge, begin = 0, kept = 0
    cdef int u, v
    cdef bint keep, weak
    for u in range(graph.n):
        if stopped(state):
            return 0
        weak = graph.degree[u] < min_degree
        for edge in range(begin, graph.offsets[u + 1]):
            v = graph.later[edge]
            keep = (graph.triangles[edge] >= min_triangles) & (graph.degree[v] >= min_degree)
            keep &= not weak
            graph.later[kept], graph.triangles[kept] = v, graph.triangles[edge]
            graph.degree[v] -= not keep
            kept += keep
        graph.degree[u] -= (graph.offsets[u + 1] - begin) - (kept - graph.offsets[u])
        begin, graph.offsets[u + 1] = graph.offsets[u + 1], kept
    return begin - kept
