# Peeling and renumbering a dense part of a graph, by way of its bit matrix.

from libc.limits cimport INT_MIN
from libc.stdint cimport int8_t, int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, new_bitsets, new_bytes, new_ints, new_longs, release
from cython_ext.base.bits cimport Word, count_bits, list_bits, words_for
from cython_ext.base.csr cimport Csr
from cython_ext.base.lanes cimport add_to_ints, bytes_below, last_largest
from cython_ext.base.pages cimport many_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport Peeling


cdef inline int peel_dense(
    State* state, const Csr* graph, const int* members, int count, Peeling* out
) except -1 nogil:
    """End a peeling with these vertices, strictly by minimum degree. Incomplete if `stopped`."""
    cdef Block* mark = state.arena.top
    cdef int i, v, w, words = words_for(count)
    cdef Word* rows = new_bitsets(&state.arena, count, words)
    cdef const Word* row
    cdef int* minus_degree = new_ints(&state.arena, 64 * words)
    _fill_rows(state, graph, members, count, rows)
    for v in range(64 * words):
        minus_degree[v] = -count_bits(rows + <size_t>v * words, words) if v < count else INT_MIN
    for i in range(graph.n - count, graph.n):
        if stopped(state):
            break
        v = last_largest(minus_degree, words)
        out.order[i], out.degree[members[v]] = members[v], -minus_degree[v]
        out.degeneracy = max(out.degeneracy, -minus_degree[v])
        minus_degree[v], row = INT_MIN, rows + <size_t>v * words
        for w in range(words):
            add_to_ints(minus_degree + 64 * w, minus_degree + 64 * w, row[w], 1)
    release(&state.arena, mark)
    return 0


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
    cdef int8_t* is_apart = <int8_t*>new_bytes(&state.arena, 64 * words + 1)  # by slot
    cdef const int* neighbours = graph.neighbours
    for i in range(count):
        slot[members[i]] = i + 1
    for i in range(count):
        if stopped(state):
            break
        memset(is_apart, 1, 64 * words + 1)
        for arc in range(graph.offsets[members[i]], graph.offsets[members[i] + 1]):
            is_apart[slot[neighbours[arc]]] = 0
        for w in range(words):
            rows[<size_t>i * words + w] = bytes_below(is_apart + 1 + 64 * w, 1)
    release(&state.arena, mark)
    return 0
