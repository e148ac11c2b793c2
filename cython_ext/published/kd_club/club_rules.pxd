# The paper's four reduction rules, and the preprocessing of KD-Club and of KDBB.
#
# With L the size to beat, Rules 3 and 4 ask whether CLUB exceeds L. They leave the last layer
# uncoloured and assume that it has as many colours as the question needs. That is always sound, and
# outside FastLB's clique it is exact, since the layer then holds the rest of that clique.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport new_bitsets, new_bytes, new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, count_bits, intersect, next_bit, set_bit, set_first, subtract,
    words_for,
)
from cython_ext.base.state cimport State, stopped
from cython_ext.published.kd_club.club cimport Palette, colour_bits, colour_list, new_palette
from cython_ext.published.kd_club.shrinking cimport (
    Shrinking, copy_row, deselect, drop_entry, earlier_neighbours, live_row, select,
    selected_neighbours,
)

cdef enum:
    # Rule 4 packs a neighbourhood into a matrix, so it tests a hub's edges from their other ends.
    HUB_DEGREE = 8192


cdef struct Reducer:
    State* state
    Shrinking* graph
    int64_t removals

    # A ring of the vertices to test, or whose edges are to be tested.
    int* queue
    unsigned char* queued
    int head
    int waiting

    Palette palette
    int* around  # the neighbours of the vertex being tested
    int* layer
    Word* rows  # among `around`, followed by three sets


cdef inline void _enqueue(Reducer* r, int v) noexcept nogil:
    if not r.queued[v] and not r.graph.deleted[v]:
        r.queued[v] = True
        r.queue[(<int64_t>r.head + r.waiting) % r.graph.n] = v
        r.waiting += 1


cdef inline int _dequeue(Reducer* r) noexcept nogil:
    cdef int v = r.queue[r.head]
    r.head = (r.head + 1) % r.graph.n
    r.waiting -= 1
    r.queued[v] = False
    return v


cdef inline void _remove_edge(Reducer* r, int u, int v) noexcept nogil:
    drop_entry(r.graph, u, v)
    drop_entry(r.graph, v, u)
    _enqueue(r, u)
    _enqueue(r, v)
    r.removals += 1


cdef inline void _test_vertex(Reducer* r, int v, bint with_club) noexcept nogil:
    """Rule 1, then Rule 3: v needs L - k neighbours, and as many colours among them."""
    cdef Shrinking* g = r.graph
    cdef int i, enough = <int>max(r.state.threshold - r.state.k, 0)
    if g.degree[v] >= enough and not with_club:
        return
    cdef const int* row = live_row(g, v)
    cdef int count = g.degree[v]
    if count >= enough and colour_list(r.state, g, &r.palette, row, count, enough) >= enough:
        return
    g.deleted[v], g.degree[v], g.length[v] = True, 0, 0
    r.removals += 1
    for i in range(count):
        drop_entry(g, row[i], v)
        _enqueue(r, row[i])


cdef inline void _test_edges_by_triangles(Reducer* r, int u) noexcept nogil:
    """Rule 2: an edge needs L - k - 1 common neighbours."""
    cdef Shrinking* g = r.graph
    cdef int i, v, count = copy_row(g, u, r.around)
    cdef int64_t enough = r.state.threshold - r.state.k - 1
    select(g, r.around, count)
    for i in range(count):
        v = r.around[i]
        if stopped(r.state):
            break
        if g.degree[u] > enough and r.queued[v]:
            continue  # its turn will come
        if min(g.degree[u], g.degree[v]) <= enough or (
            selected_neighbours(g, v, r.around, count) < enough
        ):
            _remove_edge(r, u, v)
            g.slot[v] = 0
    deselect(g, r.around, count)


cdef inline int _list_lone_neighbours(Shrinking* g, int u, int v, int* out) noexcept nogil:
    """The other vertices that are adjacent to exactly one of u and v, ascending."""
    cdef const int* a = live_row(g, u)
    cdef const int* b = live_row(g, v)
    cdef int x, y, i = 0, j = 0, count = 0
    while i < g.degree[u] or j < g.degree[v]:
        x = a[i] if i < g.degree[u] else g.n
        y = b[j] if j < g.degree[v] else g.n
        out[count] = min(x, y)
        count += x != y and out[count] != u and out[count] != v
        i += x <= y
        j += y <= x
    return count


cdef inline bint _holds_clique(
    const Word* rows, int words, Word* vertices, int size
) noexcept nogil:
    """Whether a greedy clique in a set, which it consumes, reaches the size."""
    cdef int v = next_bit(vertices, 0, words)
    while v >= 0 and size > 1:
        intersect(vertices, vertices, rows + v * words, words)
        v = next_bit(vertices, v, words)
        size -= 1
    return v >= 0


cdef inline bint _club_spares_edge(Reducer* r, int u, int i, Word* left, int words) noexcept nogil:
    """Rules 2 and 4 on the edge to around[i]. `left` is the set of u's remaining neighbours."""
    cdef Word* common = left + words
    intersect(common, r.rows + i * words, left, words)
    cdef int64_t k = r.state.k
    cdef int needed = r.state.threshold - 1, size = count_bits(common, words)
    if size + k < needed:
        return False
    cdef int enough = <int>(needed - k // 2)  # the rest then fits even at a cost of 2 each
    cdef int colours = colour_bits(r.state, r.rows, words, common, common + words, enough)
    # Beyond the free ones, a vertex costs 2, or 1 if a second round of these colours or a first of
    # the next layer's offers it.
    needed -= colours
    if needed > k:
        return False
    cdef int lacking = <int>(2 * <int64_t>needed - k - min(colours, size - colours))
    if lacking <= 0:
        return True
    subtract(common, left, r.rows + i * words, words)
    clear_bit(common, i)
    if _holds_clique(r.rows, words, common, lacking):
        return True  # as it mostly does, sparing a colouring on lists
    size = _list_lone_neighbours(r.graph, u, r.around[i], r.layer)
    return colour_list(r.state, r.graph, &r.palette, r.layer, size, lacking) >= lacking


cdef inline void _pack_neighbourhood(Reducer* r, int count, int words) noexcept nogil:
    cdef Shrinking* g = r.graph
    cdef int i, j, place
    clear_all(r.rows, count * words)
    select(g, r.around, count)
    for i in range(count):
        for j in range(earlier_neighbours(g, r.around, i, count)):
            place = g.slot[g.found[j]] - 1
            set_bit(r.rows + i * words, place)
            set_bit(r.rows + place * words, i)
    deselect(g, r.around, count)


cdef inline void _test_edges_by_club(Reducer* r, int u) noexcept nogil:
    cdef Shrinking* g = r.graph
    if g.degree[u] > HUB_DEGREE:
        return
    cdef int i, v, count = copy_row(g, u, r.around), words = words_for(count)
    cdef Word* left = r.rows + count * words
    _pack_neighbourhood(r, count, words)
    set_first(left, count, words)
    for i in range(count):
        v = r.around[i]
        if stopped(r.state):
            break
        if r.queued[v] and g.degree[v] <= HUB_DEGREE:
            continue
        if not _club_spares_edge(r, u, i, left, words):
            _remove_edge(r, u, v)
            clear_bit(left, i)


cdef inline void apply_rule(Reducer* r, int rule) noexcept nogil:
    """Test everything, and then the surroundings of each removal."""
    cdef int v
    cdef bint on_edges = rule == 2 or rule == 4
    if r.state.threshold <= r.state.k + on_edges:
        return  # any vertex, or any edge, may yet belong to a larger solution
    for v in range(r.graph.n):
        if stopped(r.state):
            return
        _enqueue(r, v)
    while r.waiting and not stopped(r.state):
        v = _dequeue(r)
        if rule == 2:
            _test_edges_by_triangles(r, v)
        elif rule == 4:
            _test_edges_by_club(r, v)
        else:
            _test_vertex(r, v, rule == 3)


cdef inline int new_reducer(State* state, Shrinking* graph, Reducer* r) except -1 nogil:
    cdef int v, n = graph.n, widest = 0
    r.state, r.graph, r.removals, r.head, r.waiting = state, graph, 0, 0, 0
    r.queue, r.queued = new_ints(&state.arena, n), new_bytes(&state.arena, n)
    r.around, r.layer = new_ints(&state.arena, n), new_ints(&state.arena, n + 1)
    new_palette(&state.arena, n, &r.palette)
    for v in range(n):
        widest = max(widest, min(graph.degree[v], <int>HUB_DEGREE))
    r.rows = new_bitsets(&state.arena, widest + 3, words_for(widest))
    return 0


cdef inline void preprocess_kdbb(Reducer* r) noexcept nogil:
    apply_rule(r, 1)
    apply_rule(r, 2)
    apply_rule(r, 1)


cdef inline void preprocess_kd_club(Reducer* r) noexcept nogil:
    """The paper's Algorithm 4."""
    cdef int64_t before = -1
    apply_rule(r, 1)
    apply_rule(r, 3)
    apply_rule(r, 2)
    while r.removals != before:
        before = r.removals
        apply_rule(r, 3)
        apply_rule(r, 4)
