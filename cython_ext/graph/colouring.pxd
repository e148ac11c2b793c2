# A greedy colouring of the input graph, from its highest degree down. A vertex's lower neighbours
# are those that come before it.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport new_bitsets, new_bytes
from cython_ext.base.bits cimport Word, count_bits, has_bit, set_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport prefetch_row
from cython_ext.graph.hubs cimport list_by_degree
from cython_ext.graph.palette cimport LAST_COLOUR, Colours, Palette, colour_next
from cython_ext.graph.row_stream cimport ROWS_AHEAD
from cython_ext.graph.survivors cimport Survivors, choose_none

cdef enum:
    MOST_LEADERS = 63


# A vertex whose colour is high for its number of lower neighbours, and so likely to top a clique.
cdef struct Leader:
    int vertex
    int promise


cdef struct Colouring:
    State* state
    Colours colours
    int* order
    unsigned char* seen  # by place in the order: the colours of the lower neighbours
    int listed_degree  # the order goes down to this one
    int listed
    int done
    Leader leaders[MOST_LEADERS + 1]  # best first; the last is scratch


cdef inline int begin_colouring(State* state, Colouring* out) except -1 nogil:
    memset(out, 0, sizeof(Colouring))
    out.state, out.listed_degree = state, LAST_COLOUR + 1
    out.seen = new_bytes(&state.arena, state.graph.n)
    out.colours.of = new_bytes(&state.arena, state.graph.n)
    return 0


cdef inline void prefetch_rows(const Csr* graph, const int* vertices, int count) noexcept nogil:
    if count > 2 * ROWS_AHEAD:
        prefetch(graph.offsets + vertices[2 * ROWS_AHEAD])
        prefetch_row(graph, vertices[ROWS_AHEAD // 2])


cdef inline bint colour_down_to(Colouring* colouring, int degree, bint for_leaders) except -1 nogil:
    """Go on to that degree. False if the colours or the time ran out.

    For the leaders, it ends where no vertex could need a new colour.
    """
    cdef const Csr* graph = &colouring.state.graph
    cdef Colours* colours = &colouring.colours
    cdef Palette palette
    cdef int v
    degree = min(degree, <int>LAST_COLOUR)
    if degree < colouring.listed_degree:  # the new order begins as the old one did
        colouring.order = list_by_degree(colouring.state, degree, &colouring.listed)
        colouring.listed_degree = degree
    while colouring.done < colouring.listed:
        if colours.count == LAST_COLOUR or stopped(colouring.state):
            return False
        v = colouring.order[colouring.done]
        if degree_of(graph, v) < max(degree, colours.count * for_leaders):
            break
        prefetch_rows(graph, colouring.order + colouring.done, colouring.listed - colouring.done)
        palette = colour_next(colours, v, graph.neighbours + graph.offsets[v], degree_of(graph, v))
        _rank(colouring.leaders, v, palette.first_free, palette.coloured)
        colouring.seen[colouring.done] = palette.size
        colouring.done += 1
    return not stopped(colouring.state)


cdef inline void _rank(Leader* leaders, int v, int colour, int lower_degree) noexcept nogil:
    cdef int i = MOST_LEADERS, promise = colour * colour * colour // (lower_degree + 1)
    while i > 0 and leaders[i - 1].promise < promise:
        leaders[i] = leaders[i - 1]
        i -= 1
    leaders[i] = Leader(v, promise)


cdef inline int count_seeing(const Colouring* colouring, int least) noexcept nogil:
    """The vertices whose lower neighbours have so many colours."""
    cdef int i, count = 0
    for i in range(colouring.done):
        count += colouring.seen[i] >= least
    return count


cdef inline int choose_leaders(
    const Colouring* colouring, int start, int end, Survivors* out
) except -1 nogil:
    """Those between these ranks and their lower neighbours. The degree is half their colour."""
    cdef int i, v
    choose_none(colouring.state, &colouring.state.graph, LAST_COLOUR, out)
    for i in range(start, end):
        if colouring.leaders[i].promise > 0:
            v = colouring.leaders[i].vertex
            set_bit(out.alive, v)
            out.degree = min(out.degree, colouring.colours.of[v] // 2)
    return add_lower_neighbours(colouring, out)


cdef inline int add_lower_neighbours(const Colouring* colouring, Survivors* out) except -1 nogil:
    """Incomplete if `stopped`."""
    cdef const Csr* graph = out.graph
    cdef int i, u, v, words = words_for(graph.n)
    cdef int64_t e
    cdef Word* lower = new_bitsets(&colouring.state.arena, 1, words)
    for i in range(colouring.done):
        v = colouring.order[i]
        if has_bit(out.alive, v) and not stopped(colouring.state):
            for e in range(graph.offsets[v], graph.offsets[v + 1]):
                u = graph.neighbours[e]
                out.alive[u >> 6] |= lower[u >> 6] & 1ULL << (u & 63)
        set_bit(lower, v)
    out.count = count_bits(out.alive, words)
    return 0
