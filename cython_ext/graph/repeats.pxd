# Rooted bit matrices that have been searched before. In a regular mesh that is nearly all of them.
# A hash finds the earlier matrix, which is then compared in full: as it is numbered, and also in
# a canonical order for as long as that pays.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport Word
from cython_ext.base.hashing cimport mixed
from cython_ext.graph.canonical cimport write_canonical
from cython_ext.graph.subgraph cimport Subgraph

cdef enum:
    HASH_BITS = 12
    MOST_WORDS = 1 << 18  # of a log, which also has no more than the graph has edges
    MEMORY_SHARE = 32  # and no more than one part in so many of the spare memory
    LEAST_HELD = 16  # a matrix is kept only if so many would fit; so it has under 1,024 vertices
    # The canonical order gets one part in so many of the search's ticks, and half of what it saves.
    CANONICAL_SHARE = 32
    TICKS_PER_WORD = 64  # of the matrix that it orders


# Each matrix is followed by its number of vertices.
cdef struct MatrixLog:
    Word* words
    int used
    int* end_of  # by hash: where the last matrix with it ends, or zero
    int waiting  # the words after the used ones that hold the current matrix
    int hash  # of that one


cdef struct Repeats:
    int capacity  # of each log; with zero, nothing is a repeat
    MatrixLog as_numbered
    MatrixLog canonical
    int64_t credit  # in ticks
    int64_t typical  # the ticks of a search


cdef inline int open_repeats(Arena* arena, int64_t edges, Repeats* out) except -1 nogil:
    cdef int64_t spare = (arena.limit - arena.used) // (MEMORY_SHARE * sizeof(Word))
    memset(out, 0, sizeof(Repeats))
    out.capacity = min(edges, spare, <int64_t>MOST_WORDS)
    _open_log(arena, out.capacity, &out.as_numbered)
    return _open_log(arena, out.capacity, &out.canonical)


cdef inline int _open_log(Arena* arena, int capacity, MatrixLog* out) except -1 nogil:
    out.words, out.end_of = new_bitsets(arena, capacity, 1), new_ints(arena, 1 << HASH_BITS)
    return 0


cdef inline bint is_repeat(
    Repeats* r, const Subgraph* graph, int root, int64_t* ticks
) noexcept nogil:
    """If not, copies wait for `keep_searched`. The root must always be first, or always last."""
    cdef int64_t size = <int64_t>graph.n * graph.words
    r.as_numbered.waiting = r.canonical.waiting = 0
    if LEAST_HELD * (size + 1) > r.capacity:
        return False
    ticks[0] += size
    memcpy(_make_room(&r.as_numbered, size, r.capacity), graph.rows, size * sizeof(Word))
    if _has_earlier(&r.as_numbered, graph.n, size):
        return True
    if r.credit < TICKS_PER_WORD * size:
        return False
    ticks[0] += TICKS_PER_WORD * size
    r.credit -= TICKS_PER_WORD * size
    write_canonical(graph, root, _make_room(&r.canonical, size, r.capacity))
    if not _has_earlier(&r.canonical, graph.n, size):
        return False
    r.credit += r.typical // 2
    _keep(&r.as_numbered)
    return True


cdef inline void keep_searched(Repeats* r, int64_t ticks) noexcept nogil:
    """The last matrix that was no repeat has been searched in full, with so much work."""
    r.credit, r.typical = r.credit + ticks // CANONICAL_SHARE, r.typical + (ticks - r.typical) // 8
    _keep(&r.as_numbered)
    _keep(&r.canonical)


cdef inline void forget_searched(Repeats* r) noexcept nogil:
    _clear(&r.as_numbered)
    _clear(&r.canonical)


cdef inline Word* _make_room(MatrixLog* log, int size, int capacity) noexcept nogil:
    if log.used + size + 1 > capacity:
        _clear(log)
    return log.words + log.used


cdef inline void _clear(MatrixLog* log) noexcept nogil:
    if log.used:
        memset(log.end_of, 0, sizeof(int) << HASH_BITS)
    log.used = log.waiting = 0


cdef inline bint _has_earlier(MatrixLog* log, int n, int size) noexcept nogil:
    """For the matrix behind the used words, which otherwise waits there."""
    cdef Word* rows = log.words + log.used
    cdef uint64_t digest = 0
    cdef int i
    for i in range(size):
        digest = 33 * digest + rows[i]
    log.hash = mixed(digest) >> (64 - HASH_BITS)
    cdef int end = log.end_of[log.hash]
    if end > 0 and log.words[end - 1] == <Word>n:
        if memcmp(log.words + end - 1 - size, rows, size * sizeof(Word)) == 0:
            return True
    rows[size], log.waiting = n, size + 1
    return False


cdef inline void _keep(MatrixLog* log) noexcept nogil:
    if log.waiting:
        log.used, log.waiting = log.used + log.waiting, 0
        log.end_of[log.hash] = log.used
