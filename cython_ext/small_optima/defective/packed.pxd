# The search for a dense set of a given size on bitsets, for when its members must all lie within
# two hops of the first.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_common, intersect, set_bit, set_first, subtract,
)
from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.sets cimport keep_missing_all
from cython_ext.base.stack cimport open_stack, push_bitsets
from cython_ext.base.state cimport stopped
from cython_ext.graph.lists cimport lists_of
from cython_ext.graph.repeats cimport is_repeat, keep_searched, open_repeats
from cython_ext.graph.subgraph cimport adjacent, load_subgraph, row_of
from cython_ext.graph.two_hop cimport Demands, TwoHop, gather_by_demands, open_two_hop
from cython_ext.small_optima.defective.branches cimport find_branches
from cython_ext.small_optima.defective.densest cimport (
    Densest, least_degree, least_shared, least_shared_if_apart, pairs, record,
)
from cython_ext.small_optima.defective.layers cimport (
    Packed, PackedNode, budget_of, dearest_usable, layer, most_misses,
)
from cython_ext.small_optima.defective.near_core cimport list_near_core, open_near_core
from cython_ext.small_optima.defective.triangles cimport Triangles

cdef enum:
    MAX_VERTICES = 4096  # larger subproblems stay in lists, which keeps the memory linear
    HUB_DEGREE = 1024
    LEAST_SHARED = 1  # with none, all vertices within two hops would go into the matrix
    TICKS_PER_NODE = 100  # and word


cdef inline int open_packed(
    Arena* arena, Densest* table, Triangles* triangles, Packed* p
) except -1 nogil:
    cdef int limit = table.state.upper_bound
    memset(p.credit, 0, sizeof(p.credit))
    p.table, p.lists = table, lists_of(triangles.graph)
    open_near_core(arena, triangles, &p.core)
    open_two_hop(arena, p.lists.n, &p.two_hop)
    open_stack(arena, &p.stack)
    open_repeats(arena, edge_count(triangles.graph), &p.repeats)
    p.members, p.misses = new_ints(arena, limit), new_ints(arena, limit)
    p.solution = new_ints(arena, limit)
    return 0


cdef inline int _cheapest_branch(
    const Packed* p, const PackedNode* node, const Word* branches, int* cost
) noexcept nogil:
    """Among equals, the one with the fewest free neighbours."""
    cdef int w, v, degree, best = -1, least = INT_MAX, words = p.graph.words
    cdef Word word
    cost[0] = 0
    while count_common(branches, layer(p, node, cost[0]), words) == 0:
        cost[0] += 1
    for w in range(words):
        word = branches[w] & layer(p, node, cost[0])[w]
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            degree = count_common(row_of(&p.graph, v), node.layers, words)
            if degree <= least:
                best, least = v, degree
    return best


cdef inline int _write_layers(
    Packed* p, const PackedNode* node, PackedNode* child, int v
) except -1 nogil:
    cdef int i, w, words = p.graph.words
    cdef const Word* row = row_of(&p.graph, v)
    child.top = min(node.top + 1, most_misses(p))
    child.layers = push_bitsets(&child.stack, node.top + 2, words)
    cdef Word* allowed = layer(p, child, node.top + 1)
    copy_bits(allowed, layer(p, node, node.top), words)
    for i in range(child.size):
        if p.misses[i] >= most_misses(p):
            intersect(allowed, allowed, row_of(&p.graph, p.members[i]), words)
    for i in range(node.top + 1):
        for w in range(words):
            layer(p, child, i)[w] = allowed[w] & (
                layer(p, node, i)[w] & row[w] | (layer(p, node, i - 1)[w] if i else 0)
            )
    return 0


cdef inline int _search_with(Packed* p, const PackedNode* node, int v, int cost) except -1 nogil:
    """Search the child in which v is a member, and drop v from the node's candidates."""
    cdef int i
    cdef PackedNode child = PackedNode(node.stack, node.size + 1, node.missing + cost, NULL, 0)
    for i in range(cost, node.top + 1):
        clear_bit(layer(p, node, i), v)
    p.members[node.size], p.misses[node.size] = v, cost
    for i in range(node.size):
        p.misses[i] += not adjacent(&p.graph, v, p.members[i])
    _write_layers(p, node, &child, v)
    _search_node(p, &child)
    for i in range(node.size):
        p.misses[i] -= not adjacent(&p.graph, v, p.members[i])
    return 0


cdef inline int _drop_replaceable(
    const Packed* p, PackedNode node, int v, Word* branches
) except -1 nogil:
    """v has been searched, and can replace a neighbour that misses all that it does, as a twin.

    Returns how many of the branches that drops.
    """
    cdef int i, words = p.graph.words
    cdef Word* apart = push_bitsets(&node.stack, 2, words)
    cdef Word* replaceable = apart + words
    copy_bits(apart, layer(p, &node, node.top), words)
    intersect(replaceable, apart, row_of(&p.graph, v), words)
    for i in range(node.size):
        set_bit(apart, p.members[i])
    subtract(apart, apart, row_of(&p.graph, v), words)
    if not keep_missing_all(replaceable, apart, p.graph.rows, words):
        return 0
    for i in range(node.top + 1):
        subtract(layer(p, &node, i), layer(p, &node, i), replaceable, words)
    cdef int dropped = count_common(branches, replaceable, words)
    subtract(branches, branches, replaceable, words)
    return dropped


cdef inline int _search_node(Packed* p, PackedNode* node) except -1 nogil:
    cdef int i, v, cost
    p.table.state.nodes += 1
    if node.size == p.table.size:
        for i in range(node.size):
            p.solution[i] = p.graph.original[p.members[i]]
        if budget_of(p, node) >= 0:
            record(p.table, p.solution, pairs(node.size) - node.missing)
        return 0
    node.top = dearest_usable(p, node)
    if node.top < 0:
        return 0
    cdef Word* branches = push_bitsets(&node.stack, 1, p.graph.words)
    cdef int left = find_branches(p, node[0], branches)
    while left > 0:
        v = _cheapest_branch(p, node, branches, &cost)
        clear_bit(branches, v)
        _search_with(p, node, v, cost)
        if dearest_usable(p, node) < 0 or stopped(p.table.state):
            break
        left -= 1
        if left > 0:
            left -= _drop_replaceable(p, node[0], v, branches)
    return 0


cdef inline bint search_two_hops(Packed* p, int root) except -1 nogil:
    """Search the sets whose first vertex is `root`. False if they do not suit this search."""
    cdef Densest* table = p.table
    cdef TwoHop* near = &p.two_hop
    cdef int shared = least_shared(table), apart = least_shared_if_apart(table)
    cdef Demands demands = Demands(table.size, least_degree(table), shared, apart, HUB_DEGREE)
    if shared < LEAST_SHARED:
        return False
    cdef int count = list_near_core(&p.core, table, root)
    if not gather_by_demands(
        table.state, &p.lists, root, root + 1, p.core.kept, count, True, demands, near
    ):
        return True
    if near.count > MAX_VERTICES:
        return False

    cdef PackedNode node = PackedNode(p.stack, 0, 0, NULL, 0)
    load_subgraph(
        table.state, &node.stack, &p.lists, NULL, near.members, near.count, near.slot, &p.graph
    )
    cdef int64_t ticks = 0, nodes = table.state.nodes
    if not stopped(table.state) and not is_repeat(&p.repeats, &p.graph, 0, &ticks):
        node.layers = push_bitsets(&node.stack, 1, p.graph.words)
        set_first(node.layers, near.count, p.graph.words)
        _search_with(p, &node, 0, 0)
        keep_searched(&p.repeats, TICKS_PER_NODE * p.graph.words * (table.state.nodes - nodes))
    return True
