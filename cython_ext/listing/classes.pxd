# The partition bound on a k-plex node, and its look-ahead for each candidate.
#
# The pending candidates that a member misses form a class, of which only its slack can join.

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_common, count_outside, has_bit, intersect, subtract,
)
from cython_ext.base.intrinsics cimport lowest_bit
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport remove
from cython_ext.engine.node cimport Node, row, width
from cython_ext.listing.worker cimport MOST_CLASSES, own_worker, wanted_of


cdef enum Verdict:
    CLOSED
    SHRUNK  # it has lost a pending candidate
    UNCHANGED


cdef inline Verdict bound_by_classes(Node* node, const Word* opened) noexcept nogil:
    cdef int owner[MOST_CLASSES]
    cdef int cost[MOST_CLASSES]
    cdef int i, v, w, reach, count = 0, total = 0
    cdef int words = width(node), k = node.at.worker.k, wanted = wanted_of(node)
    cdef Word word, hopeless, lost = 0
    cdef Word* classes = own_worker(node).classes
    cdef Word* rest = scratch(node)
    cdef Word* owners = scratch(node)
    copy_bits(rest, node.pending, words)
    intersect(owners, node.members, opened, words)
    while count < MOST_CLASSES:
        v = _best_owner(node, owners, rest)
        if v < 0:
            break
        owner[count], cost[count] = v, k - node.miss[v]
        subtract(classes + count * words, rest, row(node, v), words)
        intersect(rest, rest, row(node, v), words)
        total += cost[count]
        count += 1
    if count == 0:
        return UNCHANGED
    if total + count_bits(rest, words) < wanted:
        return CLOSED

    node.at.worker.work += <size_t>count_bits(node.candidates, words) * (count + 1) * words
    for w in range(words):
        word, hopeless = node.candidates[w], 0
        while word:
            v = (w << 6) + lowest_bit(word)
            word &= word - 1
            reach = k - node.miss[v] + count_common(rest, row(node, v), words)
            for i in range(count):
                reach += min(
                    cost[i] - 1 + has_bit(row(node, v), owner[i]),
                    count_common(classes + i * words, row(node, v), words),
                )
            hopeless |= <Word>(reach + has_bit(node.pending, v) <= wanted) << (v & 63)
        lost |= node.pending[w] & hopeless
        node.pending[w] &= ~hopeless
        node.candidates[w] &= ~hopeless
    return SHRUNK if lost else UNCHANGED


cdef inline int _best_owner(Node* node, Word* owners, const Word* rest) noexcept nogil:
    """The member whose class is largest for its cost, or -1. Useless ones leave `owners`."""
    cdef int u, w, size, slack, words = width(node), best = -1, best_size = 1, best_slack = 1
    cdef bint better
    cdef Word word
    for w in range(words):
        word = owners[w]
        while word:
            u = (w << 6) + lowest_bit(word)
            word &= word - 1
            size, slack = count_outside(rest, row(node, u), words), node.at.worker.k - node.miss[u]
            owners[w] &= ~(<Word>(size <= slack) << (u & 63))
            better = <long>size * best_slack > <long>best_size * slack
            best = u if better else best
            best_size = size if better else best_size
            best_slack = slack if better else best_slack
    if best >= 0:
        remove(owners, best, words)
    return best
