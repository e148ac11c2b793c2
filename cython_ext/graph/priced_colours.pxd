# A colouring that bounds the edges which a set of candidates must miss, at a price as for covers.
# The j-th member of a colour misses j earlier ones, so only its first few cost less than the price.
# That suits large independent sets, which a cover can use only once.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, copy_bits, subtract
from cython_ext.base.intrinsics cimport lowest_bit


cdef struct PricedColours:
    const Word* layers  # layer i holds the candidates that miss at most i members
    int top  # the last layer, which is below the price
    int price
    int64_t room  # a completion saves more than this on the price of its vertices


cdef inline void colour_within_room(
    PricedColours colours, const Word* rows, Word* rest, Word* pool, int words
) noexcept nogil:
    """Leave in `rest` some candidates without which there is no completion."""
    cdef int cost, w, v, saving, size = 1
    cdef Word word
    copy_bits(rest, colours.layers + colours.top * words, words)
    while size:
        size = 0
        copy_bits(pool, rest, words)
        for cost in range(colours.top + 1):
            for w in range(words):
                word = pool[w] & colours.layers[cost * words + w]
                saving = max(colours.price - cost - size, 0)
                while word and saving <= colours.room:
                    v = (w << 6) + lowest_bit(word)
                    rest[w] &= ~(word & -word)
                    pool[w] &= ~(word & -word)
                    subtract(pool, pool, rows + <size_t>v * words, words)
                    word &= pool[w]
                    colours.room -= saving
                    size += 1
                    saving = max(saving - 1, 0)
                pool[w] &= ~word
