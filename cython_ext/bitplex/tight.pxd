# Cliques among as many colour classes as they need vertices. An improving clique meets every class,
# so the node is a constraint problem whose variables are the classes: it is made arc consistent,
# and the most constrained class is branched on.

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from cython_ext.base.bits cimport (
    Word, copy_bits, count_bits, count_common, intersect, overlap, subtract,
)
from cython_ext.base.lanes cimport scratch
from cython_ext.base.sets cimport take_first
from cython_ext.engine.conflicts cimport clause
from cython_ext.engine.node cimport Node, row, width

cdef enum:
    SMALL_CLASS = 5  # nearly every candidate has a neighbour in a larger one
    NEARLY_SMALLEST = 2  # a class with so many more vertices may still be the best to branch on


cdef inline void branch_on_tightest(Node* node, Word* rest, int room) noexcept nogil:
    """If what the first `room` classes leave is one more, exchange it for the best to branch on."""
    cdef int chosen, least, words = width(node)
    if not _is_independent(node, rest):
        return
    copy_bits(clause(node, room), rest, words)
    least = _drop_unsupported(node, room + 1)
    chosen = _most_constrained(node, room + 1, least + NEARLY_SMALLEST if least > 1 else least)
    copy_bits(rest, clause(node, chosen), words)
    copy_bits(clause(node, chosen), clause(node, room), words)


cdef inline bint _is_independent(Node* node, const Word* vertices) noexcept nogil:
    cdef int words = width(node)
    cdef Word* rest = scratch(node)
    copy_bits(rest, vertices, words)
    cdef int v = take_first(rest, words)
    while v >= 0 and not overlap(rest, row(node, v), words):
        v = take_first(rest, words)
    return v < 0


cdef inline int _drop_unsupported(Node* node, int classes) noexcept nogil:
    """A candidate needs a neighbour in each other class. Returns the size of the smallest class."""
    cdef int i, size, least = INT_MAX, words = width(node)
    cdef int before = INT_MAX, count = count_bits(node.candidates, words)
    while count < before and least > 0:
        node.at.worker.work += classes * (2 + words)
        for i in range(classes):
            intersect(clause(node, i), clause(node, i), node.candidates, words)
            size = count_bits(clause(node, i), words)
            least = min(least, size)
            if size <= SMALL_CLASS:
                _keep_neighbours_of(node, clause(node, i))
        before, count = count, count_bits(node.candidates, words)
    return least


cdef inline void _keep_neighbours_of(Node* node, const Word* vertices) noexcept nogil:
    """Drop the candidates that are neither among these nor adjacent to one."""
    cdef int words = width(node)
    cdef Word* rest = scratch(node)
    cdef Word* lost = scratch(node)
    copy_bits(rest, vertices, words)
    subtract(lost, node.candidates, vertices, words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        subtract(lost, lost, row(node, v), words)
        node.at.worker.work += 2 + words
        v = take_first(rest, words)
    subtract(node.candidates, node.candidates, lost, words)


cdef inline int _most_constrained(Node* node, int classes, int largest) noexcept nogil:
    """Of the classes up to this size, the one whose branches promise the smallest trees."""
    cdef int i, size, best = 0, words = width(node), count = count_bits(node.candidates, words)
    cdef double trees, lowest = INFINITY
    for i in range(classes):
        size = count_bits(clause(node, i), words)
        if size <= largest:
            if size <= 1:
                return i
            trees = _relative_trees(node, clause(node, i), count - size)
            if trees < lowest:
                best, lowest = i, trees
    return best


cdef inline double _relative_trees(Node* node, const Word* branches, int others) noexcept nogil:
    """A tree is taken to grow with the 16th power of the share of the others that it keeps."""
    cdef int words = width(node)
    cdef double kept, total = 0
    cdef Word* rest = scratch(node)
    copy_bits(rest, branches, words)
    cdef int v = take_first(rest, words)
    while v >= 0:
        kept = <double>count_common(node.candidates, row(node, v), words) / others
        for _ in range(4):  # `pow` may round differently on another system
            kept *= kept
        total += kept
        node.at.worker.work += 4 + words
        v = take_first(rest, words)
    return total
