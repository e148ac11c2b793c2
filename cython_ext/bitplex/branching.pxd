# Branching sets for the k-plex. Classes of candidates, each of which can give a solution only
# `cost` vertices, are set aside until their costs use up the room; the rest needs branches.

from cython_ext.base.bits cimport (
    Word, clear_all, copy_bits, count_bits, count_common, list_bits, subtract,
)
from cython_ext.base.checks cimport invariant
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport insert, remove, take_first
from cython_ext.bitplex.admit cimport slack
from cython_ext.bitplex.classes cimport Yield, beats, best_owner, colour_class, matching_class
from cython_ext.bitplex.rules cimport LOOK_AHEAD, MATCHINGS
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Worker
from cython_ext.engine.node cimport Node, missing_under, room_of, row, width
from cython_ext.engine.queue cimport called_off


cdef inline void choose_branches(Node* node) noexcept nogil:
    """Set `pending`. A member's non-neighbours are a class too, at the cost of its slack."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int owner, words = width(node), room = room_of(node), classes = 0
    cdef int owners = list_bits(own.possible_owners, node.members, words)
    cdef int left = count_bits(node.candidates, words)
    cdef Yield best, coloured = Yield(left + 1, 1)
    cdef Word* rest = scratch(node)
    cdef Word* part = scratch(node)
    cdef Word* singles = scratch(node)
    cdef Word* loose = scratch(node)
    cdef Word* very_loose = scratch(node)
    cdef bint matchings = worker.rules & MATCHINGS
    copy_bits(rest, node.candidates, words)
    missing_under(loose, node, rest, worker.k - 1)
    missing_under(very_loose, node, rest, worker.k - 2)
    worker.work += left * (3 + 2 * words)
    while 0 < room < left and not called_off(node):
        owner = best_owner(node, rest, room, &owners, &best)
        worker.work += 30 + owners * (2 + words)
        # Colour classes shrink as they go, so one that has lost is unlikely to win now.
        if owner < 0 or not beats(best, coloured):
            if matchings and room > 1 and not count_common(rest, very_loose, words):
                coloured.cost = matching_class(node, part, rest, loose)
            else:
                coloured.cost = colour_class(node, part, rest, room)
            coloured.size = count_bits(part, words)
            if owner < 0 or not beats(best, coloured):
                best, owner = coloured, -1
        invariant(1 <= best.cost <= room, "a class is affordable")
        if best.size <= best.cost:  # it saves nothing, and its vertices may serve better elsewhere
            insert(singles, take_first(rest, words), words)
            room, left = room - 1, left - 1
            continue
        if owner >= 0:
            subtract(part, rest, row(node, owner), words)
        subtract(rest, rest, part, words)
        copy_bits(own.classes + <size_t>classes * words, part, words)
        own.class_cost[classes] = best.cost
        classes += 1
        room, left = room - best.cost, left - best.size
    if left <= room:
        clear_all(node.pending, words)
        return
    copy_bits(node.pending, rest, words)
    if worker.rules & LOOK_AHEAD:
        _spare_weak_branches(node, classes, singles)


cdef inline void _spare_weak_branches(Node* node, int classes, Word* singles) noexcept nogil:
    """A vertex needs no branch if it cannot improve with only what has been set aside."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, gain, words = width(node), room = room_of(node)
    cdef Word* rest = scratch(node)
    copy_bits(rest, node.pending, words)
    cdef int v = take_first(rest, words)
    while v >= 0 and not called_off(node):
        gain = slack(node, v) + count_common(singles, row(node, v), words)
        for i in range(classes):
            gain += min(
                own.class_cost[i],
                count_common(own.classes + <size_t>i * words, row(node, v), words),
            )
        worker.work += 10 + classes * (1 + words)
        if gain <= room:
            remove(node.pending, v, words)
            insert(singles, v, words)
        v = take_first(rest, words)
