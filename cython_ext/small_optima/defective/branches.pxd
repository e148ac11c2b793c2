# The candidates that a node of the search on bitsets must branch on.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport Word, copy_bits, count_bits, intersect
from cython_ext.base.credit cimport is_due
from cython_ext.base.stack cimport push_bitsets
from cython_ext.graph.covers cimport (
    MOST_PRICE, Cover, add_independent_set, begin_cover, note_branches_saved,
)
from cython_ext.graph.priced_colours cimport PricedColours, colour_within_room
from cython_ext.graph.subgraph cimport row_of
from cython_ext.small_optima.defective.layers cimport (
    TRACKED_LEFT, Packed, PackedNode, budget_for_costs, budget_of, layer, most_misses,
)


cdef inline int _lowest_price(const Packed* p, const PackedNode* node) noexcept nogil:
    """The next above the average cost that the budget allows."""
    return <int>(budget_of(p, node) // (p.table.size - node.size)) + 1


cdef inline int64_t _room_at(const Packed* p, const PackedNode* node, int price) noexcept nogil:
    return <int64_t>price * (p.table.size - node.size) - budget_of(p, node) - 1


cdef inline void _colour_within_budget(
    const Packed* p, const PackedNode* node, Word* rest, Word* pool
) noexcept nogil:
    cdef int price = _lowest_price(p, node)
    cdef PricedColours colours = PricedColours(
        node.layers, min(node.top, price - 1), price, _room_at(p, node, price)
    )
    colour_within_room(colours, p.graph.rows, rest, pool, p.graph.words)


cdef inline int _cover_in_words(
    const Packed* p, PackedNode node, int price, Word* out, int words
) except -1 nogil:
    cdef int level
    cdef int64_t _, sets = _room_at(p, &node, price)
    cdef Word* pool = push_bitsets(&node.stack, price + 3 + p.graph.n, words)
    cdef Word* demand = pool + 2 * words
    cdef Cover cover = Cover(demand, price, demand + (price + 1) * words, pool, pool + words)
    for level in range(price):
        copy_bits(demand + level * words, layer(p, &node, min(price - level - 1, node.top)), words)
    begin_cover(&cover, p.graph.rows, words)
    for _ in range(sets):
        if not add_independent_set(&cover, words):
            break
    copy_bits(out, demand, words)
    return count_bits(out, words)


cdef inline int _cover(const Packed* p, PackedNode node, int price, Word* out) except -1 nogil:
    """Returns how many candidates it leaves uncovered. Each small width gets code of its own."""
    if p.graph.words == 1:
        return _cover_in_words(p, node, price, out, 1)
    if p.graph.words == 2:
        return _cover_in_words(p, node, price, out, 2)
    if p.graph.words == 3:
        return _cover_in_words(p, node, price, out, 3)
    return _cover_in_words(p, node, price, out, p.graph.words)


cdef inline int _try_prices(Packed* p, PackedNode node, Word* branches, int fewest) except -1 nogil:
    """Those above the colouring's, for as long as they have been paying."""
    cdef int price, count, left = p.table.size - node.size, lowest = _lowest_price(p, &node)
    cdef int* credit = p.credit[min(left, TRACKED_LEFT - 1)]
    cdef Word* other = push_bitsets(&node.stack, 1, p.graph.words)
    for price in range(lowest + 1, MOST_PRICE + 1):
        if fewest <= 1 or not is_due(credit + price - lowest):
            break
        count = _cover(p, node, price, other)
        note_branches_saved(credit + price - lowest, fewest - count)
        if count < fewest:
            fewest = count
            copy_bits(branches, other, p.graph.words)
    return fewest


cdef inline int find_branches(Packed* p, PackedNode node, Word* branches) except -1 nogil:
    """Candidates such that a completion takes one of any n of them. Returns the least n found."""
    cdef int i, lacking, words = p.graph.words, left = p.table.size - node.size
    cdef Word* other = push_bitsets(&node.stack, 2, words)

    # Some vertex costs no more than the average.
    cdef int average = <int>min(budget_for_costs(p, &node) // left, <int64_t>node.top)
    copy_bits(branches, layer(p, &node, average), words)
    cdef int fewest = count_bits(branches, words)

    # A member can miss only so many more.
    for i in range(node.size):
        lacking = left - (most_misses(p) - p.misses[i])
        if lacking > 0:
            intersect(other, layer(p, &node, node.top), row_of(&p.graph, p.members[i]), words)
            if count_bits(other, words) - lacking + 1 < fewest:
                fewest = count_bits(other, words) - lacking + 1
                copy_bits(branches, other, words)
    if fewest <= 0:
        return 0

    _colour_within_budget(p, &node, other, other + words)
    if count_bits(other, words) < fewest:
        fewest = count_bits(other, words)
        copy_bits(branches, other, words)
    return _try_prices(p, node, branches, fewest)
