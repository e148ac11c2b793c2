"""bitdefect: the maximum k-defective clique by priced covers. See docs/solvers/bitplex.md."""

from libc.limits cimport INT_MAX
from libc.string cimport memset

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport state_of
from cython_ext.bitdefect.cover cimport choose_branches
from cython_ext.bitdefect.degrees cimport settled_by_degrees
from cython_ext.engine.context cimport COLOURING, DEGREE_BOUND, Problem, Search, Worker
from cython_ext.engine.driver cimport rules_without, run_search
from cython_ext.engine.node cimport (
    Fixed1, Fixed2, Fixed3, Fixed4, Node, Wide, adopt, count_misses, fixed_words,
    has_enough_candidates, missing_under, narrow, prepare_child, record, row, width,
)
from cython_ext.engine.queue cimport may_branch
from cython_ext.engine.sets cimport occupied, take_first


def solve(job, without=""):
    cdef Search search
    memset(&search, 0, sizeof(search))
    search.state = state_of(job)
    # A larger k comes with a threshold of n, which leaves nothing to search.
    cdef int k = min(search.state.k, search.state.graph.n)
    search.problem = Problem(
        plex=False, k=k, degree_gap=k + 1, near_gap=k + 2, far_gap=k + 1, allows_far=k > 0
    )
    search.rules = rules_without(without)
    search.strategies = search.strategy = COLOURING
    search.kernel = <void*>_search_top
    return run_search(&search)


cdef void _search_top(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int i, missing_ends = 0
    for i in range(top.at.size):
        missing_ends += top.miss[worker.chosen[i]] - 1
    top.at.budget = worker.k - missing_ends // 2
    clear_all(top.members, top.at.words)  # the counters say all that matters about them
    record(top)
    missing_under(top.candidates, top, top.candidates, top.at.budget + 1)
    if _is_open(top):
        _branch_narrowly(top)


cdef inline bint _is_open(Node* node) noexcept nogil:
    """Bound the node, and find the candidates to branch on."""
    cdef Worker* worker = node.at.worker
    record(node)
    if not has_enough_candidates(node):
        return False
    worker.nodes += 1
    worker.work += 40
    if not (worker.rules & DEGREE_BOUND and settled_by_degrees(node)):
        choose_branches(node)
    return occupied(node.pending, width(node))


cdef void _branch_narrowly(Wide* node) noexcept nogil:
    cdef Fixed1 one
    cdef Fixed2 two
    cdef Fixed3 three
    cdef Fixed4 four
    cdef int words = fixed_words(node)
    if words == 1:
        adopt(&one, node)
        _branch(&one)
    elif words == 2:
        adopt(&two, node)
        _branch(&two)
    elif words == 3:
        adopt(&three, node)
        _branch(&three)
    elif words == 4:
        adopt(&four, node)
        _branch(&four)
    else:
        _branch(node)


cdef void _branch(Node* node) noexcept nogil:
    """One child per pending vertex; each then leaves the candidates."""
    cdef Node child
    cdef Wide narrower
    cdef int v, words = width(node)
    cdef Word* apart = scratch(node)
    if Node is not Fixed1:
        if count_bits(node.pending, words) > 2 and narrow(&narrower, node):
            _branch_narrowly(&narrower)
            return
    while occupied(node.pending, words) and may_branch(node):
        v = _weakest_pending(node)
        clear_bit(node.pending, v)
        clear_bit(node.candidates, v)
        prepare_child(&child, node)
        node.at.worker.chosen[node.at.size] = node.at.ids[v]
        child.at.size += 1
        child.at.budget -= node.miss[v]
        subtract(apart, node.candidates, row(node, v), words)
        count_misses(&child, node, apart)
        clear_all(child.members, words)
        missing_under(child.candidates, &child, node.candidates, child.at.budget + 1)
        if _is_open(&child):
            _branch(&child)


cdef inline int _weakest_pending(Node* node) noexcept nogil:
    """The one with the fewest neighbours among the candidates that miss nothing."""
    cdef int words = width(node), weakest = 0, lowest = INT_MAX, score
    cdef Word* free = scratch(node)
    cdef Word* rest = scratch(node)
    missing_under(free, node, node.candidates, 1)
    copy_bits(rest, node.pending, words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        score = count_common(free, row(node, v), words) - 4 * node.miss[v]
        if score <= lowest:
            weakest, lowest = v, score
        v = take_first(rest, words)
    return weakest
