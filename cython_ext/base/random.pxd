# SplitMix64: the same stream for a seed on every machine and C library.

from libc.stdint cimport uint64_t

from cython_ext.base.checks cimport invariant


cdef struct Random:
    uint64_t state  # any value is a good seed


cdef inline uint64_t _random_word(Random* random) noexcept nogil:
    random.state += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = random.state
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline int random_below(Random* random, int limit) noexcept nogil:
    invariant(limit > 0, "there is something to draw")
    return <int>(((_random_word(random) >> 32) * <uint64_t>limit) >> 32)
