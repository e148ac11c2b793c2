# When the eigenvalue bounds run. They prune nothing, so LAPACK's rounding cannot change a tree:
# they only lower the upper bound, and so end the search once that meets the incumbent.

from cpython.ref cimport Py_INCREF, Py_XDECREF, PyObject
from libc.stdint cimport int64_t

from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.engine.context cimport Core, Relaxing, Search, Worker
from cython_ext.engine.progress cimport is_far_from_done
from cython_ext.engine.rules cimport EIGENVALUES, PATIENCE
from cython_ext.graph.relaxations cimport MOST_RELAXED, descend, non_edges

cdef enum:
    # The bounds earn one part in so many of the search's work.
    SHARE_IF_FAR = 4
    SHARE_IF_NEAR = 24
    OPENING_TICKS = 15000000  # importing the Python side
    SHORTEST_TURN = 1000000
    MOST_STEPS = 2000


cdef inline int lower_the_bound(Worker* worker, int64_t searched) except -1 nogil:
    """Earn a share of the search's work, and spend what has been earned. One thread does it all."""
    cdef Search* search = worker.search
    cdef Relaxing* relaxing = &search.relaxing
    if not worker.rules & EIGENVALUES or worker != search.workers[0] or relaxing.finished:
        return 0
    relaxing.credit += search.worker_count * (searched - relaxing.searched) // (
        SHARE_IF_FAR if is_far_from_done(search, searched) else SHARE_IF_NEAR
    )
    relaxing.searched = searched
    if not worker.rules & PATIENCE:
        relaxing.credit = max(relaxing.credit, OPENING_TICKS + relaxing.next_cost)
    cdef int64_t due = OPENING_TICKS if relaxing.descent == NULL else relaxing.next_cost
    if relaxing.credit >= max(due, SHORTEST_TURN) and not stopped(search.state):
        with gil:
            try:
                _take_turn(worker, relaxing)
            except MemoryError:  # the search can do without
                relaxing.finished = True
            if relaxing.finished:
                stop_relaxing(search)
    return 0


cdef inline int _take_turn(Worker* worker, Relaxing* relaxing) except -1:
    cdef State* state = worker.state
    cdef int64_t spent = 0
    if relaxing.descent == NULL:
        _open(worker, relaxing)
        spent = OPENING_TICKS
    descent = <object>relaxing.descent
    spent += descend(state, descent, relaxing.credit - spent, atomic_load(&state.threshold))
    relaxing.bound = descent.bound
    tighten(state, relaxing.bound)
    relaxing.credit -= spent
    relaxing.next_cost, relaxing.finished = descent.next_cost, descent.finished
    worker.work += spent
    return 0


cdef inline int _open(Worker* worker, Relaxing* relaxing) except -1:
    """On the part of the core that can still hold an improving solution, as far as that fits."""
    from kplexbench.eigenvalues.descent import Descent

    cdef Core* core = &worker.search.core
    cdef int v, count = 0, beyond = 0, gap = worker.search.problem.degree_gap
    cdef int threshold = atomic_load(&worker.state.threshold)
    for v in range(core.graph.n):
        if v >= MOST_RELAXED:
            beyond = max(beyond, core.lower_degree[v] + gap)
        elif core.lower_degree[v] + gap > threshold:
            count = v + 1
    cdef size_t room = (worker.arena.limit - worker.arena.used) // 2  # the rest is for subproblems
    if <size_t>count * count > room:
        raise MemoryError
    descent = Descent(
        non_edges(&core.graph, count), [gap - 1] * count, worker.search.problem.beyond_colours,
        [core.lower_degree[v] + gap for v in range(count)], max(beyond, threshold),
        known=atomic_load(&worker.state.upper_bound), steps=MOST_STEPS,
    )
    descent.keep_within(room)
    relaxing.bytes = min(descent.bytes_needed, room)
    worker.arena.limit -= relaxing.bytes
    Py_INCREF(descent)
    relaxing.descent = <PyObject*>descent
    return 0


cdef inline void stop_relaxing(Search* search) noexcept:
    if search.relaxing.descent != NULL:
        search.workers[0].arena.limit += search.relaxing.bytes
        Py_XDECREF(search.relaxing.descent)
        search.relaxing.descent = NULL
