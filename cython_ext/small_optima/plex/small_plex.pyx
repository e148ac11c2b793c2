"""Exact search for k-plexes below 2k − 1 vertices, which may be stretched out or disconnected.

A k-plex of p vertices is a set in which each member has p − k neighbours. For one p after
another, the search decides whether the (p − k)-core holds one. It grows one connected component at
a time, always serving the member whose needs leave the least choice.
"""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

from cython_ext.base.arena cimport Block, new_bytes, new_ints, release
from cython_ext.base.csr cimport Csr, edge_count
from cython_ext.base.state cimport State, offer, state_of, stopped, tighten
from cython_ext.graph.cores cimport Peeling, core_start, feasible_tail, is_plex, plex_bound
from cython_ext.graph.ordering cimport induce_large, peel_large
from cython_ext.small_optima.plex.balls cimport try_balls
from cython_ext.small_optima.plex.cover cimport (
    HOPELESS, MEAN_WEIGHT, REDUCED, NeedCover, Verdict, apply_cover, gather, open_cover,
)
from cython_ext.small_optima.plex.handback cimport suits_engine
from cython_ext.small_optima.plex.node cimport (
    SparseNode, add_around, confine, is_candidate, is_live, join, need_of, open_node, restore,
    settle, take_out, undo_join,
)
from cython_ext.small_optima.plex.swaps cimport Swaps, open_swaps, swap_in, swap_step
from cython_ext.small_optima.plex.universal cimport set_aside_universal
from cython_ext.small_optima.report cimport run_small_search


cdef enum:
    SWAP_SHARE = 8  # the tabu search gets one part in this many of the effort
    SWAP_HEAD_START = 50000
    DESCENT_ALLOWANCE = 200000
    NEARLY_WHOLE = 8  # a core that lacks less than this part of the graph
    HEAD_START = 250000  # for each size whose core suits the engine, which then takes over

cdef enum Decision:
    NONE
    FOUND
    ABORTED  # stopped, out of allowance, or the tabu search was first
    UNSURE  # the level must learn more sizes before it goes on


cdef struct SizeSearch:
    SparseNode node
    NeedCover cover
    Swaps swaps
    bint swapping
    int wanted  # without the universal vertices
    int universal  # they follow the node's vertices in `original`
    int64_t allowance  # of the cover's work
    const int* original
    int* solution
    int* marks  # by vertex; zero between uses


# The search for the remaining components, once the members have no candidate neighbours left.
# Without a memory of which sizes cannot be had, a graph of many triangles would be searched for
# every combination of them that fails to add up to the wanted size.
cdef struct Level:
    int first_member
    unsigned char* impossible  # by number of further vertices; inherited from the level above
    int known  # up to this number, whatever is not `impossible` was seen to be possible here
    int missed  # the number beyond `known` that a lower level failed to reach


cdef bint _offer(SizeSearch* search, const int* members) noexcept nogil:
    cdef int i
    memcpy(search.solution, members, search.wanted * sizeof(int))
    for i in range(search.universal):
        search.solution[search.wanted + i] = search.node.graph.n + i
    return offer(
        search.node.state, search.solution, search.wanted + search.universal, search.original
    )


cdef bint _swaps_succeed(SizeSearch* search) noexcept nogil:
    cdef Swaps* swaps = &search.swaps
    cdef State* state = search.node.state
    while search.swapping and swaps.work < SWAP_HEAD_START + search.cover.work // SWAP_SHARE:
        if stopped(state):
            break
        if swap_step(swaps):
            return _offer(search, swaps.members)
    return False


cdef int _tightest_member(const SparseNode* node, int first_member) noexcept nogil:
    """The needy member that can spare the fewest of its candidate neighbours, or -1."""
    cdef int i, u, best = -1
    cdef int64_t key, best_key = INT64_MAX
    for i in range(first_member, node.size):
        u = node.members[i]
        key = (<int64_t>node.degree[u] << 32) + node.inside[u]
        if need_of(node, u) > 0 and key < best_key:
            best, best_key = u, key
    return best


cdef int _branching_vertex(const SparseNode* node, int member) noexcept nogil:
    """The candidate neighbour whose joining constrains the rest the most."""
    cdef int v, best = -1
    cdef int64_t e, key, best_key = INT64_MAX
    for e in range(node.graph.offsets[member], node.graph.offsets[member + 1]):
        v = node.graph.neighbours[e]
        if is_candidate(node, v):
            key = (<int64_t>node.inside[v] << 32) + node.degree[v]
            if key < best_key:
                best, best_key = v, key
    return best


cdef bint _within_marks(const SparseNode* node, const int* marks, int v) noexcept nogil:
    cdef int64_t e
    for e in range(node.graph.offsets[v], node.graph.offsets[v + 1]):
        if not marks[node.graph.neighbours[e]] and is_live(node, node.graph.neighbours[e]):
            return False
    return True


cdef bint _exclude(SizeSearch* search, int v, int beside) noexcept nogil:
    """Remove v, which no solution holds, and the neighbours of `beside` that it could replace."""
    cdef SparseNode* node = &search.node
    cdef int u, live = node.live
    cdef int64_t e
    take_out(node, v)
    add_around(&node.graph, v, search.marks, 1)
    for e in range(node.graph.offsets[beside], node.graph.offsets[beside + 1]):
        u = node.graph.neighbours[e]
        if is_candidate(node, u) and node.degree[u] <= node.degree[v]:
            if _within_marks(node, search.marks, u):
                take_out(node, u)
    add_around(&node.graph, v, search.marks, -1)
    return settle(node, live)


cdef int _try_vertex(SizeSearch* search, Level* level, int v, int room) except -1 nogil:
    """Search the solutions that take v and `room` − 1 more candidates; leave the node as it is."""
    cdef SparseNode* node = &search.node
    cdef int live = node.live
    node.state.nodes += 1
    search.cover.weight[v] = MEAN_WEIGHT
    join(node, v)
    cdef int outcome = _grow(search, level, room - 1)
    undo_join(node)
    restore(node, live)
    return outcome


cdef int _grow(SizeSearch* search, Level* level, int room) except -1 nogil:
    cdef SparseNode* node = &search.node
    cdef NeedCover* cover = &search.cover
    cdef int member, v, outcome
    cdef Verdict verdict
    while node.live - node.size >= room:
        if stopped(node.state) or cover.work > search.allowance or _swaps_succeed(search):
            return ABORTED
        member = _tightest_member(node, level.first_member)
        if room == 0:
            return NONE if member >= 0 else _accept(search)
        if member < 0 or node.degree[member] > node.quota:
            gather(cover, node, level.first_member)
            if cover.width == 0:
                return _descend(search, level, room)
            verdict = apply_cover(cover, node, room)
            if verdict == HOPELESS:
                break
            if verdict == REDUCED:
                continue
        v = cover.frontier[0] if member < 0 else _branching_vertex(node, member)
        outcome = _try_vertex(search, level, v, room)
        if outcome != NONE:
            return outcome
        if not _exclude(search, v, v if member < 0 else member):
            break
    return NONE


cdef int _accept(SizeSearch* search) noexcept nogil:
    if search.node.size == search.wanted:
        _offer(search, search.node.members)
    return FOUND


cdef int _descend(SizeSearch* search, Level* level, int room) except -1 nogil:
    """A component is complete: look for `room` more vertices elsewhere."""
    if room <= search.node.quota or level.impossible[room]:
        return NONE
    cdef int outcome = _decide(search, level.impossible, room)
    if outcome == NONE and room > level.known:
        level.missed = room
        return UNSURE
    return outcome


cdef int _try_roots(SizeSearch* search, Level* level, int room, int* root) except -1 nogil:
    """Start a component at each candidate in turn. Those before `root` have failed already."""
    cdef SparseNode* node = &search.node
    cdef int v, outcome = NONE, live = node.live
    for v in range(node.graph.n):
        if node.live - node.size < room:
            break
        if is_candidate(node, v):
            if v >= root[0]:
                root[0] = v
                outcome = _try_vertex(search, level, v, room)
            if outcome != NONE or not _exclude(search, v, v):
                break
    restore(node, live)
    return ABORTED if stopped(node.state) else outcome


cdef int _decide(SizeSearch* search, unsigned char* impossible, int room) except -1 nogil:
    """Whether `room` candidates, none of them next to a member, meet their own needs."""
    cdef State* state = search.node.state
    cdef Block* mark = state.arena.top
    cdef Level level = Level(search.node.size, impossible, search.node.quota, 0)
    cdef int first, root = 0, outcome = _try_roots(search, &level, room, &root)
    if outcome == UNSURE:
        level.impossible = <unsigned char*>memcpy(new_bytes(&state.arena, room), impossible, room)
    while outcome == UNSURE:
        # In ascending order, so that each of these searches knows every smaller number.
        while level.known < level.missed and outcome != ABORTED:
            level.known += 1
            if not level.impossible[level.known]:
                first = 0
                outcome = _try_roots(search, &level, level.known, &first)
                level.impossible[level.known] = outcome == NONE
        if outcome != ABORTED:
            outcome = _try_roots(search, &level, room, &root)
    release(&state.arena, mark)
    return outcome


cdef bint _ball_in_input(State* state, const int* core, int count, int wanted) except -1 nogil:
    """Try the balls in a core without copying it, which takes longer than they do."""
    cdef SparseNode node
    cdef Block* mark = state.arena.top
    open_node(state, &state.graph, wanted - <int>state.k, &node)
    cdef bint found = confine(&node, core, count) and try_balls(&node, wanted)
    if found:
        offer(state, node.order, wanted, NULL)
    release(&state.arena, mark)
    return found


cdef int _seek(
    State* state, const Peeling* peeling, int wanted, bint swapping, int64_t* allowance
) except -1 nogil:
    """Offer a k-plex of this size, or bound the optimum below it, unless the allowance runs out."""
    cdef SizeSearch search
    cdef Csr core
    cdef int i, v, outcome, quota = wanted - <int>state.k
    cdef int first = core_start(peeling, state.graph.n, quota)
    if state.graph.n - first < wanted:
        tighten(state, wanted - 1)
        return NONE
    search.original = peeling.order + first
    cdef bint nearly_whole = first < state.graph.n // NEARLY_WHOLE
    if swapping and nearly_whole:
        if _ball_in_input(state, search.original, state.graph.n - first, wanted):
            return FOUND
    induce_large(state, &state.graph, search.original, state.graph.n - first, &core)
    if stopped(state):
        return ABORTED
    search.universal = set_aside_universal(state, &core, &search.original, quota - 1)
    search.wanted, quota = wanted - search.universal, quota - search.universal
    search.solution = new_ints(&state.arena, wanted)
    if stopped(state):
        return ABORTED
    open_node(state, &core, quota, &search.node)
    if swapping and (search.universal or not nearly_whole):
        if try_balls(&search.node, search.wanted):
            _offer(&search, search.node.order)
            return FOUND
    if stopped(state):
        return ABORTED
    open_cover(&state.arena, &core, search.wanted, &search.cover)
    open_swaps(state, &core, quota, search.wanted, &search.swaps)
    search.marks = new_ints(&state.arena, core.n)
    search.swapping, search.allowance = swapping and core.n > search.wanted, allowance[0]
    for i in range(0 if search.universal else state.best_size):  # positions need the old numbers
        v = peeling.position[state.best_vertices[i]] - first
        if v >= 0:
            swap_in(&search.swaps, v)
    outcome = _decide(&search, new_bytes(&state.arena, search.wanted), search.wanted)
    allowance[0] -= search.cover.work + 4 * edge_count(&core)
    if outcome == NONE:
        tighten(state, wanted - 1)
    return outcome


cdef int _run(State* state, int enough, bint swapping) except -1 nogil:
    cdef Peeling peeling
    cdef int i, size, n = state.graph.n
    cdef int64_t allowance = DESCENT_ALLOWANCE + edge_count(&state.graph)
    peel_large(state, &state.graph, 0, &peeling)
    if stopped(state):
        return 0
    size = feasible_tail(&peeling, n, state.k, is_plex)
    offer(state, peeling.order + n - size, size, NULL)
    tighten(state, plex_bound(&peeling, n, state.k))
    if peeling.position == NULL:
        peeling.position = new_ints(&state.arena, n)
        for i in range(n):
            peeling.position[peeling.order[i]] = i
    # The largest sizes have the smallest cores, and the first one found is the optimum. But only
    # the way up has solutions to show at a cutoff, so the way down gets a limited effort.
    cdef Block* mark = state.arena.top
    cdef bint descending = True
    while state.threshold < min(state.upper_bound, enough) and not stopped(state):
        size = min(state.upper_bound, enough)
        descending = descending and allowance > 0 and size > state.threshold + 1
        if not descending:
            size = state.threshold + 1
            allowance = HEAD_START if suits_engine(state, &peeling, size) else INT64_MAX
        _seek(state, &peeling, size, swapping, &allowance)
        release(&state.arena, mark)
        if not descending and state.threshold < size <= state.upper_bound:  # it is undecided
            break
    return 0


cdef int _run_with_swaps(State* state, int enough) except -1 nogil:
    return _run(state, enough, True)


cdef int _run_without_swaps(State* state, int enough) except -1 nogil:
    return _run(state, enough, False)


def solve(job, bint swapping=True, enough=None):
    """Decide the sizes above the threshold. Tests switch the heuristics off with `swapping`."""
    return run_small_search(
        state_of(job), _run_with_swaps if swapping else _run_without_swaps, enough
    )
