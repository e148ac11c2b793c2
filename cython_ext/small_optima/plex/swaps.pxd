# A tabu search over sets of the wanted size that lowers the members' total need. The exact search
# starts where the graph is sparsest, so this usually finds a solution first if there is one.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bytes, new_ints, new_longs
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport State
from cython_ext.small_optima.plex.node cimport add_around


cdef struct Swaps:
    Csr graph
    int quota
    int wanted
    Random random

    int* members
    int size
    unsigned char* is_member
    int* inside  # by vertex: its neighbours among the members
    int* relief  # by vertex: its needy neighbours; zero between steps
    int* touched
    int64_t* frozen_until  # by vertex: the first step at which it may move again

    int64_t step
    int64_t restart_at
    int64_t least_need  # since the last restart
    int64_t work


cdef struct SwapChoice:  # the best offer so far, with ties broken uniformly
    int item
    int64_t value
    int ties


cdef inline void _consider(
    SwapChoice* best, Random* random, int item, int64_t value
) noexcept nogil:
    if best.ties == 0 or value > best.value:
        best[0] = SwapChoice(item, value, 1)
    elif value == best.value:
        best.ties += 1
        if random_below(random, best.ties) == 0:
            best.item = item


cdef inline int open_swaps(
    State* state, const Csr* graph, int quota, int wanted, Swaps* swaps
) except -1 nogil:
    swaps.graph, swaps.quota, swaps.wanted = graph[0], quota, wanted
    swaps.random.state = wanted  # an exact solver's tree never depends on the seed
    swaps.members = new_ints(&state.arena, wanted + 1)
    swaps.is_member = new_bytes(&state.arena, graph.n)
    swaps.inside = new_ints(&state.arena, graph.n)
    swaps.relief = new_ints(&state.arena, graph.n)
    swaps.touched = new_ints(&state.arena, graph.n)
    swaps.frozen_until = new_longs(&state.arena, graph.n)
    swaps.size, swaps.step, swaps.work = 0, 0, 0
    _expect_progress(swaps, <int64_t>quota * wanted + 1)
    return 0


cdef inline void _expect_progress(Swaps* swaps, int64_t need) noexcept nogil:
    swaps.least_need, swaps.restart_at = need, swaps.step + 4 * <int64_t>swaps.wanted


cdef inline void swap_in(Swaps* swaps, int v) noexcept nogil:
    swaps.members[swaps.size] = v
    swaps.size += 1
    swaps.is_member[v] = True
    swaps.frozen_until[v] = swaps.step + 1 + random_below(&swaps.random, 3)
    add_around(&swaps.graph, v, swaps.inside, 1)


cdef inline void _swap_out(Swaps* swaps, int place) noexcept nogil:
    cdef int v = swaps.members[place]
    swaps.size -= 1
    swaps.members[place] = swaps.members[swaps.size]
    swaps.is_member[v] = False
    swaps.frozen_until[v] = swaps.step + 3 + random_below(&swaps.random, 7)
    add_around(&swaps.graph, v, swaps.inside, -1)


cdef inline int _shortage(const Swaps* swaps, int v) noexcept nogil:
    return max(swaps.quota - swaps.inside[v], 0)


cdef inline int _best_entrant(Swaps* swaps) noexcept nogil:
    cdef int i, u, v, needy, count = 0
    cdef int64_t e, gain
    cdef SwapChoice best = SwapChoice(0, 0, 0)
    for i in range(swaps.size):
        u = swaps.members[i]
        needy = _shortage(swaps, u) > 0
        swaps.work += degree_of(&swaps.graph, u)
        for e in range(swaps.graph.offsets[u], swaps.graph.offsets[u + 1]):
            v = swaps.graph.neighbours[e]
            if swaps.relief[v] == 0:
                swaps.touched[count] = v
                count += 1
            swaps.relief[v] = (swaps.relief[v] | 1) + 2 * needy  # the low bit marks a visit
    for i in range(count):
        v = swaps.touched[i]
        gain = (swaps.relief[v] >> 1) - _shortage(swaps, v)
        swaps.relief[v] = 0
        if not swaps.is_member[v] and swaps.frozen_until[v] <= swaps.step:
            _consider(&best, &swaps.random, v, gain * swaps.wanted + swaps.inside[v])
    if best.ties:
        return best.item
    v = random_below(&swaps.random, swaps.graph.n)
    while swaps.is_member[v]:
        v = (v + 1) % swaps.graph.n
    return v


cdef inline int _best_leaver(Swaps* swaps) noexcept nogil:
    """Its place among the members."""
    cdef int i, u, v
    cdef int64_t e, gain
    cdef SwapChoice best = SwapChoice(0, 0, 0)
    for i in range(swaps.size):
        u = swaps.members[i]
        if swaps.frozen_until[u] <= swaps.step:
            gain = _shortage(swaps, u)
            for e in range(swaps.graph.offsets[u], swaps.graph.offsets[u + 1]):
                v = swaps.graph.neighbours[e]
                gain -= swaps.is_member[v] & (swaps.inside[v] <= swaps.quota)
            _consider(&best, &swaps.random, i, gain * swaps.wanted - swaps.inside[u])
    return best.item


cdef inline bint swap_step(Swaps* swaps) noexcept nogil:
    """One move, on a graph with more than `wanted` vertices. True if the members are a solution."""
    cdef int i
    cdef int64_t need = 0
    swaps.step += 1
    swaps.work += 1
    if swaps.step >= swaps.restart_at:
        while swaps.size:
            _swap_out(swaps, 0)
        _expect_progress(swaps, <int64_t>swaps.quota * swaps.wanted + 1)
    swap_in(swaps, _best_entrant(swaps))
    if swaps.size < swaps.wanted:
        return False
    if swaps.size > swaps.wanted:
        _swap_out(swaps, _best_leaver(swaps))
    for i in range(swaps.size):
        need += _shortage(swaps, swaps.members[i])
    if need < swaps.least_need:
        _expect_progress(swaps, need)
    return need == 0
