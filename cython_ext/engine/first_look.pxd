# What is settled before the graph is ordered, which in a large one would take most of the time.

from libc.stdint cimport UINT32_MAX, int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport copy_bits, words_for
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.engine.context cimport Search
from cython_ext.engine.core cimport choose_survivors
from cython_ext.engine.rules cimport HUBS_FIRST, PATIENCE, SIFTING, TWO_MODE, WARM_START
from cython_ext.engine.samples cimport SECOND_HUBS, look_among, sample_again, start_among_hubs
from cython_ext.engine.sifting cimport Sifting, begin_sifting, choose_needed, sift
from cython_ext.graph.hubs cimport is_flat
from cython_ext.graph.survivors cimport Survivors, approach_core, degree_sum
from cython_ext.graph.two_mode cimport is_two_mode, two_mode_bound

cdef enum:
    # With fewer or denser survivors, their order costs little beside their search.
    LEAST_SIFTED = 100000
    LEAST_MESH = 10000
    THIN_DEGREE = 40


cdef inline int narrow_down(Search* search, Survivors* survivors) except -1 nogil:
    """Choose vertices that hold every improving solution. Incomplete if `stopped`."""
    cdef State* state = search.state
    cdef bint is_mesh_like = _is_mesh_like(&state.graph)
    cdef bint samples = search.rules & HUBS_FIRST and search.rules & WARM_START
    if samples:
        start_among_hubs(search, is_mesh_like, 0)
    choose_survivors(search, survivors)
    cdef int threshold = state.threshold
    cdef bint are_many = survivors.count > state.graph.n // SECOND_HUBS
    if 2 * degree_sum(survivors) > edge_count(&state.graph):
        if not is_mesh_like or threshold < search.problem.near_gap:  # else sifting is faster
            _bound_by_sides(search)
        if samples and state.upper_bound > threshold and are_many:
            sample_again(search, is_mesh_like)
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


cdef inline int _bound_by_sides(Search* search) except -1 nogil:
    cdef State* state = search.state
    cdef int64_t bound = two_mode_bound(state.k, state.graph.n, search.kernel.is_solution)
    if search.rules & TWO_MODE and state.best_size <= bound < state.upper_bound:
        if is_two_mode(state, &state.graph):
            tighten(state, bound)
            # A k-plex of 2k - 1 has a side of k, whose members miss nothing on the other side.
            if not search.kernel.limits_edges and state.threshold >= search.problem.far_gap:
                search.problem.far_gap = min(search.problem.far_gap, search.problem.degree_gap)
    return 0


cdef inline bint _is_worth_sifting(
    const Search* search, const Survivors* survivors, bint is_mesh_like
) noexcept nogil:
    cdef State* state = search.state
    if not search.rules & SIFTING or state.threshold < search.problem.near_gap:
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
            look_among(search[0], &needed, True)
        release(&state.arena, mark)
    release(&state.arena, start)
    if not is_done and state.threshold > first_threshold:
        choose_survivors(search, survivors)
    return 0
