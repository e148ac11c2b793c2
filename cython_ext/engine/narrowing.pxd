# Moving a node to the narrowest width that holds it, where the client's search goes on.

from cython_ext.base.bits cimport Word, copy_bits, count_bits, has_bit, list_bits, unite, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport MOST_FIXED_WORDS
from cython_ext.engine.context cimport Fixed1, Fixed2, Fixed3, Fixed4, Kernel, Wide, Worker
from cython_ext.engine.node cimport Node, claim_frame, fixed_reserve, frame_words, width
from cython_ext.engine.rules cimport NARROWING
from cython_ext.graph.packing cimport pack_rows, pack_set

cdef enum:
    LARGEST_BYTE_K = 120


cdef inline bint continued_narrower(Node* node) noexcept nogil:
    """Whether the node fits fewer words, in which case its search has been finished there."""
    cdef Wide narrower
    if Node is not Fixed1:
        if _narrow(&narrower, node):
            branch_narrowly(&narrower)
            return True
    return False


cdef inline void branch_narrowly(Wide* node) noexcept nogil:
    """Call the kernel's `branch` hook for the fixed width that holds the node, if one does."""
    cdef const Kernel* kernel = &node.at.worker.search.kernel
    cdef Fixed1 one
    cdef Fixed2 two
    cdef Fixed3 three
    cdef Fixed4 four
    cdef int words = _fixed_words(node)
    if words == 1:
        _adopt(&one, node)
        kernel.branch_1(&one)
    elif words == 2:
        _adopt(&two, node)
        kernel.branch_2(&two)
    elif words == 3:
        _adopt(&three, node)
        kernel.branch_3(&three)
    elif words == 4:
        _adopt(&four, node)
        kernel.branch_4(&four)
    else:
        kernel.branch_wide(node)


cdef inline int _fixed_words(Wide* node) noexcept nogil:
    """The fixed width that holds this node, or 0."""
    cdef bint fits = node.at.words <= MOST_FIXED_WORDS and node.at.worker.k <= LARGEST_BYTE_K
    return node.at.words if fits and node.at.worker.rules & NARROWING else 0


cdef inline void _adopt(Node* node, Wide* source) noexcept nogil:
    cdef int v, words = width(node)
    invariant(words == source.at.words, "the rows have the node's width")
    node.at = source.at
    copy_bits(node.members, source.members, words)
    copy_bits(node.candidates, source.candidates, words)
    copy_bits(node.pending, source.pending, words)
    for v in range(64 * words):
        invariant(
            source.miss[v] <= LARGEST_BYTE_K + 1 or not has_bit(source.candidates, v),
            "a candidate's misses fit a byte",
        )
        node.miss[v] = source.miss[v]


cdef inline bint _narrow(Wide* out, Node* node) noexcept nogil:
    """Renumber the node's vertices into fewer words, if that is possible and worthwhile."""
    cdef int i, words = width(node)
    cdef Worker* worker = node.at.worker
    cdef Word* keep = scratch(node)
    unite(keep, node.members, node.candidates, words)
    cdef int count = count_bits(keep, words), fewer = words_for(count)
    if fewer == words or count == 0 or not worker.rules & NARROWING:
        return False
    if Node is Wide:
        if fewer > MOST_FIXED_WORDS and 3 * fewer > 2 * words:
            return False
        if <size_t>(worker.workspace_end - node.at.free) < frame_words(count) + fixed_reserve():
            return False

    cdef int* kept = worker.listed
    list_bits(kept, keep, words)
    out.at = node.at
    claim_frame(out, count)
    pack_rows(out.at.rows, node.at.rows, words, kept, count, keep)
    pack_set(out.members, fewer, node.members, keep, words)
    pack_set(out.candidates, fewer, node.candidates, keep, words)
    pack_set(out.pending, fewer, node.pending, keep, words)
    for i in range(count):
        out.at.ids[i] = node.at.ids[kept[i]]
        out.miss[i] = node.miss[kept[i]]
    for i in range(count, 64 * fewer):
        out.miss[i] = 0
    worker.work += <size_t>count * (3 + words)
    return True
