# Which of a root's lower neighbours share enough others to be in an improving solution with it.

from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport atomic_load, prefetch
from cython_ext.base.short_lists cimport MOST_FEW, Few, count_among, hold_few
from cython_ext.engine.context cimport Core, Problem, Search, Worker, neighbours_of
from cython_ext.engine.thinning cimport MOST_THINNED, thin
from cython_ext.graph.row_stream cimport ROWS_AHEAD

cdef enum:
    ROOTS_AHEAD = 2
    RECENT_ROOTS = 1 << 14  # their rows are still in the cache
    SIEVE_PATIENCE = 6
    STRETCH = 16  # so many neighbours are counted without asking whether that decides


cdef inline int wanted_size(Worker* worker) noexcept nogil:
    return atomic_load(&worker.state.threshold) + 1


cdef inline void _prefetch_lower_row(const Core* core, int v) noexcept nogil:
    prefetch(core.lower_degree + v)
    prefetch(neighbours_of(core, v))
    prefetch(neighbours_of(core, v) + 16)


cdef inline void prefetch_first_rows(const Core* core, int root) noexcept nogil:
    """Those that the sieve reads first."""
    cdef int i, count = core.lower_degree[root]
    for i in range(max(count - ROWS_AHEAD, 0), count):
        _prefetch_lower_row(core, neighbours_of(core, root)[i])


cdef inline void prefetch_roots(const Core* core, int soon, int later) noexcept nogil:
    """The first rows of one, and the places of those of the other."""
    cdef const int* near = neighbours_of(core, later)
    cdef int i, count = core.lower_degree[later]
    if count > 0 and later - near[0] > RECENT_ROOTS:
        for i in range(max(count - ROWS_AHEAD, 0), count):
            prefetch(core.graph.offsets + near[i])
            prefetch(core.lower_degree + near[i])
        prefetch_first_rows(core, soon)


cdef inline bint _has_marked_below(
    const Core* core, int v, const unsigned char* marked, int wanted
) noexcept nogil:
    """Whether so many lower neighbours are marked. The highest seldom are, and so come first."""
    cdef const int* lower = neighbours_of(core, v)
    cdef int e, rest = core.lower_degree[v]
    while STRETCH <= rest and 0 < wanted <= rest:
        rest -= STRETCH
        for e in range(STRETCH):
            wanted -= marked[lower[rest + e]]
    if 0 < wanted <= rest:
        for e in range(rest):
            wanted -= marked[lower[e]]
    return wanted <= 0


cdef inline bint _has_few_below(const Core* core, int v, const Few* few, int wanted) noexcept nogil:
    return wanted <= 0 or wanted <= core.lower_degree[v] and (
        wanted <= count_among(few, neighbours_of(core, v), core.lower_degree[v])
    )


cdef inline bint sieve_neighbours(Worker* worker, int root) noexcept nogil:
    """List the root's lower neighbours, less some that share too few. False if too few remain.

    Going down from the highest, a neighbour's lower row is all there is to count as long as those
    above it have failed. Most roots of a sparse graph end here, after a fraction of their rows.
    """
    cdef Core* core = &worker.search.core
    cdef Problem* problem = &worker.search.problem
    cdef int size = wanted_size(worker)
    cdef int least = size - problem.degree_gap, shared = size - problem.near_gap
    cdef int i, u, kept = 0, count = core.lower_degree[root], rest = count
    cdef const int* near = neighbours_of(core, root)
    cdef unsigned char* marked = worker.marked
    cdef int survivors[SIEVE_PATIENCE]
    cdef Few few
    cdef bint are_few = count <= MOST_FEW <= (  # the reads stay within the graph
        core.graph.offsets[core.graph.n] - core.graph.offsets[root]
    )
    if are_few:
        hold_few(&few, near, count)
    for i in range(0 if are_few else count):
        invariant(marked[near[i]] == 0, "marks are zero between uses")
        marked[near[i]] = 1
    while rest > 0 and rest + kept >= least and kept < SIEVE_PATIENCE:
        few.count = rest = rest - 1
        u = survivors[kept] = near[rest]
        if rest >= ROWS_AHEAD:
            _prefetch_lower_row(core, near[rest - ROWS_AHEAD])
        if are_few:
            kept += _has_few_below(core, u, &few, shared - kept)
        else:
            kept += _has_marked_below(core, u, marked, shared - kept)
    for i in range(0 if are_few else count):
        marked[near[i]] = 0
    if rest + kept < least:
        return False
    for i in range(rest):
        worker.vertices[i] = near[i]
    for i in range(kept):
        worker.vertices[rest + i] = survivors[kept - 1 - i]
    worker.count = rest + kept
    return True


cdef inline bint thin_neighbours(Worker* worker, int size) noexcept nogil:
    """Go on from the sieve to a fixed point, if they are few. False if too few remain."""
    cdef Search* search = worker.search
    if size <= search.problem.near_gap or worker.count > MOST_THINNED:
        return True
    worker.count = thin(
        &search.core, worker.buckets, worker.vertices, worker.count, &search.problem, size
    )
    return worker.count > 0
