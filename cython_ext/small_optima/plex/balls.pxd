# A first try at a size: grow a compact ball, and shave its core down from the outside. In a mesh
# that finds the closed shapes which swaps of single vertices miss.

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from cython_ext.base.arena cimport new_bytes, new_ints
from cython_ext.base.csr cimport degree_of, edge_count
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport stopped
from cython_ext.graph.buckets cimport (
    Buckets, earliest_lowest_vertex, file_vertex, lowest_vertex, open_buckets, unfile_vertex,
)
from cython_ext.small_optima.plex.node cimport (
    SparseNode, confine, is_live, need_of, restore, settle, take_out,
)

cdef enum:
    MOST_BALLS = 1024
    NEAR_MISS = 8  # a ball whose core is large enough takes only this part from the allowance
    BALL_ALLOWANCE = 20000  # in arcs, beyond those of the graph


cdef inline bint try_balls(SparseNode* node, int wanted) except -1 nogil:
    """Whether some ball yields a solution of this size, which is then all that is live.

    The node must have no members, and its candidates in degeneracy order.
    """
    cdef int i, n = node.live, centre = n - 1, count = <int>min(<int64_t>n, 2 * <int64_t>wanted)
    cdef int* ball = new_ints(&node.state.arena, n)
    cdef int* order = <int*>memcpy(new_ints(&node.state.arena, n), node.order, n * sizeof(int))
    cdef unsigned char* seen = new_bytes(&node.state.arena, node.graph.n)
    cdef int64_t arcs, allowance = BALL_ALLOWANCE + edge_count(&node.graph)
    cdef Random random = Random(wanted)
    cdef Buckets rim
    open_buckets(&node.state.arena, node.graph.n, node.quota, &rim)
    for i in range(n, node.graph.n):
        seen[node.order[i]] = True
    for _ in range(min(n // 4 + 1, <int>MOST_BALLS)):
        _grow_ball(node, &rim, order, order[centre], count, ball, seen)
        arcs = 0
        for i in range(count):
            arcs += degree_of(&node.graph, ball[i])
        if confine(node, ball, count) and node.live >= wanted:
            if _shave(node, ball, count, wanted):
                return True
            count, allowance = max(wanted, count - count // 16), allowance - arcs // NEAR_MISS
        else:
            count, allowance = count + min(n - count, 1 + count // 8), allowance - arcs
        restore(node, n)
        if allowance < 0 or stopped(node.state):
            break
        centre = random_below(&random, n)
    return False


cdef inline void _grow_ball(
    SparseNode* node, Buckets* rim, const int* order, int centre, int size, int* ball,
    unsigned char* seen,
) noexcept nogil:
    """Take the vertex that needs least, and of those the earliest. `rim` files them by need.

    Once a component is used up, the ball goes on at the dense end of the order.
    """
    cdef int i, u, v = centre, waiting = 0, densest = node.live - 1
    cdef int64_t e
    for i in range(size):
        if waiting:
            v = earliest_lowest_vertex(rim)
            unfile_vertex(rim, v)
            waiting -= 1
        while seen[v]:
            v, densest = order[densest], densest - 1
        ball[i], seen[v] = v, True
        for e in range(node.graph.offsets[v], node.graph.offsets[v + 1]):
            u = node.graph.neighbours[e]
            if not seen[u] and need_of(node, u) > 0:
                if node.inside[u]:
                    unfile_vertex(rim, u)
                else:
                    waiting += 1
                node.inside[u] += 1
                file_vertex(rim, u, need_of(node, u))
    for i in range(size):
        seen[ball[i]], node.inside[ball[i]] = False, 0
    for _ in range(waiting):
        v = lowest_vertex(rim)
        unfile_vertex(rim, v)
        node.inside[v] = 0


cdef inline bint _shave(SparseNode* node, const int* ball, int count, int wanted) noexcept nogil:
    """Remove each vertex, with those that then fall short, unless too few would be left."""
    cdef int i, before
    for i in range(count - 1, -1, -1):
        before = node.live
        if before > wanted and is_live(node, ball[i]):
            take_out(node, ball[i])
            if not settle(node, before) or node.live < wanted:
                restore(node, before)
                node.is_member[ball[i]] = True  # so a later removal that reaches it fails at once
    for i in range(count):
        node.is_member[ball[i]] = False
    return node.live == wanted and not stopped(node.state)
