# What each thread of bitdefect keeps beside the engine's data.

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport Word, words_for
from cython_ext.engine.conflicts cimport reserve_conflicts
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node
from cython_ext.graph.covers cimport MOST_PRICE

cdef enum:
    TRACKED_BUDGETS = 64


cdef struct DefectWorker:
    Worker engine
    int* budget  # by size of the partial solution: the edges that may still be missing
    int* with_cost  # by number of misses: the candidates that have so many
    Word* colouring  # the two bitsets of `colour_bound`

    Word* demand  # for a `Cover`, or the layers of `PricedColours`
    Word* blocked  # for a `Cover`
    # Whether a price has been paying, for covers and for colours.
    int credit[TRACKED_BUDGETS][MOST_PRICE + 1]
    int colour_credit[TRACKED_BUDGETS][MOST_PRICE + 1]


cdef inline DefectWorker* own_worker(Node* node) noexcept nogil:
    return <DefectWorker*>node.at.worker


cdef inline int budget_of(Node* node) noexcept nogil:
    return own_worker(node).budget[node.at.size]


cdef inline int reserve(Worker* worker, int capacity) except -1 nogil:
    cdef DefectWorker* own = <DefectWorker*>worker
    cdef Arena* arena = &worker.arena
    cdef int words = words_for(capacity)
    own.budget, own.with_cost = new_ints(arena, capacity + 1), new_ints(arena, capacity + 1)
    own.colouring = new_bitsets(arena, 2, words)
    own.demand = new_bitsets(arena, MOST_PRICE + 1, words)
    own.blocked = new_bitsets(arena, capacity, words)
    return reserve_conflicts(&worker.conflicts, arena, capacity)
