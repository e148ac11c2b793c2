"""From pairs of vertex codes to compressed sparse rows, and from pairs to text."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from cython_ext.base.buffers cimport data_of
from cython_ext.base.intrinsics cimport lowest_bit, popcount, prefetch

cdef enum:
    AHEAD = 32  # how many items early a scattered write's target is fetched
    FORWARD = 1
    BACKWARD = 2


def rank_codes(bytearray pairs):
    """Renumber the non-negative codes 0, 1, … in ascending order; returns their old values."""
    cdef int* codes = <int*>data_of(pairs, 1)
    cdef int64_t i, count = len(pairs) // sizeof(int), distinct = 0
    cdef int code, highest = 0
    for i in range(count):
        highest = max(highest, codes[i])
    cdef int64_t words = (highest >> 6) + 1
    seen_array, before_array = np.zeros(words, np.uint64), np.zeros(words, np.int32)
    cdef uint64_t* seen = <uint64_t*>data_of(seen_array, 8)
    cdef int* before = <int*>data_of(before_array, 4)
    for i in range(count):
        if codes[i] >= 0:
            seen[codes[i] >> 6] |= 1ULL << (codes[i] & 63)
    for i in range(words):
        if seen[i]:
            before[i] = distinct
            distinct += popcount(seen[i])
    values_array = np.empty(distinct, np.int64)
    cdef int64_t* values = <int64_t*>data_of(values_array, 8)
    cdef uint64_t word
    for i in range(words):
        word = seen[i]
        while word:
            values[0] = 64 * i + lowest_bit(word)
            values += 1
            word &= word - 1
    for i in range(count):
        code = codes[i]
        if code >= 0:
            codes[i] = before[code >> 6] + popcount(seen[code >> 6] & ((1ULL << (code & 63)) - 1))
    return values_array


def build_rows(bytearray pairs, int n, list one_way=None):
    """Returns offsets, neighbours, the loops, and the edges that are listed both ways.

    Three counting sorts leave each row ascending without comparisons. `pairs` is emptied on the
    way, so the peak is 12 bytes a pair. An empty list `one_way` receives the tail and the head of
    the first edge that is listed in one direction only.
    """
    cdef int64_t count = len(pairs) // (2 * sizeof(int))
    ends_array, higher_array = np.zeros(n + 1, np.int64), np.zeros(count + AHEAD, np.int32)
    cdef int64_t* ends = <int64_t*>data_of(ends_array, 8)
    cdef int* higher = <int*>data_of(higher_array, 4)
    cdef int64_t loops = _group_by_lower_end(<int*>data_of(pairs, 1), count, n, ends, higher)
    pairs.clear()
    PyErr_CheckSignals()

    offsets_array = np.zeros(n + 1, np.int64)
    cdef int64_t* offsets = <int64_t*>data_of(offsets_array, 8)
    cdef int64_t both_ways = _drop_repeats(n, ends, higher, offsets, one_way)
    PyErr_CheckSignals()

    neighbours_array = np.empty(2 * ends[n - 1] if n else 0, np.int32)
    _fill_rows(n, ends, higher, offsets + 1, <int*>data_of(neighbours_array, 4))
    return offsets_array, neighbours_array, loops, both_ways


cdef int64_t _group_by_lower_end(
    const int* pairs, int64_t count, int n, int64_t* ends, int* higher
) except -1:
    """Vertex u's higher ends go to higher[ends[u − 1]:ends[u]], inverted if listed first."""
    cdef int64_t i, loops = 0
    cdef int u, v
    for i in range(count):
        u, v = pairs[2 * i], pairs[2 * i + 1]
        if <unsigned int>u >= <unsigned int>n or <unsigned int>v >= <unsigned int>n:
            raise ValueError(f"the pair ({u}, {v}) is outside a graph of {n} vertices")
        ends[min(u, v) + 1] += u != v
        loops += u == v
    for u in range(n):
        ends[u + 1] += ends[u]
    for i in range(count):
        if i + 2 * AHEAD < count:
            prefetch(&ends[min(pairs[2 * i + 4 * AHEAD], pairs[2 * i + 4 * AHEAD + 1])])
            prefetch(&higher[ends[min(pairs[2 * i + 2 * AHEAD], pairs[2 * i + 2 * AHEAD + 1])]])
        u, v = pairs[2 * i], pairs[2 * i + 1]
        if u != v:
            higher[ends[min(u, v)]] = max(u, v) ^ -<int>(u > v)
            ends[min(u, v)] += 1
    return loops


cdef int64_t _drop_repeats(
    int n, int64_t* ends, int* higher, int64_t* offsets, list one_way
) except -1:
    """Keep each edge once, and leave the start of v's row in offsets[v + 1]."""
    ways_array = np.zeros(n, np.uint8)
    cdef unsigned char* ways = <unsigned char*>data_of(ways_array, 1)
    cdef int64_t i, first_kept, start = 0, kept = 0, both_ways = 0, degree
    cdef int u, v
    cdef bint is_new, seeking = one_way is not None
    for u in range(n):
        first_kept = kept
        for i in range(start, ends[u]):
            v = max(higher[i], ~higher[i])
            is_new = ways[v] == 0
            ways[v] |= FORWARD if higher[i] >= 0 else BACKWARD
            higher[kept] = v
            kept += is_new
        for i in range(first_kept, kept):
            v = higher[i]
            both_ways += ways[v] == FORWARD | BACKWARD
            if seeking and ways[v] != FORWARD | BACKWARD:
                one_way += (u, v) if ways[v] == FORWARD else (v, u)
                seeking = False
            ways[v] = 0
        offsets[u + 1] += kept - first_kept
        start, ends[u] = ends[u], kept
    for i in range(kept):
        offsets[higher[i] + 1] += 1
    for i in range(kept, kept + AHEAD):
        higher[i] = 0
    start = 0
    for u in range(n):
        degree, offsets[u + 1] = offsets[u + 1], start
        start += degree
    return both_ways


cdef void _fill_rows(int n, int64_t* ends, int* listed, int64_t* cursor, int* neighbours) noexcept:
    """Each cursor moves from its row's start to its end: past the lower, then the higher ends."""
    _append_to_rows(n, ends, listed, cursor, neighbours)
    cdef int64_t start = 0, row_start = 0, count = 0
    cdef int v
    for v in range(n):
        memcpy(listed + count, neighbours + row_start, (cursor[v] - row_start) * sizeof(int))
        count += cursor[v] - row_start
        row_start = cursor[v] + ends[v] - start
        start, ends[v] = ends[v], count
    _append_to_rows(n, ends, listed, cursor, neighbours)


cdef void _append_to_rows(
    int n, const int64_t* ends, const int* rows, int64_t* cursor, int* neighbours
) noexcept:
    """Append each u, in ascending order, to the rows named in rows[ends[u − 1]:ends[u]]."""
    cdef int64_t i, start = 0
    cdef int u
    for u in range(n):
        for i in range(start, ends[u]):
            prefetch(&cursor[rows[i + AHEAD - 1]])
            prefetch(&neighbours[cursor[rows[i + AHEAD // 2]]])
            neighbours[cursor[rows[i]]] = u
            cursor[rows[i]] += 1
        start = ends[u]


def format_numbers(numbers, endings, bytes prefix):
    """Each 64-bit number in decimal, then its byte of `endings`; `prefix` starts every line."""
    cdef const int64_t* values = <int64_t*>data_of(numbers, 8)
    cdef const char* ending = <char*>data_of(endings, 1)
    cdef Py_ssize_t i, count = min(len(numbers), len(endings)), prefix_size = len(prefix)
    cdef bytearray text = bytearray(count * (21 + prefix_size))
    cdef char* start = text
    cdef char* at = start
    cdef char digits[20]
    cdef int first
    cdef uint64_t rest
    for i in range(count):
        if i == 0 or ending[i - 1] == c"\n":
            memcpy(at, <char*>prefix, prefix_size)
            at += prefix_size
        # A negative number stands for an empty field.
        rest, first = values[i], 20
        while values[i] >= 0 and (rest or first == 20):
            first -= 1
            digits[first] = c"0" + rest % 10
            rest //= 10
        memcpy(at, digits + first, 20 - first)
        at += 20 - first
        at[0] = ending[i]
        at += 1
    return start[:at - start]
