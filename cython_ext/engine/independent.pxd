# Greedy independent sets, the raw material of the clients' bounds.

from cython_ext.base.bits cimport Word, subtract
from cython_ext.base.sets cimport insert, take_first
from cython_ext.engine.node cimport Node, row, width


cdef inline void add_independent_set(Node* node, Word* part, Word* pool) noexcept nogil:
    """Move a maximal independent set of the pool into `part`, which uses the pool up.

    Taking vertices in order covers the dense ones and leaves the cheap ones to branch on.
    """
    cdef int v, words = width(node)
    v = take_first(pool, words)
    while v >= 0:
        insert(part, v, words)
        subtract(pool, pool, row(node, v), words)
        v = take_first(pool, words)
