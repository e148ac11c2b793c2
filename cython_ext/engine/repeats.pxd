# Roots whose bit matrix has been searched before. In a regular mesh that is nearly all of them,
# if its numbering is regular too. A hash finds the earlier matrix, which is then compared in full.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport Word
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport edge_count
from cython_ext.base.hashing cimport mixed
from cython_ext.engine.context cimport Repeats, Wide, Worker
from cython_ext.engine.rules cimport REPEATS

cdef enum:
    HASH_BITS = 10
    MOST_WORDS = 1 << 18  # of the log, which also has no more than the core has edges
    MEMORY_SHARE = 16  # and no more than one part in so many of the worker's spare memory
    LEAST_HELD = 16  # a matrix is kept only if so many would fit


cdef inline int open_repeats(Worker* worker) except -1 nogil:
    cdef Repeats* repeats = &worker.repeats
    cdef int64_t spare = (worker.arena.limit - worker.arena.used) // (MEMORY_SHARE * sizeof(Word))
    if worker.rules & REPEATS:
        repeats.capacity = min(edge_count(&worker.search.core.graph), spare, <int64_t>MOST_WORDS)
        repeats.log = new_bitsets(&worker.arena, repeats.capacity, 1)
        repeats.end_of = new_ints(&worker.arena, 1 << HASH_BITS)
    return 0


cdef inline bint is_repeat(Worker* worker, const Wide* top) noexcept nogil:
    """For a whole root. If not, a copy waits for `keep_closed`, since the search may change it."""
    cdef Repeats* repeats = &worker.repeats
    cdef const Word* rows = top.at.rows
    cdef int64_t i, size = <int64_t>worker.count * top.at.words
    cdef uint64_t digest = 0
    invariant(worker.vertices[worker.count - 1] < 0, "the root comes last")
    if LEAST_HELD * (size + 1) > repeats.capacity:
        return False
    for i in range(size):
        digest = 33 * digest + rows[i]
    repeats.hash = mixed(digest) >> (64 - HASH_BITS)
    cdef int end = repeats.end_of[repeats.hash]
    worker.work += size
    if end > 0 and repeats.log[end - 1] == <Word>worker.count:
        if memcmp(repeats.log + end - 1 - size, rows, size * sizeof(Word)) == 0:
            return True
    if repeats.used + size + 1 > repeats.capacity:
        memset(repeats.end_of, 0, sizeof(int) << HASH_BITS)
        repeats.used = 0
    memcpy(repeats.log + repeats.used, rows, size * sizeof(Word))
    repeats.log[repeats.used + size] = worker.count
    repeats.waiting = size + 1
    return False


cdef inline void keep_closed(Worker* worker) noexcept nogil:
    """After a task. Subtasks that it leaves may yet be dropped in favour of a later root."""
    cdef Repeats* repeats = &worker.repeats
    if repeats.waiting and worker.subtasks == NULL:
        repeats.used += repeats.waiting
        repeats.end_of[repeats.hash] = repeats.used
    repeats.waiting = 0
