# The engine's outer loop: first look, core, warm start, root filter, then the roots.

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, end_phase, enter_phase, seconds_in, stopped,
)
from cython_ext.engine.context cimport Kernel, Problem, Search, Wide, WorkQueue, Worker
from cython_ext.engine.core cimport build_core_from
from cython_ext.engine.first_look cimport narrow_down
from cython_ext.engine.gather cimport gather
from cython_ext.engine.handover cimport is_left_to_lists
from cython_ext.engine.matrix cimport load, may_hold_core
from cython_ext.engine.pool cimport dismiss_workers, in_parallel, start_workers
from cython_ext.engine.progress cimport find_hardest_root
from cython_ext.engine.queue cimport (
    NOTHING, SUBTASK, Assignment, hand_in, list_roots, next_assignment,
)
from cython_ext.engine.relaxing cimport lower_the_bound, stop_relaxing
from cython_ext.engine.rules cimport ANY_STRATEGY, HANDOVER
from cython_ext.engine.samples cimport look_for_solutions
from cython_ext.engine.sieve cimport ROOTS_AHEAD, prefetch_roots
from cython_ext.engine.strategy cimport Selector
from cython_ext.engine.warm_start cimport keep_looking, polish
from cython_ext.graph.repeats cimport is_repeat, keep_searched
from cython_ext.graph.subgraph cimport Subgraph
from cython_ext.graph.survivors cimport Survivors
from cython_ext.symmetry.branching cimport search_with_symmetry
from cython_ext.symmetry.roots cimport drop_higher_orbits, is_redundant_root, prepare_symmetry


cdef inline dict run_search(
    State* state, Problem problem, Kernel kernel, int rules, int first_strategy
):
    """Solve, and return the statistics. `first_strategy` gives way if `rules` lacks it."""
    cdef Search search
    cdef Survivors survivors
    cdef int i, strategies = rules & ANY_STRATEGY
    if state.takes_dense_cores:  # the search for small optima has had its turn
        rules &= ~HANDOVER
    state.takes_dense_cores = rules & HANDOVER
    memset(&search, 0, sizeof(search))
    search.state, search.problem, search.kernel, search.rules = state, problem, kernel, rules
    search.target = INT_MAX
    search.strategy = first_strategy if first_strategy & strategies else strategies & -strategies
    stats = {}
    try:
        with nogil:
            enter_phase(state, REDUCTION)
            narrow_down(&search, &survivors)
            if state.upper_bound > state.threshold:
                build_core_from(&search, &survivors)
            if search.core.graph.n > 0 and not stopped(state):
                start_workers(&search, min(state.threads, search.core.graph.n))
                look_for_solutions(&search)
                if not stopped(state) and not is_left_to_lists(&search):
                    list_roots(&search)
                    find_hardest_root(&search)
                    prepare_symmetry(&search)
        stats["start_size"] = state.best_size
        stats["reduced_vertices"] = search.core.graph.n
        stats["subproblems"] = search.queue.root_count
        if search.queue.root_count > 0:
            with nogil:
                enter_phase(state, SEARCH)
                in_parallel(&search, _search_roots)
    finally:
        end_phase(state)
        stop_relaxing(&search)
        dismiss_workers(&search)
    stats["preprocess_seconds"] = seconds_in(state, HEURISTIC) + seconds_in(state, REDUCTION)
    stats["search_seconds"] = seconds_in(state, SEARCH)
    stats["orbits"] = search.symmetry.orbits or search.core.graph.n
    if search.relaxing.bound:
        stats["eigenvalue_bound"] = search.relaxing.bound
    for i in range(search.worker_count):
        state.ticks += search.workers[i].work
    stats["ticks"] = state.ticks
    return stats


cdef inline int _search_roots(Worker* worker) except -1 nogil:
    cdef WorkQueue* queue = &worker.search.queue
    cdef Selector selector
    cdef Wide top
    cdef int root, before
    cdef int64_t used
    cdef Assignment assignment = next_assignment(worker)
    memset(&selector, 0, sizeof(selector))
    while assignment != NOTHING:
        root, before = queue.roots[worker.rank], atomic_load(&worker.state.best_size)
        used = 0
        if worker.rank + 2 * ROOTS_AHEAD < queue.root_count:
            prefetch_roots(
                &worker.search.core, queue.roots[worker.rank + ROOTS_AHEAD],
                queue.roots[worker.rank + 2 * ROOTS_AHEAD],
            )
        if _load_open(worker, root, assignment, &top):
            used = search_with_symmetry(worker, &selector, &top)
            # Subtasks that it leaves may yet be dropped in favour of a later root.
            if assignment != SUBTASK and worker.subtasks == NULL:
                keep_searched(&worker.repeats, used)
        hand_in(worker)
        if used > selector.typical // 2:
            keep_looking(worker, &top, selector.searched)
        if atomic_load(&worker.state.best_size) > before:
            worker.improved_at = selector.searched
            polish(worker)
        lower_the_bound(worker, selector.searched)
        assignment = next_assignment(worker)
    return 0


cdef inline bint _load_open(
    Worker* worker, int root, Assignment assignment, Wide* top
) except -1 nogil:
    """False if the assignment needs no search."""
    if worker.search.queue.root_bound[root] <= atomic_load(&worker.state.threshold):
        return False
    if is_redundant_root(worker.search, root) or assignment != SUBTASK and not gather(worker, root):
        return False
    drop_higher_orbits(worker, root)
    load(worker, top)
    if stopped(worker.state) or not may_hold_core(worker, top):
        return False
    if assignment == SUBTASK:
        return True
    cdef Subgraph matrix = Subgraph(worker.count, top.at.words, top.at.rows, NULL)
    invariant(worker.vertices[matrix.n - 1] < 0, "the root comes last")
    return not is_repeat(&worker.repeats, &matrix, matrix.n - 1, &worker.work)
