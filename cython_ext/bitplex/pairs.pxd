# Deletes the edges whose ends cannot share an improving k-plex: the two take their slacks, and
# common neighbours as far as the classes allow. That creates no k-plex and loses no improving one,
# and it lowers degrees for the whole subtree. It changes the rows, so it runs only on a node that
# has just been given rows of its own.

from cython_ext.base.bits cimport (
    Word, clear_bit, copy_bits, count_bits, count_common, has_bit, intersect, list_bits, subtract,
)
from cython_ext.base.intrinsics cimport popcount
from cython_ext.base.lanes cimport scratch
from cython_ext.base.state cimport stopped
from cython_ext.base.tally cimport (
    Tally, at_most, count_absent, minus, plus, smaller, uniform, value_in, zeros,
)
from cython_ext.bitplex.admit cimport slack
from cython_ext.bitplex.planes cimport add_planes, tally_shared
from cython_ext.bitplex.reach cimport forget_degrees, reaching_under
from cython_ext.bitplex.reduce cimport partition
from cython_ext.bitplex.tallies cimport slacks
from cython_ext.bitplex.worker cimport PlexWorker, own_worker
from cython_ext.engine.context cimport Wide, Worker
from cython_ext.engine.node cimport Node, missing_under, room_of, row, width
from cython_ext.engine.sets cimport MOST_FIXED_WORDS, take_first


cdef inline bint delete_hopeless_edges(Node* node) noexcept nogil:
    """From a reduced node. True if they were so many that another pass will pay."""
    cdef int classes, deleted, count = count_bits(node.candidates, width(node))
    cdef Word* rest = scratch(node)
    if _is_nearly_complete(node, count):
        return False
    classes = partition(node, rest)
    if Node is Wide:
        deleted = _delete_singly(node, classes, rest)
    else:
        deleted = _delete_at_once(node, classes, rest)
    forget_degrees(node)
    return deleted >= count


cdef inline bint _is_nearly_complete(Node* node, int count) noexcept nogil:
    """Then any two candidates share plenty of neighbours."""
    cdef int w, limit = (count + room_of(node)) // 2 + 1
    cdef Word weak = 0
    for w in range(width(node)):
        weak |= node.candidates[w] & reaching_under(node, w, limit)
    return weak == 0


cdef inline int _delete_singly(Node* node, int classes, const Word* rest) noexcept nogil:
    """For a wide node, whose counts may exceed a tally's byte."""
    cdef int v, deleted = 0, words = width(node), room = room_of(node)
    cdef Word* later = scratch(node)
    cdef Word* partners = scratch(node)
    cdef Word* shared = scratch(node)
    copy_bits(later, node.candidates, words)
    cdef int u = take_first(later, words)
    while u >= 0 and not stopped(node.at.worker.state):
        intersect(partners, later, row(node, u), words)
        node.at.worker.work += count_bits(partners, words) * (4 + 2 * words + classes * (3 + words))
        v = take_first(partners, words)
        while v >= 0:
            intersect(shared, row(node, u), row(node, v), words)
            if _gain(node, u, v, shared, classes) + count_common(shared, rest, words) <= room:
                clear_bit(row(node, u), v)
                clear_bit(row(node, v), u)
                deleted += 1
            v = take_first(partners, words)
        u = take_first(later, words)
    return deleted


cdef inline int _gain(Node* node, int u, int v, const Word* shared, int classes) noexcept nogil:
    """Of a pair, apart from its common neighbours outside the classes."""
    cdef PlexWorker* own = own_worker(node)
    cdef const Word* owner_row
    cdef int j, words = width(node), gain = slack(node, u) + slack(node, v)
    for j in range(classes):
        owner_row = row(node, own.class_owner[j])
        gain += min(
            own.class_cost[j] - 2 + has_bit(owner_row, u) + has_bit(owner_row, v),
            count_common(shared, own.classes + <size_t>j * words, words),
        )
    return gain


cdef inline int _delete_at_once(Node* node, int classes, const Word* rest) noexcept nogil:
    """All pairs are judged by the old rows and alike from both ends, so the rows stay symmetric."""
    cdef Worker* worker = node.at.worker
    cdef PlexWorker* own = own_worker(node)
    cdef int i, j, u, w, ends = 0, words = width(node)
    cdef int room = min(room_of(node), 254)  # a gain of 255 may stand for more
    cdef int* start = own.planes_start
    cdef Tally gain[MOST_FIXED_WORDS]
    cdef Tally shared[MOST_FIXED_WORDS]
    cdef Tally left
    cdef const Tally* misses_owner
    cdef Word hopeless
    _make_planes(node, classes, rest)
    cdef int count = list_bits(worker.listed, node.candidates, words)
    worker.work += count * (8 + (5 + classes + start[classes + 1]) * words)
    for i in range(count):
        u = worker.listed[i]
        tally_shared(node, gain, u, start[classes], start[classes + 1])
        for j in range(classes):
            tally_shared(node, shared, u, start[j], start[j + 1])
            misses_owner = own.misses_owner + j * words
            left = uniform(own.class_cost[j] - value_in(misses_owner, u))
            for w in range(words):
                gain[w] = plus(gain[w], smaller(shared[w], minus(left, misses_owner[w])))
        tally_shared(node, shared, u, 0, start[0])  # members whose last slack both would use
        for w in range(words):
            gain[w] = plus(gain[w], plus(uniform(slack(node, u)), slacks(node, w)))
            hopeless = row(node, u)[w] & node.candidates[w]
            hopeless &= at_most(gain[w], room) | ~zeros(shared[w])
            row(node, u)[w] ^= hopeless
            ends += popcount(hopeless)
    return ends // 2


cdef inline void _make_planes(Node* node, int classes, const Word* rest) noexcept nogil:
    """Of missing the members that have one slack, then of each class, then of the rest."""
    cdef PlexWorker* own = own_worker(node)
    cdef int j, w, words = width(node)
    cdef int* start = own.planes_start
    cdef Word* tight = scratch(node)
    missing_under(tight, node, node.members, node.at.worker.k - 1)
    subtract(tight, node.members, tight, words)
    start[0] = add_planes(node, 0, tight, ~0ULL)
    for j in range(classes):
        start[j + 1] = add_planes(node, start[j], own.classes + <size_t>j * words, 0)
        for w in range(words):
            own.misses_owner[j * words + w] = count_absent(
                uniform(0), row(node, own.class_owner[j])[w]
            )
    start[classes + 1] = add_planes(node, start[classes], rest, 0)
