"""Maplex, DiseMKP, KpLeX, kPlexS and KPLEX, each with any bound."""

from cython_ext.kplex.host cimport Host
from cython_ext.kplex.kplex cimport run_kplex
from cython_ext.kplex.kplexs cimport run_kplexs
from cython_ext.kplex.maplex cimport run_maplex
from cython_ext.kplex.mkp cimport run_mkp
from cython_ext.kplex.report cimport branching_statistics, open_host, statistics


def maplex(job, bound):
    cdef Host host
    cdef double began = open_host(job, bound, True, &host)
    with nogil:
        run_maplex(&host)
    return statistics(&host, began)


def mkp(job, bound):
    cdef Host host
    cdef double began = open_host(job, bound, True, &host)
    with nogil:
        run_mkp(&host, inprocessing=True)
    return statistics(&host, began)


def kplex21(job, bound):
    cdef Host host
    cdef double began = open_host(job, bound, True, &host)
    with nogil:
        run_mkp(&host, inprocessing=False)
    return statistics(&host, began)


def kplexs(job, bound):
    cdef Host host
    cdef double began = open_host(job, bound, True, &host)
    with nogil:
        run_kplexs(&host)
    return statistics(&host, began)


def kplex(job, bound, bint higher_order):
    cdef Host host
    cdef double began = open_host(job, bound, higher_order, &host)
    with nogil:
        run_kplex(&host)
    return branching_statistics(&host, began)
