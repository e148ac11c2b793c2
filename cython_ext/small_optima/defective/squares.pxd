# The cycles of four through a root and later vertices. A set without many triangles needs them,
# and in a random graph or a mesh few roots have enough.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, allocate, new_bytes
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.small_optima.defective.densest cimport Densest, fewest_neighbours
from cython_ext.small_optima.defective.triangles cimport (
    MANY, Triangles, edges_among, later_row, look_ahead,
)

cdef enum:
    LONGEST_READ = 1024
    MOST_READ = 8192  # entries in all
    LEVELS = 4


# How many of a root's later neighbours the other later vertices share with it, up to MANY.
cdef struct Shares:
    unsigned char is_known
    unsigned char unread  # neighbours whose rows are too long, and which any vertex may share
    unsigned char beyond[LEVELS]  # the vertices that share more than 1, 2, ... of the others


cdef struct Squares:
    Triangles* triangles
    unsigned char* shared  # by vertex; zero between uses
    Shares* of  # by root


cdef inline int open_squares(Arena* arena, Triangles* triangles, Squares* out) except -1 nogil:
    cdef int n = triangles.graph.n
    out[0] = Squares(triangles, new_bytes(arena, n), <Shares*>allocate(arena, n, sizeof(Shares)))
    return 0


cdef inline bint has_enough_squares(Squares* s, const Densest* table, int root) noexcept nogil:
    """A set is the root, so many of its neighbours, and the far vertices."""
    cdef int near, far, most_near = min(s.triangles.later_degree[root], table.size - 1)
    cdef int64_t lacking
    if s.triangles.later_degree[root] >= MANY:
        return True
    for near in range(fewest_neighbours(table), most_near + 1):
        far = table.size - 1 - near
        lacking = table.need - near - table.most[far]
        if lacking > min(near, 1) * far:
            lacking -= min(edges_among(s.triangles, root, near), table.most[near])
        if lacking <= min(near, 1) * far:
            return True
        if lacking <= <int64_t>near * far and lacking <= _edges_between(s, root, near, far):
            return True
    return False


cdef inline int64_t _edges_between(Squares* s, int root, int near, int far) noexcept nogil:
    cdef Shares* shares = s.of + root
    if not shares.is_known:
        _count_shares(s, root, shares)
    cdef int level, count, granted = min(near, 1 + shares.unread)
    cdef int64_t edges = <int64_t>granted * far
    for level in range(near - granted):
        count = shares.beyond[min(level, LEVELS - 1)]
        edges += far if count == MANY else min(far, count)
    return edges


cdef inline void _count_shares(Squares* s, int root, Shares* out) noexcept nogil:
    cdef const Csr* graph = s.triangles.graph
    cdef const int* near = later_row(s.triangles, root)
    cdef const int* row
    cdef unsigned char* shared = s.shared
    cdef int reached[MOST_READ]
    cdef int i, j, length, count = s.triangles.later_degree[root], read = 0, again = 0
    look_ahead(s.triangles, root)
    for i in range(count):
        row, length = graph.neighbours + graph.offsets[near[i]], degree_of(graph, near[i])
        if length > min(<int>LONGEST_READ, MOST_READ - read):
            out.unread += 1
            continue
        for j in range(length):
            reached[read] = row[j]
            read += row[j] > root
    for i in range(read):
        shared[reached[i]] += 1
    for i in range(count):
        shared[near[i]] = 0
    for i in range(read):  # the list becomes one of the counts above 1
        j = reached[i]
        reached[again], shared[j] = shared[j], 0
        again += reached[again] > 1
    for i in range(again):
        for j in range(min(reached[i] - 1, <int>LEVELS)):
            out.beyond[j] += out.beyond[j] < MANY
    out.is_known = True
