# From a triangle or a square to the dense sets that hold it, in one of two ways.
#
# Rebuilding aims at an improving solution. Stripped of one member of least degree after another,
# that keeps so many edges at each size. If they are four among four vertices, it can be put
# together again from the cycle, and in a random graph hardly a vertex has enough neighbours there.
#
# Growing aims at the table's size, and takes the other members in any order. That serves sets
# which are too thin to be rebuilt, and yet have too many edges to avoid such a cycle.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_longs
from cython_ext.base.csr cimport degree_of, edge_count
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.small_optima.defective.densest cimport (
    Densest, pairs, size_is_settled, without_weakest,
)
from cython_ext.small_optima.defective.frontier cimport Frontier, add_member, drop_member
from cython_ext.small_optima.defective.grow cimport DenseGrowth, grow_within
from cython_ext.small_optima.defective.squares cimport LONGEST_READ

cdef enum:
    COST_OF_A_MEMBER = 64  # besides its list


cdef struct Extension:
    const Densest* table
    DenseGrowth* growth
    Frontier* set
    int target  # the size of an improving solution; zero at first
    int64_t* least_edges  # by size, up to the target
    int grown_size  # zero if it rebuilds
    int64_t* most_without_triangles  # as the table's
    int64_t credit  # in entries of adjacency lists
    bint is_stuck  # at something that it cannot search


cdef inline int open_extension(Arena* arena, DenseGrowth* growth, Extension* out) except -1 nogil:
    cdef int sizes = growth.table.state.upper_bound + 2
    out[0] = Extension(
        growth.table, growth, &growth.set, 0, new_longs(arena, sizes), 0, new_longs(arena, sizes),
        0, False,
    )
    return 0


cdef inline bint choose_aim(Extension* x) noexcept nogil:
    """False if what is sought may hold no such cycle."""
    cdef int size
    _aim_at_next_size(x)
    cdef bint rebuilds = x.target >= 4 and x.least_edges[4] >= 4
    cdef bint grows = _forces_short_cycle(x.table.size, x.table.need)
    grows &= not size_is_settled(x.table)
    x.grown_size = 0 if rebuilds and not (grows and _growing_spares_squares(x)) else x.table.size
    for size in range(x.grown_size):
        x.most_without_triangles[size] = min(x.table.most[size], _mantel_bound(size))
    return rebuilds or grows


cdef inline bint _growing_spares_squares(const Extension* x) noexcept nogil:
    """A smaller size says too little about the target to be worth a pass."""
    cdef int size = x.table.size
    return x.least_edges[4] == 4 and size > 5 and x.table.need > _mantel_bound(size)


cdef inline bint _forces_short_cycle(double size, double edges) noexcept nogil:
    """Without one, no two paths of one or two edges have the same ends."""
    return size > 4 and 4 * edges * edges > size * size * (size - 1)


cdef inline int64_t _mantel_bound(int64_t size) noexcept nogil:
    """With more edges, so many vertices hold a triangle. From four on, two on one edge."""
    return size * size // 4


cdef inline bint needs_diamond(const Extension* x) noexcept nogil:
    """Whether it is enough to start from either of every two triangles on one edge."""
    if x.grown_size:
        return x.table.need > _mantel_bound(x.grown_size)
    return x.least_edges[4] > _mantel_bound(4)


cdef inline void _aim_at_next_size(Extension* x) noexcept nogil:
    cdef int size
    x.target = x.table.state.threshold + 1
    x.least_edges[x.target] = max(pairs(x.target) - x.table.state.k, 0)
    for size in range(x.target, 4, -1):
        x.least_edges[size - 1] = without_weakest(x.table, size, x.least_edges[size])


cdef inline bint is_over(const Extension* x) noexcept nogil:
    cdef State* state = x.table.state
    return x.credit < 0 or x.is_stuck or x.target > state.upper_bound or stopped(state)


cdef inline void add_on_credit(Extension* x, int v) noexcept nogil:
    x.credit -= COST_OF_A_MEMBER + degree_of(&x.set.graph, v)
    if degree_of(&x.set.graph, v) > LONGEST_READ:  # a hub is in too many cycles
        x.is_stuck = True
    add_member(x.set, v)


cdef inline void extend_cycle(Extension* x, int u, int v) noexcept nogil:
    """The members, one or two, and these vertices."""
    add_on_credit(x, u)
    add_on_credit(x, v)
    if x.grown_size == 0:
        _rebuild(x, 2)
    elif not is_over(x):
        _grow_on_credit(x)
    drop_member(x.set)
    drop_member(x.set)


cdef inline void _grow_on_credit(Extension* x) noexcept nogil:
    """From a square, it leaves the sets with a triangle to be found from that."""
    cdef int64_t nodes = x.table.state.nodes
    cdef int64_t price = COST_OF_A_MEMBER + 2 * edge_count(&x.set.graph) // x.set.graph.n
    cdef const int64_t* most = x.table.most if x.set.size == 3 else x.most_without_triangles
    grow_within(x.growth, most, x.credit // price)
    x.credit -= price * (x.table.state.nodes - nodes)


cdef inline void _rebuild(Extension* x, int last_gain) noexcept nogil:
    """Add each vertex that would have the least degree, as the last one must."""
    cdef Frontier* f = x.set
    cdef int i, v, gain
    x.table.state.nodes += 1
    for i in range(f.size):
        if f.gain[f.members[i]] - f.closed < last_gain:
            return
    if f.size == x.target and f.edges >= x.least_edges[f.size]:
        offer(x.table.state, f.members, f.size, x.table.original)
        _aim_at_next_size(x)
    for gain in range(last_gain + 1, -1, -1):
        if f.size == x.target or is_over(x) or not _may_suffice(x, gain):
            return
        if gain == 0:  # any vertex would do
            x.is_stuck = True
        elif f.tally[gain] > 0:
            x.credit -= f.reached_count
            for i in range(f.reached_count):
                v = f.reached[i]
                if f.gain[v] == gain and not is_over(x):
                    add_on_credit(x, v)
                    _rebuild(x, gain)
                    drop_member(f)


cdef inline bint _may_suffice(const Extension* x, int gain) noexcept nogil:
    """Each later vertex gains at most one more than the one before it."""
    cdef int64_t edges = x.set.edges
    cdef int size
    for size in range(x.set.size + 1, x.target + 1):
        edges, gain = edges + gain, gain + 1
        if edges < x.least_edges[size]:
            return False
    return True
