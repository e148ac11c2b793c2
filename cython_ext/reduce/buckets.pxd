# A priority queue of vertices by degree. Among equals, the one filed last comes first.

from cython_ext.base.arena cimport Arena, new_ints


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
        buckets.lowest += 1
    return buckets.following[buckets.n + buckets.lowest]
