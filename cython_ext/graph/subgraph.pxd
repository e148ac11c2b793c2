# A subproblem's graph as a bit matrix.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.bits cimport Word, count_common, has_bit, list_bits, set_bit, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.stack cimport Stack, push, push_bitsets, push_ints
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.graph.lists cimport Lists, first_arc_from, list_length, slots_met
from cython_ext.graph.matrix cimport bit_matrix

cdef enum:
    SHORT_LIST = 32  # it is read whole sooner than its relevant part is found


cdef struct Subgraph:
    int n
    int words
    Word* rows  # with an empty diagonal
    int* original  # by vertex: its number in the input graph


cdef inline Word* row_of(const Subgraph* graph, int v) noexcept nogil:
    return graph.rows + <size_t>v * graph.words


cdef inline bint adjacent(const Subgraph* graph, int u, int v) noexcept nogil:
    return has_bit(row_of(graph, u), v)


cdef inline int load_whole_graph(State* state, Subgraph* out) except -1 nogil:
    """The input graph, in its own numbering. Incomplete if `stopped`."""
    cdef int n = state.graph.n
    out[0] = Subgraph(n, words_for(n), bit_matrix(state, &state.graph), NULL)
    return 0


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
        invariant(slot[members[i]] == 0, "slots are zero between uses, and members distinct")
        slot[members[i]] = i + 1
        first = min(first, members[i])
        prefetch(lists.neighbours + lists.begin[members[i]])
        prefetch(lists.neighbours + lists.end[members[i]] - 1)
        out.original[i] = members[i] if original == NULL else original[members[i]]
    for i in range(count):
        if stopped(state):
            break
        found, row = 0, row_of(out, i)
        if count < 64 and list_length(lists, members[i]) <= SHORT_LIST:
            row[0] = slots_met(lists, members[i], slot)
            continue
        for arc in range(first_arc_from(lists, members[i], first), lists.end[members[i]]):
            hits[found] = slot[lists.neighbours[arc]]
            found += hits[found] != 0
        memset(row, 0, words * sizeof(Word))
        for j in range(found):
            set_bit(row, hits[j] - 1)
    for i in range(count):
        slot[members[i]] = 0
    return 0


cdef inline int offer_peeled_subgraph(
    State* state, Stack stack, const Subgraph* graph, const Word* within, bint latest_first
) except -1 nogil:
    """Remove a vertex of minimum degree from `within` until a k-plex is left, and offer that.

    Ties go to the lowest number, or else to the vertex whose degree fell last.
    """
    cdef int* vertices = push_ints(&stack, graph.n)
    cdef int64_t* keys = <int64_t*>push(&stack, graph.n * sizeof(int64_t))
    cdef int i, v, lowest, count = list_bits(vertices, within, graph.words)
    cdef int64_t key
    cdef const Word* row
    # A key holds the degree, the size when it last fell and the tie-breaking number: 21 bits each.
    for i in range(count):
        v = vertices[i]
        key = count_common(row_of(graph, v), within, graph.words)
        keys[i] = key << 42 | (<int64_t>count << 21 | (graph.n - v) if latest_first else v)
    cdef int64_t recency = 0x1FFFFFLL << 21 if latest_first else 0
    while count > state.best_size and not stopped(state):
        lowest = 0
        key = keys[0]
        for i in range(count):
            lowest = i if keys[i] < key else lowest
            key = min(key, keys[i])
        if (key >> 42) + state.k >= count:
            offer(state, vertices, count, graph.original)
            break
        row = row_of(graph, vertices[lowest])
        count -= 1
        vertices[lowest], keys[lowest] = vertices[count], keys[count]
        for i in range(count):
            key = (keys[i] & ~recency | <int64_t>count << 21 & recency) - (1LL << 42)
            keys[i] = key if has_bit(row, vertices[i]) else keys[i]
    return 0
