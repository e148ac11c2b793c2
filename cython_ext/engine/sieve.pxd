# Which of a root's lower neighbours share enough others to be in an improving solution with it.

from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport atomic_load, prefetch
from cython_ext.base.short_lists cimport MOST_FEW, QUICK_FEW, Few, count_among, hold_few
from cython_ext.engine.context cimport Core, Problem, Search, Worker, neighbours_of
from cython_ext.engine.thinning cimport MOST_THINNED, Oriented, lower_degree, lower_row, thin
from cython_ext.graph.row_stream cimport ROWS_AHEAD
from cython_ext.graph.signatures cimport count_shared_bits, count_unseen

cdef enum:
    ROOTS_AHEAD = 2
    RECENT_ROOTS = 1 << 14  # their rows are still in the cache
    DISTANT_ROWS = 16  # of a root, that are read ahead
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


cdef inline int _count_distant(const Core* core, int root) noexcept nogil:
    """Its lower neighbours whose rows are likely to have left the cache. They come first."""
    cdef const int* near = neighbours_of(core, root)
    cdef int count = core.lower_degree[root]
    if count == 0 or root - near[0] <= RECENT_ROOTS:
        return 0
    while root - near[count - 1] <= RECENT_ROOTS:
        count -= 1
    return count


cdef inline void prefetch_roots(const Core* core, int soon, int later) noexcept nogil:
    """The highest distant rows of one, and the places of those of the other."""
    if core.signatures.of != NULL:
        return
    cdef int i, count = _count_distant(core, later)
    for i in range(max(count - DISTANT_ROWS, 0), count):
        prefetch(core.graph.offsets + neighbours_of(core, later)[i])
        prefetch(core.lower_degree + neighbours_of(core, later)[i])
    count = _count_distant(core, soon)
    for i in range(max(count - DISTANT_ROWS, 0), count):
        _prefetch_lower_row(core, neighbours_of(core, soon)[i])


cdef inline bint _has_marked(
    const int* lower, int rest, const unsigned char* marked, int wanted
) noexcept nogil:
    """Whether so many of a lower row are marked. The highest seldom are, and so come first."""
    cdef int e
    while STRETCH <= rest and 0 < wanted <= rest:
        rest -= STRETCH
        for e in range(STRETCH):
            wanted -= marked[lower[rest + e]]
    if 0 < wanted <= rest:
        for e in range(rest):
            wanted -= marked[lower[e]]
    return wanted <= 0


cdef inline bint may_read_few(const Core* core, int root) noexcept nogil:
    """Whether whole vectors from the rows up to the root's stay within the graph."""
    return MOST_FEW <= core.graph.offsets[core.graph.n] - core.graph.offsets[root]


cdef inline bint _has_few(const int* lower, int length, const Few* few, int wanted) noexcept nogil:
    return wanted <= 0 or wanted <= length and wanted <= count_among(few, lower, length)


cdef inline void _bound_shares(const Core* core, int root, int first, int* bound) noexcept nogil:
    """By signatures, what each lower neighbour from this place on shares with the root."""
    cdef const int* near = neighbours_of(core, root)
    cdef int i, later, count = core.lower_degree[root]
    cdef int unseen = count_unseen(core.signatures, root, count)
    for i in range(count - 1, first - 1, -1):
        later = near[max(i - ROWS_AHEAD, 0)]
        bound[i] = unseen + count_shared_bits(core.signatures, root, near[i], later)


cdef inline bint sieve_neighbours(Worker* worker, int root) noexcept nogil:
    """List the root's lower neighbours, less some that share too few. False if too few remain."""
    cdef Search* search = worker.search
    cdef int count = sieve(
        &search.core, worker.marked, root, &search.problem, wanted_size(worker), worker.vertices
    )
    worker.count = max(count, 0)
    return count >= 0


cdef inline int sieve(
    const Oriented* graph, unsigned char* marked, int root, const Problem* problem, int size,
    int* out,
) noexcept nogil:
    """For rows that ascend in the graph's order. Returns the number listed, or -1 for too few.

    Going down from the highest, a neighbour's lower row is all there is to count as long as those
    above it have failed. Most roots of a sparse graph end here, after a fraction of their rows.
    """
    cdef int least = size - problem.degree_gap, shared = size - problem.near_gap
    cdef int i, u, kept = 0, count = lower_degree(graph, root), rest = count
    cdef const int* near = lower_row(graph, root)
    cdef int survivors[SIEVE_PATIENCE]
    cdef Few few
    cdef bint are_few = count <= QUICK_FEW
    cdef bint is_signed = False
    if Oriented is Core:
        are_few &= may_read_few(graph, root)
        is_signed = graph.signatures.of != NULL
        if is_signed:
            _bound_shares(graph, root, max(least - SIEVE_PATIENCE, 0), out)  # the loop ends there
    if are_few:
        hold_few(&few, near, count)
    for i in range(0 if are_few else count):
        invariant(marked[near[i]] == 0, "marks are zero between uses")
        marked[near[i]] = 1
    while rest > 0 and rest + kept >= least and kept < SIEVE_PATIENCE:
        few.count = rest = rest - 1
        u = survivors[kept] = near[rest]
        if Oriented is Core:
            if is_signed:
                if out[rest] < shared - kept:
                    continue
            elif rest >= ROWS_AHEAD:
                _prefetch_lower_row(graph, near[rest - ROWS_AHEAD])
        if are_few:
            kept += _has_few(lower_row(graph, u), lower_degree(graph, u), &few, shared - kept)
        else:
            kept += _has_marked(lower_row(graph, u), lower_degree(graph, u), marked, shared - kept)
    for i in range(0 if are_few else count):
        marked[near[i]] = 0
    if rest + kept < least:
        return -1
    for i in range(rest):
        out[i] = near[i]
    for i in range(kept):
        out[rest + i] = survivors[kept - 1 - i]
    return rest + kept


cdef inline bint thin_neighbours(Worker* worker, int size) noexcept nogil:
    """Go on from the sieve to a fixed point, if they are few. False if too few remain."""
    cdef Search* search = worker.search
    if size <= search.problem.near_gap or worker.count > MOST_THINNED:
        return True
    worker.count = thin(
        &search.core, worker.buckets, worker.vertices, worker.count, &search.problem, size
    )
    return worker.count > 0
