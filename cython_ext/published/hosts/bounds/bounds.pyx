"""The published bounds, and the use of any bound outside a search."""

from cython_ext.base.arena cimport Block, release
from cython_ext.base.bits cimport clear_all, has_bit, list_bits, set_bit
from cython_ext.base.stack cimport Stack, open_stack
from cython_ext.base.state cimport (
    REDUCTION, SEARCH, State, end_phase, enter_phase, state_of, stopped,
)
from cython_ext.graph.subgraph cimport Subgraph, load_whole_graph
from cython_ext.published.hosts.bounds.cover cimport (
    UNLIMITED, Bound, Class, Cover, accept_class, begin_cover, broken_rule, cover_within_budget,
    draw_class, export_bound, import_bound, open_cover, reserve_cover,
)
from cython_ext.published.hosts.bounds.disepub cimport disemkp_class, disepub_class
from cython_ext.published.hosts.bounds.gcb cimport gcb_class
from cython_ext.published.hosts.bounds.gcbpub cimport gcbpub_class
from cython_ext.published.hosts.bounds.node cimport HostNode, join, open_root
from cython_ext.published.hosts.bounds.norules cimport norules_class
from cython_ext.published.hosts.bounds.pub cimport pub_class
from cython_ext.published.hosts.bounds.relaxgcb cimport relaxgcb_class
from cython_ext.published.hosts.bounds.relaxpub cimport relaxpub_class
from cython_ext.published.hosts.bounds.tisub cimport tisub_class
from cython_ext.published.probe.hooks cimport hooks_of

BOUNDS = {
    "gcb": export_bound(gcb_class, ranked=False),
    "tisub": export_bound(tisub_class, ranked=True),
    "relaxgcb": export_bound(relaxgcb_class, ranked=True),
    "pub": export_bound(pub_class, ranked=False),
    "disepub": export_bound(disepub_class, ranked=False),
    "gcbpub": export_bound(gcbpub_class, ranked=True),
    "norules": export_bound(norules_class, ranked=True),
    "relaxpub": export_bound(relaxpub_class, ranked=True),
    "disemkp": export_bound(disemkp_class, ranked=False),
}


def evaluate(job, exported, members, probe=None):
    """The bound on k-plexes that contain `members`, scanning everything in ascending order."""
    cdef State* state = state_of(job)
    cdef Block* mark = state.arena.top
    cdef Bound bound
    cdef HostNode node
    cdef Cover cover
    import_bound(exported, &bound)
    enter_phase(state, REDUCTION)
    try:
        if not _open_node(state, members, probe, &node, &cover):
            return state.graph.n
        cover.literal = True
        enter_phase(state, SEARCH)
        with nogil:
            _cover_all(&cover, &node, &bound)
    finally:
        end_phase(state)
    release(&state.arena, mark)
    return node.size + (UNLIMITED - cover.budget) + cover.left


cdef int _cover_all(Cover* cover, const HostNode* node, const Bound* bound) except -1 nogil:
    cdef const Class* drawn
    cdef const char* broken
    begin_cover(cover, node, UNLIMITED, False)
    while cover.left and not stopped(cover.state):
        drawn = draw_class(cover, bound)
        broken = broken_rule(cover, drawn)
        if broken != NULL:
            with gil:
                raise ValueError(f"the bound breaks a rule: {broken.decode()}")
        accept_class(cover, drawn)
    return 0


def branching_set(job, exported, members, order, int budget, probe=None):
    """What a host would branch on, with the candidates of `order` that fit and that budget."""
    cdef State* state = state_of(job)
    cdef Block* mark = state.arena.top
    cdef Bound bound
    cdef HostNode node
    cdef Cover cover
    cdef int v
    import_bound(exported, &bound)
    if not _open_node(state, members, probe, &node, &cover):
        return list(order)
    fitting = [v for v in dict.fromkeys(order) if _is_candidate(&node, v)]
    clear_all(node.candidates, node.graph.words)
    node.count = 0
    for v in fitting:
        set_bit(node.candidates, v)
        node.order[node.count] = v
        node.count += 1
    begin_cover(&cover, &node, max(budget, 0), False)
    branches = [node.order[v] for v in range(cover_within_budget(&cover, &bound), node.count)]
    release(&state.arena, mark)
    return branches


cdef bint _is_candidate(const HostNode* node, int v) noexcept:
    return 0 <= v < node.graph.n and has_bit(node.candidates, v)


cdef int _open_node(State* state, members, probe, HostNode* node, Cover* cover) except -1:
    """Returns false if `stopped`."""
    cdef Subgraph graph
    cdef Stack stack
    cdef int v
    with nogil:
        load_whole_graph(state, &graph)
    if stopped(state):
        return False
    open_stack(&state.arena, &stack)
    open_root(node, stack, &graph, min(state.k, graph.n))
    for v in sorted(members):
        if not _is_candidate(node, v):
            raise ValueError("the members are no k-plex of the graph")
        join(node, v)
    list_bits(node.order, node.candidates, graph.words)
    open_cover(cover, state, hooks_of(probe))
    reserve_cover(cover, &node.stack, node)
    return True
