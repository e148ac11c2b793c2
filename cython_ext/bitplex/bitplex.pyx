"""bitplex: the maximum k-plex by competing strategies. See docs/solvers/bitplex.md."""

from libc.limits cimport INT_MAX

from cython_ext.base.bits cimport Word, clear_all, clear_bit, copy_bits, count_common, intersect
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport occupied, take_first
from cython_ext.base.state cimport State, state_of
from cython_ext.bitplex.admit cimport CHANGED, CLOSED, Outcome, admit
from cython_ext.bitplex.branching cimport choose_branches
from cython_ext.bitplex.cliques cimport choose_clique_branches
from cython_ext.bitplex.lagrange cimport by_multipliers
from cython_ext.bitplex.pivot cimport choose_pivot
from cython_ext.bitplex.reach cimport claim_degrees, copy_degrees, forget_degrees
from cython_ext.bitplex.reduce cimport reduce
from cython_ext.bitplex.rules cimport (
    BY_PIVOTS, COLOURING, FOR_CLIQUES, LAGRANGE, PIVOTING, rule_table,
)
from cython_ext.bitplex.worker cimport Degrees, PlexWorker, own_worker, reserve
from cython_ext.engine.context cimport Fixed1, Fixed2, Fixed3, Fixed4, Kernel, Problem, Wide, Worker
from cython_ext.engine.driver cimport run_search
from cython_ext.engine.narrowing cimport branch_narrowly, continued_narrower
from cython_ext.engine.node cimport (
    Node, has_enough_candidates, missing_under, prepare_child, record, row, width,
)
from cython_ext.engine.queue cimport may_branch
from cython_ext.engine.replacing cimport drop_replaceable
from cython_ext.engine.rules cimport help_by_name, rules_without, strategy_names
from cython_ext.graph.cores cimport is_plex

RULES = help_by_name(rule_table())
STRATEGIES = tuple(strategy_names(rule_table()))


def solve(job, str without=""):
    cdef int rules = rules_without(rule_table(), without)
    cdef State* state = state_of(job)
    cdef int k = state.k
    cdef Problem problem = Problem(
        k=k, degree_gap=k, near_gap=2 * k, far_gap=2 * k - 2, triangle_gap=3 * k,
        allows_far=k > 1, per_colour=k, beyond_colours=0,
        # With 2k - 1 members, a side has k, and those miss nothing on the other side.
        two_mode_gap=min(2 * k - 2, k),
    )
    return run_search(state, problem, _kernel(), rules, COLOURING if k <= 2 else PIVOTING)


cdef Kernel _kernel() noexcept:
    cdef Kernel kernel
    kernel.worker_size, kernel.reserve = sizeof(PlexWorker), reserve
    kernel.search_top, kernel.branch_wide = _search_top, _branch[Wide]
    kernel.branch_1, kernel.branch_2 = _branch[Fixed1], _branch[Fixed2]
    kernel.branch_3, kernel.branch_4 = _branch[Fixed3], _branch[Fixed4]
    kernel.is_solution, kernel.bound_root = is_plex, _bound_root
    kernel.limits_edges = False
    return kernel


cdef int _bound_root(Wide* top) noexcept nogil:
    """None beyond the engine's own, from peeling."""
    return INT_MAX


cdef void _search_top(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef PlexWorker* own = own_worker(top)
    cdef int v
    cdef Word* tolerant = scratch(top)
    if not worker.in_trial:  # a trial goes on from the multipliers that the task left
        for v in range(worker.count):
            own.multiplier[v] = 0
    record(top)
    missing_under(top.candidates, top, top.candidates, worker.k)
    missing_under(tolerant, top, top.members, worker.k)
    for v in range(top.at.size):
        if top.miss[worker.chosen[v]] == worker.k:
            intersect(top.candidates, top.candidates, row(top, worker.chosen[v]), top.at.words)
    copy_bits(top.members, tolerant, top.at.words)
    forget_degrees(top)
    if worker.strategy & BY_PIVOTS or reduce(top) and _has_branches(top):
        branch_narrowly(top)


cdef void _branch(Node* node) noexcept nogil:
    if node.at.worker.strategy & BY_PIVOTS:
        forget_degrees(node)
        _branch_on_pivots(node)
    else:
        _branch_on_pending(node)


cdef bint _has_branches(Node* node) noexcept nogil:
    cdef Worker* worker = node.at.worker
    if not has_enough_candidates(node):
        return False
    worker.nodes += 1
    # Its scratch exists only if the problem itself has k = 1, not for `look_for_cliques`.
    if worker.search.problem.k == 1 and worker.rules & FOR_CLIQUES and worker.strategy == COLOURING:
        choose_clique_branches(node)
    else:
        choose_branches(node)
    return occupied(node.pending, width(node))


cdef void _branch_on_pending(Node* node) noexcept nogil:
    """One child per vertex of the branching set; each then leaves the candidates."""
    cdef Node child
    cdef int v
    if continued_narrower(node):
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
        if occupied(node.pending, width(node)):
            drop_replaceable(node, v)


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
    cdef Degrees degrees
    claim_degrees(node, &degrees)
    clear_all(node.pending, width(node))
    while reduce(node) and not continued_narrower(node):
        if worker.strategy == LAGRANGE:
            outcome = by_multipliers(node)
            if outcome == CLOSED:
                return
            if outcome == CHANGED:
                continue
        v = choose_pivot(node)
        if not may_branch(node):
            return
        worker.nodes += 1
        worker.work += 50
        prepare_child(&child, node)
        admit(&child, node, v)
        copy_degrees(node, &degrees, &own_worker(node).degrees)
        _branch_on_pivots(&child)
        copy_degrees(node, &own_worker(node).degrees, &degrees)
        clear_bit(node.candidates, v)
        drop_replaceable(node, v)
