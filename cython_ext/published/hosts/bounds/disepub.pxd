# DisePUB (Jiang, Xu, Zheng, Wang and Zhou 2023): of PUB's classes, always take the affordable one
# with the most vertices per unit of cost.

from libc.stdint cimport int64_t

from cython_ext.published.hosts.bounds.cover cimport Class, Cover
from cython_ext.published.hosts.bounds.pub cimport collect_missed, count_missed, pub_class


cdef inline void disepub_class(Cover* cover, Class* out) noexcept nogil:
    cdef int owner = find_best_owner(cover)
    if owner >= 0:
        collect_missed(cover, owner, out)


cdef inline void disemkp_class(Cover* cover, Class* out) noexcept nogil:
    """As the DiseMKP program runs it: plain PUB near the root and for small budgets."""
    if cover.node.size < 5 or cover.room < cover.node.k:
        pub_class(cover, out)
    else:
        disepub_class(cover, out)


cdef inline bint outranks(int size, int cost, int other_size, int other_cost) noexcept nogil:
    """Whether a class has more vertices per cost than another, or as many and is larger."""
    return 2 * (<int64_t>size * other_cost - <int64_t>other_size * cost) + (size > other_size) > 0


cdef inline int find_best_owner(Cover* cover) noexcept nogil:
    """The owner, or -1. Its class's size and cost are left in the cover."""
    cdef int* owners = cover.owners
    cdef int i, owner, size, cost, kept = 0, best = -1, best_size = 0, best_cost = 1
    cdef bint better
    for i in range(cover.owner_count):
        owner = owners[i]
        size = count_missed(cover, owner)
        cost = min(size, cover.node.slack[owner])
        owners[kept] = owner
        kept += size > 0
        better = (cost <= cover.budget) & outranks(size, cost, best_size, best_cost)
        best = owner if better else best
        best_size = size if better else best_size
        best_cost = cost if better else best_cost
    cover.owner_count, cover.partition_size, cover.partition_cost = kept, best_size, best_cost
    return best
