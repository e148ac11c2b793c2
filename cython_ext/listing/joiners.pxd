# The partial solution on the adjacency lists, and the vertices that could join it.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.engine.context cimport Problem, Worker
from cython_ext.listing.worker cimport ListWorker

cdef enum:
    MEMBER = 1
    SEARCHED = 2


cdef inline const Csr* graph_of(const ListWorker* own) noexcept nogil:
    return &own.engine.search.core.graph


cdef inline const int* row_of(const ListWorker* own, int v) noexcept nogil:
    return graph_of(own).neighbours + graph_of(own).offsets[v]


cdef inline int neighbours_below(const ListWorker* own, int v, int limit) noexcept nogil:
    cdef const int* neighbours = row_of(own, v)
    cdef int middle, low = 0, high = degree_of(graph_of(own), v)
    while low < high:
        middle = low + (high - low) // 2
        if neighbours[middle] < limit:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint are_adjacent(const ListWorker* own, int u, int v) noexcept nogil:
    cdef int place = neighbours_below(own, u, v)
    return place < degree_of(graph_of(own), u) and row_of(own, u)[place] == v


cdef inline void add_member(ListWorker* own, int v) noexcept nogil:
    own.missing_edges += own.size - own.adjacent[v]
    own.members[own.size], own.barred[v] = v, MEMBER
    own.size += 1
    _count_member(own, v, 1)


cdef inline void remove_last_member(ListWorker* own) noexcept nogil:
    own.size -= 1
    cdef int v = own.members[own.size]
    own.barred[v] = 0
    own.missing_edges -= own.size - own.adjacent[v]
    _count_member(own, v, -1)


cdef inline void _count_member(ListWorker* own, int v, int change) noexcept nogil:
    cdef const int* neighbours = row_of(own, v)
    cdef int i, degree = degree_of(graph_of(own), v)
    for i in range(degree):
        own.adjacent[neighbours[i]] += change
    own.engine.work += 20 + degree
    own.saturated_count = 0
    for i in range(own.size):
        if _is_saturated(own, own.members[i]):
            own.saturated[own.saturated_count] = own.members[i]
            own.saturated_count += 1


cdef inline bint _is_saturated(const ListWorker* own, int member) noexcept nogil:
    if own.request.defective:
        return own.missing_edges == own.engine.k
    return own.size - own.adjacent[member] == own.engine.k


cdef inline int most_misses(const ListWorker* own) noexcept nogil:
    """The members that a joining vertex may miss."""
    return own.engine.k - (own.missing_edges if own.request.defective else 1)


cdef inline bint can_join(const ListWorker* own, int v) noexcept nogil:
    cdef int i, misses = own.size - own.adjacent[v]
    if misses > most_misses(own) or own.barred[v] == MEMBER:
        return False
    if misses > 0:
        for i in range(own.saturated_count):
            if not are_adjacent(own, own.saturated[i], v):
                return False
    return True


cdef inline bint may_join(const ListWorker* own, int v) noexcept nogil:
    """Whether it is not excluded, nor a member."""
    return v < own.limit and not own.barred[v]


cdef inline int choose_anchor(const ListWorker* own) noexcept nogil:
    """The member whose surroundings are the cheapest place to look for joiners."""
    cdef const int* among = own.saturated if own.saturated_count else own.members
    cdef int i, anchor = among[0]
    for i in range(own.saturated_count or own.size):
        if has_lower_degree(own, among[i], anchor):
            anchor = among[i]
    return anchor


cdef inline int anchor_by_budget(ListWorker* own) noexcept nogil:
    """For a defective clique that lacks members: set `reach`, and return its anchor, or -1.

    A member with fewer possible neighbours than the solution lacks must miss the rest. What that
    leaves of the budget is all that can keep a joiner from a member or from that member's other
    joining neighbours. So two hops may suffice again, at sizes where they do not in general.
    """
    cdef int i, e, v, possible, most = -1, anchor = -1, lacking = own.request.least - own.size
    cdef int64_t spare = most_misses(own)
    for i in range(own.size):
        v, possible = own.members[i], 0
        for e in range(degree_of(graph_of(own), v)):
            if possible == lacking:
                break
            possible += may_join(own, row_of(own, v)[e]) and can_join(own, row_of(own, v)[e])
        spare -= lacking - possible
        if possible > most or possible == most and has_lower_degree(own, v, anchor):
            most, anchor = possible, v
    own.reach = max(most - spare, 0)
    return anchor if spare >= 0 else -1


cdef inline bint has_lower_degree(const ListWorker* own, int u, int v) noexcept nogil:
    return degree_of(graph_of(own), u) < degree_of(graph_of(own), v)


cdef inline int shared_by_strangers(const ListWorker* own) noexcept nogil:
    """The neighbours that two non-adjacent vertices share in a solution of the minimum size."""
    return own.request.least - own.engine.search.problem.far_gap


cdef inline bint anyone_can_join(const ListWorker* own) noexcept nogil:
    """Whether even a vertex far from all members can be in their solutions."""
    return shared_by_strangers(own) <= 0 and own.size <= most_misses(own)


cdef inline bint list_pending(ListWorker* own, int anchor) noexcept nogil:
    """Make the members and their pending candidates the worker's vertices. False if hopeless."""
    cdef Worker* worker = &own.engine
    cdef Problem* problem = &worker.search.problem
    cdef const int* near = row_of(own, anchor)
    cdef int i, v, count = 0, least = own.request.least
    for i in range(neighbours_below(own, anchor, own.limit + 1)):
        v = near[i]
        if own.barred[v] == MEMBER and not own.reach or may_join(own, v) and can_join(own, v):
            own.bridges[count] = v
            count += 1
    if count < (own.reach or least - problem.degree_gap):
        return False
    worker.count = 0
    _list_joiners(own, anchor, count, False)
    for i in range(own.size):
        worker.vertices[worker.count + i] = ~own.members[i]
    worker.count += own.size
    worker.excluded = 0
    return worker.count >= least


cdef inline void list_excluded(ListWorker* own, int anchor) noexcept nogil:
    """Append the excluded vertices that could extend a solution among the worker's vertices."""
    cdef Worker* worker = &own.engine
    cdef int i, v, count = 0, before = worker.count
    for i in range(before):
        v = max(worker.vertices[i], ~worker.vertices[i])
        if own.adjacent[v] and (own.size == 1 or are_adjacent(own, anchor, v)):
            own.bridges[count] = v
            count += 1
    _list_joiners(own, anchor, count, True)
    worker.excluded = worker.count - before


cdef inline void _list_joiners(
    ListWorker* own, int anchor, int bridges, bint excluded
) noexcept nogil:
    """Append the pending or the excluded candidates that share enough neighbours with the anchor.

    The *bridges* are the anchor's neighbours that a solution may hold. An excluded vertex matters
    only in a solution that is larger by one, so it must share one more.
    """
    cdef Worker* worker = &own.engine
    cdef Problem* problem = &worker.search.problem
    cdef const int* near = row_of(own, anchor)
    cdef int size = own.request.least + excluded, degree = degree_of(graph_of(own), anchor)
    cdef int i, v, touched = 0, far = size - problem.far_gap, shared = size - problem.near_gap
    if own.reach:
        far, shared = own.reach, own.reach - 1
    if own.saturated_count and (own.size > 1 or shared <= 0):
        for i in range(degree):
            _offer(own, near[i], excluded)
        return
    if far <= 0 and own.size <= most_misses(own):
        for v in range(graph_of(own).n):
            _offer(own, v, excluded)
        return
    if far <= 0:  # a joiner still has a neighbour among the members
        touched = _count_neighbours(own, own.members, own.size, excluded)
    else:
        touched = _count_neighbours(own, own.bridges, bridges, excluded)
        for i in range(degree):
            if worker.common[near[i]] >= shared:
                _offer(own, near[i], excluded)
            worker.common[near[i]] = 0
    for i in range(touched):
        v = worker.touched[i]
        if worker.common[v] >= far:
            _offer(own, v, excluded)
        worker.common[v] = 0


cdef inline void _offer(ListWorker* own, int v, bint excluded) noexcept nogil:
    cdef Worker* worker = &own.engine
    cdef int least_degree = own.request.least + excluded - worker.search.problem.degree_gap
    worker.work += 3
    if may_join(own, v) != excluded and can_join(own, v):
        if degree_of(graph_of(own), v) >= least_degree:
            worker.vertices[worker.count] = v
            worker.count += 1


cdef inline int _count_neighbours(
    ListWorker* own, const int* sources, int count, bint excluded
) noexcept nogil:
    """Count in `common` the sources that each vertex is adjacent to; `touched` lists so many."""
    cdef Worker* worker = &own.engine
    cdef int* common = worker.common
    cdef int* listed = worker.touched
    cdef const int* neighbours
    cdef int i, e, v, start, end, touched = 0
    for i in range(count):
        neighbours, start, end = row_of(own, sources[i]), 0, degree_of(graph_of(own), sources[i])
        if not excluded:
            end = neighbours_below(own, sources[i], own.limit)
        elif own.size == own.given:  # no branch has been searched yet
            start = neighbours_below(own, sources[i], own.limit)
        for e in range(start, end):
            v = neighbours[e]
            listed[touched] = v
            touched += common[v] == 0
            common[v] += 1
        worker.work += 2 * <int64_t>(end - start)
    return touched
