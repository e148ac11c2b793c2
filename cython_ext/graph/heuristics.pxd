# First solutions for the exact k-plex solvers, on adjacency lists. Each offers what it finds.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.cores cimport Peeling, feasible_tail, is_plex, plex_bound

cdef enum:
    CLIQUE_STARTS = 10


cdef inline int offer_peeled(State* state, const Peeling* peeling) noexcept nogil:
    """Offer the longest tail of the input graph's order that is a k-plex, and return its size.

    Also reports the upper bound that the order proves.
    """
    cdef const Csr* graph = &state.graph
    cdef int size = feasible_tail(peeling, graph.n, state.k, is_plex)
    offer(state, peeling.order + graph.n - size, size, NULL)
    tighten(state, plex_bound(peeling, graph.n, state.k))
    return size


cdef inline int offer_extended_tail(State* state, const Peeling* peeling, int size) except -1 nogil:
    """Extend the input graph's last `size` vertices, a k-plex, by earlier ones that fit."""
    cdef const Csr* graph = &state.graph
    cdef Block* mark = state.arena.top
    cdef int* solution = new_ints(&state.arena, graph.n)
    cdef int* inner = new_ints(&state.arena, graph.n)  # neighbours in the solution
    cdef unsigned char* member = new_bytes(&state.arena, graph.n)
    cdef int i, v, count = 0
    cdef int64_t arc
    for i in range(graph.n - 1, -1, -1):
        if stopped(state):
            break
        v = peeling.order[i]
        if count < size or _fits(state, v, solution, count, inner, member):
            solution[count], member[v] = v, True
            count += 1
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                inner[graph.neighbours[arc]] += 1
    offer(state, solution, count, NULL)
    release(&state.arena, mark)
    return 0


cdef inline bint _fits(
    const State* state, int v, const int* solution, int size, const int* inner,
    const unsigned char* member,
) noexcept nogil:
    cdef int i, u, saturated = 0
    cdef int64_t arc
    if inner[v] + state.k <= size:
        return False
    for i in range(size):
        saturated += inner[solution[i]] + state.k == size
    for arc in range(state.graph.offsets[v], state.graph.offsets[v + 1]):
        u = state.graph.neighbours[arc]
        saturated -= member[u] & (inner[u] + state.k == size)
    return saturated == 0


cdef struct CliqueGrowth:
    int* clique
    int* common  # the clique's common neighbours
    int* inner  # by common neighbour: its neighbours among them
    int* degree  # by vertex, without the earlier starts; -1 for those
    int* level  # by vertex: a common neighbour has the clique's current level
    int current


cdef inline int offer_greedy_cliques(State* state) except -1 nogil:
    """Grow a clique from each of the input graph's ten vertices of highest degree."""
    cdef const Csr* graph = &state.graph
    cdef Block* mark = state.arena.top
    cdef CliqueGrowth growth
    cdef int v, start, _attempt
    cdef int64_t arc
    growth.clique, growth.common = new_ints(&state.arena, graph.n), new_ints(&state.arena, graph.n)
    growth.inner, growth.degree = new_ints(&state.arena, graph.n), new_ints(&state.arena, graph.n)
    growth.level, growth.current = new_ints(&state.arena, graph.n), 0
    for v in range(graph.n):
        growth.degree[v] = degree_of(graph, v)
    for _attempt in range(min(graph.n, <int>CLIQUE_STARTS)):
        if stopped(state):
            break
        start = _first_maximum(growth.degree, graph.n)
        growth.degree[start] = -1
        for arc in range(graph.offsets[start], graph.offsets[start + 1]):
            growth.degree[graph.neighbours[arc]] -= growth.degree[graph.neighbours[arc]] > 0
        _grow_clique(state, &growth, start)
    release(&state.arena, mark)
    return 0


cdef inline int _first_maximum(const int* values, int count) noexcept nogil:
    cdef int i, top = values[0]
    for i in range(count):
        top = max(top, values[i])
    i = 0
    while values[i] != top:
        i += 1
    return i


cdef inline void _grow_clique(State* state, CliqueGrowth* growth, int start) noexcept nogil:
    """Keep adding the common neighbour that has the most neighbours among the others."""
    cdef const Csr* graph = &state.graph
    cdef int i, u, v, size = 1, count = 0
    cdef int64_t arc
    growth.clique[0] = start
    growth.current += 1
    for arc in range(graph.offsets[start], graph.offsets[start + 1]):
        v = graph.neighbours[arc]
        if growth.degree[v] >= 0:
            growth.common[count], growth.level[v] = v, growth.current
            count += 1
    _count_inner(state, growth, count)
    while count and size + count > state.best_size and not stopped(state):
        u = growth.common[0]
        for i in range(1, count):
            v = growth.common[i]
            if growth.inner[v] > growth.inner[u] or (
                growth.inner[v] == growth.inner[u] and growth.degree[v] > growth.degree[u]
            ):
                u = v
        growth.clique[size] = u
        size += 1
        count = _keep_neighbours(state, growth, u, count)
    offer(state, growth.clique, size, NULL)


cdef inline int _keep_neighbours(
    State* state, CliqueGrowth* growth, int u, int count
) noexcept nogil:
    cdef const Csr* graph = &state.graph
    cdef int i, v, kept = 0
    cdef int64_t arc
    for arc in range(graph.offsets[u], graph.offsets[u + 1]):
        v = graph.neighbours[arc]
        growth.level[v] += growth.level[v] == growth.current
    growth.current += 1
    for i in range(count):
        if growth.level[growth.common[i]] == growth.current:
            growth.common[i], growth.common[kept] = growth.common[kept], growth.common[i]
            kept += 1
    # Walk the lists of whichever side is smaller.
    if kept < count - kept:
        _count_inner(state, growth, kept)
    else:
        for i in range(kept, count):
            if stopped(state):
                break
            v = growth.common[i]
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                growth.inner[graph.neighbours[arc]] -= 1
    return kept


cdef inline void _count_inner(State* state, CliqueGrowth* growth, int count) noexcept nogil:
    cdef int i, v, inner
    cdef int64_t arc
    for i in range(count):
        if stopped(state):
            return
        v, inner = growth.common[i], 0
        for arc in range(state.graph.offsets[v], state.graph.offsets[v + 1]):
            inner += growth.level[state.graph.neighbours[arc]] == growth.current
        growth.inner[v] = inner
