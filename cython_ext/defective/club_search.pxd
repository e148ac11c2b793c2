# The branch and bound of KD-Club and KDBB: the paper's Algorithm 5, on bitsets.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, allocate, new_bitsets, new_ints
from cython_ext.base.bits cimport (
    Word,
    clear_all,
    clear_bit,
    copy_bits,
    count_bits,
    count_common,
    intersect,
    list_bits,
    set_bit,
    set_first,
    unite,
    words_for,
)
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.random cimport Random, random_below
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.defective.club cimport affordable, colour_bits
from cython_ext.reduce.cores cimport bit_matrix


# Once the candidates fit into half the words, the search moves to the next matrix of an array.
cdef struct Matrix:
    int words
    Word* rows
    int* cost  # by candidate: the members that it misses
    int* original


cdef struct Search:
    State* state
    bint with_club
    Random random
    int* members  # in the input's numbering
    int size
    Word* candidates  # one set of `stride` words for each size
    int stride
    int* cut  # a stack of the edges deleted on the way to this node, two ends each
    int64_t cut_count

    # Scratch that no call keeps across a recursion.
    int* listed
    int* place
    int* layer_sizes
    int* layer_colours
    Word* layers
    Word* pending
    Word* scratch


cdef inline Word* row_in(const Matrix* m, int v) noexcept nogil:
    return m.rows + <size_t>v * m.words


cdef inline void toggle_edge(Matrix* m, int u, int v) noexcept nogil:
    row_in(m, u)[v >> 6] ^= 1ULL << (v & 63)
    row_in(m, v)[u >> 6] ^= 1ULL << (u & 63)


cdef inline void charge(Matrix* m, const Word* candidates, int v, int amount) noexcept nogil:
    """Add to the cost of the candidates that miss v."""
    cdef int w
    cdef Word word
    for w in range(m.words):
        word = candidates[w] & ~row_in(m, v)[w]
        while word:
            m.cost[(w << 6) + lowest_bit(word)] += amount
            word &= word - 1


cdef inline int count_layers(
    Search* s, const Matrix* m, const Word* candidates, int64_t budget
) noexcept nogil:
    """Fill `layer_sizes` and return the number of layers."""
    cdef int i, w, layers = <int>min(budget, <int64_t>s.size) + 1
    cdef Word word
    for i in range(layers):
        s.layer_sizes[i] = 0
    for w in range(m.words):
        word = candidates[w]
        while word:
            s.layer_sizes[m.cost[(w << 6) + lowest_bit(word)]] += 1
            word &= word - 1
    return layers


cdef inline int kdbb_bound(
    Search* s, const Matrix* m, const Word* candidates, int64_t budget
) noexcept nogil:
    cdef int layers = count_layers(s, m, candidates, budget)
    return s.size + affordable(s.layer_sizes, s.layer_sizes, layers, budget)


cdef inline int club_bound(
    Search* s, const Matrix* m, const Word* candidates, int64_t budget
) noexcept nogil:
    cdef int i, w, layers = count_layers(s, m, candidates, budget), words = m.words
    cdef Word word
    clear_all(s.layers, layers * words)
    for w in range(words):
        word = candidates[w]
        while word:
            s.layers[m.cost[(w << 6) + lowest_bit(word)] * words + w] |= word & (0 - word)
            word &= word - 1
    for i in range(layers):
        s.layer_colours[i] = colour_bits(
            s.state, m.rows, words, s.layers + i * words, s.scratch, s.layer_sizes[i]
        )
    return s.size + affordable(s.layer_sizes, s.layer_colours, layers, budget)


cdef inline void drop_misfits(
    Search* s, const Matrix* m, Word* candidates, int newest, int64_t budget
) noexcept nogil:
    """Drop what costs too much or shares too few neighbours with the newest member."""
    cdef int i, v, words = m.words
    cdef int64_t enough = s.state.threshold - s.size - budget
    cdef Word* shared = s.scratch
    intersect(shared, candidates, row_in(m, newest), words)
    for i in range(list_bits(s.listed, candidates, words)):
        v = s.listed[i]
        if stopped(s.state):
            return
        if m.cost[v] > budget or count_common(row_in(m, v), shared, words) < enough:
            clear_bit(candidates, v)
            clear_bit(shared, v)
            unite(s.pending, s.pending, row_in(m, v), words)


cdef inline void cut_edges_at(
    Search* s, Matrix* m, Word* candidates, int u, int enough
) noexcept nogil:
    """Delete u's edges with fewer than `enough` common neighbours, and u if it has too few left."""
    cdef int w, v, words = m.words
    cdef Word word
    cdef Word* around = s.scratch
    intersect(around, row_in(m, u), candidates, words)
    for w in range(words):
        word = around[w]
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            if count_common(row_in(m, v), around, words) >= enough:
                continue
            toggle_edge(m, u, v)
            s.cut[s.cut_count], s.cut[s.cut_count + 1] = u, v
            s.cut_count += 2
            clear_bit(around, v)
            if count_bits(around, words) <= enough:
                clear_bit(candidates, u)
                return


cdef inline bint reduce_node(
    Search* s, Matrix* m, Word* candidates, int branched, bint joined, int64_t budget
) noexcept nogil:
    """KDBB's one pass of reductions around the last branching. False if its bound then prunes."""
    cdef int i, count, words = m.words
    cdef int64_t enough = s.state.threshold - s.size - budget - 1
    s.state.nodes += 1
    copy_bits(s.pending, row_in(m, branched), words)
    if joined:
        drop_misfits(s, m, candidates, branched, budget)
    # The bound can only fall, so trying it before the dearest step changes no decision.
    if stopped(s.state) or kdbb_bound(s, m, candidates, budget) <= s.state.threshold:
        return False
    if enough <= 0:
        return True
    count = count_bits(candidates, words)
    intersect(s.pending, s.pending, candidates, words)
    for i in range(list_bits(s.listed, s.pending, words)):
        if stopped(s.state):
            return False
        cut_edges_at(s, m, candidates, s.listed[i], <int>enough)
    return (
        count_bits(candidates, words) == count
        or kdbb_bound(s, m, candidates, budget) > s.state.threshold
    )


cdef inline int sparsest_candidate(
    Search* s, const Matrix* m, const Word* candidates
) noexcept nogil:
    cdef int i, v, degree, ties = 0, least = m.words << 6
    for i in range(list_bits(s.listed, candidates, m.words)):
        v = s.listed[i]
        degree = count_common(row_in(m, v), candidates, m.words)
        ties = 0 if degree < least else ties
        least = min(least, degree)
        s.listed[ties] = v
        ties += degree == least
        if stopped(s.state):
            break
    return s.listed[random_below(&s.random, ties)]


cdef inline void repack(Search* s, Matrix* m, Word* candidates) noexcept nogil:
    """Renumber the candidates, in order, into the next matrix."""
    cdef Matrix* narrow = m + 1
    cdef int i, w, v, count = list_bits(s.listed, candidates, m.words)
    cdef Word word
    narrow.words = words_for(count)
    for i in range(count):
        s.place[s.listed[i]] = i
    for i in range(count):
        v = s.listed[i]
        narrow.cost[i], narrow.original[i] = m.cost[v], m.original[v]
        clear_all(row_in(narrow, i), narrow.words)
        for w in range(m.words):
            word = row_in(m, v)[w] & candidates[w]
            while word:
                set_bit(row_in(narrow, i), s.place[(w << 6) + lowest_bit(word)])
                word &= word - 1
    set_first(candidates, count, narrow.words)


cdef inline void search_with(
    Search* s, Matrix* m, const Word* candidates, int v, int64_t budget
) noexcept nogil:
    """The child in which v, no longer a candidate, is a member."""
    cdef int64_t mark = s.cut_count
    cdef Word* child = s.candidates + <size_t>(s.size + 1) * s.stride
    copy_bits(child, candidates, m.words)
    s.members[s.size] = m.original[v]
    s.size += 1
    charge(m, candidates, v, 1)
    if reduce_node(s, m, child, v, True, budget - m.cost[v]):
        branch(s, m, child, budget - m.cost[v])
    while s.cut_count > mark:
        s.cut_count -= 2
        toggle_edge(m, s.cut[s.cut_count], s.cut[s.cut_count + 1])
    charge(m, candidates, v, -1)
    s.size -= 1


cdef inline void branch(Search* s, Matrix* m, Word* candidates, int64_t budget) noexcept nogil:
    """Go on from a node that passed KDBB's bound. Each turn of the loop is its second child."""
    cdef int v, count
    cdef int64_t mark
    while not stopped(s.state):
        count = count_bits(candidates, m.words)
        if count == 0:
            offer(s.state, s.members, s.size, NULL)
            return
        if s.with_club and club_bound(s, m, candidates, budget) <= s.state.threshold:
            return
        if 2 * words_for(count) <= m.words:
            mark = s.cut_count
            repack(s, m, candidates)
            branch(s, m + 1, candidates, budget)
            s.cut_count = mark  # those edges were the discarded matrix's
            return
        v = sparsest_candidate(s, m, candidates)
        clear_bit(candidates, v)
        search_with(s, m, candidates, v, budget)
        if not reduce_node(s, m, candidates, v, False, budget):
            return


cdef inline Matrix* new_matrices(Arena* arena, const Csr* graph, int* original) except NULL nogil:
    cdef Matrix* matrices = <Matrix*>allocate(arena, 32, sizeof(Matrix))
    cdef int level = 0, words = words_for(graph.n)
    matrices[0] = Matrix(words, bit_matrix(arena, graph), new_ints(arena, graph.n), original)
    while words > 1:
        level += 1
        words >>= 1
        matrices[level].rows = new_bitsets(arena, words << 6, words)
        matrices[level].cost = new_ints(arena, words << 6)
        matrices[level].original = new_ints(arena, words << 6)
    return matrices


cdef inline int search_club(
    State* state, const Csr* graph, int* original, bint with_club
) except -1 nogil:
    """Search a graph with at least one vertex."""
    cdef Arena* arena = &state.arena
    cdef int n = graph.n, words = words_for(n), depths = state.upper_bound + 2
    cdef Matrix* m = new_matrices(arena, graph, original)
    cdef Search s
    s.state, s.with_club, s.random = state, with_club, Random(state.seed)
    s.members, s.size = new_ints(arena, depths), 0
    s.candidates, s.stride = new_bitsets(arena, depths, words), words
    s.cut, s.cut_count = new_ints(arena, 2 * edge_count(graph)), 0
    s.listed, s.place = new_ints(arena, n), new_ints(arena, n)
    s.layer_sizes, s.layer_colours = new_ints(arena, depths), new_ints(arena, depths)
    s.layers = new_bitsets(arena, depths, words)
    s.pending, s.scratch = new_bitsets(arena, 1, words), new_bitsets(arena, 1, words)

    set_first(s.candidates, n, words)
    if with_club:
        tighten(state, club_bound(&s, m, s.candidates, state.k))
    branch(&s, m, s.candidates, state.k)
    return 0
