# Bitset operations that never index by a variable when the width is a small constant, so that
# the compiler keeps local sets in registers.

from cython_ext.base.bits cimport Word, clear_bit, set_bit, subtract
from cython_ext.base.intrinsics cimport lowest_bit


cdef enum:
    MOST_FIXED_WORDS = 4


cdef inline bint occupied(const Word* bits, int words) noexcept nogil:
    cdef Word union_of_words = 0
    cdef int w
    for w in range(words):
        union_of_words |= bits[w]
    return union_of_words != 0


cdef inline int first(const Word* bits, int words) noexcept nogil:
    """The lowest member, or -1."""
    cdef int w
    for w in range(words):
        if bits[w]:
            return (w << 6) + lowest_bit(bits[w])
    return -1


cdef inline int first_common(const Word* a, const Word* b, int words) noexcept nogil:
    cdef int w
    for w in range(words):
        if a[w] & b[w]:
            return (w << 6) + lowest_bit(a[w] & b[w])
    return -1


cdef inline int take_first(Word* bits, int words) noexcept nogil:
    """Remove and return the lowest member, or -1."""
    cdef int w, v
    for w in range(words):
        if bits[w]:
            v = (w << 6) + lowest_bit(bits[w])
            bits[w] &= bits[w] - 1
            return v
    return -1


cdef inline bint keep_missing_all(
    Word* kept, Word* others, const Word* rows, int words
) noexcept nogil:
    """Drop those adjacent to any of the others, which it uses up. False if none is left."""
    cdef int v
    while occupied(kept, words):
        v = take_first(others, words)
        if v < 0:
            return True
        subtract(kept, kept, rows + <size_t>v * words, words)
    return False


cdef inline Word _bit_in_word(int v, int w, int words) noexcept nogil:
    return <Word>(words == 1 or v >> 6 == w) << (v & 63)


cdef inline void insert(Word* bits, int v, int words) noexcept nogil:
    cdef int w
    if words > MOST_FIXED_WORDS:
        set_bit(bits, v)
    else:
        for w in range(words):
            bits[w] |= _bit_in_word(v, w, words)


cdef inline void remove(Word* bits, int v, int words) noexcept nogil:
    cdef int w
    if words > MOST_FIXED_WORDS:
        clear_bit(bits, v)
    else:
        for w in range(words):
            bits[w] &= ~_bit_in_word(v, w, words)
