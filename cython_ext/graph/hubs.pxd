# The vertices of highest degree, as a sample of a large graph that may hold a good solution.

from libc.stdint cimport uint64_t

from cython_ext.base.arena cimport Block, new_ints, release
from cython_ext.base.bits cimport count_bits, set_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.state cimport State
from cython_ext.graph.row_stream cimport count_neighbours_in
from cython_ext.graph.survivors cimport Survivors, choose_by_degree, list_survivors

cdef enum:
    DEGREE_CLASSES = 4096
    FLAT_PERCENT = 150  # the mean squared degree, as a share of the squared mean degree
    PROBED = 16
    SELDOM = 4  # a hub that is apart has fewer neighbours among the others


cdef inline bint is_flat(const Csr* graph) noexcept nogil:
    """Whether hubs play no part in it, as in a mesh or a random graph."""
    cdef double ends = 2 * edge_count(graph)
    cdef uint64_t squares = 0
    cdef int v
    for v in range(graph.n):
        squares += <uint64_t>degree_of(graph, v) * degree_of(graph, v)
    return 100.0 * squares * graph.n <= FLAT_PERCENT * ends * ends


cdef inline int choose_hubs(
    State* state, const Csr* graph, int most, Survivors* out
) except -1 nogil:
    """No more than so many, and so none in a regular graph."""
    return choose_by_degree(state, graph, _hub_degree(state, graph, most), out)


cdef inline int _hub_degree(State* state, const Csr* graph, int most) except -1 nogil:
    """The least degree that no more than `most` vertices reach, up to DEGREE_CLASSES."""
    cdef Block* mark = state.arena.top
    cdef int* tally = new_ints(&state.arena, DEGREE_CLASSES)
    cdef int v, own, degree = 0
    for v in range(graph.n):
        own = _degree_class(graph, v)
        if own >= degree:  # seldom, whereas counts of a mesh's one degree wait for one another
            tally[own] += 1
            most -= 1
            while most < 0:
                degree, most = degree + 1, most + tally[degree]
    release(&state.arena, mark)
    return degree


cdef inline int* list_by_degree(State* state, int degree, int* count) except NULL nogil:
    """The vertices of at least this degree, highest first up to DEGREE_CLASSES, then by number."""
    cdef Survivors chosen
    choose_by_degree(state, &state.graph, degree, &chosen)
    count[0] = chosen.count
    cdef int* order = new_ints(&state.arena, chosen.count)
    cdef Block* mark = state.arena.top
    cdef const int* listed = list_survivors(state, &chosen)
    cdef int* end = new_ints(&state.arena, DEGREE_CLASSES)
    cdef int i, own
    for i in range(chosen.count):
        end[_degree_class(chosen.graph, listed[i])] += 1
    for own in range(DEGREE_CLASSES - 1, 0, -1):
        end[own - 1] += end[own]
    for i in range(chosen.count - 1, -1, -1):
        own = _degree_class(chosen.graph, listed[i])
        end[own] -= 1
        order[end[own]] = listed[i]
    release(&state.arena, mark)
    return order


cdef inline int _degree_class(const Csr* graph, int v) noexcept nogil:
    return min(degree_of(graph, v), DEGREE_CLASSES - 1)


cdef inline void break_ties(Survivors* hubs, int most) noexcept nogil:
    """Where ties leave few hubs, add vertices of the next degree from the middle of the graph."""
    cdef int v
    for v in range(hubs.graph.n // 2, hubs.graph.n if hubs.count < most // 4 else 0):
        if hubs.count < most and degree_of(hubs.graph, v) == hubs.degree - 1:
            set_bit(hubs.alive, v)
            hubs.count += 1


cdef inline bint are_apart(State* state, const Survivors* hubs) except -1 nogil:
    """Whether they are seldom adjacent, judged by a few."""
    cdef const int* listed = list_survivors(state, hubs)
    cdef int i, found, apart = 0, probed = min(hubs.count, <int>PROBED)
    for i in range(probed):
        count_neighbours_in(
            hubs.graph, hubs.alive, listed + i * hubs.count // probed, 1, SELDOM, &found
        )
        apart += found < SELDOM
    return 2 * apart >= probed


cdef inline int add_neighbours(State* state, Survivors* sample, int most) except -1 nogil:
    """Up to so many, in equal shares."""
    cdef const Csr* graph = sample.graph
    cdef const int* listed = list_survivors(state, sample)
    cdef int i, j
    for i in range(sample.count):
        for j in range(min(degree_of(graph, listed[i]), most // sample.count)):
            set_bit(sample.alive, graph.neighbours[graph.offsets[listed[i]] + j])
    sample.count = count_bits(sample.alive, words_for(graph.n))
    return 0
