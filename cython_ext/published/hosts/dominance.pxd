# Rules that keep one largest k-plex of a node rather than all. A vertex is satisfied if it misses
# at most k of the members and candidates together, so that no choice can make it miss too many.

from cython_ext.base.bits cimport Word, copy_bits, has_bit, intersect, next_bit, subtract, unite
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.node cimport HostNode, inherit_order, join
from cython_ext.published.hosts.host cimport Host


cdef inline int missed_by(const Host* host, const HostNode* node, int v) noexcept nogil:
    """How many vertices of a propagated node v misses, itself included."""
    return node.size + node.count - host.degree[v]


cdef inline void join_harmless(Host* host, HostNode* node) noexcept nogil:
    """Add each candidate that misses only satisfied vertices: it fits any k-plex of the node.

    That drops no candidate, so the node stays propagated.
    """
    cdef Word* harmless = host.bits
    cdef int i, v, count = node.count, words = node.graph.words
    copy_bits(harmless, node.candidates, words)
    for i in range(node.size + count):
        v = node.joined[i] if i < node.size else node.order[i - node.size]
        if missed_by(host, node, v) > node.k:
            intersect(harmless, harmless, row_of(&node.graph, v), words)
            if next_bit(harmless, 0, words) < 0:
                return
    for i in range(count):
        if has_bit(harmless, node.order[i]):
            join(node, node.order[i])
    inherit_order(node, node.order, count)


cdef inline int find_sole_missed(Host* host, const HostNode* node, int v) noexcept nogil:
    """The only other vertex that v misses, if that one misses k + 1. Otherwise -1."""
    cdef int other, words = node.graph.words
    if missed_by(host, node, v) != 2:
        return -1
    unite(host.bits, node.members, node.candidates, words)
    subtract(host.bits, host.bits, row_of(&node.graph, v), words)
    other = next_bit(host.bits, 0, words)
    if other == v:
        other = next_bit(host.bits, v + 1, words)
    return other if missed_by(host, node, other) == node.k + 1 else -1


cdef inline bint saturate(Host* host, HostNode* node, int other) noexcept nogil:
    """Add `other` and all that it misses, and return whether they fit.

    Any other k-plex extends by the vertex just excluded, and so lost in the branch that had it.
    """
    cdef int v, words = node.graph.words
    subtract(host.bits, node.candidates, row_of(&node.graph, other), words)
    v = next_bit(host.bits, 0, words)
    while v >= 0 and has_bit(node.candidates, v):
        join(node, v)
        v = next_bit(host.bits, v + 1, words)
    return v < 0
