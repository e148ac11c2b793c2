# The maximal k-defective cliques of a node.
#
# The *budget* is the edges that may still be missing. A candidate is *free* if it misses no member,
# and degrees count the free pending candidates. Members leave the bitsets: the counters say all
# that matters about them.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, intersect, subtract,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport first_common, occupied, remove, take_first
from cython_ext.engine.context cimport Fixed1, Fixed2, Wide, Worker
from cython_ext.engine.independent cimport add_independent_set
from cython_ext.engine.narrowing cimport branch_narrowly, continued_narrower
from cython_ext.engine.node cimport Node, count_misses, missing_under, prepare_child, row, width
from cython_ext.listing.degrees cimport (
    Degrees, count_within, degree_in, fewer_than, inherit_degrees, start_degrees,
)
from cython_ext.listing.output cimport emit
from cython_ext.listing.rules cimport BOUND
from cython_ext.listing.tasks cimport may_go_on
from cython_ext.listing.worker cimport own_worker, wanted_of


cdef inline void list_defective_from_top(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int i
    cdef int64_t missing_ends = 0
    for i in range(top.at.size):
        missing_ends += top.miss[worker.chosen[i]] - 1
    own_worker(top).budget = worker.k - missing_ends // 2
    clear_all(top.members, top.at.words)
    branch_narrowly(top)


cdef inline void list_defective(Node* node) noexcept nogil:
    cdef Degrees degrees
    cdef Word* free = scratch(node)
    missing_under(free, node, node.pending, 1)
    start_degrees(node, &degrees, free)
    _branch(node, &degrees, own_worker(node).budget)


cdef inline void _branch(Node* node, const Degrees* inherited, int budget) noexcept nogil:
    """One child for each vertex of a branching set, free ones first. Each is then excluded."""
    cdef Node child
    cdef Degrees degrees
    cdef int v, left, words = width(node)
    cdef Word* free = scratch(node)
    cdef Word* branches = scratch(node)
    cdef Word* apart = scratch(node)
    own_worker(node).budget = budget
    if Node is not Fixed1 and Node is not Fixed2:
        if count_bits(node.candidates, words) <= 32 and continued_narrower(node):
            return
    inherit_degrees(node, &degrees, inherited)
    if not _is_open(node, &degrees, budget, free) or continued_narrower(node):
        return
    _choose_branches(node, &degrees, budget, free, branches)
    while occupied(branches, words) and may_go_on(node):
        v = first_common(branches, free, words)
        if v >= 0:
            remove(branches, v, words)
        elif count_common(node.pending, free, words) + budget < wanted_of(node):
            return
        else:
            v = take_first(branches, words)
        remove(node.pending, v, words)
        left = budget - node.miss[v]
        prepare_child(&child, node)
        node.at.worker.chosen[node.at.size] = node.at.ids[v]
        node.at.worker.work += 10 * words
        child.at.size += 1
        subtract(apart, node.candidates, row(node, v), words)
        count_misses(&child, node, apart)
        missing_under(child.candidates, &child, node.candidates, left + 1)
        remove(child.candidates, v, words)
        intersect(child.pending, child.candidates, node.pending, words)
        clear_all(child.members, words)
        if occupied(child.pending, words):
            _branch(&child, &degrees, left)
        elif wanted_of(&child) <= 0 and not occupied(child.candidates, words):
            emit(&child, child.pending)


cdef inline bint _is_open(Node* node, Degrees* degrees, int budget, Word* free) noexcept nogil:
    """Reduce the node, emit it if it is a maximal solution, and set the free candidates."""
    cdef Worker* worker = node.at.worker
    cdef int w, cost, needed, words = width(node), wanted = wanted_of(node)
    cdef Word lost = 1
    cdef Word* free_pending = scratch(node)
    cdef Word* cheaper = scratch(node)
    cdef Word* weak = scratch(node)
    worker.nodes += 1
    missing_under(free, node, node.candidates, 1)
    while lost:
        worker.work += 30 * words
        intersect(free_pending, free, node.pending, words)
        if count_bits(free_pending, words) + budget < wanted:
            return False
        count_within(node, degrees, free_pending)
        if wanted <= 0:
            break
        # Whoever joins beside a candidate is a free neighbour of it, or costs an edge.
        clear_all(weak, words)
        for cost in range(max(budget + 1 - wanted, 0), min(budget, node.at.size) + 1):
            needed = wanted - budget + cost
            missing_under(cheaper, node, node.candidates, cost)
            for w in range(words):
                weak[w] |= ~cheaper[w] & (
                    fewer_than(node, degrees, w, needed - 1)
                    | fewer_than(node, degrees, w, needed) & ~node.pending[w]
                )
        lost = count_common(weak, free_pending, words)
        subtract(node.pending, node.pending, weak, words)
        subtract(node.candidates, node.candidates, weak, words)
        subtract(free, free, weak, words)
    if wanted <= 0 and not occupied(node.candidates, words):
        emit(node, node.pending)
    return count_bits(node.pending, words) >= max(wanted, 1)


cdef inline void _choose_branches(
    Node* node, const Degrees* degrees, int budget, const Word* free, Word* out
) noexcept nogil:
    """Every maximal solution of the minimum size holds one of these."""
    cdef int v, w, _, words = width(node), spare = wanted_of(node) - budget - 1
    cdef int64_t score, best = -1
    cdef Word word
    cdef Word* uncovered = scratch(node)
    cdef Word* pool = scratch(node)
    cdef Word* taken = scratch(node)
    # A free vertex extends any solution that lies among its neighbours.
    for w in range(words):
        word = free[w]
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            score = <int64_t>degree_in(node, degrees, v) << 20
            score += count_common(node.pending, row(node, v), words)
            best = max(best, score << 20 | v)
    if best < 0:
        copy_bits(out, node.pending, words)
        return
    subtract(out, node.pending, row(node, best & ((1 << 20) - 1)), words)
    if spare < 0 or not node.at.worker.rules & BOUND or count_bits(out, words) <= 1:
        return
    # Beyond one vertex of each independent set of free candidates, each costs an edge.
    intersect(uncovered, free, node.pending, words)
    for _ in range(spare):
        copy_bits(pool, uncovered, words)
        add_independent_set(node, taken, pool)
        subtract(uncovered, uncovered, taken, words)
    if count_bits(uncovered, words) <= count_common(out, free, words):
        copy_bits(out, uncovered, words)
