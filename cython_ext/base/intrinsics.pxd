from libc.stdint cimport uint64_t


cdef extern from "intrinsics.h" nogil:
    int popcount "kb_popcount"(uint64_t word) noexcept
    uint64_t extract_bits "kb_extract_bits"(uint64_t word, uint64_t mask) noexcept
    # Both are undefined for a zero word.
    int lowest_bit "kb_lowest_bit"(uint64_t word) noexcept
    int highest_bit "kb_highest_bit"(uint64_t word) noexcept
    void prefetch "kb_prefetch"(const void* address) noexcept
    uint64_t scalar "kb_scalar"(uint64_t word) noexcept

    # Four words, aligned to 32 bytes. Declared as an integer only for the sake of &, |, ^ and ~.
    ctypedef uint64_t Quad "kb_quad"
    uint64_t occupied_words "kb_occupied_words"(const Quad* quad) noexcept

    # Relaxed atomics: they order nothing, so data that they announce needs a lock.
    int atomic_load "kb_load"(const int* address) noexcept
    void atomic_store "kb_store"(int* address, int value) noexcept
    int atomic_fetch_add "kb_fetch_add"(int* address, int value) noexcept
    void lock "kb_lock"(int* flag) noexcept
    void unlock "kb_unlock"(int* flag) noexcept

    bint has_x86_64_v3 "kb_has_x86_64_v3"() noexcept
