# The branch and bound of KD-Club and KDBB: the paper's Algorithm 5, on bitsets.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_bits, list_bits, set_bit, set_first, words_for,
)
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.stack cimport open_stack, push_bitsets, push_ints
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.matrix cimport bit_matrix
from cython_ext.graph.packing cimport pack_rows
from cython_ext.graph.subgraph cimport Subgraph, row_of
from cython_ext.published.kd_club.club_node cimport (
    ClubNode, ClubSearch, club_bound, least_candidate_degree, reduce_node, toggle_edge,
)
from cython_ext.published.probe.hooks cimport (
    BY_BOUND, BY_KDBB, BY_SOLUTION, Hooks, Node, ask, closed_by_plugin, count_closed, count_node,
)


cdef inline void _charge(const ClubNode* node, int v, int amount) noexcept nogil:
    """Add to the cost of the candidates that miss v."""
    cdef int w
    cdef Word word
    for w in range(node.graph.words):
        word = node.candidates[w] & ~row_of(&node.graph, v)[w]
        while word:
            node.cost[(w << 6) + lowest_bit(word)] += amount
            word &= word - 1


cdef inline int _search_with(ClubSearch* s, const ClubNode* node, int v) except -1 nogil:
    """The child in which v, no longer a candidate, is a member."""
    cdef int64_t cuts = s.cut_count
    cdef ClubNode child = node[0]
    child.candidates = push_bitsets(&child.stack, 1, node.graph.words)
    copy_bits(child.candidates, node.candidates, node.graph.words)
    s.members[node.size] = node.graph.original[v]
    child.size += 1
    child.budget -= node.cost[v]
    _charge(node, v, 1)
    if s.member_bits != NULL:
        set_bit(s.member_bits, v)
    if reduce_node(s, &child, v, True):
        _branch(s, &child)
    else:
        count_closed(s.hooks, BY_KDBB)
    if s.member_bits != NULL:
        clear_bit(s.member_bits, v)
    while s.cut_count > cuts:
        s.cut_count -= 2
        toggle_edge(&node.graph, s.cut[s.cut_count], s.cut[s.cut_count + 1])
    _charge(node, v, -1)
    return 0


cdef inline int _branch_repacked(ClubSearch* s, const ClubNode* node) except -1 nogil:
    """Go on in a copy of the graph that holds only the candidates, in the same order."""
    cdef int64_t cuts = s.cut_count
    cdef ClubNode copy = node[0]
    cdef int i, n = list_bits(s.listed, node.candidates, node.graph.words), words = words_for(n)
    copy.graph.n, copy.graph.words = n, words
    copy.graph.rows = push_bitsets(&copy.stack, n, words)
    copy.graph.original = push_ints(&copy.stack, n)
    copy.candidates = push_bitsets(&copy.stack, 1, words)
    copy.cost = push_ints(&copy.stack, n)
    pack_rows(copy.graph.rows, node.graph.rows, node.graph.words, s.listed, n, node.candidates)
    set_first(copy.candidates, n, words)
    for i in range(n):
        copy.graph.original[i] = node.graph.original[s.listed[i]]
        copy.cost[i] = node.cost[s.listed[i]]
    _branch(s, &copy)
    s.cut_count = cuts  # those edges were the copy's
    return 0


cdef inline void _describe(ClubSearch* s, const ClubNode* node, Node* out) noexcept nogil:
    cdef int i, words = node.graph.words
    out.graph, out.k, out.budget = node.graph, <int>min(s.state.k, 0x7FFFFFFF), node.budget
    out.members, out.candidates, out.slack = s.member_bits, node.candidates, s.slack
    out.size, out.spare, out.spare_bits = node.size, s.spare, s.spare_bits
    for i in range(list_bits(s.listed, s.member_bits, words)):
        s.slack[s.listed[i]] = <int>node.budget
    out.count = list_bits(s.listed, node.candidates, words)
    for i in range(out.count):
        s.slack[s.listed[i]] = <int>node.budget - node.cost[s.listed[i]]


cdef inline void _admit(ClubSearch* s, ClubNode* root, int v) noexcept nogil:
    """Make v a member of the root itself, and drop the candidates that then cost too much."""
    cdef int i
    clear_bit(root.candidates, v)
    if s.member_bits != NULL:
        set_bit(s.member_bits, v)
    s.members[root.size] = root.graph.original[v]
    root.size += 1
    root.budget -= root.cost[v]
    _charge(root, v, 1)
    for i in range(list_bits(s.listed, root.candidates, root.graph.words)):
        if root.cost[s.listed[i]] > root.budget:
            clear_bit(root.candidates, s.listed[i])


cdef inline int _branch(ClubSearch* s, ClubNode* node) except -1 nogil:
    """Go on from a node that passed KDBB's bound. Each turn of the loop is its second child."""
    cdef int v, count
    cdef Node shown
    while not stopped(s.state):
        count = count_bits(node.candidates, node.graph.words)
        if count == 0:
            count_closed(s.hooks, BY_SOLUTION)
            offer(s.state, s.members, node.size, NULL)
            break
        if s.member_bits != NULL and s.hooks.observe != NULL:
            _describe(s, node, &shown)
            ask(s.state, s.hooks, s.hooks.observe, &shown)
        if s.with_club and club_bound(s, node) <= s.state.threshold:
            count_closed(s.hooks, BY_BOUND)
            break
        if s.member_bits != NULL and s.hooks.bound != NULL:
            _describe(s, node, &shown)
            if closed_by_plugin(s.state, s.hooks, &shown):
                break
        if s.member_bits == NULL and 2 * words_for(count) <= node.graph.words:
            return _branch_repacked(s, node)
        least_candidate_degree(s, node)
        v = s.listed[random_below(&s.random, s.ties)]
        clear_bit(node.candidates, v)
        _search_with(s, node, v)
        if not reduce_node(s, node, v, False):
            count_closed(s.hooks, BY_KDBB)
            break
    return 0


cdef inline int search_club(
    State* state, const Csr* graph, int* original, bint with_club, Hooks* hooks,
    const int* required, int required_count,
) except -1 nogil:
    """Search a graph with more vertices than the threshold, for solutions that hold `required`."""
    cdef Arena* arena = &state.arena
    cdef int i, n = graph.n, words = words_for(n)
    cdef int layers = <int>min(state.k, <int64_t>state.upper_bound) + 1
    cdef ClubSearch s
    s.state, s.with_club, s.random = state, with_club, Random(state.seed)
    s.members, s.listed = new_ints(arena, n), new_ints(arena, n)
    s.cut, s.cut_count = new_ints(arena, 2 * edge_count(graph)), 0
    s.layer_sizes, s.layer_colours = new_ints(arena, layers), new_ints(arena, layers)
    s.layers = new_bitsets(arena, layers, words)
    s.pending, s.scratch = new_bitsets(arena, 1, words), new_bitsets(arena, 1, words)
    s.hooks, s.member_bits = hooks, NULL
    if hooks != NULL and (hooks.bound != NULL or hooks.observe != NULL):
        s.member_bits, s.spare_bits = new_bitsets(arena, 1, words), new_bitsets(arena, 2, words)
        s.slack, s.spare = new_ints(arena, n), new_ints(arena, 3 * (n + 1))

    cdef ClubNode root
    open_stack(arena, &root.stack)
    root.graph = Subgraph(n, words, bit_matrix(state, graph), original)
    root.cost, root.candidates = new_ints(arena, n), new_bitsets(arena, 1, words)
    root.size, root.budget = 0, state.k
    set_first(root.candidates, n, words)
    for i in range(required_count):
        _admit(&s, &root, required[i])
    count_node(state, hooks, root.size)
    if with_club and not stopped(state):
        tighten(state, club_bound(&s, &root))
    return _branch(&s, &root)
