# Rows of a graph, each hashed into a few words. Two signatures bound the number of vertices that
# their rows share, for a fraction of the time that counting them takes.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from cython_ext.base.arena cimport Arena
from cython_ext.base.bits cimport Word, count_bits, count_common, set_bit
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.pages cimport allocate_large

cdef enum:
    STEP_WORDS = 4  # every signature has a multiple of them
    LINE_WORDS = 8
    MOST_WORDS = 32
    ARCS_PER_WORD = 4
    LEAST_SIGNED = 10  # rows that are shorter on average are counted as quickly
    MARGIN = 4  # above the bits that two signatures share by chance


cdef struct Signatures:
    Word* of  # by vertex; NULL if there are none
    size_t words


cdef inline int _words_for_rows(int64_t length) noexcept nogil:
    """Half a cache line, or whole ones."""
    if length <= STEP_WORDS * ARCS_PER_WORD:
        return STEP_WORDS
    return min(((length - 1) // (LINE_WORDS * ARCS_PER_WORD) + 1) * LINE_WORDS, <int>MOST_WORDS)


cdef inline bint are_worth_signing(int64_t length, int wanted) noexcept nogil:
    """Whether most signatures would show that rows of this length share fewer than so many."""
    cdef int64_t by_chance = length * length // (64 * _words_for_rows(length))
    return length >= LEAST_SIGNED and wanted >= by_chance + MARGIN


cdef inline int new_signatures(Arena* arena, int n, int length, Signatures* out) except -1 nogil:
    """Blank ones, for rows of about this length."""
    out.words = _words_for_rows(length)
    out.of = <Word*>allocate_large(arena, n, out.words * sizeof(Word))
    return 0


cdef inline void sign(Signatures signatures, int v, const int* row, int length) noexcept nogil:
    cdef uint64_t bits = 64 * signatures.words
    cdef Word* own = signatures.of + v * signatures.words
    cdef uint32_t scattered
    cdef int e
    for e in range(length):
        scattered = <uint32_t>row[e] * 2654435761U  # Fibonacci hashing
        set_bit(own, scattered * bits >> 32)


cdef inline int count_unseen(Signatures signatures, int v, int length) noexcept nogil:
    """The vertices of its row that have no bit to themselves, and so may be shared unseen."""
    return length - count_bits(signatures.of + v * signatures.words, signatures.words)


cdef inline int count_shared_bits(Signatures signatures, int u, int v, int later) noexcept nogil:
    """It also fetches the signature of a vertex that comes later."""
    cdef const Word* first = signatures.of + u * signatures.words
    cdef const Word* second = signatures.of + v * signatures.words
    cdef const Word* ahead = signatures.of + later * signatures.words
    cdef size_t w = 0
    cdef int shared = 0
    while w < signatures.words:
        prefetch(ahead + w)
        shared += count_common(first + w, second + w, STEP_WORDS)
        w += STEP_WORDS
    return shared
