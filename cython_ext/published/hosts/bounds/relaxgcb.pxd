# RelaxGCB (Zheng, Jin and He 2025, Algorithm 2): two rules add vertices to a TISUB class without
# raising its cost.

from cython_ext.base.bits cimport Word, copy_bits, count_common, has_bit, set_bit, subtract
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.cover cimport Class, Cover, scan_order
from cython_ext.published.hosts.bounds.node cimport interrupted
from cython_ext.published.hosts.bounds.tisub cimport tisub_class


cdef inline void relaxgcb_class(Cover* cover, Class* out) noexcept nogil:
    tisub_class(cover, out)
    if out.cost == 1:
        return
    cdef int* hopefuls = cover.spare + out.size
    cdef int count = _list_hopefuls(cover, out, hopefuls)
    if count:
        _apply_rule_1(cover, out, hopefuls, count)
        _apply_rule_2(cover, out, hopefuls, count)


cdef inline int _list_hopefuls(Cover* cover, const Class* out, int* hopefuls) noexcept nogil:
    """Neither rule takes a vertex with `cost` neighbours in the independent set."""
    cdef const int* order = scan_order(cover)
    cdef const Word* rows = cover.node.graph.rows
    cdef const Word* independent = out.vertices
    cdef int i, v, count = 0, cost = out.cost, words = cover.node.graph.words
    for i in range(cover.left):
        if interrupted(cover.state, cover.node):
            break
        v = hopefuls[count] = order[i]
        count += (count_common(rows + <size_t>v * words, independent, words) < cost) & (
            not has_bit(independent, v)
        )
    return count


cdef inline void _apply_rule_1(
    Cover* cover, Class* out, const int* hopefuls, int count
) noexcept nogil:
    """Add vertices while at most `cost` are loose (slack above the cost) or in conflict."""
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
    for i in range(count):
        if allowance == 0 or interrupted(cover.state, cover.node):
            return
        v = hopefuls[i]
        row = row_of(&cover.node.graph, v)
        conflicts = count_common(row, plain, words)
        if (conflicts < allowance) & (slack[v] >= least_slack):
            allowance -= conflicts + 1
            subtract(plain, plain, row, words)
            set_bit(out.vertices, v)
            out.size += 1


cdef inline void _apply_rule_2(
    Cover* cover, Class* out, const int* hopefuls, int count
) noexcept nogil:
    """Add each vertex whose slack and neighbours in the class total at most the cost."""
    cdef const int* slack = cover.node.slack
    cdef int i, v, neighbours, words = cover.node.graph.words
    cdef Word fits
    for i in range(count):
        if interrupted(cover.state, cover.node):
            return
        v = hopefuls[i]
        neighbours = count_common(row_of(&cover.node.graph, v), out.vertices, words)
        fits = (neighbours + slack[v] <= out.cost) & (not has_bit(out.vertices, v))
        out.vertices[v >> 6] |= fits << (v & 63)
        out.size += fits
