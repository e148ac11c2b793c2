# From the input graph to its ordered core, with a first solution and first upper bounds.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport Word, clear_bit, copy_bits, set_first, subtract, words_for
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.pages cimport many_ints
from cython_ext.base.sets cimport occupied, take_first
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.engine.context cimport Core, Problem, Search
from cython_ext.engine.handover cimport hand_over, is_surely_left
from cython_ext.engine.numbering cimport number_core, number_unpeeled, rows_are_in_order
from cython_ext.engine.rules cimport WARM_START
from cython_ext.graph.cores cimport Peeling, core_start, feasible_tail
from cython_ext.graph.lists cimport has_lower_degree
from cython_ext.graph.matrix cimport bit_matrix
from cython_ext.graph.ordering cimport CACHED_VERTICES, most_of, peel_large
from cython_ext.graph.survivors cimport (
    Survivors, approach_core, choose_by_degree, extract, percent_of_graph,
)

cdef enum:
    MUCH_PERCENT = 50
    CACHED_PERCENT = 33  # a graph that fits the cache is cheaper to peel


cdef inline int build_core(Search* search) except -1 nogil:
    cdef Survivors survivors
    choose_survivors(search, &survivors)
    return build_core_from(search, &survivors)


cdef inline int choose_survivors(const Search* search, Survivors* out) except -1 nogil:
    """By their degrees, vertices that hold every improving solution."""
    cdef State* state = search.state
    if not has_lower_degree(&state.graph, least_degree(search)):  # as in many a mesh
        return choose_by_degree(state, &state.graph, state.graph.n, out)
    choose_by_degree(state, &state.graph, least_degree(search), out)
    # Beyond these shares, one peeling of the whole graph takes less than rounds and a copy.
    if percent_of_graph(out) > (CACHED_PERCENT if out.graph.n <= CACHED_VERTICES else MUCH_PERCENT):
        choose_by_degree(state, &state.graph, 0, out)
        out.degree = least_degree(search)
    approach_core(state, out)
    return 0


cdef inline int build_core_from(Search* search, const Survivors* survivors) except -1 nogil:
    cdef State* state = search.state
    cdef Core* core = &search.core
    cdef int v, bound = 0
    for v in range(order_core(search, survivors, True)):
        bound = max(bound, search.queue.root_bound[v])
    if core.matrix != NULL:
        bound = min(bound, colour_bound(
            search, core.matrix, core.graph.n, new_bitsets(&state.arena, 2, core.words)
        ))
    if not stopped(state):
        tighten(state, bound)
    return 0


cdef inline int least_degree(const Search* search) noexcept nogil:
    return max(0, search.state.threshold + 1 - search.problem.degree_gap)


cdef inline int least_shared(const State* state, const Problem* problem) noexcept nogil:
    """By two adjacent members of an improving solution."""
    return state.threshold + 1 - problem.near_gap


cdef inline int64_t _degeneracy_bound(const Search* search, int degeneracy) noexcept nogil:
    """Counted from the dense end, the i-th member beyond a clique misses i earlier ones."""
    cdef const Problem* problem = &search.problem
    cdef int64_t extra = 1
    while extra < problem.degree_gap and (
        not search.rules & WARM_START
        or search.kernel.is_solution(search.state.k, extra + 1, extra * (extra + 1) // 2)
    ):
        extra += 1
    return degeneracy + extra


cdef inline int order_core(
    Search* search, const Survivors* survivors, bint is_complete
) except -1 nogil:
    """Make the core from these vertices, and return its size. Incomplete if `stopped`.

    They give bounds only if they are complete, and so hold every improving solution.
    """
    cdef State* state = search.state
    cdef Core* core = &search.core
    cdef Csr graph = state.graph
    cdef const int* original = NULL
    cdef int v, size, gap = search.problem.degree_gap
    if survivors.count < most_of(graph.n):
        original = extract(state, survivors, &graph)
    if stopped(state):
        return 0
    cdef bint needs_tail = not is_complete or state.best_size == 0
    if needs_tail or not number_unpeeled(
        state, &graph, least_degree(search), search.problem.near_gap, core
    ):
        if not _number_by_peeling(search, &graph, original, is_complete):
            return 0
    invariant(rows_are_in_order(state, core), "rows ascend, and their lower parts are counted")
    size = core.graph.n
    search.queue.root_bound = many_ints(&state.arena, size)
    search.queue.promise = new_ints(&state.arena, size)
    core.number = many_ints(&state.arena, state.graph.n)
    for v in range(state.graph.n):
        core.number[v] = size
    for v in range(size):
        search.queue.root_bound[v] = min(core.lower_degree[v] + gap, v + 1)
        if original != NULL:
            core.original[v] = original[core.original[v]]
        core.number[core.original[v]] = v
    core.words = words_for(size)
    if core.matrix == NULL and <int64_t>size * core.words <= edge_count(&core.graph):
        core.matrix = bit_matrix(state, &core.graph)
    return size


cdef inline bint _number_by_peeling(
    Search* search, const Csr* graph, const int* original, bint is_complete
) except -1 nogil:
    """False if nothing is left to search, or if `stopped`."""
    cdef State* state = search.state
    cdef Peeling peeling
    cdef int tail
    peel_large(state, graph, least_degree(search), &peeling)
    if stopped(state):
        return False
    if search.rules & WARM_START:
        tail = feasible_tail(&peeling, graph.n, state.k, search.kernel.is_solution)
        offer(state, peeling.order + graph.n - tail, tail, original)
    if is_complete:
        tighten(state, _degeneracy_bound(search, peeling.degeneracy))
        # In so thin a graph, the heuristics would not reach the sizes that matrices are good at.
        # A k-plex's core is built all the same, for `is_left_to_lists` to sample.
        if 2 * peeling.degeneracy <= state.threshold + 1 and is_surely_left(search, graph):
            hand_over(search)
    if state.upper_bound <= state.threshold:
        return False

    cdef int size = graph.n - core_start(&peeling, graph.n, least_degree(search))
    number_core(state, graph, &peeling, size, &search.core)
    return not stopped(state)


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
