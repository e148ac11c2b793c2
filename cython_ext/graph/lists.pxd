# Adjacency lists that can shrink in place.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport scalar


# Vertex v's neighbours, ascending, are neighbours[begin[v]:end[v]].
cdef struct Lists:
    int n
    int64_t* begin
    int64_t* end
    int* neighbours


cdef inline Lists lists_of(const Csr* graph) noexcept nogil:
    cdef Lists lists
    lists.n, lists.neighbours = graph.n, graph.neighbours
    lists.begin, lists.end = graph.offsets, graph.offsets + 1
    return lists


cdef inline int list_length(const Lists* lists, int v) noexcept nogil:
    return <int>(lists.end[v] - lists.begin[v])


cdef inline int64_t first_arc_from(const Lists* lists, int v, int first) noexcept nogil:
    """Where v's neighbours numbered `first` or higher begin."""
    cdef int64_t half, arc = lists.begin[v], length = lists.end[v] - arc
    if length == 0 or lists.neighbours[arc] >= first:
        return arc
    while length > 1:
        half = length >> 1
        arc += half if lists.neighbours[arc + half] < first else 0
        length -= half
    return arc + 1


cdef inline Word slots_met(const Lists* lists, int v, const int* slot) noexcept nogil:
    """Its row among fewer than 64 vertices. Their slots count from 1, and all others have 0."""
    cdef Word found = 0
    cdef int64_t arc
    for arc in range(lists.begin[v], lists.end[v]):
        found = scalar(found | 1ULL << slot[lists.neighbours[arc]])
    return found >> 1


cdef inline int count_lower(const Csr* graph, int v) noexcept nogil:
    """Its neighbours with lower numbers."""
    cdef Lists lists = lists_of(graph)
    return <int>(first_arc_from(&lists, v, v) - graph.offsets[v])


cdef inline bint has_lower_degree(const Csr* graph, int degree) noexcept nogil:
    """Whether some vertex has so many lower neighbours, as the highest of any such core would."""
    cdef int v
    for v in range(graph.n - 1, -1, -1):
        if degree_of(graph, v) >= degree:
            if degree == 0 or graph.neighbours[graph.offsets[v] + degree - 1] < v:
                return True
    return False


cdef inline int64_t find_arc(const Lists* lists, int u, int v) noexcept nogil:
    """The place of v in u's list, or -1."""
    cdef int64_t arc = first_arc_from(lists, u, v)
    return arc if arc < lists.end[u] and lists.neighbours[arc] == v else -1
