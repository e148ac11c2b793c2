# The sparse layout: each vertex counts its neighbours among the members and among the saturated
# members. A move walks the lists of the vertices that move or whose saturation changes.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport allocate, new_bytes, new_ints
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State


cdef enum Move:
    ADD
    SWAP
    PUSH  # the vertex fits neither, so several members may have to leave


cdef struct Tally:
    int inside  # neighbours among the members
    int guards  # neighbours among the saturated members


cdef struct CountLists:
    Csr graph
    int k
    Tally* tally
    unsigned char* is_member
    unsigned char* is_saturated
    unsigned char* seen  # all zero between calls
    int* saturated
    int saturated_count


cdef inline int open_lists(State* state, const Csr* graph, CountLists* lists) except -1 nogil:
    lists.graph, lists.k, lists.saturated_count = graph[0], <int>state.k, 0
    lists.tally = <Tally*>allocate(&state.arena, graph.n, sizeof(Tally))
    lists.is_member = new_bytes(&state.arena, graph.n)
    lists.is_saturated = new_bytes(&state.arena, graph.n)
    lists.seen = new_bytes(&state.arena, graph.n)
    lists.saturated = new_ints(&state.arena, graph.n + 1)
    return 0


cdef inline void _spread(CountLists* lists, int v, int inside, bint saturated) noexcept nogil:
    """Tell v's neighbours that it has entered (1), stayed (0) or left (−1), and how it stands."""
    cdef int64_t e
    cdef int guards = saturated - lists.is_saturated[v]
    cdef Tally* tally
    lists.is_saturated[v] = saturated
    for e in range(lists.graph.offsets[v], lists.graph.offsets[v + 1]):
        tally = &lists.tally[lists.graph.neighbours[e]]
        tally.inside += inside
        tally.guards += guards


cdef inline void lists_exchange(
    CountLists* lists, int leaving, int entering, const int* members, int size
) noexcept nogil:
    """Either vertex may be −1. `members` are those afterwards."""
    cdef int i, v, count = 0, least = size - lists.k
    cdef bint saturated
    if leaving >= 0:
        lists.is_member[leaving] = False
        _spread(lists, leaving, -1, False)
    if entering >= 0:
        lists.is_member[entering] = True
        _spread(lists, entering, 1, lists.tally[entering].inside == least)
    for i in range(size):
        v = members[i]
        saturated = lists.tally[v].inside == least
        if saturated != lists.is_saturated[v]:
            _spread(lists, v, 0, saturated)
        lists.saturated[count] = v
        count += saturated
    lists.saturated_count = count


cdef inline void _bring_forward(const Csr* graph, int* vertices, int count) noexcept nogil:
    """Put a vertex of the lowest degree first."""
    cdef int i, best = 0
    for i in range(1, count):
        if degree_of(graph, vertices[i]) < degree_of(graph, vertices[best]):
            best = i
    vertices[0], vertices[best] = vertices[best], vertices[0]


cdef inline int lists_moves(
    CountLists* lists, int* out, Move move, const int* members, int size
) noexcept nogil:
    """The members' neighbours that fit the move.

    One that tolerates j misses is adjacent to one of any j + 1 members, so few lists need a walk.
    """
    cdef int i, v, miss, crit, count = 0, walks = size, k = lists.k
    cdef int saturated = lists.saturated_count, most_crit = move == SWAP
    cdef int64_t e
    cdef bint fits, can_add
    if move != PUSH and saturated > most_crit:
        members, walks = lists.saturated, most_crit + 1
        for i in range(walks):
            _bring_forward(&lists.graph, lists.saturated + i, saturated - i)
    elif move != PUSH:
        walks = min(size, k + most_crit)
    for i in range(walks):
        for e in range(lists.graph.offsets[members[i]], lists.graph.offsets[members[i] + 1]):
            v = lists.graph.neighbours[e]
            miss, crit = size - lists.tally[v].inside, saturated - lists.tally[v].guards
            fits = (miss <= k) & (crit <= 1)
            if fits != (move == PUSH):
                can_add = (miss < k) & (crit == 0)
                fits = (can_add == (move == ADD)) & ((lists.is_member[v] | lists.seen[v]) == 0)
                lists.seen[v] |= fits
                out[count] = v
                count += fits
    for i in range(count):
        lists.seen[out[i]] = False
    return count


cdef inline int lists_missed(
    CountLists* lists, int* out, const int* among, int size, int v
) noexcept nogil:
    cdef int i, count = 0
    cdef int64_t e
    for i in range(size):
        lists.seen[among[i]] = True
    for e in range(lists.graph.offsets[v], lists.graph.offsets[v + 1]):
        lists.seen[lists.graph.neighbours[e]] = False
    for i in range(size):
        out[count] = among[i]
        count += lists.seen[among[i]]
        lists.seen[among[i]] = False
    return count
