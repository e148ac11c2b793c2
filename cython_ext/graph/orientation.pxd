# Each edge of a large graph, kept at one end. It stands in for the degeneracy order at a fraction
# of the cost, since no vertex is renumbered. If there are hubs, they are lowest, by their degrees.
# The others follow in their own order, which in a mesh leaves each about as many lower neighbours.

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy

from cython_ext.base.bits cimport has_bit
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.intrinsics cimport highest_bit
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.short_lists cimport count_below
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.signatures cimport Signatures
from cython_ext.graph.survivors cimport Survivors, degree_sum

cdef enum:
    HUB_RATIO = 2  # a hub has so many times the mean degree
    HUB_DEGREE = 16  # or this one, since longer rows must be even to be compared quickly
    UNROLLED = 8
    SPARE_ARCS = 32  # rows may be read so far beyond their ends


# Vertex v's lower neighbours are lower[offsets[v]:offsets[v + 1]]. Those are of a higher grade, or
# of the same grade and a lower number.
cdef struct Orientation:
    unsigned char* grade  # zero for a vertex that is left out
    uint32_t* offsets
    int* lower
    bint is_flat  # then there is one grade, and a row may hold vertices that are left out
    Signatures signatures  # of the lower rows


cdef inline int orient(
    State* state, const Survivors* survivors, bint is_flat, Orientation* out
) except -1 nogil:
    """For a graph of fewer than 2³² edges. Incomplete if `stopped`."""
    cdef const Csr* graph = survivors.graph
    cdef int64_t edges = edge_count(graph), ratio = HUB_RATIO * 2 * edges // graph.n
    cdef int64_t common = max(2, min(ratio, <int64_t>HUB_DEGREE))
    cdef int v, least = max(survivors.degree, 1)
    cdef unsigned char* grade = <unsigned char*>allocate_large(&state.arena, graph.n, 1)
    cdef uint32_t* offsets = <uint32_t*>allocate_large(&state.arena, graph.n + 1, sizeof(uint32_t))
    cdef int* end = many_ints(&state.arena, min(edges, degree_sum(survivors)) + SPARE_ARCS)
    cdef Orientation arcs = Orientation(grade, offsets, end, is_flat, Signatures(NULL, 0))
    for v in range(graph.n):
        grade[v] = has_bit(survivors.alive, v) & (degree_of(graph, v) >= least)
        if not arcs.is_flat:
            grade[v] *= _grade(max(common, degree_of(graph, v)))
    for v in range(graph.n):
        if stopped(state):
            break
        if grade[v]:
            end = _copy_lower(graph, &arcs, v, end)
        offsets[v + 1] = end - arcs.lower
    out[0] = arcs
    return 0


cdef inline int _grade(int64_t degree) noexcept nogil:
    """Eight grades for each power of two, from 2 on."""
    cdef int power = highest_bit(degree)
    return 8 * power + (8 * degree >> power & 7)


cdef inline int* _copy_lower(
    const Csr* graph, const Orientation* arcs, int v, int* copy
) noexcept nogil:
    """In steps of a fixed length, since the end of a short row would be mispredicted."""
    cdef const unsigned char* grade = arcs.grade
    cdef const int* row = graph.neighbours + graph.offsets[v]
    cdef int j, u, left = degree_of(graph, v), own = grade[v]
    cdef int64_t readable = graph.offsets[graph.n] - graph.offsets[v]
    while left > 0 and readable >= UNROLLED:
        if arcs.is_flat:
            memcpy(copy, row, UNROLLED * sizeof(int))
            copy += count_below(row, left, v)
        else:
            for j in range(UNROLLED):
                u = copy[0] = row[j]
                copy += (grade[u] + (u < v) > own) & (j < left)
        row, left, readable = row + UNROLLED, left - UNROLLED, readable - UNROLLED
    for j in range(left):
        u = copy[0] = row[j]
        copy += u < v if arcs.is_flat else grade[u] + (u < v) > own
    return copy
