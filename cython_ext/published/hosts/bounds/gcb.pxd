# GCB, the graph colour bound of Zhou, Hu, Xiao and Fu 2021: the vertices of an independent set all
# miss one another, so at most k of them are in a k-plex.

from cython_ext.base.bits cimport Word, clear_all, clear_bit, copy_bits, has_bit, set_bit
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.cover cimport UNLIMITED, Class, Cover, scan_order
from cython_ext.published.hosts.bounds.node cimport interrupted


cdef inline void gcb_class(Cover* cover, Class* out) noexcept nogil:
    collect_independent_set(cover, out, UNLIMITED)
    out.cost = min(out.size, cover.node.k)


cdef inline void collect_independent_set(Cover* cover, Class* out, int limit) noexcept nogil:
    """Take each candidate that has no neighbour among those taken, and list them in `spare`.

    Of the candidates whose slack exceeds `limit`, only the first `limit` are tried.
    """
    cdef const int* order = scan_order(cover)
    cdef const int* slack = cover.node.slack
    cdef Word* free = cover.spare_bits  # the candidates that could still be taken
    cdef const Word* row
    cdef Word remaining
    cdef int i, v, w, size = 0, loose = 0, words = cover.node.graph.words
    cdef bint limited = limit < cover.node.k
    clear_all(out.vertices, words)
    copy_bits(free, cover.uncovered, words)
    for i in range(cover.left):
        v = order[i]
        if limited:
            loose += slack[v] > limit
        if not has_bit(free, v) or (loose > limit and slack[v] > limit):
            continue
        set_bit(out.vertices, v)
        clear_bit(free, v)
        cover.spare[size] = v
        size += 1
        row, remaining = row_of(&cover.node.graph, v), 0
        for w in range(words):
            free[w] &= ~row[w]
            remaining |= free[w]
        if remaining == 0 or interrupted(cover.state, cover.node):
            break
    out.size, out.coloured = size, True
