# Orbital branching, after Ostrowski, Linderoth, Rossi and Smriglio. A solution that meets an orbit
# of candidates has an image through any one vertex of it. So one subtask admits that vertex, and
# the others drop the whole orbit.

from libc.stdint cimport int64_t

from cython_ext.base.arena cimport Block, new_ints, release
from cython_ext.base.bits cimport clear_bit, count_bits, count_common, has_bit
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.state cimport stopped
from cython_ext.engine.context cimport Task, Wide, Worker
from cython_ext.engine.matrix cimport load, reset_top
from cython_ext.engine.node cimport has_enough_candidates, row
from cython_ext.engine.queue cimport add_subtask, discard
from cython_ext.engine.rules cimport PATIENCE
from cython_ext.engine.strategy cimport Selector, search_task
from cython_ext.symmetry.automorphisms cimport Orbits, find_orbits
from cython_ext.symmetry.refinement cimport ColouredGraph
from cython_ext.symmetry.roots cimport has_room_for_orbits, look_for_symmetry, most_useful_orbits
from cython_ext.symmetry.task_graph cimport colour_task, filter_candidates

cdef enum:
    # A task that may be symmetric is first searched for this many ticks, and so many per pair.
    PROBE_TICKS = 40000
    PROBE_TICKS_PER_PAIR = 3
    PROBES_PER_LOOK = 20  # the budget of a search for its orbits


cdef inline int64_t search_with_symmetry(
    Worker* worker, Selector* selector, Wide* top
) except -1 nogil:
    """As `search_task`. A task that may be symmetric gets only a short slice, about as long as
    a search for its orbits. If that does not finish it, its orbits may replace the subtasks."""
    cdef const int* orbits = &worker.search.symmetry.orbits
    cdef int64_t start, count = worker.count
    cdef int64_t probe = PROBE_TICKS + PROBE_TICKS_PER_PAIR * count * count
    worker.longest_slice = 0
    if worker.symmetric and atomic_load(orbits):
        worker.longest_slice = probe if worker.rules & PATIENCE else 1
    cdef int64_t used = search_task(worker, selector, top)
    look_for_symmetry(worker, selector.searched)
    if worker.subtasks != NULL and worker.symmetric and atomic_load(orbits):
        start = worker.work
        _branch_on_orbits(worker, top, PROBES_PER_LOOK * probe)
        selector.searched += worker.work - start
    return used


cdef inline int _branch_on_orbits(Worker* worker, Wide* top, int64_t budget) except -1 nogil:
    load(worker, top)  # the search may have deleted edges
    if stopped(worker.state) or not has_room_for_orbits(&worker.arena, worker.count, top.at.words):
        return 0
    reset_top(worker, top)
    filter_candidates(top)
    if not has_enough_candidates(top):
        discard(&worker.subtasks)
        return 0
    cdef Block* mark = worker.arena.top
    cdef int* places = new_ints(&worker.arena, worker.count)
    cdef ColouredGraph graph
    cdef Orbits orbits
    colour_task(top, &graph, places)
    orbits.top = new_ints(&worker.arena, graph.n)
    cdef int most = most_useful_orbits(graph.n)
    find_orbits(worker.state, &worker.arena, graph, budget, most, &orbits)
    worker.work += orbits.ticks
    if orbits.count <= most:
        _split_by_orbits(top, places, graph.n, orbits.top, new_ints(&worker.arena, graph.n))
    release(&worker.arena, mark)
    return 0


cdef inline void _split_by_orbits(
    Wide* top, const int* places, int n, const int* orbit_top, int* size
) noexcept nogil:
    cdef Worker* worker = top.at.worker
    cdef int i, chosen
    for i in range(n):
        size[orbit_top[i]] += has_bit(top.candidates, places[i])
    chosen = _choose_orbit(top, places, n, size)
    if chosen < 0:
        return
    discard(&worker.subtasks)
    while chosen >= 0 and has_enough_candidates(top):
        _add_symmetric_task(top, places[chosen])
        for i in range(n):
            if orbit_top[i] == chosen:
                clear_bit(top.candidates, places[i])
        size[chosen] = 0
        chosen = _choose_orbit(top, places, n, size)
    if has_enough_candidates(top):
        _add_symmetric_task(top, -1)


cdef inline int _choose_orbit(Wide* top, const int* places, int n, const int* size) noexcept nogil:
    """Of several vertices, or -1. Those that miss the fewest members come first, since a solution
    cannot do without them. Then come the large, and those with few neighbours."""
    cdef int i, v, chosen = -1, degree
    cdef int64_t score, best = 0
    for i in range(n):
        if size[i] > 1:
            v = places[i]
            degree = count_common(top.candidates, row(top, v), top.at.words)
            score = size[i] - degree - (<int64_t>top.miss[v] << 32)
            if chosen < 0 or score > best:
                chosen, best = i, score
    top.at.worker.work += 2 * n
    return chosen


cdef inline void _add_symmetric_task(Wide* top, int admitted) noexcept nogil:
    """Of the members and candidates, with one candidate admitted unless that is -1."""
    cdef Worker* worker = top.at.worker
    cdef Task* task = add_subtask(worker, top.at.size + count_bits(top.candidates, top.at.words))
    cdef int i, v
    if task == NULL:
        return
    task.symmetric = True
    for i in range(worker.count):
        if has_bit(top.members, i) or has_bit(top.candidates, i):
            v = worker.vertices[i]
            (<int*>(task + 1))[task.count] = ~v if i == admitted else v
            task.count += 1
    worker.work += 100 + 2 * worker.count
    worker.nodes += 1
