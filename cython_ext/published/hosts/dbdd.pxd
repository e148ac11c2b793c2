# Algorithms 1 and 2 of Wang, Zhou, Luo and Xiao 2023, as printed.
#
# DBDD deletes t vertices from the complement so that no degree exceeds d = k - 1. The complement is
# never built. In a node's terms, C is the candidates and V \ C the members; a degree there is what
# a vertex misses, less one; and t is the node's vertices beyond the target size p. While p is being
# decided, the state's threshold is p - 1.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_common, has_bit, intersect, next_bit, subtract,
)
from cython_ext.base.stack cimport push_ints
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.graph.subgraph cimport row_of
from cython_ext.graph.two_hop cimport TwoHop, gather_two_hop, open_two_hop
from cython_ext.published.hosts.anchors cimport ANCHOR, open_subproblem
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude, join, open_child, open_copy
from cython_ext.published.hosts.dominance cimport join_harmless
from cython_ext.published.hosts.host cimport (
    PEELING, DeletedEdge, Host, cover_candidates, preprocess,
)
from cython_ext.published.hosts.propagate cimport compact, is_leaf, propagate, restore_edges


cdef inline int run_dbdd(Host* host) except -1 nogil:
    """Decide each size from the degeneracy bound downwards, until one is reached."""
    cdef State* state = host.state
    cdef TwoHop two_hop
    cdef int floor
    if not preprocess(host, PEELING):
        return 0
    open_two_hop(&state.arena, host.graph.lists.n, &two_hop)
    floor = state.threshold
    state.subproblems = state.upper_bound - floor
    while state.upper_bound > state.threshold:
        state.threshold = state.upper_bound - 1
        _decide(host, &two_hop)
        state.threshold = max(floor, state.best_size)
        if stopped(state):
            break
        tighten(state, state.upper_bound - 1)
        state.subproblems_done += 1
    return 0


cdef inline bint _decided(State* state) noexcept nogil:
    return state.best_size == state.upper_bound or stopped(state)


cdef inline int _decide(Host* host, TwoHop* two_hop) except -1 nogil:
    """Algorithm 1."""
    cdef HostNode root
    cdef int anchor
    for anchor in range(host.graph.lists.n):
        if _decided(host.state):
            break
        if gather_two_hop(host.state, &host.graph.lists, anchor, anchor + 1, True, two_hop):
            if open_subproblem(host, two_hop, &root):
                join(&root, ANCHOR)
                _enumerate_subsets(host, &root)
    return 0


cdef inline int _enumerate_subsets(Host* host, HostNode* node) except -1 nogil:
    """The members are the anchor and a set S of its non-neighbours. Try S's supersets, then S."""
    cdef const DeletedEdge* mark = host.deleted
    cdef HostNode child
    cdef int v
    cdef bint possible = _reduce_for_subset(host, node) and propagate(host, node, host.higher_order)
    while possible:
        compact(host, node)
        v = _weakest_distant_candidate(host, node)
        if v < 0:
            if propagate(host, node, host.higher_order):
                _dbdd(host, node)
            break
        host.state.nodes += 1
        open_child(&child, node, v)
        _enumerate_subsets(host, &child)
        exclude(node, v)
        possible = not _decided(host.state) and _reduce_for_subset(host, node)
    restore_edges(host, mark)
    return 0


cdef inline int _weakest_distant_candidate(const Host* host, const HostNode* node) noexcept nogil:
    """Among the candidates that the anchor misses, one of least degree; -1 if there is none."""
    cdef const Word* near = row_of(&node.graph, ANCHOR)
    cdef int i, v, weakest = -1, lowest = node.graph.n
    for i in range(node.count):
        v = node.order[i]
        if (host.degree[v] < lowest) & (not has_bit(near, v)):
            weakest, lowest = v, host.degree[v]
    return weakest


cdef inline int _reduce_for_subset(Host* host, HostNode* node) except -1 nogil:
    """The reductions that take linear time. Returns false if they rule out the members."""
    cdef int count
    while propagate(host, node, False):
        count = node.count
        if node.size + count <= host.state.threshold:
            break
        if host.higher_order and not reduce_by_common_neighbours(host, node):
            break
        if node.count == count:
            return True
    return False


cdef inline bint reduce_by_common_neighbours(Host* host, HostNode* node) noexcept nogil:
    """The higher-order reduction, on the members alone (false rules them out) and with a candidate.

    Beside common neighbours, a k-plex that holds a set has only what the set's slacks allow.
    """
    cdef Word* common = host.bits
    cdef int i, v, count = node.count, words = node.graph.words
    cdef int64_t need = host.state.threshold + 1 - node.size + node.k
    copy_bits(common, node.candidates, words)
    for i in range(node.size):
        intersect(common, common, row_of(&node.graph, node.joined[i]), words)
        need -= node.slack[node.joined[i]]
    if count_bits(common, words) + node.k < need:
        return False
    for i in range(count):
        v = node.order[i]
        # A member that v misses takes one from the slack of each.
        if count_common(common, row_of(&node.graph, v), words) + 2 * <int64_t>node.slack[v] < need:
            exclude(node, v)
    return True


cdef inline int _dbdd(Host* host, HostNode* node) except -1 nogil:
    """Algorithm 2 on a propagated node. The last branch continues in the same call.

    It recurses once per deletion, so no deeper than the degeneracy.
    """
    cdef int* kept = push_ints(&node.stack, node.k)
    cdef int i, count
    while True:
        host.state.nodes += 1
        if is_leaf(host, node):
            return 0
        compact(host, node)
        join_harmless(host, node)
        if cover_candidates(host, node, True, False) == node.count:
            return 0
        count = _list_branches(host, node, kept)
        host.branchings += 1
        for i in range(count):
            if not has_bit(node.candidates, kept[i]):
                break
            _branch_on_deleting(host, node, kept[i])
            if _decided(host.state):
                return 0
            join(node, kept[i])
        host.branches += 1
        if not propagate(host, node, False):
            return 0


cdef inline int _branch_on_deleting(Host* host, const HostNode* node, int v) except -1 nogil:
    cdef HostNode child
    open_copy(&child, node)
    exclude(&child, v)
    host.branches += 1
    if propagate(host, &child, False):
        _dbdd(host, &child)
    return 0


cdef inline int _list_branches(Host* host, const HostNode* node, int* kept) noexcept nogil:
    """The pivot, unless it is a member, and as many of its non-neighbours as it tolerates.

    Branch i keeps the vertices before kept[i] and deletes that one. The last branch keeps them all,
    which deletes the pivot's other non-neighbours.
    """
    cdef int i, v, count = 0, pivot = node.joined[0]
    for i in range(node.size + node.count):
        v = node.joined[i] if i < node.size else node.order[i - node.size]
        pivot = v if host.degree[v] < host.degree[pivot] else pivot
    if has_bit(node.candidates, pivot):
        kept[0], count = pivot, 1
    subtract(host.bits, node.candidates, row_of(&node.graph, pivot), node.graph.words)
    v = -1
    while count < node.slack[pivot]:
        v = next_bit(host.bits, v + 1, node.graph.words)
        kept[count] = v
        count += v != pivot
    return count
