# Searching a subproblem's bit matrix, and leaving its open nodes to other threads.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, list_bits, set_first, subtract
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.lanes cimport scratch
from cython_ext.engine.context cimport Task, Wide, Worker
from cython_ext.engine.matrix cimport load, reset_top
from cython_ext.engine.node cimport Node, has_space_below, width
from cython_ext.engine.queue cimport abandoned, add_subtask
from cython_ext.engine.rules cimport LONG_SLICES
from cython_ext.listing.output cimport deliver
from cython_ext.listing.worker cimport ListWorker, follow_incumbent, own_worker

cdef enum:
    TICKS_BETWEEN_POLLS = 200000


cdef inline int search_matrix(ListWorker* own) except -1 nogil:
    """List the solutions of the worker's vertices. `splitting` then says that some are left."""
    cdef Worker* worker = &own.engine
    cdef Wide top
    cdef int w
    load(worker, &top)
    worker.splitting = abandoned(worker.search)
    if worker.splitting:
        return 0
    reset_top(worker, &top)
    set_first(top.pending, worker.count - worker.excluded, top.at.words)
    for w in range(top.at.words):
        top.pending[w] &= top.candidates[w]
    if own.give_up_at:  # even one dive through a wide matrix takes long
        own.give_up_at += 4 * <int64_t>worker.count * worker.count
    _set_next_poll(worker)
    own.counted_rows = NULL
    worker.search.kernel.search_top(&top)
    return 0


cdef inline bint may_go_on(Node* node) noexcept nogil:
    """Ask before making each child. If not, the node has been put aside or given up."""
    cdef Worker* worker = node.at.worker
    if worker.work >= worker.share_at:
        _poll(own_worker(node), node.at.size)
    if not has_space_below(node):
        worker.splitting = True
    if worker.splitting:
        _put_aside(node)
    return not worker.splitting


cdef inline void deliver_if_due(ListWorker* own) noexcept nogil:
    if own.engine.work >= own.deliver_at:
        deliver(own)


cdef inline bint give_up_if_due(ListWorker* own) noexcept nogil:
    """As a trial that has run out, the search unwinds without a solution or a subtask."""
    if 0 < own.give_up_at <= own.engine.work:
        own.engine.in_trial, own.engine.split_at = True, 0
    return own.engine.in_trial


cdef inline void _set_next_poll(Worker* worker) noexcept nogil:
    worker.share_at = worker.work
    if worker.rules & LONG_SLICES:
        worker.share_at += <int64_t>TICKS_BETWEEN_POLLS
    if worker.in_trial:
        worker.share_at = min(worker.share_at, worker.split_at)


cdef inline void _poll(ListWorker* own, int size) noexcept nogil:
    cdef Worker* worker = &own.engine
    deliver_if_due(own)
    follow_incumbent(own)
    if not worker.in_trial:
        give_up_if_due(own)
    if abandoned(worker.search) or worker.in_trial and worker.work >= worker.split_at:
        worker.splitting = True
    elif own.may_split and not worker.in_trial and (
        atomic_load(&worker.search.queue.idle) or not worker.rules & LONG_SLICES
    ):
        # A task splits only below its top, so that each subtask is a smaller problem.
        worker.splitting |= size > worker.top_size
        return
    _set_next_poll(worker)


cdef inline void _put_aside(Node* node) noexcept nogil:
    cdef Worker* worker = node.at.worker
    cdef int i, v, words = width(node)
    cdef Word* excluded = scratch(node)
    if worker.in_trial or abandoned(worker.search):
        return
    own_worker(node).give_up_at = 0
    subtract(excluded, node.candidates, node.pending, words)
    cdef int pending = list_bits(worker.listed, node.pending, words)
    cdef int count = pending + list_bits(worker.listed + pending, excluded, words)
    cdef Task* task = add_subtask(worker, node.at.size + count)
    if task == NULL:
        return
    cdef int* vertices = <int*>(task + 1)
    task.count, task.excluded = node.at.size + count, count - pending
    for i in range(node.at.size):
        v = worker.vertices[worker.chosen[i]]
        vertices[i] = min(v, ~v)
    for i in range(count):
        vertices[node.at.size + i] = worker.vertices[node.at.ids[worker.listed[i]]]
