# Counts for all candidates of a node at once. They stop at 255, so the rules that use them count
# what a candidate loses: to understate that is safe.

from cython_ext.base.bits cimport Word, count_bits, count_outside, next_bit
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.tally cimport Tally, count_absent, minus, tally_of, uniform
from cython_ext.engine.context cimport Wide
from cython_ext.engine.node cimport Node, row, width
from cython_ext.engine.sets cimport MOST_FIXED_WORDS


cdef inline void tally_missed(Node* node, Tally* out, const Word* among) noexcept nogil:
    """For each candidate, how many of the set it misses. The set lacks some vertex of the node."""
    cdef int v, words = width(node)
    if Node is Wide:
        node.at.worker.work += count_bits(node.candidates, words) * (2 + words)
        v = next_bit(node.candidates, 0, words)
        while v >= 0:
            (<unsigned char*>out)[v] = min(255, count_outside(among, row(node, v), words))
            v = next_bit(node.candidates, v + 1, words)
    else:  # the matrix is symmetric, so the set's own rows add up to the same
        add_up_rows(node, out, among, ~0ULL)


cdef inline void add_up_rows(Node* node, Tally* out, const Word* among, Word flip) noexcept nogil:
    """Sum the set's rows, or with a full `flip` their complements. Not for a wide node."""
    cdef int v, w, part, words = width(node)
    cdef Tally sums[MOST_FIXED_WORDS]
    cdef Word rest
    node.at.worker.work += 4 + (2 + count_bits(among, words)) * words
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
    if Node is Wide:
        for i in range(64):
            clipped[i] = min(255, k - node.miss[64 * w + i])
        return tally_of(clipped)
    else:
        return minus(uniform(k), tally_of(&node.miss[64 * w]))
