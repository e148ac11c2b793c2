# The search for a dense set of a given size in a sparse graph, which grows it along edges.
# Vertices are numbered in degeneracy order, so each has few later neighbours.

from libc.limits cimport INT_MAX
from libc.stdint cimport INT64_MAX, int64_t

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport stopped
from cython_ext.graph.lists cimport count_lower
from cython_ext.small_optima.defective.densest cimport Densest, least_degree, record
from cython_ext.small_optima.defective.frontier cimport (
    Frontier, add_member, close_vertex, drop_member, join, leave, new_frontier, reopen_vertex,
    top_gains,
)


cdef struct DenseGrowth:
    Densest* table
    Frontier set
    int* later_degree
    int* excluded  # a stack
    int excluded_count
    const int64_t* most  # as the table's, for the kind of set that is sought
    int64_t last_node  # it gives up beyond this count


# Every completion that matters takes one of any `branches` open vertices of the list that have at
# least `least_gain`, tried by falling gain.
cdef struct GrowthChoice:
    const int* vertices
    int length
    int least_gain
    int branches


cdef inline int open_growth(
    Arena* arena, Densest* table, const Csr* graph, DenseGrowth* g
) except -1 nogil:
    cdef int v
    g.table, g.most, g.last_node = table, table.most, INT64_MAX
    g.excluded, g.excluded_count = new_ints(arena, graph.n), 0
    g.later_degree = new_ints(arena, graph.n)
    for v in range(graph.n):
        g.later_degree[v] = degree_of(graph, v) - count_lower(graph, v)
    return new_frontier(arena, graph, table.state.upper_bound, &g.set)


cdef inline int64_t _shortfall(const DenseGrowth* g) noexcept nogil:
    """The edges that must run between the members and the vertices yet to come."""
    return g.table.need - g.set.edges - g.most[g.table.size - g.set.size]


cdef inline int _count_open(const Frontier* f, int v, int least_gain, int enough) noexcept nogil:
    cdef int w, count = 0
    cdef int64_t e
    for e in range(f.graph.offsets[v + 1] - 1, f.graph.offsets[v] - 1, -1):
        w = f.graph.neighbours[e]
        if w < f.first or count >= enough:
            break
        count += least_gain <= f.gain[w] < f.closed
    return count


cdef inline GrowthChoice _choose(const DenseGrowth* g) noexcept nogil:
    """The shortest list of vertices of which every completion that matters takes one."""
    cdef const Frontier* f = &g.set
    cdef int i, v, gain, lacking, branches, left = g.table.size - f.size
    cdef int64_t short_by = _shortfall(g)
    cdef GrowthChoice choice = GrowthChoice(f.reached, f.reached_count, 1, INT_MAX // 2)
    if short_by > 0:
        choice.least_gain, choice.branches = <int>((short_by + left - 1) // left), 0
        for gain in range(choice.least_gain, f.size + 1):
            choice.branches += f.tally[gain]

    cdef int usable_gain = <int>max(short_by - top_gains(f, left - 1), 1)
    for i in range(f.size):
        v = f.members[i]
        lacking = least_degree(g.table) - (f.gain[v] - f.closed)
        if lacking <= 0:
            continue
        branches = _count_open(f, v, usable_gain, choice.branches + lacking) - lacking + 1
        if lacking > left or branches <= 0:
            return GrowthChoice(NULL, 0, 1, 0)
        if branches < choice.branches:
            choice.vertices = f.graph.neighbours + f.graph.offsets[v]
            choice.length = degree_of(&f.graph, v)
            choice.least_gain, choice.branches = usable_gain, branches
    return choice


cdef inline bint _promising(const DenseGrowth* g, int v, int gain) noexcept nogil:
    """Whether a vertex just closed can be in a completion that matters."""
    cdef int after = g.table.size - g.set.size - 1
    cdef int onward = min(degree_of(&g.set.graph, v) - gain, after)
    cdef int64_t among = min(onward + g.most[after], g.most[after + 1])
    return (
        gain + onward >= least_degree(g.table)
        and g.set.edges + gain + top_gains(&g.set, after) + among >= g.table.need
    )


cdef inline bint _hopeless(DenseGrowth* g) noexcept nogil:
    if top_gains(&g.set, g.table.size - g.set.size) < _shortfall(g):
        return True
    return g.table.state.nodes > g.last_node or stopped(g.table.state)


cdef inline void _branch(DenseGrowth* g, GrowthChoice choice) noexcept nogil:
    """Try the chosen vertices by falling gain, leaving each excluded."""
    cdef Frontier* f = &g.set
    cdef int i, v, gain
    for gain in range(f.size, choice.least_gain - 1, -1):
        for i in range(choice.length - 1, -1, -1):
            if f.tally[gain] == 0:
                break
            v = choice.vertices[i]
            if f.gain[v] != gain or v < f.first:
                continue
            close_vertex(f, v)
            g.excluded[g.excluded_count] = v
            g.excluded_count += 1
            if _promising(g, v, gain):
                join(f, v)
                _grow(g)
                leave(f)
            choice.branches -= 1
            if choice.branches == 0 or _hopeless(g):
                return


cdef inline void _grow(DenseGrowth* g) noexcept nogil:
    cdef Frontier* f = &g.set
    cdef int mark = g.excluded_count
    cdef GrowthChoice choice
    g.table.state.nodes += 1
    if _hopeless(g):
        return
    if f.size == g.table.size:
        record(g.table, f.members, f.edges)
        return
    choice = _choose(g)
    _branch(g, choice)
    if choice.vertices == f.reached:  # otherwise a member needs one of the vertices just tried
        _open_component(g)
    while g.excluded_count > mark:
        g.excluded_count -= 1
        reopen_vertex(f, g.excluded[g.excluded_count])


cdef inline void grow_within(DenseGrowth* g, const int64_t* most, int64_t nodes) noexcept nogil:
    """Try the completions of the members, until it has taken more than so many nodes."""
    g.most, g.last_node = most, g.table.state.nodes + nodes
    _grow(g)
    g.most, g.last_node = g.table.most, INT64_MAX


cdef inline bint can_start(const DenseGrowth* g, int root) noexcept nogil:
    return g.set.gain[root] == 0 and g.later_degree[root] >= least_degree(g.table)


cdef inline void grow_from(DenseGrowth* g, int root) noexcept nogil:
    """Try the completions whose first vertex is `root` and that have no edge to the members."""
    cdef Frontier* f = &g.set
    cdef int first = f.first
    f.first = root
    add_member(f, root)
    _grow(g)
    drop_member(f)
    f.first = first


cdef inline void _open_component(DenseGrowth* g) noexcept nogil:
    """The completions with no edge to the members. The bound rarely leaves room for one."""
    cdef int root
    for root in range(g.set.graph.n - 1, g.set.first - 1, -1):
        if _hopeless(g):
            return
        if can_start(g, root):
            grow_from(g, root)
