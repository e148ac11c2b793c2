# A priority queue of vertices by degree. Among equals, the one filed last comes first.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, Block, new_ints, release
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport Peeling


# One doubly linked ring per degree d, which begins and ends at the extra entry n + d.
cdef struct Buckets:
    int n
    int* following
    int* preceding
    int lowest  # no vertex has a smaller degree


cdef inline int open_buckets(Arena* arena, int n, int top_degree, Buckets* out) except -1 nogil:
    cdef int ring
    out.n, out.lowest = n, top_degree
    out.following = new_ints(arena, n + top_degree + 1)
    out.preceding = new_ints(arena, n + top_degree + 1)
    for ring in range(n, n + top_degree + 1):
        out.following[ring] = out.preceding[ring] = ring
    return 0


cdef inline void file_vertex(Buckets* buckets, int v, int degree) noexcept nogil:
    cdef int ring = buckets.n + degree, first = buckets.following[ring]
    buckets.following[v], buckets.preceding[v] = first, ring
    buckets.following[ring] = buckets.preceding[first] = v
    buckets.lowest = min(buckets.lowest, degree)


cdef inline void unfile_vertex(Buckets* buckets, int v) noexcept nogil:
    buckets.following[buckets.preceding[v]] = buckets.following[v]
    buckets.preceding[buckets.following[v]] = buckets.preceding[v]


cdef inline int lowest_vertex(Buckets* buckets) noexcept nogil:
    """A vertex of minimum degree. There must be one."""
    while buckets.following[buckets.n + buckets.lowest] >= buckets.n:
        invariant(buckets.lowest + 1 < buckets.n, "the buckets hold a vertex")
        buckets.lowest += 1
    return buckets.following[buckets.n + buckets.lowest]


cdef inline int earliest_lowest_vertex(Buckets* buckets) noexcept nogil:
    """As `lowest_vertex`, but of equal degrees the one that was filed first."""
    lowest_vertex(buckets)
    return buckets.preceding[buckets.n + buckets.lowest]


cdef inline int peel_latest_first(State* state, const Csr* graph, Peeling* out) except -1 nogil:
    """As `peel`, but of equal degrees the one that fell last goes first.

    Maplex, kPlexS and KPLEX break ties so. It decides their first solution, and with it the size
    of their trees.
    """
    cdef int n = graph.n, top_degree = 0, i, u, v
    cdef int64_t arc
    cdef Buckets buckets
    out.order, out.position = new_ints(&state.arena, n), new_ints(&state.arena, n)
    out.degree, out.degeneracy, out.loose = new_ints(&state.arena, n), 0, 0
    cdef Block* mark = state.arena.top
    cdef int* degree = new_ints(&state.arena, n)  # zero once the vertex is removed
    for v in range(n):
        top_degree = max(top_degree, degree_of(graph, v))
    open_buckets(&state.arena, n, top_degree, &buckets)
    for v in range(n):
        if stopped(state):
            break
        degree[v] = degree_of(graph, v)
        file_vertex(&buckets, v, degree[v])
    for i in range(n):
        if stopped(state):
            break
        v = lowest_vertex(&buckets)
        unfile_vertex(&buckets, v)
        out.order[i], out.position[v], out.degree[v], degree[v] = v, i, degree[v], 0
        out.degeneracy = max(out.degeneracy, out.degree[v])
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            u = graph.neighbours[arc]
            if degree[u]:
                degree[u] -= 1
                unfile_vertex(&buckets, u)
                file_vertex(&buckets, u, degree[u])
    release(&state.arena, mark)
    return 0
