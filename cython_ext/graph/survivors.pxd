# Choosing vertices of a large graph by degree, and copying out their subgraph. The choice is a
# bitset, which stays in the processor's cache where an array by vertex would not.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_bit, count_bits, has_bit, list_bits, set_first, words_for,
)
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.intrinsics cimport lowest_bit, popcount
from cython_ext.base.lanes cimport ints_below
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.row_stream cimport RowStream, count_neighbours_in, measure_rows, read_rows
from cython_ext.graph.sweep cimport SWEEP_BLOCK, sweep

cdef enum:
    ENTRIES_PER_ROW = 20  # to begin a row costs as much as to read so many entries


cdef struct Survivors:
    const Csr* graph
    Word* alive
    int count
    int degree  # that a survivor needs


cdef inline int choose_none(
    State* state, const Csr* graph, int degree, Survivors* out
) except -1 nogil:
    out[0] = Survivors(graph, new_bitsets(&state.arena, 1, words_for(graph.n)), 0, degree)
    return 0


cdef inline int choose_by_degree(
    State* state, const Csr* graph, int degree, Survivors* out
) except -1 nogil:
    """The vertices of at least this degree. It reads no row."""
    choose_none(state, graph, degree, out)
    if degree > 0:
        sweep(state, _choose_block, out, graph.n)
    else:
        set_first(out.alive, graph.n, words_for(graph.n))
    out.count = count_bits(out.alive, words_for(graph.n))
    return 0


cdef inline void _choose_block(void* context, int start, int end) noexcept nogil:
    cdef Survivors* survivors = <Survivors*>context
    cdef int v, w
    cdef int degrees[SWEEP_BLOCK]
    cdef const int64_t* offsets = survivors.graph.offsets + start
    for v in range(end - start):
        degrees[v] = offsets[v + 1] - offsets[v]
    for v in range(end - start, 64 * words_for(end - start)):
        degrees[v] = 0
    for w in range(words_for(end - start)):
        survivors.alive[(start >> 6) + w] = ~ints_below(degrees + 64 * w, survivors.degree)


cdef inline int* list_survivors(State* state, const Survivors* survivors) except NULL nogil:
    cdef int* listed = new_ints(&state.arena, survivors.count)
    list_bits(listed, survivors.alive, words_for(survivors.graph.n))
    return listed


cdef inline int64_t degree_sum(const Survivors* survivors) noexcept nogil:
    """In the whole graph."""
    cdef int w
    cdef int64_t total = 0
    cdef Word rest
    for w in range(words_for(survivors.graph.n)):
        rest = survivors.alive[w]
        if rest == ~0ULL:
            total += survivors.graph.offsets[(w + 1) << 6] - survivors.graph.offsets[w << 6]
            continue
        while rest:
            total += degree_of(survivors.graph, (w << 6) + lowest_bit(rest))
            rest &= rest - 1
    return total


cdef inline double percent_of_graph(const Survivors* survivors) noexcept nogil:
    """By the time that it takes to read their rows."""
    cdef const Csr* graph = survivors.graph
    cdef int64_t whole = 2 * edge_count(graph) + ENTRIES_PER_ROW * <int64_t>graph.n
    cdef int64_t part = degree_sum(survivors) + ENTRIES_PER_ROW * <int64_t>survivors.count
    return 100.0 * part / max(whole, 1)


cdef inline void approach_core(State* state, Survivors* survivors) noexcept nogil:
    """Drop survivors with too few neighbours among the rest, in rounds, while those drop many.

    What is left holds the core. A long chain of removals is for a peeling to follow.
    """
    cdef int before = survivors.graph.n
    while survivors.count < before - before // 32 and not stopped(state):
        before = survivors.count
        sweep(state, _recount_block, survivors, survivors.graph.n)
        survivors.count = count_bits(survivors.alive, words_for(survivors.graph.n))


cdef inline void _recount_block(void* context, int start, int end) noexcept nogil:
    """Another thread may clear bits meanwhile. Counting one of those only delays a removal."""
    cdef Survivors* survivors = <Survivors*>context
    cdef Word* alive = survivors.alive
    cdef int listed[SWEEP_BLOCK]
    cdef int degrees[SWEEP_BLOCK]
    cdef int i, lost = 0, count = list_bits(listed, alive + (start >> 6), words_for(end - start))
    for i in range(count):
        listed[i] += start
    count_neighbours_in(survivors.graph, alive, listed, count, survivors.degree, degrees)
    for i in range(count):
        listed[lost] = listed[i]
        lost += degrees[i] < survivors.degree
    for i in range(lost):
        clear_bit(alive, listed[i])


cdef struct Extraction:
    const Survivors* survivors
    const int* original
    const int* before  # by word: the survivors in the earlier words
    Csr* out


cdef inline int* extract(State* state, const Survivors* survivors, Csr* out) except NULL nogil:
    """Their subgraph, in the same order. Returns their old numbers. Incomplete if `stopped`."""
    cdef int w, v, words = words_for(survivors.graph.n)
    cdef int* original = many_ints(&state.arena, survivors.count)
    cdef int* before = new_ints(&state.arena, words + 1)
    cdef Extraction extraction = Extraction(survivors, original, before, out)
    list_bits(original, survivors.alive, words)
    for w in range(words):
        before[w + 1] = before[w] + popcount(survivors.alive[w])
    out.n = survivors.count
    out.offsets = <int64_t*>allocate_large(&state.arena, out.n + 1, sizeof(int64_t))
    sweep(state, _measure_rows, &extraction, out.n)
    for v in range(out.n):
        out.offsets[v + 1] += out.offsets[v]
    out.neighbours = many_ints(&state.arena, out.offsets[out.n])
    sweep(state, _copy_rows, &extraction, out.n)
    return original


cdef inline void _measure_rows(void* context, int start, int end) noexcept nogil:
    cdef Extraction* job = <Extraction*>context
    measure_rows(job.survivors.graph, job.survivors.alive, job.original, start, end, job.out)


cdef inline void _copy_rows(void* context, int start, int end) noexcept nogil:
    cdef Extraction* job = <Extraction*>context
    cdef const Word* alive = job.survivors.alive
    cdef int* first = job.out.neighbours + job.out.offsets[start]
    cdef int* last = job.out.neighbours + job.out.offsets[end]  # the rest may be another thread's
    cdef int* copy = first
    cdef int i, u
    cdef RowStream rows
    rows.graph, rows.vertices, rows.next = job.survivors.graph, job.original, start
    while copy < last:
        read_rows(&rows, end, end)
        for i in range(rows.count):  # a branch on the bit would be unpredictable
            if copy == last:
                break
            u = copy[0] = rows.entries[i]
            copy += has_bit(alive, u)
    while first < last:
        u = first[0]
        first[0] = job.before[u >> 6] + popcount(alive[u >> 6] & ((1ULL << (u & 63)) - 1))
        first += 1
