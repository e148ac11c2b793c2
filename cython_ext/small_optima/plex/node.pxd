# A node of the small-optimum search: members and candidates on adjacency lists, kept closed under
# the rule that each has `quota` neighbours among them. Every change is undone in place, at the
# cost of making it, so a search that stays in one corner of a large graph never touches the rest.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bytes, new_ints
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.state cimport State, stopped


cdef struct SparseNode:
    State* state
    Csr graph
    int quota  # the number of neighbours that each member needs in a solution

    int* order  # the `live` members and candidates, then the others, last removed first
    int* position  # the inverse of `order`
    int live
    int* degree  # by live vertex: its live neighbours

    int* members
    int size
    unsigned char* is_member
    int* inside  # by vertex: its neighbours among the members

    int* cuts  # for each `confine` in force: `live` before it and after it
    int cut_count


cdef inline int open_node(
    State* state, const Csr* graph, int quota, SparseNode* node
) except -1 nogil:
    """No members, and every vertex a candidate. The caller removes those short of `quota`."""
    cdef int v, n = graph.n
    node.state, node.graph, node.quota = state, graph[0], quota
    node.live, node.size, node.cut_count = n, 0, 0
    node.order = new_ints(&state.arena, n)
    node.position = new_ints(&state.arena, n)
    node.degree = new_ints(&state.arena, n)
    node.members = new_ints(&state.arena, n)
    node.is_member = new_bytes(&state.arena, n)
    node.inside = new_ints(&state.arena, n)
    node.cuts = new_ints(&state.arena, 2 * <size_t>n)
    for v in range(n):
        node.order[v] = node.position[v] = v
        node.degree[v] = degree_of(graph, v)
    return 0


cdef inline bint is_live(const SparseNode* node, int v) noexcept nogil:
    return node.position[v] < node.live


cdef inline bint is_candidate(const SparseNode* node, int v) noexcept nogil:
    return is_live(node, v) & (node.is_member[v] == 0)


cdef inline int need_of(const SparseNode* node, int v) noexcept nogil:
    return node.quota - node.inside[v]


cdef inline void add_around(const Csr* graph, int v, int* counts, int change) noexcept nogil:
    cdef int64_t e
    for e in range(graph.offsets[v], graph.offsets[v + 1]):
        counts[graph.neighbours[e]] += change


cdef inline void join(SparseNode* node, int v) noexcept nogil:
    node.members[node.size] = v
    node.size += 1
    node.is_member[v] = True
    add_around(&node.graph, v, node.inside, 1)


cdef inline void undo_join(SparseNode* node) noexcept nogil:
    node.size -= 1
    node.is_member[node.members[node.size]] = False
    add_around(&node.graph, node.members[node.size], node.inside, -1)


cdef inline void _move_to(SparseNode* node, int v, int place) noexcept nogil:
    cdef int other = node.order[place]
    node.order[node.position[v]] = other
    node.position[other] = node.position[v]
    node.order[place] = v
    node.position[v] = place


cdef inline void take_out(SparseNode* node, int v) noexcept nogil:
    """Remove a candidate. The degrees still count it until `settle`."""
    node.live -= 1
    _move_to(node, v, node.live)


cdef inline bint settle(SparseNode* node, int counted) noexcept nogil:
    """Discount what was taken out since `live` was `counted`, and remove whatever falls short.

    False if a member falls short; the node is then fit only for `restore`.
    """
    cdef int u, v, too_few = node.quota - 1
    cdef int64_t e
    cdef bint feasible = True
    while counted > node.live and feasible:
        counted -= 1
        v = node.order[counted]
        feasible = not stopped(node.state)
        for e in range(node.graph.offsets[v], node.graph.offsets[v + 1]):
            u = node.graph.neighbours[e]
            node.degree[u] -= 1
            if node.degree[u] == too_few and is_live(node, u):
                if node.is_member[u]:
                    feasible = False
                else:
                    take_out(node, u)
    node.live = counted
    return feasible


cdef inline void _recount(SparseNode* node, int count) noexcept nogil:
    cdef int i, v, degree
    cdef int64_t e
    for i in range(count):
        v, degree = node.order[i], 0
        for e in range(node.graph.offsets[v], node.graph.offsets[v + 1]):
            degree += is_live(node, node.graph.neighbours[e])
        node.degree[v] = degree


cdef inline bint confine(SparseNode* node, const int* kept, int count) noexcept nogil:
    """Remove every candidate but these, at a cost independent of their number. As `settle`."""
    cdef int i, remaining = node.size + count, before = node.live
    for i in range(node.size):
        _move_to(node, node.members[i], i)
    for i in range(count):
        _move_to(node, kept[i], node.size + i)
    if before - remaining <= remaining:
        node.live = remaining
        return settle(node, before)

    node.cuts[node.cut_count], node.cuts[node.cut_count + 1] = before, remaining
    node.cut_count += 2
    node.live = remaining
    _recount(node, remaining)
    for i in range(node.size):
        if node.degree[node.members[i]] < node.quota:
            return False
    for i in range(count):
        if node.degree[kept[i]] < node.quota:
            take_out(node, kept[i])
    return settle(node, remaining)


cdef inline void restore(SparseNode* node, int live) noexcept nogil:
    """Bring back everything that was removed since the node had this many live vertices."""
    while node.live < live and not stopped(node.state):
        if node.cut_count and node.cuts[node.cut_count - 1] == node.live:
            node.cut_count -= 2
            node.live = node.cuts[node.cut_count]
            _recount(node, node.cuts[node.cut_count + 1])
        else:
            add_around(&node.graph, node.order[node.live], node.degree, 1)
            node.live += 1
