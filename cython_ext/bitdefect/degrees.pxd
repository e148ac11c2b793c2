# What the degrees say about a k-defective clique node whose candidates are nearly complete.

from libc.stdint cimport int64_t

from cython_ext.base.bits cimport clear_all, clear_bit, count_bits, count_common, list_bits, set_bit
from cython_ext.bitdefect.rules cimport DOMINANCE
from cython_ext.bitdefect.worker cimport budget_of, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, record, room_of, row, width


cdef inline bint settled_by_degrees(Node* node) noexcept nogil:
    """Where most candidates must stay, try to set `pending` to one vertex or none.

    Deleting a candidate removes at most its own misses; if deleting the costliest leaves too many,
    nothing needs a branch. And some best solution holds a candidate that misses one vertex at most.
    """
    cdef Worker* worker = node.at.worker
    cdef int i, v, apart, words = width(node), price = 0
    cdef int count = count_bits(node.candidates, words), forced = -1, universal = 0
    cdef int deletions = count - room_of(node) - 1, taken
    cdef int* with_cost = own_worker(node).with_cost
    cdef int64_t missing_ends = 0, missing
    if 2 * deletions > count:
        return False
    list_bits(worker.listed, node.candidates, words)
    for i in range(count + 1):
        with_cost[i] = 0
    for i in range(count):
        v = worker.listed[i]
        apart = count - 1 - count_common(node.candidates, row(node, v), words)
        # Understating the misses in the solution keeps the bound valid and the table short.
        taken = min(apart + node.miss[v], count)
        with_cost[taken] += 1
        missing_ends += 2 * taken - apart
        price = max(price, taken)
        if taken == 0:
            worker.listed[universal], universal = v, universal + 1
        elif taken == 1:
            forced = v
    missing = missing_ends // 2
    while deletions > 0:
        taken = min(deletions, with_cost[price])
        missing -= <int64_t>taken * price
        deletions -= taken
        price -= 1
    worker.work += count * (4 + words)
    clear_all(node.pending, words)
    if missing > budget_of(node):
        return True
    if not worker.rules & DOMINANCE:
        return False
    _admit_universal(node, universal)
    if forced >= 0:
        set_bit(node.pending, forced)
    return forced >= 0 or universal == count


cdef inline void _admit_universal(Node* node, int count) noexcept nogil:
    """So many listed candidates miss nothing, and so change no counter as they join."""
    cdef Worker* worker = node.at.worker
    cdef int i
    own_worker(node).budget[node.at.size + count] = budget_of(node)
    for i in range(count):
        clear_bit(node.candidates, worker.listed[i])
        worker.chosen[node.at.size + i] = node.at.ids[worker.listed[i]]
    node.at.size += count
    record(node)
