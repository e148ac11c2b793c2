# When the heuristics run. They get a little work before the search and a share of it afterwards,
# so an easy graph pays almost nothing and a hard one is soon searched from its optimum.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport atomic_load, atomic_store
from cython_ext.base.random cimport random_below
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.cliques cimport look_for_cliques
from cython_ext.engine.context cimport Wide, WorkQueue, Worker
from cython_ext.engine.gather cimport gather
from cython_ext.engine.matrix cimport load
from cython_ext.engine.progress cimport is_far_from_done
from cython_ext.engine.root_filter cimport peel_matrix
from cython_ext.engine.rules cimport WARM_START
from cython_ext.engine.tabu cimport (
    core_is_one_region, search_around_incumbent, search_core, search_subproblem,
)


cdef enum:
    SHORTEST_TURN = 150000
    FIRST_TURN_AFTER = 2000000  # ticks of search; a shorter one gains nothing from it
    POLISH_PER_EDGE = 50  # a core too small for a whole turn is searched in less
    # The heuristics get as much work as the search at first, and one part in this many later.
    FINAL_SHARE = 32
    FINAL_SHARE_IF_FAR = 5
    # A search that is far from done walks the core for a further part in so many, until it has
    # grown by that factor since the incumbent last did.
    PERSISTING_SHARE = 3
    PERSISTING_GROWTH = 64
    CLIQUES_AFTER = 10000000  # ticks of search


cdef inline int polish(Worker* worker) except -1 nogil:
    """Local search around the incumbent, for as long as that improves it."""
    cdef State* state = worker.state
    cdef int before = -1
    cdef int64_t edges = edge_count(&worker.search.core.graph)
    cdef int64_t turn = min(<int64_t>SHORTEST_TURN, POLISH_PER_EDGE * edges) + edges
    while worker.rules & WARM_START and before < atomic_load(&state.best_size):
        before = atomic_load(&state.best_size)
        if before >= atomic_load(&state.upper_bound):
            break
        search_around_incumbent(worker, turn)
    return 0


cdef inline int keep_looking(Worker* worker, Wide* hard_task, int64_t searched) except -1 nogil:
    """Give one heuristic a turn, if the search has done enough work since the last."""
    if not worker.rules & WARM_START or searched < max(worker.next_look, FIRST_TURN_AFTER):
        return 0
    cdef bint is_far = is_far_from_done(worker.search, searched)
    cdef int share = FINAL_SHARE_IF_FAR if is_far else FINAL_SHARE
    cdef int64_t start = worker.work
    cdef int64_t ticks = max(SHORTEST_TURN, searched // (8 * share))
    take_turn(worker, hard_task, ticks)
    if worker.looks % 2 and searched > CLIQUES_AFTER:
        look_for_cliques(worker, 2 * ticks)
    cdef int64_t pause = (worker.work - start) * min(share, 1 + worker.looks)
    worker.next_look = searched + pause
    if is_far and searched < PERSISTING_GROWTH * worker.improved_at:
        if core_is_one_region(&worker.search.core):
            search_core(worker, min(pause, searched // 4) // PERSISTING_SHARE)
    return 0


cdef inline int take_turn(Worker* worker, Wide* hard_task, int64_t ticks) except -1 nogil:
    """Run the heuristic whose turn it is. Without a hard task, a later root stands in for it."""
    cdef Wide top
    worker.looks += 1
    if worker.looks % 2 == 0 and worker.looks % 4:
        if hard_task != NULL:
            search_subproblem(worker, hard_task, ticks)
        elif _load_later_root(worker, &top):
            search_subproblem(worker, &top, ticks)
    elif worker.looks % 2 == 0:
        search_around_incumbent(worker, ticks)
    elif worker.looks % 8 != 1 and core_is_one_region(&worker.search.core):
        search_core(worker, 2 * ticks)
    else:
        _peel_later_roots(worker, 2 * ticks)
    return 0


cdef inline int _peel_later_roots(Worker* worker, int64_t ticks) except -1 nogil:
    """Peel the whole subproblems of later roots, of which the root filter saw the near half."""
    cdef int64_t end = worker.work + ticks
    cdef Wide top
    while worker.work < end and not stopped(worker.state):
        if _load_later_root(worker, &top):
            peel_matrix(worker, &top)
    return 0


cdef inline bint _load_later_root(Worker* worker, Wide* top) except -1 nogil:
    """False if it is hopeless."""
    cdef WorkQueue* queue = &worker.search.queue
    cdef int root = _choose_later_root(worker)
    worker.work += 1000
    if atomic_load(&worker.state.threshold) < worker.search.problem.far_gap:
        return False  # the subproblem would be all the lower vertices
    if queue.root_bound[root] <= atomic_load(&worker.state.threshold) or not gather(worker, root):
        return False
    load(worker, top)
    return not stopped(worker.state)


cdef inline int _choose_later_root(Worker* worker) noexcept nogil:
    """The most promising one that is untried, or else a random one.

    A second community, which no walk from the incumbent reaches, shows in its roots' promise.
    """
    cdef WorkQueue* queue = &worker.search.queue
    cdef int rank, promise, most = 0, later = queue.root_count - worker.rank
    cdef int root = queue.roots[worker.rank + random_below(&worker.random, later)]
    if atomic_load(&queue.has_promise):
        for rank in range(worker.rank, queue.root_count):
            promise = atomic_load(&queue.promise[queue.roots[rank]])
            if promise > most:
                root, most = queue.roots[rank], promise
        atomic_store(&queue.promise[root], 0)
        atomic_store(&queue.has_promise, most > 0)
        worker.work += later
    return root
