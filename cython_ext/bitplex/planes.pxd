# How many neighbours in a set one vertex shares with each of the others, in a node of fixed width.
# A plane stands for four vertices of the set, and has for every vertex a nibble that says which of
# them it is adjacent to. A count takes the same steps for every vertex, so no branch mispredicts.

from cython_ext.base.bits cimport Word, list_bits
from cython_ext.base.tally cimport Tally, common_bits, count_absent, plus, uniform, value_in
from cython_ext.bitplex.worker cimport own_worker
from cython_ext.engine.node cimport Node, row, width


cdef inline int add_planes(Node* node, int first, const Word* among, Word flip) noexcept nogil:
    """Write the set's planes from `first` on, and return where they end.

    With a full `flip` they tell of non-neighbours.
    """
    cdef int i, w, plane, words = width(node)
    cdef int* listed = node.at.worker.listed
    cdef int count = list_bits(listed, among, words)
    cdef Tally nibbles
    for plane in range((count + 3) // 4):
        for w in range(words):
            nibbles = uniform(0)
            for i in range(4 * plane, min(4 * plane + 4, count)):
                nibbles = count_absent(plus(nibbles, nibbles), ~(row(node, listed[i])[w] ^ flip))
            own_worker(node).planes[(first + plane) * words + w] = nibbles
    return first + (count + 3) // 4


cdef inline void tally_shared(Node* node, Tally* out, int u, int first, int end) noexcept nogil:
    cdef int i, w, words = width(node)
    cdef const Tally* plane
    for w in range(words):
        out[w] = uniform(0)
    for i in range(first, end):
        plane = own_worker(node).planes + i * words
        for w in range(words):
            out[w] = plus(out[w], common_bits(plane[w], value_in(plane, u)))
