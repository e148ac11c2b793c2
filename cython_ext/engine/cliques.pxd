# A heuristic for graphs with a planted clique, which local search is led away from. A clique solves
# either problem, and the exact search finds one beyond the incumbent far sooner than a solution.

from libc.stdint cimport int64_t

from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Problem, Wide, WorkQueue, Worker
from cython_ext.engine.matrix cimport load, reset_top
from cython_ext.engine.sieve cimport sieve_neighbours


cdef inline int look_for_cliques(Worker* worker, int64_t ticks) except -1 nogil:
    """Go on through the roots, once, and leave each when these ticks are spent."""
    cdef WorkQueue* queue = &worker.search.queue
    cdef const Problem* problem = &worker.search.problem
    cdef int64_t end = worker.work + ticks
    cdef int root
    if not problem.allows_far or worker != worker.search.workers[0]:
        return 0
    worker.clique_rank = max(worker.clique_rank, worker.rank + 1)
    while worker.clique_rank < queue.root_count and worker.work < end and not stopped(worker.state):
        root = queue.roots[worker.clique_rank]
        worker.clique_rank += 1
        worker.work += 10
        if worker.search.core.lower_degree[root] >= atomic_load(&worker.state.threshold):
            if sieve_neighbours(worker, root):
                _search_neighbours(worker, root, ticks)
    return 0


cdef inline int _search_neighbours(Worker* worker, int root, int64_t ticks) except -1 nogil:
    cdef Wide top
    cdef int k = worker.k
    worker.vertices[worker.count] = ~root
    worker.count += 1
    load(worker, &top)
    if stopped(worker.state):
        return 0
    reset_top(worker, &top)
    # As a trial, which leaves no subtasks, with a client's first strategy.
    worker.k, worker.strategy, worker.in_trial = not worker.search.kernel.limits_edges, 1, True
    worker.split_at = worker.share_at = worker.work + ticks
    worker.splitting = False
    worker.search.kernel.search_top(&top)
    worker.k = k
    return 0
