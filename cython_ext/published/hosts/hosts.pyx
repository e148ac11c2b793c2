"""Maplex, DiseMKP, KpLeX, kPlexS and KPLEX, each with any bound."""

from cython_ext.published.hosts.host cimport Host
from cython_ext.published.hosts.kplex cimport run_kplex
from cython_ext.published.hosts.kplexs cimport run_kplexs
from cython_ext.published.hosts.maplex cimport run_maplex
from cython_ext.published.hosts.mkp cimport run_kplex21, run_mkp
from cython_ext.published.hosts.report cimport (
    Run, branching_statistics, open_host, run_host, statistics,
)


def maplex(job, bound):
    return _solve(job, bound, run_maplex)


def mkp(job, bound):
    return _solve(job, bound, run_mkp)


def kplex21(job, bound):
    return _solve(job, bound, run_kplex21)


def kplexs(job, bound):
    return _solve(job, bound, run_kplexs)


def kplex(job, bound, bint higher_order):
    cdef Host host
    open_host(job, bound, higher_order, &host)
    run_host(&host, run_kplex)
    return branching_statistics(&host)


cdef dict _solve(job, bound, Run run):
    cdef Host host
    open_host(job, bound, True, &host)
    run_host(&host, run)
    return statistics(&host)
