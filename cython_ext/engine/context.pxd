# The data of one bitplex or bitdefect run: what its threads share, and what each keeps to itself.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, Block
from cython_ext.base.bits cimport Word
from cython_ext.base.csr cimport Csr
from cython_ext.base.random cimport Random
from cython_ext.base.state cimport State


# Rules that tests and the ablation switch off. driver.pxd names them.
# The first STRATEGIES are alternatives to one another.
cdef enum:
    COLOURING = 1 << 0
    PIVOTING = 1 << 1
    LAGRANGE = 1 << 2
    LARGE_CLASSES = 1 << 3
    WARM_START = 1 << 4
    ROOT_FILTER = 1 << 5
    NARROWING = 1 << 6
    LOOK_AHEAD = 1 << 7
    SLACK_BUDGET = 1 << 8
    DOMINANCE = 1 << 9
    PAIRS = 1 << 10
    MULTIPLE_COVER = 1 << 11
    DEGREE_BOUND = 1 << 12
    MATCHINGS = 1 << 13
    LONG_SLICES = 1 << 14  # without it, tasks split every few nodes


cdef enum:
    STRATEGIES = 4
    MOST_PRICE = 16
    TRACKED_BUDGETS = 64


# In a solution of size T, a member has T - degree_gap neighbours or more, two adjacent members
# share T - near_gap, and two non-adjacent ones share T - far_gap.
cdef struct Problem:
    bint plex
    int k
    int degree_gap
    int near_gap
    int far_gap
    bint allows_far


# The part of the graph that can hold an improving solution, numbered in reverse degeneracy order.
# A solution's root is its highest vertex.
cdef struct Core:
    Csr graph
    int* lower_degree  # the number of neighbours below each vertex, which come first in its row
    int* original  # numbers in the input graph
    int* number  # the inverse; a vertex outside the core has a number past its end
    Word* matrix  # NULL unless it is about as small as the adjacency lists
    int words


# An unfinished part of a root's tree. Its `count` vertices follow it in memory, in the form of
# `Worker.vertices`.
cdef struct Task:
    Task* next
    int rank  # the root's place in `WorkQueue.roots`
    int count


cdef struct WorkQueue:
    int lock
    int filtered  # the next vertex for the root filter
    int* root_bound  # by vertex: no solution with that root exceeds it and the threshold
    int* roots
    int root_count
    int started  # roots handed out
    int finished  # all roots before this rank are done
    int* open_tasks  # by rank
    int* bound_from  # by rank: the largest root bound from there on
    Task* tasks
    int busy
    int idle


cdef struct Search:
    State* state
    Problem problem
    Core core
    WorkQueue queue
    int rules
    int strategies  # those that this kernel has
    int strategy  # the current one
    void* kernel  # a Kernel
    int out_of_memory


# One row of bitplex's linear relaxation.
cdef struct Constraint:
    int vertex
    int limit
    int own_weight
    float multiplier
    float direction


cdef struct Worker:
    Search* search
    State* state
    int k
    int rules
    int strategy
    Random random
    int64_t nodes

    # Effort, in ticks of about a nanosecond. Ticks are counted, never timed.
    int64_t work
    int64_t split_at  # past this, the task stops and leaves its open nodes in `subtasks`
    int64_t share_at  # past this, it does so too if another thread is idle
    int64_t next_look  # the search work at which the heuristics get their next turn
    int looks
    int top_size
    bint splitting
    bint keeps_subtasks
    Task* subtasks
    Task* last_subtask
    int rank

    # By core vertex. `slot`, `common` and `marked` are all zero between uses.
    int* slot
    int* common
    unsigned char* marked
    Word* mask
    int* touched

    # The current subproblem: core vertices, with each member v of the partial solution as ~v.
    # The order falls into a few ascending runs.
    int* vertices
    int count

    # By place in `vertices`; they grow with the largest subproblem.
    Arena arena
    Block* growing
    int capacity
    int* original
    int* chosen  # the partial solution, as a stack
    int* candidate_list
    int* member_list
    int* reach
    int* weight
    int* cost
    int* owner
    float* multiplier
    Constraint* constraints
    Word* classes  # one bitset per vertex
    Word* workspace  # the adjacency rows, then a stack of narrower copies and of wide nodes
    Word* workspace_end

    int credit[TRACKED_BUDGETS][MOST_PRICE + 1]  # bitdefect: whether a price has been paying
