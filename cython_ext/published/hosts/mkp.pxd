# KpLeX (Jiang, Zhu, Xie, Yao and Fu 2021) and DiseMKP (Jiang, Xu, Zheng, Wang and Zhou 2023).
#
# Roots run from last to first in degeneracy order, each with the later vertices as candidates.
# Those hold nothing above the threshold, so a root is done as soon as it improves by one.

from cython_ext.base.bits cimport clear_bit, set_bit
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.ctcp cimport Pruned, co_prune
from cython_ext.graph.two_hop cimport TwoHop, gather_two_hop, open_two_hop
from cython_ext.published.hosts.anchors cimport open_subproblem
from cython_ext.published.hosts.bounds.node cimport (
    HostNode, inherit_order, join, open_child, repack, worth_repacking,
)
from cython_ext.published.hosts.host cimport (
    PEELING, Host, cover_candidates, drop_poor_partners, finished, preprocess,
)
from cython_ext.published.probe.hooks cimport BY_SIZE, BY_SOLUTION, count_closed, count_node


cdef inline int run_mkp(Host* host) except -1 nogil:
    return _solve_by_roots(host, inprocessing=True)


cdef inline int run_kplex21(Host* host) except -1 nogil:
    return _solve_by_roots(host, inprocessing=False)


cdef inline int _solve_by_roots(Host* host, bint inprocessing) except -1 nogil:
    cdef State* state = host.state
    cdef Pruned* graph = &host.graph
    cdef TwoHop later
    cdef int root, passed = 0
    if not preprocess(host, PEELING):
        return 0
    open_two_hop(&state.arena, graph.lists.n, &later)
    state.subproblems = graph.lists.n
    for root in range(graph.lists.n - 1, -1, -1):
        if finished(state) or graph.vertex_count <= state.threshold:
            break
        tighten(state, state.threshold + root + 1)
        state.subproblems_done = state.subproblems - root - 1
        passed += graph.alive[root]
        if not graph.alive[root] or passed <= state.threshold:
            continue
        count_node(state, host.hooks, 1)
        if _gather(host, root, &later) and _search_root(host, &later) and inprocessing:
            co_prune(state, graph)
    return 0


cdef inline bint _gather(Host* host, int root, TwoHop* later) noexcept nogil:
    """The root's candidates after the pair rule, which spares all while the threshold is low."""
    cdef int v
    if host.state.threshold >= 2 * host.state.k - 2:
        return gather_two_hop(host.state, &host.graph.lists, root, root, False, later)
    later.members[0], later.count = root, 1
    for v in range(host.graph.lists.n - 1, root, -1):
        later.members[later.count] = v
        later.count += host.graph.alive[v]
    return True


cdef inline int _search_root(Host* host, TwoHop* later) except -1 nogil:
    cdef HostNode node
    if not open_subproblem(host, later, &node):
        return False
    join(&node, 0)
    inherit_order(&node, node.order, later.count)
    drop_poor_partners(host, &node, 0)
    return _search(host, &node)


cdef inline int _search(Host* host, HostNode* node) except -1 nogil:
    """Returns whether it found an improvement. The smallest child comes first."""
    cdef State* state = host.state
    cdef int i, v, covered
    cdef HostNode child
    if node.size + node.count <= state.threshold:
        count_closed(host.hooks, BY_SIZE)
        return False
    if node.size == state.threshold:
        count_closed(host.hooks, BY_SOLUTION)
        node.joined[node.size] = node.order[0]
        return offer(state, node.joined, node.size + 1, node.graph.original)
    if worth_repacking(node):
        repack(node)
    covered = cover_candidates(host, node, False, True)
    for i in range(covered, node.count):
        clear_bit(node.candidates, node.order[i])
    for i in range(covered, node.count):
        if stopped(state):
            break
        count_node(state, host.hooks, node.size + 1)
        v = node.order[i]
        set_bit(node.candidates, v)
        open_child(&child, node, v)
        if child.size + child.count <= state.threshold:
            count_closed(host.hooks, BY_SIZE)
            continue
        inherit_order(&child, node.order, i)
        if child.size == 2:
            drop_poor_partners(host, &child, v)
        if _search(host, &child):
            return True
    return False
