# Counting, in `Worker.common`, how many of a root's listed neighbours each lower vertex has.

from libc.stdint cimport int64_t

from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport degree_of
from cython_ext.engine.context cimport Core, Problem, Worker, neighbours_of
from cython_ext.engine.thinning cimport MOST_THINNED

cdef enum:
    HUB_DEGREE = 128
    MOST_HUBS = 32
    COST_OF_A_PROBE = 8  # in entries of a row


cdef inline int count_from_lists(Worker* worker, int root, int size) noexcept nogil:
    """A non-neighbour that needs c common neighbours has one beyond any c - 1 hubs.

    So the rows of those hubs need not be read, which for each of their neighbours is quadratic.
    """
    cdef Core* core = &worker.search.core
    cdef Problem* problem = &worker.search.problem
    cdef int hubs[MOST_HUBS]
    cdef int i, u, hopeful, spared = 0, touched = _touch_neighbours(worker)
    cdef int share = size - problem.far_gap
    cdef int most = min(share - 1, <int>MOST_HUBS)
    for i in range(worker.count):
        u = worker.vertices[i]
        if spared < most and degree_of(&core.graph, u) >= HUB_DEGREE:
            hubs[spared] = u
            spared += 1
        else:
            touched = _count_from_list(worker, u, root, touched)
    hopeful = touched  # they come first, and may reach the share with the hubs still to come
    for i in range(spared - 1, -1, -1):
        hopeful = _bring_forward(worker, hopeful, share - i - 1)
        touched = _count_from_hub(worker, hubs[i], root, touched, 0, hopeful)
    for i in range(worker.count):
        worker.common[worker.vertices[i]] -= 1
    return touched


cdef inline bint is_shared_by_one(Worker* worker, int root, int share) noexcept nogil:
    """Whether an unlisted vertex has so many of the few listed. It leaves no counts."""
    cdef int order[MOST_THINNED]
    cdef int i = worker.count, touched = _touch_neighbours(worker), hopeful = touched
    _put_hubs_first(worker, order)
    while i > 0 and (i >= share or hopeful > worker.count):
        i -= 1
        if i + 1 >= share:  # a vertex that is first met here may still have enough
            touched = hopeful = _count_from_list(worker, order[i], root, touched)
        else:
            touched = _count_from_hub(worker, order[i], root, touched, worker.count, hopeful)
        hopeful = _bring_forward(worker, hopeful, share - i)
    for i in range(touched):
        worker.common[worker.touched[i]] = 0
    return hopeful > worker.count


cdef inline void _put_hubs_first(const Worker* worker, int* order) noexcept nogil:
    cdef int i, u, hubs = 0
    for i in range(worker.count):
        u = order[i] = worker.vertices[i]
        if degree_of(&worker.search.core.graph, u) >= HUB_DEGREE:
            order[i], order[hubs] = order[hubs], u
            hubs += 1


cdef inline int _touch_neighbours(Worker* worker) noexcept nogil:
    """A count of one keeps them from being touched again."""
    cdef int i
    for i in range(worker.count):
        worker.touched[i] = worker.vertices[i]
        worker.common[worker.vertices[i]] = 1
    return worker.count


cdef inline int _bring_forward(Worker* worker, int count, int least) noexcept nogil:
    """Of the first so many touched, put the neighbours and those with this count first."""
    cdef int* touched = worker.touched
    cdef int i, kept = worker.count
    if least <= 1:
        return count
    for i in range(kept, count):
        if worker.common[touched[i]] >= least:
            touched[kept], touched[i] = touched[i], touched[kept]
            kept += 1
    worker.work += count
    return kept


cdef inline int _count_from_hub(
    Worker* worker, int hub, int root, int touched, int start, int end
) noexcept nogil:
    """By its row, or by a probe for each of the touched between these places."""
    cdef Core* core = &worker.search.core
    cdef int64_t cost = <int64_t>COST_OF_A_PROBE * (end - start)
    cdef int i
    if min(root, degree_of(&core.graph, hub)) < cost:
        return _count_from_list(worker, hub, root, touched)
    for i in range(start, end):
        worker.common[worker.touched[i]] += _are_adjacent(core, hub, worker.touched[i])
    worker.work += cost
    return touched


cdef inline bint _are_adjacent(const Core* core, int u, int v) noexcept nogil:
    cdef const int* lower = neighbours_of(core, max(u, v))
    cdef int half, count = core.lower_degree[max(u, v)]
    while count > 1:
        half = count // 2
        lower += half * (lower[half] <= min(u, v))
        count -= half
    return count == 1 and lower[0] == min(u, v)


cdef inline int _count_from_list(Worker* worker, int u, int root, int touched) noexcept nogil:
    cdef const int* neighbour = neighbours_of(&worker.search.core, u)
    cdef int* common = worker.common
    cdef int* listed = worker.touched
    while neighbour[0] != root:
        invariant(neighbour[0] < root, "the row is ascending, and holds the root")
        listed[touched] = neighbour[0]
        touched += common[neighbour[0]] == 0
        common[neighbour[0]] += 1
        neighbour += 1
    worker.work += 2 * (neighbour - neighbours_of(&worker.search.core, u))
    return touched


cdef inline void uncount(Worker* worker, int u, int root) noexcept nogil:
    cdef const int* neighbour = neighbours_of(&worker.search.core, u)
    cdef int* common = worker.common
    while neighbour[0] != root:
        common[neighbour[0]] -= 1
        neighbour += 1
