# The edges among a root's later neighbours, which rule out most roots of a random graph. No hub's
# list is read, since a hub has few later neighbours.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bytes
from cython_ext.base.csr cimport Csr
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.small_optima.defective.densest cimport Densest, least_degree, pairs

cdef enum:
    MOST_REMEMBERED = 254


cdef struct Triangles:
    const Csr* graph
    const int* later_degree
    unsigned char* marked  # zero between uses
    unsigned char* known  # by root: one more than their number, or zero


cdef inline int open_triangles(
    Arena* arena, const Csr* graph, const int* later_degree, Triangles* out
) except -1 nogil:
    out[0] = Triangles(graph, later_degree, new_bytes(arena, graph.n), new_bytes(arena, graph.n))
    return 0


cdef inline bint has_enough_triangles(Triangles* t, const Densest* table, int root) noexcept nogil:
    """A set with j later neighbours misses the root's other pairs, and the non-edges among them."""
    cdef int64_t budget = pairs(table.size) - table.need
    # From one on, a further neighbour saves one pair and costs at least one.
    cdef int j = <int>max(table.size - 1 - budget, least_degree(table), 0)
    if j == 0:
        return True
    if j > min(t.later_degree[root], table.size - 1):
        return False
    cdef int64_t needed = pairs(j) + (table.size - 1 - j) - budget
    if needed <= 0 or table.state.is_two_mode:
        return needed <= 0
    return needed <= (t.known[root] - 1 if t.known[root] else _count(t, root, needed))


cdef inline const int* _later(const Triangles* t, int v) noexcept nogil:
    return t.graph.neighbours + t.graph.offsets[v + 1] - t.later_degree[v]


cdef inline int64_t _count(Triangles* t, int root, int64_t enough) noexcept nogil:
    """It may stop at `enough`."""
    cdef const int* near = _later(t, root)
    cdef const int* row
    cdef unsigned char* marked = t.marked
    cdef int i, e, count = t.later_degree[root]
    cdef int64_t edges = 0
    _look_ahead(t, root)
    for i in range(count):
        marked[near[i]] = 1
    for i in range(count - 1):
        if edges >= enough:
            break
        row = _later(t, near[i])
        for e in range(t.later_degree[near[i]]):
            edges += marked[row[e]]
    for i in range(count):
        marked[near[i]] = 0
    if edges < min(enough, <int64_t>MOST_REMEMBERED):
        t.known[root] = edges + 1
    return edges


cdef inline void _look_ahead(const Triangles* t, int root) noexcept nogil:
    """To the rows that the next root reads, and to their places for the one after it."""
    cdef int i, v, soon = max(root - 1, 0), later = max(root - 2, 0)
    for i in range(t.later_degree[later]):
        v = _later(t, later)[i]
        prefetch(t.graph.offsets + v + 1)
        prefetch(t.later_degree + v)
    for i in range(t.later_degree[soon] - 1):
        v = _later(t, soon)[i]
        prefetch(_later(t, v))
        prefetch(t.graph.neighbours + t.graph.offsets[v + 1] - 1)
