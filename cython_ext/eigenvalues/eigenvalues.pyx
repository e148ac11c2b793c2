"""The eigenvalue bounds on their own. See docs/solvers/hard-cases.md."""

from libc.stdint cimport INT64_MAX, int64_t

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport (
    REDUCTION, SEARCH, State, end_phase, enter_phase, state_of, stopped,
)
from cython_ext.graph.cores cimport Peeling, induce, peel
from cython_ext.graph.relaxations cimport MOST_RELAXED, descend, non_edges


cdef struct Candidates:
    int* vertices
    int count
    int* miss  # by vertex of the graph: the members that it misses, itself not included
    int64_t allowed  # what one vertex may miss, before `miss` is taken off


def bound(job, members, str problem, int steps):
    cdef State* state = state_of(job)
    cdef Block* mark = state.arena.top
    cdef Candidates candidates
    enter_phase(state, REDUCTION)
    try:
        _list_candidates(state, list(members), problem == "kplex", &candidates)
        return len(members) + _bound_candidates(state, &candidates, problem == "kplex", steps)
    finally:
        end_phase(state)
        release(&state.arena, mark)


cdef int _list_candidates(State* state, list members, bint is_plex, Candidates* out) except -1:
    """The vertices that could each join the members."""
    cdef Csr* graph = &state.graph
    cdef int v, size = len(members), saturated = 0
    cdef int64_t arc, missing_ends = 0
    cdef int* miss = new_ints(&state.arena, graph.n)
    cdef int* tolerated = new_ints(&state.arena, graph.n)  # by so many saturated members
    cdef unsigned char* is_member = new_bytes(&state.arena, graph.n)
    for v in members:
        is_member[v] = True
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            miss[graph.neighbours[arc]] -= 1
    for v in range(graph.n):
        miss[v] += size - is_member[v]
    for v in members:
        missing_ends += miss[v]
        if is_plex and miss[v] == state.k - 1:
            saturated += 1
            for arc in range(graph.offsets[v], graph.offsets[v + 1]):
                tolerated[graph.neighbours[arc]] += 1
    out.allowed = state.k - 1 if is_plex else state.k - missing_ends // 2
    out.vertices, out.count, out.miss = new_ints(&state.arena, graph.n), 0, miss
    for v in range(graph.n):
        if not is_member[v] and miss[v] <= out.allowed and tolerated[v] == saturated:
            out.vertices[out.count] = v
            out.count += 1
    return 0


cdef int _bound_candidates(
    State* state, const Candidates* candidates, bint is_plex, int steps
) except -1:
    from kplexbench.eigenvalues.descent import Descent

    cdef Csr among, densest
    cdef Peeling peeling
    cdef int i, v, n = candidates.count, count = min(n, MOST_RELAXED), beyond = 0
    cdef int* order = new_ints(&state.arena, n)
    with nogil:
        induce(state, &state.graph, candidates.vertices, n, &among)
    if stopped(state):
        return n
    with nogil:
        peel(state, &among, &peeling)
    if stopped(state):
        return n
    allowances, reach = [], []
    for i in range(n):
        v = order[i] = peeling.order[n - 1 - i]
        allowance = candidates.allowed - candidates.miss[candidates.vertices[v]]
        largest = min(peeling.degree[v] + 1 + allowance, i + 1)
        if i < count:
            allowances.append(allowance)
            reach.append(largest)
        else:
            beyond = max(beyond, largest)
    induce(state, &among, order, count, &densest)
    if stopped(state):
        return n
    descent = Descent(
        non_edges(&densest, count), allowances, 0 if is_plex else candidates.allowed,
        reach, beyond, known=n, steps=steps,
    )
    if descent.bytes_needed > state.arena.limit - state.arena.used:
        raise MemoryError(f"{descent.bytes_needed:,} more bytes do not fit")
    enter_phase(state, SEARCH)
    descend(state, descent, INT64_MAX, 0)
    return descent.bound
