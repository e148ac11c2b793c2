# From the input graph to its ordered core, with a first solution and first upper bounds.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport Word, clear_bit, copy_bits, set_first, subtract, words_for
from cython_ext.base.csr cimport edge_count
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.engine.context cimport Core, Search
from cython_ext.engine.rules cimport WARM_START
from cython_ext.engine.sets cimport occupied, take_first
from cython_ext.graph.cores cimport Peeling, core_start, feasible_tail, induce, peel
from cython_ext.graph.matrix cimport bit_matrix


cdef inline int build_core(Search* search) except -1 nogil:
    cdef State* state = search.state
    cdef Core* core = &search.core
    cdef Peeling peeling
    cdef int v, tail, bound, n = state.graph.n, gap = search.problem.degree_gap
    peel(state, &state.graph, &peeling)
    if stopped(state):
        return 0
    if search.rules & WARM_START:
        tail = feasible_tail(&peeling, n, search.problem.k, search.kernel.is_solution)
        offer(state, peeling.order + n - tail, tail, NULL)
    tighten(state, <int64_t>peeling.degeneracy + gap)

    cdef int size = n - core_start(&peeling, n, <int64_t>state.threshold + 1 - gap)
    core.original = new_ints(&state.arena, size)
    core.lower_degree = new_ints(&state.arena, size)
    search.queue.root_bound = new_ints(&state.arena, size)
    for v in range(size):
        core.original[v] = peeling.order[n - 1 - v]
        core.lower_degree[v] = peeling.degree[core.original[v]]
        search.queue.root_bound[v] = min(core.lower_degree[v] + gap, v + 1)
    core.number = peeling.position
    for v in range(n):
        core.number[v] = n - 1 - core.number[v]
    induce(state, &state.graph, core.original, size, &core.graph)
    core.words = words_for(size)
    if not stopped(state) and <int64_t>size * core.words <= edge_count(&core.graph):
        core.matrix = bit_matrix(state, &core.graph)
        bound = colour_bound(search, core.matrix, size, new_bitsets(&state.arena, 2, core.words))
        if not stopped(state):
            tighten(state, bound)
    return 0


cdef inline int colour_bound(Search* search, const Word* rows, int n, Word* spare) noexcept nogil:
    """A bound on the solutions in a bit matrix. `spare` holds two bitsets."""
    cdef int v, size, words = words_for(n), bound = search.problem.beyond_colours
    cdef Word* uncoloured = spare
    cdef Word* pool = spare + words
    set_first(uncoloured, n, words)
    while occupied(uncoloured, words) and not stopped(search.state):
        copy_bits(pool, uncoloured, words)
        size = 0
        v = take_first(pool, words)
        while v >= 0:
            size += 1
            clear_bit(uncoloured, v)
            subtract(pool, pool, rows + <size_t>v * words, words)
            v = take_first(pool, words)
        bound += min(size, search.problem.per_colour)
    return bound
