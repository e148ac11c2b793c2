# Which lower vertices can share an improving solution with a root.

from cython_ext.base.bits cimport (
    Word, clear_all, count_common, list_bits, list_chosen, set_bit, words_for,
)
from cython_ext.base.csr cimport degree_of
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Core, Problem, Worker, neighbours_of
from cython_ext.engine.root_cover cimport Needs, count_needs, keep_cover, may_be_covered
from cython_ext.engine.root_truss cimport keep_truss
from cython_ext.engine.shares cimport HUB_DEGREE, count_from_lists, uncount
from cython_ext.engine.sieve cimport (
    prefetch_first_rows, sieve_neighbours, thin_neighbours, wanted_size,
)
from cython_ext.engine.thinning cimport MOST_THINNED
from cython_ext.graph.cores cimport is_worth_a_round
from cython_ext.graph.matrix cimport DegreeRound, drop_low_degrees


cdef enum:
    THIN_ABOVE = 512


cdef inline bint gather(Worker* worker, int root) except -1 nogil:
    """List the root's subproblem: neighbours, non-neighbours, root. False if it is hopeless."""
    prefetch_first_rows(&worker.search.core, root)
    if not sieve_neighbours(worker, root):
        return False
    cdef int size = wanted_size(worker)
    cdef bint allows_far = worker.search.problem.allows_far
    if allows_far and size <= worker.search.problem.far_gap:
        _add_all_non_neighbours(worker, root)
    elif allows_far and not _reach_two_hops(worker, root, size):
        return False
    worker.vertices[worker.count] = root
    worker.count += 1
    while allows_far and worker.count > THIN_ABOVE and worker.search.core.matrix == NULL:
        if not _thin(worker, root, size - worker.search.problem.degree_gap):
            break
    worker.vertices[worker.count - 1] = ~root
    return worker.count >= size


cdef inline void _add_all_non_neighbours(Worker* worker, int root) noexcept nogil:
    """For a size at which they need share nothing with the root, and so may lie anywhere."""
    cdef int v, passed = 0, near = worker.count
    for v in range(root):
        if passed < near and worker.vertices[passed] == v:
            passed += 1
        else:
            worker.vertices[worker.count] = v
            worker.count += 1


cdef inline bint _reach_two_hops(Worker* worker, int root, int size) except -1 nogil:
    """Thin the listed neighbours, and add non-neighbours. False if it is hopeless."""
    if not keep_truss(worker, size):
        return False
    cdef int touched = _share_neighbours(worker, root, size), near = worker.count
    if not _add_non_neighbours(worker, root, size, touched):
        return False
    sort_vertices(worker, near, root)
    return True


cdef inline bint _add_non_neighbours(
    Worker* worker, int root, int size, int touched
) noexcept nogil:
    """List those that share enough neighbours, and clear the counts. False if it is hopeless."""
    cdef Core* core = &worker.search.core
    cdef Problem* problem = &worker.search.problem
    cdef int i, start, share = size - problem.far_gap, near = worker.count
    cdef Word chosen
    cdef int* common = worker.common
    cdef const int* counted = worker.touched
    cdef Needs needs
    cdef bint is_open = near >= size - problem.degree_gap
    cdef bint is_needy = is_open and count_needs(worker, size, &needs)
    for i in range(core.lower_degree[root]):
        common[neighbours_of(core, root)[i]] = 0
    for start in range(0, touched if is_open else 0, 64):
        chosen = 0
        for i in range(min(touched - start, 64)):
            chosen |= <Word>(common[counted[start + i]] >= share) << i
        worker.count += list_chosen(worker.vertices + worker.count, counted + start, chosen)
    if is_needy:
        is_open = keep_cover(worker, root, size, &needs, near)
    for i in range(touched):
        common[counted[i]] = 0
    return is_open


cdef inline void sort_vertices(Worker* worker, int start, int limit) noexcept nogil:
    """Sort the list from `start` on, in time linear in its length or in `limit` / 64."""
    cdef int* vertices = worker.vertices + start
    cdef int i, j, v, count = worker.count - start, words = words_for(limit)
    if <size_t>count * count > <size_t>4 * words:
        clear_all(worker.mask, words)
        for i in range(count):
            set_bit(worker.mask, vertices[i])
        list_bits(vertices, worker.mask, words)
        return
    for i in range(1, count):
        v, j = vertices[i], i
        while j > 0 and vertices[j - 1] > v:
            vertices[j] = vertices[j - 1]
            j -= 1
        vertices[j] = v


cdef inline int _share_neighbours(Worker* worker, int root, int size) noexcept nogil:
    """Drop listed neighbours that share too few, to a fixed point.

    Afterwards `common` counts each lower vertex's neighbours among the rest. Returns the length
    of `touched`, which holds every non-neighbour with a count.
    """
    cdef size_t pairs = <size_t>worker.count * worker.count
    if worker.search.core.matrix != NULL and <size_t>root * words_for(root) < 4 * pairs:
        return _share_by_matrix(worker, root, size)
    return _share_by_lists(worker, root, size)


cdef inline int _share_by_matrix(Worker* worker, int root, int size) noexcept nogil:
    cdef Core* core = &worker.search.core
    cdef Problem* problem = &worker.search.problem
    cdef int i, v, before = -1, words = words_for(root)
    cdef Word* near = worker.mask
    cdef DegreeRound rest = DegreeRound(
        core.matrix, core.words, near, words, size - problem.near_gap, 0
    )
    clear_all(near, words)
    for i in range(worker.count):
        set_bit(near, worker.vertices[i])
    while before != worker.count and not stopped(worker.state):
        before = worker.count
        worker.work += <size_t>before * (2 + words)
        worker.count = drop_low_degrees(&rest, worker.vertices, before, size - problem.degree_gap)
        if worker.count < size - problem.degree_gap:
            return 0
    for v in range(root):
        worker.touched[v] = v
        worker.common[v] = count_common(core.matrix + <size_t>v * core.words, near, words)
    worker.work += <size_t>root * (2 + words)
    return root


cdef inline int _share_by_lists(Worker* worker, int root, int size) noexcept nogil:
    """A dropped hub stays counted, and a vertex that cannot have enough may be counted short."""
    cdef Problem* problem = &worker.search.problem
    cdef int i, u, before = -1
    cdef int* near = worker.vertices
    if size > problem.near_gap and worker.count > MOST_THINNED:  # it spares many whole rows
        _thin(worker, root, size - problem.near_gap)
    elif not thin_neighbours(worker, size):
        return 0
    if worker.count < size - problem.degree_gap:
        return 0
    if not may_be_covered(worker, root, size):
        worker.count = 0
        return 0
    cdef int touched = count_from_lists(worker, root, size)
    while before != worker.count >= size - problem.degree_gap and not stopped(worker.state):
        before, worker.count = worker.count, 0
        for i in range(before):
            u = near[i]
            if worker.common[u] >= size - problem.near_gap:
                near[worker.count] = u
                worker.count += 1
            elif degree_of(&worker.search.core.graph, u) < HUB_DEGREE:
                uncount(worker, u, root)
    return touched


cdef inline bint _thin(Worker* worker, int root, int degree) noexcept nogil:
    """Drop listed vertices with a lower degree among them, but no root. True if they were many."""
    cdef Core* core = &worker.search.core
    cdef int i, e, v, below, is_listed, before = worker.count
    cdef const int* lower
    cdef int* common = worker.common
    cdef unsigned char* marked = worker.marked
    for i in range(before):
        marked[worker.vertices[i]] = 1
    for i in range(before):
        v, below = worker.vertices[i], 0
        lower = neighbours_of(core, v)
        for e in range(core.lower_degree[v]):
            is_listed = marked[lower[e]]
            common[lower[e]] += is_listed
            below += is_listed
        common[v] += below
        worker.work += 2 * core.lower_degree[v]
    worker.count = 0
    for i in range(before):
        v = worker.vertices[i]
        if common[v] >= degree or v == root:
            worker.vertices[worker.count] = v
            worker.count += 1
        common[v] = marked[v] = 0
    return is_worth_a_round(before, worker.count) and not stopped(worker.state)
