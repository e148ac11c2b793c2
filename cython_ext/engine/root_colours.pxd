# Closing roots by one greedy colouring. Without one end of each missing edge, a defective clique
# is a clique, so each member sees as many colours as it needs neighbours, and its root sees them
# all below itself. In a social network few roots do.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.bits cimport clear_bit, count_bits, has_bit, list_bits, set_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.context cimport Core, Search, neighbours_of
from cython_ext.graph.colouring cimport Colouring, add_lower_neighbours, prefetch_rows
from cython_ext.graph.palette cimport Colours, Palette, colour_next, palette_of
from cython_ext.graph.survivors cimport Survivors, choose_none

cdef enum:
    WORTH_A_ROUND = 8  # if the last one dropped one vertex in so many


cdef inline int bound_core_by_colours(Search* search) except -1 nogil:
    """For a problem whose solutions take one vertex of a colour."""
    cdef State* state = search.state
    cdef Core* core = &search.core
    cdef Block* mark = state.arena.top
    cdef Colours colours = Colours(new_bytes(&state.arena, core.graph.n), 0)
    cdef Palette palette
    cdef int* bound = search.queue.root_bound
    cdef int v
    for v in range(core.graph.n):
        palette = colour_next(&colours, v, neighbours_of(core, v), core.lower_degree[v])
        if not palette.first_free or stopped(state):
            break
        bound[v] = min(bound[v], palette.size + search.problem.degree_gap)
    release(&state.arena, mark)
    return 0


cdef inline int choose_colourful(
    const Colouring* colouring, int degree, bint allows_far, Survivors* out
) except -1 nogil:
    """Vertices that hold every solution whose members need this degree, of one or more.

    All vertices of that degree are coloured. Incomplete if `stopped`.
    """
    cdef State* state = colouring.state
    cdef int i, before
    choose_none(state, &state.graph, degree, out)
    for i in range(colouring.done):
        if colouring.seen[i] >= degree:
            set_bit(out.alive, colouring.order[i])
    add_lower_neighbours(colouring, out)
    # The clique can keep the root, so a member sees enough among the root and its neighbours alone.
    cdef Colours kept = Colours(new_bytes(&state.arena, state.graph.n), colouring.colours.count)
    cdef int* near = new_ints(&state.arena, out.count)
    for i in range(list_bits(near, out.alive, words_for(state.graph.n))):
        kept.of[near[i]] = colouring.colours.of[near[i]]
    while not stopped(state):
        before = out.count
        _drop_colourless(state, &kept, near, out)
        if out.count >= before - before // WORTH_A_ROUND:
            break
    if allows_far:
        _add_non_neighbours(state, &kept, near, out)
    return 0


cdef inline bint _sees_enough(const Colours* kept, const Survivors* among, int v) noexcept nogil:
    cdef const Csr* graph = among.graph
    cdef const int* row = graph.neighbours + graph.offsets[v]
    return palette_of(kept, row, degree_of(graph, v)).size >= among.degree


cdef inline void _drop_colourless(
    State* state, Colours* kept, int* near, Survivors* out
) noexcept nogil:
    cdef int i, v, before = out.count
    out.count = 0
    for i in range(before):
        prefetch_rows(out.graph, near + i, before - i)
        v = near[out.count] = near[i]
        if stopped(state) or _sees_enough(kept, out, v):
            out.count += 1
        else:
            kept.of[v] = 0
            clear_bit(out.alive, v)


cdef inline int _add_non_neighbours(
    State* state, const Colours* kept, const int* near, Survivors* out
) except -1 nogil:
    """No degree beyond a byte leaves any vertex, and a count that wraps only repeats a test."""
    cdef const Csr* graph = out.graph
    cdef unsigned char* shared = new_bytes(&state.arena, graph.n)
    cdef int i, u
    cdef int64_t e
    for i in range(out.count):
        if stopped(state):
            break
        prefetch_rows(graph, near + i, out.count - i)
        for e in range(graph.offsets[near[i]], graph.offsets[near[i] + 1]):
            u = graph.neighbours[e]
            shared[u] += 1
            if shared[u] == out.degree and not has_bit(out.alive, u) and _sees_enough(kept, out, u):
                set_bit(out.alive, u)
    out.count = count_bits(out.alive, words_for(graph.n))
    return 0
