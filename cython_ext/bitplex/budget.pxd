# The slack budget: the candidates that join cannot miss more members, in all, than the members
# have slack. A candidate's weight is the number of members that it misses. The t lightest of some
# weights sum to the shortfalls from t of the numbers of weights up to 0, 1, 2, …

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, count_bits, list_bits, subtract
from cython_ext.base.lanes cimport scratch
from cython_ext.base.tally cimport Tally, at_most, count_absent, larger, minus, plus, uniform, zeros
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, slack
from cython_ext.bitplex.reach cimport keeps_tallies, tally_remainder
from cython_ext.bitplex.tallies cimport slacks, tally_missed
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, width

cdef enum:
    SMALL_K = 6  # up to here, two members tell it little that the look-ahead would not find


cdef inline Outcome by_slack_budget(Node* node, int count) noexcept nogil:
    """Drop each candidate whose lightest completion exceeds the budget."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, w, level, size, words = width(node), others = room_of(node)
    cdef int members = list_bits(worker.listed, node.members, words)
    cdef int64_t budget = 0, overall = 0
    cdef Word* light = scratch(node)
    cdef Word* layer = scratch(node)
    cdef Word short_of_light, dropped = 0, kept
    cdef Tally* weight = own.members_missed
    cdef Tally* excess = own.expense
    cdef Tally* missed = own.light_missed
    cdef Tally lacking
    if members < 2 + (worker.k <= SMALL_K):
        return STABLE
    for i in range(members):
        budget += slack(node, worker.listed[i])
    tally_missed(node, weight, node.members)
    for w in range(words):
        excess[w], missed[w] = weight[w], uniform(0)

    # `budget` pays for the shortfalls that all candidates share, and `excess` has the rest.
    for level in range(worker.k):
        for w in range(words):
            layer[w] = node.candidates[w] & at_most(weight[w], level) & ~light[w]
            light[w] |= layer[w]
        size = count_bits(light, words)
        budget, overall = budget - max(0, others - size), overall + (size <= others)
        _tally_light(node, light, layer, count - size, count)
        short_of_light = 0
        for w in range(words):
            # A completion lacks the candidate, and the non-neighbours that it does not tolerate.
            lacking = larger(
                count_absent(uniform(0), ~light[w]),
                minus(missed[w], minus(slacks(node, w), uniform(1))),
            )
            lacking = minus(lacking, uniform(size - others))
            excess[w] = plus(excess[w], lacking)
            short_of_light |= node.candidates[w] & ~zeros(lacking)
        worker.work += 15 + 8 * words
        if size == count or size > others and not short_of_light:
            break
    worker.work += 2 * members
    if budget < overall:
        return CLOSED
    own.has_expenses = True
    for w in range(words):
        kept = at_most(excess[w], budget)
        dropped |= node.candidates[w] & ~kept
        node.candidates[w] &= kept
    return CHANGED if dropped else STABLE


cdef inline void _tally_light(
    Node* node, const Word* light, Word* layer, int heavy, int count
) noexcept nogil:
    """Update `light_missed` for a new layer, by its rows or by those of the heavy, if fewer."""
    cdef PlexWorker* own = own_worker(node)
    cdef int w, words = width(node)
    cdef bint by_heavy = keeps_tallies(node) and heavy < count_bits(layer, words)
    if by_heavy:
        subtract(layer, node.candidates, light, words)
    tally_missed(node, own.tally, layer)
    if by_heavy:
        tally_remainder(node, own.light_missed, own.tally, count)
    else:
        for w in range(words):
            own.light_missed[w] = plus(own.light_missed[w], own.tally[w])
