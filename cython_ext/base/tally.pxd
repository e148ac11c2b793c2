from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word


# A byte for each of the 64 vertices of a word. Values stop at 0 and 255.
cdef extern from "tally.h" nogil:
    ctypedef struct Tally "kb_tally":
        pass

    Tally uniform "kb_uniform"(int64_t value) noexcept
    Tally tally_of "kb_tally_of"(const void* bytes) noexcept
    Tally plus "kb_plus"(Tally a, Tally b) noexcept
    Tally minus "kb_minus"(Tally a, Tally b) noexcept
    Tally larger "kb_larger"(Tally a, Tally b) noexcept
    Word zeros "kb_zeros"(Tally a) noexcept
    # One more for each vertex that is not in the word. No value may be 255 yet.
    Tally count_absent "kb_count_absent"(Tally a, Word word) noexcept


cdef inline Word at_most(Tally a, int64_t limit) noexcept nogil:
    """For a limit that is not negative. From 255 on, that is every vertex."""
    return zeros(minus(a, uniform(limit)))


cdef inline int value_in(const Tally* tallies, int v) noexcept nogil:
    return (<const unsigned char*>tallies)[v]
