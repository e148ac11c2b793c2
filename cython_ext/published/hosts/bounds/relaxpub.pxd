# RelaxPUB (Zheng, Jin and He 2025, Algorithm 4): the better of RelaxGCB's and DisePUB's classes.

from libc.stdint cimport int64_t

from cython_ext.published.hosts.bounds.cover cimport Class, Cover
from cython_ext.published.hosts.bounds.disepub cimport find_best_owner, outranks
from cython_ext.published.hosts.bounds.pub cimport collect_missed
from cython_ext.published.hosts.bounds.relaxgcb cimport relaxgcb_class


cdef inline void relaxpub_class(Cover* cover, Class* out) noexcept nogil:
    relaxgcb_class(cover, out)
    challenge_by_partition(cover, out)


cdef inline void challenge_by_partition(Cover* cover, Class* out) noexcept nogil:
    """Replace a colour class by DisePUB's class, unless it outranks that and is affordable."""
    cdef bint affordable = out.cost <= cover.budget
    # Partition classes only shrink, so the authors' hosts look again only if the last best wins.
    if affordable and not cover.literal:
        if <int64_t>cover.partition_size * out.cost <= <int64_t>out.size * cover.partition_cost:
            return
    cdef int owner = find_best_owner(cover)
    if owner >= 0:
        if not (
            affordable and outranks(out.size, out.cost, cover.partition_size, cover.partition_cost)
        ):
            collect_missed(cover, owner, out)
