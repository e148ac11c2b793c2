# The branch and bound of MADEC+, as its authors' faster implementation runs it, on bitsets.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, count_outside, intersect,
    list_bits, next_bit, set_bit, set_first, subtract, unite, words_for,
)
from cython_ext.base.csr cimport Csr
from cython_ext.base.state cimport State, offer, stopped
from cython_ext.graph.matrix cimport bit_matrix
from cython_ext.published.kd_club.club cimport colour_bits


cdef struct Madec:
    State* state
    int words
    const Word* rows
    const int* original
    int* members
    Word* sets  # for each size, the members and the candidates of the node of that size
    int* coloured  # a stack of the clique search's vertices, each followed by its colour

    # Scratch that no call keeps across a recursion.
    int* listed
    int* cost  # by place in `listed`
    Word* uncoloured
    Word* scratch


cdef struct MadecNode:
    int size
    int64_t budget
    bint confined  # to two hops around the members, which holds for the whole subtree
    Word* inside
    Word* candidates


cdef inline const Word* _row(const Madec* s, int v) noexcept nogil:
    return s.rows + <size_t>v * s.words


cdef inline Word* _sets_at(const Madec* s, int size) noexcept nogil:
    return s.sets + <size_t>size * 2 * s.words


cdef inline void _search_cliques(Madec* s, int size, Word* candidates, int* stack) noexcept nogil:
    """Add the largest clique among the candidates, branching from the highest colour down."""
    cdef int v, colour = 0, words = s.words
    cdef int* top = stack
    cdef Word* child = _sets_at(s, size + 1)
    s.state.nodes += 1
    copy_bits(s.uncoloured, candidates, words)
    v = next_bit(candidates, 0, words)
    while v >= 0:
        colour += 1
        copy_bits(s.scratch, s.uncoloured, words)
        while v >= 0:
            clear_bit(s.uncoloured, v)
            subtract(s.scratch, s.scratch, _row(s, v), words)
            if size + colour > s.state.threshold:
                top[0], top[1] = v, colour
                top += 2
            v = next_bit(s.scratch, v + 1, words)
        v = next_bit(s.uncoloured, 0, words)
    while top > stack:
        top -= 2
        if size + top[1] <= s.state.threshold or stopped(s.state):
            return
        v = s.members[size] = top[0]
        offer(s.state, s.members, size + 1, s.original)
        clear_bit(candidates, v)
        intersect(child, candidates, _row(s, v), words)
        if next_bit(child, 0, words) >= 0:
            _search_cliques(s, size + 1, child, top)


cdef inline void _add_member(Madec* s, MadecNode* node, int v) noexcept nogil:
    s.members[node.size] = v
    node.size += 1
    set_bit(node.inside, v)
    clear_bit(node.candidates, v)


cdef inline void _confine(Madec* s, MadecNode* node) noexcept nogil:
    """Keep the candidates that are within two hops of some member."""
    cdef int i
    clear_all(s.uncoloured, s.words)
    for i in range(node.size):
        unite(s.uncoloured, s.uncoloured, _row(s, s.members[i]), s.words)
    copy_bits(s.scratch, s.uncoloured, s.words)
    for i in range(list_bits(s.listed, s.uncoloured, s.words)):
        unite(s.scratch, s.scratch, _row(s, s.listed[i]), s.words)
    intersect(node.candidates, node.candidates, s.scratch, s.words)
    node.confined = True


cdef inline void _reduce_node(Madec* s, MadecNode* node) noexcept nogil:
    """Take the candidates that miss nobody, and drop those that cost too much or are too far."""
    cdef int i, v, cost, words = s.words
    cdef Word* before = s.scratch
    copy_bits(before, node.candidates, words)
    for i in range(list_bits(s.listed, before, words)):
        if stopped(s.state):
            return
        v = s.listed[i]
        cost = count_outside(node.inside, _row(s, v), words)
        if cost > node.budget:
            clear_bit(node.candidates, v)
        elif cost == 0 and count_outside(before, _row(s, v), words) == 1:
            _add_member(s, node, v)
    if not node.confined and node.size and s.state.threshold > s.state.k:
        _confine(s, node)


cdef inline int64_t _missing_pairs(
    Madec* s, const MadecNode* node, const Word* added
) noexcept nogil:
    """The pairs that adding a set would cost, or some number above the budget."""
    cdef int v = next_bit(added, 0, s.words)
    cdef int64_t twice = 0
    while v >= 0 and twice <= 2 * node.budget:
        twice += 2 * count_outside(node.inside, _row(s, v), s.words)
        twice += count_outside(added, _row(s, v), s.words) - 1
        v = next_bit(added, v + 1, s.words)
    return (twice + 1) >> 1


cdef inline bint _colours_prune(Madec* s, const MadecNode* node) noexcept nogil:
    """The bound in which every colour offers a vertex at price 0, one at price 1, and so on."""
    cdef int needed = s.state.threshold + 1 - node.size
    copy_bits(s.uncoloured, node.candidates, s.words)
    cdef int64_t colours = colour_bits(s.state, s.rows, s.words, s.uncoloured, s.scratch, needed)
    cdef int64_t rounds = needed // colours
    return colours * (rounds * (rounds - 1) // 2) + needed % colours * rounds > node.budget


cdef inline int _sparsest_candidate(Madec* s, const MadecNode* node) noexcept nogil:
    cdef int i, degree, best = -1, least = INT_MAX
    for i in range(list_bits(s.listed, node.candidates, s.words)):
        degree = count_common(node.candidates, _row(s, s.listed[i]), s.words)
        if degree < least:
            best, least = s.listed[i], degree
        if stopped(s.state):
            break
    return best


cdef inline void _search_prefix(
    Madec* s, const MadecNode* node, int length, int banned
) noexcept nogil:
    """The child that keeps the `length` vertices after the members, and lacks `banned` if any."""
    cdef MadecNode child = node[0]
    cdef int v
    child.inside = _sets_at(s, node.size + length)
    child.candidates = child.inside + s.words
    copy_bits(child.inside, node.inside, s.words)
    copy_bits(child.candidates, node.candidates, s.words)
    while child.size < node.size + length:
        v = s.members[child.size]
        child.budget -= count_outside(child.inside, _row(s, v), s.words)
        _add_member(s, &child, v)
    if banned >= 0:
        clear_bit(child.candidates, banned)
    _search(s, &child)


cdef inline int _branch_on_prefixes(
    Madec* s, const MadecNode* node, const Word* costly
) noexcept nogil:
    """Search each prefix that fits, dearest first, without its successor. Returns the first."""
    cdef int i, dearest, v, length = 0, count = list_bits(s.listed, costly, s.words)
    cdef int64_t budget = node.budget
    cdef Word* inside = s.scratch
    copy_bits(inside, node.inside, s.words)
    for i in range(count):
        s.cost[i] = count_outside(inside, _row(s, s.listed[i]), s.words)
    while True:
        dearest = 0
        for i in range(1, count):
            if s.cost[i] > s.cost[dearest]:
                dearest = i
        v, s.cost[dearest] = s.listed[dearest], 0
        budget -= count_outside(inside, _row(s, v), s.words)
        if budget < 0:
            break
        s.members[node.size + length] = v
        set_bit(inside, v)
        length += 1
    while length:
        _search_prefix(s, node, length, v)
        length -= 1
        v = s.members[node.size + length]
    return v


cdef inline int _branch(Madec* s, const MadecNode* node) noexcept nogil:
    """Search every child that adds a vertex. Returns the vertex that the last child lacks."""
    cdef Word* costly = s.uncoloured
    cdef int v
    _keep_free(s, node, costly)
    subtract(costly, node.candidates, costly, s.words)
    if _missing_pairs(s, node, costly) > node.budget:
        return _branch_on_prefixes(s, node, costly)
    v = s.members[node.size] = _sparsest_candidate(s, node)
    _search_prefix(s, node, 1, -1)
    return v


cdef inline void _keep_free(const Madec* s, const MadecNode* node, Word* out) noexcept nogil:
    """The candidates that are adjacent to every member."""
    cdef int i
    copy_bits(out, node.candidates, s.words)
    for i in range(node.size):
        intersect(out, out, _row(s, s.members[i]), s.words)


cdef inline void _search(Madec* s, MadecNode* node) noexcept nogil:
    """Each turn of the loop is the child that only loses a candidate."""
    cdef int count
    while not stopped(s.state):
        s.state.nodes += 1
        if node.budget == 0:
            offer(s.state, s.members, node.size, s.original)
            _keep_free(s, node, node.candidates)
            _search_cliques(s, node.size, node.candidates, s.coloured)
            return
        _reduce_node(s, node)
        if stopped(s.state):
            return
        offer(s.state, s.members, node.size, s.original)
        count = count_bits(node.candidates, s.words)
        if node.size + count <= s.state.threshold:
            return
        if _missing_pairs(s, node, node.candidates) <= node.budget:
            list_bits(s.members + node.size, node.candidates, s.words)
            offer(s.state, s.members, node.size + count, s.original)
            return
        if _colours_prune(s, node):
            return
        clear_bit(node.candidates, _branch(s, node))


cdef inline int search_madec(State* state, const Csr* graph, const int* original) except -1 nogil:
    """Search a graph with more vertices than the threshold, numbered by falling degree."""
    cdef Arena* arena = &state.arena
    cdef int n = graph.n, words = words_for(n), depths = state.upper_bound + 2
    cdef Madec s
    s.state, s.words, s.original = state, words, original
    s.rows = bit_matrix(state, graph)
    s.members, s.sets = new_ints(arena, depths), new_bitsets(arena, 2 * depths, words)
    # Below its first level, the clique search stays among the neighbours of distinct vertices.
    s.coloured = new_ints(arena, 2 * (n + graph.offsets[min(depths, n)]))
    s.listed, s.cost = new_ints(arena, n), new_ints(arena, n)
    s.uncoloured, s.scratch = new_bitsets(arena, 1, words), new_bitsets(arena, 1, words)
    cdef MadecNode root = MadecNode(0, state.k, False, s.sets, s.sets + words)
    set_first(root.candidates, n, words)
    _search(&s, &root)
    return 0
