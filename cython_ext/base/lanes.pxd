from libc.stdint cimport int8_t

from cython_ext.base.bits cimport Word
from cython_ext.base.intrinsics cimport highest_bit


# Each function handles the 64 counters that belong to one word of a bitset.
cdef extern from "lanes.h" nogil:
    void increment_bytes "kb_increment_bytes"(int8_t* out, const int8_t* start, Word mask) noexcept
    Word bytes_below "kb_bytes_below"(const int8_t* counters, int limit) noexcept
    void add_to_ints "kb_add_to_ints"(int* out, const int* start, Word mask, int amount) noexcept
    Word ints_below "kb_ints_below"(const int* counters, int limit) noexcept

    # An empty bitset as wide as a search node. Use it only to initialise a `cdef` variable.
    Word* scratch "KB_SCRATCH"(const void* node) noexcept


cdef inline int last_largest(const int* values, int words) noexcept nogil:
    """The last place of the largest among 64 values for each word."""
    cdef int i, w = words, most = values[0]
    cdef Word found = 0
    for i in range(64 * words):
        most = max(most, values[i])
    while not found:
        w -= 1
        found = ~ints_below(values + 64 * w, most)
    return (w << 6) + highest_bit(found)
