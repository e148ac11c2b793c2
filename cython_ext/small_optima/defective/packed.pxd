# The search for a dense set of a given size on bitsets, for when its members must all lie within
# two hops of the first.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_ints
from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_bits, count_common, intersect, next_bit, set_bit, set_first,
    subtract,
)
from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.stack cimport Stack, open_stack, push_bitsets
from cython_ext.base.state cimport stopped
from cython_ext.graph.lists cimport Lists, lists_of
from cython_ext.graph.repeats cimport Repeats, is_repeat, keep_searched, open_repeats
from cython_ext.graph.subgraph cimport Subgraph, adjacent, load_subgraph, row_of
from cython_ext.graph.two_hop cimport Demands, TwoHop, gather_by_demands, open_two_hop
from cython_ext.small_optima.defective.densest cimport (
    Densest, least_degree, least_shared, least_shared_if_apart, pairs, record,
)
from cython_ext.small_optima.defective.near_core cimport NearCore, list_near_core, open_near_core
from cython_ext.small_optima.defective.triangles cimport Triangles

cdef enum:
    MAX_VERTICES = 4096  # larger subproblems stay in lists, which keeps the memory linear
    HUB_DEGREE = 1024
    LEAST_SHARED = 1  # with none, all vertices within two hops would go into the matrix
    TICKS_PER_NODE = 100  # and word


cdef struct Packed:
    Densest* table
    Lists lists
    NearCore core
    TwoHop two_hop
    Stack stack
    Subgraph graph
    Repeats repeats  # for the table's current size
    int* members
    int* misses  # by place among the members
    int* solution


cdef struct PackedNode:
    Stack stack
    int size
    int64_t missing  # pairs among the members
    Word* layers  # layer i holds the candidates that miss at most i members
    int top  # the last layer


cdef inline int open_packed(
    Arena* arena, Densest* table, Triangles* triangles, Packed* p
) except -1 nogil:
    cdef int limit = table.state.upper_bound
    p.table, p.lists = table, lists_of(triangles.graph)
    open_near_core(arena, triangles, &p.core)
    open_two_hop(arena, p.lists.n, &p.two_hop)
    open_stack(arena, &p.stack)
    open_repeats(arena, edge_count(triangles.graph), &p.repeats)
    p.members, p.misses = new_ints(arena, limit), new_ints(arena, limit)
    p.solution = new_ints(arena, limit)
    return 0


cdef inline Word* _layer(const Packed* p, const PackedNode* node, int cost) noexcept nogil:
    return node.layers + cost * p.graph.words


cdef inline int _most_misses(const Packed* p) noexcept nogil:
    return p.table.size - 1 - least_degree(p.table)


cdef inline int64_t _budget_of(const Packed* p, const PackedNode* node) noexcept nogil:
    return pairs(p.table.size) - p.table.need - node.missing


cdef inline int64_t _budget_for_costs(const Packed* p, const PackedNode* node) noexcept nogil:
    """The budget less the pairs that the vertices yet to come must miss among themselves."""
    cdef int left = p.table.size - node.size
    return _budget_of(p, node) - (pairs(left) - p.table.most[left])


cdef inline int _dearest_usable(const Packed* p, const PackedNode* node) noexcept nogil:
    """The highest cost that fits beside the cheapest others, or -1 if nothing does."""
    cdef int cost, lacking
    cdef int64_t spare = _budget_for_costs(p, node)
    for cost in range(node.top + 1):
        lacking = p.table.size - node.size - count_bits(_layer(p, node, cost), p.graph.words)
        if lacking <= 0:
            return <int>min(cost + spare, <int64_t>node.top) if spare >= 0 else -1
        spare -= lacking
    return -1


cdef inline void _colour_within_budget(
    const Packed* p, const PackedNode* node, Word* rest, Word* pool
) noexcept nogil:
    """Leave in `rest` some candidates without which no completion fits the budget.

    Take a price above the average that the budget allows. The j-th vertex of a colour costs j
    more than its layer says, and a completion needs more than `room` in savings on that price.
    """
    cdef int cost, w, v, saving, size = 1, words = p.graph.words, left = p.table.size - node.size
    cdef int price = <int>(_budget_of(p, node) // left) + 1, top = min(node.top, price - 1)
    cdef int64_t room = <int64_t>price * left - _budget_of(p, node) - 1
    cdef Word word
    copy_bits(rest, _layer(p, node, top), words)
    while size:
        size = 0
        copy_bits(pool, rest, words)
        for cost in range(top + 1):
            for w in range(words):
                word = pool[w] & _layer(p, node, cost)[w]
                saving = max(price - cost - size, 0)
                while word and saving <= room:
                    v = (w << 6) + lowest_bit(word)
                    clear_bit(rest, v)
                    clear_bit(pool, v)
                    subtract(pool, pool, row_of(&p.graph, v), words)
                    word &= pool[w]
                    room -= saving
                    size += 1
                    saving = max(saving - 1, 0)
                pool[w] &= ~word


cdef inline int _find_branches(const Packed* p, PackedNode node, Word* branches) except -1 nogil:
    """Candidates such that a completion takes one of any n of them. Returns the least n found."""
    cdef int i, lacking, words = p.graph.words, left = p.table.size - node.size
    cdef Word* other = push_bitsets(&node.stack, 2, words)

    # Some vertex costs no more than the average.
    cdef int average = <int>min(_budget_for_costs(p, &node) // left, <int64_t>node.top)
    copy_bits(branches, _layer(p, &node, average), words)
    cdef int fewest = count_bits(branches, words)

    # A member can miss only so many more.
    for i in range(node.size):
        lacking = left - (_most_misses(p) - p.misses[i])
        if lacking > 0:
            intersect(other, _layer(p, &node, node.top), row_of(&p.graph, p.members[i]), words)
            if count_bits(other, words) - lacking + 1 < fewest:
                fewest = count_bits(other, words) - lacking + 1
                copy_bits(branches, other, words)
    if fewest <= 0:
        return 0

    _colour_within_budget(p, &node, other, other + words)
    if count_bits(other, words) < fewest:
        fewest = count_bits(other, words)
        copy_bits(branches, other, words)
    return fewest


cdef inline int _cheapest_branch(
    const Packed* p, const PackedNode* node, const Word* branches, int* cost
) noexcept nogil:
    """Among equals, the one with the fewest free neighbours."""
    cdef int w, v, degree, best = -1, least = INT_MAX, words = p.graph.words
    cdef Word word
    cost[0] = 0
    while count_common(branches, _layer(p, node, cost[0]), words) == 0:
        cost[0] += 1
    for w in range(words):
        word = branches[w] & _layer(p, node, cost[0])[w]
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
    child.top = min(node.top + 1, _most_misses(p))
    child.layers = push_bitsets(&child.stack, node.top + 2, words)
    cdef Word* allowed = _layer(p, child, node.top + 1)
    copy_bits(allowed, _layer(p, node, node.top), words)
    for i in range(child.size):
        if p.misses[i] >= _most_misses(p):
            intersect(allowed, allowed, row_of(&p.graph, p.members[i]), words)
    for i in range(node.top + 1):
        for w in range(words):
            _layer(p, child, i)[w] = allowed[w] & (
                _layer(p, node, i)[w] & row[w] | (_layer(p, node, i - 1)[w] if i else 0)
            )
    return 0


cdef inline int _search_with(Packed* p, const PackedNode* node, int v, int cost) except -1 nogil:
    """Search the child in which v is a member, and drop v from the node's candidates."""
    cdef int i
    cdef PackedNode child = PackedNode(node.stack, node.size + 1, node.missing + cost, NULL, 0)
    for i in range(cost, node.top + 1):
        clear_bit(_layer(p, node, i), v)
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
    copy_bits(apart, _layer(p, &node, node.top), words)
    intersect(replaceable, apart, row_of(&p.graph, v), words)
    for i in range(node.size):
        set_bit(apart, p.members[i])
    subtract(apart, apart, row_of(&p.graph, v), words)
    cdef int u = next_bit(apart, 0, words)
    while u >= 0:
        subtract(replaceable, replaceable, row_of(&p.graph, u), words)
        if count_bits(replaceable, words) == 0:
            return 0
        u = next_bit(apart, u + 1, words)
    for i in range(node.top + 1):
        subtract(_layer(p, &node, i), _layer(p, &node, i), replaceable, words)
    cdef int dropped = count_common(branches, replaceable, words)
    subtract(branches, branches, replaceable, words)
    return dropped


cdef inline int _search_node(Packed* p, PackedNode* node) except -1 nogil:
    cdef int i, v, cost
    p.table.state.nodes += 1
    if node.size == p.table.size:
        for i in range(node.size):
            p.solution[i] = p.graph.original[p.members[i]]
        if _budget_of(p, node) >= 0:
            record(p.table, p.solution, pairs(node.size) - node.missing)
        return 0
    node.top = _dearest_usable(p, node)
    if node.top < 0:
        return 0
    cdef Word* branches = push_bitsets(&node.stack, 1, p.graph.words)
    cdef int left = _find_branches(p, node[0], branches)
    while left > 0:
        v = _cheapest_branch(p, node, branches, &cost)
        clear_bit(branches, v)
        _search_with(p, node, v, cost)
        if _dearest_usable(p, node) < 0 or stopped(p.table.state):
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
