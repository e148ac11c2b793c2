# The order of the roots, which decides how soon the first solutions come.
#
# Only the dense end of the core has large solutions. But at a small size, its roots may take long
# to show that every set can be extended, while the highest root has no excluded vertex at all.

from cython_ext.base.arena cimport new_ints
from cython_ext.base.intrinsics cimport lock, unlock
from cython_ext.base.stack cimport Stack
from cython_ext.engine.context cimport Search, WorkQueue, Worker
from cython_ext.engine.rules cimport LONG_SLICES
from cython_ext.listing.sparse cimport search_root
from cython_ext.listing.worker cimport ListWorker

cdef enum:
    PATIENCE = 2000000  # ticks
    SHORT_PATIENCE = 100
    MOST_PUT_OFF = 32


cdef inline int interleave_roots(Search* search) except -1 nogil:
    """Take them from both ends in turn."""
    cdef WorkQueue* queue = &search.queue
    cdef int rank, last = queue.root_count - 1
    cdef const int* ascending = queue.roots
    queue.roots = new_ints(&search.state.arena, queue.root_count)
    for rank in range(queue.root_count):
        queue.roots[rank] = ascending[last - rank // 2 if rank & 1 else rank // 2]
    return 0


cdef inline int search_assigned_root(ListWorker* own, Stack stack) except -1 nogil:
    """A root that is slow to yield a solution changes places with one of the last, a few times."""
    cdef Worker* worker = &own.engine
    cdef WorkQueue* queue = &worker.search.queue
    while True:
        if not own.request.counting and not own.is_patient:
            own.give_up_at = worker.work
            own.give_up_at += PATIENCE if worker.rules & LONG_SLICES else SHORT_PATIENCE
        search_root(own, queue.roots[worker.rank], stack)
        own.give_up_at = 0
        if not worker.in_trial:
            return 0
        worker.in_trial = False
        own.is_patient = not _put_off(worker)


cdef inline bint _put_off(Worker* worker) noexcept nogil:
    cdef WorkQueue* queue = &worker.search.queue
    cdef ListWorker* first = <ListWorker*>worker.search.workers[0]
    lock(&queue.lock)
    cdef int rank = worker.rank, late = queue.root_count - 1 - first.put_off
    cdef bint possible = first.put_off < MOST_PUT_OFF and late >= queue.started
    if possible:
        queue.roots[rank], queue.roots[late] = queue.roots[late], queue.roots[rank]
        first.put_off += 1
    unlock(&queue.lock)
    return possible
