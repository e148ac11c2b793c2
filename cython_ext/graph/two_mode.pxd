# Recognising a two-mode graph, such as one of users and items, in which no solution can be large.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.bits cimport Word, list_chosen
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.cores cimport IsSolution
from cython_ext.graph.row_stream cimport RowStream, read_rows

cdef enum:
    UNSEEN, LEFT, RIGHT, BOTH


cdef inline int64_t two_mode_bound(int64_t k, int n, IsSolution is_solution) noexcept nogil:
    """Members of one side all miss each other, and miss least if the sides are equal."""
    cdef int64_t smaller = 0, larger = 1
    while smaller + larger <= n and is_solution(
        k, larger, (larger * (larger - 1) + smaller * (smaller - 1)) // 2
    ):
        smaller, larger = larger, smaller + 1
    return smaller + larger - 1


cdef inline bint is_two_mode(State* state, const Csr* graph) except -1 nogil:
    """By breadth-first search, which in most other graphs soon meets an odd cycle."""
    cdef Block* mark = state.arena.top
    cdef unsigned char* side = new_bytes(&state.arena, graph.n)
    cdef int* queue = new_ints(&state.arena, graph.n)
    cdef int start = 0, queued = 0, level_end = 0, next_side = RIGHT, met = UNSEEN
    cdef RowStream rows
    rows.graph, rows.vertices, rows.next = graph, queue, 0
    while rows.next < graph.n and met != BOTH and not stopped(state):
        if rows.next == queued:
            while side[start] != UNSEEN:
                start += 1
            queue[queued], side[start] = start, next_side
            queued += 1
        if rows.next == level_end:
            level_end, next_side = queued, BOTH ^ next_side
        read_rows(&rows, level_end, queued)
        met = _reach(rows.entries, rows.count, side, next_side, queue, &queued)
    release(&state.arena, mark)
    return met != BOTH and not stopped(state)


cdef inline int _reach(
    const int* entries, int count, unsigned char* side, int new_side, int* queue, int* queued
) noexcept nogil:
    """Put them on the new side, and queue the unseen. Returns all sides that they have been on."""
    cdef int j, met = new_side
    cdef Word unseen
    while count > 0:
        unseen = 0
        for j in range(min(count, 64)):
            unseen |= <Word>(side[entries[j]] == UNSEEN) << j
            met |= side[entries[j]]
            side[entries[j]] = new_side
        queued[0] += list_chosen(queue + queued[0], entries, unseen)
        entries, count = entries + 64, count - 64
    return met
