# The heuristic lbound (McClosky and Hicks, Figure 4): cliques from the layers of a breadth-first
# search in the complement, extended to maximal k-plexes and kicked once.

from cython_ext.base.arena cimport new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_common, intersect, list_bits, next_bit, set_bit,
    set_first, subtract,
)
from cython_ext.base.csr cimport degree_of
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.graph.subgraph cimport Subgraph, row_of
from cython_ext.published.mcclosky_hicks.growth cimport Growth, candidates_at, grow, members_at


# Which end of a non-adjacent pair stays, in the order of the paper's four rules.
cdef enum:
    HIGHER_INNER_DEGREE, HIGHER_DEGREE, EARLIER, LATER, RULE_COUNT


cdef struct Lbound:
    State* state
    Growth* growth
    Word* halves  # two sets: even and odd distance from the root
    Word* kicked
    Word* clique
    Word* scratch
    int* queue
    int* rank  # by vertex: of a non-adjacent pair, the higher rank stays; on a tie, the later


cdef inline void _split_by_parity(Lbound* search, int root) noexcept nogil:
    cdef const Subgraph* graph = &search.growth.graph
    cdef int i, u, layer_end, head = 0, tail = 0, parity = 0, words = graph.words
    cdef Word* unreached = search.scratch
    cdef Word* reached = search.clique
    set_first(unreached, graph.n, words)
    clear_all(search.halves, 2 * words)
    while head < graph.n and not stopped(search.state):
        if head == tail:
            u = root if tail == 0 else next_bit(unreached, 0, words)
            clear_bit(unreached, u)
            search.queue[tail] = u
            tail += 1
            parity = 0
        layer_end = tail
        for i in range(head, layer_end):
            u = search.queue[i]
            set_bit(search.halves + parity * words, u)
            if tail < graph.n and not stopped(search.state):
                subtract(reached, unreached, row_of(graph, u), words)
                intersect(unreached, unreached, row_of(graph, u), words)
                tail += list_bits(search.queue + tail, reached, words)
        head, parity = layer_end, 1 - parity


cdef inline void _thin_to_clique(Lbound* search, const Word* vertices, int rule) noexcept nogil:
    """Go through the non-adjacent pairs in lexicographic order, and drop one end of each."""
    cdef const Subgraph* graph = &search.growth.graph
    cdef int i, u, v, w, words = graph.words, count = list_bits(search.queue, vertices, words)
    cdef Word* clique = search.clique
    cdef Word missed
    for i in range(count):
        u = search.queue[i]
        if stopped(search.state):
            return
        if rule == HIGHER_INNER_DEGREE:
            search.rank[u] = count_common(row_of(graph, u), vertices, words)
        elif rule == HIGHER_DEGREE:
            search.rank[u] = degree_of(&search.state.graph, u)
        else:
            search.rank[u] = -u if rule == EARLIER else u

    copy_bits(clique, vertices, words)
    u = next_bit(clique, 0, words)
    while u >= 0:
        w = u >> 6
        missed = clique[w] & ~row_of(graph, u)[w] & (~1ULL << (u & 63))
        while missed or w + 1 < words:
            if not missed:
                w += 1
                missed = clique[w] & ~row_of(graph, u)[w]
                continue
            v = (w << 6) + lowest_bit(missed)
            if search.rank[v] >= search.rank[u]:
                clear_bit(clique, u)
                break
            clear_bit(clique, v)
            missed &= missed - 1
        u = next_bit(clique, u + 1, words)


cdef inline int _thin_and_extend(Lbound* search, const Word* vertices, int rule) noexcept nogil:
    """Grow a maximal k-plex from a clique among `vertices`, offer it and return its size."""
    cdef Growth* growth = search.growth
    cdef int size = 0, words = growth.graph.words
    _thin_to_clique(search, vertices, rule)
    cdef int v = next_bit(search.clique, 0, words)
    while v >= 0 and not stopped(search.state):
        grow(growth, size, v)
        size += 1
        v = next_bit(search.clique, v + 1, words)
    v = next_bit(candidates_at(growth, size), 0, words)
    while v >= 0 and not stopped(search.state):
        v = next_bit(grow(growth, size, v), v, words)
        size += 1
    offer(search.state, growth.members, size, NULL)
    return size


cdef inline void _kick(Lbound* search, int size) noexcept nogil:
    """Unite the k-plex just grown with the vertices that miss at most one member, and regrow."""
    cdef Growth* growth = search.growth
    cdef int i, w, rule, words = growth.graph.words
    cdef const Word* row
    cdef const Word* members = members_at(growth, size)
    cdef Word* miss_none = search.scratch
    set_first(miss_none, growth.graph.n, words)
    set_first(search.kicked, growth.graph.n, words)
    for i in range(size):
        row = row_of(&growth.graph, growth.members[i])
        for w in range(words):
            search.kicked[w] &= miss_none[w] | row[w] | members[w]
            miss_none[w] &= row[w]
    for rule in range(RULE_COUNT):
        _thin_and_extend(search, search.kicked, rule)


cdef inline int lbound(State* state, Growth* growth, bint every_root) except -1 nogil:
    """LB2 takes every vertex as a root, and LB1 the first fortieth of them."""
    cdef int root, half, rule, n = growth.graph.n, words = growth.graph.words
    cdef Lbound search
    search.state, search.growth = state, growth
    search.halves = new_bitsets(&state.arena, 2, words)
    search.kicked = new_bitsets(&state.arena, 1, words)
    search.clique = new_bitsets(&state.arena, 1, words)
    search.scratch = new_bitsets(&state.arena, 1, words)
    search.queue, search.rank = new_ints(&state.arena, n), new_ints(&state.arena, n)
    for root in range(n if every_root else max(1, n // 40)):
        if state.best_size == n or stopped(state):
            break
        _split_by_parity(&search, root)
        for half in range(2):
            for rule in range(RULE_COUNT):
                _kick(&search, _thin_and_extend(&search, search.halves + half * words, rule))
    return 0
