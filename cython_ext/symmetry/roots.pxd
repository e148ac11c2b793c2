# The symmetry of the whole core. Of all largest solutions, take one whose root is highest. No
# automorphism maps a member of it above that root, so the root is the top of its orbit, and no
# member's orbit reaches higher. This holds for any true orbits, however fine, and whenever they
# become known, so threads need not agree on them and nothing is searched again.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Arena, Block, new_bitsets, new_ints, release
from cython_ext.base.bits cimport Word, set_bit
from cython_ext.base.intrinsics cimport atomic_load, atomic_store, lock, unlock
from cython_ext.engine.context cimport Core, Search, Symmetry, Worker
from cython_ext.engine.rules cimport PATIENCE, SYMMETRY
from cython_ext.symmetry.automorphisms cimport Orbits, find_orbits, orbit_search_bytes
from cython_ext.symmetry.refinement cimport ColouredGraph

cdef enum:
    LARGEST_CORE = 8192
    FIRST_LOOK = 1000000  # ticks of search before any go to symmetry
    BUDGET_SHARE = 2  # a look may take one part in so many of the search so far
    LOOK_SPACING = 16  # one that gave up is repeated when the search has grown by this factor


cdef inline int most_useful_orbits(int n) noexcept nogil:
    """Orbits pay if they average 1.25 vertices or more."""
    return 4 * n // 5


cdef inline bint has_room_for_orbits(const Arena* arena, int n, int words) noexcept nogil:
    """For a matrix and its search. A run goes on without symmetry rather than out of memory."""
    return arena.limit - arena.used >= <size_t>n * words * sizeof(Word) + 2 * orbit_search_bytes(n)


cdef inline int prepare_symmetry(Search* search) except -1 nogil:
    cdef Arena* arena = &search.state.arena
    cdef int n = search.core.graph.n
    if search.rules & SYMMETRY and n <= LARGEST_CORE:
        if arena.limit - arena.used >= n * sizeof(int):
            search.symmetry.orbit_top = new_ints(arena, n)
            if search.rules & PATIENCE:
                search.symmetry.next_look = FIRST_LOOK + 16 * <int64_t>n * search.core.words
            search.symmetry.pending = True
    return 0


cdef inline int look_for_symmetry(Worker* worker, int64_t searched) except -1 nogil:
    """Find the core's orbits if the search has become hard enough, and no other thread does."""
    cdef Symmetry* symmetry = &worker.search.symmetry
    cdef Core* core = &worker.search.core
    if not atomic_load(&symmetry.pending):
        return 0
    lock(&worker.search.queue.lock)
    cdef bint due = symmetry.pending and searched >= symmetry.next_look
    if due:
        atomic_store(&symmetry.pending, False)
    unlock(&worker.search.queue.lock)
    if not due or not has_room_for_orbits(&worker.arena, core.graph.n, core.words):
        return 0

    cdef Block* mark = worker.arena.top
    cdef int most = most_useful_orbits(core.graph.n)
    cdef Orbits orbits
    orbits.top = new_ints(&worker.arena, core.graph.n)
    cdef ColouredGraph graph = ColouredGraph(
        core.graph.n, core.words, _core_rows(worker), new_ints(&worker.arena, core.graph.n)
    )
    if not worker.rules & PATIENCE:
        searched += LOOK_SPACING * FIRST_LOOK
    find_orbits(worker.state, &worker.arena, graph, searched // BUDGET_SHARE, most, &orbits)
    worker.work += orbits.ticks
    lock(&worker.search.queue.lock)
    if orbits.count <= most:
        _publish(worker.search, &orbits)
    symmetry.next_look = searched * LOOK_SPACING
    atomic_store(&symmetry.pending, orbits.gave_up)
    unlock(&worker.search.queue.lock)
    release(&worker.arena, mark)
    return 0


cdef inline const Word* _core_rows(Worker* worker) except NULL nogil:
    cdef Core* core = &worker.search.core
    cdef int v
    cdef int64_t arc
    if core.matrix != NULL:
        return core.matrix
    cdef Word* rows = new_bitsets(&worker.arena, core.graph.n, core.words)
    for v in range(core.graph.n):
        for arc in range(core.graph.offsets[v], core.graph.offsets[v + 1]):
            set_bit(rows + <size_t>v * core.words, core.graph.neighbours[arc])
    return rows


cdef inline void _publish(Search* search, const Orbits* orbits) noexcept nogil:
    cdef int v, n = search.core.graph.n
    # A finished root no longer vouches for all solutions below it, as the bound by count assumes.
    search.queue.dominated = n
    for v in range(n):
        atomic_store(search.symmetry.orbit_top + v, orbits.top[v])
    atomic_store(&search.symmetry.orbits, orbits.count)


cdef inline bint is_redundant_root(const Search* search, int root) noexcept nogil:
    return atomic_load(&search.symmetry.orbits) and _reaches_above(search, root, root)


cdef inline bint _reaches_above(const Search* search, int v, int root) noexcept nogil:
    return atomic_load(search.symmetry.orbit_top + v) > root


cdef inline void drop_higher_orbits(Worker* worker, int root) noexcept nogil:
    """Take from the worker's task the candidates that an automorphism maps above its root."""
    cdef int i, v, kept = 0
    if atomic_load(&worker.search.symmetry.orbits):
        for i in range(worker.count):
            v = worker.vertices[kept] = worker.vertices[i]
            kept += v < 0 or not _reaches_above(worker.search, v, root)
        worker.count = kept
