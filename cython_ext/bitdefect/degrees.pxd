# Reductions for the k-defective clique that count each candidate's neighbours.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport (
    Word, clear_all, clear_bit, count_bits, count_common, list_bits, set_bit,
)
from cython_ext.base.intrinsics cimport popcount
from cython_ext.base.state cimport stopped
from cython_ext.bitsearch.context cimport DOMINANCE, MOST_PRICE, Worker
from cython_ext.bitsearch.node cimport Node, missing_under, room_of, row, width


cdef inline void drop_unaffordable(Node* node) noexcept nogil:
    """Drop each candidate whose cheapest completion misses too many edges, until few go.

    The t cheapest of some costs sum to the shortfalls from t of the numbers of costs up to 0, 1, …
    """
    cdef Worker* worker = node.at.worker
    cdef int i, v, level, cheap, count, dropped, words = width(node)
    cdef int others = room_of(node), levels = min(MOST_PRICE, node.at.budget + 1)
    cdef int64_t spare
    cdef Word* layers = worker.classes  # layer i: the candidates with at most i misses
    while True:
        for level in range(levels):
            missing_under(layers + level * words, node, node.candidates, level + 1)
        count, dropped = list_bits(worker.candidate_list, node.candidates, words), 0
        for i in range(count):
            if stopped(worker.state):
                return
            v = worker.candidate_list[i]
            spare = node.at.budget - node.miss[v]
            for level in range(levels):
                cheap = cost_at_most(node, layers, v, level)
                if cheap >= others or spare < 0:
                    break
                spare -= others - cheap
            if spare < 0:
                clear_bit(node.candidates, v)
                dropped += 1
        worker.work += <int64_t>count * (8 + 3 * words)
        if dropped <= count // 16:
            return


cdef inline int cost_at_most(Node* node, const Word* layers, int v, int level) noexcept nogil:
    """How many other candidates would miss at most `level` members if v joined."""
    cdef int w, count = 0, words = width(node)
    cdef const Word* layer = layers + level * words
    if level == 0:
        return count_common(layer, row(node, v), words)
    for w in range(words):
        count += popcount(layer[w] & row(node, v)[w] | layer[w - words])
    return count - (node.miss[v] < level)


cdef inline bint settled_by_degrees(Node* node) noexcept nogil:
    """Where most candidates must stay, try to set `pending` to one vertex or none.

    Deleting a candidate removes at most its own misses; if deleting the costliest leaves too many,
    nothing needs a branch. And some best solution holds a candidate that misses one vertex at most.
    """
    cdef Worker* worker = node.at.worker
    cdef int i, v, apart, words = width(node), price = 0
    cdef int count = count_bits(node.candidates, words), forced = -1
    cdef int deletions = count - room_of(node) - 1, taken
    cdef int* with_cost = worker.cost
    cdef int64_t missing_ends = 0, missing
    if 2 * deletions > count:
        return False
    list_bits(worker.candidate_list, node.candidates, words)
    for i in range(count + 1):
        with_cost[i] = 0
    for i in range(count):
        v = worker.candidate_list[i]
        apart = count - 1 - count_common(node.candidates, row(node, v), words)
        # Understating the misses in the solution keeps the bound valid and the table short.
        taken = min(apart + node.miss[v], count)
        with_cost[taken] += 1
        missing_ends += 2 * taken - apart
        price = max(price, taken)
        if apart + node.miss[v] <= 1 and worker.ingredients & DOMINANCE:
            forced = v
    missing = missing_ends // 2
    while deletions > 0:
        taken = min(deletions, with_cost[price])
        missing -= <int64_t>taken * price
        deletions -= taken
        price -= 1
    worker.work += count * (4 + words)
    clear_all(node.pending, words)
    if missing > node.at.budget:
        return True
    if forced >= 0:
        set_bit(node.pending, forced)
    return forced >= 0
