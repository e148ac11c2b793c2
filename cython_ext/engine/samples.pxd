# The heuristics before the search, on samples of the graph and then on its core. The better their
# solution, the less of a large graph has to be ordered.

from libc.math cimport sqrt
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, release
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport HEURISTIC, REDUCTION, State, enter_phase, stopped
from cython_ext.engine.context cimport Search, Worker
from cython_ext.engine.core cimport least_degree, least_shared, order_core
from cython_ext.engine.handover cimport is_surely_left, try_first_roots
from cython_ext.engine.partition cimport order_by_partition
from cython_ext.engine.pool cimport dismiss_workers, in_parallel, start_workers
from cython_ext.engine.root_colours cimport bound_core_by_colours
from cython_ext.engine.root_filter cimport filter_roots
from cython_ext.engine.rules cimport (
    PARTITION_ORDER, PATIENCE, ROOT_COLOURS, ROOT_FILTER, WARM_START,
)
from cython_ext.engine.signing cimport sign_core
from cython_ext.engine.warm_start cimport polish
from cython_ext.graph.colouring cimport MOST_LEADERS, Colouring, choose_leaders, count_seeing
from cython_ext.graph.hubs cimport add_neighbours, are_apart, break_ties, choose_hubs
from cython_ext.graph.survivors cimport Survivors, approach_core

cdef enum:
    LARGE_GRAPH = 200000  # edges; most smaller graphs are ordered sooner than a sample is searched
    # As one in so many of all vertices:
    MOST_ADDED = 16  # by a hop from the hubs
    WIDER_SAMPLE = 128
    SECOND_HUBS = 32
    MOST_HOPS = 6
    EDGES_PER_TICK = 4  # of the exact search in a thin sample
    FIRST_LEADERS = 3
    EDGES_PER_LEADER = 20000
    FEW_ROOTS = 100  # if colours leave no more, a better incumbent would save little
    COLOURED_ROWS = 12  # where lower rows are shorter on average, the sieve is as quick
    COSTLY_DEGREE = 8  # from here on, a root's search costs far more than to sieve it twice


cdef inline int start_among_hubs(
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
                add_neighbours(state, &hubs, state.graph.n // MOST_ADDED)
    look_among(search[0], &hubs, is_large)
    release(&state.arena, mark)
    return 0


cdef inline int sample_again(const Search* search, bint is_mesh_like) except -1 nogil:
    """The first solution leaves much of the graph, so a better one is worth more work."""
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Survivors sample
    if is_mesh_like and state.threshold < search.problem.near_gap:  # too small for sifting
        start_among_hubs(search, True, state.graph.n // WIDER_SAMPLE)
    elif not is_mesh_like and edge_count(&state.graph) >= LARGE_GRAPH:
        # A dense community, whose members are no hubs, is in the core of its own degree.
        choose_hubs(state, &state.graph, state.graph.n // SECOND_HUBS, &sample)
        approach_core(state, &sample)
        look_among(search[0], &sample, False)
    release(&state.arena, mark)
    return 0


cdef inline int sample_leaders(const Search* search, const Colouring* colouring) except -1 nogil:
    """A few first, since the heuristics do best on one community, then four times as many."""
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Survivors sample
    cdef int start = 0, end = FIRST_LEADERS
    while not stopped(state):
        choose_leaders(colouring, start, end, &sample)
        approach_core(state, &sample)
        look_among(search[0], &sample, True)
        release(&state.arena, mark)
        start, end = end, 4 * end + FIRST_LEADERS
        if end > min(<int64_t>MOST_LEADERS, edge_count(&state.graph) // EDGES_PER_LEADER):
            break
        if count_seeing(colouring, least_degree(search)) <= FEW_ROOTS:
            break
    return 0


cdef inline int look_among(Search search, const Survivors* sample, bint at_length) except -1 nogil:
    """Peel these vertices, or run all heuristics on them, in a copy of the unstarted search."""
    cdef State* state = search.state
    search.rules &= ~PARTITION_ORDER  # its bound would hold for the sample alone
    try:
        if 1 < sample.count < state.graph.n // 2 and order_core(&search, sample, False) > 0:
            if at_length and not stopped(state):
                start_workers(&search, 1)
                look_for_solutions(&search)
                if search.core.matrix == NULL:
                    try_first_roots(search.workers[0], edge_count(&state.graph) // EDGES_PER_TICK)
    finally:
        dismiss_workers(&search)
    return 0


cdef inline int look_for_solutions(Search* search) except -1 nogil:
    _warm_up(search.workers[0])
    if is_surely_left(search, &search.core.graph):
        return 0
    cdef int before = search.state.best_size
    if search.rules & PARTITION_ORDER and search.state.upper_bound > search.state.threshold:
        order_by_partition(search)
    if search.rules & ROOT_COLOURS and _is_worth_colouring(search):
        bound_core_by_colours(search)
    if search.rules & ROOT_FILTER and _is_worth_filtering(search):
        sign_core(search)
        in_parallel(search, filter_roots)
    if search.state.best_size > before:
        _warm_up(search.workers[0])
    return 0


cdef inline bint _is_worth_colouring(const Search* search) noexcept nogil:
    cdef const Csr* core = &search.core.graph
    if search.problem.per_colour > 1 or stopped(search.state):
        return False
    return not search.rules & PATIENCE or edge_count(core) >= COLOURED_ROWS * <int64_t>core.n


cdef inline bint _is_worth_filtering(const Search* search) noexcept nogil:
    """Where one shared neighbour is enough, most roots stay open and would be sieved twice."""
    if search.state.upper_bound <= search.state.threshold:
        return False
    if not search.rules & PATIENCE or least_degree(search) >= COSTLY_DEGREE:
        return True
    return least_shared(search.state, &search.problem) > 1


cdef inline int _warm_up(Worker* worker) except -1 nogil:
    if worker.rules & WARM_START:
        enter_phase(worker.state, HEURISTIC)
        polish(worker)
        enter_phase(worker.state, REDUCTION)
    return 0
