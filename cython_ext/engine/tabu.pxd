# Where the tabu search walks: around the incumbent, in a subproblem, or in a whole dense core.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport Word
from cython_ext.base.intrinsics cimport atomic_load, lock, unlock
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Core, Wide, Worker, neighbours_of
from cython_ext.engine.gather cimport sort_vertices
from cython_ext.engine.matrix cimport load
from cython_ext.engine.walk cimport Walk, join, open_walk, walk_bytes, wander


cdef enum:
    REGION = 448
    LARGEST_REGION = 8192  # around a huge incumbent, a matrix would cost more than it can find
    LONGEST_PATIENCE = 1000  # steps; a short turn has less, so that it holds a few rounds
    TICKS_PER_PATIENCE = 1500


cdef inline int search_around_incumbent(Worker* worker, int64_t ticks) except -1 nogil:
    cdef Wide top
    _list_region(worker)
    if 0 < worker.count <= LARGEST_REGION and not stopped(worker.state):
        load(worker, &top)
        search_subproblem(worker, &top, ticks)
    return 0


cdef inline int search_subproblem(Worker* worker, Wide* top, int64_t ticks) except -1 nogil:
    """The loaded one, first from its partial solution."""
    return _search(worker, top.at.rows, worker.count, worker.original, worker.vertices, ticks)


cdef inline bint core_is_one_region(const Core* core) noexcept nogil:
    return core.matrix != NULL and core.graph.n <= LARGEST_REGION


cdef inline int search_core(Worker* worker, int64_t ticks) except -1 nogil:
    cdef Core* core = &worker.search.core
    return _search(worker, core.matrix, core.graph.n, core.original, NULL, ticks)


cdef inline int _search(
    Worker* worker, const Word* rows, int n, const int* original, const int* start, int64_t ticks
) except -1 nogil:
    """It starts from the vertices that are negative in `start`. Short memory skips it."""
    cdef Block* mark = worker.arena.top
    cdef Walk walk
    cdef int v
    if stopped(worker.state):  # the rows may be incomplete
        return 0
    if n > LARGEST_REGION or walk_bytes(n) > worker.arena.limit - worker.arena.used:
        return 0
    walk.state, walk.random, walk.original = worker.state, &worker.random, original
    walk.k, walk.limits_edges = worker.k, worker.search.kernel.limits_edges
    walk.enough = min(worker.search.target, atomic_load(&worker.state.upper_bound))
    walk.ticks_left, walk.steps_left = 0, worker.steps_left
    open_walk(&walk, &worker.arena, rows, n)
    for v in range(n if start != NULL else 0):
        if start[v] < 0:
            join(&walk, v)
    worker.work += ticks - walk.ticks_left
    walk.ticks_left = ticks  # the set-up is extra, or a large region would get no step
    wander(&walk, min(LONGEST_PATIENCE, 1 + ticks // TICKS_PER_PATIENCE))
    worker.work -= walk.ticks_left
    worker.steps_left = walk.steps_left
    release(&worker.arena, mark)
    return 0


cdef inline void _list_region(Worker* worker) noexcept nogil:
    """The incumbent, as far as it is in the core, and the vertices best connected to it."""
    cdef Core* core = &worker.search.core
    cdef int i, e, u, v, size = 0, touched = 0, least = 1, most = 0
    lock(&worker.state.incumbent_lock)
    for i in range(worker.state.best_size):
        v = core.number[worker.state.best_vertices[i]]
        if v < core.graph.n:
            worker.vertices[size] = v
            size += 1
    unlock(&worker.state.incumbent_lock)
    for i in range(size):
        v = worker.vertices[i]
        worker.marked[v] = 1
        for e in range(core.graph.offsets[v + 1] - core.graph.offsets[v]):
            u = neighbours_of(core, v)[e]
            worker.touched[touched] = u
            touched += worker.common[u] == 0
            worker.common[u] += 1
            most = max(most, worker.common[u])
    least = max(1, most // 4)
    while _count_at_least(worker, touched, least) > max(REGION, 4 * size):
        least += 1
    worker.count = size
    for i in range(touched):
        u = worker.touched[i]
        if worker.common[u] >= least and not worker.marked[u]:
            worker.vertices[worker.count] = u
            worker.count += 1
        worker.common[u] = 0
    sort_vertices(worker, 0, core.graph.n)
    for i in range(worker.count):
        v = worker.vertices[i]
        if worker.marked[v]:
            worker.marked[v] = 0
            worker.vertices[i] = ~v


cdef inline int _count_at_least(Worker* worker, int touched, int least) noexcept nogil:
    cdef int i, count = 0
    for i in range(touched):
        count += worker.common[worker.touched[i]] >= least
    return count
