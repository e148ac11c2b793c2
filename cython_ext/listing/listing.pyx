"""All maximal k-plexes or k-defective cliques from a minimum size. See docs/listing.md."""

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t
from libc.string cimport memset

from cython_ext.base.arena cimport new_ints, release
from cython_ext.base.buffers cimport data_of
from cython_ext.base.csr cimport degree_of
from cython_ext.base.intrinsics cimport atomic_load
from cython_ext.base.stack cimport Stack, open_stack
from cython_ext.base.state cimport SEARCH, State, end_phase, enter_phase, state_of, stopped, tighten
from cython_ext.engine.context cimport (
    Fixed1, Fixed2, Fixed3, Fixed4, Kernel, Problem, Search, Wide, WorkQueue, Worker,
)
from cython_ext.engine.core cimport build_core
from cython_ext.engine.pool cimport dismiss_workers, in_parallel, start_workers
from cython_ext.engine.node cimport Node
from cython_ext.engine.queue cimport (
    NOTHING, SUBTASK, hand_in, list_one_assignment, list_roots, next_assignment,
)
from cython_ext.engine.rules cimport help_by_name, rules_without
from cython_ext.listing.defective cimport list_defective, list_defective_from_top
from cython_ext.listing.output cimport deliver, open_output
from cython_ext.listing.plex cimport list_plexes, list_plexes_from_top
from cython_ext.listing.roots cimport interleave_roots, search_assigned_root
from cython_ext.listing.rules cimport rule_table
from cython_ext.listing.sparse cimport search_required
from cython_ext.listing.tasks cimport deliver_if_due, search_matrix
from cython_ext.listing.worker cimport ListWorker, Request, reserve

import mmap

RULES = help_by_name(rule_table())


def list_maximal(
    job, receive, *, bint defective, int least, int most, bint counting, required=(), str without=""
):
    cdef Request request
    memset(&request, 0, sizeof(request))
    request.defective, request.least, request.most = defective, least, most
    request.counting, request.deliver = counting, <PyObject*>receive
    job.seek_at_least(least)
    _answer(state_of(job), &request, required, without)


def solve(job, *, bint defective, required, str without=""):
    cdef State* state = state_of(job)
    cdef Request request
    memset(&request, 0, sizeof(request))
    job.offer(required)
    request.defective, request.least, request.most = defective, state.threshold + 1, state.graph.n
    request.maximising = True
    try:
        enter_phase(state, SEARCH)
        _answer(state, &request, required, without)
    finally:
        end_phase(state)
    return {}


cdef _answer(State* state, Request* request, required, str without):
    cdef Search search
    cdef int i
    cdef int* given = new_ints(&state.arena, len(required))
    for i, vertex in enumerate(required):
        given[i] = vertex
    request.required, request.required_count = given, len(required)
    memset(&search, 0, sizeof(search))
    search.state, search.rules = state, rules_without(rule_table(), without)
    search.problem, search.kernel = _problem(request.defective, state.k), _kernel(request.defective)
    pages = []
    try:
        if required:
            _start_around_required(&search, request, pages)
        else:
            _start_from_roots(&search, request)
        for i in range(search.worker_count):
            _equip(<ListWorker*>search.workers[i], request, pages)
        if search.worker_count:
            with nogil:
                in_parallel(&search, _work)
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


cdef _start_from_roots(Search* search, Request* request):
    with nogil:
        build_core(search)
        request.bound = search.state.upper_bound
        if search.core.graph.n > 0 and not stopped(search.state):
            list_roots(search)
            interleave_roots(search)
            start_workers(search, min(search.state.threads, search.core.graph.n))


cdef _start_around_required(Search* search, Request* request, list pages):
    """The input serves as the core, and nothing here takes time in proportion to its size."""
    cdef State* state = search.state
    cdef Worker* worker
    cdef int i, n = state.graph.n
    cdef int64_t gap = search.problem.degree_gap
    for i in range(request.required_count):
        tighten(state, degree_of(&state.graph, request.required[i]) + gap)
    request.bound = state.upper_bound
    list_one_assignment(search)
    start_workers(search, min(state.threads, n))  # for a core that is still empty
    search.core.graph = state.graph
    search.core.original, search.core.lower_degree = _by_vertex(n, pages), _by_vertex(n, pages)
    for i in range(search.worker_count):
        worker = search.workers[i]
        worker.slot, worker.common = _by_vertex(n, pages), _by_vertex(n, pages)
        worker.touched, worker.vertices = _by_vertex(n + 1, pages), _by_vertex(n, pages)
        worker.marked = <unsigned char*>_by_vertex(n, pages)


cdef _equip(ListWorker* own, const Request* request, list pages):
    cdef int n = own.engine.search.core.graph.n
    own.request, own.arena.limit = request[0], own.engine.arena.limit
    own.members = new_ints(&own.arena, request.bound + 1)
    own.saturated = new_ints(&own.arena, request.bound + 1)
    own.adjacent, own.bridges = _by_vertex(n, pages), _by_vertex(n, pages)
    own.barred = <unsigned char*>_by_vertex(n, pages)
    open_output(own)


cdef int* _by_vertex(size_t count, list pages) except NULL:
    """Zeros that cost nothing until they are touched, unlike an arena's. `pages` owns them."""
    try:
        pages.append(mmap.mmap(-1, count * sizeof(int), flags=mmap.MAP_PRIVATE))
    except OSError:
        raise MemoryError(f"no room for the counters of {count:,} vertices") from None
    return <int*>data_of(pages[len(pages) - 1], 1)


cdef int _work(Worker* worker) except -1 nogil:
    cdef ListWorker* own = <ListWorker*>worker
    cdef WorkQueue* queue = &worker.search.queue
    cdef Stack stack
    open_stack(&own.arena, &stack)
    assignment = next_assignment(worker)
    while assignment != NOTHING:
        if assignment == SUBTASK:
            own.may_split = True
            search_matrix(own)
        elif own.request.required_count:
            search_required(own, stack)
        else:
            search_assigned_root(own, stack)
        worker.work += 100
        if atomic_load(&queue.started) == queue.root_count:  # it may have to wait for a task
            deliver(own)
        deliver_if_due(own)
        hand_in(worker)
        assignment = next_assignment(worker)
    deliver(own)
    return 0
