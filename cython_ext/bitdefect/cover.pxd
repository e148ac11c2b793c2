# Branching sets for the k-defective clique, from priced covers and priced colours.

from cython_ext.base.bits cimport Word, copy_bits, count_bits
from cython_ext.base.credit cimport is_due
from cython_ext.base.lanes cimport scratch
from cython_ext.bitdefect.rules cimport CONFLICTS, MULTIPLE_COVER, PRICED_COLOURS
from cython_ext.bitdefect.worker cimport TRACKED_BUDGETS, budget_of, own_worker
from cython_ext.engine.conflicts cimport colour_classes, spare_by_conflicts
from cython_ext.engine.node cimport Node, missing_under, room_of, width
from cython_ext.engine.queue cimport called_off
from cython_ext.graph.covers cimport (
    MOST_PRICE, Cover, add_independent_set, begin_cover, note_branches_saved,
)
from cython_ext.graph.priced_colours cimport PricedColours, colour_within_room


# Conflicts pay where they may close the node, and less so as the budget favours higher prices.
cdef enum:
    SPARED_PER_SET = 5


cdef inline void choose_branches(Node* node) noexcept nogil:
    """Set `pending` to the smallest uncovered set that any price leaves."""
    cdef bint tries_more = node.at.worker.rules & MULTIPLE_COVER
    cdef int words = width(node), budget = budget_of(node), wanted = room_of(node) + 1
    cdef int price, left, sets, fewest = 0
    cdef int* credit = own_worker(node).credit[min(budget, TRACKED_BUDGETS - 1)]
    cdef int lowest = budget // wanted + 1  # no lower price affords anything
    cdef Word* uncovered = scratch(node)
    for price in range(lowest, min(budget + 1, lowest + MOST_PRICE - 1) + 1):
        if price > lowest and not (tries_more and is_due(credit + price - lowest)):
            break
        sets = price * wanted - budget - 1
        if price == 1:
            _cover_once(node, uncovered, sets)
        else:
            _cover_repeatedly(node, uncovered, price, sets)
        left = count_bits(uncovered, words)
        if price > lowest:
            note_branches_saved(credit + price - lowest, fewest - left)
            if left > fewest:
                break
        if price == lowest or left < fewest:
            fewest = left
            copy_bits(node.pending, uncovered, words)
        if left <= 1 or called_off(node):  # one child costs less than the next price
            break
    if 2 * budget >= wanted and node.at.worker.rules & PRICED_COLOURS:
        _try_priced_colours(node, fewest)


cdef inline void _try_priced_colours(Node* node, int fewest) noexcept nogil:
    """Where colours hold all that is missing, the dearest member costs about twice the average."""
    cdef int words = width(node), budget = budget_of(node), wanted = room_of(node) + 1
    cdef int price, left, lowest = budget // wanted + 1
    cdef int* credit = own_worker(node).colour_credit[min(budget, TRACKED_BUDGETS - 1)]
    cdef Word* rest = scratch(node)
    for price in range(max(lowest, 2), min(2 * budget // wanted + 1, MOST_PRICE) + 1):
        if fewest > 1 and not called_off(node) and is_due(credit + price - lowest):
            _colour_at(node, rest, price, price * wanted - budget - 1)
            left = count_bits(rest, words)
            note_branches_saved(credit + price - lowest, fewest - left)
            if left < fewest:
                fewest = left
                copy_bits(node.pending, rest, words)


cdef inline void _colour_at(Node* node, Word* out, int price, int room) noexcept nogil:
    cdef int cost, words = width(node)
    cdef Word* layers = own_worker(node).demand
    for cost in range(price):
        missing_under(layers + cost * words, node, node.candidates, cost + 1)
    node.at.worker.work += count_bits(layers + (price - 1) * words, words) * (6 + price * words)
    colour_within_room(
        PricedColours(layers, price - 1, price, room), node.at.rows, out, scratch(node), words
    )


cdef inline void _cover_once(Node* node, Word* out, int sets) noexcept nogil:
    """Price 1 is a clique solver's bound, on the candidates that miss nothing.

    Among vertices without a clique of more than c, a set X misses at least |X| - c edges: deleting
    one end of each missing edge leaves a clique.
    """
    missing_under(out, node, node.candidates, 1)
    if colour_classes(node, out, sets) and node.at.worker.rules & CONFLICTS:
        if count_bits(out, width(node)) <= SPARED_PER_SET * sets // (budget_of(node) + 2):
            spare_by_conflicts(node, out, sets)


cdef inline void _cover_repeatedly(Node* node, Word* out, int price, int sets) noexcept nogil:
    cdef int level, _, words = width(node)
    cdef Word* demand = own_worker(node).demand
    cdef Cover cover = Cover(demand, price, own_worker(node).blocked, scratch(node), scratch(node))
    missing_under(out, node, node.candidates, price)
    if price > MOST_PRICE:  # too many levels to track; nothing is covered
        return
    for level in range(price):
        missing_under(demand + level * words, node, out, price - level)
        node.at.worker.work += count_bits(demand + level * words, words) * (
            6 + (2 + price // 2) * words
        )
    begin_cover(&cover, node.at.rows, words)
    for _ in range(sets):
        if called_off(node) or not add_independent_set(&cover, words):
            break
    copy_bits(out, demand, words)
