"""Maximum k-defective cliques of fewer than k + 2 vertices, which need not be connected.

For s = 2, 3, ... it finds the most edges among s vertices. Each answer bounds the later searches.
Call it e(s), and take a set of s vertices with E edges:

- Removing a member of least degree loses at most 2E/s edges. So a larger solution contains a dense
  set of every smaller size, and once a size has none, the optimum is proved.
- Every member has at least E − e(s − 1) neighbours in the set.
- With t vertices still to choose, a set gains at most e(t) edges among them, plus the t highest
  counts of neighbours among the members.
"""

from cython_ext.base.arena cimport new_ints, new_longs
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, offer, state_of, stopped
from cython_ext.graph.cores cimport Peeling
from cython_ext.graph.ordering cimport induce_large, peel_large
from cython_ext.graph.repeats cimport forget_searched
from cython_ext.small_optima.defective.cycles cimport Cycles, open_cycles, search_from_cycles
from cython_ext.small_optima.defective.densest cimport (
    Densest, finish_size, pairs, record, size_is_settled,
)
from cython_ext.small_optima.defective.frontier cimport (
    Frontier, add_member, best_open_vertex, drop_member,
)
from cython_ext.small_optima.defective.grow cimport DenseGrowth, can_start, grow_from, open_growth
from cython_ext.small_optima.defective.layers cimport Packed
from cython_ext.small_optima.defective.packed cimport open_packed, search_two_hops
from cython_ext.small_optima.defective.squares cimport Squares, has_enough_squares, open_squares
from cython_ext.small_optima.defective.triangles cimport (
    Triangles, has_earlier_twin, has_enough_triangles, open_triangles,
)
from cython_ext.small_optima.report cimport run_small_search


cdef void _extend_witness(Densest* table, Frontier* f) noexcept nogil:
    """Start the next size from the last witness, and go on greedily for as long as vertices fit."""
    cdef State* state = table.state
    cdef int i
    for i in range(table.size):
        add_member(f, table.witness[i])
    add_member(f, best_open_vertex(f))
    table.size += 1
    record(table, f.members, f.edges)
    while f.size < state.upper_bound and not stopped(state):
        add_member(f, best_open_vertex(f))
        if pairs(f.size) - f.edges > state.k:
            break
        offer(state, f.members, f.size, table.original)
    while f.size:
        drop_member(f)


cdef int _search_size(
    Densest* table, DenseGrowth* growth, Squares* squares, Packed* packed, Cycles* cycles
) except -1 nogil:
    """Try each vertex as the first of the set, from the densest end of the order."""
    cdef State* state = table.state
    cdef Triangles* triangles = squares.triangles
    cdef int root
    forget_searched(&packed.repeats)
    cdef bint is_done = cycles != NULL and search_from_cycles(cycles, 0)
    for root in range(state.graph.n - 1, -1, -1):
        if is_done or size_is_settled(table) or stopped(state):
            break
        if not can_start(growth, root) or has_earlier_twin(triangles, root):
            continue
        if not has_enough_triangles(triangles, table, root):
            continue
        if not has_enough_squares(squares, table, root):
            continue
        if not search_two_hops(packed, root):
            grow_from(growth, root)
        is_done = cycles != NULL and search_from_cycles(cycles, growth.later_degree[root])
    if not stopped(state):
        finish_size(table)
    return 0


cdef int _search(State* state, int enough, bint from_cycles) except -1 nogil:
    cdef int n = state.graph.n, limit = state.upper_bound
    cdef Peeling peeling
    cdef Csr ordered
    peel_large(state, &state.graph, 0, &peeling)
    if stopped(state):
        return 0
    # With such degrees the table demands too little of the members, and the engine does better.
    if state.takes_dense_cores and peeling.degeneracy >= n - n // 2:
        return 0
    induce_large(state, &state.graph, peeling.order, n, &ordered)
    if stopped(state):
        return 0

    cdef Densest table
    table.state, table.original, table.degeneracy = state, peeling.order, peeling.degeneracy
    table.most, table.witness = new_longs(&state.arena, limit + 1), new_ints(&state.arena, limit)
    table.size = 0
    cdef DenseGrowth growth
    open_growth(&state.arena, &table, &ordered, &growth)
    cdef Triangles triangles
    open_triangles(&state.arena, &ordered, growth.later_degree, state.is_two_mode, &triangles)
    cdef Squares squares
    open_squares(&state.arena, &triangles, &squares)
    cdef Packed packed
    open_packed(&state.arena, &table, &triangles, &packed)
    cdef Cycles cycles
    open_cycles(&state.arena, &growth, &squares, &cycles)

    while state.threshold < min(state.upper_bound, enough) and not stopped(state):
        _extend_witness(&table, &growth.set)
        if table.size > 1 and state.threshold < enough:
            _search_size(&table, &growth, &squares, &packed, &cycles if from_cycles else NULL)
    return 0


cdef int _search_with_cycles(State* state, int enough) except -1 nogil:
    return _search(state, enough, True)


cdef int _search_without_cycles(State* state, int enough) except -1 nogil:
    return _search(state, enough, False)


def solve(job, enough=None, bint from_cycles=True):
    """Tests switch off the search from short cycles, which settles most small graphs."""
    return run_small_search(
        state_of(job), _search_with_cycles if from_cycles else _search_without_cycles, enough
    )
