# Rules that keep one largest k-plex of a node rather than all. A vertex is satisfied if it misses
# at most k of the members and candidates together, so that no choice can make it miss too many.

from cython_ext.base.bits cimport Word, copy_bits, has_bit, intersect, next_bit, subtract, unite
from cython_ext.bounds.node cimport Node, inherit_order, join
from cython_ext.kplex.host cimport Host
from cython_ext.reduce.subgraph cimport row_of


cdef inline int missed_by(const Host* host, const Node* node, int v) noexcept nogil:
    """How many vertices of a propagated node v misses, itself included."""
    return node.size + node.count - host.degree[v]


cdef inline void join_harmless(Host* host, Node* node) noexcept nogil:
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


cdef inline int find_sole_rival(Host* host, const Node* node, int v) noexcept nogil:
    """The only other vertex that v misses, if that one misses k + 1. Otherwise -1."""
    cdef int rival, words = node.graph.words
    if missed_by(host, node, v) != 2:
        return -1
    unite(host.bits, node.members, node.candidates, words)
    subtract(host.bits, host.bits, row_of(&node.graph, v), words)
    rival = next_bit(host.bits, 0, words)
    if rival == v:
        rival = next_bit(host.bits, v + 1, words)
    return rival if missed_by(host, node, rival) == node.k + 1 else -1


cdef inline bint saturate(Host* host, Node* node, int rival) noexcept nogil:
    """Add the rival and all that it misses, and return whether they fit.

    Any other k-plex extends by the vertex just excluded, and so lost in the branch that had it.
    """
    cdef int v, words = node.graph.words
    subtract(host.bits, node.candidates, row_of(&node.graph, rival), words)
    v = next_bit(host.bits, 0, words)
    while v >= 0 and has_bit(node.candidates, v):
        join(node, v)
        v = next_bit(host.bits, v + 1, words)
    return v < 0
