"""What becomes of a listing's batches: lists, text, and counts by vertex and by pair.

A batch is bytes of C ints: each solution as its size, and then its vertices in any order.
"""

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_GET_SIZE
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from cython_ext.base.buffers cimport data_of
from cython_ext.base.sort cimport sort_by_keys

import numpy as np


@cython.final
cdef class _Cursor:
    """The solutions of a batch, one after another."""
    cdef bytes batch
    cdef const int* following
    cdef const int* end
    cdef const int* vertices
    cdef int size
    cdef object space

    def __cinit__(self, bytes batch not None):
        self.batch, self.space = batch, bytearray()
        self.following = <const int*>PyBytes_AS_STRING(batch)
        self.end = self.following + len(batch) // sizeof(int)

    cdef bint advance(self) noexcept:
        if self.following == self.end:
            return False
        self.size, self.vertices = self.following[0], self.following + 1
        self.following = self.vertices + self.size
        return True

    cdef const int* ascending(self) except NULL:
        cdef size_t length = self.size * sizeof(int)
        if <size_t>len(self.space) < 4 * length:
            self.space = bytearray(4 * length)
        cdef int* items = <int*>PyByteArray_AS_STRING(self.space)
        memcpy(items, self.vertices, length)
        memcpy(items + self.size, self.vertices, length)
        sort_by_keys(items, items + self.size, self.size, items + 2 * self.size)
        return items


def first_solutions(bytes batch not None, int64_t limit):
    cdef _Cursor cursor = _Cursor(batch)
    while limit > 0 and cursor.advance():
        limit -= 1
    return batch[:<char*>cursor.following - PyBytes_AS_STRING(batch)]


def count_by_size(bytes batch not None):
    cdef _Cursor cursor = _Cursor(batch)
    cdef dict counts = {}
    while cursor.advance():
        counts[cursor.size] = counts.get(cursor.size, 0) + 1
    return counts


@cython.final
cdef class Names:
    cdef object name_of, places
    cdef list known
    cdef int* place  # by vertex: in `known`, or 0

    def __cinit__(self, int vertex_count, name_of):
        self.name_of, self.known = name_of, [None]
        self.places = np.zeros(vertex_count, np.int32)
        self.place = <int*>data_of(self.places, sizeof(int))

    cdef object of(self, int v):
        if self.place[v] == 0:
            self.known.append(self.name_of(v))
            self.place[v] = len(self.known) - 1
        return self.known[self.place[v]]

    def as_lists(self, bytes batch not None):
        cdef _Cursor cursor = _Cursor(batch)
        cdef const int* vertices
        cdef int i
        lists = []
        while cursor.advance():
            vertices = cursor.ascending()
            lists.append([self.of(vertices[i]) for i in range(cursor.size)])
        return lists

    def as_text(self, bytes batch not None, layout):
        cdef _Cursor cursor = _Cursor(batch)
        cdef const int* vertices
        cdef int i
        cdef Py_ssize_t length = 0
        cdef bytes opening, between, closing
        cdef bytearray text = bytearray(2 * len(batch))
        while cursor.advance():
            vertices = cursor.ascending()
            opening, between, closing = layout(cursor.size)
            for i in range(cursor.size):
                length = _append(text, length, between if i else opening)
                length = _append(text, length, <bytes?>self.of(vertices[i]))
            length = _append(text, length, closing)
        PyByteArray_Resize(text, length)
        return text


cdef inline Py_ssize_t _append(bytearray text, Py_ssize_t length, bytes piece) except -1:
    cdef Py_ssize_t size = PyBytes_GET_SIZE(piece)
    if length + size > len(text):
        text.extend(bytes(length + size))
    memcpy(PyByteArray_AS_STRING(text) + length, PyBytes_AS_STRING(piece), size)
    return length + size


@cython.final
cdef class VertexTally:
    cdef object counts

    def __cinit__(self, int vertex_count):
        self.counts = np.zeros(vertex_count, np.int64)

    def add(self, bytes batch not None):
        cdef _Cursor cursor = _Cursor(batch)
        cdef int64_t* counts = <int64_t*>data_of(self.counts, sizeof(int64_t))
        cdef int i
        while cursor.advance():
            for i in range(cursor.size):
                counts[cursor.vertices[i]] += 1

    def totals(self):
        vertices = np.flatnonzero(self.counts)
        return vertices[:, None], self.counts[vertices]


cdef struct PairCount:
    int64_t pair  # the higher vertex in the high half, so never 0
    int64_t count


@cython.final
cdef class PairTally:
    """Consecutive solutions differ little, so a pair is counted only when one of it leaves."""
    cdef object table, times
    cdef PairCount* slots  # open addressing
    cdef int bits
    cdef int64_t used, now
    cdef int64_t* since  # by vertex: the first of its present run of solutions
    cdef int64_t* last  # by vertex: the latest solution that holds it

    def __cinit__(self, int vertex_count):
        self.times = np.zeros(2 * <int64_t>vertex_count, np.int64)
        self.since = <int64_t*>data_of(self.times, sizeof(int64_t))
        self.last = self.since + vertex_count
        self.table = np.zeros((0, 2), np.int64)
        self.resize(10)

    def add(self, bytes batch not None):
        cdef _Cursor cursor = _Cursor(batch)
        cdef const int* previous = NULL
        cdef int i, v, size = 0
        self.now += 1
        while cursor.advance():
            self.now += 1
            for i in range(cursor.size):
                v = cursor.vertices[i]
                if self.last[v] != self.now - 1:
                    self.since[v] = self.now
                self.last[v] = self.now
            self.count_leavers(previous, size)
            previous, size = cursor.vertices, cursor.size
        self.now += 1
        self.count_leavers(previous, size)

    def totals(self):
        pairs, counts = self.table[self.table[:, 0] != 0].T
        return np.column_stack([pairs & 0xFFFFFFFF, pairs >> 32]), counts

    cdef int count_leavers(self, const int* previous, int size) except -1:
        cdef int i, j, u, v
        for i in range(size):
            v = previous[i]
            if self.last[v] == self.now:
                continue
            while 2 * (self.used + size) > 1LL << self.bits:
                self.resize(self.bits + 1)
            for j in range(size):
                u = previous[j]
                if j > i or self.last[u] == self.now:
                    self.count(
                        <int64_t>max(u, v) << 32 | min(u, v),
                        self.now - max(self.since[u], self.since[v]),
                    )
        return 0

    cdef inline void count(self, int64_t pair, int64_t solutions) noexcept:
        cdef uint64_t place = <uint64_t>pair * 0x9E3779B97F4A7C15ULL >> (64 - self.bits)
        while self.slots[place].pair != pair and self.slots[place].pair != 0:
            place = (place + 1) & ((1ULL << self.bits) - 1)
        self.used += self.slots[place].pair == 0
        self.slots[place].pair = pair
        self.slots[place].count += solutions

    cdef int resize(self, int bits) except -1:
        cdef const PairCount* old = self.slots
        cdef Py_ssize_t i
        kept, self.table = self.table, np.zeros((1LL << bits, 2), np.int64)
        self.slots, self.bits, self.used = <PairCount*>data_of(self.table, 8), bits, 0
        for i in range(len(kept)):
            if old[i].pair:
                self.count(old[i].pair, old[i].count)
        return 0
