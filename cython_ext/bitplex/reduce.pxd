# Reductions for the k-plex, from degrees and from the members' slacks, run to a fixed point.

from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_bits, count_common, count_outside, intersect, list_bits,
    set_bit, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport stopped
from cython_ext.base.tally cimport Tally, at_most, count_absent, larger, minus, plus, uniform
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, admit, admit_all
from cython_ext.bitplex.budget cimport by_slack_budget
from cython_ext.bitplex.classes cimport Yield, best_owner
from cython_ext.bitplex.rules cimport DOMINANCE, LOOK_AHEAD, SLACK_BUDGET
from cython_ext.bitplex.tallies cimport slacks, tally_missed
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, row, width
from cython_ext.engine.queue cimport called_off
from cython_ext.engine.sets cimport occupied, take_first


cdef inline bint reduce(Node* node) noexcept nogil:
    """False if the node is closed. Otherwise the worker lists the candidates and their reach."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef Outcome outcome = CHANGED
    cdef int count
    while outcome == CHANGED and not stopped(worker.state):
        count = list_bits(own.candidate_list, node.candidates, width(node))
        outcome = _by_degree(node, count)
        own.has_expenses = own.has_losses = False
        if outcome == STABLE and worker.rules & SLACK_BUDGET:
            outcome = by_slack_budget(node, count)
        if outcome == STABLE and worker.rules & LOOK_AHEAD:
            outcome = _by_partition(node)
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


cdef inline Outcome _by_partition(Node* node) noexcept nogil:
    """Split the candidates by the members that they miss, and look ahead from each."""
    cdef PlexWorker* own = own_worker(node)
    cdef int j, w, words = width(node), room = room_of(node)
    cdef Word* rest = scratch(node)
    cdef int classes = partition(node, rest)
    cdef int total = count_bits(rest, words)
    cdef Word kept, dropped = 0
    for j in range(classes):
        total += own.class_cost[j]
    if total <= room:
        return CLOSED
    if total == room + 1 and occupied(rest, words):
        return CHANGED if admit_all(node, rest) else CLOSED
    if classes == 0:
        return STABLE
    copy_bits(own.unclassed, rest, words)
    _tally_losses(node, classes)
    for w in range(words):
        # A candidate may take its slack beyond what the classes offer, itself included.
        kept = at_most(minus(own.loss[w], slacks(node, w)), total - room - 1)
        kept &= at_most(own.owners_missed[w], total - room)
        dropped |= node.candidates[w] & ~kept
        node.candidates[w] &= kept
    return CHANGED if dropped else STABLE


cdef inline void _tally_losses(Node* node, int classes) noexcept nogil:
    """How far each candidate's neighbours fall short of what the classes and the rest offer."""
    cdef PlexWorker* own = own_worker(node)
    cdef int j, w, surplus, words = width(node)
    cdef const Word* part
    cdef Tally spent
    tally_missed(node, own.unclassed_missed, own.unclassed)
    for w in range(words):
        own.loss[w], own.owners_missed[w] = own.unclassed_missed[w], uniform(0)
    for j in range(classes):
        if called_off(node):
            break
        part = own.classes + <size_t>j * words
        surplus = count_bits(part, words) - own.class_cost[j]
        tally_missed(node, own.tally, part)
        for w in range(words):
            # A candidate spends one slack of every owner that it misses.
            spent = count_absent(uniform(0), row(node, own.class_owner[j])[w])
            own.owners_missed[w] = plus(own.owners_missed[w], spent)
            own.loss[w] = plus(own.loss[w], larger(spent, minus(own.tally[w], uniform(surplus))))
    node.at.worker.work += 10 + 3 * classes * words
    own.has_losses = True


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
