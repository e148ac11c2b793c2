# The engine's outer loop: core, warm start, root filter, then the roots.

from cpython.ref cimport PyObject
from libc.limits cimport INT_MAX
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport Block, allocate, new_bitsets, new_bytes, new_ints, release
from cython_ext.base.checks cimport all_zero, invariant
from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport atomic_load, atomic_store
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, end_phase, enter_phase, seconds_in, stopped,
)
from cython_ext.base.threads cimport run_on_threads
from cython_ext.engine.context cimport Kernel, Problem, Search, Wide, WorkQueue, Worker
from cython_ext.engine.core cimport build_core, order_core
from cython_ext.engine.gather cimport gather
from cython_ext.engine.handover cimport is_left_to_lists, is_surely_left
from cython_ext.engine.matrix cimport MOST_RUNS, load
from cython_ext.engine.partition cimport order_by_partition
from cython_ext.engine.progress cimport find_hardest_root
from cython_ext.engine.queue cimport (
    NOTHING, SUBTASK, Assignment, discard, hand_in, list_roots, next_assignment,
)
from cython_ext.engine.relaxing cimport lower_the_bound, stop_relaxing
from cython_ext.engine.root_filter cimport filter_roots
from cython_ext.engine.rules cimport (
    ANY_STRATEGY, HUBS_FIRST, PARTITION_ORDER, ROOT_FILTER, WARM_START,
)
from cython_ext.engine.strategy cimport Selector
from cython_ext.engine.warm_start cimport keep_looking, polish
from cython_ext.graph.survivors cimport (
    Survivors, add_neighbours, choose_by_degree, degree_sum, hub_degree,
)
from cython_ext.symmetry.branching cimport search_with_symmetry
from cython_ext.symmetry.roots cimport drop_higher_orbits, is_redundant_root, prepare_symmetry


cdef enum:
    STACK_BYTES_PER_MEMBER = 4096
    BASE_STACK_BYTES = 4 << 20
    LOW_HUBS = 16  # they reach less than one in so many vertices
    EDGES_WORTH_POLISHING = 200000  # a smaller graph is peeled sooner than its hubs are searched


cdef inline dict run_search(
    State* state, Problem problem, Kernel kernel, int rules, int first_strategy
):
    """Solve, and return the statistics. `first_strategy` gives way if `rules` lacks it."""
    cdef Search search
    cdef int i, strategies = rules & ANY_STRATEGY
    memset(&search, 0, sizeof(search))
    search.state, search.problem, search.kernel, search.rules = state, problem, kernel, rules
    search.target = INT_MAX
    search.strategy = first_strategy if first_strategy & strategies else strategies & -strategies
    stats = {}
    try:
        with nogil:
            enter_phase(state, REDUCTION)
            if rules & HUBS_FIRST and rules & WARM_START:
                _start_among_hubs(search)
            build_core(&search)
            if search.core.graph.n > 0 and not stopped(state):
                start_workers(&search, min(state.threads, search.core.graph.n))
                _look_for_solutions(&search)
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
    stats["ticks"] = sum([search.workers[i].work for i in range(search.worker_count)])
    return stats


cdef inline int _start_among_hubs(Search search) except -1 nogil:
    """Run the heuristics on the vertices of highest degree, in a copy of the unstarted search.

    Their solution often lets the core be found without reading most rows of the graph.
    """
    cdef State* state = search.state
    cdef Block* mark = state.arena.top
    cdef Survivors hubs
    cdef int degree = hub_degree(state, &state.graph, <int>sqrt(state.graph.n))
    choose_by_degree(state, &state.graph, degree, &hubs)
    cdef bint is_large = edge_count(&state.graph) >= EDGES_WORTH_POLISHING
    if is_large and degree_sum(&hubs) < state.graph.n // LOW_HUBS:  # then few are adjacent
        add_neighbours(state, &hubs)
    search.rules &= ~PARTITION_ORDER  # its bound would hold for the hubs alone
    try:
        if 1 < hubs.count < state.graph.n // 2 and order_core(&search, &hubs) > 0:
            if is_large and not stopped(state):
                start_workers(&search, 1)
                _look_for_solutions(&search)
    finally:
        dismiss_workers(&search)
        release(&state.arena, mark)
    return 0


cdef inline int start_workers(Search* search, int count) except -1 nogil:
    cdef State* state = search.state
    cdef int i
    search.workers = <Worker**>allocate(&state.arena, count, sizeof(Worker*))
    for i in range(count):
        search.workers[i] = <Worker*>allocate(&state.arena, 1, search.kernel.worker_size)
    search.worker_count = count
    for i in range(count):
        _start_worker(search.workers[i], search, i)
    return 0


cdef inline void dismiss_workers(Search* search) noexcept nogil:
    cdef int i
    discard(&search.queue.tasks)
    for i in range(search.worker_count):
        discard(&search.workers[i].subtasks)
        release(&search.workers[i].arena, NULL)


cdef inline int _start_worker(Worker* worker, Search* search, int index) except -1 nogil:
    cdef State* state = search.state
    cdef int n = search.core.graph.n
    worker.search, worker.state = search, state
    worker.k, worker.rules = search.problem.k, search.rules
    worker.random.state, worker.steps_left = index, INT64_MAX
    worker.arena.limit = (state.arena.limit - state.arena.used) // search.worker_count
    worker.slot = new_ints(&worker.arena, n)
    worker.common = new_ints(&worker.arena, n)
    worker.marked = new_bytes(&worker.arena, n)
    worker.mask = new_bitsets(&worker.arena, MOST_RUNS, search.core.words)
    worker.touched = new_ints(&worker.arena, n + 1)
    worker.vertices = new_ints(&worker.arena, n)
    worker.growing = worker.arena.top
    return 0


cdef inline int _look_for_solutions(Search* search) except -1 nogil:
    _warm_up(search.workers[0])
    if is_surely_left(search):  # at this size the root filter finds no solution
        return 0
    cdef int before = search.state.best_size
    if search.rules & PARTITION_ORDER and search.state.upper_bound > search.state.threshold:
        order_by_partition(search)
    if search.rules & ROOT_FILTER and search.state.upper_bound > search.state.threshold:
        in_parallel(search, filter_roots)
    if search.state.best_size > before:
        _warm_up(search.workers[0])
    return 0


cdef inline int _warm_up(Worker* worker) except -1 nogil:
    if worker.rules & WARM_START:
        enter_phase(worker.state, HEURISTIC)
        polish(worker)
        enter_phase(worker.state, REDUCTION)
    return 0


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
        if queue.root_bound[root] > atomic_load(&worker.state.threshold):
            if not is_redundant_root(worker.search, root) and (
                assignment == SUBTASK or gather(worker, root)
            ):
                drop_higher_orbits(worker, root)
                load(worker, &top)
                if not stopped(worker.state):
                    used = search_with_symmetry(worker, &selector, &top)
        hand_in(worker)
        if used > selector.typical // 2:
            keep_looking(worker, &top, selector.searched)
        if atomic_load(&worker.state.best_size) > before:
            worker.improved_at = selector.searched
            polish(worker)
        lower_the_bound(worker, selector.searched)
        assignment = next_assignment(worker)
    return 0


ctypedef int (*Stage)(Worker* worker) except -1 nogil


cdef struct ThreadPool:
    Worker** workers
    Stage stage
    PyObject* errors  # a list


cdef inline int in_parallel(Search* search, Stage stage) except -1 with gil:
    """Raises what any thread raised. If that were lost, half a search would pass as a proof."""
    errors = []
    cdef ThreadPool pool = ThreadPool(search.workers, stage, <PyObject*>errors)
    cdef size_t stack = BASE_STACK_BYTES + STACK_BYTES_PER_MEMBER * <size_t>search.state.upper_bound
    with nogil:
        run_on_threads(_run_stage, &pool, search.worker_count, stack)
    for error in errors:
        if not isinstance(error, MemoryError):
            raise error
    if search.failed:
        raise MemoryError("a subproblem's bit matrix does not fit")
    return 0


cdef inline void _run_stage(void* pool, int index) noexcept with gil:
    cdef Worker* worker = (<ThreadPool*>pool).workers[index]
    try:
        with nogil:
            (<ThreadPool*>pool).stage(worker)
            invariant(_is_clean(worker), "slots, counts and marks are zero between uses")
    except BaseException as error:
        atomic_store(&worker.search.failed, 1)
        (<list>(<ThreadPool*>pool).errors).append(error)


cdef inline bint _is_clean(const Worker* worker) noexcept nogil:
    cdef size_t n = worker.search.core.graph.n
    return (
        all_zero(worker.slot, n * sizeof(int)) and all_zero(worker.common, n * sizeof(int))
        and all_zero(worker.marked, n)
    )
