"""KD-Club, its ablations, KDBB and MADEC+, and the bounds of the first and of KDBB."""

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_ints, release
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, end_phase, enter_phase, seconds_in, state_of, stopped,
    tighten,
)
from cython_ext.graph.cores cimport Peeling, peel
from cython_ext.published.kd_club.club cimport Palette, affordable, colour_list, new_palette
from cython_ext.published.kd_club.club_rules cimport (
    Reducer, apply_rule, new_reducer, preprocess_kd_club, preprocess_kdbb,
)
from cython_ext.published.kd_club.club_search cimport search_club
from cython_ext.published.kd_club.fast_lb cimport fast_lb
from cython_ext.published.kd_club.madec cimport search_madec
from cython_ext.published.kd_club.shrinking cimport Shrinking, extract, live_row, new_shrinking
from cython_ext.published.probe.hooks cimport Hooks, count_node, hooks_of

cdef enum Method:
    KD_CLUB
    KDBB
    MADEC

cdef dict METHODS = {"kdclub": KD_CLUB, "kdbb": KDBB, "madec": MADEC}
cdef dict HEURISTIC_PASSES = {"none": 0, "fastlb": 1, "fastlb-dynamic": 2}

cdef enum:
    DYNAMIC_PASS_BELOW = 200  # the release skips that pass once it has a clique of this size


cdef int _bound_by_degeneracy(State* state, const Csr* graph) except -1 nogil:
    """For a run that times out, and to size the searches' arrays. It prunes nothing."""
    cdef Block* mark = state.arena.top
    cdef Peeling peeling
    peel(state, graph, &peeling)
    if not stopped(state):
        tighten(state, min(<int64_t>graph.n, peeling.degeneracy + state.k + 1))
    release(&state.arena, mark)
    return 0


cdef int _find_start(State* state, Shrinking* graph, int passes) except -1 nogil:
    if passes >= 1:
        fast_lb(state, graph, False)
    if passes >= 2 and state.best_size < DYNAMIC_PASS_BELOW:
        fast_lb(state, graph, True)
    return 0


cdef int _preprocess(State* state, Shrinking* graph, Method method) except -1 nogil:
    cdef Block* mark = state.arena.top
    cdef Reducer reducer
    new_reducer(state, graph, &reducer)
    if method == KD_CLUB:
        preprocess_kd_club(&reducer)
    elif method == KDBB:
        preprocess_kdbb(&reducer)
    else:
        apply_rule(&reducer, 1)
    release(&state.arena, mark)
    return 0


cdef int _search(
    State* state, const Csr* graph, int* original, Method method, Hooks* hooks
) except -1 nogil:
    _bound_by_degeneracy(state, graph)
    if stopped(state):
        return 0
    if graph.n <= state.threshold:
        count_node(state, hooks, 0)
    elif method == MADEC:
        search_madec(state, graph, original)
    else:
        search_club(state, graph, original, method == KD_CLUB, hooks, NULL, 0)
    return 0


def solve(job, preprocessing, branching, heuristic, probe=None):
    cdef State* state = state_of(job)
    cdef Hooks* hooks = hooks_of(probe)
    cdef Method reduction = METHODS[preprocessing], method = METHODS[branching]
    cdef int passes = HEURISTIC_PASSES[heuristic]
    cdef int* original = new_ints(&state.arena, state.graph.n)
    cdef Shrinking graph
    cdef Csr reduced
    stats = {}
    try:
        with nogil:
            enter_phase(state, HEURISTIC)
            _bound_by_degeneracy(state, &state.graph)
            new_shrinking(state, &graph)
            _find_start(state, &graph, passes)
        stats["start_size"] = state.best_size
        with nogil:
            enter_phase(state, REDUCTION)
            _preprocess(state, &graph, reduction)
            extract(state, &graph, &reduced, original)
        if not stopped(state):
            stats["reduced_vertices"], stats["reduced_edges"] = reduced.n, edge_count(&reduced)
            with nogil:
                enter_phase(state, SEARCH)
                _search(state, &reduced, original, method, hooks)
    finally:
        end_phase(state)
    stats["heuristic_seconds"] = seconds_in(state, HEURISTIC)
    stats["preprocess_seconds"] = seconds_in(state, REDUCTION)
    if "reduced_vertices" in stats:
        stats["search_seconds"] = seconds_in(state, SEARCH)
    return stats


def optimum(job, members, probe=None):
    """Search for the largest k-defective clique that holds the members, which must form one."""
    cdef State* state = state_of(job)
    cdef Hooks* hooks = hooks_of(probe)
    cdef int v, size = len(members)
    cdef int* required = new_ints(&state.arena, size)
    cdef int* original = new_ints(&state.arena, state.graph.n)
    for v in range(size):
        required[v] = members[v]
    for v in range(state.graph.n):
        original[v] = v
    job.offer(members)
    with nogil:
        search_club(state, &state.graph, original, True, hooks, required, size)


cdef int _evaluate(
    State* state, const int* partial, int size, bint with_colours
) except -1 nogil:
    cdef int i, j, v, n = state.graph.n, layers = size + 1
    cdef int64_t missing_twice = 0
    cdef Shrinking graph
    cdef Palette palette
    cdef int* linked = new_ints(&state.arena, n)  # neighbours among the members; -1 for a member
    cdef int* sizes = new_ints(&state.arena, layers)
    cdef int* colours = new_ints(&state.arena, layers) if with_colours else sizes
    cdef int* layer = new_ints(&state.arena, n)
    new_shrinking(state, &graph)
    if stopped(state):
        return n
    new_palette(&state.arena, n, &palette)
    for i in range(size):
        for j in range(graph.degree[partial[i]]):
            linked[live_row(&graph, partial[i])[j]] += 1
    for i in range(size):
        missing_twice += size - 1 - linked[partial[i]]
        linked[partial[i]] = -1
    cdef int64_t budget = state.k - missing_twice // 2
    if budget < 0:
        return 0
    for i in range(min(<int64_t>layers, budget + 1)):
        for v in range(n):
            if linked[v] == size - i:
                layer[sizes[i]] = v
                sizes[i] += 1
        if with_colours:
            colours[i] = colour_list(state, &graph, &palette, layer, sizes[i], sizes[i])
    return size + affordable(sizes, colours, layers, budget)


def bound(job, partial, bint with_colours):
    cdef State* state = state_of(job)
    cdef int i, value, size = len(partial)
    cdef int* members = new_ints(&state.arena, size)
    for i in range(size):
        members[i] = partial[i]
    enter_phase(state, SEARCH)
    try:
        with nogil:
            value = _evaluate(state, members, size, with_colours)
    finally:
        end_phase(state)
    return value


def survivors(job, rules):
    """The vertices left by some of the paper's Rules 1 to 4, in turn, with their neighbours."""
    cdef State* state = state_of(job)
    cdef Shrinking graph
    cdef Reducer reducer
    cdef int v, i
    new_shrinking(state, &graph)
    new_reducer(state, &graph, &reducer)
    for rule in rules:
        apply_rule(&reducer, rule)
    left = {}
    for v in range(graph.n):
        if not graph.deleted[v]:
            left[v] = [live_row(&graph, v)[i] for i in range(graph.degree[v])]
    return left
