# The colours that a row of neighbours has, where each vertex keeps its own in a byte.

from libc.stdint cimport int8_t
from libc.string cimport memset

from cython_ext.base.bits cimport Word
from cython_ext.base.intrinsics cimport lowest_bit, popcount, scalar
from cython_ext.base.lanes cimport bytes_below

cdef enum:
    LAST_COLOUR = 255


cdef struct Colours:
    unsigned char* of  # by vertex; zero for none
    int count


cdef struct Palette:
    int size
    int first_free  # zero if it has all colours
    int coloured  # vertices


cdef inline Palette palette_of(const Colours* colours, const int* row, int length) noexcept nogil:
    cdef const unsigned char* of = colours.of
    cdef int e, coloured = 0
    cdef Word seen = 1
    if colours.count >= 63:  # a word could then lack a free bit
        return _wide_palette(of, row, length)
    for e in range(length):
        seen = scalar(seen | 1ULL << of[row[e]])
        coloured += of[row[e]] != 0
    return Palette(popcount(seen) - 1, lowest_bit(~seen), coloured)


cdef inline Palette _wide_palette(
    const unsigned char* of, const int* row, int length
) noexcept nogil:
    cdef int8_t seen[LAST_COLOUR + 1]
    cdef int e, start, colour
    cdef Palette palette = Palette(LAST_COLOUR, 0, 0)
    cdef Word unseen
    memset(seen, 0, LAST_COLOUR + 1)
    seen[0] = 1
    for e in range(length):
        colour = of[row[e]]
        seen[colour] = 1
        palette.coloured += colour != 0
    for start in range(LAST_COLOUR + 1 - 64, -1, -64):
        unseen = bytes_below(seen + start, 1)
        palette.size -= popcount(unseen)
        if unseen:
            palette.first_free = start + lowest_bit(unseen)
    return palette


cdef inline Palette colour_next(Colours* colours, int v, const int* row, int length) noexcept nogil:
    """Give v the first colour that its row lacks, if there is one."""
    cdef Palette palette = palette_of(colours, row, length)
    colours.of[v], colours.count = palette.first_free, max(colours.count, palette.first_free)
    return palette
