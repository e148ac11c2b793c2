# FastLB: from every vertex, grow a clique by the candidate of highest degree. It ignores k.

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.published.kd_club.club cimport Palette, colour_list, new_palette
from cython_ext.published.kd_club.shrinking cimport (
    Shrinking, deselect, earlier_neighbours, live_row, select, selected_neighbours,
)


cdef struct Dive:
    State* state
    Shrinking* graph
    bint dynamic  # rank by degree among the candidates, not in the graph
    int* clique
    int* candidates  # ascending, and selected in the graph
    int count
    int* dropped
    int* inner_degree  # by vertex
    unsigned char* ruled_out  # by vertex: no larger clique holds it
    Palette palette


cdef inline void _count_inner_degrees(Dive* d) noexcept nogil:
    cdef int i, j, earlier
    for i in range(d.count):
        if stopped(d.state):
            return
        earlier = earlier_neighbours(d.graph, d.candidates, i, d.count)
        d.inner_degree[d.candidates[i]] = earlier
        for j in range(earlier):
            d.inner_degree[d.graph.found[j]] += 1


cdef inline void _keep_neighbours(Dive* d, int v) noexcept nogil:
    cdef Shrinking* g = d.graph
    cdef int i, j, dropped = 0, kept = 0
    cdef int adjacent = selected_neighbours(g, v, d.candidates, d.count)
    for i in range(d.count):
        if kept < adjacent and d.candidates[i] == g.found[kept]:
            d.candidates[kept] = d.candidates[i]
            kept += 1
        else:
            d.dropped[dropped] = d.candidates[i]
            dropped += 1
    d.count = kept
    deselect(g, d.dropped, dropped)
    if d.dynamic and kept <= 2 * dropped:
        _count_inner_degrees(d)
    elif d.dynamic:
        for i in range(dropped):
            for j in range(selected_neighbours(g, d.dropped[i], d.candidates, kept)):
                d.inner_degree[g.found[j]] -= 1


cdef inline int _next_member(const Dive* d, int needed) noexcept nogil:
    """The first candidate of highest rank, or -1 if they hold no clique of `needed` vertices."""
    cdef const int* rank = d.inner_degree if d.dynamic else d.graph.degree
    cdef int i, v, best = -1, able = 0
    for i in range(d.count):
        v = d.candidates[i]
        able += rank[v] >= needed - 1
        if best < 0 or rank[v] > rank[best]:
            best = v
    return best if able >= needed else -1


cdef inline bint _rule_out(Dive* d, int start) noexcept nogil:
    """Whether colouring shows that a dive is futile, which costs far less than a dynamic one."""
    cdef Shrinking* g = d.graph
    cdef const int* row = live_row(g, start)
    cdef int i, count = 0, best = d.state.best_size
    for i in range(g.degree[start]):
        d.candidates[count] = row[i]
        count += (g.degree[row[i]] >= best) & (not d.ruled_out[row[i]])
    d.ruled_out[start] = (
        count < best or colour_list(d.state, g, &d.palette, d.candidates, count, best) < best
    )
    return d.ruled_out[start]


cdef inline void _dive(Dive* d, int start) noexcept nogil:
    cdef Shrinking* g = d.graph
    cdef const int* row = live_row(g, start)
    cdef int i, v, size = 1, best = d.state.best_size
    d.clique[0], d.count = start, 0
    for i in range(g.degree[start]):
        d.candidates[d.count] = row[i]
        d.count += g.degree[row[i]] >= best
    if d.count < best:
        return
    select(g, d.candidates, d.count)
    if d.dynamic:
        _count_inner_degrees(d)
    while not stopped(d.state):
        v = _next_member(d, best + 1 - size)
        if v < 0:
            break
        d.clique[size] = v
        size += 1
        _keep_neighbours(d, v)
    deselect(g, d.candidates, d.count)
    offer(d.state, d.clique, size, NULL)


cdef inline int fast_lb(State* state, Shrinking* graph, bint dynamic) except -1 nogil:
    cdef Block* mark = state.arena.top
    cdef int start, n = graph.n
    cdef Dive d
    d.state, d.graph, d.dynamic = state, graph, dynamic
    d.clique, d.candidates = new_ints(&state.arena, n), new_ints(&state.arena, n)
    d.dropped, d.inner_degree = new_ints(&state.arena, n), new_ints(&state.arena, n)
    d.ruled_out = new_bytes(&state.arena, n)
    new_palette(&state.arena, n, &d.palette)
    for start in range(n):
        if stopped(state):
            break
        if graph.degree[start] >= state.best_size and not (dynamic and _rule_out(&d, start)):
            _dive(&d, start)
    release(&state.arena, mark)
    return 0
