# The interface between bounds and hosts.
#
# A bound splits a node's candidates into classes. A class has a cost: the most vertices that it
# can give to a k-plex that holds the node's members. So a bound is one function, of type
# `NextClass`, that picks the next class among the candidates that are still uncovered.
#
# The members plus all costs are the bound as a number. A host pays for classes out of a budget
# instead, and branches only on the candidates that stay uncovered.

from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove

from cython_ext.base.bits cimport Word, copy_bits, count_bits, count_outside, has_bit, subtract
from cython_ext.base.checks cimport invariant
from cython_ext.base.stack cimport Stack, push_bitsets, push_ints
from cython_ext.base.state cimport State, stopped
from cython_ext.published.hosts.bounds.node cimport HostNode
from cython_ext.published.probe.hooks cimport Hooks

cdef enum:
    UNLIMITED = 0x7FFFFFFF


cdef struct Class:
    Word* vertices  # all uncovered
    int size  # zero if the bound has no class to offer
    int cost  # from 1 to `size`
    bint coloured  # for the share of colour classes in the statistics


cdef struct Cover:
    State* state
    const HostNode* node
    Word* uncovered
    int left  # how many candidates are uncovered; at least one when a bound is called
    int room  # the budget at the start
    int budget  # what remains of it; a dearer class is paid for vertex by vertex
    bint literal  # the paper's number is wanted, so the hosts' short cuts are off

    # The members that may still miss an uncovered candidate, in the order they joined.
    int* owners
    int owner_count
    bint tightest_first  # the host prefers owners of little slack
    int partition_size  # with `partition_cost`: the best partition class of the last look
    int partition_cost

    Word* spare_bits  # for the bound's own use: two bitsets
    int* spare  # likewise: 3 * (n + 1) ints
    const double* parameters  # a plug-in's own
    int64_t* counters

    Class current
    int* order  # the first `listed` hold the uncovered candidates, and some covered ones
    int listed
    int* order_store
    int* owner_store
    int64_t classes
    int64_t colour_classes


# The class arrives with size zero, `coloured` false, and arbitrary bits in `vertices`.
ctypedef void (*NextClass)(Cover* cover, Class* out) noexcept nogil


cdef struct Bound:
    NextClass next_class
    bint ranked  # hosts sort the candidates for it, those with few conflicts per slack first


cdef inline object export_bound(NextClass next_class, bint ranked):
    """A bound as Python hands it from its own module to a host."""
    return PyCapsule_New(<void*>next_class, "kplexbench.NextClass", NULL), ranked


cdef inline int import_bound(object exported, Bound* bound) except -1:
    bound.next_class = <NextClass>PyCapsule_GetPointer(exported[0], "kplexbench.NextClass")
    bound.ranked = exported[1]
    return 0


cdef inline const int* scan_order(Cover* cover) noexcept nogil:
    """The `left` uncovered candidates, in the order in which to try them."""
    cdef const Word* uncovered = cover.uncovered
    cdef int* order = cover.order
    cdef int* covered = cover.node.order + (cover.node.count - cover.listed)
    cdef int i, v, kept = 0, listed = cover.listed
    if listed > cover.left:
        # The covered ones return to the node's list, which so ends up sorted by class.
        i = 0
        while i - kept < listed - cover.left:
            v = order[i]
            covered[i - kept] = order[kept] = v
            kept += has_bit(uncovered, v)
            i += 1
        memmove(order + kept, order + i, (listed - i) * sizeof(int))
        cover.listed = cover.left
    return order


cdef inline void swap_out_covered(Cover* cover) noexcept nogil:
    """Update the lists as `scan_order` does, but by swaps, which stir the uncovered candidates.

    The published programs set partition classes aside in this way and then branch in the order
    that results. On nearly complete graphs, the size of their trees depends on it.
    """
    cdef const Word* uncovered = cover.uncovered
    cdef int* order = cover.order
    cdef int* covered = cover.node.order + (cover.node.count - cover.listed)
    cdef int i = 0, v, front = 0, wanted = cover.listed - cover.left
    cdef bint taken
    while front < wanted:
        v = covered[front] = order[i]
        taken = not has_bit(uncovered, v)
        order[i] = order[front if taken else i]
        front += taken
        i += 1
    cover.order += front
    cover.listed = cover.left


# The rest is for hosts.


cdef inline void open_cover(Cover* cover, State* state, Hooks* hooks) noexcept nogil:
    cover.state, cover.literal, cover.classes, cover.colour_classes = state, False, 0, 0
    cover.parameters = NULL if hooks == NULL else hooks.parameters
    cover.counters = NULL if hooks == NULL else hooks.counters


cdef inline const char* broken_rule(const Cover* cover, const Class* drawn) noexcept nogil:
    """The part of its contract that a class breaks, or NULL."""
    cdef int words = cover.node.graph.words
    if not 1 <= drawn.cost <= drawn.size:
        return "a class costs from 1 to its size"
    if count_bits(drawn.vertices, words) != drawn.size:
        return "a class's size is the number of its vertices"
    if count_outside(drawn.vertices, cover.uncovered, words):
        return "a class holds only uncovered candidates"
    return NULL


cdef inline int reserve_cover(Cover* cover, Stack* stack, const HostNode* root) except -1 nogil:
    """Make room for covering `root` and any node below it."""
    cdef size_t n = root.graph.n
    cover.uncovered = push_bitsets(stack, 1, root.graph.words)
    cover.current.vertices = push_bitsets(stack, 1, root.graph.words)
    cover.spare_bits = push_bitsets(stack, 2, root.graph.words)
    cover.order_store, cover.owner_store = push_ints(stack, n), push_ints(stack, n)
    cover.spare = push_ints(stack, 3 * (n + 1))
    return 0


cdef inline void begin_cover(
    Cover* cover, const HostNode* node, int budget, bint tightest_first
) noexcept nogil:
    cdef int i, owner_count = 0
    cover.node, cover.room, cover.budget = node, budget, budget
    cover.left = cover.listed = node.count
    cover.partition_size, cover.partition_cost = node.count, 1
    copy_bits(cover.uncovered, node.candidates, node.graph.words)
    cover.order, cover.owners = cover.order_store, cover.owner_store
    cover.tightest_first = tightest_first
    memcpy(cover.order, node.order, node.count * sizeof(int))
    for i in range(node.size):
        cover.owners[owner_count] = node.joined[i]
        owner_count += node.slack[node.joined[i]] > 0
    cover.owner_count = owner_count


cdef inline const Class* draw_class(Cover* cover, const Bound* bound) noexcept nogil:
    """The bound's next class. If it has none: all uncovered candidates, each at cost one."""
    cdef Class* drawn = &cover.current
    drawn.size, drawn.coloured = 0, False
    bound.next_class(cover, drawn)
    if drawn.size == 0:
        copy_bits(drawn.vertices, cover.uncovered, cover.node.graph.words)
        drawn.size = drawn.cost = cover.left
    else:
        invariant(broken_rule(cover, drawn) == NULL, "a class keeps its contract")
        cover.classes += 1
        cover.colour_classes += drawn.coloured
    return drawn


cdef inline void accept_class(Cover* cover, const Class* drawn) noexcept nogil:
    subtract(cover.uncovered, cover.uncovered, drawn.vertices, cover.node.graph.words)
    cover.left -= drawn.size
    cover.budget -= drawn.cost


cdef inline int cover_within_budget(Cover* cover, const Bound* bound) noexcept nogil:
    """Return how many candidates the budget covers. They cannot give more than it together.

    Unless that is all of them, the node's `order` now begins with those and ends with the
    branching set. Otherwise it is scrambled.
    """
    cdef const HostNode* node = cover.node
    cdef const Class* drawn
    cdef int covered = 0
    while cover.left > cover.budget > 0 and not stopped(cover.state):
        drawn = draw_class(cover, bound)
        if drawn.cost > cover.budget:
            # Its vertices must follow all earlier ones, for the budget buys only its first few.
            _list_covered(cover, bound)
            covered += cover.budget
        else:
            covered += drawn.size
        accept_class(cover, drawn)
    if node.count - covered <= max(cover.budget, 0):
        return node.count
    _list_covered(cover, bound)
    memcpy(node.order + node.count - cover.left, cover.order, cover.left * sizeof(int))
    return covered


cdef inline void _list_covered(Cover* cover, const Bound* bound) noexcept nogil:
    if bound.ranked:
        scan_order(cover)
    else:
        swap_out_covered(cover)
