# The adjacency matrix of a whole graph, and dropping vertices of low degree in one.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets
from cython_ext.base.bits cimport Word, clear_bit, count_common, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr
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


cdef struct DegreeRound:
    const Word* rows
    size_t stride  # words from one row to the next
    Word* alive
    int words  # of `alive`
    int degree  # among those alive, that a vertex needs to stay
    int64_t edge_ends  # after a round: no fewer than those alive have among them


cdef inline int drop_low_degrees(DegreeRound* r, int* listed, int count, int least) noexcept nogil:
    """One round over those alive, which are listed. Returns how many stay, or 0 below `least`."""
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
