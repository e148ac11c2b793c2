"""bitplex: the maximum k-plex by competing strategies. See docs/solvers/bitplex.md."""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, intersect,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport state_of
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, Outcome, admit
from cython_ext.bitplex.branching cimport choose_branches
from cython_ext.bitplex.lagrange cimport by_multipliers
from cython_ext.bitplex.pairs cimport reduce_with_pairs
from cython_ext.bitplex.reduce cimport reduce
from cython_ext.engine.context cimport (
    COLOURING, LAGRANGE, LARGE_CLASSES, PAIRS, PIVOTING, Problem, Search, Worker,
)
from cython_ext.engine.driver cimport rules_without, run_search
from cython_ext.engine.node cimport (
    Fixed1, Fixed2, Fixed3, Fixed4, Node, Wide, adopt, fixed_words, has_enough_candidates,
    missing_under, narrow, prepare_child, record, row, width,
)
from cython_ext.engine.queue cimport may_branch
from cython_ext.engine.sets cimport occupied, take_first


def solve(job, without=""):
    cdef Search search
    memset(&search, 0, sizeof(search))
    search.state = state_of(job)
    cdef int k = search.state.k
    search.problem = Problem(
        plex=True, k=k, degree_gap=k, near_gap=2 * k, far_gap=2 * k - 2, allows_far=k > 1
    )
    search.rules = rules_without(without)
    search.strategies = COLOURING | PIVOTING | LAGRANGE | LARGE_CLASSES
    search.strategy = COLOURING if k <= 3 else PIVOTING
    search.kernel = <void*>_search_top
    return run_search(&search)


cdef void _search_top(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int v
    cdef Word* tolerant = scratch(top)
    record(top)
    missing_under(top.candidates, top, top.candidates, worker.k)
    missing_under(tolerant, top, top.members, worker.k)
    for v in range(top.at.size):
        if top.miss[worker.chosen[v]] == worker.k:
            intersect(top.candidates, top.candidates, row(top, worker.chosen[v]), top.at.words)
    copy_bits(top.members, tolerant, top.at.words)
    if worker.strategy & (PIVOTING | LAGRANGE) or reduce(top) and _has_branches(top):
        _search_narrowly(top)


cdef void _search_narrowly(Wide* node) noexcept nogil:
    cdef Fixed1 one
    cdef Fixed2 two
    cdef Fixed3 three
    cdef Fixed4 four
    cdef int words = fixed_words(node)
    if words == 1:
        adopt(&one, node)
        _search_node(&one)
    elif words == 2:
        adopt(&two, node)
        _search_node(&two)
    elif words == 3:
        adopt(&three, node)
        _search_node(&three)
    elif words == 4:
        adopt(&four, node)
        _search_node(&four)
    else:
        _search_node(node)


cdef inline void _search_node(Node* node) noexcept nogil:
    if node.at.worker.strategy & (PIVOTING | LAGRANGE):
        if not node.at.worker.rules & PAIRS or reduce_with_pairs(node):
            _branch_on_pivots(node)
    else:
        _branch_on_pending(node)


cdef inline bint _continued_narrower(Node* node) noexcept nogil:
    cdef Wide narrower
    if Node is not Fixed1:
        if narrow(&narrower, node):
            _search_narrowly(&narrower)
            return True
    return False


cdef bint _has_branches(Node* node) noexcept nogil:
    if not has_enough_candidates(node):
        return False
    node.at.worker.nodes += 1
    choose_branches(node)
    return occupied(node.pending, width(node))


cdef void _branch_on_pending(Node* node) noexcept nogil:
    """One child per vertex of the branching set; each then leaves the candidates."""
    cdef Node child
    cdef int v
    if _continued_narrower(node):
        return
    while occupied(node.pending, width(node)) and may_branch(node):
        v = _weakest_pending(node)
        prepare_child(&child, node)
        admit(&child, node, v)
        node.at.worker.work += 50
        if _has_branches(&child):
            _branch_on_pending(&child)
        clear_bit(node.pending, v)
        clear_bit(node.candidates, v)


cdef inline int _weakest_pending(Node* node) noexcept nogil:
    """The one with the fewest neighbours, where those with slack to spare count triple."""
    cdef int words = width(node), weakest = 0, lowest = INT_MAX, score
    cdef Word* loose = scratch(node)
    cdef Word* rest = scratch(node)
    missing_under(loose, node, node.candidates, node.at.worker.k - 1)
    copy_bits(rest, node.pending, words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        score = count_common(node.candidates, row(node, v), words) - 2 * node.miss[v]
        score += 2 * count_common(loose, row(node, v), words)
        if score <= lowest:
            weakest, lowest = v, score
        v = take_first(rest, words)
    return weakest


cdef void _branch_on_pivots(Node* node) noexcept nogil:
    """Reduce; then take the weakest candidate in a child, drop it here, and start again."""
    cdef Worker* worker = node.at.worker
    cdef Node child
    cdef int v
    cdef Outcome outcome
    clear_all(node.pending, width(node))
    while reduce(node) and not _continued_narrower(node):
        if worker.strategy == LAGRANGE:
            outcome = by_multipliers(node)
            if outcome == CLOSED:
                return
            if outcome == CHANGED:
                continue
        v = _choose_pivot(node)
        if not may_branch(node):
            return
        worker.nodes += 1
        worker.work += 50
        prepare_child(&child, node)
        admit(&child, node, v)
        _branch_on_pivots(&child)
        clear_bit(node.candidates, v)


cdef inline int _choose_pivot(Node* node) noexcept nogil:
    cdef Worker* worker = node.at.worker
    cdef int i, v, score, pivot = 0, lowest = INT_MAX
    for i in range(count_bits(node.candidates, width(node))):
        v = worker.candidate_list[i]
        if worker.strategy == LAGRANGE:
            score = -worker.weight[v]
        else:
            score = 2 * worker.reach[i] + node.miss[v]
        if score <= lowest:
            pivot, lowest = v, score
    return pivot
