# Core-truss co-pruning (Chang, Xu and Strash 2022). In a k-plex larger than the threshold t, each
# vertex has over t - k neighbours and each edge lies on over t - 2k triangles. Deleting whatever
# falls short, until nothing does, keeps every such k-plex.
#
# Once `stopped` is true, a `Pruned` graph is not to be read.

from libc.stdint cimport int64_t
from libc.string cimport memmove

from cython_ext.base.arena cimport new_bytes, new_ints, new_longs
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.buckets cimport (
    Buckets, file_vertex, lowest_vertex, open_buckets, unfile_vertex,
)
from cython_ext.graph.cores cimport Peeling
from cython_ext.graph.lists cimport Lists, find_arc, first_arc_from, list_length
from cython_ext.graph.triangles cimport (
    Oriented, orient_core, prune_in_rounds, prune_while_vertices_fall,
)


cdef enum Reduction:
    CORE  # by degrees alone
    TRUSS_ROUNDS  # by triangles too, at the start and not to the end
    CO_PRUNING


# What is left of the input graph, numbered in the input's degeneracy order.
cdef struct Pruned:
    Lists lists
    int* original  # by vertex: its number in the input graph
    unsigned char* alive
    int vertex_count
    int64_t edge_count
    Buckets buckets

    bint truss  # whether edges are deleted, or only vertices
    int min_triangles
    int* edge_at  # by arc
    int* triangles  # by edge
    int* doomed  # the ends of edges with too few triangles, in pairs
    int64_t doomed_count
    int* marks  # by vertex; zero between operations
    int* hits


cdef inline int start_pruning(
    State* state, const Peeling* peeling, Reduction reduction, Pruned* graph
) except -1 nogil:
    """Reduce the input graph, of which `peeling` is the degeneracy order."""
    cdef Oriented oriented
    cdef int k = <int>state.k, min_degree = state.threshold + 1 - k
    cdef bint truss = reduction == CO_PRUNING
    orient_core(state, peeling, min_degree, &oriented)
    if truss:
        prune_in_rounds(state, &oriented, min_degree, min_degree - k)
    elif reduction == TRUSS_ROUNDS:
        prune_while_vertices_fall(state, &oriented, min_degree, min_degree - k)
    if stopped(state):
        return 0
    graph.truss, graph.min_triangles, graph.doomed_count = truss, 0, 0
    graph.original, graph.triangles = oriented.original, oriented.triangles
    graph.vertex_count, graph.edge_count = oriented.n, oriented.offsets[oriented.n]
    graph.doomed = new_ints(&state.arena, 2 * graph.edge_count if truss else 0)
    graph.marks = new_ints(&state.arena, oriented.n)
    graph.hits = new_ints(&state.arena, oriented.n + 1)
    _build_lists(state, &oriented, graph)
    _file_vertices(state, &oriented, graph)
    co_prune(state, graph)
    return 0


cdef inline void co_prune(State* state, Pruned* graph) noexcept nogil:
    """Restore the fixed point after a deletion or a rise of the threshold.

    Gives up once too few vertices are left to improve.
    """
    cdef int v, k = <int>state.k
    if graph.truss and state.threshold + 1 - k - k > graph.min_triangles:
        graph.min_triangles = state.threshold + 1 - k - k
        _find_doomed_edges(state, graph)
    while graph.vertex_count > state.threshold and not stopped(state):
        v = lowest_vertex(&graph.buckets)
        if list_length(&graph.lists, v) + k <= state.threshold:
            delete_vertex(graph, v)
        elif graph.doomed_count:
            graph.doomed_count -= 2
            v = graph.doomed[graph.doomed_count]
            _delete_edge(graph, v, graph.doomed[graph.doomed_count + 1])
        else:
            break


cdef inline void delete_vertex(Pruned* graph, int u) noexcept nogil:
    """Follow with `co_prune`."""
    cdef Lists* lists = &graph.lists
    cdef int64_t arc
    cdef int v
    if graph.truss:
        _mark_neighbours(graph, u, True)
        for arc in range(lists.begin[u], lists.end[u]):
            v = lists.neighbours[arc]
            _lose_triangles_at(graph, v, first_arc_from(lists, v, v), -1)
        _mark_neighbours(graph, u, False)
    # Downwards, so that of the neighbours whose degrees tie, the earliest is the next to go.
    for arc in range(lists.end[u] - 1, lists.begin[u] - 1, -1):
        _delete_arc(graph, lists.neighbours[arc], u)
    graph.edge_count -= list_length(lists, u)
    graph.vertex_count -= 1
    graph.alive[u] = False
    lists.end[u] = lists.begin[u]
    unfile_vertex(&graph.buckets, u)


cdef inline int* copy_pruned(State* state, const Pruned* graph, Csr* out) except NULL nogil:
    """Number the remaining vertices consecutively; return their numbers in the input graph."""
    cdef int* original = new_ints(&state.arena, graph.vertex_count)
    cdef int* renumbered = new_ints(&state.arena, graph.lists.n)
    cdef int v
    cdef int64_t arc, size = 0
    out.n = 0
    out.offsets = new_longs(&state.arena, graph.vertex_count + 1)
    out.neighbours = new_ints(&state.arena, 2 * graph.edge_count)
    for v in range(graph.lists.n):
        if graph.alive[v]:
            renumbered[v], original[out.n] = out.n, graph.original[v]
            out.n += 1
    for v in range(graph.lists.n):
        if graph.alive[v] and not stopped(state):
            for arc in range(graph.lists.begin[v], graph.lists.end[v]):
                out.neighbours[size] = renumbered[graph.lists.neighbours[arc]]
                size += 1
            out.offsets[renumbered[v] + 1] = size
    return original


cdef inline int _build_lists(State* state, const Oriented* oriented, Pruned* graph) except -1 nogil:
    cdef Lists* lists = &graph.lists
    cdef int u, v, edge, n = oriented.n
    lists.n = n
    lists.begin, lists.end = new_longs(&state.arena, n + 1), new_longs(&state.arena, n)
    lists.neighbours = new_ints(&state.arena, 2 * graph.edge_count)
    graph.edge_at = new_ints(&state.arena, 2 * graph.edge_count)
    for v in range(n):
        lists.end[v] = lists.begin[v]
        lists.begin[v + 1] = lists.begin[v] + oriented.degree[v]
    for u in range(n):
        if stopped(state):
            break
        for edge in range(oriented.offsets[u], oriented.offsets[u + 1]):
            _append_arc(graph, u, oriented.later[edge], edge)
            _append_arc(graph, oriented.later[edge], u, edge)
    return 0


cdef inline int _file_vertices(
    State* state, const Oriented* oriented, Pruned* graph
) except -1 nogil:
    cdef int v, top_degree = 0
    for v in range(oriented.n):
        top_degree = max(top_degree, oriented.degree[v])
    open_buckets(&state.arena, oriented.n, top_degree, &graph.buckets)
    graph.alive = new_bytes(&state.arena, oriented.n)
    for v in range(oriented.n):
        if stopped(state):
            break
        graph.alive[v] = True
        file_vertex(&graph.buckets, v, oriented.degree[v])
    return 0


cdef inline void _append_arc(Pruned* graph, int u, int v, int edge) noexcept nogil:
    graph.lists.neighbours[graph.lists.end[u]] = v
    graph.edge_at[graph.lists.end[u]] = edge
    graph.lists.end[u] += 1


cdef inline void _delete_arc(Pruned* graph, int u, int v) noexcept nogil:
    # Early vertices go first as a rule, so closing the gap from the front moves little.
    cdef Lists* lists = &graph.lists
    cdef int64_t begin = lists.begin[u]
    cdef size_t size = (first_arc_from(lists, u, v) - begin) * sizeof(int)
    memmove(lists.neighbours + begin + 1, lists.neighbours + begin, size)
    memmove(graph.edge_at + begin + 1, graph.edge_at + begin, size)
    lists.begin[u] += 1
    unfile_vertex(&graph.buckets, u)
    file_vertex(&graph.buckets, u, list_length(lists, u))


cdef inline void _delete_edge(Pruned* graph, int u, int v) noexcept nogil:
    cdef Lists* lists = &graph.lists
    cdef int64_t uw, vw
    if not (graph.alive[u] and graph.alive[v]):
        return
    _delete_arc(graph, u, v)
    _delete_arc(graph, v, u)
    graph.edge_count -= 1
    if list_length(lists, u) > list_length(lists, v):
        u, v = v, u
    if list_length(lists, v) >> 4 <= list_length(lists, u):
        _mark_neighbours(graph, u, True)
        _lose_triangles_at(graph, v, lists.begin[v], u)
        _mark_neighbours(graph, u, False)
        return
    for uw in range(lists.begin[u], lists.end[u]):
        vw = find_arc(lists, v, lists.neighbours[uw])
        if vw >= 0:
            _lose_triangle(graph, graph.edge_at[uw], u, lists.neighbours[uw])
            _lose_triangle(graph, graph.edge_at[vw], v, lists.neighbours[uw])


cdef inline void _mark_neighbours(Pruned* graph, int u, bint marked) noexcept nogil:
    """A neighbour's mark is one more than the edge that leads to it."""
    cdef int64_t arc
    for arc in range(graph.lists.begin[u], graph.lists.end[u]):
        graph.marks[graph.lists.neighbours[arc]] = graph.edge_at[arc] + 1 if marked else 0


cdef inline void _lose_triangles_at(Pruned* graph, int v, int64_t begin, int u) noexcept nogil:
    """For each marked w in v's list from `begin`, take a triangle off vw, and off uw if u >= 0."""
    cdef const int* neighbours = graph.lists.neighbours + begin
    cdef int i, w, found = 0, length = <int>(graph.lists.end[v] - begin)
    for i in range(length):
        graph.hits[found] = i
        found += graph.marks[neighbours[i]] != 0
    for i in range(found):
        w = neighbours[graph.hits[i]]
        _lose_triangle(graph, graph.edge_at[begin + graph.hits[i]], v, w)
        if u >= 0:
            _lose_triangle(graph, graph.marks[w] - 1, u, w)


cdef inline void _lose_triangle(Pruned* graph, int edge, int u, int v) noexcept nogil:
    graph.triangles[edge] -= 1
    if graph.triangles[edge] + 1 == graph.min_triangles:
        _doom_edge(graph, u, v)


cdef inline void _doom_edge(Pruned* graph, int u, int v) noexcept nogil:
    graph.doomed[graph.doomed_count], graph.doomed[graph.doomed_count + 1] = u, v
    graph.doomed_count += 2


cdef inline void _find_doomed_edges(State* state, Pruned* graph) noexcept nogil:
    cdef int u
    cdef int64_t arc
    graph.doomed_count = 0
    for u in range(graph.lists.n):
        if stopped(state):
            return
        for arc in range(first_arc_from(&graph.lists, u, u), graph.lists.end[u]):
            if graph.triangles[graph.edge_at[arc]] < graph.min_triangles:
                _doom_edge(graph, u, graph.lists.neighbours[arc])
