# Reductions for the k-plex, from degrees and from the members' slacks, run to a fixed point.

from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_bits, count_common, count_outside, has_bit, intersect,
    list_bits, set_bit, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport stopped
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, admit, admit_all, slack
from cython_ext.bitplex.budget cimport by_slack_budget
from cython_ext.bitplex.classes cimport Yield, best_owner
from cython_ext.bitplex.rules cimport DOMINANCE, LOOK_AHEAD, SLACK_BUDGET
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, row, width
from cython_ext.engine.queue cimport called_off
from cython_ext.engine.sets cimport insert, occupied, take_first


cdef inline bint reduce(Node* node) noexcept nogil:
    """False if the node is closed. Otherwise the worker lists the candidates and their reach."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef Outcome outcome = CHANGED
    cdef int count
    while outcome == CHANGED and not stopped(worker.state):
        count = list_bits(own.candidate_list, node.candidates, width(node))
        outcome = _by_degree(node, count)
        if outcome == STABLE and worker.rules & SLACK_BUDGET:
            outcome = by_slack_budget(node, count)
        if outcome == STABLE and worker.rules & LOOK_AHEAD:
            outcome = _by_partition(node, count)
    return outcome == STABLE


cdef inline Outcome _by_degree(Node* node, int count) noexcept nogil:
    """A vertex's reach, its slack plus its neighbours among the candidates, bounds how many of
    them a solution with it can take. One that reaches them all is satisfied whatever joins."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, v, reach, words = width(node), room = room_of(node), k = worker.k
    cdef const int* listed = own.candidate_list
    cdef int* reaches = own.reach
    cdef Word* candidates = scratch(node)
    cdef Word* members = scratch(node)
    if count <= room:
        return CLOSED
    copy_bits(candidates, node.candidates, words)
    copy_bits(members, node.members, words)
    worker.work += 30 + (count + count_bits(members, words)) * (2 + words)
    v = take_first(members, words)
    while v >= 0:
        reach = k - node.miss[v] + count_common(candidates, row(node, v), words)
        if reach <= room:
            return CLOSED
        if reach >= count:
            clear_bit(node.members, v)
        v = take_first(members, words)

    cdef int lowest = count, highest = 0
    for i in range(count):
        v = listed[i]
        reach = k - node.miss[v] + count_common(candidates, row(node, v), words)
        reaches[i] = reach
        lowest, highest = min(lowest, reach), max(highest, reach)
    if lowest <= room:
        for i in range(count):
            node.candidates[listed[i] >> 6] &= ~(<Word>(reaches[i] <= room) << (listed[i] & 63))
        return CHANGED
    if lowest == count and not occupied(node.members, words):
        admit_all(node, candidates)
        return CLOSED
    if highest >= count and worker.rules & DOMINANCE:
        return _by_dominance(node, count)
    return STABLE


cdef inline Outcome _by_dominance(Node* node, int count) noexcept nogil:
    """Some best solution holds a satisfied candidate whose non-neighbours are satisfied too, and
    one that misses a single other vertex."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, v, words = width(node)
    cdef Word* unsatisfied = scratch(node)
    cdef Word* forced = scratch(node)
    copy_bits(unsatisfied, node.members, words)
    for i in range(count):
        v = own.candidate_list[i]
        unsatisfied[v >> 6] |= <Word>(own.reach[i] < count) << (v & 63)
    cdef int single = -1
    for i in range(count):
        v = own.candidate_list[i]
        if own.reach[i] >= count:
            if count_outside(unsatisfied, row(node, v), words) == 0:
                set_bit(forced, v)
            elif own.reach[i] >= count + worker.k - 2:
                single = v
    worker.work += count * 3
    if occupied(forced, words):
        admit_all(node, forced)
    elif single >= 0:
        admit(node, node, single)
    else:
        return STABLE
    return CHANGED


cdef inline Outcome _by_partition(Node* node, int count) noexcept nogil:
    """Split the candidates by the members that they miss, and look ahead from each."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, j, v, cost, gain, words = width(node), room = room_of(node)
    cdef Word* rest = scratch(node)
    cdef Word* owners = scratch(node)
    cdef int classes = partition(node, rest)
    cdef int total = count_bits(rest, words)
    cdef const Word* parts = own.classes
    cdef const int* costs = own.class_cost
    cdef const int* owner = own.class_owner
    cdef const Word* neighbours
    cdef bint changed = False
    for j in range(classes):
        total += costs[j]
        insert(owners, owner[j], words)
    if total <= room:
        return CLOSED
    if total == room + 1 and occupied(rest, words):
        return CHANGED if admit_all(node, rest) else CLOSED
    if classes == 0:
        return STABLE

    worker.work += count * (6 + 2 * words + classes * (2 + words))
    for i in range(count):
        if called_off(node):
            break
        v = own.candidate_list[i]
        neighbours = row(node, v)
        # v spends one slack of every owner that it misses.
        cost = count_outside(owners, neighbours, words)
        gain = slack(node, v) + count_common(rest, neighbours, words)
        for j in range(classes):
            gain += min(
                costs[j] - 1 + has_bit(neighbours, owner[j]),
                count_common(parts + <size_t>j * words, neighbours, words),
            )
        if min(gain, total - max(0, cost - 1)) <= room:
            clear_bit(node.candidates, v)
            changed = True
    return CHANGED if changed else STABLE


cdef inline int partition(Node* node, Word* rest) noexcept nogil:
    """Take members' non-neighbours as classes, most vertices per slack first; count them."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int owner, classes = 0, words = width(node)
    cdef int owners = list_bits(own.possible_owners, node.members, words)
    cdef Yield best
    copy_bits(rest, node.candidates, words)
    while True:
        worker.work += 10 + owners * (3 + words)
        owner = best_owner(node, rest, worker.k, &owners, &best)
        if owner < 0:
            return classes
        subtract(own.classes + <size_t>classes * words, rest, row(node, owner), words)
        intersect(rest, rest, row(node, owner), words)
        own.class_cost[classes], own.class_owner[classes] = best.cost, owner
        classes += 1
