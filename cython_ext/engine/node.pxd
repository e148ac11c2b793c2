# A search node. Each fixed width compiles to code of its own with byte counters; `Wide` has
# no limit on the vertices or on k. A child is a copy, so nothing is ever undone.

from cython_ext.base.bits cimport Word, count_bits, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.lanes cimport add_to_ints, bytes_below, increment_bytes, ints_below
from cython_ext.base.sets cimport MOST_FIXED_WORDS
from cython_ext.base.state cimport offer
from cython_ext.engine.context cimport Fixed1, Fixed2, Fixed3, Fixed4, Wide, Worker


ctypedef fused Node:
    Fixed1
    Fixed2
    Fixed3
    Fixed4
    Wide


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
    invariant(
        node.at.free + wide_node_words(node.at.words) <= node.at.worker.workspace_end,
        "the workspace holds the node",
    )
    node.at.free += wide_node_words(node.at.words)


cdef inline size_t frame_words(int count) noexcept nogil:
    """Rows and ids for so many vertices, and one node."""
    cdef int words = words_for(count)
    return <size_t>count * (words + 1) + wide_node_words(words)


cdef inline void claim_frame(Wide* node, int count) noexcept nogil:
    node.at.words = words_for(count)
    node.at.rows = node.at.free
    node.at.ids = <int*>(node.at.rows + <size_t>count * node.at.words)
    node.at.free += frame_words(count) - wide_node_words(node.at.words)
    _claim_storage(node)


cdef inline void prepare_child(Node* child, Node* parent) noexcept nogil:
    invariant(parent.at.size < parent.at.worker.count, "the subproblem has a vertex left to add")
    child.at = parent.at
    if Node is Wide:
        _claim_storage(child)


cdef inline void set_aside_storage(Wide* spare, Wide* node) noexcept nogil:
    """A node's sets and counters, which its children leave alone. Ask `has_space_below` first."""
    spare.at = node.at
    _claim_storage(spare)
    node.at.free = spare.at.free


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
