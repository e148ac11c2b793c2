# The core's side of the eigenvalue bounds, which run on NumPy in kplexbench/eigenvalues.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.buffers cimport data_of
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, stopped

cdef enum:
    MOST_RELAXED = 4096  # vertices


cdef inline bytearray non_edges(const Csr* graph, int count):
    """Among the first vertices: a byte for each pair, row by row."""
    cdef bytearray matrix = bytearray(count * count)
    cdef char* apart = <char*>memset(data_of(matrix, 1), 1, count * count)
    cdef int v
    cdef int64_t arc
    with nogil:
        for v in range(count):
            apart[v * count + v] = 0
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                if graph.neighbours[arc] < count:
                    apart[v * count + graph.neighbours[arc]] = 0
    return matrix


cdef inline int64_t descend(State* state, object descent, int64_t ticks, int enough) except -1:
    """Take the steps that fit these ticks, or until the bound is `enough`. Returns their cost."""
    cdef int64_t spent = 0
    with descent.running():
        while not descent.finished and descent.next_cost <= ticks - spent:
            if stopped(state) or descent.bound <= enough:
                break
            spent += descent.next_cost
            descent.step()
    return spent
