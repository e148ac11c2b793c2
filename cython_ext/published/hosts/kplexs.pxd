# kPlexS (Chang, Xu and Strash 2022): the pair rule at every node, and a chain of binary steps
# through the bound's branching set.

from libc.string cimport memcpy

from cython_ext.base.bits cimport has_bit
from cython_ext.base.stack cimport push_ints
from cython_ext.published.hosts.anchors cimport ANCHOR, solve_by_anchors
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude, join, open_child
from cython_ext.published.hosts.host cimport (
    CLIQUES_AND_PEELING, DeletedEdge, Host, cover_candidates, preprocess,
)
from cython_ext.published.hosts.propagate cimport compact, is_leaf, propagate, restore_edges
from cython_ext.published.probe.hooks cimport count_node


cdef inline int run_kplexs(Host* host) except -1 nogil:
    if preprocess(host, CLIQUES_AND_PEELING):
        solve_by_anchors(host, _search_from_anchor, False)
    return 0


cdef inline int _search_from_anchor(Host* host, HostNode* root) except -1 nogil:
    count_node(host.state, host.hooks, root.size)
    if not is_leaf(host, root):
        join(root, ANCHOR)
        solve_node(host, root)
    return 0


cdef inline int solve_node(Host* host, HostNode* node) except -1 nogil:
    cdef int* pending = push_ints(&node.stack, node.count)
    cdef int v, waiting = 0
    cdef const DeletedEdge* mark
    cdef HostNode child
    while propagate(host, node, True):
        count_node(host.state, host.hooks, node.size)
        if is_leaf(host, node):
            break
        if waiting == 0:
            compact(host, node)
            waiting = _choose_branches(host, node, pending)
        while waiting and not has_bit(node.candidates, pending[waiting - 1]):
            waiting -= 1
        if waiting == 0:
            break
        waiting -= 1
        v = pending[waiting]
        if waiting == 0:
            join(node, v)
            continue
        mark = host.deleted
        open_child(&child, node, v)
        solve_node(host, &child)
        restore_edges(host, mark)
        exclude(node, v)
    return 0


cdef inline int _choose_branches(Host* host, HostNode* node, int* branches) except -1 nogil:
    """List candidates of which some best k-plex of the node holds one, if it improves."""
    cdef int i, covered
    for i in range(node.count):
        # It misses at most one other vertex, whose place it can take in any solution.
        if host.degree[node.order[i]] + 2 >= node.size + node.count:
            branches[0] = node.order[i]
            return 1
    covered = cover_candidates(host, node, True, False)
    memcpy(branches, node.order + covered, (node.count - covered) * sizeof(int))
    return node.count - covered
