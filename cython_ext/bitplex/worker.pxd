# What each thread of bitplex keeps beside the engine's data.

from cython_ext.base.arena cimport Arena, allocate, new_bitsets, new_ints
from cython_ext.base.bits cimport Word, words_for
from cython_ext.base.sets cimport MOST_FIXED_WORDS
from cython_ext.base.tally cimport Tally
from cython_ext.engine.conflicts cimport reserve_conflicts
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node


# One row of the linear relaxation.
cdef struct Constraint:
    int vertex
    int limit
    int own_weight
    float multiplier
    float direction


cdef struct Degrees:
    Tally neighbours[MOST_FIXED_WORDS]
    Word among[MOST_FIXED_WORDS]  # the candidates that were counted
    int* wide_neighbours  # the same for a wide node
    Word* wide_among


cdef struct PlexWorker:
    Worker engine

    Degrees degrees  # as `reduce` leaves them

    # The classes that were last made of a node's candidates.
    int* possible_owners  # the members whose non-neighbours may still be one
    Word* classes
    int* class_cost
    int* class_owner

    # By candidate, from the look-ahead and the slack budget. The choice of a pivot reads them too.
    Tally* tally  # scratch
    Tally* others_missed  # scratch
    bint has_losses
    bint all_members_own  # each has a class
    Word* unclassed
    Tally* unclassed_missed
    Tally* owners_missed
    Tally* loss
    bint has_expenses
    Tally* members_missed
    Tally* light_missed
    Tally* expense  # what it and its lightest completion take from the budget, less a constant

    # The relaxation.
    Constraint* constraints
    int* weight  # by vertex of the node
    float* multiplier  # by place in the subproblem, so that it passes from node to node


cdef inline PlexWorker* own_worker(Node* node) noexcept nogil:
    return <PlexWorker*>node.at.worker


cdef inline Tally* _new_tallies(Arena* arena, int words) except NULL nogil:
    return <Tally*>allocate(arena, words, sizeof(Tally))


cdef inline int reserve(Worker* worker, int capacity) except -1 nogil:
    cdef PlexWorker* own = <PlexWorker*>worker
    cdef Arena* arena = &worker.arena
    cdef int words = words_for(capacity)
    own.degrees.wide_neighbours = new_ints(arena, capacity)
    own.degrees.wide_among = new_bitsets(arena, 1, words)
    own.possible_owners = new_ints(arena, capacity)
    own.classes = new_bitsets(arena, capacity, words)
    own.class_cost, own.class_owner = new_ints(arena, capacity), new_ints(arena, capacity)
    if worker.k == 1:
        reserve_conflicts(&worker.conflicts, arena, capacity)
    own.unclassed = new_bitsets(arena, 1, words)
    own.tally, own.unclassed_missed = _new_tallies(arena, words), _new_tallies(arena, words)
    own.owners_missed, own.loss = _new_tallies(arena, words), _new_tallies(arena, words)
    own.members_missed, own.light_missed = _new_tallies(arena, words), _new_tallies(arena, words)
    own.expense, own.others_missed = _new_tallies(arena, words), _new_tallies(arena, words)
    own.constraints = <Constraint*>allocate(arena, capacity, sizeof(Constraint))
    own.weight = new_ints(arena, capacity)
    own.multiplier = <float*>allocate(arena, capacity, sizeof(float))
    return 0
