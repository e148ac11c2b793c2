# RelaxGCB (Zheng, Jin and He 2025, Algorithm 2): two rules add vertices to a TISUB class without
# raising its cost.

from cython_ext.base.bits cimport Word, copy_bits, count_common, has_bit, set_bit, subtract
from cython_ext.bounds.cover cimport Class, Cover, interrupted, scan_order
from cython_ext.bounds.tisub cimport tisub_class
from cython_ext.reduce.subgraph cimport row_of


cdef inline void relaxgcb_class(Cover* cover, Class* out) noexcept nogil:
    tisub_class(cover, out)
    _apply_rule_1(cover, out)
    _apply_rule_2(cover, out)


cdef inline void _apply_rule_1(Cover* cover, Class* out) noexcept nogil:
    """Add vertices while at most `cost` are loose (slack above the cost) or in conflict."""
    cdef const int* order = scan_order(cover)
    cdef const int* slack = cover.node.slack
    cdef const Word* row
    cdef Word* plain = cover.spare_bits  # neither loose nor in conflict
    cdef int i, v, conflicts, allowance = out.cost, words = cover.node.graph.words
    # The authors' hosts leave vertices of less slack to rule 2, which takes them for free.
    cdef int least_slack = 0 if cover.literal else out.cost
    copy_bits(plain, out.vertices, words)
    for i in range(out.size):
        v = cover.spare[i]
        allowance -= slack[v] > out.cost
        plain[v >> 6] &= ~(<Word>(slack[v] > out.cost) << (v & 63))
    for i in range(cover.left):
        if allowance == 0 or interrupted(cover):
            return
        v = order[i]
        row = row_of(&cover.node.graph, v)
        conflicts = count_common(row, plain, words)
        if (conflicts < allowance) & (slack[v] >= least_slack) & (not has_bit(out.vertices, v)):
            allowance -= conflicts + 1
            subtract(plain, plain, row, words)
            set_bit(out.vertices, v)
            out.size += 1


cdef inline void _apply_rule_2(Cover* cover, Class* out) noexcept nogil:
    """Add each vertex whose slack and neighbours in the class total at most the cost."""
    cdef const int* order = scan_order(cover)
    cdef const int* slack = cover.node.slack
    cdef int i, v, neighbours, cost = out.cost, words = cover.node.graph.words
    if cost == 1:
        return
    for i in range(cover.left):
        if interrupted(cover):
            return
        v = order[i]
        neighbours = count_common(row_of(&cover.node.graph, v), out.vertices, words)
        if (neighbours + slack[v] <= cost) & (not has_bit(out.vertices, v)):
            set_bit(out.vertices, v)
            out.size += 1
