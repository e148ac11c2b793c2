# What the two searches for small optima add to a record whose first search found nothing.

from libc.stdint cimport int64_t

from cython_ext.base.state cimport SEARCH, State, end_phase, enter_phase, seconds_in

ctypedef int (*SmallSearch)(State* state, int enough) except -1 nogil


cdef inline dict run_small_search(State* state, SmallSearch search, enough):
    """The search may end without a proof once it has a solution of `enough` vertices."""
    cdef int size = state.graph.n if enough is None else min(enough, state.graph.n)
    cdef double seconds_before = seconds_in(state, SEARCH)
    cdef int64_t nodes_before = state.nodes
    enter_phase(state, SEARCH)
    try:
        with nogil:
            search(state, size)
    finally:
        end_phase(state)
    return {
        "small_optimum_nodes": state.nodes - nodes_before,
        "small_optimum_seconds": seconds_in(state, SEARCH) - seconds_before,
    }
