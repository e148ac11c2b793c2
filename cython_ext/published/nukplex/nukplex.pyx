"""Nukplex (Sun et al. 2024, Algorithm 2). Its ablations and baselines differ only in the policy."""

from cpython.ref cimport PyObject
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memset

from cython_ext.base.arena cimport Block, new_ints, new_longs, release
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, State, end_phase, enter_phase, offer, state_of, stopped, tighten,
)
from cython_ext.graph.cores cimport Peeling, core_start, induce, peel, plex_bound
from cython_ext.published.nukplex.plex cimport Plex, exchange, inside_of, open_plex, suits_planes
from cython_ext.published.nukplex.steps cimport (
    construct, core_perturb, drop_any, push, try_add, try_swap,
)
from cython_ext.published.nukplex.walk cimport (
    BOUNDED_CC, CORE_PERTURB, CSI, DCC, LBS, NO_PERTURBATION, PUSHING, RARE, RBCC, SCC, TABU,
    UNIFORM, Policy, Walk, forget_round, open_round_memory,
)


cdef enum Layout:
    FASTEST
    PLANES
    LISTS


cdef struct LocalSearch:
    Walk walk
    Layout layout
    int64_t step_budget
    int target

    # The reduced graph is the peeling order from `first` on, and is rebuilt when that moves.
    # Until a vertex goes, the search runs on the input graph itself.
    Peeling peeling
    int first
    Block* mark

    int* round_best
    int round_best_size
    int64_t rounds
    int64_t steps_to_best
    int start_size


cdef bint _may_go_on(LocalSearch* search) noexcept nogil:
    cdef Walk* walk = &search.walk
    if walk.step >= search.step_budget or walk.state.best_size >= search.target:
        return False
    return not stopped(walk.state)


cdef bint _note_round_best(LocalSearch* search) noexcept nogil:
    cdef Walk* walk = &search.walk
    if walk.plex.size <= search.round_best_size:
        return False
    search.round_best_size = walk.plex.size
    memcpy(search.round_best, walk.plex.members, walk.plex.size * sizeof(int))
    if offer(walk.state, walk.plex.members, walk.plex.size, walk.original):
        search.steps_to_best = walk.step
    return True


cdef void _improve(LocalSearch* search) noexcept nogil:
    """The steps of one round."""
    cdef Walk* walk = &search.walk
    cdef State* state = walk.state
    cdef int record_size, pinned = -1
    cdef int64_t stalled = 0, last = walk.step + walk.policy.round_steps
    while walk.step < last and _may_go_on(search):
        walk.step += 1
        record_size = search.round_best_size if walk.policy.forbidding == TABU else state.best_size
        if not try_add(walk, record_size) and not try_swap(walk, pinned):
            if walk.policy.perturbation == PUSHING:
                pinned, stalled = push(walk), 0
            else:
                drop_any(walk)
        stalled = 0 if _note_round_best(search) else stalled + 1
        if stalled > state.k * state.best_size:
            stalled = 0
            if walk.policy.perturbation == CORE_PERTURB:
                core_perturb(walk)
            elif walk.policy.perturbation == PUSHING:
                pinned = push(walk)
            _note_round_best(search)


cdef void _remove_members(LocalSearch* search) noexcept nogil:
    cdef Plex* plex = &search.walk.plex
    while plex.size and not stopped(search.walk.state):
        exchange(plex, plex.members[plex.size - 1], -1)


cdef void _reward_round_best(LocalSearch* search) noexcept nogil:
    """The update rule of score_lbs. It starts and ends without members."""
    cdef Walk* walk = &search.walk
    cdef int i, v
    for i in range(search.round_best_size):
        if stopped(walk.state):
            return
        exchange(&walk.plex, -1, search.round_best[i])
    for v in range(walk.plex.graph.n):
        walk.backbone[v] += inside_of(&walk.plex, v)
    _remove_members(search)


cdef int _search_on(LocalSearch* search, const Csr* graph) except -1 nogil:
    cdef bint dense = suits_planes(graph) if search.layout == FASTEST else search.layout == PLANES
    open_plex(search.walk.state, graph, dense, &search.walk.plex)
    return open_round_memory(&search.walk)


cdef int _renumber(LocalSearch* search, int64_t* values) except -1 nogil:
    """From the input graph's numbering to positions in the peeling order."""
    cdef State* state = search.walk.state
    cdef int v, n = state.graph.n
    cdef int64_t* old = <int64_t*>memcpy(new_longs(&state.arena, n), values, n * sizeof(int64_t))
    memset(values, 0, n * sizeof(int64_t))
    for v in range(n):
        if old[v]:  # few are, so this spares a large graph most of the random accesses
            values[search.peeling.position[v]] = old[v]
    release(&state.arena, search.mark)
    return 0


cdef int _reduce_graph(LocalSearch* search) except -1 nogil:
    """Keep the core that a larger k-plex must lie in."""
    cdef Walk* walk = &search.walk
    cdef State* state = walk.state
    cdef Csr core
    cdef int n = state.graph.n
    cdef int first = core_start(&search.peeling, n, state.best_size + 1 - state.k)
    if first == search.first:
        return 0
    release(&state.arena, search.mark)
    if walk.original == NULL:
        _renumber(search, walk.frequency)
        _renumber(search, walk.backbone)
    walk.frequency += first - search.first
    walk.backbone += first - search.first
    search.first, walk.original = first, search.peeling.order + first
    induce(state, &state.graph, walk.original, n - first, &core)
    return 0 if stopped(state) else _search_on(search, &core)


cdef void _play_round(LocalSearch* search) noexcept nogil:
    cdef Walk* walk = &search.walk
    search.rounds += 1
    search.round_best_size = 0
    construct(walk)
    _note_round_best(search)
    if search.rounds == 1:
        search.start_size = search.round_best_size
    _improve(search)
    forget_round(walk)
    _remove_members(search)
    if walk.policy.swap_score == LBS:
        _reward_round_best(search)


cdef int _run(LocalSearch* search) except -1 nogil:
    cdef Walk* walk = &search.walk
    cdef State* state = walk.state
    cdef int before, n = state.graph.n
    enter_phase(state, REDUCTION)
    peel(state, &state.graph, &search.peeling)
    if stopped(state):
        return 0
    # The reduction leaves no more vertices than the best size exactly when that meets this bound.
    tighten(state, plex_bound(&search.peeling, n, state.k))
    search.target = min(search.target, state.upper_bound)
    walk.frequency = new_longs(&state.arena, n)
    walk.backbone = new_longs(&state.arena, n)
    search.round_best = new_ints(&state.arena, n)
    search.mark = state.arena.top
    _search_on(search, &state.graph)
    enter_phase(state, HEURISTIC)
    while _may_go_on(search):
        before = state.best_size
        _play_round(search)
        if state.best_size > before and _may_go_on(search):
            enter_phase(state, REDUCTION)
            _reduce_graph(search)
            enter_phase(state, HEURISTIC)
    return 0


def solve(
    job,
    *,
    forbidding="rbcc",
    add_rule="csi",
    swap_rule="density",
    perturbation="core",
    int round_steps=4000,
    int sample_size=50,
    int tabu_tenure=4,
    int threshold_bound=3,
    double rho=0.2,
    double return_probability=0.5,
    double runner_up_probability=0.3,
    int64_t steps=0,
    int target=0,
    layout="fastest",
    list trace=None,
):
    """Search until the job stops, or for `steps` steps, or up to the size `target`.

    `layout` and `trace` serve the tests; neither changes the course of a run.
    """
    cdef State* state = state_of(job)
    cdef int64_t n = state.graph.n
    cdef bint above_alpha = 40 * int(edge_count(&state.graph)) > 7 * int(n * (n - 1))  # 0.35
    cdef LocalSearch search
    memset(&search, 0, sizeof(LocalSearch))
    search.layout = {"fastest": FASTEST, "planes": PLANES, "lists": LISTS}[layout]
    search.step_budget = steps or INT64_MAX
    search.target = target or state.graph.n
    search.walk.state = state
    search.walk.random.state = state.seed
    search.walk.trace = NULL if trace is None else <PyObject*>trace
    scores = {"uniform": UNIFORM, "csi": CSI, "density": LBS if above_alpha else RARE}
    search.walk.policy = Policy(
        {"rbcc": RBCC, "bounded": BOUNDED_CC, "dcc": DCC, "scc": SCC, "tabu": TABU}[forbidding],
        scores[add_rule],
        scores[swap_rule],
        {"none": NO_PERTURBATION, "core": CORE_PERTURB, "push": PUSHING}[perturbation],
        round_steps,
        sample_size,
        tabu_tenure,
        threshold_bound,
        round(1000 * rho),
        round(1000 * return_probability),
        round(1000 * runner_up_probability),
    )
    try:
        with nogil:
            _run(&search)
    finally:
        end_phase(state)
    return {
        "steps": search.walk.step,
        "rounds": search.rounds,
        "start_size": search.start_size,
        "steps_to_best": search.steps_to_best,
        "time_to_best": state.found_at[state.best_size],
        "reduced_vertices": search.walk.plex.graph.n,
        "target": target,
    }
