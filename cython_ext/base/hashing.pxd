from libc.stdint cimport uint64_t


cdef inline uint64_t mixed(uint64_t value) noexcept nogil:
    """Its high bits depend on all of the value's."""
    return (value ^ (value >> 32)) * 0x9E3779B97F4A7C15ULL
