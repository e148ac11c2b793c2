# The degeneracy order of a large or sparse graph, and the graph in that order.
# Each step reaches into one array at random, where `peel` and `induce` reach into three.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bitsets, release
from cython_ext.base.bits cimport Word, set_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport Peeling, induce, peel
from cython_ext.graph.survivors cimport ROWS_AHEAD, Survivors, extract
from cython_ext.graph.sweep cimport sweep

cdef enum:
    CACHED_VERTICES = 1 << 16
    # The last so many vertices go strictly by minimum degree, or so many times the degree reached.
    LEAST_STRICT = 512
    STRICT_PER_DEGREE = 8
    SHORT_ROW = 48


cdef inline int peel_large(
    State* state, const Csr* graph, int degree, Peeling* out
) except -1 nogil:
    """As `peel`, but until the rest is small or dense, vertices go core by core.

    That is much faster, and then no positions are set. All cores below this degree count as one.
    """
    if _is_peeled_strictly(state, graph.n, 2 * edge_count(graph) // max(graph.n, 1)):
        return peel(state, graph, out)
    out.order, out.degree = many_ints(&state.arena, graph.n + 1), many_ints(&state.arena, graph.n)
    out.position, out.degeneracy = NULL, 0
    cdef Block* mark = state.arena.top
    cdef Word* alive = new_bitsets(&state.arena, 1, words_for(graph.n))
    cdef Survivors rest = Survivors(graph, alive, 0, degree)
    _peel_by_cores(state, &rest, out)
    if not stopped(state):
        _peel_rest(state, &rest, out)
    release(&state.arena, mark)
    return 0


cdef inline bint _is_peeled_strictly(const State* state, int count, int64_t degree) noexcept nogil:
    """It holds for every set that could be a solution, where that degree is its least."""
    return count <= max(<int64_t>LEAST_STRICT, STRICT_PER_DEGREE * degree + 2 * state.k)


cdef inline int _peel_by_cores(State* state, Survivors* rest, Peeling* out) except -1 nogil:
    """Mark the vertices that it leaves."""
    cdef const Csr* graph = rest.graph
    cdef const int* neighbours = graph.neighbours
    cdef int* degree = many_ints(&state.arena, graph.n)
    cdef int* waiting = many_ints(&state.arena, graph.n)
    cdef int* order = out.order  # the queue too: `done` to `queued` have a degree within `level`
    cdef int i, u, v, kept, passed, count = graph.n, level = -1, done = 0, queued = 0
    cdef int64_t e
    for v in range(graph.n):
        degree[v], waiting[v] = degree_of(graph, v), v
    while not _is_peeled_strictly(state, graph.n - done, level) and not stopped(state):
        if done == queued:
            passed, level, kept = level, max(level + 1, rest.degree - 1), 0
            for i in range(count):
                v = order[queued] = waiting[kept] = waiting[i]
                queued += (passed < degree[v]) & (degree[v] <= level)
                kept += degree[v] > level
            count = kept
            continue
        if done + 2 * ROWS_AHEAD < queued:
            prefetch(graph.offsets + order[done + 2 * ROWS_AHEAD])
        if done + ROWS_AHEAD < queued:
            prefetch(neighbours + graph.offsets[order[done + ROWS_AHEAD]])
            prefetch(neighbours + graph.offsets[order[done + ROWS_AHEAD]] + 16)
        v = order[done]
        done += 1
        out.degree[v], out.degeneracy = degree[v], level
        for e in range(graph.offsets[v], graph.offsets[v + 1]):
            u = order[queued] = neighbours[e]
            degree[u] -= 1
            queued += degree[u] == level
    out.loose, rest.count = done, graph.n - done
    for i in range(done, queued):
        set_bit(rest.alive, order[i])
    for i in range(count):
        if degree[waiting[i]] > level:
            set_bit(rest.alive, waiting[i])
    return 0


cdef inline int _peel_rest(State* state, const Survivors* rest, Peeling* out) except -1 nogil:
    cdef Csr graph
    cdef Peeling peeling
    cdef const int* original = extract(state, rest, &graph)
    cdef int i
    if stopped(state):
        return 0
    peel(state, &graph, &peeling)
    for i in range(graph.n):
        out.order[out.loose + i] = original[peeling.order[i]]
        out.degree[original[i]] = peeling.degree[i]
    out.degeneracy = max(out.degeneracy, peeling.degeneracy)
    return 0


cdef struct Renumbering:
    const Csr* graph
    const int* members
    const int* slot  # the new number plus one
    Csr* out


cdef inline int induce_large(
    State* state, const Csr* graph, const int* members, int count, Csr* out
) except -1 nogil:
    """As `induce`, on all threads."""
    if graph.n <= CACHED_VERTICES:
        return induce(state, graph, members, count, out)
    cdef int i
    cdef int64_t ends = 0
    out.n = count
    out.offsets = <int64_t*>allocate_large(&state.arena, count + 1, sizeof(int64_t))
    for i in range(count):
        out.offsets[i + 1] = degree_of(graph, members[i])
        ends += out.offsets[i + 1]
    out.neighbours = many_ints(&state.arena, ends)  # with an unused tail
    cdef Block* mark = state.arena.top
    cdef int* slot = many_ints(&state.arena, graph.n)
    cdef Renumbering renumbering = Renumbering(graph, members, slot, out)
    for i in range(count):
        slot[members[i]] = i + 1
    if count < graph.n:
        sweep(state, _count_kept, &renumbering, count)
    for i in range(count):
        out.offsets[i + 1] += out.offsets[i]
    sweep(state, _renumber_rows, &renumbering, count)
    release(&state.arena, mark)
    return 0


cdef inline const int* _old_row(const Renumbering* renumbering, int i, int end) noexcept nogil:
    cdef const Csr* graph = renumbering.graph
    cdef const int* members = renumbering.members
    if i + 2 * ROWS_AHEAD < end:
        prefetch(graph.offsets + members[i + 2 * ROWS_AHEAD])
        prefetch(graph.neighbours + graph.offsets[members[i + ROWS_AHEAD]])
        prefetch(graph.neighbours + graph.offsets[members[i + ROWS_AHEAD]] + 16)
    return graph.neighbours + graph.offsets[members[i]]


cdef inline void _count_kept(void* context, int start, int end) noexcept nogil:
    cdef Renumbering* renumbering = <Renumbering*>context
    cdef int i, e, kept
    cdef const int* row
    for i in range(start, end):
        row, kept = _old_row(renumbering, i, end), 0
        for e in range(renumbering.out.offsets[i + 1]):
            kept += renumbering.slot[row[e]] != 0
        renumbering.out.offsets[i + 1] = kept


cdef inline void _renumber_rows(void* context, int start, int end) noexcept nogil:
    cdef Renumbering* renumbering = <Renumbering*>context
    cdef Csr* out = renumbering.out
    cdef const int* slot = renumbering.slot
    cdef const int* row
    cdef int* copy
    cdef int i, e, u, written, degree
    for i in range(start, end):
        row, copy = _old_row(renumbering, i, end), out.neighbours + out.offsets[i]
        degree, written = degree_of(out, i), 0
        if degree == degree_of(renumbering.graph, renumbering.members[i]):
            for e in range(degree):
                copy[e] = slot[row[e]] - 1
        else:
            e = 0
            while written < degree:
                u = slot[row[e]]
                copy[written] = u - 1
                written, e = written + (u != 0), e + 1
    for i in range(start, end):  # apart, so that the loads above overlap
        _sort_distinct(out.neighbours + out.offsets[i], degree_of(out, i))


cdef inline void _sort_distinct(int* values, int count) noexcept nogil:
    """In place, without data-dependent branches. Halving the range of values bounds the depth."""
    cdef int padded[SHORT_ROW]
    cdef int i, j, value, low = 0x7FFFFFFF, high = 0, below = 0
    if count <= SHORT_ROW:
        for i in range(SHORT_ROW):
            padded[i] = 0x7FFFFFFF
        for i in range(count):
            padded[i] = values[i]
        for i in range(count):
            below = 0
            for j in range(SHORT_ROW):
                below += padded[j] < padded[i]
            values[below] = padded[i]
        return
    for i in range(count):
        low, high = min(low, values[i]), max(high, values[i])
    for i in range(count):
        value = values[i]
        values[i] = values[below]
        values[below] = value
        below += value <= low + (high - low) // 2
    _sort_distinct(values, below)
    _sort_distinct(values + below, count - below)
