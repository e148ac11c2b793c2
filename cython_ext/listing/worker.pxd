# What a listing is asked, and what each of its threads keeps beside the engine's data.
#
# A node's `candidates` are all the vertices that could join its members. Those in `pending` may.
# The others are the *excluded*: their solutions are listed elsewhere, and they matter only
# because a set that one of them extends is not maximal.

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport Word, words_for
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node

cdef enum:
    MOST_CLASSES = 32


cdef struct Request:
    bint defective
    int least  # the minimum size
    int most  # larger solutions are passed over
    bint counting  # deliver the counts by size, not the solutions
    bint maximising  # offer them to the state instead, and raise `least` past each
    const int* required
    int required_count
    PyObject* deliver
    int bound  # no solution is larger


cdef struct ListWorker:
    Worker engine  # while `in_trial`, it only probes whether there is a solution
    Request request
    Arena arena  # for what outlasts a subproblem
    bint may_split
    int budget  # the edges that may still be missing, on the way into a narrower node
    int probe_credit
    int64_t give_up_at  # unless it is 0, the work by which this root must have had a solution
    bint is_patient  # it puts no more roots off
    int put_off  # the first worker's counts the roots that have been moved to the end
    int first_least  # the minimum size when the search of the adjacency lists began

    # What has been found since the last delivery.
    int* batch  # each solution as its size, then its vertices
    int batch_length
    int64_t* by_size
    int largest
    int64_t deliver_at  # the work at which it is due

    # The partial solution on the adjacency lists, in core vertices.
    int* members
    int size
    int given  # the root, or the required vertices, are the first so many
    int64_t missing_edges
    int limit  # the vertices from here on are excluded
    int* adjacent  # by vertex: its neighbours among the members
    unsigned char* barred  # by vertex: whether it is a member, or its branch has been searched
    int* saturated  # the members that can miss no other
    int saturated_count
    int* bridges  # scratch
    int reach  # if positive, so many of those still to join are adjacent to the anchor

    # Degrees in the nodes that are too wide for byte counters.
    int* degree
    const Word* counted_rows  # the matrix that they refer to, or NULL
    Word* counted  # the set that they count within
    Word* current  # the vertices whose degree is up to date

    Word* classes  # MOST_CLASSES bitsets


cdef inline ListWorker* own_worker(Node* node) noexcept nogil:
    return <ListWorker*>node.at.worker


cdef inline int wanted_of(Node* node) noexcept nogil:
    """How many more members the minimum size takes."""
    return own_worker(node).request.least - node.at.size


cdef inline void follow_incumbent(ListWorker* own) noexcept nogil:
    own.request.least = atomic_load(&own.engine.state.threshold) + 1


cdef inline int reserve(Worker* worker, int capacity) except -1 nogil:
    cdef ListWorker* own = <ListWorker*>worker
    cdef int words = words_for(capacity)
    own.degree = new_ints(&worker.arena, capacity)
    own.counted = new_bitsets(&worker.arena, 1, words)
    own.current = new_bitsets(&worker.arena, 1, words)
    own.classes = new_bitsets(&worker.arena, MOST_CLASSES, words)
    return 0
