# Branching sets for the k-plex. Classes of candidates, each of which can give a solution only
# `cost` vertices, are set aside until their costs use up the room; the rest needs branches.

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_common, count_outside, list_bits, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.bitplex.admit cimport slack
from cython_ext.bitplex.classes cimport colour_class, matching_class
from cython_ext.bitsearch.context cimport LARGE_CLASSES, LOOK_AHEAD, MATCHINGS, Worker
from cython_ext.bitsearch.node cimport Node, missing_under, room_of, row, width
from cython_ext.bitsearch.sets cimport insert, occupied, remove, take_first


cdef inline void choose_branches(Node* node) noexcept nogil:
    cdef Worker* worker = node.at.worker
    cdef int words = width(node), room = room_of(node), classes = 0
    cdef int i, v, size, cost, owner, apart, tolerated
    cdef int* owners = worker.member_list
    cdef int owner_count = list_bits(owners, node.members, words)
    cdef Word* rest = scratch(node)
    cdef Word* part = scratch(node)
    cdef Word* singles = scratch(node)
    cdef Word* loose = scratch(node)
    cdef Word* very_loose = scratch(node)
    cdef bint matchings = worker.ingredients & MATCHINGS and worker.strategy != LARGE_CLASSES
    copy_bits(rest, node.candidates, words)
    missing_under(loose, node, rest, worker.k - 1)
    missing_under(very_loose, node, rest, worker.k - 2)
    worker.work += count_bits(rest, words) * (4 + 2 * words)
    while room > 0 and occupied(rest, words):
        if count_common(rest, very_loose, words) or room == 1 or not matchings:
            cost = colour_class(node, part, rest, room)
        else:
            cost = matching_class(node, part, rest, loose)
        size, owner = count_bits(part, words), -1
        # A member's non-neighbours are a class too, at the cost of its slack.
        i = 0
        while i < owner_count:
            v = owners[i]
            apart, tolerated = count_outside(rest, row(node, v), words), slack(node, v)
            if apart <= tolerated:
                owner_count -= 1
                owners[i] = owners[owner_count]
                continue
            if tolerated <= room and apart * cost + (apart >= size) > size * tolerated:
                size, cost, owner = apart, tolerated, v
            i += 1
        worker.work += 30 + owner_count * (2 + words)
        if size <= cost:  # it saves nothing, and its vertices may serve better elsewhere
            insert(singles, take_first(rest, words), words)
            room -= 1
            continue
        if owner >= 0:
            subtract(part, rest, row(node, owner), words)
        subtract(rest, rest, part, words)
        copy_bits(worker.classes + <size_t>classes * words, part, words)
        worker.cost[classes] = cost
        classes += 1
        room -= cost
    copy_bits(node.pending, rest, words)
    if worker.ingredients & LOOK_AHEAD:
        spare_weak_branches(node, classes, singles)


cdef inline void spare_weak_branches(Node* node, int classes, Word* singles) noexcept nogil:
    """A vertex needs no branch if it cannot improve with only what has been set aside."""
    cdef Worker* worker = node.at.worker
    cdef int i, gain, words = width(node), room = room_of(node)
    cdef Word* rest = scratch(node)
    copy_bits(rest, node.pending, words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        gain = slack(node, v) + count_common(singles, row(node, v), words)
        for i in range(classes):
            gain += min(
                worker.cost[i],
                count_common(worker.classes + <size_t>i * words, row(node, v), words),
            )
        worker.work += 10 + classes * (1 + words)
        if gain <= room:
            remove(node.pending, v, words)
            insert(singles, v, words)
        v = take_first(rest, words)
