# Each lower row of an orientation, hashed into a few words. Two signatures bound the number of
# vertices that their rows share, for a fraction of the time that counting them takes.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from cython_ext.base.bits cimport Word, count_bits, count_common, set_bit
from cython_ext.base.intrinsics cimport prefetch
from cython_ext.base.pages cimport allocate_large
from cython_ext.base.state cimport State
from cython_ext.graph.orientation cimport Orientation
from cython_ext.graph.sweep cimport sweep

cdef enum:
    SIGNATURES_AHEAD = 32
    STEP_WORDS = 4  # every signature has a multiple of them
    LINE_WORDS = 8
    MOST_WORDS = 32
    ARCS_PER_WORD = 4
    LEAST_SIGNED = 10  # rows that are shorter on average are counted as quickly
    MARGIN = 4  # above the bits that two signatures share by chance


cdef struct Signatures:
    const Orientation* arcs
    Word* of  # by vertex; NULL if there are none
    size_t words


cdef inline int64_t _mean_length(const Orientation* arcs, int n) noexcept nogil:
    return arcs.offsets[n] // n


cdef inline int _words_for_rows(int64_t length) noexcept nogil:
    """Half a cache line, or whole ones."""
    if length <= STEP_WORDS * ARCS_PER_WORD:
        return STEP_WORDS
    return min(((length - 1) // (LINE_WORDS * ARCS_PER_WORD) + 1) * LINE_WORDS, <int>MOST_WORDS)


cdef inline bint are_worth_signing(const Orientation* arcs, int n, int wanted) noexcept nogil:
    """Whether most signatures would show that their rows share fewer than so many."""
    cdef int64_t length = _mean_length(arcs, n)
    cdef int64_t by_chance = length * length // (64 * _words_for_rows(length))
    return length >= LEAST_SIGNED and wanted >= by_chance + MARGIN


cdef inline int sign_rows(State* state, const Orientation* arcs, Signatures* out) except -1 nogil:
    """Incomplete if `stopped`."""
    out.arcs, out.words = arcs, _words_for_rows(_mean_length(arcs, state.graph.n))
    out.of = <Word*>allocate_large(&state.arena, state.graph.n, out.words * sizeof(Word))
    sweep(state, _sign_block, out, state.graph.n)
    return 0


cdef inline void _sign_block(void* context, int start, int end) noexcept nogil:
    cdef const Signatures* signatures = <Signatures*>context
    cdef const uint32_t* offsets = signatures.arcs.offsets
    cdef const int* lower = signatures.arcs.lower
    cdef uint64_t bits = 64 * signatures.words
    cdef Word* own
    cdef uint32_t e, scattered
    cdef int v
    for v in range(start, end):
        own = signatures.of + v * signatures.words
        for e in range(offsets[v], offsets[v + 1]):
            scattered = <uint32_t>lower[e] * 2654435761U  # Fibonacci hashing
            set_bit(own, scattered * bits >> 32)


cdef inline int keep_sharing(
    const Signatures* signatures, int root, int wanted, const int* tried, int count, int* kept
) noexcept nogil:
    """List those whose lower row may share so many vertices with the root's, and count them.

    It reads SIGNATURES_AHEAD more vertices. `kept` may be `tried`, or start before it.
    """
    cdef size_t w, words = signatures.words
    cdef const Word* of = signatures.of
    cdef const Word* own = of + root * words
    cdef const Word* other
    cdef const Word* ahead
    cdef const uint32_t* offsets = signatures.arcs.offsets
    cdef int i, u, shared, found = 0
    # Each vertex of the root's row that has no bit to itself may be shared unseen.
    wanted -= <int>(offsets[root + 1] - offsets[root]) - count_bits(own, words)
    for i in range(count):
        u = kept[found] = tried[i]
        other, ahead = of + u * words, of + tried[i + SIGNATURES_AHEAD] * words
        shared = w = 0
        while w < words:
            prefetch(ahead + w)
            shared += count_common(own + w, other + w, STEP_WORDS)
            w += STEP_WORDS
        found += shared >= wanted
    return found
