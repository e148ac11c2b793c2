# Checks that only a sanitized build makes. Cython's `assert` will not do: a `noexcept` function
# swallows its exception and returns zero, which in a bound prunes silently.

cdef extern from "checks.h" nogil:
    # Print the claim and abort unless it holds. Cython evaluates `and`, `or`, `min` and `max`
    # outside the call, so a costly test must be one function call in order to compile away.
    void invariant "kb_invariant"(bint holds, const char* claim) noexcept
    # Make any access to these bytes an error, until their block is freed.
    void poison "kb_poison"(const void* start, size_t size) noexcept


cdef inline bint all_zero(const void* start, size_t size) noexcept nogil:
    cdef size_t i
    for i in range(size):
        if (<const char*>start)[i]:
            return False
    return True
