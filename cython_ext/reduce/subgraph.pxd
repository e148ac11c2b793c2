# A subproblem's graph as a bit matrix.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.bits cimport Word, count_common, has_bit, list_bits, set_bit, words_for
from cython_ext.base.intrinsics cimport extract_bits, popcount
from cython_ext.base.stack cimport Stack, push_bitsets, push_ints
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.reduce.lists cimport Lists, first_arc_from


cdef struct Subgraph:
    int n
    int words
    Word* rows  # with an empty diagonal
    int* original  # by vertex: its number in the input graph


cdef inline Word* row_of(const Subgraph* graph, int v) noexcept nogil:
    return graph.rows + <size_t>v * graph.words


cdef inline bint adjacent(const Subgraph* graph, int u, int v) noexcept nogil:
    return has_bit(row_of(graph, u), v)


cdef inline int load_subgraph(
    State* state, Stack* stack, const Lists* lists, const int* original,
    const int* members, int count, int* slot, Subgraph* out,
) except -1 nogil:
    """The subgraph on `members`, where members[i] becomes vertex i. Incomplete if `stopped`.

    `original` is as for `offer`. `slot` has an int per vertex of `lists`, zero before and after.
    """
    cdef int i, j, found, first = lists.n, words = words_for(count)
    cdef int64_t arc
    cdef Word* row
    out.n, out.words = count, words
    out.rows, out.original = push_bitsets(stack, count, words), push_ints(stack, count)
    cdef Stack scratch = stack[0]
    cdef int* hits = push_ints(&scratch, count + 1)
    for i in range(count):
        slot[members[i]] = i + 1
        first = min(first, members[i])
        out.original[i] = members[i] if original == NULL else original[members[i]]
    for i in range(count):
        if stopped(state):
            break
        found, row = 0, row_of(out, i)
        for arc in range(first_arc_from(lists, members[i], first), lists.end[members[i]]):
            hits[found] = slot[lists.neighbours[arc]]
            found += hits[found] != 0
        memset(row, 0, words * sizeof(Word))
        for j in range(found):
            set_bit(row, hits[j] - 1)
    for i in range(count):
        slot[members[i]] = 0
    return 0


cdef inline void repack_rows(
    Subgraph* graph, const Subgraph* old, const Word* kept, const int* before
) noexcept nogil:
    """Fill the rows with the subgraph of `old` on `kept`, whose vertices `before` lists."""
    cdef int i, w, shift, filled = 0
    cdef bint straddles
    cdef Word bits, mask
    cdef Word* target
    memset(graph.rows, 0, <size_t>graph.n * graph.words * sizeof(Word))
    for w in range(old.words):
        mask, shift = kept[w], filled & 63
        if mask == 0:
            continue
        straddles = shift + popcount(mask) > 64
        for i in range(graph.n):
            bits = extract_bits(row_of(old, before[i])[w], mask)
            target = row_of(graph, i) + (filled >> 6)
            target[0] |= bits << shift
            if straddles:
                target[1] = bits >> (64 - shift)
        filled += popcount(mask)


cdef inline int offer_peeled_subgraph(
    State* state, Stack stack, const Subgraph* graph, const Word* within
) except -1 nogil:
    """Remove a vertex of minimum degree from `within` until a k-plex is left, and offer that."""
    cdef int* vertices = push_ints(&stack, graph.n)
    cdef int* degree = push_ints(&stack, graph.n)
    cdef int i, lowest, count = list_bits(vertices, within, graph.words)
    cdef const Word* row
    for i in range(count):
        degree[i] = count_common(row_of(graph, vertices[i]), within, graph.words)
    while count > state.best_size and not stopped(state):
        lowest = count
        for i in range(count):
            lowest = min(lowest, degree[i])
        if lowest + state.k >= count:
            offer(state, vertices, count, graph.original)
            break
        count -= 1
        i = count
        while degree[i] != lowest:
            i -= 1
        row = row_of(graph, vertices[i])
        vertices[i], degree[i] = vertices[count], degree[count]
        for i in range(count):
            degree[i] -= has_bit(row, vertices[i])
    return 0
