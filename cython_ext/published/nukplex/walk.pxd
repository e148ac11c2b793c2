# The state of a local search, and what it remembers of each move: frequencies, ages, and the
# configuration checks or tabu periods that keep a vertex from returning at once.

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bytes, new_ints, new_longs
from cython_ext.base.bits cimport Word, clear_bit, has_bit
from cython_ext.base.intrinsics cimport Quad
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport State
from cython_ext.published.nukplex.lists cimport ADD, PUSH, SWAP, Move
from cython_ext.published.nukplex.planes cimport new_quads, quads_for
from cython_ext.published.nukplex.plex cimport (
    Plex, exchange, inside_of, list_moves, list_neighbours, list_saturated,
)


cdef enum Forbidding:
    RBCC
    BOUNDED_CC
    DCC
    SCC
    TABU

cdef enum Score:
    UNIFORM
    CSI  # the paper's score_csi; with rho = 0 it is d_S
    LBS  # the paper's score_lbs
    RARE
    FREQUENT

cdef enum Perturbation:
    NO_PERTURBATION
    CORE_PERTURB
    PUSHING


cdef struct Policy:
    Forbidding forbidding
    Score add_score
    Score swap_score
    Perturbation perturbation
    int round_steps  # L
    int sample_size  # t
    int tabu_tenure  # L_t
    int threshold_bound  # ub_thre
    int rho  # in thousandths
    int return_probability  # p, in thousandths
    int runner_up_probability  # in thousandths


cdef struct Walk:
    State* state
    Policy policy
    Random random
    Plex plex
    const int* original  # the reduced graph's vertices in the input's numbering, or NULL
    int64_t step

    # By vertex. Those that have not moved in this round hold a zero in the last three.
    int64_t* frequency  # the paper's freq and score_lbs, less their initial 1
    int64_t* backbone
    int* threshold  # the paper's thred, less its initial 1
    int* wait  # thred − conf, for the blocked
    int64_t* tabu_until  # the first step at which it is no longer tabu

    Quad* blocked  # the outsiders with conf < thred
    int* moved  # the vertices that have left in this round
    int moved_count
    int* shrunk  # the paper's TempSet, during CorePerturb
    unsigned char* is_shrunk
    int* listed  # room for a list of vertices, as is `spare`
    int* spare
    PyObject* trace  # NULL, or a list that receives every move


cdef inline int open_round_memory(Walk* walk) except -1 nogil:
    cdef Arena* arena = &walk.state.arena
    cdef int n = walk.plex.graph.n
    walk.threshold = new_ints(arena, n)
    walk.wait = new_ints(arena, n)
    walk.tabu_until = new_longs(arena, n)
    walk.blocked = new_quads(arena, quads_for(n))
    walk.moved = new_ints(arena, n + 1)
    walk.moved_count = 0
    walk.shrunk = new_ints(arena, n)
    walk.is_shrunk = new_bytes(arena, n)
    walk.listed = new_ints(arena, n + 1)
    walk.spare = new_ints(arena, n + 1)
    return 0


cdef inline bint is_allowed(const Walk* walk, int v) noexcept nogil:
    if walk.policy.forbidding == TABU:
        return walk.tabu_until[v] <= walk.step
    return not has_bit(<Word*>walk.blocked, v)


cdef inline bint _moves_often(Walk* walk, int v) noexcept nogil:
    """Whether v has moved more often than over four fifths of a random sample."""
    cdef int u, left = walk.policy.sample_size
    cdef int tolerated = left - <int>(4 * <int64_t>left // 5) - 1
    while 0 <= tolerated < left:
        u = random_below(&walk.random, walk.plex.graph.n)
        tolerated -= walk.frequency[u] >= walk.frequency[v]
        left -= 1
    return tolerated >= 0


cdef inline void _apply_add_rule(Walk* walk, int v) noexcept nogil:
    cdef int i, u
    cdef Forbidding forbidding = walk.policy.forbidding
    for i in range(list_neighbours(&walk.plex, walk.spare, v, walk.blocked)):
        u = walk.spare[i]
        walk.wait[u] -= 1
        (<Word*>walk.blocked)[u >> 6] ^= <Word>(walk.wait[u] == 0) << (u & 63)
    walk.threshold[v] += forbidding != SCC
    if forbidding != DCC and walk.threshold[v] + 1 >= walk.policy.threshold_bound:
        walk.threshold[v] = -1 if forbidding == RBCC and not _moves_often(walk, v) else 0


cdef inline void _note_entry(Walk* walk, int v) noexcept nogil:
    walk.state.nodes += 1
    walk.frequency[v] += 1
    clear_bit(<Word*>walk.blocked, v)


cdef inline void _note_departure(Walk* walk, int v, int tenure) noexcept nogil:
    walk.state.nodes += 1
    walk.frequency[v] += 1
    walk.moved[walk.moved_count] = v
    walk.moved_count += walk.tabu_until[v] == 0
    walk.tabu_until[v] = walk.step + tenure + 1
    walk.wait[v] = walk.threshold[v] + 1
    (<Word*>walk.blocked)[v >> 6] |= <Word>(walk.wait[v] > 0) << (v & 63)


cdef inline void add(Walk* walk, int v, const char* cause) noexcept nogil:
    exchange(&walk.plex, -1, v)
    _note_entry(walk, v)
    if walk.policy.forbidding != TABU:
        _apply_add_rule(walk, v)
    _record(walk, cause, -1, v)


cdef inline void swap(Walk* walk, int leaving, int entering, int tenure) noexcept nogil:
    exchange(&walk.plex, leaving, entering)
    _note_departure(walk, leaving, tenure)
    _note_entry(walk, entering)
    _record(walk, "swap", leaving, entering)


cdef inline void drop(Walk* walk, int v, int tenure, const char* cause) noexcept nogil:
    exchange(&walk.plex, v, -1)
    _note_departure(walk, v, tenure)
    _record(walk, cause, v, -1)


cdef inline void forget_round(Walk* walk) noexcept nogil:
    """Reset what lasts for one round, at a cost that is independent of the graph's size."""
    cdef int i, v
    for i in range(walk.plex.size):
        walk.threshold[walk.plex.members[i]] = 0
    for i in range(walk.moved_count):
        v = walk.moved[i]
        walk.threshold[v] = walk.wait[v] = walk.tabu_until[v] = 0
        clear_bit(<Word*>walk.blocked, v)
    walk.moved_count = 0


cdef inline void _record(Walk* walk, const char* cause, int leaving, int entering) noexcept nogil:
    if walk.trace != NULL:
        with gil:
            (<list>walk.trace).append((cause.decode(), leaving, entering, _snapshot(walk)))


cdef inline list _listed_moves(Walk* walk, Move move):
    return [walk.spare[i] for i in range(list_moves(&walk.plex, walk.spare, move))]


cdef inline dict _snapshot(Walk* walk):
    """Every counter, for the tests to recompute. Vertices have the reduced graph's numbers."""
    cdef Plex* plex = &walk.plex
    cdef int v, n = plex.graph.n
    return {
        "step": walk.step,
        "original": [v if walk.original == NULL else walk.original[v] for v in range(n)],
        "inside": [inside_of(plex, v) for v in range(n)],
        "saturated": sorted([walk.spare[v] for v in range(list_saturated(plex, walk.spare))]),
        "moves": [sorted(_listed_moves(walk, move)) for move in (ADD, SWAP, PUSH)],
        "allowed": [is_allowed(walk, v) for v in range(n)],
        "thred": [walk.threshold[v] + 1 for v in range(n)],
        "freq": [walk.frequency[v] + 1 for v in range(n)],
        "lbs": [walk.backbone[v] + 1 for v in range(n)],
    }
