# CLUB and KDBB's bound. Layer i holds the candidates that miss i members of the partial solution.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.bits cimport Word, copy_bits
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.state cimport State, stopped
from cython_ext.published.kd_club.shrinking cimport Shrinking, deselect, earlier_neighbours, select


cdef inline int affordable(
    const int* sizes, const int* colours, int layers, int64_t budget
) noexcept nogil:
    """How many candidates fit into the budget, cheapest first: the paper's ColorBound.

    As in its Extract, layer i offers colours[i] vertices at price i, as many at i + 1, and so on.
    With colours equal to sizes this is KDBB's bound.
    """
    cdef int i, offered, total = 0
    cdef int64_t price = 0
    while True:
        offered = 0
        for i in range(min(price + 1, <int64_t>layers)):
            offered += <int>max(min(sizes[i] - (price - i) * colours[i], <int64_t>colours[i]), 0)
        if price * offered > budget:
            return total + <int>(budget // price)
        total += offered
        budget -= price * offered
        price += 1
        if price > budget or (offered == 0 and price >= layers):
            return total


cdef inline int colour_bits(
    State* state, const Word* rows, int words, Word* vertices, Word* scratch, int enough
) noexcept nogil:
    """The colours that first-fit uses on a set, which it consumes, counting up to `enough`.

    It also gives `enough` if `stopped`.
    """
    cdef int w, x, v, low = 0, colours = 0
    cdef Word word
    cdef const Word* row
    while colours < enough:
        while vertices[low] == 0:
            low += 1
            if low == words:
                return colours
        colours += 1
        copy_bits(scratch + low, vertices + low, words - low)
        for w in range(low, words):
            if words > 8 and stopped(state):
                return enough
            word = scratch[w]
            while word:
                v = lowest_bit(word)
                row = rows + <size_t>((w << 6) + v) * words
                vertices[w] ^= 1ULL << v
                word &= (word - 1) & ~row[w]
                for x in range(w + 1, words):
                    scratch[x] &= ~row[x]
    return colours


cdef struct Palette:
    int* colour  # by vertex
    int* blocked  # by colour: the last vertex, plus one, that found it on a neighbour


cdef inline int new_palette(Arena* arena, int n, Palette* palette) except -1 nogil:
    palette.colour, palette.blocked = new_ints(arena, n), new_ints(arena, n + 1)
    return 0


cdef inline int colour_list(
    State* state, Shrinking* g, Palette* palette, const int* vertices, int count, int enough
) noexcept nogil:
    """The same on an ascending list, with no matrix."""
    cdef int i, j, v, colour, colours = 0
    select(g, vertices, count)
    for i in range(count):
        if colours >= enough or stopped(state):
            colours = enough
            break
        v = vertices[i]
        for j in range(earlier_neighbours(g, vertices, i, count)):
            palette.blocked[palette.colour[g.found[j]]] = v + 1
        colour = 0
        while colour < colours and palette.blocked[colour] == v + 1:
            colour += 1
        palette.colour[v] = colour
        if colour == colours:
            palette.blocked[colour] = 0
            colours += 1
    deselect(g, vertices, count)
    return colours
