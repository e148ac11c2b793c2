# The slack budget: the candidates that join cannot miss more members, in all, than the members
# have slack. A candidate's weight is the number of members that it misses. The t lightest of some
# weights sum to the shortfalls from t of the numbers of weights up to 0, 1, 2, …

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, count_bits, count_common, count_outside, list_bits, set_bit, unite,
)
from cython_ext.base.checks cimport invariant
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, STABLE, Outcome, slack
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, room_of, row, width


cdef inline Outcome by_slack_budget(Node* node, int count) noexcept nogil:
    """Drop each candidate whose lightest completion exceeds the budget."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, v, light, tolerated, words = width(node), others = room_of(node)
    cdef int members = list_bits(worker.listed, node.members, words)
    cdef const Word* layers = own.layers
    cdef const int* sizes = own.layer_size
    cdef int level = 0
    cdef int64_t spare, budget = 0, steps = 0
    cdef bint changed = False
    if members < 2:
        return STABLE
    for i in range(members):
        budget += slack(node, worker.listed[i])
    cdef int levels = _sort_into_layers(node, count)
    spare = budget
    for level in range(levels):
        spare -= max(0, others + 1 - sizes[level])
    if spare < 0:
        return CLOSED

    # A candidate's completion holds no more of its non-neighbours than it tolerates.
    for i in range(count):
        v = own.candidate_list[i]
        spare, tolerated = budget - own.members_missed[i], slack(node, v) - 1
        for level in range(levels):
            light = min(
                sizes[level] - (own.members_missed[i] <= level),
                tolerated + count_common(layers + <size_t>level * words, row(node, v), words),
            )
            if light >= others:
                break
            spare -= others - light
        steps += level + 2
        if spare < 0:
            clear_bit(node.candidates, v)
            changed = True
    worker.work += 3 * members + count * (4 + words) + steps * (2 + words)
    return CHANGED if changed else STABLE


cdef inline int _sort_into_layers(Node* node, int count) noexcept nogil:
    """Weigh the listed candidates, and return the number of layers."""
    cdef PlexWorker* own = own_worker(node)
    cdef int i, level, heaviest = 0, words = width(node)
    cdef int* weight = own.members_missed
    cdef Word* layer = own.layers
    for i in range(count):
        weight[i] = count_outside(node.members, row(node, own.candidate_list[i]), words)
        heaviest = max(heaviest, weight[i])
    invariant(heaviest < node.at.worker.k, "a candidate misses fewer than k members")
    for level in range(heaviest + 1):
        clear_all(layer + <size_t>level * words, words)
    for i in range(count):
        set_bit(layer + <size_t>weight[i] * words, own.candidate_list[i])
    for level in range(heaviest + 1):
        if level > 0:
            unite(layer, layer, layer - words, words)
        own.layer_size[level] = count_bits(layer, words)
        layer += words
    return heaviest + 1
