"""kPlexT, and the bounded-degree deletion of Wang et al., on the hosts' nodes and reductions."""

from cython_ext.bounds.pub cimport pub_class
from cython_ext.kplex.dbdd cimport run_dbdd
from cython_ext.kplex.host cimport Host
from cython_ext.kplex.kplext cimport run_kplext
from cython_ext.kplex.report cimport gap_statistics, open_host, statistics


def kplext(job):
    cdef Host host
    cdef double began = open_host(job, None, True, &host)
    with nogil:
        run_kplext(&host)
    return statistics(&host, began)


def dbdd(job, bint higher_order):
    cdef Host host
    cdef double began = open_host(job, None, higher_order, &host)
    host.bound.next_class = pub_class
    with nogil:
        run_dbdd(&host)
    stats = gap_statistics(&host, began)
    stats.pop("percent", None)  # PUB has no colour classes
    return stats
