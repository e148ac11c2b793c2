# Reductions for the k-plex, from degrees and from the members' slacks, run to a fixed point.

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_outside, intersect, list_bits, set_bit, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport occupied, take_first
from cython_ext.base.state cimport stopped
from cython_ext.base.tally cimport Tally, at_most, count_absent, larger, minus, plus, uniform
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, admit, admit_all
from cython_ext.bitplex.budget cimport by_slack_budget
from cython_ext.bitplex.classes cimport Yield, best_owner
from cython_ext.bitplex.reach cimport (
    keeps_tallies, reach_of, reaching_under, tally_remainder, update_reach,
)
from cython_ext.bitplex.rules cimport DOMINANCE, LOOK_AHEAD, SLACK_BUDGET
from cython_ext.bitplex.tallies cimport slacks, tally_missed
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, row, width
from cython_ext.engine.queue cimport called_off

cdef enum:
    AMPLE_SURPLUS = 64  # in so large a class, hardly a candidate lacks neighbours


cdef inline bint reduce(Node* node) noexcept nogil:
    """False if the node is closed. Otherwise the reach of its vertices is up to date."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef Outcome outcome = CHANGED
    cdef int count
    while outcome == CHANGED and not stopped(worker.state):
        count = count_bits(node.candidates, width(node))
        outcome = _by_degree(node, count)
        own.has_expenses = own.has_losses = False
        if outcome == STABLE and worker.rules & SLACK_BUDGET:
            outcome = by_slack_budget(node, count)
        if outcome == STABLE and worker.rules & LOOK_AHEAD:
            outcome = _by_partition(node, count)
    return outcome == STABLE


cdef inline Outcome _by_degree(Node* node, int count) noexcept nogil:
    cdef int w, words = width(node), room = room_of(node)
    cdef Word* satisfied = scratch(node)
    cdef Word weak, constrained, dropped = 0, failing = 0
    if count <= room:
        return CLOSED
    node.at.worker.work += 45 + 10 * words
    update_reach(node, count)
    for w in range(words):
        weak, constrained = reaching_under(node, w, room + 1), reaching_under(node, w, count)
        failing |= node.members[w] & weak
        dropped |= node.candidates[w] & weak
        node.members[w] &= constrained
        node.candidates[w] &= ~weak
        satisfied[w] = node.candidates[w] & ~constrained
    if failing:
        return CLOSED
    if dropped:
        return CHANGED
    if not occupied(satisfied, words):
        return STABLE
    if count_bits(satisfied, words) == count and not occupied(node.members, words):
        admit_all(node, satisfied)
        return CLOSED
    return _by_dominance(node, satisfied, count) if node.at.worker.rules & DOMINANCE else STABLE


cdef inline Outcome _by_dominance(Node* node, Word* satisfied, int count) noexcept nogil:
    """Some best solution holds a satisfied candidate whose non-neighbours are satisfied too, and
    one that misses a single other vertex."""
    cdef Worker* worker = node.at.worker
    cdef int w, single = -1, words = width(node)
    cdef Word* unsatisfied = scratch(node)
    cdef Word* forced = scratch(node)
    for w in range(words):
        unsatisfied[w] = node.members[w] | node.candidates[w] & ~satisfied[w]
    worker.work += 10 + count_bits(satisfied, words) * (2 + words)
    cdef int v = take_first(satisfied, words)
    while v >= 0:
        if count_outside(unsatisfied, row(node, v), words) == 0:
            set_bit(forced, v)
        elif reach_of(node, v) >= count + worker.k - 2:
            single = v
        v = take_first(satisfied, words)
    if occupied(forced, words):
        admit_all(node, forced)
    elif single >= 0:
        admit(node, node, single)
    else:
        return STABLE
    return CHANGED


cdef inline Outcome _by_partition(Node* node, int count) noexcept nogil:
    """Split the candidates by the members that they miss, and look ahead from each."""
    cdef PlexWorker* own = own_worker(node)
    cdef int j, w, words = width(node), room = room_of(node)
    cdef Word* rest = scratch(node)
    cdef int classes = _partition(node, rest)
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
    _tally_losses(node, classes, count)
    own.all_members_own = classes == count_bits(node.members, words)
    for w in range(words):
        # A candidate may take its slack beyond what the classes offer, itself included.
        kept = at_most(minus(own.loss[w], slacks(node, w)), total - room - 1)
        kept &= at_most(own.owners_missed[w], total - room)
        dropped |= node.candidates[w] & ~kept
        node.candidates[w] &= kept
    return CHANGED if dropped else STABLE


cdef inline void _tally_losses(Node* node, int classes, int count) noexcept nogil:
    """How far each candidate's neighbours fall short of what the classes and the rest offer."""
    cdef PlexWorker* own = own_worker(node)
    cdef int j, w, surplus, words = width(node)
    cdef const Word* part
    cdef Tally spent
    tally_missed(node, own.unclassed_missed, own.unclassed)
    for w in range(words):
        own.loss[w] = own.others_missed[w] = own.unclassed_missed[w]
        own.owners_missed[w] = uniform(0)
    for j in range(classes - 1, -1, -1):
        if called_off(node):
            break
        part = own.classes + <size_t>j * words
        surplus = count_bits(part, words) - own.class_cost[j]
        if j == 0 and keeps_tallies(node):  # the first is mostly the largest
            tally_remainder(node, own.tally, own.others_missed, count)
        elif keeps_tallies(node) or surplus < AMPLE_SURPLUS:
            tally_missed(node, own.tally, part)
        else:
            surplus = 255  # which no tally exceeds
        for w in range(words):
            own.others_missed[w] = plus(own.others_missed[w], own.tally[w])
            # A candidate spends one slack of every owner that it misses.
            spent = count_absent(uniform(0), row(node, own.class_owner[j])[w])
            own.owners_missed[w] = plus(own.owners_missed[w], spent)
            own.loss[w] = plus(own.loss[w], larger(spent, minus(own.tally[w], uniform(surplus))))
    node.at.worker.work += 20 + 5 * classes * words
    own.has_losses = True


cdef inline int _partition(Node* node, Word* rest) noexcept nogil:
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
