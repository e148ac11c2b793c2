# Variable-width bitsets: arrays of `words` 64-bit words, whose unused high bits are zero.

from libc.stdint cimport uint64_t

from cython_ext.base.intrinsics cimport Quad, lowest_bit, occupied_words, popcount

ctypedef uint64_t Word


cdef inline int words_for(int bits) noexcept nogil:
    return (bits + 63) >> 6


cdef inline bint has_bit(const Word* bits, int i) noexcept nogil:
    return (bits[i >> 6] >> (i & 63)) & 1


cdef inline void set_bit(Word* bits, int i) noexcept nogil:
    bits[i >> 6] |= 1ULL << (i & 63)


cdef inline void clear_bit(Word* bits, int i) noexcept nogil:
    bits[i >> 6] &= ~(1ULL << (i & 63))


cdef inline void clear_all(Word* bits, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        bits[w] = 0


cdef inline void set_first(Word* bits, int count, int words) noexcept nogil:
    """Make `bits` the set {0, ..., count - 1}."""
    cdef int w
    for w in range(words):
        bits[w] = ~0ULL if w < count >> 6 else 0
    if count & 63:
        bits[count >> 6] = (1ULL << (count & 63)) - 1


cdef inline void copy_bits(Word* out, const Word* a, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w]


cdef inline void intersect(Word* out, const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] & b[w]


cdef inline void unite(Word* out, const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] | b[w]


cdef inline void subtract(Word* out, const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        out[w] = a[w] & ~b[w]


cdef inline int count_bits(const Word* a, int words) noexcept nogil:
    cdef int w, count = 0
    for w in range(words):
        count += popcount(a[w])
    return count


cdef inline int count_common(const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w, count = 0
    for w in range(words):
        count += popcount(a[w] & b[w])
    return count


cdef inline int count_outside(const Word* a, const Word* b, int words) noexcept nogil:
    """The size of `a` without `b`."""
    cdef int w, count = 0
    for w in range(words):
        count += popcount(a[w] & ~b[w])
    return count


cdef inline bint overlap(const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w
    cdef Word common = 0
    for w in range(words):
        common |= a[w] & b[w]
    return common != 0


cdef inline int next_bit(const Word* bits, int start, int words) noexcept nogil:
    """The lowest member that is at least `start`, or -1."""
    cdef int w = start >> 6
    cdef Word word
    if w >= words:
        return -1
    word = bits[w] & (~0ULL << (start & 63))
    while word == 0:
        w += 1
        if w == words:
            return -1
        word = bits[w]
    return (w << 6) + lowest_bit(word)


cdef inline int list_bits(int* out, const Word* bits, int words) noexcept nogil:
    """Write the members in ascending order and return their number."""
    cdef int w, count = 0
    cdef Word word
    for w in range(words):
        word = bits[w]
        while word:
            out[count] = (w << 6) + lowest_bit(word)
            count += 1
            word &= word - 1
    return count


cdef inline int list_chosen(int* out, const int* items, Word chosen) noexcept nogil:
    """Write the items at these places, which may be over them, and return their number."""
    cdef int count = 0
    while chosen:
        out[count] = items[lowest_bit(chosen)]
        count, chosen = count + 1, chosen & (chosen - 1)
    return count


cdef inline int list_quads(int* out, const Quad* bits, int quads) noexcept nogil:
    """As `list_bits`, with fewer unpredictable branches. It may write one item too many."""
    cdef int q, w, first = 0, count = 0, end
    cdef Word occupied, word
    while first < quads:
        occupied = 0
        for q in range(min(quads - first, 16)):
            occupied |= occupied_words(bits + first + q) << 4 * q
        while occupied:
            w = 4 * first + lowest_bit(occupied)
            occupied &= occupied - 1
            word = (<const Word*>bits)[w]
            end = count + popcount(word)
            while count < end:
                out[count] = (w << 6) + lowest_bit(word)
                word &= word - 1
                out[count + 1] = (w << 6) + lowest_bit(word | 1ULL << 63)
                word &= word - 1
                count += 2
            count = end
        first += 16
    return count
