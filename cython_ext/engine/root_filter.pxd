# A first look at every root's neighbourhood. Peeling it gives both a solution and a bound, so
# the search starts from a good incumbent and never visits most roots of a sparse graph.

from libc.limits cimport INT_MIN
from libc.stdint cimport int64_t

from cython_ext.base.bits cimport clear_bit, count_outside, list_bits, set_first
from cython_ext.base.csr cimport degree_of, edge_count
from cython_ext.base.intrinsics cimport atomic_fetch_add, atomic_load, atomic_store
from cython_ext.base.lanes cimport add_to_ints, last_largest
from cython_ext.base.state cimport offer, stopped
from cython_ext.engine.context cimport Core, Problem, Search, Wide, Worker, neighbours_of
from cython_ext.engine.matrix cimport choose_core, load
from cython_ext.engine.node cimport row
from cython_ext.engine.queue cimport abandoned
from cython_ext.engine.rules cimport DOMINATED_ROOTS, WARM_START
from cython_ext.engine.sieve cimport (
    ROOTS_AHEAD, prefetch_roots, sieve_neighbours, thin_neighbours, wanted_size,
)
from cython_ext.engine.thinning cimport MOST_THINNED


cdef enum:
    BATCH = 32
    CREDIT_PER_ROOT = 3  # that it closes
    MOST_CREDIT = 1024  # roots that may stay open in a row
    LEAST_TICKS = 20000
    TICKS_PER_EDGE = 60
    DENSE_PERCENT = 15
    DOMINATORS_TRIED = 3
    FEW_NEIGHBOURS = 32


cdef struct Peeled:
    int size  # of the first solution met, or zero
    int bound  # on a root's solutions, if the matrix was that root with its neighbours


cdef inline int filter_roots(Worker* worker) except -1 nogil:
    """Where it closes few, it passes over most small roots, which `gather` will sieve anyway."""
    cdef Search* search = worker.search
    cdef int root, credit = MOST_CREDIT, n = search.core.graph.n
    cdef int start = atomic_fetch_add(&search.queue.filtered, BATCH)
    cdef int64_t allowance = worker.work + _allowance(&search.core)
    cdef int* bound = search.queue.root_bound
    while start < n and not abandoned(search):
        for root in range(start, min(start + BATCH, n)):
            if credit <= 0 and root > start and search.core.lower_degree[root] < FEW_NEIGHBOURS:
                continue
            if root + 2 * ROOTS_AHEAD < n:
                prefetch_roots(&search.core, root + ROOTS_AHEAD, root + 2 * ROOTS_AHEAD)
            if bound[root] > atomic_load(&search.state.threshold):
                _filter_root(worker, root, worker.work < allowance)
                if bound[root] > atomic_load(&search.state.threshold):
                    credit = max(credit - 1, 0)
                else:
                    credit = min(credit + CREDIT_PER_ROOT, <int>MOST_CREDIT)
        start = atomic_fetch_add(&search.queue.filtered, BATCH)
    return 0


cdef inline int _filter_root(Worker* worker, int root, bint may_peel) except -1 nogil:
    cdef Search* search = worker.search
    if not sieve_neighbours(worker, root):
        search.queue.root_bound[root] = 0
    elif worker.rules & DOMINATED_ROOTS and _is_dominated(&search.core, root):
        search.queue.root_bound[root] = 0
        atomic_fetch_add(&search.queue.dominated, 1)
    elif not thin_neighbours(worker, wanted_size(worker)):
        search.queue.root_bound[root] = 0
    elif may_peel and _is_worth_peeling(worker):
        _look_at_neighbourhood(worker, root)
    return 0


cdef inline int64_t _allowance(const Core* core) noexcept nogil:
    """For peeling. In a dense core every root survives it, and the tabu search finds more."""
    cdef int64_t edges = edge_count(&core.graph)
    if edges > <int64_t>core.graph.n * core.graph.n // 200 * DENSE_PERCENT:
        return LEAST_TICKS
    return LEAST_TICKS + TICKS_PER_EDGE * edges


cdef inline bint _is_worth_peeling(Worker* worker) noexcept nogil:
    cdef int threshold = atomic_load(&worker.state.threshold)
    if threshold < worker.search.problem.near_gap:  # no neighbourhood could then close a root
        return False
    # A small one that holds no better solution gives only a bound, as `gather` does for less.
    return worker.count >= min(threshold, <int>FEW_NEIGHBOURS)


cdef inline bint _is_dominated(const Core* core, int root) noexcept nogil:
    """Whether one of the next higher neighbours is adjacent to all the root's lower ones.

    It can then replace the root in any solution, and is the root of the result.
    """
    cdef const int* near = neighbours_of(core, root)
    cdef const int* other
    cdef int i, j, matched, count = core.lower_degree[root]
    for i in range(count, min(count + DOMINATORS_TRIED, degree_of(&core.graph, root))):
        if core.lower_degree[near[i]] <= count:
            continue
        other, matched = neighbours_of(core, near[i]), 0
        for j in range(core.lower_degree[near[i]]):
            if matched == count or other[j] > near[matched]:
                break
            matched += other[j] == near[matched]
        if matched == count:
            return True
    return False


cdef inline int _look_at_neighbourhood(Worker* worker, int root) except -1 nogil:
    cdef Search* search = worker.search
    cdef Wide top
    worker.vertices[worker.count] = root
    worker.count += 1
    load(worker, &top)
    if stopped(worker.state):
        return 0
    if worker.count > MOST_THINNED and _is_too_thin(worker, &top):
        search.queue.root_bound[root] = 0
        return 0
    cdef Peeled peeled = peel_matrix(worker, &top)
    if stopped(worker.state):
        return 0
    if peeled.bound > atomic_load(&search.state.threshold):
        peeled.bound = min(peeled.bound, search.kernel.bound_root(&top))
    search.queue.root_bound[root] = min(search.queue.root_bound[root], peeled.bound)
    search.queue.promise[root] = peeled.size
    atomic_store(&search.queue.has_promise, True)
    return 0


cdef inline bint _is_too_thin(Worker* worker, Wide* top) noexcept nogil:
    """As `thin_neighbours` tells of fewer. The root adds one to the degrees and to the count."""
    cdef Problem* problem = &worker.search.problem
    cdef int size = wanted_size(worker)
    cdef int64_t edge_ends
    return choose_core(top, size - problem.near_gap + 1, &edge_ends) <= size - problem.degree_gap


cdef inline Peeled peel_matrix(Worker* worker, Wide* top) noexcept nogil:
    """Remove vertices of least degree and offer the first solution met."""
    cdef Problem* problem = &worker.search.problem
    cdef int v, w, most, words = top.at.words, alive = worker.count, bound = 0, size = 0
    cdef int64_t missing_ends = 0
    cdef int* miss = top.miss
    set_first(top.candidates, alive, words)
    for v in range(64 * words):
        miss[v] = count_outside(top.candidates, row(top, v), words) if v < alive else INT_MIN // 2
    for v in range(alive):
        missing_ends += miss[v] - 1
    while alive > 0 and not stopped(worker.state):
        if alive - 1 + problem.degree_gap <= atomic_load(&worker.state.threshold):
            break
        v = last_largest(miss, words)
        most = miss[v]
        bound = max(bound, alive - 1 + min(problem.near_gap - most, problem.degree_gap))
        if worker.search.kernel.is_solution(problem.k, most, missing_ends // 2):
            size = max(size, alive)
            if worker.rules & WARM_START:
                list_bits(worker.listed, top.candidates, words)
                offer(worker.state, worker.listed, alive, worker.original)
            if bound >= alive - 2 + problem.degree_gap:
                break
        clear_bit(top.candidates, v)
        miss[v] = INT_MIN // 2
        for w in range(words):
            add_to_ints(miss + 64 * w, miss + 64 * w, ~row(top, v)[w], -1)
        missing_ends -= 2 * (most - 1)
        alive -= 1
        worker.work += 20 + 15 * words
    return Peeled(size, bound)
