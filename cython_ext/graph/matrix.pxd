# The adjacency matrix of a whole graph.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets
from cython_ext.base.bits cimport Word, set_bit, words_for
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, stopped


cdef inline Word* bit_matrix(State* state, const Csr* graph) except NULL nogil:
    """Rows of words_for(n) words each, with an empty diagonal.

    Incomplete if `stopped`: on a large sparse graph, touching the pages takes seconds.
    """
    cdef int v, words = words_for(graph.n)
    cdef int64_t arc
    cdef Word* rows = new_bitsets(&state.arena, graph.n, words)
    for v in range(graph.n):
        if stopped(state):
            break
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            set_bit(rows + <size_t>v * words, graph.neighbours[arc])
    return rows
