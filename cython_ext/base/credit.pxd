# A test that is made for every root as long as it serves half of them, and otherwise for a few.
# Priced covers keep their own account, and wait in the same way.

cdef enum:
    MOST_CREDIT = 64  # roots for which it may fail in a row
    SKIPPED_ROOTS = 16


cdef inline bint is_due(int* credit) noexcept nogil:
    if credit[0] >= 0:
        return True
    credit[0] += 1
    return False


cdef inline void note_success(int* credit) noexcept nogil:
    credit[0] = min(credit[0] + 1, <int>MOST_CREDIT)


cdef inline void note_failure(int* credit) noexcept nogil:
    credit[0] -= 1 if credit[0] > 0 else SKIPPED_ROOTS
