# kPlexT (Chang and Yao 2024): one two-hop subproblem per vertex, from the end of the degeneracy
# order, each searched by binary branching around the vertex that misses the most members.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, has_bit
from cython_ext.base.state cimport HEURISTIC, REDUCTION, SEARCH, State, enter_phase, tighten
from cython_ext.graph.ctcp cimport co_prune
from cython_ext.graph.lists cimport Lists, first_arc_from
from cython_ext.graph.subgraph cimport adjacent, offer_peeled_subgraph, row_of
from cython_ext.graph.two_hop cimport TwoHop, gather_two_hop, open_two_hop
from cython_ext.published.hosts.anchors cimport ANCHOR, open_subproblem
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude, join, open_child
from cython_ext.published.hosts.dominance cimport (
    find_sole_missed, join_harmless, missed_by, saturate,
)
from cython_ext.published.hosts.host cimport CLIQUES_AND_PEELING, Host, finished, preprocess
from cython_ext.published.hosts.propagate cimport compact, is_leaf, propagate
from cython_ext.published.hosts.slack_budget cimport drop_by_slack_budget


cdef inline int run_kplext(Host* host) except -1 nogil:
    cdef State* state = host.state
    cdef TwoHop two_hop
    cdef int anchor
    if not preprocess(host, CLIQUES_AND_PEELING):
        return 0
    open_two_hop(&state.arena, host.graph.lists.n, &two_hop)
    _peel_ego_networks(host, &two_hop)
    state.subproblems = host.graph.vertex_count
    for anchor in range(host.graph.lists.n - 1, -1, -1):
        if finished(state):
            break
        if host.graph.alive[anchor]:
            # Each anchor that remains raises the optimum by one at most.
            tighten(state, <int64_t>state.threshold + state.subproblems - state.subproblems_done)
            if gather_two_hop(state, &host.graph.lists, anchor, anchor + 1, True, &two_hop):
                _solve_subproblem(host, &two_hop)
            state.subproblems_done += 1
    return 0


cdef inline int _peel_ego_networks(Host* host, TwoHop* ego) except -1 nogil:
    """Peel each vertex's later neighbours for a better start, and co-prune again."""
    cdef State* state = host.state
    cdef const Lists* lists = &host.graph.lists
    cdef HostNode root
    cdef int v
    cdef int64_t arc
    enter_phase(state, HEURISTIC)
    for v in range(lists.n - 1, -1, -1):
        if finished(state):
            break
        ego.members[0], ego.count = v, 1
        for arc in range(first_arc_from(lists, v, v), lists.end[v]):
            ego.members[ego.count] = lists.neighbours[arc]
            ego.count += 1
        if ego.count > state.threshold and open_subproblem(host, ego, &root):
            if propagate(host, &root, False):
                offer_peeled_subgraph(state, root.stack, &root.graph, root.candidates, False)
    host.start_size = state.best_size
    enter_phase(state, REDUCTION)
    co_prune(state, &host.graph)
    host.reduced_vertices, host.reduced_edges = host.graph.vertex_count, host.graph.edge_count
    enter_phase(state, SEARCH)
    return 0


cdef inline int _solve_subproblem(Host* host, TwoHop* two_hop) except -1 nogil:
    cdef int threshold = host.state.threshold
    cdef HostNode root
    if not open_subproblem(host, two_hop, &root):
        return 0
    if not propagate(host, &root, False) or not has_bit(root.candidates, ANCHOR):
        return 0
    offer_peeled_subgraph(host.state, root.stack, &root.graph, root.candidates, False)
    if host.state.threshold == threshold:
        join(&root, ANCHOR)
        _search(host, &root)
    return 0


cdef inline int _search(Host* host, HostNode* node) except -1 nogil:
    """Stop at the first improvement: the later vertices alone hold nothing above the threshold."""
    cdef int v, other, threshold = host.state.threshold
    cdef HostNode child
    while propagate(host, node, False):
        host.state.nodes += 1
        if is_leaf(host, node):
            break
        compact(host, node)
        if drop_by_slack_budget(host, node):
            if not propagate(host, node, False) or is_leaf(host, node):
                break
        join_harmless(host, node)
        v = _choose_branching_vertex(host, node)
        other = find_sole_missed(host, node, v)
        open_child(&child, node, v)
        _search(host, &child)
        if host.state.threshold > threshold:
            break
        exclude(node, v)
        if other >= 0 and not saturate(host, node, other):
            break
    return 0


cdef inline int _choose_branching_vertex(const Host* host, const HostNode* node) noexcept nogil:
    cdef int i, v, pivot = _find_pivot(host, node)
    if has_bit(node.members, pivot):
        return _best_connected(host, node, row_of(&node.graph, pivot))
    if node.slack[pivot] < node.k or missed_by(host, node, pivot) > node.k + 1:
        return pivot
    # Now each unsatisfied vertex is a candidate that misses k + 1, and every candidate misses one.
    pivot = _best_connected(host, node, NULL)
    if missed_by(host, node, pivot) > 2:
        for i in range(node.count):
            v = node.order[i]
            if missed_by(host, node, v) > node.k and not adjacent(&node.graph, pivot, v):
                return v
    return pivot


cdef inline int _find_pivot(const Host* host, const HostNode* node) noexcept nogil:
    """The unsatisfied vertex of least slack, then of least degree."""
    cdef int i, v, pivot = -1
    cdef int64_t key, lowest = <int64_t>(node.k + 1) << 32
    for i in range(node.size + node.count):
        v = node.joined[i] if i < node.size else node.order[i - node.size]
        key = <int64_t>node.slack[v] << 32 | host.degree[v]
        if (key < lowest) & (missed_by(host, node, v) > node.k):
            pivot, lowest = v, key
    return pivot


cdef inline int _best_connected(
    const Host* host, const HostNode* node, const Word* barred
) noexcept nogil:
    """The candidate of highest degree outside `barred`, which may be NULL."""
    cdef int i, v, best = -1, highest = -1
    for i in range(node.count):
        v = node.order[i]
        if host.degree[v] > highest and (barred == NULL or not has_bit(barred, v)):
            best, highest = v, host.degree[v]
    return best
