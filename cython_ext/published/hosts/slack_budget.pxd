# kPlexT's bound. The unsatisfied members can together miss no more candidates than the sum of their
# slacks. A candidate's weight is the number of them that it misses, so taking the lightest
# candidates first bounds how many can join.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, count_common, count_outside, next_bit, set_bit,
)
from cython_ext.base.stack cimport Stack, push_bitsets, push_ints
from cython_ext.base.state cimport stopped
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude
from cython_ext.published.hosts.dominance cimport missed_by
from cython_ext.published.hosts.host cimport Host


cdef struct Weights:
    int budget
    int levels  # the weights are below this
    int words
    Word* candidates  # a bitset per weight
    int* counts  # by weight


cdef inline int drop_by_slack_budget(Host* host, HostNode* node) except -1 nogil:
    """Drop each candidate that leaves too little of the budget. Returns whether any was."""
    cdef Stack stack = node.stack
    cdef Weights weights
    cdef Word* level
    cdef int v, weight, count = node.count, room = host.state.threshold - node.size
    if not _weigh(host, node, &stack, &weights):
        return False
    for weight in range(weights.levels):
        level = weights.candidates + weight * weights.words
        v = next_bit(level, 0, weights.words)
        while v >= 0 and not stopped(host.state):
            clear_bit(level, v)
            weights.counts[weight] -= 1
            if _has_companions(&weights, row_of(&node.graph, v), node.slack[v] - 1, weight, room):
                set_bit(level, v)
                weights.counts[weight] += 1
            else:
                exclude(node, v)
            v = next_bit(level, v + 1, weights.words)
    return node.count < count


cdef inline int _weigh(
    Host* host, const HostNode* node, Stack* stack, Weights* out
) except -1 nogil:
    """Returns false if fewer than two members are unsatisfied, where kPlexT skips the bound."""
    cdef Word* unsatisfied = host.bits
    cdef int i, v, weight, heaviest = 0, words = node.graph.words
    out.budget, out.words = 0, words
    clear_all(unsatisfied, words)
    for i in range(node.size):
        v = node.joined[i]
        if missed_by(host, node, v) > node.k:
            set_bit(unsatisfied, v)
            out.budget += node.slack[v]
            heaviest += 1
    if heaviest < 2:
        return False
    out.levels = min(heaviest + 1, node.k)
    out.candidates = push_bitsets(stack, out.levels, words)
    out.counts = push_ints(stack, out.levels)
    clear_all(out.candidates, out.levels * words)
    for weight in range(out.levels):
        out.counts[weight] = 0
    for i in range(node.count):
        v = node.order[i]
        weight = count_outside(unsatisfied, row_of(&node.graph, v), words)
        set_bit(out.candidates + weight * words, v)
        out.counts[weight] += 1
    return True


cdef inline bint _has_companions(
    const Weights* weights, const Word* row, int tolerance, int own_weight, int wanted
) noexcept nogil:
    """Whether the budget pays for a candidate and `wanted` others, of which it misses few."""
    cdef int weight, near, far, budget = weights.budget - own_weight
    for weight in range(weights.levels):
        if <int64_t>wanted * weight > budget:
            return False
        near = count_common(weights.candidates + weight * weights.words, row, weights.words)
        far = min(weights.counts[weight] - near, tolerance)
        wanted -= near + far
        if wanted <= 0:
            return True
        tolerance -= far
        budget -= weight * (near + far)
    return False
