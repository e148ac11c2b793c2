# The engine's heuristics without its search. They take turns, each a little longer than the last.

from libc.limits cimport INT_MAX
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from cython_ext.base.state cimport HEURISTIC, REDUCTION, State, end_phase, enter_phase, stopped
from cython_ext.engine.context cimport Kernel, Problem, Search, Worker
from cython_ext.engine.core cimport build_core
from cython_ext.engine.pool cimport dismiss_workers, start_workers
from cython_ext.engine.queue cimport list_roots
from cython_ext.engine.rules cimport WARM_START
from cython_ext.engine.warm_start cimport SHORTEST_TURN, take_turn
from cython_ext.graph.matrix cimport bit_matrix

cdef enum:
    TICKS_PER_STEP = 16  # that each step so far adds to a turn
    SMALL_CORE = 2048  # it is walked whole however sparse, so a solution may be disconnected
    LONGEST_TURN = 1000000000


cdef inline dict run_local_search(
    State* state, Problem problem, Kernel kernel, int64_t steps, int target
):
    """Until stopped, or up to so many steps or this size unless they are zero."""
    cdef Search search
    memset(&search, 0, sizeof(search))
    search.state, search.problem, search.kernel, search.rules = state, problem, kernel, WARM_START
    search.target = target or INT_MAX
    cdef int64_t taken = 0
    try:
        with nogil:
            enter_phase(state, REDUCTION)
            build_core(&search)
            if search.core.graph.n > 0 and not stopped(state):
                if search.core.matrix == NULL and search.core.graph.n <= SMALL_CORE:
                    search.core.matrix = bit_matrix(state, &search.core.graph)
                start_workers(&search, 1)
                list_roots(&search)
                enter_phase(state, HEURISTIC)
                taken = _look(search.workers[0], steps or INT64_MAX)
    finally:
        end_phase(state)
        dismiss_workers(&search)
    return {"steps": taken, "reduced_vertices": search.core.graph.n}


cdef inline int64_t _look(Worker* worker, int64_t steps) except -1 nogil:
    cdef State* state = worker.state
    cdef int64_t before, ticks
    worker.random.state, worker.steps_left = state.seed, steps
    while worker.steps_left > 0 and worker.search.queue.root_count > 0 and not stopped(state):
        if state.best_size >= min(worker.search.target, state.upper_bound):
            break
        before = worker.steps_left
        ticks = SHORTEST_TURN + (steps - before) * TICKS_PER_STEP
        take_turn(worker, NULL, min(ticks, LONGEST_TURN))
        worker.steps_left = min(worker.steps_left, before - 1)  # so that a budget always runs out
    return steps - worker.steps_left
