# Leaving sizes to the search for small optima. At the least size that two hops hold, one shared
# neighbour admits a vertex to a subproblem. In a sparse graph that rejects hardly a root, and a
# hub's whole neighbourhood would go into a matrix, so adjacency lists do far better, unless degrees
# alone close the subproblems. For the defective clique they still do some sizes later, as that
# search learns from the smaller sizes how many neighbours the members share.

from libc.stdint cimport int64_t

from cython_ext.base.csr cimport Csr, degree_of, edge_count
from cython_ext.base.state cimport State, stopped
from cython_ext.engine.context cimport Core, Search, Wide, Worker
from cython_ext.engine.gather cimport gather
from cython_ext.engine.matrix cimport load
from cython_ext.engine.rules cimport HANDOVER
from cython_ext.engine.strategy cimport attempt
from cython_ext.graph.hubs cimport is_flat

cdef enum:
    SPARSE_RATIO = 24  # a sparse graph has less than one in so many of the possible edges
    LEAST_SAMPLE = 16
    ROOTS_PER_SAMPLED = 256
    CHEAP_TICKS_PER_EDGE = 1500
    FLAT_TICKS_PER_EDGE = 12000  # without hubs, lists are slow wherever roots are
    FIRST_TICKS_PER_EDGE = 64  # where roots are costly, the densest may still hold a solution
    # Ticks leave out the paths of two edges that roots follow. A matrix may hold a hub's row.
    CHEAP_PATHS_PER_EDGE = 2500
    LARGEST_HUB = 1 << 15
    # Lists also take the sizes where a defective clique's adjacent members share one or two others.
    K_FOR_ONE_SHARED = 3
    K_FOR_TWO_SHARED = 5
    K_FOR_MANY_SIZES = 12  # and three more sizes for every four that k exceeds this
    # Lists start from the whole graph. For those sizes one in so many must be left of:
    EDGES_LEFT = 4
    ROOTS_LEFT = 32


cdef inline int _largest_listed(const Search* search) noexcept nogil:
    cdef int k = search.problem.k, excess = k - K_FOR_MANY_SIZES
    cdef int more = max((k >= K_FOR_ONE_SHARED) + (k >= K_FOR_TWO_SHARED), excess - excess // 4)
    return search.problem.far_gap + 1 + (more if search.kernel.limits_edges else 0)


cdef inline bint _suits_lists(const Search* search, const Csr* graph) noexcept nogil:
    """Whether the next size is one of theirs, and this graph is sparse."""
    cdef State* state = search.state
    if not search.rules & HANDOVER or not search.problem.allows_far:
        return False
    if state.threshold > search.problem.far_gap and (
        state.threshold >= _largest_listed(search)
        or EDGES_LEFT * edge_count(graph) < edge_count(&state.graph)
    ):
        return False
    return SPARSE_RATIO * edge_count(graph) < <int64_t>graph.n * graph.n // 2


cdef inline void hand_over(const Search* search) noexcept nogil:
    """Leave the core unsearched. The threshold then claims nothing."""
    cdef State* state = search.state
    state.threshold = max(state.threshold, state.upper_bound)
    state.resumes_at = _largest_listed(search)


cdef inline bint lists_win(const Search* search, const Csr* graph) noexcept nogil:
    """For the defective clique, they do even against cheap roots."""
    return search.kernel.limits_edges and _suits_lists(search, graph)


cdef inline bint is_surely_left(const Search* search, const Csr* graph) noexcept nogil:
    """At this size the root filter finds no solution that would change that."""
    return search.state.threshold <= search.problem.far_gap and lists_win(search, graph)


cdef inline bint is_left_to_lists(Search* search) except -1 nogil:
    """Hands the core over if it suits lists, unless its roots are few or cheap."""
    if not _suits_lists(search, &search.core.graph):
        return False
    if search.state.threshold > search.problem.far_gap and _roots_are_few(search):
        return False
    if not search.kernel.limits_edges and _roots_are_cheap(search.workers[0]):
        return False
    hand_over(search)
    return True


cdef inline bint _roots_are_few(const Search* search) noexcept nogil:
    cdef int v, count = 0
    for v in range(search.core.graph.n):
        count += search.queue.root_bound[v] > search.state.threshold
    return count < search.core.graph.n // ROOTS_LEFT


cdef inline bint _roots_are_cheap(Worker* worker) except -1 nogil:
    """Also true if the sample holds a solution, since the size in question is then passed."""
    cdef Core* core = &worker.search.core
    cdef int i, n = core.graph.n, threshold = worker.state.threshold
    cdef int sample = max(<int>LEAST_SAMPLE, n // ROOTS_PER_SAMPLED)
    cdef int64_t cheap = FLAT_TICKS_PER_EDGE if is_flat(&core.graph) else CHEAP_TICKS_PER_EDGE
    cdef int64_t end = worker.work + cheap * edge_count(&core.graph) // n * sample
    if _has_costly_hubs(core, edge_count(&worker.state.graph)):
        return False
    for i in range(sample):
        _try_root(worker, <int>((2 * i + 1) * <int64_t>n // (2 * sample)), end)
        if worker.state.threshold > threshold:
            return True
        if worker.work >= end or stopped(worker.state):
            try_first_roots(worker, FIRST_TICKS_PER_EDGE * edge_count(&core.graph))
            return worker.state.threshold > threshold
    return True


cdef inline bint _has_costly_hubs(const Core* core, int64_t edges) noexcept nogil:
    """Each higher neighbour of a vertex reads its row."""
    cdef int64_t degree, paths = 0
    cdef int v
    for v in range(core.graph.n):
        degree = degree_of(&core.graph, v)
        if degree > LARGEST_HUB:
            return True
        paths += degree * (degree - core.lower_degree[v])
    return paths > CHEAP_PATHS_PER_EDGE * edges


cdef inline int try_first_roots(Worker* worker, int64_t ticks) except -1 nogil:
    """The exact search finds small solutions that the heuristics miss."""
    cdef State* state = worker.state
    cdef int64_t end = worker.work + ticks
    cdef int root
    for root in range(worker.search.core.graph.n):
        if worker.work >= end or state.threshold < worker.search.problem.far_gap or stopped(state):
            break
        _try_root(worker, root, end)
    return 0


cdef inline int _try_root(Worker* worker, int root, int64_t end) except -1 nogil:
    """Search it until the worker's work reaches `end`, and leave it open."""
    cdef Wide top
    worker.strategy, worker.in_trial = worker.search.strategy, True
    if worker.search.queue.root_bound[root] > worker.state.threshold and gather(worker, root):
        load(worker, &top)
        if not stopped(worker.state):
            attempt(worker, &top, end - worker.work, end - worker.work)
    return 0
