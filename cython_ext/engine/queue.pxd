# Who searches what. Roots are handed out densest first. A task that has run for long enough, or
# while another thread is idle, stops and leaves one new task per open node.

from libc.stdlib cimport free, malloc
from posix.unistd cimport usleep

from cython_ext.base.arena cimport new_ints
from cython_ext.base.bits cimport list_bits
from cython_ext.base.checks cimport invariant
from cython_ext.base.intrinsics cimport atomic_load, atomic_store, lock, unlock
from cython_ext.base.state cimport stopped, tighten
from cython_ext.engine.context cimport Search, Task, Wide, WorkQueue, Worker
from cython_ext.engine.node cimport Node, has_enough_candidates, has_space_below, width


cdef enum Assignment:
    NOTHING
    WHOLE_ROOT
    SUBTASK  # its vertices are in the worker


cdef enum:
    ABSENT, MEMBER, CANDIDATE


cdef inline bint abandoned(Search* search) noexcept nogil:
    return stopped(search.state) or atomic_load(&search.failed)


cdef inline int list_roots(Search* search) except -1 nogil:
    cdef WorkQueue* queue = &search.queue
    cdef int v, rank, n = search.core.graph.n
    queue.roots = new_ints(&search.state.arena, n)
    for v in range(n):
        if queue.root_bound[v] > search.state.threshold:
            queue.roots[queue.root_count] = v
            queue.root_count += 1
    queue.open_tasks = new_ints(&search.state.arena, queue.root_count)
    queue.bound_from = new_ints(&search.state.arena, queue.root_count + 1)
    for rank in range(queue.root_count - 1, -1, -1):
        v = queue.roots[rank]
        queue.bound_from[rank] = max(queue.bound_from[rank + 1], queue.root_bound[v])
    search.state.subproblems = queue.root_count
    _report_bound(search)
    return 0


cdef inline void _report_bound(Search* search) noexcept nogil:
    cdef WorkQueue* queue = &search.queue
    # Each further root can raise the optimum by one at most.
    cdef int by_count = atomic_load(&search.state.threshold) + queue.root_count - queue.finished
    tighten(search.state, min(queue.bound_from[queue.finished], by_count + queue.dominated))


cdef inline int list_one_assignment(Search* search) except -1 nogil:
    """In place of the roots, for a client that starts elsewhere. Nothing then bounds the rest."""
    search.queue.root_count = 1
    search.queue.open_tasks = new_ints(&search.state.arena, 1)
    return 0


cdef inline Assignment next_assignment(Worker* worker) noexcept nogil:
    """Waits while other threads may still split their tasks."""
    cdef WorkQueue* queue = &worker.search.queue
    cdef Assignment found = NOTHING
    cdef bint waiting = False, others_busy = True
    while found == NOTHING and others_busy and not abandoned(worker.search):
        if waiting:
            usleep(20)
        lock(&queue.lock)
        found = _take_assignment(worker)
        others_busy = queue.busy > 0
        atomic_store(&queue.idle, queue.idle - waiting + (found == NOTHING))
        waiting = True
        unlock(&queue.lock)
    return found


cdef inline Assignment _take_assignment(Worker* worker) noexcept nogil:
    cdef WorkQueue* queue = &worker.search.queue
    cdef Task* task = queue.tasks
    cdef int i
    if atomic_load(&worker.state.upper_bound) <= atomic_load(&worker.state.threshold):
        return NOTHING
    if task != NULL:
        queue.tasks = task.next
        queue.busy += 1
        worker.rank, worker.count, worker.excluded = task.rank, task.count, task.excluded
        worker.symmetric = task.symmetric
        for i in range(task.count):
            worker.vertices[i] = (<int*>(task + 1))[i]
        free(task)
        return SUBTASK
    if queue.started < queue.root_count:
        worker.rank, worker.symmetric = queue.started, True
        queue.started += 1
        queue.busy += 1
        queue.open_tasks[worker.rank] = 1
        return WHOLE_ROOT
    return NOTHING


cdef inline void hand_in(Worker* worker) noexcept nogil:
    """End the worker's assignment. Its subtasks come next, deepest first."""
    cdef WorkQueue* queue = &worker.search.queue
    cdef Task* subtask = worker.subtasks
    lock(&queue.lock)
    invariant(queue.busy > 0 and queue.open_tasks[worker.rank] > 0, "the assignment is open")
    while subtask != NULL:
        queue.open_tasks[worker.rank] += 1
        subtask = subtask.next
    if worker.subtasks != NULL:
        worker.last_subtask.next = queue.tasks
        queue.tasks, worker.subtasks = worker.subtasks, NULL
    queue.busy -= 1
    if not abandoned(worker.search):
        queue.open_tasks[worker.rank] -= 1
        worker.state.subproblems_done += queue.open_tasks[worker.rank] == 0
        while queue.finished < queue.started and queue.open_tasks[queue.finished] == 0:
            queue.finished += 1
        if queue.bound_from != NULL:
            _report_bound(worker.search)
    worker.state.nodes += worker.nodes
    worker.nodes = 0
    unlock(&queue.lock)


cdef inline void discard(Task** tasks) noexcept nogil:
    cdef Task* task
    while tasks[0] != NULL:
        task = tasks[0]
        tasks[0] = task.next
        free(task)


cdef inline bint called_off(Node* node) noexcept nogil:
    """For the loops within a node. Only a wide one can outlast the run or a trial by much."""
    cdef Worker* worker = node.at.worker
    return Node is Wide and (
        stopped(worker.state) or worker.in_trial and worker.work >= worker.split_at
    )


cdef inline bint may_branch(Node* node) noexcept nogil:
    """Ask before making each child. If not, the node is finished or has been put aside."""
    cdef Worker* worker = node.at.worker
    if stopped(worker.state) or not has_enough_candidates(node):
        return False
    # A task splits only below its top, so that each subtask is a smaller problem.
    if worker.work >= worker.share_at and not worker.splitting and node.at.size > worker.top_size:
        worker.splitting = worker.work >= worker.split_at or atomic_load(&worker.search.queue.idle)
    if not has_space_below(node):
        worker.splitting = True
    if worker.splitting and not worker.in_trial:
        _put_aside(
            worker, node.at.size, node.at.ids,
            worker.listed, list_bits(worker.listed, node.candidates, width(node)),
        )
    return not worker.splitting


cdef inline void _put_aside(
    Worker* worker, int size, const int* ids, const int* candidates, int count
) noexcept nogil:
    """Make a task of the partial solution and these candidates of a node."""
    cdef Task* task = add_subtask(worker, size + count)
    cdef int i, v
    if task == NULL:
        return
    for i in range(size):
        worker.role[worker.chosen[i]] = MEMBER
    for i in range(count):
        worker.role[ids[candidates[i]]] = CANDIDATE
    for i in range(worker.count):
        if worker.role[i] != ABSENT:
            v = max(worker.vertices[i], ~worker.vertices[i])
            (<int*>(task + 1))[task.count] = ~v if worker.role[i] == MEMBER else v
            task.count += 1
            worker.role[i] = ABSENT
    invariant(task.count == size + count, "members and candidates are distinct")
    invariant(
        size > worker.top_size or count < worker.count - size, "a subtask is smaller than its task"
    )


cdef inline Task* add_subtask(Worker* worker, int capacity) noexcept nogil:
    """An empty task with room for so many vertices, or NULL, which ends the search."""
    cdef Task* task = <Task*>malloc(sizeof(Task) + <size_t>capacity * sizeof(int))
    if task == NULL:
        atomic_store(&worker.search.failed, 1)
        return NULL
    task.next, task.rank, task.count, task.excluded = NULL, worker.rank, 0, 0
    task.symmetric = False
    if worker.subtasks == NULL:
        worker.subtasks = task
    else:
        worker.last_subtask.next = task
    worker.last_subtask = task
    return task
