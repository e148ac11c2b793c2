# Choosing vertices of a large graph by degree, and copying out their subgraph. The choice is a
# bitset, which stays in the processor's cache where an array by vertex would not.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bitsets, new_ints, release
from cython_ext.base.bits cimport Word, count_bits, has_bit, list_bits, next_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.intrinsics cimport popcount, prefetch
from cython_ext.base.pages cimport allocate_large, many_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.sweep cimport SWEEP_BLOCK, sweep

cdef enum:
    DEGREE_CLASSES = 4096
    STRETCH = 32  # so many neighbours are counted without asking whether that is enough
    ROWS_AHEAD = 8


cdef struct Survivors:
    const Csr* graph
    Word* alive
    int count
    int degree  # that a survivor needs


cdef inline int hub_degree(State* state, const Csr* graph, int most) except -1 nogil:
    """The least degree that no more than `most` vertices reach, up to DEGREE_CLASSES."""
    cdef Block* mark = state.arena.top
    cdef int* tally = new_ints(&state.arena, DEGREE_CLASSES)
    cdef int v, degree = DEGREE_CLASSES
    for v in range(graph.n):
        tally[min(degree_of(graph, v), DEGREE_CLASSES - 1)] += 1
    while degree > 0 and tally[degree - 1] <= most:
        degree -= 1
        most -= tally[degree]
    release(&state.arena, mark)
    return degree


cdef inline int choose_by_degree(
    State* state, const Csr* graph, int degree, Survivors* out
) except -1 nogil:
    """The vertices of at least this degree. It reads no row."""
    out.graph, out.degree = graph, degree
    out.alive = new_bitsets(&state.arena, 1, words_for(graph.n))
    sweep(state, _choose_block, out, graph.n)
    out.count = count_bits(out.alive, words_for(graph.n))
    return 0


cdef inline void _choose_block(void* context, int start, int end) noexcept nogil:
    cdef Survivors* survivors = <Survivors*>context
    cdef int v, w
    cdef Word word
    for w in range(start >> 6, words_for(end)):
        word = 0
        for v in range(w << 6, (w << 6) + min(64, end - (w << 6))):
            word |= <Word>(degree_of(survivors.graph, v) >= survivors.degree) << (v & 63)
        survivors.alive[w] = word


cdef inline int64_t degree_sum(const Survivors* survivors) noexcept nogil:
    """In the whole graph."""
    cdef int words = words_for(survivors.graph.n), v = next_bit(survivors.alive, 0, words)
    cdef int64_t total = 0
    while v >= 0:
        total += degree_of(survivors.graph, v)
        v = next_bit(survivors.alive, v + 1, words)
    return total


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
    cdef const Csr* graph = survivors.graph
    cdef int listed[SWEEP_BLOCK]
    cdef int i, v, count = list_bits(listed, survivors.alive + (start >> 6), words_for(end - start))
    cdef const int* row
    for i in range(count):
        if i + ROWS_AHEAD < count:
            row = graph.neighbours + graph.offsets[start + listed[i + ROWS_AHEAD]]
            prefetch(row)
            prefetch(row + 16)
        v = start + listed[i]
        survivors.alive[v >> 6] &= ~(<Word>_lacks_neighbours(survivors, v) << (v & 63))


cdef inline bint _lacks_neighbours(const Survivors* survivors, int v) noexcept nogil:
    cdef const Csr* graph = survivors.graph
    cdef int64_t e, start = graph.offsets[v], end = graph.offsets[v + 1]
    cdef int lacking = survivors.degree
    while 0 < lacking <= end - start:
        for e in range(start, min(start + STRETCH, end)):
            lacking -= has_bit(survivors.alive, graph.neighbours[e])
        start += STRETCH
    return lacking > 0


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
    cdef Extraction* extraction = <Extraction*>context
    cdef const Csr* graph = extraction.survivors.graph
    cdef const Word* alive = extraction.survivors.alive
    cdef int i, degree
    cdef int64_t e
    for i in range(start, end):
        degree = 0
        for e in range(
            graph.offsets[extraction.original[i]], graph.offsets[extraction.original[i] + 1]
        ):
            degree += has_bit(alive, graph.neighbours[e])
        extraction.out.offsets[i + 1] = degree


cdef inline void _copy_rows(void* context, int start, int end) noexcept nogil:
    cdef Extraction* extraction = <Extraction*>context
    cdef const Csr* graph = extraction.survivors.graph
    cdef const Word* alive = extraction.survivors.alive
    cdef int* copied = extraction.out.neighbours
    cdef int i, u
    cdef const int* row
    cdef int64_t e, first, last
    for i in range(start, end):
        row = graph.neighbours + graph.offsets[extraction.original[i]]
        e = first = extraction.out.offsets[i]
        last = extraction.out.offsets[i + 1]
        while e < last:  # a branch on the bit would be unpredictable
            copied[e] = row[0]
            e += has_bit(alive, row[0])
            row += 1
        for e in range(first, last):
            u = copied[e]
            copied[e] = extraction.before[u >> 6] + popcount(
                alive[u >> 6] & ((1ULL << (u & 63)) - 1)
            )
