# The bit matrix of a worker's subproblem, and the node at its top.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport new_bitsets, new_bytes, new_ints, release
from cython_ext.base.bits cimport (
    Word, clear_all, count_outside, list_bits, set_bit, set_first, words_for,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport degree_of
from cython_ext.base.intrinsics cimport popcount, prefetch
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Core, Wide, Worker, neighbours_of
from cython_ext.engine.node cimport claim_frame, fixed_reserve, frame_words, row, wide_node_words
from cython_ext.engine.sieve cimport wanted_size
from cython_ext.engine.thinning cimport MOST_THINNED
from cython_ext.graph.cores cimport is_worth_a_round
from cython_ext.graph.lists cimport Lists, lists_of, slots_met
from cython_ext.graph.matrix cimport DegreeRound, drop_low_degrees
from cython_ext.graph.packing cimport append_columns


cdef enum:
    MOST_RUNS = 3
    CACHED_ROWS = 64
    WHOLE_ROWS_RATIO = 3  # whole rows beat their lower parts if they are only so much longer
    WIDE_LEVELS = 256  # a deeper search goes on as a new task


cdef inline int _vertex_at(const Worker* worker, int i) noexcept nogil:
    return max(worker.vertices[i], ~worker.vertices[i])


cdef inline int _reserve(Worker* worker, int count) except -1 nogil:
    if count <= worker.capacity:
        return 0
    cdef int words = words_for(count + count // 8), capacity = 64 * words
    cdef size_t space = (
        2 * frame_words(capacity) + WIDE_LEVELS * wide_node_words(words) + 2 * fixed_reserve()
    )
    release(&worker.arena, worker.growing)
    worker.capacity = 0
    worker.original = new_ints(&worker.arena, capacity)
    worker.chosen = new_ints(&worker.arena, capacity)
    worker.listed = new_ints(&worker.arena, capacity)
    worker.role = new_bytes(&worker.arena, capacity)
    worker.workspace = new_bitsets(&worker.arena, space, 1)
    worker.workspace_end = worker.workspace + space
    worker.search.kernel.reserve(worker, capacity)
    worker.capacity = capacity
    return 0


cdef inline int load(Worker* worker, Wide* top) except -1 nogil:
    """Build the rows of the worker's vertices. They are incomplete if `stopped`."""
    cdef Core* core = &worker.search.core
    cdef int i, v, count = worker.count, runs = 1
    cdef int64_t listed = 0, entries = 0
    _reserve(worker, count)
    top.at.worker = worker
    top.at.free = worker.workspace
    claim_frame(top, count)
    for i in range(count):
        v = _vertex_at(worker, i)
        listed += core.lower_degree[v]
        entries += degree_of(&core.graph, v)
        runs += i > 0 and v < _vertex_at(worker, i - 1)
        worker.original[i] = core.original[v]
    if core.matrix != NULL and runs <= MOST_RUNS and <int64_t>count * runs * core.words < listed:
        _rows_from_matrix(worker, top)
        worker.work += <int64_t>2 * count * runs * core.words
    elif count <= MOST_THINNED and entries <= WHOLE_ROWS_RATIO * listed:
        _words_from_lists(worker, top)
        worker.work += 2 * listed
    else:
        _rows_from_lists(worker, top)
        worker.work += 2 * listed
    for i in range(count):
        top.at.ids[i] = i
    return 0


cdef inline void _rows_from_matrix(Worker* worker, Wide* top) noexcept nogil:
    cdef Core* core = &worker.search.core
    cdef int words[MOST_RUNS]
    cdef int i, v, run, rows, length, runs = 0, previous = core.graph.n
    for i in range(worker.count):
        v = _vertex_at(worker, i)
        if v < previous:
            invariant(runs < MOST_RUNS, "the vertices fall into a few ascending runs")
            clear_all(worker.mask + runs * core.words, core.words)
            runs += 1
        set_bit(worker.mask + (runs - 1) * core.words, v)
        words[runs - 1] = words_for(v + 1)
        previous = v
        worker.listed[i] = v
    i = 0
    while i < worker.count and not stopped(worker.state):
        length, rows = 0, min(<int>CACHED_ROWS, worker.count - i)
        memset(row(top, i), 0, <size_t>rows * top.at.words * sizeof(Word))
        for run in range(runs):
            length = append_columns(
                row(top, i), top.at.words, length, core.matrix, core.words, worker.listed + i, rows,
                worker.mask + run * core.words, words[run],
            )
        i += rows


cdef inline void _fill_slots(Worker* worker) noexcept nogil:
    cdef int i, v
    for i in range(worker.count):
        v = _vertex_at(worker, i)
        invariant(worker.slot[v] == 0, "slots are zero between uses, and vertices distinct")
        worker.slot[v] = i + 1
        prefetch(neighbours_of(&worker.search.core, v))
        prefetch(neighbours_of(&worker.search.core, v) + 16)


cdef inline void _clear_slots(Worker* worker) noexcept nogil:
    cdef int i
    for i in range(worker.count):
        worker.slot[_vertex_at(worker, i)] = 0


cdef inline void _words_from_lists(Worker* worker, Wide* top) noexcept nogil:
    cdef Lists lists = lists_of(&worker.search.core.graph)
    cdef int i
    _fill_slots(worker)
    for i in range(worker.count):
        top.at.rows[i] = slots_met(&lists, _vertex_at(worker, i), worker.slot)
    _clear_slots(worker)


cdef inline void _rows_from_lists(Worker* worker, Wide* top) noexcept nogil:
    cdef Core* core = &worker.search.core
    cdef int i, j, e, v, found, count = worker.count
    cdef int* slot = worker.slot
    cdef int* hits = worker.listed
    cdef const int* lower
    _fill_slots(worker)
    for i in range(count):
        if not stopped(worker.state):
            clear_all(row(top, i), top.at.words)
    for i in range(count):
        if stopped(worker.state):
            break
        v = _vertex_at(worker, i)
        lower = neighbours_of(core, v)
        found = 0
        for e in range(core.lower_degree[v]):  # without a branch, which would be unpredictable
            j = slot[lower[e]]
            hits[found] = j - 1
            found += j != 0
        for e in range(found):
            set_bit(row(top, i), hits[e])
            set_bit(row(top, hits[e]), i)
    _clear_slots(worker)


cdef inline bint may_hold_core(Worker* worker, const Wide* top) noexcept nogil:
    """Whether enough loaded vertices may have the degree that an improving solution needs.

    In a mesh that closes most roots, for much less than to start the client's search.
    """
    cdef int i, size = wanted_size(worker), degree = size - worker.search.problem.degree_gap
    if worker.count > MOST_THINNED:
        return True
    cdef Word before = 0, alive = (1ULL << worker.count) - 1
    while alive != before and popcount(alive) >= size:
        before = alive
        for i in range(worker.count):
            alive &= ~(<Word>(popcount(top.at.rows[i] & before) < degree) << i)
    return popcount(alive) >= size


cdef inline int choose_core(Wide* top, int degree, int64_t* edge_ends) noexcept nogil:
    """Make the candidates this core of the loaded vertices, or a little more, and count them."""
    cdef Worker* worker = top.at.worker
    cdef int words = top.at.words, before = INT_MAX, count = worker.count
    cdef DegreeRound rest = DegreeRound(top.at.rows, words, top.candidates, words, degree, 0)
    set_first(top.candidates, count, words)
    list_bits(worker.listed, top.candidates, words)
    while count > 0 and is_worth_a_round(before, count):
        before, count = count, drop_low_degrees(&rest, worker.listed, count, 0)
        worker.work += before * (2 + words)
    edge_ends[0] = rest.edge_ends
    return count


cdef inline void reset_top(Worker* worker, Wide* top) noexcept nogil:
    """Set the loaded node's solution, candidates and counters. A member misses itself."""
    cdef int i, words = top.at.words
    clear_all(top.members, words)
    clear_all(top.candidates, words)
    clear_all(top.pending, words)
    top.at.size = 0
    for i in range(worker.count):
        if worker.vertices[i] < 0:
            set_bit(top.members, i)
            worker.chosen[top.at.size] = i
            top.at.size += 1
        else:
            set_bit(top.candidates, i)
    worker.top_size = top.at.size
    memset(top.miss, 0, 64 * sizeof(int) * words)
    for i in range(worker.count):
        top.miss[i] = count_outside(top.members, row(top, i), words)
