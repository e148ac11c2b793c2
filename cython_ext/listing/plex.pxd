# The maximal k-plexes of a node.
#
# The *pool* is the members and the pending candidates, and degrees count within it. A vertex of the
# pool is *open* if it misses more than k there. A pool without one is the node's only solution.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_outside, intersect, subtract, unite,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport insert, occupied, remove, take_first
from cython_ext.engine.context cimport Fixed1, Fixed2, Wide, Worker
from cython_ext.engine.narrowing cimport branch_narrowly, continued_narrower
from cython_ext.engine.node cimport Node, count_misses, missing_under, prepare_child, row, width
from cython_ext.listing.classes cimport SHRUNK, UNCHANGED, Verdict, bound_by_classes
from cython_ext.listing.degrees cimport (
    Degrees, count_within, degree_in, fewer_than, inherit_degrees, start_degrees,
)
from cython_ext.listing.output cimport emit
from cython_ext.listing.rules cimport BOUND
from cython_ext.listing.tasks cimport may_go_on
from cython_ext.listing.worker cimport own_worker, wanted_of

# A node this close to its leaves is searched sooner than it is bounded.
cdef enum:
    FEW_TO_DROP = 3
    FEW_OPEN = 10


cdef inline void list_plexes_from_top(Wide* top) noexcept nogil:
    branch_narrowly(top)


cdef inline void list_plexes(Node* node) noexcept nogil:
    cdef Degrees degrees
    cdef Word* pool = scratch(node)
    unite(pool, node.members, node.pending, width(node))
    start_degrees(node, &degrees, pool)
    _branch(node, &degrees)


cdef inline void _branch(Node* node, const Degrees* inherited) noexcept nogil:
    """One child admits the pivot. Then the pivot is excluded, and the node is settled again."""
    cdef Node child
    cdef Degrees degrees
    cdef int pivot, words = width(node), until_bound = 0
    cdef Word* opened = scratch(node)
    if Node is not Fixed1 and Node is not Fixed2:
        if count_bits(node.candidates, words) + node.at.size <= 32 and continued_narrower(node):
            return
    inherit_degrees(node, &degrees, inherited)
    while _is_open(node, &degrees, opened, until_bound == 0):
        if continued_narrower(node) or not may_go_on(node):
            return
        if Node is not Fixed1 and Node is not Fixed2:  # one exclusion among many changes little
            until_bound = until_bound - 1 if until_bound else count_bits(node.pending, words) // 32
        pivot = _choose_pivot(node, &degrees, opened)
        prepare_child(&child, node)
        _admit(&child, node, pivot)
        _branch(&child, &degrees)
        remove(node.pending, pivot, words)


cdef inline void _admit(Node* child, Node* node, int v) noexcept nogil:
    """The child may be the node itself."""
    cdef int w, u, words = width(node), k = node.at.worker.k
    cdef Word* apart = scratch(node)
    cdef Word* joiners = scratch(node)
    cdef Word* with_slack = scratch(node)
    node.at.worker.chosen[node.at.size] = node.at.ids[v]
    child.at.size += 1
    for w in range(words):
        apart[w] = (node.members[w] | node.candidates[w]) & ~row(node, v)[w]
    count_misses(child, node, apart)
    missing_under(with_slack, child, apart, k)
    subtract(apart, apart, with_slack, words)
    subtract(joiners, node.candidates, apart, words)
    remove(joiners, v, words)
    copy_bits(child.members, node.members, words)
    insert(child.members, v, words)
    intersect(apart, apart, child.members, words)
    u = take_first(apart, words)
    while u >= 0:
        intersect(joiners, joiners, row(node, u), words)
        u = take_first(apart, words)
    copy_bits(child.candidates, joiners, words)
    intersect(child.pending, node.pending, joiners, words)


cdef inline bint _is_open(Node* node, Degrees* degrees, Word* opened, bint bound) noexcept nogil:
    """Reduce the node, and emit its pool if that is a maximal solution. If not, set `opened`."""
    cdef Worker* worker = node.at.worker
    cdef int w, size, words = width(node), k = worker.k, least = own_worker(node).request.least
    cdef Word weak, weak_members, weak_pending
    cdef Verdict verdict
    cdef Word* pool = scratch(node)
    worker.nodes += 1
    while True:
        worker.work += 30 * words
        unite(pool, node.members, node.pending, words)
        size = count_bits(pool, words)
        if size < least:
            return False
        count_within(node, degrees, pool)
        weak_members = weak_pending = 0
        for w in range(words):
            weak = fewer_than(node, degrees, w, least - k)
            weak_members |= weak & node.members[w]
            weak_pending |= weak & node.pending[w]
            node.pending[w] &= ~weak
            # An excluded vertex matters only in a solution that is larger by one.
            node.candidates[w] &= node.pending[w] | ~fewer_than(node, degrees, w, least + 1 - k)
        if weak_members:
            return False
        if weak_pending:
            continue
        if _excluded_extends_all(node, degrees, pool, size):
            return False
        for w in range(words):
            opened[w] = pool[w] & fewer_than(node, degrees, w, size - k)
        if not occupied(opened, words):
            emit(node, node.pending)
            return False
        if size - least <= FEW_TO_DROP or count_bits(opened, words) <= FEW_OPEN:
            return True
        _admit_forced(node, opened)
        if wanted_of(node) <= 0 or not bound or not worker.rules & BOUND:
            return True
        verdict = bound_by_classes(node, opened)
        if verdict != SHRUNK:
            return verdict == UNCHANGED


cdef inline bint _excluded_extends_all(
    Node* node, const Degrees* degrees, const Word* pool, int size
) noexcept nogil:
    """Whether one misses fewer than k of the pool, and only those that do so too."""
    cdef int w, x, words = width(node)
    cdef Word* tight = scratch(node)
    cdef Word* roomy = scratch(node)
    for w in range(words):
        tight[w] = fewer_than(node, degrees, w, size - node.at.worker.k + 1)
        roomy[w] = node.candidates[w] & ~node.pending[w] & ~tight[w]
        tight[w] &= pool[w]
    x = take_first(roomy, words)
    while x >= 0:
        if not count_outside(tight, row(node, x), words):
            return True
        x = take_first(roomy, words)
    return False


cdef inline void _admit_forced(Node* node, const Word* opened) noexcept nogil:
    """A candidate that is adjacent to every open vertex is in each maximal solution."""
    cdef int v, words = width(node)
    cdef Word* forced = scratch(node)
    cdef Word* rest = scratch(node)
    subtract(forced, node.pending, opened, words)
    copy_bits(rest, opened, words)
    while occupied(forced, words) and occupied(rest, words):
        intersect(forced, forced, row(node, take_first(rest, words)), words)
    v = take_first(forced, words)
    while v >= 0:
        _admit(node, node, v)
        v = take_first(forced, words)


cdef inline int _choose_pivot(
    Node* node, const Degrees* degrees, const Word* opened
) noexcept nogil:
    """The weakest candidate, among those that the weakest open member misses if there is one."""
    cdef int words = width(node)
    cdef Word* choice = scratch(node)
    intersect(choice, node.members, opened, words)
    if occupied(choice, words):
        subtract(choice, node.pending, row(node, _weakest(node, degrees, choice)), words)
    else:
        copy_bits(choice, opened, words)
    return _weakest(node, degrees, choice)


cdef inline int _weakest(Node* node, const Degrees* degrees, const Word* among) noexcept nogil:
    """The one of the lowest degree, and then of the least slack."""
    cdef int v, w
    cdef int64_t score, lowest = <int64_t>INT_MAX << 32
    cdef Word word
    for w in range(width(node)):
        word = among[w]
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            score = (<int64_t>degree_in(node, degrees, v) << 7) + 127 - min(node.miss[v], 127)
            lowest = min(lowest, score << 28 | v)
    return lowest & ((1 << 28) - 1)
