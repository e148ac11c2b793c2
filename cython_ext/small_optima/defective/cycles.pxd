# A search that starts from every triangle and square, for graphs that have few. It takes turns with
# the table's search from roots.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Arena, new_bitsets
from cython_ext.base.bits cimport Word, has_bit, set_bit
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport State, tighten
from cython_ext.graph.lists cimport Lists, find_arc, lists_of
from cython_ext.small_optima.defective.extension cimport (
    Extension, add_on_credit, choose_aim, extend_cycle, is_over, needs_diamond, open_extension,
)
from cython_ext.small_optima.defective.frontier cimport drop_member
from cython_ext.small_optima.defective.grow cimport DenseGrowth
from cython_ext.small_optima.defective.squares cimport (
    Corners, Squares, list_corners, may_start_square,
)
from cython_ext.small_optima.defective.triangles cimport (
    MANY, Triangles, later_row, look_ahead, may_start_triangle, rule_out_triangles,
)

cdef enum:
    # Credit is earned by the edges of the roots so far, at a rate that grows with the table's work.
    # So the search goes far only if it would end first.
    LEAST_ADVANCE = 600  # edges that count from the start
    EDGES_PER_ADVANCE = 128  # of one more
    CREDIT_PER_EDGE = 16
    CREDIT_PER_STEP = 80  # of the table's work, spread over all edges
    CREDIT_PER_ROW = 16  # times the mean length of a later row, for each such step too
    SHORTEST_PAUSE = 100  # in those steps
    FAVOUR_FOR_GROWING = 8  # where so thin a set is the densest, short cycles are rare


cdef struct Cycles:
    Extension extension
    Squares* squares
    int64_t nodes_seen
    int64_t table_work  # its nodes, and the rows of its roots' neighbours
    int64_t next_turn

    # The pass over the roots. Rebuilding has a single one, and growing one for each size.
    int grown_size  # as the extension's; -1 before the first pass
    int root  # the cycles of later ones have been tried
    int64_t edges  # of those later roots, and the advance
    int64_t rate
    Word* in_triangle  # by arc to a later vertex: whether the pass has met one on it


cdef inline int open_cycles(
    Arena* arena, DenseGrowth* growth, Squares* squares, Cycles* out
) except -1 nogil:
    memset(out, 0, sizeof(Cycles))
    open_extension(arena, growth, &out.extension)
    out.squares, out.nodes_seen, out.grown_size = squares, growth.table.state.nodes, -1
    out.in_triangle = new_bitsets(arena, 1, _words_for_arcs(&growth.set.graph))
    return 0


cdef inline int64_t _words_for_arcs(const Csr* graph) noexcept nogil:
    return edge_count(graph) // 32 + 1


cdef inline bint search_from_cycles(Cycles* c, int rows_read) noexcept nogil:
    """Go on if the aim is new or the table's work has doubled. True if that settles its size."""
    cdef Extension* x = &c.extension
    cdef State* state = x.table.state
    cdef int64_t edges = edge_count(&state.graph)
    c.table_work += rows_read + state.nodes - c.nodes_seen
    c.nodes_seen = state.nodes
    cdef bint is_new = x.target <= state.threshold or x.grown_size not in (0, x.table.size)
    if not is_new and c.table_work < c.next_turn:
        return False
    c.next_turn, x.is_stuck = 2 * c.table_work + SHORTEST_PAUSE, False
    if not choose_aim(x) or x.table.degeneracy >= MANY:
        return False
    if c.grown_size != x.grown_size:
        _start_pass(c)
    cdef int64_t price = CREDIT_PER_STEP + CREDIT_PER_ROW * edges // state.graph.n
    cdef int64_t rate = CREDIT_PER_EDGE + price * c.table_work // max(edges, 1)
    if x.grown_size:
        rate *= FAVOUR_FOR_GROWING
    x.credit, c.rate = x.credit + (rate - c.rate) * c.edges, rate
    _try_roots(c)
    c.nodes_seen = state.nodes
    if c.root < 0 and x.grown_size == 0:
        tighten(state, 0)
    return c.root < 0


cdef inline void _start_pass(Cycles* c) noexcept nogil:
    cdef const Csr* graph = c.squares.triangles.graph
    if c.grown_size >= 0:
        memset(c.in_triangle, 0, _words_for_arcs(graph) * sizeof(Word))
    c.grown_size, c.root, c.rate, c.extension.credit = c.extension.grown_size, graph.n - 1, 0, 0
    c.edges = LEAST_ADVANCE + edge_count(graph) // EDGES_PER_ADVANCE


cdef inline void _try_roots(Cycles* c) noexcept nogil:
    """One that it leaves unfinished is tried anew in the next turn."""
    cdef Extension* x = &c.extension
    cdef int count
    while c.root >= 0 and not is_over(x):
        count = c.squares.triangles.later_degree[c.root]
        if count >= 2 and may_start_triangle(c.squares.triangles, c.root):
            _try_triangles(c, c.root)
        if count >= 2 and not needs_diamond(x) and may_start_square(c.squares, c.root):
            _try_squares(c, c.root)
        if not is_over(x):
            c.root, c.edges, x.credit = c.root - 1, c.edges + count, x.credit + c.rate * count


cdef inline void _try_triangles(Cycles* c, int root) noexcept nogil:
    cdef Triangles* triangles = c.squares.triangles
    cdef const int* near = later_row(triangles, root)
    cdef const int* row
    cdef unsigned char* place = triangles.marked
    cdef int i, e, count = triangles.later_degree[root]
    cdef bint found = False
    look_ahead(triangles, root)
    for i in range(count):
        place[near[i]] = i + 1
    for i in range(count - 1):
        row = later_row(triangles, near[i])
        for e in range(triangles.later_degree[near[i]]):
            if place[row[e]]:
                found = True
                _try_triangle(c, root, near + i, near + place[row[e]] - 1, row + e)
    for i in range(count):
        place[near[i]] = 0
    if not found:
        rule_out_triangles(triangles, root)


cdef inline void _try_triangle(
    Cycles* c, int root, const int* to_second, const int* to_third, const int* across
) noexcept nogil:
    cdef Extension* x = &c.extension
    cdef int met = _meet(c, to_second) + _meet(c, to_third) + _meet(c, across)
    if (met > 0 or not needs_diamond(x)) and not is_over(x):
        add_on_credit(x, root)
        extend_cycle(x, to_second[0], to_third[0])
        drop_member(x.set)


cdef inline bint _meet(Cycles* c, const int* arc) noexcept nogil:
    """Whether it has been met before."""
    cdef int64_t at = arc - c.squares.triangles.graph.neighbours
    cdef bint was_met = has_bit(c.in_triangle + (at >> 6), at & 63)
    set_bit(c.in_triangle + (at >> 6), at & 63)
    return was_met


cdef inline void _try_squares(Cycles* c, int root) noexcept nogil:
    cdef Extension* x = &c.extension
    cdef Triangles* triangles = c.squares.triangles
    cdef Lists lists = lists_of(triangles.graph)
    cdef const int* near = later_row(triangles, root)
    cdef Corners corners
    cdef int sides[MANY]
    cdef int corner, i, j, count
    if list_corners(c.squares, root, &corners) > 0:
        x.is_stuck = True
        return
    for corner in range(corners.count):
        count = 0
        for i in range(triangles.later_degree[root]):
            sides[count] = near[i]
            count += find_arc(&lists, corners.vertices[corner], near[i]) >= 0
        add_on_credit(x, root)
        add_on_credit(x, corners.vertices[corner])
        for i in range(count):
            for j in range(i + 1, 0 if is_over(x) else count):
                extend_cycle(x, sides[i], sides[j])
        drop_member(x.set)
        drop_member(x.set)
