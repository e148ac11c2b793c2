# PUB, the partition bound of Jiang, Zhu, Xie, Yao and Fu 2021: of the candidates that a member
# misses, at most its slack can join. Each member in turn owns such a class.

from cython_ext.base.bits cimport count_outside, subtract
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.cover cimport Class, Cover, swap_out_covered


cdef inline void pub_class(Cover* cover, Class* out) noexcept nogil:
    cdef int owner
    swap_out_covered(cover)
    if cover.tightest_first:
        _sort_owners(cover)
    while cover.owner_count:
        owner = cover.owners[0]
        cover.owners += 1
        cover.owner_count -= 1
        if count_missed(cover, owner):
            collect_missed(cover, owner, out)
            return


cdef inline int count_missed(const Cover* cover, int owner) noexcept nogil:
    return count_outside(cover.uncovered, row_of(&cover.node.graph, owner), cover.node.graph.words)


cdef inline void collect_missed(const Cover* cover, int owner, Class* out) noexcept nogil:
    cdef int words = cover.node.graph.words
    subtract(out.vertices, cover.uncovered, row_of(&cover.node.graph, owner), words)
    out.size, out.coloured = count_missed(cover, owner), False
    out.cost = min(out.size, cover.node.slack[owner])


cdef inline void _sort_owners(Cover* cover) noexcept nogil:
    cdef int i
    for i in range(cover.owner_count):
        cover.spare[i] = cover.node.slack[cover.owners[i]]
    sort_by_keys(cover.owners, cover.spare, cover.owner_count, cover.spare + cover.owner_count)
    cover.tightest_first = False
