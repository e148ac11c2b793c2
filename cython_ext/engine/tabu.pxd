# A tabu search for one vertex more than the incumbent has. It adds the vertex that violates the
# definition least and, unless the result is a solution, evicts the one that violates it most.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, has_bit, list_bits
from cython_ext.base.intrinsics cimport atomic_load, lock, unlock
from cython_ext.base.lanes cimport add_to_ints, scratch
from cython_ext.base.random cimport random_below
from cython_ext.base.state cimport offer, stopped
from cython_ext.engine.context cimport Core, Wide, Worker
from cython_ext.engine.gather cimport neighbours_of, sort_vertices
from cython_ext.engine.matrix cimport load, reset_top
from cython_ext.engine.node cimport missing_under, row


cdef enum:
    REGION = 448
    LARGEST_REGION = 8192  # around a huge incumbent, a matrix would cost more than it can find
    MOVES_PER_MEMBER = 6  # before a restart


cdef inline int search_around_incumbent(Worker* worker, int64_t ticks) except -1 nogil:
    cdef Wide top
    _list_region(worker)
    if 0 < worker.count <= LARGEST_REGION and not stopped(worker.state):
        load(worker, &top)
        if not stopped(worker.state):
            tabu_search(worker, &top, ticks)
    return 0


cdef inline void _list_region(Worker* worker) noexcept nogil:
    """The incumbent, as far as it is in the core, and the vertices best connected to it."""
    cdef Core* core = &worker.search.core
    cdef int i, e, u, v, size = 0, touched = 0, least = 1, most = 0
    lock(&worker.state.incumbent_lock)
    for i in range(worker.state.best_size):
        v = core.number[worker.state.best_vertices[i]]
        if v < core.graph.n:
            worker.vertices[size] = v
            size += 1
    unlock(&worker.state.incumbent_lock)
    for i in range(size):
        v = worker.vertices[i]
        worker.marked[v] = 1
        for e in range(core.graph.offsets[v + 1] - core.graph.offsets[v]):
            u = neighbours_of(core, v)[e]
            worker.touched[touched] = u
            touched += worker.common[u] == 0
            worker.common[u] += 1
            most = max(most, worker.common[u])
    least = max(1, most // 4)
    while _count_at_least(worker, touched, least) > max(REGION, 4 * size):
        least += 1
    worker.count = size
    for i in range(touched):
        u = worker.touched[i]
        if worker.common[u] >= least and not worker.marked[u]:
            worker.vertices[worker.count] = u
            worker.count += 1
        worker.common[u] = 0
    sort_vertices(worker, 0, core.graph.n)
    for i in range(worker.count):
        v = worker.vertices[i]
        if worker.marked[v]:
            worker.marked[v] = 0
            worker.vertices[i] = ~v


cdef inline int _count_at_least(Worker* worker, int touched, int least) noexcept nogil:
    cdef int i, count = 0
    for i in range(touched):
        count += worker.common[worker.touched[i]] >= least
    return count


cdef inline void tabu_search(Worker* worker, Wide* top, int64_t ticks) noexcept nogil:
    """Search a loaded subproblem, first from its partial solution and then from random vertices."""
    cdef int64_t end = worker.work + ticks
    cdef int v
    reset_top(worker, top)
    while worker.work < end and not stopped(worker.state):
        _walk(worker, top, end)
        while top.at.size > 0 and not stopped(worker.state):
            v = worker.chosen[0]
            _move(top, v, -1)
        if top.at.size == 0:
            _move(top, random_below(&worker.random, worker.count), 1)


cdef inline void _walk(Worker* worker, Wide* top, int64_t end) noexcept nogil:
    cdef int* banned_until = worker.banned_until
    cdef int v, step = 0, give_up = 0, best = -1
    for v in range(worker.count):
        banned_until[v] = 0
    while (best < 0 or step < give_up and worker.work < end) and not stopped(worker.state):
        step += 1
        if top.at.size > best and _is_solution(top):
            best = top.at.size
            give_up = step + 50 + MOVES_PER_MEMBER * atomic_load(&worker.state.best_size)
            offer(worker.state, worker.chosen, best, worker.original)
        elif top.at.size > best:
            v = _worst_member(top, step)
            _move(top, v, -1)
            banned_until[v] = step + 4 + random_below(&worker.random, 7)
        v = _best_outsider(top, step)
        worker.work += 60 + 25 * top.at.words
        if v >= 0:
            _move(top, v, 1)
            banned_until[v] = step + 2 + random_below(&worker.random, 3)


cdef inline void _move(Wide* top, int v, int direction) noexcept nogil:
    cdef int w, i = 0
    cdef int* chosen = top.at.worker.chosen
    if direction > 0:
        chosen[top.at.size] = v
    else:
        while chosen[i] != v:
            i += 1
        chosen[i] = chosen[top.at.size - 1]
    top.at.size += direction
    top.members[v >> 6] ^= 1ULL << (v & 63)
    top.candidates[v >> 6] ^= 1ULL << (v & 63)
    for w in range(top.at.words):
        add_to_ints(top.miss + 64 * w, top.miss + 64 * w, ~row(top, v)[w], direction)


cdef inline bint _is_solution(Wide* top) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int i, most = 0
    cdef int64_t missing_ends = 0
    for i in range(top.at.size):
        most = max(most, top.miss[worker.chosen[i]])
        missing_ends += top.miss[worker.chosen[i]] - 1
    worker.work += top.at.size
    return worker.search.kernel.is_solution(worker.k, most, missing_ends // 2)


cdef inline int64_t _tie_broken(Worker* worker, int violations, int misses) noexcept nogil:
    return <int64_t>violations << 40 | <int64_t>misses << 10 | random_below(&worker.random, 1024)


cdef inline int _rate_free_moves(
    Wide* top, const int* vertices, int count, bint joining, int step
) noexcept nogil:
    """Fill `listed` and `violations` for the vertices that are not banned, and count those."""
    cdef Worker* worker = top.at.worker
    cdef int i, v, free = 0
    for i in range(count):
        v = worker.listed[free] = vertices[i]
        free += worker.banned_until[v] <= step
    worker.search.kernel.count_violations(top, worker.listed, free, joining, worker.violations)
    return free


cdef inline int _best_outsider(Wide* top, int step) noexcept nogil:
    """The free outside vertex that adds the fewest violations, or -1."""
    cdef Worker* worker = top.at.worker
    cdef const int* banned_until = worker.banned_until
    cdef int i, v, fewest = INT_MAX - 8, best = -1, words = top.at.words
    cdef int64_t score, best_score = 0
    cdef Word* close = scratch(top)
    for v in range(worker.count):
        fewest = min(fewest, top.miss[v] if banned_until[v] <= step and has_bit(top.candidates, v)
                     else INT_MAX - 8)
    missing_under(
        close, top, top.candidates, worker.search.kernel.most_misses(worker.k, fewest) + 1
    )
    cdef int count = list_bits(worker.listed, close, words)
    count = _rate_free_moves(top, worker.listed, count, True, step)
    for i in range(count):
        v = worker.listed[i]
        score = _tie_broken(worker, worker.violations[i], top.miss[v])
        if best < 0 or score < best_score:
            best, best_score = v, score
    worker.work += worker.count + count * (6 + words)
    return best


cdef inline int _worst_member(Wide* top, int step) noexcept nogil:
    """The member whose eviction removes the most violations; a free one if there is any."""
    cdef Worker* worker = top.at.worker
    cdef int i, v, worst = worker.chosen[0]
    cdef int64_t score, worst_score = -1
    cdef int count = _rate_free_moves(top, worker.chosen, top.at.size, False, step)
    for i in range(count):
        v = worker.listed[i]
        score = _tie_broken(worker, worker.violations[i], top.miss[v])
        if score > worst_score:
            worst, worst_score = v, score
    worker.work += top.at.size * (5 + top.at.words)
    return worst
