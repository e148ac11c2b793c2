# The degeneracy order of a large or sparse graph, and the graph in that order.
# Each step reaches into one array at random, where `peel` and `induce` reach into three.

from libc.stdint cimport int64_t
from libc.string cimport memmove

from cython_ext.base.arena cimport Block, new_bitsets, release
from cython_ext.base.bits cimport Word, list_chosen, set_bit, set_first, words_for
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.sort cimport SORT_OVERREAD, sort_distinct
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport Peeling, count_kept_neighbours, induce, peel
from cython_ext.graph.dense cimport peel_dense
from cython_ext.graph.row_stream cimport RowStream, measure_rows, read_rows
from cython_ext.graph.survivors cimport Survivors, degree_sum, extract, list_survivors
from cython_ext.graph.sweep cimport sweep

cdef enum:
    CACHED_VERTICES = 1 << 16
    # The last so many vertices go strictly by minimum degree, or so many times the degree reached.
    LEAST_STRICT = 512
    STRICT_PER_DEGREE = 8
    SHORTEST_QUEUE = 64
    # Vertices are peeled in a matrix if their rows have so many entries, and so many for each
    # vertex of the graph, and would fill one cell in so many.
    MANY_ENTRIES = 600000
    ENTRIES_PER_VERTEX = 16
    CELLS_PER_ENTRY = 4


cdef inline int most_of(int n) noexcept nogil:
    """So many vertices are treated much as the whole graph."""
    return n - n // 8


cdef inline int peel_large(
    State* state, const Csr* graph, int degree, Peeling* out
) except -1 nogil:
    """As `peel`, but until the rest is small or dense, vertices go core by core.

    That is much faster, and then no positions are set. All cores below this degree count as one.
    """
    cdef int64_t entries = 2 * edge_count(graph)
    cdef bint is_strict = graph.n <= _strict_count(state, entries // max(graph.n, 1))
    if is_strict and not _suit_a_matrix(graph, graph.n, entries):
        return peel(state, graph, out)
    out.order, out.degree = many_ints(&state.arena, graph.n + 1), many_ints(&state.arena, graph.n)
    out.position, out.degeneracy = NULL, 0
    cdef Block* mark = state.arena.top
    cdef Word* alive = new_bitsets(&state.arena, 1, words_for(graph.n))
    cdef Survivors rest = Survivors(graph, alive, 0, degree)
    if is_strict:
        out.loose, rest.count = 0, graph.n
        set_first(alive, graph.n, words_for(graph.n))
    else:
        _peel_by_cores(state, &rest, out)
    if not stopped(state):
        _peel_rest(state, &rest, out)
    release(&state.arena, mark)
    return 0


cdef inline bint _suit_a_matrix(const Csr* graph, int64_t count, int64_t entries) noexcept nogil:
    if entries < max(<int64_t>MANY_ENTRIES, ENTRIES_PER_VERTEX * <int64_t>graph.n):
        return False
    return CELLS_PER_ENTRY * entries >= count * count


cdef inline int64_t _strict_count(const State* state, int64_t degree) noexcept nogil:
    """No solution is larger whose least degree is this."""
    return max(<int64_t>LEAST_STRICT, STRICT_PER_DEGREE * degree + 2 * <int64_t>state.k)


cdef inline int _peel_by_cores(State* state, Survivors* rest, Peeling* out) except -1 nogil:
    """Mark the vertices that it leaves.

    A level's first vertices join the queue only as it runs short. So the order follows one wave of
    removals after another, and in a mesh neighbours get numbers that share the processor's cache.
    """
    cdef const Csr* graph = rest.graph
    cdef int* degree = many_ints(&state.arena, graph.n)
    cdef int* waiting = many_ints(&state.arena, graph.n)
    cdef int* order = out.order  # the queue too: `done` to `queued` have a degree within `level`
    cdef int i, v, kept, passed, end, count = graph.n, level = -1, done = 0, queued = 0
    cdef int seed = graph.n + 1  # from here to its end, `order` holds the level's first vertices
    cdef RowStream rows
    rows.graph, rows.vertices, rows.next = graph, order, 0
    for v in range(graph.n):
        degree[v], waiting[v] = degree_of(graph, v), v
    while graph.n - done > _strict_count(state, level) and not stopped(state):
        if queued - done < SHORTEST_QUEUE or seed - done <= CACHED_VERTICES:
            kept = graph.n + 1 - seed
            if seed - done > CACHED_VERTICES:  # later, the weak would be left for the dense end
                kept = min(kept, <int>SHORTEST_QUEUE)
            memmove(order + queued, order + seed, kept * sizeof(int))
            queued, seed = queued + kept, seed + kept
        if done == queued:
            passed, level, kept = level, max(level + 1, rest.degree - 1), 0
            for i in range(count):
                v = order[seed - 1] = waiting[kept] = waiting[i]
                seed -= (passed < degree[v]) & (degree[v] <= level)
                kept += degree[v] > level
            count = kept
            continue
        end = min(queued, done + SHORTEST_QUEUE // 2, graph.n - _strict_count(state, level))
        read_rows(&rows, end, queued)
        for i in range(done, rows.next):
            out.degree[order[i]] = degree[order[i]]
        done, out.degeneracy = rows.next, level
        queued += _take_off(rows.entries, rows.count, degree, level, order + queued)
    out.loose, rest.count = done, graph.n - done
    for i in range(seed, graph.n + 1):
        set_bit(rest.alive, order[i])
    for i in range(done, queued):
        set_bit(rest.alive, order[i])
    for i in range(count):
        if degree[waiting[i]] > level:
            set_bit(rest.alive, waiting[i])
    return 0


cdef inline int _take_off(
    const int* entries, int count, int* degree, int level, int* reached
) noexcept nogil:
    """Lower these vertices' degrees, and list those that reach the level. Returns their number.

    They are noted in a word first, since a store whose place hangs on a load holds up later loads.
    """
    cdef int j, left, found = 0
    cdef Word hits
    while count > 0:
        hits = 0
        for j in range(min(count, 64)):
            left = degree[entries[j]] - 1
            degree[entries[j]] = left
            hits |= <Word>(left == level) << j
        found += list_chosen(reached + found, entries, hits)
        entries, count = entries + 64, count - 64
    return found


cdef inline int _peel_rest(State* state, const Survivors* rest, Peeling* out) except -1 nogil:
    cdef Csr graph
    cdef Peeling peeling
    if _suit_a_matrix(rest.graph, rest.count, degree_sum(rest)):
        return peel_dense(state, rest.graph, list_survivors(state, rest), rest.count, out)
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
    const Word* kept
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
    cdef bint is_most = count >= most_of(graph.n)
    for i in range(0 if is_most else count):
        ends += degree_of(graph, members[i])
    out.neighbours = many_ints(  # with an unused tail
        &state.arena, (graph.offsets[graph.n] if is_most else ends) + SORT_OVERREAD
    )
    cdef Block* mark = state.arena.top
    cdef int* slot = many_ints(&state.arena, graph.n)
    cdef Word* kept = new_bitsets(&state.arena, 1, words_for(graph.n))
    cdef Renumbering renumbering = Renumbering(graph, members, kept, slot, out)
    for i in range(count):
        slot[members[i]] = i + 1
    if is_most:
        count_kept_neighbours(state, graph, members, count, slot, out.offsets)
    else:
        for i in range(count):
            set_bit(kept, members[i])
        sweep(state, _count_kept, &renumbering, count)
    for i in range(count):
        out.offsets[i + 1] += out.offsets[i]
    sweep(state, _renumber_rows, &renumbering, count)
    release(&state.arena, mark)
    return 0


cdef inline void _count_kept(void* context, int start, int end) noexcept nogil:
    cdef Renumbering* job = <Renumbering*>context
    measure_rows(job.graph, job.kept, job.members, start, end, job.out)


cdef inline void _renumber_rows(void* context, int start, int end) noexcept nogil:
    cdef Renumbering* renumbering = <Renumbering*>context
    cdef Csr* out = renumbering.out
    cdef const int* slot = renumbering.slot
    cdef int* copy = out.neighbours + out.offsets[start]
    cdef int* last = out.neighbours + out.offsets[end]  # the next block may be another thread's
    cdef int i, u
    cdef RowStream rows
    rows.graph, rows.vertices, rows.next = renumbering.graph, renumbering.members, start
    while rows.next < end:
        read_rows(&rows, end, end)
        if out.n == renumbering.graph.n:
            for i in range(rows.count):
                copy[i] = slot[rows.entries[i]] - 1
            copy += rows.count
            continue
        for i in range(rows.count):
            if copy == last:
                break
            u = slot[rows.entries[i]]
            copy[0] = u - 1
            copy += u != 0
    for i in range(start, end):  # apart, so that the loads above overlap
        sort_distinct(out.neighbours + out.offsets[i], degree_of(out, i))
