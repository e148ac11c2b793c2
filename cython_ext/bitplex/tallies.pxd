# Counts for all candidates of a node at once. They stop at 255, so the rules that use them count
# what a candidate loses: to understate that is safe.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, count_bits, count_outside, list_bits, next_bit
from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.sets cimport MOST_FIXED_WORDS
from cython_ext.base.tally cimport Tally, count_absent, minus, tally_of, uniform
from cython_ext.engine.context cimport Wide
from cython_ext.engine.node cimport Node, row, width


cdef inline void tally_missed(Node* node, Tally* out, const Word* among) noexcept nogil:
    """For each candidate, how many of the set it misses. The set lacks some vertex of the node."""
    cdef int v, words = width(node)
    if Node is Wide:
        if not are_few_rows(node, among):
            node.at.worker.work += count_bits(node.candidates, words) * (2 + words)
            v = next_bit(node.candidates, 0, words)
            while v >= 0:
                (<unsigned char*>out)[v] = min(255, count_outside(among, row(node, v), words))
                v = next_bit(node.candidates, v + 1, words)
            return
    add_up_rows(node, out, among, ~0ULL)  # the matrix is symmetric


cdef inline bint are_few_rows(Wide* node, const Word* among) noexcept nogil:
    """Whether their sums fit a tally, and cost less than a count for each candidate."""
    cdef int64_t words = node.at.words, size = count_bits(among, words)
    return size <= 255 and 2 * size * words < count_bits(node.candidates, words) * (4 + words)


cdef inline void add_up_rows(Node* node, Tally* out, const Word* among, Word flip) noexcept nogil:
    """Sum the set's rows, or with a full `flip` their complements."""
    cdef int i, v, w, part, size, words = width(node)
    cdef int listed[256]
    cdef Tally sums[MOST_FIXED_WORDS]
    cdef Word rest
    node.at.worker.work += 4 + (2 + count_bits(among, words)) * words
    if Node is Wide:
        invariant(count_bits(among, words) <= 255, "the sums fit a tally")
        size = list_bits(listed, among, words)
        for w in range(words):
            sums[0] = uniform(0)
            for i in range(size):
                sums[0] = count_absent(sums[0], ~(row(node, listed[i])[w] ^ flip))
            out[w] = sums[0]
    else:
        for w in range(words):
            sums[w] = uniform(0)
        for part in range(words):
            rest = among[part]
            while rest:
                v = (part << 6) + lowest_bit(rest)
                rest &= rest - 1
                for w in range(words):
                    sums[w] = count_absent(sums[w], ~(row(node, v)[w] ^ flip))
        for w in range(words):
            out[w] = sums[w]


cdef inline Tally slacks(Node* node, int w) noexcept nogil:
    """Of the candidates in word w."""
    cdef unsigned char clipped[64]
    cdef int i, k = node.at.worker.k
    cdef const int* miss
    if Node is Wide:
        miss = node.miss + 64 * w  # an index that may wrap would keep the loop from vectorising
        for i in range(64):
            clipped[i] = min(255, k - miss[i])
        return tally_of(clipped)
    else:
        return minus(uniform(k), tally_of(&node.miss[64 * w]))
