# The edges among a root's later neighbours, which rule out most roots of a sparse graph. They are
# counted once for all sizes. No hub's list is read, since a hub has few later neighbours.

from libc.stdint cimport int64_t
from libc.string cimport memcmp

from cython_ext.base.arena cimport Arena, allocate, new_bytes
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.small_optima.defective.densest cimport (
    Densest, fewest_neighbours, least_shared, pairs,
)

cdef enum:
    MANY = 255  # stands for any larger count too


cdef struct Neighbourhood:
    unsigned char is_known
    unsigned char edges
    unsigned char degeneracy  # an upper bound


cdef struct Triangles:
    const Csr* graph
    const int* later_degree
    unsigned char* marked  # zero between uses
    Neighbourhood* of  # by root


cdef inline int open_triangles(
    Arena* arena, const Csr* graph, const int* later_degree, bint are_none, Triangles* out
) except -1 nogil:
    cdef Neighbourhood* of = <Neighbourhood*>allocate(arena, graph.n, sizeof(Neighbourhood))
    cdef int v
    for v in range(graph.n if are_none else 0):
        of[v].is_known = True
    out[0] = Triangles(graph, later_degree, new_bytes(arena, graph.n), of)
    return 0


cdef inline bint has_enough_triangles(Triangles* t, const Densest* table, int root) noexcept nogil:
    """A set with j later neighbours misses the root's other pairs, and the non-edges among them."""
    cdef int j = fewest_neighbours(table), shared = least_shared(table)
    cdef int64_t budget = pairs(table.size) - table.need
    if j > min(t.later_degree[root], table.size - 1):
        return False
    if shared > 0 and edges_among(t, root, shared + 1) < pairs(shared + 1):
        return False  # the neighbours hold no core of that degree
    # Once the neighbours must miss a pair, a further one saves one pair and costs at least one.
    cdef int64_t needed = pairs(j) + (table.size - 1 - j) - budget
    return needed <= 0 or needed <= edges_among(t, root, j)


cdef inline int64_t edges_among(Triangles* t, int root, int count) noexcept nogil:
    """A bound for so many of its later neighbours."""
    if not t.of[root].is_known:
        t.of[root] = _look_at(t, root)
    cdef Neighbourhood near = t.of[root]
    cdef int64_t edges = pairs(count)
    if near.degeneracy < min(count, <int>MANY):
        edges -= pairs(count - near.degeneracy)
    return edges if near.edges == MANY else min(edges, <int64_t>near.edges)


cdef inline bint may_start_triangle(const Triangles* t, int root) noexcept nogil:
    return not t.of[root].is_known or t.of[root].edges > 0


cdef inline void rule_out_triangles(Triangles* t, int root) noexcept nogil:
    t.of[root] = Neighbourhood(True, 0, 0)


cdef inline void rule_out_core(Triangles* t, int root, int degree) noexcept nogil:
    """Note that its later neighbours hold none of this positive degree."""
    t.of[root].degeneracy = min(<int>t.of[root].degeneracy, degree - 1)


cdef inline const int* later_row(const Triangles* t, int v) noexcept nogil:
    return t.graph.neighbours + t.graph.offsets[v + 1] - t.later_degree[v]


cdef inline bint has_earlier_twin(const Triangles* t, int root) noexcept nogil:
    """Whether its last earlier neighbour has the same later ones, and so can take its place."""
    cdef const int* near = later_row(t, root)
    cdef int count = t.later_degree[root]
    if count == degree_of(t.graph, root):
        return False
    cdef int twin = (near - 1)[0]
    return t.later_degree[twin] == count + 1 and (
        memcmp(later_row(t, twin) + 1, near, count * sizeof(int)) == 0
    )


cdef inline Neighbourhood _look_at(Triangles* t, int root) noexcept nogil:
    cdef const int* near = later_row(t, root)
    cdef const int* row
    cdef unsigned char* marked = t.marked
    cdef int i, e, found, most = 0, count = t.later_degree[root]
    cdef int64_t edges = 0
    look_ahead(t, root)
    for i in range(count):
        marked[near[i]] = 1
    for i in range(count - 1):
        row, found = later_row(t, near[i]), 0
        for e in range(t.later_degree[near[i]]):
            found += marked[row[e]]
        edges, most = edges + found, max(most, found)
    for i in range(count):
        marked[near[i]] = 0
    return Neighbourhood(True, min(edges, <int64_t>MANY), min(most, <int>MANY))


cdef inline void look_ahead(const Triangles* t, int root) noexcept nogil:
    """To the rows that the next root reads, and to their places for the one after it."""
    cdef int i, v, soon = max(root - 1, 0), later = max(root - 2, 0)
    for i in range(t.later_degree[later]):
        v = later_row(t, later)[i]
        prefetch(t.graph.offsets + v + 1)
        prefetch(t.later_degree + v)
    for i in range(t.later_degree[soon]):
        v = later_row(t, soon)[i]
        prefetch(later_row(t, v))
        prefetch(t.graph.neighbours + t.graph.offsets[v + 1] - 1)
