# The engine's workers, and running a stage on all of them.

from cpython.ref cimport PyObject
from libc.stdint cimport INT64_MAX

from cython_ext.base.arena cimport allocate, new_bitsets, new_bytes, new_ints, release
from cython_ext.base.bits cimport Word
from cython_ext.base.checks cimport all_zero, invariant
from cython_ext.base.csr cimport edge_count
from cython_ext.base.intrinsics cimport atomic_store
from cython_ext.base.short_lists cimport MOST_FEW
from cython_ext.base.state cimport State
from cython_ext.base.threads cimport run_on_threads
from cython_ext.engine.context cimport Search, Worker
from cython_ext.engine.matrix cimport MOST_RUNS
from cython_ext.engine.queue cimport discard
from cython_ext.engine.rules cimport REPEATS
from cython_ext.engine.thinning cimport BUCKETS
from cython_ext.graph.repeats cimport open_repeats

cdef enum:
    STACK_BYTES_PER_MEMBER = 4096
    BASE_STACK_BYTES = 4 << 20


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
    worker.buckets = new_bitsets(&worker.arena, BUCKETS, 1)
    worker.touched = new_ints(&worker.arena, n + 1)
    worker.vertices = new_ints(&worker.arena, n + MOST_FEW)
    if worker.rules & REPEATS:
        open_repeats(&worker.arena, edge_count(&search.core.graph), &worker.repeats)
    worker.growing = worker.arena.top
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
        and all_zero(worker.marked, n) and all_zero(worker.buckets, BUCKETS * sizeof(Word))
    )
