"""The core's search for automorphisms on its own, so that tests can hold it against bliss."""

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_ints
from cython_ext.base.bits cimport words_for
from cython_ext.base.state cimport State, state_of
from cython_ext.graph.matrix cimport bit_matrix
from cython_ext.symmetry.automorphisms cimport Orbits, find_orbits
from cython_ext.symmetry.refinement cimport ColouredGraph


def orbit_tops(job, colours, int64_t ticks):
    """By vertex, the highest vertex that the automorphisms found can map it to; and their ticks."""
    cdef State* state = state_of(job)
    cdef int v, n = state.graph.n
    cdef int* colour = new_ints(&state.arena, n)
    cdef Orbits orbits
    for v in range(n):
        colour[v] = colours[v]
    cdef ColouredGraph graph = ColouredGraph(
        n, words_for(n), bit_matrix(state, &state.graph), colour
    )
    orbits.top = new_ints(&state.arena, n)
    find_orbits(state, &state.arena, graph, ticks, n, &orbits)
    return [orbits.top[v] for v in range(n)], orbits.ticks
