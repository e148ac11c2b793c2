# The reductions that kPlexS and KPLEX apply after every step. They recount with popcounts what the
# authors' programs maintain in a matrix of common neighbours.

from cython_ext.base.bits cimport (
    Word, clear_bit, count_common, intersect, list_bits, set_bit, subtract, unite,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.stack cimport push
from cython_ext.base.state cimport offer, stopped
from cython_ext.graph.subgraph cimport row_of
from cython_ext.published.hosts.bounds.node cimport HostNode, interrupted, repack, worth_repacking
from cython_ext.published.hosts.host cimport DeletedEdge, Host, drop_poor_partners
from cython_ext.published.probe.hooks cimport (
    BY_DEGREE, BY_PAIRS, BY_SIZE, BY_SOLUTION, count_closed,
)


cdef inline int propagate(Host* host, HostNode* node, bint pair_rule) except -1 nogil:
    """Reduce to a fixed point, and bring `order` and the degrees up to date.

    Returns false if that rules out a member, and with it the node.
    """
    cdef int count, safe_degree
    list_bits(node.order, node.candidates, node.graph.words)
    while _apply_degree_rule(host, node):
        if not pair_rule:
            return True
        count, safe_degree = node.count, _safe_degree(host, node)
        if not _check_member_pairs(host, node, safe_degree):
            count_closed(host.hooks, BY_PAIRS)
            return False
        if node.count == count and not _delete_poor_edges(host, node, safe_degree):
            return True
    count_closed(host.hooks, BY_DEGREE)
    return False


cdef inline int compact(Host* host, HostNode* node) except -1 nogil:
    """Repack a propagated node if that pays. Vertex numbers held elsewhere become void."""
    if worth_repacking(node):
        repack(node)
        _apply_degree_rule(host, node)
    return 0


cdef inline void restore_edges(Host* host, const DeletedEdge* mark) noexcept nogil:
    cdef DeletedEdge* edge
    while host.deleted != mark:
        edge, host.deleted = host.deleted, host.deleted.previous
        set_bit(edge.rows[0], edge.ends[1])
        set_bit(edge.rows[1], edge.ends[0])


cdef inline bint is_leaf(Host* host, HostNode* node) noexcept nogil:
    """Whether a propagated node needs no branching. Offers it if it is a k-plex as a whole."""
    cdef int i, whole = node.size + node.count
    if whole <= host.state.threshold:
        count_closed(host.hooks, BY_SIZE)
        return True
    if _lowest_degree(host, node) + node.k < whole:
        if whole > host.state.threshold + 1:
            return False
        count_closed(host.hooks, BY_SIZE)
        return True
    count_closed(host.hooks, BY_SOLUTION)
    for i in range(node.count):
        node.joined[node.size + i] = node.order[i]
    offer(host.state, node.joined, whole, node.graph.original)
    return True


cdef inline int _lowest_degree(const Host* host, const HostNode* node) noexcept nogil:
    cdef int i, lowest = node.graph.n
    for i in range(node.size):
        lowest = min(lowest, host.degree[node.joined[i]])
    for i in range(node.count):
        lowest = min(lowest, host.degree[node.order[i]])
    return lowest


cdef inline bint _apply_degree_rule(Host* host, HostNode* node) noexcept nogil:
    cdef Word* whole = host.bits
    cdef int* degree = host.degree
    cdef int i, v, kept, words = node.graph.words, need = host.state.threshold + 1 - node.k
    unite(whole, node.members, node.candidates, words)
    while not stopped(host.state):
        for i in range(node.size):
            v = node.joined[i]
            degree[v] = count_common(row_of(&node.graph, v), whole, words)
            if degree[v] < need:
                return False
        kept = 0
        for i in range(node.count):
            if interrupted(host.state, node):
                return False
            v = node.order[i]
            degree[v] = count_common(row_of(&node.graph, v), whole, words)
            if degree[v] < need:
                clear_bit(whole, v)
            else:
                node.order[kept] = v
                kept += 1
        if kept == node.count:
            subtract(node.candidates, whole, node.members, words)
            return True
        node.count = kept
    return False


cdef inline int _safe_degree(const Host* host, const HostNode* node) noexcept nogil:
    """From this degree on, a vertex shares enough neighbours with any other by counting alone."""
    cdef int whole = node.size + node.count
    return host.state.threshold + whole + 2 - 2 * node.k - _lowest_degree(host, node)


cdef inline bint _check_member_pairs(Host* host, HostNode* node, int safe_degree) noexcept nogil:
    cdef Word* near = host.bits
    cdef int i, j, u, v, need, words = node.graph.words
    for i in range(node.size - 1, -1, -1):
        u = node.joined[i]
        if host.degree[u] >= safe_degree:
            continue
        if stopped(host.state):
            return False
        drop_poor_partners(host, node, u)
        intersect(near, node.candidates, row_of(&node.graph, u), words)
        need = host.state.threshold + 1 - node.size - node.slack[u]
        for j in range(i):
            v = node.joined[j]
            if count_common(near, row_of(&node.graph, v), words) + node.slack[v] < need:
                return False
    return True


cdef inline int _delete_poor_edges(Host* host, HostNode* node, int safe_degree) except -1 nogil:
    """Separate adjacent candidates that share no improving k-plex. Returns whether any were."""
    cdef const DeletedEdge* mark = host.deleted
    cdef Word* near = host.bits
    cdef Word later
    cdef int i, u, v, w, need, words = node.graph.words
    for i in range(node.count):
        u = node.order[i]
        if host.degree[u] >= safe_degree or stopped(host.state):
            continue
        intersect(near, node.candidates, row_of(&node.graph, u), words)
        need = host.state.threshold + 1 - node.size - node.slack[u]
        for w in range(u >> 6, words):
            later = near[w] & (~0ULL << (u & 63) if w == u >> 6 else ~0ULL)
            while later:
                v = (w << 6) + lowest_bit(later)
                later &= later - 1
                if count_common(near, row_of(&node.graph, v), words) + node.slack[v] < need:
                    _delete_edge(host, node, u, v)
                    clear_bit(near, v)
    return host.deleted != mark


cdef inline int _delete_edge(Host* host, HostNode* node, int u, int v) except -1 nogil:
    cdef DeletedEdge* edge = <DeletedEdge*>push(&node.stack, sizeof(DeletedEdge))
    edge.previous, host.deleted = host.deleted, edge
    edge.rows[0], edge.ends[0] = row_of(&node.graph, u), u
    edge.rows[1], edge.ends[1] = row_of(&node.graph, v), v
    clear_bit(edge.rows[0], v)
    clear_bit(edge.rows[1], u)
    return 0
