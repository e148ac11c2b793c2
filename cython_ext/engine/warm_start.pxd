# When the heuristics run. They get a little work before the search and a share of it afterwards,
# so an easy graph pays almost nothing and a hard one is soon searched from its optimum.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.random cimport random_below
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.context cimport Wide, WorkQueue, Worker
from cython_ext.engine.gather cimport gather
from cython_ext.engine.matrix cimport load
from cython_ext.engine.root_filter cimport peel_matrix
from cython_ext.engine.rules cimport WARM_START
from cython_ext.engine.tabu cimport search_around_incumbent, tabu_search


cdef enum:
    SHORTEST_TURN = 150000
    # The heuristics get as much work as the search at first, and one part in this many later.
    FINAL_SHARE = 32


cdef inline int polish(Worker* worker) except -1 nogil:
    """Local search around the incumbent, for as long as that improves it."""
    cdef State* state = worker.state
    cdef int before = -1
    while worker.rules & WARM_START and before < atomic_load(&state.best_size):
        before = atomic_load(&state.best_size)
        if before >= atomic_load(&state.upper_bound):
            break
        search_around_incumbent(worker, SHORTEST_TURN + edge_count(&worker.search.core.graph))
    return 0


cdef inline int keep_looking(Worker* worker, Wide* hard_task, int64_t searched) except -1 nogil:
    """Give one heuristic a turn, if the search has done enough work since the last."""
    cdef int64_t start = worker.work, ticks = max(SHORTEST_TURN, searched // (8 * FINAL_SHARE))
    if not worker.rules & WARM_START or searched < max(worker.next_look, SHORTEST_TURN):
        return 0
    if stopped(worker.state):  # the task's rows may be incomplete
        return 0
    worker.looks += 1
    if worker.looks % 2:
        _peel_later_roots(worker, 2 * ticks)
    elif worker.looks % 4:
        tabu_search(worker, hard_task, ticks)
    else:
        search_around_incumbent(worker, ticks)
    worker.next_look = searched + (worker.work - start) * min(FINAL_SHARE, 1 + worker.looks // 4)
    return 0


cdef inline int _peel_later_roots(Worker* worker, int64_t ticks) except -1 nogil:
    """Peel the whole subproblems of random roots, of which the root filter saw the near half."""
    cdef WorkQueue* queue = &worker.search.queue
    cdef int64_t end = worker.work + ticks
    cdef int root
    cdef Wide top
    while worker.work < end and not stopped(worker.state):
        root = queue.roots[
            worker.rank + random_below(&worker.random, queue.root_count - worker.rank)
        ]
        worker.work += 1000
        if queue.root_bound[root] > atomic_load(&worker.state.threshold) and gather(worker, root):
            load(worker, &top)
            if not stopped(worker.state):
                peel_matrix(worker, &top)
    return 0
