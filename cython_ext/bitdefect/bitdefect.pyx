"""bitdefect: the maximum k-defective clique by priced covers. See docs/solvers/bitplex.md."""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, has_bit, subtract,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport occupied, take_first
from cython_ext.base.state cimport State, state_of
from cython_ext.bitdefect.cover cimport choose_branches
from cython_ext.bitdefect.degrees cimport settled_by_degrees
from cython_ext.bitdefect.rules cimport DEGREE_BOUND, rule_table
from cython_ext.bitdefect.worker cimport DefectWorker, budget_of, own_worker, reserve
from cython_ext.engine.context cimport Fixed1, Fixed2, Fixed3, Fixed4, Kernel, Problem, Wide, Worker
from cython_ext.engine.core cimport colour_bound
from cython_ext.engine.driver cimport run_search
from cython_ext.engine.local_search cimport run_local_search
from cython_ext.engine.narrowing cimport branch_narrowly, continued_narrower
from cython_ext.engine.node cimport (
    Node, count_misses, has_enough_candidates, missing_under, prepare_child, record, row, width,
)
from cython_ext.engine.queue cimport may_branch
from cython_ext.engine.replacing cimport drop_replaceable
from cython_ext.engine.rules cimport HANDOVER, help_by_name, rules_without, strategy_names
from cython_ext.graph.cores cimport is_defective

cdef enum:
    LARGEST_K = 1 << 29  # so that sums with it fit an int

RULES = help_by_name(rule_table())
STRATEGIES = tuple(strategy_names(rule_table()))


def solve(job, str without=""):
    cdef int rules = rules_without(rule_table(), without)
    cdef State* state = state_of(job)
    if state.k > LARGEST_K:  # no core may come back, since a clipped k would prove too much
        rules &= ~HANDOVER
    return run_search(state, _problem(state), _kernel(), rules, 0)


def look(job, int64_t steps, int target):
    cdef State* state = state_of(job)
    return run_local_search(state, _problem(state), _kernel(), steps, target)


cdef Problem _problem(const State* state) noexcept:
    cdef int k = min(state.k, LARGEST_K)
    return Problem(
        k=k, degree_gap=k + 1, near_gap=k + 2, far_gap=k + 1, triangle_gap=k + 3,
        allows_far=k > 0, per_colour=1, beyond_colours=k, two_mode_gap=k + 1,
    )


cdef Kernel _kernel() noexcept:
    cdef Kernel kernel
    kernel.worker_size, kernel.reserve = sizeof(DefectWorker), reserve
    kernel.search_top, kernel.branch_wide = _search_top, _branch[Wide]
    kernel.branch_1, kernel.branch_2 = _branch[Fixed1], _branch[Fixed2]
    kernel.branch_3, kernel.branch_4 = _branch[Fixed3], _branch[Fixed4]
    kernel.is_solution, kernel.bound_root = is_defective, _bound_root
    kernel.limits_edges = True
    return kernel


cdef int _bound_root(Wide* top) noexcept nogil:
    """Each non-neighbour of the root spends one of the k edges that the colour bound allows for."""
    cdef Worker* worker = top.at.worker
    return colour_bound(worker.search, top.at.rows, worker.count, own_worker(top).colouring)


cdef void _search_top(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int i, missing_ends = 0
    for i in range(top.at.size):
        missing_ends += top.miss[worker.chosen[i]] - 1
    own_worker(top).budget[top.at.size] = worker.k - missing_ends // 2
    invariant(budget_of(top) >= 0, "a task's members are a solution")
    clear_all(top.members, top.at.words)  # the counters say all that matters about them
    record(top)
    missing_under(top.candidates, top, top.candidates, budget_of(top) + 1)
    if _is_open(top):
        branch_narrowly(top)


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


cdef void _branch(Node* node) noexcept nogil:
    """One child per pending vertex; each then leaves the candidates."""
    cdef Node child
    cdef int v, words = width(node), budget = budget_of(node)
    cdef Word* apart = scratch(node)
    if count_bits(node.pending, words) > 2 and continued_narrower(node):
        return
    while occupied(node.pending, words) and may_branch(node):
        v = _weakest_pending(node)
        invariant(has_bit(node.candidates, v), "only a candidate joins")
        invariant(node.miss[v] <= budget, "a candidate can join on its own")
        clear_bit(node.pending, v)
        clear_bit(node.candidates, v)
        prepare_child(&child, node)
        node.at.worker.chosen[node.at.size] = node.at.ids[v]
        child.at.size += 1
        own_worker(node).budget[child.at.size] = budget - node.miss[v]
        subtract(apart, node.candidates, row(node, v), words)
        count_misses(&child, node, apart)
        clear_all(child.members, words)
        missing_under(child.candidates, &child, node.candidates, budget - node.miss[v] + 1)
        if _is_open(&child):
            _branch(&child)
        if occupied(node.pending, words):
            drop_replaceable(node, v)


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
