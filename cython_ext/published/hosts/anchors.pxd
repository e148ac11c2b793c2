# The outer loop of kPlexS and KPLEX: solve the two-hop subproblem of a vertex of minimum degree,
# delete that anchor, and co-prune what is left.

from cython_ext.base.bits cimport has_bit
from cython_ext.base.sort cimport sort_by_keys
from cython_ext.base.stack cimport Stack
from cython_ext.base.state cimport State, stopped, tighten
from cython_ext.graph.buckets cimport lowest_vertex
from cython_ext.graph.ctcp cimport Pruned, co_prune, delete_vertex
from cython_ext.graph.lists cimport find_arc
from cython_ext.graph.subgraph cimport Subgraph, load_subgraph, offer_peeled_subgraph
from cython_ext.graph.two_hop cimport TwoHop, gather_two_hop, keep_core, open_two_hop
from cython_ext.published.hosts.bounds.node cimport HostNode
from cython_ext.published.hosts.host cimport Host, finished, open_search
from cython_ext.published.hosts.propagate cimport propagate

cdef enum:
    ANCHOR = 0  # its number in the subproblem, repacked or not

# Searches a reduced subproblem in which the anchor is a candidate.
ctypedef int (*SubproblemSearch)(Host* host, HostNode* root) except -1 nogil


cdef inline int solve_by_anchors(Host* host, SubproblemSearch search, bint rebuild) except -1 nogil:
    """With `rebuild`, as in KPLEX, a subproblem is peeled before and after its reduction, and is
    gathered anew whenever that improves the solution.
    """
    cdef State* state = host.state
    cdef Pruned* graph = &host.graph
    cdef TwoHop two_hop
    cdef int anchor
    open_two_hop(&state.arena, graph.lists.n, &two_hop)
    state.subproblems = graph.vertex_count
    while graph.vertex_count > state.threshold and not finished(state):
        tighten(state, graph.vertex_count)
        anchor = lowest_vertex(&graph.buckets)
        while gather_two_hop(state, &graph.lists, anchor, 0, True, &two_hop):
            if not keep_core(state, &graph.lists, &two_hop):
                break
            _sort_as_in_input(graph, &two_hop)
            if _solve_subproblem(host, &two_hop, search, rebuild):
                break
        delete_vertex(graph, anchor)
        co_prune(state, graph)
        state.subproblems_done = state.subproblems - graph.vertex_count
    return 0


cdef inline int open_subproblem(Host* host, const TwoHop* two_hop, HostNode* root) except -1 nogil:
    """Make the gathered vertices the candidates of a root. Returns false if `stopped`."""
    cdef Stack stack = host.stack
    cdef Subgraph graph
    load_subgraph(
        host.state, &stack, &host.graph.lists, host.graph.original,
        two_hop.members, two_hop.count, two_hop.slot, &graph,
    )
    if stopped(host.state):
        return False
    open_search(host, root, stack, &graph)
    return True


cdef inline int _solve_subproblem(
    Host* host, TwoHop* two_hop, SubproblemSearch search, bint rebuild
) except -1 nogil:
    """Returns false if it is to be rebuilt."""
    cdef State* state = host.state
    cdef HostNode root
    cdef int threshold = state.threshold
    if not open_subproblem(host, two_hop, &root):
        return True
    offer_peeled_subgraph(state, root.stack, &root.graph, root.candidates, rebuild)
    if rebuild and state.threshold > threshold:
        return False
    if not propagate(host, &root, host.higher_order) or not has_bit(root.candidates, ANCHOR):
        return True
    if rebuild:
        offer_peeled_subgraph(state, root.stack, &root.graph, root.candidates, False)
        if state.threshold > threshold:
            return False
    search(host, &root)
    return True


cdef inline void _sort_as_in_input(const Pruned* graph, TwoHop* two_hop) noexcept nogil:
    """Order the anchor's neighbours, then the others, by their numbers in the input graph."""
    cdef int* others = two_hop.members + 1
    cdef int i, count = two_hop.count - 1
    for i in range(count):
        two_hop.spare[i] = graph.original[others[i]]
    sort_by_keys(others, two_hop.spare, count, two_hop.spare + count)
    for i in range(count):
        two_hop.spare[i] = find_arc(&graph.lists, two_hop.members[0], others[i]) < 0
    sort_by_keys(others, two_hop.spare, count, two_hop.spare + count)
