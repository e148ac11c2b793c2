# Packing chosen rows and columns of a bit matrix into a smaller one. It goes word column by word
# column, so that a row's step needs no more than the extraction and a shift.

from libc.string cimport memset

from cython_ext.base.bits cimport Word, clear_all, words_for
from cython_ext.base.intrinsics cimport extract_bits, popcount


cdef inline int append_columns(
    Word* out, int out_words, int filled, const Word* source, int source_words, const int* rows,
    int count, const Word* keep, int words,
) noexcept nogil:
    """Of so many listed rows, pack the columns in `keep` behind the `filled` ones of `out`.

    Beyond those, `out` is zero. Returns the new number of columns.
    """
    cdef int i, w, shift
    cdef Word bits, mask
    cdef Word* target
    for w in range(words):
        mask, shift, target = keep[w], filled & 63, out + (filled >> 6)
        filled += popcount(mask)
        if shift + popcount(mask) > 64:
            for i in range(count):
                bits = extract_bits(source[<size_t>rows[i] * source_words + w], mask)
                target[0] |= bits << shift
                target[1] = bits >> (64 - shift)
                target += out_words
        elif mask:
            for i in range(count):
                target[0] |= extract_bits(source[<size_t>rows[i] * source_words + w], mask) << shift
                target += out_words
    return filled


cdef inline void pack_rows(
    Word* out, const Word* source, int words, const int* kept, int count, const Word* keep
) noexcept nogil:
    """The subgraph on `keep`, whose vertices `kept` lists."""
    memset(out, 0, <size_t>count * words_for(count) * sizeof(Word))
    append_columns(out, words_for(count), 0, source, words, kept, count, keep, words)


cdef inline void pack_set(
    Word* out, int out_words, const Word* bits, const Word* keep, int words
) noexcept nogil:
    cdef int only_row = 0
    clear_all(out, out_words)
    append_columns(out, out_words, 0, bits, words, &only_row, 1, keep, words)
