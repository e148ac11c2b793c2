# A k-plex of at least 2k - 1 vertices has diameter two, so those that contain a given anchor lie
# among the anchor's neighbours and theirs.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.checks cimport invariant
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.lists cimport Lists, find_arc, first_arc_from, list_length

cdef enum:
    MOST_SPARED = 32


cdef struct TwoHop:
    int* members  # the anchor, then the others; gathered in descending order
    int count
    int* slot  # by vertex; zero between calls, so that `load_subgraph` can borrow it
    int* common  # by vertex: its neighbours among the anchor's; zero between calls
    int* spare


# What a solution that holds the anchor must have, at least.
cdef struct Demands:
    int size
    int degree  # of the anchor
    int common_if_adjacent  # neighbours that the anchor shares with another member
    int common_if_apart  # positive
    int hub_degree  # a list of this length is not read if that can be avoided


cdef inline int open_two_hop(Arena* arena, int n, TwoHop* out) except -1 nogil:
    out.members, out.slot = new_ints(arena, n + 1), new_ints(arena, n)
    out.common, out.spare = new_ints(arena, n), new_ints(arena, 3 * <size_t>n + 1)
    return 0


cdef inline bint gather_two_hop(
    State* state, const Lists* lists, int anchor, int first, bint cascade, TwoHop* out
) noexcept nogil:
    """Collect the vertices from `first` on that can share an improving k-plex with the anchor.

    The threshold must be at least 2k - 2.
    """
    cdef int k = <int>state.k, size = state.threshold + 1
    cdef Demands demands = Demands(size, size - k, size - k - k, size - k - k + 2, INT_MAX)
    invariant(size >= k + k - 1, "two hops hold every improving k-plex")
    cdef const int* near = lists.neighbours + first_arc_from(lists, anchor, first)
    cdef int near_count = <int>(lists.neighbours + lists.end[anchor] - near)
    return gather_by_demands(state, lists, anchor, first, near, near_count, cascade, demands, out)


cdef inline bint gather_by_demands(
    State* state, const Lists* lists, int anchor, int first, const int* near, int near_count,
    bint cascade, Demands demands, TwoHop* out,
) noexcept nogil:
    """Collect the vertices from `first` on that meet the demands, and say if there are enough.

    `near` lists the anchor's neighbours from there on, or at least those that can meet them.
    With `cascade`, a neighbour of the anchor that is ruled out no longer counts as a common one.
    """
    cdef int i, v, reached, kept_near = 0
    invariant(demands.common_if_apart > 0, "a member is within two hops of the anchor")
    out.members[0], out.count = anchor, 1
    if near_count < demands.degree:
        return False

    # Starting the neighbours' counts at one keeps them off the list of reached vertices.
    out.common[anchor] = 1
    for i in range(near_count):
        invariant(out.common[near[i]] | out.slot[near[i]] == 0, "counts are zero between calls")
        out.common[near[i]] = out.slot[near[i]] = 1
    reached = _count_common(state, lists, near, near_count, first, demands, out)
    _rule_out_neighbours(state, lists, near, near_count, first, demands, cascade, out)
    for i in range(near_count):
        v = near[i]
        out.members[1 + kept_near] = v
        kept_near += out.slot[v]
        out.common[v] = out.slot[v] = 0
    out.common[anchor], out.count = 0, 1 + kept_near
    for i in range(reached):
        v = out.spare[i]
        out.members[out.count] = v
        out.count += out.common[v] >= demands.common_if_apart
        out.common[v] = 0
    if kept_near < demands.degree or out.count < demands.size or stopped(state):
        return False
    for i in range(1, out.count):
        out.spare[i - 1] = lists.n - out.members[i]
    sort_by_keys(out.members + 1, out.spare, out.count - 1, out.spare + out.count)
    return True


cdef inline int _count_common(
    State* state, const Lists* lists, const int* near, int near_count, int first, Demands demands,
    TwoHop* out,
) noexcept nogil:
    """Lists the non-neighbours that it reaches in `spare`, and returns their number.

    One that needs c common neighbours is reached without any c - 1 hubs, and then looked up.
    """
    cdef int hubs[MOST_SPARED]
    cdef int i, j, w, reached = 0, spared = 0
    cdef int most_spared = min(demands.common_if_apart - 1, <int>MOST_SPARED)
    cdef int64_t arc
    for i in range(near_count):
        if stopped(state):
            break
        if spared < most_spared and list_length(lists, near[i]) >= demands.hub_degree:
            hubs[spared] = near[i]
            spared += 1
            continue
        for arc in range(first_arc_from(lists, near[i], first), lists.end[near[i]]):
            w = lists.neighbours[arc]
            out.spare[reached] = w
            reached += out.common[w] == 0
            out.common[w] += 1
    for i in range(spared):
        for j in range(near_count + reached):
            w = near[j] if j < near_count else out.spare[j - near_count]
            out.common[w] += find_arc(lists, w, hubs[i]) >= 0
    return reached


cdef inline void _rule_out_neighbours(
    State* state, const Lists* lists, const int* near, int near_count, int first, Demands demands,
    bint cascade, TwoHop* out,
) noexcept nogil:
    """Clear the slot of each neighbour with too few common neighbours."""
    cdef int* queue = out.spare + lists.n + 1
    cdef int i, v, w, waiting = 0, need = demands.common_if_adjacent
    cdef int64_t arc
    for i in range(near_count):
        if out.common[near[i]] <= need:
            out.slot[near[i]], queue[waiting] = 0, near[i]
            waiting += 1
    i = 0
    while cascade and i < waiting and not stopped(state):
        if near_count - waiting < demands.degree:
            break
        v = queue[i]
        i += 1
        if list_length(lists, v) >= demands.hub_degree:
            continue
        for arc in range(first_arc_from(lists, v, first), lists.end[v]):
            w = lists.neighbours[arc]
            out.common[w] -= 1
            if out.slot[w] & (out.common[w] == need):
                out.slot[w], queue[waiting] = 0, w
                waiting += 1


cdef inline bint keep_core(State* state, const Lists* lists, TwoHop* gathered) noexcept nogil:
    """Drop the members with too few neighbours among the others; say if the anchor is left.

    On sparse graphs this shrinks a subproblem by far, before it costs a bit matrix.
    """
    cdef int* inside = gathered.slot
    cdef int* degree = gathered.common
    cdef int* queue = gathered.spare
    cdef int i, v, w, inner, waiting = 0, kept = 0, need = state.threshold + 1 - <int>state.k
    cdef int64_t arc
    for i in range(gathered.count):
        inside[gathered.members[i]] = 1
    for i in range(gathered.count):
        if stopped(state):
            break
        v, inner = gathered.members[i], 0
        for arc in range(lists.begin[v], lists.end[v]):
            inner += inside[lists.neighbours[arc]]
        degree[v], queue[waiting] = inner, v
        waiting += inner < need
    while waiting and degree[gathered.members[0]] >= need and not stopped(state):
        waiting -= 1
        v = queue[waiting]
        for arc in range(lists.begin[v], lists.end[v]):
            w = queue[waiting] = lists.neighbours[arc]
            degree[w] -= inside[w]
            waiting += inside[w] & (degree[w] == need - 1)
    cdef bint anchored = degree[gathered.members[0]] >= need
    for i in range(gathered.count):
        v = gathered.members[kept] = gathered.members[i]
        kept += degree[v] >= need
        inside[v] = degree[v] = 0
    gathered.count = kept
    return anchored and kept > state.threshold and not stopped(state)
