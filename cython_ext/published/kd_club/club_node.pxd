# A node of the search that KD-Club and KDBB share, with its bounds and KDBB's reductions.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_bits, count_common, intersect, list_bits, unite,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.random cimport Random
from cython_ext.base.stack cimport Stack
from cython_ext.base.state cimport State, stopped
from cython_ext.graph.subgraph cimport Subgraph, row_of
from cython_ext.published.kd_club.club cimport affordable, colour_bits
from cython_ext.published.probe.hooks cimport Hooks, count_node


cdef struct ClubSearch:
    State* state
    Hooks* hooks  # or NULL
    bint with_club
    Random random
    int* members  # in the input's numbering
    int* cut  # a stack of the edges deleted on the way to this node, two ends each
    int64_t cut_count

    # Only for hooks that look at nodes. The graph is then never repacked, so members keep rows.
    Word* member_bits  # or NULL
    int* slack
    int* spare
    Word* spare_bits

    # Scratch that no call keeps across a recursion.
    int* listed
    int ties
    int* layer_sizes
    int* layer_colours
    Word* layers
    Word* pending
    Word* scratch


cdef struct ClubNode:
    Stack stack
    Subgraph graph  # its rows and `cost` are the parent's, which gets them back as they were
    int* cost  # by candidate: the members that it misses
    Word* candidates
    int size
    int64_t budget


cdef inline void toggle_edge(const Subgraph* graph, int u, int v) noexcept nogil:
    row_of(graph, u)[v >> 6] ^= 1ULL << (v & 63)
    row_of(graph, v)[u >> 6] ^= 1ULL << (u & 63)


cdef inline int _count_layers(ClubSearch* s, const ClubNode* node) noexcept nogil:
    """Fill `layer_sizes` and return the number of layers."""
    cdef int i, w, layers = <int>min(node.budget, <int64_t>node.size) + 1
    cdef int* sizes = s.layer_sizes
    cdef Word word
    for i in range(layers):
        sizes[i] = 0
    for w in range(node.graph.words):
        word = node.candidates[w]
        while word:
            sizes[node.cost[(w << 6) + lowest_bit(word)]] += 1
            word &= word - 1
    return layers


cdef inline int _kdbb_bound(ClubSearch* s, const ClubNode* node) noexcept nogil:
    cdef int layers = _count_layers(s, node)
    return node.size + affordable(s.layer_sizes, s.layer_sizes, layers, node.budget)


cdef inline int club_bound(ClubSearch* s, const ClubNode* node) noexcept nogil:
    cdef int i, w, layers = _count_layers(s, node), words = node.graph.words
    cdef Word word
    clear_all(s.layers, layers * words)
    for w in range(words):
        word = node.candidates[w]
        while word:
            s.layers[node.cost[(w << 6) + lowest_bit(word)] * words + w] |= word & (0 - word)
            word &= word - 1
    for i in range(layers):
        s.layer_colours[i] = colour_bits(
            s.state, node.graph.rows, words, s.layers + i * words, s.scratch, s.layer_sizes[i]
        )
    return node.size + affordable(s.layer_sizes, s.layer_colours, layers, node.budget)


cdef inline void _drop_misfits(ClubSearch* s, ClubNode* node, int newest) noexcept nogil:
    """Drop what costs too much or shares too few neighbours with the newest member."""
    cdef int i, v, words = node.graph.words
    cdef int64_t enough = s.state.threshold - node.size - node.budget
    cdef Word* shared = s.scratch
    cdef const Word* row
    intersect(shared, node.candidates, row_of(&node.graph, newest), words)
    for i in range(list_bits(s.listed, node.candidates, words)):
        if stopped(s.state):
            return
        v = s.listed[i]
        row = row_of(&node.graph, v)
        if node.cost[v] > node.budget or count_common(row, shared, words) < enough:
            clear_bit(node.candidates, v)
            clear_bit(shared, v)
            unite(s.pending, s.pending, row, words)


cdef inline void _cut_edges_at(ClubSearch* s, ClubNode* node, int u, int enough) noexcept nogil:
    """Delete u's edges with fewer than `enough` common neighbours, and u if it has too few left."""
    cdef int w, v, words = node.graph.words
    cdef Word word
    cdef Word* around = s.scratch
    intersect(around, row_of(&node.graph, u), node.candidates, words)
    for w in range(words):
        word = around[w]
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            if count_common(row_of(&node.graph, v), around, words) >= enough:
                continue
            toggle_edge(&node.graph, u, v)
            s.cut[s.cut_count], s.cut[s.cut_count + 1] = u, v
            s.cut_count += 2
            clear_bit(around, v)
            if count_bits(around, words) <= enough:
                clear_bit(node.candidates, u)
                return


cdef inline int least_candidate_degree(ClubSearch* s, const ClubNode* node) noexcept nogil:
    """Also lists the candidates of that degree in `listed`, and counts them in `ties`."""
    cdef int i, v, degree, ties = 0, least = node.graph.n, words = node.graph.words
    for i in range(list_bits(s.listed, node.candidates, words)):
        v = s.listed[i]
        degree = count_common(row_of(&node.graph, v), node.candidates, words)
        ties = 0 if degree < least else ties
        least = min(least, degree)
        s.listed[ties] = v
        ties += degree == least
        if stopped(s.state):
            break
    s.ties = ties
    return least


cdef inline void _cut_edges(ClubSearch* s, ClubNode* node, int enough) noexcept nogil:
    """Test the edges of the pending candidates, once."""
    cdef int i, u, words = node.graph.words
    cdef int64_t before = s.cut_count
    # In a dense node the degrees alone vouch for most edges, until one is deleted.
    cdef int most_missed = count_bits(node.candidates, words) - least_candidate_degree(s, node)
    intersect(s.pending, s.pending, node.candidates, words)
    for i in range(list_bits(s.listed, s.pending, words)):
        if stopped(s.state):
            return
        u = s.listed[i]
        if s.cut_count != before or (
            count_common(row_of(&node.graph, u), node.candidates, words) - most_missed < enough
        ):
            _cut_edges_at(s, node, u, enough)


cdef inline bint reduce_node(
    ClubSearch* s, ClubNode* node, int branched, bint joined
) noexcept nogil:
    """KDBB's one pass of reductions around the last branching. False if its bound then prunes."""
    cdef int64_t cuts = s.cut_count, enough = s.state.threshold - node.size - node.budget - 1
    count_node(s.state, s.hooks, node.size)
    copy_bits(s.pending, row_of(&node.graph, branched), node.graph.words)
    if joined:
        _drop_misfits(s, node, branched)
    # The bound can only fall, so trying it before the dearest step changes no decision.
    if stopped(s.state) or _kdbb_bound(s, node) <= s.state.threshold:
        return False
    if enough > 0:
        _cut_edges(s, node, <int>enough)
    return s.cut_count == cuts or _kdbb_bound(s, node) > s.state.threshold
