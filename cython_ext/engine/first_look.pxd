# What is settled before the graph is ordered, which in a large one would take most of the time.

from libc.stdint cimport UINT32_MAX, int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport copy_bits, words_for
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.engine.context cimport Search
from cython_ext.engine.core cimport MUCH_PERCENT, choose_survivors, least_degree, least_shared
from cython_ext.engine.handover cimport K_FOR_ONE_SHARED, hand_over, lists_win
from cython_ext.engine.root_colours cimport choose_colourful
from cython_ext.engine.rules cimport (
    HUBS_FIRST, PATIENCE, ROOT_COLOURS, SIFTING, TWO_MODE, WARM_START,
)
from cython_ext.engine.samples cimport (
    LARGE_GRAPH, look_among, sample_again, sample_leaders, start_among_hubs,
)
from cython_ext.engine.sifting cimport (
    COMPLETE, GAVE_UP, PAUSED, Sifting, begin_sifting, choose_needed, sift,
)
from cython_ext.graph.colouring cimport Colouring, begin_colouring, colour_down_to, count_seeing
from cython_ext.graph.crowding cimport are_often_crowded
from cython_ext.graph.hubs cimport is_flat
from cython_ext.graph.survivors cimport Survivors, approach_core, degree_sum, percent_of_graph
from cython_ext.graph.two_mode cimport is_two_mode, two_mode_bound

cdef enum:
    WORTH_MORE_PERCENT = 20  # if so much survives the first sample, more work may shrink it
    LEAST_SIFTED = 10000  # with fewer survivors, their order costs little beside their search
    # Survivors are sifted without a probe if they are thin, and a mesh or so many.
    MANY_SURVIVORS = 100000
    THIN_DEGREE = 40
    PROBED_DEGREE = 6  # where survivors have so many edge ends per vertex, peeling drops few
    LEAST_COLOURED = 2048
    LEAST_LED = 1000000  # edges, for a k-plex, which gains only an earlier solution from colours
    WELL_SAMPLED = 1000000  # edges
    # If the vertices of this degree need fewer colours, solutions are too small to stand out.
    LEADING_DEGREE = 24
    LEAST_COLOURS = 12
    FEW_OPEN = 5  # if colours leave more than one root in so many, those need most of the graph


cdef inline int narrow_down(Search* search, Survivors* survivors) except -1 nogil:
    """Choose vertices that hold every improving solution. Incomplete if `stopped`."""
    cdef State* state = search.state
    cdef bint flat = is_flat(&state.graph), is_mesh_like = flat and _is_large_and_thin(&state.graph)
    cdef bint samples = search.rules & HUBS_FIRST and search.rules & WARM_START
    if samples:
        start_among_hubs(search, is_mesh_like, 0)
    choose_survivors(search, survivors)
    cdef int threshold = state.threshold
    if percent_of_graph(survivors) > WORTH_MORE_PERCENT:
        if not is_mesh_like or threshold < search.problem.near_gap:  # else sifting is faster
            _bound_by_sides(search)
        if _is_worth_colouring(search, survivors, flat) and _narrow_by_colours(search, survivors):
            return 0
        if samples and state.upper_bound > threshold == state.threshold:
            sample_again(search, is_mesh_like)
        if state.threshold > threshold:
            choose_survivors(search, survivors)
    if _is_worth_sifting(search, survivors, flat):
        _sift_survivors(search, survivors, flat)
    if _is_left_unordered(search, survivors, flat, is_mesh_like):
        hand_over(search)
    return 0


cdef inline bint _is_left_unordered(
    const Search* search, const Survivors* survivors, bint flat, bint is_mesh_like
) noexcept nogil:
    """In a flat or a large graph, the heuristics on the core seldom add to the samples."""
    cdef const Csr* graph = &search.state.graph
    cdef bint is_well_sampled = is_mesh_like or edge_count(graph) >= WELL_SAMPLED
    if search.problem.k >= K_FOR_ONE_SHARED:  # they would have to add more to pass the lists' sizes
        is_well_sampled |= flat or edge_count(graph) >= LARGE_GRAPH
    if not is_well_sampled or not lists_win(search, graph):
        return False
    return percent_of_graph(survivors) > MUCH_PERCENT


cdef inline bint _is_large_and_thin(const Csr* graph) noexcept nogil:
    """If it is also flat, degrees drop few vertices, and the order takes most of the time."""
    return graph.n >= LEAST_SIFTED and 2 * edge_count(graph) <= THIN_DEGREE * <int64_t>graph.n


cdef inline int _bound_by_sides(Search* search) except -1 nogil:
    cdef State* state = search.state
    cdef int64_t bound = two_mode_bound(state.k, state.graph.n, search.kernel.is_solution)
    if search.rules & TWO_MODE and state.best_size <= bound < state.upper_bound:
        state.is_two_mode = state.is_two_mode or is_two_mode(state, &state.graph)
        if state.is_two_mode:
            tighten(state, bound)
            if state.threshold >= search.problem.far_gap:
                search.problem.far_gap = search.problem.two_mode_gap
    return 0


cdef inline bint _is_worth_colouring(
    const Search* search, const Survivors* survivors, bint flat
) noexcept nogil:
    cdef State* state = search.state
    if not search.rules & ROOT_COLOURS or state.upper_bound <= state.threshold or state.is_two_mode:
        return False
    if not search.rules & PATIENCE:
        return True
    if search.problem.per_colour > 1 and edge_count(&state.graph) < LEAST_LED:
        return False
    return not flat and survivors.count >= LEAST_COLOURED


cdef inline bint _narrow_by_colours(const Search* search, Survivors* survivors) except -1 nogil:
    """Whether it chose new survivors. For a k-plex the colours only make samples."""
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Colouring colouring
    cdef Survivors needed
    cdef bint narrows = False
    begin_colouring(state, &colouring)
    if _finds_leaders(search, &colouring):
        if search.rules & WARM_START:
            sample_leaders(search, &colouring)
        narrows = _leaves_few_roots(search, &colouring)
    if narrows:
        choose_colourful(&colouring, least_degree(search), &needed)
        _adopt(survivors, &needed)
    release(&state.arena, mark)
    return narrows


cdef inline bint _finds_leaders(const Search* search, Colouring* colouring) except -1 nogil:
    if not search.rules & PATIENCE:
        return colour_down_to(colouring, 1, True)
    if not colour_down_to(colouring, max(least_degree(search), <int>LEADING_DEGREE), True):
        return False
    return colouring.colours.count >= LEAST_COLOURS


cdef inline bint _leaves_few_roots(const Search* search, Colouring* colouring) except -1 nogil:
    cdef int degree = least_degree(search)
    if search.problem.per_colour > 1 or degree == 0 or not colour_down_to(colouring, degree, False):
        return False
    return not search.rules & PATIENCE or (
        count_seeing(colouring, degree) <= colouring.done // FEW_OPEN
    )


cdef inline void _adopt(Survivors* survivors, const Survivors* needed) noexcept nogil:
    copy_bits(survivors.alive, needed.alive, words_for(survivors.graph.n))
    survivors.count = needed.count


cdef inline bint _is_worth_sifting(
    const Search* search, const Survivors* survivors, bint flat
) except -1 nogil:
    cdef State* state = search.state
    if not search.rules & SIFTING or state.threshold < search.problem.near_gap:
        return False
    if not 0 < edge_count(&state.graph) < UINT32_MAX or state.upper_bound <= state.threshold:
        return False
    if not search.rules & PATIENCE:
        return True
    cdef int64_t ends = degree_sum(survivors), n = state.graph.n, count = survivors.count
    if count < LEAST_SIFTED or ends < 2 * n:
        return False
    cdef bint are_thin = ends <= THIN_DEGREE * count
    if are_thin and (flat or count >= MANY_SURVIVORS):
        return True
    if flat or ends < PROBED_DEGREE * n:
        return False
    cdef int shared = least_shared(state, &search.problem)
    if count < MANY_SURVIVORS and not are_thin:  # to give up would cost much of the run
        shared -= shared // 3
    return not are_often_crowded(state, survivors, shared)


cdef inline int _sift_survivors(
    const Search* search, Survivors* survivors, bint flat
) except -1 nogil:
    """Where roots stay open, the incumbent may be too small. They then make a sample."""
    cdef State* state = search.state
    cdef Block* start = state.arena.top
    cdef Block* mark
    cdef Sifting sifting
    cdef Survivors needed
    cdef bint has_helped, goes_on = True
    cdef int first_threshold = state.threshold
    sifting.state, sifting.problem, sifting.outcome = state, &search.problem, PAUSED
    sifting.may_give_up = search.rules & PATIENCE
    sifting.may_pause = search.rules & WARM_START
    begin_sifting(&sifting, survivors, flat, not search.rules & PATIENCE)
    while goes_on and not stopped(state):
        mark = state.arena.top
        sift(&sifting)
        choose_needed(&sifting, &needed)
        approach_core(state, &needed)
        if sifting.outcome == COMPLETE:
            _adopt(survivors, &needed)
        elif search.rules & WARM_START:
            look_among(search[0], &needed, True)
        release(&state.arena, mark)
        sifting.may_pause = has_helped = state.threshold >= sifting.size
        goes_on = sifting.outcome == PAUSED or sifting.outcome == GAVE_UP and has_helped
    release(&state.arena, start)
    if sifting.outcome != COMPLETE and state.threshold > first_threshold:
        choose_survivors(search, survivors)
    return 0
