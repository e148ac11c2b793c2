# A k-plex K that grows one vertex at a time, with its candidates U = {u : K + u is a k-plex}.
#
# Each size of K has a level of its own, so backtracking undoes nothing. A level holds U, K, and for
# every vertex the number of other members that it misses. The counters are bit-sliced and start at
# 2^planes - k: all ones means that the vertex may miss nobody else, and a carry that it missed one
# too many.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport Word, intersect, set_first, words_for
from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.state cimport State
from cython_ext.graph.subgraph cimport Subgraph, load_whole_graph, row_of


cdef struct Growth:
    Subgraph graph  # the whole input graph
    int k
    int planes
    Word* levels
    int* members  # K, in the order of joining


cdef inline Word* candidates_at(const Growth* growth, int size) noexcept nogil:
    return growth.levels + <size_t>size * (growth.planes + 2) * growth.graph.words


cdef inline Word* members_at(const Growth* growth, int size) noexcept nogil:
    return candidates_at(growth, size) + growth.graph.words


cdef inline int start_growth(State* state, Growth* growth) except -1 nogil:
    """Level 0: K is empty and every vertex of the job's graph is a candidate."""
    cdef int plane, n = state.graph.n, words = words_for(n), k = <int>min(state.k, <int64_t>n + 1)
    cdef int64_t largest = k
    while largest < n and (largest + 1) * (largest + 1 - k) <= 2 * edge_count(&state.graph):
        largest += 1
    load_whole_graph(state, &growth.graph)
    growth.k, growth.planes = k, 0
    while 1ULL << growth.planes < <Word>k:
        growth.planes += 1
    growth.members = new_ints(&state.arena, largest)
    growth.levels = new_bitsets(&state.arena, (largest + 1) * (growth.planes + 2), words)
    set_first(candidates_at(growth, 0), n, words)
    for plane in range(growth.planes):
        if ((1ULL << growth.planes) - k) >> plane & 1:
            set_first(growth.levels + (plane + 2) * words, n, words)
    return 0


cdef inline Word* grow(Growth* growth, int size, int v) noexcept nogil:
    """Fill the next level with K + v, for a candidate v, and return its candidates."""
    cdef int w, plane, words = growth.graph.words
    cdef const Word* row = row_of(&growth.graph, v)
    cdef const Word* old = candidates_at(growth, size)
    cdef Word* new = candidates_at(growth, size + 1)
    cdef Word* members = new + words
    cdef Word carry, counter, full, joined
    growth.members[size] = v
    for w in range(words):
        joined = <Word>(w == v >> 6) << (v & 63)
        carry = ~row[w] & ~joined
        for plane in range(2, growth.planes + 2):
            counter = old[plane * words + w]
            new[plane * words + w] = counter ^ carry
            carry &= counter
        new[w] = old[w] & ~carry & ~joined
        members[w] = old[words + w] | joined

    # Only v and the members that it misses can have become saturated.
    for w in range(words):
        full = members[w] & ~row[w]
        for plane in range(2, growth.planes + 2):
            full &= new[plane * words + w]
        while full:
            intersect(new, new, row_of(&growth.graph, (w << 6) + lowest_bit(full)), words)
            full &= full - 1
    return new
