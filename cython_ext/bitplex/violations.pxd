# How the engine's tabu search ranks the moves of a k-plex.

from cython_ext.base.bits cimport Word, count_outside
from cython_ext.base.lanes cimport ints_below, scratch
from cython_ext.engine.context cimport Wide
from cython_ext.engine.node cimport row


cdef inline int most_misses(int k, int fewest) noexcept nogil:
    """A vertex that misses a few more members may still miss fewer saturated ones."""
    return max(fewest + 1, k)


cdef inline void count_violations(
    Wide* top, const int* vertices, int count, bint joining, int* out
) noexcept nogil:
    """The members that a vertex puts or keeps over the limit, and how far over it is itself."""
    cdef int i, v, words = top.at.words, k = top.at.worker.k, itself = 1 if joining else -1
    cdef Word* critical = scratch(top)
    for i in range(words):
        critical[i] = top.members[i] & ~ints_below(top.miss + 64 * i, k if joining else k + 1)
    for i in range(count):
        v = vertices[i]
        out[i] = count_outside(critical, row(top, v), words) + max(0, top.miss[v] + itself - k)
