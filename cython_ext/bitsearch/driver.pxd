# The outer loop that bitplex and bitdefect share: core, warm start, survey, then the roots.

from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport allocate, new_bitsets, new_bytes, new_ints, release
from cython_ext.base.intrinsics cimport atomic_load, atomic_store
from cython_ext.base.state cimport State, elapsed, stopped
from cython_ext.base.threads cimport run_on_threads
from cython_ext.bitsearch.agenda cimport (
    NOTHING, PIECE, Assignment, discard, hand_in, list_roots, next_assignment,
)
from cython_ext.bitsearch.context cimport (
    COLOURING, DEGREE_BOUND, DOMINANCE, LAGRANGE, LARGE_CLASSES, LONG_SLICES, LOOK_AHEAD,
    MATCHINGS, MULTIPLE_COVER, NARROWING, PAIRS, PIVOTING, SLACK_BUDGET, SURVEY, WARM_START,
    Agenda, Search, Worker,
)
from cython_ext.bitsearch.core cimport build_core
from cython_ext.bitsearch.gather cimport gather
from cython_ext.bitsearch.matrix cimport MOST_RUNS, load
from cython_ext.bitsearch.node cimport Wide
from cython_ext.bitsearch.strategy cimport Referee, search_task
from cython_ext.bitsearch.survey cimport survey
from cython_ext.bitsearch.warm cimport keep_looking, polish


cdef enum:
    STACK_BYTES_PER_MEMBER = 4096
    BASE_STACK_BYTES = 4 << 20


cdef inline int ingredients_without(object names) except? -1:
    flags = {
        "warm-start": WARM_START, "survey": SURVEY, "narrowing": NARROWING,
        "colouring": COLOURING, "pivoting": PIVOTING, "lagrange": LAGRANGE,
        "look-ahead": LOOK_AHEAD, "slack-budget": SLACK_BUDGET, "dominance": DOMINANCE,
        "multiple-cover": MULTIPLE_COVER, "degree-bound": DEGREE_BOUND,
        "matchings": MATCHINGS, "pairs": PAIRS, "large-classes": LARGE_CLASSES,
        "long-slices": LONG_SLICES,
    }
    return ~sum([flags[name] for name in set(names.split())])


cdef inline dict run_search(Search* search):
    """Solve, given the state, the problem, the ingredients, the strategies and the kernel."""
    cdef State* state = search.state
    cdef Worker* workers = NULL
    cdef int i, count = 0
    stats = {}
    search.strategies &= search.ingredients
    if not search.strategy & search.strategies:
        search.strategy = search.strategies & -search.strategies
    try:
        with nogil:
            build_core(search)
        if search.core.graph.n > 0 and not stopped(state):
            state.threads = min(state.threads, search.core.graph.n)
            workers = <Worker*>allocate(&state.arena, state.threads, sizeof(Worker))
            count = state.threads
            with nogil:
                for i in range(count):
                    start_worker(&workers[i], search, i)
                prepare(search, workers)
        stats["start_size"] = state.best_size
        stats["reduced_vertices"] = search.core.graph.n
        stats["subproblems"] = search.agenda.root_count
        stats["preprocess_seconds"] = elapsed(state)
        if search.agenda.root_count > 0:
            with nogil:
                in_parallel(search, workers, search_roots)
        stats["search_seconds"] = elapsed(state) - stats["preprocess_seconds"]
        stats["ticks"] = sum([workers[i].work for i in range(count)])
        return stats
    finally:
        discard(&search.agenda.tasks)
        for i in range(count):
            discard(&workers[i].pieces)
            release(&workers[i].arena, NULL)


cdef inline int start_worker(Worker* worker, Search* search, int index) except -1 nogil:
    cdef State* state = search.state
    cdef int n = search.core.graph.n
    worker.search, worker.state = search, state
    worker.k, worker.ingredients = search.problem.k, search.ingredients
    worker.random.state = index
    worker.arena.limit = (state.arena.limit - state.arena.used) // state.threads
    worker.slot = new_ints(&worker.arena, n)
    worker.common = new_ints(&worker.arena, n)
    worker.marked = new_bytes(&worker.arena, n)
    worker.mask = new_bitsets(&worker.arena, MOST_RUNS, search.core.words)
    worker.touched = new_ints(&worker.arena, n + 1)
    worker.vertices = new_ints(&worker.arena, n)
    worker.growing = worker.arena.top
    return 0


cdef inline int prepare(Search* search, Worker* workers) except -1 nogil:
    polish(workers)
    cdef int before = search.state.best_size
    if search.ingredients & SURVEY and search.state.upper_bound > search.state.threshold:
        in_parallel(search, workers, survey)
    if search.state.best_size > before:
        polish(workers)
    if not stopped(search.state):
        list_roots(search)
    return 0


cdef inline int search_roots(Worker* worker) except -1 nogil:
    cdef Agenda* agenda = &worker.search.agenda
    cdef Referee referee
    cdef Wide top
    cdef int root, before
    cdef int64_t used
    cdef Assignment assignment = next_assignment(worker)
    memset(&referee, 0, sizeof(referee))
    while assignment != NOTHING:
        root, before = agenda.roots[worker.rank], atomic_load(&worker.state.best_size)
        used = 0
        if agenda.root_bound[root] > atomic_load(&worker.state.threshold):
            if assignment == PIECE or gather(worker, root):
                load(worker, &top)
                if not stopped(worker.state):
                    used = search_task(worker, &referee, &top)
        hand_in(worker)
        if used > referee.typical // 2:
            keep_looking(worker, &top, referee.searched)
        if atomic_load(&worker.state.best_size) > before:
            polish(worker)
        assignment = next_assignment(worker)
    return 0


ctypedef int (*Phase)(Worker* worker) except -1 nogil


cdef struct Crew:
    Worker* workers
    Phase phase


cdef inline int in_parallel(Search* search, Worker* workers, Phase phase) except -1 nogil:
    cdef Crew crew = Crew(workers, phase)
    cdef size_t stack = BASE_STACK_BYTES + STACK_BYTES_PER_MEMBER * <size_t>search.state.upper_bound
    run_on_threads(run_phase, &crew, search.state.threads, stack)
    if search.out_of_memory:
        with gil:
            raise MemoryError("a subproblem's bit matrix does not fit")
    return 0


cdef inline void run_phase(void* crew, int index) noexcept with gil:
    cdef Worker* worker = (<Crew*>crew).workers + index
    try:
        with nogil:
            (<Crew*>crew).phase(worker)
    except MemoryError:
        atomic_store(&worker.search.out_of_memory, 1)
