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


# The later vertices that are opposite a root in a square without a chord to it.
cdef struct Corners:
    int count
    int vertices[MOST_READ]
    unsigned char shares[MOST_READ]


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
    cdef Corners corners
    if not shares.is_known:
        list_corners(s, root, &corners)
    cdef int level, count, granted = min(near, 1 + shares.unread)
    cdef int64_t edges = <int64_t>granted * far
    for level in range(near - granted):
        count = shares.beyond[min(level, LEVELS - 1)]
        edges += far if count == MANY else min(far, count)
    return edges


cdef inline bint may_start_square(const Squares* s, int root) noexcept nogil:
    return not s.of[root].is_known or s.of[root].unread > 0 or s.of[root].beyond[0] > 0


cdef inline void _note_shares(Shares* out, const Corners* corners, int unread) noexcept nogil:
    cdef int i, level
    out.is_known, out.unread = True, unread
    for i in range(corners.count):
        for level in range(min(corners.shares[i] - 1, <int>LEVELS)):
            out.beyond[level] += out.beyond[level] < MANY


cdef inline int list_corners(Squares* s, int root, Corners* out) noexcept nogil:
    """For a root with fewer than MANY later neighbours. Returns how many of them it left unread."""
    cdef const Csr* graph = s.triangles.graph
    cdef const int* near = later_row(s.triangles, root)
    cdef const int* row
    cdef unsigned char* shared = s.shared
    cdef int* reached = out.vertices
    cdef int i, j, v, length, count = s.triangles.later_degree[root], read = 0, unread = 0, kept = 0
    look_ahead(s.triangles, root)
    for i in range(count):
        row, length = graph.neighbours + graph.offsets[near[i]], degree_of(graph, near[i])
        if length > min(<int>LONGEST_READ, MOST_READ - read):
            unread += 1
            continue
        for j in range(length):
            reached[read] = row[j]
            read += row[j] > root
    for i in range(read):
        shared[reached[i]] += 1
    for i in range(count):
        shared[near[i]] = 0
    for i in range(read):
        v = reached[kept] = reached[i]
        j = out.shares[kept] = shared[v]
        shared[v] = 0
        kept += j > 1
    out.count = kept
    if not s.of[root].is_known:
        _note_shares(s.of + root, out, unread)
    return unread
