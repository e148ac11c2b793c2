# Dropping the neighbours of a root that have too few neighbours among the others, in a bit matrix
# of one word to the row.

from libc.stdint cimport int8_t
from libc.string cimport memset

from cython_ext.base.bits cimport Word, list_chosen
from cython_ext.base.intrinsics cimport lowest_bit, popcount, scalar
from cython_ext.base.lanes cimport increment_bytes
from cython_ext.engine.context cimport Core, Problem, neighbours_of
from cython_ext.graph.orientation cimport Orientation

cdef enum:
    MOST_THINNED = 63
    CLIQUE_STEPS = 256
    BUCKETS = 1 << 13  # vertices that share one have each other's edges, which only spares them

ctypedef fused Oriented:
    Core
    Orientation


cdef inline const int* lower_row(const Oriented* graph, int v) noexcept nogil:
    if Oriented is Core:
        return neighbours_of(graph, v)
    else:
        return graph.lower + graph.offsets[v]


cdef inline int lower_degree(const Oriented* graph, int v) noexcept nogil:
    if Oriented is Core:
        return graph.lower_degree[v]
    else:
        return graph.offsets[v + 1] - graph.offsets[v]


cdef inline int thin(
    const Oriented* graph, Word* buckets, int* near, int count, const Problem* problem, int size
) noexcept nogil:
    """Keep, in their order, those that may be in a solution of this size. Returns their number.

    It is zero if there is no such solution.
    """
    cdef Word rows[MOST_THINNED]
    cdef int least = size - problem.degree_gap, steps = CLIQUE_STEPS
    load_lower_rows(graph, buckets, near, count, rows)
    cdef Word found = _core_of(rows, count, size - problem.near_gap, least)
    # Without one end of each missing edge, the root's neighbours in the solution are a clique.
    if problem.per_colour == 1 and not _may_hold_clique(rows, found, least, &steps):
        return 0
    # In a k-plex they must be connected, if those of one part would miss too many of another.
    if 1 < problem.per_colour <= size - problem.near_gap + 1:
        found = _in_large_components(rows, found, least)
    return list_chosen(near, near, found)


cdef inline void load_lower_rows(
    const Oriented* graph, Word* buckets, const int* near, int count, Word* rows
) noexcept nogil:
    """Each edge among these vertices is then in one of the rows. The buckets are zero after."""
    cdef Word found
    cdef const int* row
    cdef int i, e
    for i in range(count):
        buckets[near[i] & (BUCKETS - 1)] |= 1ULL << i
    for i in range(count):
        row, found = lower_row(graph, near[i]), 0
        for e in range(lower_degree(graph, near[i])):
            found = scalar(found | buckets[row[e] & (BUCKETS - 1)])
        rows[i] = found
    for i in range(count):
        buckets[near[i] & (BUCKETS - 1)] = 0


cdef inline void count_above(const Word* rows, int count, Word alive, int8_t* above) noexcept nogil:
    """For each of 64 vertices, the rows of those alive that hold it."""
    cdef int i
    memset(above, 0, 64)
    for i in range(count):
        increment_bytes(above, above, rows[i] & -(alive >> i & 1))


cdef inline Word _core_of(const Word* rows, int count, int degree, int least) noexcept nogil:
    cdef int8_t above[64]
    cdef Word before = 0, alive = (1ULL << count) - 1
    cdef int i
    while alive != before and popcount(alive) >= least:
        count_above(rows, count, alive, above)
        before = alive
        for i in range(count):
            alive &= ~(<Word>(above[i] + popcount(rows[i] & before) < degree) << i)
    return alive if popcount(alive) >= least else 0


cdef inline Word _in_large_components(const Word* rows, Word among, int least) noexcept nogil:
    cdef Word component, before, rest, kept = 0
    cdef int i
    while popcount(among) >= least:
        before, component = 0, 1ULL << lowest_bit(among)
        while before != component != among:
            before, rest = component, among
            while rest:
                i, rest = lowest_bit(rest), rest & (rest - 1)
                if (rows[i] | 1ULL << i) & component:
                    component |= (rows[i] | 1ULL << i) & among
        among &= ~component
        if popcount(component) >= least:
            kept |= component
    return kept


cdef inline bint _may_hold_clique(
    const Word* rows, Word among, int size, int* steps
) noexcept nogil:
    """It is also true once the steps run out."""
    cdef Word below, rest = among
    while rest and size > 1 and steps[0] > 0:
        below, rest, steps[0] = rows[lowest_bit(rest)] & among, rest & (rest - 1), steps[0] - 1
        if popcount(below) >= size - 1 and _may_hold_clique(rows, below, size - 1, steps):
            return True
    return rest != 0
