# The candidate that a pivoting strategy branches on. The loops run over all lanes of a node, which
# vectorises, so what they compute for a vertex that is no candidate means nothing.

from libc.limits cimport INT_MIN

from cython_ext.base.lanes cimport add_to_ints, last_largest
from cython_ext.base.tally cimport Tally, value_in
from cython_ext.bitplex.reach cimport reach_of
from cython_ext.bitplex.rules cimport LAGRANGE
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.node cimport Node, width

cdef enum:
    HIGHEST_SCORE = 1 << 28


cdef inline int choose_pivot(Node* node) noexcept nogil:
    cdef PlexWorker* own = own_worker(node)
    cdef int* score = node.at.worker.listed
    cdef int v, w, words = width(node)
    if node.at.worker.strategy == LAGRANGE:
        for v in range(64 * words):
            score[v] = min(own.weight[v], <int>HIGHEST_SCORE)
    else:
        _score_weakness(node, score)
    for w in range(words):
        add_to_ints(score + 64 * w, score + 64 * w, ~node.candidates[w], INT_MIN // 2)
    return last_largest(score, words)


cdef inline void _score_weakness(Node* node, int* score) noexcept nogil:
    """High for a candidate that the reductions nearly drop, so that its child is soon closed.

    One outside the classes comes earlier, since excluding it lowers their bound too. That
    counts for much unless there are members of which the classes know nothing.
    """
    cdef PlexWorker* own = own_worker(node)
    cdef const Tally* loss = own.loss
    cdef const Tally* missed = own.unclassed_missed
    cdef const Tally* expense = own.expense
    cdef int v, w, words = width(node), earlier = 48 if own.all_members_own else 4
    for v in range(64 * words):
        score[v] = -2 * (reach_of(node, v) + node.miss[v])
    if own.has_losses:
        for v in range(64 * words):
            score[v] += 2 * value_in(loss, v) + 4 * value_in(missed, v)
        for w in range(words):
            add_to_ints(score + 64 * w, score + 64 * w, own.unclassed[w], earlier)
    if own.has_expenses:
        for v in range(64 * words):
            score[v] += 3 * value_in(expense, v)
