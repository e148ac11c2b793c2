"""The bounds, heuristics and searches of McClosky and Hicks, on a bit matrix of the whole graph."""

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport has_bit
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, end_phase, enter_phase, seconds_in, state_of,
)
from cython_ext.graph.cores cimport Peeling, feasible_tail, is_plex, peel
from cython_ext.published.mcclosky_hicks.colouring cimport start_colouring
from cython_ext.published.mcclosky_hicks.growth cimport Growth, candidates_at, grow, start_growth
from cython_ext.published.mcclosky_hicks.lbound cimport lbound
from cython_ext.published.mcclosky_hicks.searches cimport (
    CARDINALITY, FCCH, ICCH, CandidateBound, ClassicSearch, basic_plex, bound_on_candidates,
    russian_doll,
)

cdef dict BOUNDS = {"cardinality": CARDINALITY, "icch": ICCH, "fcch": FCCH}


cdef int _start_search(State* state, ClassicSearch* search, CandidateBound bound) except -1 nogil:
    search.state, search.bound = state, bound
    start_growth(state, &search.growth)
    return start_colouring(state, &search.growth, &search.colouring)


cdef int _peeled_size(State* state) except -1 nogil:
    """The size of the k-plex at the end of the degeneracy order."""
    cdef Peeling peeling
    peel(state, &state.graph, &peeling)
    return feasible_tail(&peeling, state.graph.n, state.k, is_plex)


def evaluate(job, partial, bound):
    """The size of `partial`, a k-plex, plus the bound on the vertices that can each join it."""
    cdef State* state = state_of(job)
    enter_phase(state, SEARCH)
    try:
        return _evaluate(state, partial, BOUNDS[bound])
    finally:
        end_phase(state)


cdef int _evaluate(State* state, partial, CandidateBound kind) except -1:
    cdef Block* mark = state.arena.top
    cdef ClassicSearch search
    cdef int value, reached, size = len(partial)
    with nogil:
        _start_search(state, &search, kind)
    for joined, v in enumerate(partial):
        if not (0 <= v < state.graph.n and has_bit(candidates_at(&search.growth, joined), v)):
            raise ValueError("the members are no k-plex of the graph")
        grow(&search.growth, joined, v)
    with nogil:
        # FCCH can creep towards the optimum for thousands of passes, but never falls below it.
        reached = _peeled_size(state) if kind == FCCH and size == 0 else 0
        value = bound_on_candidates(&search, size, reached)
    release(&state.arena, mark)
    return size + value


def heuristic(job, bint every_root):
    cdef State* state = state_of(job)
    cdef Growth growth
    enter_phase(state, HEURISTIC)
    try:
        with nogil:
            start_growth(state, &growth)
            lbound(state, &growth, every_root)
    finally:
        end_phase(state)
    return {"time_to_best": state.found_at[state.best_size]}


def solve(job, bound):
    cdef State* state = state_of(job)
    cdef CandidateBound kind = BOUNDS[bound]
    cdef ClassicSearch search
    cdef int start_size
    try:
        with nogil:
            enter_phase(state, REDUCTION)
            _start_search(state, &search, kind)
            if kind != CARDINALITY:
                enter_phase(state, HEURISTIC)
                lbound(state, &search.growth, False)
            start_size = state.best_size
            enter_phase(state, SEARCH)
            basic_plex(&search, 0)
    finally:
        end_phase(state)
    return {
        "start_size": start_size,
        "heuristic_seconds": seconds_in(state, REDUCTION) + seconds_in(state, HEURISTIC),
        "search_seconds": seconds_in(state, SEARCH),
    }


def solve_russian_doll(job):
    cdef State* state = state_of(job)
    cdef ClassicSearch search
    try:
        with nogil:
            enter_phase(state, REDUCTION)
            _start_search(state, &search, CARDINALITY)
            enter_phase(state, SEARCH)
            russian_doll(&search)
    finally:
        end_phase(state)
    return {}
