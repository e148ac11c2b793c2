"""Maplex, DiseMKP, KpLeX, kPlexS and KPLEX, each with any bound."""

from cython_ext.base.arena cimport new_ints
from cython_ext.graph.subgraph cimport Subgraph, load_whole_graph
from cython_ext.published.hosts.bounds.node cimport HostNode, join
from cython_ext.published.hosts.host cimport Host, open_search
from cython_ext.published.hosts.kplex cimport run_kplex
from cython_ext.published.hosts.kplexs cimport run_kplexs, solve_node
from cython_ext.published.hosts.maplex cimport run_maplex
from cython_ext.published.hosts.mkp cimport run_kplex21, run_mkp
from cython_ext.published.hosts.report cimport (
    Run, branching_statistics, open_host, run_host, statistics,
)


def maplex(job, bound, probe=None):
    return _solve(job, bound, probe, run_maplex)


def mkp(job, bound, probe=None):
    return _solve(job, bound, probe, run_mkp)


def kplex21(job, bound, probe=None):
    return _solve(job, bound, probe, run_kplex21)


def kplexs(job, bound, probe=None):
    return _solve(job, bound, probe, run_kplexs)


def kplex(job, bound, bint higher_order, probe=None):
    cdef Host host
    open_host(job, bound, probe, higher_order, &host)
    run_host(&host, run_kplex)
    return branching_statistics(&host)


def optimum(job, bound, members, probe=None):
    """Search for the largest k-plex that holds the members, which must form one."""
    cdef Host host
    cdef HostNode node
    cdef Subgraph graph
    cdef int v
    open_host(job, bound, probe, True, &host)
    load_whole_graph(host.state, &graph)
    graph.original = new_ints(&host.state.arena, graph.n)
    for v in range(graph.n):
        graph.original[v] = v
    open_search(&host, &node, host.stack, &graph)
    for v in members:
        join(&node, v)
    job.offer(members)
    with nogil:
        solve_node(&host, &node)


cdef dict _solve(job, bound, probe, Run run):
    cdef Host host
    open_host(job, bound, probe, True, &host)
    run_host(&host, run)
    return statistics(&host)
