# What comes before the search. The better the first solution, the less of a large graph has to be
# ordered, so the heuristics begin on samples of it.

from libc.math cimport sqrt
from libc.stdint cimport UINT32_MAX, int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport copy_bits, words_for
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport HEURISTIC, REDUCTION, State, enter_phase, stopped, tighten
from cython_ext.engine.context cimport Search, Worker
from cython_ext.engine.core cimport choose_survivors, order_core
from cython_ext.engine.handover cimport is_surely_left, try_root
from cython_ext.engine.partition cimport order_by_partition
from cython_ext.engine.pool cimport dismiss_workers, in_parallel, start_workers
from cython_ext.engine.root_filter cimport filter_roots
from cython_ext.engine.rules cimport (
    HUBS_FIRST, PARTITION_ORDER, PATIENCE, ROOT_FILTER, SIFTING, TWO_MODE, WARM_START,
)
from cython_ext.engine.sifting cimport Sifting, begin_sifting, choose_needed, sift
from cython_ext.engine.warm_start cimport polish
from cython_ext.graph.hubs cimport add_neighbours, are_apart, break_ties, choose_hubs, is_flat
from cython_ext.graph.survivors cimport Survivors, approach_core, degree_sum
from cython_ext.graph.two_mode cimport is_two_mode, two_mode_bound

cdef enum:
    SAMPLE_RATIO = 16  # the hubs bring no more than one in so many vertices
    WIDER_RATIO = 128  # a second sample seeks one in so many
    SECOND_HUBS = 32  # or is chosen among one in so many
    MOST_HOPS = 6
    EDGES_PER_TICK = 4  # of the exact search in a sample
    # With fewer or denser survivors, the order costs little beside their search.
    LEAST_SIFTED = 100000
    THIN_DEGREE = 40
    LARGE_GRAPH = 200000  # edges; a smaller one is ordered sooner than a sample is searched
    LEAST_MESH = 10000


cdef inline int narrow_down(Search* search, Survivors* survivors) except -1 nogil:
    """Choose vertices that hold every improving solution. Incomplete if `stopped`."""
    cdef State* state = search.state
    cdef bint is_mesh_like = _is_mesh_like(&state.graph)
    cdef bint samples = search.rules & HUBS_FIRST and search.rules & WARM_START
    if samples:
        _start_among_hubs(search, is_mesh_like, 0)
    choose_survivors(search, survivors)
    cdef int threshold = state.threshold
    if 2 * degree_sum(survivors) > edge_count(&state.graph):
        if not is_mesh_like:
            _bound_by_sides(search)
        if samples and state.upper_bound > threshold:
            _sample_again(search, is_mesh_like)
        if state.threshold > threshold:
            choose_survivors(search, survivors)
    if _is_worth_sifting(search, survivors, is_mesh_like):
        _sift_survivors(search, survivors)
    return 0


cdef inline bint _is_mesh_like(const Csr* graph) noexcept nogil:
    """Large, thin and flat, so that degrees drop few vertices and the order takes most time."""
    return 2 * edge_count(graph) <= THIN_DEGREE * <int64_t>graph.n and (
        graph.n >= LEAST_MESH and is_flat(graph)
    )


cdef inline int _bound_by_sides(const Search* search) except -1 nogil:
    cdef State* state = search.state
    cdef int64_t bound = two_mode_bound(state.k, state.graph.n, search.kernel.is_solution)
    if search.rules & TWO_MODE and state.best_size <= bound < state.upper_bound:
        if is_two_mode(state, &state.graph):
            tighten(state, bound)
    return 0


cdef inline int _start_among_hubs(
    const Search* search, bint is_mesh_like, int wanted
) except -1 nogil:
    """In a large graph they bring their neighbours if they are apart, or fewer than `wanted`."""
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Survivors hubs
    cdef int hop, count = <int>sqrt(state.graph.n)
    cdef bint is_large = is_mesh_like or edge_count(&state.graph) >= LARGE_GRAPH
    choose_hubs(state, &state.graph, count, &hubs)
    if is_large:
        break_ties(&hubs, count)
        for hop in range(MOST_HOPS):
            if hubs.count < wanted or hop == 0 and are_apart(state, &hubs):
                add_neighbours(state, &hubs, state.graph.n // SAMPLE_RATIO)
    _look_among(search[0], &hubs, is_large)
    release(&state.arena, mark)
    return 0


cdef inline int _sample_again(const Search* search, bint is_mesh_like) except -1 nogil:
    """The first solution leaves much of the graph, so a better one is worth more work."""
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Survivors sample
    if is_mesh_like and state.threshold < search.problem.near_gap:  # too small for sifting
        _start_among_hubs(search, True, state.graph.n // WIDER_RATIO)
    elif not is_mesh_like and edge_count(&state.graph) >= LARGE_GRAPH:
        # A dense community, whose members are no hubs, is in the core of its own degree.
        choose_hubs(state, &state.graph, state.graph.n // SECOND_HUBS, &sample)
        approach_core(state, &sample)
        _look_among(search[0], &sample, False)
    release(&state.arena, mark)
    return 0


cdef inline int _look_among(Search search, const Survivors* sample, bint at_length) except -1 nogil:
    """Peel these vertices, or run all heuristics on them, in a copy of the unstarted search."""
    cdef State* state = search.state
    search.rules &= ~PARTITION_ORDER  # its bound would hold for the sample alone
    try:
        if 1 < sample.count < state.graph.n // 2 and order_core(&search, sample, False) > 0:
            if at_length and not stopped(state):
                start_workers(&search, 1)
                look_for_solutions(&search)
                if search.core.matrix == NULL:
                    _try_first_roots(search.workers[0])
    finally:
        dismiss_workers(&search)
    return 0


cdef inline int _try_first_roots(Worker* worker) except -1 nogil:
    """In a thin sample, the exact search finds small solutions that the heuristics miss."""
    cdef State* state = worker.state
    cdef int64_t end = worker.work + edge_count(&state.graph) // EDGES_PER_TICK
    cdef int root
    for root in range(worker.search.core.graph.n):
        if worker.work >= end or state.threshold < worker.search.problem.far_gap or stopped(state):
            break
        try_root(worker, root, end)
    return 0


cdef inline bint _is_worth_sifting(
    const Search* search, const Survivors* survivors, bint is_mesh_like
) noexcept nogil:
    cdef State* state = search.state
    if not search.rules & SIFTING or not search.problem.near_gap <= state.threshold:
        return False
    if not 0 < edge_count(&state.graph) < UINT32_MAX or state.upper_bound <= state.threshold:
        return False
    if not search.rules & PATIENCE:
        return True
    cdef int64_t ends = degree_sum(survivors)
    return survivors.count >= (LEAST_MESH if is_mesh_like else LEAST_SIFTED) and (
        2 * <int64_t>state.graph.n <= ends <= THIN_DEGREE * <int64_t>survivors.count
    )


cdef inline int _sift_survivors(const Search* search, Survivors* survivors) except -1 nogil:
    """Where many roots stay open, the incumbent is likely too small. They then make a sample."""
    cdef State* state = search.state
    cdef Block* start = state.arena.top
    cdef Block* mark
    cdef Sifting sifting
    cdef Survivors needed
    cdef bint is_done = False
    cdef int first_threshold = state.threshold
    sifting.state, sifting.problem = state, &search.problem
    sifting.may_give_up, sifting.size = search.rules & PATIENCE, 0
    begin_sifting(&sifting, survivors)
    while not is_done and sifting.size <= state.threshold and not stopped(state):
        mark = state.arena.top
        is_done = sift(&sifting)
        choose_needed(&sifting, &needed)
        approach_core(state, &needed)
        if is_done:
            copy_bits(survivors.alive, needed.alive, words_for(state.graph.n))
            survivors.count = needed.count
        elif search.rules & WARM_START:
            _look_among(search[0], &needed, True)
        release(&state.arena, mark)
    release(&state.arena, start)
    if not is_done and state.threshold > first_threshold:
        choose_survivors(search, survivors)
    return 0


cdef inline int look_for_solutions(Search* search) except -1 nogil:
    _warm_up(search.workers[0])
    if is_surely_left(search):  # at this size the root filter finds no solution
        return 0
    cdef int before = search.state.best_size
    if search.rules & PARTITION_ORDER and search.state.upper_bound > search.state.threshold:
        order_by_partition(search)
    if search.rules & ROOT_FILTER and search.state.upper_bound > search.state.threshold:
        in_parallel(search, filter_roots)
    if search.state.best_size > before:
        _warm_up(search.workers[0])
    return 0


cdef inline int _warm_up(Worker* worker) except -1 nogil:
    if worker.rules & WARM_START:
        enter_phase(worker.state, HEURISTIC)
        polish(worker)
        enter_phase(worker.state, REDUCTION)
    return 0
