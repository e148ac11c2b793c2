# The covering bound. The `room` vertices still to be chosen must give each member u its need(u)
# further neighbours. Weigh the members, and let a candidate score the weights of its neighbours:
# then the `room` best scores must reach the weighted sum of the needs. Any weights are valid, so
# a few subgradient steps adapt them at each node, starting from where the last node left them.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, new_bytes, new_ints, new_longs
from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.small_optima.plex.node cimport (
    SparseNode, confine, is_candidate, need_of, settle, take_out,
)


cdef enum:
    MEAN_WEIGHT = 1024
    ROUNDS = 3

cdef enum Verdict:
    HOPELESS
    REDUCED
    UNCHANGED


cdef struct Row:  # a member that needs more neighbours
    int vertex
    int need
    int shortfall  # of the best-scoring candidates
    int64_t start  # its candidate neighbours are entries[start:end], as frontier slots
    int64_t end


cdef struct NeedCover:
    int* weight  # by vertex
    Row* rows
    int row_count
    int* entries

    int* frontier  # the candidates that have a neighbour among the members
    int width
    int* slot  # by vertex; meaningful only if `frontier` points back at the vertex
    int64_t* score  # by slot
    unsigned char* doomed  # by slot
    bint outside_doomed  # no candidate beyond the frontier can join
    int64_t* heap
    int64_t work


cdef inline int open_cover(
    Arena* arena, const Csr* graph, int size, NeedCover* cover
) except -1 nogil:
    cover.weight = new_ints(arena, graph.n)
    cover.rows = <Row*>new_longs(arena, size * sizeof(Row) // 8)
    cover.entries = new_ints(arena, edge_count(graph) + 1)
    cover.frontier = new_ints(arena, graph.n)
    cover.slot = new_ints(arena, graph.n)
    cover.score = new_longs(arena, graph.n)
    cover.doomed = new_bytes(arena, graph.n)
    cover.heap = new_longs(arena, size)
    cover.work = 0
    return 0


cdef inline void gather(NeedCover* cover, const SparseNode* node, int first_member) noexcept nogil:
    """List the frontier and the rows, for the members from `first_member` on."""
    cdef int i, u, v, slot, width = 0
    cdef int64_t e, start, end = 0
    cover.row_count = 0
    for i in range(first_member, node.size):
        u, start = node.members[i], end
        cover.work += degree_of(&node.graph, u)
        for e in range(node.graph.offsets[u], node.graph.offsets[u + 1]):
            v = node.graph.neighbours[e]
            if is_candidate(node, v):
                slot = cover.slot[v]
                if slot >= width or cover.frontier[slot] != v:
                    slot = cover.slot[v] = width
                    cover.frontier[width] = v
                    width += 1
                cover.entries[end] = slot
                end += 1
        if need_of(node, u) > 0:
            cover.rows[cover.row_count] = Row(u, need_of(node, u), 0, start, end)
            cover.row_count += 1
        else:
            end = start
    cover.width = width


cdef inline bint _doom_by_counting(
    NeedCover* cover, const SparseNode* node, int room
) noexcept nogil:
    """Doom the candidates that need too much, or miss a member that can afford no more misses."""
    cdef int i, tight = 0
    cdef int64_t e
    for i in range(cover.width):
        cover.score[i] = 0
    for i in range(cover.row_count):
        if cover.rows[i].need > room:
            return False
        if cover.rows[i].need == room:
            tight += 1
            for e in range(cover.rows[i].start, cover.rows[i].end):
                cover.score[cover.entries[e]] += 1
    for i in range(cover.width):
        cover.doomed[i] = (cover.score[i] < tight) | (need_of(node, cover.frontier[i]) >= room)
    cover.outside_doomed = tight > 0 or node.quota >= room
    return True


cdef inline int64_t _score_frontier(NeedCover* cover) noexcept nogil:
    """Scale the weights to their usual mean, and return the weighted sum of the needs."""
    cdef int i, u
    cdef int64_t e, weight, demand = 0, total = 1
    for i in range(cover.row_count):
        total += cover.weight[cover.rows[i].vertex]
    cdef int64_t scale = (<int64_t>MEAN_WEIGHT * cover.row_count << 20) // total
    for i in range(cover.width):
        cover.score[i] = 0
    for i in range(cover.row_count):
        u = cover.rows[i].vertex
        weight = cover.weight[u] * scale >> 20
        cover.weight[u] = <int>weight
        demand += weight * cover.rows[i].need
        for e in range(cover.rows[i].start, cover.rows[i].end):
            cover.score[cover.entries[e]] += weight
    cover.work += cover.rows[cover.row_count - 1].end
    return demand


cdef inline int64_t _rank_of(const NeedCover* cover, int slot) noexcept nogil:
    """The score, with ties broken by slot; zero for the doomed."""
    return (cover.score[slot] << 31 | slot) & (<int64_t>cover.doomed[slot] - 1)


cdef inline int64_t _select_best(NeedCover* cover, int room) noexcept nogil:
    """Leave the `room` best ranks in the heap, lowest first, and return the sum of their scores."""
    cdef int i, hole, child
    cdef int64_t rank, supply = 0
    cdef int64_t* heap = cover.heap
    for i in range(room):
        heap[i] = 0
    for i in range(cover.width):
        rank = _rank_of(cover, i)
        if rank > heap[0]:
            supply += (rank >> 31) - (heap[0] >> 31)
            hole, child = 0, 1
            while child < room:
                child += heap[min(child + 1, room - 1)] < heap[child]
                if heap[child] >= rank:
                    break
                heap[hole] = heap[child]
                hole, child = child, 2 * child + 1
            heap[hole] = rank
    return supply


cdef inline bint _reweigh(NeedCover* cover, int64_t surplus) noexcept nogil:
    """Shift weight to the members that the best candidates leave short. False if there is none."""
    cdef int i, worst = 0
    cdef int64_t e, step, norm = 0, lowest = max(cover.heap[0], 1)
    cdef Row* row
    cdef int* weight = cover.weight
    for i in range(cover.row_count):
        row = &cover.rows[i]
        row.shortfall = row.need
        for e in range(row.start, row.end):
            row.shortfall -= _rank_of(cover, cover.entries[e]) >= lowest
        worst = max(worst, row.shortfall)
        if row.shortfall > 0 or weight[row.vertex] > 0:
            norm += <int64_t>row.shortfall * row.shortfall
    if worst == 0:
        return False
    step = min((surplus + MEAN_WEIGHT) // norm + 1, MEAN_WEIGHT)
    for i in range(cover.row_count):
        row = &cover.rows[i]
        weight[row.vertex] = <int>max(weight[row.vertex] + step * row.shortfall, 0)
    return True


cdef inline bint _doom_by_weights(NeedCover* cover, int room) noexcept nogil:
    """Doom the candidates whose score is too low to replace one of the best."""
    cdef int i, _
    cdef int64_t demand, surplus, enough
    for _ in range(ROUNDS):
        demand = _score_frontier(cover)
        surplus = _select_best(cover, room) - demand
        if surplus < 0:
            return False
        enough = (cover.heap[0] >> 31) - surplus
        if enough > 0:
            cover.outside_doomed = True
            for i in range(cover.width):
                cover.doomed[i] |= cover.score[i] < enough
        if not _reweigh(cover, surplus):
            break
    return True


cdef inline Verdict apply_cover(NeedCover* cover, SparseNode* node, int room) noexcept nogil:
    """Bound a gathered node and remove its doomed candidates. Only UNCHANGED keeps the lists."""
    cdef int i, kept = 0, live = node.live
    if not _doom_by_counting(cover, node, room):
        return HOPELESS
    if cover.row_count and not _doom_by_weights(cover, room):
        return HOPELESS
    if cover.outside_doomed and node.size + cover.width < live:
        for i in range(cover.width):
            cover.frontier[kept] = cover.frontier[i]
            kept += not cover.doomed[i]
        return REDUCED if kept >= room and confine(node, cover.frontier, kept) else HOPELESS
    for i in range(cover.width):
        if cover.doomed[i]:
            take_out(node, cover.frontier[i])
    if node.live == live:
        return UNCHANGED
    return REDUCED if settle(node, live) else HOPELESS
