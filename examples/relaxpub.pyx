"""RelaxPUB as a plug-in: each class is the better of a colour class and a partition class."""

import kplexbench as kb

from kplexbench.v1 cimport (
    Class, Cover, as_classes, count_outside, relaxgcb_class, row_of, subtract,
)


cdef inline bint gives_more(int size, int cost, int other_size, int other_cost) noexcept nogil:
    """Vertices per cost decide, and then the size."""
    cdef long long lead = <long long>size * other_cost - <long long>other_size * cost
    return lead > 0 or (lead == 0 and size > other_size)


cdef int best_owner(Cover* cover) noexcept nogil:
    """The member whose non-neighbours make the best affordable class, or -1."""
    cdef int i, owner, size, cost, best = -1, kept = 0, words = cover.node.graph.words
    cover.partition_size, cover.partition_cost = 0, 1
    for i in range(cover.owner_count):
        owner = cover.owners[i]
        size = count_outside(cover.uncovered, row_of(&cover.node.graph, owner), words)
        cost = min(size, cover.node.slack[owner])
        cover.owners[kept] = owner
        kept += size > 0
        if cost <= cover.budget:
            if gives_more(size, cost, cover.partition_size, cover.partition_cost):
                best, cover.partition_size, cover.partition_cost = owner, size, cost
    cover.owner_count = kept
    return best


cdef void next_class(Cover* cover, Class* out) noexcept nogil:
    relaxgcb_class(cover, out)
    cdef bint affordable = out.cost <= cover.budget
    # Partition classes only shrink, so the last best one says whether another look can pay.
    if affordable and not cover.literal:
        if <long long>cover.partition_size * out.cost <= <long long>out.size * cover.partition_cost:
            return
    cover.counters[0] += 1
    cdef int owner = best_owner(cover)
    if owner < 0:
        return
    if affordable and gives_more(out.size, out.cost, cover.partition_size, cover.partition_cost):
        return
    cdef int words = cover.node.graph.words
    subtract(out.vertices, cover.uncovered, row_of(&cover.node.graph, owner), words)
    out.size, out.cost, out.coloured = cover.partition_size, cover.partition_cost, False


kb.register_bound("Rebuilt", counters=["looks"])(as_classes(next_class, ranked=True))
