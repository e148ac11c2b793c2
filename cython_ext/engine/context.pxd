# The data of one run of the engine: what a client supplies, what the threads share, what each keeps
# to itself, and the search nodes. These refer to one another, and so share a file.

from cpython.ref cimport PyObject
from libc.stdint cimport int8_t, int64_t

from cython_ext.base.arena cimport Arena, Block
from cython_ext.base.bits cimport Word
from cython_ext.base.csr cimport Csr
from cython_ext.base.random cimport Random
from cython_ext.base.state cimport State
from cython_ext.graph.cores cimport IsSolution
from cython_ext.graph.repeats cimport Repeats
from cython_ext.graph.signatures cimport Signatures


# In a solution of size T, a member has T - degree_gap neighbours or more, two adjacent members
# share T - near_gap, two non-adjacent ones T - far_gap, and a triangle T - triangle_gap. It takes
# at most `per_colour` vertices of each colour of a colouring, and `beyond_colours` more.
cdef struct Problem:
    int k
    int degree_gap
    int near_gap
    int far_gap
    int triangle_gap
    int two_mode_gap  # what `far_gap` becomes in a two-mode graph, for sizes beyond it
    bint allows_far
    int per_colour
    int beyond_colours


# All that the engine knows of its client. The client asks `may_branch` before each child, and adds
# to `worker.work` for all that takes time, or trials will misjudge its strategies.
cdef struct Kernel:
    # The size of the client's own worker: a struct that begins with a `Worker`, and starts zeroed.
    size_t worker_size
    # Allocate that struct's arrays from `worker.arena`, for subproblems of `capacity` vertices.
    # The earlier ones have been freed.
    int (*reserve)(Worker* worker, int capacity) except -1 nogil

    # Search a task. The top has its members, candidates and counters, but nothing is filtered yet.
    void (*search_top)(Wide* top) noexcept nogil
    # Go on from a node that `branch_narrowly` has given this width. One fused function serves all.
    void (*branch_1)(Fixed1* node) noexcept nogil
    void (*branch_2)(Fixed2* node) noexcept nogil
    void (*branch_3)(Fixed3* node) noexcept nogil
    void (*branch_4)(Fixed4* node) noexcept nogil
    void (*branch_wide)(Wide* node) noexcept nogil

    # For WARM_START and ROOT_FILTER.
    IsSolution is_solution
    # For ROOT_FILTER: bound a root's solutions from the rows of it and its neighbours.
    int (*bound_root)(Wide* top) noexcept nogil
    # For WARM_START: k limits the missing edges in all, and not what each member misses.
    bint limits_edges


# The part of the graph that can hold an improving solution, mostly numbered in reverse degeneracy
# order. A solution's root is its highest vertex.
cdef struct Core:
    Csr graph
    int* lower_degree  # the number of neighbours below each vertex, which come first in its row
    int* original  # numbers in the input graph
    int* number  # the inverse; a vertex outside the core has a number past its end
    Word* matrix  # NULL unless it is about as small as the adjacency lists
    int words
    Signatures signatures  # of the lower rows


cdef inline const int* neighbours_of(const Core* core, int v) noexcept nogil:
    return core.graph.neighbours + core.graph.offsets[v]


# An unfinished part of a root's tree. Its `count` vertices follow it in memory, in the form of
# `Worker.vertices`.
cdef struct Task:
    Task* next
    int rank  # the root's place in `WorkQueue.roots`
    int count
    int excluded
    bint symmetric  # it is a child of orbital branching


cdef struct WorkQueue:
    int lock
    int filtered  # the next vertex for the root filter
    int* root_bound  # by vertex: no solution with that root exceeds it and the threshold
    int* promise  # by vertex: the size of the solution that the root filter met, until it is tried
    int has_promise  # cleared once no root that is still to come has any
    int dominated  # roots whose bound is zero only as a higher root has solutions as large
    int* roots
    int root_count
    int hardest_rank  # in a dense core, the roots get harder up to about this one
    int started  # roots handed out
    int finished  # all roots before this rank are done
    int* open_tasks  # by rank
    int* bound_from  # by rank: the largest root bound from there on
    Task* tasks
    int busy
    int idle


# What is known of the core's automorphisms. It changes only under the queue's lock.
cdef struct Symmetry:
    int orbits  # their number, or zero unless they are large enough to use
    int* orbit_top  # by vertex: the highest that it is known to map to, or zero
    int pending  # whether a look is still to come
    int64_t next_look  # the search work at which it is due


# The progress of the eigenvalue bounds. Only the first worker touches it.
cdef struct Relaxing:
    PyObject* descent  # NULL before their first turn and after their last
    size_t bytes  # that it holds, which the worker's arena does without
    int64_t searched  # the work that has been paid for
    int64_t credit  # ticks earned and not yet spent
    int64_t next_cost
    int bound  # their last, or zero
    bint finished


cdef struct Search:
    State* state
    Problem problem
    Kernel kernel
    int rules
    int strategy  # the current one; zero for a client that has none
    Core core
    WorkQueue queue
    Symmetry symmetry
    Relaxing relaxing
    int target  # a size at which the tabu search stops
    Worker** workers
    int worker_count
    int failed  # a thread has run out of memory, or raised


# The scratch of `conflicts.pxd`, for a client that reserves it. Its bitsets have one more word.
cdef struct Conflicts:
    Word* clauses
    int* open_classes  # twice over, for a trial
    int* met  # by step of propagation: the class
    Word* ruled_out  # by step
    int* involved  # in the conflict at hand; with repeats
    int involved_count


cdef struct Worker:
    Search* search
    State* state
    int k
    int rules
    int strategy
    Random random
    Conflicts conflicts
    Repeats repeats
    int64_t nodes

    # Effort, in ticks of about a nanosecond. Ticks are counted, never timed.
    int64_t work
    int64_t split_at  # past this, the task stops and leaves its open nodes in `subtasks`
    int64_t share_at  # past this, it does so too if another thread is idle
    int64_t next_look  # the search work at which the heuristics get their next turn
    int64_t improved_at  # the search work at which the incumbent last grew
    int looks
    int clique_rank  # the roots before it have been searched for a clique beyond the incumbent
    int cover_credit  # as in `base/credit.pxd`
    int truss_credit
    int64_t steps_left  # for the tabu search
    int top_size
    bint symmetric  # the task is a whole root, or a child of orbital branching
    int64_t longest_slice  # for this task; zero if it has no limit of its own
    bint splitting
    bint in_trial  # the task is being repeated, and leaves no subtasks
    Task* subtasks
    Task* last_subtask
    int rank

    # By core vertex. `slot`, `common` and `marked` are all zero between uses.
    int* slot  # a vertex's place plus one
    int* common  # its neighbours in the set at hand
    unsigned char* marked  # whether it is in that set
    int* touched  # lists the vertices that have a count in `common`
    Word* buckets  # for `thin`
    Word* mask  # scratch: MOST_RUNS bitsets

    # The current subproblem: core vertices, with each member v of the partial solution as ~v.
    # The order falls into a few ascending runs.
    int* vertices
    int count
    int excluded  # in a listing, the last so many may not join, but can make a set non-maximal

    # By place in `vertices`; they grow with the largest subproblem.
    Arena arena
    Block* growing
    int capacity
    int* original
    int* chosen  # the partial solution, as a stack
    int* listed  # scratch for any short-lived list, a client's too; calls may overwrite it
    unsigned char* role  # in the subtask being made; all zero between uses
    Word* workspace  # the adjacency rows, then a stack of narrower copies and of wide nodes
    Word* workspace_end


cdef struct Place:
    Worker* worker
    Word* rows  # adjacency
    int* ids  # by vertex: its place in the worker's subproblem
    Word* free  # the workspace from here on belongs to descendants
    int words
    int size  # of the partial solution


# `members` holds those of the partial solution that can still constrain the candidates, `pending`
# the candidates still to branch on, and `miss` each vertex's non-neighbours in the solution.
cdef struct Fixed1:
    Place at
    Word members[1]
    Word candidates[1]
    Word pending[1]
    int8_t miss[64]


cdef struct Fixed2:
    Place at
    Word members[2]
    Word candidates[2]
    Word pending[2]
    int8_t miss[128]


cdef struct Fixed3:
    Place at
    Word members[3]
    Word candidates[3]
    Word pending[3]
    int8_t miss[192]


cdef struct Fixed4:
    Place at
    Word members[4]
    Word candidates[4]
    Word pending[4]
    int8_t miss[256]


cdef struct Wide:
    Place at
    Word* members
    Word* candidates
    Word* pending
    int* miss
