# From a node's solution to Python. A delivery waits for the reader, which holds the search back.

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_ints, new_longs
from cython_ext.base.bits cimport Word, count_bits
from cython_ext.base.intrinsics cimport atomic_store, lowest_bit
from cython_ext.base.state cimport offer
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, width
from cython_ext.listing.worker cimport ListWorker, follow_incumbent, own_worker

cdef enum:
    BATCH_INTS = 1 << 15
    TICKS_BETWEEN_DELIVERIES = 10000000


cdef inline int open_output(ListWorker* own) except -1 nogil:
    cdef size_t largest = own.request.bound
    own.batch = new_ints(&own.arena, BATCH_INTS + largest + 1)
    own.by_size = new_longs(&own.arena, largest + 1)
    return 0


cdef inline void emit(Node* node, const Word* joining) noexcept nogil:
    """The members and these vertices are a maximal solution."""
    cdef ListWorker* own = own_worker(node)
    cdef int size = node.at.size + count_bits(joining, width(node))
    if own.engine.in_trial:
        own.engine.splitting = True
    elif own.request.counting:
        own.by_size[size] += 1
        own.largest = max(own.largest, size)
    elif size <= own.request.most:
        _append(own, node.at.size, node.at.ids, joining, width(node))


cdef inline void _append(
    ListWorker* own, int members, const int* ids, const Word* joining, int words
) noexcept nogil:
    cdef Worker* worker = &own.engine
    cdef int* vertices = own.batch + own.batch_length + 1
    cdef int i, w, size = members
    cdef Word word
    for i in range(members):
        vertices[i] = worker.original[worker.chosen[i]]
    for w in range(words):
        word = joining[w]
        while word:
            vertices[size] = worker.original[ids[(w << 6) + lowest_bit(word)]]
            size += 1
            word &= word - 1
    own.batch[own.batch_length] = size
    if own.request.maximising:
        offer(worker.state, vertices, size, NULL)
        follow_incumbent(own)
        return
    own.batch_length += size + 1
    own.give_up_at = 0
    if own.batch_length >= BATCH_INTS or worker.work >= own.deliver_at:
        deliver(own)


cdef inline void deliver(ListWorker* own) noexcept nogil:
    """Hand over what has been found, if anything."""
    if own.batch_length or own.largest:
        own.deliver_at = own.engine.work + <int64_t>TICKS_BETWEEN_DELIVERIES
        _call_python(own)


cdef inline void _call_python(ListWorker* own) noexcept with gil:
    cdef int size
    try:
        if own.request.counting:
            sizes = range(own.request.least, min(own.largest, own.request.most) + 1)
            found = {size: own.by_size[size] for size in sizes if own.by_size[size]}
        else:
            found = PyBytes_FromStringAndSize(<char*>own.batch, own.batch_length * sizeof(int))
        (<object>own.request.deliver)(found)
    except MemoryError:
        atomic_store(&own.engine.search.failed, 1)
    for size in range(own.request.least, own.largest + 1):
        own.by_size[size] = 0
    own.batch_length = own.largest = 0
