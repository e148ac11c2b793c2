# A Lagrangian bound for the k-plex, for nodes where most candidates must stay.
#
# With x marking the t candidates that join, an unsatisfied vertex i with non-neighbours A(i)
# among the other candidates has the linear constraint
#     x(A(i)) <= slack(i)                              as a member,
#     x(A(i)) + (U - slack(i) + 1) x(i) <= U           as a candidate, for U = min(|A(i)|, t).
# Any non-negative combination gives each candidate a weight, and the t lightest must fit the
# combined limit. Subgradient steps look for a combination that they exceed. The steps use floats;
# the test uses the multipliers rounded to integers, so it is exact.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, count_bits, count_outside, has_bit, list_bits
from cython_ext.base.lanes cimport add_to_ints, ints_below, scratch
from cython_ext.base.sets cimport insert, take_first
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, admit_all, slack
from cython_ext.bitplex.reach cimport reach_of
from cython_ext.bitplex.worker cimport Constraint, PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, row, width


# Few steps suffice, as each node goes on from the multipliers that the last one left.
cdef enum:
    STEPS = 10
    LARGEST_MULTIPLIER = 512
    NO_CANDIDATE = INT_MAX


cdef inline Outcome by_multipliers(Node* node) noexcept nogil:
    """Expects the reach that `reduce` leaves. If STABLE, `weight` has the last weights."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, _, price = 0, words = width(node), wanted = room_of(node) + 1
    cdef int count = count_bits(node.candidates, words)
    cdef int64_t spare = 0
    cdef Word* lightest = scratch(node)
    if count <= wanted:  # nothing to choose, so no weights to find
        return CLOSED if count < wanted else STABLE
    cdef int rows = _list_constraints(node, count, wanted)
    for _ in range(STEPS):
        spare = _weigh_candidates(node, rows)
        price = _nth_lightest(own.weight, 64 * words, wanted)
        spare -= _mark_lightest(node, lightest, wanted, price)
        worker.work += 150 * words + rows * (12 + 4 * words)
        if spare < 0 or not _step(node, rows, lightest, spare):
            break
    for i in range(rows):
        own.multiplier[node.at.ids[own.constraints[i].vertex]] = (
            own.constraints[i].multiplier
        )
    return CLOSED if spare < 0 else _fix_by_weight(node, count, wanted, price, spare)


cdef inline int _list_constraints(Node* node, int count, int wanted) noexcept nogil:
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, v, limit, rows = list_bits(worker.listed, node.members, width(node))
    for i in range(rows):
        v = worker.listed[i]
        own.constraints[i] = Constraint(
            v, slack(node, v), 0, own.multiplier[node.at.ids[v]], 0
        )
    for i in range(list_bits(worker.listed, node.candidates, width(node))):
        v = worker.listed[i]
        limit = min(count - 1 - (reach_of(node, v) - slack(node, v)), wanted)
        if limit >= slack(node, v):
            # A row counts its own vertex once already, as a non-neighbour.
            own.constraints[rows] = Constraint(
                v, limit, limit - slack(node, v), own.multiplier[node.at.ids[v]], 0
            )
            rows += 1
    return rows


cdef inline int64_t _weigh_candidates(Node* node, int rows) noexcept nogil:
    """Rescale the multipliers, set the weights and return the combined limit."""
    cdef PlexWorker* own = own_worker(node)
    cdef Constraint* constraint
    cdef int i, w, rounded, words = width(node)
    cdef int* weights = own.weight
    cdef float largest = 0, scale
    cdef int64_t limit = 0
    for i in range(rows):
        largest = max(largest, own.constraints[i].multiplier)
    scale = LARGEST_MULTIPLIER / largest if largest >= 1 else 0
    for i in range(64 * words):
        weights[i] = 0
    for w in range(words):
        add_to_ints(weights + 64 * w, weights + 64 * w, ~node.candidates[w], NO_CANDIDATE)
    for i in range(rows):
        constraint = own.constraints + i
        constraint.multiplier = constraint.multiplier * scale if scale else LARGEST_MULTIPLIER
        rounded = <int>constraint.multiplier
        if rounded:
            limit += <int64_t>rounded * constraint.limit
            for w in range(words):
                add_to_ints(
                    weights + 64 * w, weights + 64 * w,
                    node.candidates[w] & ~row(node, constraint.vertex)[w], rounded,
                )
    for i in range(rows):
        constraint = own.constraints + i
        weights[constraint.vertex] += <int>constraint.multiplier * constraint.own_weight
    return limit


cdef inline int _nth_lightest(const int* weights, int lanes, int rank) noexcept nogil:
    """By bisection on the value, which vectorises where a partial sort would mispredict."""
    cdef int i, middle, below, low = NO_CANDIDATE, high = 0
    for i in range(lanes):
        low = min(low, weights[i])
        high = max(high, weights[i] if weights[i] != NO_CANDIDATE else 0)
    while low < high:
        middle, below = low + (high - low) // 2, 0
        for i in range(lanes):
            below += weights[i] <= middle
        high = middle if below >= rank else high
        low = low if below >= rank else middle + 1
    return low


cdef inline int64_t _mark_lightest(
    Node* node, Word* lightest, int wanted, int price
) noexcept nogil:
    """Mark the `wanted` lightest candidates and return their weight."""
    cdef int i, _, words = width(node)
    cdef int64_t total = <int64_t>wanted * price
    cdef const int* weights = own_worker(node).weight
    cdef Word* tied = scratch(node)
    for i in range(64 * words):
        total += min(0, weights[i] - price)
    for i in range(words):
        lightest[i] = ints_below(weights + 64 * i, price)
        tied[i] = ints_below(weights + 64 * i, price + 1) & ~lightest[i]
    for _ in range(wanted - count_bits(lightest, words)):
        insert(lightest, take_first(tied, words), words)
    return total


cdef inline bint _step(Node* node, int rows, const Word* lightest, int64_t spare) noexcept nogil:
    """Raise the multipliers of the rows that `lightest` violates. False if none would move."""
    cdef PlexWorker* own = own_worker(node)
    cdef Constraint* constraint
    cdef int i, excess, words = width(node)
    cdef float norm = 0, total = 0, length, momentum = 0.6, overshoot = 0.015
    for i in range(rows):
        constraint = own.constraints + i
        excess = count_outside(lightest, row(node, constraint.vertex), words) - constraint.limit
        excess += constraint.own_weight * has_bit(lightest, constraint.vertex)
        constraint.direction = momentum * constraint.direction + excess
        total += constraint.multiplier
        norm += constraint.direction * constraint.direction * (
            (constraint.multiplier > 0) | (constraint.direction > 0)
        )
    if norm < 0.01:
        return False
    length = (spare + overshoot * total) / norm
    for i in range(rows):
        constraint = own.constraints + i
        constraint.multiplier = max(<float>0, constraint.multiplier + length * constraint.direction)
    return True


cdef inline Outcome _fix_by_weight(
    Node* node, int count, int wanted, int price, int64_t spare
) noexcept nogil:
    """Drop candidates too heavy to swap in, and admit those too light to swap out."""
    cdef int w, words = width(node)
    cdef const int* weights = own_worker(node).weight
    cdef int next_price = _nth_lightest(weights, 64 * words, wanted + 1)
    cdef Word* forced = scratch(node)
    for w in range(words):
        node.candidates[w] &= ints_below(weights + 64 * w, min(price + spare + 1, NO_CANDIDATE))
        forced[w] = ints_below(weights + 64 * w, max(next_price - spare, 0))
    if not admit_all(node, forced):
        return CLOSED
    return STABLE if count_bits(node.candidates, words) == count else CHANGED
