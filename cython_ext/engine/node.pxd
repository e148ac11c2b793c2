# A search node. Each fixed width compiles to a kernel of its own with byte counters; `Wide` has
# no limit on the vertices or on k. A child is a copy, so nothing is ever undone.

from libc.stdint cimport int8_t

from cython_ext.base.bits cimport Word, copy_bits, count_bits, list_bits, unite, words_for
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.lanes cimport add_to_ints, bytes_below, increment_bytes, ints_below, scratch
from cython_ext.base.state cimport offer
from cython_ext.engine.context cimport NARROWING, Worker
from cython_ext.engine.sets cimport MOST_FIXED_WORDS, append_packed


cdef enum:
    LARGEST_BYTE_K = 120


cdef struct Place:
    Worker* worker
    Word* rows  # adjacency
    int* ids  # by vertex: its place in the worker's subproblem
    Word* free  # the workspace from here on belongs to descendants
    int words
    int size  # of the partial solution
    int budget  # bitdefect: edges that may still be missing


# `members` holds those of the partial solution that can still constrain the candidates, `pending`
# the candidates still to branch on, and `miss` each vertex's non-neighbours in the solution.
cdef struct Fixed1:
    Place at
    Word members[1]
    Word candidates[1]
    Word pending[1]
    int8_t miss[64]


cdef struct Fixed2:
    Place at
    Word members[2]
    Word candidates[2]
    Word pending[2]
    int8_t miss[128]


cdef struct Fixed3:
    Place at
    Word members[3]
    Word candidates[3]
    Word pending[3]
    int8_t miss[192]


cdef struct Fixed4:
    Place at
    Word members[4]
    Word candidates[4]
    Word pending[4]
    int8_t miss[256]


cdef struct Wide:
    Place at
    Word* members
    Word* candidates
    Word* pending
    int* miss


ctypedef fused Node:
    Fixed1
    Fixed2
    Fixed3
    Fixed4
    Wide


ctypedef void (*Kernel)(Wide* node) noexcept nogil


cdef inline int width(Node* node) noexcept nogil:
    if Node is Wide:
        return node.at.words
    else:
        return sizeof(node.candidates) // sizeof(Word)


cdef inline Word* row(Node* node, int v) noexcept nogil:
    return node.at.rows + <size_t>v * width(node)


cdef inline int room_of(Node* node) noexcept nogil:
    """An improving solution takes more than this many candidates."""
    return atomic_load(&node.at.worker.state.threshold) - node.at.size


cdef inline bint has_enough_candidates(Node* node) noexcept nogil:
    return count_bits(node.candidates, width(node)) > room_of(node)


cdef inline void record(Node* node) noexcept nogil:
    cdef Worker* worker = node.at.worker
    if room_of(node) < 0:
        offer(worker.state, worker.chosen, node.at.size, worker.original)


cdef inline void missing_under(Word* out, Node* node, const Word* among, int limit) noexcept nogil:
    """The vertices of `among` that miss fewer than `limit` members."""
    cdef int w
    for w in range(width(node)):
        if Node is Wide:
            out[w] = among[w] & ints_below(node.miss + 64 * w, limit)
        else:
            out[w] = among[w] & bytes_below(&node.miss[64 * w], limit)


cdef inline void count_misses(Node* child, Node* parent, const Word* apart) noexcept nogil:
    """Copy the counters, with one more for each vertex of `apart`."""
    cdef int w
    for w in range(width(parent)):
        if Node is Wide:
            add_to_ints(child.miss + 64 * w, parent.miss + 64 * w, apart[w], 1)
        else:
            increment_bytes(&child.miss[64 * w], &parent.miss[64 * w], apart[w])


cdef inline size_t wide_node_words(int words) noexcept nogil:
    return <size_t>words * (3 + 64 * sizeof(int) // sizeof(Word))


cdef inline void _claim_storage(Wide* node) noexcept nogil:
    node.members = node.at.free
    node.candidates = node.members + node.at.words
    node.pending = node.candidates + node.at.words
    node.miss = <int*>(node.pending + node.at.words)
    node.at.free += wide_node_words(node.at.words)


cdef inline size_t frame_words(int count) noexcept nogil:
    """Rows and ids for so many vertices, and one node."""
    cdef int words = words_for(count)
    return <size_t>count * (words + 1) + 2 + wide_node_words(words)


cdef inline void claim_frame(Wide* node, int count) noexcept nogil:
    node.at.words = words_for(count)
    node.at.rows = node.at.free
    node.at.ids = <int*>(node.at.rows + <size_t>count * node.at.words + 2)
    node.at.free += frame_words(count) - wide_node_words(node.at.words)
    _claim_storage(node)


cdef inline void prepare_child(Node* child, Node* parent) noexcept nogil:
    child.at = parent.at
    if Node is Wide:
        _claim_storage(child)


cdef inline bint has_space_below(Node* node) noexcept nogil:
    """Whether the workspace holds a child, and then the copies of every fixed width."""
    if Node is Wide:
        return <size_t>(node.at.worker.workspace_end - node.at.free) >= (
            wide_node_words(node.at.words) + fixed_reserve()
        )
    else:
        return True


cdef inline size_t fixed_reserve() noexcept nogil:
    return MOST_FIXED_WORDS * frame_words(64 * MOST_FIXED_WORDS)


cdef inline int fixed_words(Wide* node) noexcept nogil:
    """The fixed width that holds this node, or 0."""
    cdef bint fits = node.at.words <= MOST_FIXED_WORDS and node.at.worker.k <= LARGEST_BYTE_K
    return node.at.words if fits and node.at.worker.rules & NARROWING else 0


cdef inline void adopt(Node* node, Wide* source) noexcept nogil:
    cdef int v, words = width(node)
    node.at = source.at
    copy_bits(node.members, source.members, words)
    copy_bits(node.candidates, source.candidates, words)
    copy_bits(node.pending, source.pending, words)
    for v in range(64 * words):
        node.miss[v] = source.miss[v]


cdef inline bint narrow(Wide* out, Node* node) noexcept nogil:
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

    cdef int* kept = worker.candidate_list
    list_bits(kept, keep, words)
    out.at = node.at
    claim_frame(out, count)
    # In ascending order of address, since packing writes past the end.
    for i in range(count):
        append_packed(out.at.rows + <size_t>i * fewer, 0, row(node, kept[i]), keep, words)
    append_packed(out.members, 0, node.members, keep, words)
    append_packed(out.candidates, 0, node.candidates, keep, words)
    append_packed(out.pending, 0, node.pending, keep, words)
    for i in range(count):
        out.at.ids[i] = node.at.ids[kept[i]]
        out.miss[i] = node.miss[kept[i]]
    for i in range(count, 64 * fewer):
        out.miss[i] = 0
    worker.work += <size_t>count * (3 + words)
    return True
