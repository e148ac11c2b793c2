# The top of the search, on the adjacency lists. It branches there for as long as a bit matrix would
# be large and nearly empty: around hubs, and at sizes where solutions need not be connected.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport words_for
from cython_ext.base.csr cimport degree_of
from cython_ext.base.stack cimport Stack, push_ints
from cython_ext.engine.context cimport Core, Worker
from cython_ext.engine.gather cimport gather
from cython_ext.engine.queue cimport abandoned
from cython_ext.listing.greedy cimport start_greedily
from cython_ext.listing.joiners cimport (
    SEARCHED, add_member, anchor_by_budget, anyone_can_join, are_adjacent, can_join, choose_anchor,
    graph_of, has_lower_degree, list_excluded, list_pending, may_join, neighbours_below,
    remove_last_member, row_of, shared_by_strangers,
)
from cython_ext.listing.rules cimport MATRICES, PROBE
from cython_ext.listing.tasks cimport deliver_if_due, give_up_if_due, search_matrix
from cython_ext.listing.worker cimport ListWorker

cdef enum:
    SMALL_MATRIX = 256  # vertices
    LONG_ROWS = 8192  # entries
    MOST_PROBE_CREDIT = 16


cdef inline int search_root(ListWorker* own, int root, Stack stack) except -1 nogil:
    """List the solutions whose highest vertex this is."""
    cdef Worker* worker = &own.engine
    cdef bint within_two_hops = shared_by_strangers(own) > 0
    own.limit, own.given, own.may_split, worker.excluded = root, 1, True, 0
    own.first_least = own.request.least
    if within_two_hops and (not gather(worker, root) or _closed_by_probe(own)):
        return 0
    add_member(own, root)
    if within_two_hops:
        _search_listed(own, root, stack)
    else:
        _search(own, stack)
    remove_last_member(own)
    return 0


cdef inline int search_required(ListWorker* own, Stack stack) except -1 nogil:
    cdef int i
    own.limit, own.given, own.may_split = graph_of(own).n, own.request.required_count, True
    for i in range(own.given):
        add_member(own, own.request.required[i])
    if own.request.maximising:
        start_greedily(own)
    # A larger solution thins the lists so much that it pays to start again.
    while own.first_least < own.request.least <= own.request.bound:
        own.first_least = own.request.least
        _search(own, stack)
        if own.may_split:
            break
        own.may_split = True
    return 0


cdef inline bint _closed_by_probe(ListWorker* own) except -1 nogil:
    """Search briefly without the excluded, who are costly to find. True if there is no solution."""
    cdef Worker* worker = &own.engine
    if not worker.rules & PROBE or not _suits_a_matrix(own):
        return False
    if own.probe_credit < 0:  # probes have been failing, so wait for a few roots
        own.probe_credit += 1
        return False
    worker.in_trial, worker.split_at = True, worker.work + 1000 * <int64_t>worker.count
    search_matrix(own)
    worker.in_trial = False
    own.probe_credit = min(own.probe_credit + (-4 if worker.splitting else 4), MOST_PROBE_CREDIT)
    return not worker.splitting


cdef inline int _search(ListWorker* own, Stack stack) except -1 nogil:
    cdef int by_budget, anchor = choose_anchor(own), needy = _neediest_member(own)
    own.engine.nodes += 1
    own.reach = 0
    if own.request.defective and own.size < own.request.least and shared_by_strangers(own) <= 0:
        by_budget = anchor_by_budget(own)
        if by_budget < 0:
            return 0
        if own.reach and not own.saturated_count:
            anchor = needy = by_budget
        else:
            own.reach = 0
    if not own.reach and anyone_can_join(own) and graph_of(own).n > _largest_small_matrix(own):
        return _branch(own, needy, False, stack)
    if needy >= 0 and _joiners_abound(own, anchor):
        return _branch(own, needy, False, stack)
    if list_pending(own, anchor):
        _search_listed(own, anchor, stack)
    return 0


cdef inline int _search_listed(ListWorker* own, int anchor, Stack stack) except -1 nogil:
    list_excluded(own, anchor)
    if own.request.required_count:
        _describe_listed(own)
    if _suits_a_matrix(own):
        return search_matrix(own)
    return _branch(own, anchor if own.reach else _neediest_member(own), True, stack)


cdef inline void _describe_listed(ListWorker* own) noexcept nogil:
    """A search around given vertices takes the input for its core, and fills in what it visits."""
    cdef Core* core = &own.engine.search.core
    cdef int i, v
    for i in range(own.engine.count):
        v = max(own.engine.vertices[i], ~own.engine.vertices[i])
        core.original[v], core.lower_degree[v] = v, neighbours_below(own, v, v)


cdef inline int _largest_small_matrix(const ListWorker* own) noexcept nogil:
    return max(SMALL_MATRIX if own.engine.rules & MATRICES else 0, own.size)


cdef inline bint _suits_a_matrix(const ListWorker* own) noexcept nogil:
    """Whether it is small, or no larger than the lists that it is built from."""
    cdef const Worker* worker = &own.engine
    cdef int i
    cdef int64_t entries = 0
    if worker.count <= _largest_small_matrix(own):
        return True
    for i in range(worker.count if worker.rules & MATRICES else 0):
        entries += worker.search.core.lower_degree[max(worker.vertices[i], ~worker.vertices[i])]
    return <int64_t>worker.count * words_for(worker.count) <= 2 * entries


cdef inline bint _joiners_abound(const ListWorker* own, int anchor) noexcept nogil:
    """Whether they are the many neighbours of a hub, which shared neighbours would not thin."""
    cdef int i
    cdef int64_t entries = 0
    if own.saturated_count or max(shared_by_strangers(own), own.reach) > 1:
        return False
    for i in range(degree_of(graph_of(own), anchor)):
        entries += degree_of(graph_of(own), row_of(own, anchor)[i])
    return entries > LONG_ROWS


cdef inline int _neediest_member(const ListWorker* own) noexcept nogil:
    """Of the members that lack neighbours, the one with the fewest to choose from; or -1."""
    cdef int i, v, needy = -1, needed = own.request.least - own.engine.search.problem.degree_gap
    for i in range(own.size):
        v = own.members[i]
        if own.adjacent[v] < needed:
            if needy < 0 or has_lower_degree(own, v, needy):
                needy = v
    return needy


cdef inline int _branch(ListWorker* own, int needy, bint listed, Stack stack) except -1 nogil:
    """The members are no maximal solution. `listed` says that the worker has their candidates."""
    cdef Worker* worker = &own.engine
    cdef int i, v, count = worker.count if listed else graph_of(own).n
    if needy >= 0:
        count = min(count, degree_of(graph_of(own), needy))
    cdef int* branches = push_ints(&stack, count)
    if listed:
        count = _branches_among_listed(own, needy, branches)
    else:
        count = _branches_anywhere(own, needy, branches)
    # Subtasks would pile up until this whole assignment ends.
    own.may_split = False
    # Those with more neighbours among the members first: they lead to large solutions sooner.
    cdef int adjacent = 0
    for i in range(count):
        adjacent = max(adjacent, own.adjacent[branches[i]])
    while adjacent >= 0:
        for i in range(count):
            v = branches[i]
            if own.request.least > own.first_least or abandoned(worker.search):
                break
            if own.adjacent[v] == adjacent and not give_up_if_due(own):
                add_member(own, v)
                _search(own, stack)
                remove_last_member(own)
                own.barred[v] = SEARCHED
                deliver_if_due(own)
        adjacent -= 1
    for i in range(count):
        own.barred[branches[i]] = 0
    return 0


cdef inline int _branches_anywhere(ListWorker* own, int needy, int* out) noexcept nogil:
    """A needy member's neighbours, or else all that the pivot misses."""
    cdef int i, v, count = 0, pivot = -1
    if needy >= 0:
        for i in range(degree_of(graph_of(own), needy)):
            v = row_of(own, needy)[i]
            if may_join(own, v) and can_join(own, v):
                out[count] = v
                count += 1
        return count
    for i in range(degree_of(graph_of(own), own.members[0])):
        pivot = _better_pivot(own, pivot, row_of(own, own.members[0])[i])
    for v in range(own.limit):
        if may_join(own, v) and (pivot < 0 or not are_adjacent(own, pivot, v)):
            out[count] = v
            count += 1
    own.engine.work += own.limit
    return count


cdef inline int _branches_among_listed(ListWorker* own, int needy, int* out) noexcept nogil:
    """The pending candidates that a needy member has, or that the pivot misses if those are few."""
    cdef Worker* worker = &own.engine
    cdef int i, v, near = 0, apart = 0, pivot = -1, pending = worker.count - worker.excluded
    for i in range(worker.count):
        if worker.vertices[i] >= 0:
            pivot = _better_pivot(own, pivot, worker.vertices[i])
    for i in range(pending):
        v = worker.vertices[i]
        if v >= 0 and needy >= 0 and are_adjacent(own, needy, v):
            out[near] = v
            near += 1
        if v >= 0 and (pivot < 0 or not are_adjacent(own, pivot, v)):
            own.bridges[apart] = v
            apart += 1
    if needy >= 0 and near <= apart:
        return near
    for i in range(apart):
        out[i] = own.bridges[i]
    return apart


cdef inline int _better_pivot(const ListWorker* own, int pivot, int v) noexcept nogil:
    """A pivot is adjacent to all members, and so extends any solution among its neighbours."""
    if own.adjacent[v] == own.size and (pivot < 0 or has_lower_degree(own, pivot, v)):
        return v
    return pivot
