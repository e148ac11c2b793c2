# A probe of a few vertices, to tell whether shared neighbours would close most roots of a graph.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bitsets, release
from cython_ext.base.bits cimport Word, clear_bit, set_bit, words_for
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State
from cython_ext.graph.row_stream cimport count_neighbours_in
from cython_ext.graph.survivors cimport Survivors, list_survivors

cdef enum:
    PROBES = 32
    OFTEN = 2
    LONGEST_PROBED = 1024  # longer rows are not read


cdef inline bint are_often_crowded(
    State* state, const Survivors* survivors, int shared
) except -1 nogil:
    cdef Block* mark = state.arena.top
    cdef int v, i = 0, crowded = 0
    cdef const int* listed = list_survivors(state, survivors)
    cdef Word* near = new_bitsets(&state.arena, 1, words_for(survivors.graph.n))
    while i < PROBES and crowded < OFTEN:
        v = listed[<int64_t>survivors.count * (2 * i + 1) // (2 * PROBES)]
        crowded += _is_crowded(survivors.graph, v, shared, near)
        i += 1
    release(&state.arena, mark)
    return crowded == OFTEN


cdef inline bint _is_crowded(const Csr* graph, int v, int shared, Word* near) noexcept nogil:
    """Whether its neighbours of no lesser degree hold such a core. `near` is empty between uses."""
    cdef int read[LONGEST_PROBED]
    cdef int found[LONGEST_PROBED]
    cdef const int* row = graph.neighbours + graph.offsets[v]
    cdef int i, before = -1, count = 0, degree = degree_of(graph, v)
    if degree > LONGEST_PROBED:
        return True
    for i in range(degree):
        if degree_of(graph, row[i]) >= degree:
            set_bit(near, row[i])
            read[count] = row[i]
            count += degree_of(graph, row[i]) <= LONGEST_PROBED
    while count != before:
        count_neighbours_in(graph, near, read, count, shared, found)
        before, count = count, 0
        for i in range(before):
            if found[i] < shared:
                clear_bit(near, read[i])
            else:
                read[count], count = read[i], count + 1
    for i in range(degree):
        clear_bit(near, row[i])
    return count > 0
