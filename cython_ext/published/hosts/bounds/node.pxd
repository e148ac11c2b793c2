# A search node: a k-plex S of members, and the candidates C that could each join it.

from libc.string cimport memcpy

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, count_bits, has_bit, intersect, list_bits, set_bit, set_first,
    unite, words_for,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.stack cimport Stack, push, push_bitsets, push_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.packing cimport pack_rows
from cython_ext.graph.subgraph cimport Subgraph, row_of

cdef enum:
    SHORT_ROW = 64  # words; beyond that, even one pass over the candidates must watch the clock


cdef struct HostNode:
    Subgraph graph
    int k
    int size  # of S
    int count  # of C
    Word* members
    Word* candidates
    int* joined  # the members, in the order they joined
    int* order  # the candidates, in the order a bound scans them; the host keeps it up to date
    # By vertex: k less the members that it misses. A member misses itself, and so will a
    # candidate once it joins.
    int* slack
    Stack stack  # behind everything that this node owns


cdef inline int open_root(
    HostNode* node, Stack stack, const Subgraph* graph, int k
) except -1 nogil:
    """No members, and every vertex a candidate, in ascending order."""
    cdef int v
    node.graph, node.stack, node.k, node.size, node.count = graph[0], stack, k, 0, graph.n
    node.joined = push_ints(&node.stack, graph.n)
    _push_arrays(node)
    clear_all(node.members, graph.words)
    set_first(node.candidates, graph.n, graph.words)
    for v in range(graph.n):
        node.order[v], node.slack[v] = v, k
    return 0


cdef inline int open_copy(HostNode* child, const HostNode* parent) except -1 nogil:
    """A node with the same members and candidates. Its `order` is left to be filled."""
    child[0] = parent[0]
    _push_arrays(child)
    memcpy(child.members, parent.members, <char*>parent.order - <char*>parent.members)
    return 0


cdef inline int open_child(HostNode* child, const HostNode* parent, int v) except -1 nogil:
    """The parent with candidate v as a member. The child's `order` is left to be filled."""
    open_copy(child, parent)
    join(child, v)
    return 0


cdef inline int _push_arrays(HostNode* node) except -1 nogil:
    # In one block, so that a child copies all but `order` in one go.
    cdef size_t words = node.graph.words, n = node.graph.n
    node.members = <Word*>push(&node.stack, 2 * words * sizeof(Word) + 2 * n * sizeof(int))
    node.candidates = node.members + words
    node.slack = <int*>(node.candidates + words)
    node.order = node.slack + n
    return 0


cdef inline void join(HostNode* node, int v) noexcept nogil:
    """Make candidate v a member, and drop the candidates that no longer fit."""
    cdef const Word* row = row_of(&node.graph, v)
    cdef int* slack = node.slack
    cdef int u, w, words = node.graph.words
    cdef Word missed, spent
    invariant(has_bit(node.candidates, v), "only a candidate joins")
    clear_bit(node.candidates, v)
    set_bit(node.members, v)
    node.joined[node.size] = v
    node.size += 1
    for w in range(words):
        missed = node.members[w] & ~row[w]
        while missed:
            u = (w << 6) + lowest_bit(missed)
            missed &= missed - 1
            slack[u] -= 1
            if slack[u] == 0:
                intersect(node.candidates, node.candidates, row_of(&node.graph, u), words)
    for w in range(words):
        missed, spent = node.candidates[w] & ~row[w], 0
        while missed:
            u = (w << 6) + lowest_bit(missed)
            slack[u] -= 1
            spent |= <Word>(slack[u] == 0) << (u & 63)
            missed &= missed - 1
        node.candidates[w] &= ~spent
    node.count = count_bits(node.candidates, words)


cdef inline void exclude(HostNode* node, int v) noexcept nogil:
    clear_bit(node.candidates, v)
    node.count -= 1


cdef inline void inherit_order(HostNode* node, const int* order, int length) noexcept nogil:
    """List the candidates as they appear in `order`, which may be the node's own."""
    cdef const Word* candidates = node.candidates
    cdef int* kept = node.order
    cdef int i, v
    for i in range(length):
        v = order[i]
        kept[0] = v
        kept += has_bit(candidates, v)


cdef inline bint interrupted(State* state, const HostNode* node) noexcept nogil:
    """`stopped`, for the inside of a pass over the candidates."""
    return node.graph.words > SHORT_ROW and stopped(state)


cdef inline bint worth_repacking(const HostNode* node) noexcept nogil:
    # Shrinking by a constant factor keeps a path's matrices within a constant factor of the first.
    # A huge one would take too long to fill for a step that cannot be stopped.
    cdef int words = words_for(node.size + node.count)
    return 4 * words <= 3 * node.graph.words and words <= SHORT_ROW


cdef inline int repack(HostNode* node) except -1 nogil:
    """Renumber S and C consecutively, in the same order, so that the bitsets get shorter."""
    cdef HostNode old = node[0]
    cdef Subgraph* graph = &node.graph
    cdef int i
    graph.n = old.size + old.count
    graph.words = words_for(graph.n)
    graph.rows = push_bitsets(&node.stack, graph.n, graph.words)
    graph.original, node.joined = push_ints(&node.stack, graph.n), push_ints(&node.stack, graph.n)
    _push_arrays(node)

    cdef Stack scratch = node.stack
    cdef Word* kept = push_bitsets(&scratch, 1, old.graph.words)
    cdef int* before = push_ints(&scratch, graph.n)
    cdef int* after = push_ints(&scratch, old.graph.n)
    unite(kept, old.members, old.candidates, old.graph.words)
    list_bits(before, kept, old.graph.words)
    for i in range(graph.n):
        after[before[i]] = i
        graph.original[i], node.slack[i] = old.graph.original[before[i]], old.slack[before[i]]
    pack_rows(graph.rows, old.graph.rows, old.graph.words, before, graph.n, kept)
    clear_all(node.members, graph.words)
    set_first(node.candidates, graph.n, graph.words)
    for i in range(old.size):
        node.joined[i] = after[old.joined[i]]
        set_bit(node.members, node.joined[i])
        clear_bit(node.candidates, node.joined[i])
    for i in range(old.count):
        node.order[i] = after[old.order[i]]
    return 0
