# From a job to a `Host`, and from a finished `Host` to the statistics of its record.

from libc.string cimport memset

from cython_ext.base.stack cimport open_stack
from cython_ext.base.state cimport (
    HEURISTIC, REDUCTION, SEARCH, State, end_phase, seconds_in, state_of,
)
from cython_ext.graph.ctcp cimport CORE, CO_PRUNING
from cython_ext.published.hosts.bounds.cover cimport import_bound, open_cover
from cython_ext.published.hosts.host cimport Host
from cython_ext.published.probe.hooks cimport hooks_of


ctypedef int (*Run)(Host* host) except -1 nogil


cdef inline int open_host(job, bound, probe, bint higher_order, Host* host) except -1:
    """`bound` is None for a solver without one, and so is `probe` as a rule."""
    cdef State* state = state_of(job)
    memset(host, 0, sizeof(Host))
    host.state, host.hooks = state, hooks_of(probe)
    open_cover(&host.cover, state, host.hooks)
    host.higher_order, host.reduction = higher_order, CO_PRUNING if higher_order else CORE
    host.start_size = host.reduced_vertices = -1
    if bound is not None:
        import_bound(bound, &host.bound)
    open_stack(&state.arena, &host.stack)
    return 0


cdef inline int run_host(Host* host, Run run) except -1:
    try:
        with nogil:
            return run(host)
    finally:
        end_phase(host.state)


cdef inline dict statistics(const Host* host):
    stats = {}
    if host.start_size >= 0:
        stats["degeneracy"] = host.degeneracy
        stats["start_size"] = host.start_size
        stats["heuristic_seconds"] = seconds_in(host.state, HEURISTIC)
        stats["preprocess_seconds"] = seconds_in(host.state, REDUCTION)
    if host.reduced_vertices >= 0:
        stats["reduced_vertices"] = host.reduced_vertices
        stats["reduced_edges"] = host.reduced_edges
        stats["search_seconds"] = seconds_in(host.state, SEARCH)
    if host.cover.classes:
        stats["percent"] = 100.0 * host.cover.colour_classes / host.cover.classes
    return stats


cdef inline dict branching_statistics(const Host* host):
    """With the average branching factor, smoothed as Wang et al. report it."""
    stats = statistics(host)
    stats["branching_factor"] = (host.branches + 0.1) / (host.branchings + 0.1)
    return stats
