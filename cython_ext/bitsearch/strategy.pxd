# Chooses among a kernel's strategies by trial: now and then a rival repeats a task that has just
# been searched, and takes over if it needs clearly less work. Work is counted, so a run repeats.

from libc.stdint cimport int64_t

from cython_ext.base.intrinsics cimport atomic_load, atomic_store
from cython_ext.bitsearch.agenda cimport discard
from cython_ext.bitsearch.context cimport LONG_SLICES, STRATEGIES, Worker
from cython_ext.bitsearch.matrix cimport reset_top
from cython_ext.bitsearch.node cimport Kernel, Wide


cdef enum:
    SHORTEST_SLICE = 1000000
    SHORTEST_SHARE = 200000
    SHORTEST_TRIAL = 20000
    MOST_PATIENCE = 100
    WINS_TO_TAKE_OVER = 3


cdef struct Rival:
    int64_t next_trial
    int patience  # its trials cost one part in so many
    int wins


cdef struct Referee:
    int64_t searched  # all work in the kernel
    int64_t typical  # a running size of the tasks that take the time
    Rival rivals[STRATEGIES]


cdef inline int64_t search_task(Worker* worker, Referee* referee, Wide* top) noexcept nogil:
    """Search the loaded task, or a slice of it that leaves pieces. Returns the work it took."""
    cdef int threshold = atomic_load(&worker.state.threshold)
    cdef int64_t limit = max(SHORTEST_SLICE + 20 * <int64_t>worker.count * worker.count,
                             referee.searched // 16)
    if not worker.ingredients & LONG_SLICES:
        limit = 300
    worker.strategy, worker.keeps_pieces = atomic_load(&worker.search.strategy), True
    cdef int64_t used = attempt(worker, top, limit, min(limit, SHORTEST_SHARE))
    referee.searched += used
    # Weighted by work, so that a thousand trivial tasks do not hide the one that matters.
    referee.typical += <int64_t>(
        (used - referee.typical) * min(1.0, 8.0 * used / max(referee.searched, 1))
    )
    if used >= max(SHORTEST_TRIAL, min(referee.typical // 2, referee.searched // 256)):
        if threshold == atomic_load(&worker.state.threshold):
            hold_trial(worker, referee, top, used)
    return used


cdef inline int64_t attempt(
    Worker* worker, Wide* top, int64_t limit, int64_t share_after
) noexcept nogil:
    cdef int64_t start = worker.work
    worker.split_at, worker.share_at, worker.splitting = start + limit, start + share_after, False
    reset_top(worker, top)
    (<Kernel>worker.search.kernel)(top)
    return worker.work - start


cdef inline void hold_trial(
    Worker* worker, Referee* referee, Wide* top, int64_t used
) noexcept nogil:
    cdef int i, due = -1, holder = worker.strategy
    for i in range(STRATEGIES):
        if worker.search.strategies & ~holder & 1 << i:
            if due < 0 or referee.rivals[i].next_trial < referee.rivals[due].next_trial:
                due = i
    if due < 0 or referee.rivals[due].next_trial > referee.searched:
        return
    cdef Rival* rival = referee.rivals + due
    # Of a task that the holder left unfinished, only a clear win says anything.
    cdef bint unfinished = worker.splitting
    cdef int64_t limit = used // 4 if unfinished else used * 4 // 5
    worker.strategy, worker.keeps_pieces = 1 << due, False
    cdef int64_t spent = attempt(worker, top, limit, limit)
    if worker.splitting or spent > limit:
        if not unfinished:
            rival.wins = 0
            rival.patience = min(MOST_PATIENCE, 2 + rival.patience * 3 // 2)
        rival.next_trial = referee.searched + spent * max(rival.patience, 8 * unfinished)
        return
    discard(&worker.pieces)
    # One narrow win may be luck, since trials are held on tasks that the holder found hard.
    rival.wins += 1 + (4 * spent < used)
    rival.next_trial = 0
    if rival.wins >= WINS_TO_TAKE_OVER:
        atomic_store(&worker.search.strategy, worker.strategy)
        rival.wins = 0
        rival.patience //= 2
