# Closing roots by one greedy colouring. Without one end of each missing edge, a defective clique is
# a clique, and any one member can stay. That clique's root sees a colour for each of its other
# vertices among its lower neighbours. In a social network few roots see so many.

from cython_ext.base.arena cimport Block, new_bytes, release
from cython_ext.base.bits cimport clear_bit, set_bit
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.context cimport Core, Search, neighbours_of
from cython_ext.graph.colouring cimport Colouring, add_lower_neighbours, prefetch_rows
from cython_ext.graph.cores cimport is_worth_a_round
from cython_ext.graph.palette cimport Colours, Palette, colour_next, palette_of
from cython_ext.graph.survivors cimport Survivors, choose_none, list_survivors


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
    const Colouring* colouring, int degree, Survivors* out
) except -1 nogil:
    """Vertices that hold every clique whose members have this degree. Incomplete if `stopped`.

    All vertices of that degree are coloured.
    """
    cdef State* state = colouring.state
    cdef int i, before
    choose_none(state, &state.graph, degree, out)
    for i in range(colouring.done):
        if colouring.seen[i] >= degree:
            set_bit(out.alive, colouring.order[i])
    add_lower_neighbours(colouring, out)
    cdef Colours kept = Colours(new_bytes(&state.arena, state.graph.n), colouring.colours.count)
    cdef int* listed = list_survivors(state, out)
    for i in range(out.count):
        kept.of[listed[i]] = colouring.colours.of[listed[i]]
    while not stopped(state):
        before = out.count
        _drop_colourless(state, &kept, listed, out)
        if not is_worth_a_round(before, out.count):
            break
    return 0


cdef inline void _drop_colourless(
    State* state, Colours* kept, int* listed, Survivors* out
) noexcept nogil:
    """Those that see too few colours among the rest."""
    cdef const Csr* graph = out.graph
    cdef const int* row
    cdef int i, v, before = out.count
    out.count = 0
    for i in range(before):
        prefetch_rows(graph, listed + i, before - i)
        v = listed[out.count] = listed[i]
        row = graph.neighbours + graph.offsets[v]
        if stopped(state) or palette_of(kept, row, degree_of(graph, v)).size >= out.degree:
            out.count += 1
        else:
            kept.of[v] = 0
            clear_bit(out.alive, v)
