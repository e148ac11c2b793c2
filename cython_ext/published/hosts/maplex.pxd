# Maplex (Zhou, Hu, Xiao and Fu 2021): one search over the whole reduced graph, in which each node
# lists its candidates class by class and branches from the end of the list.

from cython_ext.base.arena cimport new_ints
from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, copy_bits, count_common, has_bit, set_bit,
)
from cython_ext.base.csr cimport Csr, degree_of
from cython_ext.base.stack cimport Stack, push_bitsets, push_ints
from cython_ext.base.state cimport State, offer, stopped, tighten
from cython_ext.graph.buckets cimport peel_latest_first
from cython_ext.graph.cores cimport Peeling
from cython_ext.graph.ctcp cimport TRUSS_ROUNDS, copy_pruned
from cython_ext.graph.lists cimport Lists, lists_of
from cython_ext.graph.subgraph cimport Subgraph, load_subgraph, row_of
from cython_ext.published.hosts.bounds.cover cimport (
    UNLIMITED, Class, Cover, accept_class, begin_cover, draw_class, scan_order,
)
from cython_ext.published.hosts.bounds.node cimport (
    HostNode, inherit_order, interrupted, open_child, repack, worth_repacking,
)
from cython_ext.published.hosts.host cimport (
    EXTENDED_PEELING, Host, finished, is_closed, open_search, preprocess, rank_key, show_node,
    sort_candidates,
)
from cython_ext.published.probe.hooks cimport BY_LOOK_AHEAD, BY_SIZE, count_closed, count_node


# For each place in a node's order from `first` on, the most candidates that a k-plex can take.
cdef struct Labels:
    int first  # the candidates before it cannot improve on their own
    int* prefix  # from those up to this place
    int* look_ahead  # likewise, if it takes this one


cdef struct Classes:
    int count
    int spent  # the sum of the costs
    Word* vertices
    int* costs


cdef inline int run_maplex(Host* host) except -1 nogil:
    cdef Stack stack = host.stack
    cdef Subgraph graph
    cdef HostNode root
    host.reduction = TRUSS_ROUNDS
    if preprocess(host, EXTENDED_PEELING) and _load_reduced_graph(host, &stack, &graph):
        open_search(host, &root, stack, &graph)
        count_node(host.state, host.hooks, 0)
        _search(host, &root)
    return 0


cdef inline int _load_reduced_graph(Host* host, Stack* stack, Subgraph* out) except -1 nogil:
    """In reverse degeneracy order. Returns whether it is complete."""
    cdef State* state = host.state
    cdef Csr graph
    cdef Peeling peeling
    cdef int v
    cdef int* original = copy_pruned(state, &host.graph, &graph)
    cdef Lists lists = lists_of(&graph)
    if not stopped(state):
        peel_latest_first(state, &graph, &peeling)
    if stopped(state):
        return False
    cdef int* order = new_ints(&state.arena, graph.n)
    host.conflicts = new_ints(&state.arena, state.graph.n)
    for v in range(graph.n):
        order[graph.n - 1 - peeling.position[v]] = v
        host.conflicts[original[v]] = graph.n - degree_of(&graph, v)
    load_subgraph(
        state, stack, &lists, original, order, graph.n, new_ints(&state.arena, graph.n), out
    )
    return not stopped(state)


cdef inline int _search(Host* host, HostNode* node) except -1 nogil:
    cdef State* state = host.state
    cdef Labels labels
    cdef HostNode child
    cdef int i, v
    if worth_repacking(node):
        repack(node)
    show_node(host, node)
    _label_candidates(host, node, &labels)
    if is_closed(host, node, labels.first == node.count):
        return 0
    for i in range(node.count - 1, labels.first - 1, -1):
        if finished(state) or node.size + labels.prefix[i] <= state.threshold:
            break
        if node.size == 0:
            tighten(state, labels.prefix[i])
            state.subproblems = node.count - labels.first
            state.subproblems_done = node.count - 1 - i
        v = node.order[i]
        if node.size + labels.look_ahead[i] <= state.threshold:
            count_closed(host.hooks, BY_LOOK_AHEAD)
        else:
            count_node(state, host.hooks, node.size + 1)
            open_child(&child, node, v)
            offer(state, child.joined, child.size, child.graph.original)
            if child.size + child.count > state.threshold:
                inherit_order(&child, node.order, i)
                _keep_partners(host, &child)
            if child.size + child.count > state.threshold:
                _search(host, &child)
            else:
                count_closed(host.hooks, BY_SIZE)
        clear_bit(node.candidates, v)
    return 0


cdef inline void _keep_partners(Host* host, HostNode* node) noexcept nogil:
    """Drop the candidates that have too few common neighbours with the newest member.

    One that is dropped no longer counts for those behind it.
    """
    cdef const Word* row = row_of(&node.graph, node.joined[node.size - 1])
    cdef Word* near = host.bits
    cdef Word poor
    cdef int i, v, w, kept = 0, words = node.graph.words
    cdef int need = host.state.threshold + 3 - 2 * node.k
    for w in range(words):
        near[w] = (node.members[w] | node.candidates[w]) & row[w]
    for i in range(node.count):
        if interrupted(host.state, node):
            kept = 0  # which ends the node
            break
        v = node.order[i]
        poor = count_common(near, row_of(&node.graph, v), words) + 2 * has_bit(row, v) < need
        node.candidates[v >> 6] &= ~(poor << (v & 63))
        near[v >> 6] &= ~(poor << (v & 63))
        node.order[kept] = v
        kept += not poor
    node.count = kept


cdef inline int _label_candidates(Host* host, HostNode* node, Labels* labels) except -1 nogil:
    """Sort the candidates by class and label them, unless the classes prune the node."""
    cdef Cover* cover = &host.cover
    cdef const Class* drawn
    cdef int start, words = node.graph.words, room = host.state.threshold - node.size
    labels.first = node.count
    labels.prefix = push_ints(&node.stack, node.count)
    labels.look_ahead = push_ints(&node.stack, node.count)
    cdef Stack scratch = node.stack
    cdef Classes classes = Classes(
        0, 0, push_bitsets(&scratch, node.count, words), push_ints(&scratch, node.count)
    )
    if host.bound.ranked:
        _rank_candidates(host, node)
    begin_cover(cover, node, room, False)
    while cover.left and classes.spent + cover.left > room and not stopped(host.state):
        if classes.spent >= room:
            # The branching set is labelled without a budget, and by colour classes alone.
            cover.budget, cover.owner_count = UNLIMITED, 0
        start, drawn = node.count - cover.left, draw_class(cover, &host.bound)
        accept_class(cover, drawn)
        scan_order(cover)
        if classes.spent + drawn.cost > room:
            labels.first = min(labels.first, start + max(room - classes.spent, 0))
            _label_class(host, node, &classes, drawn, start, labels)
        copy_bits(classes.vertices + <size_t>classes.count * words, drawn.vertices, words)
        classes.costs[classes.count] = drawn.cost
        classes.spent += drawn.cost
        classes.count += 1
    return 0


cdef inline void _label_class(
    Host* host, const HostNode* node, const Classes* earlier, const Class* drawn, int start,
    Labels* labels,
) noexcept nogil:
    """For the look-ahead, a class gives only neighbours of v; the rest is what v tolerates."""
    cdef Word* before = host.bits  # the part of the class in front of v
    cdef const Word* row
    cdef int i, c, v, total, words = node.graph.words
    clear_all(before, words)
    for i in range(start, start + drawn.size):
        if interrupted(host.state, node):
            return
        v = node.order[i]
        row = row_of(&node.graph, v)
        total = node.slack[v] + min(drawn.cost, count_common(row, before, words))
        for c in range(earlier.count):
            total += min(
                earlier.costs[c], count_common(row, earlier.vertices + <size_t>c * words, words)
            )
        labels.prefix[i] = earlier.spent + min(i - start + 1, drawn.cost)
        labels.look_ahead[i] = total
        set_bit(before, v)


cdef inline void _rank_candidates(Host* host, HostNode* node) noexcept nogil:
    """The authors count conflicts in the whole reduced graph, plus the adjacent members."""
    cdef int i, v, adjacent_members
    for i in range(node.count):
        v = node.order[i]
        adjacent_members = node.size - node.k + node.slack[v]
        host.cover.spare[i] = rank_key(
            host.conflicts[node.graph.original[v]] + adjacent_members, node.slack[v]
        )
    sort_candidates(host, node)
