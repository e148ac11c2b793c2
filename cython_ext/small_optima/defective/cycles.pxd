# A search for an improving solution that starts from the short cycles, for graphs that have few.
# Stripped of one member of least degree after another, a solution keeps so many edges at each
# size. If that is four among four vertices, it can be put together again from a triangle or a
# square, and in a random graph hardly a vertex has enough neighbours in either. With five, it
# holds two triangles on one edge, and either will do.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Arena, new_bitsets, new_longs
from cython_ext.base.bits cimport Word, has_bit, set_bit
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.lists cimport Lists, find_arc, lists_of
from cython_ext.small_optima.defective.densest cimport Densest, pairs, without_weakest
from cython_ext.small_optima.defective.frontier cimport Frontier, add_member, drop_member
from cython_ext.small_optima.defective.squares cimport LONGEST_READ, Corners, Squares, list_corners
from cython_ext.small_optima.defective.triangles cimport MANY, Triangles, later_row, look_ahead

cdef enum:
    # Credit is in entries of adjacency lists. It is earned by the edges of the roots so far, at a
    # rate that grows with the table's work. So the search goes far only if it would end first.
    LEAST_ADVANCE = 600  # edges that count from the start
    EDGES_PER_ADVANCE = 128  # of one more
    CREDIT_PER_EDGE = 16
    CREDIT_PER_STEP = 80  # of the table's work, spread over all edges
    CREDIT_PER_ROW = 16  # times the mean length of a later row, for each such step too
    SHORTEST_PAUSE = 100  # in those steps
    COST_OF_A_MEMBER = 64  # besides its list


cdef struct Cycles:
    const Densest* table
    Frontier* set
    Squares* squares
    int target  # the size sought; zero before the first turn
    int64_t* least_edges  # by size, up to the target
    Word* in_triangle  # by arc to a later vertex: whether the search has met one on it
    int root  # no improving solution starts from a later one
    int64_t edges  # of those later roots, and the advance
    int64_t rate
    int64_t credit
    bint is_stuck  # at something that it cannot search, for this turn
    int64_t nodes_seen
    int64_t table_work  # its nodes, and the rows of its roots' neighbours
    int64_t next_turn


cdef inline int open_cycles(
    Arena* arena, const Densest* table, Frontier* empty, Squares* squares, Cycles* out
) except -1 nogil:
    cdef const Csr* graph = &table.state.graph
    memset(out, 0, sizeof(Cycles))
    out.table, out.set, out.squares, out.root = table, empty, squares, graph.n - 1
    out.least_edges = new_longs(arena, table.state.upper_bound + 2)
    out.in_triangle = new_bitsets(arena, 1, edge_count(graph) // 32 + 1)
    out.edges = LEAST_ADVANCE + edge_count(graph) // EDGES_PER_ADVANCE
    out.nodes_seen = table.state.nodes
    return 0


cdef inline void search_from_cycles(Cycles* c, int rows_read) noexcept nogil:
    """Go on if the target is new or the table's work has doubled. Its end proves the optimum."""
    cdef State* state = c.table.state
    cdef int64_t edges = edge_count(&state.graph)
    c.table_work += rows_read + state.nodes - c.nodes_seen
    c.nodes_seen = state.nodes
    if c.target > state.threshold and c.table_work < c.next_turn:
        return
    c.next_turn, c.is_stuck = 2 * c.table_work + SHORTEST_PAUSE, False
    _aim(c)
    if c.target < 4 or c.least_edges[4] < 4:
        return
    cdef int64_t price = CREDIT_PER_STEP + CREDIT_PER_ROW * edges // state.graph.n
    cdef int64_t rate = CREDIT_PER_EDGE + price * c.table_work // max(edges, 1)
    c.credit, c.rate = c.credit + (rate - c.rate) * c.edges, rate
    _try_roots(c)
    c.nodes_seen = state.nodes
    if c.root < 0:
        tighten(state, 0)


cdef inline void _try_roots(Cycles* c) noexcept nogil:
    """One that it leaves unfinished is tried anew in the next turn."""
    cdef int count
    while c.root >= 0 and not _is_over(c):
        count = c.squares.triangles.later_degree[c.root]
        if count >= MANY:
            return
        if count >= 2 and not c.table.state.is_two_mode:
            _try_triangles(c, c.root)
        if count >= 2 and c.least_edges[4] == 4:
            _try_squares(c, c.root)
        if not _is_over(c):
            c.root, c.edges, c.credit = c.root - 1, c.edges + count, c.credit + c.rate * count


cdef inline void _aim(Cycles* c) noexcept nogil:
    cdef int size
    c.target = c.table.state.threshold + 1
    c.least_edges[c.target] = max(pairs(c.target) - c.table.state.k, 0)
    for size in range(c.target, 4, -1):
        c.least_edges[size - 1] = without_weakest(c.table, size, c.least_edges[size])


cdef inline bint _is_over(const Cycles* c) noexcept nogil:
    cdef State* state = c.table.state
    return c.credit < 0 or c.is_stuck or c.target > state.upper_bound or stopped(state)


cdef inline void _try_triangles(Cycles* c, int root) noexcept nogil:
    cdef Triangles* triangles = c.squares.triangles
    cdef const int* near = later_row(triangles, root)
    cdef const int* row
    cdef unsigned char* place = triangles.marked
    cdef int i, e, count = triangles.later_degree[root]
    look_ahead(triangles, root)
    for i in range(count):
        place[near[i]] = i + 1
    for i in range(count - 1):
        row = later_row(triangles, near[i])
        for e in range(triangles.later_degree[near[i]]):
            if place[row[e]]:
                _try_triangle(c, root, near + i, near + place[row[e]] - 1, row + e)
    for i in range(count):
        place[near[i]] = 0


cdef inline void _try_triangle(
    Cycles* c, int root, const int* to_second, const int* to_third, const int* across
) noexcept nogil:
    cdef int met = _meet(c, to_second) + _meet(c, to_third) + _meet(c, across)
    if (met > 0 or c.least_edges[4] == 4) and not _is_over(c):
        _add(c, root)
        _extend_pair(c, to_second[0], to_third[0])
        drop_member(c.set)


cdef inline bint _meet(Cycles* c, const int* arc) noexcept nogil:
    """Whether it has been met before."""
    cdef int64_t at = arc - c.set.graph.neighbours
    cdef bint was_met = has_bit(c.in_triangle + (at >> 6), at & 63)
    set_bit(c.in_triangle + (at >> 6), at & 63)
    return was_met


cdef inline void _try_squares(Cycles* c, int root) noexcept nogil:
    cdef Triangles* triangles = c.squares.triangles
    cdef Lists lists = lists_of(triangles.graph)
    cdef const int* near = later_row(triangles, root)
    cdef Corners corners
    cdef int sides[MANY]
    cdef int corner, i, j, count
    if list_corners(c.squares, root, &corners) > 0:
        c.is_stuck = True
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
        c.is_stuck = True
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
            c.is_stuck = True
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
