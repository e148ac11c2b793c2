"""All maximal k-plexes or k-defective cliques from a minimum size. See docs/listing.md."""

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport new_bytes, new_ints, release
from cython_ext.base.bits cimport words_for
from cython_ext.base.csr cimport degree_of
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.stack cimport Stack, open_stack
from cython_ext.base.state cimport State, state_of, stopped, tighten
from cython_ext.engine.context cimport (
    Fixed1, Fixed2, Fixed3, Fixed4, Kernel, Problem, Search, Wide, WorkQueue, Worker,
)
from cython_ext.engine.core cimport build_core
from cython_ext.engine.driver cimport dismiss_workers, in_parallel, start_workers
from cython_ext.engine.node cimport Node
from cython_ext.engine.queue cimport NOTHING, SUBTASK, hand_in, list_roots, next_assignment
from cython_ext.engine.rules cimport help_by_name, rules_without
from cython_ext.listing.defective cimport list_defective, list_defective_from_top
from cython_ext.listing.output cimport deliver, open_output
from cython_ext.listing.plex cimport list_plexes, list_plexes_from_top
from cython_ext.listing.rules cimport rule_table
from cython_ext.listing.sparse cimport search_required, search_root
from cython_ext.listing.tasks cimport deliver_if_due, search_matrix
from cython_ext.listing.worker cimport ListWorker, Request, reserve

RULES = help_by_name(rule_table())


def list_maximal(
    job, receive, *, bint defective, int least, int most, bint counting, required=(), str without=""
):
    cdef Search search
    cdef State* state = state_of(job)
    cdef int i
    cdef int* given = new_ints(&state.arena, len(required))
    for i, vertex in enumerate(required):
        given[i] = vertex
    cdef Request request = Request(
        defective, least, most, counting, given, len(required), <PyObject*>receive, 0
    )
    memset(&search, 0, sizeof(search))
    search.state, search.rules = state, rules_without(rule_table(), without)
    search.problem, search.kernel = _problem(defective, state.k), _kernel(defective)
    job.seek_at_least(least)
    try:
        with nogil:
            _run(&search, &request)
    finally:
        for i in range(search.worker_count):
            release(&(<ListWorker*>search.workers[i]).arena, NULL)
        dismiss_workers(&search)


cdef Problem _problem(bint defective, int k) noexcept:
    cdef Problem problem
    memset(&problem, 0, sizeof(problem))
    problem.k, problem.allows_far = k, k > (0 if defective else 1)
    if defective:
        problem.degree_gap, problem.near_gap, problem.far_gap = k + 1, k + 2, k + 1
        problem.per_colour, problem.beyond_colours = 1, k
    else:
        problem.degree_gap, problem.near_gap, problem.far_gap = k, 2 * k, 2 * k - 2
        problem.per_colour = k
    return problem


cdef Kernel _kernel(bint defective) noexcept:
    cdef Kernel kernel
    memset(&kernel, 0, sizeof(kernel))
    kernel.worker_size, kernel.reserve = sizeof(ListWorker), reserve
    kernel.search_top = list_defective_from_top if defective else list_plexes_from_top
    kernel.branch_1, kernel.branch_2 = _branch[Fixed1], _branch[Fixed2]
    kernel.branch_3, kernel.branch_4 = _branch[Fixed3], _branch[Fixed4]
    kernel.branch_wide = _branch[Wide]
    return kernel


cdef void _branch(Node* node) noexcept nogil:
    if (<ListWorker*>node.at.worker).request.defective:
        list_defective(node)
    else:
        list_plexes(node)


cdef int _run(Search* search, Request* request) except -1 nogil:
    cdef int i
    if request.required_count:
        _take_input_as_core(search, request)
    else:
        build_core(search)
        request.bound = search.state.upper_bound
        if search.core.graph.n > 0 and not stopped(search.state):
            list_roots(search)
    if search.queue.root_count > 0 and not stopped(search.state):
        start_workers(search, min(search.state.threads, search.core.graph.n))
        for i in range(search.worker_count):
            (<ListWorker*>search.workers[i]).request = request[0]
        in_parallel(search, _work)
    return 0


cdef int _take_input_as_core(Search* search, Request* request) except -1 nogil:
    """With one root, which stands for the required vertices. Nothing here reads the whole graph."""
    cdef State* state = search.state
    cdef int i, n = state.graph.n
    cdef int64_t gap = search.problem.degree_gap
    for i in range(request.required_count):
        tighten(state, degree_of(&state.graph, request.required[i]) + gap)
    search.core.graph.n = 1
    search.queue.root_bound = new_ints(&state.arena, 1)
    search.queue.root_bound[0] = request.bound = state.upper_bound
    list_roots(search)
    search.core.graph, search.core.words = state.graph, words_for(n)
    search.core.original = new_ints(&state.arena, n)
    search.core.lower_degree = new_ints(&state.arena, n)
    return 0


cdef int _work(Worker* worker) except -1 nogil:
    cdef ListWorker* own = <ListWorker*>worker
    cdef WorkQueue* queue = &worker.search.queue
    cdef Stack stack
    _equip(own)
    open_stack(&own.arena, &stack)
    assignment = next_assignment(worker)
    while assignment != NOTHING:
        if assignment == SUBTASK:
            own.may_split = True
            search_matrix(own)
        elif own.request.required_count:
            search_required(own, stack)
        else:
            search_root(own, queue.roots[worker.rank], stack)
        worker.work += 100
        if atomic_load(&queue.started) == queue.root_count:  # it may have to wait for a task
            deliver(own)
        deliver_if_due(own)
        hand_in(worker)
        assignment = next_assignment(worker)
    deliver(own)
    return 0


cdef int _equip(ListWorker* own) except -1 nogil:
    cdef int n = own.engine.search.core.graph.n
    own.arena.limit = own.engine.arena.limit
    own.members = new_ints(&own.arena, own.request.bound + 1)
    own.saturated = new_ints(&own.arena, own.request.bound + 1)
    own.adjacent, own.bridges = new_ints(&own.arena, n), new_ints(&own.arena, n)
    own.barred = new_bytes(&own.arena, n)
    return open_output(own)
