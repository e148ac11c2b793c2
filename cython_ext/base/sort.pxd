# Sorts without data-dependent branches.

from libc.limits cimport INT_MAX
from libc.string cimport memcpy, memset

from cython_ext.base.checks cimport invariant
from cython_ext.base.short_lists cimport sort_short

cdef enum:
    SHORT_SORT = 160  # up to here, comparing all pairs in vector registers beats a radix sort
    SORT_OVERREAD = 16


cdef inline void sort_by_keys(int* items, int* keys, int count, int* spare) noexcept nogil:
    """Order `items` stably by keys[i] >= 0. Scrambles `keys`; `spare` holds 2 * count ints."""
    cdef int i
    for i in range(count):
        invariant(keys[i] >= 0, "sort keys are not negative")
    if count <= SHORT_SORT:
        _sort_by_counting_smaller(items, keys, count, spare)
    else:
        _sort_by_bytes(items, keys, count, spare)


cdef inline void _sort_by_counting_smaller(
    int* items, const int* keys, int count, int* spare
) noexcept nogil:
    cdef int padded[SHORT_SORT]
    cdef int i, j, smaller, padded_count = (count + 7) & ~7
    cdef int* ties = spare + count
    for i in range(count):
        padded[i], spare[i], ties[i] = keys[i], items[i], 0
    for i in range(count, padded_count):
        padded[i] = 0x7FFFFFFF
    for i in range(count):
        smaller = 0
        for j in range(padded_count):
            smaller += padded[j] < padded[i]
        items[smaller + ties[smaller]] = spare[i]
        ties[smaller] += 1


cdef inline void _sort_by_bytes(int* items, int* keys, int count, int* spare) noexcept nogil:
    cdef int start[257]
    cdef int i, digit, shift, varying = 0
    for i in range(count):
        varying |= keys[i] ^ keys[0]
    for shift in range(0, 32, 8):
        if (varying >> shift) & 255 == 0:
            continue
        memset(start, 0, sizeof(start))
        for i in range(count):
            start[((keys[i] >> shift) & 255) + 1] += 1
        for digit in range(255):
            start[digit + 1] += start[digit]
        for i in range(count):
            digit = (keys[i] >> shift) & 255
            spare[start[digit]] = items[i]
            spare[count + start[digit]] = keys[i]
            start[digit] += 1
        memcpy(items, spare, count * sizeof(int))
        memcpy(keys, spare + count, count * sizeof(int))


cdef inline void sort_distinct(int* values, int count) noexcept nogil:
    """It reads and ignores up to SORT_OVERREAD further ints. Halving the range bounds the depth."""
    cdef int i, value, low = INT_MAX, high = 0, below = 0
    if count <= 8:
        if count > 0:
            sort_short(values, count, 8)
    elif count <= 16:
        sort_short(values, count, 16)
    elif count <= 32:
        sort_short(values, count, 32)
    elif count <= 48:
        sort_short(values, count, 48)
    elif count <= 64:
        sort_short(values, count, 64)
    else:
        for i in range(count):
            low, high = min(low, values[i]), max(high, values[i])
        for i in range(count):
            value = values[i]
            values[i] = values[below]
            values[below] = value
            below += value <= low + (high - low) // 2
        sort_distinct(values, below)
        sort_distinct(values + below, count - below)
