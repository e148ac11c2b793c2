"""The degeneracy of a job's graph."""

from cython_ext.base.state cimport State, state_of
from cython_ext.graph.cores cimport Peeling, peel


def degeneracy(job):
    cdef State* state = state_of(job)
    cdef Peeling peeling
    with nogil:
        peel(state, &state.graph, &peeling)
    return peeling.degeneracy
