# What each thread of bitplex keeps beside the engine's data.

from cython_ext.base.arena cimport Arena, allocate, new_bitsets, new_ints
from cython_ext.base.bits cimport Word, words_for
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node


# One row of the linear relaxation.
cdef struct Constraint:
    int vertex
    int limit
    int own_weight
    float multiplier
    float direction


cdef struct PlexWorker:
    Worker engine

    # What `reduce` leaves: the node's candidates, and by place in that list their reach.
    int* candidate_list
    int* reach

    # The classes that were last made of a node's candidates.
    int* possible_owners  # the members whose non-neighbours may still be one
    Word* classes
    int* class_cost
    int* class_owner

    # The slack budget.
    int* members_missed  # by place in the candidate list
    Word* layers  # layer i holds the candidates that miss up to i members
    int* layer_size

    # The relaxation.
    Constraint* constraints
    int* weight  # by vertex of the node
    float* multiplier  # by place in the subproblem, so that it passes from node to node


cdef inline PlexWorker* own_worker(Node* node) noexcept nogil:
    return <PlexWorker*>node.at.worker


cdef inline int reserve(Worker* worker, int capacity) except -1 nogil:
    cdef PlexWorker* own = <PlexWorker*>worker
    cdef Arena* arena = &worker.arena
    cdef int words = words_for(capacity), layers = min(worker.k, capacity)
    own.candidate_list, own.reach = new_ints(arena, capacity), new_ints(arena, capacity)
    own.possible_owners = new_ints(arena, capacity)
    own.classes = new_bitsets(arena, capacity, words)
    own.class_cost, own.class_owner = new_ints(arena, capacity), new_ints(arena, capacity)
    own.members_missed = new_ints(arena, capacity)
    own.layers, own.layer_size = new_bitsets(arena, layers, words), new_ints(arena, layers)
    own.constraints = <Constraint*>allocate(arena, capacity, sizeof(Constraint))
    own.weight = new_ints(arena, capacity)
    own.multiplier = <float*>allocate(arena, capacity, sizeof(float))
    return 0
