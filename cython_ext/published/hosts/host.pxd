# What the four hosts share: their state, the steps before the search, and the call of the bound.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, clear_bit, count_common, count_outside, has_bit, intersect
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.stack cimport Stack, push_bitsets, push_ints
from cython_ext.base.state cimport HEURISTIC, REDUCTION, SEARCH, State, enter_phase, stopped
from cython_ext.graph.buckets cimport peel_latest_first
from cython_ext.graph.cores cimport Peeling, peel
from cython_ext.graph.ctcp cimport Pruned, Reduction, start_pruning
from cython_ext.graph.heuristics cimport offer_extended_tail, offer_greedy_cliques, offer_peeled
from cython_ext.graph.subgraph cimport Subgraph, row_of
from cython_ext.published.hosts.bounds.cover cimport (
    Bound, Cover, begin_cover, cover_within_budget, reserve_cover,
)
from cython_ext.published.hosts.bounds.node cimport HostNode, interrupted, open_root
from cython_ext.published.probe.hooks cimport (
    BY_BOUND, Hooks, Node, ask, closed_by_plugin, count_closed,
)


cdef enum Heuristic:
    PEELING
    EXTENDED_PEELING
    CLIQUES_AND_PEELING


# Two bits that a reduction has cleared, and that backtracking sets again.
cdef struct DeletedEdge:
    DeletedEdge* previous
    Word* rows[2]
    int ends[2]


cdef struct Host:
    State* state
    Bound bound
    Cover cover
    Hooks* hooks  # or NULL
    Stack stack
    Pruned graph

    # Scratch for the node at hand.
    Word* bits
    int* degree  # by vertex: its neighbours among members and candidates

    Reduction reduction
    bint higher_order  # whether to reduce by common neighbours at all
    bint pair_rule  # whether to do so at every node
    DeletedEdge* deleted
    int* conflicts  # Maplex: by input vertex, its non-neighbours in the reduced graph

    # Statistics; -1 for a stage that was not completed.
    int degeneracy
    int start_size
    int reduced_vertices
    int64_t reduced_edges
    int64_t branchings
    int64_t branches


cdef inline bint finished(State* state) noexcept nogil:
    return state.threshold >= state.upper_bound or stopped(state)


cdef inline int preprocess(Host* host, Heuristic heuristic) except -1 nogil:
    """Find a first solution and reduce the graph. Returns whether a search is needed."""
    cdef State* state = host.state
    cdef Peeling peeling
    cdef int tail
    enter_phase(state, HEURISTIC)
    if heuristic == PEELING:
        peel(state, &state.graph, &peeling)
    else:
        peel_latest_first(state, &state.graph, &peeling)
    if stopped(state):
        return False
    host.degeneracy = peeling.degeneracy
    tail = offer_peeled(state, &peeling)
    if heuristic == EXTENDED_PEELING and not finished(state):
        offer_extended_tail(state, &peeling, tail)
    if heuristic == CLIQUES_AND_PEELING and not finished(state):
        offer_greedy_cliques(state)
    host.start_size = state.best_size
    host.graph.vertex_count = 0
    if not finished(state):
        enter_phase(state, REDUCTION)
        start_pruning(state, &peeling, host.reduction, &host.graph)
    if state.cut_short:
        return False
    host.reduced_vertices = host.reduced_edges = 0
    if host.graph.vertex_count > state.threshold:
        host.reduced_vertices, host.reduced_edges = host.graph.vertex_count, host.graph.edge_count
        enter_phase(state, SEARCH)
    return host.reduced_vertices > 0


cdef inline int open_search(
    Host* host, HostNode* root, Stack stack, const Subgraph* graph
) except -1 nogil:
    """Set up the root of a search on `graph`, and the scratch memory for all its nodes."""
    open_root(root, stack, graph, <int>host.state.k)
    reserve_cover(&host.cover, &root.stack, root)
    host.bits = push_bitsets(&root.stack, 1, graph.words)
    host.degree = push_ints(&root.stack, graph.n)
    host.deleted = NULL
    return 0


cdef inline int rank_key(int conflicts, int slack) noexcept nogil:
    """Conflicts per non-neighbour that a candidate tolerates; those that tolerate none go last."""
    return (min(conflicts, 0xFFFFF) << 10) // max(slack - 1, 1) + ((slack == 1) << 30)


cdef inline void sort_candidates(Host* host, HostNode* node) noexcept nogil:
    """By the keys that the caller has put in `cover.spare`, one per place in the order."""
    sort_by_keys(node.order, host.cover.spare, node.count, host.cover.spare + node.count)


cdef inline void _describe(Host* host, const HostNode* node, Node* out) noexcept nogil:
    out.graph, out.k, out.size, out.count = node.graph, node.k, node.size, node.count
    out.members, out.candidates, out.slack = node.members, node.candidates, node.slack
    out.budget, out.spare, out.spare_bits = 0, host.cover.spare, host.cover.spare_bits


cdef inline int show_node(Host* host, const HostNode* node) except -1 nogil:
    """Before the host's bound, so that a sample holds the nodes that it closes too."""
    cdef Node shown
    if host.hooks != NULL and host.hooks.observe != NULL:
        _describe(host, node, &shown)
        ask(host.state, host.hooks, host.hooks.observe, &shown)
    return 0


cdef inline int is_closed(Host* host, const HostNode* node, bint by_bound) except -1 nogil:
    """A plug-in is asked only about the nodes that the host's bound leaves open."""
    cdef Node shown
    if by_bound:
        count_closed(host.hooks, BY_BOUND)
    if by_bound or host.hooks == NULL or host.hooks.bound == NULL or stopped(host.state):
        return by_bound
    _describe(host, node, &shown)
    return closed_by_plugin(host.state, host.hooks, &shown)


cdef inline int cover_candidates(
    Host* host, HostNode* node, bint tightest_first, bint conflicts_with_itself
) except -1 nogil:
    """Return the place in the node's `order` at which the branching set begins."""
    cdef int i, v, conflicts, covered
    show_node(host, node)
    if host.bound.ranked:
        for i in range(node.count):
            if interrupted(host.state, node):
                return node.count
            v = node.order[i]
            conflicts = count_outside(node.candidates, row_of(&node.graph, v), node.graph.words)
            host.cover.spare[i] = rank_key(conflicts - 1 + conflicts_with_itself, node.slack[v])
        sort_candidates(host, node)
    begin_cover(&host.cover, node, host.state.threshold - node.size, tightest_first)
    covered = cover_within_budget(&host.cover, &host.bound)
    return node.count if is_closed(host, node, covered == node.count) else covered


cdef inline void drop_poor_partners(Host* host, HostNode* node, int u) noexcept nogil:
    """Drop each candidate that has too few common neighbours with member u.

    Beside common neighbours, a k-plex with both holds only what one of them tolerates.
    """
    cdef const Word* row = row_of(&node.graph, u)
    cdef Word* near = host.bits
    cdef int i, v, common, kept = 0, words = node.graph.words
    cdef int need = host.state.threshold + 1 - node.size - node.slack[u]
    intersect(near, node.candidates, row, words)
    for i in range(node.count):
        if interrupted(host.state, node):
            kept = 0  # which ends the node
            break
        v = node.order[i]
        common = count_common(near, row_of(&node.graph, v), words)
        if common + node.slack[v] - 1 + has_bit(row, v) >= need:
            node.order[kept] = v
            kept += 1
        else:
            clear_bit(node.candidates, v)
            clear_bit(near, v)
    node.count = kept
