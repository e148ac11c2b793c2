# A vertex that is adjacent to all others can replace any member, so some solution holds it. Set
# aside, it lowers every need by one, and no longer ties separate components together.

from cython_ext.base.arena cimport new_ints
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State
from cython_ext.graph.ordering cimport induce_large


cdef inline int set_aside_universal(
    State* state, Csr* graph, const int** original, int most
) except -1 nogil:
    """Take up to `most` of them from the graph, and return how many. Incomplete if `stopped`.

    `original` is renumbered with the graph, and goes on with the vertices that were taken.
    """
    cdef Csr whole = graph[0]
    cdef int v, taken = 0, n = whole.n
    cdef int* order = new_ints(&state.arena, n)
    for v in range(n):
        if taken < most and degree_of(&whole, v) == n - 1:
            taken += 1
            order[n - taken] = v
        else:
            order[v - taken] = v
    if taken:
        induce_large(state, &whole, order, n - taken, graph)
        for v in range(n):
            order[v] = original[0][order[v]]
        original[0] = order
    return taken
