# Ordering a dense core by a partition into largest independent sets. Where a graph is built from
# such sets, greedy colouring finds them only in this order. After Li, Jiang and Manyà's MoMC.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport Word, clear_bit, copy_bits, intersect, set_first, subtract
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.sets cimport take_first
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.engine.context cimport Core, Problem, Search
from cython_ext.graph.dense cimport induce_dense
from cython_ext.graph.lists cimport count_lower

cdef enum:
    LARGEST_SET = 64
    STEPS_PER_EDGE = 3  # and one more, which is all that the first set gets
    DENSE_PERCENT = 55  # below that, independent sets are about as hard to find as cliques


cdef struct SetSearch:
    State* state
    const Word* rows
    int words
    int64_t steps_left
    int enough
    int best_size
    int best[LARGEST_SET]
    int chosen[LARGEST_SET]


cdef inline void _extend(SetSearch* search, Word* candidates, int size) noexcept nogil:
    """Find a larger independent set. Three bitsets for each further level follow `candidates`."""
    cdef int i, v, words = search.words
    cdef Word* pending = candidates + words
    cdef Word* pool = pending + words
    if size > search.best_size:
        search.best_size = size
        for i in range(size):
            search.best[i] = search.chosen[i]
    copy_bits(pending, candidates, words)
    for _ in range(search.best_size - size):  # a clique gives the set one vertex at most
        copy_bits(pool, pending, words)
        v = take_first(pool, words)
        while v >= 0:
            search.steps_left -= 1
            clear_bit(pending, v)
            intersect(pool, pool, search.rows + <size_t>v * words, words)
            v = take_first(pool, words)
    v = take_first(pending, words)
    while v >= 0 and search.best_size < search.enough and search.steps_left > 0:
        if stopped(search.state):
            break
        search.chosen[size] = v
        clear_bit(candidates, v)
        subtract(pool + words, candidates, search.rows + <size_t>v * words, words)
        _extend(search, pool + words, size + 1)
        v = take_first(pending, words)


cdef inline int _partition(State* state, const Core* core, int* order, int* sizes) except -1 nogil:
    """List the vertices set by set, and count the sets. 0 if they are uneven or hard to find."""
    cdef SetSearch search
    cdef int i, sets = 0, listed = 0, words = core.words, n = core.graph.n
    cdef Word* rest = new_bitsets(&state.arena, 1 + 3 * (LARGEST_SET + 1), words)
    search.state, search.rows, search.words = state, core.matrix, words
    search.steps_left, search.enough = edge_count(&core.graph), LARGEST_SET
    set_first(rest, n, words)
    while listed < n:
        search.best_size = 0
        copy_bits(rest + words, rest, words)
        _extend(&search, rest + words, 0)
        if search.steps_left <= 0 or stopped(state):
            return 0
        if sets == 0:
            search.steps_left += STEPS_PER_EDGE * edge_count(&core.graph)
        for i in range(search.best_size):
            order[listed + i] = search.best[i]
            clear_bit(rest, search.best[i])
        sizes[sets] = search.enough = search.best_size
        sets, listed = sets + 1, listed + search.best_size
        # The sets must average four fifths of the first. In a random graph they dwindle instead.
        if 4 * (sets + (n - listed) // search.best_size) * sizes[0] > 5 * n:
            return 0
    return sets


cdef inline int order_by_partition(Search* search) except -1 nogil:
    """Renumber the core if it has such a partition. No worker may hold a subproblem."""
    cdef State* state = search.state
    cdef Core* core = &search.core
    cdef int n = core.graph.n
    if search.problem.per_colour > 1 or core.matrix == NULL:
        return 0
    if edge_count(&core.graph) < DENSE_PERCENT * <int64_t>n * n // 200:
        return 0
    cdef int* order = new_ints(&state.arena, n)
    cdef int* sizes = new_ints(&state.arena, n)
    cdef int sets = _partition(state, core, order, sizes)
    if sets > 0:
        tighten(state, sets + search.problem.beyond_colours)
        _renumber(search, order, sizes, sets)
    return 0


cdef inline int _renumber(
    Search* search, const int* order, const int* sizes, int sets
) except -1 nogil:
    cdef State* state = search.state
    cdef Problem* problem = &search.problem
    cdef Core* core = &search.core
    cdef Csr graph
    cdef int i, v = 0, n = core.graph.n
    cdef int* original = new_ints(&state.arena, n)
    cdef Word* matrix = induce_dense(state, &core.graph, order, n, &graph)
    if stopped(state):
        return 0
    for i in range(sets):
        for _ in range(sizes[i]):
            original[v] = core.original[order[v]]
            core.number[original[v]] = v
            core.lower_degree[v] = count_lower(&graph, v)
            search.queue.root_bound[v] = min(
                i + 1 + problem.beyond_colours, core.lower_degree[v] + problem.degree_gap
            )
            v += 1
    core.graph, core.original, core.matrix = graph, original, matrix
    return 0
