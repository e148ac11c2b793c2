# What a search is given and what it reports. The search runs on a thread of its own while Python
# watches the clock and Ctrl-C, so obeying a cutoff takes one `stopped` test in each long loop.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t, uint64_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from cython_ext.base.arena cimport Arena
from cython_ext.base.checks cimport invariant
from cython_ext.base.csr cimport Csr
from cython_ext.base.intrinsics cimport atomic_load, atomic_store, lock, unlock


# docs/core.md says what each solver counts as which.
cdef enum Phase:
    NO_PHASE
    HEURISTIC
    REDUCTION
    SEARCH


cdef struct PhaseTimer:
    Phase current
    double since
    double seconds[SEARCH + 1]  # by phase, without the current stretch; zero if never entered


cdef struct State:
    Csr graph  # read-only: it may be a memory-mapped file
    int64_t k  # a k-plex search may assume k < n
    uint64_t seed
    int threads
    Arena arena

    # Only solutions larger than this matter: the best size, or a floor without a witness.
    int threshold
    int best_size
    int* best_vertices  # in the input graph's numbering
    double* found_at  # seconds, by size; zero for a size that was skipped
    int upper_bound
    bint is_two_mode  # it has been found to be, which a later search may use
    int resumes_at  # a solver that has handed over searches again from a solution of this size
    bint takes_dense_cores  # the search for small optima may hand one back to it unfinished

    int64_t nodes
    int64_t ticks  # of the engine's finished searches
    int subproblems  # for the progress display; zero if the search has no such notion
    int subproblems_done

    int stop_requested
    bint cut_short  # the search saw the request, so its end proves nothing
    double started
    PhaseTimer timer
    int incumbent_lock


cdef inline State* state_of(object job) except NULL:
    return <State*>PyCapsule_GetPointer(job.state, "kplexbench.State")


cdef inline double monotonic_seconds() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


cdef inline double _elapsed(const State* state) noexcept nogil:
    """For reports only: no decision of a search may depend on the clock."""
    return monotonic_seconds() - state.started


cdef inline void enter_phase(State* state, Phase phase) noexcept nogil:
    """End the current phase and begin another. Only the thread that the solver began on may."""
    cdef double now = _elapsed(state)
    state.timer.seconds[<int>state.timer.current] += max(now - state.timer.since, 1e-9)
    state.timer.current, state.timer.since = phase, now


cdef inline void end_phase(State* state) noexcept nogil:
    """Call it in a `finally`, so that a run which exhausts its memory keeps its times."""
    enter_phase(state, NO_PHASE)


cdef inline double seconds_in(const State* state, Phase phase) noexcept nogil:
    return state.timer.seconds[<int>phase]


cdef inline bint stopped(State* state) noexcept nogil:
    """Whether to unwind now. It costs one load, and stays true once it is."""
    if atomic_load(&state.stop_requested):
        state.cut_short = True
        return True
    return False


cdef inline bint offer(
    State* state, const int* vertices, int size, const int* original
) noexcept nogil:
    """Keep a solution if it is the largest so far. Safe from any thread.

    `original` maps `vertices` to the input graph's numbering; NULL if they already use it.
    """
    cdef int i
    cdef bint improves
    # Callers count on a threshold of at least `size` afterwards, even if another thread is here.
    if size <= min(atomic_load(&state.best_size), atomic_load(&state.threshold)):
        return False
    invariant(size <= state.graph.n, "a solution is no larger than the graph")
    lock(&state.incumbent_lock)
    improves = size > state.best_size
    if improves:
        for i in range(size):
            state.best_vertices[i] = vertices[i] if original == NULL else original[vertices[i]]
        state.found_at[size] = max(_elapsed(state), 1e-9)
        atomic_store(&state.best_size, size)
        atomic_store(&state.threshold, max(state.threshold, size))
    unlock(&state.incumbent_lock)
    return improves


cdef inline void tighten(State* state, int64_t bound) noexcept nogil:
    """Report a proof that no solution exceeds both `bound` and the current threshold."""
    if bound >= atomic_load(&state.upper_bound):
        return
    lock(&state.incumbent_lock)
    state.upper_bound = <int>min(<int64_t>state.upper_bound, max(bound, <int64_t>state.threshold))
    unlock(&state.incumbent_lock)
