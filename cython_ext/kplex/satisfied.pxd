# A vertex is satisfied if it misses at most k of a node's members and candidates together, so that
# no choice among the candidates can make it miss too many.

from cython_ext.base.bits cimport Word, copy_bits, has_bit, intersect, next_bit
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
