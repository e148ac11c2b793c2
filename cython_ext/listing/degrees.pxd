# Each vertex's number of neighbours within a set that shrinks down the tree.
#
# A node of one or two words inherits byte counters, and updates them for each vertex that has
# left. Wider nodes share one array of the worker's, which lasts while their children are narrow.

from libc.stdint cimport int8_t
from libc.string cimport memcpy, memset

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_common, count_outside, subtract, unite,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.lanes cimport add_to_ints, bytes_below, increment_bytes, ints_below, scratch
from cython_ext.engine.context cimport Fixed1, Fixed2
from cython_ext.engine.node cimport Node, row, width
from cython_ext.listing.worker cimport ListWorker, own_worker

cdef enum:
    FULL = 127
    RECOUNTS_PER_UPDATE = 6  # an update of all lanes costs as much as recounting so many vertices


cdef struct Degrees:
    int8_t shortfall[128]  # FULL less the degree, so that it only rises
    Word counted[2]


cdef inline void start_degrees(Node* node, Degrees* degrees, const Word* within) noexcept nogil:
    """For a node that has just been numbered anew."""
    cdef int v, w, words = width(node)
    cdef Word word
    if Node is Fixed1 or Node is Fixed2:
        memset(degrees.shortfall, 0, 64 * words)
        copy_bits(degrees.counted, within, words)
        for w in range(words):
            word = node.members[w] | node.candidates[w]
            while word:
                v = (w << 6) + lowest_bit(word)
                word &= word - 1
                degrees.shortfall[v] = FULL - count_common(within, row(node, v), words)
    else:
        own_worker(node).counted_rows = NULL


cdef inline void inherit_degrees(Node* node, Degrees* out, const Degrees* parent) noexcept nogil:
    if Node is Fixed1 or Node is Fixed2:
        memcpy(out.shortfall, parent.shortfall, 64 * width(node))
        copy_bits(out.counted, parent.counted, width(node))


cdef inline void count_within(Node* node, Degrees* degrees, const Word* within) noexcept nogil:
    cdef int w, lane, words = width(node)
    cdef Word gone
    cdef const Word* neighbours
    if Node is Fixed1 or Node is Fixed2:
        for w in range(words):
            gone = degrees.counted[w] & ~within[w]
            degrees.counted[w] = within[w]
            while gone:
                neighbours = row(node, (w << 6) + lowest_bit(gone))
                gone &= gone - 1
                for lane in range(words):
                    increment_bytes(
                        &degrees.shortfall[64 * lane], &degrees.shortfall[64 * lane],
                        neighbours[lane],
                    )
    else:
        _count_widely(node, within)


cdef inline void _count_widely(Node* node, const Word* within) noexcept nogil:
    cdef ListWorker* own = own_worker(node)
    cdef int v, w, lane, words = width(node)
    cdef int* degree = own.degree
    cdef Word word
    cdef Word* live = scratch(node)
    cdef Word* gone = scratch(node)
    unite(live, node.members, node.candidates, words)
    subtract(gone, own.counted, within, words)
    cdef int recounts = count_bits(live, words)
    cdef int updates = RECOUNTS_PER_UPDATE * count_bits(gone, words)
    if (
        own.counted_rows == node.at.rows and updates < recounts
        and not count_outside(within, own.counted, words)
        and not count_outside(live, own.current, words)
    ):
        own.engine.work += <size_t>updates * words
        for w in range(words):
            word = gone[w]
            while word:
                v = (w << 6) + lowest_bit(word)
                word &= word - 1
                for lane in range(words):
                    add_to_ints(degree + 64 * lane, degree + 64 * lane, row(node, v)[lane], -1)
    else:
        own.engine.work += <size_t>recounts * words
        for w in range(words):
            word = live[w]
            while word:
                v = (w << 6) + lowest_bit(word)
                word &= word - 1
                degree[v] = count_common(within, row(node, v), words)
    own.counted_rows = node.at.rows
    copy_bits(own.counted, within, words)
    copy_bits(own.current, live, words)


cdef inline int degree_in(Node* node, const Degrees* degrees, int v) noexcept nogil:
    if Node is Fixed1 or Node is Fixed2:
        return FULL - degrees.shortfall[v]
    else:
        return own_worker(node).degree[v]


cdef inline Word fewer_than(Node* node, const Degrees* degrees, int w, int limit) noexcept nogil:
    """One word of the vertices whose degree is below the limit."""
    if Node is Fixed1 or Node is Fixed2:
        if limit <= 0:
            return 0
        return ~bytes_below(&degrees.shortfall[64 * w], max(FULL + 1 - limit, 0))
    else:
        return ints_below(own_worker(node).degree + 64 * w, limit)
