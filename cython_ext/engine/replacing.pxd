# Dominance after a branch. If a candidate misses all that v misses, as v's twins do, then v can
# replace it in any solution. So once the solutions with v have been searched, it is not needed.

from cython_ext.base.bits cimport Word, count_bits, count_common, subtract, unite
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport keep_missing_all
from cython_ext.engine.node cimport Node, missing_under, row, width
from cython_ext.engine.rules cimport REPLACING

cdef enum:
    SPARSE = 4  # with so many non-neighbours to a neighbour, each of them rules out too few


cdef inline void drop_replaceable(Node* node, int v) noexcept nogil:
    """v has just left the candidates.

    A member that is not in `members` tolerates every candidate, and only adds to the counters.
    """
    cdef int words = width(node)
    cdef Word* apart = scratch(node)
    cdef Word* replaceable = scratch(node)
    if not node.at.worker.rules & REPLACING:
        return
    unite(apart, node.members, node.candidates, words)
    subtract(apart, apart, row(node, v), words)
    if count_bits(apart, words) > SPARSE * count_common(node.candidates, row(node, v), words):
        return
    missing_under(replaceable, node, node.candidates, node.miss[v])
    subtract(replaceable, node.candidates, replaceable, words)
    if keep_missing_all(replaceable, apart, node.at.rows, words):
        subtract(node.candidates, node.candidates, replaceable, words)
        subtract(node.pending, node.pending, replaceable, words)
