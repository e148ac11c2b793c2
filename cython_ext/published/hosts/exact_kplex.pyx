"""kPlexT, and the bounded-degree deletion of Wang et al., on the hosts' nodes and reductions."""

from cython_ext.base.bits cimport has_bit
from cython_ext.base.state cimport State
from cython_ext.graph.subgraph cimport Subgraph, load_whole_graph
from cython_ext.published.hosts.bounds.node cimport HostNode, exclude, join
from cython_ext.published.hosts.bounds.pub cimport pub_class
from cython_ext.published.hosts.dbdd cimport reduce_by_common_neighbours, run_dbdd
from cython_ext.published.hosts.dominance cimport find_sole_missed, join_harmless, saturate
from cython_ext.published.hosts.host cimport Host, open_search
from cython_ext.published.hosts.kplext cimport run_kplext
from cython_ext.published.hosts.propagate cimport propagate
from cython_ext.published.hosts.report cimport branching_statistics, open_host, run_host, statistics
from cython_ext.published.hosts.slack_budget cimport drop_by_slack_budget


def kplext(job):
    cdef Host host
    open_host(job, None, None, True, &host)
    run_host(&host, run_kplext)
    return statistics(&host)


def dbdd(job, bint higher_order):
    cdef Host host
    open_host(job, None, None, higher_order, &host)
    host.bound.next_class = pub_class
    run_host(&host, run_dbdd)
    stats = branching_statistics(&host)
    stats.pop("percent", None)  # PUB has no colour classes
    return stats


def apply_rule(job, rule, members, int excluded=-1):
    """The members and candidates that one rule leaves, or None if it rules out the node.

    For tests against enumeration. The node has `members`, a k-plex, after the degree rule. The rule
    "saturation" gives the branch without the candidate `excluded`.
    """
    cdef Host host
    cdef HostNode node
    cdef int v
    open_host(job, None, None, True, &host)
    cdef State* state = host.state
    cdef int n = state.graph.n
    cdef Subgraph graph
    load_whole_graph(state, &graph)
    open_search(&host, &node, host.stack, &graph)
    for v in members:
        join(&node, v)
    if not propagate(&host, &node, False) or not _survives(&host, &node, rule, excluded):
        return None
    return (
        [v for v in range(n) if has_bit(node.members, v)],
        [v for v in range(n) if has_bit(node.candidates, v)],
    )


cdef bint _survives(Host* host, HostNode* node, rule, int excluded) except -1:
    cdef int other
    if rule == "slack-budget":
        drop_by_slack_budget(host, node)
    elif rule == "harmless":
        join_harmless(host, node)
    elif rule == "higher-order":
        return reduce_by_common_neighbours(host, node)
    elif rule == "saturation":
        other = find_sole_missed(host, node, excluded)
        exclude(node, excluded)
        return other < 0 or saturate(host, node, other)
    return True
