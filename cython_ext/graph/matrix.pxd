# The adjacency matrix of a whole graph or of a dense part, and the degrees in one.

from libc.stdint cimport int8_t, int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, new_bitsets, new_bytes, new_ints, new_longs, release
from cython_ext.base.bits cimport Word, clear_bit, count_bits, count_common, list_bits, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr
from cython_ext.base.lanes cimport bytes_below
from cython_ext.base.pages cimport many_ints
from cython_ext.base.state cimport State, stopped


cdef inline Word* bit_matrix(State* state, const Csr* graph) except NULL nogil:
    """Rows of words_for(n) words each, with an empty diagonal.

    Incomplete if `stopped`: on a large sparse graph, touching the pages takes seconds.
    """
    cdef int u, v, last, words = words_for(graph.n)
    cdef int64_t arc
    cdef Word word = 0
    cdef Word* row
    cdef Word* rows = new_bitsets(&state.arena, graph.n, words)
    for v in range(graph.n):
        if stopped(state):
            break
        row, last = rows + <size_t>v * words, -1
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            u = graph.neighbours[arc]
            invariant(u >> 6 >= last, "the row ascends")
            word = word & -<Word>(u >> 6 == last) | 1ULL << (u & 63)
            last = u >> 6
            row[last] = word  # to read it back would wait for this store
    return rows


cdef inline Word* induce_dense(
    State* state, const Csr* graph, const int* members, int count, Csr* out
) except NULL nogil:
    """As `induce`, by way of the subgraph's matrix, which it returns."""
    cdef int i, words = words_for(count)
    cdef Word* rows = new_bitsets(&state.arena, count, words)
    _fill_rows(state, graph, members, count, rows)
    out.n, out.offsets = count, new_longs(&state.arena, count + 1)
    for i in range(count):
        out.offsets[i + 1] = out.offsets[i] + count_bits(rows + <size_t>i * words, words)
    out.neighbours = many_ints(&state.arena, out.offsets[count] + 1)
    for i in range(count):
        if stopped(state):
            break
        list_bits(out.neighbours + out.offsets[i], rows + <size_t>i * words, words)
    return rows


cdef inline int _fill_rows(
    State* state, const Csr* graph, const int* members, int count, Word* rows
) except -1 nogil:
    """Through a byte for each member, since stores to bytes need not wait for one another."""
    cdef Block* mark = state.arena.top
    cdef int i, w, words = words_for(count)
    cdef int64_t arc
    cdef int* slot = new_ints(&state.arena, graph.n)  # new number plus one
    cdef int8_t* is_near = <int8_t*>new_bytes(&state.arena, 64 * words + 1)  # by slot
    cdef const int* neighbours = graph.neighbours
    for i in range(count):
        slot[members[i]] = i + 1
    for i in range(count):
        if stopped(state):
            break
        memset(is_near, 0, 64 * words + 1)
        for arc in range(graph.offsets[members[i]], graph.offsets[members[i] + 1]):
            is_near[slot[neighbours[arc]]] = -1
        for w in range(words):
            rows[<size_t>i * words + w] = bytes_below(is_near + 1 + 64 * w, 0)
    release(&state.arena, mark)
    return 0


cdef struct DegreeRound:
    const Word* rows
    size_t stride  # words from one row to the next
    Word* alive
    int words  # of `alive`
    int degree  # among those alive, that a vertex needs to stay
    int64_t edge_ends  # after a round: no fewer than those alive have among them


cdef inline int drop_low_degrees(DegreeRound* r, int* listed, int count, int least) noexcept nogil:
    """One round over those alive, which are listed. Returns how many stay; zero if under `least`."""
    cdef int i, v, degree, kept = 0
    cdef int64_t ends = 0
    for i in range(count):
        v = listed[kept] = listed[i]
        degree = count_common(r.rows + v * r.stride, r.alive, r.words)
        if degree >= r.degree:
            kept, ends = kept + 1, ends + degree
        elif kept + count - 1 - i < least:
            return 0
        else:
            clear_bit(r.alive, v)
    r.edge_ends = ends
    return kept
