# Greedy independent sets, the raw material of both solvers' bounds.

from libc.limits cimport INT_MAX

from cython_ext.base.bits cimport Word, copy_bits, count_bits, count_common, subtract
from cython_ext.base.lanes cimport scratch
from cython_ext.engine.context cimport LARGE_CLASSES
from cython_ext.engine.node cimport Node, row, width
from cython_ext.engine.queue cimport called_off
from cython_ext.engine.sets cimport insert, occupied, remove, take_first


cdef inline void add_independent_set(Node* node, Word* part, Word* pool) noexcept nogil:
    """Move a maximal independent set of the pool into `part`, which uses the pool up.

    Taking vertices in order covers the dense ones and leaves the cheap ones to branch on. Taking
    the least adjacent finds the large sets that some graphs hide.
    """
    cdef int v, words = width(node)
    if node.at.worker.strategy == LARGE_CLASSES:
        while occupied(pool, words) and not called_off(node):
            v = _least_adjacent(node, pool)
            insert(part, v, words)
            remove(pool, v, words)
            subtract(pool, pool, row(node, v), words)
    v = take_first(pool, words)
    while v >= 0:
        insert(part, v, words)
        subtract(pool, pool, row(node, v), words)
        v = take_first(pool, words)


cdef inline int _least_adjacent(Node* node, const Word* pool) noexcept nogil:
    """The vertex of a non-empty set that has the fewest neighbours in it."""
    cdef int degree, best = 0, lowest = INT_MAX, words = width(node)
    cdef Word* rest = scratch(node)
    copy_bits(rest, pool, words)
    node.at.worker.work += 10 + count_bits(pool, words) * (2 + words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        degree = count_common(pool, row(node, v), words)
        if degree < lowest:
            best, lowest = v, degree
        v = take_first(rest, words)
    return best
