# KPLEX (Wang, Zhou, Luo and Xiao 2023), as released: binary branching along lists of a pivot and
# its non-neighbours. The bound only prunes a node or forces a vertex.

from cython_ext.base.bits cimport Word, has_bit, list_bits, subtract
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.stack cimport push_ints
from cython_ext.graph.subgraph cimport adjacent, row_of
from cython_ext.published.hosts.anchors cimport ANCHOR, solve_by_anchors
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude, join, open_child
from cython_ext.published.hosts.host cimport (
    CLIQUES_AND_PEELING, DeletedEdge, Host, cover_candidates, preprocess,
)
from cython_ext.published.hosts.propagate cimport compact, is_leaf, propagate, restore_edges
from cython_ext.published.probe.hooks cimport count_node


cdef inline int run_kplex(Host* host) except -1 nogil:
    if preprocess(host, CLIQUES_AND_PEELING):
        host.pair_rule = host.higher_order and (
            host.state.k >= 10
            or (host.state.k >= 3 and host.graph.vertex_count < host.state.graph.n)
        )
        solve_by_anchors(host, _search_from_anchor, True)
    return 0


cdef inline int _search_from_anchor(Host* host, HostNode* root) except -1 nogil:
    join(root, ANCHOR)
    if propagate(host, root, host.higher_order):
        _search(host, root, NULL, 0)
    return 0


cdef inline int _search(Host* host, HostNode* node, const int* pivots, int waiting) except -1 nogil:
    """Search a propagated node. The pivot list is consumed from its end."""
    cdef int* own_pivots = push_ints(&node.stack, node.count)
    cdef int v, covered
    while not _ends_here(host, node):
        count_node(host.state, host.hooks, node.size)
        if waiting == 0 or not has_bit(node.candidates, pivots[waiting - 1]):
            waiting = 0
            compact(host, node)
        v = _find_dominant(host, node)
        if v < 0:
            covered = cover_candidates(host, node, True, False)
            if covered == node.count:
                break
            if covered == node.count - 1:
                v = node.order[covered]
        if v >= 0:
            join(node, v)
        else:
            if waiting == 0:
                pivots, waiting = own_pivots, _list_pivots(host, node, own_pivots)
            _search_with(host, node, pivots, waiting - 1)
            exclude(node, pivots[waiting - 1])
            waiting = 0
        if not propagate(host, node, host.pair_rule):
            break
    return 0


cdef inline int _search_with(
    Host* host, const HostNode* node, const int* pivots, int place
) except -1 nogil:
    cdef const DeletedEdge* mark = host.deleted
    cdef HostNode child
    open_child(&child, node, pivots[place])
    if propagate(host, &child, host.pair_rule):
        host.branches += 1
        _search(host, &child, pivots, place)
    restore_edges(host, mark)
    return 0


cdef inline bint _ends_here(Host* host, HostNode* node) noexcept nogil:
    cdef int threshold = host.state.threshold
    cdef bint leaf = is_leaf(host, node)
    host.branchings += host.state.threshold > threshold
    return leaf


cdef inline int _find_dominant(Host* host, const HostNode* node) noexcept nogil:
    """A candidate that some largest k-plex of the node contains, or -1."""
    cdef int i, v, missed
    for i in range(node.count):
        v = node.order[i]
        missed = node.size + node.count - host.degree[v]
        if missed <= max(2, node.k + 1):
            if missed <= 2 or (node.slack[v] == node.k and _displaces_one(host, node, v)):
                return v
    return -1


cdef inline bint _displaces_one(Host* host, const HostNode* node, int v) noexcept nogil:
    """Whether v, which misses no member and at most k others, can replace one of those.

    It can if they are two and not adjacent, or if all but one miss at most k vertices themselves.
    """
    cdef int* missed = host.cover.spare
    cdef int i, unsatisfied = 0, count = _list_missed(host, node, v, missed)
    for i in range(count):
        if missed[i] == v:
            missed[i] = missed[count - 1]
    for i in range(count - 1):
        unsatisfied += host.degree[missed[i]] + node.k < node.size + node.count
    return unsatisfied <= 1 or (count == 3 and not adjacent(&node.graph, missed[0], missed[1]))


cdef inline int _list_missed(Host* host, const HostNode* node, int v, int* out) noexcept nogil:
    """The candidates that candidate v misses, itself included."""
    subtract(host.bits, node.candidates, row_of(&node.graph, v), node.graph.words)
    return list_bits(out, host.bits, node.graph.words)


cdef inline int _list_pivots(Host* host, const HostNode* node, int* pivots) noexcept nogil:
    """A non-neighbour of the anchor that is close to dropping out, if there is one.

    Otherwise a candidate of minimum degree and all it misses, by descending degree.
    """
    cdef const Word* near = row_of(&node.graph, ANCHOR)
    cdef int* keys = host.cover.spare
    cdef int i, v, count, pivot = node.order[0]
    cdef int critical_degree = host.state.threshold + 1 - node.k
    host.branchings += 1
    host.branches += 1
    for i in range(node.count):
        v = node.order[i]
        if not has_bit(near, v) and (
            host.degree[v] <= critical_degree or node.slack[v] == 1 or node.slack[ANCHOR] == 1
        ):
            pivots[0] = v
            return 1
        pivot = v if host.degree[v] < host.degree[pivot] else pivot
    count = _list_missed(host, node, pivot, pivots)
    for i in range(count):
        keys[i] = node.graph.n - host.degree[pivots[i]]
    sort_by_keys(pivots, keys, count, keys + count)
    return count
