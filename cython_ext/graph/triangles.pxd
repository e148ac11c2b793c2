# The bulk of core-truss co-pruning. While a round deletes many edges, counting all triangles again
# is much cheaper than updating the counts after each deletion.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, new_bitsets, new_ints, new_longs, release
from cython_ext.base.bits cimport Word, count_common, set_bit, words_for
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport Peeling, core_start


# A graph numbered in degeneracy order, with each edge stored once, at its earlier end.
cdef struct Oriented:
    int n
    int* original  # by vertex: its number in the input graph
    int* degree
    int64_t* offsets
    int* later  # by edge: its later end, ascending for each vertex
    int* triangles  # by edge


cdef struct Round:
    int min_degree
    int min_triangles
    bint counted  # the triangles are known beforehand
    int* tally  # for each later neighbour w of the vertex u at hand: 1 + the triangles on uw
    int* closing  # the edges between two later neighbours of u


cdef inline int orient_core(
    State* state, const Peeling* peeling, int min_degree, Oriented* out
) except -1 nogil:
    """The input graph's largest subgraph of that minimum degree, without triangle counts."""
    cdef int u, v, i, count, first = core_start(peeling, state.graph.n, min_degree)
    cdef int64_t arc, edges = 0
    out.n, out.original = state.graph.n - first, peeling.order + first
    out.degree = new_ints(&state.arena, out.n)
    out.offsets = new_longs(&state.arena, out.n + 1)
    for u in range(out.n):
        if stopped(state):
            break
        out.offsets[u + 1] = edges  # moves on to the end of u's edges as they are written
        edges += peeling.degree[out.original[u]]
    if edges >= 0x7FFFFFFF:
        with gil:
            raise MemoryError("over two billion edges remain after the core reduction")
    out.later, out.triangles = new_ints(&state.arena, edges), new_ints(&state.arena, edges)
    cdef int* earlier = new_ints(&state.arena, out.n + 1)
    for v in range(out.n):
        if stopped(state):
            break
        u, count = out.original[v], 0
        for arc in range(state.graph.offsets[u], state.graph.offsets[u + 1]):
            earlier[count] = peeling.position[state.graph.neighbours[arc]] - first
            count += <unsigned int>earlier[count] < <unsigned int>v
        out.degree[v] = count + peeling.degree[u]
        for i in range(count):
            out.later[out.offsets[earlier[i] + 1]] = v
            out.offsets[earlier[i] + 1] += 1
    return 0


cdef inline int prune_in_rounds(
    State* state, Oriented* graph, int min_degree, int min_triangles
) except -1 nogil:
    """Delete most of the edges that must go, and leave exact triangle counts."""
    cdef int64_t deleted = 1
    while not stopped(state):
        deleted = _prune_once(state, graph, min_degree, min_triangles, True)
        if 8 * deleted <= graph.offsets[graph.n]:
            break
    if deleted:
        _prune_once(state, graph, 0, 0, False)
    return 0


cdef inline int prune_while_vertices_fall(
    State* state, Oriented* graph, int min_degree, int min_triangles
) except -1 nogil:
    """Maplex's rule: the first round that rules out no vertex is the last."""
    cdef int v, before = graph.n + 1, standing = graph.n
    while 0 < standing < before and min_triangles > 0 and not stopped(state):
        _prune_once(state, graph, min_degree, min_triangles, False)
        before, standing = standing, 0
        for v in range(graph.n):
            standing += graph.degree[v] >= min_degree
    return 0


cdef inline bint _is_dense(const Oriented* graph) noexcept nogil:
    return graph.offsets[graph.n] > 8 * <int64_t>graph.n * words_for(graph.n)


cdef inline int _count_by_matrix(State* state, Oriented* graph) except -1 nogil:
    cdef Block* mark = state.arena.top
    cdef size_t u, words = words_for(graph.n)
    cdef Word* rows = new_bitsets(&state.arena, graph.n, words)
    cdef int64_t edge
    for u in range(<size_t>graph.n):
        if stopped(state):
            break
        for edge in range(graph.offsets[u], graph.offsets[u + 1]):
            set_bit(rows + u * words, graph.later[edge])
            set_bit(rows + graph.later[edge] * words, u)
    for u in range(<size_t>graph.n):
        if stopped(state):
            break
        for edge in range(graph.offsets[u], graph.offsets[u + 1]):
            graph.triangles[edge] = count_common(
                rows + u * words, rows + graph.later[edge] * words, words
            )
    release(&state.arena, mark)
    return 0


cdef inline int64_t _prune_once(
    State* state, Oriented* graph, int min_degree, int min_triangles, bint eager
) except -1 nogil:
    """Return the number of edges deleted. The counts are exact if that is zero, else too high.

    A triangle is found at its first vertex. So u's edges are fully counted once u is done, and
    those that fall short go at once. If `eager`, they no longer count for later edges, and most
    vertices are ruled out after a few of their edges.
    """
    cdef Block* mark = state.arena.top
    cdef int64_t edge, begin = 0, kept = 0, edges = graph.offsets[graph.n]
    cdef int* tally = new_ints(&state.arena, graph.n)
    cdef Round rule = Round(
        min_degree, min_triangles if eager else 0, _is_dense(graph),
        tally, new_ints(&state.arena, edges + 1),
    )
    cdef int u, v
    cdef bint stays, keep
    if rule.counted:
        _count_by_matrix(state, graph)
    else:
        memset(graph.triangles, 0, edges * sizeof(int))
    for u in range(graph.n):
        if stopped(state):
            break
        stays = _count_at(graph, &rule, u, begin)
        for edge in range(begin, graph.offsets[u + 1]):
            v = graph.later[edge]
            keep = stays & (tally[v] > max(min_triangles, 0))
            graph.later[kept], graph.triangles[kept] = v, tally[v] - 1
            graph.degree[v] -= not keep
            tally[v] = 0
            kept += keep
        graph.degree[u] -= (graph.offsets[u + 1] - begin) - (kept - graph.offsets[u])
        begin, graph.offsets[u + 1] = graph.offsets[u + 1], kept
    release(&state.arena, mark)
    return edges - kept


cdef inline bint _count_at(Oriented* graph, const Round* rule, int u, int64_t begin) noexcept nogil:
    """Fill the tally, with zero for an edge that must go. Returns false as soon as u must."""
    cdef const int* later = graph.later
    cdef int* tally = rule.tally
    cdef int* closing = rule.closing
    cdef int64_t uv, vw, i, start, found = 0
    cdef int v, expendable = graph.degree[u] - rule.min_degree
    for uv in range(begin, graph.offsets[u + 1]):
        v = later[uv]
        tally[v] = graph.triangles[uv] + 1 if graph.degree[v] >= rule.min_degree else 0
        expendable -= tally[v] == 0
    for uv in range(begin, graph.offsets[u + 1]):
        v, start = later[uv], found
        if rule.counted or expendable < 0 or tally[v] == 0:
            continue
        for vw in range(graph.offsets[v], graph.offsets[v + 1]):
            closing[found] = <int>vw
            found += tally[later[vw]] != 0
        tally[v] += found - start
        if tally[v] <= rule.min_triangles:
            tally[v], found = 0, start
            expendable -= 1
        for i in range(start, found):
            tally[later[closing[i]]] += 1
    if expendable < 0:
        return False
    for i in range(found):
        graph.triangles[closing[i]] += tally[later[closing[i]]] != 0
    return True
