# A search for an improving solution that starts from the short cycles, for graphs that have few.
# Stripped of one member of least degree after another, a solution keeps so many edges at each
# size. If that is four among four vertices, it can be put together again from a triangle or a
# square, and in a random graph hardly a vertex has enough neighbours in either.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_longs
from cython_ext.base.csr cimport degree_of, edge_count
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.lists cimport Lists, find_arc, lists_of
from cython_ext.small_optima.defective.densest cimport Densest, pairs, without_weakest
from cython_ext.small_optima.defective.frontier cimport Frontier, add_member, drop_member
from cython_ext.small_optima.defective.squares cimport LONGEST_READ, Corners, Squares, list_corners
from cython_ext.small_optima.defective.triangles cimport MANY, Triangles, edges_among, later_row

cdef enum:
    # Credit is in entries of adjacency lists. In a mesh it soon runs out, and the search gives up.
    FIRST_CREDIT = 10000
    EDGES_PER_ADVANCE = 8  # of one more at the start
    CREDIT_PER_EDGE = 60  # of the roots so far
    COST_OF_A_MEMBER = 64  # besides its list


cdef struct Cycles:
    const Densest* table
    Frontier* set
    Squares* squares
    int target  # the size sought; zero before the first search
    int64_t* least_edges  # by size, up to the target
    int64_t credit


cdef inline int open_cycles(
    Arena* arena, const Densest* table, Frontier* empty, Squares* squares, Cycles* out
) except -1 nogil:
    out[0] = Cycles(table, empty, squares, 0, new_longs(arena, table.state.upper_bound + 2), 0)
    return 0


cdef inline void search_from_cycles(Cycles* c) noexcept nogil:
    """Prove the optimum unless it gives up. It tries each target once."""
    cdef State* state = c.table.state
    cdef Triangles* triangles = c.squares.triangles
    cdef int root
    if c.target > state.threshold:
        return
    _aim(c)
    if c.target < 4 or c.least_edges[4] < 4:
        return
    c.credit = FIRST_CREDIT + edge_count(&state.graph) // EDGES_PER_ADVANCE
    for root in range(state.graph.n - 1, -1, -1):
        if _is_over(c):
            return
        c.credit += CREDIT_PER_EDGE * triangles.later_degree[root]
        if triangles.later_degree[root] >= 2:
            if edges_among(triangles, root, 2) > 0:
                _try_triangles(c, root)
            if c.least_edges[4] == 4:
                _try_squares(c, root)
    if not _is_over(c):
        tighten(state, 0)


cdef inline void _aim(Cycles* c) noexcept nogil:
    cdef int size
    c.target = c.table.state.threshold + 1
    c.least_edges[c.target] = max(pairs(c.target) - c.table.state.k, 0)
    for size in range(c.target, 4, -1):
        c.least_edges[size - 1] = without_weakest(c.table, size, c.least_edges[size])


cdef inline bint _is_over(const Cycles* c) noexcept nogil:
    return c.credit < 0 or c.target > c.table.state.upper_bound or stopped(c.table.state)


cdef inline void _try_triangles(Cycles* c, int root) noexcept nogil:
    cdef Triangles* triangles = c.squares.triangles
    cdef const int* near = later_row(triangles, root)
    cdef const int* row
    cdef int i, e, count = triangles.later_degree[root]
    _add(c, root)
    for i in range(count):
        row = later_row(triangles, near[i])
        c.credit -= triangles.later_degree[near[i]]
        for e in range(0 if _is_over(c) else triangles.later_degree[near[i]]):
            if c.set.gain[row[e]] > 0:  # a neighbour of the root, which is the only member
                _extend_pair(c, near[i], row[e])
    drop_member(c.set)


cdef inline void _try_squares(Cycles* c, int root) noexcept nogil:
    cdef Triangles* triangles = c.squares.triangles
    cdef Lists lists = lists_of(triangles.graph)
    cdef const int* near = later_row(triangles, root)
    cdef Corners corners
    cdef int sides[MANY]
    cdef int corner, i, j, count
    if triangles.later_degree[root] >= MANY or list_corners(c.squares, root, &corners) > 0:
        c.credit = -1
        return
    for corner in range(corners.count):
        count = 0
        for i in range(triangles.later_degree[root]):
            sides[count] = near[i]
            count += find_arc(&lists, corners.vertices[corner], near[i]) >= 0
        _add(c, root)
        _add(c, corners.vertices[corner])
        for i in range(count):
            for j in range(i + 1, 0 if _is_over(c) else count):
                _extend_pair(c, sides[i], sides[j])
        drop_member(c.set)
        drop_member(c.set)


cdef inline void _add(Cycles* c, int v) noexcept nogil:
    c.credit -= COST_OF_A_MEMBER + degree_of(&c.set.graph, v)
    if degree_of(&c.set.graph, v) > LONGEST_READ:  # a hub is in too many cycles
        c.credit = -1
    add_member(c.set, v)


cdef inline void _extend_pair(Cycles* c, int u, int v) noexcept nogil:
    _add(c, u)
    _add(c, v)
    _extend(c, 2)
    drop_member(c.set)
    drop_member(c.set)


cdef inline void _extend(Cycles* c, int last_gain) noexcept nogil:
    """Add each vertex that would have the least degree, as the last one must."""
    cdef Frontier* f = c.set
    cdef int i, v, gain
    c.table.state.nodes += 1
    for i in range(f.size):
        if f.gain[f.members[i]] - f.closed < last_gain:
            return
    if f.size == c.target and f.edges >= c.least_edges[f.size]:
        offer(c.table.state, f.members, f.size, c.table.original)
        _aim(c)
    for gain in range(last_gain + 1, -1, -1):
        if f.size == c.target or _is_over(c) or not _may_suffice(c, gain):
            return
        if gain == 0:  # any vertex would do
            c.credit = -1
        elif f.tally[gain] > 0:
            c.credit -= f.reached_count
            for i in range(f.reached_count):
                v = f.reached[i]
                if f.gain[v] == gain and not _is_over(c):
                    _add(c, v)
                    _extend(c, gain)
                    drop_member(f)


cdef inline bint _may_suffice(const Cycles* c, int gain) noexcept nogil:
    """Each later vertex gains at most one more than the one before it."""
    cdef int64_t edges = c.set.edges
    cdef int size
    for size in range(c.set.size + 1, c.target + 1):
        edges, gain = edges + gain, gain + 1
        if edges < c.least_edges[size]:
            return False
    return True
